//! From results and bounds to the series of a panel.

use std::path::Path;

use pac_core::Code;
use pac_plot::{Canvas, Format, Mark, Panel, draw};

use crate::{Bound, CurveResults, Error, Point, Results, results::folder::write_atomically};

/// What the y axis shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Quantity {
    /// Frame error rate
    Fer,
    /// Bit error rate
    Ber,
    /// Mean time steps per frame
    #[cfg_attr(feature = "cli", value(aliases = ["time_steps", "time-steps"]))]
    Steps,
    /// Mean operations per frame
    Operations,
}

impl Quantity {
    /// Its column in `results.csv`.
    pub fn column(self) -> &'static str {
        ["fer", "ber", "time_steps", "operations"][self as usize]
    }

    /// An empty panel of this quantity against the axis of a channel.
    pub fn panel(self, title: &str, axis: &str) -> Panel {
        let x_label = match axis {
            "ebn0_db" => "Eb/N0 (dB)",
            "crossover" => "Crossover probability",
            "erasure" => "Erasure probability",
            own => own,
        };
        let y_label =
            ["Frame error rate", "Bit error rate", "Time steps per frame", "Operations per frame"]
                [self as usize];
        Panel::new(title, x_label, y_label)
    }

    /// The marks of a curve.
    pub fn marks(self, curve: &CurveResults) -> Vec<Mark> {
        let mark = |point: &Point| {
            let counts = &point.counts;
            let (y, interval) = match self {
                Self::Fer => (counts.fer(), Some(counts.fer_interval())),
                // Bit errors come in bursts, so they have no simple interval. But BER ≤ FER.
                Self::Ber => {
                    (curve.ber(point), (counts.bit_errors == 0).then(|| counts.fer_interval()))
                }
                Self::Steps => (counts.per_frame(counts.time_steps), None),
                Self::Operations => (counts.per_frame(counts.operations), None),
            };
            Mark { x: point.value, y, interval }
        };
        curve.points.iter().map(mark).collect()
    }
}

/// Adds each bound for each of the codes, over the Eb/N0 of the curves.
///
/// # Errors
/// If the curves reach beyond ±100 dB.
pub fn add_bounds(panel: &mut Panel, bounds: &[Bound], codes: &[Code]) -> Result<(), Error> {
    let Some(range) = panel.x_range() else { return Ok(()) };
    let (low, high) = (range.start().max(-100.0), range.end().min(100.0));
    let grid: Vec<f64> =
        (0..=48).map(|index| (low + (high - low) * f64::from(index) / 48.0).min(high)).collect();
    for &bound in bounds {
        for (index, code) in codes.iter().enumerate() {
            let size = |code: &Code| (code.n(), code.k());
            let alike = |other: &Code| {
                if let Bound::Union(_) = bound { other == code } else { size(other) == size(code) }
            };
            if codes[..index].iter().any(alike) {
                continue;
            }
            let (n, k) = size(code);
            let namesake =
                codes.iter().any(|other| other != code && other.to_string() == code.to_string());
            let name =
                if namesake { format!("{code} {}", code.generator()) } else { code.to_string() };
            let label = match bound {
                Bound::Normal => format!("Normal approx. ({n},{k})"),
                Bound::Rcu => format!("RCU bound ({n},{k})"),
                Bound::MetaConverse => format!("Meta-converse ({n},{k})"),
                Bound::Union(None) => format!("Union, min. weight, {name}"),
                Bound::Union(Some(weight)) => format!("Union to {weight}, {name}"),
            };
            let marks = grid.iter().zip(bound.evaluate(code, &grid)?).map(|(&x, y)| Mark {
                x,
                y,
                interval: None,
            });
            panel.add_reference(&label, marks.collect());
        }
    }
    Ok(())
}

/// Writes a figure to `stem.svg`, `stem.png` and `stem.pdf`, each at one stroke.
///
/// # Errors
/// If rendering or writing fails.
pub fn save(canvas: &Canvas, stem: &Path) -> Result<(), Error> {
    for &format in Format::ALL {
        let path = stem.with_added_extension(format.extension());
        let bytes = canvas.render(format).map_err(|reason| {
            Error::Failed(format!("cannot render {}: {reason}", path.display()))
        })?;
        write_atomically(&path, &bytes)?;
    }
    Ok(())
}

impl Results {
    /// Draws the frame error rates to `stem.svg`, `stem.png` and `stem.pdf`. The bounds are drawn
    /// if the channel is AWGN.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn save_figure(&self, stem: impl AsRef<Path>, bounds: &[Bound]) -> Result<(), Error> {
        let mut panel = Quantity::Fer.panel(&self.title, &self.axis);
        for curve in self.drawn_curves() {
            panel.add_curve(&curve.label, Quantity::Fer.marks(curve));
        }
        add_bounds(&mut panel, bounds, &self.bounded_codes()?)?;
        save(&draw(&[panel]), stem.as_ref())
    }

    pub(crate) fn drawn_curves(&self) -> impl Iterator<Item = &CurveResults> {
        self.curves.iter().filter(|curve| !curve.points.is_empty())
    }

    /// The codes that bounds can be drawn for.
    pub(crate) fn bounded_codes(&self) -> Result<Vec<Code>, Error> {
        self.drawn_curves().filter(|_| self.channel == "awgn").map(CurveResults::code).collect()
    }
}
