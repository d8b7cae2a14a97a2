//! The `pac-sim` command.

fn main() -> std::process::ExitCode {
    pac_sim::command(std::env::args_os()).into()
}
