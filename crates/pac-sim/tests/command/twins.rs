//! A built-in decoder and the same decoder as a user's own give the same rows, however they are run.

use std::path::Path;

use pac_sim::{Cell, Curve, Experiment, Results, RunOptions};
use proptest::{prelude::*, sample::select};

const DECODERS: [&str; 9] = [
    "'sc'",
    "'list', list_size = 2, reject_above = 0.05",
    "'list', list_size = 4, adaptive = true",
    "'viterbi', survivors = 1, code.generator = 0o7",
    "'fano', max_visits = 40",
    "'stack', depth = 4",
    "'ml'",
    "'ml', search = 'list'",
    "'osd', order = 1",
];

/// A stop rule, and one that ends earlier, for a first run to resume from.
const STOP_RULES: [[&str; 2]; 3] = [
    ["frame_errors = 30, max_frames = 3000", "frame_errors = 7, max_frames = 3000"],
    ["max_frames = 1234", "max_frames = 100"],
    ["frame_errors = 150, max_frames = 700, max_seconds = 1e6", "max_frames = 1"],
];

/// The same for the estimates. A limit of one decoding gives the least number of replicates.
const ESTIMATES: [[&str; 2]; 2] = [
    ["false", "false"],
    ["{ below = 0.01, max_decodings = 60_000 }", "{ below = 0.01, max_decodings = 1 }"],
];

fn experiment(decoder: &str, stop: &str, rare_events: &str) -> Experiment {
    Experiment::from_toml(&format!(
        "code = {{ n = 16, k = 5, crc = 0xB }}\nchannel.ebn0_db = [3, 8]\nstop = {{ {stop} }}\n\
         rare_events = {rare_events}\ncurve = [{{ decoder = {decoder} }}]"
    ))
    .unwrap()
}

fn wrapped(mut experiment: Experiment, batch_size: Option<usize>) -> Experiment {
    let inner = experiment.curves.remove(0);
    let (label, code) = (inner.label().to_owned(), inner.code().clone());
    let mut twin =
        Curve::new(&label, &code, "twin", move |_, point| Ok(inner.decoder(point).unwrap()));
    if let Some(frames) = batch_size {
        twin = twin.with_batch_size(frames).unwrap();
    }
    experiment.add_curve(twin);
    experiment
}

fn run(experiment: &Experiment, threads: usize, folder: Option<&Path>) -> Results {
    let mut options = RunOptions::default();
    (options.threads, options.folder) = (threads.try_into().ok(), folder.map(Path::to_owned));
    experiment.run(&options).unwrap()
}

/// Every cell with the name of its column, except for the times.
fn cells(results: &Results) -> Vec<(&str, Cell)> {
    let named = results.rows().flat_map(|row| results.columns().into_iter().zip(row));
    named.filter(|(name, _)| !name.contains("second")).collect()
}

proptest! {
    #![proptest_config(pac_testkit::config(8))]

    #[test]
    fn a_wrapped_decoder_has_the_rows_of_the_built_in_one(
        stops in select(&STOP_RULES[..]),
        estimates in select(&ESTIMATES[..]),
        batch_size in select(&[None, Some(1), Some(7), Some(128), Some(1024)][..]),
        threads in select(&[1_usize, 3, 16][..]),
        resumes: bool,
    ) {
        for decoder in DECODERS {
            let [whole, first_part] = [0, 1].map(|i| experiment(decoder, stops[i], estimates[i]));
            let expected = run(&whole, 2, None);
            let folder = tempfile::tempdir().unwrap();
            if resumes {
                run(&wrapped(first_part, batch_size), threads, Some(folder.path()));
            }
            let found = run(&wrapped(whole, batch_size), threads, Some(folder.path()));
            prop_assert_eq!(cells(&found), cells(&expected), "{}", decoder);
        }
    }
}
