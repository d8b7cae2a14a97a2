//! Experiment files. `docs/experiments.md` is their reference.

mod code;
mod curve;
mod polynomial;

use std::path::Path;

use pac_core::Code;
use pac_files::settings::{Document, Item, Keys, Problem, Section, Value};

use super::{
    Bound, Curve, Experiment, MAX_CURVES, MAX_POINTS, Stop, Sweep, check_text, sweep::Builtin,
};
use crate::Error;

const TOP: Keys = (
    "at the top of the file, before any table",
    &["title", "seed", "code", "channel", "stop", "curve", "plot"],
);
const CHANNEL: Keys = ("in [channel]", &["kind", "ebn0_db", "crossover", "erasure"]);
const STOP: Keys = ("in [stop]", &["frame_errors", "max_frames", "max_seconds", "min_fer"]);
const PLOT: Keys = ("in [plot]", &["bounds", "union_max_weight"]);
const TABLES: [Keys; 6] = [TOP, code::KEYS, CHANNEL, STOP, PLOT, curve::COMMON_KEYS];

/// What a file holds. Not every command needs every part, but each part that is there is checked.
#[derive(Debug)]
pub(crate) struct ExperimentFile {
    name: String,
    title: String,
    seed: u64,
    /// The error of an incomplete `[code]` waits, because the curves may complete it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reads it"))]
    code: Result<Code, Error>,
    pub(crate) sweep: Option<Sweep>,
    stop: Stop,
    pub(crate) curves: Vec<Curve>,
    bounds: Vec<Bound>,
}

impl ExperimentFile {
    pub(crate) fn read(path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let text = pac_files::read_text(path, pac_files::MAX_TEXT_BYTES)?;
        Self::parse(&path.display().to_string(), &text, path.parent().unwrap_or(path), overrides)
    }

    /// Paths in the text are relative to `folder`.
    pub(crate) fn parse(
        name: &str,
        text: &str,
        folder: &Path,
        overrides: &[String],
    ) -> Result<Self, Error> {
        let document = Document::parse(name, text, overrides)?;
        Self::from_document(name, &document, folder)
            .map_err(|problem| document.report(problem).into())
    }

    fn from_document(name: &str, document: &Document, folder: &Path) -> Result<Self, Problem> {
        let top = table(&document.root, "the file", TOP)?;
        let code = top.read("code", |item| table(item, "[code]", code::KEYS))?;
        let mut curves: Vec<Curve> = Vec::new();
        for item in top.get("curve").map_or(&[][..], Item::elements) {
            if curves.len() == MAX_CURVES {
                return Err(
                    item.problem(format!("an experiment may have {MAX_CURVES} curves at most"))
                );
            }
            curves.push(curve::read(item, code.as_ref(), folder, &curves)?);
        }
        let no_code = || {
            top.place
                .problem("the file needs a [code] table")
                .help("`pac-sim init` writes an example")
        };
        let code = code.ok_or_else(no_code).and_then(|section| code::read(&section, folder));
        let title = top.read("title", |item| {
            check_text(item.text()?).map_err(|error| item.problem(error)).and(item.text())
        })?;
        Ok(Self {
            name: name.to_owned(),
            title: title.unwrap_or_default().to_owned(),
            seed: top.read("seed", Item::count)?.unwrap_or(1),
            code: match code {
                Err(problem) if curves.is_empty() => return Err(problem),
                code => code.map_err(|problem| document.report(problem).into()),
            },
            sweep: top.read("channel", read_sweep)?,
            stop: top.read("stop", read_stop)?.unwrap_or_default(),
            bounds: top.read("plot", read_bounds)?.unwrap_or(vec![Bound::Normal]),
            curves,
        })
    }

    /// The curve with this label, or else the first.
    pub(crate) fn curve(&self, label: Option<&str>) -> Result<&Curve, Error> {
        let name = &self.name;
        let Some(label) = label.filter(|_| !self.curves.is_empty()) else {
            return self.curves.first().ok_or_else(|| {
                Error::Input(format!(
                    "{name} needs a [[curve]] table, with a key such as `decoder = \"list\"`"
                ))
            });
        };
        let labelled = |same: fn(&str, &str) -> bool| {
            self.curves.iter().find(|curve| same(&curve.label, label))
        };
        labelled(str::eq).or_else(|| labelled(str::eq_ignore_ascii_case)).ok_or_else(|| {
            let labels: Vec<&str> = self.curves.iter().map(Curve::label).collect();
            Error::Input(format!("{name} has no curve {label:?}; its curves are {labels:?}"))
        })
    }

