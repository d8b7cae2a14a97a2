//! From lines to the rows of a table of numbers.

use std::collections::VecDeque;

use super::{
    blocks::Blocks,
    brackets::Brackets,
    lines::{Line, Lines, Next, Wait},
    number::{MISSING, number},
    row::TextRow,
};
use crate::error::Error;

/// The rows of a text, headings and rows of bare separators among them.
pub(crate) struct Rows {
    lines: Lines,
    blocks: Blocks,
    brackets: Brackets,
    ready: VecDeque<TextRow>,
}

impl Rows {
    pub(crate) fn new(lines: Lines) -> Self {
        let ready = VecDeque::new();
        Self { lines, blocks: Blocks::default(), brackets: Brackets::default(), ready }
    }

    pub(crate) fn next(&mut self, wait: Wait) -> Result<Next<TextRow>, Error> {
        loop {
            if let Some(row) = self.ready.pop_front() {
                return Ok(Next::Item(row));
            }
            match self.lines.next(wait)? {
                Next::Item(line) => self
                    .take(&line)
                    .map_err(|reason| Error::at_line(self.lines.name(), line.number, reason))?,
                Next::Pending => return Ok(Next::Pending),
                Next::End => {
                    self.blocks.finish(&mut self.ready);
                    self.brackets.finish(&mut self.ready);
                    return Ok(self.ready.pop_front().map_or(Next::End, Next::Item));
                }
            }
        }
    }

    fn take(&mut self, line: &Line) -> Result<(), &'static str> {
        let text = trimmed(without_comment(&line.text));
        if text.is_empty() || is_fence(text) {
            // Tabs or spaces alone may be the separators of an empty row.
            if !line.text.is_empty() && line.text.trim_ascii().is_empty() {
                self.ready.push_back(TextRow::new(line.number, &line.text));
            }
            return Ok(());
        }
        if text.strip_suffix(" *").is_some_and(|factor| number::<f64>(factor.trim()).is_some()) {
            return Err("this is the scale factor of MATLAB's display, which hides digits; \
                        save the values with `writematrix`");
        }
        let is_taken = self.blocks.take(line.number, text, &mut self.ready)?
            || self.brackets.take(line.number, text, &mut self.ready)?;
        if !is_taken {
            self.ready.push_back(TextRow::new(line.number, text));
        }
        Ok(())
    }
}

/// Without white space, the byte-order mark of an appended file, or DOS's end of file.
pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(|end: char| end.is_whitespace() || ['\u{1A}', '\u{FEFF}'].contains(&end))
}

/// The line that opens or closes a block of code in Markdown.
pub(crate) fn is_fence(text: &str) -> bool {
    text.starts_with("```")
}

/// A line without what follows `#`, `%` or `//`.
fn without_comment(line: &str) -> &str {
    let mut marks = memchr::memchr3_iter(b'#', b'%', b'/', line.as_bytes());
    let start = marks.find(|&at| !line[at..].starts_with('/') || line[at..].starts_with("//"));
    let Some((before, comment)) = start.map(|start| line.split_at(start)) else { return line };
    // In `5%`, `1.#INF` or a spreadsheet's `#N/A`, the sign is part of a value that must not vanish.
    let is_value = before.ends_with(|last: char| last.is_ascii_digit() || ".,;".contains(last))
        || MISSING.iter().any(|mark| comment.starts_with(mark));
    if is_value && !comment.starts_with("//") { line } else { before }
}
