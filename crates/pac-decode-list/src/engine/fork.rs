//! Replacing the paths by the branches that survive, in the order of the tie rule.

use fearless_simd::{f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;
use pac_core::internal::lanes::{self, LANES, Row, permute};

use super::{
    select,
    shape::Shape,
    state::{Engine, Group},
};

/// For four paths, by which followed (low bits) and flipped (high bits) branches survive: a
/// nibble for each survivor in order, holding its parent's lane, plus 8 if it is flipped.
const SURVIVORS_OF_FOUR: [u32; 256] = {
    let mut table = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut branch = 8;
        while branch > 0 {
            branch -= 1;
            let (lane, flipped) = (branch / 2, branch % 2);
            if mask >> (lane + 4 * flipped) & 1 == 1 {
                table[mask] = table[mask] << 4 | (lane + 8 * flipped);
            }
        }
        mask += 1;
    }
    table
};

/// How a flipped branch differs from the one that followed its LLR.
#[derive(Clone, Copy)]
pub(super) struct Flip {
    /// In the partial sums.
    pub(super) sums: u32,
    /// In the precoder's register.
    pub(super) taps: u32,
}

/// Forks at a bit whose LLR every path has already followed.
#[simd]
#[inline(never)]
pub(super) fn fork<S: Simd, H: Shape>(
    simd: S,
    engine: &mut Engine,
    flip: Flip,
    best_flipped: f32x8<S>,
) {
    if H::ONE {
        let (nibbles, count) = survivors_of(select::within_one_group(simd, engine));
        let group = &mut engine.groups[0];
        let [metric, sums, origin, low, _] = children(simd, group, nibbles as u32, flip);
        group.metric.0 = *pad(metric, count);
        (group.sums.0, group.origin.0, group.precoder.0) = (*sums, *origin, *low);
        engine.paths = count;
        return;
    }

    let threshold = select::threshold::<S, H>(simd, engine, best_flipped.reduce_min());
    let groups = engine.group_count::<H>();
    let used = if H::LEAN { 4 } else { 5 };
    let [a, b, c, d, e] = &mut engine.survivors.fields;
    let length = a.len();
    let mut fields =
        [&mut a[..], &mut b[..length], &mut c[..length], &mut d[..length], &mut e[..length]];
    let mut paths = 0;
    for (index, group) in engine.groups[..groups].iter().enumerate() {
        let (nibbles, count) = survivors_of(select::at_most(simd, group, threshold));
        for half in 0..2 {
            let mut rows = children(simd, group, (nibbles >> (32 * half)) as u32, flip);
            rows[2] += (index * LANES) as u32;
            for (field, row) in fields.iter_mut().zip(rows).take(used) {
                row.store_slice(&mut field[paths + half * LANES..][..LANES]);
            }
        }
        paths += count;
    }

    engine.paths = paths;
    let groups = &mut engine.groups[..paths.div_ceil(LANES)];
    for (index, group) in groups.iter_mut().enumerate() {
        let row = |field: usize| u32x8::from_slice(simd, &fields[field][index * LANES..][..LANES]);
        group.metric.0 = *row(0).bitcast::<f32x8<S>>();
        (group.sums.0, group.origin.0, group.precoder.0) = (*row(1), *row(2), *row(3));
        if !H::LEAN {
            group.recent.0 = *row(4);
        }
    }
    if let (Some(last), filled @ 1..) = (groups.last_mut(), paths % LANES) {
        // Lanes without a path repeat the last origin, so that the map still ascends.
        let live = lane_numbers(simd).simd_lt(filled as u32);
        let origin = u32x8::splat(simd, fields[2][paths - 1]);
        last.origin.0 = *live.select(last.origin.get(simd), origin);
        last.metric.0 = *pad(last.metric.get(simd).bitcast(), filled);
    }
}

/// The nibbles of a group's surviving branches, and how many there are.
#[inline(always)]
fn survivors_of([followed, flipped]: [u32; 2]) -> (u64, usize) {
    let (low, high) = (followed & 15 | (flipped & 15) << 4, followed >> 4 | flipped & 0xF0);
    let nibbles = |mask: u32| u64::from(SURVIVORS_OF_FOUR[mask as u8 as usize]);
    let nibbles = nibbles(low) | (nibbles(high) | 0x4444_4444) << (4 * low.count_ones());
    (nibbles, (low.count_ones() + high.count_ones()) as usize)
}

/// The registers of eight survivors of `group`, in the order of `Survivors::fields`.
#[inline(always)]
fn children<S: Simd>(simd: S, group: &Group, nibbles: u32, flip: Flip) -> [u32x8<S>; 5] {
    let parents = u32x8::splat(simd, nibbles) >> (lane_numbers(simd) << 2);
    let flipped = lanes::spread(parents, 3);
    let metric = |row: &Row<f32>| permute(row.get(simd).bitcast(), parents);
    [
        (metric(&group.metric) & !flipped) | (metric(&group.flipped) & flipped),
        permute(group.sums.get(simd), parents) ^ (flipped & flip.sums),
        parents & 7,
        permute(group.precoder.get(simd), parents) ^ (flipped & flip.taps),
        permute(group.recent.get(simd), parents) ^ (flipped & (1 << 31)),
    ]
}

/// The metrics of a group with `count` paths.
#[inline(always)]
fn pad<S: Simd>(metrics: u32x8<S>, count: usize) -> f32x8<S> {
    let live = lane_numbers(metrics.simd).simd_lt(count as u32);
    live.select(metrics.bitcast(), f32x8::splat(metrics.simd, f32::INFINITY))
}

#[inline(always)]
fn lane_numbers<S: Simd>(simd: S) -> u32x8<S> {
    u32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}
