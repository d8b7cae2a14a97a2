//! The SIMD machinery that the list and list-Viterbi decoders share.
//!
//! Paths are packed eight to a *group*, one to a lane, in the order of the tie rule. A fork keeps
//! that order, so a lane's parent is always in the same group as its neighbour's or a later one.
//! Only a path's small registers move at a fork. Its LLRs stay where they were computed, and g
//! fetches them through a lane map.

mod direct;
mod fork;
mod gather;
mod memory;
mod pass;
mod select;
mod shape;
mod state;
mod tree;

pub(crate) use state::{Engine, UNBOUNDED, work_of_bit};
