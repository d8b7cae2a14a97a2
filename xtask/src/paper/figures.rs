//! The list of figures, and those of them that are charts.

use anyhow::Result;
use pac_files::csv::spreadsheet_text;
use pac_plot::{Canvas, Colour, Mark, Panel, Style, draw};
use pac_sim::{
    Bound, CurveResults, clopper_pearson,
    figure::{Quantity, add_bounds},
};

use super::{
    data::{Data, GENERATORS, GENIE, LIST_128, LIST_512, SEQUENTIAL, SPECTRA},
    drawings, tree,
};

/// A figure, and the rows of its CSV.
pub(super) type Drawn = (Canvas, Vec<Vec<String>>);

pub(super) struct Figure {
    pub(super) name: &'static str,
    pub(super) caption: &'static str,
    pub(super) needs: &'static [&'static str],
    pub(super) draw: fn(&Data) -> Result<Drawn>,
}

pub(super) const FIGURES: [Figure; 9] = [
    Figure {
        name: "sc-errors",
        caption: "The decisions that a genie must correct in a frame on which SC fails.",
        needs: &[GENIE],
        draw: sc_errors,
    },
    Figure {
        name: "profiles",
        caption: "The rate profiles at n = 128. RM-polar differs from RM only where k is no Reed-Muller dimension.",
        needs: &[],
        draw: drawings::profiles,
    },
    Figure {
        name: "list",
        caption: "List decoding of PAC and polar codes. The CRC has 8 bits, 0x14D.",
        needs: &[LIST_128, LIST_512],
        draw: list,
    },
    Figure {
        name: "fano",
        caption: "Fano decoding. BU and TD are bottom-up and top-down search, CS is the critical set, AD is the adaptive \
                  metric with updating of explored stems, and div. is the limit on diversions. The ML lower bound is the \
                  paper's, from the list of 256.",
        needs: &[SEQUENTIAL, LIST_128],
        draw: fano,
    },
    Figure {
        name: "complexity",
        caption: "Mean time steps and operations, with the paper's rewind. SC, list and Viterbi all take 2n − 2 steps. \
                  Sorting is not counted.",
        needs: &[SEQUENTIAL, LIST_128],
        draw: complexity,
    },
    Figure {
        name: "spectrum",
        caption: "Weight spectra. One list of 2¹⁷ holds fewer words than the paper reports, because the paper repeats it \
                  with forced errors; both give only lower bounds.",
        needs: &[SPECTRA],
        draw: spectrum,
    },
    Figure {
        name: "generators",
        caption: "The paper's four generators under list decoding with L = 256.",
        needs: &[GENERATORS, LIST_128],
        draw: generators,
    },
    Figure {
        name: "hardware",
        caption: "The paper's table of hardware resources, evaluated. The paper gives no word lengths, so these are ours.",
        needs: &[],
        draw: drawings::hardware,
    },
    Figure {
        name: "tree",
        caption: "The recorded moves of both searches on one frame.",
        needs: &[],
        draw: tree::draw,
    },
];

/// The panels, with every mark as a row.
fn chart(panels: &[Panel]) -> Drawn {
    let mut rows =
        vec![["panel", "series", "x", "y", "y_low", "y_high"].map(str::to_owned).to_vec()];
    for (panel, series) in
        panels.iter().flat_map(|panel| panel.series().iter().map(move |series| (panel, series)))
    {
        for mark in series.marks() {
            let [low, high] = mark.interval.map_or(Default::default(), |(low, high)| {
                [low, high].map(|end| format!("{end:e}"))
            });
            let names = [panel.title(), series.label()].map(spreadsheet_text);
            rows.push([names, [mark.x.to_string(), format!("{:e}", mark.y)], [low, high]].concat());
        }
    }
    (draw(panels), rows)
}

