//! The workspace's own commands. Run them as `cargo xtask COMMAND`.

mod bench;
mod catalog;
mod coverage;
mod install;
mod paper;
mod support;

use clap::Parser;

/// The workspace's own commands
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Make every figure of the paper, and check its claims
    ReproducePaper(paper::Arguments),
    /// Time the decoders, beside AFF3CT or the plain decoders
    Bench(bench::Arguments),
    /// Measure how often the interval of a rare-event estimate holds a known error rate
    Coverage(coverage::Arguments),
    /// Design a code, and add it to the catalogue
    Catalog(catalog::Arguments),
    /// Check that the command, each library and the Python package install outside the checkout
    CheckInstall {
        /// Check one side alone
        #[arg(long, value_enum)]
        only: Option<install::Language>,
    },
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::ReproducePaper(arguments) => paper::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Coverage(arguments) => coverage::run(&arguments),
        Command::Catalog(arguments) => catalog::run(&arguments),
        Command::CheckInstall { only } => install::run(only),
    }
}
