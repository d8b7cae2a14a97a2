//! The results of a run.

use std::{path::PathBuf, sync::Arc};

use pac_plot::Panel;
use pac_sim::{Cell, Snr, figure::Quantity};
use pyo3::{IntoPyObjectExt, exceptions::PyValueError, prelude::*, types::PyDict};

use crate::{code::Code, errors::OrRaise, interrupt, settings};

#[pyclass(frozen, module = "pac_codes._native")]
pub(crate) struct Results {
    results: Arc<pac_sim::Results>,
    /// Those that the experiment draws.
    bounds: Vec<pac_sim::Bound>,
}

/// A series of a chart: its label, whether it is a bound, and each mark's x, y and interval.
type Series = (String, bool, Vec<(f64, f64, Option<(f64, f64)>)>);

/// The title, the labels of the axes, the series, and the notes.
type Chart = (String, [String; 2], Vec<Series>, Vec<String>);

/// A label, the Eb/N0, its interval, and the gap.
type Crossing = (String, f64, (f64, f64), Option<f64>);

impl Results {
    pub(crate) fn new(results: pac_sim::Results, bounds: Vec<pac_sim::Bound>) -> Self {
        Self { results: Arc::new(results), bounds }
    }

    fn panel(&self, column: &str, x: Option<&str>, keys: &Bound<'_, PyDict>) -> PyResult<Panel> {
        let Some(&quantity) = Quantity::ALL.iter().find(|quantity| quantity.column() == column)
        else {
            let columns: Vec<&str> =
                Quantity::ALL.iter().map(|quantity| quantity.column()).collect();
            return Err(PyValueError::new_err(format!(
                "y must be one of {columns:?}, not {column:?}"
            )));
        };
        let snr = [Snr::EbN0, Snr::EsN0].into_iter().find(|snr| Some(snr.key()) == x);
        if let (Some(x), None) = (x, snr) {
            return Err(PyValueError::new_err(format!(
                "x must be \"ebn0_db\" or \"esn0_db\", not {x:?}"
            )));
        }
        let (results, bounds) = (self.results.clone(), read_bounds(keys)?);
        interrupt::apart(keys.py(), move |_| results.panel(quantity, snr, &bounds))?.or_raise()
    }
}

fn read_bounds(keys: &Bound<'_, PyDict>) -> PyResult<Vec<pac_sim::Bound>> {
    settings::read(keys, "a figure", pac_sim::Bound::from_settings)
}

#[pymethods]
impl Results {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let results = interrupt::apart(py, move |_| pac_sim::Results::load(path))?.or_raise()?;
        Ok(Self::new(results, read_bounds(&PyDict::new(py))?))
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        Ok(Self::new(pac_sim::Results::from_json(text).or_raise()?, read_bounds(&PyDict::new(py))?))
    }

    fn to_json(&self) -> PyResult<String> {
        self.results.to_json().or_raise()
    }

    fn to_csv(&self) -> PyResult<String> {
        self.results.to_csv().or_raise()
    }

    fn to_text(&self) -> String {
        self.results.to_string()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.results.save(path)).or_raise()
    }

    fn is_complete(&self) -> bool {
        self.results.is_complete()
    }

    fn axis(&self) -> &str {
        &self.results.axis
    }

    fn codes(&self) -> PyResult<Vec<(&str, Code)>> {
        let curves = self.results.curves.iter();
        curves.map(|curve| Ok((curve.label.as_str(), curve.code().or_raise()?.into()))).collect()
    }

    fn columns(&self) -> Vec<&str> {
        self.results.columns()
    }

    fn rows(&self, py: Python<'_>) -> PyResult<Vec<Vec<Py<PyAny>>>> {
        let value = |cell: Cell| match cell {
            Cell::Count(count) => count.into_py_any(py),
            Cell::Number(number) => number.into_py_any(py),
            Cell::Text(text) => text.into_py_any(py),
            _ => Ok(py.None()),
        };
        self.results.rows().map(|row| row.into_iter().map(value).collect()).collect()
    }

    fn crossings(&self, fer: f64) -> PyResult<Vec<Crossing>> {
        let crossings = self.results.crossings(fer).or_raise()?.into_iter();
        Ok(crossings.map(|at| (at.label, at.ebn0_db, at.interval, at.gap_db)).collect())
    }

    /// The keys of `[plot]` that give the experiment's bounds.
    fn plot_keys(&self) -> (Vec<&'static str>, Option<usize>) {
        let name = |bound: &pac_sim::Bound| {
            pac_sim::Bound::NAMED
                .iter()
                .find(|(_, named)| *named == bound.up_to(None))
                .map(|(name, _)| *name)
        };
        let weight = |bound: &pac_sim::Bound| match *bound {
            pac_sim::Bound::Union(weight) => weight,
            _ => None,
        };
        (self.bounds.iter().filter_map(name).collect(), self.bounds.iter().find_map(weight))
    }

    fn save_figure(
        &self,
        stem: PathBuf,
        y: &str,
        x: Option<&str>,
        keys: &Bound<'_, PyDict>,
    ) -> PyResult<()> {
        let panel = self.panel(y, x, keys)?;
        keys.py().detach(|| pac_sim::figure::save(&pac_plot::draw(&[panel]), &stem)).or_raise()
    }

    fn save_with_profiles(&self, stem: PathBuf, keys: &Bound<'_, PyDict>) -> PyResult<()> {
        let (results, bounds) = (self.results.clone(), read_bounds(keys)?);
        let draw = move |_: &_| pac_sim::figure::with_profiles(&results, &bounds);
        let canvas = interrupt::apart(keys.py(), draw)?.or_raise()?;
        keys.py().detach(|| pac_sim::figure::save(&canvas, &stem)).or_raise()
    }

    fn chart(&self, y: &str, x: Option<&str>, keys: &Bound<'_, PyDict>) -> PyResult<Chart> {
        let panel = self.panel(y, x, keys)?;
        let series = panel.series().iter().map(|series| {
            let marks = series.marks().iter().map(|mark| (mark.x, mark.y, mark.interval));
            (series.label().to_owned(), series.is_reference(), marks.collect())
        });
        Ok((
            panel.title().to_owned(),
            panel.axis_labels().map(str::to_owned),
            series.collect(),
            panel.notes().to_vec(),
        ))
    }
}
