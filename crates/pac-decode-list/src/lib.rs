//! Breadth-first decoders for PAC and polar codes: successive cancellation (SC), SC list (SCL) and
//! list-Viterbi.
//!
//! Unless a comment says otherwise, its constants are heuristics with no recorded tuning.
//!
//! ```
//! use pac_core::{Bits, Code, Decoder, Generator};
//! use pac_decode_list::{ListDecoder, ListOptions};
//!
//! let info_set = [7, 9, 10, 11, 12, 13, 14, 15];
//! let code = Code::new(16, 8, &info_set, Generator::new(0o133)?, None)?;
//! let message: Bits = "10110010".parse()?;
//!
//! // A positive LLR means 0. One bit arrives wrong.
//! let codeword = code.encode(&message)?;
//! let mut llrs: Vec<f32> = codeword.iter().map(|bit| if bit { -3.0 } else { 3.0 }).collect();
//! llrs[5] *= -0.5;
//!
//! let mut decoder = ListDecoder::new(&code, ListOptions::new(8))?;
//! assert_eq!(decoder.decode(&llrs)?.message, message);
//!
//! // The whole final list, best first.
//! let list = decoder.decode_list(&llrs)?;
//! assert_eq!((list.len(), list[0].metric), (8, 1.5));
//! # Ok::<(), pac_core::Error>(())
//! ```
//!
//! # Which one should I pick?
//!
//! | Decoder | Pick it for | Memory in bytes, about |
//! |---|---|---|
//! | [`ListDecoder`] | nearly everything | 4·L·n + 280·n |
//! | [`AdaptiveDecoder`] | long codes with a CRC | 8·L·n + 700·n |
//! | [`ListMlDecoder`] | the best error rate there is, on short codes | up to 128 MiB |
//! | [`ScDecoder`] | the most frames a second, in batches | 135·n |
//! | [`SoftListDecoder`] | error probabilities and a posteriori LLRs | up to four times a list |
//! | [`Tree`] | writing a decoder of your own | 4·n for each path of each frame |
//! | [`ViterbiDecoder`] | studying hardware without a sorter | as a list of 2^m·S |
//! | [`PlainDecoder`] | checking the others; it is slow | 16·L·n |
//!
//! # Ties
//!
//! The *tie rule*: of two paths with equal metrics, the better one is the one that followed the
//! sign of its LLR at the first bit where they differ. An LLR of zero counts as positive. All
//! decoders here use this rule, and compute each LLR by the same `f32` operations. So the optimised
//! decoders give the paths of [`PlainDecoder`] bit for bit, at every SIMD level. The metric of an answer
//! that SC has found may differ by rounding, because SC skips the bits of special nodes.
//!
//! # Source
//!
//! "The paper" is Rowshan, Burg and Viterbo, "PAC Codes: Sequential Decoding vs List Decoding"
//! (arXiv 2002.06805).

mod adaptive;
mod candidate;
mod engine;
mod golden;
mod list;
mod ml;
mod options;
mod plain;
mod posterior;
mod savings;
mod sc;
mod soft;
mod spectrum;
mod tree;
mod viterbi;

pub use adaptive::AdaptiveDecoder;
pub use candidate::Candidate;
pub use list::ListDecoder;
pub use ml::ListMlDecoder;
pub use options::{ListOptions, MAX_LIST_SIZE, ViterbiOptions};
pub use plain::PlainDecoder;
pub use sc::ScDecoder;
pub use soft::SoftListDecoder;
pub use spectrum::spectrum_by_list;
pub use tree::Tree;
pub use viterbi::ViterbiDecoder;

/// What the tests need. A unit test of the engine would compile all its SIMD code a second time.
/// This is not part of the public API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::engine::full_lists_at_levels;
}
