//! Running the experiments that the figures need. Each runs once, however many figures use it.

use std::{
    collections::BTreeMap,
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use pac_sim::{CurveResults, Experiment, Results, RunOptions, Stop, Sweep};

use super::{Effort, spectra::Spectra};
use crate::support::root;

pub(super) const GENIE: &str = "genie";
pub(super) const LIST_128: &str = "list-128";
pub(super) const LIST_512: &str = "list-512";
pub(super) const SEQUENTIAL: &str = "sequential";
pub(super) const GENERATORS: &str = "generators";
/// Not an experiment, but a need like them.
pub(super) const SPECTRA: &str = "spectra";

/// How long each point runs at first, to learn its speed and error rate.
const PILOT_SECONDS: f64 = 0.15;

pub(super) struct Data {
    results: BTreeMap<&'static str, Results>,
    spectra: Option<Spectra>,
}

/// An experiment as its file has it, which is the default effort, or changed for another effort.
pub(super) fn experiment(name: &str, effort: Effort) -> Result<Experiment> {
    let mut experiment =
        Experiment::from_file(root().join(format!("xtask/paper/{name}.toml")), &[])?;
    let (stop, mut points) = (&mut experiment.stop, experiment.sweep.points().to_vec());
    match effort {
        Effort::Default => {}
        Effort::Quick => {
            (stop.frame_errors, stop.max_frames) =
                (stop.frame_errors.map(|errors| errors / 10), stop.max_frames / 20);
        }
        Effort::Full => {
            (stop.frame_errors, stop.max_frames) =
                (stop.frame_errors.map(|errors| errors * 5 / 2), stop.max_frames * 100);
            if let [_, .., last] = points[..] {
                points.extend([last + 0.5, last + 1.0]);
            }
        }
    }
    experiment.sweep = Sweep::awgn(&points)?;
    Ok(experiment)
}

fn seconds_left(results: &Results, stop: &Stop) -> f64 {
    results
        .curves
        .iter()
        .flat_map(|curve| &curve.points)
        .filter_map(|point| point.seconds_left(stop))
        .sum()
}

/// One bar for the whole command, or a line now and then where there is no terminal.
struct Meter {
    bar: ProgressBar,
    start: Instant,
    last_line: Instant,
}

impl Meter {
    fn new() -> Result<Self> {
        let bar =
            ProgressBar::new(1000).with_style(ProgressStyle::with_template("{bar:24} {wide_msg}")?);
        Ok(Self { bar, start: Instant::now(), last_line: Instant::now() })
    }

    fn show(&mut self, task: &str, seconds_left: Option<f64>) {
        let elapsed = self.start.elapsed().as_secs_f64();
        let share = seconds_left.map_or(0.0, |left| elapsed / (elapsed + left));
        let left = seconds_left.map_or("estimating".to_owned(), |left| {
            format!("about {} left", HumanDuration(Duration::from_secs_f64(left)))
        });
        let message = format!("{:.0}%, {left}: {task}", 100.0 * share);
        if self.bar.is_hidden() && self.last_line.elapsed() > Duration::from_secs(20) {
            eprintln!("{message}");
            self.last_line = Instant::now();
        }
        self.bar.set_position((1000.0 * share) as u64);
        self.bar.set_message(message);
    }
}

impl Data {
    /// Does what `needs` names, going on from what is in `folder`.
    pub(super) fn gather(needs: &[&str], effort: Effort, folder: &Path) -> Result<Self> {
        let mut meter = Meter::new()?;
        let spectra = needs
            .contains(&SPECTRA)
            .then(|| Spectra::count(effort, folder, &meter.bar))
            .transpose()?;
        let names = [GENIE, LIST_128, GENERATORS, LIST_512, SEQUENTIAL]
            .into_iter()
            .filter(|name| needs.contains(name));
        let experiments =
            names.map(|name| Ok((name, experiment(name, effort)?))).collect::<Result<Vec<_>>>()?;

        // The pilot's frames are the first of the real run, so it costs nothing.
        let (mut results, mut estimates) = (BTreeMap::new(), BTreeMap::new());
        for pilot in [true, false] {
            for (name, experiment) in &experiments {
                let (mut limited, mut options) = (experiment.clone(), RunOptions::default());
                (limited.stop.max_seconds, options.folder) =
                    (pilot.then_some(PILOT_SECONDS), Some(folder.join(name)));
                estimates.remove(name);
                let others: f64 = estimates.values().sum();
                let done = limited.run_with_progress(&options, |progress| {
                    let task =
                        format!("{name}, {} at {} dB", progress.curve.label, progress.point.value);
                    meter.show(
                        &task,
                        (!pilot).then(|| others + seconds_left(progress.results, &experiment.stop)),
                    );
                });
                let done = done.with_context(|| {
                    format!(
                        "in {name}.toml; to start it anew, delete {}",
                        folder.join(name).display()
                    )
                })?;
                estimates.insert(name, seconds_left(&done, &experiment.stop));
                results.insert(*name, done);
            }
        }
        meter.bar.finish_and_clear();
        Ok(Self { results, spectra })
    }

    pub(super) fn curve(&self, experiment: &str, label: &str) -> Result<&CurveResults> {
        let curve = self.results.get(experiment).and_then(|results| results.curve(label));
        curve.with_context(|| format!("{experiment}.toml has no curve {label:?}"))
    }

    pub(super) fn spectra(&self) -> Result<&Spectra> {
        self.spectra.as_ref().context("the spectra were not counted")
    }
}
