//! The memory of explored forks against the search without it.

use pac_construct::BitChannels;
use pac_core::{Rewind, SimdLevel};
use pac_testkit::{awkward_llrs, codes, config, word_lengths};
use proptest::prelude::*;

use super::*;
use crate::BranchMetric;

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn no_size_of_the_memory_changes_a_move_or_a_cost(
        code in codes(2..=7, usize::MAX), switches: [bool; 6], words in word_lengths(12), few in 2_usize..200, seed: u64,
        search in prop::sample::select(vec![Search::Classic, Search::BottomUp, Search::TopDown]),
    ) {
        let mut options = FanoOptions::new(BitChannels::of_code(&code, 4.0)?.paper_bias());
        (options.search, options.max_visits, options.test_frozen) = (search, 10_000, switches[0]);
        options.rewind = if switches[1] { Rewind::Replay } else { Rewind::Direct };
        options.threshold = if switches[2] { ThresholdUpdate::Step } else { ThresholdUpdate::Jump };
        if search != Search::Classic {
            (options.adaptive_metric, options.update_explored) = (switches[3].then(AdaptiveMetric::default), switches[4]);
        }
        if switches[5] {
            (options.fixed_point, options.branch_metric) = (Some(words), BranchMetric::Approximate);
        }
        let llrs = awkward_llrs(&code, seed);
        let run = |simd: SimdLevel, most_forks: usize| {
            let mut searcher = FanoDecoder::new(&code, FanoOptions { simd, ..options.clone() }).unwrap().searcher;
            let (mut moves, mut decoded) = (Vec::new(), Decoded::default());
            searcher.tree.load(&llrs, most_forks).unwrap();
            searcher.search(&llrs, &mut decoded, |step| moves.push(step)).unwrap();
            // The memory passes over the bits between two forks.
            moves.retain(|step| !matches!(step, Move::Forward { bit, .. } if !searcher.rules.bits[*bit].tested));
            (decoded, moves)
        };
        let expected = run(SimdLevel::default(), 0);
        for level in SimdLevel::available() {
            prop_assert_eq!(&run(level, few), &expected);
            prop_assert_eq!(&run(level, MOST_FORKS), &expected);
        }
    }
}
