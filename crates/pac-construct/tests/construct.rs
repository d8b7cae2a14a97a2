//! Profiles, reliabilities and spectra against their definitions and the reference data.

use std::collections::BTreeMap;

use pac_construct::{
    Bhattacharyya, BitChannels, Dega, FiveG, Mode, ModifiedPw, Pattern, Pw, RmPolar,
    SpectrumOptions, WordLimits, Words, codewords, critical_set, extended_bch,
    extended_bch_dimensions, info_set_from_hex, minimum_weight, profile_hex, spectrum,
};
use pac_core::{
    Bits, Blueprint, Cancel, CheckNode, Code, Construction, Error, Generator, RateProfile,
    TreeCursor, polar_transform,
};
use pac_testkit::{Frames, codebook, codes, config, pac_128_64, reference};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_light_words_are_those_of_brute_force(code in codes(1..=7, 10), share in 0.0..1.1) {
        let max_weight = (share * code.n() as f64) as usize;
        let of_zeros = code.encode(&Bits::zeros(code.k()))?;
        let difference = |word: Bits| word.iter().zip(of_zeros.iter()).map(|(a, b)| a != b).collect();
        let mut expected: Vec<Bits> = codebook(&code).map(|(_, word)| difference(word)).collect();
        expected.retain(|word| (1..=max_weight).contains(&word.count_ones()));
        expected.sort_by_key(|word| (word.count_ones(), word.to_string()));
        let found = codewords(&code, Some(max_weight), &WordLimits::default())?;
        prop_assert_eq!(found, Words::All(expected));
    }

    #[test]
    fn the_spectrum_is_that_of_brute_force(code in codes(1..=8, 13), share in 0.0..1.1, threads in 1_usize..4) {
        let mut all: BTreeMap<usize, u64> = BTreeMap::new();
        let first = code.encode(&Bits::zeros(code.k()))?;
        for (_, codeword) in codebook(&code).skip(1) {
            *all.entry(codeword.distance(&first)?).or_default() += 1;
        }
        let max_weight = (share * code.n() as f64) as usize;
        let mut options = SpectrumOptions::default();
        options.threads = threads.try_into().ok();
        let expected: Vec<_> = all.range(..=max_weight).map(|(&weight, &count)| (weight, count)).collect();
        prop_assert_eq!(spectrum(&code, max_weight, &options)?, expected);
        prop_assert_eq!(Some(minimum_weight(&code, &options)?), all.pop_first());
    }

    #[test]
    fn every_profile_gives_a_code_of_any_size(m in 1_usize..=12, share in 0.0..1.0) {
        let n = 1_usize << m;
        let k = 1 + (share * n as f64) as usize;
        for profile in [&Dega::new(2.0) as &dyn RateProfile, &RmPolar::new(2.0), &Pw, &ModifiedPw] {
            let code = Code::new(n, k, profile, Generator::POLAR, None)?;
            prop_assert!(code.is_info(n - 1));
            prop_assert_eq!(info_set_from_hex(&profile_hex(&code), n)?, code.info_set());
        }
    }
}

#[test]
fn modified_pw_swaps_the_lightest_rows() {
    assert_eq!(ModifiedPw.info_set(128, 64).unwrap(), pac_128_64().info_set());
    // At (64,32), PW already has every heavier row, so there is nothing to swap in.
    assert_eq!(ModifiedPw.info_set(64, 32), Pw.info_set(64, 32));
}

#[test]
fn the_critical_set_of_reed_muller_is_its_lightest_rows() {
    let lightest: Vec<usize> = (0..128_usize).filter(|index| index.count_ones() == 4).collect();
    assert_eq!(critical_set(&pac_128_64()), lightest);
}

#[test]
fn the_papers_bias_sums_to_its_b() {
    let total: f64 = BitChannels::new(128, 0.5, 4.0).unwrap().paper_bias().iter().sum();
    assert!((total + 12.80).abs() < 0.005, "{total}");
}

