//! Timing our own decoders and engine.

use std::{hint::black_box, time::Instant};

use anyhow::Result;
use fearless_simd::{Level, dispatch};
use pac_channel::{Bec, Bsc};
use pac_core::{Channel, CheckNode, Decoded, Decoder, g};
use pac_sim::{Experiment, RunOptions};

use super::sample::Sample;
use crate::support::noisy_frame;

/// The kind of LLRs. All but the first make many path metrics equal.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Floats,
    /// The same, rounded to whole numbers.
    Rounded,
    /// A BSC or a BEC with this probability, in place of AWGN.
    Flips(f64),
    Erasures(f64),
}

/// The decoder alone, in batches, on frames that are made outside the timed part.
pub(super) fn decoder_alone(
    experiment: &Experiment,
    frames: usize,
    round: usize,
) -> Result<Sample> {
    in_calls_of(None, Input::Floats, experiment, frames, round)
}

/// The same with this many frames in a call, if that is given, and on this input.
pub(super) fn in_calls_of(
    call: Option<usize>,
    input: Input,
    experiment: &Experiment,
    frames: usize,
    round: usize,
) -> Result<Sample> {
    let (curve, ebn0_db) = (&experiment.curves[0], experiment.sweep.points()[0]);
    let code = curve.code().clone();
    let mut decoder = curve.decoder(&experiment.sweep.at(ebn0_db, &code))?;
    let batch = (4096 / code.n()).clamp(8, 32).next_multiple_of(decoder.batch_size());
    let (mut decoded, mut seconds, mut errors) = (vec![Decoded::default(); batch], 0.0, 0);
    let (mut llrs, mut sent) = (Vec::new(), Vec::new());
    for first in (round * frames..(round + 1) * frames).step_by(batch) {
        llrs.clear();
        sent.clear();
        for seed in first..(first + batch).min((round + 1) * frames) {
            let (message, mut frame) = noisy_frame(&code, ebn0_db, seed as u64)?;
            let mut send = |channel: &dyn Channel| {
                channel.transmit(&code.encode(&message)?, seed as u64, &mut frame)
            };
            match input {
                Input::Floats => {}
                Input::Rounded => frame.iter_mut().for_each(|llr| *llr = llr.round()),
                Input::Flips(probability) => send(&Bsc::new(probability)?)?,
                Input::Erasures(probability) => send(&Bec::new(probability)?)?,
            }
            sent.push(message);
            llrs.extend(frame);
        }
        let start = Instant::now();
        let call = call.unwrap_or(batch);
        for (llrs, decoded) in
            llrs.chunks(call * code.n()).zip(decoded[..sent.len()].chunks_mut(call))
        {
            decoder.decode_batch(llrs, decoded)?;
        }
        seconds += start.elapsed().as_secs_f64();
        errors +=
            sent.iter().zip(&decoded).filter(|(sent, got)| **sent != got.message).count() as u64;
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
    const PAIRS: usize = 1024;
    const REPEATS: usize = 200_000;
    let inputs = [[1.5_f32; PAIRS]; 2];
    let mut outputs = [[0.0_f32; PAIRS]; 2];
    let start = Instant::now();
    // The compiler vectorises the loop for the level that is dispatched to.
    dispatch!(Level::new(), _ => for _ in 0..REPEATS {
        let [a, b] = black_box(&inputs);
        let partial_sum = black_box(false);
        for pair in 0..PAIRS {
            outputs[0][pair] = CheckNode::MinSum.f(a[pair], b[pair]);
            outputs[1][pair] = g(a[pair], b[pair], partial_sum);
        }
        black_box(&mut outputs);
    });
    1e9 * start.elapsed().as_secs_f64() / (2 * PAIRS * REPEATS) as f64
}
