//! MATLAB's display of a wide matrix, in blocks headed `Columns 1 through 7`.

use std::collections::VecDeque;

use super::{lines::MAX_LINE_BYTES, number::starts_with_value, row::TextRow};

/// No row is whole before the last block, so all of them are held.
const MAX_HELD_BYTES: usize = 16 * MAX_LINE_BYTES;

#[derive(Debug, Default)]
pub(super) struct Blocks {
    rows: Vec<TextRow>,
    held_bytes: usize,
    /// The block that is being read, if any.
    block: Option<Block>,
}

#[derive(Debug)]
struct Block {
    is_first: bool,
    rows_read: usize,
}

impl Blocks {
    /// Takes the line if it belongs to a display. Otherwise a display that came before is whole,
    /// and its rows go to `out`.
    pub(super) fn take(
        &mut self,
        line: u64,
        text: &str,
        out: &mut VecDeque<TextRow>,
    ) -> Result<bool, &'static str> {
        match (first_column(text), &mut self.block) {
            (Some(1), _) if text.starts_with("Columns") => {
                self.finish(out);
                self.block = Some(Block { is_first: true, rows_read: 0 });
            }
            (Some(_), Some(block)) => *block = Block { is_first: false, rows_read: 0 },
            (None, Some(block)) if starts_with_value(text) => {
                if block.is_first {
                    self.rows.push(TextRow::new(line, ""));
                }
                let row = self.rows.get_mut(block.rows_read);
                row.ok_or("this block of columns has more rows than the first")?.extend(text);
                block.rows_read += 1;
                self.held_bytes += text.len() + size_of::<TextRow>();
                if self.held_bytes > MAX_HELD_BYTES {
                    return Err("this display is too large; save the values with `writematrix`");
                }
            }
            _ => {
                self.finish(out);
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn finish(&mut self, out: &mut VecDeque<TextRow>) {
        out.extend(std::mem::take(self).rows);
    }
}

/// The first column that a line such as `Columns 8 through 14` or `Column 15` announces.
fn first_column(text: &str) -> Option<u64> {
    let rest = text.strip_prefix("Column")?.trim_start_matches('s').trim_end_matches(':');
    match rest.split_whitespace().collect::<Vec<_>>()[..] {
        [first] | [first, "through" | "and", _] => first.parse().ok(),
        _ => None,
    }
}
