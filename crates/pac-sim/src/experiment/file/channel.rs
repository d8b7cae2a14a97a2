//! The `[channel]` table.

use pac_files::settings::{Home, Item, Section, SettingError, Value};

use super::keys::{self, table};
use crate::experiment::{
    channel::{ChannelKind, ChannelSpec, DEMAPPERS, MODULATIONS, Snr},
    sweep::{MAX_POINTS, Sweep},
};

/// The share of a step that is put down to rounding.
const ROUNDING: f64 = 1e-9;

pub(super) fn read(item: &Item) -> Result<Sweep, SettingError> {
    refuse_other_snr(item)?;
    sweep(&table(item, "[channel]", keys::CHANNEL)?)
}

pub(super) fn sweep(section: &Section<'_>) -> Result<Sweep, SettingError> {
    let kind = section.read("kind", |kind| kind.choice(&ChannelKind::NAMED))?;
    let channel = ChannelSpec {
        kind: kind.unwrap_or_default(),
        snr: snr(section)?,
        modulation: section
            .read("modulation", |item| item.choice(&MODULATIONS))?
            .unwrap_or_default(),
        demapper: section.read("demapper", |item| item.choice(&DEMAPPERS))?.unwrap_or_default(),
        interleaver: section.read("interleaver", interleaver)?.flatten(),
    };
    let axes = [
        Home::new("to kind = \"awgn\" or \"rayleigh\"", &["ebn0_db", "esn0_db"]),
        Home::new("to kind = \"bsc\"", &["crossover"]),
        Home::new("to kind = \"bec\"", &["erasure"]),
    ];
    // `snr` has seen to it that only one measure counts.
    let is_replaced = |item: &Item| channel.is_gaussian() && item.key().ends_with("n0_db");
    let keys = ["kind", channel.axis(), "modulation", "demapper", "interleaver"];
    section.only(|item| !is_replaced(item)).check_keys(&keys, &axes)?;
    channel.check().map_err(|error| section.blame(error))?;
    let example = if channel.is_gaussian() { "[1, 2, 3]" } else { "[0.1, 0.05]" };
    let axis = section.require(channel.axis(), example)?;
    let help = "give a list, or { from = 1, to = 3, step = 0.5 }";
    let points = match axis.value() {
        Value::Table(_) => read_range(axis)?,
        _ => axis.numbers().map_err(|error| error.with_help(help))?,
    };
    Sweep::builtin(channel, &points).map_err(|error| axis.error(error))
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

/// "SNR" is no misspelling of either measure: a guess could shift the curve.
fn refuse_other_snr(channel: &Item) -> Result<(), SettingError> {
    let section = channel.section("[channel]")?;
    let is_other_snr = |key: &str| {
        key != Snr::EsN0.key() && ["es", "ec", "snr"].iter().any(|start| key.starts_with(start))
    };
    let Some(item) = section.items().iter().find(|item| is_other_snr(item.key())) else {
        return Ok(());
    };
    let error = item.key_error(format!("unknown key `{}` in [channel]", item.key()));
    Err(error.with_help(
        "give Eb/N0 as `ebn0_db`, or Es/N0 as `esn0_db`. With BPSK, Eb/N0 = Es/N0 − 10·log10(k/n), \
         and 1/σ² is 3.01 dB above Es/N0",
    ))
}

fn read_range(item: &Item) -> Result<Vec<f64>, SettingError> {
    let range = table(item, "a range", &["from", "to", "step"])?;
    let number = |key: &str| range.require(key, "1")?.number();
    let (from, to, step) = (number("from")?, number("to")?, number("step")?);
    let steps = ((to - from) / step).abs() + ROUNDING;
    if !(..MAX_POINTS as f64).contains(&steps) {
        let error =
            item.error(format!("this range has more than the limit of {MAX_POINTS} points"));
        return Err(error.with_help("use a larger `step`"));
    }
    let at = |index: u32| {
        let point = from + f64::from(index) * step.copysign(to - from);
        // Rounding in the sum must not turn the point 0 into 5e-17.
        if point.abs() < ROUNDING * step.abs() { 0.0 } else { point }
    };
    Ok((0..=steps as u32).map(at).collect())
}
