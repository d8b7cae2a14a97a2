//! The `pac-sim` command. Results go to standard output or to files, and the rest to standard error.

mod arguments;
mod frames;
pub(crate) mod fuzz;
mod init;
mod inspect;
#[cfg(feature = "plot")]
mod plot;
mod run;
pub(crate) mod spectrum;

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

use clap::{CommandFactory, Parser};
use pac_core::Code;

use self::arguments::{Arguments, Command, ExperimentPath, Source};
use crate::{Error, experiment::file::ExperimentFile};

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Code { source, json } => inspect::code(&source, json),
        Command::Encode(arguments) => frames::encode(&arguments),
        Command::Decode(arguments) => frames::decode(&arguments),
        Command::Spectrum(arguments) => spectrum::run(&arguments),
        Command::Hardware(arguments) => inspect::hardware(&arguments),
        #[cfg(feature = "plot")]
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Init { preset, out } => init::run(&preset, &out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pac-sim", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    };
    outcome.map_or_else(|error| report(&error), |()| ExitCode::SUCCESS)
}

/// Tells of an error, and gives its exit code.
fn report(error: &Error) -> ExitCode {
    if matches!(error, Error::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    note(format_args!("error: {error}"));
    ExitCode::from(if let Error::Input(_) = error { 2 } else { 1 })
}

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe.
fn print(text: impl Display) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    let written = write!(out, "{text}").and_then(|()| out.flush());
    written.map_err(|source| Error::Io { action: "write to standard output".to_owned(), source })
}

/// Writes a line to standard error, if anyone is listening.
fn note(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}

impl ExperimentPath {
    fn read(&self) -> Result<ExperimentFile, Error> {
        ExperimentFile::read(&self.file, &self.set)
    }
}

impl Source {
    fn code(&self) -> Result<Code, Error> {
        self.experiment.read()?.into_code(self.curve.as_deref())
    }
}
