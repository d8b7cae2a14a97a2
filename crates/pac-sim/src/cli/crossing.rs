//! `pac-sim crossing`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::terminal::print;
use crate::{Error, Results};

#[derive(Debug, Args)]
pub(super) struct Cross {
    /// A results folder, or its results.json
    results: PathBuf,
    /// The frame error rate
    #[arg(long, value_name = "RATE")]
    fer: f64,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Cross) -> Result<(), Error> {
    let results = Results::load(&arguments.results)?;
    if !arguments.json {
        return print(results.crossing_lines(arguments.fer)?.join("\n") + "\n");
    }
    let crossings = results.crossings(arguments.fer)?.into_iter().map(|crossing| {
        let (low, high) = crossing.interval;
        json!({ "curve": crossing.label, "ebn0_db": crossing.ebn0_db, "low": low, "high": high, "gap_db": crossing.gap_db })
    });
    print(format_args!("{}\n", json!(crossings.collect::<Vec<_>>())))
}
