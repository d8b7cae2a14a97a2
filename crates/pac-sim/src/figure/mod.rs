//! Results and bounds as the charts of [`pac_plot`].

mod curves;
#[cfg(feature = "cli")]
pub(crate) mod outside;

pub use curves::{Quantity, add_bounds, save};
