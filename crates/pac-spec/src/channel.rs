//! The built-in channels.

use pac_channel::{Awgn, Bec, Bsc, Demapper, Modulation, Qam, Rayleigh, WithoutCodeword};
use pac_core::{Bits, Channel, Error, SimdLevel, internal::esn0};

use crate::idle_key::IdleKey;

/// The greatest magnitude of an SNR, in dB.
const MOST_DB: f64 = 100.0;

/// The `kind` of a built-in channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelKind {
    /// Gaussian noise. Its points are an SNR.
    #[default]
    Awgn,
    /// Rayleigh fading with independent gains that the receiver knows. Its points are an SNR.
    Rayleigh,
    /// The binary symmetric channel. Its points are the crossover probability.
    Bsc,
    /// The binary erasure channel. Its points are the probability of an erasure.
    Bec,
}

impl ChannelKind {
    #[doc(hidden)]
    pub const NAMED: [(&str, Self); 4] = [
        ("awgn", Self::Awgn),
        ("rayleigh", Self::Rayleigh),
        ("bsc", Self::Bsc),
        ("bec", Self::Bec),
    ];
}

/// The names of `modulation`.
pub const MODULATIONS: [(&str, Modulation); 6] = [
    ("bpsk", Modulation::Bpsk),
    ("qpsk", Modulation::Qpsk),
    ("16qam", Modulation::Qam16),
    ("64qam", Modulation::Qam64),
    ("256qam", Modulation::Qam256),
    ("1024qam", Modulation::Qam1024),
];

/// The names of `demapper`.
pub const DEMAPPERS: [(&str, Demapper); 2] =
    [("exact", Demapper::Exact), ("max-log", Demapper::MaxLog)];

/// A measure of the SNR, in dB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Snr {
    /// `ebn0_db`: the energy for each message bit.
    #[default]
    EbN0,
    /// `esn0_db`: the energy for each symbol.
    EsN0,
}

impl Snr {
    /// The name of its key in an experiment file, and of its column in the results.
    pub fn key(self) -> &'static str {
        match self {
            Self::EbN0 => "ebn0_db",
            Self::EsN0 => "esn0_db",
        }
    }
}

/// What is sent. Without a codeword, a run counts false alarms: the frames that the decoder accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// The codeword of a random message.
    #[default]
    Codeword,
    /// Nothing, so the receiver gets noise alone.
    None,
    /// Random bits, such as another user's signal.
    Random,
}

impl Signal {
    pub(crate) const NAMED: [(&str, Self); 3] =
        [("codeword", Self::Codeword), ("none", Self::None), ("random", Self::Random)];
    /// The names in stored results, where a codeword has none.
    const STORED: [(&str, Self); 2] = [("noise alone", Self::None), ("random bits", Self::Random)];
}

/// A built-in channel: the `[channel]` table without its points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelSpec {
    /// Its model.
    pub kind: ChannelKind,
    /// Whether its points are Eb/N0 or Es/N0, if it has Gaussian noise.
    pub snr: Snr,
    /// The constellation, if it has Gaussian noise.
    pub modulation: Modulation,
    /// How QAM's LLRs are made.
    pub demapper: Demapper,
    /// The seed of a random order in which the bits go into QAM's symbols.
    pub interleaver: Option<u64>,
    /// `interleaver = false`: the lack of an interleaver is meant, and gets no
    /// [warning](Self::warnings).
    pub keeps_bit_order: bool,
    /// What is sent.
    pub signal: Signal,
}

impl From<ChannelKind> for ChannelSpec {
    fn from(kind: ChannelKind) -> Self {
        Self { kind, ..Self::default() }
    }
}

/// The name of `value` in a table of names.
pub fn name_of<T: PartialEq>(named: &[(&str, T)], value: T) -> String {
    named.iter().filter(|(_, other)| *other == value).map(|(name, _)| *name).collect()
}

fn named<T: Copy>(named: &[(&str, T)], name: &str) -> Option<T> {
    named.iter().find(|(other, _)| *other == name).map(|&(_, value)| value)
}

impl ChannelSpec {
    /// The name that is stored with the results, such as `awgn` or `rayleigh, 16qam, max-log`.
    #[doc(hidden)]
    pub fn name(self) -> String {
        let mut parts = vec![name_of(&ChannelKind::NAMED, self.kind)];
        if self.modulation != Modulation::Bpsk {
            parts.push(name_of(&MODULATIONS, self.modulation));
        }
        if self.demapper != Demapper::Exact {
            parts.push(name_of(&DEMAPPERS, self.demapper));
        }
        parts.extend(self.interleaver.map(|seed| format!("interleaver {seed}")));
        parts.extend(self.counts_false_alarms().then(|| name_of(&Signal::STORED, self.signal)));
        parts.join(", ")
    }

