//! Recognises a decoder that tries again when its answer fails the CRC, from its answers alone.
//!
//! An adaptive list is such a decoder, and so is SC-flip. Its first try may end at a wrong codeword
//! that passes the CRC, a *false pass*. False passes are a tiny share of the errors at the first
//! level. But their rate falls only as fast as the FER of the first try, so they can dominate at the
//! target. Each replicate therefore reports whether it has met one.

use pac_core::{Cost, Decoded, Status};

/// What the costs and the statuses of a decoder's answers have shown so far.
#[derive(Debug, Default)]
pub(crate) struct Retries {
    has_costs: bool,
    /// The least time steps of any frame, which are those of one try.
    least_steps: Option<u64>,
    /// The least and the most time steps of the frames that failed the CRC.
    steps_of_failures: Option<(u64, u64)>,
}

impl Retries {
    pub(crate) fn observe(&mut self, answer: &Decoded) {
        let steps = answer.cost.time_steps;
        self.has_costs |= answer.cost != Cost::default();
        self.least_steps = Some(self.least_steps.unwrap_or(steps).min(steps));
        if answer.status == Status::CrcFailed {
            let (least, most) = self.steps_of_failures.unwrap_or((steps, steps));
            self.steps_of_failures = Some((least.min(steps), most.max(steps)));
        }
    }

    /// Whether the decoder tries again, or `None` if it reports no costs.
    ///
    /// If it does, every frame that fails the CRC has had all tries, and so takes the same time.
    /// Other frames take less. A list takes one time for all frames, and a search takes many.
    pub(crate) fn are_made(&self) -> Option<bool> {
        let is_all_tries = |(least, most)| least == most && self.least_steps < Some(least);
        self.has_costs.then(|| self.steps_of_failures.is_some_and(is_all_tries))
    }

    /// Whether a frame that took these time steps has had one try only.
    pub(crate) fn is_first_try(&self, steps: u64) -> bool {
        self.least_steps == Some(steps)
    }
}
