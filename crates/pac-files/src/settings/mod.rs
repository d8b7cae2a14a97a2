//! A TOML file of settings, in which every key and value knows its place.
//!
//! ```
//! use pac_files::settings::{Document, Item};
//!
//! let document = Document::parse("e.toml", "[stop]\nframes = 'many'")?;
//! let stop = document.top().require("stop", "{ frames = 100 }")?.section("[stop]")?;
//! let error = document.explain(stop.read("frames", Item::count::<u64>).unwrap_err());
//! assert_eq!((error.key(), error.line()), (Some("frames"), Some(2)));
//! # Ok::<(), pac_files::settings::SettingError>(())
//! ```

mod document;
mod error;
mod item;
mod overrides;
mod section;
mod spelling;
mod syntax;

pub use document::Document;
pub use error::SettingError;
pub use item::{Item, Value};
pub use section::{Home, Section};
