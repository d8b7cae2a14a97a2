//! Low-weight codewords from disjoint information sets: the Brouwer-Zimmermann algorithm.
//!
//! The positions are cut into disjoint sets, each of independent columns of G. For each set, G is made
//! systematic on it, so that a sum of t rows has t ones there. A *level* of a set is all its sums of t
//! rows. If set i has run through t_i levels, from 0 up, then every word that is not yet found has at
//! least t_i ones in it. So once Σ t_i exceeds w, all words of weight up to w have been found.
//!
//! A set of fewer than k positions leaves some rows that are zero on it. Every sum of those is added to
//! every sum of a level, so each of them doubles the work.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fearless_simd::{dispatch, prelude::*, u64x8};
use fearless_simd_macros::simd;
use pac_core::{
    Error, Matrix, SimdLevel,
    internal::{self, packed, parallel, sorting},
};

use super::options::SpectrumOptions;

/// The positions are cut up in this many pseudo-random orders, and the largest sets are kept.
const ORDERS: u64 = 4;
/// Only a code of very low rate has more sets than this, and there the other methods are faster.
const MOST_SETS: usize = 64;

/// The innermost loop runs over sums of two rows, if a set has no more rows than this. That loop is
/// otherwise too short for SIMD.
const MOST_ROWS_FOR_PAIRS: usize = 256;

/// The time for 64 bits of one sum on a present-day core. It lies between the times that were measured
/// with AVX-512 and with AVX2 on a (128,64) code.
const NANOSECONDS_PER_WORD: f64 = 0.4;

const BLOCK: usize = 8;

#[derive(Debug)]
struct Set {
    mask: Vec<u64>,
    /// Each of these has a single one in the set.
    rows: Vec<Vec<u64>>,
    /// These are zero in the set.
    zero_rows: Vec<Vec<u64>>,
}

/// The disjoint sets of one code.
#[derive(Debug)]
pub(crate) struct InformationSets(Vec<Set>);

impl InformationSets {
    /// About the time that [`InformationSets::new`] takes for a code of this size.
    pub(crate) fn setup_nanoseconds(n: usize, k: usize) -> f64 {
        ORDERS as f64 * k as f64 * n.min(MOST_SETS * k) as f64 * n.div_ceil(64) as f64
    }

    pub(crate) fn new(g: &Matrix) -> Self {
        let sizes = |sets: &Vec<Set>| Vec::from_iter(sets.iter().map(|set| set.rows.len()));
        Self((0..ORDERS).map(|order| cut(g, order)).max_by_key(sizes).unwrap_or_default())
    }

    /// The levels of each set that reach `max_weight` soonest, and about the time that they take.
    fn plan(&self, max_weight: usize) -> (Vec<usize>, f64) {
        let mut levels = vec![0; self.0.len()];
        let mut next_sums: Vec<f64> =
            self.0.iter().map(|set| (set.zero_rows.len() as f64).exp2()).collect();
        let mut sums = 0.0;
        for _ in 0..=max_weight {
            let Some(set) =
                (0..levels.len()).min_by(|&a, &b| next_sums[a].total_cmp(&next_sums[b]))
            else {
                break;
            };
            let rows = self.0[set].rows.len();
            sums += next_sums[set];
            if levels[set] == rows {
                // This set has given every word.
                levels[set] += 1;
                break;
            }
            next_sums[set] *= (rows - levels[set]) as f64 / (levels[set] + 1) as f64;
            levels[set] += 1;
        }
        (levels, sums * self.0[0].mask.len() as f64 * NANOSECONDS_PER_WORD)
    }

    /// About the time that [`InformationSets::search`] takes on one core.
    pub(crate) fn nanoseconds(&self, max_weight: usize) -> f64 {
        self.plan(max_weight).1
    }

    /// Calls `reach` once for each word of weight 1 to `max_weight`, with the state of its thread,
    /// until it returns false. Returns those states.
    pub(crate) fn search<State: Default + Send>(
        &self,
        max_weight: usize,
        options: &SpectrumOptions<'_>,
        reach: impl Fn(&mut State, &[u64]) -> bool + Sync,
    ) -> Result<Vec<State>, Error> {
        let (levels, _) = self.plan(max_weight);
        let tables: Vec<_> =
            self.0.iter().zip(&levels).map(|(set, &levels)| set.tables(levels)).collect();
        // A part is the sums of one level that have the same last row.
        let mut parts = Vec::new();
        for (number, set) in self.0.iter().enumerate() {
            for level in 0..levels[number] {
                let last_rows = if level == 0 { 0..1 } else { level - 1..set.rows.len() };
                parts.extend(last_rows.map(|last_row| (number, level, last_row)));
            }
        }
        let (progress, has_ended) = (options.counter(parts.len()), AtomicBool::new(false));
        let search_part = |state: &mut State, (number, level, last_row): (usize, usize, usize)| {
            let set = &self.0[number];
            let mut on_word = |word: &[u64]| {
                let ones_in =
                    |set: &Set| weight(word.iter().zip(&set.mask).map(|(word, mask)| word & mask));
                let is_new = self.0[..number]
                    .iter()
                    .zip(&levels)
                    .all(|(set, &levels)| ones_in(set) >= levels);
                if is_new && word.iter().any(|&word| word != 0) && !reach(state, word) {
                    has_ended.store(true, Relaxed);
                }
            };
            let mut walk = Walk {
                rows: &set.rows,
                tables: &tables[number],
                sum: if level == 0 { vec![0; set.mask.len()] } else { set.rows[last_row].clone() },
                max_weight,
                on_word: &mut on_word,
                must_stop: &|| has_ended.load(Relaxed) || options.check_cancel().is_err(),
            };
            // The sums of the rows that are zero on the set, in Gray order.
            let must_stop = walk.must_stop;
            for gray in (1..=1_u64 << set.zero_rows.len()).take_while(|_| !must_stop()) {
                dispatch!(internal::level(SimdLevel::default()), simd => add_rows(simd, &mut walk, level.saturating_sub(1), last_row));
                let changed = set.zero_rows.get(gray.trailing_zeros() as usize);
                packed::add(&mut walk.sum, changed.map_or(&[], Vec::as_slice));
            }
            progress()
        };
        Ok(parallel::map(options.thread_count(), parts.into_iter(), search_part)?.1)
    }
}

