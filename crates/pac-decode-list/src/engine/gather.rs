//! Fetching the rows of a group's ancestors through its lane map.

use std::marker::PhantomData;

use fearless_simd::{i32x8, prelude::*, u32x8};
use pac_core::internal::lanes::{LANES, Row, permute};

use super::shape::Shape;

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

    /// `N` rows of each lane's ancestor, from row `start`.
    #[inline(always)]
    pub(super) fn rows<const N: usize>(&self, start: usize) -> [u32x8<S>; N] {
        let mut values = [self.origin; N];
        for (value, source) in values.iter_mut().zip(&self.first[start..start + N]) {
            *value = permute(source.bits(self.origin.simd), self.origin);
        }
        if H::ONE {
            return values;
        }
        self.overlay(&mut values, &self.second[start..start + N], self.second_lane);
        let (mut index, mut lane) = (start, self.second_lane);
        while index < self.further.len() {
            lane += LANES as u32;
            self.overlay(&mut values, &self.further[index..index + N], lane);
            index += self.first.len();
        }
        values
    }

    /// Takes from `sources` the lanes whose ancestor is at `from_lane` or later.
    #[inline(always)]
    fn overlay(&self, values: &mut [u32x8<S>], sources: &[T], from_lane: u32) {
        let earlier = self.origin.bitcast::<i32x8<S>>().simd_lt(from_lane as i32);
        for (value, source) in values.iter_mut().zip(sources) {
            *value = earlier.select(*value, permute(source.bits(value.simd), self.origin));
        }
    }
}
