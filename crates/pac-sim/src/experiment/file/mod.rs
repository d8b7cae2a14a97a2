//! Reading and writing experiment files.

mod arguments;
mod channel;
mod curve;
mod keys;
mod small;
mod whole;
mod write;

pub use whole::ExperimentFile;
