//! Fetching the rows of a group's ancestors through its lane map.

use std::marker::PhantomData;

use fearless_simd::{i32x8, prelude::*, u32x8};
use pac_core::internal::lanes::{LANES, Row, permute};

use super::tree::Shape;

/// A row of 32-bit values that can be moved as bits.
pub(super) trait Movable {
    fn bits<S: Simd>(&self, simd: S) -> u32x8<S>;
}

impl Movable for Row<u32> {
    #[inline(always)]
    fn bits<S: Simd>(&self, simd: S) -> u32x8<S> {
        self.get(simd)
    }
}

impl Movable for Row<f32> {
    #[inline(always)]
    fn bits<S: Simd>(&self, simd: S) -> u32x8<S> {
        self.get(simd).bitcast()
    }
}

/// The rows of an earlier generation of paths, seen from one group of their descendants.
///
/// A lane map ascends, so the ancestors lie in a run of groups, and nearly always in one or two.
pub(super) struct Ancestors<'a, S: Simd, T, H> {
    origin: u32x8<S>,
    /// The lane at which the run's second group starts.
    second_lane: u32,
    first: &'a [T],
    second: &'a [T],
    further: &'a [T],
    shape: PhantomData<H>,
}

impl<'a, S: Simd, T: Movable, H: Shape> Ancestors<'a, S, T, H> {
    /// `source` holds `rows` rows for each group.
    #[inline(always)]
    pub(super) fn new(simd: S, origin: &Row<u32>, source: &'a [T], rows: usize) -> Self {
        let group = |lane: usize| if H::ONE { 0 } else { origin.0[lane] as usize / LANES };
        let (first, last) = (group(0), group(LANES - 1));
        let second = last.min(first + 1);
        Self {
            origin: origin.get(simd),
            second_lane: ((first + 1) * LANES) as u32,
            first: &source[first * rows..][..rows],
            second: &source[second * rows..][..rows],
            further: if last > second {
                &source[(second + 1) * rows..(last + 1) * rows]
            } else {
                &[]
            },
            shape: PhantomData,
        }
    }

    /// Row `row` of each lane's ancestor.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> u32x8<S> {
        let simd = self.origin.simd;
        let mut values = permute(self.first[row].bits(simd), self.origin);
        if H::ONE {
            return values;
        }
        values = self.overlay(values, &self.second[row], self.second_lane);
        let (mut index, mut lane) = (row, self.second_lane);
        while let Some(source) = self.further.get(index) {
            (index, lane) = (index + self.first.len(), lane + LANES as u32);
            values = self.overlay(values, source, lane);
        }
        values
    }

    /// Takes from `source` the lanes whose ancestor is at `from_lane` or later.
    #[inline(always)]
    fn overlay(&self, values: u32x8<S>, source: &T, from_lane: u32) -> u32x8<S> {
        let earlier = self.origin.bitcast::<i32x8<S>>().simd_lt(from_lane as i32);
        earlier.select(values, permute(source.bits(values.simd), self.origin))
    }
}
