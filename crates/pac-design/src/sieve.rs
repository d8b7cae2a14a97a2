//! The constraint on one frozen bit that rules out the costliest words.

use pac_core::internal::packed;
use rand::RngExt;

use crate::workers::Rng;

pub(crate) struct Word {
    /// Its information bits.
    pub(crate) u: Vec<u64>,
    pub(crate) weight: usize,
}

/// A change of a constraint, and the words whose fate it turns.
#[derive(Clone, Default)]
struct Change {
    mask: Vec<u64>,
    words: Vec<u64>,
}

impl Change {
    fn add(&mut self, other: &Self) {
        packed::add(&mut self.mask, &other.mask);
        packed::add(&mut self.words, &other.words);
    }
}

/// The words that one constraint can rule out, each a bit in a set. The 64 of one `u64` cost the same.
pub(crate) struct Sieve {
    costs: Vec<f64>,
    /// The constraint, and the words that meet it.
    present: Change,
    changes: Vec<Change>,
}

impl Sieve {
    const MOVES: usize = 100;

    /// For the frozen bit `index`, whose `mask` may hold the `earlier` bits.
    pub(crate) fn new(
        mut words: Vec<Word>,
        index: usize,
        earlier: &[usize],
        mask: &[u64],
        costs: &[f64],
    ) -> Self {
        words.sort_by_key(|word| word.weight);
        let groups: Vec<&[Word]> = words
            .chunk_by(|a, b| a.weight == b.weight)
            .flat_map(|equals| equals.chunks(64))
            .collect();
        let having = |bit: usize| -> Vec<u64> {
            let of_group = |group: &&[Word]| {
                group
                    .iter()
                    .rev()
                    .fold(0, |set, word| set << 1 | u64::from(packed::get(&word.u, bit)))
            };
            groups.iter().map(of_group).collect()
        };
        let changes: Vec<Change> = earlier
            .iter()
            .map(|&bit| Change {
                mask: packed::of_ones(64 * mask.len(), [bit]),
                words: having(bit),
            })
            .collect();
        let mut meeting: Vec<u64> =
            groups.iter().map(|group| packed::low_mask(group.len())).collect();
        packed::add(&mut meeting, &having(index));
        for (_, change) in earlier.iter().zip(&changes).filter(|(bit, _)| packed::get(mask, **bit))
        {
            packed::add(&mut meeting, &change.words);
        }
        let costs = groups.iter().map(|group| costs[group[0].weight]).collect();
        Self { costs, present: Change { mask: mask.to_vec(), words: meeting }, changes }
    }

    fn cost_of(&self, words: impl Iterator<Item = u64>) -> f64 {
        words.zip(&self.costs).map(|(set, cost)| f64::from(set.count_ones()) * cost).sum()
    }

    /// A walk that rules out one word after another. Writes the best mask on its way, and returns its cost.
    pub(crate) fn improve(mut self, best: &mut [u64], rng: &mut Rng) -> f64 {
        let mut least = self.cost_of(self.present.words.iter().copied());
        for _ in 0..Self::MOVES {
            let Some(word) = self.costly_word(rng) else { break };
            let Some(cost) = self.rule_out(word) else { continue };
            if cost <= least {
                least = cost;
                best.copy_from_slice(&self.present.mask);
            }
        }
        least
    }

    /// A word that meets the constraint, drawn in proportion to its cost.
    fn costly_word(&self, rng: &mut Rng) -> Option<usize> {
        let mut left = rng.random::<f64>() * self.cost_of(self.present.words.iter().copied());
        packed::all_ones(&self.present.words).find(|word| {
            left -= self.costs[word / 64];
            left <= 0.0
        })
    }

    /// Makes the best change that turns this word, and returns the new cost. As in Gaussian elimination,
    /// no other change can then bring the word back.
    fn rule_out(&mut self, word: usize) -> Option<f64> {
        let turning: Vec<usize> = (0..self.changes.len())
            .filter(|&number| packed::get(&self.changes[number].words, word))
            .collect();
        let cost_after = |number: usize| {
            self.cost_of(
                self.present.words.iter().zip(&self.changes[number].words).map(|(a, b)| a ^ b),
            )
        };
        let (chosen, cost) = turning
            .iter()
            .map(|&number| (number, cost_after(number)))
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        let change = self.changes[chosen].clone();
        self.present.add(&change);
        for number in turning.into_iter().filter(|&number| number != chosen) {
            self.changes[number].add(&change);
        }
        Some(cost)
    }
}
