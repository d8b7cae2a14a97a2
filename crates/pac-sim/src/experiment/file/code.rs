//! The `[code]` table.

use std::path::Path;

use pac_construct::{Dega, ModifiedPw, Pw, RmPolar};
use pac_core::{Code, Crc, Generator, internal::check_n};
use pac_files::{
    profile::Wanted,
    settings::{Item, Keys, Problem, Section},
};

use super::polynomial;

pub(super) const KEYS: Keys = (
    "in [code]",
    &[
        "n",
        "k",
        "profile",
        "design_snr_db",
        "info_set",
        "profile_hex",
        "profile_file",
        "index_base",
        "generator",
        "crc",
    ],
);

/// The keys that each give the information set.
const SOURCES: [&str; 4] = ["profile", "info_set", "profile_hex", "profile_file"];

#[derive(Clone, Copy)]
enum Profile {
    RmPolar,
    Dega,
    Pw,
    ModifiedPw,
}

const PROFILES: [(&str, Profile); 4] = [
    ("rm-polar", Profile::RmPolar),
    ("dega", Profile::Dega),
    ("pw", Profile::Pw),
    ("pw-modified", Profile::ModifiedPw),
];

/// The keys of `own`, and those of `base` that they do not replace.
pub(super) fn merge<'a>(base: &Section<'a>, mut own: Section<'a>) -> Section<'a> {
    let has_source = SOURCES.iter().any(|key| own.get(key).is_some());
    for item in &base.items {
        if own.get(&item.key).is_none() && !(has_source && SOURCES.contains(&item.key.as_str())) {
            own.items.push(item);
        }
    }
    own
}

pub(super) fn read(section: &Section<'_>, folder: &Path) -> Result<Code, Problem> {
    let n = section.require("n", "128")?.count()?;
    check_n(n).map_err(|error| section.blame(error))?;
    let k: usize = section.require("k", "64")?.count()?;
    let generator = match section.get("generator") {
        Some(item) => polynomial::generator(item)?,
        None => Generator::new(0o133).map_err(|error| section.blame(error))?,
    };
    let crc = section.read("crc", polynomial::crc)?.flatten();
    let count = k.saturating_add(crc.map_or(0, Crc::bits));
    let design_snr_db = section.read("design_snr_db", Item::decibels)?;
    let one_based = section.read("index_base", |item| match item.count()? {
        base @ (0_u64 | 1) => Ok(base == 1),
        _ => Err(item.must_be("0 or 1")),
    })?;

    let named = |profile: Profile| {
        match profile {
            Profile::RmPolar => {
                Code::new(n, k, &RmPolar::new(design_snr_db.unwrap_or(3.5)), generator, crc)
            }
            Profile::Dega => {
                Code::new(n, k, &Dega::new(design_snr_db.unwrap_or(2.0)), generator, crc)
            }
            Profile::Pw => Code::new(n, k, &Pw, generator, crc),
            Profile::ModifiedPw => Code::new(n, k, &ModifiedPw, generator, crc),
        }
        .map_err(|error| {
            section.blame(error).help(format!(
                "k counts the message bits alone; here it can be 1 to {}",
                n.saturating_sub(count - k)
            ))
        })
    };
    // A size that no profile can have is the fault of k, and is reported there.
    let Some(source) = source(section)?.filter(|_| k > 0 && count <= n) else {
        return named(Profile::RmPolar);
    };
    let mut wanted = Wanted::new(n, count);
    wanted.one_based = one_based.unwrap_or(false);
    let info_set = match source.key.as_str() {
        "profile" => return named(source.choice(&PROFILES)?.1),
        "profile_hex" => wanted.of_hex(source.text()?).map_err(|wrong| source.problem(wrong))?,
        "info_set" => {
            let elements = source.elements();
            let indices: Vec<usize> = elements.iter().map(Item::count).collect::<Result<_, _>>()?;
            wanted
                .of_indices(&indices)
                .map_err(|wrong| wrong.entry.map_or(source, |at| &elements[at]).problem(wrong))?
        }
        _ => wanted.read(&folder.join(source.text()?)).map_err(|error| source.problem(error))?,
    };
    Code::new(n, k, &info_set.indices, generator, crc).map_err(|error| source.problem(error))
}

/// The one key that gives the information set. An override takes the place of the file's.
fn source<'a>(section: &Section<'a>) -> Result<Option<&'a Item>, Problem> {
    let given = || SOURCES.iter().filter_map(|key| section.get(key));
    let mut latest = given().filter(|item| !given().any(|other| other.place.is_after(&item.place)));
    match (latest.next(), latest.next()) {
        (Some(first), Some(second)) => Err(second
            .key_place
            .problem(format!("`{}` and `{}` both give the information set", first.key, second.key))
            .help("keep one of them")),
        (only, _) => Ok(only),
    }
}
