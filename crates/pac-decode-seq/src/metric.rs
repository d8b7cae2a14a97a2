//! The path metric of Fano and stack decoding, and the checks that their settings share.

use pac_core::{Code, Error, internal::log_tail};

/// The log-probability of a decision u at a bit with LLR λ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchMetric {
    /// −ln(1 + e^(−(1−2u)λ)).
    #[default]
    Exact,
    /// The paper's approximation for hardware: 0 if u follows the sign of λ, and else −|λ|.
    Approximate,
}

impl BranchMetric {
    #[inline(always)]
    pub(crate) fn of(self, llr: f32, u: bool) -> f64 {
        let against = if u { llr } else { -llr };
        let penalty = if against > 0.0 { against } else { 0.0 };
        match self {
            Self::Exact => -f64::from(penalty + log_tail(llr.abs())),
            Self::Approximate => -f64::from(penalty),
        }
    }
}

/// Checks a vector with a number for each bit.
pub(crate) fn check_per_bit(
    parameter: &'static str,
    values: &[f64],
    code: &Code,
) -> Result<(), Error> {
    let n = code.n();
    let reason = match values.iter().position(|value| !(-1e6..=1e6).contains(value)) {
        _ if values.len() != n => format!("{parameter} needs n = {n} values, not {}", values.len()),
        Some(index) => format!("{parameter}[{index}] is {}, not within ±1e6", values[index]),
        None => return Ok(()),
    };
    Err(Error::invalid(parameter, reason))
}
