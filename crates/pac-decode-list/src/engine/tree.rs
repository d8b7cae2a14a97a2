//! The SC recursion for a list: f, the left child, g, the right child, and the partial sums.
//!
//! Each node returns whether any path changed lanes in it, and stores its lane map as `origin`.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use pac_kernels::{
    lane_precoder::BLOCK,
    lanes::{self, Floats, Words, width},
};

use super::{
    fork_check::ForkCheck,
    gather::{Ancestors, gather},
    octet::{self, normalise, own_lanes},
    shape::{FULL_PATHS, FullList, Shape, all, all_mut},
    state::{List, OCTET_STAGE, UNBOUNDED, WORD_STAGE, words_of, work_of_octet},
};

/// f and g take this many rows at a time.
const ROWS: usize = 8;

/// Decodes the node of 2^`stage` bits from `first`.
#[simd]
#[inline(never)]
pub(super) fn node<S: Simd, H: Shape>(
    simd: S,
    list: &mut List<S>,
    stage: usize,
    first: usize,
) -> bool {
    // Four lanes would make a full list's unrolled loops too long.
    if const { H::LEAN && !H::ONE && !H::FULL && width::<S>() > 4 } {
        let is_full = list.has_own_shape && list.paths == FULL_PATHS;
        if is_full {
            return node::<S, FullList>(simd, list, stage, first);
        }
    }
    let moved = if H::LEAN && stage <= WORD_STAGE && by_signs::<S, H>(list, stage, first) {
        false
    } else if stage == OCTET_STAGE {
        return octet::decode::<S, H>(simd, list, first / 8);
    } else if !H::FULL && is_over::<S, H>(list) {
        return false;
    } else {
        left_llrs::<S, H>(list, stage, first);
        let left_moved = node::<S, H>(simd, list, stage - 1, first);
        let child = &mut list.stages[stage - 1];
        std::mem::swap(&mut child.last, &mut child.left);
        right_llrs::<S, H>(list, stage, first, left_moved);
        if list.rules.fixed_point.is_some() {
            let rows = list.group_count::<H>() << (stage - 1);
            saturate(simd, &mut list.stages[stage - 1].llrs[..rows], list.llr_limit);
        }
        let right_moved = node::<S, H>(simd, list, stage - 1, first + (1 << stage) / 2);
        combine::<S, H>(list, stage);
        left_moved | right_moved
    };
    if stage == WORD_STAGE && !list.pending.is_empty() {
        end_block::<S, H>(simd, list, first / BLOCK, moved);
    }
    moved
}

/// Whether the bounds have dropped every path, so that the pass can stop.
#[inline(always)]
fn is_over<S: Simd, H: Shape>(list: &List<S>) -> bool {
    if list.has_segments::<H>() {
        list.groups[0].metric.simd_gt(list.bound).all_true()
    } else {
        list.paths == 0
    }
}

#[inline(always)]
fn left_llrs<S: Simd, H: Shape>(list: &mut List<S>, stage: usize, first: usize) {
    let (blocks, count, exact) =
        ((1 << stage) / 2 / ROWS, list.group_count::<H>(), list.is_exact::<H>());
    let has_equal_lanes = exact && first <= list.first_info && list.lanes_of_a_list() >= ROWS;
    let (below, above) = list.stages.split_at_mut(stage);
    let (mut outputs, mut inputs) =
        (below[stage - 1].llrs.as_chunks_mut::<ROWS>().0, above[0].llrs.as_chunks::<ROWS>().0);
    for _ in 0..count {
        let (out, a, b);
        (out, outputs) = outputs.split_at_mut(blocks);
        (a, inputs) = inputs.split_at(blocks);
        (b, inputs) = inputs.split_at(blocks);
        for (out, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
            if has_equal_lanes {
                exact_f_of_one_path(list.simd, a, b, out);
            } else {
                lanes::f_of_rows::<S, ROWS>(exact, a, b, out);
            }
        }
    }
}

/// Until the first information bit, all lanes of a list hold the same LLRs. So each of eight lanes can
/// compute the exact f of another row.
#[simd]
#[inline(never)]
fn exact_f_of_one_path<S: Simd>(
    simd: S,
    a: &[Floats<S>; ROWS],
    b: &[Floats<S>; ROWS],
    out: &mut [Floats<S>; ROWS],
) {
    let own_row = lanes::numbers(simd) & (ROWS as u32 - 1);
    let (mut left, mut right) = (a[0], b[0]);
    for row in 1..ROWS {
        let is_own = own_row.simd_eq(row as u32);
        (left, right) = (is_own.select(a[row], left), is_own.select(b[row], right));
    }
    let (llrs, first_of_eight) =
        (lanes::f(true, left, right).to_bits(), lanes::numbers(simd) ^ own_row);
    for (row, out) in (0_u32..).zip(out) {
        *out = Floats::<S>::from_bits(lanes::permute::<S>(llrs, first_of_eight + row));
    }
}

