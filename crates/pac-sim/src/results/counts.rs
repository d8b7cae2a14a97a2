//! The raw counts of a point, and the statistics that follow from them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use statrs::function::{beta::beta_reg, gamma::checked_gamma_lr};

/// The unit of [`Counts::predicted_errors`], in frames. A sum of integers does not depend on the order
/// of its terms, and so not on the threads.
const PREDICTION_UNIT: f64 = 1.0 / (1_u64 << 32) as f64;

/// A soft decoder may make this many times the undetected errors that it predicts, without a warning.
/// The codes on which it is well calibrated stay below it.
const TOLERATED_OVERCONFIDENCE: f64 = 2.0;

/// The significance level of [`are_too_many`].
const SIGNIFICANCE: f64 = 1e-3;

/// What happened over the first `frames` frames of a point. Costs are sums over the frames.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// The frames that were simulated.
    pub frames: u64,
    /// The frames with a wrong message, or that the decoder gave up or rejected. In a run without
    /// a codeword, they are the false alarms.
    pub frame_errors: u64,
    /// The wrong message bits.
    pub bit_errors: u64,
    /// The frames on which the decoder gave up.
    pub gave_up: u64,
    /// The frames that the decoder flagged as failing the CRC.
    pub crc_failed: u64,
    /// The frames that the decoder rejected, because their error probability was too high.
    #[serde(default)]
    pub rejected: u64,
    /// The sum of a soft decoder's error probabilities, in units of 2⁻³².
    #[serde(default, skip_serializing_if = "Option::is_none")]
    predicted_errors: Option<u64>,
    /// The same sum over the frames that it accepted, which predicts `undetected`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    predicted_undetected: Option<u64>,
    /// The frame errors that the decoder did not flag. It is unknown for a point whose first frames
    /// were stored in format 1, if some of those failed the CRC.
    #[serde(default)]
    pub undetected: Option<u64>,
    /// The frames whose answer was proved to be the maximum-likelihood one.
    pub proved_ml: u64,
    /// The errors whose codeword is closer to the LLRs than the sent one. If the channel's bits are
    /// independent, a maximum-likelihood decoder would have failed too.
    pub ml_errors: u64,
    /// See [`pac_core::Cost`].
    pub time_steps: u64,
    /// See [`pac_core::Cost`].
    pub operations: u64,
    /// See [`pac_core::Cost`].
    pub visits: u64,
    /// See [`pac_core::Cost`].
    pub proof_visits: u64,
    /// Whether a user's decoder has reported no costs for some frames. All costs are then 0.
    #[serde(skip)]
    pub(crate) lacks_costs: bool,
    /// The sums of the decoder's [own counts](pac_core::Decoder::own_counts), by their names.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub own_counts: BTreeMap<String, u64>,
    /// The distribution of time steps, as ascending `[from, to, frames]`. A bin is at most 1/16 of
    /// its start wide, and `to` is the most steps that a frame in it took.
    #[serde(deserialize_with = "without_spare_room")]
    pub time_steps_histogram: Vec<[u64; 3]>,
    /// With `genie = true`, element `i` counts the frames in which a genie had to correct `i + 1`
    /// decisions of SC.
    pub genie_errors: Vec<u64>,
    /// With `genie = true`, the frames whose first wrong decision was in the critical set.
    pub first_error_in_critical_set: u64,
    /// The numbers of the first frames that failed, counted from 0.
    #[serde(deserialize_with = "without_spare_room")]
    pub failed_frames: Vec<u64>,
}

/// Frees the list's spare capacity. These lists are most of a large file, and a vector that has
/// grown by doubling is up to half empty.
fn without_spare_room<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    source: D,
) -> Result<Vec<T>, D::Error> {
    Box::<[T]>::deserialize(source).map(Vec::from)
}

impl Counts {
    /// The frame error rate.
    pub fn fer(&self) -> f64 {
        self.per_frame(self.frame_errors)
    }

    /// The 95% Clopper-Pearson interval of the frame error rate.
    pub fn fer_interval(&self) -> (f64, f64) {
        clopper_pearson(self.frame_errors, self.frames)
    }

