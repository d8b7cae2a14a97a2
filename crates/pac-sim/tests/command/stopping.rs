//! Runs that must end although a frame, or a point, would not.

use std::{
    sync::{Arc, Mutex, atomic::Ordering::Relaxed, mpsc::channel},
    thread::sleep,
    time::Duration,
};

use pac_core::{Bits, Code, Decoded, Decoder, Status};
use pac_sim::{Curve, Experiment, RunOptions, StopReason};

#[cfg(unix)]
use crate::{
    Desk, Outcome,
    survival::{signal, started},
};
use crate::{SMALL, counts};

/// Its first frame takes days.
pub(crate) const STUCK: &str = "code = { n = 1024, k = 512 }\nchannel.ebn0_db = 0\n\
    curve = [{ decoder = 'fano', max_visits = 1e12 }]\n";

/// A decoder that answers all zeros with the status that its function gives.
struct Stub<F>(Code, F);

impl<F: FnMut() -> Status> Decoder for Stub<F> {
    fn code(&self) -> &Code {
        &self.0
    }

    fn decode_into(&mut self, _: &[f32], decoded: &mut Decoded) -> Result<(), pac_core::Error> {
        decoded.message = Bits::zeros(self.0.k());
        decoded.status = self.1();
        Ok(())
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_run_in_the_middle_of_a_frame() {
    let desk = Desk::with(STUCK);
    let child = started(&mut desk.command("run e.toml --out out"));
    signal("TERM", &child.id().to_string());
    Outcome::from(child.wait_with_output().unwrap()).fails(130, &["resumes from here"]);
    assert_eq!(desk.counts("out"), []);
}

#[cfg(unix)]
#[test]
fn a_second_signal_ends_the_process_at_once() {
    use std::{
        io::{BufRead, BufReader},
        process::Command,
    };

    for name in ["TERM", "INT"] {
        let desk = Desk::with(STUCK);
        let mut child = started(&mut desk.command("run e.toml --out out"));
        // Like a file server that has gone away: writing the table never returns.
        let blocked = desk.path("out/results.csv.partial");
        assert!(Command::new("mkfifo").arg(blocked).status().unwrap().success());
        signal(name, &child.id().to_string());
        let mut rows = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        assert!(rows.any(|row| row.unwrap().contains("interrupted")));
        while child.try_wait().unwrap().is_none() {
            signal(name, &child.id().to_string());
            sleep(Duration::from_millis(50));
        }
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(!desk.path("out/results.csv").exists());
    }
}

#[test]
fn the_stop_flag_and_the_time_limit_cancel_a_search() {
    for by_flag in [true, false] {
        let mut experiment = Experiment::from_toml(STUCK).unwrap();
        experiment.stop.max_seconds = (!by_flag).then_some(0.1);
        // Only the threads share this, so its count shows whether they have ended.
        let threads = Arc::new(());
        let (fano, held) = (experiment.curves.remove(0), threads.clone());
        experiment.curves.push(Curve::new("Fano", &fano.code().clone(), "v1", move |_, point| {
            let _held = &held;
            Ok(fano.decoder(point).unwrap())
        }));
        let options = RunOptions::default();
        let mut reason = None;
        let results = experiment.run_with_progress(&options, |progress| {
            options.interrupt.store(by_flag, Relaxed);
            reason = Some(progress.point.stop_reason);
        });
        let expected = if by_flag { StopReason::Interrupted } else { StopReason::MaxSeconds };
        assert_eq!((reason, counts(&results.unwrap())), (Some(expected), vec![]));
        drop(experiment);
        while Arc::strong_count(&threads) > 1 {
            sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn a_decoder_that_cannot_be_cancelled_does_not_hold_up_the_run() {
    let mut experiment = Experiment::from_toml(SMALL).unwrap();
    let options = RunOptions::default();
    let (_until_the_test_ends, never) = channel::<()>();
    let (never, interrupt) = (Arc::new(Mutex::new(never)), options.interrupt.clone());
    experiment.curves =
        vec![Curve::new("Deaf", experiment.curves[0].code(), "v1", move |code, _| {
            let (never, interrupt) = (never.clone(), interrupt.clone());
            Ok(Stub(code.clone(), move || {
                interrupt.store(true, Relaxed);
                _ = never.lock().unwrap().recv();
                Status::Decoded
            }))
        })];
    assert_eq!(counts(&experiment.run(&options).unwrap()), []);
}

/// Gives up on each frame the first time that any thread sees it, and decodes it after that.
struct Learner {
    inner: Box<dyn Decoder>,
    seen: Arc<Mutex<Vec<Vec<f32>>>>,
}

impl Decoder for Learner {
    fn code(&self) -> &Code {
        self.inner.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), pac_core::Error> {
        self.inner.decode_into(llrs, decoded)?;
        let mut seen = self.seen.lock().unwrap();
        if !seen.iter().any(|earlier| earlier == llrs) {
            seen.push(llrs.to_vec());
            decoded.status = Status::GaveUp;
        }
        Ok(())
    }
}

#[test]
fn a_decoder_that_remembers_frames_is_an_error() {
    for threads in [1_usize, 3] {
        let mut experiment = Experiment::from_toml(&SMALL.replace("[1, 2]", "9")).unwrap();
        let (list, seen) = (experiment.curves.remove(0), Arc::default());
        experiment.curves.push(Curve::new("Mine", &list.code().clone(), "v1", move |_, point| {
            Ok(Learner { inner: list.decoder(point).unwrap(), seen: Arc::clone(&seen) })
        }));
        let mut options = RunOptions::default();
        options.threads = threads.try_into().ok();
        let message = experiment.run(&options).unwrap_err().to_string();
        assert!(
            message.contains("\"Mine\" at 9") && message.contains("earlier frames"),
            "{message}"
        );
    }
}
