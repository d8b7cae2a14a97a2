//! The SIMD implementation that the list and list-Viterbi decoders share.
//!
//! The data layout is our own, and so are these terms:
//!
//! - A *group* is one SIMD vector of paths, with one path in each lane.
//! - A *fork* extends each path by both values of an information bit, and keeps the best branches.
//!   The *followed* branch agrees with the sign of the LLR, and the *flipped* branch does not.
//! - A *lane map* gives, for each path, the lane that its ancestor had at an earlier bit.
//! - An *octet* is a node of eight bits.
//! - A *pass* is one run of a list from the first bit to the last.
//! - A *segment* is the part of a group that a small list takes. The other segments of that group
//!   decode other frames.
//!
//! Paths are stored in the order of the tie rule (see the crate's documentation). A fork keeps that
//! order, so every lane map ascends. Only a path's small registers move at a fork. Its LLRs stay
//! where they were computed, and g fetches them through a lane map. This takes the place of the
//! usual lazy copying.

mod dropped;
mod fork;
mod fork_check;
mod gather;
mod medians;
mod memory;
mod network;
mod octet;
mod pass;
mod readout;
mod segments;
mod select;
mod shape;
mod state;
mod tree;
mod trellis;

pub use readout::full_lists_at_levels;
pub(crate) use readout::{Engine, Open};
pub(crate) use shape::Rules;
