//! What a label or a title may be.

use pac_core::Error;

const MAX_LABEL_CHARS: usize = 200;

pub(super) fn check_text(text: &str) -> Result<(), Error> {
    let reason = if text.chars().count() > MAX_LABEL_CHARS {
        format!("a label or title may have {MAX_LABEL_CHARS} characters at most")
    } else if text.contains(char::is_control) {
        "a label or title must be one line, without control characters".to_owned()
    } else if text.contains(char::REPLACEMENT_CHARACTER) {
        "this text is in an unknown encoding; save the file as UTF-8".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::invalid("label", reason))
}

pub(super) fn check_label<'a>(
    label: &str,
    mut earlier: impl Iterator<Item = &'a str>,
) -> Result<(), Error> {
    check_text(label)?;
    if label.trim().is_empty() || earlier.any(|taken| taken == label) {
        let reason =
            format!("each curve needs a label of its own, and {label:?} is empty or taken");
        return Err(Error::invalid("label", reason));
    }
    Ok(())
}
