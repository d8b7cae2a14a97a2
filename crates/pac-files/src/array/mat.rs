//! MATLAB's `.mat` files: which version one is, and which of its arrays is meant.

use std::io::{self, BufReader};

use super::{
    element::ByteOrder,
    mat4, mat5,
    values::Array,
    variable::{Content, Search, Variable},
};
use crate::{
    error::{Choice, Error},
    stream::Stream,
    text::words::excerpt,
};

/// Enough to tell the version.
pub(crate) const HEADER_BYTES: usize = mat5::HEADER_BYTES;

/// How many names a message lists.
const NAMES_SHOWN: usize = 12;

#[derive(Clone, Copy)]
enum Version {
    Four,
    FiveToSeven(ByteOrder),
}

/// A file that has yet to be read.
pub(crate) struct MatFile {
    name: String,
    version: Version,
    source: Stream,
    /// The array that the caller named, or the struct or cell that holds it.
    variable: Option<String>,
}

pub(crate) fn is_start(head: &[u8]) -> bool {
    mat5::byte_order(head).is_some() || mat4::is_start(head)
}

/// Refuses version 7.3, which has the header of version 5 with another number in it.
pub(crate) fn check_not_hdf5(name: &str, head: &[u8]) -> Result<(), Error> {
    let version = head.get(HEADER_BYTES - 4..HEADER_BYTES);
    if head.starts_with(b"MATLAB 7.3 MAT-file")
        || matches!(version, Some(b"\0\x02IM" | b"\x02\0MI"))
    {
        let reason = "this is a MATLAB file of version 7.3, which is HDF5; \
                      save it as version 7, with `save('name.mat', 'variable', '-v7')`";
        return Err(Error::of(name, reason));
    }
    Ok(())
}

impl MatFile {
    /// `head` must pass `is_start`.
    pub(crate) fn new(name: &str, head: &[u8], source: Stream, variable: Option<String>) -> Self {
        let version = mat5::byte_order(head).map_or(Version::Four, Version::FiveToSeven);
        Self { name: name.to_owned(), version, source, variable }
    }

    /// The array that was named, or else the only one.
    pub(crate) fn one_array(self, most_values: u64) -> Result<Array, Error> {
        let name = self.name.clone();
        let variable = self.variable.clone();
        let is_wanted = |array: &str| is_within(array, variable.as_deref());
        let mut search = Search::new(&is_wanted, 1, most_values);
        self.search(&mut search)?;
        let reason = match (search.found.pop(), &search.wanted[..], &variable) {
            (Some(only), [_], _) => return real(&name, only),
            (Some(_), several, _) => format!(
                "there are several arrays ({}); name one, as in `{name}:{}`",
                listed(several),
                several[0]
            ),
            (None, _, Some(variable)) if !search.others.is_empty() => format!(
                "there is no numeric array {}, only {}",
                excerpt(variable),
                listed(&search.others)
            ),
            (None, ..) => {
                let reason =
                    "there is no numeric or logical array in it; tables and text are not read";
                return Err(Error::of(&name, reason));
            }
        };
        let error = Error::of(&name, reason);
        Err(if variable.is_none() { error.needing(Choice::Variable) } else { error })
    }

    /// The arrays whose names pass `is_wanted`, with their names within the struct that was named.
    pub(crate) fn arrays(
        self,
        is_wanted: impl Fn(&str) -> bool,
        most_arrays: usize,
        most_values: u64,
    ) -> Result<Vec<(String, Array)>, Error> {
        let name = self.name.clone();
        let variable = self.variable.clone();
        let is_wanted = |array: &str| is_within(array, variable.as_deref()) && is_wanted(array);
        let mut search = Search::new(&is_wanted, most_arrays, most_values);
        self.search(&mut search)?;
        if search.wanted.len() > most_arrays {
            let reason = format!("there are more than the limit of {most_arrays} arrays");
            return Err(Error::of(&name, reason).needing(Choice::Variable));
        }
        let owner = variable.as_ref().map_or(String::new(), |variable| format!("{variable}."));
        let named = |found: Variable| {
            let own_name = found.name.strip_prefix(&owner).unwrap_or(&found.name).to_owned();
            Ok((own_name, real(&name, found)?))
        };
        search.found.into_iter().map(named).collect()
    }

    fn search(self, search: &mut Search<'_>) -> Result<(), Error> {
        let mut source = BufReader::new(self.source);
        let outcome = match self.version {
            Version::Four => mat4::search(&mut source, search),
            Version::FiveToSeven(order) => mat5::search(&mut source, order, search),
        };
        outcome.map_err(|source| match source.kind() {
            io::ErrorKind::UnexpectedEof => Error::of(&self.name, "this .mat file is cut short"),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
                Error::of(&self.name, format_args!("this .mat file is damaged: {source}"))
            }
            _ => Error::Io { action: format!("copy {} to a temporary file", self.name), source },
        })
    }
}

/// Whether an array is the variable, or a member of it.
fn is_within(array: &str, variable: Option<&str>) -> bool {
    let is_member = |rest: &str| rest.is_empty() || rest.starts_with(['.', '(', '{']);
    variable.is_none_or(|variable| array.strip_prefix(variable).is_some_and(is_member))
}

fn real(file: &str, variable: Variable) -> Result<Array, Error> {
    let reason = match variable.content {
        Content::Real(array) => return Ok(array),
        Content::Complex => "it is complex, and only real values are read".to_owned(),
        Content::TooLarge(size) => format!("its {size} values are too many"),
    };
    Err(Error::at(file, format_args!("array `{}`", variable.name), reason))
}

fn listed(names: &[String]) -> String {
    let shown: Vec<String> =
        names.iter().take(NAMES_SHOWN).map(|name| format!("`{name}`")).collect();
    shown.join(", ") + if names.len() > NAMES_SHOWN { ", …" } else { "" }
}
