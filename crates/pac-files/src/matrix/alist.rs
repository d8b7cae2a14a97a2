//! MacKay's alist: the numbers of columns and rows, the greatest weights, the weight of each column
//! and row, and then the ones of each column and of each row, counted from 1.
//!
//! A reduced alist has only the first two lines, and then a line with the ones of each column.

use pac_core::Matrix;

use super::sparse::{row_with_ones, size};
use crate::{error::Error, numbers::Numbers, table::Row};

/// Whether the third line is too short to be the weights of the columns, so that the lines were
/// probably meant as a reduced alist. It only chooses which error to show.
pub(super) fn looks_reduced(lines: &[Row]) -> bool {
    let columns = lines.first().and_then(|size| size.whole_numbers().ok()?.first().copied());
    matches!((lines.get(2), columns), (Some(third), Some(columns)) if third.words().len() < columns)
}

/// A whole alist. `lines` are those below the first.
pub(super) fn read(first: &Row, lines: &[Row]) -> Result<Matrix, Error> {
    let mut numbers = Numbers::new(first, lines)?;
    let (columns, rows) = size(&mut numbers)?;
    numbers.many(2, "the greatest weights")?;
    let column_weights = numbers.many(columns, "the weights of the columns")?;
    let row_weights = numbers.many(rows, "the weights of the rows")?;

    let mut by_columns = vec![Vec::new(); rows];
    for (column, &weight) in column_weights.iter().enumerate() {
        for row in ones(&mut numbers, weight, rows)? {
            by_columns[row].push(column);
        }
    }
    let mut matrix = Vec::new();
    for (expected, &weight) in by_columns.iter().zip(&row_weights) {
        if ones(&mut numbers, weight, columns)? != *expected {
            let number = matrix.len() + 1;
            let reason = format!("the ones of row {number} are not those that the columns give it");
            return Err(numbers.row().error(reason));
        }
        matrix.push(row_with_ones(columns, expected.iter().copied()));
    }
    while let Some(number) = numbers.take() {
        if number != 0 {
            return Err(numbers.row().error("the matrix has ended before this line"));
        }
    }
    Matrix::new(columns, matrix).map_err(|error| first.error(error))
}

/// A reduced alist, from its size, its greatest weights, and the lines below those.
pub(super) fn read_reduced(first: &Row, greatest: &Row, lines: &[Row]) -> Result<Matrix, Error> {
    let (columns, rows) = size(&mut Numbers::new(first, [])?)?;
    if lines.len() != columns {
        return Err(first.error(format_args!(
            "an alist without weights needs a line for each of its {columns} columns, and this one \
             has {}",
            lines.len()
        )));
    }
    let mut by_rows = vec![Vec::new(); rows];
    let mut greatest_column_weight = 0;
    for (column, line) in lines.iter().enumerate() {
        let listed = line.whole_numbers()?;
        let weight = listed.iter().rposition(|&row| row != 0).map_or(0, |last| last + 1);
        if listed[..weight].contains(&0) {
            return Err(
                line.error("an alist counts from 1, and a 0 may only pad the end of a line")
            );
        }
        for row in ones(&mut Numbers::new(line, [])?, weight, rows)? {
            by_rows[row].push(column);
        }
        greatest_column_weight = greatest_column_weight.max(weight);
    }
    // This format has no other redundancy, so only this check can find a damaged file.
    let greatest_row_weight = by_rows.iter().map(Vec::len).max().unwrap_or(0);
    if greatest.whole_numbers()? != [greatest_column_weight, greatest_row_weight] {
        return Err(greatest.error(
            "these are not the greatest weights of a column and of a row in the lists below",
        ));
    }
    let matrix = by_rows.into_iter().map(|ones| row_with_ones(columns, ones)).collect();
    Matrix::new(columns, matrix).map_err(|error| first.error(error))
}

/// The next `weight` places, ascending and from 0. Zeros only pad a line.
fn ones(numbers: &mut Numbers<'_>, weight: usize, length: usize) -> Result<Vec<usize>, Error> {
    let mut places = Vec::new();
    while places.len() < weight {
        match numbers.one("all its ones are listed")? {
            0 => {}
            place if place <= length && !places.contains(&(place - 1)) => places.push(place - 1),
            place => {
                let reason = format!("{place} appears twice, or is not from 1 to {length}");
                return Err(numbers.row().error(reason));
            }
        }
    }
    places.sort_unstable();
    Ok(places)
}

pub(super) fn text(matrix: &Matrix) -> String {
    let by_rows: Vec<Vec<usize>> =
        matrix.rows().iter().map(|row| row.ones().map(|column| column + 1).collect()).collect();
    let mut by_columns = vec![Vec::new(); matrix.columns()];
    for (row, columns) in by_rows.iter().enumerate() {
        columns.iter().for_each(|column| by_columns[column - 1].push(row + 1));
    }
    let weights =
        [&by_columns, &by_rows].map(|lists| lists.iter().map(Vec::len).collect::<Vec<_>>());
    let greatest = weights.each_ref().map(|weights| weights.iter().copied().max().unwrap_or(0));
    let mut lines = vec![vec![by_columns.len(), by_rows.len()], greatest.to_vec()];
    lines.extend(weights);
    for (lists, width) in [by_columns, by_rows].into_iter().zip(greatest) {
        for mut list in lists {
            list.resize(width, 0);
            lines.push(list);
        }
    }
    lines.into_iter().map(crate::numbers::line).collect()
}
