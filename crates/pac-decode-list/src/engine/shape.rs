//! The kinds of pass for which the walk is compiled.

/// What is known of a pass at compile time. The code is the same for all; these only let the
/// compiler drop loops and branches.
pub(super) trait Shape {
    /// At most eight paths.
    const ONE: bool = false;
    /// Min-sum, and no trellis.
    const LEAN: bool = true;
}

pub(super) struct OneGroup;
pub(super) struct ManyGroups;
pub(super) struct General;

impl Shape for OneGroup {
    const ONE: bool = true;
}

impl Shape for ManyGroups {}

impl Shape for General {
    const LEAN: bool = false;
}
