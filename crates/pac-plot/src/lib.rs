//! Charts for print. They are laid out here, and `kuva` renders them with its embedded font.

mod axis;
mod canvas;
mod chart;
mod error;
mod style;

pub use axis::lone_margin;
pub use canvas::{Anchor, Canvas, Pen, Xy};
pub use chart::{EBN0_LABEL, Mark, Panel, Series, draw, significant};
pub use error::Error;
pub use style::{COLOURS, INK, PAPER, Style};
