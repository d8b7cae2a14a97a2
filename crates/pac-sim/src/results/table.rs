//! Results as a table for people.

use std::fmt;

use super::{
    model::{CurveResults, Results},
    point::Point,
};

impl Results {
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
            short(point.frames_per_second()),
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
