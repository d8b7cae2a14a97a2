//! `pac-sim spectrum`.

use std::{
    num::NonZeroUsize,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::{Duration, Instant},
};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use pac_construct::{SpectrumOptions, WordLimits, Words, codewords, weight_distribution};
use pac_core::{Bits, Code};
use pac_decode_list::spectrum_by_list;
use pac_spec::internal::describe;
use serde_json::json;

use super::{
    source::Source,
    terminal::{note, print},
};
use crate::{Error, engine::pool::thread_count};

/// Where standard error is no terminal, the progress is a line at these intervals.
const SECONDS_PER_LINE: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Method {
    /// Exact counts, by the method that suits the code
    Exact,
    /// The paper's method: lower bounds, from a list of 2^17 on the noiseless all-zero word
    List,
}

#[derive(Debug, Args)]
pub(super) struct Spectrum {
    #[command(flatten)]
    source: Source,
    /// Count up to this weight [default: the minimum distance]
    #[arg(long, value_name = "W")]
    max_weight: Option<usize>,
    /// How to count
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Exact)]
    method: Method,
    /// Write the codewords themselves, one to a line, in order of increasing weight
    #[arg(long, conflicts_with = "method")]
    words: bool,
    /// Write JSON
    #[arg(long)]
    json: bool,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Spectrum) -> Result<(), Error> {
    let (code, exact) = (arguments.source.code()?, arguments.method == Method::Exact);
    if arguments.words {
        return print_words(&code, arguments);
    }
    // The parts differ widely in size, and the number of steps is unknown. So no time left is shown.
    let style = ProgressStyle::with_template("Counting for {elapsed}. {msg}");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_secs(1));
    let (start, lines) = (Instant::now(), AtomicU64::new(0));
    let progress = |done: usize, total: usize| {
        let parts = format!("{done} of {total} parts of this step are done.");
        let due = start.elapsed().as_secs() / SECONDS_PER_LINE;
        if bar.is_hidden() && lines.fetch_max(due, Relaxed) < due {
            note(format_args!("Counting: {parts}"));
        }
        bar.set_message(if done < total { parts } else { String::new() });
    };
    let mut options = SpectrumOptions::default();
    options.threads = thread_count(arguments.threads)?.try_into().ok();
    options.progress = Some(&progress);
    let counts = if exact {
        weight_distribution(&code, arguments.max_weight, &options)?
    } else {
        let counts = spectrum_by_list(&code)?;
        let most = arguments.max_weight.or(counts.first().map(|&(weight, _)| weight));
        let wanted = counts.into_iter().filter(|&(weight, _)| Some(weight) <= most);
        wanted.map(|(weight, count)| (weight, count.into())).collect()
    };
    bar.finish_and_clear();

    if arguments.json {
        let d_min = json!(counts.first().filter(|_| exact).map(|&(weight, _)| weight));
        // A count may be too large for a number of `serde_json`.
        let pairs =
            Vec::from_iter(counts.iter().map(|(weight, count)| format!("[{weight},{count}]")));
        let pairs = pairs.join(",");
        return print(format_args!(
            "{{\"counts\":[{pairs}],\"d_min\":{d_min},\"exact\":{exact}}}\n"
        ));
    }
    let kind = if exact { "exact counts" } else { "lower bounds, from a list of 2^17" };
    print(format_args!("{}: {kind}\nweight    codewords\n", describe(&code)))?;
    if counts.is_empty() {
        return print("none found up to this weight\n");
    }
    counts.iter().try_for_each(|(weight, count)| print(format_args!("{weight:>6} {count:>12}\n")))
}

fn print_words(code: &Code, arguments: &Spectrum) -> Result<(), Error> {
    let limits = WordLimits::default();
    let Words::All(words) = codewords(code, arguments.max_weight, &limits)? else {
        return Err(Error::Input(format!(
            "there are more than {} such words; without --words they are counted",
            limits.max_words
        )));
    };
    if arguments.json {
        return print(format_args!(
            "{}\n",
            json!({ "words": words.iter().map(Bits::to_string).collect::<Vec<_>>() })
        ));
    }
    print(words.iter().map(|word| format!("{word}\n")).collect::<String>())
}
