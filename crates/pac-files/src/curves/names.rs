//! What each column says about the curve that a point is on.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::{
    heading::{Heading, Role},
    model::Point,
    notation::is_number,
    sections::DataRow,
};
use crate::csv::FORMULA_STARTS;

const MAX_LABEL_CHARACTERS: usize = 200;

/// A point, with all that could name its curve.
pub(super) struct Entry<'a> {
    pub(super) point: Point,
    /// The name that the header gives.
    pub(super) series: &'a str,
    /// The place of its table in the file, from 1.
    pub(super) table: usize,
    pub(super) headings: &'a [Heading],
    pub(super) row: &'a DataRow,
}

/// Something in which the points of two curves differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Role(Role),
    /// The column with this heading.
    Column(String),
    Series,
    Table,
}

impl Entry<'_> {
    fn name(&self, key: &Key) -> String {
        let cell = |is_it: &dyn Fn(&Heading) -> bool| {
            tidy(self.headings.iter().position(is_it).map_or("", |column| self.row.cell(column)))
        };
        match key {
            Key::Role(role) => cell(&|heading| heading.role == *role),
            Key::Column(text) => match cell(&|heading| heading.text == *text) {
                value if is_number(&value) => format!("{text} = {value}"),
                value => value,
            },
            Key::Series => tidy(self.series),
            Key::Table => format!("table {}", self.table),
        }
    }
}

/// One spelling for names that look alike, without the apostrophe that guards a formula.
fn tidy(name: &str) -> String {
    const INVISIBLE: [char; 4] = ['\u{200B}', '\u{2060}', '\u{FEFF}', '\u{AD}'];
    let unguarded = name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
    let name = unguarded.unwrap_or(name).replace(INVISIBLE, "");
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    name.nfc().filter(|character| !character.is_control()).take(MAX_LABEL_CHARACTERS).collect()
}

/// What a key says about each entry.
pub(super) struct Names {
    pub(super) key: Key,
    pub(super) of_entries: Vec<String>,
}

impl Names {
    pub(super) fn new(key: Key, entries: &[Entry<'_>]) -> Self {
        let mut of_entries: Vec<String> = entries.iter().map(|entry| entry.name(&key)).collect();
        if matches!(key, Key::Role(_) | Key::Column(_)) {
            fill_down(&mut of_entries, entries);
        }
        Self { key, of_entries }
    }

    pub(super) fn varies(&self) -> bool {
        self.of_entries.array_windows().any(|[above, below]| above != below)
    }
}

/// Merged cells of a spreadsheet leave each name in the first of its rows only.
fn fill_down(names: &mut [String], entries: &[Entry<'_>]) {
    let mut first_lines = HashMap::new();
    let is_each_in_one_row =
        names.iter().zip(entries).filter(|(name, _)| !name.is_empty()).all(|(name, entry)| {
            *first_lines.entry(name.clone()).or_insert(entry.row.line) == entry.row.line
        });
    if is_each_in_one_row && names.first().is_some_and(|first| !first.is_empty()) {
        for index in 1..names.len() {
            if names[index].is_empty() {
                names[index] = names[index - 1].clone();
            }
        }
    }
}
