//! Profiles, reliabilities and spectra against their definitions and the reference data.

use std::collections::BTreeMap;

use pac_construct::{
    BitChannels, Dega, ModifiedPw, Pw, RmPolar, SpectrumOptions, critical_set, info_set_from_hex,
    minimum_weight, profile_hex, spectrum,
};
use pac_core::{Cancel, CheckNode, Code, Error, Generator, RateProfile, ScState, polar_transform};
use pac_testkit::{Frames, codebook, codes, config, pac_128_64, reference};
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_spectrum_is_that_of_brute_force(code in codes(1..=8, 13), share in 0.0..1.1, threads in 1_usize..4) {
        let mut all: BTreeMap<usize, u64> = BTreeMap::new();
        for (_, codeword) in codebook(&code).skip(1) {
            *all.entry(codeword.count_ones()).or_default() += 1;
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
    let (code, count) = (pac_128_64(), 4000);
    let frames = Frames::new(&code, 2.0, count, 3);
    let mut state = ScState::new(128, CheckNode::MinSum).unwrap();
    let mut measured = vec![0.0; 128];
    for (message, llrs) in frames.messages.iter().zip(frames.llrs.chunks(128)) {
        state.load(llrs).unwrap();
        let mut metric = 0.0;
        for (sum, u) in
            measured.iter_mut().zip(polar_transform(&code.encode(message).unwrap()).unwrap().iter())
        {
            metric = CheckNode::MinSum.extend_metric(metric, state.llr(), u);
            *sum += f64::from(metric) / count as f64;
            state.advance(u);
        }
    }
    let mut expected = 0.0;
    for (penalty, measured) in
        BitChannels::new(128, 0.5, 2.0).unwrap().expected_penalties().iter().zip(measured)
    {
        expected += penalty;
        assert!((expected - measured).abs() < 0.3, "{expected} against {measured}");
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
