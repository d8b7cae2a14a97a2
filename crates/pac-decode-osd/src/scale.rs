//! Whether the inputs of the near-ML search are too small to be LLRs.
//!
//! Small inputs claim more noise than the frames have. The search then expects a large discrepancy of
//! the sent word, and stops too early. Its answers show that: they are much closer than the inputs allow.
//!
//! A small discrepancy alone proves nothing, because at a very low SNR some wrong codeword is always
//! close. Two likelihood-ratio tests of our own rule that out. Each adds up its frames by Page's CUSUM rule.
//!
//! - **The syndrome.** With true LLRs, the error pattern of an answer with discrepancy D has the
//!   probability e^−D / Π(1 + e^−|LLR|). The other patterns with that syndrome add about 2^−(n−k), as in a
//!   random code. This sum is compared with the first term alone, for inputs 2, 4, 8, … times larger.
//! - **The magnitudes.** True LLRs of a very low SNR spread widely around 0, and BPSK samples gather
//!   around ±1. This test is only for small inputs, but it needs just a few frames.

use pac_core::{Code, clamp_llr};

/// The factors that are tried are 2¹ to 2 to this power.
const FACTORS: usize = 12;

/// The evidence of each test that gives a warning, in nats. True LLRs reach x nats less often than
/// once in eˣ frames. The magnitudes need less, because true LLRs meet that test only where most frames fail.
const ENOUGH_OF_SYNDROMES: f64 = 20.0;
const ENOUGH_OF_MAGNITUDES: f64 = 12.0;

/// The test of the magnitudes takes frames whose mean |LLR| is below this.
const SMALL_LLR: f64 = 1.5;

/// The *concentration* of a frame is (mean |LLR|)² / mean LLR². With Gaussian noise it is at most
/// 0.655 for small true LLRs, and 0.745 or more for samples at the SNR of a code of rate ⅔. Its variance is
/// about 0.115/n. The log-likelihood ratio of the two is n times the slope times the excess over the middle.
const MIDDLE_CONCENTRATION: f64 = 0.70;
const SLOPE: f64 = 0.8;

/// A frame above this concentration may come from the BSC, whose magnitudes say nothing.
const MOST_CONCENTRATION: f64 = 0.95;

/// Only this many frames of a call are tested, so that a large batch is hardly slowed.
const FRAMES_PER_CALL: usize = 64;

/// A product of this many terms, each at most 2, fits in an `f64`.
const TERMS_PER_PRODUCT: usize = 1000;

/// Tests whether the inputs of [`Rule::Margin`](crate::Rule::Margin) are scaled as LLRs. Channel
/// samples, for example, are too small by the factor 2/σ², and give several times the errors.
///
/// Inputs that are too large only slow the search, and get no warning.
#[derive(Clone, Debug)]
pub struct ScaleCheck {
    n: usize,
    checks: f64,
    /// For each factor, the log-likelihood ratio of the recent frames.
    of_syndromes: [f64; FACTORS],
    of_magnitudes: f64,
    has_warned: bool,
}

impl ScaleCheck {
    /// A test for frames of `code`.
    pub fn new(code: &Code) -> Self {
        let checks = code.n().saturating_sub(code.k()) as f64;
        Self {
            n: code.n(),
            checks,
            of_syndromes: [0.0; FACTORS],
            of_magnitudes: 0.0,
            has_warned: false,
        }
    }

    /// Takes the LLRs of some frames, and the [`metric`](pac_core::Decoded::metric) of each answer.
    /// Returns a warning, only once, when the frames so far show that the inputs are too small.
    pub fn observe(
        &mut self,
        llrs: &[f32],
        metrics: impl IntoIterator<Item = f32>,
    ) -> Option<String> {
        if self.has_warned {
            return None;
        }
        // A frame that arrives as a codeword needs no search, and may be a test without noise.
        let searched = llrs.chunks_exact(self.n).zip(metrics).filter(|&(_, metric)| metric > 0.0);
        self.has_warned = searched.take(FRAMES_PER_CALL).any(|(llrs, metric)| {
            self.test_syndrome(llrs, metric.into());
            self.test_magnitudes(llrs, metric.into());
            self.of_magnitudes > ENOUGH_OF_MAGNITUDES
                || self.of_syndromes.iter().any(|&evidence| evidence > ENOUGH_OF_SYNDROMES)
        });
        self.has_warned.then(|| {
            "the inputs are too small to be LLRs: the answers of OSD agree with them far better than \
             their size allows. Its search then stops too early, and makes several times the errors. \
             Multiply BPSK samples by 2/σ², or give OSD an `order`, which needs no scale"
                .to_owned()
        })
    }

    fn test_magnitudes(&mut self, llrs: &[f32], discrepancy: f64) {
        let sum =
            |term: fn(f64) -> f64| llrs.iter().map(|&llr| term(llr.abs().into())).sum::<f64>();
        let (n, total, squares) = (self.n as f64, sum(|size| size), sum(|size| size * size));
        // Leaving out each position's product with itself removes the bias of a short frame.
        let concentration = (total * total - squares) / ((n - 1.0) * squares);
        let expected_discrepancy = || sum(|size| size / (1.0 + libm::exp(size)));
        if total < SMALL_LLR * n
            && concentration < MOST_CONCENTRATION
            && 2.0 * discrepancy < expected_discrepancy()
        {
            self.of_magnitudes =
                (self.of_magnitudes + n * SLOPE * (concentration - MIDDLE_CONCENTRATION)).max(0.0);
        }
    }

    fn test_syndrome(&mut self, llrs: &[f32], discrepancy: f64) {
        // The log-probability of the answer's error pattern, under the factors 1, 2, 4, …
        let mut of_answer: [f64; FACTORS + 1] =
            std::array::from_fn(|power| -discrepancy * f64::from(1 << power));
        for llrs in llrs.chunks(TERMS_PER_PRODUCT) {
            let mut products = [1.0; FACTORS + 1];
            for &llr in llrs {
                let mut odds = f64::from(libm::expf(-clamp_llr(llr).abs()));
                for product in &mut products {
                    if odds < f64::EPSILON {
                        break;
                    }
                    *product *= 1.0 + odds;
                    odds *= odds;
                }
            }
            of_answer
                .iter_mut()
                .zip(products)
                .for_each(|(sum, product)| *sum -= libm::log(product));
        }
        let [as_given, scaled @ ..] = of_answer;
        let of_others = -self.checks * std::f64::consts::LN_2;
        let of_syndrome =
            as_given.max(of_others) + libm::log1p(libm::exp(-(as_given - of_others).abs()));
        for (evidence, scaled) in self.of_syndromes.iter_mut().zip(scaled) {
            *evidence = (*evidence + scaled - of_syndrome).max(0.0);
        }
    }
}
