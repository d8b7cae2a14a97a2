//! The part of the code tree that a search has explored.
//!
//! After each lowering of the threshold, Fano decoding walks again over forks that it has seen. A
//! fork depends only on the path to it, so its metrics are kept, and SC runs on first visits alone.

/// The most forks that are kept for a frame. They take 32 MiB. Later ones are computed on every visit.
pub(super) const MOST_FORKS: usize = (32 << 20) / size_of::<Node>();

/// The place of a fork that is not kept. Nothing is ever known below it.
const NOWHERE: u32 = 0;

/// A bit at which the threshold is tested, with the path metrics of its two branches.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fork {
    pub(super) good: f64,
    /// The metric of the bad branch; −∞ if there is none, or it may not be taken.
    pub(super) bad: f64,
    /// Its index among the explored forks.
    place: u32,
    /// Its index in u, above the flags. One word is much faster to copy than several small fields.
    label: u32,
}

/// The flags of a fork: the decision of its good branch in u and in v, and whether it was read from
/// the known path of SC.
const U: u32 = 1;
const V: u32 = 2;
const ON_SC_PATH: u32 = 4;
const FLAG_BITS: u32 = 3;

impl Fork {
    #[inline(always)]
    pub(super) fn new(
        bit: usize,
        [good, bad]: [f64; 2],
        u: bool,
        v: bool,
        on_sc_path: bool,
    ) -> Self {
        let flags = U * u32::from(u) + V * u32::from(v) + ON_SC_PATH * u32::from(on_sc_path);
        Self { good, bad, place: NOWHERE, label: (bit as u32) << FLAG_BITS | flags }
    }

    /// Its index in u.
    #[inline(always)]
    pub(super) fn bit(&self) -> usize {
        (self.label >> FLAG_BITS) as usize
    }

    /// A branch, with its decisions in u and in v.
    #[inline(always)]
    pub(super) fn branch(&self, is_bad: bool) -> (Branch, bool, bool) {
        let flags = if is_bad { BAD } else { self.label & ON_SC_PATH };
        let branch = Branch(self.place << FLAG_BITS | flags);
        (branch, (self.label & U != 0) ^ is_bad, (self.label & V != 0) ^ is_bad)
    }
}

/// One of the two branches of a fork: the place of the fork, above the flags [`BAD`] and
/// [`ON_SC_PATH`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch(u32);

const BAD: u32 = 1;

impl Branch {
    /// A branch that belongs to no explored fork, such as the one that leads to the root.
    pub(super) fn unknown(is_on_sc_path: bool) -> Self {
        Self(NOWHERE << FLAG_BITS | (ON_SC_PATH * u32::from(is_on_sc_path)))
    }

    #[inline(always)]
    pub(super) fn is_on_sc_path(self) -> bool {
        self.0 & ON_SC_PATH != 0
    }

    /// The place of its fork, and its index among that fork's children.
    #[inline(always)]
    fn indices(self) -> (usize, usize) {
        ((self.0 >> FLAG_BITS) as usize, (self.0 & BAD) as usize)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    fork: Fork,
    /// The places of the next forks on the good and on the bad branch.
    children: [u32; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Explored {
    nodes: Vec<Node>,
    most_forks: usize,
}

impl Explored {
    /// Starts a frame, for which at most this many forks are kept.
    pub(super) fn reset(&mut self, most_forks: usize) {
        self.nodes.resize(1, Node::default());
        self.most_forks = most_forks;
    }

    /// The next fork on a branch, if it is known.
    #[inline(always)]
    pub(super) fn after(&self, branch: Branch) -> Option<Fork> {
        let (parent, side) = branch.indices();
        let child = self.nodes[parent].children[side];
        (child != NOWHERE).then(|| Fork { place: child, ..self.nodes[child as usize].fork })
    }

    /// Keeps the next fork on a branch, if there is room, and returns it with its place.
    #[inline(always)]
    pub(super) fn keep(&mut self, branch: Branch, mut fork: Fork) -> Fork {
        if self.nodes.len() < self.most_forks {
            fork.place = self.nodes.len() as u32;
            self.nodes.push(Node { fork, children: [NOWHERE; 2] });
            let (parent, side) = branch.indices();
            if parent != NOWHERE as usize {
                self.nodes[parent].children[side] = fork.place;
            }
        }
        fork
    }
}
