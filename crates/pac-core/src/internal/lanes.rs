//! The arithmetic of SC on eight lanes at once. A lane is a path of a list, or a frame of a batch.
//!
//! Each function gives exactly the values of its scalar twin in `arithmetic`.

use fearless_simd::{f32x8, i32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;

use super::{log_tail, packed::BUTTERFLY_MASKS};
use crate::CheckNode;

/// The lanes of a [`Row`].
pub const LANES: usize = 8;

/// One value for each lane, aligned for vector access.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Row<T>(pub [T; LANES]);

impl Row<f32> {
    /// Loads the row.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::simd_from(simd, self.0)
    }
}

impl Row<u32> {
    /// Loads the row.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> u32x8<S> {
        u32x8::simd_from(simd, self.0)
    }
}

/// The check-node function.
#[inline(always)]
pub fn f<S: Simd>(exact: bool, a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    if exact { exact_f(a, b) } else { a.min(b).max(-a.max(b)) }
}

/// The compiler may inline this once it has simplified it. Forced into each of the hundreds of
/// places that use f, it would take gigabytes to compile.
#[simd]
#[inline]
fn exact_f<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let mut out = *a;
    for (out, &b) in out.iter_mut().zip(b.iter()) {
        *out = CheckNode::Exact.f(*out, b);
    }
    f32x8::simd_from(a.simd, out)
}

/// The variable-node function. The partial sum is the top bit of `sums`.
#[inline(always)]
pub fn g<S: Simd>(a: f32x8<S>, b: f32x8<S>, sums: u32x8<S>) -> f32x8<S> {
    b + (a.bitcast::<u32x8<S>>() ^ (sums & (1 << 31))).bitcast::<f32x8<S>>()
}

/// All ones where the hard decision is 1.
#[inline(always)]
pub fn hard<S: Simd>(llr: f32x8<S>) -> u32x8<S> {
    llr.simd_lt(0.0).to_vector().bitcast()
}

/// All ones where bit `bit` is set.
#[inline(always)]
pub fn spread<S: Simd>(words: u32x8<S>, bit: u32) -> u32x8<S> {
    ((words << (31 - bit)).bitcast::<i32x8<S>>() >> 31).bitcast()
}

/// The path metric after a decision that follows the LLR.
#[inline(always)]
pub fn follow<S: Simd>(exact: bool, metric: f32x8<S>, llr: f32x8<S>) -> f32x8<S> {
    if exact { metric + log_tails(llr) } else { metric }
}

/// It is not forced inline, as [`exact_f`] is not.
#[simd]
#[inline]
fn log_tails<S: Simd>(llr: f32x8<S>) -> f32x8<S> {
    let mut tails = *llr.abs();
    for tail in &mut tails {
        *tail = log_tail(*tail);
    }
    f32x8::simd_from(llr.simd, tails)
}

/// The path metric after the decision in the top bit of `decision`.
#[inline(always)]
pub fn decide<S: Simd>(
    exact: bool,
    metric: f32x8<S>,
    llr: f32x8<S>,
    decision: u32x8<S>,
) -> f32x8<S> {
    let agreement: f32x8<S> = (llr.bitcast::<u32x8<S>>() ^ (decision & (1 << 31))).bitcast();
    follow(exact, metric, llr) - agreement.min(0.0)
}

/// The polar transform of the lowest `2^stage` bits, for a stage up to 5.
#[inline(always)]
pub fn transform<S: Simd>(mut words: u32x8<S>, stage: usize) -> u32x8<S> {
    for (step, &mask) in BUTTERFLY_MASKS[..stage].iter().enumerate() {
        words ^= (words >> (1_u32 << step)) & mask as u32;
    }
    words
}

/// Lane `i` of the result is lane `indices[i] % 8` of `values`.
#[inline(always)]
pub fn permute<S: Simd>(values: u32x8<S>, indices: u32x8<S>) -> u32x8<S> {
    let simd = values.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        use std::arch::x86_64::{__m256i, _mm256_permutevar8x32_epi32};
        fearless_simd::kernel!(
            #[inline(always)]
            fn vpermd(avx2: Avx2, values: __m256i, indices: __m256i) -> __m256i {
                _mm256_permutevar8x32_epi32(values, indices)
            }
        );
        return vpermd(avx2, values.into(), indices.into()).simd_into(simd);
    }
    u32x8::from_fn(simd, |lane| values[indices[lane] as usize % LANES])
}

/// The precoder's register after an information bit. `v` is all ones or all zeros.
#[inline(always)]
pub fn push<S: Simd>(register: u32x8<S>, v: u32x8<S>, taps: u32) -> u32x8<S> {
    (register >> 1) ^ (v & taps)
}
