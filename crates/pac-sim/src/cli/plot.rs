//! `pac-sim plot`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::{Args, ValueEnum, builder::PossibleValuesParser};
use pac_files::{Choice, Source, curves};
use pac_plot::{Mark, Panel};

use super::terminal::{note, warn};
use crate::{
    Bound, Error, Results, Snr, clopper_pearson,
    experiment::MAX_CURVES,
    figure::{
        Quantity, column,
        files::{is_tex, save_panels},
        sheet::{Line, Sheet, bounds_warning, overlay},
    },
};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Channel {
    /// EP is the erasure probability
    #[value(alias = "erasure")]
    Bec,
    /// EP is the crossover probability
    #[value(alias = "crossover")]
    Bsc,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Measure {
    #[value(name = "ebn0_db", aliases = ["ebn0", "ebn0-db"])]
    EbN0,
    #[value(name = "esn0_db", aliases = ["esn0", "esn0-db"])]
    EsN0,
}

#[derive(Debug, Args)]
pub(super) struct Plot {
    /// Results folders, results.json files, tables with a header, AFF3CT's output, or .mat files
    #[arg(required = true, value_name = "RESULTS")]
    inputs: Vec<PathBuf>,
    /// The columns to plot, such as fer, ber, undetected, steps, operations or visits; for the required SNR, ebn0_db or esn0_db
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', default_value = "fer", value_parser = column_name)]
    y: Vec<String>,
    /// The measure of the SNR [default: one that all inputs have]
    #[arg(long, value_enum, ignore_case = true)]
    x: Option<Measure>,
    /// A folder, or a file ending in .svg, .png or .pdf; all three forms are written. A .tex file is for pgfplots
    #[arg(long, value_name = "PATH", default_value = ".")]
    out: PathBuf,
    /// The width in inches, such as 3.5 for a journal's column; the text then has about 8 points
    #[arg(long, value_name = "INCHES")]
    width: Option<f64>,
    /// The heading [default: that of the results, if they agree]
    #[arg(long)]
    title: Option<String>,
    /// Bounds for the FER of the results' codes over AWGN
    #[arg(long, ignore_case = true, value_delimiter = ',', default_value = "normal",
          value_parser = PossibleValuesParser::new(Bound::NAMED.iter().map(|bound| bound.0).chain(["none"])))]
    bound: Vec<String>,
    /// The greatest weight in the union bound [default: the minimum distance]
    #[arg(long, value_name = "W")]
    max_weight: Option<usize>,
    /// Leave out the lines of text under the legend
    #[arg(long)]
    no_notes: bool,
    /// The channel of AFF3CT's column EP [default: the one that the file names]
    #[arg(long, value_enum, ignore_case = true)]
    channel: Option<Channel>,
    /// The struct whose vectors are read from each .mat file; FILE.mat:NAME says it for one file
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
}

/// The four quantities may be written in any case, and have other names too.
fn column_name(text: &str) -> Result<String, std::convert::Infallible> {
    Ok(Quantity::from_str(text, true).map_or(text, |quantity| quantity.column()).to_owned())
}

fn is_results(path: &Path) -> bool {
    path.is_dir() || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
}

/// The curves of one input.
struct Input {
    title: Option<String>,
    sheet: Sheet,
    /// Notes for the user on how the input was read.
    notes: Vec<String>,
}

impl Input {
    /// `results` are those at `path`, or `None` if it is another program's file.
    fn read(
        path: &Path,
        results: Option<&Results>,
        arguments: &Plot,
        snr: Option<Snr>,
    ) -> Result<Self, Error> {
        // A file called `results` is better known by its folder.
        let named = path.parent().filter(|folder| {
            folder.file_name().is_some() && path.file_stem().is_some_and(|stem| stem == "results")
        });
        let name = named
            .unwrap_or(path)
            .file_stem()
            .unwrap_or(path.as_os_str())
            .to_string_lossy()
            .into_owned();
        if let Some(results) = results {
            let sheet = Sheet { name, ..Sheet::of(results, &arguments.y, snr)? };
            return Ok(Self { title: Some(results.title.clone()), sheet, notes: Vec::new() });
        }
        let mut whole = Self { title: None, sheet: Sheet::default(), notes: Vec::new() };
        for column in &arguments.y {
            let quantity = column::quantity(column).ok_or_else(|| {
                let file = path.display();
                Error::Input(format!(
                    "{column:?} can be drawn only from a results folder or its results.json; from {file}, \
                     choose among fer, ber, steps and operations"
                ))
            })?;
            let Self { sheet, notes, .. } =
                Self::from_outside(name.clone(), path, arguments, quantity, snr)?;
            whole.sheet.curves.extend(sheet.curves);
            (whole.sheet.name, whole.sheet.axis) = (sheet.name, sheet.axis);
            whole.notes.extend(notes);
        }
        whole.notes.dedup();
        Ok(whole)
    }

