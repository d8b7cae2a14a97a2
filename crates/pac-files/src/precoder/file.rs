//! Which form a precoder's file has.

use pac_core::{Blueprint, Constraints, Construction, Matrix};

use super::{
    entry::{Entry, constraints, unlisted},
    json, lines, mpec, transform,
};
use crate::{
    error::Error,
    matrix::dense,
    source::Source,
    table::{Row, Table},
};

/// A form of a precoder's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// AFF3CT's `PT`: a frozen index, and then ranks of information bits.
    Aff3ct,
    /// A frozen index, and then the indices whose XOR it is.
    Indices,
    /// Pairs of an information index and a frozen one that repeats it.
    Merges,
    /// `{"17": [15]}`.
    Json,
    /// Trifonov's `.mpec`, which gives the whole code.
    Mpec,
    /// The matrix T of u = v·T, whole or with only the rows of information bits.
    Matrix,
}

/// A precoder's file. Most forms have a meaning only with an information set.
#[derive(Clone, Debug)]
pub struct PrecoderFile {
    name: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Whole(Box<Blueprint>),
    Entries { entries: Vec<Entry>, info_set: Option<Vec<usize>> },
    Transform { t: Matrix, rows: Vec<Row> },
    Lines { rows: Vec<Row>, form: Option<Form> },
}

impl PrecoderFile {
    /// Reads a file of this form, or else of the form that it shows.
    ///
    /// # Errors
    /// If it cannot be read, or is empty or wrong whatever the code.
    pub fn read(source: Source, form: Option<Form>) -> Result<Self, Error> {
        let name = source.name().to_owned();
        let (source, text) = source.with_text()?;
        let text = json::without_comments(&text);
        let is_json = text
            .trim_start()
            .strip_prefix('{')
            .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
        if form.map_or(is_json, |form| form == Form::Json) {
            let (entries, info_set) = json::read(&name, &text)?;
            return Ok(Self { name, content: Content::Entries { entries, info_set } });
        }
        let rows = Table::read(source)?.rows().to_vec();
        if rows.is_empty() {
            return Err(Error::of(&name, "there are no constraints in this file"));
        }
        let is_of_bits =
            rows.iter().all(|row| row.bits().is_ok()) && rows[0].bits()?.len() >= MIN_COLUMNS;
        let content = match form {
            Some(Form::Mpec) => Content::Whole(Box::new(mpec::read(&name, &rows)?)),
            None if mpec::is_mpec(&rows) => Content::Whole(Box::new(mpec::read(&name, &rows)?)),
            Some(Form::Matrix) => Content::Transform { t: dense(&name, &rows)?, rows },
            None if is_of_bits && !is_of_indices(&rows[0]) => {
                Content::Transform { t: dense(&name, &rows)?, rows }
            }
            _ => Content::Lines { rows, form },
        };
        Ok(Self { name, content })
    }

    /// The whole code, if the file gives it.
    pub fn blueprint(&self) -> Option<&Blueprint> {
        match &self.content {
            Content::Whole(blueprint) => Some(blueprint),
            _ => None,
        }
    }

    /// The information set, if the file gives one of `count` indices below `n`. It does if it names
    /// the set, lists every frozen bit, or has only the rows of information bits.
    pub fn info_set(&self, n: usize, count: usize) -> Option<Vec<usize>> {
        let set = match &self.content {
            Content::Entries { info_set: Some(set), .. } => return Some(set.clone()),
            Content::Entries { entries, .. } => unlisted(entries, n),
            Content::Transform { t, .. } => transform::own_info_set(t),
            Content::Whole(_) | Content::Lines { .. } => return None,
        };
        (set.len() == count).then_some(set)
    }

    /// The mother code of length `n` with this ascending information set. `one_based` applies to
    /// indices and merges; the other forms count from 0 by their definition.
    ///
    /// # Errors
    /// If the file does not suit the set, or could mean two codes.
    pub fn construction(
        &self,
        n: usize,
        info_set: &[usize],
        one_based: bool,
    ) -> Result<Construction, Error> {
        let dynamic = match &self.content {
            Content::Whole(blueprint) => return Ok(blueprint.construction.clone()),
            Content::Transform { t, rows } if t.columns() != n => {
                return Err(rows[0]
                    .error(format_args!("T has {} columns, but u has {n} bits", t.columns())));
            }
            Content::Transform { t, rows } => return transform::construction(t, rows, info_set),
            Content::Entries { entries, .. } => constraints(&self.name, entries, info_set, n)?,
            Content::Lines { rows, form } => {
                let read = |form: Form| {
                    let entries = match form {
                        Form::Merges => lines::of_merges(rows, info_set, one_based),
                        Form::Indices => lines::of_indices(rows, one_based),
                        _ => lines::of_ranks(rows, info_set),
                    };
                    constraints(&self.name, &entries?, info_set, n)
                };
                form.map_or_else(|| self.only_reading(rows, info_set, read), read)?
            }
        };
        Ok(Construction::Constraints { info_set: info_set.to_vec(), dynamic })
    }

    /// The constraints of lines whose form was not said.
    fn only_reading(
        &self,
        rows: &[Row],
        info_set: &[usize],
        read: impl Fn(Form) -> Result<Constraints, Error>,
    ) -> Result<Constraints, Error> {
        // In the other forms a line starts with its greatest number.
        let rises = |row: &Row| matches!(row.whole_numbers().as_deref(), Ok([first, second]) if first < second);
        if rises(&rows[0]) && rows.iter().all(|row| row.words().len() == 2) {
            return read(Form::Merges);
        }
        let is_of_info = |dynamic: &Constraints| {
            dynamic.values().flatten().all(|bit| info_set.binary_search(bit).is_ok())
        };
        match (read(Form::Aff3ct), read(Form::Indices).ok().filter(is_of_info)) {
            (Ok(by_rank), Some(by_index)) if by_rank != by_index => Err(Error::of(
                &self.name,
                "these numbers could be ranks of information bits, as AFF3CT writes them, or indices; \
                 set `precoder_format` to \"aff3ct\" or \"indices\"",
            )),
            (Err(_), Some(by_index)) => Ok(by_index),
            (by_rank, _) => by_rank,
        }
    }
}

/// A narrower T has no use, and could pass for a line of indices.
const MIN_COLUMNS: usize = 4;

/// Whether a row such as `100 10 1` is whole numbers that only happen to have no other digits.
fn is_of_indices(row: &Row) -> bool {
    let words = row.words();
    words.len() > 1
        && row.bits().is_ok_and(|bits| bits.len() > words.len())
        && words.iter().all(|word| word.len() < 6)
}
