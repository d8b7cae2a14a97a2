//! One pass of a list over a frame, and reading out its paths.

use fearless_simd::dispatch;
use pac_core::{
    Bits, Decoded, Error, Status,
    internal::{
        self,
        lanes::{LANES, Row},
        packed,
    },
};

use super::{
    shape::{General, ManyGroups, OneGroup},
    state::{Engine, Group, UNBOUNDED},
    tree,
};
use crate::{Candidate, options::usable_paths};

impl Engine {
    /// Starts a frame, which any number of passes can then decode.
    pub(crate) fn load(&mut self, llrs: &[f32]) -> Result<(), Error> {
        let llrs = internal::mother_llrs(&self.code, llrs, &mut self.mother_llrs)?;
        pac_core::check_llrs(llrs, self.code.mother_n())?;
        let channel = &mut self.stages[llrs.len().ilog2() as usize].llrs;
        for (row, &llr) in channel.iter_mut().zip(llrs) {
            row.0 = [pac_core::clamp_llr(llr); LANES];
        }
        self.work = 0;
        Ok(())
    }

    /// The sum of `work_of_bit` since the frame was loaded.
    pub(crate) fn work(&self) -> i64 {
        self.work
    }

    /// No path that the last pass dropped had a smaller metric than this.
    pub(crate) fn best_dropped(&self) -> f32 {
        self.dropped.0.into_iter().fold(f32::INFINITY, f32::min)
    }

    /// Runs a full list, and writes its answer but not the cost.
    pub(crate) fn decode(&mut self, capacity: usize, decoded: &mut Decoded) {
        if !self.decode_within(capacity, UNBOUNDED, decoded) {
            decoded.metric = self.read(self.ranking[0], &mut decoded.message).0;
            decoded.status = Status::CrcFailed;
        }
    }

    /// Runs a list that drops the paths above `bound`. If one that passes the CRC reaches the end,
    /// writes the best such and returns true. Otherwise the message is left meaningless.
    pub(crate) fn decode_within(
        &mut self,
        capacity: usize,
        bound: f32,
        decoded: &mut Decoded,
    ) -> bool {
        self.pass(capacity, bound);
        let mut accept = |engine: &mut Self, entry: u64| {
            let (metric, crc_ok) = engine.read(entry, &mut decoded.message);
            (decoded.metric, decoded.status) = (metric, Status::Decoded);
            crc_ok
        };
        // The best path usually passes, which saves the sort.
        let Some(&best) = self.ranking.iter().min() else { return false };
        accept(self, best) || {
            self.ranking.sort_unstable();
            (1..self.ranking.len()).any(|rank| accept(self, self.ranking[rank]))
        }
    }

    /// Runs a full list, and writes all its paths, best first.
    pub(crate) fn list(&mut self, capacity: usize, candidates: &mut Vec<Candidate>) {
        self.pass(capacity, UNBOUNDED);
        self.ranking.sort_unstable();
        candidates.resize_with(self.ranking.len(), Candidate::default);
        for (rank, candidate) in candidates.iter_mut().enumerate() {
            (candidate.metric, candidate.crc_ok) =
                self.read(self.ranking[rank], &mut candidate.message);
        }
    }

    /// Walks the tree, and leaves in `ranking` an entry for each final path within the bound.
    fn pass(&mut self, capacity: usize, bound: f32) {
        (self.paths, self.capacity, self.bound) = (1, usable_paths(&self.code, capacity), bound);
        self.dropped = Row([f32::INFINITY; LANES]);
        self.groups[0] = Group { metric: self.dropped, ..Group::default() };
        self.groups[0].metric.0[0] = 0.0;
        if self.exact || self.trellis {
            dispatch!(self.level, simd => tree::walk::<_, General>(simd, self));
        } else if self.capacity <= LANES {
            dispatch!(self.level, simd => tree::walk::<_, OneGroup>(simd, self));
        } else {
            dispatch!(self.level, simd => tree::walk::<_, ManyGroups>(simd, self));
        }

        // Metrics are not negative, so their bits sort as they do. The lane breaks ties.
        self.ranking.clear();
        let metrics = self.groups.iter().flat_map(|group| group.metric.0).take(self.paths);
        for (lane, metric) in metrics.enumerate().filter(|&(_, metric)| metric <= bound) {
            self.ranking.push(u64::from(metric.to_bits()) << 32 | lane as u64);
        }
    }

    /// Writes the message of an entry of `ranking`. Returns its metric, and whether the CRC holds.
    fn read(&mut self, entry: u64, message: &mut Bits) -> (f32, bool) {
        let (n, lane) = (self.code.mother_n(), entry as u32 as usize);
        let rows = n.div_ceil(32);
        let codeword = &self.stages[n.ilog2() as usize].sums[lane / LANES * rows..][..rows];
        for (word, halves) in self.words.iter_mut().zip(codeword.chunks(2)) {
            let halves = halves.iter().rev().map(|row| u64::from(row.0[lane % LANES]));
            *word = halves.fold(0, |word, half| word << 32 | half);
        }
        packed::transform(&mut self.words, n);
        let crc_ok = internal::invert_precoder(&self.code, &mut self.words);
        internal::read_message(&self.code, &self.words, message);
        (f32::from_bits((entry >> 32) as u32), crc_ok)
    }
}
