//! Running lists over the frames of a batch, and reading out their paths.

use fearless_simd::dispatch;
use pac_core::{
    Bits, Code, Decoded, Error, SimdLevel, Status,
    internal::{self, packed},
};
use pac_kernels::{any_level::AnyLevel, lanes::MAX_LANES};

use super::{
    pass::Pass,
    shape::Rules,
    state::{List, UNBOUNDED, work_of_octet},
};
use crate::Candidate;

/// A frame of a batch that has no final answer yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Open {
    pub(crate) frame: usize,
    /// The metric of a valid codeword, or [`UNBOUNDED`].
    pub(crate) bound: f32,
}

impl Open {
    pub(crate) fn unbounded(frame: usize) -> Self {
        Self { frame, bound: UNBOUNDED }
    }
}

/// A path that passes the CRC.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) metric: f32,
    /// The least metric of a path that its list dropped.
    pub(crate) best_dropped: f32,
}

/// A list decoder's memory, for lists up to a given size.
#[derive(Clone, Debug)]
pub(crate) struct Engine {
    code: Code,
    /// The lanes of the widest vector.
    lanes: usize,
    /// The pass that ran last.
    pass: AnyLevel<dyn Pass>,
    /// If there is a level with half as many lanes, the pass of the other level.
    spare: Option<AnyLevel<dyn Pass>>,
    has_trellis: bool,
    /// The final paths of one frame.
    entries: Vec<u64>,
    words: Vec<u64>,
}

impl Engine {
    pub(crate) fn new(
        code: &Code,
        paths: usize,
        rules: Rules,
        level: SimdLevel,
    ) -> Result<Self, Error> {
        Self::with_levels(code, paths, rules, level, internal::narrower_level(level))
    }

    fn with_levels(
        code: &Code,
        paths: usize,
        rules: Rules,
        level: SimdLevel,
        narrower: Option<SimdLevel>,
    ) -> Result<Self, Error> {
        let at_level = |level: SimdLevel, paths: usize| {
            dispatch!(internal::level(level), simd => {
                List::new(simd, code, paths, rules).map(|list| AnyLevel(Box::new(list) as Box<dyn Pass>))
            })
        };
        let pass = at_level(level, paths)?;
        let lanes = pass.lanes();
        let narrower = narrower.filter(|_| !rules.trellis);
        let spare = narrower.map(|level| at_level(level, paths.min(lanes / 2))).transpose()?;
        let words = vec![0; code.mother_n().div_ceil(64)];
        Ok(Self {
            code: code.clone(),
            has_trellis: rules.trellis,
            lanes,
            pass,
            spare,
            // A small list has all the lanes of its segment.
            entries: Vec::with_capacity(paths.next_power_of_two()),
            words,
        })
    }

    pub(crate) fn code(&self) -> &Code {
        &self.code
    }

    /// The number of frames that share a pass with lists of this size.
    pub(crate) fn frames_per_pass(&self, capacity: usize) -> usize {
        if self.has_trellis { 1 } else { (self.lanes / capacity.next_power_of_two()).max(1) }
    }

    /// What a pass adds to [`Engine::work`], given the paths that enter each bit.
    pub(crate) fn work_of_pass(&self, paths: impl Iterator<Item = usize>) -> i64 {
        paths.step_by(8).map(|paths| work_of_octet(paths.div_ceil(self.lanes))).sum()
    }

    /// A measure of the time of all passes so far.
    pub(crate) fn work(&self) -> i64 {
        self.pass.work() + self.spare.as_ref().map_or(0, |spare| spare.work())
    }

    /// Runs one pass. Lists that would leave half of the lanes empty are faster in narrower vectors.
    fn run(&mut self, capacity: usize, frames: &[&[f32]], bounds: &[f32]) {
        if let Some(spare) = &mut self.spare {
            let fits_in_half = 2 * frames.len() * capacity.next_power_of_two() <= self.lanes;
            if fits_in_half == (self.pass.lanes() == self.lanes) {
                std::mem::swap(&mut self.pass, spare);
            }
        }
        self.pass.run(capacity, frames, bounds);
    }

    /// Runs a list on each open frame of `llrs`, and closes the frames for which `done` returns
    /// true. No LLR may be NaN.
    ///
    /// If paths within the frame's bound pass the CRC, the best of them becomes the frame's answer
    /// and its new bound. Otherwise a frame without a bound gets its best path, and a frame with a
    /// bound keeps its answer.
    pub(crate) fn sweep(
        &mut self,
        capacity: usize,
        llrs: &[f32],
        open: &mut Vec<Open>,
        decoded: &mut [Decoded],
        mut is_done: impl FnMut(Option<Found>, &mut Decoded) -> bool,
    ) {
        let (n, per_pass) = (self.code.n(), self.frames_per_pass(capacity));
        let mut kept = 0;
        for first in (0..open.len()).step_by(per_pass) {
            let count = per_pass.min(open.len() - first);
            let (mut frames, mut bounds) = ([llrs; MAX_LANES], [UNBOUNDED; MAX_LANES]);
            for (index, open) in open[first..first + count].iter().enumerate() {
                frames[index] = &llrs[open.frame * n..][..n];
                bounds[index] = open.bound;
            }
            self.run(capacity, &frames[..count], &bounds[..count]);
            for index in 0..count {
                let Open { frame, bound } = open[first + index];
                let found = self.answer(index, bound, &mut decoded[frame]);
                if !is_done(found, &mut decoded[frame]) {
                    open[kept] = Open { frame, bound: found.map_or(bound, |found| found.metric) };
                    kept += 1;
                }
            }
        }
        open.truncate(kept);
    }

