//! `pac-sim plot`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::{Args, ValueEnum, builder::PossibleValuesParser};
use pac_core::Code;
use pac_files::{Choice, Source, curves};
use pac_plot::{Mark, Panel, draw};

use super::terminal::note;
use crate::{
    Bound, Error, Results, clopper_pearson,
    experiment::MAX_CURVES,
    figure::{Quantity, add_bounds, save},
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

#[derive(Debug, Args)]
pub(super) struct Plot {
    /// Results folders, results.json files, tables with a header, AFF3CT's output, or .mat files
    #[arg(required = true, value_name = "RESULTS")]
    inputs: Vec<PathBuf>,
    /// What to plot
    #[arg(long, value_enum, ignore_case = true, default_value_t = Quantity::Fer)]
    y: Quantity,
    /// A folder, or a file ending in .svg, .png or .pdf; all three forms are written
    #[arg(long, value_name = "PATH", default_value = ".")]
    out: PathBuf,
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
    /// The channel of AFF3CT's column EP [default: the one that the file names]
    #[arg(long, value_enum, ignore_case = true)]
    channel: Option<Channel>,
    /// The struct whose vectors are read from each .mat file; FILE.mat:NAME says it for one file
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
}

/// The curves of one input.
struct Input {
    name: String,
    title: Option<String>,
    axis: String,
    /// Those that bounds can be drawn for.
    codes: Vec<Code>,
    curves: Vec<(String, Vec<Mark>)>,
}

impl Input {
    fn from_results(name: String, results: &Results, quantity: Quantity) -> Result<Self, Error> {
        let curves =
            results.drawn_curves().map(|curve| (curve.label.clone(), quantity.marks(curve)));
        let (title, axis) = (Some(results.title.clone()), results.axis.clone());
        Ok(Self { name, title, axis, codes: results.bounded_codes()?, curves: curves.collect() })
    }

    fn read(path: &Path, arguments: &Plot) -> Result<Self, Error> {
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
        if path.is_dir()
            || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
        {
            return Self::from_results(name, &Results::load(path)?, arguments.y);
        }
        Self::from_outside(name, path, arguments)
    }

    fn from_outside(mut name: String, path: &Path, arguments: &Plot) -> Result<Self, Error> {
        let mut source = Source::open(path)?;
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        if let Some((_, variable)) = ending.split_once(':') {
            name = format!("{name}:{variable}");
        } else if let Some(variable) = &arguments.variable
            && ending.eq_ignore_ascii_case("mat")
        {
            source = source.variable(variable);
        }
        let outside = arguments.wanted().read(source).map_err(with_flag)?;
        outside.notes.iter().for_each(note);

        let mut points = outside.curves.iter().flat_map(|curve| &curve.points);
        if points.any(|point| point.y == 0.0 && point.counts.is_none()) {
            note(format_args!(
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
            (label.clone(), curve.points.iter().map(mark).collect())
        };
        let curves = outside.curves.iter().map(curve).collect();
        let axis = outside.axis.name().to_owned();
        Ok(Self { name, title: None, axis, codes: Vec::new(), curves })
    }
}

impl Plot {
    fn wanted(&self) -> curves::Wanted {
        let mut wanted = curves::Wanted::new(match self.y {
            Quantity::Fer => curves::Quantity::Fer,
            Quantity::Ber => curves::Quantity::Ber,
            Quantity::Steps => curves::Quantity::Steps,
            Quantity::Operations => curves::Quantity::Operations,
        });
        wanted.channel = self.channel.map(|channel| match channel {
            Channel::Bec => curves::Channel::Bec,
            Channel::Bsc => curves::Channel::Bsc,
        });
        wanted
    }
}

/// Adds the flag that would settle what a file leaves unclear.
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
    let inputs: Vec<Input> = arguments
        .inputs
        .iter()
        .map(|path| Input::read(path, arguments))
        .collect::<Result<_, _>>()?;
    if let Some([a, b]) = inputs.array_windows().find(|[a, b]| a.axis != b.axis) {
        return Err(Error::Input(format!(
            "{} is against {} and {} against {}; one figure has one axis",
            a.name, a.axis, b.name, b.axis
        )));
    }
    if !(1..=MAX_CURVES).contains(&inputs.iter().map(|input| input.curves.len()).sum()) {
        return Err(Error::Input(format!(
            "a figure needs 1 to {MAX_CURVES} curves that have points"
        )));
    }
    let mut titles: Vec<&String> = inputs.iter().flat_map(|input| &input.title).collect();
    titles.dedup();
    let title = arguments.title.as_ref().or(titles.pop().filter(|_| titles.is_empty()));
    let chosen = Bound::NAMED
        .iter()
        .filter(|(name, _)| arguments.bound.iter().any(|asked| asked.eq_ignore_ascii_case(name)));
    let bounds: Vec<Bound> = chosen.map(|(_, bound)| bound.up_to(arguments.max_weight)).collect();

    let has_codes =
        arguments.y == Quantity::Fer && inputs.iter().any(|input| !input.codes.is_empty());
    if !has_codes && bounds.iter().any(|&bound| bound != Bound::Normal) {
        note(
            "No bound is drawn: bounds need the FER, and a results folder or JSON file of an AWGN run.",
        );
    }

    let is_file = arguments.out.extension().is_some_and(|ending| {
        ["svg", "png", "pdf"].iter().any(|form| ending.eq_ignore_ascii_case(form))
    });
    let stem = if is_file {
        arguments.out.with_extension("")
    } else {
        arguments.out.join(arguments.y.column())
    };
    stem.parent()
        .map_or(Ok(()), |folder| fs::create_dir_all(folder).map_err(Error::io("create", folder)))?;
    let panel = overlay(&inputs, title.map_or("", String::as_str), arguments.y, &bounds)?;
    save(&draw(&[panel]), &stem)?;
    note(format_args!("Wrote {}.svg, .png and .pdf", stem.display()));
    Ok(())
}

fn overlay(
    inputs: &[Input],
    title: &str,
    quantity: Quantity,
    bounds: &[Bound],
) -> Result<Panel, Error> {
    let mut panel = quantity.panel(title, inputs.first().map_or("", |input| &input.axis));
    for input in inputs {
        for (label, marks) in &input.curves {
            let uses = inputs
                .iter()
                .flat_map(|input| &input.curves)
                .filter(|other| other.0 == *label)
                .count();
            panel.add_curve(
                &if uses > 1 { format!("{label} ({})", input.name) } else { label.clone() },
                marks.clone(),
            );
        }
    }
    if quantity == Quantity::Fer {
        let codes: Vec<Code> = inputs.iter().flat_map(|input| input.codes.clone()).collect();
        add_bounds(&mut panel, bounds, &codes)?;
    }
    Ok(panel)
}
