//! Fills the typed values from the tables of a TOML file, or from the arguments of another language.

pub(crate) mod channel;
pub(crate) mod code;
pub(crate) mod codec;
pub(crate) mod curve;
#[cfg(test)]
mod every_key;
pub mod keys;
mod polynomial;
