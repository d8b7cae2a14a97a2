//! Curves from other programs: a CSV with a header, or AFF3CT's text output.

use crate::{
    csv::FORMULA_STARTS,
    text::{self, excerpt, simplified},
};

const MAX_CURVES: usize = 256;
const MAX_POINTS: usize = 1000;

/// What a curve shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The frame error rate.
    Fer,
    /// The bit error rate.
    Ber,
    /// Mean time steps.
    Steps,
    /// Mean operations.
    Operations,
}

/// A point of a curve.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// Its place on the axis.
    pub x: f64,
    /// Its value.
    pub y: f64,
    /// Its frame errors and frames, if the file has them.
    pub counts: Option<(u64, u64)>,
}

/// Each axis, with the simplified headings that mean it.
const AXES: [(&str, &[&str]); 3] = [
    ("crossover", &["crossover"]),
    ("erasure", &["erasure"]),
    ("ebn0_db", &["ebn0db", "ebn0", "ebno", "ebnodb"]),
];

/// The curves of one file. A curve without a name has an empty label.
#[derive(Debug)]
pub struct Outside {
    /// The key of the axis.
    pub axis: &'static str,
    /// Each label with its points.
    pub curves: Vec<(String, Vec<Mark>)>,
}

/// A line number, and what is wrong there.
type Fault = (usize, String);

struct Columns {
    axis: &'static str,
    separator: char,
    count: usize,
    x: usize,
    y: Option<usize>,
    /// Frames and frame errors.
    counts: Option<(usize, usize)>,
    label: Option<usize>,
    source: Option<usize>,
}

/// The cells of a line. AFF3CT's are between bars, some of them double.
fn cells(line: &str, separator: char) -> Vec<String> {
    match separator {
        '|' => line
            .split('|')
            .map(|cell| cell.trim().to_owned())
            .filter(|cell| !cell.is_empty())
            .collect(),
        ' ' => line.split_whitespace().map(str::to_owned).collect(),
        _ => {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .delimiter(separator as u8)
                .buffer_capacity(256)
                .from_reader(line.as_bytes());
            let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
            record.iter().map(|cell| cell.trim().to_owned()).collect()
        }
    }
}

impl Columns {
    /// The columns, if this line is a header with an axis and the quantity.
    fn of(line: &str, quantity: Quantity) -> Option<Self> {
        let line = line.trim_start_matches(['#', '%']);
        let separator = ['|', ';', '\t', ',']
            .into_iter()
            .find(|&separator| line.contains(separator))
            .unwrap_or(' ');
        let names: Vec<String> =
            cells(line, separator).iter().map(|name| simplified(name)).collect();
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        let (axis, x) = AXES.iter().find_map(|&(axis, names)| Some((axis, find(names)?)))?;
        let y = find(match quantity {
            Quantity::Fer => &["fer", "bler", "frameerrorrate"],
            Quantity::Ber => &["ber", "biterrorrate"],
            Quantity::Steps => &["timesteps", "steps"],
            Quantity::Operations => &["operations"],
        });
        let counts = find(&["frames", "fra"])
            .zip(find(&["frameerrors", "fe"]))
            .filter(|_| quantity == Quantity::Fer);
        let (label, source) = (find(&["curve", "label"]), find(&["source"]));
        (y.is_some() || counts.is_some()).then_some(Self {
            axis,
            separator,
            count: names.len(),
            x,
            y,
            counts,
            label,
            source,
        })
    }

