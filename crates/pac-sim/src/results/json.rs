//! Reading and writing `results.json`. Both stream, so only the results themselves are in memory.

use std::{
    fs::File,
    io::{self, BufReader, BufWriter, Cursor, Read, Seek, Write},
    path::Path,
};

use serde::{Deserialize, Serialize};
use serde_json::{Deserializer, Serializer, ser::Formatter};

use super::{
    checksum::Checksum,
    model::{FORMAT_VERSION, Results},
};
use crate::Error;

pub(super) const RESULTS_JSON: &str = "results.json";

/// The limit on a file that has to be read at once: a pipe, or one in another encoding.
const MAX_UNSTREAMED_BYTES: u64 = 1 << 30;

/// The fields that every format version has.
#[derive(Deserialize)]
struct Seal {
    format_version: u64,
    checksum: Option<String>,
}

#[derive(Serialize)]
struct Sealed<'a> {
    #[serde(flatten)]
    results: &'a Results,
    checksum: String,
}

impl Results {
    /// Reads a `results.json`, or the one in a folder.
    ///
    /// # Errors
    /// If it cannot be read, is damaged, or has a newer format than this version knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let path = if path.is_dir() { &path.join(RESULTS_JSON) } else { path };
        let results = match open_if_utf8(path) {
            Some(mut file) => Self::read(&mut file),
            None => Self::read(&mut Cursor::new(pac_files::read_text(path, MAX_UNSTREAMED_BYTES)?)),
        };
        results.map_err(|reason| Error::Input(format!("{} {reason}", path.display())))
    }

    /// Reads the text of a `results.json`.
    ///
    /// # Errors
    /// As for [`Results::load`].
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::read(&mut Cursor::new(text))
            .map_err(|reason| Error::Input(format!("the text {reason}")))
    }

    /// The text of `results.json`.
    ///
    /// # Errors
    /// If the JSON writer fails.
    pub fn to_json(&self) -> Result<String, Error> {
        let mut text = Vec::new();
        self.write_json(&mut text).map_err(|error| Error::Failed(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// Parses and checks the file. An error is a phrase to put after the file's name.
    fn read(source: &mut dyn Source) -> Result<Self, String> {
        let seal: Seal = pass_over(source, |json| Seal::deserialize(json))?;
        if seal.format_version > FORMAT_VERSION.into() {
            return Err(format!(
                "has format version {}, and this pac-sim reads up to version {FORMAT_VERSION}; use a newer pac-sim",
                seal.format_version
            ));
        }
        let results: Self = pass_over(source, |json| <Self as Deserialize>::deserialize(json))?;
        // The checksum covers the file's own content, so it stays valid when later formats add
        // fields.
        let found = pass_over(source, |json| {
            checksum(|compact| serde_transcode::transcode(json, compact))
        })?;
        if seal.checksum != Some(found) {
            return Err("is damaged or was edited: its checksum does not match".to_owned());
        }
        Ok(results.migrated())
    }

    pub(crate) fn checksum(&self) -> serde_json::Result<String> {
        checksum(|compact| self.serialize(compact))
    }

    pub(super) fn write_json(&self, file: &mut dyn Write) -> io::Result<()> {
        let sealed = Sealed { results: self, checksum: self.checksum()? };
        let mut file = BufWriter::new(file);
        sealed.serialize(&mut Serializer::with_formatter(&mut file, Layout::default()))?;
        writeln!(file)?;
        file.flush()
    }
}

/// The file, if it can be read several times and begins as JSON in UTF-8 does.
fn open_if_utf8(path: &Path) -> Option<File> {
    let mut file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut start = [0; 2];
    file.read_exact(&mut start).ok()?;
    (start[0] == b'{' && start[1] != 0).then_some(file)
}

/// As a trait object, it lets the compiler generate the large parser once for all sources.
trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

type Json<'a> = Deserializer<serde_json::de::IoRead<BufReader<&'a mut dyn Source>>>;

/// Reads all of `source` with `read`.
fn pass_over<T>(
    source: &mut dyn Source,
    read: impl FnOnce(&mut Json<'_>) -> serde_json::Result<T>,
) -> Result<T, String> {
    source.rewind().map_err(|error| format!("cannot be read: {error}"))?;
    let mut json = Deserializer::from_reader(BufReader::new(source));
    read(&mut json).and_then(|value| json.end().map(|()| value)).map_err(|error| {
        let fault =
            if error.is_io() { "cannot be read" } else { "is damaged, or is no results file" };
        format!("{fault}: {error}")
    })
}

/// The checksum of what `write` gives to a serializer.
fn checksum(
    write: impl FnOnce(&mut Serializer<BufWriter<&mut Checksum>>) -> serde_json::Result<()>,
) -> serde_json::Result<String> {
    let mut checksum = Checksum::default();
    // Dropping the serializer flushes its buffer, which cannot fail.
    write(&mut Serializer::new(BufWriter::new(&mut checksum)))?;
    Ok(checksum.finish())
}

/// Like pretty printing, but an array of numbers stays on one line.
#[derive(Default)]
struct Layout {
    open: Vec<Bracket>,
}

#[derive(PartialEq)]
enum Bracket {
    Object,
    ArrayOnOneLine,
    ArrayOfObjects,
}

impl Layout {
    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n")?;
        self.open.iter().try_for_each(|_| out.write_all(b"  "))
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.push(Bracket::ArrayOnOneLine);
        out.write_all(b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.open.pop() == Some(Bracket::ArrayOfObjects) {
            self.new_line(out)?;
        }
        out.write_all(b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if let Some(array) = self.open.last_mut().filter(|outer| **outer != Bracket::Object) {
            *array = Bracket::ArrayOfObjects;
            self.new_line(out)?;
        }
        self.open.push(Bracket::Object);
        out.write_all(b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if !first {
            out.write_all(b",")?;
        }
        self.new_line(out)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.pop();
        self.new_line(out)?;
        out.write_all(b"}")
    }
}
