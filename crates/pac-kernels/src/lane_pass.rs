//! One pass of SC over a vector of frames.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use pac_core::{
    Code,
    internal::{Layout, mother},
};

use crate::{
    any_level::CloneBoxed,
    lane_input::LaneInput,
    lane_precoder::{BLOCK, LanePrecoder},
    lane_walk::{RECORD_ROWS, Walk},
    lanes::{self, Floats, MAX_LANES, Words, width},
};

/// The result of a pass. Bits are stored in rows, each with one 32-bit word for each lane.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) lanes: usize,
    pub(super) v: Vec<u32>,
    pub(super) data: Vec<u32>,
    /// The values for each bit (see `Records`). If it is empty, nothing is recorded.
    pub(super) records: Vec<f32>,
    pub(super) skips_frozen_nodes: bool,
    pub(super) metric: [f32; MAX_LANES],
    pub(super) best_stem: [f32; MAX_LANES],
    /// A bit for each lane whose CRC fails.
    pub(super) failed: u64,
}

impl Outcome {
    pub(super) fn new(code: &Code, lanes: usize) -> Self {
        let rows_for = |bits: usize| vec![0; 2 * bits.div_ceil(64) * lanes];
        Self {
            lanes,
            v: rows_for(code.mother_n()),
            data: rows_for(code.k()),
            records: Vec::new(),
            skips_frozen_nodes: false,
            metric: [0.0; MAX_LANES],
            best_stem: [0.0; MAX_LANES],
            failed: 0,
        }
    }
}

/// [`Lanes`] of any instruction set.
pub(super) trait Pass: Send + Sync {
    fn lanes(&self) -> usize;

    /// Decodes a frame in each lane, or returns false if an LLR is NaN.
    fn run(&mut self, frames: &[&[f32]], outcome: &mut Outcome) -> bool;

    fn boxed(&self) -> Box<dyn Pass>;
}

impl CloneBoxed for dyn Pass {
    fn clone_boxed(&self) -> Box<Self> {
        self.boxed()
    }
}

/// The memory of a pass.
#[derive(Clone)]
pub(super) struct Lanes<S: Simd> {
    simd: S,
    code: Code,
    precoder: Arc<LanePrecoder>,
    exact: bool,
    input: LaneInput<S>,
    /// Stage s is at `2^s..2^(s+1)`. Stages below 3 stay in registers.
    llrs: Vec<Floats<S>>,
    /// 32 to a word, in place: a finished node's partial sums lie at its own positions.
    partial_sums: Vec<Words<S>>,
    /// 32 bits to a word.
    v: Vec<Words<S>>,
    /// What the precoder has yet to add to each block.
    pending: Vec<Words<S>>,
    data: Vec<Words<S>>,
}

impl<S: Simd> Lanes<S> {
    #[inline(never)]
    pub(super) fn new(simd: S, code: &Code, exact: bool) -> Self {
        let n = code.mother_n();
        let rows_for = |bits: usize| vec![Words::<S>::splat(simd, 0); 2 * bits.div_ceil(64)];
        Self {
            simd,
            code: code.clone(),
            precoder: LanePrecoder::of(code),
            exact,
            input: LaneInput::new(simd, code.rate_matching(), None),
            llrs: vec![Floats::<S>::splat(simd, 0.0); 2 * n],
            partial_sums: rows_for(n),
            v: rows_for(n),
            pending: rows_for(n),
            data: rows_for(code.k()),
        }
    }
}

impl<S: Simd> Pass for Lanes<S> {
    fn lanes(&self) -> usize {
        width::<S>()
    }

    fn run(&mut self, frames: &[&[f32]], outcome: &mut Outcome) -> bool {
        let channel = &mut self.llrs[self.code.mother_n()..];
        if !self.input.load(self.simd, self.code.rate_matching(), frames, 1, channel) {
            return false;
        }
        if self.exact {
            walk::<S, true>(self.simd, self, outcome);
        } else {
            walk::<S, false>(self.simd, self, outcome);
        }
        read_out(self.simd, &mother(&self.code).layout, &self.v, &mut self.data, outcome);
        true
    }

