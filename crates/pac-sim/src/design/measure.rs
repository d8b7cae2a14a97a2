//! The start and the best code on frames that the search never saw.

use std::sync::atomic::Ordering::Relaxed;

use pac_core::Code;
use pac_design::Distance;

use super::{
    drive::watch,
    options::{DesignOptions, DesignProgress, Report},
};
use crate::{Error, Experiment, Point, RareEvents, Results, RunOptions, Stop, Sweep};

pub(super) const LABELS: [&str; 2] = ["Start", "Best"];

/// The figure has so many noisier points: each half a dB lower, or with a seventh more of the crossovers
/// or erasures.
const NOISIER_POINTS: u8 = 3;
const SPACING_DB: f64 = 0.5;
const SPACING_SHARE: f64 = 0.15;

/// A code that looks worse than the start gets a second look, with so many times the errors.
const SECOND_LOOK: u64 = 4;

/// So much of the decoder's label goes into a title.
const MOST_LABEL_CHARS: usize = 100;

/// Some ten seconds for each code. A visit takes longer in a long code, which so gets fewer.
const DISTANCE_VISITS: u64 = 1_000_000_000;
const LONG_CODE: usize = 1024;

pub(super) struct Measure<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) options: &'a DesignOptions,
}

/// The curves' points at the value of the design, which is the last.
pub(super) fn at_the_design(results: &Results) -> [Option<&Point>; 2] {
    [0, 1].map(|curve| results.curves[curve].point(*results.points.last()?))
}

impl Measure<'_> {
    /// The curves of both codes, unless it is interrupted. If the best is the worse, it becomes the start.
    pub(super) fn curves(
        &self,
        start: &Code,
        best: &mut Code,
        report: Report<'_>,
    ) -> Result<Option<Results>, Error> {
        let mut results = self.run([start, best], 1, report)?;
        if self.looks_worse(&results) && best != start {
            results = self.run([start, best], SECOND_LOOK, report)?;
            if self.looks_worse(&results) {
                *best = start.clone();
                results = self.run([start, best], 1, report)?;
            }
        }
        Ok(Some(results).filter(Results::is_complete))
    }

    /// Within a limit on work any FER is better than beyond it, and beyond it less work is.
    fn looks_worse(&self, results: &Results) -> bool {
        let ([Some(start), Some(best)], true) = (at_the_design(results), results.is_complete())
        else {
            return false;
        };
        match (self.options.mean_time_steps, mean_time_steps(start), mean_time_steps(best)) {
            (Some(most), Some(start), Some(best)) if start > most => best > start,
            _ => best.fer() > start.fer(),
        }
    }

    fn run(&self, codes: [&Code; 2], effort: u64, report: Report<'_>) -> Result<Results, Error> {
        let given = self.experiment;
        let mut experiment = given.clone();
        experiment.sweep = with_noisier_points(&given.sweep)?;
        experiment.at_fer = None;
        if given.title.is_empty() {
            let (n, k, decoder) = (codes[0].n(), codes[0].k(), given.curves[0].label());
            let decoder: String = decoder.chars().take(MOST_LABEL_CHARS).collect();
            let unit = if given.sweep.axis.ends_with("_db") { " dB" } else { "" };
            let value = given.sweep.points[0];
            experiment.title = format!("({n},{k}), {decoder}, designed at {value}{unit}");
        }
        let frame_errors = given.stop.frame_errors.map(|errors| errors.saturating_mul(effort));
        experiment.stop = Stop { frame_errors, min_fer: None, ..given.stop };
        // An estimate says nothing of work.
        let may_estimate = !given.always_counts
            && given.sweep.check_for_estimates().is_ok()
            && self.options.mean_time_steps.is_none();
        experiment.rare_events = given.rare_events.or(may_estimate.then(RareEvents::default));
        let curve = |(code, label)| given.curves[0].with_code(code).with_label(label);
        experiment.curves = codes.into_iter().zip(LABELS).map(curve).collect();

        let (threads, interrupt) = (self.options.threads, self.options.interrupt.clone());
        let options = RunOptions { threads, interrupt, ..RunOptions::default() };
        let points = LABELS.len() * experiment.sweep.points.len();
        experiment.run_with_progress(&options, |progress| {
            let (label, point) = (&progress.curve.label, progress.point);
            report(DesignProgress {
                status: &format!("measuring: {label} at {}: {point}", point.value),
                share: progress.points_before as f64 / points as f64,
                seconds_left: progress.seconds_left,
            });
        })
    }

    /// Those of both codes, unless it is interrupted.
    pub(super) fn distances(
        &self,
        [start, best]: [&Code; 2],
        report: Report<'_>,
    ) -> Result<Option<[Distance; 2]>, Error> {
        let visits = DISTANCE_VISITS / start.mother_n().div_ceil(LONG_CODE) as u64;
        let mut found = None;
        watch(
            |cancel, news| {
                let of_start = Distance::of(start, visits, cancel)?;
                let of_best =
                    if best == start { of_start } else { Distance::of(best, visits, cancel)? };
                _ = news.send([of_start, of_best]);
                Ok(())
            },
            |news| {
                found = found.or(news);
                let status = "counting the lightest words";
                report(DesignProgress { status, share: 1.0, seconds_left: None });
                Ok(!self.options.interrupt.load(Relaxed))
            },
        )?;
        Ok(found)
    }
}

/// There is none for an estimate.
pub(super) fn mean_time_steps(point: &Point) -> Option<f64> {
    point.estimate.is_none().then(|| point.counts.per_frame(point.counts.time_steps))
}

fn with_noisier_points(sweep: &Sweep) -> Result<Sweep, Error> {
    let Some(channel) = sweep.builtin_channel() else { return Ok(sweep.clone()) };
    let value = sweep.points[0];
    let noisier = |step: u8| match channel.is_gaussian() {
        true => value - SPACING_DB * f64::from(step),
        // Three digits are enough for a table.
        false => format!("{:.2e}", value * (1.0 + SPACING_SHARE * f64::from(step)))
            .parse()
            .unwrap_or(value),
    };
    let exists = |&point: &f64| point != value && Sweep::builtin(channel, &[point]).is_ok();
    let points: Vec<f64> =
        (1..=NOISIER_POINTS).map(noisier).filter(exists).chain([value]).collect();
    Ok(Sweep::builtin(channel, &points)?)
}
