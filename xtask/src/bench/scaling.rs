//! How the time grows with threads, length and list size, and how near it is to the processor's best.

use anyhow::Result;
use pac_plot::significant;

use super::{
    cases::{decoder, experiment, full_list},
    ours,
    sample::{Sample, against_target, summary},
};
use crate::support::markdown_table;

/// A decoder on frames of length `n` at an Eb/N0.
type Setting = (usize, f64, String);

/// The median microseconds of several things, measured in turn.
fn in_turn<const SIDES: usize>(
    rounds: usize,
    mut sample: impl FnMut(usize, usize) -> Result<Sample>,
) -> Result<[f64; SIDES]> {
    let mut samples = [const { Vec::new() }; SIDES];
    for round in 0..rounds {
        for (side, samples) in samples.iter_mut().enumerate() {
            samples.push(sample(side, round)?);
        }
    }
    Ok(samples.map(|samples| summary(samples).microseconds))
}

fn time((n, ebn0_db, keys): &Setting, frames: usize, round: usize) -> Result<Sample> {
    ours::decoder_alone(&mut *decoder(&experiment(*n, *ebn0_db, keys)?)?, *ebn0_db, frames, round)
}

/// The time of the second setting over that of the first.
fn ratio(settings: [Setting; 2], frames: usize, rounds: usize) -> Result<f64> {
    in_turn(rounds, |side, round| time(&settings[side], frames, round))
        .map(|[first, second]| second / first)
}

pub(super) fn tables(rounds: usize) -> Result<String> {
    eprintln!("Scaling");
    let mut rows = vec![["Scaling", "Ratio", "Target"].map(str::to_owned).to_vec()];
    for (name, keys, frames) in
        [("SC", "decoder = 'sc'", 1 << 20), ("default list 32", "decoder = 'list'", 1 << 18)]
    {
        let experiment = experiment(128, 3.0, keys)?;
        let run =
            |round: usize, threads: usize| ours::whole_chain(&experiment, frames, round, threads);
        let [one, two, apart] = in_turn(rounds, |side, round| match side {
            0 | 1 => run(round, side + 1),
            // What the two cores give when nothing is shared: the slower of two separate runs.
            _ => std::thread::scope(|scope| {
                let other = scope.spawn(|| run(round, 1));
                let both = [run(round, 1)?, other.join().expect("a run does not panic")?];
                Ok(summary(both.to_vec()))
            }),
        })?;
        let name = format!("Speed on two threads over one, {name}, (128,64), 3 dB");
        rows.push(vec![
            name,
            significant(one / two),
            against_target("1.85 or more", one / two >= 1.85),
        ]);
        let control = "… and of two separate runs at once, as a control".to_owned();
        rows.push(vec![control, significant(2.0 * one / apart), "-".to_owned()]);
    }
    let mut at_most = |name: String, ratio: f64, limit: f64| {
        rows.push(vec![
            name,
            significant(ratio),
            against_target(&format!("{limit} or less"), ratio <= limit),
        ]);
    };
    let longer = ratio([1024, 8192].map(|n| (n, 2.0, full_list(32))), 64, rounds)?;
    at_most(
        "Time over L·n·log n, from n = 1024 to 8192, full list 32".to_owned(),
        longer / (8.0 * 13.0 / 10.0),
        1.3,
    );
    for n in [128, 1024] {
        let larger = ratio([32, 320].map(|size| (n, 2.0, full_list(size))), (1 << 16) / n, rounds)?;
        at_most(
            format!("Time over L·n·log n, from L = 32 to 320, full list, n = {n}"),
            larger / 10.0,
            1.3,
        );
    }
    for (n, ebn0_db, size) in
        [(128, 0.0, 8), (128, 0.0, 32), (1024, 1.0, 8), (1024, 1.0, 32), (8192, 1.5, 32)]
    {
        let settings = [full_list(size), format!("decoder = 'list'\nlist_size = {size}")]
            .map(|keys| (n, ebn0_db, keys));
        let name = format!("Time of default list {size} over full, n = {n}, {ebn0_db} dB");
        at_most(name, ratio(settings, (1 << 24) / (n * size), rounds)?, 1.15);
    }

    let mut costs = vec![["Time for one f or g", "ns"].map(str::to_owned).to_vec()];
    costs.push(vec![
        "A loop of nothing but f and g, in the first cache".to_owned(),
        significant(ours::best_case_nanoseconds()),
    ]);
    for (name, n, keys) in [
        ("SC", 128, "decoder = 'sc'".to_owned()),
        ("SC", 1024, "decoder = 'sc'".to_owned()),
        ("Full list 32", 128, full_list(32)),
        ("Full list 256", 128, full_list(256)),
        ("Full list 32", 1024, full_list(32)),
    ] {
        let operations =
            decoder(&experiment(n, 2.5, &keys)?)?.decode(&vec![1.0; n])?.cost.operations;
        let samples = (0..rounds)
            .map(|round| time(&(n, 2.5, keys.clone()), 1024, round))
            .collect::<Result<_>>()?;
        costs.push(vec![
            format!("{name}, n = {n}, all included"),
            significant(1e3 * summary(samples).microseconds / operations as f64),
        ]);
    }
    Ok(format!("\n{}\n{}", markdown_table(&rows), markdown_table(&costs)))
}
