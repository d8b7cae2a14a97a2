//! Keeps a curve visible where later curves lie on it.

use super::{
    axes::Axes,
    panel::{Mark, Panel, Role, Series},
};

/// A marker covers another within this share of the axes.
const NEAR: f64 = 0.008;

/// A curve counts as covered if this share of its markers is.
const COVERED_SHARE: f64 = 1.0 / 3.0;

/// The size of a marker under 0, 1, 2, and 3 or more other curves. Larger ones would touch in the legend.
const SCALES: [f64; 4] = [1.0, 1.55, 1.85, 2.1];

impl Panel {
    /// This panel with larger markers for each curve that later ones cover. Drawing does this by
    /// itself, and another library can copy it.
    #[must_use]
    pub fn with_overlaps_shown(mut self) -> Self {
        let axes = Axes::new(&self, (0.0, 0.0), (1.0, 1.0));
        let places = |series: &Series| {
            let marks = series.marks().iter().filter(|_| series.role == Role::Data);
            Vec::from_iter(marks.filter_map(|mark: &Mark| axes.place(mark)))
        };
        let places = Vec::from_iter(self.series.iter().map(places));
        let mut layers = vec![0; places.len()];
        for (index, own) in places.iter().enumerate().rev() {
            for (later, other) in places.iter().enumerate().skip(index + 1) {
                // The places are in ascending order of x.
                let is_covered = |&&(x, y): &&(f64, f64)| {
                    let near = other[other.partition_point(|place| place.0 < x - NEAR)..].iter();
                    near.take_while(|place| place.0 <= x + NEAR)
                        .any(|place| (place.1 - y).abs() <= NEAR)
                };
                let covered = own.iter().filter(is_covered).count();
                // The estimates of a curve begin at one of its points. They have its colour, and no label.
                let pair = [&self.series[index], &self.series[later]];
                let is_other = pair[0].style.pen.colour != pair[1].style.pen.colour
                    || pair.iter().all(|series| !series.label().is_empty());
                if is_other && covered > 0 && covered as f64 >= COVERED_SHARE * own.len() as f64 {
                    layers[index] = layers[index].max(layers[later] + 1).min(SCALES.len() - 1);
                }
            }
        }
        for (series, layers) in self.series.iter_mut().zip(layers) {
            series.style = series.style.with_marker_scale(SCALES[layers]);
        }
        self
    }
}
