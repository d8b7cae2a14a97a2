//! Our decoders against each other.

use anyhow::Result;
use pac_plot::significant;

use super::{
    cases::{ML_BY_LIST, SC, SEARCHES, Setting, default_list, full_list},
    ours::{self, Input},
    sample::in_turn,
};

pub(super) const HEADER: [&str; 4] = ["A against B", "A, µs", "B, µs", "A over B"];

/// A pair with this in its name is not decoded in batches.
const ONE_FRAME: &str = "one frame a call";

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
            if self.name.contains("chain") {
                ours::whole_chain(&experiments[side], self.frames, round, 1)
            } else {
                let call = self.name.contains(ONE_FRAME).then_some(1);
                ours::in_calls_of(
                    call,
                    self.sides[side].input,
                    &experiments[side],
                    self.frames,
                    round,
                )
            }
        })?;
        let figures = [a.microseconds, b.microseconds, a.microseconds / b.microseconds];
        Ok([self.name.clone()].into_iter().chain(figures.map(significant)).collect())
    }
}

pub(super) fn pairs() -> Vec<Pair> {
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
        Pair::of_decoders(
            "Soft against full min-sum list 8",
            128,
            2.5,
            [&(default_list(8) + "\nsoft = true"), &full_list(8)],
            8192,
        ),
        Pair::of_decoders(
            "Exact against full min-sum list 8",
            128,
            2.5,
            [&(default_list(8) + "\ncheck_node = 'exact'"), &full_list(8)],
            8192,
        ),
        Pair::of_decoders("Full list 2 against 8", 128, 2.5, [&full_list(2), &full_list(8)], 8192),
        Pair::of_decoders("Full list 4 against 8", 128, 2.5, [&full_list(4), &full_list(8)], 8192),
    ];
    for size in [8, 32] {
        let name = format!("Fixed against floating point, full list {size}");
        let keys = [&(full_list(size) + "\nfixed_point = true"), &full_list(size)];
        pairs.push(Pair::of_decoders(&name, 128, 2.5, keys.map(String::as_str), (1 << 16) / size));
    }
    // At these probabilities, the FER is about that of the floats.
    for (name, input) in [
        ("Rounded LLRs", Input::Rounded),
        ("BSC(0.05)", Input::Flips(0.05)),
        ("BEC(0.38)", Input::Erasures(0.38)),
    ] {
        let name = format!("{name} against floats, full list 32");
        let mut pair =
            Pair::of_decoders(&name, 128, 2.5, [&full_list(32); 2].map(String::as_str), 2048);
        pair.sides[0].input = input;
        pairs.push(pair);
    }
    for (name, keys) in SEARCHES {
        let name = format!("{name} against full list 32");
        pairs.push(Pair::of_decoders(&name, 128, 2.5, [keys, &full_list(32)], 4096));
    }
    // Where the bound drops few paths, it must cost little.
    for (n, ebn0_db) in [(128, 0.0), (1024, 1.0)] {
        let keys = [default_list(32), full_list(32)];
        let name = "Default against full list 32";
        pairs.push(Pair::of_decoders(name, n, ebn0_db, [&keys[0], &keys[1]], (1 << 19) / n));
    }
    let of_codes = |name: &str, codes: [&str; 2], keys: String, frames: usize| Pair {
        name: format!("{name}, 2.5 dB"),
        sides: codes.map(|code| Setting { code: code.to_owned(), ..Setting::pac(128, 2.5, &keys) }),
        frames,
    };
    let ebch = ["n = 128, k = 64, family = 'ebch'", "n = 128, k = 64"];
    pairs.push(of_codes("eBCH against PAC, full list 32, (128,64)", ebch, full_list(32), 2048));
    for (link, n, k, crc) in
        [("uplink", 200, 16, 0x61), ("uplink", 864, 400, 0xE21), ("downlink", 432, 140, 0x1B2_B117)]
    {
        let mother_n = usize::next_power_of_two(n);
        let standard = format!("n = {n}, k = {k}, standard = '5g-{link}'");
        let plain = format!("n = {mother_n}, k = {k}, generator = 1, profile = '5g', crc = {crc}");
        let frames = (1 << 21) / mother_n;
        let names = [format!("5G {link} ({n},{k})"), format!("CRC-aided polar ({mother_n},{k})")];
        let name = format!("{} against {}, full list 8", names[0], names[1]);
        pairs.push(of_codes(&name, [&standard, &plain], full_list(8), frames));
        for (name, code) in names.iter().zip([&standard, &plain]) {
            let name = format!("Default against full list 8, {name}");
            let mut pair = of_codes(&name, [code, code], full_list(8), frames);
            pair.sides[0].keys = default_list(8);
            pairs.push(pair);
        }
    }
    // At these SNRs the two have about the same FER.
    for (n, of_qam, of_bpsk) in [(128, 9.5, 4.0), (1024, 9.0, 2.5)] {
        pairs.push(Pair {
            name: format!(
                "64-QAM at {of_qam} dB against BPSK at {of_bpsk} dB, SC, whole chain, ({n},{})",
                n / 2
            ),
            sides: [
                Setting { modulation: "64qam", ..Setting::pac(n, of_qam, SC) },
                Setting::pac(n, of_bpsk, SC),
            ],
            frames: (1 << 24) / n,
        });
    }
    for n in [128, 1024] {
        let pac = Setting::pac(n, 2.5, SC);
        pairs.push(Pair {
            name: format!("SC on PAC against SC on polar, {ONE_FRAME}, ({n},{}), 2.5 dB", n / 2),
            sides: [pac.clone(), Setting { code: pac.code.clone() + ", generator = 1", ..pac }],
            frames: (1 << 23) / n,
        });
    }
    pairs.extend(osd_pairs());
    pairs
}

/// OSD in the whole chain, each against the full list of 32 on PAC(128,64).
fn osd_pairs() -> Vec<Pair> {
    // An affine order would keep the code as it is, so the columns are sorted by a hash.
    let mut columns = Vec::from_iter(0..128_u64);
    columns.sort_by_key(|&column| (column + 1).pow(5).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let ebch = format!("n = 128, k = 64, family = 'ebch', column_order = {columns:?}");
    let (ebch, bch) =
        (("eBCH(128,64)", &*ebch), ("BCH(127,106)", "n = 127, k = 106, family = 'ebch'"));
    let near_ml = ("near ML", "decoder = 'osd'");
    let proved = ("proved ML", "decoder = 'ml'\nsearch = 'osd'");
    let order_2 = ("order 2", "decoder = 'osd'\norder = 2");
    let order_3 = ("order 3", "decoder = 'osd'\norder = 3");
    let jobs = [
        (near_ml, ebch, 2.0),
        (near_ml, ebch, 3.0),
        (proved, ebch, 3.0),
        (proved, ebch, 4.0),
        (proved, bch, 4.0),
        (order_2, ebch, 3.0),
        (order_3, ebch, 3.0),
    ];
    let pair = |((rule, keys), (name, code), ebn0_db): ((&str, &str), (&str, &str), f64)| Pair {
        name: format!("OSD, {rule}, {name}, against full list 32, whole chain, {ebn0_db} dB"),
        sides: [
            Setting { code: code.to_owned(), ..Setting::pac(128, ebn0_db, keys) },
            Setting::pac(128, ebn0_db, &full_list(32)),
        ],
        // A few hard frames take most of the time, so a round must be long.
        frames: 1 << 15,
    };
    jobs.map(pair).into()
}
