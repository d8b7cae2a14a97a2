//! The forms in which a table can be stored.

use std::path::Path;

/// How a file stores its table.
///
/// The raw formats are little-endian values, row after row, with no header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NumPy and MATLAB by their first bytes, raw by the file's ending, and else text.
    #[default]
    Auto,
    /// Text.
    Text,
    /// NumPy's `.npy`.
    Npy,
    /// MATLAB's `.mat`, of version 4 to 7.
    Mat,
    /// Raw 32-bit floats.
    F32,
    /// Raw 64-bit floats.
    F64,
    /// Raw signed 8-bit integers.
    I8,
    /// Raw signed 16-bit integers.
    I16,
    /// Raw signed 32-bit integers.
    I32,
    /// Raw signed 64-bit integers.
    I64,
}

impl Format {
    /// The raw format that the ending of a file's name stands for.
    pub(crate) fn of_ending(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "f32" | "raw" | "bin" => Some(Self::F32),
            "f64" => Some(Self::F64),
            "i8" => Some(Self::I8),
            "i16" => Some(Self::I16),
            "i32" => Some(Self::I32),
            "i64" => Some(Self::I64),
            _ => None,
        }
    }
}
