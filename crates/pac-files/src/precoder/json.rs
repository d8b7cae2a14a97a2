//! Constraints as JSON: `{"17": [15], "32": [23, 27]}`, counted from 0.

use pac_core::Code;
use serde_json::Value;

use super::entry::Entry;
use crate::{
    error::Error,
    text::{number::whole, words::excerpt},
};

/// Every frozen bit of a code, a line each. The CRC's bits count as frozen.
pub fn to_json(code: &Code) -> String {
    let lines: Vec<String> = code
        .constraints()
        .iter()
        .map(|(index, earlier)| format!("  \"{index}\": {earlier:?}"))
        .collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

/// The entries, and the information set if they stand beside one as `dynamic` and `info_set`.
pub(super) fn read(name: &str, text: &str) -> Result<(Vec<Entry>, Option<Vec<usize>>), Error> {
    let top: Value = serde_json::from_str(text)
        .map_err(|error| Error::of(name, format_args!("this is not valid JSON: {error}")))?;
    let Some(table) = top.get("dynamic").unwrap_or(&top).as_object() else {
        return Err(Error::of(name, "the constraints must be an object, such as {\"17\": [15]}"));
    };
    // Keys come in the order of the file, so each is found after the one before.
    let (mut rest, mut line) = (text, 1);
    let mut entries = Vec::new();
    for (key, value) in table {
        let quoted = format!("\"{key}\"");
        let (before, after) = rest.split_once(&quoted).unwrap_or(("", rest));
        line += before.matches('\n').count() as u64;
        rest = after;
        let (Ok(index), Some(earlier)) = (key.trim().parse(), indices(value)) else {
            let reason = format!("{} must be an index, with a list of indices", excerpt(key));
            return Err(Error::at_line(name, line, reason));
        };
        entries.push(Entry { index, earlier, line });
    }
    // JSON keeps the last of two equal keys without a word.
    if top.get("dynamic").is_none() && text.matches(':').count() > entries.len() {
        return Err(Error::of(name, "some frozen bit is given twice"));
    }
    let wrong_set = || Error::of(name, "`info_set` must be a list of indices");
    let info_set = top.get("info_set").map(|set| indices(set).ok_or_else(wrong_set)).transpose()?;
    Ok((entries, info_set))
}

/// MATLAB writes a list of one as a bare number, and other programs write `15.0` or `"15"`.
fn indices(value: &Value) -> Option<Vec<usize>> {
    let index =
        |value: &Value| whole(value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())?);
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(index).collect()
}

/// The text with its comment lines and Markdown's fences made blank.
pub(super) fn without_comments(text: &str) -> String {
    let is_comment = |line: &str| {
        ["//", "#", "%", "```"].iter().any(|start| line.trim_start().starts_with(start))
    };
    text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect()
}
