//! Panels with a logarithmic y axis. The legend goes below the axes, where it can cover nothing.

use super::{
    axis::Scale,
    canvas::{Anchor, Canvas, Pen, Xy, text_width, wrap},
    style::{INK, PAPER, Style},
};

/// The x label that is typeset with subscripts.
pub const EBN0_LABEL: &str = "Eb/N0 (dB)";

const PANEL_WIDTH: f64 = 600.0;
/// The axes within a panel: left, right, and height.
const AXES: (f64, f64, f64) = (76.0, 584.0, 380.0);
const LEGEND_FONT: u32 = 12;
const LEGEND_ROW: f64 = 18.0;
const SAMPLE_WIDTH: f64 = 42.0;
const TITLE_FONT: u32 = 14;
const TITLE_ROW: f64 = 19.0;

/// A value to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mark {
    /// Its place on the x axis.
    pub x: f64,
    /// Its value. Zero cannot be drawn, so the top of the interval is shown as an upper bound.
    pub y: f64,
    /// Its error bar.
    pub interval: Option<(f64, f64)>,
}

/// Marks that belong together.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// In ascending order of x.
    pub marks: Vec<Mark>,
    /// Without a marker it is a bound, which does not widen the axes.
    pub style: Style,
}

/// One pair of axes.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    /// Above the axes.
    pub title: String,
    /// Below them.
    pub x_label: String,
    /// Beside them.
    pub y_label: String,
    /// What to draw.
    pub series: Vec<Series>,
    /// Whether to draw groups of bars with their values, and not curves.
    pub bars: bool,
}

/// Draws panels side by side.
pub fn draw(panels: &[Panel]) -> Canvas {
    let titles: Vec<Vec<String>> =
        panels.iter().map(|panel| wrap(&panel.title, TITLE_FONT, AXES.1 - AXES.0)).collect();
    let top = 16.0 + TITLE_ROW * titles.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let legends: Vec<Legend> = panels.iter().map(Legend::new).collect();
    let legend_top = top + AXES.2 + 66.0;
    let height = legend_top
        + LEGEND_ROW * legends.iter().map(|legend| legend.rows).max().unwrap_or(0) as f64;
    let mut canvas = Canvas::new(PANEL_WIDTH * panels.len() as f64, height);
    for (index, panel) in panels.iter().enumerate() {
        let offset = PANEL_WIDTH * index as f64;
        let frame =
            Frame { left: offset + AXES.0, right: offset + AXES.1, top, bottom: top + AXES.2 };
        for (above, line) in titles[index].iter().rev().enumerate() {
            let at = ((frame.left + frame.right) / 2.0, top - 11.0 - TITLE_ROW * above as f64);
            canvas.text(at, line, TITLE_FONT, Anchor::Middle);
        }
        panel.draw(&mut canvas, frame);
        legends[index].draw(&mut canvas, (frame.left, legend_top), panel.bars);
    }
    canvas
}

#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Mark {
    /// The height at which it is drawn, if it can be.
    fn shown(&self) -> Option<f64> {
        let y = if self.y > 0.0 { self.y } else { self.interval?.1 };
        (y > 0.0 && y.is_finite()).then_some(y)
    }
}

impl Panel {
    /// Adds a curve in the next style, and returns that for changing.
    pub fn add_curve(&mut self, label: &str, mut marks: Vec<Mark>) -> &mut Style {
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        let style = Style::curve(self.series.len());
        &mut self.series.push_mut(Series { label: label.to_owned(), marks, style }).style
    }

    fn data(&self) -> impl Iterator<Item = &Mark> {
        self.series
            .iter()
            .filter(|series| series.style.marker.is_some())
            .flat_map(|series| &series.marks)
    }

    fn y_scale(&self, pixels: (f64, f64)) -> Scale {
        // Error bars, arrows and the values above bars need room too.
        let reach = self.data().filter_map(|mark| {
            let y = mark.shown()?;
            let (low, high) = mark.interval.unwrap_or((y, y));
            Some(if self.bars {
                [low.max(y / 4.0) / 1.5, high * 3.0]
            } else if mark.y > 0.0 {
                [low.min(y), high.max(y)]
            } else {
                [y / 2.0, y]
            })
        });
        Scale::log(reach.flatten().filter(|&y| y > 0.0), pixels)
    }

