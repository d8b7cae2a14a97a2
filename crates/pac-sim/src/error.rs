//! The simulator's error.

use std::{io, path::Path};

/// Why the simulator could not do what it was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a setting is wrong. The message names the place and the cause.
    #[error("{0}")]
    Input(String),
    /// Reading or writing failed.
    #[error("cannot {action}: {source}")]
    #[non_exhaustive]
    Io {
        /// What was being done, and to which file.
        action: String,
        /// The system's error.
        source: io::Error,
    },
    /// Something else went wrong, such as a decoder during a run.
    #[error("{0}")]
    Failed(String),
}

impl From<pac_core::Error> for Error {
    fn from(error: pac_core::Error) -> Self {
        match error {
            pac_core::Error::OutOfMemory { .. } | pac_core::Error::Cancelled => {
                Self::Failed(error.to_string())
            }
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<pac_files::Error> for Error {
    fn from(error: pac_files::Error) -> Self {
        match error {
            pac_files::Error::Io { action, source } => Self::Io { action, source },
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<pac_files::settings::SettingError> for Error {
    fn from(error: pac_files::settings::SettingError) -> Self {
        Self::Input(error.to_string())
    }
}

impl Error {
    /// For `map_err`: the failure to do `verb` to `path`.
    pub(crate) fn io(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        let action = format!("{verb} {}", path.display());
        |source| Self::Io { action, source }
    }
}
