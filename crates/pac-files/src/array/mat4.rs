//! MATLAB's version 4: for each matrix a header of five words, its name, and its values.

use std::io::{self, Read};

use super::{
    element::{ByteOrder, Element, Type},
    values::Array,
    variable::{Content, Search, damaged, name_of, read_all, read_unless_ended, skip_rest},
};

const HEADER_BYTES: usize = 20;
const MAX_NAME_BYTES: u64 = 256;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Full,
    Text,
    Sparse,
}

struct Header {
    element: Element,
    class: Class,
    rows: u64,
    columns: u64,
    is_complex: bool,
    name_bytes: u64,
}

impl Header {
    fn of(bytes: &[u8; HEADER_BYTES]) -> Option<Self> {
        Self::in_order(bytes, ByteOrder::Little).or_else(|| Self::in_order(bytes, ByteOrder::Big))
    }

    /// The decimal digits of the first word are the byte order, 0, the type and the class.
    fn in_order(bytes: &[u8; HEADER_BYTES], order: ByteOrder) -> Option<Self> {
        const TYPES: [Type; 6] = [Type::F64, Type::F32, Type::I32, Type::I16, Type::U16, Type::U8];
        let word = |index: usize| u64::from(order.word(bytes.as_chunks().0[index]));
        let digits = word(0).checked_sub(if order == ByteOrder::Big { 1000 } else { 0 })? as usize;
        let header = Self {
            element: Element { kind: *TYPES.get(digits / 10)?, order },
            class: *[Class::Full, Class::Text, Class::Sparse].get(digits % 10)?,
            rows: word(1),
            columns: word(2),
            is_complex: word(3) == 1,
            name_bytes: word(4),
        };
        (word(3) <= 1 && (2..=MAX_NAME_BYTES).contains(&header.name_bytes)).then_some(header)
    }
}

/// The format has no signature, but little else starts with such a header and a name.
pub(super) fn is_start(head: &[u8]) -> bool {
    let Some((header, rest)) = head.split_first_chunk() else { return false };
    let name = Header::of(header).and_then(|header| rest.get(..header.name_bytes as usize));
    matches!(name, Some([first, .., 0]) if first.is_ascii_alphabetic())
}

pub(super) fn search(source: &mut dyn Read, search: &mut Search<'_>) -> io::Result<()> {
    while let Some(header) = read_unless_ended(source)? {
        let header = Header::of(&header).ok_or_else(|| damaged("a matrix has no header"))?;
        let name = name_of(&read_all(&mut source.take(header.name_bytes))?);
        let size = header.rows * header.columns;
        let parts = if header.is_complex { 2 } else { 1 };
        let mut data = source.take(size.saturating_mul(parts * header.element.size() as u64));
        match header.class {
            Class::Text => {}
            _ if header.is_complex => search.offer(&name, size, || Ok(Content::Complex))?,
            Class::Full => search.offer(&name, size, || {
                let shape = vec![header.rows, header.columns];
                Array::by_columns(shape, header.element, &mut data).map(Content::Real)
            })?,
            Class::Sparse => sparse(&name, &header, &read_all(&mut data)?, search)?,
        }
        skip_rest(&mut data)?;
    }
    Ok(())
}

/// The columns hold each entry's row and column from 1, its value, and any imaginary part. The
/// last row holds the shape.
fn sparse(name: &str, header: &Header, bytes: &[u8], search: &mut Search<'_>) -> io::Result<()> {
    let table = header.element.values(bytes);
    let columns: Vec<&[f64]> = table.chunks_exact((header.rows as usize).max(1)).collect();
    let [[rows @ .., height], [places @ .., width], values, ..] = columns[..] else {
        return Err(damaged("a sparse matrix has no shape"));
    };
    let shape = [*height as u64, *width as u64];
    search.offer(name, shape[0].saturating_mul(shape[1]), || {
        if columns.len() > 3 {
            return Ok(Content::Complex);
        }
        let from_0 = |index: f64| (index as u64).wrapping_sub(1);
        let entries = (0..rows.len()).map(|at| (from_0(rows[at]), from_0(places[at]), values[at]));
        Array::sparse(shape, entries).map(Content::Real)
    })
}
