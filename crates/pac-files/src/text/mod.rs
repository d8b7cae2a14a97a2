//! Text as people and their programs save it, from bytes up to rows of values.
//!
//! `encoding` makes UTF-8 of the bytes, and `lines` cuts that up. `rows` drops the comments, and
//! undoes the layout of printed arrays with `brackets` and `blocks`. `cells` splits a row, and
//! `number` reads a cell. `plain` does those two at once for the usual line, with `decimal`.

mod blocks;
mod brackets;
pub(crate) mod cells;
mod decimal;
pub(crate) mod encoding;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod row;
pub(crate) mod rows;
pub(crate) mod words;
