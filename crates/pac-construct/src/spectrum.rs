//! Exact counts of the low-weight codewords.
//!
//! With every channel LLR equal to 1, the min-sum metric of a path is the least Hamming weight of
//! any word below it. So a depth-first search that is cut at weight W meets every codeword up to W.

use std::{
    fmt,
    num::NonZeroUsize,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

use pac_core::{
    Cancel, CheckNode, Code, Error, Rewind, SimdLevel,
    internal::{
        cursor::{Cursor, Role},
        linear_part,
    },
};

use crate::profile::least_weights;

/// How to run an enumeration. None of it changes the counts.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct SpectrumOptions<'a> {
    /// The number of threads; by default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Called, from any thread, with the number of finished subtrees and their total.
    pub progress: Option<&'a (dyn Fn(usize, usize) + Sync)>,
    /// Ends the enumeration early, with an error.
    pub cancel: Option<&'a Cancel>,
}

impl fmt::Debug for SpectrumOptions<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("SpectrumOptions")
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// The number of codewords of each weight from 1 to `max_weight`, as ascending `(weight, count)`
/// without the zero counts. With a CRC, only the words that pass it are codewords. Weights
/// are those of the bits that are sent, and for a CRC with a start or final XOR they are distances.
///
/// The time grows about as fast as the counts do.
///
/// # Errors
/// If a thread cannot be started, or the call is cancelled.
pub fn spectrum(
    code: &Code,
    max_weight: usize,
    options: &SpectrumOptions<'_>,
) -> Result<Vec<(usize, u64)>, Error> {
    let max_weight = max_weight.min(code.n());
    let mut search =
        Search::new(&linear_part(code)?, max_weight, options.cancel.cloned().unwrap_or_default())?;
    let (depth, subtrees) = search.split();
    let (taken, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        let (mut search, mut counts) = (search.clone(), vec![0_u64; max_weight + 1]);
        while let Some(root) = subtrees.get(taken.fetch_add(1, Relaxed)) {
            search.walk(root, depth, code.mother_n(), |_, weight| counts[weight as usize] += 1);
            if let Some(progress) = options.progress {
                progress(finished.fetch_add(1, Relaxed) + 1, subtrees.len());
            }
        }
        counts
    };

    let threads = options.threads.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let tallies = thread::scope(|scope| {
        let helpers = (1..threads.min(subtrees.len()))
            .map(|_| thread::Builder::new().spawn_scoped(scope, work))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| {
                Error::invalid("threads", format!("cannot start a thread: {error}"))
            })?;
        let mut tallies = vec![work()];
        for helper in helpers {
            tallies.push(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        Ok(tallies)
    })?;
    search.cancel.check()?;
    let total = |weight: usize| (weight, tallies.iter().map(|counts| counts[weight]).sum());
    Ok((1..=max_weight).map(total).filter(|&(_, count)| count > 0).collect())
}

/// The minimum distance, and the number of codewords that have it.
///
/// # Errors
/// As for [`spectrum`].
pub fn minimum_weight(code: &Code, options: &SpectrumOptions<'_>) -> Result<(usize, u64), Error> {
    let least = least_weights(code.rate_matching());
    let mut weight =
        code.free_set().iter().map(|&index| least[index] as usize).min().unwrap_or(1).max(1);
    // Only row 0 has odd weight, unless puncturing or repetition makes others so.
    let is_even = !code.is_info(0) && code.rate_matching().is_none();
    loop {
        if let Some(&lightest) = spectrum(code, weight, options)?.first() {
            return Ok(lightest);
        }
        weight += if is_even { 2 } else { 1 };
    }
}

/// A path, by its bits of `v`.
struct Prefix {
    v: Vec<u64>,
    weight: f32,
}

/// A branch that is still to be taken.
#[derive(Clone)]
struct Stem {
    position: usize,
    u: bool,
    weight: f32,
}

/// Weights are small integers, which `f32` holds exactly.
#[derive(Clone)]
struct Search {
    cursor: Cursor,
    max_weight: f32,
    stems: Vec<Stem>,
    cancel: Cancel,
}

impl Search {
    fn new(code: &Code, max_weight: usize, cancel: Cancel) -> Result<Self, Error> {
        let mut cursor = Cursor::new(code, CheckNode::MinSum, SimdLevel::default())?;
        cursor.load(&vec![1.0; code.n()])?;
        Ok(Self { cursor, max_weight: max_weight as f32, stems: Vec::new(), cancel })
    }

    /// Cuts the tree at a depth that gives enough subtrees to share out evenly.
    fn split(&mut self) -> (usize, Vec<Prefix>) {
        const ENOUGH: usize = 2048;
        let code = self.cursor.code().clone();
        let (mut depth, mut rank) = (0, 0);
        let mut prefixes = vec![Prefix { v: Vec::new(), weight: 0.0 }];
        while (1..ENOUGH).contains(&prefixes.len()) && rank < code.k() {
            rank = code.k().min(rank + (8 * ENOUGH / prefixes.len()).ilog2() as usize);
            let end = code.free_set()[rank - 1] + 1;
            for prefix in std::mem::take(&mut prefixes) {
                self.walk(&prefix, depth, end, |v, weight| {
                    prefixes.push(Prefix { v: v.to_vec(), weight });
                });
            }
            depth = end;
        }
        (depth, prefixes)
    }

    /// Calls `reach` for each path that is light enough and leads from `root` to bit `end`.
    fn walk(
        &mut self,
        root: &Prefix,
        depth: usize,
        end: usize,
        mut reach: impl FnMut(&[u64], f32),
    ) {
        let Self { cursor, max_weight, stems, cancel } = self;
        cursor.switch_path(&root.v, depth);
        let mut weight = root.weight;
        loop {
            while weight <= *max_weight {
                let position = cursor.position();
                let Some(role) = cursor.role().filter(|_| position < end) else {
                    reach(cursor.v(), weight);
                    break;
                };
                let llr = cursor.llr();
                let u = cursor.good_branch(role, llr);
                if role != Role::Message {
                    weight = CheckNode::MinSum.extend_metric(weight, llr, u);
                } else if weight + llr.abs() <= *max_weight {
                    stems.push(Stem { position, u: !u, weight: weight + llr.abs() });
                }
                cursor.advance(u);
            }
            if cancel.is_cancelled() {
                stems.clear();
            }
            let Some(stem) = stems.pop() else { return };
            cursor.rewind(stem.position, Rewind::Direct);
            cursor.advance(stem.u);
            weight = stem.weight;
        }
    }
}
