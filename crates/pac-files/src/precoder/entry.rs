//! One constraint as a file gives it.

use pac_core::{Constraints, internal::check_constraint};

use crate::error::Error;

/// A frozen bit with the earlier bits whose XOR it is, all counted from 0.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) index: usize,
    pub(super) earlier: Vec<usize>,
    pub(super) line: u64,
}

/// The entries of the file `name`, checked against an ascending information set.
pub(super) fn constraints(
    name: &str,
    entries: &[Entry],
    info_set: &[usize],
    n: usize,
) -> Result<Constraints, Error> {
    let mut constraints = Constraints::new();
    for Entry { index, earlier, line } in entries {
        let mut earlier = earlier.clone();
        earlier.sort_unstable();
        check_constraint(*index, &earlier, info_set, n)
            .map_err(|error| Error::at_line(name, *line, error))?;
        if constraints.insert(*index, earlier).is_some() {
            return Err(Error::at_line(
                name,
                *line,
                format_args!("u_{index} has a second constraint here"),
            ));
        }
    }
    Ok(constraints)
}

/// The indices below `n` that have no entry.
pub(super) fn unlisted(entries: &[Entry], n: usize) -> Vec<usize> {
    let mut listed: Vec<usize> = entries.iter().map(|entry| entry.index).collect();
    listed.sort_unstable();
    (0..n).filter(|index| listed.binary_search(index).is_err()).collect()
}
