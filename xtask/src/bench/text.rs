//! What `pac-sim decode` does to a frame in text: parse it, decode it, and write its bits.

use std::{hint::black_box, time::Instant};

use anyhow::Result;
use pac_core::Decoded;
use pac_files::{
    Source,
    frames::{Kind, Reader},
};
use pac_plot::significant;

use super::{
    cases::{Setting, default_list},
    ours,
    sample::{Sample, in_turn},
};
use crate::support::noisy_frame;

pub(super) const NAME: &str = "From text against from memory, default list 32, (128,64), 3 dB";
const FRAMES: usize = 8192;

pub(super) fn row(rounds: usize) -> Result<Vec<String>> {
    let setting = Setting::pac(128, 3.0, &default_list(32));
    let (experiment, mut decoder) = (setting.experiment()?, setting.decoder()?);
    let code = decoder.code().clone();
    let mut text = String::new();
    for seed in 0..FRAMES as u64 {
        let llrs = noisy_frame(&code, setting.ebn0_db, seed)?.1;
        text += &llrs.iter().map(f32::to_string).collect::<Vec<_>>().join(" ");
        text.push('\n');
    }
    let [from_text, from_memory] = in_turn(rounds, |side, _| {
        if side == 1 {
            return ours::decoder_alone(&experiment, FRAMES, 0);
        }
        let source = Source::from_bytes("frames", text.as_bytes());
        let (start, mut decoded) = (Instant::now(), Vec::new());
        for chunk in Reader::new(source, Kind::Llrs, code.n())? {
            let llrs = chunk.parse().values;
            decoded.resize_with(llrs.len() / code.n(), Decoded::default);
            decoder.decode_batch(&llrs, &mut decoded)?;
            decoded.iter().for_each(|frame| _ = black_box(frame.message.to_string()));
        }
        let microseconds = 1e6 * start.elapsed().as_secs_f64() / FRAMES as f64;
        Ok(Sample { microseconds, frames: FRAMES as u64, errors: 0 })
    })?;
    let [a, b] = [from_text.microseconds, from_memory.microseconds];
    Ok([NAME.to_owned()].into_iter().chain([a, b, a / b].map(significant)).collect())
}
