//! NumPy's `.npy`: a header that is a Python dictionary, and then the values.

use std::io::{self, Read};

use super::{
    element::{ByteOrder, Element, Type},
    values::Array,
};
use crate::{error::Error, stream::Stream, text::words::excerpt};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit. A real header has about 120 bytes.
const MAX_HEADER_BYTES: u32 = 10_000;

pub(crate) fn open(name: &str, mut source: Stream) -> Result<Array, Error> {
    let refuse = |reason: String| Error::at(name, "header", reason);
    let damaged = |cause: &str| refuse(format!("this .npy file is damaged: {cause}"));
    let header = read_header(&mut source).map_err(|error| damaged(&error.to_string()))?;

    let dtype = entry(&header, "descr").ok_or_else(|| damaged("it has no dtype"))?;
    let dtype = dtype.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or(dtype);
    let element = element(dtype).ok_or_else(|| {
        refuse(format!("the dtype is {}; save it as float32 or float64", excerpt(dtype)))
    })?;
    let shape =
        entry(&header, "shape").and_then(shape).ok_or_else(|| damaged("it has no shape"))?;
    let mut array = match entry(&header, "fortran_order") {
        Some(order) if order.starts_with("False") => Array::by_rows(Some(shape), element, source),
        Some(order) if order.starts_with("True") => Array::by_columns(shape, element, &mut source)
            .map_err(|source| match source.kind() {
                io::ErrorKind::InvalidData => refuse(source.to_string()),
                _ => Error::Io { action: format!("copy {name} to a temporary file"), source },
            })?,
        _ => return Err(damaged("it has no order")),
    };
    array.is_signed = !matches!(element.kind, Type::U8 | Type::U16 | Type::U32 | Type::U64);
    Ok(array)
}

/// The dictionary, with single quotes.
fn read_header(source: &mut Stream) -> io::Result<String> {
    let mut magic_and_version = [0; 8];
    source.read_exact(&mut magic_and_version)?;
    let mut length = [0; 4];
    match magic_and_version[MAGIC.len()] {
        1 => source.read_exact(&mut length[..2])?,
        2 | 3 => source.read_exact(&mut length)?,
        version => return Err(io::Error::other(format!("its version is {version}"))),
    }
    let length = u32::from_le_bytes(length);
    if length > MAX_HEADER_BYTES {
        return Err(io::Error::other("its header is not that of a plain array"));
    }
    let mut header = vec![0; length as usize];
    source.read_exact(&mut header)?;
    Ok(String::from_utf8_lossy(&header).replace('"', "'"))
}

/// The dictionary from the value of a key on.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

/// A tuple such as `(700, 32)`. Python 2 on Windows wrote `(700L, 32L)`.
fn shape(entry: &str) -> Option<Vec<u64>> {
    let (lengths, _) = entry.strip_prefix(['(', '['])?.split_once([')', ']'])?;
    let lengths = lengths.split_terminator(',').map(str::trim).filter(|length| !length.is_empty());
    lengths.map(|length| length.trim_end_matches(['L', 'l']).parse().ok()).collect()
}

fn element(dtype: &str) -> Option<Element> {
    let order = if dtype.starts_with('>') { ByteOrder::Big } else { ByteOrder::Little };
    let kind = match dtype.trim_start_matches(['<', '>', '|', '=']) {
        "f2" => Type::F16,
        "f4" => Type::F32,
        "f8" => Type::F64,
        "i1" => Type::I8,
        "i2" => Type::I16,
        "i4" => Type::I32,
        "i8" => Type::I64,
        "u1" | "b1" => Type::U8,
        "u2" => Type::U16,
        "u4" => Type::U32,
        "u8" => Type::U64,
        _ => return None,
    };
    Some(Element { kind, order })
}
