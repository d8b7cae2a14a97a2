//! `decoder = "list"`.

use pac_core::{CheckNode, Code, Error};
use pac_decode_list::{ListDecoder, ListOptions};

use super::{
    key::Key,
    kind::{Built, Kind},
};
use crate::experiment::operating_point::OperatingPoint;

/// The keys of [`ListDecoder`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListSpec {
    /// The check-node function.
    pub check_node: CheckNode,
    /// L. Default 32.
    pub list_size: usize,
    /// Whether to skip the paths that cannot win. By default it does so with min-sum.
    pub bounded: Option<bool>,
}

impl Default for ListSpec {
    fn default() -> Self {
        Self::new(32)
    }
}

impl ListSpec {
    /// The defaults, with this L.
    pub fn new(list_size: usize) -> Self {
        Self { check_node: CheckNode::default(), list_size, bounded: None }
    }

    /// The options of a [`ListDecoder`], for a caller who wants its final list too.
    pub fn options(&self) -> ListOptions {
        let mut options = ListOptions::new(self.list_size);
        options.check_node = self.check_node;
        options.bounded = self.bounded.unwrap_or(self.check_node == CheckNode::MinSum);
        options
    }
}

impl Kind for ListSpec {
    fn name(&self) -> &'static str {
        "list"
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        let bounded = self.options().bounded;
        vec![
            Key::new("check_node", &mut self.check_node),
            Key::new("list_size", &mut self.list_size),
            Key::new("bounded", &mut self.bounded).stored_as(bounded),
        ]
    }

    fn label(&self, _: &Code) -> String {
        format!("List {}", self.list_size)
    }

    fn paths(&self, _: &Code) -> usize {
        self.list_size
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        let mut options = self.options();
        options.simd = point.simd;
        Ok(Box::new(ListDecoder::new(code, options)?))
    }

    fn check(&self, code: &Code) -> Result<(), Error> {
        self.options().check(code)
    }
}
