//! Comparing and quoting what a user wrote.

/// The start of a text, quoted and safe to print.
pub(crate) fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A name in lower case without its punctuation, so that `RM-Polar` and `rm_polar` are alike.
pub(crate) fn simplified(name: &str) -> String {
    name.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
