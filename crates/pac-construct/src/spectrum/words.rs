//! Lists of low-weight codewords.

use std::num::NonZeroUsize;

use pac_core::{
    Bits, Cancel, Code, Error,
    internal::{linear_part, read_message, sorting},
};

use super::{
    SpectrumOptions,
    choice::{HOPELESS_NANOSECONDS, NANOSECONDS_PER_VISIT, TREE_SHARE},
    information_sets::InformationSets,
    possible_weights,
    tree::{Prefix, Search},
};

/// The limits of a search for codewords. They count work and not time, so the result is repeatable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WordLimits {
    /// The greatest number of codewords to return. By default a million.
    pub max_words: usize,
    /// The greatest number of bit decisions; one core makes about 10⁸ a second. By default no
    /// limit. A search on information sets may take about as long again.
    pub max_visits: u64,
    /// Ends the search early, with an error.
    pub cancel: Cancel,
}

impl Default for WordLimits {
    fn default() -> Self {
        Self { max_words: 1_000_000, max_visits: u64::MAX, cancel: Cancel::new() }
    }
}

/// The result of a search for low-weight codewords.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Words {
    /// All the codewords, in ascending order of weight.
    All(Vec<Bits>),
    /// There are more than `max_words`.
    TooMany,
    /// It ran out of `max_visits`.
    TooSlow,
}

/// The codewords of weight 1 to `max_weight`, or the minimum-weight codewords if that is `None`.
///
/// If the CRC has an initial value or a final XOR, they are differences of codewords. It uses one
/// core.
///
/// # Errors
/// If the code has several blocks, or the call is cancelled.
pub fn codewords(
    code: &Code,
    max_weight: Option<usize>,
    limits: &WordLimits,
) -> Result<Words, Error> {
    Lister::new(code, limits, limits.max_visits)?.list(max_weight)
}

/// The same by the tree search alone, which reaches `max_visits` on more codes.
pub fn codewords_in_tree(
    code: &Code,
    max_weight: Option<usize>,
    limits: &WordLimits,
) -> Result<Words, Error> {
    Lister::new(code, limits, 0)?.list(max_weight)
}

/// Lists words by the tree search or on information sets. It chooses between them as a count does.
struct Lister<'a> {
    code: Code,
    limits: &'a WordLimits,
    tree_visits_left: u64,
    sets_nanoseconds_left: f64,
    sets: Option<InformationSets>,
}

impl<'a> Lister<'a> {
    /// The information sets get the time of `sets_visits` bit decisions.
    fn new(code: &Code, limits: &'a WordLimits, sets_visits: u64) -> Result<Self, Error> {
        let sets_nanoseconds = sets_visits as f64 * NANOSECONDS_PER_VISIT;
        Ok(Self {
            code: linear_part(code)?,
            limits,
            tree_visits_left: limits.max_visits,
            sets_nanoseconds_left: sets_nanoseconds.min(HOPELESS_NANOSECONDS),
            sets: None,
        })
    }

    fn list(&mut self, max_weight: Option<usize>) -> Result<Words, Error> {
        if let Some(max_weight) = max_weight {
            return self.up_to(max_weight.min(self.code.n()));
        }
        for weight in possible_weights(&self.code) {
            match self.up_to(weight)? {
                Words::All(words) if words.is_empty() => {}
                found => return Ok(found),
            }
        }
        Ok(Words::All(Vec::new()))
    }

    fn up_to(&mut self, max_weight: usize) -> Result<Words, Error> {
        let Some(mut words) = self.by_the_faster_method(max_weight)? else {
            return Ok(Words::TooSlow);
        };
        if words.len() > self.limits.max_words {
            return Ok(Words::TooMany);
        }
        sorting::sort_by(&mut words, |a, b| {
            a.count_ones().cmp(&b.count_ones()).then_with(|| a.iter().cmp(b.iter()))
        });
        Ok(Words::All(words))
    }

