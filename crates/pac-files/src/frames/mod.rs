//! Frames of LLRs or bits, from a file or a pipe.

mod binary;
mod input;
mod lines;

pub use input::{Chunk, Format, Input, Kind, Shape};