#[inline(always)]
fn right_llrs<S: Simd, H: Shape>(list: &mut List<S>, stage: usize, first: usize, moved: bool) {
    // Nearly all nodes are small, and half are of the smallest size, which needs no loop.
    match (1 << stage) / 2 / ROWS {
        1 if H::LEAN => right_blocks::<S, H>(list, stage, first, moved, 1),
        blocks => right_blocks::<S, H>(list, stage, first, moved, blocks),
    }
}

/// g for a node whose children have `blocks` times [`ROWS`] bits.
#[inline(always)]
fn right_blocks<S: Simd, H: Shape>(
    list: &mut List<S>,
    stage: usize,
    first: usize,
    moved: bool,
    blocks: usize,
) {
    // Until the first information bit, every lane of group 0 holds the LLRs of the only path.
    let alone = !H::FULL && first <= list.first_info;
    let (count, stored) = (list.group_count::<H>(), list.groups.len());
    let words = (blocks * ROWS).div_ceil(32);
    let (below, above) = list.stages.split_at_mut(stage);
    let (child, input) = (&mut below[stage - 1], &above[0].llrs[..]);
    let inputs = input.as_chunks::<ROWS>().0;
    let outputs = &mut child.llrs.as_chunks_mut::<ROWS>().0[..count * blocks];
    let (all_sums, origins) = (&child.left.sums[..count * words], &child.left.origin[..count]);
    for index in 0..count {
        let out = &mut outputs[index * blocks..][..blocks];
        let sums = &all_sums[index * words..][..words];
        let ancestors = Ancestors::<S>::of_node::<H>(&origins[index]);
        let own = if alone {
            halves::<S>(inputs, 0, blocks)
        } else if !moved {
            halves::<S>(inputs, index, blocks)
        } else if ancestors.are_far() {
            gather(list.simd, ancestors, input, &mut list.gathered[..2 * blocks * ROWS]);
            halves::<S>(list.gathered.as_chunks().0, 0, blocks)
        } else {
            let [even, odd] = ancestors.groups::<H>(stored);
            let (even, odd) = (halves::<S>(inputs, even, blocks), halves::<S>(inputs, odd, blocks));
            for block in 0..blocks {
                let sums = sums[block * ROWS / 32] >> (block * ROWS % 32) as u32;
                for row in 0..ROWS {
                    let a = ancestors.pick::<H, _>(even[0][block][row], odd[0][block][row]);
                    let b = ancestors.pick::<H, _>(even[1][block][row], odd[1][block][row]);
                    out[block][row] = g::<S>(a, b, sums, row);
                }
            }
            continue;
        };
        for block in 0..blocks {
            let sums = sums[block * ROWS / 32] >> (block * ROWS % 32) as u32;
            for row in 0..ROWS {
                out[block][row] = g::<S>(own[0][block][row], own[1][block][row], sums, row);
            }
        }
    }
}

/// The two halves of one group's LLRs.
#[inline(always)]
fn halves<S: Simd>(
    inputs: &[[Floats<S>; ROWS]],
    group: usize,
    blocks: usize,
) -> [&[[Floats<S>; ROWS]]; 2] {
    let (a, b) = inputs[2 * group * blocks..2 * (group + 1) * blocks].split_at(blocks);
    [a, &b[..blocks]]
}

/// g with bit `row` of `sums`.
#[inline(always)]
fn g<S: Simd>(a: Floats<S>, b: Floats<S>, sums: Words<S>, row: usize) -> Floats<S> {
    lanes::g::<S>(a, b, sums << (31 - row as u32))
}

/// Limits the results of g, in fixed point.
#[simd]
#[inline(never)]
fn saturate<S: Simd>(_: S, rows: &mut [Floats<S>], limit: f32) {
    for block in rows.as_chunks_mut::<ROWS>().0 {
        for llr in block {
            *llr = llr.max(-limit).min(limit);
        }
    }
}

