//! The headers in a text, each with the rows below it.

use std::{collections::HashSet, fmt::Display};

use super::{
    header::{Header, Series, what_is_missing},
    heading::{Role, says_percent},
    model::{Quantity, Wanted},
    notation::is_number,
    sionna,
};
use crate::{
    error::Error,
    text::{
        cells::{cells, whole_cells},
        lines::Line,
        number::MISSING,
        rows::{is_fence, trimmed},
        words::{excerpt, simplified},
    },
};

/// How far below a header in a comment its first row is looked for.
const MAX_COMMENTS: usize = 20;

/// The file's name and what its rows are called, for messages, and the notes so far.
pub(super) struct Report {
    pub(super) name: String,
    pub(super) row_word: &'static str,
    pub(super) notes: Vec<String>,
}

impl Report {
    pub(super) fn error(&self, line: u64, reason: impl Display) -> Error {
        match line {
            0 => Error::of(&self.name, reason),
            _ => Error::at(&self.name, format_args!("{} {line}", self.row_word), reason),
        }
    }

    pub(super) fn note(&mut self, line: u64, text: impl Display) {
        self.notes.push(self.error(line, text).to_string());
    }
}

pub(super) struct DataRow {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
    /// Whether it starts like a comment, but has the cells of a row.
    is_in_doubt: bool,
}

impl DataRow {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

pub(super) struct Section {
    /// The header's.
    pub(super) line: u64,
    pub(super) header: Header,
    pub(super) rows: Vec<DataRow>,
}

impl Section {
    /// Whether a row has a place on the axis.
    fn is_point(&self, row: &DataRow) -> bool {
        self.header.series.iter().any(|series| is_number(row.cell(series.x)))
    }

    fn row(&self, line: &Line) -> DataRow {
        let Header { separator, headings, .. } = &self.header;
        let mut row = cells(&line.text, *separator);
        // A comment can follow only a number, for a label may hold anything.
        let before_comment =
            [" #", "\t#", " //"].iter().filter_map(|mark| line.text.split_once(mark));
        for (before, _) in before_comment {
            let shorter = cells(before, *separator);
            if shorter.len() == headings.len() && shorter.last().is_some_and(|last| is_number(last))
            {
                row = shorter;
            }
        }
        // A comma or a semicolon may follow a number, whatever separates the headings.
        for cell in &mut row {
            let bare = cell.trim_end_matches([',', ';']);
            if bare.len() < cell.len() && is_number(bare) {
                cell.truncate(bare.len());
            }
        }
        DataRow { line: line.number, cells: row, is_in_doubt: is_comment(&line.text) }
    }

    /// Takes a row of units, such as `dB;%`, from the top.
    fn take_units(&mut self) {
        let has_no_digit =
            |row: &&DataRow| !row.cells.iter().any(|cell| cell.contains(char::is_numeric));
        let Some(units) = self.rows.first().filter(has_no_digit) else { return };
        let percents: Vec<bool> = units.cells.iter().map(|unit| says_percent(unit)).collect();
        // Between spaces, a unit cannot be given to its column unless each has one.
        if self.header.separator == ' '
            && percents.len() != self.header.headings.len()
            && percents.contains(&true)
        {
            return;
        }
        for (heading, is_percent) in self.header.headings.iter_mut().zip(percents) {
            heading.is_percent |= is_percent;
        }
        self.rows.remove(0);
    }

    /// Whether a row is a sentence, and not a point with a damaged cell.
    fn is_prose(&self, row: &DataRow) -> bool {
        let text = row.cells.join(" ");
        let words = whole_cells(&text).filter(|word| word.starts_with(char::is_alphabetic));
        let has_value = |series: &Series| {
            series.y.or(series.frame_errors).is_some_and(|column| is_number(row.cell(column)))
        };
        let fills_the_columns = row.cells.len() == self.header.headings.len()
            && self.header.series.iter().any(has_value);
        2 * words.count() > whole_cells(&text).count()
            && !self.is_point(row)
            && !fills_the_columns
            // Such a line may give the unit of the rates.
            && !says_percent(&text)
    }

    /// Drops the prose above the first point and below the last. Between two points a line of words
    /// could name another curve, so it stays, and is refused.
    fn drop_prose(&mut self, report: &mut Report) {
        let above = self.rows.iter().take_while(|row| self.is_prose(row)).count();
        let end = self.rows.iter().rposition(|row| self.is_point(row)).map_or(0, |last| last + 1);
        let footer = (end.max(above)..self.rows.len()).find(|&at| self.is_prose(&self.rows[at]));
        let below = self.rows.split_off(footer.unwrap_or(self.rows.len()));
        for prose in [self.rows.drain(..above).collect(), below] {
            match &prose[..] {
                [] => {}
                [only] => report.note(only.line, "skipped as text"),
                [first, .., last] => {
                    report.note(first.line, format_args!("skipped as text, to line {}", last.line));
                }
            }
        }
    }

    /// Drops a spreadsheet's row of sums from the bottom.
    fn drop_total(&mut self, report: &mut Report) {
        let is_total = |row: &DataRow| ["total", "sum"].contains(&&*simplified(row.cell(0)));
        if self.rows.iter().filter(|row| is_total(row)).count() == 1
            && self.rows.len() > 1
            && let Some(total) = self.rows.pop_if(|last| is_total(last))
        {
            report.note(total.line, "skipped as a row of totals");
        }
    }

