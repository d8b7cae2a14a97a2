//! A row of a table in text.

/// A row without its comment and its brackets, not yet split into cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextRow {
    /// The line on which it starts.
    pub(crate) line: u64,
    /// What stood before its array's bracket, such as `llrs = np.array(`.
    pub(crate) name: String,
    /// A name such as `G =` that stood alone on the line above. Only a whole table sets it.
    pub(crate) name_above: String,
    /// Whether it is the first row inside an outermost pair of brackets.
    pub(crate) opens_array: bool,
    /// The cells with their separators. It is empty for a bracket that closes on a later line.
    pub(crate) text: String,
    /// Whether its line ended inside a single pair of brackets. There NumPy continues the same row,
    /// but MATLAB starts the next.
    pub(crate) may_go_on: bool,
}

impl TextRow {
    pub(crate) fn new(line: u64, text: &str) -> Self {
        Self { line, text: text.to_owned(), ..Self::default() }
    }

    /// Adds more cells.
    pub(crate) fn extend(&mut self, text: &str) {
        if !self.text.is_empty() && !text.is_empty() {
            self.text.push(' ');
        }
        self.text.push_str(text);
    }
}
