//! The search for a code, and the catalogue.

use std::path::PathBuf;

use pac_files::settings::Item;
use pac_sim::{CodeFamily, DesignOptions, Distance};
use pyo3::{prelude::*, types::PyDict};

use crate::{batches::thread_count, code::Code, results::Results, run::Experiment, settings};

/// A weight, and the number of its words.
type Lightest = (usize, Option<u64>);

/// The best code, the start, the steps, the results, the distances, and the report.
type Found = (Code, Code, u64, Option<Results>, Option<[Lightest; 2]>, String);

fn lightest(distance: Distance) -> Lightest {
    (distance.weight, distance.words)
}

/// What was found, and the exception that ended the search early, if one did.
#[pyfunction]
#[pyo3(signature = (experiment, keys, *, out, threads, report))]
pub(crate) fn design(
    experiment: &Experiment,
    keys: &Bound<'_, PyDict>,
    out: Option<PathBuf>,
    threads: Option<i64>,
    report: Py<PyAny>,
) -> PyResult<(Found, Option<Py<PyAny>>)> {
    let mut options = DesignOptions::default();
    settings::read(keys, "design", |keys| {
        let family = keys.read("family", |item| item.choice(CodeFamily::NAMED))?;
        options.family = family.unwrap_or_default();
        options.steps = keys.read("steps", Item::count)?;
        options.seconds = keys.read("seconds", Item::number)?;
        options.mean_time_steps = keys.read("mean_time_steps", Item::number)?;
        options.force = keys.read("force", Item::flag)?.unwrap_or_default();
        Ok(())
    })?;
    options.out = out;
    options.threads = thread_count(threads)?;

    let (design, exception) =
        experiment.with_reports(keys.py(), &options.interrupt, report, |tell| {
            experiment
                .experiment
                .design(&options, |now| tell(now.share, now.status, now.seconds_left))
        })?;
    let text = design.to_string();
    let bounds = experiment.experiment.bounds.clone();
    let found = (
        design.code.into(),
        design.start.into(),
        design.steps,
        design.results.map(|results| Results::new(results, bounds)),
        design.distances.map(|distances| distances.map(lightest)),
        text,
    );
    Ok((found, exception))
}

/// The codes that `Code(catalog=name)` gives, each with its measured FER and its distance.
///
/// Where `words` is None, `distance` is a lower bound.
#[pyfunction]
pub(crate) fn catalog(py: Python<'_>) -> PyResult<Vec<Bound<'_, PyDict>>> {
    let mut rows = Vec::new();
    for entry in pac_design::catalog() {
        let row = rows.push_mut(PyDict::new(py));
        row.set_item("name", &entry.name)?;
        row.set_item("n", entry.n)?;
        row.set_item("k", entry.k)?;
        row.set_item("list_size", entry.list_size)?;
        row.set_item("ebn0_db", entry.ebn0_db)?;
        row.set_item("frames", entry.frames)?;
        row.set_item("frame_errors", entry.frame_errors)?;
        row.set_item("fer", entry.fer())?;
        row.set_item("distance", entry.distance.weight)?;
        row.set_item("words", entry.distance.words)?;
    }
    Ok(rows)
}
