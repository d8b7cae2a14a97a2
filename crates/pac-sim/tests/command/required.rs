//! The search for the required SNR.

use std::sync::atomic::Ordering::Relaxed;

use pac_core::{Bits, Channel, Error};
use pac_sim::{
    ChannelKind, CodeSpec, Curve, Experiment, Required, RequiredSnr, Results, RunOptions, ScSpec,
    Sweep,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::{Desk, counts};

/// Every kind of curve, and a size that one of them cannot have.
pub(crate) const SIZES: &str = "
code.n = 32
required = { fer = 0.02, precision_db = 0.08, k = { from = 8, to = 16, step = 8 } }
curve = [
    { label = '5G', decoder = 'list', list_size = 4, code.standard = '5g-uplink' },
    { label = 'Designed', decoder = 'list', list_size = 4, design.steps = 2 },
    { label = 'Soft', decoder = 'list', list_size = 4, design.steps = 2, false_alarm_rate = 0.02 },
    { decoder = 'fano' },
]";

/// Uncoded BPSK, in effect.
const REPETITION: &str = "code = { n = 2, k = 1 }\ncurve = [{ decoder = 'sc' }]\n";

pub(crate) fn search(text: &str) -> Results {
    Experiment::from_toml(text).unwrap().required_snr(&RunOptions::default(), |_| {}).unwrap()
}

fn only_size(text: &str) -> RequiredSnr {
    search(text).required_snr().remove(0)
}

/// Inverts a whole frame with this probability.
struct Flips(f64);

impl Channel for Flips {
    fn transmit(&self, word: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        let flips = SplitMix64::seed_from_u64(seed).random_bool(self.0);
        for (llr, bit) in llrs.iter_mut().zip(word.iter()) {
            *llr = if bit == flips { 1.0 } else { -1.0 };
        }
        Ok(())
    }
}

fn with_fer(fer: fn(f64) -> f64) -> Sweep {
    Sweep::new("flips", "ebn0_db", &[0.0], move |_, point| Ok(Flips(fer(point.value)))).unwrap()
}

fn repetition_on(sweep: &Sweep, fer: f64, precision_db: f64, seed: u64) -> RequiredSnr {
    let mut experiment = Experiment::new(sweep.clone());
    let mut required = Required::new(fer);
    required.precision_db = precision_db;
    (experiment.required, experiment.seed) = (Some(required), seed);
    let code = CodeSpec::new(2, 1).build().unwrap();
    experiment.add_curve(Curve::builtin(&code, ScSpec::default()).unwrap());
    let mut options = RunOptions::default();
    options.threads = 1.try_into().ok();
    experiment.required_snr(&options, |_| {}).unwrap().required_snr().remove(0)
}

#[test]
fn intervals_cover_closed_forms_whether_steep_or_flat() {
    let [awgn, rayleigh] = [ChannelKind::Awgn, ChannelKind::Rayleigh]
        .map(|kind| Sweep::builtin(kind, &[0.0]).unwrap());
    // At the target, this one falls by a decade in 0.2 dB, as a code of several thousand bits does.
    let steep = with_fer(|snr_db| (-(2.7 * (snr_db - 7.0).max(0.0)).powi(2)).exp());
    let cases = [
        ("Q(√(2·Eb/N0))", awgn, 0.05, 0.2, 1.3123),
        ("flat, with two branches of diversity", rayleigh, 0.05, 0.4, 3.5648),
        ("steep", steep, 0.01, 0.02, 7.0 + 100_f64.ln().sqrt() / 2.7),
    ];
    for (name, sweep, fer, precision_db, truth) in cases {
        let covers = |&seed: &u64| {
            let (low, high) = repetition_on(&sweep, fer, precision_db, seed).interval.unwrap();
            assert!(high - low <= 2.0 * precision_db);
            (low..high).contains(&truth)
        };
        let covered = (0..200).filter(covers).count();
        println!("{name}: {covered} of 200");
        assert!((184..200).contains(&covered), "{name}: {covered} of 200");
    }
}

#[test]
fn a_floor_a_ceiling_and_a_cliff_end_soon() {
    let floor = repetition_on(&with_fer(|snr_db| (0.02 + (-snr_db).exp()).min(1.0)), 0.01, 0.05, 1);
    assert!(floor.snr_db.is_none() && floor.frames < 30_000, "{floor:?}");
    assert!(floor.note.unwrap().contains("never falls clearly below"));

    let ceiling = only_size(&format!("{REPETITION}required.fer = 0.8"));
    assert!(ceiling.note.unwrap().contains("never rises clearly above"));

    let cliff = repetition_on(&with_fer(|snr_db| f64::from(snr_db < 12.34)), 0.01, 0.05, 1);
    let (low, high) = cliff.interval.unwrap();
    assert!((low..=high).contains(&12.34) && high - low <= 0.1 && cliff.note.is_none());
}

#[test]
fn the_stop_rule_holds_for_a_size_and_more_frames_go_on_from_there() {
    let text = format!("{REPETITION}required = {{ fer = 0.01, precision_db = 0.1 }}");
    let desk = Desk::with(&text);
    desk.run("required e.toml --out out --set stop.max_frames=20000")
        .fails(0, &["max_frames came before the precision"]);
    let cut_short = Results::load(desk.path("out")).unwrap().required_snr().remove(0);
    assert!(cut_short.frames == 20_000 && cut_short.snr_db.is_some());

    desk.run("required e.toml --out out --set required.precision_db=0.15").ok();
    desk.run("required e.toml --out out").ok();
    assert_eq!(desk.counts("out"), counts(&search(&text)));
    desk.run("required e.toml --out out --set required.fer=0.1")
        .fails(2, &["FER of [required] was 0.01"]);
    desk.run("required e.toml --out out --set required.fer=0.1 --fresh").ok();
    assert!(desk.read("out/previous-1/required.txt").contains("FER 1e-2"));
}

#[test]
fn a_low_target_is_estimated() {
    // Q(√(2·Eb/N0)) is 1e-9 at 12.5495 dB.
    let results = search(&format!("{REPETITION}required.fer = 1e-9"));
    let size = results.required_snr().remove(0);
    assert!((size.snr_db.unwrap() - 12.5495).abs() < 0.075, "{size:?}");
    assert!(results.curves[0].points.iter().any(|point| point.estimate.is_some()));

    let counted = only_size(&format!(
        "{REPETITION}required.fer = 1e-9\nrare_events = false\nstop.max_frames = 1e5"
    ));
    assert!(counted.note.unwrap().contains("max_frames came before the target"));
}

#[test]
fn neither_threads_nor_interruptions_change_the_result() {
    let (experiment, expected) = (Experiment::from_toml(SIZES).unwrap(), search(SIZES));
    let desk = Desk::with("");
    let mut runs = 0;
    let results = loop {
        runs += 1;
        let mut options = RunOptions::default();
        (options.folder, options.threads) =
            (Some(desk.path("out")), (1 + runs % 3).try_into().ok());
        let mut reports = 0;
        let interrupt = |_: pac_sim::DesignProgress<'_>| {
            reports += 1;
            options.interrupt.store(reports >= 7 * runs, Relaxed);
        };
        let results = experiment.required_snr(&options, interrupt).unwrap();
        if results.is_complete() {
            break results;
        }
    };
    assert!(runs > 5);
    assert_eq!(results.required_snr(), expected.required_snr());
    assert_eq!(counts(&results), counts(&expected));
}

