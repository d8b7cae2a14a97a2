//! SC on eight frames at once, one in each SIMD lane.
//!
//! It is the SC decoder, and the first pass of the bounded list and of the searches. The metrics
//! are those of a plain bit-by-bit pass, to the last bit.

use fearless_simd::{Level, dispatch, f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;

use super::{
    lane_precoder::BLOCK,
    lane_walk::{Record, Walk},
    lanes::{self, LANES, Row},
};
use crate::{
    CheckNode, Code, Cost, Decoded, Error, LLR_LIMIT, RateMatching, SimdLevel, Status, check_llrs,
    clamp_llr,
};

/// The memory of the decoder, and what the last pass left in it.
#[derive(Clone, Debug)]
pub struct LaneSc {
    code: Code,
    exact: bool,
    level: Level,
    /// The LLRs as they were sent, if that is not as the mother code has them.
    sent: Vec<Row<f32>>,
    /// What the precoder has yet to add to each block.
    pending: Vec<Row<u32>>,
    /// Stage s is at `2^s..2^(s+1)`. Stages below 3 stay in registers.
    llrs: Vec<Row<f32>>,
    /// 32 to a word, in place: a finished node's partial sums lie at its own positions.
    partial_sums: Vec<Row<u32>>,
    /// 32 bits to a word.
    v: Vec<Row<u32>>,
    /// 32 bits to a word.
    message: Vec<Row<u32>>,
    records: Vec<Record>,
    metric: Row<f32>,
    best_stem: Row<f32>,
    words: Vec<u64>,
}

impl LaneSc {
    /// Allocates for `code`.
    pub fn new(code: &Code, check_node: CheckNode, level: SimdLevel) -> Self {
        let n = code.mother_n();
        Self {
            code: code.clone(),
            exact: check_node == CheckNode::Exact,
            level: level.0,
            sent: vec![Row::default(); if code.rate_matching().is_none() { 0 } else { code.n() }],
            pending: vec![Row::default(); n.div_ceil(BLOCK)],
            llrs: vec![Row::default(); 2 * n],
            partial_sums: vec![Row::default(); n.div_ceil(32)],
            v: vec![Row::default(); 2 * n.div_ceil(64)],
            message: vec![Row::default(); 2 * code.k().div_ceil(64)],
            records: Vec::new(),
            metric: Row::default(),
            best_stem: Row::default(),
            words: vec![0; n.div_ceil(64)],
        }
    }

    /// Changes the instruction set.
    pub fn set_level(&mut self, level: SimdLevel) {
        self.level = level.0;
    }

    /// Also keeps [`LaneSc::records`].
    pub fn with_records(mut self) -> Self {
        self.records = vec![Record::default(); self.code.mother_n()];
        self
    }

    /// Decodes every frame, and then calls `refine` with its lane, its LLRs and SC's answer.
    pub fn decode_batch(
        &mut self,
        llrs: &[f32],
        decoded: &mut [Decoded],
        mut refine: impl FnMut(&Self, usize, &[f32], &mut Decoded) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let n = self.code.n();
        Error::check_length("LLRs", n * decoded.len(), llrs.len())?;
        for (frames, decoded) in llrs.chunks(LANES * n).zip(decoded.chunks_mut(LANES)) {
            if !self.pass(frames) {
                return check_llrs(llrs, llrs.len());
            }
            for (lane, (frame, decoded)) in frames.chunks_exact(n).zip(decoded).enumerate() {
                self.answer(lane, decoded);
                refine(self, lane, frame, decoded)?;
            }
        }
        Ok(())
    }

    /// The least metric of a branch not taken. Every other path has at least this metric.
    #[inline]
    pub fn best_stem(&self, lane: usize) -> f32 {
        self.best_stem.0[lane]
    }

    /// By bit index, what the pass saw. It is empty without [`LaneSc::with_records`].
    #[inline]
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The `v` of the frame that `refine` is called for.
    #[inline]
    pub fn v(&self) -> &[u64] {
        &self.words
    }

    /// Decodes up to eight frames, or returns false if an LLR is NaN.
    fn pass(&mut self, frames: &[f32]) -> bool {
        if self.exact {
            dispatch!(self.level, simd => pass::<_, false>(simd, self, frames))
        } else {
            dispatch!(self.level, simd => pass::<_, true>(simd, self, frames))
        }
    }

    fn answer(&mut self, lane: usize, decoded: &mut Decoded) {
        let read = |words: &mut [u64], rows: &[Row<u32>]| {
            for (word, [low, high]) in words.iter_mut().zip(rows.as_chunks().0) {
                *word = u64::from(low.0[lane]) | u64::from(high.0[lane]) << 32;
            }
        };
        read(&mut self.words, &self.v);
        match self.code.parts.map {
            None => decoded.message.fill_words(self.code.k(), |words| read(words, &self.message)),
            Some(_) => self.code.read_message(&self.words, &mut decoded.message),
        }
        let valid = self.code.parts.mother.layout.crc_holds(&self.words);
        decoded.status = if valid { Status::Decoded } else { Status::CrcFailed };
        decoded.metric = self.metric.0[lane];
        decoded.cost = Cost::of_sc(self.code.mother_n());
    }
}

/// `LEAN` promises min-sum.
#[simd]
fn pass<S: Simd, const LEAN: bool>(simd: S, sc: &mut LaneSc, frames: &[f32]) -> bool {
    let mother = &sc.code.parts.mother;
    let (n, precoder) = (mother.n, mother.lane_precoder());
    let is_matched = !sc.sent.is_empty();
    if !transpose(simd, frames, if is_matched { &mut sc.sent } else { &mut sc.llrs[n..] }) {
        return false;
    }
    if is_matched {
        undo_rate_matching(simd, sc.code.rate_matching(), &sc.sent, &mut sc.llrs[n..]);
    }
    let zero = u32x8::splat(simd, 0);
    let exact = !LEAN && sc.exact;
    let mut walk = Walk::new(f32x8::splat(simd, 0.0), zero, exact);
    if n < 8 {
        walk.info = mother.layout.info_mask[0];
        walk.taps = &precoder.taps;
        match n {
            2 => walk.node::<1>(&sc.llrs[n..], &mut sc.records),
            _ => walk.node::<2>(&sc.llrs[n..], &mut sc.records),
        };
        sc.v[0].0 = *walk.v;
    }
    let has_carries = !precoder.carries.is_empty();
    for (octet, taps) in precoder.taps.as_chunks::<8>().0[..n / 8].iter().enumerate() {
        let first = 8 * octet;
        descend(simd, &mut sc.llrs, &sc.partial_sums, exact, first);
        walk.info = mother.layout.info_mask[first / 64] >> (first % 64);
        walk.taps = taps;
        walk.v = zero;
        let records = sc.records.get_mut(first..first + 8).unwrap_or_default();
        let sums = walk.node::<3>(&sc.llrs[8..16], records);
        for (words, byte) in [(&mut sc.v, walk.v), (&mut sc.partial_sums, sums)] {
            let word = &mut words[first / 32];
            let earlier = word.get(simd) & ((1 << (first % 32)) - 1);
            word.0 = *(earlier | (byte << (first % 32) as u32));
        }
        ascend(simd, &mut sc.partial_sums, first + 8);
        if has_carries && (first + 8).is_multiple_of(BLOCK) {
            let sums = sc.partial_sums[first / BLOCK].get(simd);
            walk.register = precoder.end_block(first / BLOCK, sums, &mut sc.pending);
        }
    }
    sc.message.fill(Row::default());
    for run in &mother.layout.data.0 {
        let bits =
            (sc.v[run.position / 32].get(simd) >> (run.position % 32) as u32) & run.mask as u32;
        let word = &mut sc.message[run.rank / 32];
        word.0 = *(word.get(simd) | (bits << (run.rank % 32) as u32));
    }
    (sc.metric.0, sc.best_stem.0) = (*walk.metric, *walk.best_stem);
    true
}

/// [`RateMatching::mother_llrs`] for clamped rows.
#[inline(always)]
fn undo_rate_matching<S: Simd>(
    simd: S,
    matching: &RateMatching,
    sent: &[Row<f32>],
    mother: &mut [Row<f32>],
) {
    mother.fill(Row::default());
    for (&position, row) in matching.sent().iter().zip(sent) {
        let sum = mother[position].get(simd) + row.get(simd);
        mother[position].0 = *sum.max(-LLR_LIMIT).min(LLR_LIMIT);
    }
    for &position in matching.shortened() {
        mother[position].0 = [LLR_LIMIT; LANES];
    }
}

/// Fills `rows` with the clamped LLRs of each position, or returns false if one is NaN. Spare
/// lanes repeat the last frame.
#[inline(always)]
fn transpose<S: Simd>(simd: S, frames: &[f32], rows: &mut [Row<f32>]) -> bool {
    let n = rows.len();
    let frame = |lane: usize| &frames[(lane * n).min(frames.len() - n)..][..n];
    for (index, row) in rows.iter_mut().enumerate().skip(n / LANES * LANES) {
        row.0 = std::array::from_fn(|lane| frame(lane)[index]);
        if row.0.iter().any(|llr| llr.is_nan()) {
            return false;
        }
        row.0 = row.0.map(clamp_llr);
    }
    let mut blocks: [&[[f32; LANES]]; LANES] = [&[]; LANES];
    for (lane, blocks) in blocks.iter_mut().enumerate() {
        *blocks = frame(lane).as_chunks().0;
    }
    // Nearly always, no LLR needs clamping. A NaN is beyond every number here.
    let mut greatest = u32x8::splat(simd, 0);
    for (block, rows) in rows.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let mut square = [f32x8::splat(simd, 0.0); LANES];
        for (vector, blocks) in square.iter_mut().zip(&blocks) {
            *vector = f32x8::simd_from(simd, blocks[block]);
            greatest = greatest.max(vector.abs().bitcast::<u32x8<S>>());
        }
        for _ in 0..3 {
            let old = square;
            for pair in 0..4 {
                (square[2 * pair], square[2 * pair + 1]) = old[pair].interleave(old[pair + 4]);
            }
        }
        for (row, vector) in rows.iter_mut().zip(square) {
            row.0 = *vector;
        }
    }
    let greatest = greatest.reduce_max();
    if greatest > LLR_LIMIT.to_bits() {
        rows.iter_mut().for_each(|row| row.0 = row.0.map(clamp_llr));
    }
    greatest <= f32::INFINITY.to_bits()
}

