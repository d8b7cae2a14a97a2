//! The error of this crate.

use std::io;

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is wrong. The message names the place and the cause.
    #[error("{0}")]
    Input(String),
    /// The system failed.
    #[error("cannot {action}: {source}")]
    Io {
        /// What was being done, and to which file.
        action: String,
        /// The system's error.
        source: io::Error,
    },
}

impl Error {
    /// For `map_err`: an input that cannot be read is the user's to mend.
    pub(crate) fn unreadable(name: impl std::fmt::Display) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Input(format!("cannot read {name}: {error}"))
    }
}
