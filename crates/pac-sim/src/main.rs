//! The `pac-sim` command.

fn main() -> std::process::ExitCode {
    pac_sim::internal::main()
}
