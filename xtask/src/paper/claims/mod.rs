//! The paper's checkable sentences, by the figure that they follow in the report.

pub(super) mod codes;
pub(super) mod decoders;
pub(super) mod readings;
pub(super) mod strategies;
