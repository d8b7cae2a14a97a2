//! The forms with a line of whole numbers for each constraint.

use std::collections::BTreeMap;

use super::entry::Entry;
use crate::{error::Error, table::Row};

/// AFF3CT's: a frozen index, and then the ranks of information bits. Both count from 0.
pub(super) fn of_ranks(rows: &[Row], info_set: &[usize]) -> Result<Vec<Entry>, Error> {
    let entry = |row: &Row| {
        let mut entry = entry_of(row, false)?;
        for rank in &mut entry.earlier {
            *rank = *info_set.get(*rank).ok_or_else(|| {
                row.error(format_args!(
                    "there is no information bit of rank {rank}: there are {}",
                    info_set.len()
                ))
            })?;
        }
        Ok(entry)
    };
    rows.iter().map(entry).collect()
}

/// A frozen index, and then the indices whose XOR it is.
pub(super) fn of_indices(rows: &[Row], one_based: bool) -> Result<Vec<Entry>, Error> {
    rows.iter().map(|row| entry_of(row, one_based)).collect()
}

/// Row merges: an information index and the frozen one that repeats it, in either order.
pub(super) fn of_merges(
    rows: &[Row],
    info_set: &[usize],
    one_based: bool,
) -> Result<Vec<Entry>, Error> {
    let mut entries: BTreeMap<usize, Entry> = BTreeMap::new();
    for row in rows {
        let [a, b] = from_zero(row, one_based)?[..] else {
            return Err(row.error("a row merge is a pair of indices"));
        };
        let (source, index) = (a.min(b), a.max(b));
        if info_set.binary_search(&source).is_err() {
            let other_base = usize::from(!one_based);
            return Err(row.error(format_args!(
                "a merge repeats an information bit, and u_{source} is none; if the indices count \
                 from {other_base}, set `index_base = {other_base}`"
            )));
        }
        let entry =
            entries.entry(index).or_insert(Entry { index, earlier: Vec::new(), line: row.line() });
        entry.earlier.push(source);
    }
    Ok(entries.into_values().collect())
}

fn entry_of(row: &Row, one_based: bool) -> Result<Entry, Error> {
    let numbers = from_zero(row, one_based)?;
    let (&index, earlier) = numbers.split_first().ok_or_else(|| row.error("this row is empty"))?;
    Ok(Entry { index, earlier: earlier.to_vec(), line: row.line() })
}

fn from_zero(row: &Row, one_based: bool) -> Result<Vec<usize>, Error> {
    let numbers =
        row.whole_numbers()?.into_iter().map(|number| number.checked_sub(one_based.into()));
    numbers
        .collect::<Option<_>>()
        .ok_or_else(|| row.error("there is an index 0, but `index_base = 1`"))
}
