//! Detects the format of a matrix file, and reads the dense format.

use pac_core::{Bits, Matrix};

use super::{alist, boundary::check_is_one_matrix, market, printed, quasi_cyclic};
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
    /// It is empty unless the file has a line for each row of the matrix.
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

/// A form that a matrix file may have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Table,
    TableBelowItsSize,
    Alist,
    ReducedAlist,
    QuasiCyclic,
}

/// Reads a table of bits, which may have its size on a line above it, a whole or reduced alist, a
/// Matrix Market file, or the base matrix of a quasi-cyclic code.
///
/// # Errors
/// If the source cannot be read, has none of these forms, or has two that give different matrices.
pub fn read(source: Source) -> Result<MatrixFile, Error> {
    let name = source.name().to_owned();
    let (source, banner) =
        source.with_text().map(|(source, text)| (source, market::banner(&text)))?;
    if let Some(banner) = banner {
        let table = Table::read(source)?;
        let (size, rest) = table.rows().split_first().ok_or_else(|| Error::of(&name, NO_MATRIX))?;
        return Ok(MatrixFile {
            matrix: market::read(&banner, size, rest)?,
            name,
            rows: Vec::new(),
        });
    }
    let table = Table::read_rewritten(source, printed::make_plain)?;
    table.check_no_heading_is_a_row()?;
    if let Some(heading) = table.headings().last().filter(|heading| is_mostly_bits(heading)) {
        heading.bits()?;
    }
    let mut found: Option<(Layout, MatrixFile)> = None;
    let mut likeliest_error = None;
    for layout in possible_layouts(&name, table.rows()) {
        match (layout.read(&name, table.rows()), &found) {
            (Ok(file), None) => found = Some((layout, file)),
            (Ok(file), Some((other_layout, other))) if file.matrix != other.matrix => {
                let (first, second) = (other_layout.describe(other), layout.describe(&file));
                let remedy = match layout {
                    Layout::QuasiCyclic => ", or give a base matrix the ending `.qc`",
                    _ => "",
                };
                let reason = format!(
                    "this could be {first}, or {second}; write the matrix as a table with a space \
                     between its bits, and with no line for its size{remedy}"
                );
                return Err(Error::of(&name, reason));
            }
            (Ok(_), Some(_)) => {}
            (Err(error), _) => likeliest_error = likeliest_error.or(Some(error)),
        }
    }
    let error = || likeliest_error.unwrap_or_else(|| Error::of(&name, NO_MATRIX));
    found.map(|(_, file)| file).ok_or_else(error)
}

const NO_MATRIX: &str = "there is no matrix in this file";

/// The layouts that the first lines allow. The likeliest comes first, because its error is the one
/// to show if none fits.
fn possible_layouts(name: &str, lines: &[Row]) -> Vec<Layout> {
    use Layout::{Alist, QuasiCyclic, ReducedAlist, Table, TableBelowItsSize};
    let [first, rest @ ..] = lines else { return Vec::new() };
    // The line `n k d` looks like the header of a base matrix whose shifts are all 0 or 1.
    if let Ok(&[n, k, distance]) = first.whole_numbers().as_deref()
        && distance <= n.max(k)
        && first.bits().is_err()
        && rest.iter().all(|line| line.bits().is_ok())
        && !name.to_lowercase().ends_with(".qc")
    {
        let base_matrix = (rest.len() == k).then_some(QuasiCyclic);
        return [TableBelowItsSize].into_iter().chain(base_matrix).collect();
    }
    let is_size = pair(first).is_some_and(|size| size.iter().any(|&length| length > 1));
    let has_greatest_weights = lines.get(1).and_then(pair).is_some();
    match (is_size, has_greatest_weights) {
        (true, true) if alist::looks_reduced(lines) => {
            vec![ReducedAlist, Alist, TableBelowItsSize, Table]
        }
        (true, true) => vec![Alist, ReducedAlist, TableBelowItsSize, Table],
        (true, false) if first.bits().is_err() => vec![TableBelowItsSize],
        (true, false) => vec![Table, TableBelowItsSize],
        (false, _) if quasi_cyclic::looks_like(lines) => vec![QuasiCyclic, Table],
        (false, _) => vec![Table, QuasiCyclic],
    }
}