    fn draw(&self, canvas: &mut Canvas, frame: Frame) {
        let y = self.y_scale((frame.bottom, frame.top));
        let (xs, pixels) = (self.data().map(|mark| mark.x), (frame.left, frame.right));
        let (x, slot) = if self.bars {
            Scale::categories(xs, pixels)
        } else {
            (Scale::linear(xs, pixels), 0.0)
        };
        self.draw_axes(canvas, frame, &x, &y);

        let bar_width = (0.88 * slot / self.series.len() as f64).min(44.0);
        // Bounds come last in the legend, and lie beneath the curves.
        for (index, series) in self.series.iter().enumerate().rev() {
            let shift = (index as f64 - (self.series.len() - 1) as f64 / 2.0) * bar_width;
            let place = |mark: &Mark| Some((x.pixel(mark.x) + shift, y.pixel(mark.shown()?)));
            if !self.bars {
                for run in series.marks.split(|mark| mark.y <= 0.0) {
                    draw_clipped(
                        canvas,
                        frame,
                        &run.iter().filter_map(place).collect::<Vec<_>>(),
                        series.style.pen,
                    );
                }
            }
            for mark in series.marks.iter().filter(|_| series.style.marker.is_some()) {
                let Some(at) = place(mark) else { continue };
                let ends = mark
                    .interval
                    .map(|(low, high)| (y.pixel(low).min(frame.bottom), y.pixel(high)));
                if mark.y <= 0.0 {
                    draw_upper_bound(canvas, at, series.style);
                } else if self.bars {
                    draw_bar(canvas, at, (bar_width, frame.bottom), series.style);
                    ends.into_iter().for_each(|ends| draw_error_bar(canvas, at.0, ends, INK));
                    let value = if mark.y.fract() == 0.0 {
                        mark.y.to_string()
                    } else {
                        significant(mark.y)
                    };
                    let top = ends.map_or(at.1, |ends| ends.1) - 4.0;
                    if text_width(&value, 10) <= bar_width {
                        canvas.text((at.0, top), &value, 10, Anchor::Middle);
                    } else {
                        canvas.upright_text(
                            (at.0 + 3.0, top - text_width(&value, 9) / 2.0),
                            &value,
                            9,
                        );
                    }
                } else {
                    ends.into_iter().for_each(|ends| {
                        draw_error_bar(canvas, at.0, ends, series.style.pen.colour)
                    });
                    series.style.mark(canvas, at);
                }
            }
        }
    }

    fn draw_axes(&self, canvas: &mut Canvas, frame: Frame, x: &Scale, y: &Scale) {
        let Frame { left, right, top, bottom } = frame;
        let (ink, grid) = (Pen::solid(INK, 1.0), Pen::solid("#c8c8c8", 0.7));
        for (value, label) in &y.ticks {
            let at = y.pixel(*value);
            canvas.line(
                &[(left, at), (right, at)],
                if label.is_some() { grid } else { Pen::solid("#ececec", 0.5) },
            );
            canvas.line(&[(left, at), (left + if label.is_some() { 6.0 } else { 3.0 }, at)], ink);
            label
                .iter()
                .for_each(|label| canvas.text((left - 7.0, at + 4.5), label, 13, Anchor::End));
        }
        for (value, label) in &x.ticks {
            let at = x.pixel(*value);
            if !self.bars {
                canvas.line(&[(at, top), (at, bottom)], grid);
                canvas.line(&[(at, bottom), (at, bottom - 6.0)], ink);
            }
            label
                .iter()
                .for_each(|label| canvas.text((at, bottom + 19.0), label, 13, Anchor::Middle));
        }
        canvas
            .line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], ink);
        canvas.upright_text((left - 54.0, (top + bottom) / 2.0), &self.y_label, 14);
        let (middle, baseline) = ((left + right) / 2.0, bottom + 42.0);
        if self.x_label != EBN0_LABEL {
            return canvas.text((middle, baseline), &self.x_label, 14, Anchor::Middle);
        }
        for (start, piece, is_subscript) in [
            (-35.0, "E", false),
            (-26.0, "b", true),
            (-19.0, "/N", false),
            (-4.0, "0", true),
            (7.0, "(dB)", false),
        ] {
            let (drop, size) = if is_subscript { (3.5, 10) } else { (0.0, 14) };
            canvas.text((middle + start, baseline + drop), piece, size, Anchor::Start);
        }
    }
}

/// A positive number to three digits.
pub fn significant(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize)
}

/// Draws the part of a line that lies between the top and the bottom. Pinning the rest to the
/// edge would look like an error floor.
fn draw_clipped(canvas: &mut Canvas, frame: Frame, points: &[Xy], pen: Pen) {
    let mut visible: Vec<Xy> = Vec::new();
    for &[a, b] in points.array_windows() {
        let cut = |(x, y): Xy| {
            let inside = y.clamp(frame.top, frame.bottom);
            (if inside == y { x } else { a.0 + (b.0 - a.0) * (inside - a.1) / (b.1 - a.1) }, inside)
        };
        if a.1.max(b.1) < frame.top || a.1.min(b.1) > frame.bottom {
            continue;
        }
        if visible.last() != Some(&cut(a)) {
            canvas.line(&std::mem::replace(&mut visible, vec![cut(a)]), pen);
        }
        visible.push(cut(b));
    }
    canvas.line(&visible, pen);
}

