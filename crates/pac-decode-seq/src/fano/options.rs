//! The settings of the Fano decoder.

use pac_core::{CheckNode, Code, Error, FixedPoint, Rewind, SimdLevel};

use super::hardware::Hardware;
use crate::{
    BranchMetric, DEFAULT_MAX_VISITS,
    fixed::{self, Register},
    metric::check_per_bit,
};

/// The backtracking strategy: where the search goes when a path falls below the threshold.
///
/// The *main path* is the path of SC. A *stem* is a branch that leaves it at an information bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// The textbook Fano algorithm, with threshold tightening.
    #[default]
    Classic,
    /// The paper's search, trying the latest stem of the main path first.
    BottomUp,
    /// The paper's search, trying the earliest stem of the main path first.
    TopDown,
}

/// What the paper's search does with the threshold when every stem has failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ThresholdUpdate {
    /// Drop it at once to ⌊μ/Δ⌋·Δ for the main path's μ.
    #[default]
    Jump,
    /// Lower it by Δ and try the stems again.
    Step,
}

/// The paper's adaptive metric, which scales the bias to the noise of the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AdaptiveMetric {
    /// The paper's i_bu: the information bit at which the bias is scaled. There is no search before
    /// it. The default is our own rule: the first one with half of the frozen bits before it.
    pub bit: Option<usize>,
    /// The paper's Δq: the scale α is rounded up to a multiple of this. Default 2.
    pub step: f64,
}

impl Default for AdaptiveMetric {
    fn default() -> Self {
        Self { bit: None, step: 2.0 }
    }
}

/// The settings of a [`FanoDecoder`](crate::FanoDecoder). Metrics are in nats.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FanoOptions {
    /// The expected branch metric of each bit of u, which is subtracted from the actual one. See
    /// `paper_bias` and `cutoff_rate_bias` of `pac_construct::BitChannels`.
    pub bias: Vec<f64>,
    /// The backtracking strategy.
    pub search: Search,
    /// How the paper's search lowers the threshold. The classic search always lowers it by Δ.
    pub threshold: ThresholdUpdate,
    /// The threshold's spacing Δ. Default 1.
    pub delta: f64,
    /// If given, bad branches (against the LLR's sign) are taken only at these indices. See
    /// `pac_construct::critical_set`.
    pub critical_set: Option<Vec<usize>>,
    /// If given, the maximum number of diversions (bad branches) on one path.
    pub max_diversions: Option<usize>,
    /// If given, the bias is scaled to the noise of the frame. For the paper's search only.
    pub adaptive_metric: Option<AdaptiveMetric>,
    /// Whether a stem that was explored without success gets a new metric: the best one at which a
    /// path under it fell below the threshold. For the paper's search only.
    pub update_explored: bool,
    /// Whether the path metric starts at 0, as in most other work, and not at the sum B of the bias.
    pub start_at_zero: bool,
    /// Whether the threshold is tested at frozen bits too, as in most other work.
    pub test_frozen: bool,
    /// The branch metric.
    pub branch_metric: BranchMetric,
    /// The check-node function.
    pub check_node: CheckNode,
    /// How the SC state is restored when the search moves back. It changes only the cost.
    pub rewind: Rewind,
    /// The budget of bit decisions for a frame.
    pub max_visits: u64,
    /// If given, the search gives up rather than lower the threshold below this.
    pub min_metric: Option<f64>,
    /// The instruction set.
    pub simd: SimdLevel,
    /// The word lengths for fixed-point decoding. It needs min-sum and the approximate branch
    /// metric. The other settings are still given in nats, and are rounded to quantisation steps.
    pub fixed_point: Option<FixedPoint>,
}

impl FanoOptions {
    /// The classic search with this bias, and none of the paper's complexity-reduction strategies.
    pub fn new(bias: Vec<f64>) -> Self {
        Self {
            bias,
            search: Search::default(),
            threshold: ThresholdUpdate::default(),
            delta: 1.0,
            critical_set: None,
            max_diversions: None,
            adaptive_metric: None,
            update_explored: false,
            start_at_zero: false,
            test_frozen: false,
            branch_metric: BranchMetric::default(),
            check_node: CheckNode::default(),
            rewind: Rewind::default(),
            max_visits: DEFAULT_MAX_VISITS,
            min_metric: None,
            simd: SimdLevel::default(),
            fixed_point: None,
        }
    }

