//! What stays the same throughout a search, and how much work each step gets.

use pac_core::{Code, Error};
use rand::Rng as _;

use crate::{
    aim::Aim,
    draft::{Draft, Precoder, Shape},
    ensemble::Ensemble,
    judge::MakeDecoder,
    pool::{BLOCK_FRAMES, Block, Sampler},
    rivals::{self, Duels},
    tilt::Tilted,
    workers::{Rng, Workers},
};

/// A pool has so many blocks, and one more for every two steps.
const FIRST_BLOCKS: usize = 8;
const MOST_BLOCKS: usize = 128;

/// A long code's pool stops growing at about so many LLRs.
const MOST_POOL_LLRS: usize = 1 << 26;

/// With so many visits for each block and each bit, choosing precoders takes about as long as decoding.
const POLISH_VISITS: u64 = 6000;

pub(crate) struct Problem<'a> {
    pub(crate) shape: Shape,
    pub(crate) ensemble: Ensemble,
    pub(crate) tilts: Vec<Tilted>,
    pub(crate) duels: Duels,
    /// The small lists that thin out a pool.
    pub(crate) filter_sizes: Vec<usize>,
    pub(crate) most_time_steps: Option<f64>,
    pub(crate) make_decoder: Box<MakeDecoder<'a>>,
    pub(crate) workers: Workers,
}

/// The work of one step.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) blocks: usize,
    /// For choosing one precoder.
    pub(crate) visits: u64,
}

impl Problem<'_> {
    pub(crate) fn effort(&self, step: u64) -> Effort {
        let n = self.shape.matching().mother_n();
        let most = (MOST_POOL_LLRS / (BLOCK_FRAMES * n)).min(MOST_BLOCKS);
        let blocks = (FIRST_BLOCKS as u64 + step / 2).min(most as u64);
        Effort { blocks: blocks as usize, visits: POLISH_VISITS * blocks * n as u64 }
    }

    /// A pool that is fair to each of the codes.
    pub(crate) fn draw_pool(
        &self,
        codes: &[Code],
        aim: Aim,
        effort: Effort,
        rng: &mut Rng,
    ) -> Result<Vec<Block>, Error> {
        // With a code's own precoder, a filter would pick out the frames on which that one has rivals.
        let mut filters: Vec<Code> = Vec::new();
        for code in codes {
            if filters.iter().all(|filter| filter.info_set() != code.info_set()) {
                let precoder = Precoder::Generator(self.shape.random_generator(rng));
                let is_info = self.shape.profile_of(code);
                filters.push(self.shape.build(&Draft { is_info, precoder })?);
            }
        }
        let sampler = Sampler {
            tilted: &self.tilts[aim.tilt],
            least_weight: aim.least_weight,
            codes: &filters,
            list_sizes: &self.filter_sizes,
        };
        sampler.draw(effort.blocks, rng.next_u64(), &self.workers)
    }

    /// See [`Duels::costs`].
    pub(crate) fn word_costs(&self, code: &Code, rng: &mut Rng) -> Result<Vec<f64>, Error> {
        let most_weight = self.ensemble.most_weight();
        self.duels.costs(code, most_weight, &self.make_decoder, rng.next_u64(), &self.workers)
    }

    /// Those of the `costs` whose words can be counted in this code within `max_visits`.
    pub(crate) fn light_costs<'c>(
        &self,
        code: &Code,
        costs: &'c [f64],
        max_visits: u64,
    ) -> Result<&'c [f64], Error> {
        let spectrum = self.ensemble.spectrum(&self.shape.profile_of(code));
        rivals::countable(code, costs, &spectrum, max_visits, &self.workers.cancel)
    }

    /// A code's rate of errors from rivals. Its light words are counted if `max_visits` is enough, and
    /// the others are as many as its profile has on average.
    pub(crate) fn rivals(
        &self,
        code: &Code,
        costs: &[f64],
        light_costs: &[f64],
        max_visits: u64,
    ) -> Result<f64, Error> {
        let light =
            rivals::count(code, light_costs, f64::INFINITY, max_visits, &self.workers.cancel)?.cost;
        let counted = if light.is_some() { light_costs.len() } else { 0 };
        let spectrum = self.ensemble.spectrum(&self.shape.profile_of(code));
        let heavy = spectrum.iter().zip(costs).skip(counted).map(|(count, cost)| count * cost);
        Ok(light.unwrap_or(0.0) + heavy.sum::<f64>())
    }
}