/// A panel of curves, each named by its experiment and its label.
fn panel(data: &Data, quantity: Quantity, title: &str, curves: &[(&str, &str)]) -> Result<Panel> {
    let mut panel = quantity.panel(title, "ebn0_db");
    for &(experiment, label) in curves {
        let index =
            DECODERS.iter().position(|&name| name == (experiment, label)).unwrap_or(DECODERS.len());
        *panel.add_curve(label, quantity.marks(data.curve(experiment, label)?)) =
            Style::curve(index);
    }
    Ok(panel)
}

fn with_bounds(mut panel: Panel, bounds: &[Bound], of: &CurveResults) -> Result<Panel> {
    add_bounds(&mut panel, bounds, &[of.code()?])?;
    Ok(panel)
}

fn share(x: f64, hits: u64, trials: u64, scale: f64) -> Mark {
    let (low, high) = clopper_pearson(hits, trials);
    Mark { x, y: scale * hits as f64 / trials as f64, interval: Some((scale * low, scale * high)) }
}

fn sc_errors(data: &Data) -> Result<Drawn> {
    let point = &data.curve(GENIE, "SC")?.points[0];
    let failures = point.counts.frame_errors;
    let title = format!("SC on PAC(128,64) at {} dB", point.value);
    let mut panel =
        Panel::bars(&title, "Errors caused by the channel", "Share of failed frames (%)")
            .in_percent();
    let marks = (1..)
        .zip(&point.counts.genie_errors)
        .map(|(errors, &frames)| share(f64::from(errors), frames, failures, 100.0));
    panel.add_curve(&format!("{failures} failed frames"), marks.collect());
    Ok(chart(&[panel]))
}

fn list(data: &Data) -> Result<Drawn> {
    // Each PAC curve is solid, and its polar twin dashed in the same colour.
    let twins = |experiment: &str, title: &str, suffixes: &[&str]| {
        let mut panel = Quantity::Fer.panel(title, "ebn0_db");
        for (family, style) in [("PAC", Style::solid as fn(Style) -> Style), ("Polar", Style::twin)]
        {
            for (index, suffix) in suffixes.iter().enumerate() {
                let label = format!("{family}{suffix}");
                *panel.add_curve(&label, Quantity::Fer.marks(data.curve(experiment, &label)?)) =
                    style(Style::curve(index));
            }
        }
        anyhow::Ok(panel)
    };
    let mut short =
        twins(LIST_128, "(128,64), RM profile", &[", list 4", ", list 32", ", list 256"])?;
    for (index, label) in [(3, "PAC + CRC, list 32"), (4, "SC")] {
        *short.add_curve(label, Quantity::Fer.marks(data.curve(LIST_128, label)?)) =
            Style::curve(index).solid();
    }
    let long =
        twins(LIST_512, "(512,256), DEGA profile for 2 dB", &[", list 32", " + CRC, list 32"])?;
    Ok(chart(&[
        with_bounds(short, &[Bound::Normal], data.curve(LIST_128, "SC")?)?,
        with_bounds(long, &[Bound::Normal], data.curve(LIST_512, "PAC, list 32")?)?,
    ]))
}

pub(super) const CLASSIC: (&str, &str) = (SEQUENTIAL, "Fano, classic");
pub(super) const BOTTOM_UP: (&str, &str) = (SEQUENTIAL, "Fano, BU");
pub(super) const TOP_DOWN: (&str, &str) = (SEQUENTIAL, "Fano, TD");
pub(super) const CRITICAL: (&str, &str) = (SEQUENTIAL, "Fano, TD+CS");
pub(super) const ADAPTIVE: (&str, &str) = (SEQUENTIAL, "Fano, TD+CS+AD");
pub(super) const FOUR: (&str, &str) = (SEQUENTIAL, "Fano, TD+CS+AD, 4 div.");
pub(super) const THREE: (&str, &str) = (SEQUENTIAL, "Fano, TD+CS+AD, 3 div.");
pub(super) const POLAR: (&str, &str) = (SEQUENTIAL, "Fano, TD+CS+AD, polar");
pub(super) const STACK: (&str, &str) = (SEQUENTIAL, "Stack 256");
pub(super) const VITERBI: (&str, &str) = (SEQUENTIAL, "Viterbi, 64 states");
pub(super) const LIST_32: (&str, &str) = (LIST_128, "PAC, list 32");
pub(super) const LIST_256: (&str, &str) = (LIST_128, "PAC, list 256");

