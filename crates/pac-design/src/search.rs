//! The search, step by step.

use std::fmt;

use pac_core::{Channel, Code, Decoder, Error};
use rand::SeedableRng;

use crate::{
    SearchOptions,
    aim::{self, Aim},
    contest::{Contender, Contest},
    draft::Shape,
    ensemble::Ensemble,
    guess::Risk,
    judge::decode_each,
    pool::filter_sizes,
    problem::Problem,
    rivals::Duels,
    scout::{Scout, Standing},
    tilt::Samples,
    workers::{Rng, Workers},
};

/// A code's light words are those that can be counted so many times within a step's visits.
const COUNTS_PER_STEP: u64 = 8;

/// A challenger's light words may take so many times as long to count as the leader's.
const PATIENCE: u64 = 4;

/// A search for the code with the least FER under one decoder, on one channel.
///
/// It keeps the start's n, k, CRC and rate matching, and whether it is systematic.
pub struct Search<'a> {
    problem: Problem<'a>,
    /// The profile of the most reliable bits. Any decoder copes with it.
    reliable: Code,
    state: State,
}

/// All that a step changes.
#[derive(Clone)]
struct State {
    steps: u64,
    rng: Rng,
    best: Code,
    fer: Option<f64>,
    challengers: Vec<Code>,
    aim: Aim,
    scout: Scout,
    /// What a word of each weight adds to the FER.
    costs: Vec<f64>,
}

impl<'a> Search<'a> {
    /// A search that has taken no step. It samples the channel with words of some thousand bits, and treats
    /// those as independent and alike.
    ///
    /// # Errors
    /// If the start has several blocks or information on a bit that is never received, an option is out
    /// of range, or the channel fails.
    pub fn new<D: Decoder + 'static>(
        start: &Code,
        channel: &dyn Channel,
        make_decoder: impl Fn(&Code) -> Result<D, Error> + Sync + 'a,
        options: &SearchOptions,
    ) -> Result<Self, Error> {
        options.check()?;
        let shape = Shape::new(start, options.family, options.keep_memory)?;
        let workers = Workers::new(options.threads, options.cancel.clone());
        let mut rng = Rng::seed_from_u64(options.seed);
        let samples = Samples::of(channel, &mut rng)?;
        let duels = Duels::new(&samples);
        let risk = Risk::new(&shape, duels.esn0)?;
        let reliable =
            shape.build(&shape.random_draft(risk.most_reliable(shape.dimension()), &mut rng))?;
        let others = options.other_starts.iter().filter(|code| shape.admits(code));
        let state = State {
            steps: 0,
            rng,
            best: start.clone(),
            fer: None,
            challengers: others.cloned().collect(),
            aim: Aim::FIRST,
            scout: Scout::new(risk),
            costs: Vec::new(),
        };
        let problem = Problem {
            ensemble: Ensemble::new(shape.matching(), shape.crc_bits()),
            shape,
            tilts: aim::tilts(&samples, start.n(), &workers)?,
            duels,
            // The work of easy frames counts too, so under a limit on it none is passed over.
            filter_sizes: match options.mean_time_steps {
                Some(_) => Vec::new(),
                None => filter_sizes(options.list_size),
            },
            most_time_steps: options.mean_time_steps,
            make_decoder: Box::new(move |code| Ok(Box::new(make_decoder(code)?))),
            workers,
        };
        Ok(Self { problem, reliable, state })
    }

    /// The best code so far. After the first step, that is the best of the starts.
    pub fn best(&self) -> &Code {
        &self.state.best
    }

    /// The steps that it has finished.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// The last step's rough idea of the best code's FER. It is for showing progress, not for a paper.
    pub fn rough_fer(&self) -> Option<f64> {
        self.state.fer
    }

    /// Takes one step, of between a tenth of a second and some seconds for a short code.
    ///
    /// # Errors
    /// If it is cancelled or a decoder fails. The search is then as it was before.
    pub fn step(&mut self) -> Result<(), Error> {
        let problem = &self.problem;
        let mut state = self.state.clone();
        let effort = problem.effort(state.steps);
        // The costs change with the code, which changes less and less.
        if state.steps == 0 {
            state.costs = problem.word_costs(&self.reliable, &mut state.rng)?;
        } else if state.steps == 3 || state.steps.is_power_of_two() {
            state.costs = problem.word_costs(&state.best, &mut state.rng)?;
        }

        let mut codes = vec![state.best.clone()];
        for challenger in state.challengers.drain(..) {
            if !codes.contains(&challenger) {
                codes.push(challenger);
            }
        }
        let pool = problem.draw_pool(&codes, state.aim, effort, &mut state.rng)?;
        let records = decode_each(&codes, &pool, &problem.make_decoder, &problem.workers)?;
        let (costs, visits) = (&state.costs, effort.visits / COUNTS_PER_STEP);
        let light_costs = problem.light_costs(&state.best, costs, visits)?;
        let rivals = problem.workers.map(codes.len(), |number| {
            problem.rivals(&codes[number], costs, light_costs, PATIENCE * visits)
        })?;

        let contest = Contest { problem, pool: &pool };
        let contender = |number: usize| Contender {
            code: codes[number].clone(),
            records: records[number].clone(),
            rivals: rivals[number],
        };
        let mut leader = contender(0);
        for challenger in (1..codes.len()).map(contender) {
            if contest.beats(&challenger, &leader) {
                state.best = problem.shape.finish(&challenger.code)?;
                leader = challenger;
            }
        }
        state.fer = Some(contest.fer(&leader).min(1.0));
        state.aim = state.aim.next(&problem.tilts, &pool, &leader.records);

        let standing = Standing { contest: &contest, leader: &leader, costs, light_costs, effort };
        state.challengers = state.scout.challengers(&standing, &mut state.rng)?;
        if state.steps == 0 {
            state.challengers.push(self.reliable.clone());
        }
        state.steps += 1;
        self.state = state;
        Ok(())
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Search({} after {} steps)", self.state.best, self.state.steps)
    }
}
