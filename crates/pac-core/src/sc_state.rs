//! Successive cancellation (SC), one bit at a time, with partial rewind.
//!
//! A node with LLRs a and b gives f(a, b) to its left child. It gives g(a, b, s) = b + (1 − 2s)·a
//! to its right child, where s is the left child's partial sum. After a move to another bit, only
//! the stages that differ between the two bits are computed again.

use fearless_simd::{dispatch, f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;

use crate::{
    Bits, CheckNode, Cost, Error, SimdLevel, g,
    internal::{self, packed, vector_f},
};

/// The sign bit of a float.
const SIGN_BIT: u32 = 1 << 31;

/// How an [`ScState`] recovers its LLRs when it returns to an earlier bit.
///
/// Let s be the highest bit in which the two positions differ. Both ways give the same LLRs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rewind {
    /// Recompute stages s down to 0 once, with partial sums rebuilt from the decisions.
    #[default]
    Direct,
    /// The paper's Algorithm 3: decode again every bit from the start of the aligned block of
    /// 2^(s+1) bits that holds both positions.
    Replay,
}

/// The state of an SC decoder that can go back to any earlier bit.
///
/// Besides the channel LLRs and the decisions û, it holds n − 1 LLRs. The partial sums of a stage
/// are the polar transform of a block of û. On packed bits, it is cheaper to recompute them than to
/// keep them up to date, so fewer than n − 1 of them are ever stored.
#[derive(Clone, Debug)]
pub struct ScState {
    n: usize,
    check_node: CheckNode,
    /// In fixed point, the magnitude at which g saturates.
    limit: Option<f32>,
    /// Whether it is min-sum without saturation, the case that is compiled in line.
    is_lean: bool,
    level: SimdLevel,
    /// Stage s is at `2^s..2^(s+1)`, and the top stage is the channel.
    llrs: Vec<f32>,
    decisions: Vec<u64>,
    partial_sums: Vec<u64>,
    position: usize,
    /// How many of the lowest stages do not yet hold the LLRs for `position`.
    stale: u32,
    cost: Cost,
}

impl ScState {
    /// A state at bit 0 of a frame of `n` zero LLRs.
    ///
    /// # Errors
    /// Unless `n` is a valid code length.
    pub fn new(n: usize, check_node: CheckNode) -> Result<Self, Error> {
        internal::check_n(n)?;
        Ok(Self {
            n,
            check_node,
            limit: None,
            is_lean: check_node == CheckNode::MinSum,
            level: SimdLevel::default(),
            llrs: vec![0.0; (2 * n).max(16)],
            decisions: vec![0; n.div_ceil(64)],
            partial_sums: vec![0; n.div_ceil(128)],
            position: 0,
            stale: n.ilog2(),
            cost: Cost::default(),
        })
    }

    /// Uses this instruction set instead of the best one.
    #[must_use]
    pub fn with_simd(mut self, level: SimdLevel) -> Self {
        self.level = level;
        self
    }

    /// Makes g saturate at ±`limit`.
    pub(crate) fn saturating_at(self, limit: f32) -> Self {
        Self { limit: Some(limit), is_lean: false, ..self }
    }

    /// Starts a frame at bit 0, with no cost so far.
    ///
    /// # Errors
    /// If there are not n LLRs, or one is NaN.
    pub fn load(&mut self, llrs: &[f32]) -> Result<(), Error> {
        crate::check_llrs(llrs, self.n)?;
        for (stored, &llr) in self.llrs[self.n..].iter_mut().zip(llrs) {
            *stored = crate::clamp_llr(llr);
        }
        (self.position, self.stale, self.cost) = (0, self.n.ilog2(), Cost::default());
        Ok(())
    }

    /// The index of the next bit to decide; n at the end of the frame.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The work really done since the frame was loaded.
    #[inline]
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The decisions û so far.
    pub fn decisions(&self) -> Bits {
        (0..self.position).map(|index| packed::get(&self.decisions, index)).collect()
    }

    /// The same, packed. Bits from the position on mean nothing.
    #[inline]
    pub(crate) fn decision_words(&self) -> &[u64] {
        &self.decisions
    }

