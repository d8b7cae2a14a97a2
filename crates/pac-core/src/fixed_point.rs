//! The word lengths of a decoder in hardware.

use crate::{CheckNode, Error};

/// The word lengths of a fixed-point decoder.
///
/// Every LLR and metric is an integer multiple of the quantisation `step`. A word of b bits holds
/// LLRs from −(2^(b−1) − 1) to 2^(b−1) − 1, and sums beyond that saturate. The quantiser rounds halves
/// to the even number. The path metrics of a list are unsigned, and have their least one subtracted
/// after each information bit. Those of Fano and the stack are signed, and only saturate.
///
/// ```
/// let words = pac_core::FixedPoint::new(4, 6, 8, 0.5)?;
/// assert_eq!([0.2, 0.25, 0.75, -1.3, 100.0].map(|llr| words.quantise(llr)), [0, 0, 2, -3, 7]);
/// # Ok::<(), pac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FixedPoint {
    channel_bits: u32,
    llr_bits: u32,
    metric_bits: u32,
    step: f64,
}

/// The decoders store integers in `f32`. At these sizes, a metric plus an LLR is still exact.
const MAX_LLR_BITS: u32 = 16;
const MAX_METRIC_BITS: u32 = 22;

impl FixedPoint {
    /// Sets the word lengths of channel LLRs, internal LLRs and path metrics, and the quantisation
    /// step: the LLR that the integer 1 represents.
    ///
    /// # Errors
    /// Unless 2 ≤ `channel_bits` ≤ `llr_bits` ≤ 16, `metric_bits` is 2 to 22, and `step` is from
    /// 1e-6 to 1e6.
    pub fn new(
        channel_bits: u32,
        llr_bits: u32,
        metric_bits: u32,
        step: f64,
    ) -> Result<Self, Error> {
        for (key, bits, least, most) in [
            ("channel_bits", channel_bits, 2, MAX_LLR_BITS),
            ("llr_bits", llr_bits, channel_bits, MAX_LLR_BITS),
            ("metric_bits", metric_bits, 2, MAX_METRIC_BITS),
        ] {
            if !(least..=most).contains(&bits) {
                return Err(Error::invalid(
                    key,
                    format!("{key} must be from {least} to {most}, not {bits}"),
                ));
            }
        }
        if !(1e-6..=1e6).contains(&step) {
            return Err(Error::invalid(
                "step",
                format!("step must be from 1e-6 to 1e6, not {step}"),
            ));
        }
        Ok(Self { channel_bits, llr_bits, metric_bits, step })
    }

    /// The bits of a channel LLR.
    pub fn channel_bits(self) -> u32 {
        self.channel_bits
    }

    /// The bits of an internal LLR.
    pub fn llr_bits(self) -> u32 {
        self.llr_bits
    }

    /// The bits of a path metric.
    pub fn metric_bits(self) -> u32 {
        self.metric_bits
    }

    /// The quantisation step: the LLR that the integer 1 represents.
    pub fn step(self) -> f64 {
        self.step
    }

    /// The greatest magnitude of a channel LLR.
    pub fn channel_limit(self) -> i32 {
        (1 << (self.channel_bits - 1)) - 1
    }

    /// The greatest magnitude of an internal LLR.
    pub fn llr_limit(self) -> i32 {
        (1 << (self.llr_bits - 1)) - 1
    }

    /// The factor that converts a channel LLR to steps.
    #[doc(hidden)]
    pub fn scale(self) -> f32 {
        (1.0 / self.step) as f32
    }

    /// Quantises a channel LLR: rounds it to the nearest step, with ties to even, and saturates.
    pub fn quantise(self, llr: f32) -> i32 {
        let limit = self.channel_limit();
        ((llr * self.scale()).round_ties_even() as i32).clamp(-limit, limit)
    }
}

/// Checks that fixed point is used only with min-sum, for which alone it is defined.
pub fn check_fixed_point(
    fixed_point: Option<FixedPoint>,
    check_node: CheckNode,
) -> Result<(), Error> {
    if fixed_point.is_some() && check_node != CheckNode::MinSum {
        return Err(Error::invalid("fixed_point", "fixed point needs the min-sum check node"));
    }
    Ok(())
}
