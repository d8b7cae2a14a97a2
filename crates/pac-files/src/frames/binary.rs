//! Frames as NumPy's `.npy` or as raw floats.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::input::{AS_LLRS, Chunk, Kind, Shape};
use crate::Error;

/// NumPy's own limit is 10,000 bytes, and a real header has about 120.
const MAX_HEADER_BYTES: usize = 4096;
const MAX_HEADER_BRACKETS: usize = 6;

/// Turns an element's bytes, widened to a little-endian word, into its value.
type Convert = fn(u64) -> f32;

pub(super) const FROM_F32: Convert = |bits| f32::from_bits(bits as u32);
pub(super) const FROM_F64: Convert = |bits| f64::from_bits(bits) as f32;

/// The format that the first bytes of a raw file seem to be in, if that is not f32.
pub(super) fn other_than_f32(head: &[u8]) -> Option<&'static str> {
    if head.len() >= 32
        && head.iter().all(|byte| byte.is_ascii_digit() || b" \t\r\n.,;+-eE".contains(byte))
    {
        return Some("text");
    }
    // The low half of a double, read as a float, is mostly absurd.
    let is_sane =
        |value: f64| value == 0.0 || value.is_infinite() || (1e-12..1e9).contains(&value.abs());
    let sane_as_f32 =
        head.as_chunks().0.iter().all(|&bytes| is_sane(f32::from_le_bytes(bytes).into()));
    let sane_as_f64 = head.as_chunks().0.iter().all(|&bytes| is_sane(f64::from_le_bytes(bytes)));
    (sane_as_f64 && !sane_as_f32).then_some("f64")
}

enum Source {
    /// Frame after frame.
    Rows(Box<dyn Read + Send>),
    /// Value 0 of every frame, then value 1, and so on. Reading a frame takes seeks, so the data is
    /// first copied to a temporary file.
    Columns(File),
}

pub(super) struct Binary {
    source: Source,
    size: usize,
    big_endian: bool,
    convert: Convert,
    /// How many frames the header promises.
    frames: Option<u64>,
    frames_read: u64,
    /// Whether the data ended within a frame.
    cut_short: bool,
}

impl Binary {
    /// Little-endian elements of `size` bytes.
    pub(super) fn raw(source: Box<dyn Read + Send>, size: usize, convert: Convert) -> Self {
        let source = Source::Rows(source);
        Self {
            source,
            size,
            big_endian: false,
            convert,
            frames: None,
            frames_read: 0,
            cut_short: false,
        }
    }

    pub(super) fn npy(shape: &Shape, mut source: Box<dyn Read + Send>) -> Result<Self, Error> {
        let refuse = |reason: String| shape.error("header", reason);
        let header = read_header(&mut source)
            .map_err(|error| refuse(format!("this .npy file is damaged: {error}")))?;
        let element = match header.dtype() {
            DType::Plain(element) => converter(element.type_char(), element.size_field())
                .map(|convert| (element, convert)),
            _ => None,
        };
        let (element, convert) = element.ok_or_else(|| {
            refuse(format!(
                "the dtype is {}; save it as float32 or float64",
                header.dtype().descr()
            ))
        })?;

        if shape.kind == Kind::Llrs
            && matches!(element.type_char(), TypeChar::Uint | TypeChar::Bool)
        {
            return Err(refuse(format!("the dtype has no sign, so these are no LLRs; {AS_LLRS}")));
        }

        let width = shape.width as u64;
        let frames = match *header.shape() {
            [frames, columns] if columns == width => frames,
            [values] if values.is_multiple_of(width) => values / width,
            [rows, _] if rows == width => {
                return Err(refuse(format!(
                    "the shape is {:?}, but each row must be a frame of {}; transpose it",
                    header.shape(),
                    shape.wanted()
                )));
            }
            _ => {
                return Err(refuse(format!(
                    "the shape is {:?}, but each row must be a frame of {}",
                    header.shape(),
                    shape.wanted()
                )));
            }
        };
        let size = element.size_field();
        let source = if header.order() == Order::Fortran && header.shape().len() == 2 {
            let spool = tempfile::tempfile()
                .and_then(|mut file| Ok((io::copy(&mut source, &mut file)?, file)));
            let (length, file) = spool.map_err(|source| Error::Io {
                action: format!("copy {} to a temporary file", shape.name),
                source,
            })?;
            if frames.checked_mul(width * size) != Some(length) {
                return Err(refuse(format!(
                    "the shape is {:?}, which {length} bytes of data do not match",
                    header.shape()
                )));
            }
            Source::Columns(file)
        } else {
            Source::Rows(source)
        };
        let big_endian = element.endianness() == Endianness::Big;
        Ok(Self {
            source,
            size: size as usize,
            big_endian,
            convert,
            frames: Some(frames),
            frames_read: 0,
            cut_short: false,
        })
    }

