//! A tournament tree, in which each node holds the greatest and the least key below it.
//!
//! Replacing a key takes more comparisons than in a heap. But their places are known beforehand, so
//! they need no branch that the processor could mispredict.

use std::hint::select_unpredictable;

/// The low bits of a key must be zero. The tree uses them for the index of the key's leaf.
pub(crate) const LEAF_BITS: u32 = 16;
const LEAF_MASK: u64 = (1 << LEAF_BITS) - 1;

/// Keys compare by `rank`, which is below `i64::MAX` − 1, and then by `rest`, which is below 2^63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub(crate) rank: i64,
    pub(crate) rest: u64,
}

impl Key {
    /// The same as `>`, in a form that compiles without a branch.
    #[inline(always)]
    fn exceeds(self, other: Self) -> bool {
        self.rank + (other.rest.wrapping_sub(self.rest) >> 63) as i64 > other.rank
    }

    #[inline(always)]
    fn or_if(self, condition: bool, other: Self) -> Self {
        let rank = select_unpredictable(condition, other.rank, self.rank);
        Self { rank, rest: select_unpredictable(condition, other.rest, self.rest) }
    }

    #[inline(always)]
    fn at(self, leaf: usize) -> Self {
        Self { rest: self.rest & !LEAF_MASK | leaf as u64, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    greatest: Key,
    least: Key,
}

const EMPTY: Node =
    Node { greatest: Key { rank: i64::MIN, rest: 0 }, least: Key { rank: i64::MAX - 1, rest: 0 } };

#[derive(Clone, Debug)]
pub(crate) struct Tournament {
    /// The children of node i are 2i and 2i + 1. The second half is the leaves.
    nodes: Vec<Node>,
    /// The keys are in the first `len` leaves.
    len: usize,
    /// The lowest node above all the leaves that have been used. Only its subtree is valid.
    root: usize,
}

impl Tournament {
    /// A tree for up to `capacity` keys, which is at most 2^[`LEAF_BITS`].
    pub(crate) fn new(capacity: usize) -> Self {
        let leaves = capacity.next_power_of_two();
        Self { nodes: vec![EMPTY; 2 * leaves], len: 0, root: leaves }
    }

    pub(crate) fn clear(&mut self) {
        (self.len, self.root) = (0, self.leaves());
        self.nodes[self.root] = EMPTY;
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn max(&self) -> Option<Key> {
        (self.len > 0).then(|| self.nodes[self.root].greatest.at(0))
    }

    /// Adds a key. There must be room for it.
    #[inline]
    pub(crate) fn push(&mut self, key: Key) {
        if self.len * self.root == self.leaves() {
            self.double();
        }
        self.len += 1;
        self.set(self.len - 1, Some(key));
    }

    /// Adds a key, and then removes the least one.
    #[inline]
    pub(crate) fn push_pop_min(&mut self, key: Key) -> Key {
        let least = self.nodes[self.root].least;
        if least.exceeds(key) { key } else { self.replace(least, key) }
    }

    /// Removes the greatest key, and adds another. There must be one.
    #[inline]
    pub(crate) fn replace_max(&mut self, key: Key) -> Key {
        self.replace(self.nodes[self.root].greatest, key)
    }

    pub(crate) fn pop_max(&mut self) -> Option<Key> {
        self.len = self.len.checked_sub(1)?;
        let greatest = self.replace_max(self.nodes[self.leaves() + self.len].least);
        self.set(self.len, None);
        Some(greatest)
    }

    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    /// Moves the root up, and empties the subtree that this adds.
    fn double(&mut self) {
        let (mut first, mut count) = (self.root + 1, 1);
        while first < self.nodes.len() {
            self.nodes[first..first + count].fill(EMPTY);
            (first, count) = (2 * first, 2 * count);
        }
        self.root /= 2;
    }

    #[inline(always)]
    fn replace(&mut self, stored: Key, key: Key) -> Key {
        self.set((stored.rest & LEAF_MASK) as usize, Some(key));
        stored.at(0)
    }

    /// Writes a leaf, and the nodes above it.
    #[inline(always)]
    fn set(&mut self, leaf: usize, key: Option<Key>) {
        let stored = key.map(|key| key.at(leaf));
        let mut node = stored.map_or(EMPTY, |stored| Node { greatest: stored, least: stored });
        let mut index = self.leaves() + leaf;
        while index > self.root {
            let (pair, side) = (&mut self.nodes.as_chunks_mut::<2>().0[index / 2], index % 2);
            let sibling = pair[side ^ 1];
            pair[side] = node;
            node.greatest =
                node.greatest.or_if(sibling.greatest.exceeds(node.greatest), sibling.greatest);
            node.least = node.least.or_if(node.least.exceeds(sibling.least), sibling.least);
            index /= 2;
        }
        self.nodes[index] = node;
    }
}
