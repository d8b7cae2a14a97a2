//! A run from start to end: every point of every curve, with checkpoints and reports.

use std::{
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use super::{
    coordinator::Coordinator,
    failures,
    job::Workers,
    options::{Progress, RunOptions},
    pool::Pool,
};
use crate::{Error, Experiment, Point, Results, results::folder::Folder};

/// How often the counts are saved.
const CHECKPOINT: Duration = Duration::from_secs(2);

/// The numbers of at least this many failed frames are kept for each point.
const KEPT_FAILURES: usize = 100;

impl Experiment {
    /// Simulates every point of every curve.
    ///
    /// # Errors
    /// If the experiment is incomplete, a decoder or channel fails, or the folder cannot be
    /// written, is in use, or holds other results. The counts saved until then remain.
    pub fn run(&self, options: &RunOptions) -> Result<Results, Error> {
        self.run_with_progress(options, |_| {})
    }

    /// Like [`Experiment::run`], with reports on the way.
    ///
    /// # Errors
    /// As for [`Experiment::run`].
    pub fn run_with_progress(
        &self,
        options: &RunOptions,
        mut report: impl FnMut(Progress<'_>),
    ) -> Result<Results, Error> {
        Ok(self.run_on(&mut Pool::start(self, options)?, options, &mut report)?.0)
    }

    /// Also returns the folder, which stays locked for the caller to add to.
    pub(crate) fn run_on(
        &self,
        workers: &mut dyn Workers,
        options: &RunOptions,
        report: &mut dyn FnMut(Progress<'_>),
    ) -> Result<(Results, Option<Folder>), Error> {
        self.check()?;
        let mut results = Results::empty(self);
        let folder = options
            .folder
            .as_ref()
            .map(|path| Folder::open(path, options.fresh, &mut results))
            .transpose()?;
        let outcome = self.simulate(workers, options, folder.as_ref(), &mut results, report);
        // What was counted before an error is good, and is saved all the same.
        let saved = folder.as_ref().map_or(Ok(()), |folder| folder.save_with_tables(&results));
        outcome.and(saved)?;
        if let Some(folder) = folder.as_ref().filter(|_| options.save_failures > 0) {
            failures::write(self, &results, &folder.path, options.save_failures)?;
        }
        Ok((results, folder))
    }

    fn simulate(
        &self,
        workers: &mut dyn Workers,
        options: &RunOptions,
        folder: Option<&Folder>,
        results: &mut Results,
        report: &mut dyn FnMut(Progress<'_>),
    ) -> Result<(), Error> {
        let kept = options.save_failures.max(KEPT_FAILURES);
        let mut last_saved = Instant::now();
        for curve in 0..self.curves.len() {
            for (index, &value) in self.sweep.points.iter().enumerate() {
                let mut point =
                    results.curves[curve].point(value).cloned().unwrap_or(Point::new(value));
                let mut finished = point.judge(&self.stop);
                let mut coordinator = Coordinator::begin(workers, curve, &point, self.stop, kept);
                loop {
                    if !finished {
                        finished = coordinator.advance(&mut point).map_err(|reason| {
                            Error::Failed(format!(
                                "curve {:?} at {value}: {reason}",
                                self.curves[curve].label
                            ))
                        })?;
                        results.put(curve, &point);
                    }
                    if let Some(folder) = folder.filter(|_| last_saved.elapsed() >= CHECKPOINT) {
                        folder.save(results)?;
                        last_saved = Instant::now();
                    }
                    let interrupted = options.interrupt.load(Relaxed);
                    let points_before = curve * self.sweep.points.len() + index;
                    let (curve, last) = (&results.curves[curve], finished || interrupted);
                    report(Progress {
                        results,
                        curve,
                        point: &point,
                        finished: last,
                        points_before,
                    });
                    if interrupted {
                        return Ok(());
                    }
                    if finished {
                        break;
                    }
                }
                if point.ends_curve(&self.stop) {
                    results.end_curve(curve, value);
                    break;
                }
            }
        }
        Ok(())
    }
}
