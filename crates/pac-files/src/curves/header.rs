//! A header: which of its columns make up which curves.

use super::{
    heading::{Heading, Role, is_keyword},
    model::{Axis, Quantity, Wanted},
};
use crate::text::{cells::cells, words::simplified};

/// The separators, in the order in which they are tried. A space means any white space.
const SEPARATORS: [char; 5] = ['|', ';', '\t', ',', ' '];

/// A longer line is not treated as a header, which bounds the time spent on it.
const MAX_HEADER_BYTES: usize = 1 << 15;

const ESN0: Role = Role::Axis(Axis::EsN0Db);

/// The columns of one curve, or of one for each label.
#[derive(Clone, Debug)]
pub(super) struct Series {
    /// It is empty unless the headings name the curve.
    pub(super) name: String,
    pub(super) x: usize,
    pub(super) y: Option<usize>,
    pub(super) frames: Option<usize>,
    pub(super) frame_errors: Option<usize>,
    pub(super) bit_errors: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) separator: char,
    pub(super) headings: Vec<Heading>,
    /// `None` for an event probability.
    pub(super) axis: Option<Axis>,
    pub(super) series: Vec<Series>,
}

impl Header {
    /// The header, if this line has an axis and the quantity. `first_row` shows whether words such
    /// as `time steps` head one column or two.
    pub(super) fn of(line: &str, first_row: &str, wanted: Wanted) -> Option<Self> {
        splits(line, first_row)
            .find_map(|(separator, headings)| Self::of_headings(separator, headings, wanted))
    }

    fn of_headings(separator: char, headings: Vec<Heading>, wanted: Wanted) -> Option<Self> {
        let quantity = wanted.quantity;
        let axis_role = match axis_role(&headings)? {
            Role::Axis(Axis::EbN0Db)
                if wanted.prefers_esn0 && headings.iter().any(|heading| heading.role == ESN0) =>
            {
                ESN0
            }
            role => role,
        };
        let columns = |role: Role| {
            (0..headings.len()).filter(|&at| headings[at].role == role).collect::<Vec<_>>()
        };
        let mut leads = columns(Role::Value(quantity));
        let has_values = !leads.is_empty();
        if !has_values && quantity == Quantity::Fer {
            leads = columns(Role::FrameErrors);
        }
        // Beside a plain `time_steps`, a column such as `time_steps_total` is not a curve.
        if !quantity.is_rate() && leads.iter().any(|&lead| headings[lead].curve.is_empty()) {
            leads.retain(|&lead| headings[lead].curve.is_empty());
        }

        let mut series = Vec::new();
        for &lead in &leads {
            let name = &headings[lead].curve;
            let is_namesake = |&&at: &&usize| headings[at].curve_key == headings[lead].curve_key;
            let place = leads.iter().filter(is_namesake).take_while(|&&other| other < lead).count();
            let partner = |role: Role| {
                let candidates = columns(role);
                let is_shared = |&&at: &&usize| {
                    headings[at].curve.is_empty()
                        && (leads.len() == 1 || !has_values && role == Role::Frames)
                };
                let own = candidates.iter().filter(is_namesake).nth(place);
                own.or(candidates.iter().find(is_shared)).copied().filter(|_| quantity.is_rate())
            };
            let axes = columns(axis_role);
            let named_axis = axes.iter().filter(is_namesake).nth(place);
            let nearest_axis = axes.iter().rfind(|&&axis| axis < lead).or(axes.first());
            let one = Series {
                name: name.clone(),
                x: *named_axis.or(nearest_axis)?,
                y: has_values.then_some(lead),
                frames: partner(Role::Frames),
                frame_errors: partner(Role::FrameErrors),
                bit_errors: partner(Role::BitErrors),
            };
            if one.y.or(one.frames).is_some() {
                series.push(one);
            }
        }
        let axis = if let Role::Axis(axis) = axis_role { Some(axis) } else { None };
        (!series.is_empty()).then_some(Self { separator, headings, axis, series })
    }

    /// Puts the title of the table, which may be empty, before the name of each curve.
    pub(super) fn add_title(&mut self, title: &str) {
        for series in &mut self.series {
            let separator = if title.is_empty() || series.name.is_empty() { "" } else { ", " };
            series.name = format!("{title}{separator}{}", series.name);
        }
    }