    fn boxed(&self) -> Box<dyn Pass> {
        Box::new(self.clone())
    }
}

#[simd]
fn walk<S: Simd, const EXACT: bool>(simd: S, sc: &mut Lanes<S>, outcome: &mut Outcome) {
    let mother = mother(&sc.code);
    let (n, precoder) = (mother.n, &*sc.precoder);
    let (llrs, partial_sums) = (&mut sc.llrs[..], &mut sc.partial_sums[..]);
    let mut walk = Walk::<S>::new(Floats::<S>::splat(simd, 0.0), Words::<S>::splat(simd, 0));
    let (all_taps, infos) = (precoder.taps.as_chunks::<8>().0, &mother.layout.info_octets[..]);
    if n < 8 {
        (walk.info, walk.taps) = (infos[0], &all_taps[0]);
        tiny_code::<S, EXACT>(simd, &mut walk, &llrs[n..], &mut outcome.records);
        sc.v[0] = walk.v;
    }
    let record_length = 8 * RECORD_ROWS * width::<S>();
    let takes_signs = !EXACT && outcome.records.is_empty();
    // The register gives the frozen bits of a whole node, unless the precoder reaches beyond it.
    let most_skipped = match takes_signs && outcome.skips_frozen_nodes {
        true if precoder.carries.is_empty() => n,
        true => BLOCK,
        false => 0,
    };
    let mut first = 0;
    while first < n / 8 * 8 {
        // The LLRs of the node of `size` bits that starts at `first` are known.
        let mut size = n;
        if first > 0 {
            size = 1 << first.trailing_zeros();
            right_child::<S>(llrs, partial_sums, first, size);
        }
        walk.v = Words::<S>::splat(simd, 0);
        let sums = loop {
            if size <= most_skipped
                && infos[first / 8..(first + size) / 8].iter().all(|&info| info == 0)
            {
                let later_blocks = first / BLOCK + 1..(first + size).div_ceil(BLOCK);
                sc.v[later_blocks.clone()].fill(walk.v);
                partial_sums[later_blocks].fill(walk.v);
                break walk.frozen_node(&llrs[size..2 * size]);
            }
            if size <= BLOCK
                && takes_signs
                && infos[first / 8..(first + size) / 8].iter().all(|&info| info == u8::MAX)
            {
                let taps = precoder.taps.get(first..first + size).filter(|_| !precoder.is_polar);
                if let Some(sums) = walk.by_signs(&llrs[size..2 * size], taps) {
                    break sums;
                }
            }
            if size == 8 {
                (walk.info, walk.taps) = (infos[first / 8], &all_taps[first / 8]);
                let octet = &llrs.as_chunks().0[1];
                let records = outcome
                    .records
                    .get_mut(first / 8 * record_length..(first / 8 + 1) * record_length);
                // Only min-sum is fast enough to gain from a copy without the records.
                break match records {
                    None if const { !EXACT } => walk.eight::<EXACT>(octet, &mut []),
                    records => walk.eight::<EXACT>(octet, records.unwrap_or_default()),
                };
            }
            size /= 2;
            left_child::<S, EXACT>(llrs, size);
        };
        let offset = (first % BLOCK) as u32;
        for (word, bits) in
            [(&mut sc.v[first / BLOCK], walk.v), (&mut partial_sums[first / BLOCK], sums)]
        {
            *word = (*word & ((1 << offset) - 1)) | (bits << offset);
        }
        first += size;
        ascend::<S>(partial_sums, first, size);
        if first.is_multiple_of(BLOCK) && !precoder.carries.is_empty() {
            let block = first / BLOCK - 1;
            walk.register = precoder.end_block::<S>(block, partial_sums[block], &mut sc.pending);
        }
    }
    walk.metric.store_slice(&mut outcome.metric[..width::<S>()]);
    walk.best_stem.store_slice(&mut outcome.best_stem[..width::<S>()]);
}

