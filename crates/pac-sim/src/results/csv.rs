//! Results as rows of named cells, and as CSV. `row` gives each column its name, place and value.

use std::collections::BTreeSet;

use pac_files::csv::{csv_text, spreadsheet_text};

use super::{
    model::{CurveResults, Results},
    point::Point,
};
use crate::{ChannelSpec, Error, Snr};

/// A value in a row of the results.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// The point has no such value.
    Empty,
    /// A whole number.
    Count(u64),
    /// Any other number, rounded as in `results.csv`.
    Number(f64),
    /// A label or a name.
    Text(String),
}

/// A cell, and how the CSV file writes it.
#[derive(Clone)]
struct Field {
    cell: Cell,
    written: String,
}

/// The columns of a counted point that an estimated point has too.
const OF_AN_ESTIMATE: [&str; 5] = ["fer", "fer_low", "fer_high", "seconds", "stop_reason"];

/// The columns that need a sent codeword, and so are empty in a run that counts false alarms.
const OF_A_CODEWORD: [&str; 5] =
    ["bit_errors", "ber", "ml_errors", "ml_lower_bound", "predicted_fer"];

/// The columns that hold no numbers.
const OF_TEXT: [&str; 5] = ["curve", "stop_reason", "method", "reliable", "doubts"];

const EMPTY: Field = Field { cell: Cell::Empty, written: String::new() };

fn count(count: u64) -> Field {
    Field { cell: Cell::Count(count), written: count.to_string() }
}

fn number(written: String) -> Field {
    Field { cell: written.parse().map_or(Cell::Empty, Cell::Number), written }
}

fn rate(value: f64) -> Field {
    number(if value == 0.0 { "0".to_owned() } else { format!("{value:.9e}") })
}

fn text(text: &str) -> Field {
    Field { cell: Cell::Text(text.to_owned()), written: spreadsheet_text(text) }
}

/// The mean of a decoder's own count. It is not rounded as a cost is, because it may be tiny.
fn own_mean(point: &Point, name: &str) -> Field {
    let sum = point.counts.own_counts.get(name).filter(|_| point.estimate.is_none());
    sum.map_or(EMPTY, |&sum| rate(point.counts.per_frame(sum)))
}

impl Results {
    /// The names of the columns of `results.csv`.
    pub fn columns(&self) -> Vec<&str> {
        let row = self.curves.first().map(|curve| self.row(curve, &Point::new(0.0)));
        row.into_iter().flatten().map(|(name, _)| name).chain(self.own_columns()).collect()
    }

    /// The names of the decoders' own counts. They are the last columns.
    fn own_columns(&self) -> BTreeSet<&str> {
        let points = self.curves.iter().flat_map(|curve| &curve.points);
        points.flat_map(|point| point.counts.own_counts.keys().map(String::as_str)).collect()
    }

