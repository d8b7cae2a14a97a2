//! How the time grows with threads, length and list size, and how near it is to the processor's best.

use anyhow::Result;
use pac_plot::significant;

use super::{
    cases::{SC, Setting, default_list, full_list},
    ours,
    sample::{in_turn, summary},
};
use crate::support::markdown_table;

pub(super) fn tables(rounds: usize) -> Result<String> {
    eprintln!("Scaling");
    let mut rows = vec![["Scaling", "Ratio"].map(str::to_owned).to_vec()];
    for (name, keys, frames) in
        [("SC", SC, 1 << 19), ("default list 32", &default_list(32), 1 << 17)]
    {
        let experiment = Setting::pac(128, 3.0, keys).experiment()?;
        let run =
            |round: usize, threads: usize| ours::whole_chain(&experiment, frames, round, threads);
        let samples = in_turn(rounds, |side, round| match side {
            0 | 1 => run(round, side + 1),
            // What the two cores give when nothing is shared: the slower of two separate runs.
            _ => std::thread::scope(|scope| {
                let other = scope.spawn(|| run(round, 1));
                let both = [run(round, 1)?, other.join().expect("a run does not panic")?];
                Ok(summary(both.to_vec()))
            }),
        })?;
        let [one, two, apart] = samples.map(|sample| sample.microseconds);
        let name = format!("Speed on two threads over one, {name}, (128,64), 3 dB");
        rows.push(vec![name, significant(one / two)]);
        let control = "… and of two separate runs at once, as a control".to_owned();
        rows.push(vec![control, significant(2.0 * one / apart)]);
    }

    let mut costs = vec![["Time for one f or g", "ns"].map(str::to_owned).to_vec()];
    costs.push(vec![
        "A loop of nothing but f and g, in the first cache".to_owned(),
        significant(ours::best_case_nanoseconds()),
    ]);
    for (n, size) in
        [(128, 1), (1024, 1), (128, 32), (128, 320), (1024, 32), (1024, 320), (8192, 32)]
    {
        let setting = Setting::pac(n, 2.0, &full_list(size));
        let operations = setting.decoder()?.decode(&vec![1.0; n])?.cost.operations;
        let (experiment, frames) = (setting.experiment()?, (1 << 22) / (n * size));
        let [sample] = in_turn(rounds, |_, round| ours::decoder_alone(&experiment, frames, round))?;
        let name = if size == 1 { "SC".to_owned() } else { format!("Full list {size}") };
        costs.push(vec![
            format!("{name}, n = {n}, all included"),
            significant(1e3 * sample.microseconds / operations as f64),
        ]);
    }
    Ok(format!("\n{}\n{}", markdown_table(&rows), markdown_table(&costs)))
}