    fn mark(&self, cells: &[String]) -> Result<Mark, String> {
        if cells.iter().rposition(|cell| !cell.is_empty()) >= Some(self.count)
            && self.separator != '|'
        {
            return Err(format!(
                "there are {} cells, and {} in the header",
                cells.len(),
                self.count
            ));
        }
        let number = |column: usize| match cells.get(column).filter(|cell| !cell.is_empty()) {
            None => Ok(None),
            Some(cell) => match text::number::<f64>(cell) {
                Some(number) if number.abs() < 1e100 && (number >= 0.0 || column == self.x) => {
                    Ok(Some(number))
                }
                _ => Err(format!(
                    "{} in column {} is not a number that can be plotted",
                    excerpt(cell),
                    column + 1
                )),
            },
        };
        let counts = match self.counts {
            Some((frames, errors)) => number(frames)?.zip(number(errors)?),
            None => None,
        };
        if counts.is_some_and(|(frames, errors)| {
            frames < errors.max(1.0) || frames.fract() + errors.fract() > 0.0
        }) {
            return Err("the frames and frame errors are no possible counts".to_owned());
        }
        let y = self
            .y
            .map(number)
            .transpose()?
            .flatten()
            .or(counts.map(|(frames, errors)| errors / frames));
        let (x, y) = number(self.x)?.zip(y).ok_or("a value is missing")?;
        // A printed rate may have as little as one digit.
        if counts.is_some_and(|(frames, errors)| {
            errors > 0.0 && !(0.5..2.0).contains(&(y * frames / errors))
        }) {
            return Err("the FER is not the frame errors over the frames".to_owned());
        }
        Ok(Mark { x, y, counts: counts.map(|(frames, errors)| (errors as u64, frames as u64)) })
    }
}

/// The curves in a text.
pub fn parse(text: &str, quantity: Quantity) -> Result<Outside, Fault> {
    let mut lines = (1..).zip(text.lines());
    let Some((header_line, columns)) =
        lines.find_map(|(number, line)| Some((number, Columns::of(line, quantity)?)))
    else {
        let column = ["fer", "ber", "time_steps", "operations"][quantity as usize];
        return Err((
            1,
            format!(
                "there is no header with the columns `ebn0_db` (or `crossover` or `erasure`) and `{column}`; \
             a column named SNR could be Eb/N0 or Es/N0, so rename it"
            ),
        ));
    };

    // Each curve's label, its source, and its marks.
    let mut curves: Vec<([String; 2], Vec<Mark>)> = Vec::new();
    for (number, line) in lines.filter(|(_, line)| !line.trim_start().starts_with(['#', '%'])) {
        let cells = cells(line, columns.separator);
        if cells.iter().all(String::is_empty) {
            continue;
        }
        let mark = columns.mark(&cells).map_err(|reason| (number, reason))?;
        let names = [columns.label, columns.source].map(|column| {
            let name = column.and_then(|column| cells.get(column)).map_or("", String::as_str);
            let unguarded = name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
            unguarded.unwrap_or(name).chars().take(200).collect()
        });
        if names.iter().any(|name: &String| name.contains(char::REPLACEMENT_CHARACTER)) {
            return Err((
                number,
                "the label is in an unknown encoding; save the file as UTF-8".to_owned(),
            ));
        }
        match curves.iter().position(|curve| curve.0 == names) {
            Some(index) if curves[index].1.len() == MAX_POINTS => {
                return Err((
                    number,
                    format!("a curve has more than the limit of {MAX_POINTS} points"),
                ));
            }
            Some(index) if curves[index].1.iter().any(|earlier| earlier.x == mark.x) => {
                return Err((
                    number,
                    format!(
                        "the point {} appears twice in one curve; name the curves in a column `curve`",
                        mark.x
                    ),
                ));
            }
            Some(index) => curves[index].1.push(mark),
            None if curves.len() < MAX_CURVES => curves.push((names, vec![mark])),
            None => {
                return Err((
                    number,
                    format!("there are more than the limit of {MAX_CURVES} curves"),
                ));
            }
        }
    }
    if curves.is_empty() {
        return Err((header_line, "there are no rows below this header".to_owned()));
    }
    let labelled = |([label, source], marks): &([String; 2], Vec<Mark>)| {
        let shared = curves.iter().filter(|other| other.0[0] == *label).count() > 1;
        (if shared { format!("{label} ({source})") } else { label.clone() }, marks.clone())
    };
    Ok(Outside { axis: columns.axis, curves: curves.iter().map(labelled).collect() })
}
