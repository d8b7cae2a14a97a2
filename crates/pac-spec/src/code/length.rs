//! From the keys of a code's length to its rate matching.

use pac_construct::Mode;
use pac_core::RateMatching;
use pac_files::settings::SettingError;

use super::spec::CodeSpec;

impl CodeSpec {
    /// The rate matching for `n` bits of which `count` are information.
    pub(super) fn rate_matching_for(
        &self,
        n: usize,
        count: usize,
    ) -> Result<RateMatching, SettingError> {
        let suited = match self.mother_n {
            None => Mode::suited_to(n, count),
            Some(mother_n) if mother_n < n => Mode::Repeat,
            Some(_) => Mode::suited_to_removing(n, count),
        };
        self.rate_matching_by(suited, n, self.mother_n)
    }

    /// The same, where `suited` is the mode unless the keys give one.
    pub(super) fn rate_matching_by(
        &self,
        suited: Mode,
        n: usize,
        mother_n: Option<usize>,
    ) -> Result<RateMatching, SettingError> {
        if self.shortened.is_some() || self.punctured.is_some() {
            return self.own_positions(n, mother_n);
        }
        let mode = self.rate_matching.unwrap_or(suited);
        let mother_n = mother_n.unwrap_or(mode.mother_n(n));
        Ok(self.pattern.unwrap_or_default().rate_matching(mode, mother_n, n)?)
    }

    /// How many positions the user's lists leave out.
    pub(super) fn listed_positions(&self) -> usize {
        self.shortened.iter().chain(&self.punctured).map(Vec::len).sum()
    }

    /// The user's shortened and punctured positions, counted from 0.
    pub(super) fn own_lists(&self) -> Result<[Vec<usize>; 2], SettingError> {
        let contradicted = match self.rate_matching {
            Some(Mode::Shorten) => self.punctured.is_some(),
            Some(Mode::Puncture) => self.shortened.is_some(),
            other => other.is_some(),
        };
        if contradicted {
            let reason = "`rate_matching` says otherwise than the lists of positions";
            return Err(SettingError::of_key("rate_matching", reason).with_help("leave it out"));
        }
        let positions =
            |key: &str, list: &Option<Vec<usize>>| -> Result<Vec<usize>, SettingError> {
                list.iter().flatten().map(|&position| self.zero_based(key, position)).collect()
            };
        Ok([positions("shortened", &self.shortened)?, positions("punctured", &self.punctured)?])
    }

    fn own_positions(
        &self,
        n: usize,
        mother_n: Option<usize>,
    ) -> Result<RateMatching, SettingError> {
        let key = if self.shortened.is_some() { "shortened" } else { "punctured" };
        let [shortened, punctured] = self.own_lists()?;
        let listed = self.listed_positions();
        let mother_n = mother_n.unwrap_or((n + listed).next_power_of_two());
        if n + listed != mother_n {
            let reason = format!(
                "n = {n} and the {listed} listed positions do not add up to a mother length, such as {mother_n}"
            );
            return Err(SettingError::of_key(key, reason)
                .with_help("n is the number of bits that are sent"));
        }
        Ok(RateMatching::without(mother_n, &shortened, &punctured)?)
    }
}
