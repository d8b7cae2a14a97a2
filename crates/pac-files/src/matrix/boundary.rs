//! Finds where a second matrix begins in a table, so that two are never stacked as one.

use pac_core::{Bits, Matrix};

use crate::{
    error::Error,
    table::Row,
    text::{row::TextRow, words::excerpt},
};

/// Refuses a table that may hold two matrices. `lines` has a line for each row of `matrix`.
pub(super) fn check_is_one_matrix(matrix: &Matrix, lines: &[Row]) -> Result<(), Error> {
    let second = first_marked(lines, |row| !name(row).is_empty())
        .or_else(|| first_marked(lines, |row| row.opens_array))
        .or_else(|| start_of_dual(matrix, lines));
    let Some(second) = second else { return Ok(()) };
    let describe = |line: &Row| match line.as_text().map_or("", name) {
        "" => format!("one from line {}", line.line()),
        name => format!("{} from line {}", excerpt(name), line.line()),
    };
    Err(second.error(format_args!(
        "this file could hold two matrices, {} and {}, or one of {} rows; keep one matrix, and \
         write its rows with nothing between them",
        describe(&lines[0]),
        describe(second),
        lines.len()
    )))
}

fn name(row: &TextRow) -> &str {
    if row.name.is_empty() { row.name_above.trim() } else { row.name.trim() }
}

/// The first row below the top one that has a mark. A mark that all of them have separates only rows.
fn first_marked(lines: &[Row], has_mark: impl Fn(&TextRow) -> bool) -> Option<&Row> {
    let is_marked = |line: &&Row| line.as_text().is_some_and(&has_mark);
    let mut below = lines.iter().skip(1);
    if below.clone().all(|line| is_marked(&line)) { None } else { below.find(is_marked) }
}

/// The row after the widest gap, if the rows on its two sides are G and H of one code. A gap alone
/// proves nothing, because empty lines and comments also separate the bands of one matrix.
fn start_of_dual<'a>(matrix: &Matrix, lines: &'a [Row]) -> Option<&'a Row> {
    let steps = || lines.array_windows().map(|[above, below]| below.line() - above.line());
    let widest = steps().max().filter(|&widest| Some(widest) > steps().min())?;
    let mut parts = lines.chunk_by(|above, below| below.line() - above.line() < widest);
    let (first, second) = (parts.next()?, parts.next()?);
    let (g, rest) = matrix.rows().split_at_checked(first.len())?;
    are_dual(g, rest.get(..second.len())?, matrix.columns()).then(|| &second[0])
}

/// Whether G·Hᵀ = 0, and the two ranks add up to n.
fn are_dual(g: &[Bits], h: &[Bits], n: usize) -> bool {
    let are_orthogonal = |a: &Bits, b: &Bits| {
        a.words().iter().zip(b.words()).fold(0, |sum, (a, b)| sum ^ (a & b)).count_ones() % 2 == 0
    };
    let rank = |rows: &[Bits]| {
        Matrix::new(n, rows.to_vec()).map_or(0, |part| n - part.null_space().rows().len())
    };
    g.iter().all(|a| h.iter().all(|b| are_orthogonal(a, b))) && rank(g) + rank(h) == n
}
