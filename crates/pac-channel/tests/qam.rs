//! QAM against closed forms and the reference data.

use pac_channel::{Demapper, Modulation, Qam, q_function};
use pac_core::{Bits, Channel, SimdLevel};
use pac_testkit::{random_bits, reference};

const QAM: [Modulation; 5] = [
    Modulation::Qpsk,
    Modulation::Qam16,
    Modulation::Qam64,
    Modulation::Qam256,
    Modulation::Qam1024,
];

fn sent(channel: &Qam, bits: &Bits, seed: u64) -> Vec<f32> {
    let mut llrs = vec![f32::NAN; bits.len()];
    channel.transmit(bits, seed, &mut llrs).unwrap();
    llrs
}

fn wrong_bits(llrs: &[f32], bits: &Bits) -> usize {
    llrs.iter().zip(bits.iter()).filter(|&(&llr, bit)| (llr < 0.0) != bit).count()
}

#[test]
fn every_length_and_level_gives_the_same_clean_llrs() {
    for modulation in QAM {
        for n in [2, 7, 64, 161, 1000, 32_768] {
            let bits = random_bits(n, n as u64);
            let plain = Qam::new(modulation, 100.0).unwrap();
            let faded = plain.clone().with_fading().with_interleaver(n, 3).unwrap();
            let noisy = Qam::new(modulation, 9.0).unwrap().with_fading();
            assert_eq!(
                wrong_bits(&sent(&plain, &bits, 1), &bits)
                    + wrong_bits(&sent(&faded, &bits, 1), &bits),
                0
            );
            for level in SimdLevel::available() {
                assert_eq!(sent(&noisy.clone().with_simd(level), &bits, 2), sent(&noisy, &bits, 2));
            }
        }
    }
}

#[test]
fn without_noise_the_llrs_are_those_of_the_standards_symbols() {
    for modulation in QAM {
        let bits = random_bits(20 * modulation.bits_per_symbol(), 1);
        let plain = modulation.demap(&modulation.map(&bits), 1e-10, Demapper::Exact).unwrap();
        for (fast, plain) in
            sent(&Qam::new(modulation, 100.0).unwrap(), &bits, 1).into_iter().zip(plain)
        {
            assert!((f64::from(fast) / plain - 1.0).abs() < 2e-3, "{modulation:?}: {fast} {plain}");
        }
    }
}

/// An exact LLR tells how often its own sign is wrong.
#[test]
fn exact_llrs_foretell_their_errors() {
    let bits = random_bits(300_000, 1);
    for (modulation, esn0_db) in QAM.into_iter().zip([2.0, 6.0, 11.0, 16.0, 21.0]) {
        let awgn = Qam::new(modulation, esn0_db).unwrap();
        for channel in [awgn.clone(), awgn.with_fading()] {
            let llrs = sent(&channel, &bits, 1);
            let foretold: f64 =
                llrs.iter().map(|llr| 1.0 / (1.0 + f64::from(llr.abs()).exp())).sum();
            assert!(
                (wrong_bits(&llrs, &bits) as f64 / foretold - 1.0).abs() < 0.02,
                "{modulation:?}"
            );
        }
    }
}

#[test]
fn bit_error_rates_have_their_closed_forms() {
    let bits = random_bits(600_000, 2);
    let d = (10.0_f64 / 5.0).sqrt();
    let of_16 = (3.0 * q_function(d) + 2.0 * q_function(3.0 * d) - q_function(5.0 * d)) / 4.0;
    for (channel, ber) in [
        (Qam::new(Modulation::Qpsk, 0.0).unwrap(), q_function(1.0)),
        (
            Qam::new(Modulation::Qpsk, 10.0).unwrap().with_fading(),
            0.5 * (1.0 - (5.0_f64 / 6.0).sqrt()),
        ),
        (Qam::new(Modulation::Qam16, 10.0).unwrap().with_demapper(Demapper::MaxLog), of_16),
    ] {
        let found = wrong_bits(&sent(&channel, &bits, 1), &bits) as f64 / bits.len() as f64;
        assert!((found / ber - 1.0).abs() < 0.02, "{found} against {ber}");
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn symbols_and_max_log_llrs_match_the_reference() {
    for case in reference::entries("nr_qam.json", "cases") {
        let width = reference::index(&case["bits_per_symbol"]);
        let modulation = QAM[width / 2 - 1];
        let complex = |key: &str| -> Vec<f64> {
            reference::items(&case[key]).iter().flat_map(reference::numbers).collect()
        };
        let assert_close = |ours: &[f64], theirs: Vec<f64>| {
            assert_eq!(ours.len(), theirs.len());
            assert!(ours.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() < 1e-9));
        };
        assert_close(
            modulation.map(&reference::bits(&case["bits"])).as_flattened(),
            complex("symbols"),
        );
        let llrs = modulation.demap(
            complex("received").as_chunks().0,
            reference::number(&case["n0"]),
            Demapper::MaxLog,
        );
        assert_close(&llrs.unwrap(), reference::numbers(&case["llr_max_log"]));
    }
}

#[test]
#[ignore = "needs PAC_REFERENCE_DIR"]
fn uncoded_bit_error_rates_agree_with_aff3cts() {
    let mut compared = 0;
    for line in reference::text("aff3ct_fer.csv").lines().filter(|line| line.starts_with("Uncoded"))
    {
        let fields: Vec<&str> = line.split(',').collect();
        let [n, width, ebn0_db, frames, errors] =
            [2, 11, 13, 14, 15].map(|column| fields[column].parse::<f64>().unwrap());
        let (ber, modulation) = (errors / (frames * n), QAM[width as usize / 2 - 1]);
        if ber < 1e-5 {
            continue;
        }
        let awgn =
            Qam::new(modulation, ebn0_db + modulation.esn0_offset_db(n as usize, 1.0)).unwrap();
        let channel = if fields[12] == "RAYLEIGH" { awgn.with_fading() } else { awgn }
            .with_demapper(Demapper::MaxLog);
        let (mut bits_sent, mut ours) = (0.0, 0.0);
        while ours < errors.min(4e4).min(ber * 3e7) {
            let bits = random_bits(n as usize, bits_sent as u64);
            ours += wrong_bits(&sent(&channel, &bits, !(bits_sent as u64)), &bits) as f64;
            bits_sent += n;
        }
        // A deep fade makes several errors at once.
        let deviation = (1.5 * (1.0 / ours + 1.0 / errors)).sqrt();
        assert!(
            (ours / bits_sent / ber).ln().abs() < 3.5 * deviation,
            "{line}: {}",
            ours / bits_sent
        );
        compared += 1;
    }
    assert!(compared > 30);
}
