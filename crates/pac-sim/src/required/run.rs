//! Runs the search of each size, after any design of its code and any setting of its threshold.

use std::time::Instant;

use super::threshold::threshold;
use crate::{
    DesignOptions, DesignProgress, Error, Experiment, Progress, Required, Results, RunOptions,
    engine::{
        job::Workers,
        pool::{Pool, thread_count},
        run::{Place, Run},
    },
    experiment::curves_to_toml,
    results::required::search::Search,
};

/// A design or a threshold needs its SNR only to this precision, in dB.
const ROUGH_PRECISION_DB: f64 = 0.1;

/// A curve's code or threshold is replaced at most this many times.
const MOST_CHANGES: usize = 16;

/// A code is designed at the SNR where its start has this many times the target FER, since the
/// design will be better than its start.
const DESIGN_FER_FACTOR: f64 = 10.0;
const GREATEST_DESIGN_FER: f64 = 0.5;

impl Experiment {
    /// Finds the SNR at which each curve meets the FER of `required`. The curves that share a label
    /// are the sizes of one curve. [`Results::required_snr`] gives what was found.
    ///
    /// The search chooses the points and their errors, so it does not use the sweep's points,
    /// `frame_errors` or `min_fer`. The limits `max_frames` and `max_seconds` hold for all points of
    /// one size together.
    ///
    /// ```
    /// use pac_sim::{CodeSpec, Curve, Experiment, ListSpec, Required, RunOptions, Sweep};
    ///
    /// let mut experiment = Experiment::new(Sweep::awgn(&[0.0])?);
    /// experiment.required = Some(Required::new(1e-2));
    /// for k in [16, 32] {
    ///     experiment.add_curve(Curve::builtin(&CodeSpec::new(64, k).build()?, ListSpec::new(8))?);
    /// }
    /// let results = experiment.required_snr(&RunOptions::default(), |_| {})?;
    /// let (low, high) = results.required_snr()[1].interval.unwrap();
    /// assert!(3.0 < low && high < 3.4 && high - low <= 0.1);
    /// println!("{}", results.required_table());
    /// # Ok::<(), pac_sim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Experiment::run`], and if `required` is not set or the channel has no SNR.
    pub fn required_snr(
        &self,
        options: &RunOptions,
        mut report: impl FnMut(DesignProgress<'_>),
    ) -> Result<Results, Error> {
        let goal = self.check_for_required()?;
        let mut pool = Pool::start(self, options)?;
        let mut run = Run::open(self, options)?;
        let searched = run.search_sizes(goal, &mut pool, &mut report);
        searched.and(run.write_files()).and(run.write_codes())?;
        Ok(run.results)
    }
}

/// Reports the progress over all sizes.
struct Reporter<'a> {
    report: &'a mut dyn FnMut(DesignProgress<'_>),
    began: Instant,
    /// The index of the present size, and its label.
    size: (usize, String),
    sizes: usize,
    /// The sizes that were finished by an earlier run.
    stored: usize,
}

impl Reporter<'_> {
    fn say(&mut self, activity: &str) {
        let (done, label) = &self.size;
        let timed = done.checked_sub(self.stored).filter(|&timed| timed > 0);
        let seconds_each = timed.map(|timed| self.began.elapsed().as_secs_f64() / timed as f64);
        (self.report)(DesignProgress {
            status: &format!("size {} of {}, {label}: {activity}", done + 1, self.sizes),
            share: *done as f64 / self.sizes as f64,
            seconds_left: seconds_each.map(|each| each * (self.sizes - done) as f64),
        });
    }
}

