//! The look of a series. Markers and dashes tell series apart in grey print.

use std::f64::consts::TAU;

use crate::{
    canvas::Canvas,
    pen::{Colour, Dashes, Pen},
    shape::Xy,
};

const DASHES: [Dashes; 5] =
    [Dashes::Solid, Dashes::Long, Dashes::Dotted, Dashes::DashDot, Dashes::Short];

/// Every colour, dash pattern and marker appears among the first this many curves.
const MOST_LOOKS: usize = 7;

/// Half of this line lies outside a marker, and the marker's own outline covers a part of that.
const RIM_WIDTH: f64 = 2.8;

/// A regular polygon or a star.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Marker {
    corners: u32,
    /// From the top to the first corner, as a share of a full turn.
    turn: f64,
    radius: f64,
    /// The share of the radius at every other corner.
    dent: f64,
}

/// Circle, square, triangle, diamond, upturned triangle and star, with radii that look alike.
const MARKERS: [Marker; 6] = [
    Marker { corners: 24, turn: 0.0, radius: 3.6, dent: 1.0 },
    Marker { corners: 4, turn: 0.125, radius: 4.6, dent: 1.0 },
    Marker { corners: 3, turn: 0.0, radius: 5.0, dent: 1.0 },
    Marker { corners: 4, turn: 0.0, radius: 4.8, dent: 1.0 },
    Marker { corners: 3, turn: 0.5, radius: 5.0, dent: 1.0 },
    Marker { corners: 10, turn: 0.0, radius: 5.6, dent: 0.48 },
];

/// A line and a marker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub(crate) pen: Pen,
    marker: Option<Marker>,
    pub(crate) hollow: bool,
    marker_scale: f64,
}

impl Style {
    /// The style of curve number `index`. Its markers are filled.
    pub fn curve(index: usize) -> Self {
        let pen = Pen::solid(Colour::series(index), 1.5).dashed(DASHES[index % DASHES.len()]);
        Self { pen, marker: Some(MARKERS[index % MARKERS.len()]), hollow: false, marker_scale: 1.0 }
    }

    /// The style of reference number `index`: black and then grey, without markers.
    pub(crate) fn reference(index: usize) -> Self {
        const PATTERNS: usize = 4;
        let is_black = (index / PATTERNS).is_multiple_of(2);
        let colour = if is_black { Colour::BLACK } else { Colour::hex(0x808080) };
        let pen = Pen::solid(colour, 1.2).dashed(DASHES[index % PATTERNS]);
        Self { pen, marker: None, hollow: false, marker_scale: 1.0 }
    }

    /// This style's colour and marker, hollow and dashed. The simulator's figures keep it for the
    /// part of a curve that is estimated and not counted.
    #[must_use]
    pub fn twin(self) -> Self {
        Self { hollow: true, ..self.dashed() }
    }

    /// This style's colour and marker, with a dashed line.
    #[must_use]
    pub fn dashed(self) -> Self {
        Self { pen: self.pen.dashed(Dashes::Short), ..self }
    }

    /// This style's colour and marker, filled and solid.
    #[must_use]
    pub fn solid(self) -> Self {
        Self { pen: self.pen.dashed(Dashes::Solid), hollow: false, ..self }
    }

    /// This style's colour and marker, with the dashes of another style.
    #[must_use]
    pub fn dashed_like(self, other: Self) -> Self {
        Self { pen: self.pen.dashed(other.pen.dashes), ..self }
    }

    /// This style in another colour.
    #[must_use]
    pub fn coloured(self, colour: Colour) -> Self {
        Self { pen: Pen { colour, ..self.pen }, ..self }
    }

    /// The numbers of the curves that have its colour, its dashes and its marker, so that another
    /// library can copy the look.
    pub fn numbers(self) -> [usize; 3] {
        let first = |has_it: &dyn Fn(Self) -> bool| {
            (0..MOST_LOOKS).find(|&index| has_it(Self::curve(index))).unwrap_or(0)
        };
        [
            first(&|other| other.pen.colour == self.pen.colour),
            first(&|other| other.pen.dashes == self.pen.dashes),
            first(&|other| other.marker == self.marker),
        ]
    }

    /// The size of its marker, as a multiple of the usual one.
    pub fn marker_scale(self) -> f64 {
        self.marker_scale
    }

    pub(crate) fn with_marker_scale(self, marker_scale: f64) -> Self {
        Self { marker_scale, ..self }
    }

    /// Draws the marker. A white rim parts it from any marker under it, in grey print too.
    pub fn mark(self, canvas: &mut Canvas, (x, y): Xy) {
        let Some(Marker { corners, turn, radius, dent }) = self.marker else { return };
        let radius = radius * self.marker_scale;
        let corner = |index: u32| {
            let (sine, cosine) = (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
            let radius = if index % 2 == 1 { radius * dent } else { radius };
            (x + radius * sine, y - radius * cosine)
        };
        let outline: Vec<Xy> = (0..corners).map(corner).collect();
        let rim = [&outline[..], &outline[..2]].concat();
        canvas.line(&rim, Pen::solid(Colour::WHITE, RIM_WIDTH));
        let fill = if self.hollow { Colour::WHITE } else { self.pen.colour };
        canvas.polygon(&outline, fill, Pen::solid(self.pen.colour, 1.2));
    }
}
