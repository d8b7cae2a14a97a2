//! A row of a table, and the ways to read it.

use std::{fmt::Display, sync::Arc};

use crate::{
    error::Error,
    text::{
        cells::{number_cells, whole_cells},
        number::{is_bit_string, value, whole},
        row::TextRow,
        words::excerpt,
    },
};

/// A row of a [`Table`](crate::Table). Text does not say whether `101` is a number or three bits,
/// nor whether `1,5` is one number or two, so there is a method for each kind of row.
#[derive(Clone, Debug)]
pub struct Row {
    file: Arc<str>,
    line: u64,
    cells: Cells,
}

#[derive(Clone, Debug)]
enum Cells {
    Text(TextRow),
    Binary(Vec<f64>),
}

impl Row {
    pub(super) fn of_text(file: Arc<str>, row: TextRow) -> Self {
        Self { file, line: row.line, cells: Cells::Text(row) }
    }

    pub(super) fn of_values(file: Arc<str>, line: u64, values: Vec<f64>) -> Self {
        Self { file, line, cells: Cells::Binary(values) }
    }

    /// The line on which it starts, or in a binary file its place among the rows. Both count from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// An error that names the file and this row.
    pub fn error(&self, reason: impl Display) -> Error {
        match self.cells {
            Cells::Text(_) => Error::at_line(&self.file, self.line, reason),
            Cells::Binary(_) => Error::at(&self.file, format_args!("row {}", self.line), reason),
        }
    }

    /// The row as any numbers. A comma is a decimal comma if something else separates them.
    ///
    /// # Errors
    /// If a cell is empty, or is not a number.
    pub fn numbers(&self) -> Result<Vec<f64>, Error> {
        match &self.cells {
            Cells::Text(TextRow { text, .. }) => {
                number_cells(text).map(|cell| self.number(cell)).collect()
            }
            Cells::Binary(values) => Ok(values.clone()),
        }
    }

    /// The row as counts or indices. Every comma separates.
    ///
    /// # Errors
    /// If a cell is not a whole number from 0 up.
    pub fn whole_numbers(&self) -> Result<Vec<usize>, Error> {
        let checked = |number: f64| {
            whole(number)
                .ok_or_else(|| self.error(format_args!("{number} is not an index or a count")))
        };
        match &self.cells {
            Cells::Text(TextRow { text, .. }) => {
                whole_cells(text).map(|cell| checked(self.number(cell)?)).collect()
            }
            Cells::Binary(values) => values.iter().copied().map(checked).collect(),
        }
    }

    /// The row as bits, with or without separators: `0110`, `0, 1, 1, 0` or `False True True False`.
    ///
    /// # Errors
    /// If a value is not 0 or 1.
    pub fn bits(&self) -> Result<Vec<bool>, Error> {
        let bit = |number: f64| match whole(number) {
            Some(bit @ (0 | 1)) => Ok(bit == 1),
            _ => Err(self.error(format_args!("{number} is not 0 or 1"))),
        };
        let text = match &self.cells {
            Cells::Text(TextRow { text, .. }) => text,
            Cells::Binary(values) => return values.iter().copied().map(bit).collect(),
        };
        let mut bits = Vec::new();
        for cell in whole_cells(text) {
            if is_bit_string(cell) {
                bits.extend(cell.bytes().map(|digit| digit == b'1'));
            } else {
                bits.push(bit(self.number(cell)?)?);
            }
        }
        Ok(bits)
    }

    /// What stood before the values, such as `A =`. It may be empty.
    pub(crate) fn name(&self) -> &str {
        self.as_text().map_or("", |row| &row.name)
    }

    /// The row with its marks, unless it is from a binary file.
    pub(crate) fn as_text(&self) -> Option<&TextRow> {
        match &self.cells {
            Cells::Text(row) => Some(row),
            Cells::Binary(_) => None,
        }
    }

    /// The cells as they are written, for a file that mixes whole numbers and words.
    pub(crate) fn words(&self) -> Vec<String> {
        match &self.cells {
            Cells::Text(TextRow { text, .. }) => whole_cells(text).map(str::to_owned).collect(),
            Cells::Binary(values) => values.iter().map(|value| format!("{value:?}")).collect(),
        }
    }

    fn number(&self, cell: &str) -> Result<f64, Error> {
        value(cell).ok_or_else(|| match cell {
            "" => self.error("a value is missing"),
            _ => self.error(format_args!("{} is not a number", excerpt(cell))),
        })
    }
}
