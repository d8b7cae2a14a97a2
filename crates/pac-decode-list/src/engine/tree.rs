//! The walk over the factor graph: f, the left child, g, the right child, and the partial sums.
//!
//! Each node returns whether any path changed lanes in it. If so, `Group::origin` holds the map.
//!
//! Debug builds call the larger steps and do not inline them. Without the optimiser to fold their
//! constants, fifteen copies of each would take minutes to compile, and much stack.

use fearless_simd::{prelude::*, u32x8};
use fearless_simd_macros::simd;
use pac_core::internal::{
    lane_precoder,
    lane_precoder::BLOCK,
    lanes::{self, Row},
};

use super::{
    direct,
    gather::Ancestors,
    shape::{General, Shape},
    state::{Engine, WORD_STAGE, work_of_bit},
};

/// The levels of the tree. The lowest ones are unrolled, with their stage as a constant.
trait Node {
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool;
}

struct Leaf;
/// `STAGE` is that of an unrolled node, and else [`LARGE`]. f and g take `ROWS` rows at a time.
struct Above<Child, const STAGE: usize, const ROWS: usize>(Child);
const LARGE: usize = 4;
struct AnyStage;
type Pair = Above<Leaf, 1, 1>;
type Quad = Above<Pair, 2, 2>;
type Octet = Above<Quad, 3, 4>;

impl Node for Leaf {
    #[inline(always)]
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, _: usize, bit: usize) -> bool {
        direct::in_registers::<S, H, 0>(simd, engine, bit)
    }
}

impl<Child: Node, const STAGE: usize, const ROWS: usize> Node for Above<Child, STAGE, ROWS> {
    #[inline(always)]
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool {
        if const { STAGE < LARGE }
            && engine.info_bits(stage, first).trailing_zeros() as usize >= (1 << stage) - 1
        {
            return direct::in_registers::<S, H, STAGE>(simd, engine, first);
        }
        if (2..=WORD_STAGE).contains(&stage) && direct::by_signs::<S, H>(simd, engine, stage, first)
        {
            return false;
        }
        left_llrs::<S, H, ROWS>(simd, engine, stage);
        let left_moved = Child::decode::<S, H>(simd, engine, stage - 1, first);
        keep_left::<H>(engine, stage, left_moved);
        right_llrs::<S, H, ROWS>(simd, engine, stage, first, left_moved);
        let right_moved = Child::decode::<S, H>(simd, engine, stage - 1, first + (1 << stage) / 2);
        combine::<S, H>(simd, engine, stage, first, right_moved);
        if left_moved && right_moved {
            let count = engine.group_count::<H>();
            let left_origin = &engine.stages[stage].left_origin;
            for group in &mut engine.groups[..count] {
                group.origin.0 =
                    *Ancestors::<S, _, H>::new(simd, &group.origin, left_origin, 1).rows::<1>(0)[0];
            }
        }
        left_moved | right_moved
    }
}

impl Node for AnyStage {
    #[inline(always)]
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool {
        let moved = match stage {
            3 => octet::<S, H>(simd, engine, first),
            _ => large_node::<S, H>(simd, engine, stage, first),
        };
        if stage == WORD_STAGE {
            if !engine.pending.is_empty() {
                end_block::<S, H>(simd, engine, first / BLOCK, moved);
            }
            publish_sums::<H>(engine, stage);
        }
        moved
    }
}

#[simd]
#[inline(never)]
fn octet<S: Simd, H: Shape>(simd: S, engine: &mut Engine, first: usize) -> bool {
    engine.work += 8 * work_of_bit(engine.capacity, engine.paths);
    Octet::decode::<S, H>(simd, engine, 3, first)
}

#[simd]
#[inline(never)]
fn large_node<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool {
    // Once a bound has dropped every path, there is nothing left to do.
    engine.paths > 0 && Above::<AnyStage, LARGE, 4>::decode::<S, H>(simd, engine, stage, first)
}

