//! `cargo xtask bench`: times our decoders against AFF3CT's, or against the plain ones.

mod against;
mod cases;
mod contest;
mod earlier;
mod ours;
mod pairs;
mod peer;
mod python;
mod sample;
mod scaling;
mod text;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use self::peer::Programs;
use crate::support::{hardware, markdown_table, root, update_part, write};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    builds: contest::Builds,
    /// Time only the sequential decoders, beside those of this build of pac-sim
    #[arg(long, value_name = "PATH", group = "peer")]
    earlier: Option<PathBuf>,
    /// A Python that has the package, to time that too
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    /// How often each side runs each case
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// Run only the cases whose names hold this text, and no scaling
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Put the tables into docs/performance.md. Without --aff3ct, its table is left as it is
    #[arg(long, conflicts_with = "only")]
    update_docs: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let rounds = usize::from(arguments.rounds);
    let is_wanted = |name: &str| {
        let is_wanted = arguments.only.as_ref().is_none_or(|text| name.contains(text));
        if is_wanted {
            eprintln!("{name}");
        }
        is_wanted
    };
    if arguments.builds.contest.is_some() {
        let report = contest::report(&arguments.builds, rounds, &is_wanted)?;
        return publish(&report, "contest", arguments.update_docs);
    }
    if let Some(program) = &arguments.earlier {
        let mut rows = vec![earlier::HEADER.map(str::to_owned).to_vec()];
        for search in cases::SEARCHES.into_iter().filter(|(name, _)| is_wanted(name)) {
            rows.push(earlier::row(program, search, rounds)?);
        }
        let report =
            format!("Medians of {rounds} rounds on {}.\n\n{}", hardware(), markdown_table(&rows));
        return publish(&report, "earlier", arguments.update_docs);
    }
    let mut against = vec![against::HEADER.map(str::to_owned).to_vec()];
    let skips_peer = arguments.update_docs && arguments.programs.aff3ct.is_none();
    for case in cases::cases().iter().filter(|case| !skips_peer && is_wanted(&case.name)) {
        against.push(against::row(case, &arguments.programs, rounds)?);
    }
    let mut own = vec![pairs::HEADER.map(str::to_owned).to_vec()];
    for pair in pairs::pairs().iter().filter(|pair| is_wanted(&pair.name)) {
        own.push(pair.row(rounds)?);
    }
    if is_wanted(text::NAME) {
        own.push(text::row(rounds)?);
    }
    if let Some(program) = &arguments.python {
        for case in python::CASES.into_iter().filter(|(name, ..)| is_wanted(name)) {
            own.push(python::row(program, case, rounds)?);
        }
        for case in python::TREE_CASES.into_iter().filter(|(name, _)| is_wanted(name)) {
            own.push(python::tree_row(program, case, rounds)?);
        }
    }
    ensure!(against.len() > 1 || own.len() > 1, "no case's name holds that text");

    let heading = format!(
        "Medians of {rounds} rounds on {}. Times are for one frame on one thread.\n\n",
        hardware()
    );
    if against.len() > 1 {
        publish(&(heading.clone() + &markdown_table(&against)), "bench", arguments.update_docs)?;
    }
    if own.len() > 1 {
        let scaling =
            if arguments.only.is_none() { scaling::tables(rounds)? } else { String::new() };
        publish(&(heading + &markdown_table(&own) + &scaling), "pairs", arguments.update_docs)?;
    }
    Ok(())
}

/// Prints a report, and writes it to the results and perhaps to its part of the docs.
fn publish(report: &str, name: &str, updates_docs: bool) -> Result<()> {
    println!("{report}");
    write(&root().join(format!("results/{name}.md")), report)?;
    if updates_docs {
        update_part("performance.md", &format!("generated: {name}"), report)
    } else {
        Ok(())
    }
}
