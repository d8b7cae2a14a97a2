//! A user's own information set: index lists, 0/1 masks, hex, and AFF3CT's reliability files.

use std::path::Path;

use pac_construct::info_set_from_hex;

use crate::{
    Error,
    text::{self, excerpt},
};

/// What the code needs of a set.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Wanted {
    /// The code's length.
    pub n: usize,
    /// k plus the CRC bits.
    pub count: usize,
    /// Whether indices count from 1.
    pub one_based: bool,
    /// Whether a list gives the frozen set, and the ones of a mask mark it. The answer is the
    /// information set all the same.
    pub frozen: bool,
}

/// An information set, with what the user should know about how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InfoSet {
    /// The information indices, counted from 0.
    pub indices: Vec<usize>,
    /// Each is a sentence that stands alone.
    pub warnings: Vec<String>,
}

/// Why a list of indices or a mask is not the set that is wanted.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct WrongSet {
    /// The place in the list, from 0, if one entry is at fault.
    pub entry: Option<usize>,
    /// What is wrong.
    pub reason: String,
}

impl Wanted {
    /// `count` of `n` indices, counted from 0.
    pub fn new(n: usize, count: usize) -> Self {
        Self { n, count, one_based: false, frozen: false }
    }

    /// The set that a list of indices gives.
    pub fn of_indices(self, indices: &[usize]) -> Result<InfoSet, WrongSet> {
        self.indices(indices)
            .map(|indices| self.with_warnings(indices))
            .map_err(|(at, reason)| WrongSet { entry: (at < indices.len()).then_some(at), reason })
    }

    /// The set that a mask in hex gives.
    pub fn of_hex(self, hex: &str) -> Result<InfoSet, WrongSet> {
        let ones = info_set_from_hex(hex, self.n).map_err(|error| error.to_string());
        ones.and_then(|ones| self.mask(ones))
            .map(|indices| self.with_warnings(indices))
            .map_err(|reason| WrongSet { entry: None, reason })
    }

    /// The set in a file.
    pub fn read(self, path: &Path) -> Result<InfoSet, Error> {
        let text = text::read_text(path, text::MAX_TEXT_BYTES)?;
        parse(&text, self).map(|indices| self.with_warnings(indices)).map_err(|(line, reason)| {
            Error::Input(format!("{}, line {line}: {reason}", path.display()))
        })
    }
}

/// Where in a list or a file something is wrong, and why.
type Fault = (usize, String);

impl Wanted {
    /// How many indices a list must have, and how many ones a mask.
    fn listed(self) -> usize {
        if self.frozen { self.n.saturating_sub(self.count) } else { self.count }
    }

    /// The end of a sentence that says why so many are needed.
    fn need(self) -> String {
        if self.frozen {
            format!("the message and CRC leave {} of {} bits frozen", self.listed(), self.n)
        } else {
            format!("the message and CRC need {}", self.count)
        }
    }

    /// The information set, given the indices that were listed.
    fn information(self, listed: Vec<usize>) -> Vec<usize> {
        if !self.frozen {
            return listed;
        }
        let mut is_frozen = vec![false; self.n];
        listed.into_iter().for_each(|index| is_frozen[index] = true);
        (0..self.n).filter(|&index| !is_frozen[index]).collect()
    }

    fn with_warnings(self, indices: Vec<usize>) -> InfoSet {
        let has_worst = indices.contains(&0);
        let has_best = indices.contains(&self.n.saturating_sub(1));
        let warning = match (has_worst, has_best, self.frozen) {
            (true, false, false) => Some(
                "the information set looks like a frozen set: it has the least reliable index, and lacks the most reliable",
            ),
            (true, false, true) => Some(
                "the frozen set looks like an information set: it has the most reliable index, and lacks the least reliable",
            ),
            (true, true, true) if self.count < self.n => Some(
                "the frozen set lacks the least reliable index, 0; if it counts from 1, set `index_base = 1`",
            ),
            _ => None,
        };
        InfoSet { indices, warnings: warning.map(str::to_owned).into_iter().collect() }
    }

    /// The set of a list of indices. A fault of the whole list is placed past its end.
    fn indices(self, indices: &[usize]) -> Result<Vec<usize>, Fault> {
        let Self { n, count, one_based, frozen } = self;
        let set = distinct(indices, n, usize::from(one_based))?;
        let reason = if set.len() == n && count < n && !frozen {
            format!(
                "these are all {n} indices; if they are in order of reliability, keep only the best {count}"
            )
        } else if set.len() != self.listed() {
            format!("there are {} indices, but {}", set.len(), self.need())
        } else if one_based && !frozen && !set.contains(&(n - 1)) {
            format!(
                "`index_base = 1`, but the most reliable index, {n}, is missing; do these count from 0?"
            )
        } else {
            return Ok(self.information(set));
        };
        Err((indices.len(), reason))
    }

