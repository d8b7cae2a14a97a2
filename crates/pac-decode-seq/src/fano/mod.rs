//! Fano sequential decoding: the classic algorithm, and the paper's variant.
//!
//! Both search the code tree depth first, and follow a path while its metric μ is at least a
//! threshold T. Each bit i adds ln P(u_i) − α·bias_i to μ, where P(u_i) comes from the SC LLR. The
//! scale α is 1 unless the adaptive metric changes it.
//!
//! At an information bit, the *good* branch follows the sign of the LLR, and the *bad* branch does
//! not. To take a bad branch is a *diversion*.

mod classic;
mod explored;
mod hardware;
mod moves;
mod options;
mod screen;
mod stems;
#[cfg(test)]
mod tests;
mod walk;

use pac_core::{Bits, Cancel, Code, Decoded, Decoder, Error, Status, internal::cursor::Cursor};
use pac_kernels::lane_sc::LaneSc;

use self::{
    explored::MOST_FORKS,
    options::Rules,
    walk::{Tree, Walk},
};
use crate::verdict;

pub use self::{
    moves::Move,
    options::{AdaptiveMetric, FanoOptions, Search, ThresholdUpdate},
};

/// The Fano decoder: a depth-first search of the code tree, with a threshold on the path metric.
///
/// It is fastest in batches: SC then runs on several frames at once, and the search starts with
/// the path of SC known.
///
/// It keeps the forks that it has explored, in up to 32 MiB. The cost that it reports is that of the
/// paper's hardware, which has no such memory.
#[derive(Clone, Debug)]
pub struct FanoDecoder {
    first_pass: Option<LaneSc>,
    searcher: Searcher,
}

impl FanoDecoder {
    /// A decoder for `code`.
    ///
    /// # Errors
    /// If a setting is out of range, or belongs to the paper's search and the search is classic.
    pub fn new(code: &Code, options: FanoOptions) -> Result<Self, Error> {
        let (check_node, simd) = (options.check_node, options.simd);
        let cursor = Cursor::new(code, check_node, simd)?.with_fixed_point(options.fixed_point);
        let rules = Rules::new(code, options)?;
        let first_pass = rules
            .options
            .fixed_point
            .is_none()
            .then(|| LaneSc::new(code, check_node, simd).with_records());
        let searcher = Searcher {
            rules,
            tree: Tree::new(cursor),
            trail: Vec::new(),
            stems: stems::Memory::default(),
            codeword: Bits::default(),
            cancel: Cancel::new(),
        };
        Ok(Self { first_pass, searcher })
    }

    /// Like [`Decoder::decode_into`], but reports each move. This does not slow the other methods.
    ///
    /// # Errors
    /// If there are not n LLRs, or one is NaN.
    pub fn decode_observed(
        &mut self,
        llrs: &[f32],
        decoded: &mut Decoded,
        observer: impl FnMut(Move),
    ) -> Result<(), Error> {
        // An explored fork does not keep the frozen bits before it, so none is kept.
        self.searcher.tree.load(llrs, 0)?;
        self.searcher.search(llrs, decoded, observer)
    }
}

impl Decoder for FanoDecoder {
    fn code(&self) -> &Code {
        self.searcher.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.searcher.decode_into(llrs, decoded)
    }

    fn decode_batch(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<(), Error> {
        let Self { first_pass, searcher } = self;
        let Some(first_pass) = first_pass else { return searcher.decode_batch(llrs, decoded) };
        if let [only] = decoded {
            return searcher.decode_into(llrs, only);
        }
        let screens = screen::applies(&searcher.rules);
        first_pass.decode_batch(llrs, decoded, |first_pass, lane, frame, decoded| {
            if decoded.status != Status::Decoded {
                return searcher.decode_into(frame, decoded);
            }
            if screens && screen::keeps_to_main_path(&searcher.rules, first_pass.records(lane)) {
                return verdict::write_metric(
                    searcher.tree.cursor.code(),
                    frame,
                    &mut searcher.codeword,
                    decoded,
                );
            }
            searcher.tree.load(frame, MOST_FORKS)?;
            searcher.tree.copy_sc_path(first_pass, lane);
            searcher.search(frame, decoded, unobserved)
        })
    }

    fn batch_size(&self) -> usize {
        self.first_pass.as_ref().map_or(1, LaneSc::lanes)
    }

    fn watch(&mut self, cancel: &Cancel) {
        self.searcher.cancel = cancel.clone();
    }
}

/// The search itself, one frame at a time.
#[derive(Clone, Debug)]
struct Searcher {
    rules: Rules,
    tree: Tree,
    trail: Vec<classic::Node>,
    stems: stems::Memory,
    codeword: Bits,
    cancel: Cancel,
}

impl Searcher {
    /// Searches the frame that the tree has loaded.
    fn search(
        &mut self,
        llrs: &[f32],
        decoded: &mut Decoded,
        observer: impl FnMut(Move),
    ) -> Result<(), Error> {
        let mut walk = Walk::new(&self.rules, &mut self.tree, &self.cancel, observer);
        let outcome = match self.rules.options.search {
            Search::Classic => classic::search(&mut walk, &mut self.trail),
            Search::BottomUp | Search::TopDown => stems::search(&mut walk, &mut self.stems),
        };
        self.cancel.check()?;
        // After giving up, complete the path as SC would.
        while let Some(fork) = walk.look() {
            walk.take(&fork, false);
        }
        decoded.cost = walk.cost();
        verdict::write(&mut self.tree.cursor, llrs, outcome.is_err(), &mut self.codeword, decoded)
    }
}

impl Decoder for Searcher {
    fn code(&self) -> &Code {
        self.tree.cursor.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.tree.load(llrs, MOST_FORKS)?;
        self.search(llrs, decoded, unobserved)
    }
}

fn unobserved(_: Move) {}
