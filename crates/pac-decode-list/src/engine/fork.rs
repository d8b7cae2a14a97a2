//! Forking: replaces the paths by the branches that survive, in the order of the tie rule.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use pac_kernels::lanes::{
    self, Floats, Ints, Mask, TOP, Words, lanes_of_bits, later_ones, numbers, permute, width,
};

use super::{
    select::{self, Threshold},
    shape::{FULL_PATHS, Shape},
    state::{FIELDS, List},
    trellis,
};

/// How a flipped branch differs from the one that followed its LLR.
#[derive(Clone, Copy)]
pub(super) struct Flip {
    /// The partial sums that are flipped in its `trail`.
    pub(super) sums: u32,
    /// The bits that are flipped in its precoder register.
    pub(super) taps: u32,
}

/// The number of fields of `List::survivors` that a lean pass uses (see [`Shape::LEAN`]).
const LEAN_FIELDS: usize = 3;

/// Forks at a bit whose LLR every path has followed. `worst` is the metric of the worst path, and
/// `best_flipped` that of the best flipped branch.
#[simd]
#[inline(never)]
pub(super) fn fork<S: Simd, H: Shape>(
    simd: S,
    list: &mut List<S>,
    flip: Flip,
    worst: f32,
    best_flipped: f32,
) {
    let threshold = if !H::FULL && 2 * list.paths <= list.capacity {
        Threshold::at(list.bound[0])
    } else if list.has_trellis::<H>() {
        trellis::halve_each_state(simd, list);
        Threshold::at(list.bound[0])
    } else {
        select::threshold::<S, H>(list, worst, best_flipped)
    };
    match threshold.room_for_ties {
        None => keep::<S, H, false>(list, flip, threshold.metric, 0),
        Some(room) => keep::<S, H, true>(list, flip, threshold.metric, room),
    }
}

/// Keeps the branches up to `threshold`. With `TIES`, only the first `room` of those that equal it
/// are kept.
#[inline(always)]
fn keep<S: Simd, H: Shape, const TIES: bool>(
    list: &mut List<S>,
    flip: Flip,
    threshold: f32,
    mut room: usize,
) {
    let simd = list.simd;
    let (lanes, used) = (width::<S>(), if H::LEAN { LEAN_FIELDS } else { FIELDS });
    let (count, is_soft) = (list.group_count::<H>(), list.is_soft::<H>());
    let [a, b, c, d, e] = &mut list.survivors;
    let length = if H::FULL { FULL_PATHS + lanes } else { a.len() };
    let mut fields =
        [&mut a[..length], &mut b[..length], &mut c[..length], &mut d[..length], &mut e[..length]];
    let (mut paths, mut dropped) = (0, list.dropped);
    if TIES {
        dropped = dropped.min(threshold);
    }
    for group in &list.groups[..count] {
        let (low, high) = group.metric.interleave(group.flipped);
        for (half, metrics) in [low, high].into_iter().enumerate() {
            let is_admitted = metrics.simd_le(threshold);
            dropped = is_admitted.select(dropped, dropped.min(metrics));
            let mut survivors = is_admitted.to_bitmask();
            if TIES {
                let ties = metrics.simd_eq(threshold).to_bitmask();
                survivors ^= later_ones::<S>(ties, room);
                room = room.saturating_sub(ties.count_ones() as usize);
            }
            if is_soft {
                let survives = Mask::<S>::from_bitmask(simd, survivors);
                let infinite = Floats::<S>::splat(simd, f32::INFINITY);
                list.all_dropped.record::<S>(survives.select(infinite, metrics));
            }
            let (branches, kept) = lanes_of_bits(simd, survivors);
            let parents = (branches >> 1) + (half * lanes / 2) as u32;
            let flipped = lanes::spread::<S>(branches, 0);
            let rows = [
                permute::<S>(metrics.to_bits(), branches),
                permute::<S>(group.trail, parents) ^ (flipped & flip.sums),
                permute::<S>(group.precoder, parents) ^ (flipped & flip.taps),
                permute::<S>(group.inner, parents),
                permute::<S>(group.recent, parents) ^ (flipped & TOP),
            ];
            for (field, row) in fields.iter_mut().zip(rows).take(used) {
                row.store_slice(&mut field[paths..paths + lanes]);
            }
            paths += kept;
        }
    }
    let paths = if H::FULL { FULL_PATHS } else { paths };
    list.paths = paths;
    list.dropped = dropped;

    let groups = &mut list.groups[..paths.div_ceil(lanes)];
    for (index, group) in groups.iter_mut().enumerate() {
        let row = |field: usize| &fields[field][index * lanes..(index + 1) * lanes];
        group.metric = Floats::<S>::from_bits(Words::<S>::from_slice(simd, row(0)));
        group.trail = Words::<S>::from_slice(simd, row(1));
        group.precoder = Words::<S>::from_slice(simd, row(2));
        if !H::LEAN {
            group.inner = Words::<S>::from_slice(simd, row(3));
            group.recent = Words::<S>::from_slice(simd, row(4));
        }
    }
    if let (Some(last), filled @ 1..) = (groups.last_mut(), paths % lanes) {
        // Empty lanes repeat the lane maps of the last path, so that the maps still ascend.
        let live = numbers(simd).bitcast::<Ints<S>>().simd_lt(filled as i32);
        last.metric = live.select(last.metric, Floats::<S>::splat(simd, f32::INFINITY));
        last.trail = live.select(last.trail, Words::<S>::splat(simd, fields[1][paths - 1]));
        if !H::LEAN {
            last.inner = live.select(last.inner, Words::<S>::splat(simd, fields[3][paths - 1]));
        }
    }
}
