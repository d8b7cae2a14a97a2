//! A TOML file of settings, in which every key and value knows its place.

#![expect(missing_docs, reason = "its items are not documented yet")]

mod document;
mod section;
mod spelling;

pub use document::{Document, Item, Place, Problem, Value};
pub use section::{Keys, Section};
