//! Figures for print. They are laid out here, and `kuva` renders them with its embedded font.

mod axis;
pub(crate) mod canvas;
pub(crate) mod chart;
pub(crate) mod curves;
#[cfg(feature = "cli")]
pub(crate) mod outside;
pub(crate) mod style;
