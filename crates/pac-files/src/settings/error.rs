//! A wrong setting, with its key and its place.

use std::{fmt, ops::Range};

/// A span in one of a document's sources.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    /// 0 for the file, and then the overrides in turn.
    pub(super) source: usize,
    pub(super) span: Range<usize>,
}

impl Place {
    pub(super) fn error(&self, message: impl ToString) -> SettingError {
        let mut error = SettingError::new(message);
        error.0.place = Some(self.clone());
        error
    }
}

/// A setting that is wrong. Its message shows the line, if the setting came from a file.
#[derive(Clone, Debug)]
pub struct SettingError(pub(super) Box<Details>);

#[derive(Clone, Debug, Default)]
pub(super) struct Details {
    pub(super) message: String,
    pub(super) help: Option<String>,
    pub(super) key: Option<String>,
    /// The element at fault, if the key holds a list.
    pub(super) entry: Option<usize>,
    pub(super) place: Option<Place>,
    pub(super) line: Option<usize>,
    /// The message with its line, once a document has explained it.
    pub(super) shown: Option<String>,
}

impl SettingError {
    /// An error of no key in particular.
    pub fn new(message: impl ToString) -> Self {
        Self(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    /// An error in the value of `key`.
    pub fn of_key(key: &str, message: impl ToString) -> Self {
        Self::new(message).with_key(key)
    }

    pub(super) fn with_key(mut self, key: &str) -> Self {
        self.0.key = Some(key.to_owned());
        self
    }

    /// Narrows it to one element of the key's list, counted from 0, or to that key of its table.
    #[must_use]
    pub fn with_entry(mut self, entry: Option<usize>) -> Self {
        self.0.entry = entry;
        self
    }

    /// Adds what to do about it.
    #[must_use]
    pub fn with_help(mut self, help: impl ToString) -> Self {
        self.0.help = Some(help.to_string());
        self
    }

    /// The key at fault, without its table, as in `list_size`.
    pub fn key(&self) -> Option<&str> {
        self.0.key.as_deref()
    }

    /// The line of the file, from 1. An override has none.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl From<pac_core::Error> for SettingError {
    fn from(error: pac_core::Error) -> Self {
        match &error {
            pac_core::Error::Invalid { parameter, .. } => Self::of_key(parameter, &error),
            _ => Self::new(error),
        }
    }
}

impl fmt::Display for SettingError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, help, shown, .. } = &*self.0;
        match (shown, help) {
            (Some(shown), _) => formatter.write_str(shown),
            (None, Some(help)) => write!(formatter, "{message}; {help}"),
            (None, None) => formatter.write_str(message),
        }
    }
}

impl std::error::Error for SettingError {}
