//! The textbook Fano algorithm.
//!
//! The search moves forward while the path metric is at least the threshold T, and raises T in
//! steps of Δ on a first visit to a node. Otherwise it moves back and tries the other branch. If it
//! cannot move back without falling below T, it lowers T by Δ.
//!
//! Looking back needs only the stored metrics, so the SC state is rewound once, when the search
//! turns forward again.

use super::{
    explored::Fork,
    moves::Move,
    walk::{GaveUp, Walk},
};

/// A node of the current path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The path metric on arrival.
    metric: f64,
    /// The number of bad branches on the path to it.
    diversions: u32,
    /// Its branches.
    fork: Fork,
    /// Whether the bad branch is the one in use, or next to be tried.
    on_bad: bool,
}

/// Searches until it reaches a leaf or gives up. `trail` is scratch memory for the current path.
pub(super) fn search<O: FnMut(Move)>(
    walk: &mut Walk<O>,
    trail: &mut Vec<Node>,
) -> Result<(), GaveUp> {
    trail.clear();
    let mut diversions = 0;
    walk.jump_threshold(walk.metric())?;
    loop {
        let metric = walk.metric();
        let Some(fork) = walk.look() else { return Ok(()) };
        let mut node = Node { metric, fork, diversions, on_bad: false };
        // The two cases are apart, so that the usual one has no test for a bad branch.
        if walk.passes(fork.good) {
            walk.take(&fork, false);
        } else {
            node = retreat(walk, trail, node)?;
            walk.take(&node.fork, node.on_bad);
            diversions = node.diversions + u32::from(node.on_bad);
        }
        let first_visit = node.metric < walk.threshold() + walk.rules.options.delta;
        if first_visit {
            walk.fit_threshold(walk.metric());
        }
        trail.push(node);
    }
}

/// Backs up from a node whose branch has failed, and lowers the threshold, until a branch passes.
/// Returns the node that has it.
#[inline(always)]
fn retreat<O: FnMut(Move)>(
    walk: &mut Walk<O>,
    trail: &mut Vec<Node>,
    mut node: Node,
) -> Result<Node, GaveUp> {
    // No visit is made here, so the budget needs only one check.
    walk.check_budget()?;
    loop {
        while let Some(parent) = trail.pop_if(|parent| walk.passes(parent.metric)) {
            node = parent;
            let may_divert = !node.on_bad && (node.diversions as usize) < walk.rules.max_diversions;
            if may_divert && walk.passes(node.fork.bad) {
                return Ok(Node { on_bad: true, ..node });
            }
        }
        walk.step_threshold()?;
        if walk.passes(node.fork.good) {
            return Ok(Node { on_bad: false, ..node });
        }
    }
}
