//! One independent replicate of the estimate: the floor plus the splitting part.

use pac_core::{Bits, Cancel, Decoder, Error};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::{
    LightWords,
    classifier::Classifier,
    floor,
    noise::{Noise, Rng},
    splitting,
};

/// One independent replicate of the estimate of a frame error rate.
///
/// "Island" is this crate's name for a replicate. A single one has a large variance, so take the
/// [`Mean`](crate::Mean) of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Island {
    /// The probability that the decoded and the sent codeword differ by one of the listed
    /// low-weight codewords. It is estimated by importance sampling.
    pub floor: f64,
    /// The probability of all other frame errors, estimated by splitting.
    pub rest: f64,
    /// The number of frames that were decoded for this replicate.
    pub decodings: u64,
    /// Whether the MCMC moves mixed: at every level with moves, at least one move per particle was
    /// accepted on average.
    pub has_mixed: bool,
    /// The code's minimum distance, if its minimum-weight codewords were listed.
    pub least_weight: Option<usize>,
    /// Whether the minimum-weight codewords are unknown, because their search reached its work
    /// limit or the code has several segments. The estimate may then miss an error floor.
    pub may_miss_floor: bool,
    /// Whether the decoder tries again when its answer fails the CRC, if its costs show that.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub retries: Option<bool>,
    /// Whether the errors at the target include a wrong answer that the decoder's first try accepted.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_false_pass: bool,
}

impl Island {
    /// Runs one independent replicate of the estimate. The same arguments give the same result.
    ///
    /// `noise` is the target channel, and `decoder` must be set up for that channel. `low_weight`
    /// holds the low-weight codewords of the decoder's code. Give each replicate a different
    /// `seed`.
    ///
    /// # Errors
    /// If the decoder returns an error, the codewords do not have the code's length, or the call is
    /// cancelled.
    pub fn run(
        decoder: &mut dyn Decoder,
        noise: Noise,
        low_weight: &LightWords,
        seed: u64,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let minimum_weight_word = low_weight.words().first();
        minimum_weight_word.map_or(Ok(()), |word| {
            Error::check_length("bits in a low-weight codeword", decoder.code().n(), word.len())
        })?;
        let mut rng = Rng::seed_from_u64(seed);
        let mut classifier = Classifier::new(decoder, noise, low_weight, cancel)?;
        let floor = floor::estimate(&mut classifier, noise, low_weight, &mut rng)?;
        let rest = splitting::estimate(&mut classifier, noise, &mut rng)?;
        Ok(Self {
            floor,
            rest: rest.fer,
            decodings: classifier.decodings,
            has_mixed: rest.has_mixed,
            least_weight: minimum_weight_word.map(Bits::count_ones),
            may_miss_floor: low_weight.may_be_incomplete(),
            retries: classifier.retries.are_made(),
            has_false_pass: rest.has_false_pass,
        })
    }

    /// This replicate's estimate of the frame error rate: `floor + rest`.
    pub fn fer(&self) -> f64 {
        self.floor + self.rest
    }
}
