//! The frames of a file or a pipe, in chunks, whatever their form.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use super::{
    binary::{self, Binary},
    lines::Lines,
};
use crate::{Error, text};

/// About how many values a chunk holds.
const CHUNK_VALUES: usize = 1 << 15;

pub(super) const AS_LLRS: &str = "to decode hard decisions, give 1 for a 0 and -1 for a 1";

/// The form of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// By its first bytes and its name.
    Auto,
    /// Text.
    Text,
    /// NumPy's `.npy`.
    Npy,
    /// Raw 32-bit floats.
    F32,
    /// Raw 64-bit floats.
    F64,
}

/// What the values of a frame are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Any numbers but NaN.
    Llrs,
    /// They are read as the values 0 and 1.
    Bits,
}

/// What a frame of an input must look like.
#[derive(Clone, Debug)]
pub struct Shape {
    /// What to call the input.
    pub name: String,
    /// What its values are.
    pub kind: Kind,
    /// The values of a frame.
    pub width: usize,
    /// Is told what the user should know of the input, such as a line skipped as a heading.
    pub note: fn(String),
}

/// Some consecutive frames. Parsing and checking them is left to the thread that uses them.
#[derive(Debug)]
pub enum Chunk {
    /// Lines of text.
    Text {
        /// The lines, with their numbers.
        lines: Vec<(u64, String)>,
        /// Whether each starts with a row label.
        labelled: bool,
    },
    /// Binary values.
    Values {
        /// Frame after frame.
        values: Vec<f32>,
        /// The number of frames before them.
        frames_before: u64,
    },
}

impl Shape {
    pub(super) fn frames_per_chunk(&self) -> usize {
        (CHUNK_VALUES / self.width).clamp(8, 256)
    }

    pub(super) fn error(
        &self,
        place: impl std::fmt::Display,
        reason: impl std::fmt::Display,
    ) -> Error {
        Error::Input(format!("{}, {place}: {reason}", self.name))
    }

    /// The width in words, such as "n = 128 LLRs".
    pub(super) fn wanted(&self) -> String {
        match self.kind {
            Kind::Llrs => format!("n = {} LLRs", self.width),
            Kind::Bits => format!("k = {} bits", self.width),
        }
    }

    /// Why a value cannot be used, if it cannot.
    pub(super) fn fault(&self, value: f32) -> Option<String> {
        match self.kind {
            Kind::Llrs => {
                value.is_nan().then(|| "NaN, which is no LLR; an unknown bit has LLR 0".to_owned())
            }
            Kind::Bits => (value != 0.0 && value != 1.0).then(|| format!("{value}, not 0 or 1")),
        }
    }

    /// The values of the chunk's frames, up to the first frame that is wrong.
    pub fn values(&self, chunk: Chunk) -> (Vec<f32>, Result<(), Error>) {
        let (mut values, outcome) = match chunk {
            Chunk::Text { lines, labelled } => {
                let mut values = Vec::with_capacity(lines.len() * self.width);
                let outcome = lines.iter().try_for_each(|(number, line)| {
                    self.parse_line(line, labelled, &mut values)
                        .map_err(|reason| self.error(format_args!("line {number}"), reason))
                });
                (values, outcome)
            }
            Chunk::Values { mut values, frames_before } => {
                let fault = values
                    .iter()
                    .enumerate()
                    .find_map(|(index, &value)| Some((index, self.fault(value)?)));
                let outcome = fault.map_or(Ok(()), |(index, reason)| {
                    values.truncate(index);
                    let (frame, value) =
                        (frames_before + (index / self.width) as u64 + 1, index % self.width + 1);
                    Err(self.error(
                        format_args!("frame {frame}"),
                        format_args!("value {value} is {reason}"),
                    ))
                });
                (values, outcome)
            }
        };
        values.truncate(values.len() / self.width * self.width);
        (values, outcome)
    }
}

enum Reader {
    Text(Lines),
    Binary(Binary),
    Ended,
}

/// An iterator over the chunks of an input. It ends after an error.
pub struct Input {
    /// What its frames must look like.
    pub shape: Shape,
    reader: Reader,
}

impl Input {
    /// Opens a file, or else standard input.
    pub fn open(
        path: Option<&Path>,
        format: Format,
        kind: Kind,
        width: usize,
        note: fn(String),
    ) -> Result<Self, Error> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Self::new(
                Shape { name: "standard input".to_owned(), kind, width, note },
                io::stdin(),
                format,
            );
        };
        let is_raw = path.extension().is_some_and(|ending| {
            ["f32", "raw", "bin"].iter().any(|raw| ending.eq_ignore_ascii_case(raw))
        });
        let file = File::open(path).map_err(Error::unreadable(path.display()))?;
        let shape = Shape { name: path.display().to_string(), kind, width, note };
        if !is_raw || format != Format::Auto {
            return Self::new(shape, file, format);
        }
        let (head, file) = text::peek(file, 1024).map_err(Error::unreadable(path.display()))?;
        if let Some(form) = binary::other_than_f32(&head) {
            let reason = format!(
                "this looks like {form}, not raw 32-bit floats; add --format {form}, or to insist --format f32"
            );
            return Err(shape.error("frame 1", reason));
        }
        Self::new(shape, file, Format::F32)
    }

    /// Reads from any source.
    pub fn new(
        shape: Shape,
        source: impl Read + Send + 'static,
        format: Format,
    ) -> Result<Self, Error> {
        let (head, source) = text::peek(source, 4).map_err(Error::unreadable(&shape.name))?;
        let reader = match format {
            _ if head == b"\x93NUM" => Reader::Binary(Binary::npy(&shape, Box::new(source))?),
            Format::Npy => return Err(shape.error("header", "this is not a .npy file")),
            Format::F32 => Reader::Binary(Binary::raw(Box::new(source), 4, binary::FROM_F32)),
            Format::F64 => Reader::Binary(Binary::raw(Box::new(source), 8, binary::FROM_F64)),
            _ if head == b"PK\x03\x04" => {
                return Err(shape.error(
                    "header",
                    "this is a zip archive, such as .npz or .xlsx; save one array as .npy or text",
                ));
            }
            Format::Auto | Format::Text => Reader::Text(Lines::new(Box::new(
                text::to_utf8(source).map_err(Error::unreadable(&shape.name))?,
            ))),
        };
        Ok(Self { shape, reader })
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Input").field("shape", &self.shape).finish_non_exhaustive()
    }
}

impl Iterator for Input {
    type Item = Result<Chunk, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let chunk = match &mut self.reader {
            Reader::Text(lines) => lines.chunk(&self.shape),
            Reader::Binary(binary) => binary.chunk(&self.shape),
            Reader::Ended => Ok(None),
        };
        if !matches!(chunk, Ok(Some(_))) {
            self.reader = Reader::Ended;
        }
        chunk.transpose()
    }
}
