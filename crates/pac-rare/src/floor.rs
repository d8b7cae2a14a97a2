//! The failures in which the decoder returns a light word, by importance sampling.
//!
//! A word c of weight w is chosen in proportion to B^w, and the noise is tilted towards it. If the
//! decoder returns c, the frame counts e^(L/2)·ΣB^w, with L the sum of the LLRs against c.

use pac_core::Error;
use rand::RngExt;

use crate::{
    LightWords,
    noise::{Noise, Rng},
    trial::{BATCH, Frame, Outcome, Trial},
};

const BATCHES_PER_EFFORT: usize = 12;

pub(crate) fn estimate(
    trial: &mut Trial<'_>,
    noise: Noise,
    light_words: &LightWords,
    rng: &mut Rng,
) -> Result<f64, Error> {
    let words = light_words.words();
    let mut total = 0.0;
    let running_totals: Vec<f64> = words
        .iter()
        .map(|word| {
            total += libm::pow(noise.bhattacharyya(), word.count_ones() as f64);
            total
        })
        .collect();
    if total == 0.0 {
        return Ok(0.0);
    }

    let mut frames = vec![Frame::new(&trial.code, noise); BATCH];
    let batches = BATCHES_PER_EFFORT * trial.effort();
    let mut sum = 0.0;
    for _ in 0..batches {
        let mut chosen = Vec::new();
        for frame in &mut frames {
            let place = rng.random::<f64>() * total;
            let word = &words
                [running_totals.partition_point(|&so_far| so_far <= place).min(words.len() - 1)];
            frame.draw_message(&trial.code, rng)?;
            noise.draw(rng, &mut frame.noise);
            noise.tilt(rng, word, &mut frame.noise);
            chosen.push(word);
        }
        for (outcome, chosen) in trial.run(&frames)?.into_iter().zip(chosen) {
            if let Outcome::Floor { word, evidence } = outcome
                && word == *chosen
            {
                sum += libm::exp(evidence / 2.0);
            }
        }
    }
    Ok(total * sum / (batches * BATCH) as f64)
}
