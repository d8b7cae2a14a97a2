//! The error of this crate.

/// Why a figure could not be rendered.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);
