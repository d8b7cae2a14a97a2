//! `decoder = "stack"`.

use pac_core::{CheckNode, Code};
use pac_decode_seq::{BranchMetric, StackDecoder, StackOptions};

use super::{
    bias::{Bias, BiasSnr},
    key::Key,
    kind::{Built, Kind},
};
use crate::experiment::operating_point::OperatingPoint;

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
    /// The branch metric.
    pub branch_metric: BranchMetric,
    /// The budget of bit decisions for a frame.
    pub max_visits: u64,
}

impl Default for StackSpec {
    fn default() -> Self {
        let StackOptions { check_node, depth, branch_metric, max_visits, .. } =
            StackOptions::new(Vec::new());
        Self {
            check_node,
            depth,
            bias: Bias::default(),
            bias_snr_db: BiasSnr::default(),
            branch_metric,
            max_visits,
        }
    }
}

impl Kind for StackSpec {
    fn name(&self) -> &'static str {
        "stack"
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        let needs_snr = self.bias.needs_snr();
        vec![
            Key::new("check_node", &mut self.check_node),
            Key::new("depth", &mut self.depth),
            Key::new("bias", &mut self.bias),
            Key::new("bias_snr_db", &mut self.bias_snr_db).stored_if(needs_snr),
            Key::new("branch_metric", &mut self.branch_metric),
            Key::new("max_visits", &mut self.max_visits),
        ]
    }

    fn label(&self, _: &Code) -> String {
        format!("Stack {}", self.depth)
    }

    fn paths(&self, _: &Code) -> usize {
        self.depth
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        let mut options = StackOptions::new(self.bias.at(self.bias_snr_db, code, point)?);
        options.check_node = self.check_node;
        options.depth = self.depth;
        options.branch_metric = self.branch_metric;
        options.max_visits = self.max_visits;
        options.simd = point.simd;
        Ok(Box::new(StackDecoder::new(code, options)?))
    }
}
