//! Figures with 95% intervals, and what an interval says about a claim.
//!
//! Curves share their noise, so their errors are positively correlated. The intervals treat them as
//! independent, which makes them wider than they need be.

use std::ops::RangeInclusive;

use pac_sim::{Counts, CurveResults, clopper_pearson};

const Z: f64 = 1.96;

/// Below this many errors, the normal approximation of a log error rate is not trusted.
const FEWEST_ERRORS: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    Differs,
    Undecided,
    /// An exact count that this effort leaves out.
    NotCounted,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        ["holds", "differs", "too few errors to tell", "not counted at this effort"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Estimate {
    pub(super) fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    fn normal((value, variance): (f64, f64)) -> Self {
        Self { value, low: value - Z * variance.sqrt(), high: value + Z * variance.sqrt() }
    }

    pub(super) fn percentage(hits: u64, trials: u64) -> Self {
        let (low, high) = clopper_pearson(hits, trials);
        Self { value: hits as f64 / trials as f64, low, high }.map(|share| 100.0 * share)
    }

    /// Through a function that only rises or only falls.
    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (function(self.low), function(self.high));
        Self { value: function(self.value), low: a.min(b), high: a.max(b) }
    }

    /// A claim holds if the whole interval is in its range, and differs if none of it is.
    pub(super) fn verdict(self, claimed: &RangeInclusive<f64>) -> Verdict {
        if claimed.contains(&self.low) && claimed.contains(&self.high) {
            Verdict::Holds
        } else if self.high < *claimed.start() || self.low > *claimed.end() {
            Verdict::Differs
        } else {
            Verdict::Undecided
        }
    }
}

/// The logarithm of something measured at a point, and its variance.
pub(super) type Measure = fn(&Counts) -> Option<(f64, f64)>;

pub(super) fn log_fer(counts: &Counts) -> Option<(f64, f64)> {
    (counts.frame_errors >= FEWEST_ERRORS)
        .then(|| (counts.fer().ln(), (1.0 - counts.fer()) / counts.frame_errors as f64))
}

pub(super) fn log_steps(counts: &Counts) -> Option<(f64, f64)> {
    let mean = counts.per_frame(counts.time_steps);
    let squares = counts
        .time_steps_histogram
        .iter()
        .map(|&[_, to, frames]| frames as f64 * (to as f64 / mean - 1.0).powi(2));
    Some((mean.ln(), squares.sum::<f64>() / (counts.frames as f64).powi(2)))
}

/// Operations rise and fall with the steps, whose histogram stands in for theirs.
pub(super) fn log_operations(counts: &Counts) -> Option<(f64, f64)> {
    Some((counts.per_frame(counts.operations).ln(), log_steps(counts)?.1))
}

/// A measure at any Eb/N0 within a curve, on the straight line between the points around it.
fn at(curve: &CurveResults, measure: Measure, ebn0_db: f64) -> Option<(f64, f64)> {
    if let Some(point) = curve.point(ebn0_db) {
        return measure(&point.counts);
    }
    let [a, b] =
        curve.points.array_windows().find(|[a, b]| (a.value..b.value).contains(&ebn0_db))?;
    let weight = (ebn0_db - a.value) / (b.value - a.value);
    let (a, b) = (measure(&a.counts)?, measure(&b.counts)?);
    Some((a.0 + weight * (b.0 - a.0), (1.0 - weight).powi(2) * a.1 + weight.powi(2) * b.1))
}

/// The Eb/N0 at which a curve has this FER, and its variance. It may lie a little beyond the last
/// point, by up to half of the last step.
pub(super) fn ebn0_for(curve: &CurveResults, fer: f64) -> Option<(f64, f64)> {
    let pairs = curve.points.array_windows();
    let [a, b] = pairs.clone().find(|[_, b]| b.counts.fer() <= fer).or(pairs.last())?;
    let (from, to) = (log_fer(&a.counts)?, log_fer(&b.counts)?);
    let (weight, slope) =
        ((fer.ln() - from.0) / (to.0 - from.0), (to.0 - from.0) / (b.value - a.value));
    let variance = ((1.0 - weight).powi(2) * from.1 + weight.powi(2) * to.1) / (slope * slope);
    (0.0..=1.5).contains(&weight).then_some((a.value + weight * (b.value - a.value), variance))
}

/// How many dB more `curve` needs than `baseline` for this FER.
pub(super) fn loss(curve: &CurveResults, baseline: &CurveResults, fer: f64) -> Option<Estimate> {
    let (a, b) = (ebn0_for(curve, fer)?, ebn0_for(baseline, fer)?);
    Some(Estimate::normal((a.0 - b.0, a.1 + b.1)))
}

/// A measure of `curve` over that of `baseline`, at one Eb/N0.
pub(super) fn ratio(
    curve: &CurveResults,
    baseline: &CurveResults,
    measure: Measure,
    ebn0_db: f64,
) -> Option<Estimate> {
    let (a, b) = (at(curve, measure, ebn0_db)?, at(baseline, measure, ebn0_db)?);
    Some(Estimate::normal((a.0 - b.0, a.1 + b.1)).map(f64::exp))
}

#[cfg(test)]
mod tests {
    use pac_sim::{Experiment, RunOptions};

    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval() {
        let estimate = Estimate { value: 2.0, low: 1.0, high: 3.0 };
        let verdicts = [0.0..=3.0, 3.1..=9.0, 0.0..=0.9, 2.5..=9.0, 1.5..=2.5]
            .map(|claimed| estimate.verdict(&claimed));
        assert_eq!(
            verdicts,
            [
                Verdict::Holds,
                Verdict::Differs,
                Verdict::Differs,
                Verdict::Undecided,
                Verdict::Undecided
            ]
        );
    }

    #[test]
    fn the_ebn0_of_uncoded_bpsk_is_found_within_its_interval() {
        // A repetition code is uncoded BPSK, which has an error rate of 0.01 at 4.323 dB.
        let text = "code = { n = 2, k = 1 }\nchannel.ebn0_db = [4, 4.5, 5]\nstop.frame_errors = 3000\ncurve = [{ decoder = 'sc' }]";
        let results = Experiment::from_toml(text).unwrap().run(&RunOptions::default()).unwrap();
        let curve = &results.curves[0];
        let (ebn0_db, variance) = ebn0_for(curve, 0.01).unwrap();
        assert!((ebn0_db - 4.323).abs() < 3.0 * variance.sqrt() && variance.sqrt() < 0.03);
        assert!((at(curve, log_fer, ebn0_db).unwrap().0.exp() - 0.01).abs() < 1e-9);
        assert_eq!((ebn0_for(curve, 1e-4), ebn0_for(curve, 0.5)), (None, None));
    }
}
