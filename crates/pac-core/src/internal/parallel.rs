//! The one parallel map of the workspace.
//!
//! It starts scoped threads for each call. A pool such as rayon's would not survive a fork, which
//! Python's `multiprocessing` does by default on some systems.

use std::{
    mem::take,
    num::NonZeroUsize,
    panic::resume_unwind,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
};

use super::sorting::sort_by_key;
use crate::Error;

/// The number of threads that was asked for, or else one for each core.
pub fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    asked.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from)
}

/// Calls `work` for each item, on up to `threads` threads of which the caller's is one.
///
/// Each thread has a state of its own, such as scratch memory, which starts as the default. This
/// returns the results in the order of the items, and the states in any order.
///
/// # Errors
/// After an error no further item is started. The error returned is that of the earliest item. Any
/// other error takes priority over [`Error::Cancelled`], since it may have caused the cancellation.
pub fn map<Item, State: Default + Send, T: Send>(
    threads: usize,
    items: impl ExactSizeIterator<Item = Item> + Send,
    work: impl Fn(&mut State, Item) -> Result<T, Error> + Sync,
) -> Result<(Vec<T>, Vec<State>), Error> {
    let threads = threads.min(items.len());
    let (queue, has_failed) = (Mutex::new(items.enumerate()), AtomicBool::new(false));
    let next = || locked(&queue).next();
    let (outcomes, states) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()));
    on_threads(threads, &|| {
        let (mut state, mut own) = (State::default(), Vec::new());
        while !has_failed.load(Relaxed)
            && let Some((number, item)) = next()
        {
            let outcome = work(&mut state, item);
            has_failed.fetch_or(outcome.is_err(), Relaxed);
            own.push((number, outcome));
        }
        locked(&outcomes).append(&mut own);
        locked(&states).push(state);
    });
    let (mut outcomes, states) = (take(&mut *locked(&outcomes)), take(&mut *locked(&states)));
    sort_by_key(&mut outcomes, |(number, outcome)| {
        (matches!(outcome, Err(Error::Cancelled)), *number)
    });
    Ok((outcomes.into_iter().map(|(_, outcome)| outcome).collect::<Result<_, _>>()?, states))
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on each thread. It is not generic, so it is compiled once.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        // If a thread cannot be started, the others take its items.
        let others: Vec<_> = (1..threads)
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        work();
        for other in others {
            other.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_earliest_error_wins() {
        let (squares, calls) = map(3, 0..1000, |calls: &mut usize, item| {
            *calls += 1;
            Ok(item * item)
        })
        .unwrap();
        assert!(squares.into_iter().eq((0..1000).map(|item| item * item)));
        assert_eq!(calls.iter().sum::<usize>(), 1000);

        let failed =
            map(3, 0..1000, |(): &mut (), item| Error::check_length("", item.min(7), item));
        assert_eq!(failed.map(drop), Error::check_length("", 7, 8));
    }
}
