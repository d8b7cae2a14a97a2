//! Machinery shared by the crates of this workspace. It is not part of the public API, and may
//! change in any release.

mod access;
pub mod any_level;
pub(crate) mod assemble;
mod byte_pass;
pub mod byte_sc;
pub mod cursor;
pub(crate) mod echelon;
pub mod lane_input;
mod lane_pass;
pub mod lane_precoder;
pub mod lane_sc;
pub mod lane_walk;
pub mod lanes;
mod layout;
mod message_map;
mod mother;
pub mod packed;
pub mod plain;
mod precoder;
pub(crate) mod runs;
pub(crate) mod segments;
pub mod splitter;

pub use self::{access::*, assemble::check_constraint};
pub use crate::{
    arithmetic::log_tail,
    checks::{check_n, check_sent_length, esn0},
    cost::charge_bit,
    fixed_point::check_fixed_point,
    rate_matching::polarize,
};
