//! Timing our own decoders and engine.

use std::{hint::black_box, time::Instant};

use anyhow::Result;
use fearless_simd::{Level, dispatch, f32x8, prelude::*, u32x8};
use pac_core::{Decoded, Decoder, internal::lanes};
use pac_sim::{Experiment, RunOptions};

use super::sample::Sample;
use crate::support::noisy_frame;

/// The decoder alone, in batches, on frames that are made outside the timed part.
pub(super) fn decoder_alone(
    decoder: &mut dyn Decoder,
    ebn0_db: f64,
    frames: usize,
    round: usize,
) -> Result<Sample> {
    let code = decoder.code().clone();
    let batch = (4096 / code.n()).clamp(8, 32);
    let (mut decoded, mut seconds, mut errors) = (vec![Decoded::default(); batch], 0.0, 0);
    for first in (round * frames..(round + 1) * frames).step_by(batch) {
        let seeds = first..(first + batch).min((round + 1) * frames);
        let made = seeds
            .map(|seed| noisy_frame(&code, ebn0_db, seed as u64))
            .collect::<Result<Vec<_>>>()?;
        let llrs: Vec<f32> = made.iter().flat_map(|frame| frame.1.iter().copied()).collect();
        let start = Instant::now();
        decoder.decode_batch(&llrs, &mut decoded[..made.len()])?;
        seconds += start.elapsed().as_secs_f64();
        errors +=
            made.iter().zip(&decoded).filter(|(frame, decoded)| frame.0 != decoded.message).count()
                as u64;
    }
    Ok(Sample { microseconds: 1e6 * seconds / frames as f64, frames: frames as u64, errors })
}

/// The whole run of an experiment of one point, start-up included.
pub(super) fn whole_chain(
    experiment: &Experiment,
    frames: usize,
    round: usize,
    threads: usize,
) -> Result<Sample> {
    let (mut experiment, mut options) = (experiment.clone(), RunOptions::default());
    (experiment.stop.frame_errors, experiment.stop.max_frames, experiment.seed) =
        (None, frames as u64, round as u64);
    options.threads = threads.try_into().ok();
    let start = Instant::now();
    let errors = experiment.run(&options)?.curves[0].points[0].counts.frame_errors;
    Ok(Sample {
        microseconds: 1e6 * start.elapsed().as_secs_f64() / frames as f64,
        frames: frames as u64,
        errors,
    })
}

/// The nanoseconds for one f or g in a loop that does nothing else, on data in the first cache.
pub(super) fn best_case_nanoseconds() -> f64 {
    const ROWS: usize = 128;
    const REPEATS: usize = 200_000;
    let (inputs, mut outputs) =
        ([lanes::Row([1.5_f32; 8]); 2 * ROWS], [lanes::Row::<f32>::default(); 2 * ROWS]);
    let start = Instant::now();
    dispatch!(Level::new(), simd => for _ in 0..REPEATS {
        let (inputs, sums) = (black_box(&inputs), u32x8::splat(simd, black_box(0)));
        for row in 0..ROWS {
            let (a, b): (f32x8<_>, f32x8<_>) = (inputs[row].get(simd), inputs[row + ROWS].get(simd));
            (outputs[row].0, outputs[row + ROWS].0) = (*lanes::f(false, a, b), *lanes::g(a, b, sums));
        }
        black_box(&mut outputs);
    });
    1e9 * start.elapsed().as_secs_f64() / (2 * 8 * ROWS * REPEATS) as f64
}
