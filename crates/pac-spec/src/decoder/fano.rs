//! `decoder = "fano"`.

use pac_construct::critical_set;
use pac_core::{CheckNode, Code, Error, FixedPoint, Rewind};
use pac_decode_seq::{
    AdaptiveMetric, BranchMetric, FanoDecoder, FanoOptions, Search, ThresholdUpdate,
};

use super::{
    bias::{Bias, BiasSnr},
    fixed_point,
    key::{Key, Setting},
    kind::{Built, Kind, LIST_LIKE_A_SEARCH, PATHS_OF_A_SEARCH, Properties},
};
use crate::operating_point::OperatingPoint;

/// The keys of [`FanoDecoder`]. [`FanoOptions`] has their defaults, and more on each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FanoSpec {
    /// The check-node function.
    pub check_node: CheckNode,
    /// The classic search, or the paper's.
    pub search: Search,
    /// How the paper's search lowers its threshold.
    pub threshold: ThresholdUpdate,
    /// Whether bad branches (against the LLR's sign) are taken only in the code's critical set.
    pub critical_set: bool,
    /// Whether the bias is scaled to the frame's noise.
    pub adaptive_metric: bool,
    /// The information bit at which the adaptive metric scales the bias: the paper's i_bu.
    pub adaptive_bit: Option<usize>,
    /// The step to which the adaptive metric rounds its scale up: the paper's Δq.
    pub adaptive_step: Option<f64>,
    /// Whether a branch off the main path gets a new metric once it has been explored without
    /// success.
    pub update_explored: bool,
    /// The maximum number of diversions (bad branches) on a path.
    pub max_diversions: Option<usize>,
    /// The threshold's spacing Δ.
    pub delta: f64,
    /// The expected branch metrics.
    pub bias: Bias,
    /// The SNR of the bias.
    pub bias_snr_db: BiasSnr,
    /// The branch metric: by default exact, and in fixed point approximate.
    pub branch_metric: Option<BranchMetric>,
    /// Whether the path metric starts at 0.
    pub start_at_zero: bool,
    /// Whether the threshold is tested at frozen bits too.
    pub test_frozen: bool,
    /// How the SC state is restored when the search moves back.
    pub rewind: Rewind,
    /// The budget of bit decisions for a frame.
    pub max_visits: u64,
    /// The lowest threshold. The search gives up below it.
    pub min_metric: Option<f64>,
    /// Word lengths, in place of floating point.
    pub fixed_point: Option<FixedPoint>,
}

impl Default for FanoSpec {
    fn default() -> Self {
        let options = FanoOptions::new(Vec::new());
        Self {
            check_node: options.check_node,
            search: options.search,
            threshold: options.threshold,
            critical_set: false,
            adaptive_metric: false,
            adaptive_bit: None,
            adaptive_step: None,
            update_explored: options.update_explored,
            max_diversions: options.max_diversions,
            delta: options.delta,
            bias: Bias::default(),
            bias_snr_db: BiasSnr::default(),
            branch_metric: None,
            start_at_zero: options.start_at_zero,
            test_frozen: options.test_frozen,
            rewind: options.rewind,
            max_visits: options.max_visits,
            min_metric: options.min_metric,
            fixed_point: None,
        }
    }
}

impl FanoSpec {
    fn metric(&self) -> BranchMetric {
        self.branch_metric.unwrap_or(fixed_point::default_metric(self.fixed_point))
    }

    fn adaptive(&self) -> AdaptiveMetric {
        let mut adaptive = AdaptiveMetric::default();
        adaptive.bit = self.adaptive_bit;
        adaptive.step = self.adaptive_step.unwrap_or(adaptive.step);
        adaptive
    }

    fn refuse_idle_keys(&self) -> Result<(), Error> {
        let key = match (self.adaptive_metric, self.adaptive_bit, self.adaptive_step) {
            (false, Some(_), _) => "adaptive_bit",
            (false, _, Some(_)) => "adaptive_step",
            _ => return Ok(()),
        };
        Err(Error::invalid(
            key,
            format!("`{key}` has no effect here; add `adaptive_metric = true`"),
        ))
    }
}

impl Kind for FanoSpec {
    fn name(&self) -> &'static str {
        "fano"
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        let (adapts, is_classic) = (self.adaptive_metric, self.search == Search::Classic);
        let step = self.adaptive().step;
        let metric = self.metric().stored();
        let bias_snr_db = self.bias.snr_key(&mut self.bias_snr_db);
        vec![
            Key::new("check_node", &mut self.check_node),
            Key::new("search", &mut self.search),
            Key::new("threshold", &mut self.threshold)
                .idle_if(is_classic, "the classic search always lowers its threshold in steps"),
            Key::new("critical_set", &mut self.critical_set),
            Key::new("adaptive_metric", &mut self.adaptive_metric),
            Key::new("adaptive_bit", &mut self.adaptive_bit).stored_if(adapts),
            Key::new("adaptive_step", &mut self.adaptive_step).stored_as(step).stored_if(adapts),
            Key::new("update_explored", &mut self.update_explored),
            Key::new("max_diversions", &mut self.max_diversions),
            Key::new("delta", &mut self.delta),
            Key::new("bias", &mut self.bias),
            bias_snr_db,
            Key::new("branch_metric", &mut self.branch_metric).stored_as(metric),
            Key::new("start_at_zero", &mut self.start_at_zero),
            Key::new("test_frozen", &mut self.test_frozen),
            Key::new("rewind", &mut self.rewind),
            Key::new("max_visits", &mut self.max_visits),
            Key::new("min_metric", &mut self.min_metric),
            fixed_point::key(&mut self.fixed_point),
        ]
    }

    fn label(&self, _: &Code) -> String {
        fixed_point::label("Fano", self.fixed_point)
    }

    fn properties(&self, code: &Code) -> Properties {
        Properties {
            paths: Some(PATHS_OF_A_SEARCH),
            as_good_as_list: if self.fixed_point.is_none() { LIST_LIKE_A_SEARCH } else { 0 },
            has_fixed_time_steps: false,
            needs_trellis: false,
            can_reject: code.crc().is_some() || self.min_metric.is_some(),
            genie: None,
        }
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        self.refuse_idle_keys()?;
        let mut options = FanoOptions::new(self.bias.at(self.bias_snr_db, code, point)?);
        options.check_node = self.check_node;
        options.search = self.search;
        options.threshold = self.threshold;
        options.critical_set = self.critical_set.then(|| critical_set(code));
        options.adaptive_metric = self.adaptive_metric.then(|| self.adaptive());
        options.update_explored = self.update_explored;
        options.max_diversions = self.max_diversions;
        options.delta = self.delta;
        options.branch_metric = self.metric();
        options.fixed_point = self.fixed_point;
        options.start_at_zero = self.start_at_zero;
        options.test_frozen = self.test_frozen;
        options.rewind = self.rewind;
        options.max_visits = self.max_visits;
        options.min_metric = self.min_metric;
        options.simd = point.simd;
        Ok(Box::new(FanoDecoder::new(code, options)?))
    }
}
