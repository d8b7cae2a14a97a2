//! Putting frames to the decoder, which sees their LLRs and nothing else.

use pac_core::{Bits, Cancel, Code, Decoded, Decoder, Error, Status};
use rand::Rng as _;

use crate::{
    LightWords,
    noise::{Noise, Receiver, Rng},
};

/// The frames of one call to the decoder. Estimates depend on it.
pub(crate) const BATCH: usize = 64;

const BITS_PER_EFFORT: usize = 64;
const MOST_EFFORT: usize = 4;

/// A light word belongs to the floor while the LLRs are against it by no more than this. Some
/// decoders return a word that is not quite the closer one, as those in fixed point do.
const FLOOR_MARGIN: f64 = 4.0;

/// A random message with its noise. Ties make the outcome depend on both.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    message: Bits,
    codeword: Bits,
    pub(crate) noise: Vec<f32>,
}

impl Frame {
    pub(crate) fn new(code: &Code, noise: Noise) -> Self {
        Self { noise: vec![0.0; noise.values(code.n())], ..Self::default() }
    }

    pub(crate) fn draw_message(&mut self, code: &Code, rng: &mut Rng) -> Result<(), Error> {
        self.message.fill_words(code.k(), |words| words.fill_with(|| rng.next_u64()));
        code.encode_into(&self.message, &mut self.codeword)
    }

    pub(crate) fn copy_message(&mut self, other: &Self) {
        for (own, other) in
            [(&mut self.message, &other.message), (&mut self.codeword, &other.codeword)]
        {
            own.fill_words(other.len(), |words| words.copy_from_slice(other.words()));
        }
    }
}

/// How a frame ended.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Right,
    /// The answer differs from what was sent by a light word, against which the LLRs sum to `evidence`.
    Floor {
        word: Bits,
        evidence: f64,
    },
    /// Any other failure.
    Rest,
}

pub(crate) struct Trial<'a> {
    pub(crate) code: Code,
    decoder: &'a mut dyn Decoder,
    receiver: Receiver,
    light_words: &'a LightWords,
    cancel: &'a Cancel,
    llrs: Vec<f32>,
    decoded: Vec<Decoded>,
    answer: Bits,
    difference: Bits,
    /// The frames decoded so far.
    pub(crate) decodings: u64,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(
        decoder: &'a mut dyn Decoder,
        noise: Noise,
        light_words: &'a LightWords,
        cancel: &'a Cancel,
    ) -> Result<Self, Error> {
        decoder.watch(cancel);
        Ok(Self {
            code: decoder.code().clone(),
            llrs: vec![0.0; BATCH * decoder.code().n()],
            decoder,
            receiver: noise.receiver()?,
            light_words,
            cancel,
            decoded: vec![Decoded::default(); BATCH],
            answer: Bits::default(),
            difference: Bits::default(),
            decodings: 0,
        })
    }

    /// From 1 to 4. A longer code has more levels, and needs more particles to stay as precise.
    pub(crate) fn effort(&self) -> usize {
        self.code.n().div_ceil(BITS_PER_EFFORT).min(MOST_EFFORT)
    }

    /// Decodes up to [`BATCH`] frames.
    pub(crate) fn run(&mut self, frames: &[Frame]) -> Result<Vec<Outcome>, Error> {
        self.cancel.check()?;
        let n = self.code.n();
        let llrs = &mut self.llrs[..frames.len() * n];
        for (frame, llrs) in frames.iter().zip(llrs.chunks_exact_mut(n)) {
            self.receiver.of_zeros(&frame.noise, llrs);
            for bit in frame.codeword.ones() {
                // Subtracting from 0 never gives −0, whose sign would give an erased bit away.
                llrs[bit] = 0.0 - llrs[bit];
            }
        }
        self.decoder.decode_batch(llrs, &mut self.decoded[..frames.len()])?;
        self.decodings += frames.len() as u64;
        frames.iter().enumerate().map(|(index, frame)| self.judge(index, frame)).collect()
    }

    fn judge(&mut self, index: usize, frame: &Frame) -> Result<Outcome, Error> {
        let Decoded { message, status, .. } = &self.decoded[index];
        if frame.message.distance(message)? == 0 {
            return Ok(if *status == Status::GaveUp { Outcome::Rest } else { Outcome::Right });
        }
        if self.light_words.words().is_empty() {
            return Ok(Outcome::Rest);
        }
        self.code.encode_into(message, &mut self.answer)?;
        self.difference.fill_words(self.code.n(), |words| {
            for (word, (answer, sent)) in
                words.iter_mut().zip(self.answer.words().iter().zip(frame.codeword.words()))
            {
                *word = answer ^ sent;
            }
        });
        if !self.light_words.contains(&self.difference) {
            return Ok(Outcome::Rest);
        }
        let llrs = &self.llrs[index * self.code.n()..];
        let for_the_sent_bit = |bit: usize| {
            f64::from(if frame.codeword.get(bit) == Some(true) { -llrs[bit] } else { llrs[bit] })
        };
        let evidence: f64 = self.difference.ones().map(for_the_sent_bit).sum();
        Ok(if evidence <= FLOOR_MARGIN {
            Outcome::Floor { word: self.difference.clone(), evidence }
        } else {
            Outcome::Rest
        })
    }
}
