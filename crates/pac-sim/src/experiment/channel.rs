//! The built-in channels.

use pac_channel::{Awgn, Bec, Bsc, Rayleigh};
use pac_core::{Channel, Error, SimdLevel};

/// The `kind` of a built-in channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelKind {
    /// Gaussian noise. Its points are Eb/N0 in dB.
    #[default]
    Awgn,
    /// Gaussian noise after independent gains that the receiver knows. Its points are Eb/N0 in dB.
    Rayleigh,
    /// The binary symmetric channel. Its points are the probability of a crossover.
    Bsc,
    /// The binary erasure channel. Its points are the probability of an erasure.
    Bec,
}

impl ChannelKind {
    pub(super) const NAMED: [(&str, Self); 4] = [
        ("awgn", Self::Awgn),
        ("rayleigh", Self::Rayleigh),
        ("bsc", Self::Bsc),
        ("bec", Self::Bec),
    ];
}

/// A built-in channel: the `[channel]` table without its points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelSpec {
    /// Its model.
    pub kind: ChannelKind,
}

impl From<ChannelKind> for ChannelSpec {
    fn from(kind: ChannelKind) -> Self {
        Self { kind }
    }
}

impl ChannelSpec {
    /// The name that is stored with the results.
    pub(super) fn name(self) -> String {
        let named = ChannelKind::NAMED.iter().filter(|(_, kind)| *kind == self.kind);
        named.map(|(name, _)| *name).collect()
    }

    /// The key of its points.
    pub(super) fn axis(self) -> &'static str {
        match self.kind {
            ChannelKind::Awgn | ChannelKind::Rayleigh => "ebn0_db",
            ChannelKind::Bsc => "crossover",
            ChannelKind::Bec => "erasure",
        }
    }

    pub(super) fn gets_noisier_along_its_axis(self) -> bool {
        matches!(self.kind, ChannelKind::Bsc | ChannelKind::Bec)
    }

    /// The channel at one of its points, for a code of this rate.
    ///
    /// # Errors
    /// If the channel has no such point, or the rate is not in (0, 1].
    pub fn build(
        self,
        value: f64,
        rate: f64,
        simd: SimdLevel,
    ) -> Result<Box<dyn Channel + Send + Sync>, Error> {
        Ok(match self.kind {
            ChannelKind::Awgn => Box::new(Awgn::new(value, rate)?.with_simd(simd)),
            ChannelKind::Rayleigh => Box::new(Rayleigh::new(value, rate)?.with_simd(simd)),
            ChannelKind::Bsc => Box::new(Bsc::new(value)?),
            ChannelKind::Bec => Box::new(Bec::new(value)?),
        })
    }

    /// On AWGN, the Bhattacharyya parameter is e^(−Es/N0).
    pub(super) fn equivalent_ebn0_db(self, value: f64, rate: f64) -> f64 {
        let bhattacharyya = match self.kind {
            ChannelKind::Awgn => return value,
            ChannelKind::Rayleigh => 1.0 / (1.0 + rate * libm::exp10(value / 10.0)),
            ChannelKind::Bsc => 2.0 * (value * (1.0 - value)).sqrt(),
            ChannelKind::Bec => value,
        };
        (10.0 * libm::log10(-libm::log(bhattacharyya) / rate)).clamp(-100.0, 100.0)
    }
}
