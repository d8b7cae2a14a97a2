//! What is measured.

use std::path::Path;

use anyhow::Result;
use pac_core::{Code, Decoder};
use pac_decode_list::{ListOptions, PlainDecoder};
use pac_sim::{Curve, Experiment};

use super::{
    ours,
    peer::Peer,
    sample::{Sample, summary},
};

pub(super) struct Case {
    pub(super) name: String,
    n: usize,
    ebn0_db: f64,
    /// The keys of our `[[curve]]`.
    keys: String,
    /// The other side's list size; `None` for SC.
    their_list: Option<usize>,
    whole_chain: bool,
    /// The frames of a round, on each side.
    frames: usize,
    /// How many times faster than AFF3CT we mean to be.
    pub(super) target: f64,
}

pub(super) fn full_list(size: usize) -> String {
    format!("decoder = 'list'\nlist_size = {size}\nbounded = false")
}

pub(super) fn cases() -> Vec<Case> {
    let case = |name: &str,
                n: usize,
                ebn0_db: f64,
                keys: &str,
                their_list: Option<usize>,
                frames: usize,
                target: f64| Case {
        name: format!("{name}, ({n},{}), {ebn0_db} dB", n / 2),
        n,
        ebn0_db,
        keys: keys.to_owned(),
        their_list,
        whole_chain: name.contains("chain"),
        frames,
        target,
    };
    let mut cases = Vec::new();
    for (n, size) in
        [(128, 8), (128, 32), (128, 128), (128, 256), (512, 8), (512, 32), (1024, 8), (1024, 32)]
    {
        let (ebn0_db, target) = if n == 128 { (2.5, 6.0) } else { (2.0, 3.0) };
        cases.push(case(
            &format!("Full list {size}"),
            n,
            ebn0_db,
            &full_list(size),
            Some(size),
            (1 << 23) / (n * size),
            target,
        ));
    }
    for (size, frames, target) in [(32, 4096, 20.0), (256, 1024, 100.0)] {
        let keys = format!("decoder = 'list'\nlist_size = {size}");
        cases.push(case(
            &format!("Default list {size}"),
            128,
            3.0,
            &keys,
            Some(size),
            frames,
            target,
        ));
    }
    for (name, target) in [("SC, whole chain", 2.5), ("SC alone", 1.0)] {
        cases.extend(
            [128, 1024].map(|n| case(name, n, 2.5, "decoder = 'sc'", None, (1 << 24) / n, target)),
        );
    }
    cases.push(case(
        "Exact ML, whole chain, against list 32",
        128,
        4.0,
        "decoder = 'ml'",
        Some(32),
        8192,
        40.0,
    ));
    let fano = "decoder = 'fano'\nsearch = 'top-down'\ncritical_set = true\nadaptive_metric = true\nupdate_explored = true\nmax_diversions = 4";
    cases.push(case(
        "Fano with all strategies, against list 32",
        128,
        3.0,
        fano,
        Some(32),
        8192,
        15.0,
    ));
    cases
}

/// One point of a PAC code of rate ½: Reed-Muller at n = 128, and DEGA for 2 dB above that.
pub(super) fn experiment(n: usize, ebn0_db: f64, keys: &str) -> Result<Experiment> {
    let (k, profile) = (n / 2, if n == 128 { "rm-polar" } else { "dega" });
    let code = format!("code = {{ n = {n}, k = {k}, profile = '{profile}', design_snr_db = 2 }}");
    Ok(Experiment::from_toml(&format!("{code}\nchannel.ebn0_db = {ebn0_db}\n[[curve]]\n{keys}"))?)
}

pub(super) fn decoder(experiment: &Experiment) -> Result<Box<dyn Decoder>> {
    let curve = &experiment.curves[0];
    Ok(curve.decoder(&experiment.sweep.at(experiment.sweep.points()[0], curve.code()))?)
}

impl Case {
    /// Our side and theirs, in turn.
    pub(super) fn measure(&self, aff3ct: Option<&Path>, rounds: usize) -> Result<[Sample; 2]> {
        let tuned = experiment(self.n, self.ebn0_db, &self.keys)?;
        let (code, mut plain, size) =
            (tuned.curves[0].code(), tuned.clone(), self.their_list.unwrap_or(1));
        plain.curves = vec![Curve::new("plain", code, "plain", move |code: &Code, _| {
            PlainDecoder::list(code, ListOptions::new(size))
        })];
        let peer = aff3ct.map(|program| {
            Peer::new(
                program,
                code,
                self.ebn0_db,
                self.their_list,
                self.whole_chain,
                self.frames / 2,
            )
        });
        let peer = peer.transpose()?;

        let sample = |experiment: &Experiment, frames: usize, round: usize| {
            if self.whole_chain {
                ours::whole_chain(experiment, frames, round, 1)
            } else {
                ours::decoder_alone(&mut *decoder(experiment)?, self.ebn0_db, frames, round)
            }
        };
        let mut samples = [Vec::new(), Vec::new()];
        for round in 0..rounds {
            samples[0].push(sample(&tuned, self.frames, round)?);
            samples[1].push(match &peer {
                Some(peer) => peer.sample(self.frames, round)?,
                // They are slow, and take the same time for every frame.
                None => sample(&plain, self.frames / 32, round)?,
            });
        }
        Ok(samples.map(summary))
    }
}
