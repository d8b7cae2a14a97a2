//! Reading and writing `results.json`.

use std::path::Path;

use serde_json::Value;

use super::model::{FORMAT_VERSION, Results};
use crate::Error;

pub(super) const RESULTS_JSON: &str = "results.json";

const MAX_RESULTS_BYTES: u64 = 1 << 30;

impl Results {
    /// Reads a `results.json`, or the one in a folder.
    ///
    /// # Errors
    /// If it cannot be read, is damaged, or has a newer format than this version knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let path = if path.is_dir() { &path.join(RESULTS_JSON) } else { path };
        Self::from_json(&pac_files::read_text(path, MAX_RESULTS_BYTES)?)
            .map_err(|reason| Error::Input(format!("{} {reason}", path.display())))
    }

    /// The error is the rest of a sentence about the file.
    pub(crate) fn from_json(text: &str) -> Result<Self, String> {
        let damaged =
            |error: serde_json::Error| format!("is damaged, or is no results file: {error}");
        let mut value: Value = serde_json::from_str(text).map_err(damaged)?;
        if let Some(version) =
            value["format_version"].as_u64().filter(|&version| version > FORMAT_VERSION.into())
        {
            return Err(format!(
                "has format version {version}, and this pac-sim reads up to version {FORMAT_VERSION}; use a newer pac-sim"
            ));
        }
        let stored = value.as_object_mut().and_then(|fields| fields.shift_remove("checksum"));
        let expected = checksum(&value);
        let results: Self = serde_json::from_value(value).map_err(damaged)?;
        if stored.is_none_or(|stored| stored != expected) {
            return Err("is damaged or was edited: its checksum does not match".to_owned());
        }
        Ok(results)
    }

    pub(crate) fn to_json(&self) -> Result<String, Error> {
        let mut value =
            serde_json::to_value(self).map_err(|error| Error::Failed(error.to_string()))?;
        value["checksum"] = checksum(&value).into();
        let mut text = String::new();
        write_indented(&value, 0, &mut text);
        Ok(text + "\n")
    }
}

/// The CRC-32 of the compact text with sorted keys, so that layout and key order do not matter.
fn checksum(value: &Value) -> String {
    let mut sorted = value.clone();
    sorted.sort_all_objects();
    format!("{:08x}", crc32fast::hash(sorted.to_string().as_bytes()))
}

/// Like pretty printing, but an array of numbers stays on one line.
fn write_indented(value: &Value, depth: usize, text: &mut String) {
    let (brackets, members): ([char; 2], Vec<(String, &Value)>) = match value {
        Value::Object(fields) => (
            ['{', '}'],
            fields
                .iter()
                .map(|(key, value)| (format!("{}: ", Value::from(key.as_str())), value))
                .collect(),
        ),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            (['[', ']'], items.iter().map(|item| (String::new(), item)).collect())
        }
        _ => return text.push_str(&value.to_string()),
    };
    text.push(brackets[0]);
    for (index, (key, member)) in members.iter().enumerate() {
        let comma = if index > 0 { "," } else { "" };
        text.push_str(&format!("{comma}\n{}{key}", "  ".repeat(depth + 1)));
        write_indented(member, depth + 1, text);
    }
    text.push_str(&format!("\n{}{}", "  ".repeat(depth), brackets[1]));
}