    /// The set of a mask, given as the positions of its ones.
    fn mask(self, ones: Vec<usize>) -> Result<Vec<usize>, String> {
        let Self { n, count, frozen, .. } = self;
        let marks_the_worst = ones.first() == Some(&0) && ones.last() != Some(&(n - 1));
        if !frozen && marks_the_worst && ones.len() + count == n {
            return Err("this mask seems to mark the frozen bits, or to run backwards; \
                        1 must mean information, and index 0 must come first"
                .to_owned());
        }
        if ones.len() != self.listed() {
            return Err(format!("the mask has {} ones, but {}", ones.len(), self.need()));
        }
        Ok(self.information(ones))
    }
}

/// The indices counted from 0, if they are in range and distinct.
fn distinct(indices: &[usize], n: usize, base: usize) -> Result<Vec<usize>, Fault> {
    let mut seen = vec![false; n];
    let check = |(at, &index): (usize, &usize)| {
        let Some(slot) = index.checked_sub(base).and_then(|index| seen.get_mut(index)) else {
            let hint = if index == n {
                "; if they count from 1, as in MATLAB, add `index_base = 1` to [code]"
            } else {
                ""
            };
            return Err((
                at,
                format!(
                    "index {index} is out of range: indices run from {base} to {}{hint}",
                    n - 1 + base
                ),
            ));
        };
        if std::mem::replace(slot, true) {
            Err((at, format!("index {index} appears twice")))
        } else {
            Ok(index - base)
        }
    };
    indices.iter().enumerate().map(check).collect()
}

/// The set in the text of a profile file. A fault is placed at a line.
pub fn parse(text: &str, wanted: Wanted) -> Result<Vec<usize>, Fault> {
    let Wanted { n, count, .. } = wanted;
    let is_hex = |word: &str| {
        word.starts_with("0x")
            || word.starts_with("0X")
            || word.len() == n / 4 && word.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let is_data = |word: &str| text::number::<f64>(word).is_some() || is_hex(word);
    // The numbers are whole, so a comma always separates.
    let separates = |character: char| character.is_whitespace() || ",;[]\"'".contains(character);
    let rows = (1..).zip(text.lines()).map(|(line, row)| {
        let row = text::content(row).rsplit('=').next().unwrap_or_default();
        row.split(separates)
            .filter(|word| !word.is_empty())
            .map(|word| (line, word))
            .collect::<Vec<_>>()
    });
    let is_heading = |row: &Vec<(usize, &str)>| {
        2 * row.iter().filter(|(_, word)| is_data(word)).count() <= row.len()
    };
    let words: Vec<(usize, &str)> = rows.skip_while(is_heading).flatten().collect();

    let last_line = words.last().map_or(1, |word| word.0);
    let at_end = |reason: String| (last_line, reason);
    let ones = |bits: &mut dyn Iterator<Item = bool>| {
        wanted
            .mask(bits.enumerate().filter_map(|(index, bit)| bit.then_some(index)).collect())
            .map_err(at_end)
    };
    match words[..] {
        [] => Err(at_end("there are no indices, mask or hex digits in this file".to_owned())),
        [(_, bits)] if bits.len() == n && bits.bytes().all(|byte| b"01".contains(&byte)) => {
            ones(&mut bits.bytes().map(|byte| byte == b'1'))
        }
        [(_, hex)] if is_hex(hex) && (count > 1 || hex.starts_with('0')) => wanted
            .mask(info_set_from_hex(hex, n).map_err(|error| at_end(error.to_string()))?)
            .map_err(at_end),
        [(line, length), (_, channel), _, ref order @ ..]
            if ["awgn", "bec", "bsc"].contains(&&*channel.to_lowercase()) =>
        {
            if length != n.to_string() || order.len() != n {
                let found = order.len();
                return Err((
                    line,
                    format!(
                        "this reliability file is for length {length} and has {found} indices, but n is {n}"
                    ),
                ));
            }
            let best_first = distinct(&whole_numbers(order)?, n, 0)
                .map_err(|(at, reason)| (order[at].0, reason))?;
            Ok(best_first[..count].to_vec())
        }
        _ => {
            let numbers = whole_numbers(&words)?;
            // Only a mask has more entries than the set, or repeats one.
            let ones_count = numbers.iter().filter(|&&number| number == 1).count();
            if numbers.iter().all(|&number| number <= 1)
                && (numbers.len() > wanted.listed() || ones_count > 1)
            {
                if numbers.len() != n {
                    return Err(at_end(format!(
                        "the mask has {} entries, but n is {n}",
                        numbers.len()
                    )));
                }
                return ones(&mut numbers.iter().map(|&number| number == 1));
            }
            wanted
                .indices(&numbers)
                .map_err(|(at, reason)| (words.get(at).map_or(last_line, |word| word.0), reason))
        }
    }
}

/// MATLAB and NumPy save whole numbers as `1.5000000e+01`.
fn whole_numbers(words: &[(usize, &str)]) -> Result<Vec<usize>, Fault> {
    let whole = |&(line, word): &(usize, &str)| match text::number::<f64>(word) {
        Some(number) if (0.0..1e15).contains(&number) && number.fract() == 0.0 => {
            Ok(number as usize)
        }
        _ => Err((line, format!("{} is not an index", excerpt(word)))),
    };
    words.iter().map(whole).collect()
}
