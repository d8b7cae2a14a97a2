//! The memory and computing resources of hardware decoders, by the formulas of the paper's table.
//!
//! ```
//! use pac_construct::hardware::{Architecture, Resources, WordLengths};
//! # use pac_core::{Code, Generator};
//! # let code = Code::new(128, 64, &pac_construct::RmPolar::new(3.5), Generator::new(0o133)?, None)?;
//!
//! let list = Resources::new(&code, Architecture::List(256), WordLengths::default());
//! assert_eq!(list.llrs, 256 * 127 * 6);
//! assert_eq!(list.total_bits(), 256 * (128 + 127 * 6 + 127 + 8 + 6));
//!
//! let fano = Resources::new(&code, Architecture::Fano, WordLengths::default());
//! assert_eq!(fano.total_bits(), 128 + 127 * 6 + 127 + 2 * 64 * 8 + 64 * 6 + 2 * 128 + 128 * 8);
//! # Ok::<(), pac_core::Error>(())
//! ```

use pac_core::Code;

/// A decoder of the paper's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// The paper's Fano decoder.
    Fano,
    /// A stack of this depth D.
    Stack(u32),
    /// A list of this size L.
    List(u32),
}

/// The bits of each stored number. The paper gives no values; the defaults are common choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordLengths {
    /// Q₁, for an LLR. Default 6.
    pub llr: u8,
    /// Q₂, for a path metric. Default 8.
    pub metric: u8,
    /// Q₃, for a bit channel's error probability. Default 8.
    pub probability: u8,
}

impl Default for WordLengths {
    fn default() -> Self {
        Self { llr: 6, metric: 8, probability: 8 }
    }
}

/// One column of the paper's table. Memory is in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resources {
    /// The decisions u.
    pub paths: u64,
    /// The intermediate LLRs λ.
    pub llrs: u64,
    /// The partial sums β.
    pub partial_sums: u64,
    /// The path metrics.
    pub metrics: u64,
    /// The precoder's states.
    pub states: u64,
    /// The flags of the critical set.
    pub critical_set_flags: u64,
    /// The diversion flags δ.
    pub diversion_flags: u64,
    /// The error probabilities p_e of the bias.
    pub error_probabilities: u64,
    /// How many sets of P processing elements there are.
    pub processing_banks: u64,
    /// The number of values that the sorter orders; 2 is a single comparator.
    pub sorter_inputs: u64,
}

impl Resources {
    /// The resources for `code`. The paper's N is the mother length here, and its K is k plus the
    /// CRC bits.
    pub fn new(code: &Code, architecture: Architecture, words: WordLengths) -> Self {
        let [n, k, m] =
            [code.mother_n(), code.info_set().len(), code.generator().memory()].map(|x| x as u64);
        let [q1, q2, q3] = [words.llr, words.metric, words.probability].map(u64::from);
        let with_paths = |paths: u32| {
            let paths = u64::from(paths);
            Self {
                paths: paths * n,
                llrs: paths * (n - 1) * q1,
                partial_sums: paths * (n - 1),
                metrics: paths * q2,
                states: paths * m,
                critical_set_flags: 0,
                diversion_flags: 0,
                error_probabilities: n * q3,
                processing_banks: 1,
                sorter_inputs: paths,
            }
        };
        match architecture {
            Architecture::Fano => Self {
                metrics: 2 * (n - k) * q2,
                states: k * m,
                critical_set_flags: n,
                diversion_flags: n,
                sorter_inputs: 2,
                ..with_paths(1)
            },
            Architecture::Stack(depth) => with_paths(depth),
            Architecture::List(size) => Self {
                error_probabilities: 0,
                processing_banks: size.into(),
                sorter_inputs: 2 * u64::from(size),
                ..with_paths(size)
            },
        }
    }

    /// All the memory.
    pub fn total_bits(&self) -> u64 {
        self.memory().iter().map(|&(_, bits)| bits).sum()
    }

    /// The table's rows, each with its name: the memory, its total, and the computing resources.
    pub fn rows(&self) -> Vec<(&'static str, u64)> {
        let rest = [
            ("Total memory (bits)", self.total_bits()),
            ("Processing elements (× P)", self.processing_banks),
            ("Sorter inputs", self.sorter_inputs),
        ];
        self.memory().into_iter().chain(rest).collect()
    }

    fn memory(&self) -> [(&'static str, u64); 8] {
        [
            ("Path memory (bits)", self.paths),
            ("Intermediate LLRs (bits)", self.llrs),
            ("Partial sums (bits)", self.partial_sums),
            ("Path metrics (bits)", self.metrics),
            ("Precoder states (bits)", self.states),
            ("Critical-set flags (bits)", self.critical_set_flags),
            ("Diversion flags (bits)", self.diversion_flags),
            ("Error probabilities (bits)", self.error_probabilities),
        ]
    }
}
