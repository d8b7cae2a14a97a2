//! `decoder = "stack"`.

use pac_core::{CheckNode, Code, FixedPoint};
use pac_decode_seq::{BranchMetric, StackDecoder, StackOptions};

use super::{
    bias::{Bias, BiasSnr},
    fixed_point,
    key::{Key, Setting},
    kind::{Built, Kind, LIST_LIKE_A_SEARCH, Properties},
};
use crate::operating_point::OperatingPoint;

/// The keys of [`StackDecoder`]. [`StackOptions`] has their defaults.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StackSpec {
    /// The check-node function.
    pub check_node: CheckNode,
    /// The most paths at a time, D.
    pub depth: usize,
    /// The expected branch metrics.
    pub bias: Bias,
    /// The SNR of the bias.
    pub bias_snr_db: BiasSnr,
    /// The branch metric: by default exact, and in fixed point approximate.
    pub branch_metric: Option<BranchMetric>,
    /// The budget of bit decisions for a frame.
    pub max_visits: u64,
    /// Word lengths, in place of floating point.
    pub fixed_point: Option<FixedPoint>,
}

impl Default for StackSpec {
    fn default() -> Self {
        let StackOptions { check_node, depth, max_visits, .. } = StackOptions::new(Vec::new());
        Self {
            check_node,
            depth,
            bias: Bias::default(),
            bias_snr_db: BiasSnr::default(),
            branch_metric: None,
            max_visits,
            fixed_point: None,
        }
    }
}

impl StackSpec {
    fn metric(&self) -> BranchMetric {
        self.branch_metric.unwrap_or(fixed_point::default_metric(self.fixed_point))
    }
}

impl Kind for StackSpec {
    fn name(&self) -> &'static str {
        "stack"
    }

    fn other_names(&self) -> &'static [&'static str] {
        &["sc-stack"]
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        let metric = self.metric().stored();
        let bias_snr_db = self.bias.snr_key(&mut self.bias_snr_db);
        vec![
            Key::new("check_node", &mut self.check_node),
            Key::new("depth", &mut self.depth),
            Key::new("bias", &mut self.bias),
            bias_snr_db,
            Key::new("branch_metric", &mut self.branch_metric).stored_as(metric),
            Key::new("max_visits", &mut self.max_visits),
            fixed_point::key(&mut self.fixed_point),
        ]
    }

    fn label(&self, _: &Code) -> String {
        fixed_point::label(&format!("Stack {}", self.depth), self.fixed_point)
    }

    fn properties(&self, code: &Code) -> Properties {
        Properties {
            paths: Some(self.depth),
            as_good_as_list: if self.fixed_point.is_none() { LIST_LIKE_A_SEARCH } else { 0 },
            has_fixed_time_steps: false,
            needs_trellis: false,
            can_reject: code.crc().is_some(),
            genie: None,
        }
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        let mut options = StackOptions::new(self.bias.at(self.bias_snr_db, code, point)?);
        options.check_node = self.check_node;
        options.depth = self.depth;
        options.branch_metric = self.metric();
        options.fixed_point = self.fixed_point;
        options.max_visits = self.max_visits;
        options.simd = point.simd;
        Ok(Box::new(StackDecoder::new(code, options)?))
    }
}
