//! The Monte-Carlo engine.
//!
//! Frame `i` of a point depends only on the seed, the code, the point and `i`, and a point's counts
//! always cover frames 0 to some last one. So the counts cannot depend on who simulated which
//! frames, or on how often the run was stopped on the way.

mod checkpoints;
#[cfg(feature = "mpi")]
pub(crate) mod cluster;
mod coordinator;
mod estimator;
mod failures;
pub(crate) mod job;
mod lockstep;
mod options;
pub(crate) mod pool;
mod rare;
mod replay;
pub(crate) mod run;
mod source;
mod worker;

pub use self::options::{Progress, RunOptions};
