//! The `pac-sim` command.

fn main() -> std::process::ExitCode {
    // The shells of Windows leave wildcards to the program.
    pac_sim::command(wild::args_os()).into()
}
