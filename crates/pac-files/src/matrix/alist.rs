//! MacKay's alist: the numbers of columns and rows, the greatest weights, the weight of each column
//! and row, and then the ones of each column and of each row, counted from 1.

use pac_core::{Bits, MAX_LENGTH, Matrix};

use crate::{error::Error, numbers::Numbers, table::Row};

/// There must be a row.
pub(super) fn read(lines: &[Row]) -> Result<Matrix, Error> {
    let mut numbers = Numbers::new(&lines[0], &lines[1..])?;
    let columns = numbers.one("the size")?;
    let rows = numbers.one("the size")?;
    if columns.max(rows) > MAX_LENGTH {
        return Err(numbers
            .row()
            .error(format_args!("a matrix may have {MAX_LENGTH} rows and columns at most")));
    }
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
        matrix.push(
            (0..columns).map(|column| expected.binary_search(&column).is_ok()).collect::<Bits>(),
        );
    }
    while let Some(number) = numbers.take() {
        if number != 0 {
            return Err(numbers.row().error("the matrix has ended before this line"));
        }
    }
    Matrix::new(columns, matrix).map_err(|error| lines[0].error(error))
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
