//! Panels as pictures of pgfplots, with their data inside.

use super::{
    axes::Axes,
    layout::{PIXELS_PER_INCH, columns_in},
    legend::{self, UPPER_BOUND},
    panel::{Mark, Panel, Role, Series, YAxis},
    scale::{Scale, Tick},
};
use crate::{error::Error, font::text_width, style::Style, tex::Tex};

/// The marks of pgfplots, in the order of ours.
const MARKS: [&str; 6] = ["*", "square*", "triangle*", "diamond*", "triangle*", "pentagon*"];
const UPTURNED: usize = 4;
/// The radii at which they look alike, in points.
const MARK_SIZES: [f64; 6] = [2.4, 2.3, 3.3, 3.4, 3.3, 2.8];

/// Ticks and the legend's columns are chosen as for a column of this many inches if no width is given.
const COLUMN_INCHES: f64 = 3.5;
/// The part of the width that the labels of the y axis take, in points.
const MARGIN_POINTS: f64 = 52.0;
/// The same for the labels of the legend, with their samples.
const LABEL_INDENT_POINTS: f64 = MARGIN_POINTS + 35.0;
/// The size of `\footnotesize` in pixels of our font, which is wider than LaTeX's.
const FONT: f64 = 11.0;
/// The width of a sample in the legend, in pixels. It is longer than that of pgfplots, in which the
/// marker would hide most of the dashes.
const SAMPLE_WIDTH: f64 = 62.0;
/// The length of the arrow under a point without errors. It reaches beyond the largest marker.
const ARROW_POINTS: f64 = 10.0;

impl Tex {
    /// Panels as `tikzpicture`s that need only `\usepackage{pgfplots}`. They fill this width in
    /// inches, or else `\linewidth`. Bars are drawn as curves.
    ///
    /// # Errors
    /// Unless the width is from 2 to 40 inches.
    pub fn figure(panels: &[Panel], inches: Option<f64>) -> Result<Self, Error> {
        let columns = columns_in(inches.unwrap_or(COLUMN_INCHES), panels.len())?;
        let each = inches.map(|inches| inches / columns as f64);
        let width = each.map_or(r"\linewidth".to_owned(), |inches| format!("{inches:.3}in"));
        let mut tex =
            Self::new(r"% Needs \usepackage{pgfplots}. Use it with \input inside a figure.");
        for (index, panel) in panels.iter().enumerate() {
            if index > 0 {
                tex.line(if index % columns == 0 { r"\par\medskip" } else { r"\hfill" });
            }
            let pixels = PIXELS_PER_INCH * each.unwrap_or(COLUMN_INCHES);
            tex.picture(&panel.clone().with_overlaps_shown(), &width, pixels);
        }
        Ok(tex)
    }

    fn picture(&mut self, panel: &Panel, width: &str, pixels: f64) {
        let axes_pixels = pixels - MARGIN_POINTS * PIXELS_PER_INCH / 72.0;
        let axes = Axes::new(panel, (0.0, 0.0), (axes_pixels, 1.0));
        let [x_label, y_label] = panel.axis_labels().map(|label| self.axis_label(label));
        let title = self.escaped(panel.title());
        let in_order =
            Vec::from_iter(panel.with_role(Role::Data).chain(panel.with_role(Role::Reference)));
        let labels = Vec::from_iter(in_order.iter().map(|series| legend::label(series, &axes)));
        let widest = labels.iter().map(|label| text_width(label, FONT)).fold(0.0, f64::max);
        let legend_columns = (axes_pixels / (widest + SAMPLE_WIDTH)).clamp(1.0, 4.0) as usize;
        let mode = if panel.y_axis == YAxis::Linear { "normal" } else { "log" };
        let [x_ticks, y_ticks] = [("x", &axes.x_scale), ("y", &axes.y_scale)]
            .map(|(name, scale)| self.ticks(name, scale));
        self.line(&format!(
            r"\begin{{tikzpicture}}[baseline=(panel.north)]
\begin{{axis}}[name=panel, scale only axis, width={{{width} - {MARGIN_POINTS}pt}}, height={{0.75 * ({width} - {MARGIN_POINTS}pt)}},
  title={{{title}}}, xlabel={{{x_label}}}, ylabel={{{y_label}}}, xlabel near ticks, ylabel near ticks, ymode={mode},
  {x_ticks},
  {y_ticks},
  scaled ticks=false, grid=both, grid style={{black!20, very thin}}, minor grid style={{black!8}}, unbounded coords=jump, clip mode=individual,
  tick label style={{font=\footnotesize}}, label style={{font=\small}}, title style={{font=\small, align=flush center, text width={{{width} - {MARGIN_POINTS}pt}}, yshift=-1ex}},
  legend columns={legend_columns}, legend cell align=left,
  legend image code/.code={{\draw[mark repeat=2, mark phase=2] plot coordinates {{(0pt,0pt) (13pt,0pt) (26pt,0pt)}};}},
  legend style={{at={{(0,0)}}, anchor=north west, yshift=-30pt, draw=none, inner sep=0pt, font=\footnotesize}}]"
        ));
        // The legend is written apart from the plots, since their order is that of their layers.
        for (series, label) in in_order.iter().zip(&labels).filter(|(_, label)| !label.is_empty()) {
            let mut label = self.escaped(label);
            if legend_columns == 1 {
                label = format!(
                    r"\parbox[b]{{\dimexpr{width} - {LABEL_INDENT_POINTS}pt}}{{\raggedright\strut {label}\strut}}"
                );
            }
            self.line(&format!(
                r"\addlegendimage{{{}}} \addlegendentry{{{label}}}",
                options(series)
            ));
        }
        let mut layers = in_order;
        layers.sort_by_key(|series| (series.role == Role::Data, !series.label().is_empty()));
        layers.into_iter().for_each(|series| self.plot(series, &axes));
        self.line(r"\end{axis}");

        let has_arrows = panel.data().any(|mark| mark.is_upper_bound(axes.y_axis));
        let arrows = has_arrows.then(|| format!("↓ {UPPER_BOUND}"));
        let notes = Vec::from_iter(
            arrows.iter().chain(panel.notes()).map(|note| format!("{{}}{}", self.escaped(note))),
        );
        if !notes.is_empty() {
            self.line(&format!(
                r"\node[anchor=north west, align=flush left, text width={{{width} - 1pt}}, inner xsep=0pt, font=\scriptsize] at (current bounding box.south west) {{{}}};",
                notes.join("\\\\\n  ")
            ));
        }
        self.line(r"\end{tikzpicture}%");
    }

