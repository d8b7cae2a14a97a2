//! Survivor selection for list-Viterbi: each state keeps the better half of its incoming branches.
//!
//! The two branches of a path enter two states that differ in the new bit of `v`. Such a pair of
//! states is a *butterfly*. The code is linear, so all reachable butterflies have equally many
//! paths.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use pac_kernels::lanes::{Floats, Ints, TOP, Words, numbers, permute, width};

use super::state::{Group, List, Sorter};

/// Sets the metrics of the dropped branches to infinity. The list must be full.
///
/// The metrics go into a table with a column for each state. Sorting all columns at once gives each
/// state's median, and each branch is then compared with the median of its state.
#[simd]
#[inline(never)]
pub(super) fn halve_each_state<S: Simd>(simd: S, list: &mut List<S>) {
    let lanes = width::<S>();
    let memory = list.code.generator().memory() as u32;
    if list.paths < lanes {
        return by_sorting(list, memory);
    }
    let groups = &mut list.groups[..list.paths / lanes];
    let Sorter { branches, table, butterflies, next_place } = &mut list.sorter;

    let mut any = Words::<S>::splat(simd, 0);
    let rows = branches
        .as_flattened_mut()
        .chunks_exact_mut(2 * lanes)
        .zip(butterflies.chunks_exact_mut(lanes));
    for (group, (branches, butterflies)) in groups.iter().zip(rows) {
        let older = (group.recent & !TOP) >> (32 - memory);
        any |= older;
        older.store_slice(butterflies);
        let [to_zero, to_one] = swapped_where_one::<S>(group.recent, group.metric, group.flipped);
        let (low, high) = to_zero.interleave(to_one);
        low.store_slice(&mut branches[..lanes]);
        high.store_slice(&mut branches[lanes..]);
    }

    // The butterflies differ in the recent information bits. They are numbered in their order.
    let free = any.as_slice().iter().fold(0, |free, lane| free | lane);
    let count = 1_u32 << free.count_ones();
    let mut older = 0_u32;
    for number in 0..count {
        next_place[older as usize] = number;
        older = older.wrapping_sub(free) & free;
    }
    for (butterfly, &pair) in butterflies.iter_mut().zip(&*branches) {
        let next = &mut next_place[*butterfly as usize];
        *butterfly = *next & (count - 1);
        table[*next as usize] = pair;
        *next += count;
    }
    sort_columns(simd, table.as_flattened_mut(), 2 * count as usize);

    let (better, worse) = table.split_at(list.paths / 2);
    let (last_kept, first_lost) =
        (&better[better.len() - count as usize..], &worse[..count as usize]);
    let columns = last_kept.as_flattened().iter().zip(first_lost.as_flattened());
    if columns.fold(false, |tie, (kept, lost)| tie | (kept == lost)) {
        return by_sorting(list, memory);
    }
    for (limits, &butterfly) in branches.iter_mut().zip(&*butterflies) {
        *limits = last_kept[butterfly as usize];
    }
    let infinite = Floats::<S>::splat(simd, f32::INFINITY);
    for (group, limits) in groups.iter_mut().zip(branches.as_flattened().chunks_exact(2 * lanes)) {
        let low = Floats::<S>::from_slice(simd, &limits[..lanes]);
        let (of_zero, of_one) = low.deinterleave(Floats::<S>::from_slice(simd, &limits[lanes..]));
        let [of_followed, of_flipped] = swapped_where_one::<S>(group.recent, of_zero, of_one);
        group.metric = group.metric.simd_le(of_followed).select(group.metric, infinite);
        group.flipped = group.flipped.simd_le(of_flipped).select(group.flipped, infinite);
    }
}

/// `[a, b]`, or `[b, a]` in the lanes whose latest bit of `v` is 1.
#[inline(always)]
fn swapped_where_one<S: Simd>(recent: Words<S>, a: Floats<S>, b: Floats<S>) -> [Floats<S>; 2] {
    let is_one = recent.bitcast::<Ints<S>>().simd_lt(0);
    [is_one.select(b, a), is_one.select(a, b)]
}

/// Sorts each column of a table that lies row after row in `keys`, by a bitonic network.
#[inline(always)]
fn sort_columns<S: Simd>(simd: S, keys: &mut [f32], columns: usize) {
    let mut run = 2 * columns;
    while run <= keys.len() {
        // The first step compares the first half of a run with the second half in reverse order.
        let (mut difference, mut distance) = (run - columns, run / 2);
        while distance >= columns {
            exchange(simd, keys, difference, distance);
            distance /= 2;
            difference = distance;
        }
        run *= 2;
    }
}

/// One compare-exchange step: orders each pair of keys whose indices differ by XOR with
/// `difference`. `highest` is the highest set bit of `difference`.
#[inline(always)]
fn exchange<S: Simd>(simd: S, keys: &mut [f32], difference: usize, highest: usize) {
    let lanes = width::<S>();
    let partners = numbers(simd) ^ (difference % lanes) as u32;
    if highest < lanes {
        let is_first = (numbers(simd) & highest as u32).simd_eq(0);
        for row in keys.chunks_exact_mut(lanes) {
            let own = Floats::<S>::from_slice(simd, row);
            let other: Floats<S> = permute::<S>(own.to_bits(), partners).bitcast();
            is_first.select(own.min(other), own.max(other)).store_slice(row);
        }
        return;
    }
    let far = difference / lanes * lanes;
    for pair in (0..keys.len() / 2).step_by(lanes) {
        // The place of the pair's first row has a zero at the highest bit.
        let first = pair + (pair & !(highest - 1));
        let second = first ^ far;
        let own = Floats::<S>::from_slice(simd, &keys[first..first + lanes]);
        let other = Floats::<S>::from_slice(simd, &keys[second..second + lanes]);
        let other: Floats<S> = permute::<S>(other.to_bits(), partners).bitcast();
        let greater: Floats<S> = permute::<S>(own.max(other).to_bits(), partners).bitcast();
        own.min(other).store_slice(&mut keys[first..first + lanes]);
        greater.store_slice(&mut keys[second..second + lanes]);
    }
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
