//! Where the saddlepoint approximations are valid, against error rates that are known exactly.

use pac_channel::{bounds, q_function};

/// The error rate of the only (n,n) code, which no bound from below may exceed.
fn uncoded(n: usize, ebn0_db: f64) -> f64 {
    let bit_error = q_function((2.0 * 10_f64.powf(ebn0_db / 10.0)).sqrt());
    -(n as f64 * (-bit_error).ln_1p()).exp_m1()
}

#[test]
fn the_meta_converse_never_exceeds_the_error_rate_of_uncoded_bits() {
    for n in [1, 2, 8, 128, 1024] {
        for ebn0_db in [-10.0, -3.0, 0.0, 2.0, 4.0, 5.0, 5.5, 6.0, 6.5, 7.0, 8.0, 10.0] {
            let bound = bounds::meta_converse(n, n, ebn0_db).unwrap();
            let exact = uncoded(n, ebn0_db);
            assert!(bound <= exact, "n = {n} at {ebn0_db} dB: {bound} above {exact}");
        }
    }
}

#[test]
fn a_failed_meta_converse_is_none_and_falls_back_to_a_higher_snr() {
    assert_eq!(bounds::meta_converse_if_valid(128, 128, 6.0).unwrap(), None);
    let fallback = bounds::meta_converse(128, 128, 6.0).unwrap();
    let later = bounds::meta_converse_if_valid(128, 128, 8.0).unwrap().unwrap();
    assert!(later < fallback && fallback < uncoded(128, 6.0));
    // Above capacity it would level off near ½, though nearly every frame fails.
    assert_eq!(bounds::meta_converse_if_valid(128, 64, -2.0).unwrap(), None);
    // For one bit it finds nothing above 0.
    assert_eq!(bounds::meta_converse_if_valid(128, 1, 4.0).unwrap(), None);
}

#[test]
fn a_failed_rcu_is_none() {
    // The approximation is at its floor of 2^(k − n) for the first three, and the exact bound 1.6
    // to 1.8 times as high.
    for (n, k, ebn0_db) in [(8, 4, 4.0), (64, 56, 6.0), (256, 192, 8.0), (128, 1, 2.0)] {
        assert_eq!(bounds::rcu_if_valid(n, k, ebn0_db).unwrap(), None, "({n},{k})");
    }
}

#[test]
fn both_are_valid_for_ordinary_codes() {
    for (n, k) in [(32, 16), (128, 16), (128, 64), (1024, 512)] {
        for ebn0_db in [1.0, 3.0, 5.0] {
            assert_eq!(
                [bounds::rcu_if_valid, bounds::meta_converse_if_valid]
                    .map(|bound| bound(n, k, ebn0_db).unwrap()),
                [bounds::rcu, bounds::meta_converse].map(|bound| bound(n, k, ebn0_db).ok()),
                "({n},{k}) at {ebn0_db} dB"
            );
        }
    }
}
