//! One point of a curve, and the rule that ends it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{
    counts::Counts,
    estimate::{Estimate, MIN_REPLICATES, Replicates},
};
use crate::{RareEvents, Stop};

/// The numbers of at least this many failed frames are kept for each point.
pub(crate) const KEPT_FAILURES: usize = 100;

/// However short `max_seconds` is, a point gets this long to finish one frame.
const FIRST_FRAME_SECONDS: f64 = 2.0;

/// A tolerance for rounding, so that 10 errors do not count as fewer than 10.0000001 expected ones.
const ROUNDING: f64 = 1e-3;

/// One point of a curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The point's value on the channel's axis, such as its Eb/N0.
    pub value: f64,
    /// Why its simulation stopped.
    pub stop_reason: StopReason,
    /// The wall-clock time that it took, over all runs.
    pub seconds: f64,
    /// The raw counts. For an estimated point they are only those that showed it to be rare, if any.
    pub counts: Counts,
    /// The rare-event estimate. If there is one, it is the point's result in place of the counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub estimate: Option<Estimate>,
    /// Whether `failed_frames` is known to be complete beyond the first [`KEPT_FAILURES`]. In
    /// stored results without this mark, frames can be missing there if a resumed run kept more of
    /// them than the run before it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    failures_in_order: bool,
}

/// Why the simulation of a point stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// It has enough errors.
    FrameErrors,
    /// It has enough frames.
    MaxFrames,
    /// It has run long enough.
    MaxSeconds,
    /// It is not finished. Running the experiment again resumes it.
    Interrupted,
    /// Its estimate is precise enough.
    Precision,
    /// Its estimate has decoded enough frames.
    MaxDecodings,
}

impl StopReason {
    /// The name in tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::FrameErrors => "frame_errors",
            Self::MaxFrames => "max_frames",
            Self::MaxSeconds => "max_seconds",
            Self::Interrupted => "interrupted",
            Self::Precision => "precision",
            Self::MaxDecodings => "max_decodings",
        }
    }
}

impl Point {
    pub(crate) fn new(value: f64) -> Self {
        Self {
            value,
            stop_reason: StopReason::Interrupted,
            seconds: 0.0,
            counts: Counts::default(),
            estimate: None,
            failures_in_order: false,
        }
    }

    /// The frame error rate, estimated or counted.
    pub fn fer(&self) -> f64 {
        self.estimate.as_ref().map_or(self.counts.fer(), |estimate| estimate.fer)
    }

    /// Its 95% interval.
    pub fn fer_interval(&self) -> (f64, f64) {
        self.estimate
            .as_ref()
            .map_or_else(|| self.counts.fer_interval(), |estimate| estimate.interval)
    }

    pub(crate) fn has_result(&self) -> bool {
        self.counts.frames > 0 || self.estimate.is_some()
    }

    /// The time that its replicates took. `kept` holds the replicates of the point's curve.
    pub(crate) fn estimating_seconds(&self, kept: &[Replicates]) -> f64 {
        let own = kept.iter().find(|replicates| replicates.value == self.value);
        own.map_or(0.0, |replicates| replicates.seconds)
    }

    /// Removes the estimate, and subtracts its time from `seconds`.
    pub(crate) fn drop_estimate(&mut self, kept: &[Replicates]) {
        if self.estimate.take().is_some() {
            self.seconds = (self.seconds - self.estimating_seconds(kept)).max(0.0);
        }
    }

    /// Whether its first frames show a FER under `below`. If the time ended before they were all
    /// counted, it is enough that they do not rule one out.
    pub(crate) fn is_rare(&self, rule: &RareEvents) -> bool {
        let is_open =
            self.stop_reason == StopReason::MaxSeconds && self.counts.fer_interval().0 < rule.below;
        let frames =
            rule.deciding_frames().min(if is_open { u64::MAX } else { self.counts.frames });
        let errors = self.counts.failed_frames.iter().filter(|&&number| number < frames).count();
        (errors as f64) < (rule.below * frames as f64 - ROUNDING).max(ROUNDING)
    }

    /// As [`Point::judge`], for a point that is being estimated. `seconds` is the part of its time
    /// that its replicates took.
    pub(crate) fn judge_estimate(&mut self, rule: &RareEvents, stop: &Stop, seconds: f64) -> bool {
        let allowed = rule.seconds_for_replicates(stop, self.seconds - seconds);
        self.stop_reason = match &self.estimate {
            Some(estimate)
                if estimate.islands >= MIN_REPLICATES && estimate.precision() <= rule.precision =>
            {
                StopReason::Precision
            }
            Some(estimate) if estimate.decodings >= rule.max_decodings => StopReason::MaxDecodings,
            _ if allowed.is_some_and(|allowed| seconds >= allowed) => StopReason::MaxSeconds,
            _ => StopReason::Interrupted,
        };
        self.stop_reason != StopReason::Interrupted
    }

