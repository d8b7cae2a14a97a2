//! The generator polynomial of the convolutional precoder.

use std::fmt;

use crate::{Error, internal::packed};

/// The taps `g_0 … g_m` of the precoder `u_i = XOR_j g_j v_(i-j)`, with memory `m` up to 63.
///
/// It is written in octal with `g_0` as the top bit: `0o133` is 1,0,1,1,0,1,1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Generator {
    /// Bit `j` is `g_j`.
    taps: u64,
    memory: u32,
}

impl Generator {
    /// Generator 1, which leaves `v` as it is and so gives a polar code.
    pub const POLAR: Self = Self { taps: 1, memory: 0 };

    /// The generator whose top bit is `g_0`, as in `Generator::new(0o133)`.
    ///
    /// # Errors
    /// If `value` is 0.
    pub fn new(value: u64) -> Result<Self, Error> {
        let memory = value.checked_ilog2().ok_or_else(|| {
            Error::invalid("generator", "the generator is 0; generator 1 gives a polar code")
        })?;
        Ok(Self { taps: value.reverse_bits() >> (63 - memory), memory })
    }

    /// The generator with these taps, `g_0` first.
    ///
    /// # Errors
    /// Unless there are 1 to 64 taps and `g_0` is 1.
    pub fn from_taps(taps: &[bool]) -> Result<Self, Error> {
        if taps.len() > 64 {
            let reason = format!("the generator has {} taps; the limit is 64", taps.len());
            return Err(Error::invalid("generator", reason));
        }
        if taps.first() != Some(&true) {
            let reason = "the first tap, g_0, must be 1, or the precoder cannot be inverted";
            return Err(Error::invalid("generator", reason));
        }
        Self::new(taps.iter().fold(0, |value, &tap| value << 1 | u64::from(tap)))
    }

    /// The number that [`Generator::new`] takes.
    pub fn value(self) -> u64 {
        self.taps.reverse_bits() >> (63 - self.memory)
    }

    /// The memory `m`: one less than the number of taps.
    pub fn memory(self) -> usize {
        self.memory as usize
    }

    /// The taps, `g_0` first.
    pub fn taps(self) -> impl ExactSizeIterator<Item = bool> {
        (0..self.memory + 1).map(move |delay| self.taps >> delay & 1 == 1)
    }

    /// Whether it leaves `v` as it is, as 1 and 0o10 do.
    #[inline]
    #[doc(hidden)]
    pub fn is_identity(self) -> bool {
        self.taps == 1
    }

    /// The taps with `g_j` at bit `j`.
    #[inline]
    #[doc(hidden)]
    pub fn tap_mask(self) -> u64 {
        self.taps
    }

    /// What the 64 bits of `v` in `previous` add to the 64 bits of `u` that follow them.
    #[inline]
    pub(crate) fn carry(self, previous: u64) -> u64 {
        packed::ones(self.taps & !1).fold(0, |sum, delay| sum ^ previous >> (64 - delay))
    }

    /// Multiplies by g(D^stride) modulo D^64.
    #[inline]
    fn multiply(self, word: u64, stride: usize) -> u64 {
        let taps = self.taps & packed::low_mask(64 / stride);
        packed::ones(taps).fold(0, |sum, delay| sum ^ word << (delay * stride))
    }

    /// Turns `v` into `u`. Bits beyond the code's length come out arbitrary.
    #[inline]
    pub(crate) fn convolve(self, words: &mut [u64]) {
        let mut previous = 0;
        for word in words {
            previous = std::mem::replace(word, self.convolve_word(previous, *word));
        }
    }

    /// A word of `u`, from that word of `v` and the one before it.
    #[inline(always)]
    pub(crate) fn convolve_word(self, previous: u64, word: u64) -> u64 {
        let joined = u128::from(word) << 64 | u128::from(previous);
        let delayed =
            packed::ones(self.taps & !1).map(|delay| (joined >> ((64 - delay) & 63)) as u64);
        delayed.fold(word, |sum, term| sum ^ term)
    }

    /// Divides by g(D) modulo D^64.
    ///
    /// Over GF(2), g(D)^64 = g(D^64) = 1 modulo D^64, so 1/g = g(D)·g(D²)·…·g(D³²) within a word.
    #[inline]
    pub(crate) fn divide(self, word: u64) -> u64 {
        (0..6).fold(word, |product, power| self.multiply(product, 1 << power))
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#o}", self.value())
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Generator({self})")
    }
}
