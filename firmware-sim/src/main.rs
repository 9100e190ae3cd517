//! The `firmware-sim` command.

fn main() -> std::process::ExitCode {
    betaline_firmware_sim::run_command_line()
}
