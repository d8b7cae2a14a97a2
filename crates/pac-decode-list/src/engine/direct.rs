//! The nodes that need no walk through their children, and the test of whether a list must fork.
//!
//! Both kinds do exactly the arithmetic that their bits would do one by one.

use fearless_simd::{f32x8, i32x8, prelude::*, u32x8};
use pac_core::internal::{lane_walk::Walk, lanes};

use super::{
    fork,
    shape::Shape,
    state::{Engine, UNBOUNDED, node_mask, work_of_bit},
};

/// Decodes a node of up to eight bits that are all frozen but perhaps the last: a single bit, a
/// rate-0 node or a repetition node. Every path follows its LLR, and the list then forks only if a
/// flipped branch can enter it.
#[cfg_attr(debug_assertions, fearless_simd_macros::simd)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn in_registers<S: Simd, H: Shape, const STAGE: usize>(
    simd: S,
    engine: &mut Engine,
    first: usize,
) -> bool {
    if engine.info_bits(STAGE, first) == 0 {
        walk_groups::<S, H, STAGE>(simd, engine, first, false);
        return false;
    }
    let contest = walk_groups::<S, H, STAGE>(simd, engine, first, true);
    if contest.is_settled::<H>(engine) {
        return false;
    }
    // The last bit of a node goes into all its partial sums.
    let flip = fork::Flip {
        sums: node_mask(STAGE) << (first % 32),
        taps: engine.taps[first + (1 << STAGE) - 1],
    };
    fork::fork::<S, H>(simd, engine, flip, contest.best_flipped);
    true
}

#[inline(always)]
fn walk_groups<S: Simd, H: Shape, const STAGE: usize>(
    simd: S,
    engine: &mut Engine,
    first: usize,
    ends_in_info: bool,
) -> Contest<S> {
    let (size, count) = (1 << STAGE, engine.group_count::<H>());
    let (exact, mut contest) = (!H::LEAN && engine.exact, Contest::new(simd));
    let inputs = engine.stages[STAGE].llrs[..count * size].chunks_exact(size);
    let taps = [if ends_in_info { engine.taps[first + size - 1] } else { 0 }; 8];
    for (group, llrs) in engine.groups[..count].iter_mut().zip(inputs) {
        let mut walk = Walk::new(group.metric.get(simd), group.precoder.get(simd), exact);
        walk.taps = &taps;
        walk.info = u64::from(ends_in_info) << (size - 1);
        let sums = walk.node::<STAGE>(llrs, &mut []);
        (group.metric.0, group.sums.0) =
            (*walk.metric, *(group.sums.get(simd) | (sums << (first % 32) as u32)));
        group.precoder.0 = *walk.register;
        if !H::LEAN {
            group.recent.0 =
                *((group.recent.get(simd) >> size as u32) | (walk.v << (32 - size as u32)));
        }
        if ends_in_info {
            group.flipped.0 = *walk.best_stem;
            contest.add(walk.metric, walk.best_stem);
        }
    }
    contest
}

/// Decides a whole node of information bits by the signs of its LLRs, if no path would fork in it.
///
/// Under min-sum, no bit of such a node has a smaller |LLR| than the node's least.
#[cfg_attr(debug_assertions, fearless_simd_macros::simd)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn by_signs<S: Simd, H: Shape>(
    simd: S,
    engine: &mut Engine,
    stage: usize,
    first: usize,
) -> bool {
    let (size, count) = (1 << stage, engine.group_count::<H>());
    if engine.info_bits(stage, first) != node_mask(stage) || !H::LEAN && engine.exact {
        return false;
    }
    let inputs = engine.stages[stage].llrs[..count * size].chunks_exact(size);
    let mut contest = Contest::new(simd);
    for (group, llrs) in engine.groups[..count].iter().zip(inputs) {
        let mut least = f32x8::splat(simd, UNBOUNDED);
        for llr in llrs {
            least = least.min(llr.get(simd).abs());
        }
        contest.add(group.metric.get(simd), group.metric.get(simd) + least);
    }
    if !contest.is_settled::<H>(engine) {
        return false;
    }

    let inputs = engine.stages[stage].llrs[..count * size].chunks_exact(size);
    for (group, llrs) in engine.groups[..count].iter_mut().zip(inputs) {
        let mut sums = u32x8::splat(simd, 0);
        for llr in llrs.iter().rev() {
            sums = (sums << 1) - lanes::hard(llr.get(simd));
        }
        group.sums.0 = *(group.sums.get(simd) | (sums << (first % 32) as u32));
        if first < engine.precoder_end {
            let (mut u, mut register) = (lanes::transform(sums, stage), group.precoder.get(simd));
            for &taps in &engine.taps[first..first + size] {
                register = lanes::push(register, lanes::spread(u ^ register, 0), taps);
                u >>= 1;
            }
            group.precoder.0 = *register;
        }
    }
    if stage > 3 {
        engine.work += size as i64 * work_of_bit(engine.capacity, engine.paths);
    }
    true
}

/// Added to the bits of a metric, it keeps their order but makes ∞ negative, and so the least.
const WRAP: i32 = 1 << 23;

/// The paths against their flipped branches, lane by lane.
struct Contest<S: Simd> {
    /// The bits of the greatest metric, plus [`WRAP`].
    worst: i32x8<S>,
    best_flipped: f32x8<S>,
}

impl<S: Simd> Contest<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { worst: i32x8::splat(simd, WRAP), best_flipped: f32x8::splat(simd, f32::INFINITY) }
    }

    #[inline(always)]
    fn add(&mut self, metric: f32x8<S>, flipped: f32x8<S>) {
        self.worst = self.worst.max(metric.bitcast::<i32x8<S>>() + WRAP);
        self.best_flipped = self.best_flipped.min(flipped);
    }

    /// Whether the list can stay as it is. If so, the flipped branches count as dropped.
    #[inline(always)]
    fn is_settled<H: Shape>(&self, engine: &mut Engine) -> bool {
        let worst = f32::from_bits((self.worst.reduce_max() - WRAP) as u32);
        let is_full = engine.paths == engine.capacity;
        let limit = if is_full && worst < engine.bound { worst } else { engine.bound };
        // Paths beyond the bound do no harm, but dropping them may free whole groups.
        let can_shrink = !H::ONE && worst > engine.bound;
        let can_enter = self.best_flipped.simd_le(limit).any_true();
        if can_enter || can_shrink || !H::LEAN && engine.trellis {
            return false;
        }
        engine.dropped.0 = *engine.dropped.get(self.worst.simd).min(self.best_flipped);
        true
    }
}
