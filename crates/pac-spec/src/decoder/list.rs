//! `decoder = "list"`.

use pac_core::{CheckNode, Code, Error, FixedPoint};
use pac_decode_list::{AdaptiveDecoder, ListDecoder, ListOptions, SoftListDecoder};
use pac_files::settings::{self, Item, Section, SettingError};
use serde_json::Value;

use super::{
    fixed_point,
    key::{Key, Setting},
    kind::{Built, Kind, Properties},
};
use crate::operating_point::OperatingPoint;

const DEFAULT_LIST_SIZE: usize = 32;

/// The key `adaptive`: which lists an [`AdaptiveDecoder`] tries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Adaptive {
    /// There is one list.
    #[default]
    Off,
    /// The sizes 1, 2, 4 and so on, up to the list size.
    Doubling,
    /// These sizes. The last is the list size.
    Sizes(Vec<usize>),
}

impl Setting for Adaptive {
    fn read(&mut self, item: &Item) -> Result<(), SettingError> {
        *self = match item.value() {
            settings::Value::Flag(false) => Self::Off,
            settings::Value::Flag(true) => Self::Doubling,
            settings::Value::Array(_) => Self::Sizes(item.counts()?),
            _ => return Err(item.must_be("true, false, or the sizes to try, such as [1, 4, 32]")),
        };
        Ok(())
    }

    fn stored(&self) -> Value {
        match self {
            Self::Sizes(sizes) => sizes.clone().into(),
            _ => (*self == Self::Doubling).into(),
        }
    }
}

/// The keys of [`ListDecoder`], [`AdaptiveDecoder`] and [`SoftListDecoder`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ListSpec {
    /// The check-node function.
    pub check_node: CheckNode,
    /// L. By default 32, or the last of the adaptive sizes.
    pub list_size: Option<usize>,
    /// Whether to drop paths whose metric exceeds that of a known codeword. The answer is the same.
    /// By default it is on with min-sum.
    pub bounded: Option<bool>,
    /// Whether to stop at the first of several lists whose answer passes the CRC.
    pub adaptive: Adaptive,
    /// Word lengths, in place of floating point.
    pub fixed_point: Option<FixedPoint>,
    /// Whether to give soft output. The check node is then the exact one, whatever `check_node` is.
    pub soft: bool,
    /// Rejects an answer whose error probability is greater than this. It implies `soft`.
    pub reject_above: Option<f64>,
}

impl ListSpec {
    /// The defaults, with this L.
    pub fn new(list_size: usize) -> Self {
        Self { list_size: Some(list_size), ..Self::default() }
    }

    /// The options of a [`ListDecoder`], for a caller who wants its final list too.
    pub fn options(&self) -> ListOptions {
        let last = match &self.adaptive {
            Adaptive::Sizes(sizes) => sizes.last().copied(),
            _ => None,
        };
        let mut options = ListOptions::new(self.list_size.or(last).unwrap_or(DEFAULT_LIST_SIZE));
        options.check_node = if self.is_soft() { CheckNode::Exact } else { self.check_node };
        options.bounded = self.bounded.unwrap_or(options.check_node == CheckNode::MinSum);
        options.fixed_point = self.fixed_point;
        options
    }

    fn is_soft(&self) -> bool {
        self.soft || self.reject_above.is_some()
    }

    fn check_soft(&self, code: &Code) -> Result<(), Error> {
        let key = match self.adaptive {
            _ if self.bounded == Some(true) => "bounded",
            Adaptive::Off => {
                return SoftListDecoder::check(code, self.options(), self.reject_above);
            }
            _ => "adaptive",
        };
        Err(Error::invalid(
            key,
            format!("soft output needs the whole list on every frame; remove `{key}`"),
        ))
    }

    fn adaptive_sizes(&self) -> Option<Vec<usize>> {
        match &self.adaptive {
            Adaptive::Off => None,
            Adaptive::Doubling => Some(AdaptiveDecoder::doubling_sizes(self.options().list_size)),
            Adaptive::Sizes(sizes) => Some(sizes.clone()),
        }
    }
}

impl Kind for ListSpec {
    fn name(&self) -> &'static str {
        "list"
    }

    fn other_names(&self) -> &'static [&'static str] {
        &["scl", "ca-scl"]
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        let ListOptions { list_size, bounded, check_node, .. } = self.options();
        let (sizes, is_soft, rejects) =
            (self.adaptive_sizes(), self.is_soft(), self.reject_above.is_some());
        let adapts = sizes.is_some();
        vec![
            Key::new("check_node", &mut self.check_node).stored_as(check_node.stored()),
            Key::new("list_size", &mut self.list_size).stored_as(list_size),
            Key::new("bounded", &mut self.bounded)
                .stored_as(bounded)
                .idle_if(self.fixed_point.is_some(), "in fixed point no path is skipped"),
            Key::new("adaptive", &mut self.adaptive).stored_as(sizes).stored_if(adapts),
            fixed_point::key(&mut self.fixed_point),
            Key::new("soft", &mut self.soft).stored_as(true).stored_if(is_soft),
            Key::new("reject_above", &mut self.reject_above).stored_if(rejects),
        ]
    }

    fn check_given(&self, section: &Section<'_>) -> Result<(), SettingError> {
        let (item, reason) = match (section.get("check_node"), section.get("soft")) {
            (Some(item), _) if self.is_soft() && self.check_node == CheckNode::MinSum => {
                (item, "min-sum metrics are not probabilities, so they give no soft output")
            }
            (_, Some(item)) if self.is_soft() && !self.soft => {
                (item, "`reject_above` needs soft output")
            }
            _ => return Ok(()),
        };
        Err(item.error(reason).with_help(format!("leave `{}` out", item.key())))
    }

    fn label(&self, _: &Code) -> String {
        if self.is_soft() {
            let threshold = self.reject_above.map(|most| format!(", reject above {most}"));
            return format!(
                "Soft list {}{}",
                self.options().list_size,
                threshold.unwrap_or_default()
            );
        }
        let name = if self.adaptive == Adaptive::Off { "List" } else { "Adaptive list" };
        fixed_point::label(&format!("{name} {}", self.options().list_size), self.fixed_point)
    }

    fn properties(&self, code: &Code) -> Properties {
        let list_size = self.options().list_size;
        // Short word lengths, early stops and a threshold fail on some frames that a small list decodes.
        let is_plain = self.fixed_point.is_none()
            && self.adaptive == Adaptive::Off
            && self.reject_above.is_none();
        Properties {
            paths: Some(list_size),
            as_good_as_list: if is_plain { list_size } else { 0 },
            has_fixed_time_steps: self.adaptive == Adaptive::Off,
            needs_trellis: false,
            can_reject: code.crc().is_some() || self.reject_above.is_some(),
            genie: None,
        }
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        let mut options = self.options();
        options.simd = point.simd;
        if self.is_soft() {
            self.check_soft(code)?;
            return Ok(Box::new(SoftListDecoder::new(code, options, self.reject_above)?));
        }
        Ok(match self.adaptive_sizes() {
            Some(sizes) => Box::new(AdaptiveDecoder::new(code, &sizes, options)?),
            None => Box::new(ListDecoder::new(code, options)?),
        })
    }

    fn check(&self, code: &Code) -> Result<(), Error> {
        match self.adaptive_sizes() {
            _ if self.is_soft() => self.check_soft(code),
            Some(sizes) => AdaptiveDecoder::check(code, &sizes, self.options()),
            None => self.options().check(code),
        }
    }
}
