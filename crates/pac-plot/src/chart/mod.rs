//! Panels with a logarithmic y axis.

mod axes;
mod bars;
mod curves;
mod layout;
mod legend;
mod panel;
mod scale;

pub use bars::significant;
pub use layout::draw;
pub use panel::{Mark, Panel, Series};
