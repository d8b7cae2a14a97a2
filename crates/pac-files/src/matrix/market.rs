//! The Matrix Market format, which SciPy's `mmwrite` writes.
//!
//! A banner such as `%%MatrixMarket matrix coordinate integer general` is followed by the numbers of
//! rows and columns. A `coordinate` file then has the number of its entries, and for each its row and
//! column, counted from 1, and its value. A `pattern` has no values. An `array` has only the values,
//! column after column.

use std::collections::BTreeMap;

use pac_core::Matrix;

use super::sparse::{row_with_ones, size};
use crate::{error::Error, numbers::Numbers, table::Row};

/// The banner in lower case, if it is above the first number.
pub(super) fn banner(text: &str) -> Option<String> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let head = lines.take_while(|line| !line.starts_with(char::is_numeric));
    head.map(str::to_lowercase).find(|line| line.contains("%matrixmarket"))
}

/// The matrix of a file with this banner. `lines` are those below its size.
pub(super) fn read(banner: &str, first: &Row, lines: &[Row]) -> Result<Matrix, Error> {
    if !banner.contains("general") || banner.contains("complex") {
        return Err(first.error(
            "a Matrix Market file must be `general`, and not symmetric or `complex`; in SciPy, \
             write integers with `symmetry=\"general\"`",
        ));
    }
    let (is_array, is_pattern) = (banner.contains("array"), banner.contains("pattern"));
    let mut numbers = Numbers::new(first, lines)?;
    let (rows, columns) = size(&mut numbers)?;
    let count = if is_array { rows * columns } else { numbers.one("the number of entries")? };
    let mut by_rows = vec![BTreeMap::new(); rows];
    for entry in 0..count {
        let mut next = || numbers.one("all its entries are listed");
        let (row, column) =
            if is_array { (entry % rows + 1, entry / rows + 1) } else { (next()?, next()?) };
        let value = if is_pattern { 1 } else { next()? };
        let fault = if value > 1 {
            "is not 0 or 1"
        } else if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            "is outside the matrix, whose rows and columns count from 1"
        } else if by_rows[row - 1].insert(column - 1, value == 1).is_some() {
            "appears twice"
        } else {
            continue;
        };
        return Err(numbers.row().error(format_args!("the entry ({row}, {column}) {fault}")));
    }
    if numbers.take().is_some() {
        return Err(numbers.row().error("the matrix has ended before this line"));
    }
    let matrix = by_rows.into_iter().map(|entries| {
        row_with_ones(columns, entries.into_iter().filter_map(|(at, bit)| bit.then_some(at)))
    });
    Matrix::new(columns, matrix.collect()).map_err(|error| first.error(error))
}
