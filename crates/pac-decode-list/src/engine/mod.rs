//! The SIMD machinery that the list and list-Viterbi decoders share.
//!
//! Paths are packed eight to a *group*, one to a lane, in the order of the tie rule. A fork keeps
//! that order, so a lane's parent is always in the same group as its neighbour's or a later one.
//! Only a path's small registers move at a fork. Its LLRs stay where they were computed, and g
//! fetches them through a lane map.

mod direct;
mod fork;
mod gather;
mod select;
mod tree;

use fearless_simd::{Level, dispatch};
use pac_core::{
    Bits, CheckNode, Code, Decoded, Error, SimdLevel, Status,
    internal::{
        self,
        lanes::{LANES, Precoder, Row},
        packed,
    },
};

use crate::{Candidate, options::usable_paths};

/// The bound that drops no path. Lanes without a path have an infinite metric, so it drops those.
pub(crate) const UNBOUNDED: f32 = f32::MAX;

/// The stage whose nodes have as many bits as a lane of partial sums.
const WORD_STAGE: usize = 5;
const STAGES: usize = pac_core::MAX_LENGTH.ilog2() as usize + 1;

/// The registers of eight paths.
#[derive(Clone, Copy, Debug, Default)]
struct Group {
    metric: Row<f32>,
    /// At an information bit, the metric of the branch against the LLR.
    flipped: Row<f32>,
    precoder: [Row<u32>; 2],
    /// The partial sums within the current aligned block of 32 bits, each at its own position.
    sums: Row<u32>,
    /// After a node that forked, the lane that each path had when it entered the node.
    origin: Row<u32>,
}

/// The memory of one stage. Each vector holds the rows of group 0, then those of group 1, and on.
#[derive(Clone, Debug, Default)]
struct Stage {
    /// The LLRs that entered the current node.
    llrs: Vec<Row<f32>>,
    /// `origin` after the node's left child.
    left_origin: Vec<Row<u32>>,
    /// From `WORD_STAGE` up, the partial sums of the last finished node.
    sums: Vec<Row<u32>>,
    /// The same for the last finished left child.
    left_sums: Vec<Row<u32>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    code: Code,
    level: Level,
    exact: bool,
    precoder: Precoder,
    /// Whether paths compete only within their trellis state.
    trellis: bool,
    /// The information mask, 32 bits to a word.
    info: Vec<u32>,
    first_info: usize,
    /// From this bit on, nothing depends on the precoder.
    precoder_end: usize,

    stages: Box<[Stage; STAGES]>,
    groups: Vec<Group>,
    survivors: fork::Survivors,
    ranking: Vec<u64>,
    next_slot: Vec<u32>,
    words: Vec<u64>,

    paths: usize,
    capacity: usize,
    bound: f32,
    /// Its minimum is no more than the metric of any path that this pass dropped.
    dropped: Row<f32>,
    work: i64,
}

/// The time that one bit takes on `paths` paths of a list of `capacity`, in arbitrary units. The
/// weights are fitted to measured times.
#[inline(always)]
pub(crate) fn work_of_bit(capacity: usize, paths: usize) -> i64 {
    if capacity <= LANES { 3 } else { 4 + 3 * paths.div_ceil(LANES) as i64 }
}

impl Engine {
    pub(crate) fn new(code: &Code, paths: usize, check_node: CheckNode, level: SimdLevel) -> Self {
        let (n, groups) = (code.n(), usable_paths(code, paths).div_ceil(LANES));
        let top = n.ilog2() as usize;
        let stage = |stage: usize| {
            let words = groups << stage.saturating_sub(WORD_STAGE);
            let has_sums = stage >= WORD_STAGE.min(top);
            Stage {
                // All paths share the channel's LLRs.
                llrs: vec![Row::default(); if stage == top { n } else { groups << stage }],
                left_origin: vec![Row::default(); groups],
                sums: vec![Row::default(); if has_sums { words } else { 0 }],
                left_sums: vec![Row::default(); if has_sums && stage < top { words } else { 0 }],
            }
        };
        let stages = std::array::from_fn(|at| if at <= top { stage(at) } else { Stage::default() });
        let halves = |&word: &u64| [word as u32, (word >> 32) as u32];
        let precoder = Precoder::new(code.generator());
        let last_frozen = (0..n).rfind(|&index| !code.is_info(index));
        Self {
            code: code.clone(),
            level: internal::level(level),
            exact: check_node != CheckNode::MinSum,
            precoder,
            trellis: false,
            info: internal::info_mask(code).iter().flat_map(halves).collect(),
            first_info: code.info_set()[0],
            precoder_end: last_frozen.filter(|_| code.generator().memory() > 0).unwrap_or(0),
            stages: Box::new(stages),
            groups: vec![Group::default(); groups],
            survivors: fork::Survivors::new(groups),
            ranking: Vec::with_capacity(2 * LANES * groups),
            next_slot: Vec::new(),
            words: vec![0; n.div_ceil(64)],
            paths: 0,
            capacity: 0,
            bound: UNBOUNDED,
            dropped: Row::default(),
            work: 0,
        }
    }

    /// Makes paths compete within their trellis state. A polar code has only one.
    pub(crate) fn with_trellis(self) -> Self {
        let generator = self.code.generator();
        let precoder = Precoder::with_trellis_state(generator);
        Self { precoder, trellis: generator.memory() > 0, ..self }
    }

    pub(crate) fn code(&self) -> &Code {
        &self.code
    }

    /// Starts a frame, which any number of passes can then decode.
    pub(crate) fn load(&mut self, llrs: &[f32]) -> Result<(), Error> {
        internal::check_llrs(llrs, self.code.n())?;
        let channel = &mut self.stages[llrs.len().ilog2() as usize].llrs;
        for (row, &llr) in channel.iter_mut().zip(llrs) {
            row.0 = [internal::clamp_llr(llr); LANES];
        }
        self.work = 0;
        Ok(())
    }

    /// The sum of [`work_of_bit`] since the frame was loaded.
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
        if self.exact || self.precoder.is_wide() {
            dispatch!(self.level, simd => tree::walk::<_, tree::General>(simd, self));
        } else if self.capacity <= LANES {
            dispatch!(self.level, simd => tree::walk::<_, tree::OneGroup>(simd, self));
        } else {
            dispatch!(self.level, simd => tree::walk::<_, tree::ManyGroups>(simd, self));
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
        let (n, lane) = (self.code.n(), entry as u32 as usize);
        let rows = n.div_ceil(32);
        let codeword = &self.stages[n.ilog2() as usize].sums[lane / LANES * rows..][..rows];
        for (word, halves) in self.words.iter_mut().zip(codeword.chunks(2)) {
            let halves = halves.iter().rev().map(|row| u64::from(row.0[lane % LANES]));
            *word = halves.fold(0, |word, half| word << 32 | half);
        }
        packed::transform(&mut self.words, n);
        let crc_ok = internal::message_of_u(&self.code, &mut self.words, message);
        (f32::from_bits((entry >> 32) as u32), crc_ok)
    }
}
