//! The `report` command.

/// It takes memory in large pages. Small ones cost a quarter of the time of a check.
#[global_allocator]
static ALLOCATOR: betaline_report::Allocator = betaline_report::Allocator;

fn main() -> std::process::ExitCode {
    betaline_report::run_command_line()
}
