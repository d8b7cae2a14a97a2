//! A file as one stream of whole numbers, for formats that give their own counts.

use crate::{error::Error, table::Row};

pub(crate) struct Numbers<'a> {
    /// Each with its row.
    items: std::vec::IntoIter<(usize, &'a Row)>,
    /// That of the last number taken.
    row: &'a Row,
}

impl<'a> Numbers<'a> {
    pub(crate) fn new(
        first: &'a Row,
        rest: impl IntoIterator<Item = &'a Row>,
    ) -> Result<Self, Error> {
        let mut items = Vec::new();
        for row in std::iter::once(first).chain(rest) {
            items.extend(row.whole_numbers()?.into_iter().map(|number| (number, row)));
        }
        Ok(Self { items: items.into_iter(), row: first })
    }

    /// The row of the last number taken.
    pub(crate) fn row(&self) -> &'a Row {
        self.row
    }

    /// The next number, if there is one.
    pub(crate) fn take(&mut self) -> Option<usize> {
        let (number, row) = self.items.next()?;
        self.row = row;
        Some(number)
    }

    /// The next number, which is `what`.
    pub(crate) fn one(&mut self, what: &str) -> Result<usize, Error> {
        self.take().ok_or_else(|| self.row.error(format_args!("the file ends before {what}")))
    }

    pub(crate) fn many(&mut self, count: usize, what: &str) -> Result<Vec<usize>, Error> {
        (0..count).map(|_| self.one(what)).collect()
    }
}

/// The numbers with spaces between them, and a line end.
pub(crate) fn line(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ") + "\n"
}
