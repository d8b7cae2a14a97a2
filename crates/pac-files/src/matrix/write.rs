//! Writing a matrix.

use std::path::Path;

use pac_core::Matrix;

use super::alist;
use crate::numbers::line;

/// A form in which a matrix can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A line of 0s and 1s for each row, with spaces between them.
    Text,
    /// The same with commas.
    Csv,
    /// MacKay's alist.
    Alist,
    /// NumPy's `.npy`, of `uint8`.
    Npy,
    /// MATLAB's `.mat` of version 4, with the one variable `matrix`.
    Mat,
}

impl Form {
    /// The form that a file's ending names, or else text.
    pub fn of_ending(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Self::Csv,
            Some("alist") => Self::Alist,
            Some("npy") => Self::Npy,
            Some("mat") => Self::Mat,
            _ => Self::Text,
        }
    }
}

/// The bytes of a file that [`read`](super::read) reads back.
pub fn write(matrix: &Matrix, form: Form) -> Vec<u8> {
    let text =
        || matrix.rows().iter().map(|row| line(row.iter().map(usize::from))).collect::<String>();
    match form {
        Form::Text => text().into_bytes(),
        Form::Csv => text().replace(' ', ",").into_bytes(),
        Form::Alist => alist::text(matrix).into_bytes(),
        Form::Npy => npy(matrix),
        Form::Mat => mat(matrix),
    }
}

fn npy(matrix: &Matrix) -> Vec<u8> {
    const START: &[u8] = b"\x93NUMPY\x01\x00";
    /// With the start and these two bytes of length, the header fills 128 bytes.
    const HEADER_BYTES: u16 = 118;
    let (rows, columns) = (matrix.rows().len(), matrix.columns());
    let header =
        format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let header = format!("{header:<0$}\n", usize::from(HEADER_BYTES) - 1);
    let mut bytes = [START, &HEADER_BYTES.to_le_bytes(), header.as_bytes()].concat();
    bytes.extend(matrix.rows().iter().flat_map(|row| row.iter().map(u8::from)));
    bytes
}

fn mat(matrix: &Matrix) -> Vec<u8> {
    /// Little-endian, unsigned bytes, a full matrix.
    const TYPE: usize = 50;
    const REAL: usize = 0;
    const NAME: &[u8] = b"matrix\0";
    let header = [TYPE, matrix.rows().len(), matrix.columns(), REAL, NAME.len()];
    let mut bytes: Vec<u8> =
        header.iter().flat_map(|&field| (field as u32).to_le_bytes()).collect();
    bytes.extend(NAME);
    for column in 0..matrix.columns() {
        bytes.extend(matrix.rows().iter().map(|row| u8::from(row.get(column) == Some(true))));
    }
    bytes
}