    fn plot(&mut self, series: &Series, axes: &Axes) {
        /// A point further outside than this many heights would overflow the numbers of TeX.
        const REACH: f64 = 3.0;
        let is_drawn = |mark: &Mark| {
            let is_near = axes.place(mark).is_some_and(|(_, y)| y.abs() <= REACH);
            is_near && !mark.is_upper_bound(axes.y_axis)
        };
        self.line(&format!(
            r"\addplot[{}, forget plot, error bars/.cd, y dir=both, y explicit, error bar style=solid] coordinates {{",
            options(series)
        ));
        let bottom = axes.y_scale.ends()[0];
        for mark @ Mark { x, y, interval } in
            series.marks().iter().filter(|mark| mark.x.is_finite())
        {
            self.line(&match interval {
                _ if !is_drawn(mark) => format!("  ({x:.4},nan)"),
                Some((low, high)) => format!(
                    "  ({x},{y:.4e}) += (0,{:.4e}) -= (0,{:.4e})",
                    high - y,
                    y - low.max(bottom)
                ),
                None => format!("  ({x:.4},{y:.4e})"),
            });
        }
        self.line("};");
        for mark in series.marks().iter().filter(|mark| mark.is_upper_bound(axes.y_axis)) {
            let (x, y) = (mark.x, mark.height(axes.y_axis).unwrap_or(bottom));
            self.line(&format!(
                r"\draw[{}, ->, semithick] (axis cs:{x},{y:.4e}) -- ([yshift=-{ARROW_POINTS}pt]axis cs:{x},{y:.4e});",
                colour(series.style)
            ));
            // Curves with as many frames have the same limit, so each needs its marker there.
            self.line(&format!(
                r"\addplot[{}, forget plot] coordinates {{({x},{y:.4e})}};",
                options(series)
            ));
        }
    }

    /// The range and the ticks of the axis `name`.
    fn ticks(&mut self, name: &str, scale: &Scale) -> String {
        let values = |is_major: bool| {
            let chosen = scale.ticks.iter().filter(|tick| tick.label.is_some() == is_major);
            Vec::from_iter(chosen.map(|Tick { value, .. }| format!("{value:.5e}"))).join(",")
        };
        let labels = scale.ticks.iter().filter_map(|tick| tick.label.as_ref());
        let labels =
            Vec::from_iter(labels.map(|label| format!("{{{}}}", self.escaped(label)))).join(",");
        let [least, most] = scale.ends();
        format!(
            "{name}min={least:.5e}, {name}max={most:.5e}, {name}tick={{{}}}, {name}ticklabels={{{labels}}}, minor {name}tick={{{}}}",
            values(true),
            values(false)
        )
    }
}

fn colour(style: Style) -> String {
    let [red, green, blue] = style.pen.colour.channels();
    format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

/// The line and the marker of a series.
fn options(series: &Series) -> String {
    let style = series.style;
    let mut options = format!("{}, line width={:.2}pt", colour(style), 0.55 * style.pen.width);
    let dashes = style.pen.dashes.lengths().as_chunks().0.iter();
    let dashes = Vec::from_iter(
        dashes.map(|[on, off]| format!("on {:.1}pt off {:.1}pt", 0.65 * on, 0.65 * off)),
    );
    if !dashes.is_empty() {
        options += &format!(", dash pattern={}", dashes.join(" "));
    }
    if series.role == Role::Reference {
        return options + ", no marks";
    }
    let [.., marker] = style.numbers();
    let paint = if style.hollow { "fill=white" } else { "draw=white, line width=0.25pt" };
    let turn = if marker == UPTURNED { ", rotate=180" } else { "" };
    let size = MARK_SIZES[marker] * style.marker_scale();
    format!(
        "{options}, mark={}, mark size={size:.1}pt, mark options={{solid, {paint}{turn}}}",
        MARKS[marker]
    )
}
