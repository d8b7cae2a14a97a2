//! Choosing the precoder of a profile, so that light words cost least.

use std::sync::Arc;

use pac_construct::internal::visit_words;
use pac_core::{Blueprint, Cancel, Code, Construction, Error};
use rand::{RngExt, seq::IndexedRandom};

use crate::{
    draft::{Draft, Precoder, Shape},
    rivals::count,
    sieve::{Sieve, Word},
    workers::Rng,
};

/// What it takes to build a code, in the time of visits, for each of its bits.
const VISITS_TO_BUILD: u64 = 100;

pub(crate) struct Polisher<'a> {
    pub(crate) shape: &'a Shape,
    /// Of a word of each weight that is light.
    pub(crate) costs: &'a [f64],
    /// For one count of the light words, and for all.
    pub(crate) max_visits: u64,
    pub(crate) budget: u64,
    pub(crate) cancel: &'a Cancel,
}

impl Polisher<'_> {
    /// The best draft that it meets.
    pub(crate) fn polish(&self, mut draft: Draft, rng: &mut Rng) -> Result<Draft, Error> {
        let first = count(
            &self.shape.build(&draft)?,
            self.costs,
            f64::INFINITY,
            self.max_visits,
            self.cancel,
        )?;
        let mut cost = first.cost.unwrap_or(f64::INFINITY);
        let mut spent = first.visits;
        while spent < self.budget && cost > 0.0 {
            spent += VISITS_TO_BUILD * draft.is_info.len() as u64;
            spent += match draft.precoder {
                Precoder::Generator(_) => self.try_generator(&mut draft, &mut cost, rng)?,
                Precoder::Masks(_) => self.renew_constraint(&mut draft, &mut cost, rng)?,
            };
        }
        Ok(draft)
    }

    /// Returns the visits that it took.
    fn try_generator(
        &self,
        draft: &mut Draft,
        cost: &mut f64,
        rng: &mut Rng,
    ) -> Result<u64, Error> {
        let generator = match draft.precoder {
            Precoder::Generator(generator) if rng.random() => {
                self.shape.changed_generator(generator, rng)
            }
            _ => self.shape.random_generator(rng),
        };
        let other =
            Draft { is_info: draft.is_info.clone(), precoder: Precoder::Generator(generator) };
        let count =
            count(&self.shape.build(&other)?, self.costs, *cost, self.max_visits, self.cancel)?;
        if let Some(less) = count.cost {
            *draft = other;
            *cost = less;
        }
        Ok(count.visits)
    }

    /// Frees one frozen bit, and gives it the constraint that rules out the costliest of the words
    /// that this lets in. Returns the visits that it took.
    fn renew_constraint(
        &self,
        draft: &mut Draft,
        cost: &mut f64,
        rng: &mut Rng,
    ) -> Result<u64, Error> {
        let code = self.shape.build(draft)?;
        let is_open = |&index: &usize| !draft.is_info[index] && index > code.info_set()[0];
        let open: Vec<usize> = self.shape.usable.iter().copied().filter(is_open).collect();
        let (Some(&index), Precoder::Masks(masks)) = (open.choose(rng), &mut draft.precoder) else {
            return Ok(self.budget);
        };
        let mut words: Vec<Word> = Vec::new();
        let max_visits = 2 * self.max_visits;
        let visits = visit_words(
            &freed(&code, index)?,
            self.costs.len() - 1,
            max_visits,
            self.cancel,
            &mut |u, weight| {
                words.push(Word { u: u.to_vec(), weight });
                true
            },
        )?;
        if visits <= max_visits {
            let earlier: Vec<usize> =
                code.free_set().iter().copied().take_while(|&bit| bit < index).collect();
            let mask = &mut Arc::make_mut(masks)[index];
            *cost = Sieve::new(words, index, &earlier, mask, self.costs).improve(mask, rng);
        }
        Ok(visits)
    }
}

/// The code without the constraint on one frozen bit.
fn freed(code: &Code, index: usize) -> Result<Code, Error> {
    let mut dynamic = code.constraints();
    dynamic.remove(&index);
    let info_set = code.free_set().iter().copied().chain([index]).collect();
    let construction = Construction::Constraints { info_set, dynamic };
    Code::from_blueprint(Blueprint::new(construction, code.rate_matching().clone()))
}
