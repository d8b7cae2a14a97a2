//! A priority queue of paths, from which both the best and the worst can be taken.

use min_max_heap::MinMaxHeap;

use crate::tournament::{Key, LEAF_BITS, Tournament};

/// Up to this capacity the queue is a tournament tree, which is faster than a heap and takes four
/// times its memory.
const MOST_IN_TOURNAMENT: usize = 1 << 12;

/// The bits of a path's slot in its entry.
const SLOT_BITS: u32 = 28;

/// A path's place in the queue: by score, and among equal scores the longer path first. Its slot
/// breaks the remaining ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry(Key);

impl Entry {
    #[inline]
    pub(crate) fn new(score: f64, length: usize, slot: usize) -> Self {
        let rest = ((length as u64) << SLOT_BITS | slot as u64) << LEAF_BITS;
        Self(Key { rank: sortable(score.to_bits() as i64), rest })
    }

    #[inline]
    pub(crate) fn score(self) -> f64 {
        f64::from_bits(sortable(self.0.rank) as u64)
    }

    #[inline]
    pub(crate) fn length(self) -> usize {
        (self.0.rest >> (LEAF_BITS + SLOT_BITS)) as usize
    }

    #[inline]
    pub(crate) fn slot(self) -> usize {
        (self.0.rest >> LEAF_BITS) as usize % (1 << SLOT_BITS)
    }
}

/// Arranges the bits of a float to sort as it does, by flipping the magnitude bits of a negative
/// number. It is its own inverse.
fn sortable(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// Its entries must all differ.
#[derive(Clone, Debug)]
pub(crate) enum Queue {
    Small(Tournament),
    Large(MinMaxHeap<Entry>),
}

impl Queue {
    /// An empty queue for up to this many entries.
    pub(crate) fn new(capacity: usize) -> Self {
        if capacity <= MOST_IN_TOURNAMENT {
            Self::Small(Tournament::new(capacity))
        } else {
            Self::Large(MinMaxHeap::new())
        }
    }

    pub(crate) fn clear(&mut self) {
        match self {
            Self::Small(tree) => tree.clear(),
            Self::Large(heap) => heap.clear(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Small(tree) => tree.len(),
            Self::Large(heap) => heap.len(),
        }
    }

    #[inline]
    pub(crate) fn max(&self) -> Option<Entry> {
        match self {
            Self::Small(tree) => tree.max().map(Entry),
            Self::Large(heap) => heap.peek_max().copied(),
        }
    }

    #[inline]
    pub(crate) fn pop_max(&mut self) -> Option<Entry> {
        match self {
            Self::Small(tree) => tree.pop_max().map(Entry),
            Self::Large(heap) => heap.pop_max(),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: Entry) {
        match self {
            Self::Small(tree) => tree.push(entry.0),
            Self::Large(heap) => heap.push(entry),
        }
    }

    /// Adds an entry, and then removes the least one.
    #[inline]
    pub(crate) fn push_pop_min(&mut self, entry: Entry) -> Entry {
        match self {
            Self::Small(tree) => Entry(tree.push_pop_min(entry.0)),
            Self::Large(heap) => heap.push_pop_min(entry),
        }
    }

    /// Removes the greatest entry, and adds another. There must be one.
    #[inline]
    pub(crate) fn replace_max(&mut self, entry: Entry) -> Entry {
        match self {
            Self::Small(tree) => Entry(tree.replace_max(entry.0)),
            Self::Large(heap) => heap.replace_max(entry).unwrap_or(entry),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(pac_testkit::config(300))]

        #[test]
        fn the_tournament_is_the_heap(
            capacity in 0_usize..40, steps in prop::collection::vec((0..40, -5_i32..5, 0_usize..3), 0..200),
        ) {
            let outcomes = [Queue::new(capacity), Queue::new(usize::MAX)].map(|mut queue| {
                Vec::from_iter(steps.iter().enumerate().map(|(slot, &(step, score, length))| {
                    let (entry, mut removed) = (Entry::new(score.into(), length, slot), None);
                    match step {
                        0 => queue.clear(),
                        1..6 => removed = queue.pop_max(),
                        6..12 if queue.len() > 0 => removed = Some(queue.replace_max(entry)),
                        _ if queue.len() == capacity => removed = Some(queue.push_pop_min(entry)),
                        _ => queue.push(entry),
                    }
                    (removed, queue.max(), queue.len())
                }))
            });
            prop_assert_eq!(&outcomes[0], &outcomes[1]);
        }
    }
}
