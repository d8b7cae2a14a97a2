//! The threads of one machine.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::{Receiver, Sender, channel},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use pac_core::SimdLevel;

use super::{
    job::{Done, Job, Workers},
    options::RunOptions,
    station::Station,
};
use crate::{Error, Experiment};

const MAX_THREADS: usize = 4096;

/// The number of threads to use, if it is a sane one.
pub(crate) fn thread_count(asked: Option<std::num::NonZeroUsize>) -> Result<usize, Error> {
    match asked.or(thread::available_parallelism().ok()).map_or(1, usize::from) {
        threads @ ..=MAX_THREADS => Ok(threads),
        threads => {
            Err(Error::Input(format!("{threads} threads are more than the limit of {MAX_THREADS}")))
        }
    }
}

/// The threads of this machine. Dropping it cancels their jobs and waits for them.
pub(crate) struct Pool {
    jobs: Option<Sender<Job>>,
    done: Receiver<Done>,
    round: Arc<AtomicU64>,
    threads: Vec<JoinHandle<()>>,
}

impl Pool {
    pub(crate) fn start(experiment: &Experiment, options: &RunOptions) -> Result<Self, Error> {
        let ((jobs, queue), (finished, done)) = (channel(), channel());
        let (queue, experiment) = (Arc::new(Mutex::new(queue)), Arc::new(experiment.clone()));
        let mut pool = Self { jobs: Some(jobs), done, round: Arc::default(), threads: Vec::new() };
        for _ in 0..thread_count(options.threads)? {
            let (experiment, queue, finished) =
                (experiment.clone(), queue.clone(), finished.clone());
            let (round, simd) = (pool.round.clone(), options.simd);
            let thread = thread::Builder::new()
                .spawn(move || work(&experiment, simd, &queue, &round, &finished));
            pool.threads.push(
                thread
                    .map_err(|source| Error::Io { action: "start a thread".to_owned(), source })?,
            );
        }
        Ok(pool)
    }
}

impl Workers for Pool {
    fn threads(&self) -> usize {
        self.threads.len()
    }

    fn submit(&mut self, job: Job) {
        self.round.fetch_max(job.round, Relaxed);
        // The threads outlive the sender, so sending cannot fail.
        _ = self.jobs.as_ref().map(|jobs| jobs.send(job));
    }

    fn receive(&mut self, wait: Duration) -> Option<Done> {
        self.done.recv_timeout(wait).ok()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.round.store(u64::MAX, Relaxed);
        self.jobs = None;
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

fn work(
    experiment: &Experiment,
    simd: SimdLevel,
    queue: &Mutex<Receiver<Job>>,
    round: &AtomicU64,
    done: &Sender<Done>,
) {
    let mut current: Option<((usize, f64), Station)> = None;
    let next_job = || queue.lock().ok()?.recv().ok();
    while let Some(job) = next_job() {
        let wanted = || round.load(Relaxed) == job.round;
        if !wanted() {
            continue;
        }
        let mut seconds = 0.0;
        // A panic in a user's decoder must reach the coordinator, which would otherwise wait for ever.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let point = (job.curve, job.value);
            // The old decoder's memory is freed before the new one's is taken.
            let kept =
                current.take().filter(|(held, _)| *held == point).map(|(_, station)| station);
            let mut station = kept.map_or_else(|| Station::new(experiment, &job, simd), Ok)?;
            let start = Instant::now();
            let counts = station.run(&job, wanted);
            (seconds, current) = (start.elapsed().as_secs_f64(), Some((point, station)));
            counts
        }));
        let counts = match outcome {
            Ok(counts) => counts.map_err(|error| error.to_string()),
            Err(_) => Err("the decoder or the channel panicked".to_owned()),
        };
        if wanted() && done.send(Done { job, seconds, counts }).is_err() {
            return;
        }
    }
}
