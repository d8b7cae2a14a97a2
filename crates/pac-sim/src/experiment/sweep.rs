//! A channel, and the points at which to simulate it.

use std::{fmt, sync::Arc};

use pac_channel::{Awgn, Bec, Bsc, Rayleigh};
use pac_core::{Channel, Code, Error, SimdLevel};

use super::MAX_POINTS;

/// Where a channel or decoder is about to be used.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// The value on the channel's axis.
    pub value: f64,
    /// The Eb/N0 of this channel if it is AWGN, or else of the AWGN channel with the same
    /// Bhattacharyya parameter. It is unknown for a channel of your own.
    pub ebn0_db: Option<f64>,
    /// The instruction set that the run was asked to use.
    pub simd: SimdLevel,
}

type MakeChannel = dyn Fn(&Code, &OperatingPoint) -> Result<Box<dyn Channel>, Error> + Send + Sync;

/// The channels that an experiment file can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Awgn,
    Rayleigh,
    Bsc,
    Bec,
}

impl Builtin {
    pub(crate) const NAMED: [(&str, Self); 4] = [
        ("awgn", Self::Awgn),
        ("rayleigh", Self::Rayleigh),
        ("bsc", Self::Bsc),
        ("bec", Self::Bec),
    ];

    pub(crate) fn axis(self) -> &'static str {
        match self {
            Self::Awgn | Self::Rayleigh => "ebn0_db",
            Self::Bsc => "crossover",
            Self::Bec => "erasure",
        }
    }

    fn channel(self, value: f64, rate: f64, simd: SimdLevel) -> Result<Box<dyn Channel>, Error> {
        Ok(match self {
            Self::Awgn => Box::new(Awgn::new(value, rate)?.with_simd(simd)),
            Self::Rayleigh => Box::new(Rayleigh::new(value, rate)?.with_simd(simd)),
            Self::Bsc => Box::new(Bsc::new(value)?),
            Self::Bec => Box::new(Bec::new(value)?),
        })
    }

    /// On AWGN, the Bhattacharyya parameter is e^(−Es/N0).
    fn equivalent_ebn0_db(self, value: f64, rate: f64) -> f64 {
        let bhattacharyya = match self {
            Self::Awgn => return value,
            Self::Rayleigh => 1.0 / (1.0 + rate * libm::exp10(value / 10.0)),
            Self::Bsc => 2.0 * (value * (1.0 - value)).sqrt(),
            Self::Bec => value,
        };
        (10.0 * libm::log10(-libm::log(bhattacharyya) / rate)).clamp(-100.0, 100.0)
    }
}

/// A channel with its points, in the order in which they are simulated.
#[derive(Clone)]
pub struct Sweep {
    pub(crate) kind: String,
    pub(crate) axis: String,
    pub(crate) points: Vec<f64>,
    builtin: Option<Builtin>,
    make_channel: Arc<MakeChannel>,
}

impl Sweep {
    /// BPSK over AWGN at these Eb/N0 in dB, from the lowest up.
    ///
    /// # Errors
    /// Unless there are 1 to 1000 distinct points within ±100 dB.
    pub fn awgn(ebn0_db: &[f64]) -> Result<Self, Error> {
        Self::builtin(Builtin::Awgn, ebn0_db)
    }

    /// A channel of your own, at these points in this order. Put the noisiest first.
    ///
    /// `name` is stored with the results and stands for the channel's behaviour. `axis` names the
    /// points' column and axis.
    ///
    /// # Errors
    /// Unless there are 1 to 1000 distinct finite points, and the names are plain text.
    pub fn new<C: Channel + 'static>(
        name: &str,
        axis: &str,
        points: &[f64],
        make_channel: impl Fn(&Code, &OperatingPoint) -> Result<C, Error> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        super::check_text(name).and(super::check_text(axis))?;
        Ok(Self {
            kind: format!("custom: {name}"),
            axis: axis.to_owned(),
            points: checked(points)?,
            builtin: None,
            make_channel: Arc::new(move |code, point| Ok(Box::new(make_channel(code, point)?))),
        })
    }

    /// The points are sorted from the noisiest.
    pub(crate) fn builtin(builtin: Builtin, points: &[f64]) -> Result<Self, Error> {
        let mut points = checked(points)?;
        for &value in &points {
            builtin.channel(value, 1.0, SimdLevel::default())?;
        }
        points.sort_by(f64::total_cmp);
        if matches!(builtin, Builtin::Bsc | Builtin::Bec) {
            points.reverse();
        }
        Ok(Self {
            kind: Builtin::NAMED[builtin as usize].0.to_owned(),
            axis: builtin.axis().to_owned(),
            points,
            builtin: Some(builtin),
            make_channel: Arc::new(move |code, point| {
                builtin.channel(point.value, code.rate(), point.simd)
            }),
        })
    }

    /// The points.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// What a decoder for `code` is told at `value`.
    pub fn at(&self, value: f64, code: &Code) -> OperatingPoint {
        let ebn0_db = self.builtin.map(|builtin| builtin.equivalent_ebn0_db(value, code.rate()));
        OperatingPoint { value, ebn0_db, simd: SimdLevel::default() }
    }

    pub(crate) fn channel(
        &self,
        code: &Code,
        point: &OperatingPoint,
    ) -> Result<Box<dyn Channel>, Error> {
        (self.make_channel)(code, point)
    }
}

/// A point's value seeds its noise, so this rounds to 12 digits: 0.1 + 0.2 must be the point 0.3.
fn checked(points: &[f64]) -> Result<Vec<f64>, Error> {
    let refuse = |reason: String| Err(Error::invalid("points", reason));
    if !(1..=MAX_POINTS).contains(&points.len()) {
        return refuse(format!("there must be 1 to {MAX_POINTS} points, not {}", points.len()));
    }
    let mut rounded: Vec<f64> = Vec::new();
    for &point in points {
        let point = format!("{point:.11e}").parse().unwrap_or(point) + 0.0;
        if !point.is_finite() || rounded.contains(&point) {
            return refuse(format!("the point {point} is not finite, or appears twice"));
        }
        rounded.push(point);
    }
    Ok(rounded)
}

impl fmt::Debug for Sweep {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Sweep({}, {} = {:?})", self.kind, self.axis, self.points)
    }
}
