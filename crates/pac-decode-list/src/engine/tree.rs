//! The walk over the factor graph: f, the left child, g, the right child, and the partial sums.
//!
//! Each node returns whether any path changed lanes in it. If so, `Group::origin` holds the map.

use fearless_simd::{f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;
use pac_core::internal::lanes::{self, LANES, Row};

use super::{Engine, Group, UNBOUNDED, WORD_STAGE, fork, gather::Ancestors, work_of_bit};

/// What is known of a pass at compile time. The code is the same for all; these only let the
/// compiler drop loops and branches.
pub(super) trait Shape {
    /// At most eight paths.
    const ONE: bool = false;
    /// Min-sum, and a precoder that fits in 32 bits.
    const LEAN: bool = true;
}

pub(super) struct OneGroup;
pub(super) struct ManyGroups;
pub(super) struct General;

impl Shape for OneGroup {
    const ONE: bool = true;
}

impl Shape for ManyGroups {}

impl Shape for General {
    const LEAN: bool = false;
}

/// The levels of the tree. The lowest ones are unrolled, with their stage as a constant.
trait Node {
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool;
}

struct Leaf;
struct Above<Child>(Child);
struct AnyStage;
type Pair = Above<Leaf>;
type Quad = Above<Pair>;
type Octet = Above<Quad>;

impl Node for Leaf {
    #[inline(always)]
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, _: usize, bit: usize) -> bool {
        if engine.info[bit / 32] >> (bit % 32) & 1 == 1 {
            return information_bit::<S, H>(simd, engine, bit);
        }
        frozen_bit::<S, H>(simd, engine, bit);
        false
    }
}

impl<Child: Node> Node for Above<Child> {
    #[inline(always)]
    fn decode<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool {
        if (2..=WORD_STAGE).contains(&stage) && settle_at_once::<S, H>(simd, engine, stage, first) {
            return false;
        }
        left_llrs::<S, H>(simd, engine, stage);
        let left_moved = Child::decode::<S, H>(simd, engine, stage - 1, first);
        keep_left::<H>(engine, stage, left_moved);
        right_llrs::<S, H>(simd, engine, stage, first, left_moved);
        let right_moved = Child::decode::<S, H>(simd, engine, stage - 1, first + (1 << stage) / 2);
        combine::<S, H>(simd, engine, stage, first, right_moved);
        if left_moved && right_moved {
            let count = engine.group_count::<H>();
            let left_origin = &engine.stages[stage].left_origin;
            for group in &mut engine.groups[..count] {
                group.origin.0 =
                    *Ancestors::<S, _, H>::new(simd, &group.origin, left_origin, 1).row(0);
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
            publish_sums::<H>(engine, stage);
        }
        moved
    }
}

#[simd]
#[inline(never)]
fn octet<S: Simd, H: Shape>(simd: S, engine: &mut Engine, first: usize) -> bool {
    engine.work += 8 * work_of_bit(if H::ONE { 1 } else { engine.paths });
    Octet::decode::<S, H>(simd, engine, 3, first)
}

#[simd]
#[inline(never)]
fn large_node<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize, first: usize) -> bool {
    // Once a bound has dropped every path, there is nothing left to do.
    engine.paths > 0 && Above::<AnyStage>::decode::<S, H>(simd, engine, stage, first)
}

/// Decodes the loaded frame.
#[simd]
pub(super) fn walk<S: Simd, H: Shape>(simd: S, engine: &mut Engine) {
    let top = engine.code.n().ilog2() as usize;
    match top {
        1 => Pair::decode::<S, General>(simd, engine, top, 0),
        2 => Quad::decode::<S, General>(simd, engine, top, 0),
        _ => AnyStage::decode::<S, H>(simd, engine, top, 0),
    };
    if top < WORD_STAGE {
        publish_sums::<H>(engine, top);
    }
}

impl Engine {
    #[inline(always)]
    pub(super) fn group_count<H: Shape>(&self) -> usize {
        if H::ONE { 1 } else { self.paths.div_ceil(LANES) }
    }

    /// A new path must have at most this metric to enter the list.
    #[inline(always)]
    fn entry_limit(&self, worst: f32) -> f32 {
        if self.paths == self.capacity && worst < self.bound { worst } else { self.bound }
    }
}

#[inline(always)]
fn left_llrs<S: Simd, H: Shape>(simd: S, engine: &mut Engine, stage: usize) {
    let (half, count) = (1 << (stage - 1), engine.group_count::<H>());
    let exact = !H::LEAN && engine.exact;
    let (below, above) = engine.stages.split_at_mut(stage);
    let outputs = below[stage - 1].llrs[..count * half].chunks_exact_mut(half);
    for (out, input) in outputs.zip(above[0].llrs[..count * 2 * half].chunks_exact(2 * half)) {
        let (a, b) = input.split_at(half);
        for (out, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
            out.0 = *lanes::f(exact, a.get(simd), b.get(simd));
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

#[inline(always)]
fn right_llrs<S: Simd, H: Shape>(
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
        if moved && !alone {
            let ancestors = Ancestors::<S, _, H>::new(simd, &group.origin, input, 2 * half);
            g_rows(
                simd,
                out,
                sums,
                #[inline(always)]
                |row| ancestors.row(row).bitcast(),
            );
        } else {
            let own = &input[if alone { 0 } else { index * 2 * half }..][..2 * half];
            g_rows(
                simd,
                out,
                sums,
                #[inline(always)]
                |row| own[row].get(simd),
            );
        }
    }
}

#[inline(always)]
fn g_rows<S: Simd>(
    simd: S,
    out: &mut [Row<f32>],
    sums: &[Row<u32>],
    input: impl Fn(usize) -> f32x8<S>,
) {
    let half = out.len();
    for (word, sums) in sums.iter().enumerate() {
        let mut sums = sums.get(simd);
        let rows = 32 * word..half.min(32 * word + 32);
        for (row, out) in rows.clone().zip(&mut out[rows]) {
            out.0 = *lanes::g(input(row), input(row + half), sums << 31);
            sums >>= 1;
        }
    }
}

/// Forms the node's partial sums from those of its children.
#[inline(always)]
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
                Some(ancestors) => ancestors.row(word),
                None => child.left_sums[index * words + word].get(simd),
            };
            (out_left[word].0, out_right[word]) = (*(left ^ right.get(simd)), *right);
        }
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

