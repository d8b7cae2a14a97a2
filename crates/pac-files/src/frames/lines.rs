//! Frames as lines of text.

use std::io::{BufRead, BufReader, Read};

use super::input::{AS_LLRS, Chunk, Kind, Shape};
use crate::{
    Error,
    text::{self, excerpt},
};

/// 128 bytes for each LLR of the longest code.
const MAX_LINE_BYTES: usize = 4 << 20;
const MAX_CHUNK_BYTES: usize = 1 << 20;
const MAX_HEADINGS: u32 = 100;

pub(super) struct Lines {
    source: BufReader<Box<dyn Read + Send>>,
    number: u64,
    after_return: bool,
    /// The titles and headers so far; `None` once the data has begun.
    headings: Option<u32>,
    /// Whether the header showed a first column of row labels, as pandas and R write.
    labelled: bool,
    /// An error that waits until the lines before it have been handed on.
    pending: Option<Error>,
}

impl Lines {
    pub(super) fn new(source: Box<dyn Read + Send>) -> Self {
        let source = BufReader::with_capacity(MAX_CHUNK_BYTES, source);
        Self {
            source,
            number: 0,
            after_return: false,
            headings: Some(0),
            labelled: false,
            pending: None,
        }
    }

    /// The next lines of data. It does not wait for more input once it has some, so that a program
    /// can send a frame and read its answer.
    pub(super) fn chunk(&mut self, shape: &Shape) -> Result<Option<Chunk>, Error> {
        let (mut lines, mut bytes) = (Vec::new(), 0);
        while self.pending.is_none()
            && lines.len() < shape.frames_per_chunk()
            && bytes < MAX_CHUNK_BYTES
        {
            if !lines.is_empty() && self.source.buffer().len() <= 1 {
                break;
            }
            match self
                .line(shape)
                .and_then(|line| line.map(|line| self.data(shape, &line)).transpose())
            {
                Ok(Some(Some(line))) => {
                    bytes += line.len();
                    lines.push((self.number, line));
                }
                Ok(Some(None)) => {}
                Ok(None) if self.headings > Some(0) => {
                    return Err(shape.error(
                        "at its end",
                        format_args!("no line was a frame of {}", shape.wanted()),
                    ));
                }
                Ok(None) => {
                    if self.headings.take().is_some() {
                        (shape.note)(format!("{} holds no frames", shape.name));
                    }
                    break;
                }
                Err(error) => self.pending = Some(error),
            }
        }
        if lines.is_empty() {
            return self.pending.take().map_or(Ok(None), Err);
        }
        Ok(Some(Chunk::Text { lines, labelled: self.labelled }))
    }

    /// The next line, which may end in LF, CRLF or CR.
    fn line(&mut self, shape: &Shape) -> Result<Option<String>, Error> {
        let mut line = Vec::new();
        self.number += 1;
        let fail = |reason: &str| Err(shape.error(format_args!("line {}", self.number), reason));
        loop {
            let buffer = self.source.fill_buf().map_err(Error::unreadable(&shape.name))?;
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.source.consume(1);
                continue;
            }
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()));
            }
            let end = buffer.iter().position(|&byte| matches!(byte, b'\n' | b'\r' | 0));
            let (length, ending) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
            if line.len() + length > MAX_LINE_BYTES {
                return fail(
                    "it is longer than the limit of 4 MiB; each frame needs a line of its own",
                );
            }
            line.extend_from_slice(&buffer[..length]);
            self.source.consume(length + usize::from(end.is_some()));
            match ending {
                Some(0) => {
                    return fail(
                        "this is binary data; save it as text or .npy, or for raw floats add --format f32",
                    );
                }
                Some(ending) => {
                    self.after_return = ending == b'\r';
                    return Ok(Some(String::from_utf8_lossy(&line).into_owned()));
                }
                None => {}
            }
        }
    }

    /// The line's data, unless it is blank, a comment, or a heading above the first frame.
    fn data(&mut self, shape: &Shape, line: &str) -> Result<Option<String>, Error> {
        let content = text::content(line);
        if content.chars().all(|character| character.is_whitespace() || ",;\"".contains(character))
        {
            return Ok(None);
        }
        if let Some(headings) = self.headings.take() {
            let names: Vec<&str> = fields(content).collect();
            let place = format!("line {}", self.number);
            if matches!(names[..], [factor, "*"] if text::number::<f32>(factor).is_some()) {
                let reason = "this is the scale factor of MATLAB's display; save the values with `writematrix`";
                return Err(shape.error(place, reason));
            }
            if headings < MAX_HEADINGS && shape.is_heading(&names) {
                self.labelled = names.len() == shape.width + 1 && names[0].is_empty();
                if let Some(reason) = shape.disorder(&names[usize::from(self.labelled)..]) {
                    return Err(shape.error(place, reason));
                }
                self.headings = Some(headings + 1);
                (shape.note)(format!(
                    "{}, line {}: skipped as a heading: {}",
                    shape.name,
                    self.number,
                    excerpt(content)
                ));
                return Ok(None);
            }
            let only = |digit: &str| names.iter().filter(|&&name| name == digit).count();
            if shape.kind == Kind::Llrs && only("0") > 0 && only("0") + only("1") == names.len() {
                (shape.note)(format!(
                    "{}, {place}: these look like bits, but are read as LLRs; {AS_LLRS}",
                    shape.name
                ));
            }
        }
        Ok(Some(content.to_owned()))
    }
}