/// Computes the LLRs of the eight bits from `first`.
#[inline(always)]
fn descend<S: Simd>(
    simd: S,
    llrs: &mut [Row<f32>],
    partial_sums: &[Row<u32>],
    exact: bool,
    first: usize,
) {
    let n = llrs.len() / 2;
    let mut width = 1 << (first | (n / 2)).trailing_zeros();
    while width >= 8 {
        let (below, above) = llrs.split_at_mut(2 * width);
        let (a, b) = above[..2 * width].as_chunks::<8>().0.split_at(width / 8);
        let blocks = below[width..].as_chunks_mut::<8>().0.iter_mut().zip(a.iter().zip(b));
        if first & width == 0 {
            for (out, (a, b)) in blocks {
                for index in 0..8 {
                    out[index].0 = *lanes::f(exact, a[index].get(simd), b[index].get(simd));
                }
            }
        } else {
            for (block, (out, (a, b))) in blocks.enumerate() {
                let start = first - width + 8 * block;
                let sums = partial_sums[start / 32].get(simd) >> (start % 32) as u32;
                for index in 0..8 {
                    let sum = sums << (31 - index as u32);
                    out[index].0 = *lanes::g(a[index].get(simd), b[index].get(simd), sum);
                }
            }
        }
        width /= 2;
    }
}

/// Combines the partial sums of every node above eight bits that ends before bit `end`.
#[inline(always)]
fn ascend<S: Simd>(simd: S, sums: &mut [Row<u32>], end: usize) {
    for stage in 3..end.trailing_zeros() {
        let half = 1_usize << stage;
        let start = end - 2 * half;
        if half < 32 {
            let word = sums[start / 32].get(simd);
            let left = ((1_u32 << half) - 1) << (start % 32);
            sums[start / 32].0 = *(word ^ ((word >> half as u32) & left));
        } else {
            let (left, right) = sums[start / 32..end / 32].split_at_mut(half / 32);
            for (left, right) in left.iter_mut().zip(right) {
                left.0 = *(left.get(simd) ^ right.get(simd));
            }
        }
    }
}
