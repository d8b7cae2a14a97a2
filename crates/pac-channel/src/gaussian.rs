//! BPSK with Gaussian noise, with and without fading.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use pac_core::{
    Bits, Channel, Error, SimdLevel,
    internal::{self, esn0},
};

use crate::noise::{BATCH, BLOCK, Block, Noise};

/// BPSK over additive white Gaussian noise. The LLR is 2y/σ².
#[derive(Clone, Copy, Debug)]
pub struct Awgn {
    /// Es/N0 as a ratio.
    esn0: f64,
    level: SimdLevel,
}

impl Awgn {
    /// The channel at `ebn0_db` for a code of rate k/n. With rate 1, the SNR is Es/N0.
    ///
    /// # Errors
    /// Unless the SNR is within ±100 dB and the rate is in (0, 1].
    pub fn new(ebn0_db: f64, rate: f64) -> Result<Self, Error> {
        Ok(Self { esn0: esn0(ebn0_db, rate)?, level: SimdLevel::default() })
    }

    /// Uses this instruction set instead of the best one.
    #[must_use]
    pub fn with_simd(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The noise's standard deviation σ = √(1/(2·R·Eb/N0)).
    pub fn sigma(&self) -> f64 {
        (0.5 / self.esn0).sqrt()
    }

    /// Es/N0 in dB.
    pub fn esn0_db(&self) -> f64 {
        10.0 * libm::log10(self.esn0)
    }

    fn send<const FADING: bool>(
        &self,
        bits: &Bits,
        seed: u64,
        llrs: &mut [f32],
    ) -> Result<(), Error> {
        Error::check_length("LLRs", bits.len(), llrs.len())?;
        let (mean, deviation) = ((4.0 * self.esn0) as f32, (8.0 * self.esn0).sqrt() as f32);
        dispatch!(internal::level(self.level), simd => {
            fill::<_, FADING>(simd, bits.words(), seed, mean, deviation, llrs);
        });
        Ok(())
    }
}

impl Channel for Awgn {
    fn transmit(&self, codeword: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        self.send::<false>(codeword, seed, llrs)
    }
}

/// BPSK over flat Rayleigh fading: y = h·x + noise, with an independent gain h for each bit, of
/// mean square 1 and known to the receiver. The LLR is 2hy/σ².
#[derive(Clone, Copy, Debug)]
pub struct Rayleigh(Awgn);

impl Rayleigh {
    /// The channel at an average `ebn0_db` for a code of rate k/n.
    ///
    /// # Errors
    /// As for [`Awgn::new`].
    pub fn new(ebn0_db: f64, rate: f64) -> Result<Self, Error> {
        Awgn::new(ebn0_db, rate).map(Self)
    }

    /// Uses this instruction set instead of the best one.
    #[must_use]
    pub fn with_simd(self, level: SimdLevel) -> Self {
        Self(self.0.with_simd(level))
    }
}

impl Channel for Rayleigh {
    fn transmit(&self, codeword: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        self.0.send::<true>(codeword, seed, llrs)
    }
}

/// Fills `values` with standard normal samples. They depend on `seed` alone, on every platform.
pub fn standard_normals(seed: u64, values: &mut [f32]) {
    dispatch!(internal::level(SimdLevel::default()), simd => fill_normals(simd, seed, values));
}

#[simd]
fn fill_normals<S: Simd>(_: S, seed: u64, values: &mut [f32]) {
    let mut noise = Noise::new(seed);
    let (whole, rest) = values.as_chunks_mut::<BLOCK>();
    let mut last = [[0.0; BLOCK]];
    let last_batch = (!rest.is_empty()).then_some(&mut last[..]);
    for blocks in whole.chunks_mut(BATCH).chain(last_batch) {
        noise.normals(blocks);
    }
    rest.copy_from_slice(&last[0][..rest.len()]);
}

/// Writes the LLRs of `words`. Without fading, that of a 0 has this `mean` and `deviation`.
#[simd]
fn fill<S: Simd, const FADING: bool>(
    _: S,
    words: &[u64],
    seed: u64,
    mean: f32,
    deviation: f32,
    llrs: &mut [f32],
) {
    let mut noise = Noise::new(seed);
    let (whole, rest) = llrs.as_chunks_mut::<BLOCK>();
    let (count, mut last) = (whole.len(), [[0.0; BLOCK]]);
    let last_batch = (!rest.is_empty()).then_some((count, &mut last[..]));
    for (first, blocks) in (0..).step_by(BATCH).zip(whole.chunks_mut(BATCH)).chain(last_batch) {
        noise.normals(blocks);
        let mut fades: [[Block; BATCH]; 2] = Default::default();
        if FADING {
            for part in &mut fades {
                noise.normals(&mut part[..blocks.len()]);
            }
        }
        for (index, block) in blocks.iter_mut().enumerate() {
            let start = (first + index) * BLOCK;
            let bits = (words[start / 64] >> (start % 64)) as u32;
            for (bit, value) in block.iter_mut().enumerate() {
                let (real, imaginary) = (fades[0][index][bit], fades[1][index][bit]);
                let gain =
                    if FADING { (0.5 * (real * real + imaginary * imaginary)).sqrt() } else { 1.0 };
                let signal = f32::from_bits(mean.to_bits() ^ (bits >> bit) << 31);
                *value = gain * (gain * signal + deviation * *value);
            }
        }
    }
    rest.iter_mut().zip(last[0]).for_each(|(llr, value)| *llr = value);
}
