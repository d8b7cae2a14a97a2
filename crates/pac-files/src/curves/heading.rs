//! What the heading of one column means.

use super::model::{Axis, Quantity};
use crate::text::words::simplified;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Axis(Axis),
    /// AFF3CT's axis for both the BEC and the BSC.
    EventProbability,
    /// An SNR that is not known to be Eb/N0 or Es/N0.
    OtherSnr,
    Value(Quantity),
    Frames,
    FrameErrors,
    BitErrors,
    /// An end of an interval, or the like.
    Statistic,
    Label,
    Source,
    Unknown,
}

/// Words that give a column its role, anywhere in its heading. The first match counts.
const KEYWORDS: [(Role, &[&str]); 13] = [
    (
        Role::Value(Quantity::Fer),
        &["fer", "bler", "wer", "frameerrorrate", "blockerrorrate", "worderrorrate"],
    ),
    (Role::Value(Quantity::Ber), &["ber", "biterrorrate"]),
    (Role::Axis(Axis::EbN0Db), &["ebn0", "ebno"]),
    (Role::Value(Quantity::Steps), &["timesteps", "steps"]),
    (Role::Value(Quantity::Operations), &["operations"]),
    (Role::FrameErrors, &["frameerrors", "blockerrors", "errorframes", "fe"]),
    (Role::BitErrors, &["biterrors", "be"]),
    (Role::Frames, &["totalframes", "frames", "fra", "numblocks", "blocks"]),
    (Role::Axis(Axis::Crossover), &["crossoverprobability", "crossover"]),
    (Role::Axis(Axis::Erasure), &["erasureprobability", "erasure"]),
    (Role::EventProbability, &["ep"]),
    (Role::Axis(Axis::EsN0Db), &["esn0", "esno"]),
    (Role::OtherSnr, &["snr"]),
];

/// Words that mark a column as a statistic of a quantity, and not the quantity itself.
const STATISTICS: [&str; 25] = [
    "low", "high", "lo", "hi", "lower", "upper", "min", "max", "median", "p", "std", "stderr",
    "sd", "ci", "err", "error", "bar", "dev", "variance", "log", "linear", "lin", "per",
    "interval", "margin",
];

/// Words that are units, and so are not part of a curve's name.
const UNITS: [&str; 3] = ["db", "indb", "percent"];

#[derive(Clone, Debug)]
pub(super) struct Heading {
    /// As it is written.
    pub(super) text: String,
    pub(super) role: Role,
    /// The rest of the heading: `SC` for `SC_FER`.
    pub(super) curve: String,
    /// The same, simplified, by which the columns of one curve find each other.
    pub(super) curve_key: String,
    pub(super) is_percent: bool,
}

impl Heading {
    pub(super) fn of(text: &str) -> Self {
        let (role, curve) = match simplified(text).as_str() {
            "curve" | "label" | "legend" | "series" => (Role::Label, String::new()),
            // Sionna's `num bits` and `runtime [s]` change from row to row, but name no curve.
            "numbits" | "runtimes" => (Role::Statistic, String::new()),
            "source" => (Role::Source, String::new()),
            _ => by_keyword(text).unwrap_or((Role::Unknown, String::new())),
        };
        let curve_key = simplified(&curve);
        Self { text: text.to_owned(), role, curve, curve_key, is_percent: says_percent(text) }
    }
}

/// Whether a heading or a unit has a percent sign that follows no number, as that of `5% loss` does.
pub(super) fn says_percent(text: &str) -> bool {
    let is_unit = |at: usize| !text[..at].trim_end().ends_with(|last: char| last.is_ascii_digit());
    text.match_indices(['%', '％']).any(|(at, _)| is_unit(at))
        || simplified(text).contains("percent")
}

/// Whether a text is one keyword and nothing else, as `error frames` is.
pub(super) fn is_keyword(text: &str) -> bool {
    let text = simplified(text);
    KEYWORDS.iter().any(|(_, keywords)| keywords.contains(&text.as_str()))
}

fn by_keyword(text: &str) -> Option<(Role, String)> {
    let words = words(text);
    let (role, found) = KEYWORDS.iter().find_map(|&(role, keywords)| {
        Some((role, keywords.iter().find_map(|keyword| find(text, &words, keyword))?))
    })?;
    let mut rest = [&text[..found.start], &text[found.end..]].map(bare).join(" ");
    rest = bare(&rest);
    if is_statistic(&rest) {
        return Some((Role::Statistic, String::new()));
    }
    Some((role, rest))
}

/// `low`, `p99` or `95% CI`, but not `min-sum`.
fn is_statistic(rest: &str) -> bool {
    let words: Vec<String> = words(rest).into_iter().map(|word| simplified(&rest[word])).collect();
    let mut letters = words.iter().filter(|word| !word.starts_with(char::is_numeric)).peekable();
    letters.peek().is_some()
        && !rest.contains('=')
        && letters.all(|word| STATISTICS.contains(&word.as_str()))
}

/// A part of a heading without its units, and without the punctuation around it.
fn bare(part: &str) -> String {
    let is_unit = |word: &&str| {
        let name = simplified(word);
        UNITS.contains(&name.as_str()) || name.is_empty() && says_percent(word)
    };
    let mut words: Vec<&str> = part.split_whitespace().collect();
    if words.last().is_some_and(is_unit) {
        words.pop();
        words.pop_if(|word| simplified(word) == "in");
    }
    let part = words.join(" ");
    let part = part.trim_matches(|end: char| " _-.,:/$".contains(end));
    let inside = part
        .strip_prefix(['(', '[', '{', '（'])
        .and_then(|rest| rest.strip_suffix([')', ']', '}', '）']));
    // The brackets of `(128,64)` belong to it.
    let is_name =
        |inside: &&str| !inside.contains(['(', '[']) && inside.contains(char::is_alphabetic);
    let part = inside.filter(is_name).unwrap_or(part);
    if part.contains(char::is_alphanumeric) { part.to_owned() } else { String::new() }
}

type Span = std::ops::Range<usize>;

/// The runs of letters and of digits. `ferSC` and `FERsc` are two words each.
fn words(text: &str) -> Vec<Span> {
    let mut words: Vec<Span> = Vec::new();
    for (at, character) in text.char_indices().filter(|(_, character)| character.is_alphanumeric())
    {
        let goes_on = |word: &&mut Span| {
            let so_far = &text[word.start..word.end];
            let is_acronym = so_far.len() > 1 && so_far.chars().all(char::is_uppercase);
            word.end == at
                && so_far.ends_with(char::is_numeric) == character.is_numeric()
                && !(so_far.ends_with(char::is_lowercase) && character.is_uppercase())
                && !(is_acronym && character.is_lowercase())
        };
        match words.last_mut().filter(goes_on) {
            Some(word) => word.end = at + character.len_utf8(),
            None => words.push(at..at + character.len_utf8()),
        }
    }
    words
}

/// Finds consecutive words that spell a keyword. A unit may follow the last, as in `ebnodb`.
fn find(text: &str, words: &[Span], keyword: &str) -> Option<Span> {
    (0..words.len()).find_map(|first| {
        let mut spelled = String::new();
        for word in &words[first..] {
            spelled += &text[word.clone()].to_lowercase();
            if spelled.strip_prefix(keyword).is_some_and(|unit| unit.is_empty() || unit == "db") {
                return Some(words[first].start..word.end);
            }
            if !keyword.starts_with(&spelled) {
                break;
            }
        }
        None
    })
}
