//! Saving figures.

use std::path::Path;

use pac_core::Code;
use pac_plot::{Canvas, Format, Panel, draw};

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
        save(&draw(&[self.panel(Quantity::Fer, bounds)?]), stem.as_ref())
    }

    /// The chart of one quantity. The bounds are in it if that is the FER over AWGN.
    ///
    /// # Errors
    /// If a bound cannot be computed.
    pub fn panel(&self, quantity: Quantity, bounds: &[Bound]) -> Result<Panel, Error> {
        let mut panel = quantity.panel(&self.title, &self.axis);
        for curve in self.drawn_curves() {
            panel.add_curve(&curve.label, quantity.marks(curve));
        }
        if quantity == Quantity::Fer {
            add_bounds(&mut panel, bounds, &self.bounded_codes()?)?;
        }
        Ok(panel)
    }

    pub(crate) fn drawn_curves(&self) -> impl Iterator<Item = &CurveResults> {
        self.curves.iter().filter(|curve| !curve.points.is_empty())
    }

    /// The codes that bounds can be drawn for.
    pub(crate) fn bounded_codes(&self) -> Result<Vec<Code>, Error> {
        self.drawn_curves().filter(|_| self.channel == "awgn").map(CurveResults::code).collect()
    }
}
