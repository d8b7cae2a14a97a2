//! Soft demapping of square QAM, exact or max-log, for many symbols at once.
//!
//! The LLR of a bit is ln Σ₀ − ln Σ₁, where Σ_b sums the likelihoods of the points whose label has
//! b there. Max-log keeps only the largest term of each sum. For a square constellation, each axis
//! can be demapped alone.
//!
//! Like the noise generator, this uses its own polynomials and only correctly rounded operations,
//! so every platform gives the same bits.

use std::f32::consts::{LN_2, LOG2_E};

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::modulation::level;

/// A sum of terms e^(−x) is accurate in `f32` while its least x is below this.
const MOST_EXPONENT: f32 = 72.0;

/// The LLRs of the `BITS` bits of an axis that has `LEVELS` = 2^`BITS` levels.
///
/// `received` is in units of half the distance between levels. The log-likelihood of a level is
/// −`weight`·(`received` − level)².
#[inline(always)]
pub(crate) fn demap<S: Simd, const BITS: usize, const LEVELS: usize>(
    exact: bool,
    received: f32x16<S>,
    weight: f32x16<S>,
) -> [f32x16<S>; BITS] {
    let levels = const {
        let (mut levels, mut label) = ([0.0; LEVELS], 0);
        while label < LEVELS {
            levels[label] = level(label, BITS) as f32;
            label += 1;
        }
        levels
    };
    let mut distances = [received; LEVELS];
    for (distance, &level) in distances.iter_mut().zip(&levels) {
        *distance = weight * ((received - level) * (received - level));
    }
    let mut least = [[received; 2]; BITS];
    let mut llrs = [received; BITS];
    let mut farthest = f32x16::splat(received.token(), 0.0);
    for bit in 0..BITS {
        least[bit] = by_bit::<S, LEVELS, false>(&distances, bit);
        llrs[bit] = least[bit][1] - least[bit][0];
        farthest = farthest.max(llrs[bit].abs());
    }
    // With one term in each sum, max-log is exact.
    if !exact || BITS == 1 {
        return llrs;
    }

    if farthest.simd_lt(MOST_EXPONENT).all_true() {
        let nearest = least[0][0].min(least[0][1]);
        for term in &mut distances {
            *term = nearest - *term;
        }
        exponentiate(&mut distances);
        for (bit, llr) in llrs.iter_mut().enumerate() {
            let [zero, one] = by_bit::<S, LEVELS, true>(&distances, bit);
            *llr = log_of_ratio(zero, one);
        }
        return llrs;
    }
    // At high SNR each sum needs a scale of its own.
    for (bit, llr) in llrs.iter_mut().enumerate() {
        let mut terms = distances;
        for (label, term) in terms.iter_mut().enumerate() {
            *term = least[bit][label >> bit & 1] - *term;
        }
        exponentiate_in_a_loop(received.token(), &mut terms);
        let [zero, one] = by_bit::<S, LEVELS, true>(&terms, bit);
        *llr += log_of_ratio(zero, one);
    }
    llrs
}

/// The sum, or else the least, of the values of the labels whose `bit` is 0, and of the others.
#[inline(always)]
fn by_bit<S: Simd, const LEVELS: usize, const SUM: bool>(
    values: &[f32x16<S>; LEVELS],
    bit: usize,
) -> [f32x16<S>; 2] {
    let (mut zero, mut one) = (values[0], values[1 << bit]);
    for others in 1..LEVELS / 2 {
        let label = others + (others >> bit << bit);
        let (of_zero, of_one) = (values[label], values[label | 1 << bit]);
        zero = if SUM { zero + of_zero } else { zero.min(of_zero) };
        one = if SUM { one + of_one } else { one.min(of_one) };
    }
    [zero, one]
}

#[inline(always)]
fn exponentiate<S: Simd, const LEVELS: usize>(terms: &mut [f32x16<S>; LEVELS]) {
    /// More terms would not stay in the registers, and would lengthen the build.
    const MOST_IN_LINE: usize = 8;
    if const { LEVELS > MOST_IN_LINE } {
        return exponentiate_in_a_loop(terms[0].token(), terms);
    }
    for term in terms {
        *term = exp(*term);
    }
}

