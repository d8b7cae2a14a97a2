//! How far to tilt the channel, so that a pool's failures have nearly equal weights.

use pac_core::Error;

use crate::{
    judge::{Outcome, Record},
    pool::{Block, Frame},
    tilt::{Samples, Tilted},
    workers::Workers,
};

/// The strengths are 0, 0.1 and on to 1.2, and a search starts at 0.4.
const TILTS: usize = 13;
const TILT_SPACING: f64 = 0.1;
const FIRST_TILT: usize = 4;

/// Beyond this length the strengths shrink as 1/√n, so that they move a whole frame no farther.
const LONG_FRAME: f64 = 512.0;

/// Fewer failures than this say only that the noise is too weak.
const FEWEST_FAILURES: usize = 20;

/// The channel at each strength.
pub(crate) fn tilts(samples: &Samples, n: usize, workers: &Workers) -> Result<Vec<Tilted>, Error> {
    let spacing = TILT_SPACING * (LONG_FRAME / n as f64).min(1.0).sqrt();
    workers.map(TILTS, |number| Ok(samples.tilted(spacing * number as f64)))
}

#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// The number of one of the [`tilts`].
    pub(crate) tilt: usize,
    /// See [`Sampler`](crate::pool::Sampler).
    pub(crate) least_weight: f64,
}

impl Aim {
    pub(crate) const FIRST: Self = Self { tilt: FIRST_TILT, least_weight: 0.0 };

    /// The aim for the next pool, from what became of this one.
    pub(crate) fn next(self, tilts: &[Tilted], pool: &[Block], records: &[Record]) -> Self {
        let frames_with = |outcomes: &[Outcome]| -> Vec<&Frame> {
            let all = pool.iter().zip(records);
            let all = all.flat_map(|(block, record)| block.frames.iter().zip(&record.outcomes));
            all.filter(|(_, outcome)| outcomes.contains(outcome)).map(|(frame, _)| frame).collect()
        };
        let mut failures = frames_with(&[Outcome::Lost]);
        if failures.len() < FEWEST_FAILURES {
            // A decoder near ML loses nothing, however strong the noise is.
            failures = frames_with(&[Outcome::Lost, Outcome::Rival]);
        }
        if failures.len() < FEWEST_FAILURES {
            return Self { tilt: (self.tilt + 1).min(TILTS - 1), least_weight: 0.0 };
        }

        // The variance of an estimate is in proportion to this.
        let typical_weight = |tilt: usize| {
            let term =
                |frame: &&Frame| frame.weight * tilts[tilt].weight(frame.llrs.len(), frame.badness);
            failures.iter().map(term).sum::<f64>()
                / failures.iter().map(|frame| frame.weight).sum::<f64>()
        };
        let near = self.tilt.saturating_sub(1)..TILTS.min(self.tilt + 2);
        let aims = near.map(|tilt| Self { tilt, least_weight: typical_weight(tilt) });
        aims.filter(|aim| aim.least_weight.is_finite())
            .min_by(|a, b| a.least_weight.total_cmp(&b.least_weight))
            .unwrap_or(Self { tilt: self.tilt.saturating_sub(1), least_weight: 0.0 })
    }
}
