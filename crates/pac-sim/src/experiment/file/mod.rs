//! Experiment files. `docs/experiments.md` is their reference.

mod channel;
mod code;
mod curve;
mod keys;
mod polynomial;
mod whole;

pub use whole::ExperimentFile;
