//! Results and bounds as the charts of [`pac_plot`].

mod curves;

pub use curves::{Quantity, add_bounds, save};
