//! Converts results of an older format to the current one.

use super::model::{FORMAT_VERSION, Results};

impl Results {
    pub(super) fn migrated(mut self) -> Self {
        if self.format_version == 1 {
            self.derive_undetected();
        }
        // Formats 3 and 4 only add keys and values, and the defaults are right for an older file.
        self.format_version = FORMAT_VERSION;
        self
    }

    /// Format 1 has no such count. A frame that fails the CRC may still have the right message, so
    /// it follows from the other counts only where none did.
    fn derive_undetected(&mut self) {
        let curves = self.curves.iter_mut().chain(&mut self.set_aside);
        for counts in curves.flat_map(|curve| &mut curve.points).map(|point| &mut point.counts) {
            if counts.crc_failed == 0 {
                counts.undetected = counts.frame_errors.checked_sub(counts.gave_up);
            }
        }
    }
}
