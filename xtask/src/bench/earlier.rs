//! The sequential decoders against those of another build of `pac-sim`, such as an earlier release.

use std::{path::Path, process::Command};

use anyhow::{Result, ensure};
use pac_plot::significant;
use pac_sim::Results;

use super::{
    cases::Setting,
    ours,
    sample::{Sample, in_turn},
};
use crate::support::{output, write};

pub(super) const HEADER: [&str; 4] = ["Decoder", "At 2 dB", "At 2.5 dB", "At 3 dB"];

/// Each Eb/N0, with the frames of a round. A few hard frames take most of the time.
const POINTS: [(f64, usize); 3] = [(2.0, 1 << 11), (2.5, 1 << 13), (3.0, 1 << 15)];

/// For each Eb/N0, the other build's time for the whole chain over ours, on the same frames.
pub(super) fn row(
    program: &Path,
    (name, keys): (&str, &str),
    rounds: usize,
) -> Result<Vec<String>> {
    let mut row = vec![name.to_owned()];
    for (ebn0_db, frames) in POINTS {
        let setting = Setting::pac(128, ebn0_db, keys);
        let experiment = setting.experiment()?;
        let [ours, theirs] = in_turn(rounds, |side, round| match side {
            0 => ours::whole_chain(&experiment, frames, round, 1),
            _ => sample(program, &setting, frames, round),
        })?;
        ensure!(ours.errors == theirs.errors, "the two builds count different errors for {name}");
        row.push(significant(theirs.microseconds / ours.microseconds));
    }
    Ok(row)
}

fn sample(program: &Path, setting: &Setting, frames: usize, round: usize) -> Result<Sample> {
    let folder = tempfile::tempdir()?;
    let (file, out) = (folder.path().join("e.toml"), folder.path().join("out"));
    let stop =
        format!("seed = {round}\nstop = {{ max_frames = {frames}, frame_errors = {frames} }}\n");
    write(&file, &(stop + &setting.text()))?;
    output(Command::new(program).arg("run").arg(file).args(["--threads", "1", "--out"]).arg(&out))?;
    let point = &Results::load(&out)?.curves[0].points[0];
    Ok(Sample {
        microseconds: 1e6 * point.seconds / frames as f64,
        frames: point.counts.frames,
        errors: point.counts.frame_errors,
    })
}
