//! Saving figures.

use std::path::Path;

use pac_core::Code;
use pac_plot::{Canvas, Format, draw};

use super::{bounds::add_bounds, quantity::Quantity};
use crate::{Bound, CurveResults, Error, Results, results::folder::write_atomically};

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
