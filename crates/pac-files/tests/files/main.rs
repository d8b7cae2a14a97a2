//! Files as people and their programs write them, and the values that they must give.

mod binary;
mod codes;
mod curves;
mod frames;
mod matrices;
mod profiles;
mod tables;

use std::fmt::Debug;

use pac_files::{Error, Source};

fn text(text: &str) -> Source {
    Source::from_bytes("f", text)
}

/// A file in `data`, with the name of an array after a colon if need be.
fn data(name: &str) -> Source {
    Source::open(format!("{}/tests/files/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn assert_refused(outcome: Result<impl Debug, Error>, phrases: &[&str]) {
    let message = outcome.expect_err(&format!("no error with {phrases:?}")).to_string();
    for phrase in phrases {
        assert!(message.contains(phrase), "{phrase:?} is not in: {message}");
    }
    assert!(!message.contains("--"), "a flag is named in: {message}");
}
