//! Bounds on the frame error rate of an (n, k) code over BPSK and AWGN.
//!
//! Each function takes Eb/N0 in dB, and fails unless 1 ≤ k ≤ n and the SNR is within ±100 dB.

use std::f64::consts::{LN_2, PI};

use pac_core::{Error, internal::esn0};

use crate::q_function;

/// The normal approximation (the paper's dispersion bound): Q((C − k/n + log2(n)/2n) / √(V/n)).
///
/// It estimates the best code's error rate, and is no bound: a good code can cross it.
pub fn normal_approximation(n: usize, k: usize, ebn0_db: f64) -> Result<f64, Error> {
    let setting = Setting::new(n, k, ebn0_db)?;
    // The information density is ln 2 less this loss.
    let loss = |llr: f64| softplus(-llr);
    let mean = setting.expect(loss);
    let dispersion = setting.expect(|llr| (loss(llr) - mean).powi(2)).max(f64::MIN_POSITIVE);
    let margin = LN_2 - mean - setting.rate + setting.n.ln() / (2.0 * setting.n);
    Ok(q_function(margin / (dispersion / setting.n).sqrt()))
}

/// The random-coding union bound, by its saddlepoint approximation: some code is this good.
pub fn rcu(n: usize, k: usize, ebn0_db: f64) -> Result<f64, Error> {
    let setting = Setting::new(n, k, ebn0_db)?;
    let Setting { n, rate, .. } = setting;
    let (mut low, mut high) = (-0.9, 20.0);
    for _ in 0..40 {
        let middle = 0.5 * (low + high);
        *(if setting.gallager(middle).slope > rate { &mut low } else { &mut high }) = middle;
    }
    let rho = low;
    let at_rho = setting.gallager(rho);
    let spread = (n * at_rho.variance).sqrt();
    let term = |rho: f64| (-n * (setting.gallager(rho).e0 - rho * rate)).exp() * setting.theta(rho);
    let outside = match rho {
        ..0.0 => 1.0,
        ..=1.0 => 0.0,
        _ => term(1.0),
    };
    // Far from the interval [0, 1], the saddlepoint's own term is negligible.
    let own = term(rho) * (scaled_tail(rho * spread) + scaled_tail((1.0 - rho) * spread));
    let own = if (-0.89..19.0).contains(&rho) && own.is_finite() { own } else { 0.0 };
    // A wrong codeword can equal the sent one, however clean the channel is.
    let floor = (n * (rate - LN_2)).exp();
    Ok((outside + own).max(floor).min(1.0))
}

/// The meta-converse, by its saddlepoint approximation: no code is better than this.
///
/// At rates above capacity it is weak, and levels off a little above ½.
pub fn meta_converse(n: usize, k: usize, ebn0_db: f64) -> Result<f64, Error> {
    let setting = Setting::new(n, k, ebn0_db)?;
    let Setting { n, rate, .. } = setting;
    // Every ρ gives a bound, so a search that misses the best one errs on the safe side.
    let bound = |rho: f64| {
        let Gallager { e0, slope, variance } = setting.gallager(rho);
        let spread = (n * (1.0 + rho) * variance).sqrt();
        let tails = scaled_tail(spread) + scaled_tail(rho * spread);
        ((-n * (e0 - rho * slope)).exp() * (tails - (n * (slope - rate)).exp())).max(0.0)
    };
    let (mut centre, mut step) = (0.0_f64, 0.25);
    for reach in [60, 8, 8, 8] {
        let grid = (-reach..=reach).map(|index| centre + f64::from(index) * step);
        let values = grid.filter(|&rho| rho >= 0.0).map(|rho| (bound(rho), rho));
        centre = values.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(centre, |best| best.1);
        step /= 8.0;
    }
    Ok(bound(centre).min(1.0))
}

