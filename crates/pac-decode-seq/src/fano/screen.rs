//! A test, from the SC pass alone, that the paper's search would never leave the main path.
//!
//! This short cut is our own, and changes no answer. Most frames at high SNR pass it. It follows
//! the main path's metric and threshold with the same arithmetic as the search, but keeps only the
//! best stem.

use pac_kernels::lane_sc::Records;

use super::options::{Rules, Search, ThresholdUpdate};
use crate::metric::Scorer;

/// Whether [`keeps_to_main_path`] is valid under these rules.
pub(super) fn applies(rules: &Rules) -> bool {
    let options = &rules.options;
    let jumps = options.search != Search::Classic && options.threshold == ThresholdUpdate::Jump;
    jumps && options.min_metric.is_none() && options.bias.iter().all(|&bias| bias <= 0.0)
}

/// True only if the search would follow SC to the end, with no other move.
pub(super) fn keeps_to_main_path(rules: &Rules, records: Records<'_>) -> bool {
    let scorer = Scorer::new(rules.options.branch_metric);
    let (mut metric, mut threshold, mut scale) = (rules.root_metric(), 0.0, 1.0);
    let (mut best_stem, mut last_stem) = (f64::NEG_INFINITY, 0);
    for (bit, (rule, agreement)) in rules.bits.iter().zip(records.agreements()).enumerate() {
        metric += scorer.of(agreement, false) - scale * rule.bias;
        if !rule.tested {
            continue;
        }
        let mut stem = metric - f64::from(agreement) + rule.barrier;
        if metric < threshold {
            if let Some(adapted) = rules.adapted_scale(bit, metric) {
                // No bias is positive, so every earlier stem falls by at least as much as the last.
                best_stem += rules.shift(adapted, last_stem);
                let shift = rules.shift(adapted, bit);
                (metric, stem, scale) = (metric + shift, stem + shift, adapted);
            }
            if rules.may_search(bit) && best_stem >= threshold {
                return false;
            }
            threshold = rules.threshold_below(metric);
        }
        (best_stem, last_stem) = (if stem > best_stem { stem } else { best_stem }, bit);
    }
    true
}
