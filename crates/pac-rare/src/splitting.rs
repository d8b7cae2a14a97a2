//! All other failures, by sequential Monte Carlo on the set of frames that fail.
//!
//! The *particles* are failing frames. At each level they are weighed by the ratio of the noise's
//! densities, whose mean is the ratio of the two error rates. Then they are resampled and moved.

use pac_core::Error;
use rand::RngExt;

use crate::{
    noise::{Noise, Rng},
    trial::{BATCH, Frame, Outcome, Trial},
};

/// Errors are common enough where this many batches have this many. That is a FER of about 0.004.
const PROBE_BATCHES: usize = 16;
const PROBE_FAILURES: usize = 4;

/// The first count ends here with the particles that it has: after lucky errors in a probe, or sooner
/// if not even the strongest noise makes errors common, as when every failure is a light word.
const MOST_COUNTED_BATCHES: usize = 1 << 14;
const HOPELESS_BATCHES: usize = 64;

/// The share of the noise that a move renews adapts, so that about this share of the moves is kept.
const WANTED_ACCEPTANCE: f64 = 0.3;
const FIRST_STEP: f64 = 0.04;
const LEAST_STEP: f64 = 1e-4;

/// A level has moves until they have renewed this share of a particle, within these numbers of sweeps.
const WANTED_RENEWAL: f64 = 0.4;
const SWEEPS: std::ops::RangeInclusive<usize> = 8..=48;

/// Every so many sweeps, a move has a new message too.
const SWEEPS_PER_MESSAGE: usize = 4;

/// Below this many kept moves for each particle, a level has not mixed.
const LEAST_KEPT_MOVES: f64 = 1.0;

pub(crate) struct Splitting {
    pub(crate) fer: f64,
    pub(crate) has_mixed: bool,
}

pub(crate) fn estimate(
    trial: &mut Trial<'_>,
    wanted: Noise,
    rng: &mut Rng,
) -> Result<Splitting, Error> {
    let proposals = vec![Frame::new(&trial.code, wanted); BATCH];
    let size = trial.effort() * BATCH;
    let mut swarm = Swarm { trial, rng, size, particles: Vec::new(), proposals, step: FIRST_STEP };
    let (levels, most_batches) = swarm.levels(wanted)?;
    let mut estimate = Splitting { fer: swarm.count(levels[0], most_batches)?, has_mixed: true };
    for (index, &[stronger, level]) in levels.array_windows().enumerate() {
        if estimate.fer == 0.0 {
            break;
        }
        // The first particles are independent already.
        if index > 0 {
            estimate.has_mixed &= swarm.shake(stronger)?;
        }
        estimate.fer *= swarm.reweigh(stronger, level);
    }
    Ok(estimate)
}

struct Swarm<'a, 'b> {
    trial: &'a mut Trial<'b>,
    rng: &'a mut Rng,
    /// The number of particles that it wants.
    size: usize,
    particles: Vec<Frame>,
    proposals: Vec<Frame>,
    step: f64,
}

impl Swarm<'_, '_> {
    /// From the weakest noise that makes errors common, down to the wanted one. The frames that
    /// choose the first level are not used again, so the choice brings no bias.
    /// It also returns how many batches the first level is worth.
    fn levels(&mut self, wanted: Noise) -> Result<(Vec<Noise>, usize), Error> {
        let mut levels = vec![wanted];
        while !self.are_errors_common(levels[0])? {
            match levels[0].stronger(self.trial.code.n()) {
                Some(stronger) => levels.insert(0, stronger),
                None => return Ok((levels, HOPELESS_BATCHES)),
            }
        }
        Ok((levels, MOST_COUNTED_BATCHES))
    }

    fn are_errors_common(&mut self, level: Noise) -> Result<bool, Error> {
        let mut failures = 0;
        for _ in 0..PROBE_BATCHES {
            failures += self
                .try_fresh_frames(level)?
                .iter()
                .filter(|&outcome| *outcome == Outcome::Rest)
                .count();
            if failures >= PROBE_FAILURES {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_fresh_frames(&mut self, level: Noise) -> Result<Vec<Outcome>, Error> {
        for frame in &mut self.proposals {
            frame.draw_message(&self.trial.code, self.rng)?;
            level.draw(self.rng, &mut frame.noise);
        }
        self.trial.run(&self.proposals)
    }

    /// Finds the first particles, and returns an unbiased estimate of the FER there.
    fn count(&mut self, level: Noise, most_batches: usize) -> Result<f64, Error> {
        for batch in 0..most_batches {
            for (index, outcome) in self.try_fresh_frames(level)?.into_iter().enumerate() {
                if outcome == Outcome::Rest {
                    self.particles.push(self.proposals[index].clone());
                }
                if self.particles.len() == self.size {
                    return Ok((self.size - 1) as f64 / (batch * BATCH + index) as f64);
                }
            }
        }
        Ok(self.particles.len() as f64 / (most_batches * BATCH) as f64)
    }

    /// Resamples the particles for the next level, and returns their mean weight.
    fn reweigh(&mut self, from: Noise, to: Noise) -> f64 {
        let weights: Vec<f64> = self
            .particles
            .iter()
            .map(|particle| libm::exp(to.log_ratio(from, &particle.noise)))
            .collect();
        let total: f64 = weights.iter().sum();
        // Evenly spaced pointers with one random offset.
        let offset = self.rng.random::<f64>();
        let mut resampled = Vec::with_capacity(self.size);
        let mut so_far = 0.0;
        for (particle, weight) in self.particles.iter().zip(&weights) {
            so_far += weight;
            while resampled.len() < self.size
                && (resampled.len() as f64 + offset) / self.size as f64 * total < so_far
            {
                resampled.push(particle.clone());
            }
        }
        self.particles = resampled;
        total / weights.len() as f64
    }

    /// Moves the particles within the failures, and tells whether they have mixed.
    fn shake(&mut self, level: Noise) -> Result<bool, Error> {
        let (mut kept_moves, mut renewal) = (0.0, 0.0);
        for sweep in 1..=*SWEEPS.end() {
            let has_new_message = sweep % SWEEPS_PER_MESSAGE == 0;
            let acceptance = self.sweep(level, has_new_message)?;
            kept_moves += acceptance;
            renewal += acceptance * self.step;
            self.step =
                (self.step * libm::exp(acceptance - WANTED_ACCEPTANCE)).clamp(LEAST_STEP, 1.0);
            if sweep >= *SWEEPS.start() && renewal >= WANTED_RENEWAL {
                break;
            }
        }
        Ok(kept_moves >= LEAST_KEPT_MOVES)
    }

    /// Proposes a move for each particle, and returns the share that still fail and so are kept.
    fn sweep(&mut self, level: Noise, has_new_message: bool) -> Result<f64, Error> {
        let mut kept = 0;
        for particles in self.particles.chunks_mut(BATCH) {
            let proposals = &mut self.proposals[..particles.len()];
            for (proposal, particle) in proposals.iter_mut().zip(&*particles) {
                level.propose(self.rng, self.step, &particle.noise, &mut proposal.noise);
                if has_new_message {
                    proposal.draw_message(&self.trial.code, self.rng)?;
                } else {
                    proposal.copy_message(particle);
                }
            }
            for (index, outcome) in self.trial.run(proposals)?.into_iter().enumerate() {
                if outcome == Outcome::Rest {
                    std::mem::swap(&mut particles[index], &mut proposals[index]);
                    kept += 1;
                }
            }
        }
        Ok(f64::from(kept) / self.particles.len() as f64)
    }
}
