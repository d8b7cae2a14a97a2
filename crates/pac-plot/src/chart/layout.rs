//! Panels on a canvas.

use super::{
    axes::{self, Axes},
    bars::draw_bars,
    curves::draw_curve,
    legend::Legend,
    panel::{Kind, Panel, Role},
};
use crate::{canvas::Canvas, font::wrap, shape::Anchor};

const PANEL_WIDTH: f64 = 600.0;
/// Room for the labels of the y axis.
const LEFT_MARGIN: f64 = 76.0;
const TOP_MARGIN: f64 = 16.0;
/// Room for the labels of the x axis.
const ABOVE_LEGEND: f64 = 66.0;
const TITLE_FONT: f64 = 14.0;
const TITLE_ROW: f64 = 19.0;
const BELOW_TITLE: f64 = 11.0;

/// Draws panels side by side, each 600 pixels wide.
pub fn draw(panels: &[Panel]) -> Canvas {
    let title = |panel: &Panel| wrap(panel.title(), TITLE_FONT, axes::WIDTH);
    let title_rows = panels.iter().map(|panel| title(panel).len()).max().unwrap_or(0);
    let top = TOP_MARGIN + TITLE_ROW * title_rows as f64;
    let legend_top = top + axes::HEIGHT + ABOVE_LEGEND;

    let mut parts = Vec::new();
    for (index, panel) in panels.iter().enumerate() {
        let axes = Axes::new(panel, (PANEL_WIDTH * index as f64 + LEFT_MARGIN, top));
        parts.push((Legend::new(panel, &axes), axes));
    }
    let legend_height = parts.iter().map(|(legend, _)| legend.height()).fold(0.0, f64::max);

    let mut canvas = Canvas::new(PANEL_WIDTH * panels.len() as f64, legend_top + legend_height);
    for (panel, (legend, axes)) in panels.iter().zip(&parts) {
        for (above, line) in title(panel).iter().rev().enumerate() {
            let at = ((axes.left + axes.right) / 2.0, top - BELOW_TITLE - TITLE_ROW * above as f64);
            canvas.text(at, line, TITLE_FONT, Anchor::Middle);
        }
        axes.draw(&mut canvas, panel);
        draw_series(&mut canvas, axes, panel);
        legend.draw(&mut canvas, (axes.left, legend_top));
    }
    canvas
}

/// References lie at the bottom, and the first curve on top.
fn draw_series(canvas: &mut Canvas, axes: &Axes, panel: &Panel) {
    for reference in panel.with_role(Role::Reference) {
        draw_curve(canvas, axes, reference);
    }
    match panel.kind {
        Kind::Bars => draw_bars(canvas, axes, panel),
        Kind::Curves => {
            for curve in panel.with_role(Role::Data).rev() {
                draw_curve(canvas, axes, curve);
            }
        }
    }
}
