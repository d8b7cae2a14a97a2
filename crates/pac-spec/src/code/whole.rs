//! The keys that give a whole code: a matrix, a family or a standard.

use pac_construct::{Mode, NrLink, Pattern, extended_bch, extended_bch_dimensions};
use pac_core::{Blueprint, Code, Construction, Matrix, RateMatching};
use pac_files::{Source, matrix, settings::SettingError};

use super::spec::{CodeSpec, MatrixSource, Standard};

const TRANSPOSED: &str =
    "a matrix needs a column for each bit of a codeword; is this one transposed?";

impl CodeSpec {
    pub(super) fn of_generator_matrix(
        &self,
        source: &MatrixSource,
    ) -> Result<Blueprint, SettingError> {
        let g = load("generator_matrix", source, true)?;
        let (g, matching, is_subcode) = self.as_mother(g.rows().len(), g)?;
        let construction = if is_subcode {
            Construction::of_parity_checks(&g.null_space(), matching.shortened())?
        } else {
            Construction::GeneratorMatrix(g)
        };
        Ok(Blueprint::new(construction, matching))
    }

    pub(super) fn of_parity_check_matrix(
        &self,
        source: &MatrixSource,
    ) -> Result<Blueprint, SettingError> {
        let (h, dimension) = self.oriented(load("parity_check_matrix", source, false)?)?;
        if dimension == 0 {
            let error =
                SettingError::of_key("parity_check_matrix", "no word but zero passes these checks");
            return Err(error.with_help(TRANSPOSED));
        }
        let (h, matching, _) = self.as_mother(dimension, h)?;
        Ok(Blueprint::new(Construction::of_parity_checks(&h, matching.shortened())?, matching))
    }

    pub(super) fn of_extended_bch(&self) -> Result<Blueprint, SettingError> {
        let (n, count) = self.size()?;
        let mother_n =
            self.mother_n.unwrap_or(self.rate_matching.unwrap_or(Mode::Shorten).mother_n(n));
        let keeps_dimension = extended_bch_dimensions(mother_n)?.contains(&count);
        let matching =
            self.rate_matching_by(mode_for(n, mother_n, keeps_dimension), n, Some(mother_n))?;
        let shortened = matching.shortened();
        let h = extended_bch(mother_n, count + shortened.len()).map_err(|error| {
            SettingError::from(error)
                .with_help("the dimension is k plus the CRC bits and the shortened positions")
        })?;
        let mut blueprint =
            Blueprint::new(Construction::of_parity_checks(&h, shortened)?, matching);
        blueprint.family = Some("eBCH".to_owned());
        Ok(blueprint)
    }

    pub(super) fn of_standard(&self, standard: Standard) -> Result<Code, SettingError> {
        let link = match standard {
            Standard::NrUplink => NrLink::Uplink,
            Standard::NrDownlink => NrLink::Downlink { rnti: self.rnti.unwrap_or(0) },
            Standard::NrBroadcast => {
                let (n, k) = NrLink::BROADCAST_SIZE;
                return Ok(NrLink::Broadcast.code(self.n.unwrap_or(n), self.k.unwrap_or(k))?);
            }
        };
        let (n, k) = self.n.zip(self.k).map_or_else(|| self.size(), Ok)?;
        Ok(link.code(n, k)?)
    }