    /// The time that the estimate still needs, if its replicates so far took `seconds`.
    pub(crate) fn seconds_to_estimate(
        &self,
        rule: &RareEvents,
        stop: &Stop,
        seconds: f64,
    ) -> Option<f64> {
        let estimate = self.estimate.as_ref()?;
        let for_precision = (estimate.precision() / rule.precision).powi(2);
        let growth = for_precision
            .max(MIN_REPLICATES as f64 / estimate.islands as f64)
            .min(rule.max_decodings as f64 / estimate.decodings as f64);
        let allowed = rule.seconds_for_replicates(stop, self.seconds - seconds);
        Some(((seconds * growth).min(allowed.unwrap_or(f64::INFINITY)) - seconds).max(0.0))
    }

    /// Sets `stop_reason` by the rule, and tells whether the point is finished.
    pub(crate) fn judge(&mut self, stop: &Stop) -> bool {
        let Counts { frames, frame_errors, .. } = self.counts;
        let may_be_cut_short = frames > 0 || self.seconds >= FIRST_FRAME_SECONDS;
        self.stop_reason = if stop.frame_errors.is_some_and(|enough| frame_errors >= enough) {
            StopReason::FrameErrors
        } else if frames >= stop.max_frames {
            StopReason::MaxFrames
        } else if may_be_cut_short && stop.max_seconds.is_some_and(|enough| self.seconds >= enough)
        {
            StopReason::MaxSeconds
        } else {
            StopReason::Interrupted
        };
        self.stop_reason != StopReason::Interrupted
    }

    /// The stored numbers of failed frames, as far as none is known to be missing between them.
    pub(crate) fn first_failures(&self) -> &[u64] {
        let kept = &self.counts.failed_frames;
        let has_no_gap = self.failures_in_order || kept.len() as u64 == self.counts.frame_errors;
        if has_no_gap { kept } else { &kept[..kept.len().min(KEPT_FAILURES)] }
    }

    /// A copy of this point that ends at its last known failed frame, with only its errors and
    /// frames counted. Simulating from there finds the failed frames that were not kept. Returns
    /// `None` if `wanted` of them, or all, are known already.
    pub(crate) fn rewound_to_missing_failures(&self, wanted: usize) -> Option<Self> {
        let known = self.first_failures();
        if known.len() as u64 >= self.counts.frame_errors.min(wanted as u64) {
            return None;
        }
        let mut earlier = Self::new(self.value);
        earlier.counts.frames = known.last().map_or(0, |last| last + 1);
        earlier.counts.frame_errors = known.len() as u64;
        earlier.counts.failed_frames = known.to_vec();
        Some(earlier)
    }

    /// Keeps these as the first failed frames.
    pub(crate) fn set_first_failures(&mut self, frames: Vec<u64>) {
        self.counts.failed_frames = frames;
        self.failures_in_order = true;
    }

    /// Whether the rule makes this point the last of its curve.
    pub(crate) fn ends_curve(&self, stop: &Stop) -> bool {
        let is_measured = self.stop_reason != StopReason::Interrupted && self.has_result();
        is_measured && stop.ends_curve(self.fer())
    }

    pub(super) fn frames_per_second(&self) -> f64 {
        self.counts.frames as f64 / self.seconds.max(1e-9)
    }

    /// An estimate of the time until `stop` ends this point; `None` before the first frame.
    pub fn seconds_left(&self, stop: &Stop) -> Option<f64> {
        let (frames, errors) = (self.counts.frames as f64, self.counts.frame_errors as f64);
        let for_errors = stop
            .frame_errors
            .map_or(f64::INFINITY, |enough| frames * enough as f64 / errors.max(0.5));
        let total = self.seconds * for_errors.min(stop.max_frames as f64) / frames;
        (frames > 0.0)
            .then(|| (total.min(stop.max_seconds.unwrap_or(total)) - self.seconds).max(0.0))
    }
}

/// Shows the point's progress, as in `12 errors in 3400 frames`.
impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.estimate {
            Some(estimate) => write!(
                formatter,
                "an estimate of {:.1e} ± {:.0}% from {} replicates",
                estimate.fer,
                100.0 * estimate.precision(),
                estimate.islands
            ),
            None => write!(
                formatter,
                "{} errors in {} frames",
                self.counts.frame_errors, self.counts.frames
            ),
        }
    }
}
