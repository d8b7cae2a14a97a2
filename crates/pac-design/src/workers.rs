//! Threads and random numbers, in a way that makes no result depend on the threads.

use std::{
    num::NonZeroUsize,
    panic::resume_unwind,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

use pac_core::{Cancel, Error};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Rng = Xoshiro256PlusPlus;

/// The random numbers of one of several tasks that share a seed.
pub(crate) fn rng_of_task(seed: u64, task: usize) -> Rng {
    Rng::seed_from_u64(seed ^ task as u64)
}

pub(crate) struct Workers {
    threads: usize,
    pub(crate) cancel: Cancel,
}

impl Workers {
    pub(crate) fn new(threads: Option<NonZeroUsize>, cancel: Cancel) -> Self {
        let threads = threads.or(thread::available_parallelism().ok()).map_or(1, usize::from);
        Self { threads, cancel }
    }

    /// The outcomes of tasks 0 to `tasks`, in that order.
    pub(crate) fn map<T: Send>(
        &self,
        tasks: usize,
        work: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let next = AtomicUsize::new(0);
        let take_tasks = || {
            let mut done = Vec::new();
            while let task = next.fetch_add(1, Relaxed)
                && task < tasks
            {
                done.push((task, self.cancel.check().and_then(|()| work(task))));
            }
            done
        };
        let mut done = thread::scope(|scope| {
            // A thread that cannot be had leaves its tasks to the others.
            let others: Vec<_> = (1..self.threads.min(tasks))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, take_tasks).ok())
                .collect();
            let mut done = take_tasks();
            for other in others {
                done.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            }
            done
        });
        done.sort_by_key(|&(task, _)| task);
        done.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