/// Decodes a code of two or four bits.
#[inline(always)]
fn tiny_code<S: Simd, const EXACT: bool>(
    _: S,
    walk: &mut Walk<'_, S>,
    llrs: &[Floats<S>],
    records: &mut [f32],
) {
    match *llrs {
        [a, b, c, d] => walk.four::<EXACT>([a, b, c, d], records, 0),
        _ => walk.two::<EXACT>([llrs[0], llrs[1]], records, 0),
    };
}

/// The rows of a node of `size` bits in blocks of eight, with those of its parent's two halves.
#[inline(always)]
fn with_parent<T>(
    llrs: &mut [T],
    size: usize,
) -> impl Iterator<Item = (&mut [T; 8], (&[T; 8], &[T; 8]))> {
    let (below, above) = llrs[..4 * size].split_at_mut(2 * size);
    let (a, b) = above.as_chunks().0.split_at(size / 8);
    below[size..].as_chunks_mut().0.iter_mut().zip(a.iter().zip(b))
}

#[inline(always)]
fn left_child<S: Simd, const EXACT: bool>(llrs: &mut [Floats<S>], size: usize) {
    for (out, (a, b)) in with_parent(llrs, size) {
        lanes::f_of_rows::<S, 8>(EXACT, a, b, out);
    }
}

#[inline(always)]
fn right_child<S: Simd>(
    llrs: &mut [Floats<S>],
    partial_sums: &[Words<S>],
    first: usize,
    size: usize,
) {
    for (block, (out, (a, b))) in with_parent(llrs, size).enumerate() {
        let start = first - size + 8 * block;
        let sums = partial_sums[start / BLOCK] >> (start % BLOCK) as u32;
        for index in 0..8 {
            out[index] = lanes::g::<S>(a[index], b[index], sums << (31 - index as u32));
        }
    }
}

/// Combines the partial sums of every node above `size` bits that ends before bit `end`.
#[inline(always)]
fn ascend<S: Simd>(sums: &mut [Words<S>], end: usize, size: usize) {
    for stage in size.trailing_zeros()..end.trailing_zeros() {
        let half = 1_usize << stage;
        let start = end - 2 * half;
        if half < BLOCK {
            let word = &mut sums[start / BLOCK];
            *word ^= (*word >> half as u32) & (((1_u32 << half) - 1) << (start % BLOCK));
        } else {
            let (left, right) = sums[start / BLOCK..end / BLOCK].split_at_mut(half / BLOCK);
            for (left, &right) in left.iter_mut().zip(&*right) {
                *left ^= right;
            }
        }
    }
}

/// Gathers the data bits and checks the CRC, for all lanes at once.
#[simd]
fn read_out<S: Simd>(
    simd: S,
    layout: &Layout,
    v: &[Words<S>],
    data: &mut [Words<S>],
    outcome: &mut Outcome,
) {
    let zero = Words::<S>::splat(simd, 0);
    data.fill(zero);
    for run in &layout.data.0 {
        let bits = (v[run.position / 32] >> (run.position % 32) as u32) & run.mask as u32;
        data[run.rank / 32] |= bits << (run.rank % 32) as u32;
    }
    let mut wrong = zero;
    for check in &layout.checks {
        let mut sum = v[check.index / 32] & (1 << (check.index % 32));
        for (&[low, high], &mask) in v.as_chunks().0.iter().zip(&check.mask) {
            sum ^= (low & mask as u32) ^ (high & (mask >> 32) as u32);
        }
        for shift in [16, 8, 4, 2, 1] {
            sum ^= sum >> shift;
        }
        wrong |= sum ^ u32::from(check.inverted);
    }
    outcome.failed = (wrong & 1).simd_eq(1).to_bitmask();
    for (rows, flat) in [(v, &mut outcome.v), (data, &mut outcome.data)] {
        for (row, flat) in rows.iter().zip(flat.chunks_exact_mut(width::<S>())) {
            row.store_slice(flat);
        }
    }
}
