//! The best codes that the search of `pac-design` has found.

use std::{str::FromStr, sync::LazyLock};

use pac_core::{
    Blueprint, Code, Constraints, Construction, Error, Generator, RateMatching, internal::sorting,
};

use crate::{distance::Distance, info_set::info_set_from_hex};

/// The codes among which to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeFamily {
    /// Any profile, with any generator of up to 32 taps.
    #[default]
    Pac,
    /// Any profile, with any constraints on the frozen bits.
    Any,
}

impl CodeFamily {
    /// Each family with its name.
    pub const NAMED: &[(&str, Self)] = &[("pac", Self::Pac), ("any", Self::Any)];
}

/// A catalogue code. It has no CRC, and was designed for list decoding on the AWGN channel.
///
/// A released name always refers to the same code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CatalogEntry {
    /// Such as `128-64-list32`, or `128-64-list32-pac` for the family [`CodeFamily::Pac`].
    pub name: String,
    /// The bits that are sent.
    pub n: usize,
    /// The message bits.
    pub k: usize,
    /// The size of the list.
    pub list_size: usize,
    /// The codes among which it was found.
    pub family: CodeFamily,
    /// The Eb/N0 in dB at which it was designed and measured.
    pub ebn0_db: f64,
    /// The number of steps of the search that found it.
    pub steps: u64,
    /// The number of frames on which it was measured. The search did not use them.
    pub frames: u64,
    /// The errors among them.
    pub frame_errors: u64,
    /// Its minimum distance, and its number of minimum-weight codewords.
    pub distance: Distance,
    profile: &'static str,
    precoder: &'static str,
}

/// Every entry, by n, k and list size.
///
/// ```
/// let entry = pac_construct::catalog().iter().find(|entry| entry.name == "128-64-list32").unwrap();
/// assert_eq!(entry.code()?.k(), 64);
/// # Ok::<(), pac_core::Error>(())
/// ```
pub fn catalog() -> &'static [CatalogEntry] {
    static ENTRIES: LazyLock<Vec<CatalogEntry>> = LazyLock::new(|| {
        let lines = include_str!("catalog.txt").lines().filter(|line| !line.starts_with('#'));
        let mut entries: Vec<CatalogEntry> = lines.filter_map(CatalogEntry::parse).collect();
        sorting::sort_by_key(&mut entries, |entry| {
            (entry.n, entry.k, entry.list_size, entry.name.len())
        });
        entries
    });
    &ENTRIES
}

impl CatalogEntry {
    /// Parses a line of `catalog.txt`, whose header describes the format.
    fn parse(line: &'static str) -> Option<Self> {
        fn number<T: FromStr>(field: Option<&str>) -> Option<T> {
            field?.parse().ok()
        }
        let fields = &mut line.split_whitespace();
        let name = fields.next()?;
        let parts = &mut name.split('-');
        Some(Self {
            name: name.to_owned(),
            n: number(parts.next())?,
            k: number(parts.next())?,
            list_size: number(parts.next()?.strip_prefix("list"))?,
            family: if parts.next() == Some("pac") { CodeFamily::Pac } else { CodeFamily::Any },
            ebn0_db: number(fields.next())?,
            steps: number(fields.next())?,
            frames: number(fields.next())?,
            frame_errors: number(fields.next())?,
            distance: Distance { weight: number(fields.next())?, words: number(fields.next()) },
            profile: fields.next()?,
            precoder: fields.next()?,
        })
    }

    /// The measured frame error rate.
    pub fn fer(&self) -> f64 {
        self.frame_errors as f64 / self.frames as f64
    }

    /// The code.
    ///
    /// # Errors
    /// None for an entry of the [`catalog`], as a test shows.
    pub fn code(&self) -> Result<Code, Error> {
        let info_set = info_set_from_hex(self.profile, self.n)?;
        let construction = match self.precoder.strip_prefix("0o") {
            Some(octal) => {
                let generator = Generator::new(u64::from_str_radix(octal, 8).unwrap_or(0))?;
                Construction::Convolution { info_set, generator }
            }
            None => Construction::Constraints { dynamic: self.constraints(&info_set), info_set },
        };
        Code::from_blueprint(Blueprint::new(construction, RateMatching::none(self.n)?))
    }

    fn constraints(&self, info_set: &[usize]) -> Constraints {
        let digits = self.precoder.chars().filter_map(|digit| digit.to_digit(16));
        let mut bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
        let mut dynamic = Constraints::new();
        for frozen in (0..self.n).filter(|index| !info_set.contains(index)) {
            let earlier = info_set.iter().copied().filter(|&index| index < frozen);
            dynamic.insert(frozen, earlier.filter(|_| bits.next() == Some(true)).collect());
        }
        dynamic
    }
}
