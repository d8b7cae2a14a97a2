//! What one source of curves puts into a figure.

use pac_plot::{Mark, Panel};

use super::{
    bounds::{Bounded, add_shifted_bounds},
    quantity::Quantity,
};
use crate::{Bound, Error, Results, Snr};

#[derive(Default)]
pub(crate) struct Sheet {
    /// What tells its curves from namesakes in another sheet.
    pub(crate) name: String,
    pub(crate) axis: String,
    pub(crate) curves: Vec<Line>,
    pub(crate) bounded: Vec<Bounded>,
    /// For under the legend.
    pub(crate) notes: Vec<String>,
}

pub(crate) struct Line {
    pub(crate) label: String,
    pub(crate) marks: Vec<Mark>,
}

impl Sheet {
    /// Against this measure of the SNR, if there is one and the results have it.
    pub(crate) fn of(
        results: &Results,
        quantity: Quantity,
        snr: Option<Snr>,
    ) -> Result<Self, Error> {
        let mut sheet = Self { axis: results.axis.clone(), ..Self::default() };
        for curve in results.curves.iter().filter(|curve| !curve.points.is_empty()) {
            let mut marks = quantity.marks(curve);
            let shift = snr.and_then(|snr| Some((snr, results.snr_db(snr, curve, 0.0)?)));
            if let Some((snr, shift)) = shift {
                sheet.axis = snr.key().to_owned();
                marks.iter_mut().for_each(|mark| mark.x += shift);
            }
            sheet.curves.push(Line { label: curve.label.clone(), marks });
            sheet.notes.extend(results.caveat(curve));
            if let Some(ebn0_db) =
                results.snr_db(Snr::EbN0, curve, 0.0).filter(|_| results.has_bounds(curve))
            {
                let offset_db = shift.map_or(0.0, |(_, shift)| shift) - ebn0_db;
                sheet.bounded.push(Bounded { code: curve.code()?, offset_db });
            }
        }
        if quantity == Quantity::Fer {
            sheet.notes.extend(results.asked_crossings());
        }
        Ok(sheet)
    }
}

/// Sheets of one axis in one panel.
pub(crate) fn overlay(
    sheets: &[Sheet],
    title: &str,
    quantity: Quantity,
    bounds: &[Bound],
) -> Result<Panel, Error> {
    let mut panel = quantity.panel(title, sheets.first().map_or("", |sheet| &sheet.axis));
    for sheet in sheets {
        for Line { label, marks } in &sheet.curves {
            let uses = sheets
                .iter()
                .flat_map(|sheet| &sheet.curves)
                .filter(|other| other.label == *label)
                .count();
            let label = if uses > 1 { format!("{label} ({})", sheet.name) } else { label.clone() };
            panel.add_curve(&label, marks.clone());
        }
        sheet.notes.iter().for_each(|note| panel.add_note(note));
    }
    if quantity == Quantity::Fer {
        let bounded: Vec<Bounded> = sheets.iter().flat_map(|sheet| sheet.bounded.clone()).collect();
        add_shifted_bounds(&mut panel, bounds, &bounded)?;
    }
    Ok(panel)
}
