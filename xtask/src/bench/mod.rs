//! `cargo xtask bench`: our decoders in turn with AFF3CT's, or with the plain ones.

mod cases;
mod ours;
mod peer;
mod sample;
mod scaling;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use pac_plot::significant;

use self::{
    cases::cases,
    sample::{Sample, against_target},
};
use crate::support::{hardware, markdown_table, root, update_doc, write};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// An AFF3CT binary to compare with [default: compare with the plain decoders]
    #[arg(long, value_name = "PATH")]
    aff3ct: Option<PathBuf>,
    /// How often each side runs each case
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// Run only the cases whose names hold this text, and no scaling
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Put the tables into docs/performance.md
    #[arg(long, conflicts_with = "only", requires = "aff3ct")]
    update_docs: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (aff3ct, rounds) = (arguments.aff3ct.as_deref(), usize::from(arguments.rounds));
    let other = if aff3ct.is_some() { "AFF3CT" } else { "Plain" };
    let header = [
        "Case",
        "Ours, µs",
        &format!("{other}, µs"),
        "Ratio",
        "Target",
        "Our FER",
        &format!("{other} FER"),
        "Our frames",
    ];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for case in cases()
        .iter()
        .filter(|case| arguments.only.as_ref().is_none_or(|text| case.name.contains(text)))
    {
        eprintln!("{}", case.name);
        let [ours, theirs] = case.measure(aff3ct, rounds)?;
        let fer = |sample: Sample| match sample.errors {
            0 => format!("< {:.1e}", pac_sim::clopper_pearson(0, sample.frames).1),
            errors => format!("{:.1e}", errors as f64 / sample.frames as f64),
        };
        let ratio = theirs.microseconds / ours.microseconds;
        let target = aff3ct.map_or("-".to_owned(), |_| {
            against_target(&case.target.to_string(), ratio >= case.target)
        });
        let times = [ours.microseconds, theirs.microseconds, ratio].map(significant);
        rows.push(
            [
                &[case.name.clone()][..],
                &times,
                &[target, fer(ours), fer(theirs), ours.frames.to_string()],
            ]
            .concat(),
        );
    }
    ensure!(rows.len() > 1, "no case's name holds that text");

    let mut report = format!(
        "Medians of {rounds} rounds on {}. Times are for one frame on one thread.\n\n",
        hardware()
    );
    report += &markdown_table(&rows);
    if arguments.only.is_none() {
        report += &scaling::tables(rounds)?;
    }
    print!("{report}");
    write(&root().join("results/bench.md"), &report)?;
    if arguments.update_docs { update_doc("performance.md", &report) } else { Ok(()) }
}
