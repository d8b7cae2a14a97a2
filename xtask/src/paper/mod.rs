//! `cargo xtask reproduce-paper`: the figures and claims of Rowshan, Burg and Viterbo, "PAC Codes:
//! Sequential Decoding vs List Decoding". The experiments are the TOML files in `xtask/paper`.

mod claims;
mod data;
mod drawings;
mod estimate;
mod figures;
mod report;
mod spectra;
mod tree;

use std::{fs, path::PathBuf, time::Instant};

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use self::{data::Data, figures::FIGURES, report::Report};
use crate::support::{hardware, root, update_doc, write};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Few errors, to see that everything works: under a minute
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// More errors, and on to 4 dB: hours
    #[arg(long)]
    full: bool,
    /// Make only this figure, and no report
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(FIGURES.map(|figure| figure.name)))]
    only: Option<String>,
    /// Where to write, and to find finished points [default: results/paper, paper-quick or paper-full]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Put the claims and figures into docs/paper.md
    #[arg(long, conflicts_with_all = ["only", "quick", "full"])]
    update_docs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Effort {
    Quick,
    Default,
    Full,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let start = Instant::now();
    let (effort, flag, name) = match (arguments.quick, arguments.full) {
        (true, _) => (Effort::Quick, " --quick", "paper-quick"),
        (_, true) => (Effort::Full, " --full", "paper-full"),
        _ => (Effort::Default, "", "paper"),
    };
    let folder = arguments.out.clone().unwrap_or_else(|| root().join("results").join(name));
    let figures: Vec<_> = FIGURES
        .iter()
        .filter(|figure| arguments.only.as_ref().is_none_or(|only| only == figure.name))
        .collect();
    let needs: Vec<&str> = figures.iter().flat_map(|figure| figure.needs).copied().collect();
    let reuses = folder.join("runs").exists();
    let data = Data::gather(&needs, effort, &folder.join("runs"))?;

    for figure in &figures {
        let (canvas, rows) = (figure.draw)(&data)?;
        write(&folder.join(figure.name).with_extension("csv"), &pac_files::csv::csv_text(rows)?)?;
        pac_sim::figure::save(&canvas, &folder.join(figure.name))?;
    }
    if let Some(name) = &arguments.only {
        println!("Wrote {}.svg, .png, .pdf and .csv", folder.join(name).display());
        return Ok(());
    }

    let (minutes, reuse) = (
        start.elapsed().as_secs_f64() / 60.0,
        if reuses { ", going on from an earlier run" } else { "" },
    );
    let origin = format!(
        "Made by `cargo xtask reproduce-paper{flag}` in {minutes:.1} minutes on {}{reuse}.",
        hardware()
    );
    let report = Report { origin, claims: claims::check(&data)? };
    write(&folder.join("report.html"), &report.html(&folder)?)?;
    write(&folder.join("report.md"), &report.markdown(""))?;
    write(&folder.join("claims.csv"), &report.csv()?)?;
    if arguments.update_docs {
        fs::create_dir_all(root().join("docs/figures"))?;
        for name in FIGURES.map(|figure| format!("{}.svg", figure.name)) {
            fs::copy(folder.join(&name), root().join("docs/figures").join(&name))?;
        }
        update_doc("paper.md", &report.markdown("figures/"))?;
    }
    println!("{}\nOpen {}", report.tally(), folder.join("report.html").display());
    Ok(())
}