#[simd]
#[inline(never)]
fn exponentiate_in_a_loop<S: Simd>(_: S, terms: &mut [f32x16<S>]) {
    for term in terms {
        *term = exp(*term);
    }
}

/// e^x for x ≤ 0. It never falls to a subnormal number, which would be slow.
#[inline(always)]
fn exp<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let power = x.max(-86.0) * LOG2_E;
    let rounded = power + ROUNDER;
    // The series of 2^r, for r within ±½.
    const TERMS: [f32; 5] = {
        let (mut terms, mut power) = ([LN_2; 5], 1);
        while power < terms.len() {
            terms[power] = terms[power - 1] * LN_2 / (power + 1) as f32;
            power += 1;
        }
        terms
    };
    let r = power - (rounded - ROUNDER);
    let series =
        ((((r * TERMS[4] + TERMS[3]) * r + TERMS[2]) * r + TERMS[1]) * r + TERMS[0]) * r + 1.0;
    f32x16::from_bits(series.to_bits() + (rounded.to_bits() << 23))
}

/// ln(a / b) for normal numbers above 0, with one division.
#[inline(always)]
fn log_of_ratio<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    let (a_bits, b_bits): (i32x16<S>, i32x16<S>) = (a.bitcast(), b.bitcast());
    // This power of two brings b to within a factor of 1.5 of a.
    let exponent = (a_bits - b_bits + (1 << 22)) >> 23;
    let b: f32x16<S> = (b_bits + (exponent << 23)).bitcast();
    let s = (a - b) / (a + b);
    let s2 = s * s;
    exponent.to_float::<f32x16<S>>() * LN_2 + s * (s2 * (s2 * (2.0 / 5.0) + 2.0 / 3.0) + 2.0)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use proptest::prelude::*;

    use super::*;
    use crate::{Demapper, Modulation, noise::Block};

    fn check<const BITS: usize, const LEVELS: usize>(
        modulation: Modulation,
        received: Block,
        snr_db: f64,
    ) {
        let (unit, n0) = (modulation.unit(), libm::exp10(-snr_db / 10.0));
        let received = received.map(|share| share * LEVELS as f32);
        let symbols = received.map(|real| [f64::from(real) * unit, 0.3]);
        for demapper in [Demapper::Exact, Demapper::MaxLog] {
            let weight = (unit * unit / n0) as f32;
            let fast = dispatch!(Level::new(), simd => {
                let (received, weight) = (f32x16::simd_from(simd, received), f32x16::splat(simd, weight));
                demap::<_, BITS, LEVELS>(demapper == Demapper::Exact, received, weight).map(|llrs| *llrs)
            });
            let plain = modulation.demap(&symbols, n0, demapper).unwrap();
            for (lane, plain) in plain.chunks(2 * BITS).enumerate() {
                let size = plain.iter().step_by(2).fold(1.0, |size: f64, llr| size.max(llr.abs()));
                for bit in 0..BITS {
                    let error = f64::from(fast[bit][lane]) - plain[2 * bit];
                    assert!(
                        error.abs() < 2e-5 * size,
                        "{modulation:?}, {demapper:?}: {error} of {size}"
                    );
                }
            }
        }
    }

    proptest! {
        #![proptest_config(pac_testkit::config(60))]

        #[test]
        fn each_axis_alone_gives_the_sums_over_the_constellation(
            received in prop::array::uniform16(prop_oneof![-1.3_f32..1.3, Just(0.0), Just(0.375)]), snr_db in -10.0..45.0,
        ) {
            check::<1, 2>(Modulation::Qpsk, received, snr_db);
            check::<2, 4>(Modulation::Qam16, received, snr_db);
            check::<3, 8>(Modulation::Qam64, received, snr_db);
            check::<4, 16>(Modulation::Qam256, received, snr_db);
            check::<5, 32>(Modulation::Qam1024, received, snr_db);
        }
    }
}
