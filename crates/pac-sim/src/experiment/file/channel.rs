//! The `[channel]` table.

use pac_files::settings::{Home, Item, Section, SettingError, Value};

use super::keys::{self, table};
use crate::experiment::{
    channel::{ChannelKind, ChannelSpec},
    sweep::{MAX_POINTS, Sweep},
};

/// The share of a step that is put down to rounding.
const ROUNDING: f64 = 1e-9;

pub(super) fn read(item: &Item) -> Result<Sweep, SettingError> {
    refuse_esn0(item)?;
    sweep(&table(item, "[channel]", keys::CHANNEL)?)
}

pub(super) fn sweep(section: &Section<'_>) -> Result<Sweep, SettingError> {
    let kind = section.read("kind", |kind| kind.choice(&ChannelKind::NAMED))?;
    let channel = ChannelSpec::from(kind.unwrap_or_default());
    let axes = [
        Home::new("to kind = \"awgn\" or \"rayleigh\"", &["ebn0_db"]),
        Home::new("to kind = \"bsc\"", &["crossover"]),
        Home::new("to kind = \"bec\"", &["erasure"]),
    ];
    section.check_keys(&["kind", channel.axis()], &axes)?;
    let example = if channel.gets_noisier_along_its_axis() { "[0.1, 0.05]" } else { "[1, 2, 3]" };
    let axis = section.require(channel.axis(), example)?;
    let help = "give a list, or { from = 1, to = 3, step = 0.5 }";
    let points = match axis.value() {
        Value::Table(_) => read_range(axis)?,
        _ => axis.numbers().map_err(|error| error.with_help(help))?,
    };
    Sweep::builtin(channel, &points).map_err(|error| axis.error(error))
}

/// Another kind of SNR is no misspelling of Eb/N0: renaming the key would shift the curve.
fn refuse_esn0(channel: &Item) -> Result<(), SettingError> {
    let section = channel.section("[channel]")?;
    let is_other_snr = |key: &str| ["es", "ec", "snr"].iter().any(|start| key.starts_with(start));
    let Some(item) = section.items().iter().find(|item| is_other_snr(item.key())) else {
        return Ok(());
    };
    let error = item.key_error(format!("unknown key `{}` in [channel]", item.key()));
    Err(error.with_help(
        "give Eb/N0 as `ebn0_db`, and convert the values: Eb/N0 = Es/N0 − 10·log10(k/n), \
         which is 3.01 dB more at rate 1/2",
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
