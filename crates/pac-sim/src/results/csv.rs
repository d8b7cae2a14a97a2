//! Results as CSV. `csv_row` gives each column its name, its place and its value.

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
            ("frames_per_second", format!("{:.1}", point.frames_per_second())),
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
            ("undetected", counts.undetected.map_or(String::new(), |count| count.to_string())),
        ]);
        row
    }
}