#[test]
fn the_command_writes_tables_a_figure_and_codes_that_can_be_used() {
    let desk = Desk::with(SIZES);
    let outcome = desk.run("required e.toml --out out --set plot.bounds=rcu");
    outcome.fails(0, &["\"5G\" is left out at k = 8"]);
    assert_eq!(outcome.out, desk.read("out/required.txt"));
    let csv = desk.read("out/required.csv");
    assert!(
        csv.starts_with("curve,n,k,ebn0_db,ebn0_db_low,ebn0_db_high,esn0_db,")
            && csv.lines().count() == 8
    );
    assert!(
        ["Message bits k", "RCU bound", "Designed"]
            .iter()
            .all(|text| desk.read("out/required.svg").contains(text))
    );

    desk.run("plot out --y esn0_db --out sizes.tex").ok();
    assert!(desk.read("sizes.tex").contains("$E_s/N_0$ (dB) for FER 2e-2"));
    assert_eq!(desk.run("table out").ok().matches("32 & 16 & ").count(), 4);

    let results = Results::load(desk.path("out")).unwrap();
    let sizes = results.required_snr();
    let (of_5g, designed, soft) = (&sizes[0], &sizes[2], &sizes[4]);
    let gain = designed.gain.unwrap();
    assert!(
        (gain.db - (of_5g.snr_db.unwrap() - designed.snr_db.unwrap())).abs() < 1e-9
            && gain.interval.0 > 0.0
    );
    assert_eq!((of_5g.gain, sizes[1].gain), (None, None));

    // On other frames, the stored code and threshold have the FER and the false alarms that were asked for.
    for signal in ["codeword", "random"] {
        let keys = format!(
            "seed = 7\nstop.frame_errors = 1000\nchannel = {{ ebn0_db = {}, signal = '{signal}' }}",
            soft.snr_db.unwrap()
        );
        let curve = desk.read("out/codes.toml").split("[[curve]]").last().unwrap().to_owned();
        let again = crate::simulate(&format!("{keys}\n[[curve]]{curve}"));
        assert_eq!(again.curves[0].code().unwrap(), results.curves[2].code().unwrap());
        assert!((0.016..0.025).contains(&again.curves[0].points[0].fer()), "{again}");
    }
}

