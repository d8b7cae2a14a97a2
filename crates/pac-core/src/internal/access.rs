//! The private parts of public types that the decoders need.

use crate::{Bits, Code, SimdLevel};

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
