//! A code as its keys describe it.

use std::path::PathBuf;

use pac_construct::{Dega, ModifiedPw, Pw, RmPolar};
use pac_core::{Code, Crc, Generator, RateProfile, internal::check_n};
use pac_files::{
    profile::{InfoSet, Wanted, WrongSet},
    settings::SettingError,
};

use super::operating_point::check_decibels;

/// The paper's generator.
const DEFAULT_GENERATOR: u64 = 0o133;
/// The paper's design SNRs, in dB.
const RM_POLAR_SNR_DB: f64 = 3.5;
const DEGA_SNR_DB: f64 = 2.0;

/// Where a code's information set comes from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Profile {
    /// [`RmPolar`].
    #[default]
    RmPolar,
    /// [`Dega`].
    Dega,
    /// [`Pw`].
    Pw,
    /// [`ModifiedPw`].
    ModifiedPw,
    /// `info_set`: the indices of the message and the CRC.
    InfoSet(Vec<usize>),
    /// `frozen_set`: all other indices.
    FrozenSet(Vec<usize>),
    /// `profile_hex`: the mask in hex.
    Hex(String),
    /// `profile_file`: a file of the information set, or of a reliability sequence.
    File(PathBuf),
    /// `frozen_file`: a file of the frozen set.
    FrozenFile(PathBuf),
}

impl Profile {
    pub(super) const NAMED: [(&str, Self); 4] = [
        ("rm-polar", Self::RmPolar),
        ("dega", Self::Dega),
        ("pw", Self::Pw),
        ("pw-modified", Self::ModifiedPw),
    ];

    fn key(&self) -> &'static str {
        match self {
            Self::RmPolar | Self::Dega | Self::Pw | Self::ModifiedPw => "profile",
            Self::InfoSet(_) => "info_set",
            Self::FrozenSet(_) => "frozen_set",
            Self::Hex(_) => "profile_hex",
            Self::File(_) => "profile_file",
            Self::FrozenFile(_) => "frozen_file",
        }
    }
}

/// The `[code]` table of an experiment file. Each field is the key of its name, and `None` stands
/// for a key that is left out.
///
/// ```
/// use pac_sim::{CodeSpec, Profile};
///
/// let mut spec = CodeSpec::new(512, 256);
/// spec.profile = Some(Profile::Dega);
/// assert_eq!(spec.build()?.to_string(), "PAC(512,256)");
/// # Ok::<(), pac_sim::SettingError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CodeSpec {
    /// The bits that are sent.
    pub n: usize,
    /// The message bits, without the CRC.
    pub k: usize,
    /// By default [`Profile::RmPolar`].
    pub profile: Option<Profile>,
    /// The Eb/N0 of a profile that has one: by default 3.5 for RM-polar, and 2 for DEGA.
    pub design_snr_db: Option<f64>,
    /// 0, or 1 if the user's indices count from 1.
    pub index_base: usize,
    /// By default 0o133.
    pub generator: Option<Generator>,
    /// By default there is none.
    pub crc: Option<Crc>,
}

impl CodeSpec {
    /// The default code of this size.
    pub fn new(n: usize, k: usize) -> Self {
        Self { n, k, profile: None, design_snr_db: None, index_base: 0, generator: None, crc: None }
    }

    /// The code.
    ///
    /// # Errors
    /// If a key is wrong, or a file that it names is.
    pub fn build(&self) -> Result<Code, SettingError> {
        self.build_with_warnings().map(|(code, _)| code)
    }

    /// The code, and what looks like a slip although it is allowed.
    ///
    /// # Errors
    /// As for [`CodeSpec::build`].
    pub fn build_with_warnings(&self) -> Result<(Code, Vec<String>), SettingError> {
        check_n(self.n)?;
        check_decibels("design_snr_db", self.design_snr_db)?;
        if self.index_base > 1 {
            return Err(SettingError::of_key("index_base", "`index_base` must be 0 or 1"));
        }
        let generator = self.generator.unwrap_or(Generator::new(DEFAULT_GENERATOR)?);
        let profile = self.profile.clone().unwrap_or_default();
        let (indices, warnings) = self.info_set(&profile, self.info_count()?)?;
        let code = Code::new(self.n, self.k, &indices, generator, self.crc);
        Ok((code.map_err(|error| SettingError::of_key(profile.key(), error))?, warnings))
    }

    /// k plus the CRC bits.
    fn info_count(&self) -> Result<usize, SettingError> {
        let Self { n, k, .. } = *self;
        let crc_bits = self.crc.map_or(0, Crc::bits);
        let most = n.saturating_sub(crc_bits);
        let reason = match crc_bits {
            _ if (1..=most).contains(&k) => return Ok(k + crc_bits),
            _ if k == 0 => "k must be at least 1".to_owned(),
            0 => format!("k = {k} is more than n = {n}"),
            _ => format!("k = {k} plus {crc_bits} CRC bits is more than n = {n}"),
        };
        let help = format!("k counts the message bits alone; here it can be 1 to {most}");
        Err(SettingError::of_key("k", reason).with_help(help))
    }

    fn info_set(
        &self,
        profile: &Profile,
        count: usize,
    ) -> Result<(Vec<usize>, Vec<String>), SettingError> {
        let by_rule = |rule: &dyn RateProfile| Ok((rule.info_set(self.n, count)?, Vec::new()));
        let snr_or = |default: f64| self.design_snr_db.unwrap_or(default);
        let mut wanted = Wanted::new(self.n, count);
        wanted.one_based = self.index_base == 1;
        wanted.frozen = matches!(profile, Profile::FrozenSet(_) | Profile::FrozenFile(_));
        let at_key =
            |wrong: WrongSet| SettingError::of_key(profile.key(), &wrong).with_entry(wrong.entry);
        let InfoSet { indices, warnings, .. } = match profile {
            Profile::RmPolar => return by_rule(&RmPolar::new(snr_or(RM_POLAR_SNR_DB))),
            Profile::Dega => return by_rule(&Dega::new(snr_or(DEGA_SNR_DB))),
            Profile::Pw => return by_rule(&Pw),
            Profile::ModifiedPw => return by_rule(&ModifiedPw),
            Profile::InfoSet(indices) | Profile::FrozenSet(indices) => {
                wanted.of_indices(indices).map_err(at_key)?
            }
            Profile::Hex(hex) => wanted.of_hex(hex).map_err(at_key)?,
            Profile::File(path) | Profile::FrozenFile(path) => {
                wanted.read(path).map_err(|error| SettingError::of_key(profile.key(), error))?
            }
        };
        Ok((indices, warnings))
    }
}
