//! Reads the keys of `[channel]`, except for its points.

use pac_files::settings::{Home, Item, Section, SettingError, Value};

use crate::channel::{ChannelKind, ChannelSpec, DEMAPPERS, MODULATIONS, Signal, Snr};

/// The channel of a `[channel]` table. It checks that the table has only keys of that channel.
pub fn read_channel(section: &Section<'_>) -> Result<ChannelSpec, SettingError> {
    let kind = section.read("kind", |kind| kind.choice(&ChannelKind::NAMED))?;
    let interleaver = section.read("interleaver", interleaver)?;
    let channel = ChannelSpec {
        kind: kind.unwrap_or_default(),
        snr: snr(section)?,
        modulation: section
            .read("modulation", |item| item.choice(&MODULATIONS))?
            .unwrap_or_default(),
        demapper: section.read("demapper", |item| item.choice(&DEMAPPERS))?.unwrap_or_default(),
        interleaver: interleaver.flatten(),
        keeps_bit_order: interleaver == Some(None),
        signal: section.read("signal", |item| item.choice(&Signal::NAMED))?.unwrap_or_default(),
    };
    let axes = [
        Home::new("to kind = \"awgn\" or \"rayleigh\"", &["ebn0_db", "esn0_db"]),
        Home::new("to kind = \"bsc\"", &["crossover"]),
        Home::new("to kind = \"bec\"", &["erasure"]),
    ];
    // `snr` has already chosen one measure, so the key of the other is ignored.
    let is_replaced = |item: &Item| channel.is_gaussian() && item.key().ends_with("n0_db");
    let keys = ["kind", channel.axis(), "modulation", "demapper", "interleaver", "signal"];
    section.only(|item| !is_replaced(item)).check_keys(&keys, &axes)?;
    channel.check().map_err(|error| section.blame(error))?;
    Ok(channel)
}

/// The measure that is given. An override takes the place of the file's.
fn snr(section: &Section<'_>) -> Result<Snr, SettingError> {
    match [Snr::EbN0, Snr::EsN0].map(|snr| section.get(snr.key())) {
        [_, None] => Ok(Snr::EbN0),
        [Some(eb), Some(es)] if eb.is_after(es) => Ok(Snr::EbN0),
        [Some(eb), Some(es)] if !es.is_after(eb) => Err(es
            .key_error("`ebn0_db` and `esn0_db` both give the points")
            .with_help("keep one of them")),
        _ => Ok(Snr::EsN0),
    }
}

/// A seed, or true for the seed 1.
fn interleaver(item: &Item) -> Result<Option<u64>, SettingError> {
    match item.value() {
        Value::Flag(is_on) => Ok(is_on.then_some(1)),
        _ => item
            .count()
            .map(Some)
            .map_err(|_| item.must_be("true, false, or a whole number as its seed")),
    }
}