impl Run<'_> {
    /// Searches to the end or to an interruption, and saves the counts.
    pub(crate) fn search_sizes(
        &mut self,
        goal: Required,
        workers: &mut dyn Workers,
        report: &mut dyn FnMut(DesignProgress<'_>),
    ) -> Result<(), Error> {
        let sizes = self.results.required_snr();
        let stored = sizes.iter().take_while(|size| size.is_finished).count();
        let (began, size) = (Instant::now(), Default::default());
        let mut reporter = Reporter { report, began, size, sizes: sizes.len(), stored };
        let searched = self.restore_changes(workers).and_then(|()| {
            self.replay_stored(workers)?;
            for curve in 0..sizes.len() {
                if self.is_interrupted() {
                    break;
                }
                reporter.size = (curve, self.results.curves[curve].label.clone());
                self.design(curve, goal, workers, &mut reporter)?;
                self.set_threshold(curve, goal, workers, &mut reporter)?;
                self.search(curve, goal, workers, &mut reporter)?;
            }
            Ok(())
        });
        self.finish(searched)
    }

    /// Gives the curves the codes and thresholds that an earlier run has stored.
    fn restore_changes(&mut self, workers: &mut dyn Workers) -> Result<(), Error> {
        for (index, stored) in self.results.curves.clone().iter().enumerate() {
            if stored.changes() > 0 {
                self.change(workers, index, &stored.code()?, stored.reject_above())?;
            }
        }
        Ok(())
    }

    /// Simulates the points of one search, until it ends or is interrupted.
    fn search(
        &mut self,
        curve: usize,
        goal: Required,
        workers: &mut dyn Workers,
        reporter: &mut Reporter<'_>,
    ) -> Result<Search, Error> {
        let mut search = Search::new(&self.results, &self.results.curves[curve], goal);
        while !self.is_interrupted()
            && let Ok(step) = search.next()
        {
            let so_far =
                search.result().map(|(snr_db, error)| format!("{snr_db:.2} ± {error:.2} dB; "));
            let so_far = so_far.unwrap_or_default();
            let mut report = |Progress { point, .. }: Progress<'_>| {
                reporter.say(&format!("{so_far}{point} at {} dB", point.value));
            };
            let values = search.points().iter().map(|point| point.value);
            let noisier = Vec::from_iter(values.filter(|&value| value < step.value));
            let place = Place { curve, value: step.value, noisier: &noisier };
            let point =
                self.simulate_point(workers, place, step.stop, step.rare_events, &mut report)?;
            search.push(point);
        }
        Ok(search)
    }

    /// Gives the curve a designed code, if it asks for one and has none yet.
    fn design(
        &mut self,
        curve: usize,
        goal: Required,
        workers: &mut dyn Workers,
        reporter: &mut Reporter<'_>,
    ) -> Result<(), Error> {
        let (stored, wanted) =
            (&self.results.curves[curve], self.experiment.curves[curve].tuning.design);
        let Some((steps, family)) = wanted.filter(|_| stored.changes() == 0) else { return Ok(()) };
        let mut designed = self.results.curves.iter().filter(|other| other.changes() > 0);
        let code = if let Some(same) = designed.find(|other| other.has_the_design_of(stored)) {
            same.code()?
        } else {
            let fer = (DESIGN_FER_FACTOR * goal.fer).min(GREATEST_DESIGN_FER);
            let rough = Required { fer, precision_db: ROUGH_PRECISION_DB };
            let value = self.search(curve, rough, workers, reporter)?.guess();
            let options = DesignOptions {
                steps: Some(steps),
                family,
                threads: self.options.threads,
                interrupt: self.options.interrupt.clone(),
                ..DesignOptions::default()
            };
            let mut report =
                |now: DesignProgress<'_>| reporter.say(&format!("design, {}", now.status));
            self.experiment.best_code(curve, value, &options, &mut report)?
        };
        if !self.is_interrupted() {
            self.change(workers, curve, &code, None)?;
            self.results.curves[curve].change_to(&self.experiment.curves[curve], None);
        }
        Ok(())
    }

    /// Gives the curve a threshold, if it asks for one. The threshold is set at the required SNR,
    /// which in turn depends on the threshold. So the two are found in turn, until they agree.
    fn set_threshold(
        &mut self,
        curve: usize,
        goal: Required,
        workers: &mut dyn Workers,
        reporter: &mut Reporter<'_>,
    ) -> Result<(), Error> {
        let Some(rate) = self.experiment.curves[curve].tuning.false_alarm_rate else {
            return Ok(());
        };
        let rough = Required { precision_db: ROUGH_PRECISION_DB, ..goal };
        while self.results.curves[curve].changes() < MOST_CHANGES {
            let search = self.search(curve, rough, workers, reporter)?;
            let (value, set_at) = (search.guess(), self.results.curves[curve].threshold_snr_db());
            let agrees = |set_at: f64| (value - set_at).abs() <= ROUGH_PRECISION_DB;
            if set_at.is_some_and(|set_at| search.result().is_none() || agrees(set_at)) {
                break;
            }
            let mut goes_on = |share: f64| {
                reporter
                    .say(&format!("setting the threshold at {value:.2} dB, {:.0}%", 100.0 * share));
                !self.is_interrupted()
            };
            let (given, threads) =
                (&self.experiment.curves[curve], thread_count(self.options.threads)?);
            match threshold(&self.experiment, given, value, rate, threads, &mut goes_on)? {
                None => break,
                Some(0.0) if set_at.is_some() => break,
                Some(0.0) => {
                    let reason = "more random words than `false_alarm_rate` look certain, so no threshold gives it";
                    return Err(self.failed_at(curve, value, reason));
                }
                found => self.change(workers, curve, &given.code.clone(), found)?,
            }
            self.results.curves[curve].change_to(&self.experiment.curves[curve], Some(value));
        }
        Ok(())
    }

    /// Writes the codes and thresholds that were chosen, as an experiment file.
    pub(crate) fn write_codes(&self) -> Result<(), Error> {
        let both = self.experiment.curves.iter().zip(&self.results.curves);
        let tuned = both.filter(|(_, stored)| stored.changes() > 0 && stored.is_tuned());
        let curves =
            Vec::from_iter(tuned.map(|(curve, stored)| curve.clone().with_label(&stored.label)));
        match &self.folder {
            None => Ok(()),
            Some(folder) if curves.is_empty() => folder.remove_codes(),
            Some(folder) => folder.write_codes(&curves_to_toml(&curves)?),
        }
    }
}
