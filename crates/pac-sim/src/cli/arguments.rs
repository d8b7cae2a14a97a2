//! The command line.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum, builder::PossibleValuesParser};
use pac_core::SimdLevel;

use super::init::PRESETS;

/// Error-rate curves of PAC and polar codes
#[derive(Debug, Parser)]
#[command(
    name = "pac-sim",
    version,
    after_help = "\
Examples:
  pac-sim init                             write experiment.toml
  pac-sim run experiment.toml              simulate it, into results/experiment
  pac-sim decode experiment.toml llrs.csv  decode your own frames

Exit codes: 0 done, 1 failure, 2 bad input, 130 interrupted."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Simulate an experiment, or go on with it
    #[command(after_help = "\
Examples:
  pac-sim run experiment.toml
  pac-sim run experiment.toml --set stop.frame_errors=1000   reuses the frames done
  pac-sim run experiment.toml --set code.k=72 --out results/k72")]
    Run(Run),
    /// Show a code's information set, critical set and generator
    #[command(after_help = "Example:\n  pac-sim code experiment.toml --json")]
    Code {
        #[command(flatten)]
        source: Source,
        /// Write JSON
        #[arg(long)]
        json: bool,
    },
    /// Encode messages: a line of k bits in, a line of n bits out
    #[command(
        after_help = "Example:\n  pac-sim encode experiment.toml messages.txt > codewords.txt"
    )]
    Encode(Frames),
    /// Decode frames: a line of n LLRs in (positive means 0), a line of k bits out
    #[command(after_help = "\
Examples:
  pac-sim decode experiment.toml llrs.csv > messages.txt
  pac-sim decode experiment.toml sionna.npy --flip-sign --details")]
    Decode(Decode),
    /// Count the codewords of low weight
    #[command(after_help = "\
Examples:
  pac-sim spectrum experiment.toml                  the minimum distance and its count
  pac-sim spectrum experiment.toml --max-weight 20")]
    Spectrum(Spectrum),
    /// Compare the memory of Fano, stack and list decoders in hardware
    #[command(
        after_help = "Example:\n  pac-sim hardware experiment.toml --list-size 128 --llr-bits 5"
    )]
    Hardware(Hardware),
    /// Draw results, CSV files and AFF3CT's output in one figure
    #[cfg(feature = "plot")]
    #[command(after_help = "\
Examples:
  pac-sim plot results/a results/b published.csv --bound rcu
  pac-sim plot results/a --y steps --out figures/steps.pdf")]
    Plot(Plot),
    /// Write an experiment file to start from
    #[command(after_help = "Example:\n  pac-sim init sequential --out fano.toml")]
    Init {
        /// Which one
        #[arg(default_value = PRESETS[0].0, ignore_case = true, value_parser = PossibleValuesParser::new(PRESETS.map(|preset| preset.0)))]
        preset: String,
        /// The file to write, which must not exist; - for standard output
        #[arg(long, value_name = "FILE", default_value = "experiment.toml")]
        out: PathBuf,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  pac-sim completions bash > ~/.local/share/bash-completion/completions/pac-sim"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(super) struct ExperimentPath {
    /// The experiment file
    pub(super) file: PathBuf,
    /// Override a key of the file, as in stop.frame_errors=1000 or curve.0.list_size=8; KEY= removes it
    #[arg(long, value_name = "KEY=VALUE")]
    pub(super) set: Vec<String>,
}

#[derive(Debug, Args)]
pub(super) struct Source {
    #[command(flatten)]
    pub(super) experiment: ExperimentPath,
    /// Use the code, and for decoding the decoder, of the curve with this label
    #[arg(long, value_name = "LABEL")]
    pub(super) curve: Option<String>,
}

#[derive(Debug, Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub(super) experiment: ExperimentPath,
    /// The results folder [default: results/NAME, after the file]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Threads, on each rank under MPI [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    /// Move the folder's results to a subfolder, and start anew
    #[arg(long)]
    pub(super) fresh: bool,
    /// Write the first N failed frames of each point to DIR/failures, for `decode`
    #[arg(long, value_name = "N", num_args = 0..=1, default_value = "0", default_missing_value = "100", hide_default_value = true,
          value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub(super) save_failures: u32,
    /// The instruction set, such as sse2; the counts are the same [default: the best]
    #[arg(long, value_name = "LEVEL", value_parser = simd_level)]
    pub(super) simd: Option<SimdLevel>,
}

