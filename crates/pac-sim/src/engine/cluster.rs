//! Spreading jobs over the ranks of an MPI launch.
//!
//! Rank 0 coordinates, writes, and simulates too. Every other rank relays jobs to its own threads.
//! Only the main thread of each rank calls MPI, and it sleeps between polls, because MPI's blocking
//! calls would spin on a core that the decoders need.

use std::time::{Duration, Instant};

use mpi::{Threading, environment::Universe, traits::*};
use serde::{Deserialize, Serialize};

use super::{
    job::{Done, Job, Workers},
    options::RunOptions,
    pool::Pool,
};
use crate::{Error, Experiment, Results};

const POLL: Duration = Duration::from_millis(1);

#[derive(Debug, Serialize, Deserialize)]
enum Message {
    /// From each rank at the start: its threads and its [`fingerprint`], or why it cannot work.
    Hello(Result<(usize, String), String>),
    Job(Job),
    Done(Box<Done>),
    /// From rank 0 at the end, and then from each rank as its last message.
    Goodbye,
}

/// This process's part in the launch. When rank 0 drops it, the other ranks end.
pub(crate) struct Launch {
    universe: Universe,
}

impl Launch {
    pub(crate) fn join() -> Result<Self, Error> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Error::Failed("cannot initialise MPI".to_owned()))?;
        Ok(Self { universe })
    }

    pub(crate) fn ranks(&self) -> usize {
        self.universe.world().size() as usize
    }

    pub(crate) fn is_coordinator(&self) -> bool {
        self.universe.world().rank() == 0
    }

    fn send(&self, rank: usize, message: &Message) {
        let bytes = serde_json::to_vec(message).unwrap_or_default();
        self.universe.world().process_at_rank(rank as i32).send(&bytes[..]);
    }

    /// A message that has arrived, and its sender.
    fn poll(&self) -> Option<(usize, Message)> {
        let (bytes, status) = self
            .universe
            .world()
            .any_process()
            .immediate_matched_probe()?
            .matched_receive_vec::<u8>();
        let garbled =
            |error| Message::Hello(Err(format!("it runs another version of pac-sim ({error})")));
        Some((
            status.source_rank() as usize,
            serde_json::from_slice(&bytes).unwrap_or_else(garbled),
        ))
    }

    fn wait(&self) -> (usize, Message) {
        loop {
            match self.poll() {
                Some(arrival) => return arrival,
                None => std::thread::sleep(POLL),
            }
        }
    }

    /// The life of every rank but 0. An error of its own is left for rank 0 to report.
    pub(crate) fn serve(&self, experiment: Result<Experiment, Error>, options: &RunOptions) {
        let ready = experiment.and_then(|experiment| {
            Ok((Pool::start(&experiment, options)?, fingerprint(&experiment)?))
        });
        let hello = ready.as_ref().map(|(pool, print)| (pool.threads(), print.clone()));
        self.send(0, &Message::Hello(hello.map_err(Error::to_string)));
        if let Ok((mut pool, _)) = ready {
            loop {
                match self.poll() {
                    Some((_, Message::Job(job))) => pool.submit(job),
                    Some(_) => break,
                    None => pool
                        .receive(POLL)
                        .into_iter()
                        .for_each(|done| self.send(0, &Message::Done(done.into()))),
                }
            }
        } else {
            self.wait();
        }
        self.send(0, &Message::Goodbye);
    }

    /// The workers of all ranks, once each has shown that it has the same experiment.
    pub(crate) fn workers(
        &self,
        experiment: &Experiment,
        pool: Pool,
    ) -> Result<Cluster<'_>, Error> {
        let (expected, mut threads) =
            (fingerprint(experiment)?, vec![pool.threads(); self.ranks()]);
        for _ in 1..self.ranks() {
            match self.wait() {
                (rank, Message::Hello(Ok((count, print)))) if print == expected => {
                    threads[rank] = count
                }
                (rank, Message::Hello(Err(reason))) => {
                    return Err(Error::Input(format!("rank {rank} cannot work: {reason}")));
                }
                (rank, _) => {
                    return Err(Error::Input(format!(
                        "rank {rank} has another experiment or another version of pac-sim than rank 0"
                    )));
                }
            }
        }
        Ok(Cluster { launch: self, pool, load: vec![0; threads.len()], threads, round: 0 })
    }
}

impl Drop for Launch {
    fn drop(&mut self) {
        if self.is_coordinator() {
            (1..self.ranks()).for_each(|rank| self.send(rank, &Message::Goodbye));
            for _ in 1..self.ranks() {
                while !matches!(self.wait().1, Message::Goodbye) {}
            }
        }
    }
}

/// Stands for the resolved experiment and the version of the program.
fn fingerprint(experiment: &Experiment) -> Result<String, Error> {
    Results::empty(experiment).checksum().map_err(|error| Error::Failed(error.to_string()))
}

pub(crate) struct Cluster<'a> {
    launch: &'a Launch,
    pool: Pool,
    /// By rank.
    threads: Vec<usize>,
    /// By rank, the unfinished jobs of this round.
    load: Vec<usize>,
    round: u64,
}

impl Workers for Cluster<'_> {
    fn threads(&self) -> usize {
        self.threads.iter().sum()
    }

    fn submit(&mut self, job: Job) {
        if job.round > self.round {
            self.round = job.round;
            self.load.fill(0);
        }
        let least_busy = |&a: &usize, &b: &usize| {
            (self.load[a] * self.threads[b]).cmp(&(self.load[b] * self.threads[a]))
        };
        let rank = (0..self.load.len()).min_by(least_busy).unwrap_or(0);
        self.load[rank] += 1;
        if rank == 0 { self.pool.submit(job) } else { self.launch.send(rank, &Message::Job(job)) }
    }

    fn receive(&mut self, wait: Duration) -> Option<Done> {
        let start = Instant::now();
        let (rank, done) = loop {
            if let Some(done) = self.pool.receive(Duration::ZERO) {
                break (0, done);
            }
            if let Some((rank, Message::Done(done))) = self.launch.poll() {
                break (rank, *done);
            }
            if let Some(done) = self.pool.receive(POLL.min(wait.checked_sub(start.elapsed())?)) {
                break (0, done);
            }
        };
        self.load[rank] -= usize::from(done.job.round == self.round);
        Some(done)
    }
}
