//! The fixed-point path metric of Fano and stack decoding, in integer quantisation steps.

use pac_core::{CheckNode, Error, FixedPoint, internal::check_fixed_point};

use crate::BranchMetric;

/// Checks that the other settings suit fixed point, if it is asked for.
pub(crate) fn check(
    fixed_point: Option<FixedPoint>,
    check_node: CheckNode,
    metric: BranchMetric,
) -> Result<(), Error> {
    if fixed_point.is_some() && metric != BranchMetric::Approximate {
        return Err(Error::invalid(
            "fixed_point",
            "fixed point needs the approximate branch metric",
        ));
    }
    check_fixed_point(fixed_point, check_node)
}

/// Quantises a bias. Most terms are far below one step, so their running sum is rounded instead.
pub(crate) fn bias_in_steps(bias: &[f64], words: FixedPoint) -> Vec<f64> {
    let (mut sum, mut rounded) = (0.0, 0.0);
    let mut in_steps = Vec::new();
    for term in bias {
        sum += term;
        let next = (sum / words.step()).round_ties_even();
        in_steps.push(next - rounded);
        rounded = next;
    }
    in_steps
}

/// The range of a path metric.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Register {
    /// The greatest magnitude, if it saturates.
    limit: Option<f64>,
}

impl Register {
    pub(crate) fn new(fixed_point: Option<FixedPoint>) -> Self {
        Self { limit: fixed_point.map(|words| f64::from((1 << (words.metric_bits() - 1)) - 1)) }
    }

    /// Saturates a metric to this range. −∞ means that there is no branch, and is kept.
    #[inline(always)]
    pub(crate) fn hold(self, metric: f64) -> f64 {
        match self.limit {
            Some(limit) if metric.is_finite() => metric.clamp(-limit, limit),
            _ => metric,
        }
    }
}
