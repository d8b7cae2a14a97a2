//! Encodings and byte-order marks.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{
    error::Error,
    stream::{Stream, has_line_end, peek},
};

/// The largest experiment, profile or curve file.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// Turns UTF-16 into UTF-8, and drops a byte-order mark. Other bytes pass as they are.
pub(crate) fn to_utf8(source: Stream) -> io::Result<Stream> {
    let (head, mut source) = peek(source, |head| head.len() >= 4 || has_line_end(head))?;
    let encoding = match head[..] {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        [0xEF, 0xBB, 0xBF, ..] => {
            source.read_exact(&mut [0; 3])?;
            return Ok(source);
        }
        _ => return Ok(source),
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    Ok(Box::new(decoder.encoding(Some(encoding)).strip_bom(true).build(source)))
}

/// Bytes that are not UTF-8 become U+FFFD, so a comment in a legacy code page does no harm.
pub(crate) fn to_string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

pub(crate) fn too_large(name: impl std::fmt::Display, limit: u64) -> Error {
    Error::Input(format!("{name} is larger than the limit of {} MiB", limit >> 20))
}

/// The text of a file in UTF-8 or UTF-16, with `\n` line ends. Other bytes become U+FFFD.
///
/// # Errors
/// If the file cannot be read, or has more than `limit` bytes.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| to_utf8(Box::new(file)))
        .and_then(|text| text.take(limit.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(Error::unreadable(path.display()))?;
    if bytes.len() as u64 > limit {
        return Err(too_large(path.display(), limit));
    }
    let text = to_string(bytes);
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}
