//! The reference list decoder in integers, which defines the arithmetic of fixed point.
//!
//! The fixed-point decoders are tested against it. It is written to be easy to read: each LLR is
//! computed again from the channel LLRs.

use pac_core::{Bits, Code, Error, FixedPoint, internal::sorting};
use pac_kernels::plain::{frozen_bit, llr_after};

/// A complete or partial path.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub(crate) u: Bits,
    pub(crate) v: Vec<bool>,
    pub(crate) metric: i32,
}

/// The final list, best first.
pub(crate) fn decode(
    code: &Code,
    words: FixedPoint,
    list_size: usize,
    llrs: &[f32],
) -> Result<Vec<Path>, Error> {
    let mut channel = vec![0; code.mother_n()];
    code.rate_matching().quantised_mother_llrs(llrs, words, &mut channel)?;
    let greatest_metric = (1 << words.metric_bits()) - 1;
    let mut paths = vec![Path::default()];
    for index in 0..code.mother_n() {
        // In the order of the tie rule.
        let mut branches = Vec::new();
        for path in paths {
            let llr = llr_after(&channel, &path.u.iter().collect::<Vec<_>>(), words.llr_limit());
            let frozen = frozen_bit(code, &path.u, &path.v);
            let choices = if code.is_info(index) { vec![llr < 0, llr >= 0] } else { vec![frozen] };
            for u in choices {
                let mut branch = path.clone();
                let penalty = if u == (llr < 0) { 0 } else { llr.abs() };
                branch.metric = (path.metric + penalty).min(greatest_metric);
                branch.u.push(u);
                branch.v.push(u ^ frozen);
                branches.push(branch);
            }
        }
        paths = best_in_order(branches, list_size);
        if code.is_info(index) {
            normalise(&mut paths);
        }
    }
    normalise(&mut paths);
    sorting::sort_by_key(&mut paths, |path| path.metric);
    Ok(paths)
}

/// The `count` branches of least metric, in their original order. The earlier one wins a tie.
fn best_in_order(branches: Vec<Path>, count: usize) -> Vec<Path> {
    let mut numbered: Vec<(usize, Path)> = branches.into_iter().enumerate().collect();
    sorting::sort_by_key(&mut numbered, |(_, branch)| branch.metric);
    numbered.truncate(count);
    sorting::sort_by_key(&mut numbered, |&(number, _)| number);
    numbered.into_iter().map(|(_, branch)| branch).collect()
}

fn normalise(paths: &mut [Path]) {
    let best = paths.iter().map(|path| path.metric).min().unwrap_or(0);
    paths.iter_mut().for_each(|path| path.metric -= best);
}
