//! The memory of a list: each path's registers, and the LLRs and partial sums of each stage.

use fearless_simd::Level;
use pac_core::{
    CheckNode, Code, Error, SimdLevel,
    internal::{
        self,
        lane_precoder::BLOCK,
        lanes::{LANES, Row},
    },
};

use super::{memory::Memory, shape::Shape};
use crate::options::usable_paths;

/// The bound that drops no path. Lanes without a path have an infinite metric, so it drops those.
pub(crate) const UNBOUNDED: f32 = f32::MAX;

/// The stage whose nodes have as many bits as a lane of partial sums.
pub(super) const WORD_STAGE: usize = 5;
const STAGES: usize = pac_core::MAX_LENGTH.ilog2() as usize + 1;

/// The registers of eight paths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Group {
    pub(super) metric: Row<f32>,
    /// At an information bit, the metric of the branch against the LLR.
    pub(super) flipped: Row<f32>,
    /// The precoder's register.
    pub(super) precoder: Row<u32>,
    /// For list-Viterbi, the last 32 bits of `v`, the latest at the top.
    pub(super) recent: Row<u32>,
    /// The partial sums within the current aligned block of 32 bits, each at its own position.
    pub(super) sums: Row<u32>,
    /// After a node that forked, the lane that each path had when it entered the node.
    pub(super) origin: Row<u32>,
}

/// The memory of one stage. Each vector holds the rows of group 0, then those of group 1, and on.
#[derive(Clone, Debug, Default)]
pub(super) struct Stage {
    /// The LLRs that entered the current node.
    pub(super) llrs: Vec<Row<f32>>,
    /// `origin` after the node's left child.
    pub(super) left_origin: Vec<Row<u32>>,
    /// From `WORD_STAGE` up, the partial sums of the last finished node.
    pub(super) sums: Vec<Row<u32>>,
    /// The same for the last finished left child.
    pub(super) left_sums: Vec<Row<u32>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    pub(super) code: Code,
    pub(super) level: Level,
    pub(super) exact: bool,
    /// The precoder's taps for each bit.
    pub(super) taps: Vec<u32>,
    /// For a precoder that reaches beyond its register, a row for each group and block.
    pub(super) pending: Vec<Row<u32>>,
    /// Where `pending` goes when paths have changed lanes.
    pub(super) moved_pending: Vec<Row<u32>>,
    pub(super) mother_llrs: Vec<f32>,
    /// Whether paths compete only within their trellis state.
    pub(super) trellis: bool,
    /// The information mask, 32 bits to a word.
    pub(super) info: Vec<u32>,
    pub(super) first_info: usize,
    /// From this bit on, nothing depends on the precoder.
    pub(super) precoder_end: usize,

    pub(super) stages: Box<[Stage; STAGES]>,
    pub(super) groups: Vec<Group>,
    pub(super) survivors: Survivors,
    pub(super) ranking: Vec<u64>,
    pub(super) next_slot: Vec<u32>,
    pub(super) words: Vec<u64>,

    pub(super) paths: usize,
    pub(super) capacity: usize,
    pub(super) bound: f32,
    /// Its minimum is no more than the metric of any path that this pass dropped.
    pub(super) dropped: Row<f32>,
    pub(super) work: i64,
}

/// The registers of the survivors, end to end, before they are cut into groups again.
#[derive(Clone, Debug)]
pub(super) struct Survivors {
    /// Metric, partial sums, origin, precoder, and the recent bits.
    pub(super) fields: [Vec<u32>; 5],
}

impl Survivors {
    fn new(groups: usize, memory: &mut Memory) -> Self {
        // A group's children are stored as two whole rows, which may reach past the last survivor.
        const SPARE_ROWS: usize = 2;
        Self { fields: std::array::from_fn(|_| memory.filled((groups + SPARE_ROWS) * LANES)) }
    }
}

impl Stage {
    /// Stage `stage` of a code whose channel is stage `top`.
    fn new(stage: usize, top: usize, groups: usize, memory: &mut Memory) -> Self {
        if stage > top {
            return Self::default();
        }
        let has_sums = stage >= WORD_STAGE.min(top);
        let words = if has_sums { groups << stage.saturating_sub(WORD_STAGE) } else { 0 };
        Self {
            // All paths share the channel's LLRs.
            llrs: memory.filled(if stage == top { 1 << top } else { groups << stage }),
            left_origin: memory.filled(groups),
            sums: memory.filled(words),
            left_sums: memory.filled(if stage < top { words } else { 0 }),
        }
    }
}

/// The time that one bit takes on `paths` paths of a list of `capacity`, in arbitrary units.
#[inline(always)]
pub(crate) fn work_of_bit(capacity: usize, paths: usize) -> i64 {
    // Both are fitted to measured times.
    const FOR_EACH_GROUP: i64 = 3;
    const FOR_LOOPING_OVER_GROUPS: i64 = 4;
    if capacity <= LANES {
        return FOR_EACH_GROUP;
    }
    FOR_LOOPING_OVER_GROUPS + FOR_EACH_GROUP * paths.div_ceil(LANES) as i64
}

impl Engine {
    pub(crate) fn new(
        code: &Code,
        paths: usize,
        check_node: CheckNode,
        level: SimdLevel,
    ) -> Result<Self, Error> {
        let n = code.mother_n();
        let groups = usable_paths(code, paths).div_ceil(LANES);
        let top = n.ilog2() as usize;
        let mut memory = Memory::default();
        let stages = std::array::from_fn(|stage| Stage::new(stage, top, groups, &mut memory));
        let halves = |&word: &u64| [word as u32, (word >> 32) as u32];
        let precoder = internal::lane_precoder(code);
        let pending_rows = if precoder.carries.is_empty() { 0 } else { groups * n / BLOCK };
        let engine = Self {
            code: code.clone(),
            level: internal::level(level),
            exact: check_node != CheckNode::MinSum,
            taps: precoder.taps.clone(),
            pending: memory.filled(pending_rows),
            moved_pending: memory.filled(pending_rows),
            mother_llrs: Vec::new(),
            trellis: false,
            info: internal::info_mask(code).iter().flat_map(halves).collect(),
            first_info: code.info_set()[0],
            precoder_end: precoder.end,
            stages: Box::new(stages),
            groups: memory.filled(groups),
            survivors: Survivors::new(groups, &mut memory),
            ranking: memory.room(2 * LANES * groups),
            next_slot: Vec::new(),
            words: vec![0; n.div_ceil(64)],
            paths: 0,
            capacity: 0,
            bound: UNBOUNDED,
            dropped: Row::default(),
            work: 0,
        };
        memory.check(paths, n)?;
        Ok(engine)
    }

    /// Makes paths compete within their trellis state. A polar code has only one.
    pub(crate) fn with_trellis(self) -> Self {
        Self { trellis: self.code.generator().memory() > 0, ..self }
    }

    pub(crate) fn code(&self) -> &Code {
        &self.code
    }
}

/// A one for each bit of a node of up to 32.
#[inline(always)]
pub(super) fn node_mask(stage: usize) -> u32 {
    u32::MAX >> (32 - (1 << stage))
}

impl Engine {
    #[inline(always)]
    pub(super) fn group_count<H: Shape>(&self) -> usize {
        if H::ONE { 1 } else { self.paths.div_ceil(LANES) }
    }

    /// The information mask of a node of up to 32 bits.
    #[inline(always)]
    pub(super) fn info_bits(&self, stage: usize, first: usize) -> u32 {
        self.info[first / 32] >> (first % 32) & node_mask(stage)
    }
}
