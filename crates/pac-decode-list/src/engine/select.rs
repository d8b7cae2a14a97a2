//! Choosing the branches that survive a fork.
//!
//! Branch `2p` is path `p` following its LLR, and branch `2p + 1` is its flipped twin. That is the
//! order of the tie rule.

use fearless_simd::{f32x8, i32x8, prelude::*};
use pac_core::internal::lanes::LANES;

use super::{
    shape::Shape,
    state::{Engine, Group, UNBOUNDED},
};

/// The lanes whose followed, and whose flipped, branch has at most this metric.
#[inline(always)]
pub(super) fn at_most<S: Simd>(simd: S, group: &Group, threshold: f32) -> [u32; 2] {
    [
        group.metric.get(simd).simd_le(threshold).to_bitmask() as u32,
        group.flipped.get(simd).simd_le(threshold).to_bitmask() as u32,
    ]
}

/// The survivors of a list of up to eight, as for [`at_most`]. Each branch counts its betters.
#[inline(always)]
pub(super) fn within_one_group<S: Simd>(simd: S, engine: &mut Engine) -> [u32; 2] {
    let group = &engine.groups[0];
    let branches = [group.metric.get(simd), group.flipped.get(simd)];
    let mut masks = [0; 2];
    let mut dropped = engine.dropped.get(simd);
    for (mask, metrics) in masks.iter_mut().zip(branches) {
        let mut room = i32x8::splat(simd, engine.capacity as i32);
        for rivals in [&group.metric.0, &group.flipped.0] {
            for rival in rivals {
                // Metrics are not negative, so their bits compare as they do, and faster.
                room += metrics.bitcast::<i32x8<S>>().simd_gt(rival.to_bits() as i32).to_vector();
            }
        }
        let survives = room.simd_gt(0) & metrics.simd_le(engine.bound);
        dropped = survives.select(dropped, dropped.min(metrics));
        *mask = survives.to_bitmask() as u32;
    }
    engine.dropped.0 = *dropped;
    if (masks[0].count_ones() + masks[1].count_ones()) as usize <= engine.capacity {
        return masks;
    }
    let threshold = by_ranking(engine);
    at_most(simd, &engine.groups[0], threshold)
}

/// A metric such that the survivors are exactly the branches at or below it. To make that so, it
/// may set the metrics of losers to infinity.
#[inline(always)]
pub(super) fn threshold<S: Simd, H: Shape>(simd: S, engine: &mut Engine, best_flipped: f32) -> f32 {
    if 2 * engine.paths <= engine.capacity {
        return engine.bound;
    }
    if !H::LEAN && engine.trellis {
        halve_each_state(engine);
        return UNBOUNDED;
    }
    let groups = &engine.groups[..engine.group_count::<H>()];
    let wanted = engine.capacity as i32;

    // A full list has room for nothing worse than its worst path.
    let is_full = engine.paths == engine.capacity;
    let mut worst = f32x8::splat(simd, 0.0);
    for group in groups {
        let metrics = if is_full { group.metric.get(simd) } else { group.flipped.get(simd) };
        worst = worst.max(metrics.simd_le(UNBOUNDED).select(metrics, worst));
    }
    let high = Cut::at(simd, groups, worst.reduce_max().min(engine.bound));
    let threshold = if high.admitted <= wanted {
        high.metric
    } else {
        // Just below the best flipped branch, that branch is not admitted.
        let mut low = Cut::at(simd, groups, best_flipped);
        low.admitted -= 1;
        match interpolate(simd, groups, low, high, wanted) {
            Some(metric) => metric,
            None => return by_ranking(engine),
        }
    };
    engine.dropped.0 = *engine.dropped.get(simd).min(threshold.next_up());
    threshold
}

/// A trial threshold.
#[derive(Clone, Copy)]
struct Cut {
    metric: f32,
    /// The number of branches at or below it.
    admitted: i32,
}

impl Cut {
    #[inline(always)]
    fn at<S: Simd>(simd: S, groups: &[Group], metric: f32) -> Self {
        Self { metric, admitted: count(simd, groups, metric) }
    }
}

