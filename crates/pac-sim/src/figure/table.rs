//! Results as a table for LaTeX.

use pac_plot::Tex;

use crate::{Error, Gain, Point, Results, Snr};

type Rows = Vec<Vec<String>>;

const NONE: &str = "–";

impl Results {
    /// A booktabs table of the points. With `fer`, it has each curve's [crossing](Results::crossings)
    /// and gain instead. With `required`, it has the required SNRs.
    ///
    /// # Errors
    /// If there is a `fer`, and these results can have no crossing or have `required`.
    pub fn to_tex(&self, fer: Option<f64>) -> Result<Tex, Error> {
        Ok(Tex::table(&match (fer, self.required) {
            (None, None) => self.rows_of_points(),
            (Some(fer), None) => self.rows_of_crossings(fer)?,
            (None, Some(_)) => self.rows_of_sizes(),
            (Some(_), Some(goal)) => {
                let reason =
                    format!("these results are for the FER {:e}, so give no other", goal.fer);
                return Err(Error::Input(reason));
            }
        }))
    }

    fn rows_of_points(&self) -> Rows {
        let axis = match self.axis.as_str() {
            "ebn0_db" => "Eb/N0 (dB)",
            "esn0_db" => "Es/N0 (dB)",
            other => other,
        };
        let rate = if self.counts_false_alarms() { "False alarms" } else { "FER" };
        let rate = format!("{rate} (95% interval)");
        let mut rows = vec![texts([axis, "Errors", &rate])];
        for curve in self.curves.iter().filter(|curve| !curve.points.is_empty()) {
            rows.push(vec![curve.label.clone()]);
            rows.extend(curve.points.iter().map(row_of_point));
        }
        rows
    }

    fn rows_of_crossings(&self, fer: f64) -> Result<Rows, Error> {
        let crossings = self.crossings(fer)?;
        let mut rows = vec![texts(["Eb/N0 (dB)", "Gap (dB)", "Gain (dB)"])];
        for curve in &self.curves {
            rows.push(vec![curve.label.clone()]);
            let place = crossings.iter().position(|crossing| crossing.label == curve.label);
            rows.push(place.map_or(texts([NONE; 3]), |place| {
                let own = &crossings[place];
                let gain = (place > 0).then(|| own.gain_over(&crossings[0]));
                comparison(Some((own.ebn0_db, own.interval)), own.gap_db, gain)
            }));
        }
        Ok(rows)
    }

    fn rows_of_sizes(&self) -> Rows {
        let (snr, name) = match self.snr_db(Snr::EbN0, &self.curves[0], 0.0) {
            Some(_) => (Snr::EbN0, "Eb/N0 (dB)"),
            None => (Snr::EsN0, "Es/N0 (dB)"),
        };
        let (mut rows, mut label) = (vec![texts(["n", "k", name, "Gap (dB)", "Gain (dB)"])], None);
        for (curve, size) in self.curves.iter().zip(self.required_snr()) {
            if label.replace(size.curve.clone()).as_ref() != Some(&size.curve) {
                rows.push(vec![size.curve.clone()]);
            }
            let found = comparison(self.required_as(snr, curve, &size), size.gap_db, size.gain);
            rows.push([vec![size.n.to_string(), size.k.to_string()], found].concat());
        }
        rows
    }
}

fn texts<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).to_vec()
}

fn row_of_point(point: &Point) -> Vec<String> {
    let (low, high) = point.fer_interval();
    let errors = match &point.estimate {
        Some(estimate) if estimate.is_reliable() => "estimated".to_owned(),
        Some(_) => "unreliable".to_owned(),
        None => point.counts.frame_errors.to_string(),
    };
    // All three numbers have the exponent of the first, and as many decimals. With fewer, a narrow
    // interval could be rounded to one side of the rate.
    let exponent = if point.fer() > 0.0 { point.fer() } else { high }.log10().floor();
    let [fer, low, high] = [point.fer(), low, high].map(|rate| rate / 10_f64.powf(exponent));
    let raised =
        |sign: char| sign.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    let power = String::from_iter(
        (exponent as i32).to_string().chars().map(|sign| raised(sign).unwrap_or('⁻')),
    );
    let fer = if fer > 0.0 { format!("{fer:.2}") } else { NONE.to_owned() };
    vec![
        point.value.to_string().replace('-', "−"),
        errors,
        format!("{fer} ({low:.2}–{high:.2})×10{power}"),
    ]
}

/// The cells of an SNR with its interval, of a gap, and of a gain.
fn comparison(
    snr: Option<(f64, (f64, f64))>,
    gap_db: Option<f64>,
    gain: Option<Gain>,
) -> Vec<String> {
    let with_error = |(db, (_, high)): (f64, (f64, f64))| format!("{db:.2} ± {:.2}", high - db);
    let cells = [
        snr.map(with_error),
        gap_db.map(|gap| format!("{gap:.2}")),
        gain.map(|gain| with_error((gain.db, gain.interval))),
    ];
    cells.map(|cell| cell.map_or(NONE.to_owned(), |cell| cell.replace('-', "−"))).to_vec()
}