    fn check(&self, code: &Code) -> Result<(), Error> {
        check_per_bit("bias", &self.bias, code)?;
        fixed::check(self.fixed_point, self.check_node, self.branch_metric)?;
        let refuse = |parameter: &'static str, what: String| {
            Err(Error::invalid(parameter, format!("{parameter} {what}")))
        };
        let step = self.adaptive_metric.map_or(1.0, |adaptive| adaptive.step);
        for (name, value) in [("delta", self.delta), ("adaptive_step", step)] {
            if !(1e-3..=1e6).contains(&value) {
                return refuse(name, format!("must be from 0.001 to 1e6, not {value}"));
            }
        }
        if self.fixed_point.is_some() && step.fract() != 0.0 {
            return refuse(
                "adaptive_step",
                format!("must be a whole number in fixed point, not {step}"),
            );
        }
        if let Some(floor) = self.min_metric.filter(|floor| floor.is_nan() || *floor > 0.0) {
            return refuse("min_metric", format!("is a log-probability and cannot be {floor}"));
        }
        if let Some(index) = self.critical_set.iter().flatten().find(|&&index| !code.is_info(index))
        {
            return refuse("critical_set", format!("holds {index}, which is no information bit"));
        }
        let adaptive_bit = self.adaptive_metric.and_then(|adaptive| adaptive.bit);
        if let Some(bit) = adaptive_bit.filter(|&bit| !code.is_info(bit)) {
            let next = code.info_set().iter().find(|&&index| index > bit);
            let hint = next.map_or(String::new(), |next| format!("; the next one is {next}"));
            return refuse(
                "adaptive_bit",
                format!("= {bit} is no information bit, counted from 0{hint}"),
            );
        }
        for (name, on) in [
            ("adaptive_metric", self.adaptive_metric.is_some()),
            ("update_explored", self.update_explored),
        ] {
            if on && self.search == Search::Classic {
                return refuse(
                    name,
                    "needs the search to be \"top-down\" or \"bottom-up\"".to_owned(),
                );
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BitRule {
    pub(super) bias: f64,
    /// Added to the bad branch's metric: 0 where that may be taken, and else −∞.
    pub(super) barrier: f64,
    /// Whether the threshold is tested here.
    pub(super) tested: bool,
}

/// Validated settings, with the tables derived from them for one code.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    /// In fixed point, the metrics in these options are in quantisation steps.
    pub(super) options: FanoOptions,
    pub(super) register: Register,
    pub(super) hardware: Hardware,
    /// For each path length, the total bias of the remaining bits: B at the root, then the paper's
    /// B^c.
    remaining_bias: Vec<f64>,
    /// The rule for each bit of u.
    pub(super) bits: Vec<BitRule>,
    pub(super) max_diversions: usize,
    /// i_bu, if the metric adapts.
    adaptive_bit: Option<usize>,
}

impl Rules {
    pub(super) fn new(code: &Code, mut options: FanoOptions) -> Result<Self, Error> {
        options.check(code)?;
        if let Some(words) = options.fixed_point {
            options.bias = fixed::bias_in_steps(&options.bias, words);
            options.delta = (options.delta / words.step()).round_ties_even().max(1.0);
            options.min_metric = options.min_metric.map(|floor| floor / words.step());
        }
        let register = Register::new(options.fixed_point);
        let mut remaining_bias = vec![0.0; code.mother_n() + 1];
        for (index, bias) in options.bias.iter().enumerate().rev() {
            remaining_bias[index] = remaining_bias[index + 1] + bias;
        }
        let rule = |(index, &bias): (usize, &f64)| BitRule {
            bias,
            barrier: f64::NEG_INFINITY,
            tested: options.test_frozen || code.is_info(index),
        };
        let mut bits: Vec<BitRule> = options.bias.iter().enumerate().map(rule).collect();
        let message_bits = code.free_set();
        for &index in options.critical_set.as_deref().unwrap_or(message_bits) {
            if message_bits.binary_search(&index).is_ok() {
                bits[index].barrier = 0.0;
            }
        }
        let adaptive_bit = options
            .adaptive_metric
            .map(|adaptive| adaptive.bit.unwrap_or(default_adaptive_bit(code)));
        let max_diversions = options.max_diversions.unwrap_or(usize::MAX);
        let hardware = Hardware::new(code.mother_n(), options.rewind);
        Ok(Self { options, register, hardware, remaining_bias, bits, max_diversions, adaptive_bit })
    }

    pub(super) fn root_metric(&self) -> f64 {
        if self.options.start_at_zero { 0.0 } else { self.register.hold(self.remaining_bias[0]) }
    }

    /// The greatest multiple of Δ that is at most `metric`.
    #[inline]
    pub(super) fn threshold_below(&self, metric: f64) -> f64 {
        (floor(metric / self.options.delta) * self.options.delta).min(metric)
    }

    /// Whether backtracking is allowed at `bit`. With the adaptive metric, it is not before i_bu.
    #[inline]
    pub(super) fn may_search(&self, bit: usize) -> bool {
        self.adaptive_bit.is_none_or(|first| bit >= first)
    }

    /// The scale α for a main path that has fallen below the threshold, if this bit is i_bu and the
    /// frame is noisier than the bias expects.
    #[inline]
    pub(super) fn adapted_scale(&self, bit: usize, metric: f64) -> Option<f64> {
        let step = self.options.adaptive_metric.filter(|_| self.adaptive_bit == Some(bit))?.step;
        let total = self.remaining_bias[0];
        let metric = if self.options.start_at_zero { metric + total } else { metric };
        (metric < total && total < -1e-9).then(|| (metric / (total * step)).ceil() * step)
    }

    /// What scaling the bias of the bits after `bit` adds to a metric there.
    #[inline]
    pub(super) fn shift(&self, scale: f64, bit: usize) -> f64 {
        (scale - 1.0) * self.remaining_bias[bit + 1]
    }
}

/// The first information bit that has half of the frozen bits before it.
///
/// This is our own heuristic: the frozen bits show how noisy the frame is. For RM(128,64) it gives
/// the paper's bit, 39.
fn default_adaptive_bit(code: &Code) -> usize {
    let info_set = code.info_set();
    let frozen = code.mother_n() - code.rate_matching().shortened().len() - info_set.len();
    let late_enough =
        info_set.iter().enumerate().find(|&(rank, index)| 2 * (index - rank) >= frozen);
    late_enough.map_or(info_set[0], |(_, &index)| index)
}

/// `f64::floor`, without the call that it is on processors before SSE4.1.
#[inline(always)]
fn floor(value: f64) -> f64 {
    let whole = value as i64 as f64;
    if value.abs() < 1e15 { whole - f64::from(whole > value) } else { value.floor() }
}
