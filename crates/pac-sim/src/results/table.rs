//! Results as a table for people, and as CSV.

use std::fmt;

use pac_files::csv::{csv_text, spreadsheet_text};

use super::{
    model::{CurveResults, Results},
    point::Point,
};
use crate::Error;

impl Results {
    /// The text of `results.csv`: a row for each point. Costs are means per frame.
    ///
    /// # Errors
    /// If the CSV writer fails.
    pub fn to_csv(&self) -> Result<String, Error> {
        let rows = self
            .curves
            .iter()
            .flat_map(|curve| curve.points.iter().map(move |point| self.csv_row(curve, point)));
        let names = self.curves.first().map(|curve| self.csv_row(curve, &Point::new(0.0)));
        let header =
            names.map(|row| row.into_iter().map(|(name, _)| spreadsheet_text(name)).collect());
        Ok(csv_text(
            header
                .into_iter()
                .chain(rows.map(|row| row.into_iter().map(|(_, cell)| cell).collect())),
        )?)
    }

    fn csv_row(&self, curve: &CurveResults, point: &Point) -> Vec<(&str, String)> {
        let counts = &point.counts;
        let (low, high) = counts.fer_interval();
        let rate = |value: f64| if value == 0.0 { "0".to_owned() } else { format!("{value:.9e}") };
        let mean = |sum: u64| ((counts.per_frame(sum) * 1e3).round() / 1e3).to_string();
        let is_ml = curve.decoder.get("decoder").is_some_and(|name| name == "ml");
        let mut row = vec![("curve", spreadsheet_text(&curve.label))];
        if self.axis != "ebn0_db" {
            row.push(("ebn0_db", String::new()));
        }
        row.extend([
            (self.axis.as_str(), point.value.to_string()),
            ("frames", counts.frames.to_string()),
            ("frame_errors", counts.frame_errors.to_string()),
            ("bit_errors", counts.bit_errors.to_string()),
            ("fer", rate(counts.fer())),
            ("fer_low", rate(low)),
            ("fer_high", rate(high)),
            ("ber", rate(curve.ber(point))),
            ("gave_up", counts.gave_up.to_string()),
            ("time_steps", mean(counts.time_steps)),
            ("operations", mean(counts.operations)),
            ("seconds", format!("{:.6}", point.seconds)),
            ("stop_reason", point.stop_reason.name().to_owned()),
            ("frames_per_second", format!("{:.1}", speed(point))),
            ("crc_failed", counts.crc_failed.to_string()),
            ("ml_errors", counts.ml_errors.to_string()),
            ("ml_lower_bound", rate(counts.per_frame(counts.ml_errors))),
            (
                "unproved",
                if is_ml {
                    counts.frames.saturating_sub(counts.proved_ml).to_string()
                } else {
                    String::new()
                },
            ),
            ("time_steps_median", counts.time_steps_quantile(0.5).to_string()),
            ("time_steps_p99", counts.time_steps_quantile(0.99).to_string()),
            ("time_steps_max", counts.time_steps_quantile(1.0).to_string()),
            ("visits", mean(counts.visits)),
            ("proof_visits", mean(counts.proof_visits)),
        ]);
        row
    }

    /// The lines above a curve's rows: what it is, and the names of the columns.
    pub(crate) fn heading(&self, curve: &CurveResults, room: usize) -> String {
        let code = curve.code().map_or(String::new(), |code| {
            let crc = code.crc().map_or(String::new(), |crc| format!(", CRC {crc}"));
            format!(": {code}, generator {}{crc}, {}", code.generator(), self.channel)
        });
        let axis = if self.axis == "ebn0_db" { "Eb/N0" } else { &self.axis };
        let names = [
            axis,
            "frames",
            "errors",
            "FER",
            "95% interval",
            "BER",
            "gave up",
            "steps",
            "ops",
            "frames/s",
            "stop",
        ];
        format!("{}{code}\n{}", curve.label, columns(names.map(str::to_owned), room))
    }
}

/// A point's row of the table.
pub(crate) fn row(curve: &CurveResults, point: &Point, room: usize) -> String {
    let counts = &point.counts;
    let (low, high) = counts.fer_interval();
    let seen = counts.frame_errors > 0;
    columns(
        [
            point.value.to_string(),
            counts.frames.to_string(),
            counts.frame_errors.to_string(),
            if seen { format!("{:.2e}", counts.fer()) } else { format!("<{high:.1e}") },
            if seen { format!("{low:.1e}..{high:.1e}") } else { format!("0..{high:.1e}") },
            if seen { format!("{:.1e}", curve.ber(point)) } else { "-".to_owned() },
            counts.gave_up.to_string(),
            short(counts.per_frame(counts.time_steps)),
            short(counts.per_frame(counts.operations)),
            short(speed(point)),
            point.stop_reason.name().to_owned(),
        ],
        room,
    )
}

/// The cells in their columns. With less `room` than they need, the interval, the BER and the
/// operations are left out.
fn columns(cells: [String; 11], room: usize) -> String {
    const WIDTHS: [usize; 11] = [9, 11, 7, 8, 15, 7, 7, 6, 6, 8, 0];
    let fits = WIDTHS.iter().sum::<usize>() + WIDTHS.len() + "frame_errors".len() <= room;
    let shown = (0..cells.len()).filter(|column| fits || ![4, 5, 8].contains(column));
    shown
        .map(|column| format!("{:>1$}", cells[column], WIDTHS[column]))
        .collect::<Vec<_>>()
        .join(" ")
}

fn speed(point: &Point) -> f64 {
    point.counts.frames as f64 / point.seconds.max(1e-9)
}

fn short(value: f64) -> String {
    match value {
        ..10.0 => format!("{value:.1}"),
        ..1e5 => format!("{value:.0}"),
        ..1e6 => format!("{:.0}k", value / 1e3),
        _ => format!("{:.1}M", value / 1e6),
    }
}

/// Shows the table that `pac-sim run` prints.
impl fmt::Display for Results {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for curve in self.curves.iter().filter(|curve| !curve.points.is_empty()) {
            writeln!(formatter, "{}", self.heading(curve, usize::MAX))?;
            curve
                .points
                .iter()
                .try_for_each(|point| writeln!(formatter, "{}", row(curve, point, usize::MAX)))?;
            writeln!(formatter)?;
        }
        Ok(())
    }
}
