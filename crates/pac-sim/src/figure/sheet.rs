//! A sheet: the curves and notes that one input adds to a figure.

use pac_plot::{Mark, Panel, Style};

use super::{
    bounds::{Bounded, add_shifted_bounds},
    column::{self, FER},
};
use crate::{Bound, CurveResults, Error, Estimate, Point, Results, Snr};

#[derive(Default)]
pub(crate) struct Sheet {
    /// The name that is added to a curve's label if another sheet has the same label.
    pub(crate) name: String,
    pub(crate) axis: String,
    pub(crate) curves: Vec<Line>,
    pub(crate) bounded: Vec<Bounded>,
    /// The notes under the legend.
    pub(crate) notes: Vec<String>,
}

pub(crate) struct Line {
    pub(crate) label: String,
    /// What it shows of the curve with that label.
    pub(crate) column: String,
    pub(crate) marks: Vec<Mark>,
    pub(crate) estimates: Vec<Mark>,
}

impl Line {
    /// A line without points is not drawn. It still takes its style, so that a curve keeps its colour
    /// from figure to figure.
    pub(crate) fn is_drawn(&self) -> bool {
        self.column == FER || !self.marks.is_empty()
    }
}

impl Sheet {
    /// These columns against this measure of the SNR, if there is one and the results have it.
    pub(crate) fn of(
        results: &Results,
        columns: &[String],
        snr: Option<Snr>,
    ) -> Result<Self, Error> {
        results.check_figure_columns(columns)?;
        let has_fer = columns.iter().any(|column| column == FER);
        let mut sheet = Self { axis: results.axis.clone(), ..Self::default() };
        for curve in results.curves.iter().filter(|curve| !curve.points.is_empty()) {
            let shift = snr.and_then(|snr| Some((snr, results.snr_db(snr, curve, 0.0)?)));
            if let Some((snr, _)) = shift {
                sheet.axis = snr.key().to_owned();
            }
            let shift = shift.map_or(0.0, |(_, shift)| shift);
            for name in columns {
                let mut marks = column::marks(results, curve, name);
                let mut estimates = if name == FER { estimates(curve) } else { Vec::new() };
                marks.iter_mut().chain(&mut estimates).for_each(|mark| mark.x += shift);
                let column = column::meaning(results, name).to_owned();
                sheet.curves.push(Line { label: curve.label.clone(), column, marks, estimates });
            }
            sheet.notes.extend(remarks(curve).filter(|_| has_fer));
            sheet.notes.extend(results.caveat(curve));
            if let Some(ebn0_db) = results
                .snr_db(Snr::EbN0, curve, 0.0)
                .filter(|_| has_fer && results.has_bounds(curve))
            {
                sheet.bounded.push(Bounded { code: curve.code()?, offset_db: shift - ebn0_db });
            }
        }
        if has_fer {
            sheet.notes.extend(results.asked_crossings());
        }
        Ok(sheet)
    }
}

fn estimates(curve: &CurveResults) -> Vec<Mark> {
    let mark = |point: &Point| {
        let estimate = point.estimate.as_ref().filter(|estimate| estimate.fer > 0.0)?;
        Some(Mark { x: point.value, y: estimate.fer, interval: Some(estimate.interval) })
    };
    curve.points.iter().filter_map(mark).collect()
}

/// The warnings of a curve's estimates, each with the points that have it.
fn remarks(curve: &CurveResults) -> impl Iterator<Item = String> {
    let remark = |point: &Point| point.estimate.as_ref().and_then(Estimate::remark);
    curve.points.chunk_by(move |a, b| remark(a) == remark(b)).filter_map(move |points| {
        let values: Vec<String> = points.iter().map(|point| point.value.to_string()).collect();
        Some(format!("{} at {}: {}.", curve.label, values.join(", "), remark(&points[0])?))
    })
}

/// A warning if bounds were asked for that cannot be drawn. The default bound gets none.
pub(crate) fn bounds_warning(are_drawn: bool, bounds: &[Bound]) -> Option<String> {
    (!are_drawn && bounds.iter().any(|&bound| bound != Bound::Normal)).then(|| {
        "no bound is drawn: bounds need the FER, and stored results of BPSK over AWGN".to_owned()
    })
}

/// The place of `item` in `list`, to which it is added if it is new.
fn place_of<T: PartialEq>(item: T, list: &mut Vec<T>) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// Sheets of one axis in one panel. `asked` names the y axis if no sheet has a line.
///
/// With several columns, the colour and the marker show the curve, and the dashes show the column.
pub(crate) fn overlay(
    sheets: &[Sheet],
    title: &str,
    asked: &[String],
    bounds: &[Bound],
) -> Result<Panel, Error> {
    let lines = || sheets.iter().flat_map(|sheet| &sheet.curves);
    let mut columns = Vec::new();
    lines()
        .filter(|line| line.is_drawn())
        .for_each(|line| _ = place_of(line.column.as_str(), &mut columns));
    if columns.is_empty() {
        columns.extend(asked.iter().map(String::as_str));
    }
    let mut panel = column::panel(title, sheets.first().map_or("", |sheet| &sheet.axis), &columns);
    let has_estimates = lines().any(|line| !line.estimates.is_empty());
    if has_estimates {
        panel.add_note("Filled marks are counted. Hollow ones are rare-event estimates.");
    }
    let (mut labels, mut styles) = (Vec::new(), (0..).map(Style::curve));
    for sheet in sheets {
        for line @ Line { label, column, marks, estimates } in &sheet.curves {
            let uses =
                lines().filter(|other| other.label == *label && other.column == *column).count();
            let mut label =
                if uses > 1 { format!("{label} ({})", sheet.name) } else { label.clone() };
            let mut style = styles.next().unwrap_or(Style::curve(0));
            let of_curve = Style::curve(place_of(label.clone(), &mut labels));
            if !line.is_drawn() {
                continue;
            }
            if columns.len() > 1 {
                style = of_curve.dashed_like(Style::curve(place_of(column.as_str(), &mut columns)));
                label = format!("{label}: {}", column::in_legend(column));
            } else if has_estimates {
                style = style.solid();
            }
            *panel.add_curve(&label, marks.clone()) = style;
            if !estimates.is_empty() {
                // The dashed line starts at the nearest counted point, whose filled marker hides
                // the hollow one.
                let distance = |mark: &&Mark| (mark.x - estimates[0].x).abs();
                let nearest = marks.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                *panel.add_curve("", nearest.into_iter().chain(estimates).copied().collect()) =
                    style.twin();
            }
        }
        sheet.notes.iter().for_each(|note| panel.add_note(note));
    }
    let bounded: Vec<Bounded> = sheets.iter().flat_map(|sheet| sheet.bounded.clone()).collect();
    add_shifted_bounds(&mut panel, bounds, &bounded)?;
    Ok(panel)
}
