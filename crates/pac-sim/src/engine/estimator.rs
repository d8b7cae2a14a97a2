//! Submits the replicates of one point's estimate as jobs, and returns their results in order.

use std::collections::BTreeMap;

use pac_rare::Island;

use super::{
    coordinator::TICK,
    job::{Job, Outcome, Workers, jobs_at_start},
};
use crate::{Experiment, results::estimate::MIN_REPLICATES};

/// The frames that one replicate decodes in a call.
const FRAMES_OF_A_REPLICATE: usize = 64;

pub(super) struct Estimator<'a> {
    workers: &'a mut dyn Workers,
    next: Job,
    in_flight: usize,
    /// The number of jobs that keeps the threads busy.
    enough_jobs: usize,
    /// See [`jobs_at_start`].
    most_in_flight: usize,
    /// The number of the replicate to return next.
    awaited: u64,
    /// Finished replicates that wait for an earlier one.
    waiting: BTreeMap<u64, Island>,
}

impl<'a> Estimator<'a> {
    /// Starts work on a point that already has `replicates` replicates.
    ///
    /// If the curve has a `batch_size`, a job has as many replicates as fit in one batch together. Their
    /// number divides [`MIN_REPLICATES`], so that an estimate which needs no more wastes none.
    pub(super) fn begin(
        workers: &'a mut dyn Workers,
        experiment: &Experiment,
        curve: usize,
        value: f64,
        replicates: usize,
        has_time_limit: bool,
    ) -> Self {
        let (first, least) = (replicates as u64, MIN_REPLICATES);
        let fitting = experiment.curves[curve].batch_size.unwrap_or(0) / FRAMES_OF_A_REPLICATE;
        let group =
            (1..=fitting.min(least)).rfind(|&group| least.is_multiple_of(group)).unwrap_or(1);
        let enough_jobs =
            if group > 1 { workers.threads().min(least / group) } else { workers.threads() };
        let next =
            Job { curve, value, is_replicate: true, first, frames: group as u64, ..Job::default() };
        Self {
            workers,
            next,
            in_flight: 0,
            enough_jobs,
            most_in_flight: jobs_at_start(experiment, curve, has_time_limit),
            awaited: first,
            waiting: BTreeMap::new(),
        }
    }

    /// Returns the next replicate, or `None` if it is not ready after at most one [`TICK`].
    pub(super) fn advance(&mut self) -> Result<Option<Island>, String> {
        if !self.waiting.contains_key(&self.awaited) {
            while self.in_flight < self.most_in_flight.min(self.enough_jobs) {
                self.workers.submit(self.next.clone());
                self.next.first += self.next.frames;
                self.in_flight += 1;
            }
            if let Some(done) = self.workers.receive(TICK)
                && let Outcome::Replicates(replicates) = done.outcome?
            {
                self.in_flight -= 1;
                self.most_in_flight = self.most_in_flight.saturating_add(1);
                self.waiting.extend((done.job.first..).zip(replicates));
            }
        }
        let replicate = self.waiting.remove(&self.awaited);
        self.awaited += u64::from(replicate.is_some());
        Ok(replicate)
    }
}

/// Cancels the point's remaining jobs.
impl Drop for Estimator<'_> {
    fn drop(&mut self) {
        self.workers.cancel();
    }
}
