//! Runs a rate profile, a decoder and a channel of your own in the engine.

use pac_channel::Awgn;
use pac_core::{Bits, Channel, Code, Decoded, Decoder, Error, Generator, RateProfile};
use pac_decode_list::{ListDecoder, ListOptions};
use pac_sim::{Curve, Experiment, RunOptions, Sweep};

/// The heaviest rows, and among equals the highest indices.
struct HeaviestRows;

impl RateProfile for HeaviestRows {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        let mut indices: Vec<usize> = (0..n).collect();
        indices.sort_by_key(|&index| (index.count_ones(), index));
        Ok(indices.into_iter().rev().take(count).collect())
    }
}

/// A list decoder behind a 4-bit quantiser, as in a modem.
struct Quantised {
    list: ListDecoder,
    levels: Vec<f32>,
}

impl Decoder for Quantised {
    fn code(&self) -> &Code {
        self.list.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.levels.clear();
        self.levels.extend(llrs.iter().map(|llr| llr.round().clamp(-7.0, 7.0)));
        self.list.decode_into(&self.levels, decoded)
    }
}

/// AWGN, with eight bits of each frame lost in a burst.
struct Burst(Awgn);

impl Channel for Burst {
    fn transmit(&self, codeword: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        self.0.transmit(codeword, seed, llrs)?;
        let start = seed as usize % llrs.len();
        llrs.iter_mut().skip(start).take(8).for_each(|llr| *llr = 0.0);
        Ok(())
    }
}

fn main() -> Result<(), pac_sim::Error> {
    let code = Code::new(64, 32, &HeaviestRows, Generator::new(0o133)?, None)?;
    let sweep = Sweep::new("burst of 8", "ebn0_db", &[2.0, 3.0, 4.0], |code, point| {
        Awgn::new(point.value, code.rate()).map(Burst)
    })?;

    let mut experiment = Experiment::new(sweep);
    experiment.curves = vec![
        Curve::new("Floating point", &code, "list 8", |code, _| {
            ListDecoder::new(code, ListOptions::new(8))
        }),
        Curve::new("4 bits", &code, "list 8, 4 bits", |code, _| {
            Ok(Quantised { list: ListDecoder::new(code, ListOptions::new(8))?, levels: Vec::new() })
        }),
    ];
    print!("{}", experiment.run(&RunOptions::default())?);
    Ok(())
}
