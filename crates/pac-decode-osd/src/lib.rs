//! Ordered-statistics decoding (OSD) of any short binary linear code, up to exact maximum likelihood.
//!
//! These decoders need only a parity-check matrix, which includes any CRC. They do not use the polar
//! tree, so they suit any order of the columns. They serve BCH, Golay, LDPC and random codes of
//! up to a few hundred bits.
//!
//! ```
//! use pac_core::{Code, Decoder, Matrix, Status};
//! use pac_decode_osd::{OsdDecoder, OsdOptions, Rule};
//!
//! let rows = ["1001011", "0101110", "0010111"].map(str::parse);
//! let h = Matrix::new(7, rows.into_iter().collect::<Result<_, _>>()?)?;
//! let hamming = Code::from_parity_check_matrix(&h)?;
//!
//! // The zero word was sent, and two bits arrive wrong.
//! let mut decoder = OsdDecoder::new(&hamming, OsdOptions::new(Rule::Proof))?;
//! let decoded = decoder.decode(&[2.0, -0.5, 3.0, 1.5, -0.25, 4.0, 2.5])?;
//! assert_eq!((decoded.message.count_ones(), decoded.status), (0, Status::ProvedMl));
//! # Ok::<(), pac_core::Error>(())
//! ```
//!
//! # The method
//!
//! The *discrepancy* of a word is the sum of |LLR| where it disagrees with the hard decisions. The
//! codeword with the least discrepancy is the ML answer.
//!
//! Each frame's positions are sorted by |LLR|. Gaussian elimination of H then takes the least reliable
//! independent columns as its *pivots*. The other k positions are the *most reliable basis*. A *test
//! pattern* flips some hard decisions in the basis, and that fixes the whole codeword. The [`Rule`]
//! says which test patterns are tried.
//!
//! | Rule | Tries | Pick it for |
//! |---|---|---|
//! | [`Rule::Margin`] | The patterns that a locally constrained search finds likely to win | Error rates near ML, fast |
//! | [`Rule::Proof`] | The same search, until no other pattern can win | Exact ML |
//! | [`Rule::Order`] | Every pattern of at most t flips, as in Fossorier and Lin's OSD | Comparing with a paper |
//!
//! A frame's [`visits`](pac_core::Cost::visits) are the test patterns whose codeword was evaluated.
//! [`Rule::Order`] skips a pattern whose flips alone cost as much as the best codeword so far. That
//! changes no answer, but `visits` is then often far below the textbook count, the sum of C(k, i) for
//! i up to t. The other costs belong to the polar tree, and stay 0.
//!
//! Every SIMD level gives the same answers and counts. Equal |LLR| are ranked by their position, so
//! on the BSC or with quantised LLRs a frame's visits and answer can depend on the order of the columns.

mod basis;
mod checks;
mod constrained;
mod decoder;
mod options;
mod patterns;
mod scale;
mod trellis;

pub use decoder::OsdDecoder;
pub use options::{MAX_OSD_LENGTH, OsdOptions, Rule};
pub use scale::ScaleCheck;