/// A metric that admits just `wanted` branches, between a cut that admits too few and one that
/// admits too many. Ties can leave no such metric.
#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    groups: &[Group],
    mut low: Cut,
    mut high: Cut,
    wanted: i32,
) -> Option<f32> {
    /// Two or three tries nearly always do. After this many, ranking is quicker.
    const MOST_TRIES: usize = 12;
    /// Each end is taken to lie this far, in branches, outside the branches between them, which
    /// keeps a try away from the ends.
    const MARGIN: f32 = 0.25;

    for _ in 0..MOST_TRIES {
        let missing = (wanted - low.admitted) as f32 + MARGIN;
        let between = (high.admitted - low.admitted) as f32 + 2.0 * MARGIN;
        let metric = low.metric + (high.metric - low.metric) * (missing / between);
        let middle = Cut::at(simd, groups, metric);
        if middle.admitted == wanted {
            return Some(metric);
        }
        if middle.admitted < wanted {
            low = middle;
        } else {
            high = middle;
        }
    }
    None
}

/// The number of branches with at most this metric.
#[inline(always)]
fn count<S: Simd>(simd: S, groups: &[Group], threshold: f32) -> i32 {
    let mut counts = i32x8::splat(simd, 0);
    for group in groups {
        counts -= group.metric.get(simd).simd_le(threshold).to_vector()
            + group.flipped.get(simd).simd_le(threshold).to_vector();
    }
    counts.reduce_sum()
}

fn metric_of(groups: &mut [Group], branch: usize) -> &mut f32 {
    let group = &mut groups[branch / (2 * LANES)];
    let row = if branch.is_multiple_of(2) { &mut group.metric } else { &mut group.flipped };
    &mut row.0[branch / 2 % LANES]
}

/// A key that sorts branches by metric and then by the tie rule.
fn key_of(groups: &mut [Group], branch: usize) -> u64 {
    u64::from(metric_of(groups, branch).to_bits()) << 32 | branch as u64
}

/// Strikes out all but the best `count` of `keys`, and returns the best metric struck out.
fn keep_best(groups: &mut [Group], keys: &mut [u64], count: usize) -> f32 {
    keys.select_nth_unstable(count);
    for &key in &keys[count..] {
        *metric_of(groups, key as u32 as usize) = f32::INFINITY;
    }
    f32::from_bits((keys[count] >> 32) as u32)
}

/// The way of [`threshold`] that always works. There must be more branches than room.
#[cold]
fn by_ranking(engine: &mut Engine) -> f32 {
    let Engine { groups, ranking, .. } = engine;
    ranking.clear();
    ranking.extend((0..2 * engine.paths).map(|branch| key_of(groups, branch)));
    let best_dropped = keep_best(groups, ranking, engine.capacity);
    engine.dropped.0[0] = engine.dropped.0[0].min(best_dropped);
    engine.bound
}

/// Strikes out the worse half of the branches that enter each trellis state.
///
/// The code is linear, so the states that can be reached are entered by equally many branches.
/// They differ in the positions of `free`, the recent information bits.
#[inline(never)]
fn halve_each_state(engine: &mut Engine) {
    let Engine { groups, ranking, next_slot, .. } = engine;
    let (branches, shift) = (2 * engine.paths, 32 - engine.code.generator().memory());
    let state_of = |groups: &[Group], branch: usize| {
        let followed = groups[branch / (2 * LANES)].recent.0[branch / 2 % LANES];
        ((followed ^ (branch as u32) << 31) >> shift) as usize
    };
    let free = (0..branches).fold(0, |free, branch| free | state_of(groups, branch));
    let rivals = branches >> free.count_ones();

    // A counting sort by state. Each state is given its stretch of `ranking` when first seen.
    next_slot.clear();
    next_slot.resize(free + 1, 0);
    ranking.resize(branches, 0);
    let mut unused = 0;
    for branch in 0..branches {
        let slot = &mut next_slot[state_of(groups, branch)];
        if *slot == 0 {
            (*slot, unused) = (unused, unused + rivals as u32);
        }
        ranking[*slot as usize] = key_of(groups, branch);
        *slot += 1;
    }
    for keys in ranking.chunks_exact_mut(rivals) {
        match *keys {
            [a, b] => *metric_of(groups, a.max(b) as u32 as usize) = f32::INFINITY,
            _ => _ = keep_best(groups, keys, rivals / 2),
        }
    }
}
