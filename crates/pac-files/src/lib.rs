//! Users' files as plain values: frames, rate profiles and other programs' curves.

pub mod csv;
pub mod curves;
mod error;
pub mod frames;
pub mod profile;
pub mod settings;
mod text;

pub use error::Error;
pub use text::{MAX_TEXT_BYTES, excerpt, read_text, simplified};
