//! The tuned list decoder, and the bound that lets it skip most of its work.
//!
//! A path's metric never falls. So if a valid codeword of metric M is known, the paths above M
//! cannot displace those below it, and dropping them leaves the others as in the full list. If a
//! valid path then reaches the end, it is the full list's answer. The known codeword comes from SC
//! and from small lists, and every pass computes the same metrics, so no margin is needed.

use pac_core::{
    Code, Cost, Decoded, Decoder, Error, Status,
    internal::{lane_sc::LaneSc, lanes::LANES},
};

use crate::{
    Candidate, ListOptions,
    engine::{Engine, UNBOUNDED, work_of_bit},
    options::{frame_cost, path_counts, usable_paths},
};

/// A bounded pass forks more often, to drop paths, than its count of work shows. It takes about
/// one part in this many longer.
const BOUNDED_SURCHARGE: i64 = 8;

/// Where bounding has not paid, it may still waste one part in this many of the time, to find out
/// whether it pays again.
const RETRY_SHARE: i64 = 64;

/// The savings are worth at most this many full passes, so that a turn for the worse soon shows.
const MOST_SAVED_PASSES: i64 = 16;

/// Each trial list is this many times as large as the one before.
const TRIAL_GROWTH: usize = 8;

/// A trial list is worth its time only if the full one is at least this many times as large.
const TRIAL_MARGIN: usize = 4;

/// The paper's list decoder, with SIMD lanes across the paths.
///
/// It returns the best path that passes the CRC, or else the best path with
/// [`Status::CrcFailed`].
#[derive(Clone, Debug)]
pub struct ListDecoder {
    list: List,
    /// The first pass of a bounded list.
    screen: Option<LaneSc>,
    candidates: Vec<Candidate>,
}

impl ListDecoder {
    /// A decoder for `code`.
    ///
    /// # Errors
    /// Those of [`ListOptions::check`], or [`Error::OutOfMemory`].
    pub fn new(code: &Code, options: ListOptions) -> Result<Self, Error> {
        options.check(code)?;
        let size = usable_paths(code, options.list_size);
        let list = List {
            engine: Engine::new(code, size, options.check_node, options.simd)?,
            size,
            cost: frame_cost(code, size),
            full_work: path_counts(code, size).map(|paths| work_of_bit(size, paths)).sum(),
            savings: 0,
        };
        let screen = (options.bounded || size == 1)
            .then(|| LaneSc::new(code, options.check_node, options.simd));
        Ok(Self { list, screen, candidates: Vec::new() })
    }

    /// The whole final list, best first. This always runs the full list.
    ///
    /// # Errors
    /// If there are not n LLRs, or one is NaN.
    pub fn decode_list(&mut self, llrs: &[f32]) -> Result<&[Candidate], Error> {
        self.list.engine.load(llrs)?;
        self.list.engine.list(self.list.size, &mut self.candidates);
        Ok(&self.candidates)
    }
}

impl Decoder for ListDecoder {
    fn code(&self) -> &Code {
        self.list.engine.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.decode_batch(llrs, std::slice::from_mut(decoded))
    }

    fn decode_batch(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<(), Error> {
        let Self { list, screen, .. } = self;
        let n = list.engine.code().n();
        match screen {
            // SC costs as much for one frame as for eight, which only a larger list can ignore.
            Some(screen) if decoded.len() > 1 || list.size == 1 => {
                screen.decode_batch(llrs, decoded, |screen, lane, frame, decoded| {
                    let valid = decoded.status == Status::Decoded;
                    decoded.cost = list.cost;
                    if list.size == 1 || valid && decoded.metric < screen.best_stem(lane) {
                        return Ok(());
                    }
                    list.decode(
                        frame,
                        Some(if valid { decoded.metric } else { UNBOUNDED }),
                        decoded,
                    )
                })
            }
            _ => {
                pac_core::check_llrs(llrs, n * decoded.len())?;
                let bound = screen.as_ref().map(|_| UNBOUNDED);
                let mut frames = llrs.chunks_exact(n).zip(decoded);
                frames.try_for_each(|(frame, decoded)| list.decode(frame, bound, decoded))
            }
        }
    }
}

#[derive(Clone, Debug)]
struct List {
    engine: Engine,
    size: usize,
    cost: Cost,
    /// The engine's work for one full pass.
    full_work: i64,
    /// The work that bounding has lately saved. While it is negative, frames take the full list,
    /// which keeps the bound from costing time where it bites little. No answer depends on it.
    savings: i64,
}

impl List {
    /// Decodes with the full list, or with a bounded one that starts from `bound`.
    fn decode(
        &mut self,
        llrs: &[f32],
        bound: Option<f32>,
        decoded: &mut Decoded,
    ) -> Result<(), Error> {
        self.engine.load(llrs)?;
        decoded.cost = self.cost;
        let Some(bound) = bound.filter(|_| self.savings >= 0) else {
            self.engine.decode(self.size, decoded);
            self.savings = (self.savings + self.full_work / RETRY_SHARE).min(0);
            return Ok(());
        };
        self.decode_bounded(bound, decoded);
        let spent = self.engine.work() + self.engine.work() / BOUNDED_SURCHARGE;
        let saved = self.full_work - spent;
        self.savings = (self.savings + saved).min(MOST_SAVED_PASSES * self.full_work);
        Ok(())
    }

    fn decode_bounded(&mut self, mut bound: f32, decoded: &mut Decoded) {
        let mut size = LANES;
        while TRIAL_MARGIN * size <= self.size {
            if self.engine.decode_within(size, bound, decoded) {
                // If no path as good as the answer was dropped, a larger list has no other.
                if decoded.metric < self.engine.best_dropped() {
                    return;
                }
                bound = decoded.metric;
            }
            size *= TRIAL_GROWTH;
        }
        if bound == UNBOUNDED || !self.engine.decode_within(self.size, bound, decoded) {
            self.engine.decode(self.size, decoded);
        }
    }
}
