//! What the forms that list only the ones of a matrix share.

use pac_core::{Bits, MAX_LENGTH};

use crate::{error::Error, numbers::Numbers};

/// The two lengths of a matrix, in the order of the file.
pub(super) fn size(numbers: &mut Numbers<'_>) -> Result<(usize, usize), Error> {
    let first = numbers.one("the size")?;
    let second = numbers.one("the size")?;
    if first.max(second) > MAX_LENGTH {
        return Err(numbers
            .row()
            .error(format_args!("a matrix may have {MAX_LENGTH} rows and columns at most")));
    }
    Ok((first, second))
}

/// A row of `length` bits with ones at these places, which count from 0.
pub(super) fn row_with_ones(length: usize, ones: impl IntoIterator<Item = usize>) -> Bits {
    let mut row = vec![false; length];
    for place in ones {
        row[place] = true;
    }
    row.into_iter().collect()
}
