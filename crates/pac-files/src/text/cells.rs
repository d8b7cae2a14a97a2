//! Splitting a row into its cells.

/// The cells between the separators that stand outside quotes, as they are written.
fn split(row: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    #[derive(Clone, Copy, PartialEq)]
    enum Place {
        /// A quote opens here: at the start of a cell, or after a quote, as in `"a ""b"""`.
        Start,
        Bare,
        Quoted,
    }
    let mut place = Place::Start;
    row.split(move |character: char| {
        let ends_cell = place != Place::Quoted && is_separator(character);
        place = match (place, character) {
            _ if ends_cell => Place::Start,
            (Place::Start, '"') => Place::Quoted,
            (Place::Quoted, '"') | (Place::Start, ' ') => Place::Start,
            (Place::Quoted, _) => Place::Quoted,
            _ => Place::Bare,
        };
        ends_cell
    })
}

/// The cells of a row whose separator is known, and which may hold words.
///
/// A space stands for any run of white space. Bars may be double, as AFF3CT's are, and may stand
/// at both ends of the row, as in Markdown.
pub(crate) fn cells(row: &str, separator: char) -> Vec<String> {
    let unquoted = |cell: &str| {
        let cell = cell.trim();
        match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) => inside.replace("\"\"", "\"").trim().to_owned(),
            None => cell.to_owned(),
        }
    };
    match separator {
        ' ' => {
            split(row, char::is_whitespace).filter(|cell| !cell.is_empty()).map(unquoted).collect()
        }
        '|' => row.trim().split('|').filter(|cell| !cell.is_empty()).map(unquoted).collect(),
        _ => split(row, |character| character == separator).map(unquoted).collect(),
    }
}

/// Whether a row ends inside a quoted cell, as where a spreadsheet's cell has a line break.
pub(crate) fn ends_in_quotes(row: &str) -> bool {
    let last = split(row, |character| ",;\t".contains(character)).last().unwrap_or_default();
    last.starts_with('"') && last.matches('"').count() % 2 == 1
}

/// The cells of a row of numbers, which may be empty where two separators meet.
///
/// Semicolons, commas and white space all separate, but a comma between two digits is a decimal
/// comma if something else separates the cells.
pub(crate) fn number_cells(row: &str) -> impl Iterator<Item = &str> {
    let row = row.trim_end_matches(|last: char| last.is_whitespace() || ",;".contains(last));
    let separator = if row.contains(';') {
        ';'
    } else if row.contains("\",") || row.contains(',') && !has_decimal_commas(row) {
        ','
    } else {
        '\t'
    };
    let cells = split(row, move |character| character == separator);
    cells.filter(move |_| !row.is_empty()).flat_map(move |cell| {
        let cell = cell.trim().trim_matches(['"', '\'']);
        let blank = (cell.is_empty() && separator != '\t').then_some(cell);
        cell.split_whitespace().map(|word| word.trim_matches(['"', '\''])).chain(blank)
    })
}

/// The cells of a row of whole numbers, where every comma separates.
pub(crate) fn whole_cells(row: &str) -> impl Iterator<Item = &str> {
    let separates = |character: char| character.is_whitespace() || ",;\"'".contains(character);
    row.split(separates).filter(|cell| !cell.is_empty())
}

/// Whether a row has nothing but separators.
pub(crate) fn is_blank(row: &str) -> bool {
    row.chars().all(|character| character.is_whitespace() || ",;\"".contains(character))
}

/// Whether white space separates the cells, and each comma stands alone in one, between digits.
fn has_decimal_commas(row: &str) -> bool {
    let is_decimal = |word: &str| {
        word.split_once(',').is_none_or(|(whole, fraction)| {
            !whole.is_empty()
                && !whole.contains('.')
                && fraction.starts_with(|first: char| first.is_ascii_digit())
                && !fraction.contains([',', '.'])
        })
    };
    row.contains(char::is_whitespace) && row.split_whitespace().all(is_decimal)
}
