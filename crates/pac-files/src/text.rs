//! Text as people and their programs save it: encodings, line ends, separators and numbers.

use std::{
    fs::File,
    io::{self, Cursor, Read},
    path::Path,
};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Error;

/// The largest experiment, profile or curve file.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// What R and spreadsheets write in the place of a number that they do not have.
pub(crate) const MISSING: [&str; 7] =
    ["NA", "#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"];

/// Reads the first bytes of `source`, and returns them with a reader that starts over.
pub(crate) fn peek(mut source: impl Read, count: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    source.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(source)))
}

/// Turns UTF-16 into UTF-8, and drops a byte-order mark. Other bytes pass as they are.
pub(crate) fn to_utf8(source: impl Read) -> io::Result<impl Read> {
    let (head, source) = peek(source, 4)?;
    let unmarked = match head[..] {
        [1..=127, 0, 1..=127, 0] => Some(encoding_rs::UTF_16LE),
        [0, 1..=127, 0, 1..=127] => Some(encoding_rs::UTF_16BE),
        _ => None,
    };
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(source))
}

/// The text of a file of at most `limit` bytes, with `\n` line ends. Bytes that are not UTF-8
/// become U+FFFD, so a comment in a legacy code page does no harm.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(to_utf8)
        .and_then(|text| text.take(limit + 1).read_to_end(&mut bytes))
        .map_err(Error::unreadable(path.display()))?;
    if bytes.len() as u64 > limit {
        let (path, limit) = (path.display(), limit >> 20);
        return Err(Error::Input(format!("{path} is larger than the limit of {limit} MiB")));
    }
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

/// A line of data without its comment, and without the brackets of a printed array.
pub(crate) fn content(line: &str) -> &str {
    let comment = line.find(['#', '%']).into_iter().chain(line.find("//")).min();
    let (before, after) = line.split_at(comment.unwrap_or(line.len()));
    // In `5%`, `1.#INF` or a spreadsheet's `#N/A`, the sign is part of a value that must not vanish.
    let is_value = before.ends_with(|last: char| last.is_ascii_digit() || ".,;".contains(last))
        || MISSING.iter().any(|mark| after.starts_with(mark));
    let line = if is_value && !after.starts_with("//") { line } else { before };
    line.trim_matches(|character: char| {
        character.is_whitespace() || "[](){}\u{1A}\u{FEFF}".contains(character)
    })
}

/// The number in a field, which may have a decimal comma, a typeset minus sign, or `∞`.
pub(crate) fn number<T: std::str::FromStr>(field: &str) -> Option<T> {
    field
        .parse()
        .ok()
        .or_else(|| field.replace(',', ".").replace('−', "-").replace('∞', "inf").parse().ok())
}

/// The start of a text, quoted and safe to print.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A name in lower case without its punctuation, so that `RM-Polar` and `rm_polar` are alike.
pub fn simplified(name: &str) -> String {
    name.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
