//! The look of a series. Markers and dashes tell series apart in grey print, and the colours are
//! from Okabe and Ito's palette for colour-blind readers.

use std::f64::consts::TAU;

use super::canvas::{Canvas, Pen, Xy};

/// The colour of axes and text.
pub const INK: &str = "#000000";
/// The colour of the page.
pub const PAPER: &str = "#ffffff";
/// The colours of the series, in order.
pub const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a"];

const DASHES: [&str; 5] = ["", "7 3", "2 2.5", "8 2.5 2 2.5", "4 3"];

/// Regular polygons: corners, turn, radius, and the share of it at every other corner.
const MARKERS: [(u32, f64, f64, f64); 6] = [
    (24, 0.0, 3.6, 1.0),
    (4, 0.125, 4.6, 1.0),
    (3, 0.0, 5.0, 1.0),
    (4, 0.0, 4.8, 1.0),
    (3, 0.5, 5.0, 1.0),
    (10, 0.0, 5.6, 0.48),
];

/// A line and a marker.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The line.
    pub pen: Pen,
    /// Which marker, if any.
    pub marker: Option<usize>,
    /// Whether the marker is only an outline.
    pub hollow: bool,
}

impl Style {
    /// The style of curve number `index`.
    pub fn curve(index: usize) -> Self {
        let pen = Pen {
            colour: COLOURS[index % COLOURS.len()],
            width: 1.5,
            dashes: DASHES[index % DASHES.len()],
        };
        Self { pen, marker: Some(index), hollow: (index + index / MARKERS.len()) % 2 == 1 }
    }

    /// This style's colour and marker, hollow and dashed: for the twin of a curve.
    #[must_use]
    pub fn twin(self) -> Self {
        Self { pen: Pen { dashes: DASHES[4], ..self.pen }, hollow: true, ..self }
    }

    /// This style's colour and marker, filled and solid.
    #[must_use]
    pub fn solid(self) -> Self {
        Self { pen: Pen { dashes: "", ..self.pen }, hollow: false, ..self }
    }

    /// The style of bound number `index`: black or grey, without markers.
    pub fn bound(index: usize) -> Self {
        let colour = if (index / 4).is_multiple_of(2) { INK } else { "#808080" };
        Self {
            pen: Pen { colour, width: 1.2, dashes: DASHES[index % 4] },
            marker: None,
            hollow: false,
        }
    }

    /// Draws the marker.
    pub fn mark(self, canvas: &mut Canvas, (x, y): Xy) {
        let Some((corners, turn, radius, dent)) =
            self.marker.map(|marker| MARKERS[marker % MARKERS.len()])
        else {
            return;
        };
        let corner = |index: u32| {
            let (sine, cosine) = (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
            let radius = if index % 2 == 1 { radius * dent } else { radius };
            (x + radius * sine, y - radius * cosine)
        };
        let fill = if self.hollow { PAPER } else { self.pen.colour };
        canvas.polygon(
            &(0..corners).map(corner).collect::<Vec<_>>(),
            fill,
            Pen::solid(self.pen.colour, 1.2),
        );
    }
}
