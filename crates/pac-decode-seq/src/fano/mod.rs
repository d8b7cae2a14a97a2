//! The Fano decoder: the classic algorithm, and the paper's search.

mod classic;
mod options;
mod stems;
mod walk;

use pac_core::{Bits, Code, Decoded, Decoder, Error, internal::cursor::Cursor};

pub use self::options::{AdaptiveMetric, FanoOptions, Search, ThresholdUpdate};
use self::{options::Rules, walk::Walk};
use crate::verdict;

/// A step of a Fano search, for [`FanoDecoder::decode_observed`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Move {
    /// A bit was decided.
    #[non_exhaustive]
    Forward {
        /// Its index.
        bit: usize,
        /// Its value in u.
        u: bool,
        /// Whether this is the worse of two branches.
        diversion: bool,
        /// The path metric μ after it.
        metric: f64,
    },
    /// Decisions were taken back.
    #[non_exhaustive]
    Back {
        /// The index of the next bit to decide.
        bit: usize,
    },
    /// The threshold changed.
    #[non_exhaustive]
    Threshold {
        /// The new T.
        threshold: f64,
    },
}

/// Depth-first search of the code tree, guided by a threshold on the path metric.
#[derive(Clone, Debug)]
pub struct FanoDecoder {
    rules: Rules,
    cursor: Cursor,
    trail: Vec<classic::Node>,
    stems: stems::Memory,
    codeword: Bits,
}

impl FanoDecoder {
    /// A decoder for `code`.
    ///
    /// # Errors
    /// If a setting is out of range, or belongs to the paper's search and the search is classic.
    pub fn new(code: &Code, options: FanoOptions) -> Result<Self, Error> {
        let cursor = Cursor::new(code, options.check_node, options.simd)?;
        let (rules, stems) = (Rules::new(code, options)?, stems::Memory::new(&cursor));
        Ok(Self { rules, cursor, trail: Vec::new(), stems, codeword: Bits::default() })
    }

    /// Like [`Decoder::decode_into`], and reports each move. Plain decoding pays nothing for this.
    ///
    /// # Errors
    /// If there are not n LLRs, or one is NaN.
    pub fn decode_observed(
        &mut self,
        llrs: &[f32],
        decoded: &mut Decoded,
        observer: impl FnMut(Move),
    ) -> Result<(), Error> {
        self.cursor.load(llrs)?;
        let mut walk = Walk::new(&self.rules, &mut self.cursor, observer);
        let outcome = match self.rules.options.search {
            Search::Classic => classic::search(&mut walk, &mut self.trail),
            Search::BottomUp | Search::TopDown => stems::search(&mut walk, &mut self.stems),
        };
        // After giving up, the best guess is to go on as SC would.
        while let Some(fork) = walk.look() {
            walk.take_good(&fork);
        }
        decoded.cost = self.cursor.cost();
        verdict::write(&mut self.cursor, llrs, outcome.is_err(), &mut self.codeword, decoded)
    }
}

impl Decoder for FanoDecoder {
    fn code(&self) -> &Code {
        self.cursor.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.decode_observed(llrs, decoded, |_| {})
    }
}