    fn from_outside(
        mut name: String,
        path: &Path,
        arguments: &Plot,
        quantity: Quantity,
        snr: Option<Snr>,
    ) -> Result<Self, Error> {
        let mut source = Source::open(path)?;
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        if let Some((_, variable)) = ending.split_once(':') {
            name = format!("{name}:{variable}");
        } else if let Some(variable) = &arguments.variable
            && ending.eq_ignore_ascii_case("mat")
        {
            source = source.variable(variable);
        }
        let outside = arguments.wanted(quantity, snr).read(source).map_err(with_flag)?;
        let mut notes = outside.notes.clone();

        let mut points = outside.curves.iter().flat_map(|curve| &curve.points);
        if points.any(|point| point.y == 0.0 && point.counts.is_none()) {
            notes.push(format!(
                "{}: points of value 0 cannot be shown on a log axis, and are left out",
                path.display()
            ));
        }
        let mark = |point: &curves::Point| Mark {
            x: point.x,
            y: point.y,
            interval: point
                .counts
                .map(|counts| clopper_pearson(counts.frame_errors, counts.frames)),
        };
        let curve = |curve: &curves::Curve| {
            let label = if curve.label.is_empty() { &name } else { &curve.label };
            let marks = |is_estimate: bool| {
                curve
                    .points
                    .iter()
                    .filter(|point| point.is_estimate == is_estimate)
                    .map(mark)
                    .collect()
            };
            Line {
                label: label.clone(),
                column: quantity.column().to_owned(),
                marks: marks(false),
                estimates: marks(true),
            }
        };
        let curves = outside.curves.iter().map(curve).collect();
        let axis = outside.axis.name().to_owned();
        Ok(Self { title: None, sheet: Sheet { name, axis, curves, ..Sheet::default() }, notes })
    }
}

impl Plot {
    fn wanted(&self, quantity: Quantity, snr: Option<Snr>) -> curves::Wanted {
        let mut wanted = curves::Wanted::new(match quantity {
            Quantity::Fer => curves::Quantity::Fer,
            Quantity::Ber => curves::Quantity::Ber,
            Quantity::Steps => curves::Quantity::Steps,
            Quantity::Operations => curves::Quantity::Operations,
        });
        wanted.channel = self.channel.map(|channel| match channel {
            Channel::Bec => curves::Channel::Bec,
            Channel::Bsc => curves::Channel::Bsc,
        });
        wanted.prefers_esn0 = snr == Some(Snr::EsN0);
        wanted
    }

    /// The inputs on one axis. Results, and tables with both columns, can take either SNR.
    fn read(&self, stored: &[Option<Results>]) -> Result<Vec<Input>, Error> {
        let tries = match self.x {
            Some(Measure::EbN0) => &[Some(Snr::EbN0)][..],
            Some(Measure::EsN0) => &[Some(Snr::EsN0)],
            None => &[None, Some(Snr::EbN0), Some(Snr::EsN0)],
        };
        let mut reason = String::new();
        for &snr in tries {
            let inputs: Vec<Input> = self
                .inputs
                .iter()
                .zip(stored)
                .map(|(path, results)| Input::read(path, results.as_ref(), self, snr))
                .collect::<Result<_, _>>()?;
            let first = &inputs[0].sheet;
            reason = match inputs
                .iter()
                .map(|input| &input.sheet)
                .find(|sheet| sheet.axis != first.axis)
            {
                Some(other) => format!(
                    "{} is against {} and {} against {}; one figure has one axis",
                    first.name, first.axis, other.name, other.axis
                ),
                None if snr.is_some_and(|snr| snr.key() != first.axis) => {
                    format!("{} is against {} alone", first.name, first.axis)
                }
                None => return Ok(inputs),
            };
        }
        Err(Error::Input(reason))
    }
}