/// The Hamming weight of packed bits.
pub(super) fn weight(words: impl IntoIterator<Item = u64>) -> usize {
    words.into_iter().map(|word| word.count_ones() as usize).sum()
}

/// Cuts the positions into sets, taking them in the pseudo-random order of this number.
fn cut(g: &Matrix, order: u64) -> Vec<Set> {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut left: Vec<usize> = (0..g.columns()).collect();
    sorting::sort_by_key(&mut left, |&position| {
        (position as u64 + 1).wrapping_mul(GOLDEN_RATIO.wrapping_pow(order as u32))
    });
    let mut rows: Vec<Vec<u64>> = g.rows().iter().map(|row| row.words().to_vec()).collect();
    let mut sets = Vec::new();
    while sets.len() < MOST_SETS {
        let mut chosen = Vec::new();
        left.retain(|&position| {
            let rank = chosen.len();
            let Some(found) = (rank..rows.len()).find(|&row| packed::get(&rows[row], position))
            else {
                return true;
            };
            rows.swap(rank, found);
            let pivot_row = std::mem::take(&mut rows[rank]);
            let others =
                rows.iter_mut().filter(|row| !row.is_empty() && packed::get(row, position));
            others.for_each(|row| packed::add(row, &pivot_row));
            rows[rank] = pivot_row;
            chosen.push(position);
            false
        });
        if chosen.is_empty() {
            break;
        }
        let (systematic, zero_rows) = rows.split_at(chosen.len());
        let mask = packed::of_ones(g.columns(), chosen);
        sets.push(Set { mask, rows: systematic.to_vec(), zero_rows: zero_rows.to_vec() });
    }
    sets
}

/// Words in blocks of eight: the first 64 bits of each, then the next 64 bits of each, and so on.
type Table = Vec<[u64; BLOCK]>;

impl Set {
    /// The rows, and then the sums of two rows if they are of use. Both are ordered by their last row.
    fn tables(&self, levels: usize) -> Vec<Table> {
        let table = |sums: &[Vec<u64>]| -> Table {
            let column = |block: &[Vec<u64>], word: usize| {
                std::array::from_fn(|lane| block.get(lane).map_or(0, |sum| sum[word]))
            };
            sums.chunks(BLOCK)
                .flat_map(|block| (0..self.mask.len()).map(move |word| column(block, word)))
                .collect()
        };
        let mut tables = vec![table(&self.rows)];
        if levels > 3 && self.rows.len() <= MOST_ROWS_FOR_PAIRS {
            let mut pairs = Vec::new();
            for (last, row) in self.rows.iter().enumerate() {
                self.rows[..last]
                    .iter()
                    .for_each(|other| packed::add(pairs.push_mut(row.clone()), other));
            }
            tables.push(table(&pairs));
        }
        tables
    }
}

/// The sums of one part.
struct Walk<'a> {
    rows: &'a [Vec<u64>],
    tables: &'a [Table],
    /// The sum of the rows so far.
    sum: Vec<u64>,
    max_weight: usize,
    on_word: &'a mut dyn FnMut(&[u64]),
    must_stop: &'a dyn Fn() -> bool,
}

/// Reports each low-weight word that is the walk's sum plus `count` rows below `end`.
#[simd]
fn add_rows<S: Simd>(simd: S, walk: &mut Walk<'_>, count: usize, end: usize) {
    if count == 0 {
        if weight(walk.sum.iter().copied()) <= walk.max_weight {
            (walk.on_word)(&walk.sum);
        }
    } else if let Some(table) = walk.tables.get(count - 1) {
        let sums = if count == 1 { end } else { end * end.saturating_sub(1) / 2 };
        for (index, block) in
            table.chunks_exact(walk.sum.len()).take(sums.div_ceil(BLOCK)).enumerate()
        {
            let mut weights = u64x8::splat(simd, 0);
            for (&words, &sum) in block.iter().zip(&walk.sum) {
                weights += (u64x8::simd_from(simd, words) ^ sum).count_ones();
            }
            let are_low = weights.simd_le(walk.max_weight as u64);
            if are_low.any_true() {
                for lane in
                    packed::ones(are_low.to_bitmask()).filter(|lane| index * BLOCK + lane < sums)
                {
                    let word: Vec<u64> =
                        block.iter().zip(&walk.sum).map(|(words, sum)| words[lane] ^ sum).collect();
                    (walk.on_word)(&word);
                }
            }
        }
    } else if count <= walk.tables.len() + 1 || !(walk.must_stop)() {
        for row in count - 1..end {
            packed::add(&mut walk.sum, &walk.rows[row]);
            add_rows(simd, walk, count - 1, row);
            packed::add(&mut walk.sum, &walk.rows[row]);
        }
    }
}