fn draw_error_bar(canvas: &mut Canvas, x: f64, (low, high): (f64, f64), colour: &'static str) {
    for ends in [
        [(x, low), (x, high)],
        [(x - 3.0, low), (x + 3.0, low)],
        [(x - 3.0, high), (x + 3.0, high)],
    ] {
        canvas.line(&ends, Pen::solid(colour, 0.9));
    }
}

/// The series' marker, with an arrow that points down from it.
fn draw_upper_bound(canvas: &mut Canvas, (x, y): Xy, style: Style) {
    let pen = Pen::solid(style.pen.colour, 1.2);
    canvas.line(&[(x, y), (x, y + 14.0)], pen);
    canvas.line(&[(x - 3.5, y + 9.5), (x, y + 14.0), (x + 3.5, y + 9.5)], pen);
    canvas.line(&[(x - 6.0, y), (x + 6.0, y)], pen);
    style.mark(canvas, (x, y));
}

/// A bar is filled, or hollow with its marker in it, so that grey print tells the series apart.
fn draw_bar(canvas: &mut Canvas, (x, top): Xy, (width, bottom): (f64, f64), style: Style) {
    let fill = if style.hollow { PAPER } else { style.pen.colour };
    canvas.rectangle(
        (x - 0.45 * width, top),
        (x + 0.45 * width, bottom),
        fill,
        Pen::solid(style.pen.colour, 1.0),
    );
    if bottom - top >= 11.0 {
        Style { hollow: !style.hollow, ..style }.mark(canvas, (x, bottom - 6.0));
    }
}

struct Legend<'a> {
    /// Each line of text, with the series that it starts.
    lines: Vec<(String, Option<&'a Series>)>,
    rows: usize,
    column_width: f64,
    has_upper_bounds: bool,
}

impl<'a> Legend<'a> {
    fn new(panel: &'a Panel) -> Self {
        let room = AXES.1 - AXES.0;
        let y = panel.y_scale((0.0, 1.0));
        let lines_of = |series: &'a Series| {
            let hidden = series.style.marker.is_none()
                && series.marks.iter().all(|mark| y.pixel(mark.y) < 0.0);
            let label = format!("{}{}", series.label, if hidden { ", below the axes" } else { "" });
            let lines = wrap(&label, LEGEND_FONT, room - SAMPLE_WIDTH).into_iter().enumerate();
            lines.map(move |(index, line)| (line, (index == 0).then_some(series)))
        };
        let lines: Vec<_> = panel.series.iter().flat_map(lines_of).collect();
        let widest = lines.iter().map(|line| text_width(&line.0, LEGEND_FONT)).fold(0.0, f64::max);
        let columns = ((room + 14.0) / (widest + SAMPLE_WIDTH + 6.0)).floor().clamp(1.0, 4.0);
        let has_upper_bounds = panel.data().any(|mark| mark.y <= 0.0 && mark.shown().is_some());
        let rows = lines.len().div_ceil(columns as usize) + usize::from(has_upper_bounds);
        Self { lines, rows, column_width: (room + 14.0) / columns, has_upper_bounds }
    }

    fn draw(&self, canvas: &mut Canvas, (left, top): Xy, bars: bool) {
        let rows = self.rows - usize::from(self.has_upper_bounds);
        for (index, (line, series)) in self.lines.iter().enumerate() {
            let (x, y) = (
                left + self.column_width * (index / rows) as f64,
                top + LEGEND_ROW * (index % rows) as f64,
            );
            canvas.text((x + SAMPLE_WIDTH, y + 4.0), line, LEGEND_FONT, Anchor::Start);
            match series.map(|series| series.style) {
                Some(style) if bars => {
                    draw_bar(canvas, (x + 22.0, y - 6.0), (28.0, y + 6.0), style)
                }
                Some(style) => {
                    canvas.line(&[(x, y), (x + 36.0, y)], style.pen);
                    style.mark(canvas, (x + 18.0, y));
                }
                None => {}
            }
        }
        if self.has_upper_bounds {
            let y = top + LEGEND_ROW * rows as f64;
            draw_upper_bound(canvas, (left + 18.0, y - 6.0), Style::bound(0));
            canvas.text(
                (left + SAMPLE_WIDTH, y + 4.0),
                "None seen: top of the 95% interval",
                LEGEND_FONT,
                Anchor::Start,
            );
        }
    }
}
