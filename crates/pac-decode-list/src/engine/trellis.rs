//! Survivor selection for list-Viterbi: each state keeps the better half of its incoming branches.
//!
//! The two branches of a path enter two states that differ in the new bit of `v`. Such a pair of
//! states is a *butterfly*. The code is linear, so all reachable butterflies have equally many
//! paths.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use pac_kernels::lanes::{Floats, Ints, TOP, Words, width};

use super::{
    medians,
    state::{Group, List, Sorter},
};

/// Sets the metrics of the dropped branches to infinity. The list must be full.
///
/// The metrics go into a table with a column for each state. Each branch is then compared with the
/// median of its column.
#[simd]
#[inline(never)]
pub(super) fn halve_each_state<S: Simd>(simd: S, list: &mut List<S>) {
    let lanes = width::<S>();
    let memory = list.code.generator().memory() as u32;
    if list.is_lean {
        list.groups.iter_mut().for_each(|group| group.recent = group.precoder);
    }
    if list.paths < lanes {
        return by_sorting(list, memory);
    }
    let groups = &mut list.groups[..list.paths / lanes];
    let Sorter { branches, table, butterflies, places, next_place, limits } = &mut list.sorter;

    let mut any = Words::<S>::splat(simd, 0);
    let rows = branches
        .as_flattened_mut()
        .chunks_exact_mut(2 * lanes)
        .zip(butterflies.chunks_exact_mut(lanes));
    for (group, (branches, butterflies)) in groups.iter().zip(rows) {
        let older = (group.recent & !TOP) >> (32 - memory);
        any |= older;
        older.store_slice(butterflies);
        let [to_zero, to_one] =
            swapped_where_one::<S>(group.recent, group.metric.bitcast(), group.flipped.bitcast());
        let (low, high) = to_zero.interleave(to_one);
        low.store_slice(&mut branches[..lanes]);
        high.store_slice(&mut branches[lanes..]);
    }

    // The butterflies differ in the recent information bits. They are numbered in their order.
    let free = any.as_slice().iter().fold(0, |free, lane| free | lane);
    let count = 1_u32 << free.count_ones();
    let reachable =
        || std::iter::successors(Some(0_u32), move |older| Some(older.wrapping_sub(free) & free));
    for (number, older) in (0..count).zip(reachable()) {
        next_place[older as usize] = number;
    }
    let (table, next_place) = (&mut table[..list.paths], &mut next_place[..]);
    // All places come first, so that no load waits for a store into the table to get its address.
    for (places, olders) in
        places.as_chunks_mut::<4>().0.iter_mut().zip(butterflies.as_chunks::<4>().0)
    {
        *places = olders.map(|older| {
            let next = &mut next_place[older as usize];
            std::mem::replace(next, *next + count)
        });
    }
    for (&places, &pairs) in places.as_chunks::<4>().0.iter().zip(branches.as_chunks::<4>().0) {
        for (place, pair) in places.into_iter().zip(pairs) {
            table[place as usize] = pair;
        }
    }
    medians::of_columns(simd, table.as_flattened_mut(), 2 * count as usize);
    for (&medians, older) in table[..count as usize].iter().zip(reachable()) {
        limits[older as usize] = medians;
    }
    let limits = &limits[..];
    for (pairs, olders) in
        branches.as_chunks_mut::<4>().0.iter_mut().zip(butterflies.as_chunks::<4>().0)
    {
        for (pair, &older) in pairs.iter_mut().zip(olders) {
            *pair = limits[older as usize];
        }
    }

    let infinite = f32::INFINITY.to_bits() as i32;
    let mut survivors = Ints::<S>::splat(simd, 0);
    for (group, limits) in groups.iter_mut().zip(branches.as_flattened().chunks_exact(2 * lanes)) {
        let low = Ints::<S>::from_slice(simd, &limits[..lanes]);
        let (of_zero, of_one) = low.deinterleave(Ints::<S>::from_slice(simd, &limits[lanes..]));
        let limits = swapped_where_one::<S>(group.recent, of_zero, of_one);
        for (metrics, limit) in [&mut group.metric, &mut group.flipped].into_iter().zip(limits) {
            let survives = metrics.simd_le(limit.bitcast::<Floats<S>>());
            *metrics = metrics.max((!survives.to_vector() & infinite).bitcast::<Floats<S>>());
            survivors -= survives.to_vector();
        }
    }
    if survivors.reduce_sum() as usize > list.paths {
        by_sorting(list, memory);
    }
}

/// `[a, b]`, or `[b, a]` in the lanes whose latest bit of `v` is 1.
#[inline(always)]
fn swapped_where_one<S: Simd>(recent: Words<S>, a: Ints<S>, b: Ints<S>) -> [Ints<S>; 2] {
    let is_one = recent.bitcast::<Ints<S>>().simd_lt(0);
    [is_one.select(b, a), is_one.select(a, b)]
}

/// The fallback of [`halve_each_state`], which also handles ties.
///
/// Branch `2p` is path `p` following its LLR, and branch `2p + 1` is its flipped branch. That is the
/// order of the tie rule.
#[cold]
#[inline(never)]
fn by_sorting<S: Simd>(list: &mut List<S>, memory: u32) {
    let List { groups, ranking, .. } = list;
    let branches = 2 * list.paths;
    let state_of = |branch: usize| {
        let followed = groups[branch / 2 / width::<S>()].recent[branch / 2 % width::<S>()];
        (followed ^ (branch as u32) << 31) >> (32 - memory)
    };
    let free = (0..branches).fold(0, |free, branch| free | state_of(branch));
    ranking.clear();
    ranking.extend((0..branches).map(|branch| u64::from(state_of(branch)) << 32 | branch as u64));
    ranking.sort_unstable();
    for same_state in ranking.chunks_exact_mut(branches >> free.count_ones()) {
        for entry in &mut *same_state {
            let branch = *entry as u32;
            *entry = u64::from(metric_of(groups, branch).to_bits()) << 32 | u64::from(branch);
        }
        let half = same_state.len() / 2;
        same_state.select_nth_unstable(half);
        for &entry in &same_state[half..] {
            *metric_of(groups, entry as u32) = f32::INFINITY;
        }
    }
}

fn metric_of<S: Simd>(groups: &mut [Group<S>], branch: u32) -> &mut f32 {
    let path = branch as usize / 2;
    let group = &mut groups[path / width::<S>()];
    let row = if branch.is_multiple_of(2) { &mut group.metric } else { &mut group.flipped };
    &mut row[path % width::<S>()]
}