    /// Runs a full list on every open frame, and so closes them all.
    pub(crate) fn finish(
        &mut self,
        capacity: usize,
        llrs: &[f32],
        open: &mut Vec<Open>,
        decoded: &mut [Decoded],
    ) {
        open.iter_mut().for_each(|open| open.bound = UNBOUNDED);
        self.sweep(capacity, llrs, open, decoded, |_, _| true);
    }

    /// Runs a full list on one frame, and writes all its paths, best first.
    pub(crate) fn list(&mut self, capacity: usize, llrs: &[f32], candidates: &mut Vec<Candidate>) {
        self.run(capacity, &[llrs], &[UNBOUNDED]);
        self.entries.clear();
        self.pass.final_paths(0, &mut self.entries);
        self.entries.sort_unstable();
        candidates.resize_with(self.entries.len(), Candidate::default);
        for (rank, candidate) in candidates.iter_mut().enumerate() {
            let entry = self.entries[rank];
            self.read(entry);
            candidate.set(&self.code, &self.words, f32::from_bits((entry >> 32) as u32));
        }
    }

    /// Runs a full list on each frame of `llrs`, which must fit in one pass. For each, it returns −ln
    /// of the probability of the dropped branches. The rules must be soft.
    pub(crate) fn run_softly(&mut self, capacity: usize, llrs: &[f32]) -> [f32; MAX_LANES] {
        let (n, mut frames) = (self.code.n(), [llrs; MAX_LANES]);
        frames.iter_mut().zip(llrs.chunks_exact(n)).for_each(|(slot, frame)| *slot = frame);
        let count = llrs.len() / n;
        self.run(capacity, &frames[..count], &[UNBOUNDED; MAX_LANES][..count]);
        self.pass.all_dropped()
    }

    /// Writes the answer for a frame of that pass. Then it calls `visit` with the metric and the mother
    /// codeword of each path that passes the CRC, best first.
    pub(crate) fn read_softly(
        &mut self,
        frame: usize,
        decoded: &mut Decoded,
        mut visit: impl FnMut(f32, &[u64]),
    ) {
        self.answer(frame, UNBOUNDED, decoded);
        self.entries.sort_unstable();
        for rank in 0..self.entries.len() {
            let entry = self.entries[rank];
            if self.code.crc().is_none() || self.read(entry) {
                self.pass.codeword(entry as u32 as usize, &mut self.words);
                visit(f32::from_bits((entry >> 32) as u32), &self.words);
            }
        }
    }

    fn answer(&mut self, frame: usize, bound: f32, decoded: &mut Decoded) -> Option<Found> {
        self.entries.clear();
        self.pass.final_paths(frame, &mut self.entries);
        let best = *self.entries.iter().min()?;
        // The best path usually passes, which saves the sort.
        let mut valid = self.read(best).then_some(best);
        if valid.is_none() {
            self.entries.sort_unstable();
            let rank = (1..self.entries.len()).find(|&rank| self.read(self.entries[rank]));
            valid = rank.map(|rank| self.entries[rank]);
        }
        let Some(entry) = valid else {
            if bound == UNBOUNDED {
                self.read(best);
                decoded.metric = self.write(best, &mut decoded.message);
                decoded.status = Status::CrcFailed;
            }
            return None;
        };
        decoded.metric = self.write(entry, &mut decoded.message);
        decoded.status = Status::Decoded;
        Some(Found { metric: decoded.metric, best_dropped: self.pass.best_dropped(frame) })
    }

    /// Writes the `v` of a final path into `words`, and returns whether it passes the CRC.
    fn read(&mut self, entry: u64) -> bool {
        self.pass.codeword(entry as u32 as usize, &mut self.words);
        packed::transform(&mut self.words, self.code.mother_n());
        internal::invert_precoder(&self.code, &mut self.words)
    }

    /// Writes the message of the path that was read last, and returns its metric.
    fn write(&self, entry: u64, message: &mut Bits) -> f32 {
        internal::read_message(&self.code, &self.words, message);
        f32::from_bits((entry >> 32) as u32)
    }
}

/// Runs full lists of these sizes in turn on one engine, which may use `narrower` vectors for a pass.
/// For each size, it returns the answers and the lanes of the last pass.
///
/// # Errors
/// If the largest list does not fit in memory.
pub fn full_lists_at_levels(
    code: &Code,
    sizes: &[usize],
    llrs: &[f32],
    level: SimdLevel,
    narrower: Option<SimdLevel>,
) -> Result<Vec<(Vec<Decoded>, usize)>, Error> {
    let (largest, frames) = (sizes.iter().copied().max().unwrap_or(1), llrs.len() / code.n());
    let mut engine = Engine::with_levels(code, largest, Rules::default(), level, narrower)?;
    let run = |&size: &usize| {
        let mut decoded = vec![Decoded::default(); frames];
        engine.finish(size, llrs, &mut (0..frames).map(Open::unbounded).collect(), &mut decoded);
        (decoded, engine.pass.lanes())
    };
    Ok(sizes.iter().map(run).collect())
}
