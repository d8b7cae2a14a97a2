//! What a frame must look like, and reading one from a row of text.

use std::fmt::Display;

use crate::{
    error::Error,
    text::{
        cells::number_cells,
        number::{is_bit_string, is_grouped, logical, number},
        plain,
        words::excerpt,
    },
};

/// About how many values a chunk holds.
const CHUNK_VALUES: usize = 1 << 15;

pub(super) const AS_LLRS: &str = "to decode hard decisions, give 1 for a 0 and -1 for a 1";

/// What the values of a frame are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any numbers but NaN.
    Llrs,
    /// They are read as the values 0 and 1.
    Bits,
}

#[derive(Debug)]
pub(super) struct Shape {
    /// What to call the input.
    pub(super) name: String,
    pub(super) kind: Kind,
    /// The values of a frame.
    pub(super) width: usize,
}

impl Shape {
    pub(super) fn frames_per_chunk(&self) -> usize {
        (CHUNK_VALUES / self.width).clamp(8, 256)
    }

    pub(super) fn error(&self, line: u64, reason: impl Display) -> Error {
        Error::at_line(&self.name, line, reason)
    }

    pub(super) fn note(&self, line: u64, text: impl Display) -> String {
        format!("{}, line {line}: {text}", self.name)
    }

    /// The width in words, such as "n = 128 LLRs".
    pub(super) fn wanted(&self) -> String {
        match self.kind {
            Kind::Llrs => format!("n = {} LLRs", self.width),
            Kind::Bits => format!("k = {} bits", self.width),
        }
    }

    pub(super) fn allows(&self, value: f32) -> bool {
        match self.kind {
            Kind::Llrs => !value.is_nan(),
            Kind::Bits => value == 0.0 || value == 1.0,
        }
    }

    /// Why the value at `index` of its frame is not allowed.
    pub(super) fn fault(&self, index: usize, value: f32) -> String {
        let place = index + 1;
        match self.kind {
            Kind::Llrs => {
                format!("value {place} is NaN, which is no LLR; an unknown bit has LLR 0")
            }
            Kind::Bits => format!("value {place} is {value}, not 0 or 1"),
        }
    }

    /// Appends the frame in a row to `values`, or leaves them as they were.
    pub(super) fn append_frame(
        &self,
        row: &str,
        has_label: bool,
        values: &mut Vec<f32>,
    ) -> Result<(), String> {
        let start = values.len();
        let found = self.append_values(row, has_label, values).map(|()| values.len() - start);
        if found == Ok(self.width) {
            return Ok(());
        }
        values.truncate(start);
        Err(format!(
            "expected {}, found {}; each line must be one whole frame, with its values apart \
             (if the frames are columns, transpose the matrix)",
            self.wanted(),
            found?
        ))
    }

    /// Appends all the values in a row. After an error, some of them may have been appended.
    pub(super) fn append_values(
        &self,
        row: &str,
        has_label: bool,
        values: &mut Vec<f32>,
    ) -> Result<(), String> {
        let start = values.len();
        if self.kind == Kind::Llrs && plain::append_numbers(row, values) {
            values.drain(start..start + usize::from(has_label));
            return Ok(());
        }
        values.truncate(start);
        let has_points = row.contains('.');
        for cell in number_cells(row).skip(usize::from(has_label)) {
            if self.kind == Kind::Bits && is_bit_string(cell) {
                values.extend(cell.bytes().map(|digit| f32::from(digit - b'0')));
                continue;
            }
            let index = values.len() - start;
            let refuse = |cause: &str| format!("value {} is {}, {cause}", index + 1, excerpt(cell));
            let as_bit = || logical(cell).filter(|_| self.kind == Kind::Bits).map(f32::from);
            match number(cell).or_else(as_bit) {
                Some(_) if has_points && is_grouped(cell, ',') => {
                    return Err(refuse("but the others have decimal points; remove its comma"));
                }
                Some(value) if self.allows(value) => values.push(value),
                Some(value) => return Err(self.fault(index, value)),
                None if cell.is_empty() => return Err(format!("value {} is missing", index + 1)),
                None => return Err(refuse("which is not a number")),
            }
        }
        Ok(())
    }
}
