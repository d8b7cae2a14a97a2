//! Colours and lines.

use std::fmt;

/// An opaque sRGB colour. It displays as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour([u8; 3]);

impl Colour {
    /// The colour of axes and text.
    pub const BLACK: Self = Self::hex(0x000000);
    /// The colour of the page.
    pub const WHITE: Self = Self::hex(0xffffff);

    /// The colour `0xRRGGBB`.
    pub const fn hex(value: u32) -> Self {
        let [_, red, green, blue] = value.to_be_bytes();
        Self([red, green, blue])
    }

    /// The colour of series number `index`. The first six are from Okabe and Ito's palette for
    /// colour-blind readers.
    pub const fn series(index: usize) -> Self {
        const PALETTE: [u32; 7] =
            [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x6a3d9a];
        Self::hex(PALETTE[index % PALETTE.len()])
    }

    /// A third of this colour, and the rest white.
    pub(crate) fn tint(self) -> Self {
        Self(self.0.map(|channel| u8::MAX - (u8::MAX - channel) / 3))
    }

    pub(crate) fn channels(self) -> [u8; 3] {
        self.0
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dashes {
    /// Unbroken.
    Solid,
    /// Long dashes.
    Long,
    /// Dots.
    Dotted,
    /// Dashes and dots in turn.
    DashDot,
    /// Short dashes.
    Short,
}

impl Dashes {
    /// The lengths of dashes and gaps in turn, in pixels.
    pub(crate) fn lengths(self) -> &'static [f32] {
        match self {
            Self::Solid => &[],
            Self::Long => &[7.0, 3.0],
            Self::Dotted => &[2.0, 2.5],
            Self::DashDot => &[8.0, 2.5, 2.0, 2.5],
            Self::Short => &[4.0, 3.0],
        }
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub(crate) colour: Colour,
    pub(crate) width: f64,
    pub(crate) dashes: Dashes,
}

impl Pen {
    /// An unbroken line, with its width in pixels.
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: Dashes::Solid }
    }

    /// This pen with another pattern.
    #[must_use]
    pub const fn dashed(self, dashes: Dashes) -> Self {
        Self { dashes, ..self }
    }
}
