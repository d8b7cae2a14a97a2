//! The traits for your own rate profiles and channels.

use crate::{Bits, Cancel, Error, RateMatching};

/// A rule that chooses the information indices of a code.
///
/// A slice, array or `Vec` of indices is the profile that chooses exactly those.
pub trait RateProfile {
    /// Chooses `count` distinct indices below `n`, in any order. `count` includes the CRC bits.
    ///
    /// # Errors
    /// If the profile has no such set.
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error>;

    /// Chooses `count` indices of a mother code, none of which is
    /// [pre-frozen](RateMatching::barred) by rate matching.
    ///
    /// By default it asks [`RateProfile::info_set`] for more indices until enough are left. A
    /// profile that models the channel should override this, since rate matching changes the
    /// reliabilities.
    ///
    /// # Errors
    /// If the profile has no such set.
    fn matched_info_set(&self, matching: &RateMatching, count: usize) -> Result<Vec<usize>, Error> {
        let (n, barred) = (matching.mother_n(), matching.barred());
        let mut asked = count;
        loop {
            let mut set = self.info_set(n, asked)?;
            let is_fixed_list = set.len() != asked;
            set.retain(|index| barred.binary_search(index).is_err());
            if set.len() == count {
                return Ok(set);
            }
            asked += count.saturating_sub(set.len());
            if is_fixed_list || set.len() > count || asked > n {
                let reason = format!(
                    "the profile has {} indices that are not pre-frozen, and not {count}",
                    set.len()
                );
                return Err(Error::invalid("profile", reason));
            }
        }
    }
}

impl RateProfile for [usize] {
    fn info_set(&self, _: usize, _: usize) -> Result<Vec<usize>, Error> {
        Ok(self.to_vec())
    }
}

impl<const N: usize> RateProfile for [usize; N] {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        self[..].info_set(n, count)
    }
}

impl RateProfile for Vec<usize> {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        self[..].info_set(n, count)
    }
}

/// Modulation, noise and demodulation at one operating point.
pub trait Channel {
    /// Sends one frame and writes an LLR for each of its bits. A positive LLR means 0.
    ///
    /// All randomness must come from `seed`, which is different for each frame. That is what makes
    /// a simulation repeatable on any number of threads.
    ///
    /// # Errors
    /// If `llrs` and `codeword` differ in length.
    fn transmit(&self, codeword: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error>;

    /// The number of consecutive frames that a simulation sends together. Above 1, it always uses
    /// [`Channel::transmit_block`]. That suits a channel with a high cost for each call.
    fn block_size(&self) -> usize {
        1
    }

    /// Sends several frames on one seed. Their LLRs lie end to end.
    ///
    /// # Errors
    /// If there is not one LLR for each bit.
    fn transmit_block(&self, codewords: &[Bits], seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        Error::check_length("LLRs", codewords.iter().map(Bits::len).sum(), llrs.len())?;
        let mut start = 0;
        for (number, codeword) in (0..).zip(codewords) {
            self.transmit(
                codeword,
                seed.wrapping_add(number),
                &mut llrs[start..][..codeword.len()],
            )?;
            start += codeword.len();
        }
        Ok(())
    }

    /// As [`Decoder::watch`](crate::Decoder::watch), for a channel whose calls may wait in a queue.
    #[doc(hidden)]
    fn watch(&mut self, cancel: &Cancel) {
        _ = cancel;
    }
}