    /// The LLR of the next bit, given the decisions so far; 0 at the end of the frame.
    #[inline(always)]
    pub fn llr(&mut self) -> f32 {
        if self.position == self.n {
            return 0.0;
        }
        let stale = std::mem::take(&mut self.stale);
        self.cost.time_steps += u64::from(stale);
        self.cost.operations += (1 << stale) - 1;
        if stale > 3 {
            self.refresh_wide_stages(stale);
        }
        if self.is_lean {
            self.refresh_narrow_stages(CheckNode::MinSum, None, stale)
        } else {
            self.refresh_narrow_stages_in_general(stale)
        }
    }

    /// Decides the next bit of u. At the end of the frame it does nothing.
    #[inline(always)]
    pub fn advance(&mut self, decision: bool) {
        if self.position < self.n {
            packed::set(&mut self.decisions, self.position, decision);
            self.cost.visits += 1;
            self.position += 1;
            if self.position < self.n {
                self.stale = self.stale.max(self.position.trailing_zeros() + 1);
            }
        }
    }

    /// Undoes the decisions from `position` on, so that it is the next bit to decide.
    ///
    /// # Errors
    /// If `position` lies ahead.
    pub fn rewind(&mut self, position: usize, way: Rewind) -> Result<(), Error> {
        if position > self.position {
            let reason = format!("cannot rewind from bit {} to bit {position}", self.position);
            return Err(Error::invalid("position", reason));
        }
        self.go_back(position, way);
        Ok(())
    }

    #[inline]
    pub(crate) fn go_back(&mut self, position: usize, way: Rewind) {
        let differing = stages_between(self.position.min(self.n - 1), position);
        if way == Rewind::Replay && differing > 0 && position < self.n {
            self.move_to(position >> differing << differing);
            self.stale = self.stale.max(differing);
            self.llr();
            while self.position < position {
                self.move_to(self.position + 1);
                self.llr();
            }
        } else {
            self.move_to(position);
        }
    }

    /// Moves to the end of another path, which has `shared` decisions in common with this one. The
    /// caller must write the others into the words that it returns.
    #[inline]
    pub(crate) fn switch_path(&mut self, shared: usize, length: usize) -> &mut [u64] {
        self.move_to(shared);
        self.move_to(length);
        &mut self.decisions
    }

    /// Sets the position. The end of the frame needs no LLRs, so it is treated as the last bit.
    #[inline(always)]
    fn move_to(&mut self, position: usize) {
        let last = self.n - 1;
        self.stale = self.stale.max(stages_between(self.position.min(last), position.min(last)));
        self.position = position;
    }

    #[inline(always)]
    fn refresh_narrow_stages(
        &mut self,
        check_node: CheckNode,
        limit: Option<f32>,
        stale: u32,
    ) -> f32 {
        let (position, word) = (self.position, self.decisions[self.position / 64]);
        let llrs = &mut self.llrs[..16];
        if stale > 1 {
            if stale > 2 {
                narrow_stage::<4>(check_node, limit, llrs, position, word);
            }
            narrow_stage::<2>(check_node, limit, llrs, position, word);
        }
        if stale > 0 {
            narrow_stage::<1>(check_node, limit, llrs, position, word);
        }
        llrs[1]
    }

    #[inline(never)]
    fn refresh_narrow_stages_in_general(&mut self, stale: u32) -> f32 {
        match self.check_node {
            CheckNode::MinSum => self.refresh_narrow_stages(CheckNode::MinSum, self.limit, stale),
            CheckNode::Exact => self.refresh_narrow_stages(CheckNode::Exact, None, stale),
        }
    }

    #[inline(never)]
    fn refresh_wide_stages(&mut self, stale: u32) {
        dispatch!(self.level.0, simd => wide_stages(simd, self, stale));
    }
}

/// The number of low stages whose LLRs differ between two bits.
#[inline(always)]
fn stages_between(a: usize, b: usize) -> u32 {
    usize::BITS - (a ^ b).leading_zeros()
}

