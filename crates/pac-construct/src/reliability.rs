//! How reliable each bit channel is, and the biases of the searches that follow from it.
//!
//! Transcendental functions come from `libm`, so the values are the same on every platform.

use pac_core::{
    Error,
    internal::{check_n, esn0},
};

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

const GRID_STEP: f64 = 0.125;
/// The grid point of LLR 0, and the number of points to each side of it.
const ZERO: usize = 192;

/// The probabilities of an LLR on a grid that saturates at both ends.
struct Density([f64; 2 * ZERO + 1]);

impl Density {
    fn gaussian(mean: f64) -> Self {
        let at_least = |point: usize| match point {
            0 => 1.0,
            _ if point > 2 * ZERO => 0.0,
            _ => {
                let edge = (point as f64 - ZERO as f64 - 0.5) * GRID_STEP;
                0.5 * libm::erfc((edge - mean) / (2.0 * mean.sqrt()))
            }
        };
        Self(std::array::from_fn(|point| at_least(point) - at_least(point + 1)))
    }

    /// Appends the expected penalties of the `size` bits below a node with this density.
    fn penalties(&self, size: usize, out: &mut Vec<f64>) {
        if size == 1 {
            let wrong_side = (1..=ZERO).map(|steps| self.0[ZERO - steps] * steps as f64);
            out.push(wrong_side.sum::<f64>() * GRID_STEP);
        } else {
            self.after_f().penalties(size / 2, out);
            self.after_g().penalties(size / 2, out);
        }
    }

    fn after_f(&self) -> Self {
        let mut result = [0.0; 2 * ZERO + 1];
        // The probabilities of being positive, and negative, with a greater magnitude.
        let (mut above, mut below) = (0.0, 0.0);
        for steps in (1..=ZERO).rev() {
            let (plus, minus) = (self.0[ZERO + steps], self.0[ZERO - steps]);
            result[ZERO + steps] = plus * (plus + 2.0 * above) + minus * (minus + 2.0 * below);
            result[ZERO - steps] = 2.0 * (plus * minus + plus * below + minus * above);
            (above, below) = (above + plus, below + minus);
        }
        result[ZERO] = self.0[ZERO] * (self.0[ZERO] + 2.0 * (above + below));
        Self(result)
    }

    fn after_g(&self) -> Self {
        let mut sums = [0.0; 4 * ZERO + 1];
        for (first, &weight) in self.0.iter().enumerate().filter(|(_, weight)| **weight > 1e-15) {
            for (sum, other) in sums[first..].iter_mut().zip(&self.0) {
                *sum += weight * other;
            }
        }
        let mut result = [0.0; 2 * ZERO + 1];
        for (point, &sum) in sums.iter().enumerate().filter(|(_, sum)| **sum > 1e-30) {
            result[point.clamp(ZERO, 3 * ZERO) - ZERO] += sum;
        }
        Self(result)
    }
}