    /// Tells apart curves whose headings are alike, by the row of group names above the header or
    /// else by their columns.
    pub(super) fn name_namesakes(&mut self, line_above: &str) {
        let groups = cells(line_above, self.separator);
        let is_aligned = self.separator != ' ' && groups.len() == self.headings.len();
        let names: Vec<String> = self.series.iter().map(|series| series.name.clone()).collect();
        for series in &mut self.series {
            let column = series.y.or(series.frame_errors).unwrap_or(series.x);
            if names.iter().filter(|&name| *name == series.name).count() > 1 {
                let group = groups.iter().take(column + 1).rfind(|group| !group.is_empty());
                let own = group
                    .filter(|_| is_aligned)
                    .cloned()
                    .unwrap_or(format!("column {}", column + 1));
                series.name = format!("{} {own}", series.name).trim().to_owned();
            } else if !series.name.is_empty() && !series.name.contains(char::is_alphabetic) {
                series.name.clone_from(&self.headings[column].text);
            }
        }
    }
}

/// What is missing from the line that is most like a header.
pub(super) fn what_is_missing(line: &str, quantity: Quantity) -> Option<String> {
    let column = quantity.column();
    splits(line, "").filter(|(_, headings)| headings.len() > 1).find_map(|(_, headings)| {
        let has = |role: Role| headings.iter().find(|heading| heading.role == role);
        if axis_role(&headings).is_some() {
            let name = column.to_uppercase();
            return Some(format!("there is no column `{column}`, nor one named like `SC {name}`"));
        }
        has(Role::Value(quantity)).or(has(Role::FrameErrors))?;
        Some(
            match has(Role::OtherSnr) {
                Some(_) => {
                    "a column named SNR could be Eb/N0 or Es/N0; \
                        name it `ebn0_db` or `esn0_db`"
                }
                None => "there is no column `ebn0_db`, `esn0_db`, `crossover` or `erasure`",
            }
            .to_owned(),
        )
    })
}

/// The role of the columns that are the axis. A table of the BSC may have an empty `ebn0_db` too,
/// and one of AWGN a column such as `erasure_rate`.
fn axis_role(headings: &[Heading]) -> Option<Role> {
    let ranked = headings.iter().filter_map(|heading| match heading.role {
        Role::Axis(axis) => Some((!heading.curve.is_empty(), axis)),
        _ => None,
    });
    let has_probability = headings.iter().any(|heading| heading.role == Role::EventProbability);
    ranked
        .min()
        .map(|(_, axis)| Role::Axis(axis))
        .or(has_probability.then_some(Role::EventProbability))
}

/// The line as headings, for each separator that it may have.
fn splits(line: &str, first_row: &str) -> impl Iterator<Item = (char, Vec<Heading>)> {
    let line = line.trim_start_matches(' ').trim_start_matches(['#', '%']);
    let is_worded = line.len() <= MAX_HEADER_BYTES && line.contains(char::is_alphabetic);
    let separators = SEPARATORS.into_iter().filter(move |&mark| is_worded && line.contains(mark));
    separators.filter_map(move |separator| {
        let mut names = whole_names(cells(line, separator), separator);
        if separator == ' ' && names.len() != cells(first_row, separator).len() {
            names = with_whole_keywords(names);
        }
        let is_title =
            names.iter().any(|name| ["vs", "versus", "against"].contains(&&*simplified(name)));
        (!is_title).then(|| (separator, names.iter().map(|name| Heading::of(name)).collect()))
    })
}

/// Joins what the separator cut apart: `FER (128,64)`, and between spaces `Eb/N0 (dB)`.
fn whole_names(cells: Vec<String>, separator: char) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        let is_unit = separator == ' '
            && (cell.starts_with(['(', '[', '%']) || cell.eq_ignore_ascii_case("db"));
        match names.last_mut() {
            Some(name) if is_unit || name.matches('(').count() > name.matches(')').count() => {
                name.push(separator);
                name.push_str(&cell);
            }
            _ => names.push(cell),
        }
    }
    names
}

/// Joins two words that make one keyword, such as `error frames`.
fn with_whole_keywords(mut names: Vec<String>) -> Vec<String> {
    let is_word = |text: &str| text.chars().all(char::is_alphabetic);
    names.dedup_by(|word, name| {
        let is_one = is_word(name) && is_word(word) && is_keyword(&format!("{name}{word}"));
        if is_one {
            *name = format!("{name} {word}");
        }
        is_one
    });
    names
}
