//! Whether an estimate can be trusted for a decoder that tries again after a failed CRC.
//!
//! The first try of such a decoder may end at a wrong codeword that passes the CRC. With a short CRC,
//! every replicate meets such *false passes*. With a longer one few do, and some of those are a hundred
//! times the mean. An estimate without them looks precise, and is too low. Waiting for more replicates
//! does not give true intervals either, so such an estimate is marked as not reliable.

use pac_rare::Island;

use super::model::CurveResults;

/// This share of the replicates must have met a false pass. In the adaptive cases of
/// `cargo xtask coverage`, all do with a CRC of 6 bits, and 17% with one of 11 bits.
const MIN_SHARE_WITH_FALSE_PASS: f64 = 0.9;

/// A try passes a CRC of r bits by chance on about 2^−r of all frames at most. That is ignored if it is
/// below this share of the FER.
const NEGLIGIBLE_SHARE: f64 = 0.1;

/// Whether the replicates of a curve with a CRC may lack its false passes.
///
/// Of a user's decoder, only the replicates can tell whether it tries again. If it reports no costs,
/// it may.
pub(crate) fn may_be_missed(curve: &CurveResults, crc_bits: usize, replicates: &[Island]) -> bool {
    let may_retry = if curve.is_custom() {
        replicates.iter().all(|replicate| replicate.retries != Some(false))
    } else {
        curve.decoder.contains_key("adaptive")
    };
    let count = replicates.len() as f64;
    let met = replicates.iter().filter(|replicate| replicate.has_false_pass).count();
    let fer = replicates.iter().map(Island::fer).sum::<f64>() / count;
    may_retry
        && (met as f64) < MIN_SHARE_WITH_FALSE_PASS * count
        && libm::exp2(-(crc_bits as f64)) > NEGLIGIBLE_SHARE * fer
}
