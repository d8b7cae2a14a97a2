//! Results and bounds as the charts of [`pac_plot`].

mod bounds;
mod files;
mod quantity;

pub use bounds::add_bounds;
pub use files::save;
pub use quantity::Quantity;
