//! A code, as it is stored with its results.

use pac_core::{Code, Crc, Generator};
use serde::{Deserialize, Serialize};

use crate::Error;

/// Everything about a code that can change a count. Counts are added only where it is equal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct StoredCode {
    n: usize,
    pub(super) k: usize,
    /// In octal, after `0o`.
    generator: String,
    /// The whole polynomial in hex, after `0x`.
    crc: Option<String>,
    info_set: Vec<usize>,
}

impl StoredCode {
    pub(super) fn of(code: &Code) -> Self {
        Self {
            n: code.n(),
            k: code.k(),
            generator: code.generator().to_string(),
            crc: code.crc().map(|crc| format!("{:#X}", crc.polynomial())),
            info_set: code.info_set().to_vec(),
        }
    }

    pub(super) fn to_code(&self) -> Result<Code, Error> {
        let generator = Generator::new(polynomial(&self.generator, 8)?)?;
        let crc = match &self.crc {
            Some(text) => Some(Crc::new(polynomial(text, 16)?)?),
            None => None,
        };
        Ok(Code::new(self.n, self.k, &self.info_set, generator, crc)?)
    }
}

fn polynomial(text: &str, radix: u32) -> Result<u64, Error> {
    let value = text.get(2..).and_then(|digits| u64::from_str_radix(digits, radix).ok());
    value.ok_or_else(|| Error::Input(format!("the stored polynomial {text:?} is not a number")))
}
