//! One pass of a list over its frames, for any instruction set.

use fearless_simd::prelude::*;
use pac_kernels::{
    any_level::CloneBoxed,
    lanes::{Floats, MAX_LANES, Words, numbers, width},
};

use super::{
    dropped,
    octet::normalise,
    shape::{FULL_PATHS, General, MAP_BITS, ManyGroups, OneGroup},
    state::{Group, List, UNBOUNDED, words_of},
    tree,
};

/// [`List`] of any instruction set. Frames are numbered as they were given to the last pass.
pub(super) trait Pass: Send + Sync {
    fn lanes(&self) -> usize;

    /// Decodes each frame, and may drop the paths whose metric is above its bound. No LLR may be
    /// NaN.
    fn run(&mut self, capacity: usize, frames: &[&[f32]], bounds: &[f32]);

    /// Appends the metric and the lane of each final path within the frame's bound. Metrics are not
    /// negative, so these entries sort in the order of the tie rule.
    fn final_paths(&self, frame: usize, entries: &mut Vec<u64>);

    /// Writes the mother codeword of a final path.
    fn codeword(&self, lane: usize, words: &mut [u64]);

    /// The least metric of a path that was dropped.
    fn best_dropped(&self, frame: usize) -> f32;

    /// For each frame of a soft pass, −ln of the probability of all its dropped branches.
    fn all_dropped(&self) -> [f32; MAX_LANES];

    /// A measure of the time of all passes so far.
    fn work(&self) -> i64;

    fn boxed(&self) -> Box<dyn Pass>;
}

impl CloneBoxed for dyn Pass {
    fn clone_boxed(&self) -> Box<Self> {
        self.boxed()
    }
}

impl<S: Simd> List<S> {
    fn segment_for(&self, capacity: usize) -> usize {
        if capacity <= width::<S>() && !self.rules.trellis {
            capacity.next_power_of_two()
        } else {
            0
        }
    }

    /// The lanes of a frame's list, counted over all groups.
    fn lanes_of(&self, frame: usize) -> std::ops::Range<usize> {
        match self.segment {
            0 => 0..self.paths,
            segment => frame * segment..(frame + 1) * segment,
        }
    }

    /// The number of lanes that one list has in a group.
    pub(super) fn lanes_of_a_list(&self) -> usize {
        if self.segment > 0 { self.segment } else { width::<S>() }
    }

    /// Puts one path of metric 0 into each list.
    fn start(&mut self, bounds: &[f32]) {
        let (simd, lanes_each) = (self.simd, self.lanes_of_a_list());
        let (zero, own) = (Words::<S>::splat(simd, 0), numbers(simd));
        self.dropped = Floats::<S>::splat(simd, f32::INFINITY);
        let mut metric = self.dropped;
        for lane in 0..width::<S>() {
            self.bound[lane] = bounds[(lane / lanes_each).min(bounds.len() - 1)];
            if lane.is_multiple_of(lanes_each) {
                metric[lane] = 0.0;
            }
        }
        self.groups[0] =
            Group { metric, flipped: metric, precoder: zero, trail: own, inner: own, recent: zero };
        self.paths = 1;
        self.all_dropped.clear();
    }
}

impl<S: Simd> Pass for List<S> {
    fn lanes(&self) -> usize {
        width::<S>()
    }

    fn run(&mut self, capacity: usize, frames: &[&[f32]], bounds: &[f32]) {
        self.capacity = capacity;
        self.segment = self.segment_for(capacity);
        self.has_own_shape = capacity == FULL_PATHS && bounds == [UNBOUNDED] && !self.rules.trellis;
        self.start(bounds);
        let (simd, top) = (self.simd, self.top);
        let channel = &mut self.stages[top].llrs[self.skipped..1 << top];
        self.input.load(simd, self.code.rate_matching(), frames, self.segment.max(1), channel);

        if let [a, b] = *channel {
            // The walk of a code of two bits starts below the octet's own LLRs.
            self.quads[0][2..].copy_from_slice(&[a, b]);
            self.quads[0][..2].fill(Floats::<S>::splat(simd, 0.0));
            if self.is_lean {
                self.groups[0].trail = numbers(simd) << MAP_BITS;
            }
        }
        match (self.is_lean, self.segment) {
            (true, 0) => tree::node::<S, ManyGroups>(simd, self, top, 0),
            (true, _) => tree::node::<S, OneGroup>(simd, self, top, 0),
            (false, _) => tree::node::<S, General>(simd, self, top, 0),
        };
        if self.rules.fixed_point.is_some() {
            normalise(simd, self);
        }
    }

    fn final_paths(&self, frame: usize, entries: &mut Vec<u64>) {
        let (lanes, bound) = (self.lanes_of(frame), self.bound[frame * self.segment]);
        let entry = |lane: usize| {
            let metric = self.groups[lane / width::<S>()].metric[lane % width::<S>()];
            u64::from(metric.to_bits()) << 32 | lane as u64
        };
        entries.extend(lanes.map(entry));
        entries.retain(|entry| (entry >> 32) as u32 <= bound.to_bits());
    }

    fn codeword(&self, lane: usize, words: &mut [u64]) {
        let rows = words_of(self.top);
        let sums = &self.stages[self.top].last.sums[lane / width::<S>() * rows..][..rows];
        for (word, halves) in words.iter_mut().zip(sums.chunks(2)) {
            let halves = halves.iter().rev().map(|row| u64::from(row[lane % width::<S>()]));
            *word = halves.fold(0, |word, half| word << 32 | half) >> self.skipped;
        }
    }

    fn best_dropped(&self, frame: usize) -> f32 {
        let lanes = if self.segment > 0 { self.lanes_of(frame) } else { 0..width::<S>() };
        self.dropped.as_slice()[lanes]
            .iter()
            .fold(f32::INFINITY, |least, &metric| least.min(metric))
    }

    fn all_dropped(&self) -> [f32; MAX_LANES] {
        dropped::total(self.simd, &self.all_dropped, self.lanes_of_a_list())
    }

    fn work(&self) -> i64 {
        self.work
    }

    fn boxed(&self) -> Box<dyn Pass> {
        Box::new(self.clone())
    }
}
