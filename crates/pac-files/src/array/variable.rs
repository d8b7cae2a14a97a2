//! What the readers of MATLAB's formats have in common.

use std::io::{self, Read};

use super::values::Array;

/// The most arrays of a file that are kept, and the most whose names are remembered.
pub(crate) const MAX_VARIABLES: usize = 1000;

/// A numeric or logical array of a MATLAB file that is not empty.
pub(crate) struct Variable {
    /// As MATLAB would index it: `llrs`, `run.llrs`, `runs(2).llrs` or `cells{2}`.
    pub(crate) name: String,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    Real(Array),
    Complex,
    /// It has this many values, which are more than the caller takes.
    TooLarge(u64),
}

/// The arrays that a pass over a file looks for, and those that it has found.
pub(crate) struct Search<'a> {
    is_wanted: &'a dyn Fn(&str) -> bool,
    most_arrays: usize,
    most_values: u64,
    /// The first `most_arrays` of those that are wanted.
    pub(crate) found: Vec<Variable>,
    /// The names of all that are wanted.
    pub(crate) wanted: Vec<String>,
    /// The names of the others.
    pub(crate) others: Vec<String>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        is_wanted: &'a dyn Fn(&str) -> bool,
        most_arrays: usize,
        most_values: u64,
    ) -> Self {
        let found = Vec::new();
        Self { is_wanted, most_arrays, most_values, found, wanted: Vec::new(), others: Vec::new() }
    }

    /// Takes note of an array of `size` values, and calls `read` if they are needed.
    pub(super) fn offer(
        &mut self,
        name: &str,
        size: u64,
        read: impl FnOnce() -> io::Result<Content>,
    ) -> io::Result<()> {
        if size == 0 {
            return Ok(());
        }
        let is_wanted = (self.is_wanted)(name);
        let names = if is_wanted { &mut self.wanted } else { &mut self.others };
        if names.len() <= MAX_VARIABLES {
            names.push(name.to_owned());
        }
        if !is_wanted || self.found.len() == self.most_arrays {
            return Ok(());
        }
        let mut content = if size > self.most_values { Content::TooLarge(size) } else { read()? };
        // MATLAB has no other vector than a matrix of one row or one column.
        if let Content::Real(Array { shape: Some(shape), .. }) = &mut content
            && shape.contains(&size)
        {
            *shape = vec![size];
        }
        self.found.push(Variable { name: name.to_owned(), content });
        Ok(())
    }
}

pub(super) fn damaged(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

/// All the bytes of a part of the file that is held in memory: a name, a shape or a sparse matrix.
pub(super) fn read_all(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    const MAX_BYTES: u64 = 64 << 20;
    let mut bytes = Vec::new();
    if source.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(damaged("a part of it is larger than the limit of 64 MiB"));
    }
    Ok(bytes)
}

/// Reads to the end of a part of the file, which must all be there.
pub(super) fn skip_rest(part: &mut io::Take<impl Read>) -> io::Result<()> {
    io::copy(part, &mut io::sink())?;
    if part.limit() > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}

/// The next bytes, or `None` if the file ends just before them.
pub(super) fn read_unless_ended<const COUNT: usize>(
    source: &mut dyn Read,
) -> io::Result<Option<[u8; COUNT]>> {
    let mut bytes = [0; COUNT];
    if crate::stream::read_some(source, &mut bytes[..1])? == 0 {
        return Ok(None);
    }
    source.read_exact(&mut bytes[1..])?;
    Ok(Some(bytes))
}

/// A name that is padded with zeros, made safe to print.
pub(super) fn name_of(bytes: &[u8]) -> String {
    /// MATLAB's own limit is 63.
    const MAX_NAME_BYTES: usize = 255;
    let letters = bytes.iter().take(MAX_NAME_BYTES).take_while(|&&byte| byte != 0);
    letters.map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { '?' }).collect()
}
