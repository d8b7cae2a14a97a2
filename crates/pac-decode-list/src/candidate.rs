//! A path of the final list.

use pac_core::Bits;

/// A path of the final list.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its k message bits.
    pub message: Bits,
    /// Its path metric; less is better.
    pub metric: f32,
    /// Whether it passes the CRC; true if there is none.
    pub crc_ok: bool,
}
