//! Codes against the best so far, on one pool.

use pac_core::{Code, Error};

use crate::{
    draft::Draft,
    guess::Risk,
    judge::{Outcome, Rate, Record, decode_each, penalty, time_steps},
    pool::Block,
    problem::Problem,
};

/// In standard errors: the lead that a new profile needs, the lag that is forgiven in a precoder with
/// fewer light words, and the lag in failures of any kind that no computed gain outweighs.
const NEEDED_LEAD: f64 = 0.7;
const FORGIVEN_LAG: f64 = 2.0;
const PLAIN_LAG: f64 = 3.0;

/// A code with what is known of it.
pub(crate) struct Contender {
    pub(crate) code: Code,
    pub(crate) records: Vec<Record>,
    /// The rate of errors from rival words.
    pub(crate) rivals: f64,
}

struct Runner {
    contender: Contender,
    draft: Draft,
}

pub(crate) struct Contest<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) pool: &'a [Block],
}

impl Contest<'_> {
    pub(crate) fn fer(&self, contender: &Contender) -> f64 {
        Rate::of_losses(self.pool, &contender.records).mean + contender.rivals
    }

    fn more_often(&self, contender: &Contender, leader: &Contender, counted: &[Outcome]) -> Rate {
        Rate::of_difference(self.pool, &contender.records, &leader.records, counted)
    }

    /// How much higher its FER is than the leader's, on as many blocks as it has records.
    fn lag(&self, contender: &Contender, leader: &Contender) -> Rate {
        let losses = self.more_often(contender, leader, &[Outcome::Lost]);
        let penalty =
            |records: &[Record]| penalty(time_steps(records), self.problem.most_time_steps);
        let more_penalty =
            penalty(&contender.records) - penalty(&leader.records[..contender.records.len()]);
        let fer = self.fer(leader);
        let own_fer = (fer + losses.mean + contender.rivals - leader.rivals).max(0.0);
        Rate { mean: own_fer * libm::exp(more_penalty) - fer, error: losses.error }
    }

    /// Whether a challenger that was chosen on other frames takes the leader's place.
    pub(crate) fn beats(&self, challenger: &Contender, leader: &Contender) -> bool {
        let (own_work, leader_work) =
            (time_steps(&challenger.records), time_steps(&leader.records));
        if self.problem.most_time_steps.is_some_and(|most| own_work.max(leader_work) > most) {
            return own_work < leader_work;
        }
        let lag = self.lag(challenger, leader);
        // The precoder alone has little to do with losses, so then the words decide.
        let is_ahead = if challenger.code.info_set() == leader.code.info_set() {
            challenger.rivals < leader.rivals && lag.mean < FORGIVEN_LAG * lag.error
        } else {
            lag.mean < -NEEDED_LEAD * lag.error
        };
        // A pool has few rivals, and so may not show that they have become fewer.
        let unseen_gain = (leader.rivals - challenger.rivals).max(0.0);
        let failures = self.more_often(challenger, leader, &[Outcome::Lost, Outcome::Rival]);
        is_ahead && failures.mean <= PLAIN_LAG * failures.error + unseen_gain
    }

    /// The best of some drafts, whose precoders are yet to be chosen. Half of them drop out each time
    /// that the frames are doubled, and `risk` learns from each.
    pub(crate) fn race(
        &self,
        drafts: Vec<Draft>,
        leader: &Contender,
        rivals: impl Fn(&[bool]) -> f64,
        risk: &mut Risk,
    ) -> Result<Option<Draft>, Error> {
        let mut field = Vec::new();
        for draft in drafts {
            let code = self.problem.shape.build(&draft)?;
            let contender = Contender { code, records: Vec::new(), rivals: rivals(&draft.is_info) };
            field.push(Runner { contender, draft });
        }
        // The last two meet on the whole pool.
        let mut blocks = (2 * self.pool.len()).div_ceil(field.len().max(2).next_power_of_two());
        while field.len() > 1 {
            self.run_up_to(blocks, &mut field)?;
            let lag = |runner: &Runner| self.lag(&runner.contender, leader).mean;
            field.sort_by(|a, b| lag(a).total_cmp(&lag(b)));
            let staying = field.len().div_ceil(2);
            let finished = if staying == 1 { &field[..] } else { &field[staying..] };
            finished.iter().for_each(|runner| self.teach(risk, runner, leader));
            field.truncate(staying);
            blocks = self.pool.len().min(2 * blocks);
        }
        Ok(field.pop().map(|runner| runner.draft))
    }

    fn run_up_to(&self, blocks: usize, field: &mut [Runner]) -> Result<(), Error> {
        let blocks = &self.pool[field[0].contender.records.len()..blocks];
        let codes: Vec<Code> = field.iter().map(|runner| runner.contender.code.clone()).collect();
        let more = decode_each(&codes, blocks, &self.problem.make_decoder, &self.problem.workers)?;
        for (runner, records) in field.iter_mut().zip(more) {
            runner.contender.records.extend(records);
        }
        Ok(())
    }

    fn teach(&self, risk: &mut Risk, Runner { contender, draft }: &Runner, leader: &Contender) {
        let old = Rate::of_losses(self.pool, &leader.records[..contender.records.len()]).mean;
        let more = self.more_often(contender, leader, &[Outcome::Lost]);
        let new = old + more.mean;
        let error = more.error / (old * new).sqrt();
        if old > 0.0 && new > 0.0 && error > 0.0 {
            let known = self.problem.shape.profile_of(&leader.code);
            risk.learn(&draft.is_info, &known, new / old, error);
        }
    }
}
