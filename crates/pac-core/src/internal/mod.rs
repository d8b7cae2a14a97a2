//! Machinery shared by the crates of this workspace. It is not part of the public API, and may
//! change in any release.

mod access;
pub mod cursor;
pub(crate) mod echelon;
pub mod lane_sc;
pub mod lane_walk;
pub mod lanes;
pub(crate) mod layout;
pub mod packed;
pub(crate) mod runs;

pub use self::access::{info_mask, level, message_of_u};
pub use crate::{
    arithmetic::log_tail,
    checks::{check_n, esn0},
    cost::charge_bit,
};
