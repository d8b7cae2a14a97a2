//! Reading all the rows of a source.

use std::sync::Arc;

use super::row::Row;
use crate::{
    array::values::{Array, size, squeezed},
    error::Error,
    source::{Opened, Source},
    text::{
        cells::{is_blank, number_cells, whole_cells},
        lines::{Next, Wait},
        number::{MISSING, value},
        row::TextRow,
        rows::Rows,
    },
};

/// Room for a binary matrix of 4096 × 4096, as text and as values.
const MAX_TEXT_BYTES: u64 = 64 << 20;
const MAX_VALUES: u64 = 1 << 24;

/// About how many binary values are read at once.
const BATCH_VALUES: usize = 1 << 16;

/// A row costs about 100 bytes, however short it is.
const MAX_ROWS: usize = 1 << 20;

/// Turns a notation that only one kind of table has into plain rows.
type Rewrite = fn(&mut Vec<TextRow>);

/// The rows of a file, in any format. They need not be equally long.
///
/// Comments, empty rows, titles and headers are left out, and so are the row labels of pandas and
/// R. A vector in a binary file, and raw data, are one row.
///
/// ```
/// use pac_files::{Source, Table};
///
/// let table = Table::read(Source::from_bytes("g.txt", "% generator\nG = [1 0 1\n 0 1 1];"))?;
/// let row = &table.rows()[1];
/// assert_eq!((row.line(), row.bits()?), (3, vec![false, true, true]));
/// # Ok::<(), pac_files::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    headings: Vec<Row>,
    rows: Vec<Row>,
}

impl Table {
    /// Reads the whole source.
    ///
    /// # Errors
    /// If it cannot be read, is an array of more than two dimensions, or has more than 64 MiB of
    /// text, 2²⁴ binary values or 2²⁰ rows.
    pub fn read(source: Source) -> Result<Self, Error> {
        Self::read_within(source, MAX_TEXT_BYTES, MAX_VALUES)
    }

    /// The rows of values.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows above the values, which are mostly words.
    pub(crate) fn headings(&self) -> &[Row] {
        &self.headings
    }

    /// Refuses a heading such as `24 1O` or `n/a 8`, which is really a row of whole numbers with a
    /// damaged cell. A reader needs this if it could not notice that a row is missing.
    pub(crate) fn check_no_heading_is_a_row(&self) -> Result<(), Error> {
        for heading in &self.headings {
            let words = heading.words();
            let has_number = words.iter().any(|word| word.chars().all(char::is_numeric));
            let is_cell =
                |word: &String| word.contains(char::is_numeric) || MISSING.contains(&word.as_str());
            if has_number && words.iter().all(is_cell) {
                heading.whole_numbers()?;
            }
        }
        Ok(())
    }

    pub(crate) fn read_within(source: Source, text_bytes: u64, values: u64) -> Result<Self, Error> {
        Self::read_any(source, text_bytes, values, |_| {})
    }

    /// Reads the whole source, and lets `rewrite` change its text before the headings are found.
    pub(crate) fn read_rewritten(source: Source, rewrite: Rewrite) -> Result<Self, Error> {
        Self::read_any(source, MAX_TEXT_BYTES, MAX_VALUES, rewrite)
    }

    fn read_any(
        source: Source,
        text_bytes: u64,
        values: u64,
        rewrite: Rewrite,
    ) -> Result<Self, Error> {
        let name: Arc<str> = source.name().into();
        match source.recognise(text_bytes)? {
            Opened::Text(lines) => Self::of_text(&name, Rows::new(lines), rewrite),
            Opened::Array(array) => Self::of_array(&name, array, values),
            Opened::Mat(file) => Self::of_array(&name, file.one_array(values)?, values),
        }
    }

