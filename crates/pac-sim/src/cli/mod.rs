//! The `pac-sim` command. Results go to standard output or to files, and the rest to standard error.

mod command;
mod frames;
pub(crate) mod fuzz;
mod init;
mod inspect;
#[cfg(feature = "plot")]
mod plot;
mod progress;
mod run;
mod signals;
mod source;
mod spectrum;
mod terminal;

pub use command::main;