    /// Returns a matrix with a column for each mother position, its rate matching, and whether
    /// shortening keeps only a subcode.
    ///
    /// A matrix of n columns describes the bits that are sent. If the number of columns is another
    /// power of two, the matrix describes the mother code. A matrix of any other length may lose
    /// the columns that `punctured` and `shortened` list.
    fn as_mother(
        &self,
        dimension: usize,
        matrix: Matrix,
    ) -> Result<(Matrix, RateMatching, bool), SettingError> {
        let columns = matrix.columns();
        let unlisted = columns.saturating_sub(self.listed_positions());
        let is_punctured = self.punctured.as_ref().is_some_and(|list| !list.is_empty());
        let n = self.n.unwrap_or(if columns.is_power_of_two() || is_punctured {
            unlisted
        } else {
            columns
        });
        if !columns.is_power_of_two() && (is_punctured || n == unlisted && n < columns) {
            return self.without_listed_columns(n, &matrix);
        }
        if n == columns {
            let matching = self.rate_matching_by(Mode::Shorten, n, self.mother_n)?;
            return Ok((matching.to_mother(&matrix)?, matching, false));
        }
        if !columns.is_power_of_two() || self.mother_n.is_some_and(|mother_n| mother_n != columns) {
            let error =
                SettingError::of_key("n", format!("n = {n}, but the matrix has {columns} columns"));
            return Err(error.with_help(if n == matrix.rows().len() {
                TRANSPOSED
            } else {
                "leave `n` out, or list the columns that are not sent as `punctured` or `shortened`"
            }));
        }
        let keeps_dimension = self.k.is_none_or(|k| k + self.crc_bits() == dimension);
        let matching =
            self.rate_matching_by(mode_for(n, columns, keeps_dimension), n, Some(columns))?;
        let is_subcode = !matching.shortened().is_empty();
        Ok((matrix, matching, is_subcode))
    }

    /// The same where the lists name columns of a matrix. The mother positions after its last column
    /// are shortened too.
    fn without_listed_columns(
        &self,
        n: usize,
        matrix: &Matrix,
    ) -> Result<(Matrix, RateMatching, bool), SettingError> {
        let (columns, listed) = (matrix.columns(), self.listed_positions());
        for (key, list) in [("shortened", &self.shortened), ("punctured", &self.punctured)] {
            if let Some(column) = list.iter().flatten().find(|&&at| at >= columns + self.index_base)
            {
                return Err(SettingError::of_key(
                    key,
                    format!("the matrix has no column {column}"),
                ));
            }
        }
        if n + listed != columns {
            let reason =
                format!("n = {n}, but the matrix has {columns} columns, and {listed} are not sent");
            return Err(SettingError::of_key("n", reason).with_help("leave `n` out"));
        }
        let mother_n = self.mother_n.unwrap_or(columns.next_power_of_two());
        let padding = Pattern::Natural.rate_matching(Mode::Shorten, mother_n, columns)?;
        let [shortened, punctured] = self.own_lists()?;
        let matching = RateMatching::without(
            mother_n,
            &[&shortened, padding.shortened()].concat(),
            &punctured,
        )?;
        Ok((padding.to_mother(matrix)?, matching, !shortened.is_empty()))
    }
}

/// The mode for a given mother code. Only shortening lowers its dimension.
fn mode_for(n: usize, mother_n: usize, keeps_dimension: bool) -> Mode {
    match (n > mother_n, keeps_dimension) {
        (true, _) => Mode::Repeat,
        (false, true) => Mode::Puncture,
        (false, false) => Mode::Shorten,
    }
}

fn load(
    key: &str,
    source: &MatrixSource,
    must_be_independent: bool,
) -> Result<Matrix, SettingError> {
    let (matrix, file) = match source {
        MatrixSource::Given(matrix) => (matrix.clone(), None),
        MatrixSource::File(path) => {
            let file = Source::open(path)
                .and_then(matrix::read)
                .map_err(|error| SettingError::of_key(key, error))?;
            (file.matrix.clone(), Some(file))
        }
    };
    let at_row = |row: Option<usize>, reason: String| match &file {
        Some(file) => SettingError::of_key(key, file.error_at(row, reason)),
        None => SettingError::of_key(key, reason).with_entry(row),
    };
    pac_core::internal::check_sent_length(matrix.columns())
        .map_err(|error| at_row(None, format!("its columns are the code's length, and {error}")))?;
    let Some(row) = must_be_independent.then(|| matrix.first_dependent_row()).flatten() else {
        return Ok(matrix);
    };
    let reason = format!(
        "row {} is zero or a sum of earlier rows, so two messages would have one codeword",
        row + 1
    );
    let help = if matrix.rows().len() > matrix.columns() {
        TRANSPOSED
    } else {
        "the rows of G must be independent; those of H need not"
    };
    Err(at_row(Some(row), reason).with_help(help))
}
