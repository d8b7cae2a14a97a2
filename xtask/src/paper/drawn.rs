//! What the functions that draw a figure return.

use pac_plot::Canvas;

pub(super) struct Drawn {
    pub(super) canvas: Canvas,
    /// The rows of the figure's CSV, the header first.
    pub(super) rows: Vec<Vec<String>>,
}
