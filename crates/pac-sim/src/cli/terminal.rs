//! Writing to standard output and standard error.

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

use crate::Error;

/// Tells of an error, and gives its exit code.
pub(super) fn report(error: &Error) -> ExitCode {
    if matches!(error, Error::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    note(format_args!("error: {error}"));
    ExitCode::from(if let Error::Input(_) = error { 2 } else { 1 })
}

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe.
pub(super) fn print(text: impl Display) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    let written = write!(out, "{text}").and_then(|()| out.flush());
    written.map_err(|source| Error::Io { action: "write to standard output".to_owned(), source })
}

/// Writes a line to standard error, if anyone is listening.
pub(super) fn note(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}
