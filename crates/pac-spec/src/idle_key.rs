//! The warning about a key that has no effect.

use std::fmt;

/// A key that has no effect beside the others. As text, it is its warning.
#[derive(Clone, Copy, Debug)]
pub struct IdleKey {
    /// Its name.
    pub key: &'static str,
    /// Why it has no effect.
    pub reason: &'static str,
}

impl fmt::Display for IdleKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}` has no effect here: {}", self.key, self.reason)
    }
}
