//! Where the message and its CRC lie in `v`.

use super::packed;
use crate::{Bits, Crc};

/// Neighbouring message bits that are neighbours in `v` too, within 32 aligned bits of each.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) in_v: usize,
    pub(crate) in_message: usize,
    pub(crate) mask: u64,
}

/// The information set, prepared for moving whole runs of bits.
#[derive(Debug)]
pub(crate) struct Layout {
    k: usize,
    pub(crate) info_set: Vec<usize>,
    pub(crate) info_mask: Vec<u64>,
    pub(crate) runs: Vec<Run>,
    /// For each CRC bit, the bits of `v` whose parity it is.
    crc_masks: Vec<Vec<u64>>,
}

impl Layout {
    pub(crate) fn new(n: usize, k: usize, info_set: Vec<usize>, crc: Option<Crc>) -> Self {
        let mut info_mask = vec![0; n.div_ceil(64)];
        for &index in &info_set {
            packed::set(&mut info_mask, index, true);
        }

        let mut runs: Vec<Run> = Vec::new();
        for (in_message, &in_v) in info_set[..k].iter().enumerate() {
            let starts_word = in_v % 32 == 0 || in_message % 32 == 0;
            match runs.last_mut() {
                Some(run) if !starts_word && in_v - run.in_v == in_message - run.in_message => {
                    run.mask = run.mask << 1 | 1;
                }
                _ => runs.push(Run { in_v, in_message, mask: 1 }),
            }
        }

        let mut crc_masks = vec![vec![0; info_mask.len()]; info_set.len() - k];
        if let Some(crc) = crc {
            // The CRC is linear: each message bit adds the remainder of its own power of x.
            let mut remainder = crc.shift(0, true);
            for &index in info_set[..k].iter().rev() {
                for (power, mask) in crc_masks.iter_mut().rev().enumerate() {
                    packed::set(mask, index, remainder >> power & 1 == 1);
                }
                remainder = crc.shift(remainder, false);
            }
        }
        Self { k, info_set, info_mask, runs, crc_masks }
    }

    /// Writes the message and its CRC into a `v` of zeros.
    #[inline]
    pub(crate) fn place(&self, message: &[u64], v: &mut [u64]) {
        for run in &self.runs {
            let bits = message[run.in_message / 64] >> (run.in_message % 64) & run.mask;
            v[run.in_v / 64] |= bits << (run.in_v % 64);
        }
        for (bit, &index) in self.info_set[self.k..].iter().enumerate() {
            packed::set(v, index, self.crc_bit(v, bit));
        }
    }

    pub(crate) fn extract(&self, v: &[u64], message: &mut Bits) {
        message.fill_words(self.k, |words| {
            for run in &self.runs {
                let bits = v[run.in_v / 64] >> (run.in_v % 64) & run.mask;
                words[run.in_message / 64] |= bits << (run.in_message % 64);
            }
        });
    }

    /// CRC bit number `bit` of the message in `v`.
    pub(crate) fn crc_bit(&self, v: &[u64], bit: usize) -> bool {
        let sum = v.iter().zip(&self.crc_masks[bit]).fold(0, |sum, (v, mask)| sum ^ v & mask);
        sum.count_ones() % 2 == 1
    }

    #[inline]
    pub(crate) fn crc_holds(&self, v: &[u64]) -> bool {
        let mut checks = self.info_set[self.k..].iter().enumerate();
        checks.all(|(bit, &index)| packed::get(v, index) == self.crc_bit(v, bit))
    }
}
