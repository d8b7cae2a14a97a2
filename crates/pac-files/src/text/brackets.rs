//! Arrays as NumPy, PyTorch and R print them, and as Python, MATLAB, C and JSON spell them.

use std::collections::VecDeque;

use super::{
    cells::is_blank,
    lines::{MAX_LINE_BYTES, TOO_LONG},
    number::{is_bit_string, number, starts_with_value, value},
    row::TextRow,
};

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

/// What NumPy, PyTorch, TensorFlow and galois print after the values.
const ATTRIBUTES: [&str; 6] =
    ["dtype=", "shape=(", "device=", "grad_fn=", "requires_grad=", "order=2)"];

/// How far into an array the text has come.
#[derive(Debug, Default)]
pub(super) struct Brackets {
    depth: usize,
    /// What stood before the array. Its first row takes it.
    name: String,
    /// Whether an array has opened that has no row yet.
    is_new_array: bool,
    /// The row that an earlier line began.
    row: Option<TextRow>,
    /// Whether the last row was passed on as one that may continue.
    is_open: bool,
}

impl Brackets {
    /// Takes the line if it belongs to an array, and puts the rows that it ends in `out`.
    pub(super) fn take(
        &mut self,
        line: u64,
        text: &str,
        out: &mut VecDeque<TextRow>,
    ) -> Result<bool, &'static str> {
        if self.depth > 0 {
            return self.scan(line, &without_scalar_types(text), out).map(|()| true);
        }
        if is_attribute(text) {
            return Ok(true);
        }
        if memchr::memchr3(b'[', b'(', b'{', text.as_bytes()).is_none() {
            // The bracket that this line closes may have opened in a heading.
            let ends_array = text.trim_end_matches([',', ';']).ends_with(CLOSING);
            let cells =
                text.trim_end_matches(|last: char| is_bracket(last) || " ,;".contains(last));
            if ends_array && !cells.is_empty() {
                out.push_back(TextRow::new(line, cells));
            }
            return Ok(ends_array);
        }
        if let Some(row) = row_of_r(line, text) {
            out.push_back(row);
            return Ok(true);
        }
        let text = without_scalar_types(text);
        let Some(start) = array_start(&text) else { return Ok(false) };
        text[..start].trim().clone_into(&mut self.name);
        self.scan(line, &text[start..], out).map(|()| true)
    }

    pub(super) fn finish(&mut self, out: &mut VecDeque<TextRow>) {
        self.end_row(false, out);
    }

    fn scan(
        &mut self,
        line: u64,
        text: &str,
        out: &mut VecDeque<TextRow>,
    ) -> Result<(), &'static str> {
        // MATLAB's `...` at the end of a line joins it to the next. NumPy's stands for values.
        let continued = text.strip_suffix("...").filter(|before| !before.is_empty());
        let mut rest = continued.unwrap_or(text);
        if rest.contains("...") {
            return Err("values were left out where this array was printed; save it to a file");
        }
        while let Some(at) = rest.find(is_bracket) {
            self.add(line, &rest[..at])?;
            self.end_row(false, out);
            let opens = rest[at..].starts_with(OPENING);
            self.is_new_array |= opens && self.depth == 0;
            let ends_array = !opens && self.depth == 1;
            self.depth = if opens { self.depth + 1 } else { self.depth.saturating_sub(1) };
            rest = &rest[at + 1..];
            if ends_array && is_end_of_statement(rest) {
                return Ok(());
            }
        }
        self.add(line, rest)?;
        if self.depth <= 1 && continued.is_none() {
            let may_go_on = self.depth == 1 && !rest.trim_end().ends_with(';');
            self.end_row(may_go_on, out);
        }
        Ok(())
    }

    fn add(&mut self, line: u64, cells: &str) -> Result<(), &'static str> {
        if is_blank(cells) {
            return Ok(());
        }
        let row = self.row.get_or_insert_with(|| TextRow::new(line, ""));
        row.extend(cells.trim());
        if row.text.len() > MAX_LINE_BYTES { Err(TOO_LONG) } else { Ok(()) }
    }

    fn end_row(&mut self, may_go_on: bool, out: &mut VecDeque<TextRow>) {
        match self.row.take() {
            Some(row) => {
                let mut parts = matlab_rows(&row.text).into_iter().peekable();
                while let Some(part) = parts.next() {
                    out.push_back(TextRow {
                        opens_array: std::mem::take(&mut self.is_new_array),
                        name: std::mem::take(&mut self.name),
                        may_go_on: may_go_on && parts.peek().is_none(),
                        ..TextRow::new(row.line, part)
                    });
                }
                self.is_open = may_go_on;
            }
            None if self.is_open && !may_go_on => {
                out.push_back(TextRow::default());
                self.is_open = false;
            }
            None => {}
        }
    }
}

