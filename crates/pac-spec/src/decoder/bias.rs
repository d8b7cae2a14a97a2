//! The bias of Fano and stack decoding.

use pac_construct::BitChannels;
use pac_core::{Code, Error};
use pac_files::settings::{self, Item, SettingError};
use serde_json::Value;

use super::key::{Key, Setting};
use crate::operating_point::{OperatingPoint, check_decibels};

/// The key `bias`: the expected branch metric of each bit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Bias {
    /// [`BitChannels::paper_bias`].
    #[default]
    Paper,
    /// [`BitChannels::cutoff_rate_bias`].
    CutoffRate,
    /// A value for each bit, in nats.
    Given(Vec<f64>),
}

/// The key `bias_snr_db`: the Eb/N0 for which a bias is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum BiasSnr {
    /// The same at every point. The default is the paper's 4 dB.
    Fixed(f64),
    /// The Eb/N0 of each simulated point.
    Channel,
}

impl Default for BiasSnr {
    fn default() -> Self {
        Self::Fixed(4.0)
    }
}

impl Bias {
    const NAMED: [(&str, Self); 2] = [("paper", Self::Paper), ("cutoff-rate", Self::CutoffRate)];

    /// The key `bias_snr_db` beside this bias.
    pub(super) fn snr_key<'a>(&self, field: &'a mut BiasSnr) -> Key<'a> {
        let is_given = matches!(self, Self::Given(_));
        Key::new("bias_snr_db", field)
            .stored_if(!is_given)
            .idle_if(is_given, "`bias` gives the values themselves")
    }

    pub(super) fn at(
        &self,
        snr: BiasSnr,
        code: &Code,
        point: &OperatingPoint,
    ) -> Result<Vec<f64>, Error> {
        let channels = || BitChannels::of_code(code, snr.at(point)?);
        Ok(match self {
            Self::Paper => channels()?.paper_bias(),
            Self::CutoffRate => channels()?.cutoff_rate_bias(),
            Self::Given(bias) => bias.clone(),
        })
    }
}

impl BiasSnr {
    fn at(self, point: &OperatingPoint) -> Result<f64, Error> {
        match self {
            Self::Fixed(snr_db) => check_decibels("bias_snr_db", Some(snr_db)).map(|()| snr_db),
            Self::Channel => point.ebn0_db.ok_or_else(|| {
                let reason =
                    "`bias_snr_db = \"channel\"` needs the channel's SNR; give a number instead";
                Error::invalid("bias_snr_db", reason)
            }),
        }
    }
}

impl Setting for Bias {
    fn read(&mut self, item: &Item) -> Result<(), SettingError> {
        *self = match item.value() {
            settings::Value::Array(_) => Self::Given(item.numbers()?),
            _ => item.choice(&Self::NAMED)?,
        };
        Ok(())
    }

    fn stored(&self) -> Value {
        match self {
            Self::Given(bias) => bias.clone().into(),
            _ => Self::NAMED.iter().find(|(_, bias)| bias == self).map(|(name, _)| *name).into(),
        }
    }
}

impl Setting for BiasSnr {
    fn read(&mut self, item: &Item) -> Result<(), SettingError> {
        *self = match item.value() {
            settings::Value::Text(_) => item.choice(&[("channel", Self::Channel)])?,
            _ => Self::Fixed(item.number()?),
        };
        Ok(())
    }

    fn stored(&self) -> Value {
        match *self {
            Self::Fixed(snr_db) => snr_db.into(),
            Self::Channel => "channel".into(),
        }
    }
}
