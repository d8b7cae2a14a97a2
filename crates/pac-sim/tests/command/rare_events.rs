//! Points that are estimated and not counted.

use pac_core::SimdLevel;
use pac_sim::{Cell, Doubt, Estimate, Experiment, Results, StopReason};

use crate::{Desk, counts, simulate, snr::column};

/// Its first point is counted, and its last two are estimated.
pub(crate) const RARE: &str = "code = { n = 32, k = 16 }\nchannel.ebn0_db = [2, 6, 9]\nrare_events.below = 1e-3\n\
    curve = [{ decoder = 'list', list_size = 2 }]\n";

pub(crate) fn estimates(results: &Results) -> Vec<Estimate> {
    let points = results.curves.iter().flat_map(|curve| &curve.points);
    points.filter_map(|point| point.estimate.clone()).collect()
}

pub(crate) fn stored_estimates(desk: &Desk) -> Vec<Estimate> {
    estimates(&Results::load(desk.path("out")).unwrap())
}

#[test]
fn an_estimate_is_marked_in_every_output() {
    let desk = Desk::with(RARE);
    assert_eq!(desk.run("run e.toml --out out").ok().matches("estimated").count(), 2);
    let results = Results::load(desk.path("out")).unwrap();
    let texts = ["counted", "estimated", "estimated"].map(|text| Cell::Text(text.to_owned()));
    assert_eq!(column(&results, "method"), texts);
    for name in ["frames", "frame_errors", "ber", "time_steps", "ml_lower_bound", "undetected"] {
        assert_ne!(column(&results, name)[0], Cell::Empty);
        assert_eq!(column(&results, name)[1..], [Cell::Empty, Cell::Empty]);
    }
    assert_eq!(desk.read("out/results.json").matches("\"estimate\"").count(), 2);
    assert!(results.is_complete() && estimates(&results).iter().all(Estimate::is_reliable));

    desk.run("plot out/results.csv --out again.svg").ok();
    for figure in ["out/fer.svg", "again.svg"] {
        assert!(desk.read(figure).contains("rare-event estimates"));
    }
}

#[test]
fn the_other_points_are_counted_as_without_it() {
    let plain = RARE.replace("rare_events.below = 1e-3", "").replace(", 6, 9", "");
    assert_eq!(counts(&simulate(RARE))[..1], counts(&simulate(&plain)));
}

#[test]
fn the_numbers_are_the_same_on_any_threads_and_simd_level() {
    let (desk, expected) = (Desk::with(RARE), estimates(&simulate(RARE)));
    for flags in
        ["--threads 1", &format!("--threads 3 --simd {}", SimdLevel::available().last().unwrap())]
    {
        desk.run(&format!("run e.toml --out out --fresh {flags}")).ok();
        assert_eq!(stored_estimates(&desk), expected);
    }
}

/// Replicates of two releases are averaged, so a change here needs a new stream version.
#[test]
fn the_first_sixteen_replicates_of_a_seed_are_pinned() {
    let text = RARE.replace("[2, 6, 9]", "9") + "rare_events.max_decodings = 677_056";
    let Estimate { fer, islands, decodings, .. } = estimates(&simulate(&text))[0];
    assert_eq!((fer, islands, decodings), (2.948195719492518e-13, 16, 677_056));
}

/// The file holds the results of [`RARE`] from a release whose intervals did not allow for skewness.
/// Never edit it: it stands for the files that users have.
#[test]
fn stored_estimates_open_unchanged_and_resume_under_the_present_rule() {
    let desk = Desk::with(RARE);
    desk.write("out/results.json", include_str!("data/format-2-estimates.json"));
    let stored = stored_estimates(&desk);
    assert_eq!((stored[1].fer, stored[1].islands), (2.948195719492518e-13, 16));

    desk.run("run e.toml --out out").ok();
    let resumed = stored_estimates(&desk);
    assert!(resumed[1].islands > stored[1].islands);
    assert_eq!(resumed, estimates(&simulate(RARE)));
}

#[test]
fn a_limit_leaves_a_flagged_estimate_that_a_later_run_completes() {
    let desk = Desk::with(RARE);
    let table = desk.run("run e.toml --out out --set rare_events.max_decodings=1").ok();
    assert!(table.contains("max_decodings; UNRELIABLE: few islands"), "{table}");
    assert!(desk.read("out/fer.svg").contains("UNRELIABLE"));
    assert!(desk.read("out/results.csv").contains(",no,few_islands"));

    // A run without estimates keeps the replicates.
    desk.run("run e.toml --out out --set rare_events=false --set stop.max_frames=100").ok();
    assert!(
        stored_estimates(&desk).is_empty() && desk.read("out/results.json").contains("has_mixed")
    );
    desk.run("run e.toml --out out").ok();
    assert_eq!(stored_estimates(&desk), estimates(&simulate(RARE)));
}

#[test]
fn the_counting_before_an_estimate_obeys_its_time_limit_and_leaves_it_time() {
    for table in ["rare_events", "stop"] {
        // Without the limit, 10¹⁴ frames would be counted first.
        let has_estimate = |seconds: u32| {
            let results = simulate(&format!(
                "code = {{ n = 8, k = 1 }}\nchannel.ebn0_db = 15\ncurve = [{{ decoder = 'sc' }}]\n\
                 stop.max_frames = 1e15\nrare_events.below = 1e-13\n{table}.max_seconds = {seconds}"
            ));
            estimates(&results).len() == 1
        };
        // A busy machine needs a longer limit. If the counting took all the time, none would do.
        assert!([1, 4, 16].into_iter().any(has_estimate), "{table}");
    }
}