#[test]
fn expected_penalties_are_those_of_the_correct_path() {
    let matched = |mode: Mode, n: usize| {
        let matching = Pattern::BitReversed.rate_matching(mode, 128, n).unwrap();
        let info_set = Pw.matched_info_set(&matching, 50).unwrap();
        let construction = Construction::Convolution { info_set, generator: Generator::POLAR };
        Code::from_blueprint(Blueprint::new(construction, matching)).unwrap()
    };
    for code in [
        pac_128_64(),
        matched(Mode::Shorten, 100),
        matched(Mode::Puncture, 100),
        matched(Mode::Repeat, 150),
    ] {
        let count = 3000;
        let frames = Frames::new(&code, 2.0, count, 3);
        let mut cursor = TreeCursor::new(&code, CheckNode::MinSum).unwrap();
        let mut measured = vec![0.0; 128];
        for (message, llrs) in frames.messages.iter().zip(frames.llrs.chunks(code.n())) {
            cursor.load(llrs).unwrap();
            let mut metric = 0.0;
            for (sum, u) in measured
                .iter_mut()
                .zip(polar_transform(&code.mother_codeword(message).unwrap()).unwrap().iter())
            {
                metric = CheckNode::MinSum.extend_metric(metric, cursor.llr(), u);
                *sum += f64::from(metric) / count as f64;
                cursor.advance(u).unwrap();
            }
        }
        let mut expected = 0.0;
        for (penalty, measured) in
            BitChannels::of_code(&code, 2.0).unwrap().expected_penalties().iter().zip(measured)
        {
            expected += penalty;
            assert!((expected - measured).abs() < 0.3, "{code}: {expected} against {measured}");
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn no_profile_takes_a_barred_index(code in codes(1..=8, usize::MAX)) {
        let (matching, count) = (code.rate_matching(), code.info_set().len());
        let profiles = [&Dega::new(2.0) as &dyn RateProfile, &RmPolar::new(2.0), &Pw, &ModifiedPw, &FiveG, &Bhattacharyya::new(0.5)];
        for profile in profiles {
            let set = profile.matched_info_set(matching, count)?;
            prop_assert!(set.len() == count && matching.barred().iter().all(|index| !set.contains(index)));
        }
    }
}

#[test]
fn a_profile_of_your_own_passes_over_barred_indices() {
    struct Last;
    impl RateProfile for Last {
        fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
            Ok((n - count..n).collect())
        }
    }
    let matching = Pattern::Natural.rate_matching(Mode::Shorten, 16, 13).unwrap();
    assert_eq!(Last.matched_info_set(&matching, 2).unwrap(), [11, 12]);
}

#[test]
fn the_erasure_profile_is_that_of_the_plain_recursion() {
    let split = |z: &f64| [2.0 * z - z * z, z * z];
    let erasures = (0..7).fold(vec![0.4], |level, _| level.iter().flat_map(split).collect());
    let mut order: Vec<usize> = (0..128).collect();
    order.sort_by(|&a, &b| erasures[a].total_cmp(&erasures[b]));
    order[..70].sort_unstable();
    assert_eq!(Bhattacharyya::new(0.4).info_set(128, 70).unwrap(), order[..70]);
}

#[test]
fn extended_bch_codes_have_their_known_sizes_and_distances() {
    assert_eq!(
        extended_bch_dimensions(64).unwrap(),
        [63, 57, 51, 45, 39, 36, 30, 24, 18, 16, 10, 7, 1]
    );
    for (n, k, distance) in [(2, 1, 2), (16, 7, 6), (32, 11, 12), (64, 36, 12), (64, 45, 8)] {
        let code = Code::from_parity_check_matrix(&extended_bch(n, k).unwrap()).unwrap();
        assert_eq!(
            (code.k(), minimum_weight(&code, &SpectrumOptions::default()).unwrap().0),
            (k, distance)
        );
    }
    assert!(extended_bch(128, 60).unwrap_err().to_string().contains("57 and 64"));
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn the_5g_profile_is_the_standards_sequence() {
    let sequence: Vec<usize> =
        reference::entries("nr_tables.json", "Q").iter().map(reference::index).collect();
    for count in 1..=1024 {
        let mut best = sequence[1024 - count..].to_vec();
        best.sort_unstable();
        assert_eq!(FiveG.info_set(1024, count).unwrap(), best);
    }
}

#[test]
fn bad_input_is_an_error() {
    assert!(Dega::new(f64::NAN).info_set(8, 4).is_err());
    assert!(Pw.info_set(8, 9).is_err());
    assert!(info_set_from_hex("117", 16).unwrap_err().to_string().contains("leading zeros"));
    assert!(info_set_from_hex("011G", 16).unwrap_err().to_string().contains("'G'"));
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn profiles_match_the_reference() {
    for case in reference::entries("profiles.json", "profiles") {
        let snr = case["design_snr_db"].as_f64().unwrap_or(f64::NAN);
        let profile: &dyn RateProfile = match case["profile"].as_str().unwrap() {
            "dega" => &Dega::new(snr),
            "rm-polar" => &RmPolar::new(snr),
            _ => &Pw,
        };
        let (n, k) = (reference::index(&case["n"]), reference::index(&case["k"]));
        let code = Code::new(n, k, profile, Generator::POLAR, None).unwrap();
        assert_eq!(code.info_set(), reference::indices(&case["info_set"]));
        assert_eq!(critical_set(&code), reference::indices(&case["critical_set"]));
    }
    for case in reference::entries("profiles.json", "dega") {
        let [n, k, snr] = ["n", "k", "design_snr_db"].map(|key| reference::number(&case[key]));
        let channels = BitChannels::new(n as usize, k / n, snr).unwrap();
        for (ours, theirs) in channels.mean_llrs().iter().zip(reference::numbers(&case["mean_llr"]))
        {
            assert!((ours / theirs - 1.0).abs() < 1e-9);
        }
        for (ours, theirs) in
            channels.error_probabilities().iter().zip(reference::numbers(&case["pe"]))
        {
            assert!((ours - theirs).abs() < 1e-11);
        }
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn spectra_match_the_reference() {
    let options = SpectrumOptions::default();
    for case in reference::entries("min_weight.json", "cases") {
        let code = reference::code(&case);
        let pair = |weight, count| (reference::index(weight), reference::index(count) as u64);
        let counts = reference::items(&case["spectrum"]).iter().map(|row| pair(&row[0], &row[1]));
        let ours = spectrum(&code, reference::index(&case["spectrum_up_to"]), &options);
        assert_eq!(ours.unwrap(), counts.collect::<Vec<_>>());
        assert_eq!(minimum_weight(&code, &options).unwrap(), pair(&case["d_min"], &case["a_dmin"]));
    }
}

#[test]
fn a_count_without_end_is_cancelled_from_another_thread() {
    let cancel = Cancel::new();
    let mut options = SpectrumOptions::default();
    options.cancel = Some(&cancel);
    std::thread::scope(|scope| {
        let counting = scope.spawn(|| spectrum(&pac_128_64(), 64, &options));
        std::thread::sleep(std::time::Duration::from_millis(50));
        cancel.cancel();
        assert_eq!(counting.join().unwrap(), Err(Error::Cancelled));
    });
    assert_eq!(minimum_weight(&pac_128_64(), &options), Err(Error::Cancelled));
}

#[test]
fn a_search_for_words_says_which_limit_ended_it() {
    let find = |max_words, max_visits| {
        let mut limits = WordLimits::default();
        limits.max_words = max_words;
        limits.max_visits = max_visits;
        codewords(&pac_128_64(), None, &limits).unwrap()
    };
    assert!(matches!(find(3120, u64::MAX), Words::All(words) if words.len() == 3120));
    assert_eq!(find(3119, u64::MAX), Words::TooMany);
    assert_eq!(find(3120, 1000), Words::TooSlow);
}
