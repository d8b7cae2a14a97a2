//! Other views of an information set: its critical set, and its mask in hex.

use pac_core::{Code, Error, internal::check_n};

/// The first index of each maximal aligned block of information bits, ascending.
///
/// Nearly all first errors of SC fall on these.
pub fn critical_set(code: &Code) -> Vec<usize> {
    let mut critical = Vec::new();
    let mut rest = code.info_set();
    while let Some(&first) = rest.first() {
        let is_block = |size: usize| {
            first.is_multiple_of(size) && rest.get(size - 1) == Some(&(first + size - 1))
        };
        let mut size = 1;
        while is_block(2 * size) {
            size *= 2;
        }
        critical.push(first);
        rest = &rest[size..];
    }
    critical
}

/// The mask of the information set in hex: index 0 is the top bit, and 1 means information.
///
/// For n = 2 the one digit is padded with zeros at the bottom.
pub fn profile_hex(code: &Code) -> String {
    let digit = |first: usize| {
        (first..first + 4).fold(0_u8, |digit, index| digit << 1 | u8::from(code.is_info(index)))
    };
    (0..code.mother_n()).step_by(4).map(|first| format!("{:X}", digit(first))).collect()
}

/// The information set of a mask as [`profile_hex`] writes it.
///
/// Either case, a `0x` prefix, underscores and white space are allowed.
///
/// # Errors
/// Unless there is one hex digit for every four of the `n` indices.
pub fn info_set_from_hex(hex: &str, n: usize) -> Result<Vec<usize>, Error> {
    check_n(n)?;
    let refuse = |reason: String| Error::invalid("profile_hex", reason);
    let hex = hex.trim();
    let hex = hex.strip_prefix("0x").or(hex.strip_prefix("0X")).unwrap_or(hex);
    let digits = hex
        .chars()
        .filter(|&character| !character.is_whitespace() && character != '_')
        .map(|digit| {
            digit.to_digit(16).ok_or_else(|| refuse(format!("{digit:?} is not a hex digit")))
        })
        .collect::<Result<Vec<u32>, Error>>()?;
    let needed = n.div_ceil(4);
    if digits.len() != needed {
        return Err(refuse(format!(
            "n = {n} needs {needed} hex digits, leading zeros included, and the mask has {}",
            digits.len()
        )));
    }
    Ok((0..4 * needed).filter(|index| digits[index / 4] << (index % 4) & 8 != 0).collect())
}
