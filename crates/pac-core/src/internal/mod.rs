//! Machinery shared by the crates of this workspace. It is not part of the public API, and may
//! change in any release.

pub mod cursor;
pub mod lane_sc;
pub mod lane_walk;
pub mod lanes;
pub(crate) mod layout;
pub mod packed;

pub use crate::arithmetic::log_tail;
use crate::{Bits, Code, Cost, Error, LLR_LIMIT, MAX_LENGTH, SimdLevel, arithmetic};

/// Checks a code length.
pub fn check_n(n: usize) -> Result<(), Error> {
    if !(2..=MAX_LENGTH).contains(&n) {
        return Err(Error::invalid("n", format!("n must be from 2 to {MAX_LENGTH}, not {n}")));
    }
    if !n.is_power_of_two() {
        let above = n.next_power_of_two();
        let reason =
            format!("n = {n} is not a power of two; the nearest are {} and {above}", above / 2);
        return Err(Error::invalid("n", reason));
    }
    Ok(())
}

/// Checks that there are `count` LLRs, and that none is NaN.
#[inline]
pub fn check_llrs(llrs: &[f32], count: usize) -> Result<(), Error> {
    Error::check_length("LLRs", count, llrs.len())?;
    // A scan without an early exit vectorises.
    if !llrs.iter().fold(false, |found, llr| found | llr.is_nan()) {
        return Ok(());
    }
    Err(Error::Nan { index: llrs.iter().take_while(|llr| !llr.is_nan()).count() })
}

/// Clamps a channel LLR to [`LLR_LIMIT`].
#[inline(always)]
pub fn clamp_llr(llr: f32) -> f32 {
    arithmetic::min(arithmetic::max(llr, -LLR_LIMIT), LLR_LIMIT)
}

/// The level to dispatch on.
#[inline]
pub fn level(level: SimdLevel) -> fearless_simd::Level {
    level.0
}

/// The information set as packed bits.
#[inline]
pub fn info_mask(code: &Code) -> &[u64] {
    &code.layout.info_mask
}

/// Writes the message of `u`, and tells whether its CRC holds. `u` is left holding `v`.
pub fn message_of_u(code: &Code, u: &mut [u64], message: &mut Bits) -> bool {
    code.generator().deconvolve(u);
    code.layout.extract(u, message);
    code.layout.crc_holds(u)
}

/// Adds the cost of deciding bit `index` of `n` on `paths` paths that each keep their own LLRs.
#[inline]
pub fn charge_bit(cost: &mut Cost, n: usize, index: usize, paths: usize) {
    let stages = (index | (n / 2)).trailing_zeros() + 1;
    cost.time_steps += u64::from(stages);
    cost.operations += paths as u64 * ((1 << stages) - 1);
    cost.visits += paths as u64;
}

/// Es/N0 as a ratio, from Eb/N0 in dB. It uses `libm`, to be the same on every platform.
pub fn esn0(ebn0_db: f64, rate: f64) -> Result<f64, Error> {
    if !(rate > 0.0 && rate <= 1.0) {
        return Err(Error::invalid("rate", format!("the rate must be in (0, 1], not {rate}")));
    }
    if !(-100.0..=100.0).contains(&ebn0_db) {
        let reason = format!("an SNR must be from -100 to 100 dB, not {ebn0_db}");
        return Err(Error::invalid("ebn0_db", reason));
    }
    Ok(rate * libm::exp10(ebn0_db / 10.0))
}
