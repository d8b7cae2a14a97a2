//! `decoder = "sc"`.

use pac_core::{CheckNode, Code};
use pac_decode_list::ScDecoder;

use super::{
    key::Key,
    kind::{Built, Kind},
};
use crate::experiment::operating_point::OperatingPoint;

/// The keys of [`ScDecoder`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ScSpec {
    /// The check-node function.
    pub check_node: CheckNode,
    /// Whether a run also counts, in each failed frame, the decisions that a genie must correct.
    pub genie: bool,
}

impl Kind for ScSpec {
    fn name(&self) -> &'static str {
        "sc"
    }

    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![Key::new("check_node", &mut self.check_node), Key::new("genie", &mut self.genie)]
    }

    fn label(&self, _: &Code) -> String {
        "SC".to_owned()
    }

    fn paths(&self, _: &Code) -> usize {
        1
    }

    fn build(&self, code: &Code, point: &OperatingPoint) -> Built {
        Ok(Box::new(ScDecoder::new(code, self.check_node).with_simd(point.simd)))
    }
}