    pub(super) fn chunk(&mut self, shape: &Shape) -> Result<Option<Chunk>, Error> {
        let frames_before = self.frames_read;
        let wanted = (shape.frames_per_chunk() as u64)
            .min(self.frames.map_or(u64::MAX, |frames| frames - frames_before));
        let bytes =
            self.read(shape.width, wanted as usize).map_err(Error::unreadable(&shape.name))?;
        let (place, frame_bytes) =
            (format!("frame {}", frames_before + 1), shape.width * self.size);
        if wanted == 0 && !bytes.is_empty() {
            return Err(shape.error(
                place,
                "there is more data than the header tells of; save one array to a file",
            ));
        }
        self.cut_short |= !bytes.len().is_multiple_of(frame_bytes);
        let count = bytes.len() / frame_bytes;
        if count == 0 {
            let complete =
                !self.cut_short && self.frames.is_none_or(|frames| frames == frames_before);
            let reason = format!("the data ends before this frame of {} does", shape.wanted());
            return if complete { Ok(None) } else { Err(shape.error(place, reason)) };
        }
        self.frames_read += count as u64;
        let value = |element: &[u8]| {
            let widen = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            (self.convert)(if self.big_endian {
                element.iter().fold(0, widen)
            } else {
                element.iter().rev().fold(0, widen)
            })
        };
        let values = bytes[..count * frame_bytes].chunks_exact(self.size).map(value).collect();
        Ok(Some(Chunk::Values { values, frames_before }))
    }

    /// The bytes of up to `count` frames, frame after frame. For 0 frames, any byte that is left.
    fn read(&mut self, width: usize, count: usize) -> io::Result<Vec<u8>> {
        let (size, mut bytes) = (self.size, Vec::new());
        match &mut self.source {
            Source::Rows(source) => {
                _ = source.take((count * width * size).max(1) as u64).read_to_end(&mut bytes)?
            }
            Source::Columns(file) => {
                bytes.resize(count * width * size, 0);
                let mut column = vec![0; count * size];
                for index in 0..width {
                    file.seek(SeekFrom::Start(
                        (index as u64 * self.frames.unwrap_or(0) + self.frames_read) * size as u64,
                    ))?;
                    file.read_exact(&mut column)?;
                    for (frame, element) in column.chunks_exact(size).enumerate() {
                        bytes[(frame * width + index) * size..][..size].copy_from_slice(element);
                    }
                }
            }
        }
        Ok(bytes)
    }
}

/// Reads the header, after checking what `npyz` takes on trust: its length, its nesting, and that
/// the shape's product fits in a word.
fn read_header(source: &mut impl Read) -> io::Result<NpyHeader> {
    let mut bytes = vec![0; 8];
    source.read_exact(&mut bytes)?;
    source.take(if bytes[6] == 1 { 2 } else { 4 }).read_to_end(&mut bytes)?;
    let length = bytes[8..].iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
    let start = bytes.len();
    source.take(length.min(MAX_HEADER_BYTES) as u64).read_to_end(&mut bytes)?;
    let text = &bytes[start..];
    let brackets = text.iter().filter(|byte| b"([{".contains(byte)).count();
    let digits = text.iter().filter(|byte| byte.is_ascii_digit()).count();
    let has_hex = text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"0x"));
    if length > MAX_HEADER_BYTES || brackets > MAX_HEADER_BRACKETS || digits > 18 || has_hex {
        return Err(io::Error::other("its header is not that of a plain array"));
    }
    NpyHeader::from_reader(&bytes[..])
}

fn converter(kind: TypeChar, size: u64) -> Option<Convert> {
    Some(match (kind, size) {
        (TypeChar::Float, 4) => FROM_F32,
        (TypeChar::Float, 8) => FROM_F64,
        (TypeChar::Int, 1) => |bits| f32::from(bits as i8),
        (TypeChar::Int, 2) => |bits| f32::from(bits as i16),
        (TypeChar::Int, 4) => |bits| bits as i32 as f32,
        (TypeChar::Int, 8) => |bits| bits as i64 as f32,
        (TypeChar::Uint | TypeChar::Bool, 1 | 2 | 4 | 8) => |bits| bits as f32,
        _ => return None,
    })
}
