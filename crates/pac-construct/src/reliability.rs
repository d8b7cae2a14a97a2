//! How reliable each bit channel is, and the biases of the searches that follow from it.
//!
//! Transcendental functions come from `libm`, so the values are the same on every platform.

use pac_core::{
    Error,
    internal::{check_n, esn0},
};

use crate::density::Density;

/// The bit channels of the polar transform over BPSK and AWGN.
#[derive(Clone, Debug, PartialEq)]
pub struct BitChannels {
    channel_mean: f64,
    means: Vec<f64>,
}

impl BitChannels {
    /// Runs density evolution with the Gaussian approximation, from a channel LLR of mean
    /// 4·rate·Eb/N0.
    ///
    /// # Errors
    /// Unless `n` is a code length, the rate is in (0, 1], and the SNR is within ±100 dB.
    pub fn new(n: usize, rate: f64, ebn0_db: f64) -> Result<Self, Error> {
        check_n(n)?;
        let channel_mean = 4.0 * esn0(ebn0_db, rate)?;
        let split = |&mean: &f64| [check_node_mean(mean), 2.0 * mean];
        let means = (0..n.ilog2())
            .fold(vec![channel_mean], |level, _| level.iter().flat_map(split).collect());
        Ok(Self { channel_mean, means })
    }

    /// The mean LLR of each bit channel.
    pub fn mean_llrs(&self) -> &[f64] {
        &self.means
    }

    /// The error probability p_e = ½·erfc(√m / 2) of each bit channel.
    pub fn error_probabilities(&self) -> Vec<f64> {
        self.means.iter().map(|mean| 0.5 * libm::erfc(mean.sqrt() / 2.0)).collect()
    }

    /// The paper's bias for Fano and stack decoding: ln(1 − p_e) for each bit.
    pub fn paper_bias(&self) -> Vec<f64> {
        self.error_probabilities().iter().map(|&probability| libm::log1p(-probability)).collect()
    }

    /// The cutoff-rate bias: −ln(1 + Z) for each bit, with the Bhattacharyya parameter
    /// Z = e^(−m/4). In bits, the branch metric becomes 1 + log2 P(u) − R₀.
    pub fn cutoff_rate_bias(&self) -> Vec<f64> {
        self.means.iter().map(|mean| -libm::log1p(libm::exp(-mean / 4.0))).collect()
    }

    /// What each bit adds, on average, to the min-sum metric of the correct path. The ML search
    /// orders its paths by this.
    ///
    /// The Gaussian approximation is poor for min-sum on the bad channels that matter here, so
    /// this evolves the whole density on a grid.
    pub fn expected_penalties(&self) -> Vec<f64> {
        let mut penalties = Vec::with_capacity(self.means.len());
        Density::gaussian(self.channel_mean).penalties(self.means.len(), &mut penalties);
        penalties
    }
}

/// Trifonov's piecewise fit of the mean after a check node.
fn check_node_mean(m: f64) -> f64 {
    if m > 12.0 {
        0.9861 * m - 2.3152
    } else if m > 3.5 {
        m * (0.009005 * m + 0.7694) - 0.9507
    } else if m > 1.0 {
        m * (0.062883 * m + 0.3678) - 0.1627
    } else {
        m * (0.2202 * m + 0.06448)
    }
}
