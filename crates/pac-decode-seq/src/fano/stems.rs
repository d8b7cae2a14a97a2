//! The paper's variant of Fano decoding (its Algorithms 4 to 6).
//!
//! It follows the SC path, the *main path*, and remembers each bad branch, a *stem*. When the main
//! path falls below the threshold, it searches under every earlier stem that reaches the
//! threshold. The first path to reach a leaf is the answer.

use super::{
    explored::Fork,
    moves::Move,
    options::{Search, ThresholdUpdate},
    walk::{GaveUp, Walk},
};

/// A fork of the main path.
#[derive(Clone, Copy, Debug)]
struct Stem {
    fork: Fork,
    /// What is tested against the threshold: the bad branch's metric, until exploring updates it.
    promise: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    stems: Vec<Stem>,
    /// The forks under a stem whose bad branch is untried, each with the diversions before it.
    open: Vec<(Fork, usize)>,
}

enum Exploration {
    ReachedLeaf,
    /// No leaf was reached. It holds the best metric at which a path fell below the threshold.
    Failed(f64),
}

/// Searches until it reaches a leaf. If it gives up, it ends on the main path.
pub(super) fn search<O: FnMut(Move)>(
    walk: &mut Walk<O>,
    memory: &mut Memory,
) -> Result<(), GaveUp> {
    memory.stems.clear();
    while let Some(mut front) = walk.look() {
        if !walk.passes(front.good) {
            adapt_bias(walk, &mut memory.stems, &mut front);
        }
        let may_search = walk.rules.may_search(front.bit());
        while !walk.passes(front.good) {
            if may_search && try_stems(walk, memory)? {
                return Ok(());
            }
            match walk.rules.options.threshold {
                ThresholdUpdate::Step if may_search => walk.step_threshold()?,
                _ => walk.jump_threshold(front.good)?,
            }
        }
        follow_main_path(walk, &memory.stems, front.bit());
        walk.take(&front, false);
        memory.stems.push(Stem { fork: front, promise: front.bad });
    }
    Ok(())
}

/// Scales the bias of the bits still to come, if the adaptive metric asks for that here.
fn adapt_bias<O: FnMut(Move)>(walk: &mut Walk<O>, stems: &mut [Stem], front: &mut Fork) {
    let Some(scale) = walk.rules.adapted_scale(front.bit(), front.good) else { return };
    let rebias = |fork: &mut Fork| {
        let shift = walk.rules.shift(scale, fork.bit());
        fork.good = walk.rules.register.hold(fork.good + shift);
        fork.bad = walk.rules.register.hold(fork.bad + shift);
    };
    rebias(front);
    for stem in stems {
        rebias(&mut stem.fork);
        stem.promise = stem.fork.bad;
    }
    walk.scale = scale;
}

/// Explores each stem that reaches the threshold, and returns whether it found a leaf. If it did
/// not, the walk is at a fork of the main path.
fn try_stems<O: FnMut(Move)>(walk: &mut Walk<O>, memory: &mut Memory) -> Result<bool, GaveUp> {
    let count = if walk.rules.max_diversions == 0 { 0 } else { memory.stems.len() };
    for turn in 0..count {
        let index =
            if walk.rules.options.search == Search::TopDown { turn } else { count - 1 - turn };
        let Stem { fork, promise } = memory.stems[index];
        if !walk.passes(promise) {
            continue;
        }
        walk.check_budget()?;
        follow_main_path(walk, &memory.stems, fork.bit());
        let exploration = explore(walk, &fork, &mut memory.open);
        if let Ok(Exploration::ReachedLeaf) = exploration {
            return Ok(true);
        }
        walk.restore(fork.bit());
        if let (Exploration::Failed(best), true) =
            (exploration?, walk.rules.options.update_explored)
        {
            memory.stems[index].promise = best;
        }
    }
    Ok(false)
}

/// Moves from one fork of the main path to its fork at `bit`.
#[inline(always)]
fn follow_main_path<O: FnMut(Move)>(walk: &mut Walk<O>, stems: &[Stem], bit: usize) {
    walk.back_to(bit);
    let position = walk.position();
    if position < bit {
        let ahead = &stems[stems.partition_point(|stem| stem.fork.bit() < position)..];
        for stem in ahead.iter().take_while(|stem| stem.fork.bit() < bit) {
            walk.take(&stem.fork, false);
            walk.look();
        }
    }
}

/// Searches under a stem depth first, better child first, and never below the threshold.
fn explore<O: FnMut(Move)>(
    walk: &mut Walk<O>,
    stem: &Fork,
    open: &mut Vec<(Fork, usize)>,
) -> Result<Exploration, GaveUp> {
    open.clear();
    walk.take(stem, true);
    let (mut diversions, mut best_death) = (1, f64::NEG_INFINITY);
    while let Some(fork) = walk.look() {
        if walk.passes(fork.good) {
            if diversions < walk.rules.max_diversions && walk.passes(fork.bad) {
                open.push((fork, diversions));
            }
            walk.take(&fork, false);
            continue;
        }
        best_death = best_death.max(fork.good);
        let Some((fork, above)) = open.pop() else { return Ok(Exploration::Failed(best_death)) };
        walk.check_budget()?;
        walk.take(&fork, true);
        diversions = above + 1;
    }
    Ok(Exploration::ReachedLeaf)
}