const SC: (&str, &str) = (LIST_128, "SC");
const ML: (&str, &str) = (SEQUENTIAL, "Exact ML");

/// A decoder's place here gives it one style in every panel.
const DECODERS: [(&str, &str); 14] = [
    CLASSIC, BOTTOM_UP, TOP_DOWN, CRITICAL, ADAPTIVE, FOUR, THREE, POLAR, STACK, SC, LIST_32,
    LIST_256, VITERBI, ML,
];

fn fano(data: &Data) -> Result<Drawn> {
    let strategies =
        panel(data, Quantity::Fer, "Fano's strategies on PAC(128,64)", &DECODERS[..8])?;
    let rivals = [SC, STACK, VITERBI, LIST_32, ADAPTIVE, CLASSIC, LIST_256, ML];
    let mut rivals = panel(data, Quantity::Fer, "Fano against the other decoders", &rivals)?;
    let list = data.curve(LIST_256.0, LIST_256.1)?;
    let lower_bound = list
        .points
        .iter()
        .map(|point| share(point.value, point.counts.ml_errors, point.counts.frames, 1.0));
    *rivals.add_curve("ML lower bound", lower_bound.collect()) =
        Style::curve(2).twin().coloured(Colour::hex(0x707070));
    Ok(chart(&[
        with_bounds(strategies, &[Bound::Normal], list)?,
        with_bounds(rivals, &[Bound::Normal], list)?,
    ]))
}

fn complexity(data: &Data) -> Result<Drawn> {
    let mut steps = panel(data, Quantity::Steps, "Time", &DECODERS[..9])?;
    *steps.add_curve("SC, list, Viterbi", Quantity::Steps.marks(data.curve(SC.0, SC.1)?)) =
        Style::curve(9);
    Ok(chart(&[steps, panel(data, Quantity::Operations, "Computation", &DECODERS[..13])?]))
}

fn spectrum(data: &Data) -> Result<Drawn> {
    let panels = data.spectra()?.0.iter().map(|spectrum| {
        let mut panel = Panel::bars(spectrum.name, "Hamming weight", "Codewords");
        let exact = format!("Exact, up to weight {}", spectrum.max_weight);
        for (label, counts) in [
            (&*exact, &spectrum.exact),
            ("As printed in the paper", &spectrum.printed),
            ("List of 2¹⁷ (lower bound)", &spectrum.by_list),
        ] {
            panel.add_curve(
                label,
                counts
                    .iter()
                    .map(|&(weight, count)| Mark {
                        x: weight as f64,
                        y: count as f64,
                        interval: None,
                    })
                    .collect(),
            );
        }
        panel
    });
    Ok(chart(&panels.collect::<Vec<_>>()))
}

/// The curve of each of the paper's generators.
pub(super) const BY_GENERATOR: [(&str, &str); 4] =
    [(GENERATORS, "0o36"), (GENERATORS, "0o177"), LIST_256, (GENERATORS, "0o1563")];

fn generators(data: &Data) -> Result<Drawn> {
    let mut panel = Quantity::Fer.panel("Generators of PAC(128,64), list 256", "ebn0_db");
    for (experiment, label) in BY_GENERATOR {
        let curve = data.curve(experiment, label)?;
        let code = curve.code()?;
        let (weight, count) = pac_construct::minimum_weight(&code, &Default::default())?;
        panel.add_curve(
            &format!("{}: {count} words of weight {weight}", code.generator()),
            Quantity::Fer.marks(curve),
        );
    }
    Ok(chart(&[with_bounds(
        panel,
        &[Bound::Normal, Bound::Rcu],
        data.curve(LIST_256.0, LIST_256.1)?,
    )?]))
}
