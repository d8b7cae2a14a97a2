//! A worker generates the frames of one point, decodes them and counts the errors.
//!
//! The decoder gets the LLRs and nothing else. The sent message is used only to judge its answer.

use pac_construct::critical_set;
use pac_core::{Bits, Cancel, Code, Decoded, Decoder, ScState, SimdLevel, Status, polar_transform};
use pac_rare::{Island, LightWords};

use super::{job::Job, lockstep, source::Source};
use crate::{ChannelSpec, Counts, Error, Experiment, Results};

/// One thread's decoder and buffers for one point.
pub(super) struct Worker {
    curve: usize,
    value: f64,
    code: Code,
    source: Source,
    decoder: Box<dyn Decoder>,
    genie: Option<Genie>,
    messages: Vec<Bits>,
    llrs: Vec<f32>,
    decoded: Vec<Decoded>,
    codeword: Bits,
    /// Whether the codeword closest to the LLRs may be the most likely one. A user's own channel is
    /// always counted so, and the results decide whether to report those counts.
    closest_is_ml: bool,
    /// No codeword is sent, so every frame that the decoder accepts is an error.
    counts_false_alarms: bool,
    /// For a user's decoder, the names that its own counts cannot have.
    standard_columns: Vec<String>,
}

impl Worker {
    pub(super) fn new(experiment: &Experiment, job: &Job, simd: SimdLevel) -> Result<Self, Error> {
        let curve = &experiment.curves[job.curve];
        let (code, n) = (curve.code.clone(), curve.code.n());
        let mut point = experiment.sweep.at(job.value, &code);
        point.simd = simd;
        // Enough frames to fill SIMD lanes, and few enough to stay in the cache.
        let decoder = curve.decoder(&point)?;
        let batch = (4096 / n).clamp(8, 32).next_multiple_of(decoder.batch_size().max(1));
        let batch = curve.batch_size.unwrap_or(batch);
        let of_own_decoder = curve.properties.is_none().then(|| Results::empty(experiment));
        let standard_columns =
            of_own_decoder.iter().flat_map(Results::columns).map(str::to_owned).collect();
        let genie = curve.properties.and_then(|properties| properties.genie).map(|check_node| {
            let (llrs, critical_set) = (vec![0.0; code.mother_n()], critical_set(&code));
            ScState::new(llrs.len(), check_node).map(|state| Genie { state, llrs, critical_set })
        });
        Ok(Self {
            curve: job.curve,
            value: job.value,
            source: Source::new(experiment, &code, &point)?,
            decoder,
            genie: genie.transpose()?,
            messages: vec![Bits::default(); batch],
            llrs: vec![0.0; batch * n],
            decoded: vec![Decoded::default(); batch],
            codeword: Bits::default(),
            closest_is_ml: experiment
                .sweep
                .builtin_channel()
                .is_none_or(ChannelSpec::has_independent_bits),
            counts_false_alarms: experiment.sweep.counts_false_alarms(),
            standard_columns,
            code,
        })
    }

    /// Whether the job belongs to this worker's point.
    pub(super) fn serves(&self, job: &Job) -> bool {
        job.curve == self.curve && job.value == self.value
    }

    /// Simulates the job's frames until its error limit is reached, and returns their counts. A
    /// cancelled job returns an error.
    pub(super) fn run(&mut self, job: &Job, cancel: &Cancel) -> Result<Counts, Error> {
        let n = self.code.n();
        let mut counts = Counts::default();
        self.decoder.watch(cancel);
        self.source.watch(cancel);
        while counts.frames < job.frames && counts.frame_errors < job.max_errors {
            cancel.check()?;
            let counted_before = counts.frames;
            let number = |index: usize| job.frame_number(counted_before + index as u64);
            let batch = (job.frames - counts.frames).min(self.messages.len() as u64) as usize;
            let llrs = &mut self.llrs[..batch * n];
            for (index, (message, llrs)) in
                self.messages.iter_mut().zip(llrs.chunks_exact_mut(n)).enumerate()
            {
                self.source.frame(number(index), message, llrs)?;
            }
            self.decoder.decode_batch(llrs, &mut self.decoded[..batch])?;
            for index in 0..batch {
                if self.judge(index, &mut counts)? && counts.failed_frames.len() < job.max_failures
                {
                    counts.failed_frames.push(number(index));
                }
                if counts.frame_errors == job.max_errors {
                    break;
                }
            }
            let sums = self.optional_sums(batch, (counts.frames - counted_before) as usize)?;
            counts.add_optional_sums(&sums, counted_before == 0).map_err(Error::Input)?;
        }
        Ok(counts)
    }

