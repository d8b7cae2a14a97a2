//! What to simulate: curves, the points of a channel, and when to stop.

mod bound;
pub(crate) mod file;
mod sweep;

use std::{fmt, path::Path, sync::Arc};

use pac_core::{CheckNode, Code, Decoder};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use self::file::ExperimentFile;
pub use self::{
    bound::Bound,
    sweep::{OperatingPoint, Sweep},
};
use crate::Error;

pub(crate) const MAX_CURVES: usize = 256;
pub(crate) const MAX_POINTS: usize = 1000;
const MAX_LABEL_CHARS: usize = 200;

/// A set of error-rate curves to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// The heading of the figure.
    pub title: String,
    /// With the code length, the point and a frame's number, it fixes that frame's noise.
    pub seed: u64,
    /// The channel and its points.
    pub sweep: Sweep,
    /// When a point is finished.
    pub stop: Stop,
    /// The curves, with distinct labels.
    pub curves: Vec<Curve>,
    /// What to draw beside the curves on an AWGN channel.
    pub bounds: Vec<Bound>,
}

impl Experiment {
    /// An experiment with seed 1, the default [`Stop`], and no curves yet.
    pub fn new(sweep: Sweep) -> Self {
        let (title, bounds) = (String::new(), vec![Bound::Normal]);
        Self { title, seed: 1, sweep, stop: Stop::default(), curves: Vec::new(), bounds }
    }

    /// Reads an experiment file. Each override is `KEY=VALUE`, as for the command's `--set`.
    ///
    /// # Errors
    /// If the file cannot be read or is wrong. The message shows the line.
    pub fn from_file(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self, Error> {
        ExperimentFile::read(path.as_ref(), overrides)?.into_experiment()
    }

    /// Parses the text of an experiment file. Paths in it are relative to the working directory.
    ///
    /// # Errors
    /// As for [`Experiment::from_file`].
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        ExperimentFile::parse("experiment", text, Path::new(""), &[])?.into_experiment()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if !(1..=MAX_CURVES).contains(&self.curves.len()) {
            return Err(Error::Input(format!("an experiment needs 1 to {MAX_CURVES} curves")));
        }
        check_text(&self.title)?;
        for (index, curve) in self.curves.iter().enumerate() {
            check_label(&curve.label, &self.curves[..index])?;
        }
        Ok(self.stop.check()?)
    }
}

fn check_text(text: &str) -> Result<(), pac_core::Error> {
    let reason = if text.chars().count() > MAX_LABEL_CHARS {
        format!("a label or title may have {MAX_LABEL_CHARS} characters at most")
    } else if text.contains(char::is_control) {
        "a label or title must be one line, without control characters".to_owned()
    } else if text.contains(char::REPLACEMENT_CHARACTER) {
        "this text is in an unknown encoding; save the file as UTF-8".to_owned()
    } else {
        return Ok(());
    };
    Err(pac_core::Error::invalid("label", reason))
}

fn check_label(label: &str, earlier: &[Curve]) -> Result<(), pac_core::Error> {
    check_text(label)?;
    if label.trim().is_empty() || earlier.iter().any(|curve| curve.label == label) {
        let reason =
            format!("each curve needs a label of its own, and {label:?} is empty or taken");
        return Err(pac_core::Error::invalid("label", reason));
    }
    Ok(())
}

/// When a point is finished: at whichever limit comes first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stop {
    /// The point ends with the very frame that makes this many errors. Default 100.
    pub frame_errors: Option<u64>,
    /// Default 10^9.
    pub max_frames: u64,
    /// Wall-clock time, over all runs. It is the one limit that makes counts depend on the machine.
    pub max_seconds: Option<f64>,
    /// A finished point with a lower FER than this is the last of its curve.
    pub min_fer: Option<f64>,
}

impl Default for Stop {
    fn default() -> Self {
        Self {
            frame_errors: Some(100),
            max_frames: 1_000_000_000,
            max_seconds: None,
            min_fer: None,
        }
    }
}

impl Stop {
    /// Whether a finished point with this FER is the last of its curve.
    pub(crate) fn ends_curve(&self, fer: f64) -> bool {
        self.min_fer.is_some_and(|least| fer < least)
    }

    fn check(&self) -> Result<(), pac_core::Error> {
        let is_count = |count: u64| (1..=1_000_000_000_000_000).contains(&count);
        let rules = [
            ("frame_errors", self.frame_errors.is_none_or(is_count), "from 1 to 1e15"),
            ("max_frames", is_count(self.max_frames), "from 1 to 1e15"),
            (
                "max_seconds",
                self.max_seconds.is_none_or(|time| time > 0.0 && time.is_finite()),
                "above 0",
            ),
            (
                "min_fer",
                self.min_fer.is_none_or(|fer| (0.0..1.0).contains(&fer)),
                "from 0 to below 1",
            ),
        ];
        match rules.into_iter().find(|&(_, holds, _)| !holds) {
            Some((key, _, range)) => {
                Err(pac_core::Error::invalid(key, format!("{key} must be {range}")))
            }
            None => Ok(()),
        }
    }
}

type MakeDecoder =
    dyn Fn(&Code, &OperatingPoint) -> Result<Box<dyn Decoder>, pac_core::Error> + Send + Sync;

/// A code with a decoder.
#[derive(Clone)]
pub struct Curve {
    pub(crate) label: String,
    pub(crate) code: Code,
    /// Everything about the decoder that can change a count. Stored counts are reused only where
    /// this and the code are the same.
    pub(crate) settings: Map<String, Value>,
    /// The check node of the genie that counts the errors of SC, if it is asked for.
    pub(crate) genie: Option<CheckNode>,
    make_decoder: Arc<MakeDecoder>,
}

impl Curve {
    /// A curve with a decoder of your own. Each thread calls `make_decoder` once for each point.
    ///
    /// `name` is stored with the results and stands for the decoder's behaviour. Change it when
    /// that changes, or old and new counts will be added up. A frame's answer must not depend on
    /// the frames before it.
    pub fn new<D: Decoder + 'static>(
        label: &str,
        code: &Code,
        name: &str,
        make_decoder: impl Fn(&Code, &OperatingPoint) -> Result<D, pac_core::Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let settings = [("decoder", "custom"), ("name", name)];
        Self {
            label: label.to_owned(),
            code: code.clone(),
            settings: settings
                .into_iter()
                .map(|(key, value)| (key.to_owned(), value.into()))
                .collect(),
            genie: None,
            make_decoder: boxed(make_decoder),
        }
    }

    /// Its name in tables and legends.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Its code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// A new decoder, as the engine would make it at this point.
    ///
    /// # Errors
    /// If the decoder refuses its settings, or needs an SNR that the point does not give.
    pub fn decoder(&self, point: &OperatingPoint) -> Result<Box<dyn Decoder>, Error> {
        Ok((self.make_decoder)(&self.code, point)?)
    }
}

fn boxed<D: Decoder + 'static>(
    make: impl Fn(&Code, &OperatingPoint) -> Result<D, pac_core::Error> + Send + Sync + 'static,
) -> Arc<MakeDecoder> {
    Arc::new(move |code, point| Ok(Box::new(make(code, point)?)))
}

impl fmt::Debug for Curve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Curve({:?}, {}, {:?})", self.label, self.code, self.settings)
    }
}