    /// The mean error probability that a soft decoder reported. If it is well calibrated, that is the
    /// rate of wrong messages, which leaves out the right ones that it rejected.
    pub fn predicted_fer(&self) -> Option<f64> {
        self.predicted_errors.map(|units| self.per_frame(units) * PREDICTION_UNIT)
    }

    /// The rate of undetected errors with its 95% interval, if their number is known.
    pub(crate) fn undetected_rate(&self) -> Option<(f64, (f64, f64))> {
        self.undetected.map(|errors| (self.per_frame(errors), clopper_pearson(errors, self.frames)))
    }

    /// The undetected errors and their predicted number, if a soft decoder has made far more than it
    /// predicts.
    pub(crate) fn overconfidence(&self) -> Option<(u64, f64)> {
        let predicted = self.predicted_undetected? as f64 * PREDICTION_UNIT;
        let errors = self.undetected?;
        are_too_many(errors, TOLERATED_OVERCONFIDENCE * predicted).then_some((errors, predicted))
    }

    pub(crate) fn record_error_probability(&mut self, probability: f32, is_accepted: bool) {
        let units = (f64::from(probability) / PREDICTION_UNIT).round() as u64;
        let add = |sum: Option<u64>, units: u64| Some(sum.unwrap_or(0).saturating_add(units));
        self.predicted_errors = add(self.predicted_errors, units);
        self.predicted_undetected =
            add(self.predicted_undetected, if is_accepted { units } else { 0 });
    }

    pub(crate) fn has_costs(&self) -> bool {
        [self.time_steps, self.operations, self.visits] != [0; 3]
    }

    /// Divides one of the sums by the number of frames. Returns 0 if there are no frames.
    pub fn per_frame(&self, sum: u64) -> f64 {
        sum as f64 / self.frames.max(1) as f64
    }

    /// A quantile of the time steps per frame, rounded up to the end of its histogram bin. A
    /// `share` of 0.5 gives the median, and 1 the exact maximum.
    pub fn time_steps_quantile(&self, share: f64) -> u64 {
        let (wanted, mut seen) = ((share * self.frames as f64).ceil() as u64, 0_u64);
        let mut bins = self.time_steps_histogram.iter();
        let reaching = bins.find(|[_, _, frames]| {
            seen = seen.saturating_add(*frames);
            seen >= wanted
        });
        reaching.map_or(0, |&[_, to, _]| to)
    }

    pub(crate) fn record_time_steps(&mut self, steps: u64, frames: u64) {
        let dropped_bits = (steps | 16).ilog2() - 4;
        let from = steps >> dropped_bits << dropped_bits;
        let bins = &mut self.time_steps_histogram;
        match bins.binary_search_by_key(&from, |bin| bin[0]) {
            Ok(index) => bins[index] = [from, bins[index][1].max(steps), bins[index][2] + frames],
            Err(index) => bins.insert(index, [from, steps, frames]),
        }
    }

    /// Adds what only some decoders report: their soft output and their own counts. It is called
    /// after the other counts are added. `is_first` tells that no frames come before those of `next`.
    ///
    /// A mean would take a missing value as 0. So a sum that some frames lack is unknown, and a
    /// decoder's own count that some frames lack is an error.
    pub(crate) fn add_optional_sums(&mut self, next: &Self, is_first: bool) -> Result<(), String> {
        let (earlier, later) = (&self.own_counts, &next.own_counts);
        let is_missing = |name: &&String| earlier.contains_key(*name) != later.contains_key(*name);
        if !is_first && let Some(name) = earlier.keys().chain(later.keys()).find(is_missing) {
            return Err(format!(
                "the decoder gave the count {name:?} for some frames and not for others; give it in every batch"
            ));
        }
        for (name, &count) in later {
            let sum = self.own_counts.entry(name.clone()).or_default();
            *sum = sum.saturating_add(count);
        }
        self.predicted_errors = known_sum(self.predicted_errors, next.predicted_errors, is_first);
        self.predicted_undetected =
            known_sum(self.predicted_undetected, next.predicted_undetected, is_first);
        self.lacks_costs |= next.lacks_costs;
        if self.lacks_costs {
            (self.time_steps, self.operations, self.visits, self.proof_visits) = (0, 0, 0, 0);
            self.time_steps_histogram = vec![[0, 0, self.frames]];
        }
        Ok(())
    }

