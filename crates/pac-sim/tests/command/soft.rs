//! Soft output, rejection and false alarms.

use pac_sim::Counts;

use crate::{Desk, counts, simulate};

pub(crate) const SOFT: &str =
    "code = { n = 128, k = 64 }\nchannel.ebn0_db = 2\nstop.max_frames = 4000
    [[curve]]\ndecoder = 'list'\nlist_size = 8\nreject_above = 0.1";

fn only_counts(experiment: &str) -> Counts {
    counts(&simulate(experiment)).remove(0).2
}

#[test]
fn a_pac_code_predicts_its_fer_and_detects_most_of_its_errors() {
    let (with, without) =
        (only_counts(SOFT), only_counts(&SOFT.replace("reject_above = 0.1", "soft = true")));
    assert!((without.predicted_fer().unwrap() / without.fer() - 1.0).abs() < 0.1, "{without:?}");
    assert_eq!((without.rejected, without.undetected), (0, Some(without.frame_errors)));
    assert_eq!(with.predicted_fer(), without.predicted_fer());
    assert_eq!(with.rejected + with.undetected.unwrap(), with.frame_errors);
    assert!(
        with.frame_errors > without.frame_errors
            && 20 * with.undetected.unwrap() < without.frame_errors
    );
}

#[test]
fn a_run_warns_of_overconfident_soft_output_and_of_no_other() {
    let desk = Desk::with(
        "code = { n = 256, k = 163, generator = 1 }\nchannel.ebn0_db = 3\nstop.max_frames = 10000
        [[curve]]\ndecoder = 'list'\nlist_size = 8\nreject_above = 1e-4",
    );
    desk.run("run e.toml").fails(0, &["overconfident", "accepted 6 wrong messages", "e-3"]);
    let calibrated = Desk::with(SOFT).run("run e.toml");
    assert!(!calibrated.err.contains("overconfident") && calibrated.ok().contains("predicted"));
}

#[test]
fn a_soft_run_resumes_to_the_same_digits() {
    let desk = Desk::with(SOFT);
    desk.run("run e.toml --out r --set stop.max_frames=777 --threads 1").ok();
    let table = desk.run("run e.toml --out r --threads 3 --set plot.y=['fer','undetected']").ok();
    assert_eq!(desk.counts("r"), counts(&simulate(SOFT)));
    assert!(table.contains("predicted") && desk.read("r/fer.svg").contains("0.1: undetected"));
    desk.run("plot r --y FER,predicted_fer --out both.svg").ok();
    assert!(desk.read("both.svg").contains("predicted FER"));
    desk.run("plot r --y predicted").fails(2, &["no column", "predicted_fer"]);
    desk.run("run e.toml --out s --set plot.y=undetcted").fails(2, &["no column"]);
}

#[test]
fn a_crc_of_r_bits_passes_noise_on_one_path_in_two_to_the_r() {
    for signal in ["none", "random"] {
        let desk = Desk::with(format!(
            "code = {{ n = 64, k = 24, standard = '5g-uplink' }}\nchannel = {{ ebn0_db = 3, signal = '{signal}' }}
             stop.frame_errors = 200\n[[curve]]\ndecoder = 'list'\nlist_size = 8"
        ));
        assert!(desk.run("run e.toml --out r").ok().contains("false-alarm rate"));
        assert!(desk.read("r/fer.svg").contains("False-alarm rate"));
        let (low, high) = desk.counts("r")[0].2.fer_interval();
        assert!((0.9 * low..1.1 * high).contains(&(8.0 / 2048.0)), "{signal}: {low} {high}");
        desk.run("run e.toml --out r --set channel.signal=codeword").fails(2, &["channel"]);
    }
}

#[test]
fn rejected_frames_are_errors_of_an_estimate_too() {
    let text = "code = { n = 16, k = 8 }\nchannel.ebn0_db = 7\n[[curve]]\ndecoder = 'list'\nreject_above = 0.001";
    let counted = only_counts(text).fer();
    let estimated = simulate(&format!("rare_events = {{ below = 0.1, precision = 0.2 }}\n{text}"));
    let point = &estimated.curves[0].points[0];
    assert!(
        point.estimate.is_some() && (point.fer() / counted - 1.0).abs() < 0.4,
        "{point:?} {counted}"
    );
}

#[test]
fn what_cannot_be_calibrated_or_counted_is_refused() {
    let desk = Desk::with(SOFT);
    for (overrides, cause) in [
        ("curve.0.check_node=min-sum", "min-sum"),
        ("curve.0.fixed_point=true", "fixed_point"),
        ("curve.0.bounded=true", "bounded"),
        ("curve.0.adaptive=true", "adaptive"),
        ("curve.0.soft=false", "needs soft output"),
        ("curve.0.reject_above=10", "between 0 and 1"),
        ("curve.0.reject_above= --set channel.signal=none", "can reject nothing"),
        ("channel.signal=none --set channel.modulation=16qam", "\"random\""),
        ("channel.signal=none --set rare_events=true", "cannot be estimated"),
    ] {
        desk.run(&format!("run e.toml --set {overrides}")).fails(2, &[cause]);
    }
}

#[test]
fn the_command_writes_codewords_and_soft_output() {
    let desk =
        Desk::with("code = { n = 2, k = 1 }\n[[curve]]\ndecoder = 'list'\nreject_above = 0.1");
    let decode = |flags: &str| desk.pipe(&format!("decode e.toml {flags}"), b"-1.5 0.5\n");
    assert_eq!(decode("--write codeword").ok(), "11\n");
    let details = decode("--details").ok();
    assert!(
        details.contains(",error_probability\n1,rejected,") && details.contains(",0.268"),
        "{details}"
    );
    for flags in ["", "--flip-sign"] {
        let llrs = decode(&format!("--write app_llrs {flags}")).ok();
        let llrs = Vec::from_iter(llrs.split_whitespace().map(|llr| llr.parse::<f32>().unwrap()));
        assert!(llrs.len() == 2 && llrs.iter().all(|llr| (llr + 1.0).abs() < 1e-5), "{llrs:?}");
    }
    decode("--write app_llrs --set curve.0.reject_above=").fails(2, &["soft = true"]);
}
