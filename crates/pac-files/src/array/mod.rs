//! Tables in binary files.
//!
//! `npy`, `mat` and `raw` each find the shape and the `element` type of a file's values, and
//! leave the reading of them to an `Array`, in `values`.

pub(crate) mod element;
pub(crate) mod mat;
mod mat4;
mod mat5;
pub(crate) mod npy;
pub(crate) mod raw;
pub(crate) mod values;
pub(crate) mod variable;
