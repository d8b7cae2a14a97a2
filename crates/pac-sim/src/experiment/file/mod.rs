//! Experiment files. `docs/experiments.md` is their reference.

mod arguments;
mod channel;
mod code;
mod curve;
mod keys;
mod polynomial;
mod small;
mod whole;
mod write;

pub use whole::ExperimentFile;
