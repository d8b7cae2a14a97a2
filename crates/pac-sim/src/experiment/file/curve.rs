//! A `[[curve]]` table: its label, its code and its decoder.

use std::{path::Path, sync::Arc};

use pac_construct::{BitChannels, critical_set};
use pac_core::{CheckNode, Code, Rewind};
use pac_decode_list::{ListDecoder, ListOptions, ScDecoder, ViterbiDecoder, ViterbiOptions};
use pac_decode_seq::{
    AdaptiveMetric, BranchMetric, DEFAULT_MAX_VISITS, FanoDecoder, FanoOptions, MlDecoder,
    MlOptions, Search, StackDecoder, StackOptions, ThresholdUpdate,
};
use pac_files::settings::{Item, Keys, Problem, Section, Value};
use serde_json::Map;

use super::{TABLES, code, table};
use crate::experiment::{Curve, MakeDecoder, OperatingPoint, boxed, check_label};

pub(super) const COMMON_KEYS: Keys =
    ("in a [[curve]]", &["label", "decoder", "code", "check_node"]);

/// In the order of [`DECODERS`].
pub(super) const DECODER_KEYS: [Keys; 6] = [
    ("to decoder = \"sc\"", &["genie"]),
    ("to decoder = \"list\"", &["list_size", "bounded"]),
    ("to decoder = \"viterbi\"", &["survivors"]),
    (
        "to decoder = \"fano\"",
        &[
            "search",
            "threshold",
            "critical_set",
            "adaptive_metric",
            "adaptive_bit",
            "adaptive_step",
            "update_explored",
            "max_diversions",
            "delta",
            "bias",
            "bias_snr_db",
            "branch_metric",
            "start_at_zero",
            "test_frozen",
            "rewind",
            "max_visits",
            "min_metric",
        ],
    ),
    ("to decoder = \"stack\"", &["depth", "bias", "bias_snr_db", "branch_metric", "max_visits"]),
    ("to decoder = \"ml\"", &["max_visits"]),
];

/// A decoder's default label, and its factory.
type Recipe = (String, Arc<MakeDecoder>);
type ReadDecoder = fn(&mut Settings<'_>, &Code, CheckNode) -> Result<Recipe, Problem>;

const DECODERS: [(&str, ReadDecoder); 6] = [
    ("sc", sc),
    ("list", list),
    ("viterbi", viterbi),
    ("fano", fano),
    ("stack", stack),
    ("ml", ml),
];

/// Reads a curve whose code starts from `base`, and whose label must differ from the `earlier`.
pub(super) fn read(
    item: &Item,
    base: Option<&Section<'_>>,
    folder: &Path,
    earlier: &[Curve],
) -> Result<Curve, Problem> {
    let section = item.section("this [[curve]]")?;
    let everywhere = [&TABLES[..], &DECODER_KEYS].concat();
    if section.get("decoder").is_none() {
        // A misspelt `decoder` is better reported as that than as missing.
        let known: Vec<&str> =
            DECODER_KEYS.iter().flat_map(|keys| keys.1).chain(COMMON_KEYS.1).copied().collect();
        section.check_keys(&known, &everywhere)?;
    }
    let decoder = section.require("decoder", "\"list\"")?;
    if decoder.text().is_ok_and(|name| name.to_lowercase().ends_with("scl")) {
        return Err(decoder
            .problem("SCL is called \"list\" here")
            .help("write `decoder = \"list\"`"));
    }
    let (name, read_decoder) = decoder.choice(&DECODERS)?;
    let own_keys = DECODERS
        .iter()
        .zip(DECODER_KEYS)
        .filter(|(decoder, _)| decoder.0 == name)
        .flat_map(|(_, keys)| keys.1);
    section.check_keys(
        &COMMON_KEYS.1.iter().chain(own_keys).copied().collect::<Vec<_>>(),
        &everywhere,
    )?;

    let own_code = section.read("code", |item| table(item, "the curve's `code`", code::KEYS))?;
    let overrides_code = own_code.is_some();
    let code = match (base, own_code) {
        (Some(base), Some(own)) => code::read(&code::merge(base, own), folder)?,
        (Some(only), None) => code::read(only, folder)?,
        (None, Some(only)) => code::read(&only, folder)?,
        (None, None) => {
            return Err(item
                .problem("this curve has no code")
                .help("add a [code] table with `n` and `k`"));
        }
    };

    let mut settings =
        Settings { section, resolved: Map::from_iter([("decoder".to_owned(), name.into())]) };
    let check_node = settings
        .choice("check_node", &[("min-sum", CheckNode::MinSum), ("exact", CheckNode::Exact)])?;
    let (mut label, make_decoder) = read_decoder(&mut settings, &code, check_node)?;
    let Settings { section, resolved } = settings;
    if let Some(given) = section.read("label", Item::text)? {
        label = given.to_owned();
    } else {
        let stem = if overrides_code { format!("{label}, {code}") } else { label };
        let mut labels = (1..)
            .map(|number| if number == 1 { stem.clone() } else { format!("{stem} ({number})") });
        label = labels
            .find(|label| earlier.iter().all(|curve| curve.label != *label))
            .unwrap_or_default();
    }
    check_label(&label, earlier).map_err(|error| section.blame(error))?;
    let genie = resolved.get("genie").is_some_and(|genie| genie == true).then_some(check_node);
    Ok(Curve { label, code, settings: resolved, genie, make_decoder })
}

/// Reads a decoder's keys, and records each value in use, default or not.
struct Settings<'a> {
    section: Section<'a>,
    resolved: Map<String, serde_json::Value>,
}

