//! A `[[curve]]` table: its label, its code and its decoder.

use pac_files::settings::{Item, Section, SettingError};

use super::{
    code::{Codes, merge},
    keys::{self, homes, table},
};
use crate::experiment::{
    curve::{Curve, unused},
    decoder::DecoderSpec,
    label::check_label,
};

/// Reads a curve whose code starts from `base`, and whose label must differ from the `earlier`.
pub(super) fn read(
    item: &Item,
    base: Option<&Section<'_>>,
    codes: &mut Codes<'_>,
    earlier: &[Curve],
) -> Result<Curve, SettingError> {
    let section = item.section("this [[curve]]")?;
    let decoder = read_decoder(&section, keys::CURVE)?;
    let own_code = section.read("code", |item| table(item, "the curve's `code`", keys::CODE))?;
    let (spec, code) = match (base, own_code) {
        (Some(base), Some(own)) => codes.read(&merge(base, own))?,
        (Some(only), None) => codes.read(only)?,
        (None, Some(only)) => codes.read(&only)?,
        (None, None) => {
            let error = item.error("this curve has no code");
            return Err(error.with_help("add a [code] table with `n` and `k`"));
        }
    };
    let curve = Curve::builtin(&code, decoder.clone()).map_err(|error| section.blame(error))?;
    if let Some(doubt) = spec.doubt_about_default(&code, &decoder) {
        codes.warn(doubt);
    }

    let label = match section.read("label", Item::text)? {
        Some(given) => given.to_owned(),
        None if section.get("code").is_some() => {
            unused(&format!("{}, {code}", curve.label), earlier)
        }
        None => unused(&curve.label, earlier),
    };
    check_label(&label, earlier.iter().map(Curve::label)).map_err(|error| section.blame(error))?;
    Ok(curve.with_label(&label).made_from(&spec))
}

/// `others` are the keys that the table may have besides those of its decoder.
pub(super) fn read_decoder(
    section: &Section<'_>,
    others: &[&str],
) -> Result<DecoderSpec, SettingError> {
    let all = DecoderSpec::all();
    if section.get("decoder").is_none() {
        // A misspelt `decoder` is better reported as that than as missing.
        let known: Vec<&str> = all.iter().flat_map(DecoderSpec::key_names).collect();
        section.check_keys(&[&known, others].concat(), &homes())?;
    }
    let name = section.require("decoder", "\"list\"")?;
    if name.text().is_ok_and(|name| name.to_lowercase().ends_with("scl")) {
        return Err(name
            .error("SCL is called \"list\" here")
            .with_help("write `decoder = \"list\"`"));
    }
    let named: Vec<_> = all.into_iter().map(|decoder| (decoder.name(), decoder)).collect();
    let mut decoder = name.choice(&named)?;
    section.check_keys(&[others, &decoder.key_names()].concat(), &homes())?;
    decoder.read(section)?;
    Ok(decoder)
}