    /// Keeps a row such as `#1 SC,2.0,0.01`, whose label only starts as a comment does.
    fn settle_doubts(&mut self, report: &mut Report) {
        let sure = self.rows.iter().filter(|row| !row.is_in_doubt);
        let labels: HashSet<String> = sure.map(|row| row.cell(0).to_owned()).collect();
        // Our own results have no comments.
        let is_ours = self.header.headings.iter().any(|heading| heading.text == "stop_reason");
        self.rows.retain(|row| {
            if !row.is_in_doubt {
                return true;
            }
            let rest = row.cell(0).trim_start_matches(['#', '%']);
            if labels.contains(rest.trim()) {
                return false;
            }
            let is_label = is_ours || rest.starts_with(char::is_numeric);
            if !is_label {
                let label = excerpt(row.cell(0));
                report.note(
                    row.line,
                    format_args!("skipped as a comment; if {label} is a label, quote it"),
                );
            }
            is_label
        });
    }
}

fn is_comment(line: &str) -> bool {
    let line = trimmed(line);
    let is_error_cell = MISSING.iter().any(|mark| line.starts_with(mark));
    line.starts_with(['#', '%']) && !is_error_cell || line.starts_with("//")
}

/// Whether a line is empty, or only draws the table.
fn is_rule(line: &str) -> bool {
    let line = trimmed(line);
    is_fence(line) || line.chars().all(|character| " \t-=+|:,;\"".contains(character))
}

/// The first of these lines that could be a row of numbers, or else an empty text.
fn first_row<'a>(lines: &[&'a Line]) -> &'a str {
    let mut texts = lines.iter().take(MAX_COMMENTS).map(|line| line.text.as_str());
    texts.find(|text| !is_comment(text) && text.contains(char::is_numeric)).unwrap_or_default()
}

/// The sections that have rows. There is at least one.
pub(super) fn sections(
    lines: &[Line],
    wanted: Wanted,
    report: &mut Report,
) -> Result<Vec<Section>, Error> {
    let has_content = |line: &&Line| !is_rule(&line.text) && !sionna::is_progress(&line.text);
    let lines: Vec<&Line> = lines.iter().filter(has_content).collect();
    let mut sections: Vec<Section> = Vec::new();
    // The name that a line has announced for the next table.
    let mut title = None;
    for (index, line) in lines.iter().enumerate() {
        if let Some(name) = sionna::curve_name(&line.text) {
            title = Some(name);
            continue;
        }
        let current = sections.last().map(|section| (section, section.row(line)));
        let is_point = current.as_ref().is_some_and(|(section, row)| section.is_point(row));
        if !is_point
            && let Some(mut header) = Header::of(&line.text, first_row(&lines[index + 1..]), wanted)
        {
            let above = index.checked_sub(1).map_or("", |above| &lines[above].text);
            header.name_namesakes(above);
            header.add_title(title.unwrap_or_default());
            let section = Section { line: line.number, header, rows: Vec::new() };
            // A comment that mentions the columns is a header only if it fits the next row.
            let fits = || {
                let next =
                    lines[index..].iter().take(MAX_COMMENTS).find(|next| !is_comment(&next.text));
                let row = next.map(|next| section.row(next));
                row.is_some_and(|row| {
                    section.is_point(&row) && row.cells.len() == section.header.headings.len()
                })
            };
            if current.is_none() || !is_comment(&line.text) || fits() {
                // The lines between a title and the real header are not data.
                sections.pop_if(|last| !last.rows.iter().any(|row| last.is_point(row)));
                sections.push(section);
            }
        } else if let Some((section, row)) = current {
            if is_point
                && title.take().is_some()
                && section.rows.iter().any(|earlier| section.is_point(earlier))
            {
                return Err(report.error(line.number, "the header of this table is missing"));
            }
            let headings = &section.header.headings;
            let starts_with_label =
                matches!(headings[0].role, Role::Label | Role::Source | Role::Unknown);
            let could_be_row = is_point && starts_with_label && row.cells.len() == headings.len();
            if (!row.is_in_doubt || could_be_row)
                && let Some(section) = sections.last_mut()
            {
                section.rows.push(row);
            }
        }
    }
    for section in &mut sections {
        section.settle_doubts(report);
        section.take_units();
        section.drop_prose(report);
        section.drop_total(report);
    }
    let Some(first_header) = sections.first().map(|section| section.line) else {
        return Err(no_header(&lines, wanted.quantity, report));
    };
    sections.retain(|section| !section.rows.is_empty());
    if sections.is_empty() {
        return Err(report.error(first_header, "there are no rows below this header"));
    }
    Ok(sections)
}

fn no_header(lines: &[&Line], quantity: Quantity, report: &Report) -> Error {
    let nearly = lines
        .iter()
        .rev()
        .find_map(|line| Some((line.number, what_is_missing(&line.text, quantity)?)));
    let (line, reason) = nearly.unwrap_or_else(|| {
        let example = format!("ebn0_db {}", quantity.column());
        (
            lines.first().map_or(0, |line| line.number),
            format!("the header is missing: a line that names the columns, such as `{example}`"),
        )
    });
    report.error(line, reason)
}
