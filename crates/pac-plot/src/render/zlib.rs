//! The compression that PNG and PDF share.

/// Of 10. Higher levels take several times as long on a chart, and gain about a tenth.
const LEVEL: u8 = 2;

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, LEVEL)
}
