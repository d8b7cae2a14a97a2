//! A whole table in memory.

mod row;
mod whole;

pub use row::Row;
pub use whole::Table;
