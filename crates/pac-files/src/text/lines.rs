//! The lines of a stream, as they arrive.

use std::io::{BufRead, BufReader};

use super::encoding::{to_string, to_utf8, too_large};
use crate::{
    error::{Choice, Error},
    format::Format,
    stream::Stream,
};

/// 128 bytes for each LLR of the longest code.
pub(crate) const MAX_LINE_BYTES: usize = 4 << 20;
pub(crate) const TOO_LONG: &str =
    "it is longer than the limit of 4 MiB; each row needs a line of its own";

/// A few hundred usual lines, which stay in the cache while they are cut up.
const BUFFER_BYTES: usize = 1 << 18;

/// Whether a reader may wait for input that has not arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
    Yes,
    No,
}

/// What a reader has to give.
#[derive(Debug)]
pub(crate) enum Next<T> {
    Item(T),
    /// Nothing without waiting.
    Pending,
    End,
}

#[derive(Debug)]
pub(crate) struct Line {
    /// From 1.
    pub(crate) number: u64,
    pub(crate) text: String,
}

/// Lines that end in LF, CRLF or CR.
pub(crate) struct Lines {
    name: String,
    source: BufReader<Stream>,
    lines_read: u64,
    bytes_read: u64,
    most_bytes: u64,
    /// The last line ended in CR, so an LF that follows belongs to it.
    after_return: bool,
    has_ended: bool,
}

impl Lines {
    pub(crate) fn new(name: &str, source: Stream, most_bytes: u64) -> Result<Self, Error> {
        let source = to_utf8(source).map_err(Error::unreadable(name))?;
        Ok(Self {
            name: name.to_owned(),
            source: BufReader::with_capacity(BUFFER_BYTES, source),
            lines_read: 0,
            bytes_read: 0,
            most_bytes,
            after_return: false,
            has_ended: false,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn next(&mut self, wait: Wait) -> Result<Next<Line>, Error> {
        let number = self.lines_read + 1;
        let mut bytes = Vec::new();
        while !self.has_ended {
            let buffer = match wait {
                Wait::Yes => self.source.fill_buf().map_err(Error::unreadable(&self.name))?,
                Wait::No => self.source.buffer(),
            };
            if self.after_return && buffer.first() == Some(&b'\n') {
                self.after_return = false;
                self.source.consume(1);
                continue;
            }
            let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
            if end.is_none() && wait == Wait::No {
                return Ok(Next::Pending);
            }
            let ending = end.map(|end| buffer[end]);
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length]);
            self.has_ended = buffer.is_empty();
            self.after_return = ending == Some(b'\r');
            self.consume(length + usize::from(ending.is_some()))?;

            if bytes.len() > MAX_LINE_BYTES {
                return Err(Error::at_line(&self.name, number, TOO_LONG));
            }
            if ending == Some(0) {
                let reason = "this is binary data, and neither a .npy nor a .mat file";
                let error = Error::at_line(&self.name, number, reason);
                return Err(error.needing(Choice::Format(Format::F32)));
            }
            if ending.is_some() || self.has_ended && !bytes.is_empty() {
                self.lines_read = number;
                return Ok(Next::Item(Line { number, text: to_string(bytes) }));
            }
        }
        Ok(Next::End)
    }

    fn consume(&mut self, count: usize) -> Result<(), Error> {
        self.source.consume(count);
        self.bytes_read += count as u64;
        if self.bytes_read > self.most_bytes {
            return Err(too_large(&self.name, self.most_bytes));
        }
        Ok(())
    }
}
