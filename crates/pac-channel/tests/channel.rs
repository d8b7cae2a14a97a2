//! The channels against closed forms, and the bounds against the reference data.

use pac_channel::{Awgn, Bec, Bsc, Rayleigh, bounds, q_function};
use pac_core::{Bits, Channel, SimdLevel};
use pac_testkit::{random_bits, reference};

/// The LLRs of many frames of random bits, each with the sign that it would have for a 0.
fn llrs_of_zero(channel: &impl Channel, frames: u64) -> impl Iterator<Item = f64> {
    let bits = random_bits(1000, 7);
    (0..frames).flat_map(move |seed| {
        let mut llrs = vec![0.0; bits.len()];
        channel.transmit(&bits, seed, &mut llrs).unwrap();
        llrs.iter()
            .zip(bits.iter())
            .map(|(&llr, bit)| f64::from(if bit { -llr } else { llr }))
            .collect::<Vec<_>>()
    })
}

#[track_caller]
fn assert_frequency(hits: usize, trials: usize, probability: f64) {
    let expected = trials as f64 * probability;
    let allowed = 4.0 * (expected * (1.0 - probability)).sqrt();
    assert!((hits as f64 - expected).abs() <= allowed, "{hits} against {expected}");
}

#[test]
fn the_noise_has_the_moments_and_tails_of_a_gaussian() {
    let channel = Awgn::new(0.0, 0.5).unwrap();
    assert_eq!((channel.sigma(), (channel.esn0_db() * 100.0).round()), (1.0, -301.0));
    let (count, edges) = (40_000_000, [0.5, 1.0, 2.0, 3.0, 4.0, 4.6, 5.0]);
    let (mut moments, mut beyond, mut neighbours, mut recent) =
        ([0.0; 4], [[0; 2]; 7], [0.0; 8], [0.0; 8]);
    for z in llrs_of_zero(&channel, count as u64 / 1000).map(|llr| llr / 2.0 - 1.0) {
        (0..4).for_each(|power| moments[power] += z.powi(power as i32 + 1));
        (0..7).for_each(|edge| {
            beyond[edge][usize::from(z < 0.0)] += usize::from(z.abs() > edges[edge])
        });
        (0..8).for_each(|lag| neighbours[lag] += (z * z - 1.0) * recent[lag]);
        recent.copy_within(..7, 1);
        recent[0] = z * z - 1.0;
    }
    let root = (count as f64).sqrt();
    for (sum, (mean, variance)) in
        moments.iter().zip([(0.0, 1.0), (1.0, 2.0), (0.0, 15.0), (3.0, 96.0_f64)])
    {
        assert!((sum / count as f64 - mean).abs() < 4.0 * variance.sqrt() / root, "{moments:?}");
    }
    for (sides, edge) in beyond.iter().zip(edges) {
        sides.iter().for_each(|&hits| assert_frequency(hits, count, q_function(edge)));
    }
    assert!(neighbours.iter().all(|sum| sum.abs() < 8.0 * root), "{neighbours:?}");
}

#[test]
fn uncoded_error_rates_match_their_closed_forms() {
    let errors = |llrs: &mut dyn Iterator<Item = f64>| llrs.filter(|&llr| llr < 0.0).count();
    for ebn0_db in [0.0, 4.0, 8.0] {
        let snr = 10_f64.powf(ebn0_db / 10.0);
        let awgn = errors(&mut llrs_of_zero(&Awgn::new(ebn0_db, 1.0).unwrap(), 2000));
        assert_frequency(awgn, 2_000_000, q_function((2.0 * snr).sqrt()));
        let fading = errors(&mut llrs_of_zero(&Rayleigh::new(ebn0_db, 1.0).unwrap(), 2000));
        assert_frequency(fading, 2_000_000, 0.5 * (1.0 - (snr / (1.0 + snr)).sqrt()));
    }
    for probability in [0.0, 0.01, 0.3] {
        assert_frequency(
            errors(&mut llrs_of_zero(&Bsc::new(probability).unwrap(), 1000)),
            1_000_000,
            probability,
        );
        let erased: Vec<f64> = llrs_of_zero(&Bec::new(probability).unwrap(), 1000)
            .filter(|&llr| llr != f64::INFINITY)
            .collect();
        assert!(erased.iter().all(|&llr| llr == 0.0));
        assert_frequency(erased.len(), 1_000_000, probability);
    }
}

