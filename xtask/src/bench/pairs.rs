//! Our decoders against each other.

use anyhow::Result;
use pac_plot::significant;

use super::{
    cases::{ML_BY_LIST, Setting, default_list, full_list},
    ours,
    sample::in_turn,
};

pub(super) const HEADER: [&str; 4] = ["A against B", "A, µs", "B, µs", "A over B"];

pub(super) struct Pair {
    pub(super) name: String,
    sides: [Setting; 2],
    frames: usize,
}

impl Pair {
    fn of_decoders(name: &str, n: usize, ebn0_db: f64, keys: [&str; 2], frames: usize) -> Self {
        let name = format!("{name}, ({n},{}), {ebn0_db} dB", n / 2);
        Self { name, sides: keys.map(|keys| Setting::pac(n, ebn0_db, keys)), frames }
    }

    pub(super) fn row(&self, rounds: usize) -> Result<Vec<String>> {
        let experiments = [self.sides[0].experiment()?, self.sides[1].experiment()?];
        let [a, b] = in_turn(rounds, |side, round| {
            ours::decoder_alone(&experiments[side], self.frames, round)
        })?;
        let figures = [a.microseconds, b.microseconds, a.microseconds / b.microseconds];
        Ok([self.name.clone()].into_iter().chain(figures.map(significant)).collect())
    }
}

pub(super) fn pairs() -> Vec<Pair> {
    let in_words = full_list(32) + "\nfixed_point = true";
    let viterbi = "decoder = 'viterbi'\nsurvivors = 4";
    let mut pairs = vec![
        Pair::of_decoders(
            "Best-first ML against ML by list",
            128,
            2.0,
            ["decoder = 'ml'", ML_BY_LIST],
            16384,
        ),
        Pair::of_decoders(
            "Viterbi against full list, 256 paths",
            128,
            2.5,
            [viterbi, &full_list(256)],
            512,
        ),
        Pair::of_decoders("Full list 2 against 8", 128, 2.5, [&full_list(2), &full_list(8)], 8192),
        Pair::of_decoders("Full list 4 against 8", 128, 2.5, [&full_list(4), &full_list(8)], 8192),
        Pair::of_decoders(
            "Fixed against floating point, full list 32",
            128,
            2.5,
            [&in_words, &full_list(32)],
            2048,
        ),
    ];
    // Where the bound does not bite, it must cost little.
    for (n, ebn0_db) in [(128, 0.0), (1024, 1.0)] {
        let keys = [default_list(32), full_list(32)];
        let name = "Default against full list 32";
        pairs.push(Pair::of_decoders(name, n, ebn0_db, [&keys[0], &keys[1]], (1 << 19) / n));
    }
    let of_code = |code: &str| Setting { code: code.to_owned(), ebn0_db: 2.5, keys: full_list(32) };
    pairs.push(Pair {
        name: "eBCH against PAC, full list 32, (128,64), 2.5 dB".to_owned(),
        sides: ["n = 128, k = 64, family = 'ebch'", "n = 128, k = 64"].map(of_code),
        frames: 2048,
    });
    pairs
}
