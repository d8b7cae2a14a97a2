//! What is measured.

use anyhow::Result;
use pac_core::Decoder;
use pac_sim::Experiment;

use super::{ours::Input, peer::PeerDecoder};

/// A decoder on a code, at an Eb/N0.
#[derive(Clone)]
pub(super) struct Setting {
    /// The keys of `[code]`.
    pub(super) code: String,
    pub(super) ebn0_db: f64,
    pub(super) modulation: &'static str,
    /// What a decoder gets when it is timed alone.
    pub(super) input: Input,
    /// The keys of the `[[curve]]`.
    pub(super) keys: String,
}

impl Setting {
    /// A PAC code of rate ½: Reed-Muller at n = 128, and DEGA for 2 dB above that.
    pub(super) fn pac(n: usize, ebn0_db: f64, keys: &str) -> Self {
        let profile = if n == 128 { "rm-polar" } else { "dega" };
        let code = format!("n = {n}, k = {}, profile = '{profile}', design_snr_db = 2", n / 2);
        Self { code, ebn0_db, modulation: "bpsk", input: Input::Floats, keys: keys.to_owned() }
    }

    /// The text of its experiment file.
    pub(super) fn text(&self) -> String {
        let Self { code, ebn0_db, modulation, keys, .. } = self;
        format!(
            "code = {{ {code} }}\nchannel = {{ ebn0_db = {ebn0_db}, modulation = '{modulation}' }}\n[[curve]]\n{keys}"
        )
    }

    pub(super) fn experiment(&self) -> Result<Experiment> {
        Ok(Experiment::from_toml(&self.text())?)
    }

    pub(super) fn decoder(&self) -> Result<Box<dyn Decoder>> {
        let Experiment { curves, sweep, .. } = self.experiment()?;
        Ok(curves[0].decoder(&sweep.at(self.ebn0_db, curves[0].code()))?)
    }
}

pub(super) struct Case {
    pub(super) name: String,
    pub(super) ours: Setting,
    pub(super) peer_decoder: PeerDecoder,
    pub(super) whole_chain: bool,
    /// The frames of a round, on each side.
    pub(super) frames: usize,
}

pub(super) const SC: &str = "decoder = 'sc'";
pub(super) const ML_BY_LIST: &str = "decoder = 'ml'\nsearch = 'list'";
const SC_IN_BYTES: &str =
    "decoder = 'sc'\nfixed_point = { channel_bits = 6, llr_bits = 8, step = 0.5 }";
const FANO: &str = "decoder = 'fano'\nsearch = 'top-down'\ncritical_set = true\nadaptive_metric = true\n\
                    update_explored = true\nmax_diversions = 4";

/// CCITT's CRC-16 and gzip's CRC-32, as whole polynomials.
const CRC_16: u64 = 0x11021;
const CRC_32: u64 = 0x1_04C1_1DB7;

/// The paper's sequential decoders, by name and keys.
pub(super) const SEARCHES: [(&str, &str); 6] = [
    ("Classic Fano", "decoder = 'fano'"),
    ("Bottom-up Fano", "decoder = 'fano'\nsearch = 'bottom-up'"),
    ("Top-down Fano", "decoder = 'fano'\nsearch = 'top-down'"),
    ("Fano with all strategies", FANO),
    ("Stack 256", "decoder = 'stack'\ndepth = 256"),
    ("Stack 1024", "decoder = 'stack'\ndepth = 1024"),
];

pub(super) fn full_list(size: usize) -> String {
    format!("{}\nbounded = false", default_list(size))
}

pub(super) fn default_list(size: usize) -> String {
    format!("decoder = 'list'\nlist_size = {size}")
}

impl Case {
    fn new(
        name: &str,
        n: usize,
        ebn0_db: f64,
        keys: &str,
        peer_decoder: PeerDecoder,
        frames: usize,
    ) -> Self {
        Self {
            name: format!("{name}, ({n},{}), {ebn0_db} dB", n / 2),
            ours: Setting::pac(n, ebn0_db, keys),
            peer_decoder,
            whole_chain: name.contains("chain"),
            frames,
        }
    }

    /// A CRC-aided polar code with DEGA for the running SNR.
    fn adaptive(n: usize, k: usize, crc: u64, ebn0_db: f64) -> Self {
        let code = format!(
            "n = {n}, k = {k}, crc = {crc}, generator = 1, profile = 'dega', design_snr_db = {ebn0_db}"
        );
        Self {
            name: format!(
                "Adaptive list 32, whole chain, ({n},{k}) + CRC-{}, {ebn0_db} dB",
                crc.ilog2()
            ),
            ours: Setting {
                code,
                ebn0_db,
                modulation: "bpsk",
                input: Input::Floats,
                keys: default_list(32) + "\nadaptive = true",
            },
            peer_decoder: PeerDecoder::Adaptive(32),
            whole_chain: true,
            frames: (1 << 24) / n,
        }
    }
}

pub(super) fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for (n, ebn0_db, sizes) in [(128, 2.5, &[2, 4, 8, 32, 256][..]), (1024, 2.0, &[8, 32])] {
        for &size in sizes {
            let name = format!("Full list {size}");
            let frames = (1 << 23) / (n * size);
            cases.push(Case::new(
                &name,
                n,
                ebn0_db,
                &full_list(size),
                PeerDecoder::List(size),
                frames,
            ));
        }
    }
    cases.extend([
        Case::new("Default list 32", 128, 3.0, &default_list(32), PeerDecoder::List(32), 4096),
        Case::new("Default list 256", 128, 3.0, &default_list(256), PeerDecoder::List(256), 512),
        Case::adaptive(512, 256, CRC_16, 2.5),
        Case::adaptive(1024, 512, CRC_16, 2.0),
        Case::adaptive(2048, 1723, CRC_32, 4.0),
        Case::adaptive(2048, 1723, CRC_32, 4.5),
        Case::adaptive(8192, 4096, CRC_32, 2.0),
    ]);
    for (name, keys, peer_decoder) in [
        ("SC, whole chain", SC, PeerDecoder::Sc),
        ("SC alone in floats", SC, PeerDecoder::ScInFloats),
    ] {
        cases.extend(
            [128, 1024].map(|n| Case::new(name, n, 2.5, keys, peer_decoder, (1 << 24) / n)),
        );
    }
    cases.extend([
        Case::new("SC alone in 8 bits", 1024, 2.5, SC_IN_BYTES, PeerDecoder::ScInBytes, 1 << 14),
        Case::new(
            "Exact ML, whole chain, against list 32",
            128,
            4.0,
            ML_BY_LIST,
            PeerDecoder::List(32),
            4096,
        ),
        Case::new(
            "Fano with all strategies, against list 32",
            128,
            3.0,
            FANO,
            PeerDecoder::List(32),
            4096,
        ),
    ]);
    cases
}