impl Shape {
    /// A heading is mostly words, or numbers the columns. A frame with a typo in it is neither.
    fn is_heading(&self, fields: &[&str]) -> bool {
        let counts_from = |fields: &[&str], start: usize| {
            fields.len() == self.width
                && fields.iter().zip(start..).all(|(field, number)| *field == number.to_string())
        };
        let names = fields.strip_prefix(&[""]).unwrap_or(fields);
        // A few LLRs could really be 0, 1, 2, 3.
        let shortest = if self.kind == Kind::Llrs && names.len() == fields.len() { 8 } else { 3 };
        if self.width >= shortest && (counts_from(names, 0) || counts_from(names, 1)) {
            return true;
        }
        let is_value = |field: &str| {
            let mostly_bits =
                2 * field.bytes().filter(|byte| b"01".contains(byte)).count() > field.len();
            text::number::<f32>(field).is_some()
                || text::MISSING.contains(&field)
                || self.kind == Kind::Bits && (mostly_bits || flag(field).is_some())
        };
        let values = fields.iter().filter(|field| is_value(field)).count();
        let could_be_frame =
            fields.len() == self.width && fields.first().is_some_and(|first| is_value(first));
        2 * values <= fields.len() && !could_be_frame
    }

    /// What is wrong, if a header numbers its columns, as in `llr0, llr1`, but not in order.
    fn disorder(&self, names: &[&str]) -> Option<String> {
        let number = |name: &&str| {
            Some(name)
                .filter(|name| !name.contains('.'))?
                .matches(char::is_numeric)
                .collect::<String>()
                .parse::<u64>()
                .ok()
        };
        let numbers: Vec<u64> = names.iter().map(number).collect::<Option<_>>()?;
        let at = numbers
            .array_windows()
            .position(|[a, b]| a > b)
            .filter(|_| names.len() == self.width)?;
        let [first, second] = [names[at], names[at + 1]].map(excerpt);
        Some(format!(
            "column {first} comes before {second}, and columns are read by place; sort them, or remove the header"
        ))
    }

    /// Appends the frame on a line to `values`, or leaves them as they were.
    pub(super) fn parse_line(
        &self,
        line: &str,
        labelled: bool,
        values: &mut Vec<f32>,
    ) -> Result<(), String> {
        let start = values.len();
        let parsed = fields(line).skip(usize::from(labelled)).try_for_each(|field| {
            if self.kind == Kind::Bits
                && !field.is_empty()
                && field.bytes().all(|byte| b"01".contains(&byte))
            {
                values.extend(field.bytes().map(|byte| f32::from(byte - b'0')));
                return Ok(());
            }
            let value = match text::number::<f32>(field)
                .or_else(|| flag(field).filter(|_| self.kind == Kind::Bits))
            {
                Some(value) => self.fault(value).map_or(Ok(value), Err),
                None if field.is_empty() => Err("missing".to_owned()),
                None => Err(format!("{}, which is not a number", excerpt(field))),
            };
            let place = values.len() - start + 1;
            values.push(value.map_err(|reason| format!("value {place} is {reason}"))?);
            Ok(())
        });
        let found = values.len() - start;
        let checked = parsed.and_then(|()| {
            if found == self.width {
                return Ok(());
            }
            Err(format!(
                "expected {}, found {found}; each line must be one whole frame, with its values apart (if the frames are columns, transpose the matrix)",
                self.wanted()
            ))
        });
        checked.inspect_err(|_| values.truncate(start))
    }
}

/// A bit as NumPy, R or a spreadsheet prints a logical value.
fn flag(field: &str) -> Option<f32> {
    ["false", "true"].iter().position(|word| field.eq_ignore_ascii_case(word)).map(|bit| bit as f32)
}

/// The fields of a line's content, which may be empty where two separators meet.
///
/// Semicolons, commas and white space all separate, but a comma between two digits is a decimal
/// comma if something else separates the fields.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let line = line.trim_end_matches(|last: char| last.is_whitespace() || ",;]".contains(last));
    let separator = if line.contains(';') {
        ';'
    } else if line.contains("\",") || line.contains(',') && !has_decimal_commas(line) {
        ','
    } else {
        '\t'
    };
    let mut quoted = false;
    let cells = line.split(move |character: char| {
        quoted ^= character == '"';
        character == separator && !quoted
    });
    cells.filter(move |_| !line.is_empty()).flat_map(move |cell| {
        let cell = cell.trim().trim_matches(['"', '\'']);
        let blank = (cell.is_empty() && separator != '\t').then_some(cell);
        cell.split_whitespace().chain(blank)
    })
}

/// Whether white space separates the fields, and each comma stands alone in one, before a digit.
fn has_decimal_commas(line: &str) -> bool {
    let is_decimal = |word: &str| {
        word.split_once(',').is_none_or(|(whole, fraction)| {
            !whole.contains('.')
                && fraction.starts_with(|first: char| first.is_ascii_digit())
                && !fraction.contains([',', '.'])
        })
    };
    line.contains(char::is_whitespace) && line.split_whitespace().all(is_decimal)
}