#[test]
fn the_file_of_codes_follows_the_curves_of_the_latest_search() {
    let keys = "code = { n = 16, k = 8 }\nrequired = { fer = 0.1, precision_db = 0.2 }
        [[curve]]\ndecoder = 'sc'\n";
    let desk = Desk::with(format!("{keys}[[curve]]\ndecoder = 'list'\ndesign.steps = 1"));
    desk.write("plain.toml", keys);
    desk.run("required e.toml --out out").ok();
    let codes = desk.read("out/codes.toml");
    desk.run("required plain.toml --out out").ok();
    assert!(!desk.path("out/codes.toml").exists());
    desk.run("required e.toml --out out").ok();
    assert_eq!(desk.read("out/codes.toml"), codes);

    desk.write("out/codes.toml", "# My own.");
    desk.run("required plain.toml --out out").ok();
    desk.run("required e.toml --out out").fails(2, &["codes.toml would be overwritten"]);
    assert_eq!(desk.read("out/codes.toml"), "# My own.");
}

#[test]
fn qam_under_fading_meets_the_crossing_of_a_grid() {
    let keys = "code = { n = 64, k = 32 }\ncurve = [{ decoder = 'sc' }]\n\
                [channel]\nkind = 'rayleigh'\nmodulation = '16qam'\ninterleaver = true\n";
    let found = only_size(&format!("required = {{ fer = 0.05, precision_db = 0.1 }}\n{keys}"));
    let grid = crate::simulate(&format!(
        "stop.frame_errors = 1000\nstop.min_fer = 0.05\n{keys}ebn0_db = {{ from = 5, to = 15, step = 0.5 }}"
    ));
    assert!((found.snr_db.unwrap() - grid.crossings(0.05).unwrap()[0].ebn0_db).abs() < 0.2);
    assert_eq!(found.gap_db, None);
}

#[test]
fn wrong_requests_name_their_cause() {
    let desk = Desk::with(SIZES);
    for (change, cause) in [
        ("required.fer=1", "from 1e-14 to 0.9"),
        ("required.precision_db=0", "from 0.005"),
        ("required.k=8,8", "appears twice"),
        ("required.k.step=0.5", "whole number"),
        ("required.k=40", "40"),
        ("code.k=8", "[required] gives `k` too"),
        ("channel.ebn0_db=2", "chooses its own points"),
        ("stop.frame_errors=10", "leave `frame_errors` out"),
        ("channel.kind=bsc", "and not `crossover`"),
        ("channel.signal=random", "must be a codeword"),
        ("plot.bounds=union", "belongs to one code"),
        ("plot.y=ber", "as `y`"),
        ("curve.0.design=true", "cannot start from it"),
        ("curve.1.design.seconds=5", "unknown key `seconds`"),
        ("curve.1.label=5G", "label of its own"),
        ("curve.2.reject_above=0.1", "without that key"),
        ("curve.2.bounded=true", "remove `bounded`"),
        ("curve.3.false_alarm_rate=0.1", "list decoder"),
    ] {
        desk.run(&format!("required e.toml --set {change}")).fails(2, &[cause]);
    }
    desk.run("run e.toml").fails(2, &["use `pac-sim required`"]);
    desk.run("code e.toml").fails(2, &["a code for each size"]);
    desk.write("e.toml", crate::SMALL);
    desk.run("required e.toml").fails(2, &["needs a [required] table"]);
    desk.run("run e.toml --set curve.0.design=true").fails(2, &["of a file with [required]"]);
    assert!(!desk.path("results").exists());
}
