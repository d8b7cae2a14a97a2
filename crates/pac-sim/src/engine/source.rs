//! Generates the frames of a point. If a change here alters any frame, the stream version must be
//! raised.

use std::ops::Range;

use pac_core::{Bits, Cancel, Channel, Code, Error};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::{Experiment, OperatingPoint};

/// Makes any frame of one point from its number.
pub(super) struct Source {
    code: Code,
    channel: Box<dyn Channel>,
    /// The point's seed. Of the code, only the length enters it, so that codes of the same length
    /// see the same noise.
    key: u64,
    codeword: Bits,
    /// For a channel that works on blocks, the first frame of the last block, and its LLRs.
    block: Option<(u64, Vec<f32>)>,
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
        Ok(Self { code: code.clone(), channel, key, codeword: Bits::default(), block: None })
    }

    pub(super) fn watch(&mut self, cancel: &Cancel) {
        self.channel.watch(cancel);
    }

    /// Writes the random message of a frame, and its LLRs after the channel.
    #[inline]
    pub(super) fn frame(
        &mut self,
        number: u64,
        message: &mut Bits,
        llrs: &mut [f32],
    ) -> Result<(), Error> {
        let size = self.channel.block_size() as u64;
        if size <= 1 {
            let noise_seed = self.encode(number, message)?;
            return self.channel.transmit(&self.codeword, noise_seed, llrs);
        }
        let first = number - number % size;
        let block = match self.block.take() {
            Some((kept, block)) if kept == first => block,
            _ => self.send_block(first..first + size)?,
        };
        llrs.copy_from_slice(&block[(number - first) as usize * llrs.len()..][..llrs.len()]);
        self.block = Some((first, block));
        self.encode(number, message).map(drop)
    }

    /// The seed of a replicate. Replicates count down from `key` and frames count up, so their
    /// seeds differ.
    pub(super) fn replicate_seed(&self, number: u64) -> u64 {
        mix(self.key.wrapping_sub(number + 1))
    }

    /// Makes a frame's message and codeword, and returns the seed of its noise.
    #[inline]
    fn encode(&mut self, number: u64, message: &mut Bits) -> Result<u64, Error> {
        let mut rng = SplitMix64::seed_from_u64(mix(self.key.wrapping_add(number)));
        let noise_seed = rng.next_u64();
        message.fill_words(self.code.k(), |words| words.fill_with(|| rng.next_u64()));
        self.code.encode_into(message, &mut self.codeword)?;
        Ok(noise_seed)
    }

    fn send_block(&mut self, numbers: Range<u64>) -> Result<Vec<f32>, Error> {
        let mut message = Bits::default();
        let seed = self.encode(numbers.start, &mut message)?;
        let mut codewords = Vec::new();
        for number in numbers {
            self.encode(number, &mut message)?;
            codewords.push(self.codeword.clone());
        }
        let mut llrs = vec![0.0; codewords.len() * self.code.n()];
        self.channel.transmit_block(&codewords, seed, &mut llrs)?;
        Ok(llrs)
    }
}

fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}
