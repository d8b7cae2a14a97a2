//! One entry to every parser that this crate has of its own, for fuzzing and for its findings.

use std::{io::Cursor, path::Path};

use pac_files::{
    curves,
    frames::{Format, Input, Kind, Shape},
    profile::{self, Wanted},
};

use crate::{ExperimentFile, Results};

/// Gives the bytes to each parser, and returns how many accepted them. It must never panic.
pub fn parse_as_everything(bytes: &[u8]) -> usize {
    let text = String::from_utf8_lossy(bytes);
    let mut accepted = vec![Results::from_json(&text).is_ok()];
    // An experiment that names a file would have the fuzzer read whatever path it made up.
    if !text.to_lowercase().contains("profile_file") && !text.contains('\\') {
        accepted.push(ExperimentFile::parse("fuzz", &text, Path::new(""), &[]).is_ok());
        let base = "code = { n = 8, k = 4 }\ncurve = [{ decoder = 'fano' }]";
        accepted
            .push(ExperimentFile::parse("fuzz", base, Path::new(""), &[text.to_string()]).is_ok());
    }
    for (n, count, one_based) in [(2, 1, false), (8, 4, false), (8, 4, true)] {
        let mut wanted = Wanted::new(n, count);
        wanted.one_based = one_based;
        accepted.push(profile::parse(&text, wanted).is_ok());
    }
    for (kind, format) in
        [(Kind::Llrs, Format::Auto), (Kind::Bits, Format::Auto), (Kind::Llrs, Format::F32)]
    {
        let shape = Shape { name: "fuzz".to_owned(), kind, width: 4, note: drop };
        let chunks = Input::new(shape.clone(), Cursor::new(bytes.to_vec()), format);
        accepted.push(chunks.is_ok_and(|mut chunks| {
            chunks.all(|chunk| chunk.is_ok_and(|chunk| shape.values(chunk).1.is_ok()))
        }));
    }
    accepted.push(curves::parse(&text, curves::Quantity::Fer).is_ok());
    accepted.into_iter().filter(|&accepted| accepted).count()
}