/// If a file is ambiguous, adds to the error the flag that resolves it.
fn with_flag(error: pac_files::Error) -> Error {
    let hint = match error {
        pac_files::Error::Unclear { choice: Choice::Channel, .. } => {
            "add --channel bec or --channel bsc"
        }
        pac_files::Error::Unclear { choice: Choice::Variable, .. } => {
            "name a struct with --variable"
        }
        _ => return error.into(),
    };
    Error::Input(format!("{error}; {hint}"))
}

pub(super) fn run(arguments: &Plot) -> Result<(), Error> {
    let chosen = Bound::NAMED
        .iter()
        .filter(|(name, _)| arguments.bound.iter().any(|asked| asked.eq_ignore_ascii_case(name)));
    let bounds: Vec<Bound> = chosen.map(|(_, bound)| bound.up_to(arguments.max_weight)).collect();
    let load = |path: &PathBuf| is_results(path).then(|| Results::load(path)).transpose();
    let mut stored: Vec<_> = arguments.inputs.iter().map(load).collect::<Result<_, _>>()?;
    let (mut panels, name) = match required_panels(arguments, &mut stored, &bounds)? {
        Some(panels) => (panels, "required".to_owned()),
        None => (vec![overlaid(arguments, &stored, &bounds)?], arguments.y.join("-")),
    };
    if arguments.no_notes {
        panels.iter_mut().for_each(Panel::clear_notes);
    }

    let is_file = arguments.out.extension().is_some_and(|ending| {
        ["svg", "png", "pdf"].iter().any(|form| ending.eq_ignore_ascii_case(form))
    });
    let (stem, endings) = match &arguments.out {
        out if is_tex(out) => (out.clone(), ""),
        out => {
            (if is_file { out.with_extension("") } else { out.join(name) }, ".svg, .png and .pdf")
        }
    };
    stem.parent()
        .map_or(Ok(()), |folder| fs::create_dir_all(folder).map_err(Error::io("create", folder)))?;
    warn(save_panels(&panels, &stem, arguments.width)?);
    note(format_args!("Wrote {}{endings}", stem.display()));
    Ok(())
}

/// The figure of the required SNR, if the only input has that, and no column of its points is asked for.
fn required_panels(
    arguments: &Plot,
    stored: &mut [Option<Results>],
    bounds: &[Bound],
) -> Result<Option<Vec<Panel>>, Error> {
    let snr = [Snr::EbN0, Snr::EsN0].into_iter().find(|snr| arguments.y == [snr.key()]);
    let [Some(results)] = stored else { return Ok(None) };
    let asks_for_points = arguments.x.is_some() || (snr.is_none() && arguments.y != [column::FER]);
    if results.required.is_none() || asks_for_points {
        return Ok(None);
    }
    if let Some(title) = &arguments.title {
        results.title.clone_from(title);
    }
    results.required_panels(snr, bounds).map(Some)
}

/// The curves of all inputs in one panel.
fn overlaid(
    arguments: &Plot,
    stored: &[Option<Results>],
    bounds: &[Bound],
) -> Result<Panel, Error> {
    let inputs = arguments.read(stored)?;
    inputs.iter().flat_map(|input| &input.notes).for_each(note);
    let lines = inputs.iter().flat_map(|input| &input.sheet.curves);
    if !(1..=MAX_CURVES).contains(&lines.filter(|line| line.is_drawn()).count()) {
        return Err(Error::Input(format!(
            "a figure needs 1 to {MAX_CURVES} curves that have points in those columns"
        )));
    }
    let mut titles: Vec<&String> = inputs.iter().flat_map(|input| &input.title).collect();
    titles.dedup();
    let title = arguments.title.as_ref().or(titles.pop().filter(|_| titles.is_empty()));
    let title = title.cloned().unwrap_or_default();
    warn(bounds_warning(inputs.iter().any(|input| !input.sheet.bounded.is_empty()), bounds));
    let sheets: Vec<Sheet> = inputs.into_iter().map(|input| input.sheet).collect();
    overlay(&sheets, &title, &arguments.y, bounds)
}
