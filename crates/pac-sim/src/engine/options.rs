//! The options of a run, and its progress reports.

use std::{
    num::NonZeroUsize,
    path::PathBuf,
    sync::{Arc, atomic::AtomicBool},
};

use pac_core::SimdLevel;

use crate::{CurveResults, Point, Results, StopReason};

/// How to run an experiment. None of it changes the counts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The number of threads; by default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// The folder for the results. A run resumes from the counts that it finds there.
    pub folder: Option<PathBuf>,
    /// Whether to move the folder's results to a subfolder and start again from frame 0.
    pub fresh: bool,
    /// The names of files that the caller will add to the folder. The run is refused if that would
    /// overwrite a file that does not belong to earlier results.
    pub other_files: Vec<String>,
    /// For each point, how many of the failed frames to write to the folder.
    pub save_failures: usize,
    /// Set this to end the run early, even in the middle of a frame. The run then saves and returns
    /// the counts so far. If a decoder of your own can take long on a frame, implement
    /// [`watch`](pac_core::Decoder::watch). Otherwise its thread keeps decoding after the run has
    /// returned.
    pub interrupt: Arc<AtomicBool>,
    /// The instruction set.
    pub simd: SimdLevel,
}

/// The state of a run, reported about ten times a second and when a point is finished.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// All results so far.
    pub results: &'a Results,
    /// The current curve.
    pub curve: &'a CurveResults,
    /// The current point.
    pub point: &'a Point,
    /// An estimate of the time that the point still needs.
    pub seconds_left: Option<f64>,
    /// Whether this is the last report of that point.
    pub finished: bool,
    /// The number of points before this one, over all curves.
    pub points_before: usize,
}

impl Progress<'_> {
    /// A warning on a finished point: that it ran out of time before it had its result, or that its
    /// decoder's soft output is overconfident.
    pub fn warning(&self) -> Option<String> {
        let reason =
            self.finished.then(|| self.lack_of_time().or_else(|| self.overconfidence()))??;
        Some(format!("curve {:?} at {}: {reason}", self.curve.label, self.point.value))
    }

    fn lack_of_time(&self) -> Option<String> {
        let Self { curve, point, .. } = self;
        let is_without_replicate = point.estimate.is_none()
            && self.results.rare_events.is_some()
            && curve.islands.iter().any(|kept| kept.value == point.value && kept.islands.len() < 2);
        let outcome = match point.has_result() {
            _ if point.stop_reason != StopReason::MaxSeconds => return None,
            false => "nothing ended within max_seconds, so the point is left out",
            true if is_without_replicate => {
                "too few replicates of the estimate ended within max_seconds, so the point has only its counted frames"
            }
            true => return None,
        };
        Some(outcome.to_owned())
    }

    fn overconfidence(&self) -> Option<String> {
        let (errors, predicted) = self.point.counts.overconfidence()?;
        // The error probabilities assume that a codeword was sent.
        (!self.results.counts_false_alarms()).then(|| {
            format!(
                "the soft output is overconfident here: the decoder accepted {errors} wrong messages, where its \
                 error probabilities predict {predicted:.1e}; choose `reject_above` by the column `undetected`"
            )
        })
    }
}