    /// The rows of `results.csv`, one for each point. Costs are means per frame.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.fields().map(|row| row.map(|field| field.cell).collect())
    }

    /// The text of `results.csv`.
    ///
    /// # Errors
    /// If the CSV writer fails.
    pub fn to_csv(&self) -> Result<String, Error> {
        let header = self.columns().into_iter().map(spreadsheet_text).collect();
        let rows = self.fields().map(|row| row.map(|field| field.written).collect());
        Ok(csv_text([header].into_iter().chain(rows))?)
    }

    /// Checks that each of these is a column of numbers, and so can be drawn.
    pub(crate) fn check_figure_columns(&self, wanted: &[String]) -> Result<(), Error> {
        let mut known = self.columns();
        known.retain(|name| !OF_TEXT.contains(name));
        let reason = match wanted.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => format!(
                "there is no column of numbers named {name:?}; there are {}",
                known.join(", ")
            ),
            None if wanted.is_empty() => "a figure needs at least one column as `y`".to_owned(),
            None => return Ok(()),
        };
        Err(Error::Input(reason))
    }

    /// A point's number in a column, if it has one.
    #[cfg(feature = "plot")]
    pub(crate) fn number(&self, curve: &CurveResults, point: &Point, column: &str) -> Option<f64> {
        let standard = self.row(curve, point).into_iter().find(|(name, _)| *name == column);
        match standard.map_or_else(|| own_mean(point, column), |(_, field)| field).cell {
            Cell::Count(count) => Some(count as f64),
            Cell::Number(number) => Some(number),
            _ => None,
        }
    }

    fn fields(&self) -> impl Iterator<Item = impl Iterator<Item = Field>> {
        let own = self.own_columns();
        let points = self
            .curves
            .iter()
            .flat_map(|curve| curve.points.iter().map(move |point| (curve, point)));
        points.map(move |(curve, point)| {
            let own = Vec::from_iter(own.iter().map(|name| own_mean(point, name)));
            self.row(curve, point).into_iter().map(|(_, field)| field).chain(own)
        })
    }

    fn row(&self, curve: &CurveResults, point: &Point) -> Vec<(&str, Field)> {
        let counts = &point.counts;
        let (low, high) = point.fer_interval();
        let has_all_costs = curve.has_all_costs()
            || [counts.time_steps, counts.operations, counts.visits].iter().all(|&sum| sum > 0);
        let if_reported =
            |sum: u64, field: Field| if sum > 0 || has_all_costs { field } else { EMPTY };
        let mean = |sum: u64| {
            if_reported(sum, number(((counts.per_frame(sum) * 1e3).round() / 1e3).to_string()))
        };
        let quantile =
            |share: f64| if_reported(counts.time_steps, count(counts.time_steps_quantile(share)));
        let of_ml = |field: Field| if self.closest_is_ml() { field } else { EMPTY };
        let unproved = counts.frames.saturating_sub(counts.proved_ml);
        let seeks_proofs = curve.is_ml() || (curve.is_custom() && counts.proved_ml > 0);
        let mut row = vec![("curve", text(&curve.label))];
        let snr = |wanted: Snr| match self.snr_db(wanted, curve, point.value) {
            Some(given) if self.axis == wanted.key() => number(given.to_string()),
            Some(derived) => number(format!("{derived:.6}")),
            None => EMPTY,
        };
        row.push(("ebn0_db", snr(Snr::EbN0)));
        if self.axis != "ebn0_db" && !self.builtin_channel().is_some_and(ChannelSpec::is_gaussian) {
            row.push((self.axis.as_str(), number(point.value.to_string())));
        }
        let counted = [
            ("frames", count(counts.frames)),
            ("frame_errors", count(counts.frame_errors)),
            ("bit_errors", count(counts.bit_errors)),
            ("fer", rate(point.fer())),
            ("fer_low", rate(low)),
            ("fer_high", rate(high)),
            ("ber", rate(curve.ber(point))),
            ("gave_up", count(counts.gave_up)),
            ("time_steps", mean(counts.time_steps)),
            ("operations", mean(counts.operations)),
            ("seconds", number(format!("{:.6}", point.seconds))),
            ("stop_reason", text(point.stop_reason.name())),
            ("frames_per_second", number(format!("{:.1}", point.frames_per_second()))),
            ("crc_failed", count(counts.crc_failed)),
            ("ml_errors", of_ml(count(counts.ml_errors))),
            ("ml_lower_bound", of_ml(rate(counts.per_frame(counts.ml_errors)))),
            ("unproved", if seeks_proofs { of_ml(count(unproved)) } else { EMPTY }),
            ("time_steps_median", quantile(0.5)),
            ("time_steps_p99", quantile(0.99)),
            ("time_steps_max", quantile(1.0)),
            ("visits", mean(counts.visits)),
            ("proof_visits", mean(counts.proof_visits)),
        ];
        let estimate = point.estimate.as_ref();
        let is_known = |name: &str| estimate.is_none() || OF_AN_ESTIMATE.contains(&name);
        row.extend(counted.map(|(name, field)| (name, if is_known(name) { field } else { EMPTY })));
        let doubts = estimate.map(|estimate| {
            estimate.doubts.iter().map(|doubt| doubt.name()).collect::<Vec<_>>().join(" ")
        });
        let of_counts =
            |field: Option<Field>| field.filter(|_| estimate.is_none()).unwrap_or(EMPTY);
        let undetected = counts.undetected_rate();
        let later = [
            ("method", text(if estimate.is_some() { "estimated" } else { "counted" })),
            ("esn0_db", snr(Snr::EsN0)),
            ("undetected", counts.undetected.filter(|_| estimate.is_none()).map_or(EMPTY, count)),
            (
                "reliable",
                estimate.map_or(EMPTY, |estimate| {
                    text(if estimate.is_reliable() { "yes" } else { "no" })
                }),
            ),
            (
                "doubts",
                doubts.filter(|doubts| !doubts.is_empty()).map_or(EMPTY, |doubts| text(&doubts)),
            ),
            ("undetected_rate", of_counts(undetected.map(|(value, _)| rate(value)))),
            ("undetected_low", of_counts(undetected.map(|(_, (low, _))| rate(low)))),
            ("undetected_high", of_counts(undetected.map(|(_, (_, high))| rate(high)))),
            ("rejected", of_counts(Some(count(counts.rejected)))),
            ("predicted_fer", of_counts(counts.predicted_fer().map(rate))),
            (
                "false_alarm_rate",
                if self.counts_false_alarms() { rate(point.fer()) } else { EMPTY },
            ),
        ];
        for (name, field) in later {
            // The axis of a user's channel may have one of these names, and then keeps its column.
            if row.iter().all(|(earlier, _)| *earlier != name) {
                row.push((name, field));
            }
        }
        if self.counts_false_alarms() {
            let of_a_codeword = row.iter_mut().filter(|(name, _)| OF_A_CODEWORD.contains(name));
            of_a_codeword.for_each(|(_, field)| *field = EMPTY);
        }
        row
    }
}
