//! The SIMD machinery that the list and list-Viterbi decoders share.
//!
//! Paths are packed into *groups*, one to a lane, in the order of the tie rule. A fork keeps that
//! order, so a lane's parent is always in the same group as its neighbour's or a later one. Only a
//! path's small registers move at a fork. Its LLRs stay where they were computed, and g fetches them
//! through a lane map.
//!
//! A list that fits in one group is a *segment* of it, and the other segments take other frames.

mod contest;
mod fork;
mod gather;
mod memory;
mod octet;
mod pass;
mod readout;
mod segments;
mod select;
mod shape;
mod state;
mod tree;
mod trellis;

pub(crate) use readout::{Engine, Open};
pub(crate) use shape::Rules;
