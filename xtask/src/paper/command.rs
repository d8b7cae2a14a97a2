//! The command: simulate, draw, check and write.

use std::{fs, path::PathBuf};

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use super::{
    data::{Data, SPECTRA},
    drawn::Drawn,
    experiments::{EXPERIMENTS, Effort},
    figures::FIGURES,
    report::Report,
};
use crate::support::{root, update_doc, write};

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

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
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
    let needs = match arguments.only {
        Some(_) => figures.iter().flat_map(|figure| figure.needs).copied().collect(),
        None => [&EXPERIMENTS[..], &[SPECTRA]].concat(),
    };
    let data = Data::gather(&needs, effort, &folder.join("runs"))?;

    for figure in &figures {
        let Drawn { canvas, rows } = (figure.draw)(&data)?;
        write(&folder.join(figure.name).with_extension("csv"), &pac_files::csv::csv_text(rows)?)?;
        pac_sim::figure::save(&canvas, &folder.join(figure.name))?;
    }
    if let Some(name) = &arguments.only {
        println!("Wrote {}.svg, .png, .pdf and .csv", folder.join(name).display());
        return Ok(());
    }

    let report = Report::new(&data, format!("cargo xtask reproduce-paper{flag}"))?;
    let page = report.page();
    write(&folder.join("report.html"), &page.html(&folder)?)?;
    write(&folder.join("report.md"), &format!("# {}\n\n{}", page.title, page.markdown("")))?;
    write(&folder.join("claims.csv"), &report.csv()?)?;
    if arguments.update_docs {
        fs::create_dir_all(root().join("docs/figures"))?;
        for name in FIGURES.map(|figure| format!("{}.svg", figure.name)) {
            fs::copy(folder.join(&name), root().join("docs/figures").join(&name))?;
        }
        update_doc("paper.md", &page.markdown("figures/"))?;
    }
    println!("{}\nOpen {}", report.tally(), folder.join("report.html").display());
    Ok(())
}
