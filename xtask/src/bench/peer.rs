//! Running an AFF3CT binary on the polar twin of a code, and reading its times.

use std::{path::Path, process::Command};

use anyhow::{Context, Result};
use pac_core::Code;

use super::sample::Sample;
use crate::support::{output, write};

/// Its fast source, modem and noise, on one thread, with no limit on errors.
const COMMON: &str = "-C POLAR -t 1 -e 2000000000 --ter-freq 0 --src-implem FAST --chn-implem FAST --mdm-implem FAST \
                      --dec-implem FAST --enc-fb-gen-method FILE";

/// Its fast decoders for a list size, or for SC, each with its frames to a call.
fn variants(list_size: Option<usize>) -> Vec<(String, usize)> {
    match list_size {
        Some(size) => {
            ["SCL", "SCL_MEM"].map(|kind| (format!("--dec-type {kind} -L {size}"), 1)).into()
        }
        None => vec![
            ("--dec-type SC --dec-simd INTER -F 8".to_owned(), 8),
            ("--dec-type SC --dec-simd INTRA".to_owned(), 1),
        ],
    }
}

pub(super) struct Peer<'a> {
    program: &'a Path,
    code: Code,
    ebn0_db: f64,
    whole_chain: bool,
    variant: (String, usize),
    folder: tempfile::TempDir,
}

impl<'a> Peer<'a> {
    /// Tries each of its fast decoders on `trial_frames`, and keeps the fastest.
    pub(super) fn new(
        program: &'a Path,
        code: &Code,
        ebn0_db: f64,
        list_size: Option<usize>,
        whole_chain: bool,
        trial_frames: usize,
    ) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let frozen = (0..code.n()).rev().filter(|&index| !code.is_info(index));
        let order: Vec<String> = code
            .info_set()
            .iter()
            .rev()
            .copied()
            .chain(frozen)
            .map(|index| index.to_string())
            .collect();
        write(
            &folder.path().join("order.txt"),
            &format!("{}\nawgn\n0.8\n{}\n", code.n(), order.join(" ")),
        )?;

        let mut peer = Self {
            program,
            code: code.clone(),
            ebn0_db,
            whole_chain,
            variant: Default::default(),
            folder,
        };
        let mut fastest = (f64::INFINITY, peer.variant.clone());
        for variant in variants(list_size) {
            peer.variant = variant.clone();
            let time = peer.sample(trial_frames, 0)?.microseconds;
            if time < fastest.0 {
                fastest = (time, variant);
            }
        }
        Ok(Self { variant: fastest.1, ..peer })
    }

    pub(super) fn sample(&self, frames: usize, round: usize) -> Result<Sample> {
        let Self { ebn0_db, variant: (variant, frames_per_call), .. } = self;
        let (n, k) = (self.code.n(), self.code.k());
        // Its timers for each task cost time, so the whole chain runs without them.
        let statistics = if self.whole_chain { "" } else { "--sim-stats" };
        let arguments = format!(
            "{COMMON} {variant} {statistics} -N {n} -K {k} -m {ebn0_db} -M {ebn0_db} --sim-max-fra {frames} --sim-seed {round}"
        );
        let order = self.folder.path().join("order.txt");
        let text = output(
            Command::new(self.program)
                .args(arguments.split_whitespace())
                .arg("--enc-fb-awgn-path")
                .arg(order),
        )?;
        parse(&text, k, *frames_per_call, self.whole_chain)
            .with_context(|| format!("cannot understand AFF3CT's output:\n{text}"))
    }
}

fn parse(text: &str, k: usize, frames_per_call: usize, whole_chain: bool) -> Option<Sample> {
    let cell = |line: &str, column: usize| {
        line.split('|').filter(|cell| !cell.is_empty()).nth(column)?.trim().parse::<f64>().ok()
    };
    let row = text.lines().rfind(|line| !line.starts_with('#') && line.contains('|'))?;
    let microseconds = if whole_chain {
        // Its throughput is in message bits per microsecond.
        k as f64 / cell(row, 7)?
    } else {
        cell(text.lines().find(|line| line.contains("decode_siho"))?, 9)? / frames_per_call as f64
    };
    Some(Sample { microseconds, frames: cell(row, 2)? as u64, errors: cell(row, 4)? as u64 })
}
