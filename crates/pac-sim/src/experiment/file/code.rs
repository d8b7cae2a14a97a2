//! The `[code]` table.

use std::path::Path;

use pac_core::Code;
use pac_files::settings::{Item, Section, SettingError};

use super::polynomial;
use crate::experiment::code::{CodeSpec, Profile};

/// The keys that each give the information set.
const SOURCES: [&str; 6] =
    ["profile", "info_set", "frozen_set", "profile_hex", "profile_file", "frozen_file"];

/// Reads the codes of one file.
pub(super) struct Codes<'a> {
    /// What paths are relative to.
    pub(super) folder: &'a Path,
    /// Each stands once, however many curves have the code.
    pub(super) warnings: Vec<String>,
}

/// The keys of `own`, and those of `base` that they do not replace.
pub(super) fn merge<'a>(base: &Section<'a>, mut own: Section<'a>) -> Section<'a> {
    let has_source = SOURCES.iter().any(|key| own.get(key).is_some());
    own.inherit(base, |item| !(has_source && SOURCES.contains(&item.key())));
    own
}

impl Codes<'_> {
    pub(super) fn read(&mut self, section: &Section<'_>) -> Result<Code, SettingError> {
        let built = self.spec(section)?.build_with_warnings();
        let (code, warnings) = built.map_err(|error| section.blame(error))?;
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(code)
    }

    fn spec(&self, section: &Section<'_>) -> Result<CodeSpec, SettingError> {
        Ok(CodeSpec {
            n: section.require("n", "128")?.count()?,
            k: section.require("k", "64")?.count()?,
            profile: source(section)?.map(|item| self.profile(item)).transpose()?,
            design_snr_db: section.read("design_snr_db", Item::number)?,
            index_base: section.read("index_base", Item::count)?.unwrap_or_default(),
            generator: section.read("generator", polynomial::generator)?,
            crc: section.read("crc", polynomial::crc)?.flatten(),
        })
    }

    fn profile(&self, item: &Item) -> Result<Profile, SettingError> {
        Ok(match item.key() {
            "info_set" => Profile::InfoSet(item.counts()?),
            "frozen_set" => Profile::FrozenSet(item.counts()?),
            "profile_hex" => Profile::Hex(item.text()?.to_owned()),
            "profile_file" => Profile::File(self.folder.join(item.text()?)),
            "frozen_file" => Profile::FrozenFile(self.folder.join(item.text()?)),
            _ => item.choice(&Profile::NAMED)?,
        })
    }
}

/// The one key that gives the information set. An override takes the place of the file's.
fn source<'a>(section: &Section<'a>) -> Result<Option<&'a Item>, SettingError> {
    let given = || SOURCES.iter().filter_map(|key| section.get(key));
    let mut latest = given().filter(|item| !given().any(|other| other.is_after(item)));
    match (latest.next(), latest.next()) {
        (Some(first), Some(second)) => {
            let reason =
                format!("`{}` and `{}` both give the information set", first.key(), second.key());
            Err(second.key_error(reason).with_help("keep one of them"))
        }
        (only, _) => Ok(only),
    }
}
