//! Intra-frame SC: min-sum SC on one frame, with the LLRs of a node across the SIMD lanes.
//!
//! It is the fast simplified SC decoder (Fast-SSC). The recursion ends early at *special nodes*, whose
//! answer is known without visiting their bits:
//!
//! | Node | Its answer | With a precoder |
//! |---|---|---|
//! | Rate 0 | The frozen word. Its LLRs are not even computed | The word follows from the register |
//! | Rate 1 | The signs of the LLRs | The same |
//! | Single parity check | The signs, with the weakest flipped if the parity is wrong | The register gives the parity |
//!
//! A repetition node is a chain of rate-0 left children, so it costs only its additions.
//!
//! These answers are those of bit-by-bit SC, unless an LLR is zero or the weakest is not unique. Such a
//! node is split into its children like any other, down to single bits. So the decisions are always
//! those of the plain decoder. Only the metric differs, by rounding, because its terms are added in
//! another order.

mod input;
mod nodes;
mod pass;
mod readout;
mod register;
mod small_nodes;

use fearless_simd::Level;
use pac_core::{Code, Decoded, Error, SimdLevel, Status, check_llrs, internal};

use self::pass::{Frame, Pass};
use crate::any_level::AnyLevel;

/// The shortest mother code that it takes: one word of partial sums.
const LEAST_LENGTH: usize = 32;

/// Inter-frame SC is faster once more than one in this many of its lanes have a frame. It was tuned
/// on codes of rate ½ at n = 128 and 1024.
const LANES_PER_FRAME: usize = 4;

/// Whether intra-frame SC is the faster for this many frames.
#[inline]
pub fn are_few(frames: usize, lanes: usize) -> bool {
    frames * LANES_PER_FRAME <= lanes
}

/// The intra-frame SC decoder, with its memory.
#[derive(Clone, Debug)]
pub struct FrameSc {
    pass: AnyLevel<dyn Pass>,
    n: usize,
    /// A metric here and the same one of a bit-by-bit pass differ by less than this factor.
    rounding: f32,
}

/// What one pass has shown of the metrics that a bit-by-bit pass would compute.
#[derive(Clone, Copy, Debug)]
pub struct Screened {
    /// SC's metric is at most this. It is `f32::MAX` if the answer fails the CRC.
    pub bound: f32,
    /// Every branch that SC did not take has a greater metric, so no search finds a better answer.
    pub is_best: bool,
}

impl FrameSc {
    /// A decoder for a code of one block, unless the code is too short for it.
    pub fn new(code: &Code, level: SimdLevel) -> Option<Self> {
        Self::with_stems(code, false, level)
    }

    /// The same for [`FrameSc::screen`]. It needs the LLRs of the rate-0 nodes, and so takes longer.
    pub fn for_screening(code: &Code, level: SimdLevel) -> Option<Self> {
        Self::with_stems(code, true, level)
    }

    fn with_stems(code: &Code, finds_stems: bool, level: SimdLevel) -> Option<Self> {
        (code.mother_n() >= LEAST_LENGTH).then(|| {
            let pass = new_pass(code, finds_stems, internal::level(level));
            // Each of the two sums has at most n terms, none negative. Each term has passed through
            // fewer than 32 stages. Every one of those steps rounds by at most half of ε.
            let rounding = 1.0 + (code.mother_n() + 64) as f32 * f32::EPSILON;
            Self { pass: AnyLevel(pass), n: code.n(), rounding }
        })
    }

    /// Decodes the frames one after another.
    #[inline]
    pub fn decode_batch(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<(), Error> {
        self.screen(llrs, decoded, |_, _, _| Ok(()))
    }

    /// Whether the call has one frame, and SC's answer for it is clearly ML. It then has that status.
    ///
    /// The cost of a search depends on the last bits of SC's metrics. So a frame that needs a search
    /// must start again with a bit-by-bit pass.
    #[inline]
    pub fn proves_ml(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<bool, Error> {
        let [answer] = decoded else { return Ok(false) };
        self.screen(llrs, std::slice::from_mut(answer), |_, screened, answer| {
            if screened.is_best {
                answer.status = Status::ProvedMl;
            }
            Ok(())
        })?;
        Ok(answer.status == Status::ProvedMl)
    }

    /// Decodes each frame, and then calls `refine` with its number, what is known, and SC's answer.
    #[inline]
    pub fn screen(
        &mut self,
        llrs: &[f32],
        decoded: &mut [Decoded],
        mut refine: impl FnMut(usize, Screened, &mut Decoded) -> Result<(), Error>,
    ) -> Result<(), Error> {
        Error::check_length("LLRs", self.n * decoded.len(), llrs.len())?;
        for (frame, decoded) in decoded.iter_mut().enumerate() {
            let Ok(best_stem) = self.pass.run(&llrs[frame * self.n..][..self.n], decoded) else {
                // A pass fails only on a NaN. This error has its place in the whole batch.
                return check_llrs(llrs, llrs.len());
            };
            let is_valid = decoded.status == Status::Decoded;
            let bound = if is_valid { decoded.metric * self.rounding } else { f32::MAX };
            refine(
                frame,
                Screened { bound, is_best: is_valid && bound * self.rounding < best_stem },
                decoded,
            )?;
        }
        Ok(())
    }
}

/// Most nodes are too small for AVX-512, so no copy of the pass is compiled for it.
fn new_pass(code: &Code, finds_stems: bool, level: Level) -> Box<dyn Pass> {
    cfg_select! {
        target_arch = "x86_64" => match (level.as_avx2(), level.as_sse2()) {
            (Some(avx2), _) => Box::new(Frame::new(avx2, code, finds_stems)),
            (None, sse2) => Box::new(Frame::new(sse2.expect("x86-64 has SSE2"), code, finds_stems)),
        },
        _ => fearless_simd::dispatch!(level, simd => Box::new(Frame::new(simd, code, finds_stems))),
    }
}
