//! Matrices of bits: dense tables, MacKay's alist, Matrix Market files, and the base matrices of
//! quasi-cyclic codes.
//!
//! ```
//! use pac_files::{Source, matrix};
//!
//! let g = matrix::read(Source::from_bytes("g.txt", "1 1 0\n0 1 1"))?.matrix;
//! let alist = matrix::write(&g, matrix::Form::Alist);
//! assert_eq!(matrix::read(Source::from_bytes("g.alist", alist))?.matrix, g);
//! # Ok::<(), pac_files::Error>(())
//! ```

mod alist;
mod boundary;
mod market;
mod printed;
mod quasi_cyclic;
mod read;
mod sparse;
mod write;

pub(crate) use read::dense;
pub use read::{MatrixFile, read};
pub use write::{Form, write};