/// The root of a code of two or four bits, which needs no shape of its own.
#[simd]
#[inline(never)]
fn tiny_code<S: Simd>(simd: S, engine: &mut Engine, top: usize) -> bool {
    match top {
        1 => Pair::decode::<S, General>(simd, engine, 1, 0),
        _ => Quad::decode::<S, General>(simd, engine, 2, 0),
    }
}

/// Decodes the loaded frame.
#[simd]
pub(super) fn walk<S: Simd, H: Shape>(simd: S, engine: &mut Engine) {
    let top = engine.code.mother_n().ilog2() as usize;
    match top {
        ..3 => tiny_code(simd, engine, top),
        _ => AnyStage::decode::<S, H>(simd, engine, top, 0),
    };
    if top < WORD_STAGE {
        publish_sums::<H>(engine, top);
    }
}

#[cfg_attr(debug_assertions, fearless_simd_macros::simd)]
#[cfg_attr(not(debug_assertions), inline(always))]
fn left_llrs<S: Simd, H: Shape, const ROWS: usize>(simd: S, engine: &mut Engine, stage: usize) {
    let (half, count) = (1 << (stage - 1), engine.group_count::<H>());
    let exact = !H::LEAN && engine.exact;
    let (below, above) = engine.stages.split_at_mut(stage);
    let outputs = below[stage - 1].llrs[..count * half].chunks_exact_mut(half);
    for (out, input) in outputs.zip(above[0].llrs[..count * 2 * half].chunks_exact(2 * half)) {
        let (a, b) = input.as_chunks::<ROWS>().0.split_at(half / ROWS);
        for (out, (a, b)) in out.as_chunks_mut::<ROWS>().0.iter_mut().zip(a.iter().zip(b)) {
            for row in 0..ROWS {
                out[row].0 = *lanes::f(exact, a[row].get(simd), b[row].get(simd));
            }
        }
    }
}

/// Sets aside what the right child would overwrite.
#[inline(always)]
fn keep_left<H: Shape>(engine: &mut Engine, stage: usize, moved: bool) {
    if moved {
        let count = engine.group_count::<H>();
        let kept = &mut engine.stages[stage].left_origin[..count];
        for (kept, group) in kept.iter_mut().zip(&engine.groups[..count]) {
            *kept = group.origin;
        }
    }
    if stage > WORD_STAGE {
        let child = &mut engine.stages[stage - 1];
        std::mem::swap(&mut child.sums, &mut child.left_sums);
    }
}

#[cfg_attr(debug_assertions, fearless_simd_macros::simd)]
#[cfg_attr(not(debug_assertions), inline(always))]
fn right_llrs<S: Simd, H: Shape, const ROWS: usize>(
    simd: S,
    engine: &mut Engine,
    stage: usize,
    first: usize,
    moved: bool,
) {
    // Until the first information bit, every lane of group 0 holds the LLRs of the only path.
    let alone = first <= engine.first_info;
    let (half, count) = (1 << (stage - 1), engine.group_count::<H>());
    let (below, above) = engine.stages.split_at_mut(stage);
    let (child, input) = (&mut below[stage - 1], &above[0].llrs[..]);
    let outputs = child.llrs[..count * half].chunks_exact_mut(half);
    for (index, (out, group)) in outputs.zip(&engine.groups[..count]).enumerate() {
        let in_register = [Row(*(group.sums.get(simd) >> (first % 32) as u32))];
        let sums = match stage {
            ..=WORD_STAGE => &in_register,
            _ => &child.left_sums[index * half / 32..][..half / 32],
        };
        let blocks = out.as_chunks_mut::<ROWS>().0.iter_mut().enumerate();
        if moved && !alone {
            let ancestors = Ancestors::<S, _, H>::new(simd, &group.origin, input, 2 * half);
            for (block, out) in blocks {
                let (a, b) = (ancestors.rows(block * ROWS), ancestors.rows(half + block * ROWS));
                g_rows(out, a, b, sums, block * ROWS);
            }
        } else {
            let own = &input[if alone { 0 } else { index * 2 * half }..][..2 * half];
            let (a, b) = own.as_chunks::<ROWS>().0.split_at(half / ROWS);
            for ((block, out), (a, b)) in blocks.zip(a.iter().zip(b)) {
                g_rows(out, bits_of(simd, a), bits_of(simd, b), sums, block * ROWS);
            }
        }
    }
}

