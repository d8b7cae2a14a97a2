//! A position in the decoding tree of a code: an [`ScState`] with the precoder and the CRC.

use std::hint::select_unpredictable;

use super::packed;
use crate::{Bits, CheckNode, Code, Cost, Error, FixedPoint, Rewind, ScState, SimdLevel};

/// What the code allows at a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One branch, with v = 0.
    Frozen,
    /// Two branches.
    Message,
    /// One branch, with the bit of the CRC.
    Check,
}

/// A path from the root. Searches follow only branches that the code allows, so every whole path
/// is a codeword that passes the CRC.
#[derive(Clone, Debug)]
pub struct Cursor {
    code: Code,
    state: ScState,
    roles: Vec<Role>,
    /// The path's `v`. The bits from the current position on are left over from earlier paths.
    v: Vec<u64>,
    /// Bit `j` is what `v` so far adds to `u`, `j` places ahead.
    pending: u64,
    taps: u64,
    /// Whether the precoder is more than a convolution.
    has_constraints: bool,
    mother_llrs: Vec<f32>,
    fixed_point: Option<FixedPoint>,
    quantised: Vec<i32>,
}

impl Cursor {
    /// A cursor at the root.
    pub fn new(code: &Code, check_node: CheckNode, level: SimdLevel) -> Result<Self, Error> {
        code.check_one_block("a search, such as Fano, the stack, ML or the spectrum,")?;
        let mother = &code.parts.mother;
        let mut roles = vec![Role::Frozen; mother.n];
        mother.layout.data_set.iter().for_each(|&index| roles[index] = Role::Message);
        mother.layout.checks.iter().for_each(|check| roles[check.index] = Role::Check);
        Ok(Self {
            code: code.clone(),
            state: ScState::new(mother.n, check_node)?.with_simd(level),
            roles,
            v: packed::of_ones(mother.n, []),
            pending: 0,
            taps: code.generator().tap_mask(),
            has_constraints: !mother.precoder.is_convolution(),
            mother_llrs: Vec::new(),
            fixed_point: None,
            quantised: Vec::new(),
        })
    }

    /// Makes the cursor use fixed-point LLRs, if word lengths are given.
    pub fn with_fixed_point(self, fixed_point: Option<FixedPoint>) -> Self {
        let Some(words) = fixed_point else { return self };
        let quantised = vec![0; self.code.mother_n()];
        Self {
            state: self.state.saturating_at(words.llr_limit() as f32),
            fixed_point,
            quantised,
            ..self
        }
    }

    /// The code.
    #[inline]
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Starts a frame at the root.
    pub fn load(&mut self, llrs: &[f32]) -> Result<(), Error> {
        self.pending = 0;
        let matching = self.code.rate_matching();
        let Some(words) = self.fixed_point else {
            return self.state.load(matching.for_tree(llrs, &mut self.mother_llrs)?);
        };
        matching.quantised_mother_llrs(llrs, words, &mut self.quantised)?;
        self.mother_llrs.clear();
        self.mother_llrs.extend(self.quantised.iter().map(|&llr| llr as f32));
        self.state.load(&self.mother_llrs)
    }

    /// The index of the next bit.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.state.position()
    }

    /// The role of the next bit, or `None` at a leaf.
    #[inline(always)]
    pub fn role(&self) -> Option<Role> {
        self.roles.get(self.position()).copied()
    }

    /// The LLR of the next bit of `u`.
    #[inline(always)]
    pub fn llr(&mut self) -> f32 {
        self.state.llr()
    }

    /// The next bit of `u` if the next bit of `v` is 0.
    #[inline(always)]
    pub fn frozen_bit(&self) -> bool {
        self.pending & 1 == 1
    }

    /// The `u` of the better branch at a bit with this role and LLR.
    #[inline(always)]
    pub fn good_branch(&self, role: Role, llr: f32) -> bool {
        match role {
            Role::Frozen => self.frozen_bit(),
            Role::Message => llr < 0.0,
            Role::Check => self.frozen_bit() ^ self.check_bit(),
        }
    }

    #[inline(never)]
    fn check_bit(&self) -> bool {
        let checks = &self.code.parts.mother.layout.checks;
        checks[checks.partition_point(|check| check.index < self.position())].of(&self.v)
    }

    /// Decides the next bit of `u`.
    #[inline(always)]
    pub fn advance(&mut self, u: bool) {
        let v = u ^ self.frozen_bit();
        packed::set(&mut self.v, self.state.position(), v);
        self.pending = (self.pending ^ select_unpredictable(v, self.taps, 0)) >> 1;
        self.state.advance(u);
        if self.has_constraints {
            self.apply_constraint();
        }
    }

    /// If the next bit has a constraint, uses its value in place of the convolution's.
    #[inline(never)]
    fn apply_constraint(&mut self) {
        let precoder = &self.code.parts.mother.precoder;
        if let Some(bit) = precoder.constrained_bit(self.state.decision_words(), self.position()) {
            self.pending = self.pending & !1 | u64::from(bit);
        }
    }

    /// Goes back to an earlier bit of this path.
    #[inline]
    pub fn rewind(&mut self, position: usize, way: Rewind) {
        self.state.go_back(position, way);
        self.reload_precoder();
    }

    /// Moves to the end of the path with these first `length` bits of `v`.
    #[inline]
    pub fn switch_path(&mut self, v: &[u64], length: usize) {
        let words = length.div_ceil(64);
        let shared = packed::common_prefix(&self.v, &v[..words]).min(length).min(self.position());
        let (precoder, u) =
            (&self.code.parts.mother.precoder, self.state.switch_path(shared, length));
        for word in shared / 64..words {
            self.v[word] = v[word];
            precoder.precode_word(v, u, word);
        }
        self.reload_precoder();
    }

    #[inline(always)]
    fn reload_precoder(&mut self) {
        let (word, offset) = (self.position() / 64, self.position() % 64);
        let low = word.checked_sub(1).map_or(0, |previous| self.v[previous]);
        let high = self.v.get(word).copied().unwrap_or(0);
        let window = (u128::from(high) << 64 | u128::from(low)) >> offset;
        self.pending = self.code.generator().carry(window as u64);
        if self.has_constraints {
            self.apply_constraint();
        }
    }

    /// The path's `v`. Bits from the position on mean nothing.
    #[inline]
    pub fn v(&self) -> &[u64] {
        &self.v
    }

    /// The work since the frame was loaded.
    #[inline]
    pub fn cost(&self) -> Cost {
        self.state.cost()
    }

    /// Writes the message of a whole path.
    pub fn message(&self, message: &mut Bits) {
        self.code.read_message(&self.v, message);
    }
}
