//! Matrices of bits as GAP, Sage, Magma and pandas print them.

use crate::text::{
    cells::whole_cells,
    number::{number, starts_with_value, whole},
    row::TextRow,
};

/// With fewer columns, their numbers could be a row of bits or a size.
const MIN_NUMBERED_COLUMNS: usize = 3;

/// Rewrites the rows as those of a plain table.
pub(super) fn make_plain(rows: &mut Vec<TextRow>) {
    drop_dividers(rows);
    write_dots_as_zeros(rows);
    join_wrapped_rows(rows);
    drop_numbering(rows);
}

fn has_only(row: &TextRow, characters: &str) -> bool {
    whole_cells(&row.text).flat_map(str::chars).all(|character| characters.contains(character))
}

/// Sage draws the blocks of a matrix with `|` and `[---+---]`.
fn drop_dividers(rows: &mut Vec<TextRow>) {
    rows.retain(|row| !(row.text.contains('+') && has_only(row, "[-+]")));
    for row in rows.iter_mut().filter(|row| row.text.contains('|') && has_only(row, "01.|")) {
        row.text = row.text.replace('|', " ");
    }
}

/// GAP prints every zero as a dot. Beside a 0, a dot may be a missing value, and so it stays.
fn write_dots_as_zeros(rows: &mut [TextRow]) {
    if rows.iter().any(|row| whole_cells(&row.text).any(|cell| cell == "0")) {
        return;
    }
    for row in rows.iter_mut().filter(|row| row.text.contains('.') && has_only(row, "1.")) {
        let cells = whole_cells(&row.text).map(|cell| if cell == "." { "0" } else { cell });
        row.text = cells.collect::<Vec<_>>().join(" ");
    }
}

/// Magma gives each row its own brackets, and wraps a long one. In MATLAB the lines between brackets
/// are rows. So lines are joined only if there are several arrays, and none has lines of one length.
fn join_wrapped_rows(rows: &mut Vec<TextRow>) {
    let goes_on = |above: &TextRow, below: &TextRow| above.may_go_on && !below.opens_array;
    let length = |row: &TextRow| whole_cells(&row.text).map(str::len).sum::<usize>();
    let is_ragged = |lines: &[TextRow]| {
        lines[0].opens_array && lines.iter().any(|line| length(line) != length(&lines[0]))
    };
    let arrays: Vec<_> = rows.chunk_by(goes_on).filter(|lines| lines.len() > 1).collect();
    if arrays.len() > 1 && arrays.into_iter().all(is_ragged) {
        let joined = rows.chunk_by(goes_on).map(|lines| {
            let mut row = lines[0].clone();
            lines[1..].iter().for_each(|line| row.extend(&line.text));
            row
        });
        *rows = joined.collect();
    }
}

/// pandas numbers the columns in a header, and may number the rows in a column without a heading.
fn drop_numbering(rows: &mut Vec<TextRow>) {
    let Some(top) = rows.iter().position(|row| starts_with_value(&row.text)) else { return };
    let (header, below) = (&rows[top], &rows[top + 1..]);
    let columns = whole_cells(&header.text).count();
    if columns < MIN_NUMBERED_COLUMNS || !are_counted(whole_cells(&header.text)) {
        return;
    }
    let all_have = |cells: usize| below.iter().all(|row| whole_cells(&row.text).count() == cells);
    let first_cells = below.iter().filter_map(|row| whole_cells(&row.text).next());
    if all_have(columns + 1) && are_counted(first_cells) {
        for row in &mut rows[top + 1..] {
            row.text = whole_cells(&row.text).skip(1).collect::<Vec<_>>().join(" ");
        }
    } else if below.first().is_none_or(|row| whole_cells(&row.text).count() != columns) {
        return;
    }
    rows.remove(top);
}

/// Whether the cells count up from 0 or from 1.
fn are_counted<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = cells.map(|cell| number(cell).and_then(whole)).peekable();
    let start = usize::from(numbers.peek() == Some(&Some(1)));
    numbers.zip(start..).all(|(number, place)| number == Some(place))
}
