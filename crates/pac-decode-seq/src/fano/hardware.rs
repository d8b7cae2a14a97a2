//! The cost of a search on the paper's hardware, which has one SC state and remembers no fork.
//!
//! That cost depends only on the bits between which the search moves, so it needs no SC.

use pac_core::{Cost, Rewind, internal::charge_bit};

#[derive(Clone, Debug)]
pub(super) struct Hardware {
    /// For each bit, the time steps and the operations of SC up to its LLR.
    up_to: Vec<[u64; 2]>,
    rewind: Rewind,
}

impl Hardware {
    pub(super) fn new(n: usize, rewind: Rewind) -> Self {
        let mut cost = Cost::default();
        let up_to = (0..n).map(|bit| {
            charge_bit(&mut cost, n, bit, 1);
            [cost.time_steps, cost.operations]
        });
        Self { up_to: up_to.collect(), rewind }
    }

    /// Charges a return to a saved state, which is free: the bits between must be decoded again.
    #[inline(always)]
    pub(super) fn charge_restore(&self, cost: &mut Cost, from: usize, to: usize) {
        self.charge_again(cost, from, to);
        cost.visits += (from - to) as u64;
    }

    /// Charges a rewind, and the decoding again of the bits that it undoes.
    #[inline(always)]
    pub(super) fn charge_rewind(&self, cost: &mut Cost, from: usize, to: usize) {
        let stages = (from ^ to).ilog2() + 1;
        cost.time_steps += u64::from(stages);
        cost.operations += (1 << stages) - 1;
        cost.visits += (from - to) as u64;
        let restart = if self.rewind == Rewind::Replay { to >> stages << stages } else { to };
        self.charge_again(cost, from, restart);
    }

    #[inline(always)]
    fn charge_again(&self, cost: &mut Cost, from: usize, to: usize) {
        cost.time_steps += self.up_to[from][0] - self.up_to[to][0];
        cost.operations += self.up_to[from][1] - self.up_to[to][1];
    }
}
