//! The frames of a point. Changing anything here changes the stream, and so its version.

use pac_core::{Bits, Channel, Code, Error};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::{Experiment, OperatingPoint};

/// Makes any frame of one point from its number.
pub(super) struct Source {
    code: Code,
    channel: Box<dyn Channel>,
    /// It depends on the code's length alone, so that curves of one length share their noise.
    key: u64,
    codeword: Bits,
}

impl Source {
    pub(super) fn new(
        experiment: &Experiment,
        code: &Code,
        point: &OperatingPoint,
    ) -> Result<Self, Error> {
        let parts = [experiment.seed, code.n() as u64, point.value.to_bits()];
        let key = parts.into_iter().fold(0, |key, part| mix(key ^ part));
        let channel = experiment.sweep.channel(code, point)?;
        Ok(Self { code: code.clone(), channel, key, codeword: Bits::default() })
    }

    /// Writes the random message of a frame, and its LLRs after the channel.
    #[inline]
    pub(super) fn frame(
        &mut self,
        number: u64,
        message: &mut Bits,
        llrs: &mut [f32],
    ) -> Result<(), Error> {
        let mut rng = SplitMix64::seed_from_u64(mix(self.key.wrapping_add(number)));
        let noise_seed = rng.next_u64();
        message.fill_words(self.code.k(), |words| words.fill_with(|| rng.next_u64()));
        self.code.encode_into(message, &mut self.codeword)?;
        self.channel.transmit(&self.codeword, noise_seed, llrs)
    }
}

fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}
