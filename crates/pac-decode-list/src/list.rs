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
            // Bounding may waste this share of the time in finding out whether it pays again.
            self.savings = (self.savings + self.full_work / 64).min(0);
            return Ok(());
        };
        self.decode_bounded(bound, decoded);
        // A bounded pass forks more often, to drop paths, than its count of work shows.
        let saved = self.full_work - self.engine.work() * 9 / 8;
        self.savings = (self.savings + saved).min(16 * self.full_work);
        Ok(())
    }

    fn decode_bounded(&mut self, mut bound: f32, decoded: &mut Decoded) {
        let mut size = LANES;
        while 4 * size <= self.size {
            if self.engine.decode_within(size, bound, decoded) {
                // If no path as good as the answer was dropped, a larger list has no other.
                if decoded.metric < self.engine.best_dropped() {
                    return;
                }
                bound = decoded.metric;
            }
            size *= 8;
        }
        if bound == UNBOUNDED || !self.engine.decode_within(self.size, bound, decoded) {
            self.engine.decode(self.size, decoded);
        }
    }
}
