//! Stack sequential decoding, also called SC stack (SCS) decoding.
//!
//! The decoder keeps up to D partial paths, ordered by the same metric as in Fano decoding. It
//! always extends the best one, and stops when that one reaches a leaf.

use pac_core::{
    Bits, Cancel, CheckNode, Code, Cost, Decoded, Decoder, Error, FixedPoint, SimdLevel,
    internal::{
        charge_bit,
        cursor::{Cursor, Role},
    },
};

use crate::{
    BranchMetric, DEFAULT_MAX_VISITS,
    fixed::{self, Register},
    frontier::Frontier,
    metric::{Scorer, check_per_bit},
    verdict,
};

/// The greatest depth of a stack. Its paths must also fit in 1 GiB.
pub const MAX_STACK_DEPTH: usize = 1 << 24;

/// The number of distinct fractions that an `f64` can add to the widest fixed-point metric.
const TIE_BREAKS: u64 = 1 << 31;

/// The settings of a [`StackDecoder`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StackOptions {
    /// The expected branch metric of each bit, as for [`FanoOptions::bias`](crate::FanoOptions).
    pub bias: Vec<f64>,
    /// The paper's D: the most paths at a time, the one being extended included. Default 256.
    pub depth: usize,
    /// The branch metric.
    pub branch_metric: BranchMetric,
    /// The check-node function.
    pub check_node: CheckNode,
    /// The budget of bit decisions for a frame.
    pub max_visits: u64,
    /// The instruction set.
    pub simd: SimdLevel,
    /// The word lengths for fixed-point decoding. It needs min-sum and the approximate branch
    /// metric. The other settings are still given in nats, and are rounded to quantisation steps.
    pub fixed_point: Option<FixedPoint>,
}

impl StackOptions {
    /// The defaults, with this bias.
    pub fn new(bias: Vec<f64>) -> Self {
        Self {
            bias,
            depth: 256,
            branch_metric: BranchMetric::default(),
            check_node: CheckNode::default(),
            max_visits: DEFAULT_MAX_VISITS,
            simd: SimdLevel::default(),
            fixed_point: None,
        }
    }
}

/// The stack decoder: a best-first search that drops its worst path when the stack is full.
///
/// The cost is that of the paper's hardware, which keeps an SC state for each path and so never
/// rewinds.
#[derive(Clone, Debug)]
pub struct StackDecoder {
    options: StackOptions,
    cursor: Cursor,
    frontier: Frontier,
    codeword: Bits,
    cancel: Cancel,
}

impl StackDecoder {
    /// A decoder for `code`. The stack's memory is allocated as it fills.
    ///
    /// # Errors
    /// Unless there is a finite bias for each bit, and the depth is within its limits.
    pub fn new(code: &Code, mut options: StackOptions) -> Result<Self, Error> {
        check_per_bit("bias", &options.bias, code)?;
        fixed::check(options.fixed_point, options.check_node, options.branch_metric)?;
        if let Some(words) = options.fixed_point {
            options.bias = fixed::bias_in_steps(&options.bias, words);
        }
        let (n, depth) = (code.mother_n(), options.depth);
        let most = MAX_STACK_DEPTH.min((1 << 30) / Frontier::bytes_per_path(n));
        if !(1..=most).contains(&depth) {
            let reason = format!("at n = {n} the depth must be from 1 to {most}, not {depth}");
            return Err(Error::invalid("depth", reason));
        }
        let cursor = Cursor::new(code, options.check_node, options.simd)?
            .with_fixed_point(options.fixed_point);
        Ok(Self {
            options,
            cursor,
            frontier: Frontier::new(n, depth - 1),
            codeword: Bits::default(),
            cancel: Cancel::new(),
        })
    }

    /// Leaves the cursor at a leaf. Returns the cost, and whether the budget ran out.
    fn search<const FIXED: bool>(&mut self) -> Result<(Cost, bool), Error> {
        let Self { options, cursor, frontier, cancel, .. } = self;
        let (n, scorer) = (cursor.code().mother_n(), Scorer::new(options.branch_metric));
        let (mut cost, mut gave_up, mut metric) = (Cost::default(), false, 0.0);
        let register = Register::new(options.fixed_point.filter(|_| FIXED));
        // Integer metrics often tie. A fraction that grows with time puts the later path first.
        let tie_break = |cost: &Cost, is_current: bool| {
            let time = (2 * cost.visits + u64::from(is_current)).min(TIE_BREAKS - 1);
            if FIXED { time as f64 / TIE_BREAKS as f64 } else { -0.0 }
        };
        let metric_of = |score: f64| if FIXED { score.floor() } else { score };
        frontier.clear();
        loop {
            if metric_of(frontier.best_score()) > metric && !gave_up {
                cancel.check()?;
                gave_up = cost.visits + n as u64 > options.max_visits;
                if !gave_up {
                    let best = frontier.exchange(cursor, metric + tie_break(&cost, true));
                    metric = metric_of(best.score);
                    frontier.enter(best, cursor);
                }
            }
            let Some(role) = cursor.role() else { return Ok((cost, gave_up)) };
            let (position, llr) = (cursor.position(), cursor.llr());
            let u = cursor.good_branch(role, llr);
            charge_bit(&mut cost, n, position, 1);
            metric += scorer.of(llr, u) - options.bias[position];
            cursor.advance(u);
            if role == Role::Message {
                let flipped = register.hold(metric - f64::from(llr.abs()));
                frontier.push(
                    cursor.v(),
                    position + 1,
                    true,
                    flipped + tie_break(&cost, false),
                    0.0,
                );
            }
            metric = register.hold(metric);
        }
    }
}

impl Decoder for StackDecoder {
    fn code(&self) -> &Code {
        self.cursor.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.cursor.load(llrs)?;
        let is_fixed = self.options.fixed_point.is_some();
        let (cost, gave_up) =
            if is_fixed { self.search::<true>()? } else { self.search::<false>()? };
        decoded.cost = cost;
        verdict::write(&mut self.cursor, llrs, gave_up, &mut self.codeword, decoded)
    }

    fn watch(&mut self, cancel: &Cancel) {
        self.cancel = cancel.clone();
    }
}
