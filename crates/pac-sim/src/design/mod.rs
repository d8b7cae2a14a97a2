//! A search for a better code: its starts, its budget, its file, and a report from fresh frames.

mod channel;
mod drive;
mod file;
mod measure;
mod options;
mod outcome;
mod starts;
mod whole;

pub use self::{
    options::{DesignOptions, DesignProgress},
    outcome::Design,
};
