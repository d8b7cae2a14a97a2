//! The median of every column of a table of metrics, by one bitonic sorting network for all.
//!
//! The table lies row after row. The network numbers the rows in bit-reversed order. Its first and
//! most frequent steps then compare keys that lie far apart, and so need no permutation of lanes.

use fearless_simd::prelude::*;
use pac_kernels::lanes::{Ints, numbers, permute, width};

use super::network::{Keys, MOST_ROWS};

/// Puts the greatest key of the lower half of each column into the first row, and spoils the others.
/// Both sizes of the table are powers of two. It has at least two rows, and fills two vectors.
#[inline(always)]
pub(super) fn of_columns<S: Simd>(simd: S, keys: &mut [i32], columns: usize) {
    let (length, lanes) = (keys.len(), width::<S>());
    // The steps between keys at this distance or more are made in registers.
    let uses_registers = length >= MOST_ROWS * lanes.max(columns);
    let far = if uses_registers { length / MOST_ROWS } else { length };
    if uses_registers {
        in_registers::<S, true>(simd, keys);
    }
    let mut merged = far / 2;
    while merged > columns {
        // The first step compares one sorted run with the next in reverse order.
        exchange(simd, keys, length - merged);
        let mut distance = 2 * merged;
        while distance < far {
            exchange(simd, keys, distance);
            distance *= 2;
        }
        if uses_registers {
            in_registers::<S, false>(simd, keys);
        }
        merged /= 2;
    }

    // Two sorted runs are left. The lesser keys of that first step are the lower half.
    for first in (0..length / 2).step_by(lanes) {
        let (own, other) = pair(simd, keys, first, length - columns);
        own.min(other).store_slice(&mut keys[first..first + lanes]);
    }
    let mut half = length / 4;
    while half >= columns {
        let (kept, rest) = keys.split_at_mut(half);
        kept.iter_mut().zip(rest).for_each(|(key, other)| *key = (*key).max(*other));
        half /= 2;
    }
}

/// Sorts, or else merges, each eight keys that lie an eighth of the table apart.
#[inline(always)]
fn in_registers<S: Simd, const SORTS: bool>(simd: S, keys: &mut [i32]) {
    const EIGHTHS: [usize; MOST_ROWS] = [0, 4, 2, 6, 1, 5, 3, 7];
    let (lanes, eighth) = (width::<S>(), keys.len() / MOST_ROWS);
    for first in (0..eighth).step_by(lanes) {
        let mut eight = Keys::<S> { keys: [Ints::<S>::splat(simd, 0); _], rows: MOST_ROWS };
        for (row, part) in eight.keys.iter_mut().zip(EIGHTHS) {
            *row = Ints::<S>::from_slice(simd, &keys[first + part * eighth..][..lanes]);
        }
        if SORTS {
            eight.sort_eights()
        } else {
            eight.merge_eights()
        }
        for (row, part) in eight.keys.iter().zip(EIGHTHS) {
            row.store_slice(&mut keys[first + part * eighth..][..lanes]);
        }
    }
}

/// Orders each pair of keys whose places differ by XOR with `difference`. The lesser key goes where
/// the lowest bit of `difference` is 0.
#[inline(always)]
fn exchange<S: Simd>(simd: S, keys: &mut [i32], difference: usize) {
    let (lanes, lowest) = (width::<S>(), 1 << difference.trailing_zeros());
    if lowest >= lanes {
        for index in (0..keys.len() / 2).step_by(lanes) {
            let first = index + (index & !(lowest - 1));
            let (own, other) = pair(simd, keys, first, difference & !(lanes - 1));
            own.min(other).store_slice(&mut keys[first..][..lanes]);
            own.max(other).store_slice(&mut keys[first ^ difference..][..lanes]);
        }
        return;
    }
    let (far, is_first) = (difference / lanes * lanes, (numbers(simd) & lowest as u32).simd_eq(0));
    for first in (0..keys.len()).step_by(lanes).filter(|&first| first <= first ^ far) {
        let (own, other) = pair(simd, keys, first, difference);
        let (lesser, greater) = (own.min(other), own.max(other));
        exchanged::<S>(is_first.select(greater, lesser), difference)
            .store_slice(&mut keys[first ^ far..][..lanes]);
        is_first.select(lesser, greater).store_slice(&mut keys[first..][..lanes]);
    }
}

/// The vector of keys from `first`, and those whose places differ from theirs by XOR with `difference`.
#[inline(always)]
fn pair<S: Simd>(simd: S, keys: &[i32], first: usize, difference: usize) -> (Ints<S>, Ints<S>) {
    let lanes = width::<S>();
    let other = Ints::<S>::from_slice(simd, &keys[first ^ (difference / lanes * lanes)..][..lanes]);
    (Ints::<S>::from_slice(simd, &keys[first..][..lanes]), exchanged::<S>(other, difference))
}

#[inline(always)]
fn exchanged<S: Simd>(keys: Ints<S>, difference: usize) -> Ints<S> {
    match difference % width::<S>() {
        0 => keys,
        lanes => permute::<S>(keys.bitcast(), numbers(keys.token()) ^ lanes as u32).bitcast(),
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use pac_core::{SimdLevel, internal::level};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(pac_testkit::config(100))]

        #[test]
        fn each_median_is_that_of_sorting(keys in prop::collection::vec(0..300, 512), length in 5_usize..=9, rows in 1_usize..=8) {
            let (keys, columns) = (&keys[..1 << length], 1 << length.saturating_sub(rows).max(1));
            let expected = Vec::from_iter((0..columns).map(|column| {
                let mut sorted = Vec::from_iter(keys[column..].iter().copied().step_by(columns));
                sorted.sort_unstable();
                sorted[sorted.len() / 2 - 1]
            }));
            for simd in SimdLevel::available() {
                let mut found = keys.to_vec();
                dispatch!(level(simd), simd => super::of_columns(simd, &mut found, columns));
                prop_assert_eq!(&found[..columns], &expected);
            }
        }
    }
}
