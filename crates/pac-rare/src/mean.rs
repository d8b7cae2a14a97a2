//! The mean of several islands, with its interval.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::Island;

/// The mean of independent islands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mean {
    /// The frame error rate.
    pub fer: f64,
    /// The half-width of Student's 95% interval, as a share of `fer`. It is infinite if that is 0.
    pub precision: f64,
    /// The share of the sum that the largest island has.
    pub largest_share: f64,
}

impl Mean {
    /// There is none for fewer than two islands.
    pub fn of(islands: &[Island]) -> Option<Self> {
        let count = islands.len() as f64;
        // Rounded, so that the platform's mathematics decides nothing.
        let quantile =
            (StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.975) * 1e3).round() / 1e3;
        let fer = islands.iter().map(Island::fer).sum::<f64>() / count;
        if fer == 0.0 {
            return Some(Self { fer, precision: f64::INFINITY, largest_share: 0.0 });
        }
        let shares = || islands.iter().map(|island| island.fer() / fer);
        let variance =
            shares().map(|share| (share - 1.0) * (share - 1.0)).sum::<f64>() / (count - 1.0);
        let largest_share = shares().fold(0.0, f64::max) / count;
        Some(Self { fer, precision: quantile * (variance / count).sqrt(), largest_share })
    }

    /// The 95% interval. Islands are skewed upwards, so it is symmetric on a log scale.
    pub fn interval(&self) -> (f64, f64) {
        if self.fer == 0.0 {
            return (0.0, 1.0);
        }
        let factor = libm::exp(self.precision);
        (self.fer / factor, (self.fer * factor).min(1.0))
    }
}
