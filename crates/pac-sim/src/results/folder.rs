//! The folder of a run: its lock, its files, and which of them may be replaced.

use std::{
    fs::{self, File, TryLockError},
    io::{Read, Write},
    path::{Path, PathBuf},
};

use super::{
    atomic::{sync_folder_of, write_atomically_with},
    json::RESULTS_JSON,
    model::Results,
};
use crate::Error;

pub(crate) const FAILURES: &str = "failures";
pub(crate) const FIGURES: [&str; 3] = ["fer.svg", "fer.png", "fer.pdf"];
pub(crate) const REQUIRED_FIGURES: [&str; 3] = ["required.svg", "required.png", "required.pdf"];
/// The file of the codes and thresholds that a search for the required SNR has chosen.
pub(crate) const CODES: &str = "codes.toml";
/// That file is recognised by these lines, so they must not change.
const CODES_HEADING: &str = "\
# The codes and thresholds that were chosen for each size. This file is written anew by each search.
# Use one as in: pac-sim encode codes.toml messages.txt --curve LABEL

";
pub(crate) const REQUIRED_TABLES: [&str; 2] = ["required.csv", "required.txt"];
const RESULTS_CSV: &str = "results.csv";
const RESULTS_TABLE: &str = "results.txt";

/// Each table's file name, and a column name by which the table is recognised.
const TABLES: [(&str, &str); 2] = [(RESULTS_CSV, "frame_errors"), (RESULTS_TABLE, "frames/s")];

/// A table names its columns within this many bytes, after the longest label.
const HEADING_BYTES: u64 = 4096;

/// A results folder that no other run can use while this value lives.
#[derive(Debug)]
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    /// The system releases the lock however the process ends.
    lock: File,
}

impl Drop for Folder {
    /// Closing the file is not enough. A child that was forked during the run has a copy of the
    /// open file, which would keep the lock until that child ends.
    fn drop(&mut self) {
        _ = self.lock.unlock();
    }
}

