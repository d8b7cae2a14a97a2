//! Which form a matrix file has, and the dense one.

use pac_core::{Bits, Matrix};

use super::alist;
use crate::{
    error::Error,
    source::Source,
    table::{Row, Table},
};

/// A matrix, with where its rows came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixFile {
    /// The matrix.
    pub matrix: Matrix,
    name: String,
    /// It is empty for an alist.
    rows: Vec<Row>,
}

impl MatrixFile {
    /// An error that names the file, and the line of this row of the matrix, counted from 0.
    pub fn error_at(&self, row: Option<usize>, reason: impl std::fmt::Display) -> Error {
        match row.and_then(|row| self.rows.get(row)) {
            Some(row) => row.error(reason),
            None => Error::of(&self.name, reason),
        }
    }
}

/// Reads a table of bits, which may have its size on a line above it, or an alist.
///
/// # Errors
/// If the source cannot be read, is empty or ragged, or has other values than 0 and 1.
pub fn read(source: Source) -> Result<MatrixFile, Error> {
    let name = source.name().to_owned();
    let table = Table::read(source)?;
    let pair = |row: &Row| <[usize; 2]>::try_from(row.whole_numbers().ok()?).ok();
    let mut rows = table.rows();
    if let [first, rest @ ..] = rows
        && let Some(size) = pair(first).filter(|size| size.iter().any(|&length| length > 1))
    {
        let has_that_size = |matrix: Matrix| {
            let found = [matrix.rows().len(), matrix.columns()];
            found == size || found == [size[1], size[0]]
        };
        if dense(&name, rest).is_ok_and(has_that_size) {
            rows = rest;
        } else if rest.first().and_then(pair).is_some() && dense(&name, rows).is_err() {
            return Ok(MatrixFile { matrix: alist::read(rows)?, name, rows: Vec::new() });
        } else if first.bits().is_err() {
            dense(&name, rest)?;
            return Err(first.error("this is not the size of the matrix below it"));
        }
    }
    Ok(MatrixFile { matrix: dense(&name, rows)?, name, rows: rows.to_vec() })
}

pub(crate) fn dense(name: &str, rows: &[Row]) -> Result<Matrix, Error> {
    let mut read: Vec<Bits> = Vec::new();
    for row in rows {
        let bits: Bits = row.bits()?.into_iter().collect();
        if let Some(first) = read.first().filter(|first| first.len() != bits.len()) {
            let (found, expected) = (bits.len(), first.len());
            return Err(row.error(format_args!(
                "this row has {found} entries, and the first has {expected}"
            )));
        }
        read.push(bits);
    }
    let columns =
        read.first().ok_or_else(|| Error::of(name, "there is no matrix in this file"))?.len();
    Matrix::new(columns, read).map_err(|error| Error::of(name, error))
}
