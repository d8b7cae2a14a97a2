//! A precoder as its matrix T, with u = v·T.

use pac_core::{Construction, Matrix, polar_transform};

use crate::{error::Error, table::Row};

/// The information set of a T that has only the rows of information bits, or zeros for the others.
pub(super) fn own_info_set(t: &Matrix) -> Vec<usize> {
    t.rows().iter().filter_map(|row| row.ones().next()).collect()
}

/// The code whose generator matrix is the information rows of T·F. `lines` are those of T's rows.
pub(super) fn construction(
    t: &Matrix,
    lines: &[Row],
    info_set: &[usize],
) -> Result<Construction, Error> {
    let (n, is_square) = (t.columns(), t.rows().len() == t.columns());
    if !is_square && t.rows().len() != info_set.len() {
        let (found, count) = (t.rows().len(), info_set.len());
        return Err(
            lines[0].error(format_args!("T must have {n} rows, or {count}, and not {found}"))
        );
    }
    let mut g = Vec::new();
    for (rank, &index) in info_set.iter().enumerate() {
        let place = if is_square { index } else { rank };
        let (row, line) = (&t.rows()[place], &lines[place]);
        if row.ones().next() != Some(index) {
            return Err(line.error(format_args!(
                "the row of the information bit u_{index} must have its first one in that column: \
                 T is upper triangular, with u = v·T"
            )));
        }
        g.push(polar_transform(row).map_err(|error| line.error(error))?);
    }
    Matrix::new(n, g).map(Construction::GeneratorMatrix).map_err(|error| lines[0].error(error))
}