fn simd_level(name: &str) -> Result<SimdLevel, String> {
    let levels = SimdLevel::available();
    let names: Vec<&str> = levels.iter().map(|level| level.name()).collect();
    let level = levels.iter().find(|level| level.name().eq_ignore_ascii_case(name));
    level.copied().ok_or_else(|| format!("this processor has {}", names.join(", ")))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// NumPy by its header, raw by the endings .f32, .raw and .bin, and else text
    Auto,
    /// Text, a frame to a line
    Text,
    /// NumPy's .npy
    Npy,
    /// Raw little-endian 32-bit floats, frame after frame
    #[value(alias = "raw")]
    F32,
    /// The same with 64-bit floats, as NumPy's `tofile` writes by default
    F64,
}

#[derive(Debug, Args)]
pub(super) struct Frames {
    #[command(flatten)]
    pub(super) source: Source,
    /// The frames [default: standard input]
    pub(super) input: Option<PathBuf>,
    /// The form of the input
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Auto)]
    pub(super) format: Format,
    /// Codewords are in bit-reversed order, as in Arıkan's G = B·F^⊗m
    #[arg(long)]
    pub(super) bit_reversed: bool,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
}

#[derive(Debug, Args)]
pub(super) struct Decode {
    #[command(flatten)]
    pub(super) frames: Frames,
    /// A positive LLR means 1, as in Sionna
    #[arg(long)]
    pub(super) flip_sign: bool,
    /// Write CSV with each frame's message, status, metric and cost
    #[arg(long)]
    pub(super) details: bool,
    /// The point of the channel, for a bias that follows it [default: the file's only point]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    pub(super) at: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Method {
    /// Exact counts, by a search on all cores
    Exact,
    /// The paper's method: lower bounds, from a list of 2^17 on the noiseless all-zero word
    List,
}

#[derive(Debug, Args)]
pub(super) struct Spectrum {
    #[command(flatten)]
    pub(super) source: Source,
    /// Count up to this weight [default: the minimum distance]
    #[arg(long, value_name = "W")]
    pub(super) max_weight: Option<usize>,
    /// How to count
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Exact)]
    pub(super) method: Method,
    /// Write JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
}

#[derive(Debug, Args)]
pub(super) struct Hardware {
    #[command(flatten)]
    pub(super) source: Source,
    /// L
    #[arg(long, value_name = "L", default_value_t = 256)]
    pub(super) list_size: u32,
    /// D, of the stack
    #[arg(long, value_name = "D", default_value_t = 256)]
    pub(super) depth: u32,
    /// Bits of an LLR [default: 6]
    #[arg(long, value_name = "Q1")]
    pub(super) llr_bits: Option<u8>,
    /// Bits of a path metric [default: 8]
    #[arg(long, value_name = "Q2")]
    pub(super) metric_bits: Option<u8>,
    /// Bits of an error probability [default: 8]
    #[arg(long, value_name = "Q3")]
    pub(super) probability_bits: Option<u8>,
}

#[cfg(feature = "plot")]
#[derive(Debug, Args)]
pub(super) struct Plot {
    /// Results folders, results.json files, CSV files, or AFF3CT's text output
    #[arg(required = true, value_name = "RESULTS")]
    pub(super) inputs: Vec<PathBuf>,
    /// What to plot
    #[arg(long, value_enum, ignore_case = true, default_value_t = crate::figure::Quantity::Fer)]
    pub(super) y: crate::figure::Quantity,
    /// A folder, or a file ending in .svg, .png or .pdf; all three forms are written
    #[arg(long, value_name = "PATH", default_value = ".")]
    pub(super) out: PathBuf,
    /// The heading [default: that of the results, if they agree]
    #[arg(long)]
    pub(super) title: Option<String>,
    /// Bounds for the FER of the results' codes over AWGN
    #[arg(long, ignore_case = true, value_delimiter = ',', default_value = "normal",
          value_parser = PossibleValuesParser::new(crate::Bound::NAMED.iter().map(|bound| bound.0).chain(["none"])))]
    pub(super) bound: Vec<String>,
    /// The greatest weight in the union bound [default: the minimum distance]
    #[arg(long, value_name = "W")]
    pub(super) max_weight: Option<usize>,
}
