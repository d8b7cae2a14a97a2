//! The errors in which another codeword beats the sent one. They are too scattered to sample well, so
//! they are computed: each word has a cost that depends on its weight.

use pac_construct::internal::visit_words;
use pac_core::{Cancel, Code, Error, internal::linear_part};
use rand::{RngExt, seq::SliceRandom};

use crate::{
    judge::MakeDecoder,
    pool::{Frame, failures},
    tilt::{Samples, Tilted},
    workers::{Workers, rng_of_task},
};

/// So many weights are tried, each on so many frames, and the others lie on lines between them.
const TRIED_WEIGHTS: usize = 16;
const TRIED_FRAMES: usize = 256;

/// Where a word spoils less than this share of the frames that it wins, so few frames cannot tell the share.
const LEAST_SHARE: f64 = 0.1;

/// The channel, as far as rivals are concerned.
pub(crate) struct Duels {
    pub(crate) esn0: f64,
    plain: Tilted,
    tied: Vec<f32>,
}

impl Duels {
    pub(crate) fn new(samples: &Samples) -> Self {
        Self { esn0: samples.esn0(), plain: samples.tilted(0.0), tied: samples.tied() }
    }

    /// For each weight, what one more word of it adds to the FER. That is the chance that it beats the sent
    /// word, times the share of those frames that the decoder gets right as things are.
    pub(crate) fn costs(
        &self,
        code: &Code,
        most_weight: usize,
        make: &MakeDecoder<'_>,
        seed: u64,
        workers: &Workers,
    ) -> Result<Vec<f64>, Error> {
        let spacing = (code.n() - code.k()).min(most_weight).div_ceil(TRIED_WEIGHTS).max(1);
        let mut shares = vec![1.0];
        // Two at a time, since heavier words mean slower frames, and are seldom needed.
        while shares[shares.len() - 1] >= LEAST_SHARE && (shares.len() - 1) * spacing < most_weight
        {
            let first = shares.len();
            shares.extend(
                workers.map(2, |task| {
                    self.share(code, (first + task) * spacing, make, seed, workers)
                })?,
            );
        }
        let mut costs = Vec::new();
        for weight in 0..=most_weight {
            let [below, above] =
                [0, 1].map(|more| shares.get(weight / spacing + more).copied().unwrap_or(0.0));
            let share = below + (above - below) * (weight % spacing) as f64 / spacing as f64;
            if share < LEAST_SHARE {
                break;
            }
            costs.push(share * 0.5 * libm::erfc((weight as f64 * self.esn0).sqrt()));
        }
        Ok(costs)
    }

    fn share(
        &self,
        code: &Code,
        weight: usize,
        make: &MakeDecoder<'_>,
        seed: u64,
        workers: &Workers,
    ) -> Result<f64, Error> {
        let rng = &mut rng_of_task(seed, weight);
        let mut frames =
            vec![Frame { llrs: vec![0.0; code.n()], ..Frame::default() }; TRIED_FRAMES];
        for Frame { llrs, .. } in &mut frames {
            self.plain.draw(rng, llrs);
            for llr in llrs.iter_mut().take(weight) {
                let size = self.tied[rng.random_range(0..self.tied.len() as u32) as usize];
                *llr = if rng.random() { size } else { -size };
            }
            llrs.shuffle(rng);
        }
        let mut decoder = make(code)?;
        decoder.watch(&workers.cancel);
        let failed = failures(&mut decoder, &frames, &Vec::from_iter(0..TRIED_FRAMES), rng)?;
        Ok(1.0 - failed.len() as f64 / TRIED_FRAMES as f64)
    }
}

/// The outcome of counting a code's light words.
pub(crate) struct Count {
    /// There is none if it ran out of visits, or reached its limit.
    pub(crate) cost: Option<f64>,
    pub(crate) visits: u64,
}

/// The cost of a code's words of the weights that `costs` has, if that is below `limit`.
pub(crate) fn count(
    code: &Code,
    costs: &[f64],
    limit: f64,
    max_visits: u64,
    cancel: &Cancel,
) -> Result<Count, Error> {
    let mut cost = 0.0;
    let visits =
        visit_words(&linear_part(code)?, costs.len() - 1, max_visits, cancel, &mut |_, weight| {
            cost += costs[weight];
            cost < limit
        })?;
    Ok(Count { cost: (visits <= max_visits && cost < limit).then_some(cost), visits })
}

/// The first of the `costs`: as many as can be counted for this code within `max_visits`.
pub(crate) fn countable<'a>(
    code: &Code,
    costs: &'a [f64],
    spectrum: &[f64],
    max_visits: u64,
    cancel: &Cancel,
) -> Result<&'a [f64], Error> {
    /// Fewer words than this cannot be told from none.
    const FEWEST_WORDS: f64 = 1e-6;
    for weight in (1..costs.len()).filter(|&weight| spectrum[weight] > FEWEST_WORDS) {
        let is_hopeless = spectrum[weight] > max_visits as f64;
        if is_hopeless
            || count(code, &costs[..=weight], f64::INFINITY, max_visits, cancel)?.cost.is_none()
        {
            return Ok(&costs[..weight]);
        }
    }
    Ok(costs)
}
