//! Which stored counts a changed experiment resumes from.

use std::{fs, path::Path};

use pac_sim::{Experiment, Point, Results, RunOptions};

use crate::{Desk, counts, snr::column};

/// An experiment with a Fano curve for each of these sets of keys.
pub(crate) fn fano_curves(curves: &[&str]) -> String {
    let curves = curves.iter().map(|keys| format!("[[curve]]\ndecoder = 'fano'\n{keys}\n"));
    format!("code = {{ n = 32, k = 16 }}\nchannel.ebn0_db = [1, 2]\n{}", String::from_iter(curves))
}

/// Runs an experiment in a folder, through the library, which spares the figures.
pub(crate) fn run_in(desk: &Desk, folder: &str, experiment: &str, save_failures: usize) -> Results {
    let mut options = RunOptions::default();
    options.folder = Some(desk.path(folder));
    options.save_failures = save_failures;
    Experiment::from_toml(experiment).unwrap().run(&options).unwrap()
}

/// Runs Fano curves, and gives the points of each. Equal seconds show a point that was not run again.
fn run(desk: &Desk, curves: &[&str]) -> Vec<Vec<Point>> {
    run_in(desk, "out", &fano_curves(curves), 0)
        .curves
        .into_iter()
        .map(|curve| curve.points)
        .collect()
}

#[test]
fn swapped_labels_keep_their_decoders_counts() {
    let desk = Desk::with("");
    let before = run(&desk, &["label = 'A'\ndelta = 1", "label = 'B'\ndelta = 4"]);
    assert_ne!(before[0][0].counts, before[1][0].counts);
    assert_eq!(run(&desk, &["label = 'B'\ndelta = 1", "label = 'A'\ndelta = 4"]), before);
}

#[test]
fn unlabelled_curves_can_be_deleted_added_and_brought_back() {
    let desk = Desk::with("");
    let before = run(&desk, &["delta = 1", "delta = 4"]);
    assert_eq!(run(&desk, &["delta = 4"]), before[1..]);
    // A set-aside curve and a live one are both stored as "Fano".
    let with_new = run(&desk, &["delta = 2", "delta = 4"]);
    assert_eq!(with_new[1], before[1]);
    let all = run(&desk, &["delta = 1", "delta = 4", "delta = 2"]);
    assert_eq!((&all[..2], &all[2]), (&before[..], &with_new[0]));
}

#[test]
fn twins_keep_their_own_counts() {
    let desk = Desk::with("");
    let before = run(&desk, &["label = 'A'", "label = 'B'"]);
    assert_eq!(run(&desk, &["label = 'B'"]), before[1..]);
    assert_eq!(run(&desk, &["label = 'C'", "label = 'B'"]), before);
}

#[test]
fn another_decoder_in_the_place_of_stored_counts_is_refused() {
    let desk = Desk::with("");
    run(&desk, &["delta = 1", "delta = 4"]);
    desk.write("e.toml", fano_curves(&["delta = 1", "delta = 3"]));
    desk.run("run e.toml --out out").fails(2, &["\"Fano (2)\", delta was 4.0 and is now 3.0"]);
}

/// Copies a folder of an earlier release to `out`, and returns its experiment. It checks that the
/// folder opens whole: saving it again keeps every line.
fn copy_stored_folder(desk: &Desk, name: &str) -> String {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/data").join(name);
    let read = |name: &str| fs::read_to_string(stored.join(name)).unwrap().replace("\r\n", "\n");
    Results::load(&stored).unwrap().save(desk.path("copy")).unwrap();
    for name in ["results.json", "results.csv", "results.txt"] {
        // Later formats add lines, and columns at the end.
        let copy = desk.read(&format!("copy/{name}"));
        let mut lines = copy.lines();
        for line in read(name)
            .lines()
            .filter(|line| !line.contains("format_version") && !line.contains("checksum"))
        {
            assert!(lines.any(|copied| copied.starts_with(line)), "{line}");
        }
        desk.write(&format!("out/{name}"), read(name));
    }
    read("experiment.toml")
}

/// The first release ran this folder to 200 errors, and then to 400 at the first point alone, keeping
/// 150 failed frames. So it has points set aside, and a gap after the hundredth failed frame. Never
/// edit it: it stands for the folders that users have.
#[test]
fn a_folder_of_format_1_opens_whole_and_resumes() {
    let desk = Desk::with("");
    let experiment = copy_stored_folder(&desk, "format-1-folder");
    let more = experiment.replace("frame_errors = 200", "frame_errors = 450");
    let resumed = run_in(&desk, "out", &more, 150);
    assert_eq!(counts(&resumed), counts(&run_in(&desk, "new", &more, 150)));
    assert_eq!(counts(&resumed).len(), 4);
}

/// The second release stored this folder, with one counted and one estimated point. Never edit it.
#[test]
fn a_folder_of_format_2_opens_whole_and_resumes_its_estimate() {
    let desk = Desk::with("");
    let experiment = copy_stored_folder(&desk, "format-2-folder");
    let estimate = |results: &Results| results.curves[0].points[1].estimate.clone().unwrap();
    let stored = Results::load(desk.path("out")).unwrap();
    let more = experiment.replace("= 50", "= 80").replace("100_000", "200_000");
    let [resumed, new] = ["out", "new"].map(|folder| run_in(&desk, folder, &more, 0));
    assert!(estimate(&resumed).islands > estimate(&stored).islands);
    assert_eq!((counts(&resumed), estimate(&resumed)), (counts(&new), estimate(&new)));
}

/// The third release stored this folder, with an adaptive and a soft list. Never edit it.
#[test]
fn a_folder_of_format_3_opens_whole_and_resumes() {
    let desk = Desk::with("");
    let experiment = copy_stored_folder(&desk, "format-3-folder");
    let more = experiment.replace("= 20", "= 40").replace("decodings = 1", "decodings = 100_000");
    let [resumed, new] = ["out", "new"].map(|folder| {
        let results = run_in(&desk, folder, &more, 0);
        ["frames", "fer", "fer_high", "predicted_fer"].map(|name| column(&results, name))
    });
    assert_eq!(resumed, new);
}
