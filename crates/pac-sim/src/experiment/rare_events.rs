//! The settings of rare-event estimates: which points are estimated, and to what precision.

use pac_core::Error;
use serde::{Deserialize, Serialize};

use super::stop::Stop;

/// The least `precision` that may be asked for.
pub(crate) const FINEST_PRECISION: f64 = 0.001;

/// The share of the time limit that the counting before an estimate may take.
const SHARE_FOR_COUNTING: f64 = 0.5;

/// The `[rare_events]` table. See [`pac_rare`] for the method.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RareEvents {
    /// Points under this FER are estimated, and the others counted. Default 10⁻⁵.
    pub below: f64,
    /// The wanted half-width of the 95% interval, as a share of the estimate. Default 0.3.
    /// The interval is not symmetric, so this is measured on a log scale: ln(high / low) / 2.
    pub precision: f64,
    /// The estimate ends after the replicate with which the number of decoded frames reaches this.
    /// Default 10⁹.
    pub max_decodings: u64,
    /// The limit on an estimated point's wall-clock time, summed over all runs. The counting before
    /// the estimate gets at most half of it. By default it is that of the stop rule.
    pub max_seconds: Option<f64>,
}

impl Default for RareEvents {
    fn default() -> Self {
        Self { below: 1e-5, precision: 0.3, max_decodings: 1_000_000_000, max_seconds: None }
    }
}

impl RareEvents {
    /// The number of frames that are counted to decide whether a point's FER is under `below`. At a
    /// FER of `below`, ten errors are expected in them.
    pub(crate) fn deciding_frames(&self) -> u64 {
        (10.0 / self.below).round() as u64
    }

    /// The stop rule of the counting that decides whether a point is estimated.
    pub(crate) fn deciding_rule(&self, stop: &Stop) -> Stop {
        let share = self.max_seconds.or(stop.max_seconds).map(|limit| SHARE_FOR_COUNTING * limit);
        Stop {
            max_frames: stop.max_frames.min(self.deciding_frames()),
            max_seconds: share.into_iter().chain(stop.max_seconds).reduce(f64::min),
            ..*stop
        }
    }

    /// The time limit for the replicates of a point. Frames that an earlier run has counted may have
    /// taken more than their share, and the estimate does not pay for that.
    pub(crate) fn seconds_for_replicates(&self, stop: &Stop, counting_seconds: f64) -> Option<f64> {
        let limit = self.max_seconds.or(stop.max_seconds)?;
        Some(limit - counting_seconds.min(SHARE_FOR_COUNTING * limit))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let (key, range) = if !(1e-14..=0.1).contains(&self.below) {
            ("below", "from 1e-14 to 0.1")
        } else if !(FINEST_PRECISION..=1.0).contains(&self.precision) {
            ("precision", "from 0.001 to 1; 0.3 means ±30%")
        } else if self.max_decodings == 0 {
            ("max_decodings", "1 or more")
        } else if self.max_seconds.is_some_and(|time| !(time > 0.0 && time.is_finite())) {
            ("max_seconds", "above 0")
        } else {
            return Ok(());
        };
        Err(Error::invalid(key, format!("{key} must be {range}")))
    }
}
