//! Sharing out the frames of one point, and adding up their counts in order.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use super::job::{Job, Workers};
use crate::{Counts, Point, Stop};

/// How long [`Coordinator::advance`] works before it returns.
const TICK: Duration = Duration::from_millis(100);

/// How long a job should take. Beyond 64 threads it grows with their number, which holds the
/// coordinator's load at 3200 jobs a second.
const JOB_SECONDS: f64 = 0.02;

pub(super) struct Coordinator<'a> {
    workers: &'a mut dyn Workers,
    stop: Stop,
    /// The next job, but for its size and its limit of errors.
    next: Job,
    in_flight: usize,
    /// Finished jobs that wait for an earlier one, by their first frame.
    waiting: BTreeMap<u64, (Job, Counts)>,
    /// The errors in the point and in `waiting`.
    known_errors: u64,
    /// The frames of the finished jobs, and the time that their threads took.
    pace: (u64, f64),
    clock: Instant,
}

impl<'a> Coordinator<'a> {
    pub(super) fn new(workers: &'a mut dyn Workers, stop: Stop, max_failures: usize) -> Self {
        let next = Job {
            round: 0,
            curve: 0,
            value: 0.0,
            first: 0,
            frames: 0,
            max_errors: 0,
            max_failures,
        };
        let (waiting, clock) = (BTreeMap::new(), Instant::now());
        Self { workers, stop, next, in_flight: 0, waiting, known_errors: 0, pace: (0, 0.0), clock }
    }

    /// Turns to a point, after the frames that it has.
    pub(super) fn begin(&mut self, curve: usize, point: &Point) {
        self.new_round();
        (self.next.curve, self.next.value, self.next.first) =
            (curve, point.value, point.counts.frames);
        (self.known_errors, self.pace, self.clock) =
            (point.counts.frame_errors, (0, 0.0), Instant::now());
    }

    /// Works on the point for a moment, and tells whether it is finished.
    pub(super) fn advance(&mut self, point: &mut Point) -> Result<bool, String> {
        let start = Instant::now();
        while let Some(wait) = TICK.checked_sub(start.elapsed()) {
            self.hand_out(&point.counts);
            if let Some(done) =
                self.workers.receive(wait).filter(|done| done.job.round == self.next.round)
            {
                let counts = done.counts?;
                self.in_flight -= 1;
                self.known_errors += counts.frame_errors;
                self.pace = (self.pace.0 + counts.frames, self.pace.1 + done.seconds);
                self.waiting.insert(done.job.first, (done.job, counts));
                self.add_up(&mut point.counts);
            }
            point.seconds +=
                std::mem::replace(&mut self.clock, Instant::now()).elapsed().as_secs_f64();
            if point.judge(&self.stop) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn new_round(&mut self) {
        self.next.round += 1;
        self.in_flight = 0;
        self.waiting.clear();
    }

    fn errors_needed(&self, errors: u64) -> u64 {
        self.stop.frame_errors.map_or(u64::MAX, |enough| enough.saturating_sub(errors))
    }

    /// Keeps two jobs with each thread, so that none waits for the coordinator.
    fn hand_out(&mut self, counts: &Counts) {
        let threads = self.workers.threads();
        while self.in_flight < 2 * threads
            && self.next.first < self.stop.max_frames
            && self.errors_needed(self.known_errors) > 0
        {
            let (frames_done, seconds) = self.pace;
            let in_time = JOB_SECONDS * (threads as f64 / 64.0).max(1.0) * frames_done as f64
                / seconds.max(1e-9);
            // Small jobs at first, while the pace is uncertain and the point may be nearly over.
            let mut frames = (in_time as u64).min(frames_done / threads as u64).max(1);
            // And small ones at the end, so that the threads finish together.
            let left = self.stop.max_frames - self.next.first;
            frames = frames.min((left / (2 * threads as u64)).max(frames / 16).max(1));
            if frames > 8 {
                frames -= frames % 8;
            }
            frames = frames.min(left);
            self.workers.submit(Job {
                frames,
                max_errors: self.errors_needed(counts.frame_errors),
                ..self.next
            });
            self.next.first += frames;
            self.in_flight += 1;
        }
    }

    /// Adds the jobs that follow on from `counts`.
    fn add_up(&mut self, counts: &mut Counts) {
        while let Some((job, more)) = self.waiting.remove(&counts.frames) {
            let needed = self.errors_needed(counts.frame_errors);
            if more.frame_errors >= needed && job.max_errors != needed {
                // The last error is in this job, which ran past it. Do it again, and stop there.
                self.new_round();
                self.workers.submit(Job { round: self.next.round, max_errors: needed, ..job });
                self.in_flight = 1;
                return;
            }
            counts.append(&more, job.max_failures);
            if more.frame_errors == needed {
                return;
            }
        }
    }
}
