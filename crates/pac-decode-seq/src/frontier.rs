//! The priority queue of a best-first search, which holds the paths that are still to be extended.
//!
//! Only the packed bits of `v` are stored for a path. The search has one SC state. On moving to
//! another path, it recomputes only the stages in which the two paths differ.

use pac_core::internal::{cursor::Cursor, packed};

use crate::queue::{Entry, Queue};

/// A queue of at most `capacity` paths, which drops the worst when it is full.
#[derive(Clone, Debug)]
pub(crate) struct Frontier {
    queue: Queue,
    capacity: usize,
    words: usize,
    /// `words` words for each slot.
    paths: Vec<u64>,
    /// For each slot, the plain metric that the ML search keeps beside the score.
    metrics: Vec<f32>,
    free_slots: Vec<u32>,
    best_score: f64,
    least_dropped_metric: f32,
}

/// A path that was removed from the queue. Pass it to [`Frontier::enter`] or [`Frontier::discard`].
#[derive(Debug)]
pub(crate) struct Open {
    entry: Entry,
    pub(crate) score: f64,
    pub(crate) metric: f32,
}

impl Frontier {
    pub(crate) fn new(n: usize, capacity: usize) -> Self {
        Self {
            queue: Queue::new(capacity),
            capacity,
            words: n.div_ceil(64),
            paths: Vec::new(),
            metrics: Vec::new(),
            free_slots: Vec::new(),
            best_score: f64::NEG_INFINITY,
            least_dropped_metric: f32::INFINITY,
        }
    }

    /// The memory that one path takes.
    pub(crate) fn bytes_per_path(n: usize) -> usize {
        8 * n.div_ceil(64) + size_of::<Entry>() + size_of::<f32>() + size_of::<u32>()
    }

    pub(crate) fn clear(&mut self) {
        self.queue.clear();
        self.paths.clear();
        self.metrics.clear();
        self.free_slots.clear();
        (self.best_score, self.least_dropped_metric) = (f64::NEG_INFINITY, f32::INFINITY);
    }

    /// The highest score; −∞ if there is no path.
    #[inline]
    pub(crate) fn best_score(&self) -> f64 {
        self.best_score
    }

    /// The least metric of a path that was dropped for lack of room.
    pub(crate) fn least_dropped_metric(&self) -> f32 {
        self.least_dropped_metric
    }

    /// Adds the first `length` bits of `v`, with the last of them flipped if asked.
    #[inline]
    pub(crate) fn push(&mut self, v: &[u64], length: usize, flip: bool, score: f64, metric: f32) {
        let slot = self.store(v, metric);
        if flip {
            packed::set(
                &mut self.paths[slot * self.words..],
                length - 1,
                !packed::get(v, length - 1),
            );
        }
        let entry = Entry::new(score, length, slot);
        if self.queue.len() < self.capacity {
            self.queue.push(entry);
        } else {
            let worst = self.queue.push_pop_min(entry).slot();
            self.least_dropped_metric = self.least_dropped_metric.min(self.metrics[worst]);
            self.free_slots.push(worst as u32);
        }
        if self.capacity > 0 {
            self.best_score = if score > self.best_score { score } else { self.best_score };
        }
    }

    /// Copies a path into a free slot, and returns that.
    #[inline(always)]
    fn store(&mut self, v: &[u64], metric: f32) -> usize {
        let slot = self.free_slots.pop().map_or_else(
            || {
                self.paths.resize(self.paths.len() + self.words, 0);
                self.metrics.push(0.0);
                self.metrics.len() - 1
            },
            |slot| slot as usize,
        );
        let path = &mut self.paths[slot * self.words..][..self.words];
        path.iter_mut().zip(v).for_each(|(word, &source)| *word = source);
        self.metrics[slot] = metric;
        slot
    }

    /// Removes the path with the highest score.
    pub(crate) fn pop(&mut self) -> Option<Open> {
        self.queue.pop_max().map(|entry| self.open(entry))
    }

    /// Removes the path with the highest score, and adds the path of the cursor. There must be one.
    #[inline]
    pub(crate) fn exchange(&mut self, cursor: &Cursor, score: f64) -> Open {
        let entry = Entry::new(score, cursor.position(), self.store(cursor.v(), 0.0));
        let best = self.queue.replace_max(entry);
        self.open(best)
    }

    #[inline(always)]
    fn open(&mut self, entry: Entry) -> Open {
        self.best_score = self.queue.max().map_or(f64::NEG_INFINITY, Entry::score);
        Open { entry, score: entry.score(), metric: self.metrics[entry.slot()] }
    }

    /// Moves the cursor to the end of the path.
    pub(crate) fn enter(&mut self, open: Open, cursor: &mut Cursor) {
        cursor.switch_path(&self.paths[open.entry.slot() * self.words..], open.entry.length());
        self.discard(open);
    }

    pub(crate) fn discard(&mut self, open: Open) {
        self.free_slots.push(open.entry.slot() as u32);
    }
}