#[inline(always)]
fn register<S: Simd>(simd: S, group: &Group) -> [u32x8<S>; 2] {
    [group.precoder[0].get(simd), group.precoder[1].get(simd)]
}

#[inline(always)]
fn set_register<S: Simd, H: Shape>(group: &mut Group, [low, high]: [u32x8<S>; 2]) {
    group.precoder[0].0 = *low;
    if !H::LEAN {
        group.precoder[1].0 = *high;
    }
}

#[inline(always)]
fn frozen_bit<S: Simd, H: Shape>(simd: S, engine: &mut Engine, bit: usize) {
    let (count, exact) = (engine.group_count::<H>(), !H::LEAN && engine.exact);
    for (group, llr) in engine.groups[..count].iter_mut().zip(&engine.stages[0].llrs[..count]) {
        let (register, llr) = (register(simd, group), llr.get(simd));
        let u = lanes::spread(register[0], 0);
        group.metric.0 = *lanes::decide(exact, group.metric.get(simd), llr, u);
        group.sums.0 = *(group.sums.get(simd) | (u & (1 << (bit % 32))));
        set_register::<S, H>(group, engine.precoder.shift(!H::LEAN, register));
    }
}

/// Lets every path follow its LLR, and forks only if a flipped branch can enter the list.
#[inline(always)]
fn information_bit<S: Simd, H: Shape>(simd: S, engine: &mut Engine, bit: usize) -> bool {
    let (count, exact) = (engine.group_count::<H>(), !H::LEAN && engine.exact);
    let mut contest = Contest::new(simd);
    for (group, llr) in engine.groups[..count].iter_mut().zip(&engine.stages[0].llrs[..count]) {
        let (register, llr) = (register(simd, group), llr.get(simd));
        let u = lanes::hard(llr);
        let metric = lanes::follow(exact, group.metric.get(simd), llr);
        let flipped = metric + llr.abs();
        (group.metric.0, group.flipped.0) = (*metric, *flipped);
        group.sums.0 = *(group.sums.get(simd) | (u & (1 << (bit % 32))));
        let v = u ^ lanes::spread(register[0], 0);
        set_register::<S, H>(group, engine.precoder.push(!H::LEAN, register, v));
        contest.add(metric, flipped);
    }
    if contest.is_settled::<H>(engine) {
        return false;
    }
    fork::fork::<S, H>(simd, engine, bit, contest.best_flipped);
    true
}

/// Decides a whole node of information bits by the signs of its LLRs, if no path would fork in it.
///
/// Under min-sum, no bit of such a node has a smaller |LLR| than the node's least. So this does
/// exactly what the bits would do one by one.
#[inline(always)]
fn settle_at_once<S: Simd, H: Shape>(
    simd: S,
    engine: &mut Engine,
    stage: usize,
    first: usize,
) -> bool {
    let (size, count) = (1 << stage, engine.group_count::<H>());
    let all = u32::MAX >> (32 - size);
    if engine.info[first / 32] >> (first % 32) & all != all || !H::LEAN && engine.exact {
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
            let (mut u, mut register) = (lanes::transform(sums, stage), register(simd, group));
            for _ in 0..size {
                register =
                    engine.precoder.push(!H::LEAN, register, lanes::spread(u ^ register[0], 0));
                u >>= 1;
            }
            set_register::<S, H>(group, register);
        }
    }
    if stage > 3 {
        engine.work += size as i64 * work_of_bit(engine.paths);
    }
    true
}

/// The paths against their flipped branches, lane by lane.
struct Contest<S: Simd> {
    worst: f32x8<S>,
    best_flipped: f32x8<S>,
}

impl<S: Simd> Contest<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { worst: f32x8::splat(simd, 0.0), best_flipped: f32x8::splat(simd, f32::INFINITY) }
    }

    #[inline(always)]
    fn add(&mut self, metric: f32x8<S>, flipped: f32x8<S>) {
        self.worst = self.worst.max(metric.simd_le(UNBOUNDED).select(metric, self.worst));
        self.best_flipped = self.best_flipped.min(flipped);
    }

    /// Whether the list can stay as it is. If so, the flipped branches count as dropped.
    #[inline(always)]
    fn is_settled<H: Shape>(&self, engine: &mut Engine) -> bool {
        let worst = self.worst.reduce_max();
        // Paths beyond the bound do no harm, but dropping them may free whole groups.
        let can_shrink = !H::ONE && worst > engine.bound;
        let can_enter = self.best_flipped.simd_le(engine.entry_limit(worst)).any_true();
        if can_enter || can_shrink || !H::LEAN && engine.trellis {
            return false;
        }
        engine.dropped.0 = *engine.dropped.get(self.worst.simd).min(self.best_flipped);
        true
    }
}
