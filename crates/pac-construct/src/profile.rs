//! The rate profiles of the paper. Among equally good indices, each takes the higher one.

use std::cmp::Ordering;

use pac_core::{Error, RateProfile, internal::check_n};

use crate::BitChannels;

/// The most reliable bit channels by density evolution with the Gaussian approximation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dega {
    design_snr_db: f64,
}

impl Dega {
    /// The design SNR is Eb/N0 in dB at the rate (k + CRC bits)/n.
    pub fn new(design_snr_db: f64) -> Self {
        Self { design_snr_db }
    }

    fn channels(self, n: usize, count: usize) -> Result<BitChannels, Error> {
        check_size(n, count)?;
        BitChannels::new(n, count as f64 / n as f64, self.design_snr_db)
    }
}

impl RateProfile for Dega {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        let channels = self.channels(n, count)?;
        let means = channels.mean_llrs();
        Ok(best(ranking(n, |a, b| means[a].total_cmp(&means[b])), count))
    }
}

/// The heaviest rows of the transform, and among rows of one weight the best by [`Dega`].
///
/// Where k is the dimension of a Reed-Muller code, this is the Reed-Muller profile at any SNR.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RmPolar(Dega);

impl RmPolar {
    /// The design SNR is that of [`Dega::new`].
    pub fn new(design_snr_db: f64) -> Self {
        Self(Dega::new(design_snr_db))
    }
}

impl RateProfile for RmPolar {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        let channels = self.0.channels(n, count)?;
        let means = channels.mean_llrs();
        let order = |a: usize, b: usize| {
            a.count_ones().cmp(&b.count_ones()).then(means[a].total_cmp(&means[b]))
        };
        Ok(best(ranking(n, order), count))
    }
}

/// The largest polarization weights Σ b_j·2^(j/4), where b_j is bit j of the index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pw;

impl RateProfile for Pw {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        check_size(n, count)?;
        Ok(best(pw_ranking(n), count))
    }
}

/// [`Pw`] with its minimum-weight rows frozen, and heavier rows in their place in PW order.
///
/// Where too few heavier rows exist, the least reliable minimum-weight rows are the ones swapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModifiedPw;

impl RateProfile for ModifiedPw {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        check_size(n, count)?;
        let mut chosen = pw_ranking(n);
        let others = chosen.split_off(count);
        let lightest = chosen.iter().map(|index| index.count_ones()).min().unwrap_or(0);
        let light = chosen.iter_mut().rev().filter(|index| index.count_ones() == lightest);
        let heavier = others.into_iter().filter(|index| index.count_ones() > lightest);
        for (slot, replacement) in light.zip(heavier) {
            *slot = replacement;
        }
        Ok(best(chosen, count))
    }
}

fn check_size(n: usize, count: usize) -> Result<(), Error> {
    check_n(n)?;
    if (1..=n).contains(&count) {
        return Ok(());
    }
    Err(Error::invalid("k", format!("cannot choose {count} information indices out of {n}")))
}

fn pw_ranking(n: usize) -> Vec<usize> {
    let mut weights = vec![0.0_f64];
    for bit in 0..n.ilog2() {
        let term = libm::exp2(f64::from(bit) / 4.0);
        weights.extend(weights.clone().iter().map(|weight| weight + term));
    }
    ranking(n, |a, b| weights[a].total_cmp(&weights[b]))
}

/// All indices, the greatest by `order` first.
fn ranking(n: usize, order: impl Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..n).collect();
    indices.sort_unstable_by(|&a, &b| order(b, a).then(b.cmp(&a)));
    indices
}

/// The first `count` of a ranking, ascending.
fn best(mut ranking: Vec<usize>, count: usize) -> Vec<usize> {
    ranking.truncate(count);
    ranking.sort_unstable();
    ranking
}