    /// Like the two methods, it gives `None` if it runs out of work, and it ends as soon as it has
    /// too many words.
    fn by_the_faster_method(&mut self, max_weight: usize) -> Result<Option<Vec<Bits>>, Error> {
        let setup = InformationSets::setup_nanoseconds(self.code.n(), self.code.k());
        if self.sets.is_none() && setup < self.sets_nanoseconds_left {
            if let Some(words) = self.by_tree(max_weight, setup, false)? {
                return Ok(Some(words));
            }
            self.sets = Some(InformationSets::new(&self.code.generator_matrix()));
        }
        let of_sets = self.sets.as_ref().map_or(f64::INFINITY, |sets| sets.nanoseconds(max_weight));
        if of_sets >= self.sets_nanoseconds_left {
            return self.by_tree(max_weight, f64::INFINITY, true);
        }
        match self.by_tree(max_weight, TREE_SHARE * of_sets, true)? {
            None => {
                self.sets_nanoseconds_left -= of_sets;
                self.by_information_sets(max_weight)
            }
            found => Ok(found),
        }
    }

    /// Searches for about this long at most. A failed search is taken from the budget only if it
    /// `is_last`, that is, if no longer one will repeat its work.
    fn by_tree(
        &mut self,
        max_weight: usize,
        nanoseconds: f64,
        is_last: bool,
    ) -> Result<Option<Vec<Bits>>, Error> {
        let (code, limits) = (&self.code, self.limits);
        let max_visits = self.tree_visits_left.min((nanoseconds / NANOSECONDS_PER_VISIT) as u64);
        let mut messages = Vec::new();
        let visits = visit_words(code, max_weight, max_visits, &limits.cancel, &mut |v, _| {
            read_message(code, v, messages.push_mut(Bits::default()));
            messages.len() <= limits.max_words
        })?;
        let has_answer = visits <= max_visits || messages.len() > limits.max_words;
        if has_answer || is_last {
            self.tree_visits_left = self.tree_visits_left.saturating_sub(visits);
        }
        has_answer
            .then(|| messages.iter().map(|message| code.encode(message)).collect())
            .transpose()
    }

    fn by_information_sets(&self, max_weight: usize) -> Result<Option<Vec<Bits>>, Error> {
        let (n, limits) = (self.code.n(), self.limits);
        let options = SpectrumOptions {
            threads: Some(NonZeroUsize::MIN),
            progress: None,
            cancel: Some(&limits.cancel),
        };
        let keep = |words: &mut Vec<Bits>, word: &[u64]| {
            words.push_mut(Bits::default()).fill_words(n, |bits| bits.copy_from_slice(word));
            words.len() <= limits.max_words
        };
        self.sets
            .as_ref()
            .map(|sets| Ok(sets.search(max_weight, &options, keep)?.concat()))
            .transpose()
    }
}

/// Calls `reach` with the v and the weight of each codeword of weight 1 to `max_weight`, until
/// `reach` returns false. The code must be linear.
///
/// Returns the number of bit decisions made, which exceeds `max_visits` if the search gave up.
pub fn visit_words(
    code: &Code,
    max_weight: usize,
    max_visits: u64,
    cancel: &Cancel,
    reach: &mut dyn FnMut(&[u64], usize) -> bool,
) -> Result<u64, Error> {
    let mut search = Search::new(code, max_weight, cancel.clone())?;
    search.max_visits = max_visits;
    search.walk(&Prefix::default(), 0, code.mother_n(), |v, weight| {
        weight == 0.0 || reach(v, weight as usize)
    });
    cancel.check()?;
    Ok(search.visits())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(pac_testkit::config(60))]

        #[test]
        fn both_methods_list_the_same_words(code in pac_testkit::codes(1..=6, 10), weight in 1_usize..12) {
            let (limits, weight) = (WordLimits::default(), weight.min(code.n()));
            let mut lister = Lister::new(&code, &limits, u64::MAX).unwrap();
            lister.sets = Some(InformationSets::new(&lister.code.generator_matrix()));
            lister.tree_visits_left = 0;
            let in_tree = codewords_in_tree(&code, Some(weight), &limits).unwrap();
            prop_assert_eq!(lister.up_to(weight).unwrap(), in_tree);
        }
    }
}