    /// Recovers the kind, SNR and modulation from stored results; `None` for a custom channel.
    #[doc(hidden)]
    pub fn of_stored(name: &str, axis: &str) -> Option<Self> {
        let mut parts = name.split(", ");
        let kind = named(&ChannelKind::NAMED, parts.next()?)?;
        let modulation = parts.find_map(|part| named(&MODULATIONS, part)).unwrap_or_default();
        let snr = if axis == Snr::EsN0.key() { Snr::EsN0 } else { Snr::EbN0 };
        let signal =
            name.split(", ").find_map(|part| named(&Signal::STORED, part)).unwrap_or_default();
        Some(Self { snr, modulation, signal, ..kind.into() })
    }

    #[doc(hidden)]
    pub fn counts_false_alarms(self) -> bool {
        self.signal != Signal::Codeword
    }

    /// The key of its points.
    #[doc(hidden)]
    pub fn axis(self) -> &'static str {
        match self.kind {
            ChannelKind::Awgn | ChannelKind::Rayleigh => self.snr.key(),
            ChannelKind::Bsc => "crossover",
            ChannelKind::Bec => "erasure",
        }
    }

    #[doc(hidden)]
    pub fn is_gaussian(self) -> bool {
        matches!(self.kind, ChannelKind::Awgn | ChannelKind::Rayleigh)
    }

    /// Whether the bits' noise is independent. Only then is the codeword that is closest to the LLRs
    /// the most likely one.
    #[doc(hidden)]
    pub fn has_independent_bits(self) -> bool {
        matches!(self.modulation, Modulation::Bpsk | Modulation::Qpsk)
    }

    /// Whether the bounds for BPSK over AWGN apply to `n` bits. They do for QPSK without filler
    /// bits.
    #[doc(hidden)]
    pub fn has_bounds(self, n: usize) -> bool {
        self.kind == ChannelKind::Awgn
            && !self.counts_false_alarms()
            && self.has_independent_bits()
            && n.is_multiple_of(self.modulation.bits_per_symbol())
    }

    /// Converts a point to the `wanted` measure of the SNR, for `n` bits of this rate. It is `None`
    /// if the points are not an SNR.
    #[doc(hidden)]
    pub fn snr_db(self, wanted: Snr, value: f64, n: usize, rate: f64) -> Option<f64> {
        let offset = self.modulation.esn0_offset_db(n, rate);
        self.is_gaussian().then_some(match (self.snr, wanted) {
            (Snr::EbN0, Snr::EsN0) => value + offset,
            (Snr::EsN0, Snr::EbN0) => value - offset,
            _ => value,
        })
    }

    #[doc(hidden)]
    pub fn check(self) -> Result<(), Error> {
        let is_bpsk = self.modulation == Modulation::Bpsk;
        if self.signal == Signal::None && !(is_bpsk && self.is_gaussian()) {
            let reason = "`signal = \"none\"` needs BPSK with kind = \"awgn\" or \"rayleigh\"; use \"random\" here";
            return Err(Error::invalid("signal", reason));
        }
        let (key, needed) = match self.is_gaussian() {
            false if !is_bpsk => ("modulation", "kind = \"awgn\" or \"rayleigh\""),
            false if self.snr == Snr::EsN0 => ("esn0_db", "kind = \"awgn\" or \"rayleigh\""),
            _ if is_bpsk && self.demapper != Demapper::Exact => {
                ("demapper", "a `modulation` other than BPSK")
            }
            _ if is_bpsk && self.interleaver.is_some() => {
                ("interleaver", "a `modulation` other than BPSK")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(key, format!("`{key}` has no effect here; it needs {needed}")))
    }

    /// Warnings about settings that are allowed but are probably mistakes.
    pub fn warnings(self) -> Vec<String> {
        let is_qpsk = self.modulation == Modulation::Qpsk;
        // The two bits of a QPSK symbol are equally reliable, but they fade together.
        let order_matters = !self.counts_false_alarms()
            && (!self.has_independent_bits() || is_qpsk && self.kind == ChannelKind::Rayleigh);
        let mut warnings = Vec::new();
        if order_matters && self.interleaver.is_none() && !self.keeps_bit_order {
            warnings.push(format!(
                "{} without an interleaver can multiply the errors of one code and leave those of \
                 another unchanged, which skews a comparison. Set `interleaver` to true, or to false to \
                 keep the order of the bits without this warning",
                name_of(&MODULATIONS, self.modulation)
            ));
        }
        if is_qpsk && self.demapper != Demapper::Exact {
            warnings
                .push(IdleKey { key: "demapper", reason: "max-log is exact for QPSK" }.to_string());
        }
        warnings
    }

    /// The channel at one of its points, for `n` bits of this rate.
    ///
    /// # Errors
    /// If its settings do not go together, it has no such point, or the rate is not in (0, 1].
    pub fn build(
        self,
        value: f64,
        n: usize,
        rate: f64,
        simd: SimdLevel,
    ) -> Result<Box<dyn Channel + Send + Sync>, Error> {
        self.check()?;
        let rate_of_snr = if self.snr == Snr::EsN0 { 1.0 } else { rate };
        let channel: Box<dyn Channel + Send + Sync> = match self.kind {
            _ if self.modulation != Modulation::Bpsk => {
                Box::new(self.qam(value, n, rate)?.with_simd(simd))
            }
            ChannelKind::Awgn => Box::new(Awgn::new(value, rate_of_snr)?.with_simd(simd)),
            ChannelKind::Rayleigh => Box::new(Rayleigh::new(value, rate_of_snr)?.with_simd(simd)),
            ChannelKind::Bsc => Box::new(Bsc::new(value)?),
            ChannelKind::Bec => Box::new(Bec::new(value)?),
        };
        Ok(match self.signal {
            Signal::Codeword => channel,
            Signal::None => Box::new(WithoutCodeword::noise_alone(channel)),
            Signal::Random => Box::new(WithoutCodeword::random_bits(channel)),
        })
    }

    fn qam(self, value: f64, n: usize, rate: f64) -> Result<Qam, Error> {
        esn0(value, rate)?;
        let esn0_db =
            self.snr_db(Snr::EsN0, value, n, rate).unwrap_or(value).clamp(-MOST_DB, MOST_DB);
        let qam = Qam::new(self.modulation, esn0_db)?.with_demapper(self.demapper);
        let qam = if self.kind == ChannelKind::Rayleigh { qam.with_fading() } else { qam };
        match self.interleaver {
            Some(seed) => qam.with_interleaver(n, seed),
            None => Ok(qam),
        }
    }

    /// The Eb/N0 at which BPSK over AWGN has the same Bhattacharyya parameter, Z = e^(−Es/N0).
    #[doc(hidden)]
    pub fn equivalent_ebn0_db(self, value: f64, n: usize, rate: f64) -> f64 {
        let ebn0_db =
            self.snr_db(Snr::EbN0, value, n, rate).unwrap_or(value).clamp(-MOST_DB, MOST_DB);
        let bhattacharyya = match self.kind {
            _ if !self.has_independent_bits() => {
                self.measured_bhattacharyya(value, n, rate).unwrap_or(1.0)
            }
            ChannelKind::Awgn => return ebn0_db,
            ChannelKind::Rayleigh => 1.0 / (1.0 + rate * libm::exp10(ebn0_db / 10.0)),
            ChannelKind::Bsc => 2.0 * (value * (1.0 - value)).sqrt(),
            ChannelKind::Bec => value,
        };
        (10.0 * libm::log10(-libm::log(bhattacharyya) / rate)).clamp(-MOST_DB, MOST_DB)
    }

    /// Estimates the Bhattacharyya parameter as the mean of 1/cosh(LLR/2), on one long frame that
    /// sends every symbol equally often.
    fn measured_bhattacharyya(self, value: f64, n: usize, rate: f64) -> Result<f64, Error> {
        const SYMBOLS: usize = 4096;
        let width = self.modulation.bits_per_symbol();
        let bits: Bits =
            (0..SYMBOLS * width).map(|bit| (bit / width) >> (bit % width) & 1 == 1).collect();
        let mut llrs = vec![0.0; bits.len()];
        let plain = Self { demapper: Demapper::Exact, interleaver: None, ..self };
        plain.qam(value, n, rate)?.transmit(&bits, 0, &mut llrs)?;
        Ok(llrs.iter().map(|&llr| 1.0 / libm::cosh(f64::from(llr) / 2.0)).sum::<f64>()
            / llrs.len() as f64)
    }
}
