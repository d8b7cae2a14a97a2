//! Writing CSV that a spreadsheet opens safely.

use std::io;

use crate::error::Error;

/// What a spreadsheet would take for the start of a formula.
pub(crate) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Text for a CSV cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn spreadsheet_text(text: &str) -> String {
    if text.trim_start().starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.to_owned() }
}

/// Rows of cells as CSV.
pub fn csv_text(rows: impl IntoIterator<Item = Vec<String>>) -> Result<String, Error> {
    let failed = |source: io::Error| Error::Io { action: "write CSV".to_owned(), source };
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter()
        .try_for_each(|row| writer.write_record(row))
        .map_err(|error| failed(error.into()))?;
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|error| failed(error.into_error()))?)
        .into_owned())
}
