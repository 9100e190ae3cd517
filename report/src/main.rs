//! The `report` command.

fn main() -> std::process::ExitCode {
    betaline_report::run_command_line()
}
