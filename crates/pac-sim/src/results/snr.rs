//! What follows from the channel of stored results.

use pac_channel::bounds::meta_converse_if_valid;

use super::model::{CurveResults, Results};
use crate::{ChannelSpec, Snr, experiment::noise_of};

impl Results {
    /// The channel, unless it was the user's own.
    pub(crate) fn builtin_channel(&self) -> Option<ChannelSpec> {
        ChannelSpec::of_stored(&self.channel, &self.axis)
    }

    /// Whether no codeword was sent. The frame errors are then false alarms, and the FER their rate.
    pub fn counts_false_alarms(&self) -> bool {
        self.builtin_channel().is_some_and(ChannelSpec::counts_false_alarms)
    }

    /// A point of a curve as Eb/N0 or Es/N0 in dB, if it is an SNR.
    pub fn snr_db(&self, wanted: Snr, curve: &CurveResults, value: f64) -> Option<f64> {
        let (n, k) = (curve.code.n, curve.code.k);
        match self.builtin_channel() {
            Some(channel) => channel.snr_db(wanted, value, n, k as f64 / n as f64),
            None => (self.axis == wanted.key()).then_some(value),
        }
    }

    /// The greatest known lower bound on the FER of any decoder at a point, as a function of the
    /// code's least weight. The part that does not depend on that weight is slow to compute.
    pub(crate) fn least_fer(
        &self,
        curve: &CurveResults,
        value: f64,
    ) -> impl Fn(Option<usize>) -> f64 + use<> {
        let (n, k) = (curve.code.n, curve.code.k);
        let noise = self
            .builtin_channel()
            .and_then(|channel| noise_of(channel, value, n, k as f64 / n as f64));
        let ebn0_db = self.snr_db(Snr::EbN0, curve, value).filter(|_| self.has_bounds(curve));
        let of_size =
            ebn0_db.and_then(|ebn0_db| meta_converse_if_valid(n, k, ebn0_db).ok().flatten());
        move |least_weight| {
            let of_word =
                noise.zip(least_weight).map_or(0.0, |(noise, weight)| noise.least_fer(weight));
            // The approximation of the meta-converse may be 10% too high.
            of_word.max(0.9 * of_size.unwrap_or(0.0))
        }
    }

    /// Whether the codeword closest to the LLRs is known to be the most likely one. That needs
    /// independent bits, which QAM does not have, and a user's own channel may not have.
    pub(crate) fn closest_is_ml(&self) -> bool {
        self.builtin_channel().map_or(self.independent_bits, ChannelSpec::has_independent_bits)
    }

    /// Whether the bounds hold for this curve.
    pub(crate) fn has_bounds(&self, curve: &CurveResults) -> bool {
        self.builtin_channel().is_some_and(|channel| channel.has_bounds(curve.code.n))
    }

    /// A warning for an `ml` curve on a channel where that decoder may not be maximum-likelihood.
    pub(crate) fn caveat(&self, curve: &CurveResults) -> Option<String> {
        let reason = match self.builtin_channel() {
            Some(_) => "under QAM is not ML",
            None => "is ML only if the channel's bits are independent",
        };
        (curve.is_ml() && !self.closest_is_ml())
            .then(|| format!("{}: closest to the bits' LLRs, which {reason}.", curve.label))
    }
}
