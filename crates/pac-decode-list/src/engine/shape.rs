//! The arithmetic of a list, and the special cases (*shapes*) for which a pass is compiled.

use fearless_simd::Simd;
use pac_core::{CheckNode, Code, FixedPoint};
use pac_kernels::lanes::width;

/// The settings in which a list can differ from the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) check_node: CheckNode,
    pub(crate) fixed_point: Option<FixedPoint>,
    /// Whether paths compete only within their trellis state.
    pub(crate) trellis: bool,
    /// Whether every dropped branch is recorded, for soft output.
    pub(crate) soft: bool,
}

impl Rules {
    /// Whether lists of up to this many paths can take a lean shape.
    pub(super) fn are_lean(self, code: &Code, paths: usize) -> bool {
        self.check_node == CheckNode::MinSum
            && !self.soft
            && paths <= MAX_LEAN_PATHS
            && (!self.trellis || code.generator().memory() <= MAX_LEAN_MEMORY)
            && (self.fixed_point.is_none() || code.mother_n() >= 8)
    }
}

/// What is known about a pass at compile time. All shapes run the same source code; the constants
/// only let the compiler remove loops and branches.
pub(super) trait Shape {
    /// The lists are segments of one group.
    const ONE: bool = false;
    /// A *lean* pass is min-sum without soft output, and keeps a path's state in three registers.
    const LEAN: bool = true;
    /// The list is full, with [`FULL_PATHS`], and has no bound that could shrink it.
    const FULL: bool = false;
}

/// The most common list size, which has a shape of its own.
pub(super) const FULL_PATHS: usize = 32;

/// The bits of a lane map, where two of them share a word.
pub(super) const MAP_BITS: u32 = 12;
const MAX_LEAN_PATHS: usize = 1 << MAP_BITS;

/// A lean list-Viterbi pass has the precoder's state at the bottom of a register, and the latest bits
/// of `v` at its top. With this many of each, they do not meet within an octet.
pub(super) const MAX_LEAN_MEMORY: usize = 12;

pub(super) struct OneGroup;
pub(super) struct ManyGroups;
pub(super) struct FullList;
pub(super) struct General;

impl Shape for OneGroup {
    const ONE: bool = true;
}

impl Shape for ManyGroups {}

impl Shape for FullList {
    const FULL: bool = true;
}

impl Shape for General {
    const LEAN: bool = false;
}

/// The number of groups, if the shape fixes it.
#[inline(always)]
pub(super) const fn fixed_groups<S: Simd, H: Shape>() -> Option<usize> {
    if H::ONE {
        Some(1)
    } else if H::FULL {
        Some(FULL_PATHS / width::<S>())
    } else {
        None
    }
}

/// The rows of all groups, `rows` for each. If the shape fixes the number of groups, this one
/// length check replaces the bounds checks in the loops.
#[inline(always)]
pub(super) fn all<S: Simd, H: Shape, T>(values: &[T], rows: usize) -> &[T] {
    fixed_groups::<S, H>().map_or(values, |groups| &values[..groups * rows])
}

/// The mutable form of [`all`].
#[inline(always)]
pub(super) fn all_mut<S: Simd, H: Shape, T>(values: &mut [T], rows: usize) -> &mut [T] {
    match fixed_groups::<S, H>() {
        Some(groups) => &mut values[..groups * rows],
        None => values,
    }
}