#[test]
fn a_killed_run_ends_with_the_same_estimate() {
    let desk = Desk::with(RARE.replace("[2, 6, 9]", "9") + "rare_events.precision = 0.001");
    let mut child = crate::survival::started(&mut desk.command("run e.toml --out out --threads 1"));
    while !desk.path("out/results.json").exists() || stored_estimates(&desk).is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let end = stored_estimates(&desk)[0].decodings + 100_000;
    let command = format!("run e.toml --out out --set rare_events.max_decodings={end}");
    desk.run(&command).ok();
    let resumed = stored_estimates(&desk);
    desk.run(&format!("{command} --fresh")).ok();
    assert_eq!(resumed, stored_estimates(&desk));
}

#[test]
fn estimates_agree_with_counts_for_every_kind_of_decoder_and_channel() {
    let sc = "decoder = 'sc'";
    for (channel, curve) in [
        ("ebn0_db = 5", "decoder = 'sc', check_node = 'exact'"),
        (
            "ebn0_db = 5",
            "decoder = 'sc', fixed_point = { channel_bits = 3, llr_bits = 4, metric_bits = 6, step = 2 }",
        ),
        ("ebn0_db = 5", "decoder = 'fano', search = 'top-down', bias_snr_db = 'channel'"),
        ("ebn0_db = 5", "decoder = 'stack', depth = 2"),
        ("kind = 'rayleigh', ebn0_db = 9", sc),
        ("kind = 'bsc', crossover = 0.02", "decoder = 'list', list_size = 2"),
        ("kind = 'bec', erasure = 0.25", sc),
    ] {
        let text = format!(
            "code = {{ n = 14, k = 5 }}\nchannel = {{ {channel} }}\ncurve = [{{ {curve} }}]\n"
        );
        let counted = simulate(&format!("{text}stop.frame_errors = 400")).curves[0].points[0].fer();
        let estimate = &estimates(&simulate(&format!("{text}rare_events.below = 0.1")))[0];
        assert!(
            (estimate.fer / counted - 1.0).abs() < 0.17,
            "{text}: {estimate:?} against {counted}"
        );
    }
}

#[test]
fn a_code_whose_low_weight_codewords_are_out_of_reach_says_so() {
    let results = simulate(
        "code = { n = 1100, k = 360, standard = '5g-uplink' }\nchannel.ebn0_db = 3\n\
         rare_events = { below = 0.1, max_decodings = 1 }\ncurve = [{ decoder = 'sc' }]",
    );
    assert_eq!(results.curves[0].points[0].stop_reason, StopReason::MaxDecodings);
    assert!(estimates(&results)[0].doubts.contains(&Doubt::FloorMayBeMissed));
}

/// Importance sampling gives 2.7e-8 for the adaptive list. Half of that is false passes of SC, which
/// few replicates meet.
#[test]
fn an_estimate_that_may_lack_the_false_passes_of_an_adaptive_list_is_not_reliable() {
    let doubts = |code: &str, esn0_db: f64, adaptive: bool| {
        let results = simulate(&format!(
            "code = {{ {code} }}\nchannel.esn0_db = {esn0_db}\nrare_events = {{ below = 0.1, precision = 1 }}\n\
             curve = [{{ decoder = 'list', list_size = 8, adaptive = {adaptive} }}]"
        ));
        estimates(&results).remove(0).doubts
    };
    let uplink = "n = 60, k = 24, standard = '5g-uplink'";
    assert_eq!(doubts(uplink, 3.0, true), [Doubt::FewFalsePasses]);
    assert_eq!(doubts(uplink, 0.5, false), []);
    // With a short CRC they are common.
    assert_eq!(doubts("n = 32, k = 12, crc = 0xB", 2.0, true), []);
}

#[test]
fn what_cannot_be_estimated_is_refused_by_name() {
    for (more, phrase) in [
        ("channel.modulation = '16qam'", "16qam"),
        ("rare_events.precision = 30", "0.3 means"),
        ("rare_events.belw = 1", "did you mean `below`"),
    ] {
        let message = Experiment::from_toml(&format!("{RARE}{more}")).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn spectrum_lists_the_words_that_it_counts() {
    let desk = Desk::with("code = { n = 8, k = 4, generator = 1 }");
    let code = pac_sim::CodeSpec::new(8, 4).build().unwrap();
    let mut expected: Vec<String> =
        pac_testkit::codebook(&code).map(|(_, word)| word.to_string()).collect();
    expected.sort_by_key(|word| (word.matches('1').count(), word.clone()));
    assert_eq!(
        desk.run("spectrum e.toml --words").ok().lines().collect::<Vec<_>>(),
        expected[1..15]
    );
    assert_eq!(desk.run("spectrum e.toml --words --max-weight 8").ok().lines().count(), 15);
}

#[test]
fn an_override_reaches_into_the_short_form() {
    let desk = Desk::with(format!("rare_events = true\n{}", crate::SMALL));
    let overrides = ["rare_events.precision=0.15".to_owned()];
    let rule = pac_sim::Experiment::from_file(desk.path("e.toml"), &overrides).unwrap().rare_events;
    assert_eq!(rule.map(|rule| (rule.precision, rule.below)), Some((0.15, 1e-5)));
}
