//! From a page of shapes to the bytes of a file.

pub(crate) mod pdf;
mod pdf_font;
pub(crate) mod png;
pub(crate) mod svg;
mod zlib;