fn is_bracket(character: char) -> bool {
    OPENING.contains(&character) || CLOSING.contains(&character)
}

fn is_attribute(text: &str) -> bool {
    ATTRIBUTES.iter().any(|attribute| text.starts_with(attribute))
}

/// Whether nothing that matters follows an array's last bracket.
fn is_end_of_statement(rest: &str) -> bool {
    let rest = rest.trim_start_matches([' ', '\t', ',', ';', '\'', '"', ')', ']', '}', '>']);
    rest.is_empty() || is_attribute(rest)
}

/// Where an array opens on this line. The brackets of `llr[0]` or of a title open none.
fn array_start(text: &str) -> Option<usize> {
    /// A line with more is a header such as `llr[0], llr[1], …`.
    const MOST_BRACKETS_BEFORE: usize = 8;
    let opens_array = |start: usize| {
        let before = text[..start].trim_end().trim_matches('"');
        let inside = text[start..].trim_start_matches(|c: char| OPENING.contains(&c) || c == ' ');
        let is_round = text[start..].starts_with('(');
        let is_r_vector = is_round && (before == "c" || before.ends_with(" c"));
        let follows_name = before.ends_with('=') || !is_round && before.ends_with([':', '(']);
        // Accountants write (12) for −12, but a textbook writes (1011) for four bits.
        let is_amount =
            |cell: &str| cell.parse::<f64>().is_ok() && !(cell.len() > 2 && is_bit_string(cell));
        let is_one_number =
            is_round && inside.split_once(')').is_some_and(|(cell, _)| is_amount(cell));
        (before.is_empty() || follows_name || is_r_vector)
            && (inside.is_empty() || starts_with_value(inside))
            && !is_one_number
    };
    let brackets = text.match_indices(OPENING).map(|(start, _)| start);
    let start = brackets.take(MOST_BRACKETS_BEFORE).find(|&start| opens_array(start))?;
    has_only_arrays(&text[start..]).then_some(start)
}

/// Whether no word or number is outside the brackets. It is false for `(128,64) code` and
/// `[3 5] + 1`.
fn has_only_arrays(text: &str) -> bool {
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        if OPENING.contains(&character) {
            depth += 1;
        } else if CLOSING.contains(&character) {
            depth = depth.saturating_sub(1);
        } else if depth == 0 && !" \t,;".contains(character) {
            return is_end_of_statement(&text[at..]);
        }
    }
    true
}

/// R starts each line of a vector with its place, `[9]`, and each row of a matrix with `[2,]`.
fn row_of_r(line: u64, text: &str) -> Option<TextRow> {
    let (label, cells) = text.strip_prefix('[')?.split_once("] ")?;
    label.trim_end_matches(',').parse::<u64>().ok()?;
    let is_row = starts_with_value(cells) && !cells.contains(is_bracket);
    is_row.then(|| TextRow { may_go_on: !label.ends_with(','), ..TextRow::new(line, cells.trim()) })
}

/// The rows between semicolons. A column, `[1; 2; 3]`, stays one row.
fn matlab_rows(text: &str) -> Vec<&str> {
    let parts: Vec<&str> = text.split(';').map(str::trim).filter(|part| !part.is_empty()).collect();
    let is_one_value = |part: &&str| value(part.trim_matches(['"', '\''])).is_some();
    if parts.iter().all(is_one_value) { vec![text] } else { parts }
}

/// NumPy 2 prints the elements of a list as `np.int64(3)`.
fn without_scalar_types(text: &str) -> String {
    let mut parts = text.split("np.");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let call = part.split_once('(').and_then(|(_, rest)| rest.split_once(')'));
        let is_scalar_type = ["int", "uint", "float"].iter().any(|name| part.starts_with(name));
        match call.filter(|(value, _)| is_scalar_type && number::<f64>(value).is_some()) {
            Some((value, rest)) => plain.extend([value, rest]),
            None => plain.extend(["np.", part]),
        }
    }
    plain
}