#[inline(always)]
fn bits_of<S: Simd, const ROWS: usize>(simd: S, rows: &[Row<f32>; ROWS]) -> [u32x8<S>; ROWS] {
    let mut bits = [u32x8::splat(simd, 0); ROWS];
    for (bits, row) in bits.iter_mut().zip(rows) {
        *bits = row.get(simd).bitcast();
    }
    bits
}

/// g for the rows from `start`.
#[inline(always)]
fn g_rows<S: Simd, const ROWS: usize>(
    out: &mut [Row<f32>; ROWS],
    a: [u32x8<S>; ROWS],
    b: [u32x8<S>; ROWS],
    sums: &[Row<u32>],
    start: usize,
) {
    let sums = sums[start / 32].get(a[0].simd) >> (start % 32) as u32;
    for row in 0..ROWS {
        out[row].0 = *lanes::g(a[row].bitcast(), b[row].bitcast(), sums << (31 - row as u32));
    }
}

/// Forms the node's partial sums from those of its children.
#[cfg_attr(debug_assertions, fearless_simd_macros::simd)]
#[cfg_attr(not(debug_assertions), inline(always))]
fn combine<S: Simd, H: Shape>(
    simd: S,
    engine: &mut Engine,
    stage: usize,
    first: usize,
    moved: bool,
) {
    let (half, count) = (1_usize << (stage - 1), engine.group_count::<H>());
    if stage <= WORD_STAGE {
        let left = ((1_u32 << half) - 1) << (first % 32);
        for group in &mut engine.groups[..count] {
            let sums = group.sums.get(simd);
            group.sums.0 = *(sums ^ ((sums >> half as u32) & left));
        }
        return;
    }
    let words = half / 32;
    let (below, above) = engine.stages.split_at_mut(stage);
    let child = &below[stage - 1];
    for (index, group) in engine.groups[..count].iter().enumerate() {
        let (out_left, out_right) = above[0].sums[index * 2 * words..].split_at_mut(words);
        let ancestors =
            moved.then(|| Ancestors::<S, _, H>::new(simd, &group.origin, &child.left_sums, words));
        for (word, right) in child.sums[index * words..][..words].iter().enumerate() {
            let left = match &ancestors {
                Some(ancestors) => ancestors.rows::<1>(word)[0],
                None => child.left_sums[index * words + word].get(simd),
            };
            (out_left[word].0, out_right[word]) = (*(left ^ right.get(simd)), *right);
        }
    }
}

/// Brings what the precoder has pending to the paths' new lanes, and adds the finished block.
#[simd]
#[inline(never)]
fn end_block<S: Simd, H: Shape>(simd: S, engine: &mut Engine, block: usize, moved: bool) {
    let (precoder, count) = (lane_precoder(&engine.code), engine.group_count::<H>());
    let blocks = precoder.carries.len();
    if moved {
        let outputs = engine.moved_pending.chunks_exact_mut(blocks);
        for (out, group) in outputs.zip(&engine.groups[..count]) {
            let ancestors = Ancestors::<S, _, H>::new(simd, &group.origin, &engine.pending, blocks);
            for &open in &precoder.carries[block].open {
                out[open].0 = *ancestors.rows::<1>(open)[0];
            }
        }
        std::mem::swap(&mut engine.pending, &mut engine.moved_pending);
    }
    for (pending, group) in engine.pending.chunks_exact_mut(blocks).zip(&mut engine.groups[..count])
    {
        group.precoder.0 = *precoder.end_block(block, group.sums.get(simd), pending);
    }
}

/// Moves a finished block of partial sums out of the registers.
#[inline(always)]
fn publish_sums<H: Shape>(engine: &mut Engine, stage: usize) {
    let count = engine.group_count::<H>();
    for (out, group) in engine.stages[stage].sums.iter_mut().zip(&mut engine.groups[..count]) {
        *out = std::mem::take(&mut group.sums);
    }
}
