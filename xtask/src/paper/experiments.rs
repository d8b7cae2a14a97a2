//! The experiments in `xtask/paper`, and the names of their curves.

use anyhow::Result;
use pac_core::Code;
use pac_sim::{Experiment, Sweep};

use crate::support::root;

pub(super) const GENIE: &str = "genie";
pub(super) const LIST_128: &str = "list-128";
pub(super) const LIST_512: &str = "list-512";
pub(super) const GENERATORS: &str = "generators";
pub(super) const SEQUENTIAL: &str = "sequential";
pub(super) const THRESHOLD: &str = "threshold";
pub(super) const VITERBI: &str = "viterbi";
pub(super) const EXPERIMENTS: [&str; 7] =
    [GENIE, LIST_128, GENERATORS, LIST_512, SEQUENTIAL, THRESHOLD, VITERBI];

/// A curve. It displays as its label, in quotation marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Name<'a> {
    pub(super) experiment: &'a str,
    pub(super) label: &'a str,
}

impl<'a> Name<'a> {
    pub(super) const fn new(experiment: &'a str, label: &'a str) -> Self {
        Self { experiment, label }
    }
}

impl std::fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "“{}”", self.label)
    }
}

pub(super) const GENIE_SC: Name = Name::new(GENIE, "SC");
pub(super) const SC: Name = Name::new(LIST_128, "SC");
pub(super) const LIST_32: Name = Name::new(LIST_128, "PAC, list 32");
pub(super) const LIST_256: Name = Name::new(LIST_128, "PAC, list 256");
pub(super) const POLAR_LIST_256: Name = Name::new(LIST_128, "Polar, list 256");
pub(super) const CLASSIC: Name = Name::new(SEQUENTIAL, "Fano, classic");
pub(super) const BOTTOM_UP: Name = Name::new(SEQUENTIAL, "Fano, BU");
pub(super) const TOP_DOWN: Name = Name::new(SEQUENTIAL, "Fano, TD");
pub(super) const CRITICAL: Name = Name::new(SEQUENTIAL, "Fano, TD+CS");
pub(super) const ADAPTIVE: Name = Name::new(SEQUENTIAL, "Fano, TD+CS+AD");
pub(super) const FOUR_DIVERSIONS: Name = Name::new(SEQUENTIAL, "Fano, TD+CS+AD, 4 div.");
pub(super) const THREE_DIVERSIONS: Name = Name::new(SEQUENTIAL, "Fano, TD+CS+AD, 3 div.");
pub(super) const POLAR_FANO: Name = Name::new(SEQUENTIAL, "Fano, TD+CS+AD, polar");
pub(super) const STACK: Name = Name::new(SEQUENTIAL, "Stack 256");
pub(super) const TUNED_STACK: Name = Name::new(SEQUENTIAL, "Stack 256, bias 0.5 dB");
pub(super) const ML: Name = Name::new(SEQUENTIAL, "Exact ML");
pub(super) const VITERBI_64: Name = Name::new(VITERBI, "Viterbi, 64 paths");
pub(super) const VITERBI_256: Name = Name::new(VITERBI, "Viterbi, 256 paths");

/// The curve of each of the paper's generators.
pub(super) const BY_GENERATOR: [Name; 4] = [
    Name::new(GENERATORS, "0o36"),
    Name::new(GENERATORS, "0o177"),
    LIST_256,
    Name::new(GENERATORS, "0o1563"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    Quick,
    Default,
    Full,
}

/// An experiment as its file has it, which is the default effort, or changed for another effort.
pub(super) fn experiment(name: &str, effort: Effort) -> Result<Experiment> {
    let mut experiment =
        Experiment::from_file(root().join(format!("xtask/paper/{name}.toml")), &[])?;
    let stop = &mut experiment.stop;
    let mut points = experiment.sweep.points().to_vec();
    match effort {
        Effort::Default => {}
        Effort::Quick => {
            stop.frame_errors = stop.frame_errors.map(|errors| errors / 10);
            stop.max_frames /= 20;
        }
        Effort::Full => {
            stop.frame_errors = stop.frame_errors.map(|errors| errors * 5 / 2);
            stop.max_frames *= 100;
            if let [_, .., last] = points[..] {
                points.extend([last + 0.5, last + 1.0]);
            }
        }
    }
    experiment.sweep = Sweep::awgn(&points)?;
    Ok(experiment)
}

/// The paper's main code.
pub(super) fn main_code() -> Result<Code> {
    Ok(experiment(GENIE, Effort::Default)?.curves[0].code().clone())
}
