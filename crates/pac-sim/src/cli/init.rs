//! `pac-sim init`.

use std::{
    fs::File,
    io::{ErrorKind, Write},
    path::Path,
};

use super::terminal::{note, print};
use crate::Error;

/// The first is the default.
pub(super) const PRESETS: [(&str, &str); 5] = [
    ("pac-vs-polar", include_str!("../../presets/pac-vs-polar.toml")),
    ("sequential", include_str!("../../presets/sequential.toml")),
    ("crc-aided", include_str!("../../presets/crc-aided.toml")),
    ("decoders", include_str!("../../presets/decoders.toml")),
    ("ml", include_str!("../../presets/ml.toml")),
];

pub(super) fn run(preset: &str, out: &Path) -> Result<(), Error> {
    let (_, text) = PRESETS
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(preset))
        .unwrap_or(PRESETS[0]);
    if out == Path::new("-") {
        return print(text);
    }
    let name = out.display();
    match File::create_new(out).and_then(|mut file| file.write_all(text.as_bytes())) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            return Err(Error::Input(format!(
                "{name} exists, and is left as it is; choose another name with --out"
            )));
        }
        written => written.map_err(Error::io("write", out))?,
    }
    note(format_args!("Wrote {name}. Simulate it with: pac-sim run {name}"));
    Ok(())
}
