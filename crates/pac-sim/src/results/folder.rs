//! The folder of a run: its lock, and writes that never leave half a file.

use std::{
    fs::{self, File, TryLockError},
    io::Write,
    path::{Path, PathBuf},
};

use super::{atomic::write_atomically_with, json::RESULTS_JSON, model::Results};
use crate::Error;

pub(crate) const FAILURES: &str = "failures";
const RESULTS_CSV: &str = "results.csv";
const RESULTS_TABLE: &str = "results.txt";

/// Everything that a run writes.
const OUTPUTS: [&str; 7] =
    [RESULTS_JSON, RESULTS_CSV, RESULTS_TABLE, "fer.svg", "fer.png", "fer.pdf", FAILURES];

/// A results folder that no other run can use while this value lives.
#[derive(Debug)]
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    /// The system releases the lock however the process ends.
    _lock: File,
}

impl Folder {
    /// Takes the folder, and moves its stored counts into `results`. It fails now, and not after
    /// simulating, if the folder cannot be written.
    pub(crate) fn open(path: &Path, fresh: bool, results: &mut Results) -> Result<Self, Error> {
        fs::create_dir_all(path).map_err(Error::io("create the results folder", path))?;
        let lock = File::create(path.join(".lock"))
            .map_err(Error::io("write in the results folder", path))?;
        // Some network file systems have no locks. A run there goes ahead without one.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let path = path.display();
            return Err(Error::Failed(format!(
                "another run is using {path}; wait for it, or choose another folder with --out"
            )));
        }
        let folder = Self { path: path.to_owned(), _lock: lock };
        if fresh {
            folder.set_aside()?;
        }
        folder.resume(results).map_err(|reason| {
            Error::Input(format!(
                "{reason}\nNothing was changed. Choose another folder with --out, or add --fresh to set the old results aside."
            ))
        })?;
        folder.save(results)?;
        Ok(folder)
    }

    fn resume(&self, results: &mut Results) -> Result<(), String> {
        let path = self.path.display();
        if self.path.join(RESULTS_JSON).exists() {
            let stored = Results::load(&self.path).map_err(|error| error.to_string())?;
            results.adopt(stored).map_err(|reason| {
                format!("{path} holds the results of a different experiment: {reason}.")
            })
        } else if self.path.join(RESULTS_CSV).exists() {
            Err(format!("{path} holds a {RESULTS_CSV} without the {RESULTS_JSON} to go on from."))
        } else {
            Ok(())
        }
    }

    /// Moves the outputs of earlier runs to a new subfolder, `previous-1` or the next free one.
    fn set_aside(&self) -> Result<(), Error> {
        let names = (1_u64..).map(|number| self.path.join(format!("previous-{number}")));
        let Some(target) = names.into_iter().find(|path| !path.exists()) else { return Ok(()) };
        // The JSON goes last, so that an interrupted move leaves a folder that can be resumed.
        for name in OUTPUTS.iter().rev().filter(|name| self.path.join(name).exists()) {
            fs::create_dir_all(&target)
                .and_then(|()| fs::rename(self.path.join(name), target.join(name)))
                .map_err(Error::io("move the old results to", &target))?;
        }
        Ok(())
    }

    /// Saves the counts.
    pub(crate) fn save(&self, results: &Results) -> Result<(), Error> {
        write_atomically_with(&self.path.join(RESULTS_JSON), |file| results.write_json(file))
    }

    /// Saves the counts, and the tables that follow from them.
    pub(crate) fn save_with_tables(&self, results: &Results) -> Result<(), Error> {
        self.save(results)?;
        write_atomically(&self.path.join(RESULTS_CSV), results.to_csv()?.as_bytes())?;
        write_atomically(&self.path.join(RESULTS_TABLE), results.to_string().as_bytes())
    }
}

/// Replaces a file at one stroke, or leaves it as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_atomically_with(path, |file| file.write_all(bytes))
}