    fn of_text(name: &Arc<str>, mut source: Rows, rewrite: Rewrite) -> Result<Self, Error> {
        let mut headings = Vec::new();
        let mut name_above = String::new();
        while let Next::Item(row) = source.next(Wait::Yes)? {
            let row = with_name_apart(row);
            if is_blank(&row.text) {
                name_above.push_str(&row.name);
            } else {
                headings.push(TextRow { name_above: std::mem::take(&mut name_above), ..row });
            }
            if headings.len() > MAX_ROWS {
                return Err(Error::of(name, format_args!("there are more than {MAX_ROWS} rows")));
            }
        }
        rewrite(&mut headings);
        let first = headings.iter().position(|row| !is_heading(&row.text));
        let mut rows = headings.split_off(first.unwrap_or(headings.len()));
        if rows.len() > 1 && numbers_the_columns(&rows[0].text) {
            headings.push(rows.remove(0));
        }
        if headings.last().is_some_and(|header| has_row_labels(header, &rows)) {
            for row in &mut rows {
                row.text = row.text.split_once([',', ';']).unwrap_or_default().1.to_owned();
            }
        }
        let public = |rows: Vec<TextRow>| {
            rows.into_iter().map(|row| Row::of_text(name.clone(), row)).collect()
        };
        Ok(Self { headings: public(headings), rows: public(rows) })
    }

    fn of_array(name: &Arc<str>, mut array: Array, most_values: u64) -> Result<Self, Error> {
        let too_many = || Error::of(name, format_args!("there are more than {most_values} values"));
        let shape = array.shape.clone().unwrap_or_default();
        if size(&shape) > most_values {
            return Err(too_many());
        }
        let width = match squeezed(&shape)[..] {
            _ if size(&shape) == 0 => return Ok(Self { headings: Vec::new(), rows: Vec::new() }),
            [] => 1,
            [length] => length as usize,
            [rows, columns] if rows <= MAX_ROWS as u64 => columns as usize,
            _ => {
                return Err(Error::of(
                    name,
                    format_args!("the shape {shape:?} is not that of a table"),
                ));
            }
        };
        let rows_at_once = BATCH_VALUES.div_ceil(width);
        let mut values = Vec::new();
        loop {
            let more =
                array.read_rows(width, rows_at_once).map_err(|fault| Error::of(name, fault))?;
            if more.is_empty() {
                break;
            }
            values.extend(more);
            if values.len() as u64 > most_values {
                return Err(too_many());
            }
        }
        let width = if array.shape.is_some() { width } else { values.len().max(1) };
        let rows = (1..).zip(values.chunks(width));
        let rows = rows.map(|(line, row)| Row::of_values(name.clone(), line, row.to_vec()));
        Ok(Self { headings: Vec::new(), rows: rows.collect() })
    }
}

/// Moves the start of `A = 3 5 6 7` to the row's name.
fn with_name_apart(mut row: TextRow) -> TextRow {
    if let Some(equals) = row.text.rfind('=') {
        let values = row.text.split_off(equals + 1);
        row.name = std::mem::replace(&mut row.text, values);
    }
    row
}

/// A heading is mostly words.
fn is_heading(text: &str) -> bool {
    let values = whole_cells(text).filter(|cell| value(cell).is_some()).count();
    2 * values <= whole_cells(text).count()
}

/// Whether a row is `,0,1,2`, the header that pandas gives to columns without names.
fn numbers_the_columns(text: &str) -> bool {
    let mut cells = number_cells(text);
    cells.next() == Some("") && cells.zip(0..).all(|(cell, place)| cell.parse() == Ok(place))
}

/// Whether the header starts with an empty cell, and the first column counts the rows.
fn has_row_labels(header: &TextRow, rows: &[TextRow]) -> bool {
    let counts_from = |start: usize| {
        rows.iter().zip(start..).all(|(row, place)| {
            let mut cells = whole_cells(&row.text);
            cells.next().is_some_and(|label| label.parse() == Ok(place)) && cells.next().is_some()
        })
    };
    number_cells(&header.text).next() == Some("") && (counts_from(0) || counts_from(1))
}