impl<'a> Settings<'a> {
    fn record<T: Clone + Into<serde_json::Value>>(&mut self, key: &str, value: T) -> T {
        self.resolved.insert(key.to_owned(), value.clone().into());
        value
    }

    fn optional<T: Clone + Into<serde_json::Value>>(
        &mut self,
        key: &str,
        read: fn(&'a Item) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        Ok(self.record(key, self.section.read(key, read)?))
    }

    fn or<T: Clone + Into<serde_json::Value>>(
        &mut self,
        key: &str,
        read: fn(&'a Item) -> Result<T, Problem>,
        default: T,
    ) -> Result<T, Problem> {
        Ok(self.record(key, self.section.read(key, read)?.unwrap_or(default)))
    }

    fn flag(&mut self, key: &str) -> Result<bool, Problem> {
        self.or(key, Item::flag, false)
    }

    /// The first choice is the default.
    fn choice<T: Copy>(&mut self, key: &str, choices: &[(&'static str, T)]) -> Result<T, Problem> {
        let (name, value) =
            self.section.read(key, |item| item.choice(choices))?.unwrap_or(choices[0]);
        self.record(key, name);
        Ok(value)
    }

    fn branch_metric(&mut self) -> Result<BranchMetric, Problem> {
        self.choice(
            "branch_metric",
            &[("exact", BranchMetric::Exact), ("approximate", BranchMetric::Approximate)],
        )
    }

    fn max_visits(&mut self) -> Result<u64, Problem> {
        self.or("max_visits", Item::count, DEFAULT_MAX_VISITS)
    }

    fn bias(&mut self) -> Result<Bias, Problem> {
        if let Some(given @ Item { value: Value::Array(_), .. }) = self.section.get("bias") {
            return Ok(Bias::Given(self.record("bias", given.numbers()?)));
        }
        let formula = self.choice(
            "bias",
            &[
                ("paper", BitChannels::paper_bias as Formula),
                ("cutoff-rate", BitChannels::cutoff_rate_bias),
            ],
        )?;
        if let Some(Item { value: Value::Text(_), .. }) = self.section.get("bias_snr_db") {
            return self
                .choice("bias_snr_db", &[("channel", ())])
                .map(|()| Bias::Formula(formula, None));
        }
        Ok(Bias::Formula(formula, Some(self.or("bias_snr_db", Item::decibels, 4.0)?)))
    }

    /// A search allocates little, so making one is the way to check its settings.
    fn checked(
        &self,
        label: String,
        code: &Code,
        make: Arc<MakeDecoder>,
    ) -> Result<Recipe, Problem> {
        let point = OperatingPoint { ebn0_db: Some(4.0), ..OperatingPoint::default() };
        make(code, &point).map_err(|error| self.section.blame(error))?;
        Ok((label, make))
    }
}

type Formula = fn(&BitChannels) -> Vec<f64>;

enum Bias {
    Given(Vec<f64>),
    /// At this SNR, or else at the channel's.
    Formula(Formula, Option<f64>),
}

impl Bias {
    fn at(&self, code: &Code, point: &OperatingPoint) -> Result<Vec<f64>, pac_core::Error> {
        let (formula, snr) = match self {
            Self::Given(bias) => return Ok(bias.clone()),
            Self::Formula(formula, snr) => (formula, snr.or(point.ebn0_db)),
        };
        let reason = "`bias_snr_db = \"channel\"` needs the channel's SNR; give a number instead, \
                      or give `pac-sim decode` the option --at";
        let snr = snr.ok_or_else(|| pac_core::Error::invalid("bias_snr_db", reason))?;
        Ok(formula(&BitChannels::new(code.n(), code.rate(), snr)?))
    }
}

fn sc(settings: &mut Settings<'_>, _: &Code, check_node: CheckNode) -> Result<Recipe, Problem> {
    settings.flag("genie")?;
    Ok((
        "SC".to_owned(),
        boxed(move |code, point| Ok(ScDecoder::new(code, check_node).with_simd(point.simd))),
    ))
}

fn list(
    settings: &mut Settings<'_>,
    code: &Code,
    check_node: CheckNode,
) -> Result<Recipe, Problem> {
    let mut options = ListOptions::new(settings.or("list_size", Item::count, 32)?);
    options.check_node = check_node;
    options.bounded = settings.or("bounded", Item::flag, check_node == CheckNode::MinSum)?;
    options.check(code).map_err(|error| settings.section.blame(error))?;
    let make = boxed(move |code, point| {
        let mut options = options;
        options.simd = point.simd;
        ListDecoder::new(code, options)
    });
    Ok((format!("List {}", options.list_size), make))
}

fn viterbi(
    settings: &mut Settings<'_>,
    code: &Code,
    check_node: CheckNode,
) -> Result<Recipe, Problem> {
    let mut options = ViterbiOptions::new(settings.or("survivors", Item::count, 1)?);
    options.check_node = check_node;
    options.check(code).map_err(|error| settings.section.blame(error))?;
    let make = boxed(move |code, point| {
        let mut options = options;
        options.simd = point.simd;
        ViterbiDecoder::new(code, options)
    });
    Ok((format!("Viterbi, {} paths", options.survivors << code.generator().memory()), make))
}

fn fano(
    settings: &mut Settings<'_>,
    code: &Code,
    check_node: CheckNode,
) -> Result<Recipe, Problem> {
    let mut options = FanoOptions::new(Vec::new());
    options.check_node = check_node;
    options.search = settings.choice(
        "search",
        &[
            ("classic", Search::Classic),
            ("bottom-up", Search::BottomUp),
            ("top-down", Search::TopDown),
        ],
    )?;
    options.threshold = settings
        .choice("threshold", &[("jump", ThresholdUpdate::Jump), ("step", ThresholdUpdate::Step)])?;
    options.critical_set = settings.flag("critical_set")?.then(|| critical_set(code));
    if settings.flag("adaptive_metric")? {
        let adaptive = options.adaptive_metric.insert(AdaptiveMetric::default());
        adaptive.bit = settings.optional("adaptive_bit", Item::count)?;
        adaptive.step = settings.or("adaptive_step", Item::number, adaptive.step)?;
    } else if let Some(idle) =
        ["adaptive_bit", "adaptive_step"].iter().find_map(|key| settings.section.get(key))
    {
        return Err(idle
            .problem(format!("`{}` has no effect here", idle.key))
            .help("add `adaptive_metric = true`"));
    }
    options.update_explored = settings.flag("update_explored")?;
    options.max_diversions = settings.optional("max_diversions", Item::count)?;
    options.delta = settings.or("delta", Item::number, options.delta)?;
    let bias = settings.bias()?;
    options.branch_metric = settings.branch_metric()?;
    options.start_at_zero = settings.flag("start_at_zero")?;
    options.test_frozen = settings.flag("test_frozen")?;
    options.rewind =
        settings.choice("rewind", &[("direct", Rewind::Direct), ("replay", Rewind::Replay)])?;
    options.max_visits = settings.max_visits()?;
    options.min_metric = settings.optional("min_metric", Item::number)?;
    let make = boxed(move |code, point| {
        let mut options = options.clone();
        (options.bias, options.simd) = (bias.at(code, point)?, point.simd);
        FanoDecoder::new(code, options)
    });
    settings.checked("Fano".to_owned(), code, make)
}

fn stack(
    settings: &mut Settings<'_>,
    code: &Code,
    check_node: CheckNode,
) -> Result<Recipe, Problem> {
    let mut options = StackOptions::new(Vec::new());
    options.check_node = check_node;
    options.depth = settings.or("depth", Item::count, options.depth)?;
    let bias = settings.bias()?;
    options.branch_metric = settings.branch_metric()?;
    options.max_visits = settings.max_visits()?;
    let label = format!("Stack {}", options.depth);
    let make = boxed(move |code, point| {
        let mut options = options.clone();
        (options.bias, options.simd) = (bias.at(code, point)?, point.simd);
        StackDecoder::new(code, options)
    });
    settings.checked(label, code, make)
}

fn ml(settings: &mut Settings<'_>, _: &Code, check_node: CheckNode) -> Result<Recipe, Problem> {
    if check_node != CheckNode::MinSum {
        let reason = "the ML search relies on min-sum for its proof, and is exact with it; remove `check_node`";
        return Err(settings.section.blame(pac_core::Error::invalid("check_node", reason)));
    }
    let max_visits = settings.max_visits()?;
    let make = boxed(move |code, point| {
        // The SNR only orders the search, so a guess will do where it is unknown.
        let channels = BitChannels::new(code.n(), code.rate(), point.ebn0_db.unwrap_or(3.0))?;
        let mut options = MlOptions::new(channels.expected_penalties());
        (options.max_visits, options.simd) = (max_visits, point.simd);
        MlDecoder::new(code, options)
    });
    Ok(("ML".to_owned(), make))
}