    /// The soft output and the decoder's own counts, over the first `counted` frames of a batch.
    fn optional_sums(&self, batch: usize, counted: usize) -> Result<Counts, Error> {
        let mut counts = Counts::default();
        counts.lacks_costs = !self.decoder.reports_costs();
        if let Some(soft) = self.decoder.soft_output() {
            for (&probability, answer) in
                soft.error_probability.iter().zip(&self.decoded[..counted])
            {
                counts.record_error_probability(probability, answer.status.is_accepted());
            }
        }
        for (name, values) in self.decoder.own_counts() {
            let is_word =
                !name.is_empty() && name.chars().all(|sign| sign.is_alphanumeric() || sign == '_');
            if !is_word || self.standard_columns.contains(name) {
                let reason = format!(
                    "a decoder's count cannot be named {name:?}; use letters, digits and _, and no name of a column of the results"
                );
                return Err(Error::Input(reason));
            }
            pac_core::Error::check_length("values of a decoder's count", batch, values.len())?;
            let sum = values[..counted].iter().fold(0, |sum, &value| value.saturating_add(sum));
            counts.own_counts.insert(name.clone(), sum);
        }
        Ok(counts)
    }

    /// Runs the job's replicates of a rare-event estimate.
    pub(super) fn replicates(
        &mut self,
        experiment: &Experiment,
        job: &Job,
        words: &LightWords,
        cancel: &Cancel,
    ) -> Result<Vec<Island>, Error> {
        let noise = experiment.sweep.noise(job.value, &self.code);
        let noise =
            noise.ok_or_else(|| Error::Failed("this point cannot be estimated".to_owned()))?;
        let seeds = Vec::from_iter(
            (job.first..job.first + job.frames).map(|number| self.source.replicate_seed(number)),
        );
        // In lockstep the replicates see only clients, and cannot pass the flag on to the decoder.
        self.decoder.watch(cancel);
        let run =
            |decoder: &mut dyn Decoder, seed: u64| Island::run(decoder, noise, words, seed, cancel);
        Ok(match seeds[..] {
            [only] => vec![run(&mut self.decoder, only)?],
            _ => lockstep::run(&mut self.decoder, &seeds, run)?,
        })
    }

    /// Counts a frame of the batch, and tells whether it failed.
    fn judge(&mut self, index: usize, counts: &mut Counts) -> Result<bool, pac_core::Error> {
        let (sent, Decoded { message, status, cost, .. }) =
            (&self.messages[index], &self.decoded[index]);
        let (wrong_bits, failed) = if self.counts_false_alarms {
            (0, status.is_accepted())
        } else {
            let wrong_bits = sent.distance(message)?;
            (wrong_bits, wrong_bits > 0 || status.is_erasure())
        };
        counts.frames += 1;
        counts.frame_errors += u64::from(failed);
        counts.bit_errors += wrong_bits as u64;
        counts.gave_up += u64::from(*status == Status::GaveUp);
        counts.crc_failed += u64::from(*status == Status::CrcFailed);
        counts.rejected += u64::from(*status == Status::Rejected);
        *counts.undetected.get_or_insert(0) += u64::from(failed && status.is_accepted());
        counts.proved_ml += u64::from(self.closest_is_ml && *status == Status::ProvedMl);
        counts.time_steps += cost.time_steps;
        counts.operations += cost.operations;
        counts.visits += cost.visits;
        counts.proof_visits += cost.proof_visits;
        counts.record_time_steps(cost.time_steps, 1);
        if wrong_bits > 0 {
            let llrs = &self.llrs[index * self.code.n()..][..self.code.n()];
            self.code.encode_into(message, &mut self.codeword)?;
            let of_answer = self.codeword.discrepancy(llrs)?;
            self.code.encode_into(sent, &mut self.codeword)?;
            counts.ml_errors +=
                u64::from(self.closest_is_ml && of_answer < self.codeword.discrepancy(llrs)?);
            if let Some(genie) = &mut self.genie {
                genie.count(&self.code, sent, llrs, counts)?;
            }
        }
        Ok(failed)
    }
}

/// Genie-aided SC, used only as a measurement. It follows the sent path, and counts the information
/// bits at which SC would decide wrongly.
struct Genie {
    state: ScState,
    /// The LLRs of the mother code.
    llrs: Vec<f32>,
    critical_set: Vec<usize>,
}

impl Genie {
    fn count(
        &mut self,
        code: &Code,
        sent: &Bits,
        llrs: &[f32],
        counts: &mut Counts,
    ) -> Result<(), pac_core::Error> {
        code.rate_matching().mother_llrs(llrs, &mut self.llrs)?;
        self.state.load(&self.llrs)?;
        let mut errors = 0;
        for (index, u) in polar_transform(&code.mother_codeword(sent)?)?.iter().enumerate() {
            if code.is_info(index) && (self.state.llr() < 0.0) != u {
                let first_is_critical =
                    errors == 0 && self.critical_set.binary_search(&index).is_ok();
                counts.first_error_in_critical_set += u64::from(first_is_critical);
                errors += 1;
            }
            self.state.advance(u);
        }
        if errors > 0 {
            counts.record_genie_errors(errors, 1);
        }
        Ok(())
    }
}
