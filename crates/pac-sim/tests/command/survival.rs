//! Runs that are interrupted, changed, or meet trouble in their folder.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command},
    thread::sleep,
    time::Duration,
};

use pac_sim::Results;
use rand::RngExt;

use crate::{Desk, Outcome, SMALL, counts, simulate};

/// Its points have no end in reach, so a run can be caught at any speed of machine.
pub(crate) const ENDLESS: &str = "code = { n = 64, k = 32 }\nchannel.ebn0_db = [0, 3]\nstop.max_frames = 1e15\n\
    curve = [{ decoder = 'fano', search = 'top-down' }]\n";

#[cfg(unix)]
pub(crate) fn signal(name: &str, process: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

pub(crate) fn saved_frames(desk: &Desk) -> u64 {
    let results =
        desk.path("out/results.json").exists().then(|| Results::load(desk.path("out")).unwrap());
    results.iter().flat_map(counts).map(|(_, _, counts)| counts.frames).sum()
}

/// Starts a run, and returns once it has printed its heading.
pub(crate) fn started(command: &mut Command) -> Child {
    let mut child = command.spawn().unwrap();
    assert!(
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap() > 0
    );
    child
}

pub(crate) fn wait_for_a_checkpoint(desk: &Desk, child: &mut Child) {
    let before = saved_frames(desk);
    while saved_frames(desk) == before {
        assert!(child.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(20));
    }
}

/// Finishes the run with `finish`, a little beyond what is saved, and compares it with a new one.
pub(crate) fn assert_ends_as_if_uninterrupted(desk: &Desk, finish: impl Fn(&str) -> Outcome) {
    let end = saved_frames(desk) + 1234;
    finish(&format!("run e.toml --out out --set stop.max_frames={end} --set channel.ebn0_db=[0]"))
        .ok();
    assert_eq!(
        desk.counts("out"),
        counts(&simulate(&ENDLESS.replace("1e15", &end.to_string()).replace("[0, 3]", "[0]")))
    );
}

#[test]
fn a_run_killed_at_random_moments_ends_with_the_same_counts() {
    let (desk, mut rng) = (Desk::with(ENDLESS), pac_testkit::rng(1));
    for (round, name) in ["INT", "KILL", "TERM", "KILL", "INT"].into_iter().enumerate() {
        let before = saved_frames(&desk);
        let mut child = started(
            &mut desk.command(&format!("run e.toml --out out --threads {}", 1 + round % 3)),
        );
        if round == 1 {
            wait_for_a_checkpoint(&desk, &mut child);
        }
        sleep(Duration::from_millis(rng.random_range(0..300)));
        // On Windows a test can only kill. `.ci/platforms` sends Ctrl-C from outside.
        #[cfg(windows)]
        child.kill().unwrap();
        #[cfg(unix)]
        signal(name, &child.id().to_string());
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        if cfg!(unix) && name != "KILL" {
            outcome.fails(130, &["resumes from here"]);
            assert!(
                desk.read("out/results.csv").contains("interrupted")
                    && desk.path("out/fer.pdf").exists()
            );
        }
        assert!(saved_frames(&desk) >= before);
    }
    assert!(saved_frames(&desk) > 0);
    assert_ends_as_if_uninterrupted(&desk, |arguments| desk.run(arguments));
}

#[test]
fn a_second_run_in_the_same_folder_is_refused() {
    let desk = Desk::with(ENDLESS);
    let mut child = started(&mut desk.command("run e.toml --out out --threads 1"));
    let second = desk.run("run e.toml --out out --fresh");
    child.kill().unwrap();
    child.wait().unwrap();
    second.fails(1, &["another run"]);
}

#[cfg(windows)]
#[test]
fn a_table_that_is_open_in_another_program_loses_no_counts() {
    use std::os::windows::fs::OpenOptionsExt;

    /// As a spreadsheet does, it lets others read the file, and not replace it.
    const FILE_SHARE_READ: u32 = 1;
    let desk = Desk::with(SMALL);
    desk.run("run e.toml --out out").ok();
    let table = desk.path("out/results.csv");
    let held = std::fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(table).unwrap();
    let more = "run e.toml --out out --set stop.frame_errors=333";
    desk.run(more).fails(1, &["results.csv", "open in another program"]);
    assert_eq!(desk.counts("out"), counts(&simulate(&format!("stop.frame_errors = 333\n{SMALL}"))));
    drop(held);
    desk.run(more).ok();
    assert!(desk.read("out/results.csv").contains(",333,"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_loses_nothing() {
    let desk = Desk::with(ENDLESS);
    let mut child = started(&mut desk.command("run e.toml --out out --threads 1"));
    wait_for_a_checkpoint(&desk, &mut child);

    // The next checkpoint, and the last attempt after it, both find no space.
    while child.try_wait().unwrap().is_none() {
        _ = std::os::unix::fs::symlink("/dev/full", desk.path("out/results.json.partial"));
        sleep(Duration::from_millis(1));
    }
    Outcome::from(child.wait_with_output().unwrap()).fails(1, &["results.json", "No space left"]);
    _ = std::fs::remove_file(desk.path("out/results.json.partial"));
    assert!(saved_frames(&desk) > 0);
    assert_ends_as_if_uninterrupted(&desk, |arguments| desk.run(arguments));
}

#[test]
fn asking_for_more_reuses_what_is_done_and_asking_for_less_keeps_it() {
    let desk = Desk::with(SMALL);
    let point =
        |value: f64| Results::load(desk.path("out")).unwrap().curves[0].point(value).cloned();
    desk.run("run e.toml --out out").ok();
    let first = point(1.0);

    desk.run("run e.toml --out out --set channel.ebn0_db=2,3 --set curve.label=Renamed").ok();
    assert_eq!(point(1.0), None);
    let more = format!("{}[[curve]]\ndecoder = 'sc'\n", SMALL.replace("[1, 2]", "[1, 2, 3]"));
    desk.write("e.toml", &more);
    desk.run("run e.toml --out out").ok();
    // The same seconds show that the point was not simulated again.
    assert_eq!(point(1.0), first);

    desk.run("run e.toml --out out --set stop.frame_errors=333").ok();
    let expected = counts(&simulate(&format!("stop.frame_errors = 333\n{more}")));
    assert_eq!(desk.counts("out"), expected);
    desk.run("run e.toml --out out").fails(0, &["keep more frames"]);
    assert_eq!(desk.counts("out"), expected);
}

#[test]
fn other_results_are_never_mixed_in_or_overwritten() {
    let desk = Desk::with(SMALL);
    desk.run("run e.toml --out out").ok();
    let good = desk.read("out/results.json");
    let cases = [
        ("seed=2", good.clone(), "the seed was 1 and is now 2"),
        ("code.generator=1", good.clone(), "generator was \"0o133\" and is now \"0o1\""),
        ("channel.kind=rayleigh", good.clone(), "the channel was"),
        ("curve.bounded=false", good.clone(), "bounded was true"),
        ("curve.list_size=8", good.clone(), "other codes or decoders"),
        ("seed=1", good[..good.len() / 2].to_owned(), "damaged"),
        ("seed=1", good.replace("\"gave_up\": 0", "\"gave_up\": 1"), "checksum"),
        ("seed=1", good.replace("\"format_version\": 4", "\"format_version\": 5"), "newer"),
    ];
    for (round, (change, stored, cause)) in cases.into_iter().enumerate() {
        desk.write("out/results.json", &stored);
        desk.run(&format!("run e.toml --out out --set {change}")).fails(2, &[cause, "--fresh"]);
        assert_eq!(desk.read("out/results.json"), stored);
        desk.run(&format!("run e.toml --out out --set {change} --fresh")).ok();
        assert_eq!(desk.read(&format!("out/previous-{}/results.json", round + 1)), stored);
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_found_before_simulating() {
    Desk::with(ENDLESS).run("run e.toml --out e.toml/out").fails(1, &["results folder"]);
}

#[test]
fn a_closed_pipe_ends_a_run_quietly_with_its_counts_saved() {
    let desk = Desk::with(ENDLESS);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let outcome =
        Outcome::from(desk.command("run e.toml --out out").stdout(writer).output().unwrap());
    assert!(
        outcome.code == Some(0)
            && !outcome.err.contains("error")
            && desk.path("out/results.csv").exists()
    );
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_count_for_a_union_bound() {
    let desk = Desk::with(format!(
        "plot = {{ bounds = 'union', union_max_weight = 99 }}\n{SMALL}code = {{ n = 256, k = 128 }}"
    ));
    let mut child = desk.command("run e.toml --out out").spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(notes.any(|line| line.unwrap().contains("union bound")));
    signal("TERM", &child.id().to_string());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(desk.path("out/fer.pdf").exists() && desk.path("out/results.csv").exists());
}
