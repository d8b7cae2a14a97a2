//! A bitonic sorting network on metrics in SIMD registers.
//!
//! The keys are numbered down the rows first: key i is in row i mod `rows` of lane i / `rows`. Most
//! steps then compare whole rows, and need no permutation.

use fearless_simd::prelude::*;
use pac_kernels::lanes::{Ints, numbers, permute, width};

/// The most rows that fit in the registers.
pub(super) const MOST_ROWS: usize = 8;

/// The bits of metrics. Metrics are not negative, so their bits compare as they do, and faster.
pub(super) struct Keys<S: Simd> {
    pub(super) keys: [Ints<S>; MOST_ROWS],
    /// How many rows are used: a power of two that is known at compile time.
    pub(super) rows: usize,
}

impl<S: Simd> Keys<S> {
    /// Sorts each run of eight keys.
    #[inline(always)]
    pub(super) fn sort_eights(&mut self) {
        self.exchange::<1>();
        self.exchange::<3>();
        self.exchange::<1>();
        self.exchange::<7>();
        self.exchange::<2>();
        self.exchange::<1>();
    }

    /// Sorts each run of eight keys that is bitonic already.
    #[inline(always)]
    pub(super) fn merge_eights(&mut self) {
        self.exchange::<4>();
        self.exchange::<2>();
        self.exchange::<1>();
    }

    /// Of 32 or 64 keys, the greatest of the lower half and the least of the upper half.
    #[inline(always)]
    pub(super) fn middle(mut self) -> [f32; 2] {
        self.sort_eights();
        self.exchange::<15>();
        self.merge_eights();
        let has_64 = self.rows * width::<S>() == 64;
        if has_64 {
            self.exchange::<31>();
            self.exchange::<8>();
            self.merge_eights();
        }
        // Two sorted runs are left. Of the i-th key from each end, the lesser is in the lower half.
        let simd = self.keys[0].token();
        let (mut lower, mut upper) = (Ints::<S>::splat(simd, 0), Ints::<S>::splat(simd, i32::MAX));
        for row in 0..self.rows / 2 {
            let (own, other) = (self.keys[row], self.partners::<63>(row));
            (lower, upper) = (lower.max(own.min(other)), upper.min(own.max(other)));
        }
        [f32::from_bits(lower.reduce_max() as u32), f32::from_bits(upper.reduce_min() as u32)]
    }

    /// Orders each pair of keys whose numbers differ by XOR with `DIFFERENCE`.
    #[inline(always)]
    fn exchange<const DIFFERENCE: usize>(&mut self) {
        let (highest, mut ordered) = (1 << DIFFERENCE.ilog2(), self.keys);
        let is_first = (numbers(self.keys[0].token()) & (highest / self.rows) as u32).simd_eq(0);
        for (row, ordered) in ordered.iter_mut().enumerate().take(self.rows) {
            let (own, other) = (self.keys[row], self.partners::<DIFFERENCE>(row));
            *ordered = match row & highest {
                _ if highest >= self.rows => is_first.select(own.min(other), own.max(other)),
                0 => own.min(other),
                _ => own.max(other),
            };
        }
        self.keys = ordered;
    }

    #[inline(always)]
    fn partners<const DIFFERENCE: usize>(&self, row: usize) -> Ints<S> {
        let keys = self.keys[row ^ (DIFFERENCE % self.rows)];
        match DIFFERENCE / self.rows % width::<S>() {
            0 => keys,
            lanes => permute::<S>(keys.bitcast(), numbers(keys.token()) ^ lanes as u32).bitcast(),
        }
    }
}