impl Folder {
    /// Locks the folder. [`Error::Failed`] means that another run is using it.
    pub(crate) fn lock(path: &Path) -> Result<Self, Error> {
        fs::create_dir_all(path).map_err(Error::io("create the results folder", path))?;
        sync_folder_of(path)?;
        let lock = File::options()
            .create(true)
            .write(true)
            .truncate(false)
            .open(path.join(".lock"))
            .map_err(Error::io("write in the results folder", path))?;
        // Some network file systems have no locks. A run there goes ahead without one.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::Failed(format!("another run is using {}", path.display())));
        }
        Ok(Self { path: path.to_owned(), lock })
    }

    /// Moves the stored counts into `results`. `others` names the files that the caller will add.
    /// [`Error::Input`] means that the folder holds something else, and that nothing was changed.
    pub(crate) fn resume(&self, results: &mut Results, others: &[&str]) -> Result<(), Error> {
        let Some(stored) = self.stored(others)? else { return Ok(()) };
        let unmoved = results.curves_unmoved_since(&stored);
        results.adopt(stored).map_err(|reason| {
            let path = self.path.display();
            Error::Input(format!("{path} holds the results of a different experiment: {reason}"))
        })?;
        self.remove_stale_failures(results, &unmoved)
    }

    /// Loads the stored results, after checking that a run would overwrite no unrelated file.
    fn stored(&self, others: &[&str]) -> Result<Option<Results>, Error> {
        let refuse = |file: &Path, reason: &str| {
            Err(Error::Input(format!("{} would be overwritten, and {reason}", file.display())))
        };
        if !self.path.join(RESULTS_JSON).exists() {
            let names = TABLES.iter().map(|(name, _)| name).chain(others);
            let failures = self.failure_files().map(|file| file.path);
            let mut files = names.map(|name| self.path.join(name)).chain(failures);
            return match files.find(|file| has_content(file)) {
                Some(file) => {
                    refuse(&file, &format!("its folder has no {RESULTS_JSON} to resume from"))
                }
                None => Ok(None),
            };
        }
        for (name, column) in TABLES {
            let file = self.path.join(name);
            if has_content(&file) && !heading(&file)?.contains(column) {
                return refuse(&file, "is no table of results");
            }
        }
        Results::load(&self.path).map(Some)
    }

    /// Moves the outputs of earlier runs to a new subfolder, `previous-1` or the next free one.
    pub(crate) fn set_aside(&self) -> Result<(), Error> {
        let names = (1_u64..).map(|number| self.path.join(format!("previous-{number}")));
        let Some(target) = names.into_iter().find(|path| !path.exists()) else { return Ok(()) };
        // The JSON goes last, so that an interrupted move leaves a folder that can be resumed.
        let of_required = REQUIRED_FIGURES.into_iter().chain(REQUIRED_TABLES).chain([CODES]);
        let outputs =
            of_required.chain(FIGURES).chain([FAILURES, RESULTS_TABLE, RESULTS_CSV, RESULTS_JSON]);
        for name in outputs.filter(|name| self.path.join(name).exists()) {
            fs::create_dir_all(&target)
                .and_then(|()| fs::rename(self.path.join(name), target.join(name)))
                .map_err(Error::io("move the old results to", &target))?;
            sync_folder_of(&target.join(name))?;
        }
        Ok(())
    }

    /// Saves the counts.
    pub(crate) fn save(&self, results: &Results) -> Result<(), Error> {
        write_atomically_with(&self.path.join(RESULTS_JSON), |file| results.write_json(file))
    }

    /// Writes the text and CSV tables. If one of them fails, the others are still written.
    pub(crate) fn write_tables(&self, results: &Results) -> Result<(), Error> {
        let mut tables =
            vec![(RESULTS_CSV, results.to_csv()?), (RESULTS_TABLE, results.to_string())];
        if results.required.is_some() {
            let texts = [results.required_csv()?, results.required_table()];
            tables.extend(REQUIRED_TABLES.into_iter().zip(texts));
        }
        let write = |(name, text): &(&str, String)| {
            write_atomically(&self.path.join(name), text.as_bytes())
        };
        Vec::from_iter(tables.iter().map(write)).into_iter().collect()
    }

    /// Writes the curves that a search has chosen, which are given as TOML.
    pub(crate) fn write_codes(&self, curves: &str) -> Result<(), Error> {
        let file = self.path.join(CODES);
        if has_content(&file) && !self.has_codes()? {
            let file = file.display();
            return Err(Error::Input(format!(
                "{file} would be overwritten, and no search wrote it"
            )));
        }
        write_atomically(&file, format!("{CODES_HEADING}{curves}").as_bytes())
    }

    /// Removes the codes of an earlier search. They are still in `results.json`.
    pub(crate) fn remove_codes(&self) -> Result<(), Error> {
        let file = self.path.join(CODES);
        if self.has_codes()? {
            fs::remove_file(&file).map_err(Error::io("remove", &file))?;
        }
        Ok(())
    }

    /// Whether the folder has a file of codes that a search wrote.
    fn has_codes(&self) -> Result<bool, Error> {
        let file = self.path.join(CODES);
        Ok(file.is_file() && heading(&file)?.starts_with(CODES_HEADING))
    }

    /// The files for the LLRs and for the sent messages of a point's failed frames. They are named
    /// by the curve's number, never by its label.
    pub(crate) fn failure_paths(&self, curve: usize, value: f64) -> [PathBuf; 2] {
        let folder = self.path.join(FAILURES);
        ["llrs", "sent"].map(|part| folder.join(format!("curve{curve}_at_{value}_{part}.txt")))
    }

    /// The files that are there and have such names.
    fn failure_files(&self) -> impl Iterator<Item = FailureFile> {
        fs::read_dir(self.path.join(FAILURES)).into_iter().flatten().filter_map(|entry| {
            let path = entry.ok()?.path();
            let (curve, rest) =
                path.file_name()?.to_str()?.strip_prefix("curve")?.split_once("_at_")?;
            let curve = curve.parse().ok()?;
            let value = rest.split_once('_')?.0.parse().ok()?;
            self.failure_paths(curve, value).contains(&path).then_some(FailureFile {
                path,
                curve,
                value,
            })
        })
    }

    /// Removes each file of failed frames whose curve number now means a different curve, or no
    /// curve.
    fn remove_stale_failures(&self, results: &Results, unmoved: &[usize]) -> Result<(), Error> {
        for FailureFile { path, curve, value } in self.failure_files() {
            let point =
                unmoved.contains(&curve).then(|| results.curves[curve].point(value)).flatten();
            if point.is_none_or(|point| point.counts.frame_errors == 0) {
                fs::remove_file(&path).map_err(Error::io("remove", &path))?;
            }
        }
        Ok(())
    }
}

struct FailureFile {
    path: PathBuf,
    curve: usize,
    value: f64,
}

impl Results {
    /// Writes `results.json`, `results.csv` and `results.txt` to a folder, from which a run can
    /// resume. If the path ends in `.json`, only that file is written. Existing results are
    /// replaced.
    ///
    /// # Errors
    /// If writing fails, a run is using the folder, or a file to be replaced holds anything else.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        if !path.is_dir()
            && path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
        {
            if has_content(path) {
                Self::load(path)?;
            }
            return write_atomically_with(path, |file| self.write_json(file));
        }
        let folder = Folder::lock(path)?;
        if let Some(stored) = folder.stored(&[])? {
            folder.remove_stale_failures(self, &self.curves_unmoved_since(&stored))?;
        }
        folder.save(self)?;
        folder.write_tables(self)
    }
}

/// An empty file may be replaced. A shell may just have created it for our output.
fn has_content(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| found.is_dir() || found.len() > 0)
}

fn heading(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(HEADING_BYTES).read_to_end(&mut bytes))
        .map_err(Error::io("read", path))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Replaces a file atomically. On failure, the file is unchanged.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_atomically_with(path, |file| file.write_all(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_of_the_open_file_does_not_keep_the_lock() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::lock(path.path()).unwrap();
        let _as_in_a_forked_child = folder.lock.try_clone().unwrap();
        assert!(Folder::lock(path.path()).is_err());
        drop(folder);
        assert!(Folder::lock(path.path()).is_ok());
    }
}