impl Layout {
    fn read(self, name: &str, lines: &[Row]) -> Result<MatrixFile, Error> {
        let (matrix, rows) = match (self, lines) {
            (Self::Table, _) => (dense(name, lines)?, lines),
            (Self::TableBelowItsSize, [size, rest @ ..]) => {
                (below_its_size(name, size, rest)?, rest)
            }
            (Self::Alist, [size, rest @ ..]) => (alist::read(size, rest)?, &[][..]),
            (Self::ReducedAlist, [size, greatest, rest @ ..]) => {
                (alist::read_reduced(size, greatest, rest)?, &[][..])
            }
            (Self::QuasiCyclic, [size, rest @ ..]) => (quasi_cyclic::read(size, rest)?, &[][..]),
            _ => return Err(Error::of(name, NO_MATRIX)),
        };
        check_is_one_matrix(&matrix, rows)?;
        Ok(MatrixFile { matrix, name: name.to_owned(), rows: rows.to_vec() })
    }

    fn describe(self, file: &MatrixFile) -> String {
        let name = match self {
            Self::Table => "a table of bits",
            Self::TableBelowItsSize => "a table of bits below its size",
            Self::Alist => "an alist",
            Self::ReducedAlist => "an alist without weights",
            Self::QuasiCyclic => "a quasi-cyclic base matrix",
        };
        let (rows, columns) = (file.matrix.rows().len(), file.matrix.columns());
        format!("{name}, which gives {rows} rows and {columns} columns")
    }
}

fn pair(line: &Row) -> Option<[usize; 2]> {
    line.whole_numbers().ok()?.try_into().ok()
}

/// Whether a heading, such as `10O1011`, is really the first row with a typing error in it.
fn is_mostly_bits(heading: &Row) -> bool {
    let words = heading.words();
    let text = words.concat();
    let bits = text.matches(['0', '1']).count() + words.iter().filter(|word| *word == ".").count();
    // Four characters in five must be bits, so that a title such as `H10` stays a title.
    5 * bits >= 4 * text.chars().count()
}

/// Reads a dense matrix below a line with its size, which may give the rows or the columns first.
/// A third number, such as the minimum distance, is not used.
fn below_its_size(name: &str, size: &Row, lines: &[Row]) -> Result<Matrix, Error> {
    let matrix = dense(name, lines)?;
    let (rows, columns) = (matrix.rows().len(), matrix.columns());
    let numbers = size.whole_numbers()?;
    if numbers.starts_with(&[rows, columns]) || numbers.starts_with(&[columns, rows]) {
        return Ok(matrix);
    }
    Err(size.error(format_args!(
        "this is not the size of the matrix below it, which has {rows} rows and {columns} columns; \
         if the line gives n and k above a parity-check matrix, remove it"
    )))
}

fn is_title(line: &Row) -> bool {
    let text = line.words().concat();
    text.starts_with(char::is_alphabetic) && !text.contains(['0', '1'])
}

pub(crate) fn dense(name: &str, rows: &[Row]) -> Result<Matrix, Error> {
    let mut read: Vec<Bits> = Vec::new();
    for row in rows {
        let bits: Bits = match row.bits() {
            Err(_) if !read.is_empty() && is_title(row) => {
                return Err(row.error(format_args!(
                    "these words are not bits; if they separate two matrices, of which the first \
                     begins on line {}, keep one",
                    rows[0].line()
                )));
            }
            bits => bits?.into_iter().collect(),
        };
        if let Some(first) = read.first().filter(|first| first.len() != bits.len()) {
            let (found, expected) = (bits.len(), first.len());
            return Err(row.error(format_args!(
                "this row has {found} entries, and the first has {expected}"
            )));
        }
        read.push(bits);
    }
    let columns = read.first().ok_or_else(|| Error::of(name, NO_MATRIX))?.len();
    Matrix::new(columns, read).map_err(|error| Error::of(name, error))
}
