//! SC through a node of up to eight bits, on eight lanes, without touching memory. Every lane
//! follows its LLRs.

use fearless_simd::{f32x8, prelude::*, u32x8};

use super::lanes::{self, Row};

/// What a walk saw at one bit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record {
    /// The LLR, with the sign that makes it positive if the decision followed it.
    pub agreement: Row<f32>,
    /// At an information bit, the metric of the branch not taken.
    pub stem: Row<f32>,
}

/// What stays in registers from bit to bit.
#[derive(Debug)]
pub struct Walk<'a, S: Simd> {
    /// The path metric.
    pub metric: f32x8<S>,
    /// The least metric of a branch not taken.
    pub best_stem: f32x8<S>,
    /// The precoder's state.
    pub register: u32x8<S>,
    /// The node's bits of `v`.
    pub v: u32x8<S>,
    /// The node's bits of the information mask.
    pub info: u64,
    /// The precoder's taps for the node's bits.
    pub taps: &'a [u32],
    exact: bool,
}

impl<S: Simd> Walk<'_, S> {
    /// A walk that has passed no information bit yet. A constant for `exact` lets the compiler drop
    /// what is not needed.
    #[inline(always)]
    pub fn new(metric: f32x8<S>, register: u32x8<S>, exact: bool) -> Self {
        let best_stem = f32x8::splat(metric.simd, f32::INFINITY);
        let v = u32x8::splat(metric.simd, 0);
        Self { metric, best_stem, register, v, info: 0, taps: &[], exact }
    }

    /// Decodes a node of 2^STAGE bits, at most eight, and returns its partial sums. It fills
    /// `records` unless that is empty.
    #[inline(always)]
    pub fn node<const STAGE: usize>(
        &mut self,
        llrs: &[Row<f32>],
        records: &mut [Record],
    ) -> u32x8<S> {
        match STAGE {
            0 => self.one(self.load(llrs), records, 0),
            1 => self.two(self.load(llrs), records, 0),
            2 => self.four(self.load(llrs), records, 0),
            _ => self.eight(self.load(llrs), records),
        }
    }

    #[inline(always)]
    fn load<const N: usize>(&self, rows: &[Row<f32>]) -> [f32x8<S>; N] {
        let mut llrs = [self.metric; N];
        for (llr, row) in llrs.iter_mut().zip(&rows[..N]) {
            *llr = row.get(llr.simd);
        }
        llrs
    }

    #[inline(always)]
    fn one(&mut self, [llr]: [f32x8<S>; 1], records: &mut [Record], at: usize) -> u32x8<S> {
        let (exact, expected) = (self.exact, self.register);
        if self.info >> at & 1 == 0 {
            self.metric = lanes::decide(exact, self.metric, llr, expected << 31);
            self.register >>= 1;
            if let Some(record) = records.get_mut(at) {
                record.agreement.0 =
                    *(llr.bitcast::<u32x8<S>>() ^ (expected << 31)).bitcast::<f32x8<S>>();
            }
            return expected & 1;
        }
        let u = lanes::hard(llr);
        let v = u ^ lanes::spread(expected, 0);
        self.metric = lanes::follow(exact, self.metric, llr);
        let stem = self.metric + llr.abs();
        self.best_stem = self.best_stem.min(stem);
        if let Some(record) = records.get_mut(at) {
            (record.agreement.0, record.stem.0) = (*llr.abs(), *stem);
        }
        self.register = lanes::push(self.register, v, self.taps[at]);
        self.v |= v & (1 << at);
        u & 1
    }

    #[inline(always)]
    fn two(&mut self, llrs: [f32x8<S>; 2], records: &mut [Record], at: usize) -> u32x8<S> {
        let left = self.one(self.left(llrs), records, at);
        let right = self.one(Self::right(llrs, left), records, at + 1);
        (left ^ right) | (right << 1)
    }

    #[inline(always)]
    fn four(&mut self, llrs: [f32x8<S>; 4], records: &mut [Record], at: usize) -> u32x8<S> {
        let left = self.two(self.left(llrs), records, at);
        let right = self.two(Self::right(llrs, left), records, at + 2);
        (left ^ right) | (right << 2)
    }

    #[inline(always)]
    fn eight(&mut self, llrs: [f32x8<S>; 8], records: &mut [Record]) -> u32x8<S> {
        let left = self.four(self.left(llrs), records, 0);
        let right = self.four(Self::right(llrs, left), records, 4);
        (left ^ right) | (right << 4)
    }

    #[inline(always)]
    fn left<const N: usize, const HALF: usize>(&self, llrs: [f32x8<S>; N]) -> [f32x8<S>; HALF] {
        let mut child = [llrs[0]; HALF];
        for (index, out) in child.iter_mut().enumerate() {
            *out = lanes::f(self.exact, llrs[index], llrs[index + HALF]);
        }
        child
    }

    #[inline(always)]
    fn right<const N: usize, const HALF: usize>(
        llrs: [f32x8<S>; N],
        sums: u32x8<S>,
    ) -> [f32x8<S>; HALF] {
        let mut child = [llrs[0]; HALF];
        for (index, out) in child.iter_mut().enumerate() {
            *out = lanes::g(llrs[index], llrs[index + HALF], sums << (31 - index as u32));
        }
        child
    }
}