/// The truncated union bound Σ A_w·Q(√(2·w·R·Eb/N0)) over the `(weight, count)` pairs given.
///
/// It approaches the ML error rate at high SNR. With weights left out, it is no upper bound.
pub fn union_bound(
    n: usize,
    k: usize,
    ebn0_db: f64,
    spectrum: &[(usize, u64)],
) -> Result<f64, Error> {
    let half_mean = Setting::new(n, k, ebn0_db)?.mean_llr / 2.0;
    let term = |&(weight, count): &(usize, u64)| {
        count as f64 * q_function((weight as f64 * half_mean).sqrt())
    };
    Ok(spectrum.iter().map(term).sum::<f64>().min(1.0))
}

/// A code size on a channel. Rates are in nats.
#[derive(Clone, Copy)]
struct Setting {
    n: f64,
    rate: f64,
    mean_llr: f64,
}

/// Gallager's E₀(ρ), its slope, and the variance of the tilted information density.
///
/// The variance is minus the curvature of E₀ with s = 1/(1 + ρ) held fixed. Letting s move with ρ
/// gives an RCU that is up to 18% higher at (128,64).
struct Gallager {
    e0: f64,
    slope: f64,
    variance: f64,
}

impl Setting {
    fn new(n: usize, k: usize, ebn0_db: f64) -> Result<Self, Error> {
        let rate = k as f64 / n as f64;
        Ok(Self { n: n as f64, rate: rate * LN_2, mean_llr: 4.0 * esn0(ebn0_db, rate)? })
    }

    /// The mean of a function of the LLR of a 0. The trapezoid rule converges fast on a Gaussian.
    fn expect(self, function: impl Fn(f64) -> f64) -> f64 {
        const STEP: f64 = 0.05;
        let deviation = (2.0 * self.mean_llr).sqrt();
        let points = (-260..=260).map(|index| f64::from(index) * STEP);
        let sum: f64 =
            points.map(|z| (-z * z / 2.0).exp() * function(self.mean_llr + deviation * z)).sum();
        sum * STEP / (2.0 * PI).sqrt()
    }

    /// The mean under the output distribution that ρ tilts, unnormalised, of a function of |LLR|.
    ///
    /// The tilted density is even in the LLR, so this integrates over one side, where it is tame.
    fn tilted(self, rho: f64, function: impl Fn(f64) -> f64) -> f64 {
        self.expect(|llr| {
            let tilt = (1.0 + rho) * (softplus(-llr.abs() / (1.0 + rho)) - LN_2);
            (tilt - softplus(-llr.abs())).exp() * 2.0 * function(llr.abs())
        })
    }

    fn gallager(self, rho: f64) -> Gallager {
        // The information density at s = 1/(1 + ρ) is ln 2 less the surprise of the input.
        let moment = |centre: f64, power: i32| {
            self.tilted(rho, |llr| {
                let surprises = [-llr, llr].map(|llr| softplus(llr / (1.0 + rho)));
                surprises
                    .iter()
                    .map(|surprise| (-surprise).exp() * (surprise - centre).powi(power))
                    .sum()
            })
        };
        let total = self.tilted(rho, |_| 1.0);
        let mean = moment(0.0, 1) / total;
        Gallager { e0: -total.ln(), slope: LN_2 - mean, variance: moment(mean, 2) / total }
    }

    /// The factor θ of the RCU's saddlepoint approximation.
    fn theta(self, rho: f64) -> f64 {
        let variance = |llr: f64| (llr / (2.0 * (llr / (2.0 + 2.0 * rho)).cosh())).powi(2);
        let omega = self.tilted(rho, variance) / self.tilted(rho, |_| 1.0);
        let base = (1.0 + rho) / (2.0 * PI * self.n * omega).sqrt();
        // The factor is a probability of a near tie, which the expansion overstates at high SNR.
        base.min(1.0).powf(rho) / (1.0 + rho).sqrt()
    }
}

/// ln(1 + e^x).
fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

/// sign(z)·Q(|z|)·e^(z²/2).
fn scaled_tail(z: f64) -> f64 {
    let magnitude = match z.abs() {
        near @ ..30.0 => q_function(near) * (near * near / 2.0).exp(),
        far => (1.0 - 1.0 / (far * far)) / (far * (2.0 * PI).sqrt()),
    };
    magnitude.copysign(z)
}
