//! Frames of LLRs or bits, from a file or a pipe, in constant memory.
//!
//! A [`Reader`] cuts its source into [`Chunk`]s. Parsing those is most of the work, and any thread
//! can do it.
//!
//! ```
//! use pac_files::{Source, frames::{Kind, Reader}};
//!
//! let source = Source::from_bytes("llrs.csv", "a;b\n1,5;-2\n3;oops\n");
//! let chunk = Reader::new(source, Kind::Llrs, 2)?.next().unwrap();
//! let batch = chunk.parse();
//! assert_eq!(batch.values, [1.5, -2.0]);
//! assert_eq!(batch.notes, ["llrs.csv, line 1: skipped as a heading: \"a;b\""]);
//! assert!(batch.error.unwrap().to_string().starts_with("llrs.csv, line 3: value 2"));
//! # Ok::<(), pac_files::Error>(())
//! ```

mod binary;
mod chunk;
mod heading;
mod reader;
mod shape;
mod text;

pub use chunk::{Batch, Chunk};
pub use reader::Reader;
pub use shape::Kind;