#[test]
fn llrs_are_true_log_likelihood_ratios() {
    // For those, and for no other scale of them, the mean of e^(−LLR/2) is that of 1/cosh(LLR/2).
    fn check(channel: &impl Channel) {
        let gap =
            llrs_of_zero(channel, 1000).map(|llr| (-llr / 2.0).exp() - 1.0 / (llr / 2.0).cosh());
        assert!((gap.sum::<f64>() / 1e6).abs() < 3e-3);
    }
    check(&Awgn::new(1.0, 0.5).unwrap());
    check(&Rayleigh::new(3.0, 0.5).unwrap());
    check(&Bsc::new(0.1).unwrap());
}

#[test]
fn every_simd_level_gives_the_same_noise() {
    let bits = random_bits(100_003, 1);
    let send = |channel: &dyn Channel| {
        let mut llrs = vec![0.0; bits.len()];
        channel.transmit(&bits, 9, &mut llrs).unwrap();
        llrs
    };
    let (awgn, fading) = (Awgn::new(1.0, 0.5).unwrap(), Rayleigh::new(1.0, 0.5).unwrap());
    for level in SimdLevel::available() {
        assert!(send(&awgn.with_simd(level)) == send(&awgn), "{level}");
        assert!(send(&fading.with_simd(level)) == send(&fading), "{level}");
    }
}

#[test]
fn bad_input_is_an_error() {
    assert!(Awgn::new(f64::NAN, 0.5).is_err() && Awgn::new(1.0, 0.0).is_err());
    assert!(Bsc::new(0.6).is_err() && Bec::new(-0.1).is_err());
    assert!(Awgn::new(1.0, 0.5).unwrap().transmit(&Bits::zeros(4), 0, &mut [0.0; 3]).is_err());
    assert!(bounds::rcu(0, 0, 1.0).is_err() && bounds::meta_converse(8, 9, 1.0).is_err());
}

#[test]
fn bounds_are_ordered_probabilities_that_fall_with_the_snr() {
    for (n, k) in [(32, 16), (128, 16), (128, 120), (1024, 512), (32_768, 16_384)] {
        let mut last = [1.0; 2];
        for ebn0_db in [-100.0, -10.0, -2.0, 0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 30.0, 100.0] {
            let now =
                [bounds::meta_converse, bounds::rcu].map(|bound| bound(n, k, ebn0_db).unwrap());
            let normal = bounds::normal_approximation(n, k, ebn0_db).unwrap();
            assert!(
                (0.0..=1.0).contains(&normal) && 0.0 <= now[0],
                "({n},{k}) at {ebn0_db}: {now:?}"
            );
            assert!(now[0] <= now[1] * 1.001 + 1e-300, "({n},{k}) at {ebn0_db}: {now:?}");
            assert!(now[1] <= last[1] * 1.001, "({n},{k}) at {ebn0_db}: {now:?} after {last:?}");
            assert!(
                last[0] > 0.5 || now[0] <= last[0] * 1.001 + 1e-300,
                "({n},{k}) at {ebn0_db}: {now:?} after {last:?}"
            );
            last = now;
        }
    }
}

#[test]
fn the_union_bound_of_a_repetition_code_is_uncoded_bpsk() {
    let bound = bounds::union_bound(8, 1, 3.0, &[(8, 1)]).unwrap();
    assert!((bound / q_function((2.0 * 10_f64.powf(0.3)).sqrt()) - 1.0).abs() < 1e-12);
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn bounds_match_the_reference() {
    for case in reference::entries("normal_approx.json", "cases") {
        let (n, k) = (reference::index(&case["n"]), reference::index(&case["k"]));
        for (ebn0_db, fer) in
            reference::numbers(&case["ebn0_db"]).into_iter().zip(reference::numbers(&case["fer"]))
        {
            let ours = bounds::normal_approximation(n, k, ebn0_db).unwrap();
            assert!(
                (ours / fer - 1.0).abs() < 1e-3,
                "({n},{k}) at {ebn0_db}: {ours} against {fer}"
            );
        }
    }
    let curves = ["normal_approx", "rcu_saddlepoint", "meta_converse_saddlepoint"];
    for (curve, bound) in
        curves.into_iter().zip([bounds::normal_approximation, bounds::rcu, bounds::meta_converse])
    {
        for [ebn0_db, _, _, fer] in reference::published(curve) {
            let ours = bound(128, 64, ebn0_db).unwrap();
            assert!((ours / fer - 1.0).abs() < 0.05, "{curve} at {ebn0_db}: {ours} against {fer}");
        }
    }
}