    /// The code of the curve with this label, or else that of the `[code]` table.
    #[cfg(feature = "cli")]
    pub(crate) fn into_code(self, label: Option<&str>) -> Result<Code, Error> {
        if label.is_some() { self.curve(label).map(|curve| curve.code.clone()) } else { self.code }
    }

    pub(crate) fn into_experiment(self) -> Result<Experiment, Error> {
        self.curve(None)?;
        let Self { name, title, seed, sweep, stop, curves, bounds, .. } = self;
        let sweep = sweep.ok_or_else(|| {
            Error::Input(format!(
                "{name} needs a [channel] table, with a key such as `ebn0_db = [1, 2, 3]`"
            ))
        })?;
        Ok(Experiment { title, seed, sweep, stop, curves, bounds })
    }
}

/// The table of an item, if it has only these keys.
fn table<'a>(item: &'a Item, name: &'static str, keys: Keys) -> Result<Section<'a>, Problem> {
    let section = item.section(name)?;
    section.check_keys(keys.1, &[&TABLES[..], &curve::DECODER_KEYS].concat())?;
    Ok(section)
}

fn read_sweep(item: &Item) -> Result<Sweep, Problem> {
    let section = table(item, "[channel]", CHANNEL)?;
    let (_, builtin) =
        section.read("kind", |kind| kind.choice(&Builtin::NAMED))?.unwrap_or(Builtin::NAMED[0]);
    let axes: [Keys; 3] = [
        ("to kind = \"awgn\" or \"rayleigh\"", &["ebn0_db"]),
        ("to kind = \"bsc\"", &["crossover"]),
        ("to kind = \"bec\"", &["erasure"]),
    ];
    section.check_keys(&["kind", builtin.axis()], &axes)?;
    let example = if builtin.axis() == "ebn0_db" { "[1, 2, 3]" } else { "[0.1, 0.05]" };
    let axis = section.require(builtin.axis(), example)?;
    let points = if let Value::Table(_) = axis.value {
        read_range(axis)?
    } else {
        axis.numbers()
            .map_err(|problem| problem.help("give a list, or { from = 1, to = 3, step = 0.5 }"))?
    };
    Sweep::builtin(builtin, &points).map_err(|error| axis.problem(error))
}

fn read_range(item: &Item) -> Result<Vec<f64>, Problem> {
    let range = table(item, "a range", ("in a range", &["from", "to", "step"]))?;
    let number = |key: &str| range.require(key, "1")?.number();
    let (from, to, step) = (number("from")?, number("to")?, number("step")?);
    let steps = ((to - from) / step).abs() + 1e-9;
    if !(..MAX_POINTS as f64).contains(&steps) {
        return Err(item
            .problem(format!("this range has more than the limit of {MAX_POINTS} points"))
            .help("use a larger `step`"));
    }
    // Rounding in the sum must not turn the point 0 into 5e-17.
    let at = |index: u32| from + f64::from(index) * step.copysign(to - from);
    Ok((0..=steps as u32)
        .map(at)
        .map(|point| if point.abs() < 1e-9 * step.abs() { 0.0 } else { point })
        .collect())
}

fn read_stop(item: &Item) -> Result<Stop, Problem> {
    let (section, default) = (table(item, "[stop]", STOP)?, Stop::default());
    let (max_frames, max_seconds) =
        (section.read("max_frames", Item::count)?, section.read("max_seconds", Item::number)?);
    let unlimited = max_frames.is_none() && max_seconds.is_none();
    let stop = Stop {
        frame_errors: section
            .read("frame_errors", Item::count)?
            .or(default.frame_errors.filter(|_| unlimited)),
        max_frames: max_frames.unwrap_or(default.max_frames),
        max_seconds,
        min_fer: section.read("min_fer", Item::number)?,
    };
    stop.check().map(|()| stop).map_err(|error| section.blame(error))
}

fn read_bounds(item: &Item) -> Result<Vec<Bound>, Problem> {
    let section = table(item, "[plot]", PLOT)?;
    let max_weight = section.read("union_max_weight", Item::count)?;
    let Some(names) = section.get("bounds") else { return Ok(vec![Bound::Normal]) };
    let bound = |name: &Item| name.choice(&Bound::NAMED).map(|(_, bound)| bound.up_to(max_weight));
    names.elements().iter().map(bound).collect()
}