/// Forms the node's partial sums and lane map from those of its children.
#[inline(always)]
fn combine<S: Simd, H: Shape>(list: &mut List<S>, stage: usize) {
    let (count, words) = (list.group_count::<H>(), words_of(stage - 1));
    let (below, above) = list.stages.split_at_mut(stage);
    let (left, right, out) = (&below[stage - 1].left, &below[stage - 1].last, &mut above[0].last);
    let left_origins = all::<S, H, _>(&left.origin, 1).as_chunks::<1>().0;
    let (right_origins, origins) = (&right.origin[..count], &mut out.origin[..count]);
    // A child in which nothing moved has left each path's own lane as its origin.
    if stage <= WORD_STAGE {
        let left_sums = all::<S, H, _>(&left.sums, 1).as_chunks::<1>().0;
        let (right_sums, sums) = (&right.sums[..count], all_mut::<S, H, _>(&mut out.sums, 1));
        for index in 0..count {
            let ancestors = Ancestors::<S>::of_node::<H>(&right_origins[index]);
            [origins[index]] = ancestors.rows::<H, _, 1>(left_origins);
            let ([left], right) = (ancestors.rows::<H, _, 1>(left_sums), right_sums[index]);
            sums[index] = (left ^ right) | (right << (1_u32 << (stage - 1)));
        }
        return;
    }
    for index in 0..count {
        let ancestors = Ancestors::<S>::of_node::<H>(&right_origins[index]);
        [origins[index]] = ancestors.rows::<H, _, 1>(left_origins);
        let (out_left, out_right) = out.sums[index * 2 * words..][..2 * words].split_at_mut(words);
        for (word, &right) in right.sums[index * words..][..words].iter().enumerate() {
            out_left[word] = ancestors.row(&left.sums, words, word) ^ right;
            out_right[word] = right;
        }
    }
}

/// Decodes a rate-1 node by hard decisions on its LLRs, if no path would fork in it.
///
/// Under min-sum, the |LLR| of each bit of such a node is at least the least |LLR| of its inputs.
#[inline(always)]
fn by_signs<S: Simd, H: Shape>(list: &mut List<S>, stage: usize, first: usize) -> bool {
    let (size, count) = (1 << stage, list.group_count::<H>());
    if list.has_trellis::<H>()
        || list.octets[first / 8..(first + size) / 8].iter().any(|octet| octet.info != u8::MAX)
    {
        return false;
    }
    let mut check = ForkCheck::new(list.simd);
    let inputs = list.stages[stage].llrs.as_chunks::<ROWS>().0;
    for (index, group) in list.groups[..count].iter().enumerate() {
        let mut least = Floats::<S>::splat(list.simd, UNBOUNDED);
        for block in &inputs[index * size / ROWS..][..size / ROWS] {
            for llr in block {
                least = least.min(llr.abs());
            }
        }
        check.add(group.metric, (group.metric + least).min(group.metric.max(list.metric_limit)));
    }
    if !check.is_settled::<H>(check.worst::<H>(list), list) {
        return false;
    }
    if list.octets[first / 8].normalised != 0 {
        normalise(list.simd, list);
    }

    let stage_memory = &mut list.stages[stage];
    let inputs = stage_memory.llrs.as_chunks::<ROWS>().0;
    for (index, group) in list.groups[..count].iter_mut().enumerate() {
        let mut sums = Words::<S>::splat(list.simd, 0);
        for block in inputs[index * size / ROWS..][..size / ROWS].iter().rev() {
            for &llr in block.iter().rev() {
                sums = (sums << 1) - lanes::hard::<S>(llr);
            }
        }
        stage_memory.last.sums[index] = sums;
        stage_memory.last.origin[index] = own_lanes(list.simd, index);
        if first < list.precoder_end {
            let mut u = lanes::transform::<S>(sums, WORD_STAGE);
            for octet in &list.octets[first / 8..(first + size) / 8] {
                for taps in octet.taps {
                    group.precoder = lanes::push::<S>(
                        group.precoder,
                        lanes::spread::<S>(u ^ group.precoder, 0),
                        taps,
                    );
                    u >>= 1;
                }
            }
        }
    }
    list.work += (size / 8) as i64 * work_of_octet(count);
    true
}

/// Ends a precoder block: moves the pending sums to the paths' new lanes, and adds this block's
/// part.
#[simd]
#[inline(never)]
fn end_block<S: Simd, H: Shape>(_: S, list: &mut List<S>, block: usize, moved: bool) {
    let (precoder, count) = (&*list.precoder, list.group_count::<H>());
    let (blocks, finished) = (precoder.carries.len(), &list.stages[WORD_STAGE].last);
    if moved {
        for (out, origin) in
            list.moved_pending.chunks_exact_mut(blocks).zip(&finished.origin[..count])
        {
            let ancestors = Ancestors::<S>::of_node::<H>(origin);
            for &open in &precoder.carries[block].open {
                out[open] = ancestors.row(&list.pending, blocks, open);
            }
        }
        std::mem::swap(&mut list.pending, &mut list.moved_pending);
    }
    let paths = list.pending.chunks_exact_mut(blocks).zip(&mut list.groups[..count]);
    for ((pending, group), &sums) in paths.zip(&finished.sums) {
        group.precoder = precoder.end_block::<S>(block, sums, pending);
    }
}