    pub(crate) fn record_genie_errors(&mut self, errors: usize, frames: u64) {
        self.genie_errors.resize(self.genie_errors.len().max(errors), 0);
        self.genie_errors[errors - 1] += frames;
    }

    /// Adds the counts of the frames that follow, keeping at most `failures` failed frames.
    pub(crate) fn append(&mut self, next: &Self, failures: usize) -> Result<(), String> {
        let is_first = self.frames == 0;
        // Once a failed frame has been left out, the later ones would not be the first.
        if self.failed_frames.len() as u64 == self.frame_errors {
            let room = failures.saturating_sub(self.failed_frames.len());
            self.failed_frames.extend(next.failed_frames.iter().take(room));
        }
        self.undetected = known_sum(self.undetected, next.undetected, is_first);
        self.frames += next.frames;
        self.frame_errors += next.frame_errors;
        self.bit_errors += next.bit_errors;
        self.gave_up += next.gave_up;
        self.crc_failed += next.crc_failed;
        self.rejected += next.rejected;
        self.proved_ml += next.proved_ml;
        self.ml_errors += next.ml_errors;
        self.time_steps += next.time_steps;
        self.operations += next.operations;
        self.visits += next.visits;
        self.proof_visits += next.proof_visits;
        self.first_error_in_critical_set += next.first_error_in_critical_set;
        for &[_, to, frames] in &next.time_steps_histogram {
            self.record_time_steps(to, frames);
        }
        for (index, &frames) in next.genie_errors.iter().enumerate() {
            self.record_genie_errors(index + 1, frames);
        }
        self.add_optional_sums(next, is_first)
    }
}

/// Whether so many errors are very unlikely for a Poisson count with this mean. One error in far too
/// few frames happens now and then, and proves nothing.
pub(super) fn are_too_many(errors: u64, expected: f64) -> bool {
    errors > 1 && checked_gamma_lr(errors as f64, expected).unwrap_or(0.0) < SIGNIFICANCE
}

/// The sum over earlier and later frames, if it is known for all of them.
fn known_sum(earlier: Option<u64>, later: Option<u64>, is_first: bool) -> Option<u64> {
    if is_first { later } else { Some(earlier?.saturating_add(later?)) }
}

/// The two-sided 95% Clopper-Pearson interval for `hits` in `trials`.
pub fn clopper_pearson(hits: u64, trials: u64) -> (f64, f64) {
    let (hits, misses) = (hits as f64, trials.saturating_sub(hits) as f64);
    let low = if hits == 0.0 { 0.0 } else { beta_quantile(hits, misses + 1.0, -1.0) };
    let high = if misses == 0.0 { 1.0 } else { beta_quantile(hits + 1.0, misses, 1.0) };
    (low, high)
}

/// The 2.5% (`side` −1) or 97.5% (`side` 1) quantile of Beta(a, b).
fn beta_quantile(a: f64, b: f64, side: f64) -> f64 {
    // `beta_reg` loses its digits beyond 10^10 trials, where the quantile scales as 1/b.
    const MOST: f64 = 1e10;
    if a.min(b) > 1e5 {
        // Here the normal limit with a term for the skew is good to six digits.
        const Z: f64 = 1.959_963_984_540_054;
        let (total, mean) = (a + b, a / (a + b));
        let deviation = (mean * (1.0 - mean) / (total + 1.0)).sqrt();
        return mean + side * Z * deviation + (Z * Z - 1.0) * (1.0 - 2.0 * mean) / (3.0 * total);
    }
    if b > MOST {
        return beta_quantile(a, MOST, side) * (a + MOST) / (a + b);
    }
    if a > b {
        return 1.0 - beta_quantile(b, a, -side);
    }
    // `Beta::inverse_cdf` can hang, so this bisects.
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        *(if beta_reg(a, b, middle) < 0.5 + side * 0.475 { &mut low } else { &mut high }) = middle;
    }
    low
}