/// Computes the stage of `WIDTH` LLRs. `word` holds the decisions around `position`.
#[inline(always)]
fn narrow_stage<const WIDTH: usize>(
    check_node: CheckNode,
    limit: Option<f32>,
    llrs: &mut [f32],
    position: usize,
    word: u64,
) {
    let (below, above) = llrs.split_at_mut(2 * WIDTH);
    let (a, b) = above[..2 * WIDTH].split_at(WIDTH);
    let mut stage = [0.0; WIDTH];
    if position & WIDTH == 0 {
        for (index, llr) in stage.iter_mut().enumerate() {
            *llr = check_node.f(a[index], b[index]);
        }
    } else {
        let sums = packed::transform_word(word >> (position & 63 & !(2 * WIDTH - 1)), WIDTH) as u32;
        for (index, llr) in stage.iter_mut().enumerate() {
            let sum = g(a[index], b[index], sums & 1 << index != 0);
            *llr = limit.map_or(sum, |limit| sum.max(-limit).min(limit));
        }
    }
    below[WIDTH..].copy_from_slice(&stage);
}

/// Computes the stale stages of eight LLRs or more.
#[simd]
fn wide_stages<S: Simd>(simd: S, state: &mut ScState, stale: u32) {
    /// Under min-sum, the stages below this one are unrolled.
    const LOOPED: u32 = 7;
    if !state.is_lean || stale > LOOPED {
        for stage in (if state.is_lean { LOOPED } else { 3 }..stale).rev() {
            wide_stage::<S, false>(simd, state, 1 << stage);
        }
    }
    if state.is_lean {
        if stale > 4 {
            if stale > 5 {
                if stale > 6 {
                    wide_stage::<S, true>(simd, state, 64);
                }
                wide_stage::<S, true>(simd, state, 32);
            }
            wide_stage::<S, true>(simd, state, 16);
        }
        wide_stage::<S, true>(simd, state, 8);
    }
}

/// Computes the stage of `width` LLRs. After a search has moved, the processor cannot predict whether
/// that is f or g. So a `SHORT` stage of min-sum computes both, and selects one.
#[inline(always)]
fn wide_stage<S: Simd, const SHORT: bool>(simd: S, state: &mut ScState, width: usize) {
    let (below, above) = state.llrs[..4 * width].split_at_mut(2 * width);
    let (a, b) = above.as_chunks::<8>().0.split_at(width / 8);
    let rows = below[width..].as_chunks_mut::<8>().0.iter_mut().zip(a.iter().zip(b));
    if !SHORT && state.position & width == 0 {
        let exact = state.check_node == CheckNode::Exact;
        for (out, (a, b)) in rows {
            *out = *vector_f(exact, f32x8::simd_from(simd, *a), f32x8::simd_from(simd, *b));
        }
        return;
    }
    let start = state.position & !(2 * width - 1);
    let mut word = [0];
    let sums = if width <= 64 { &mut word[..] } else { &mut state.partial_sums[..width / 64] };
    if width <= 64 {
        sums[0] = packed::transform_word(state.decisions[start / 64] >> (start % 64), width);
    } else {
        sums.copy_from_slice(&state.decisions[start / 64..][..width / 64]);
        packed::transform(sums, width);
    }
    let to_sign = u32x8::from_fn(simd, |lane| 31 - lane as u32);
    let is_left = u32x8::splat(simd, (state.position & width) as u32).simd_eq(0);
    for (row, (out, (a, b))) in rows.enumerate() {
        let (a, b) = (f32x8::simd_from(simd, *a), f32x8::simd_from(simd, *b));
        let byte = u32x8::splat(simd, (sums[row / 8] >> (row % 8 * 8)) as u32);
        let g = b + f32x8::from_bits(a.to_bits() ^ ((byte << to_sign) & SIGN_BIT));
        *out = *if SHORT { is_left.select(vector_f(false, a, b), g) } else { g };
    }
    if let Some(limit) = state.limit.filter(|_| !SHORT) {
        below[width..].iter_mut().for_each(|llr| *llr = llr.max(-limit).min(limit));
    }
}
