//! The paper's checkable claims. Each is a range for a figure, and the verdict follows from the data.

use std::ops::RangeInclusive;

use anyhow::Result;
use pac_construct::{
    ModifiedPw,
    hardware::{Resources, WordLengths},
    minimum_weight,
};
use pac_core::RateProfile;
use pac_sim::CurveResults;

use super::{
    data::{Data, GENIE, LIST_128, LIST_512, SEQUENTIAL},
    drawings::ARCHITECTURES,
    estimate::{
        Estimate, Measure, Verdict, ebn0_for, log_fer, log_operations, log_steps, loss, ratio,
    },
    figures::{
        ADAPTIVE, BOTTOM_UP, BY_GENERATOR, CLASSIC, CRITICAL, FOUR, LIST_32, LIST_256, POLAR,
        STACK, THREE, TOP_DOWN, VITERBI,
    },
    spectra::main_code,
};

/// The error rate at which the paper compares decoders.
const FER: f64 = 1e-3;
/// Our reading of "close", "approaches" and "small", in dB.
const CLOSE: f64 = 0.1;
const ANY: f64 = f64::INFINITY;

pub(super) struct Claim {
    /// What the paper says.
    pub(super) claim: String,
    /// What we measure to check it, and the range that it claims for that.
    pub(super) test: String,
    pub(super) ours: String,
    pub(super) verdict: Verdict,
}

/// A curve by its experiment and its label.
type Name<'a> = (&'a str, &'a str);

/// A unit, and the decimals to show.
type Unit = (&'static str, usize);
const PERCENT: Unit = ("%", 2);
const ROUGH_PERCENT: Unit = ("%", 0);
const DECIBELS: Unit = (" dB", 3);
const TIMES: Unit = ("×", 2);
const COUNT: Unit = ("", 0);

struct Checker<'a> {
    data: &'a Data,
    claims: Vec<Claim>,
}

impl<'a> Checker<'a> {
    fn curve(&self, (experiment, label): Name<'_>) -> Result<&'a CurveResults> {
        self.data.curve(experiment, label)
    }

    fn add(
        &mut self,
        claim: &str,
        what: &str,
        claimed: RangeInclusive<f64>,
        (unit, decimals): Unit,
        ours: Option<Estimate>,
    ) {
        let range = match (*claimed.start(), *claimed.end()) {
            (low, high) if low == high => format!("{low}{unit}"),
            (low, ANY) => format!("above {low}{unit}"),
            (low, high) if low == -ANY => format!("below {high}{unit}"),
            (low, high) => format!("{low} to {high}{unit}"),
        };
        let shown = ours.map_or("-".to_owned(), |Estimate { value, low, high }| {
            let interval = if low < high {
                format!(" ({low:.decimals$} to {high:.decimals$})")
            } else {
                String::new()
            };
            format!("{value:.decimals$}{unit}{interval}")
        });
        let verdict = ours.map_or(Verdict::Undecided, |ours| ours.verdict(&claimed));
        self.claims.push(Claim {
            claim: claim.to_owned(),
            test: format!("{what}: {range}"),
            ours: shown,
            verdict,
        });
    }

    fn loss(
        &mut self,
        claim: &str,
        curve: Name<'_>,
        baseline: Name<'_>,
        claimed: RangeInclusive<f64>,
    ) -> Result<()> {
        let ours = loss(self.curve(curve)?, self.curve(baseline)?, FER);
        self.add(
            claim,
            &format!("Loss of “{}” to “{}” at FER {FER:e}", curve.1, baseline.1),
            claimed,
            DECIBELS,
            ours,
        );
        Ok(())
    }

    fn ratio(
        &mut self,
        claim: &str,
        (name, measure): (&str, Measure),
        [curve, baseline]: [Name<'_>; 2],
        ebn0_db: f64,
        claimed: RangeInclusive<f64>,
    ) -> Result<()> {
        let ours = ratio(self.curve(curve)?, self.curve(baseline)?, measure, ebn0_db);
        self.add(
            claim,
            &format!("{name} of “{}” over “{}” at {ebn0_db} dB", curve.1, baseline.1),
            claimed,
            TIMES,
            ours,
        );
        Ok(())
    }

    fn strategies(&mut self) -> Result<()> {
        // The paper does not name its baseline, so both candidates are tried.
        for (curve, baseline) in
            [(CRITICAL, CLASSIC), (FOUR, CLASSIC), (FOUR, BOTTOM_UP), (THREE, BOTTOM_UP)]
        {
            let (ours, theirs) = (self.curve(curve)?, self.curve(baseline)?);
            let saving = ebn0_for(theirs, FER)
                .and_then(|(ebn0_db, _)| ratio(ours, theirs, log_steps, ebn0_db));
            let what = format!(
                "Steps saved by “{}” against “{}”, where that has FER {FER:e}",
                curve.1, baseline.1
            );
            let saving = saving.map(|ratio| ratio.map(|ratio| 100.0 * (1.0 - ratio)));
            self.add(
                "The strategies cut the time steps by 50 to 80%",
                &what,
                50.0..=80.0,
                ROUGH_PERCENT,
                saving,
            );
            self.loss("… at a cost of 0.05 to 0.3 dB", curve, baseline, 0.05..=0.3)?;
        }
        self.loss(
            "The threshold jump costs about 0.05 dB",
            TOP_DOWN,
            (SEQUENTIAL, "Fano, TD, stepping"),
            0.025..=0.1,
        )?;
        self.loss("The critical set costs almost nothing", CRITICAL, TOP_DOWN, -ANY..=CLOSE)?;
        self.loss("The adaptive metric costs almost nothing", ADAPTIVE, CRITICAL, -ANY..=CLOSE)?;
        self.ratio(
            "Top-down search finds the path sooner",
            ("Steps", log_steps),
            [TOP_DOWN, BOTTOM_UP],
            3.0,
            -ANY..=1.0,
        )
    }

    fn genie(&mut self) -> Result<()> {
        let counts = &self.curve((GENIE, "SC"))?.points[0].counts;
        let share = |hits: u64| Some(Estimate::percentage(hits, counts.frame_errors));
        let (many, what) =
            (counts.genie_errors.iter().skip(5).sum(), "Share of failed SC frames at 2.5 dB");
        self.add(
            "Under 1% of failures have more than 5 errors",
            what,
            -ANY..=1.0,
            PERCENT,
            share(many),
        );
        self.add(
            "Over 99% of first errors are in the critical set",
            what,
            99.0..=ANY,
            PERCENT,
            share(counts.first_error_in_critical_set),
        );
        Ok(())
    }

    fn decoders(&mut self) -> Result<()> {
        self.loss("A list of 256 approaches Fano", LIST_256, CLASSIC, -ANY..=CLOSE)?;
        for smaller in [(LIST_128, "PAC, list 128"), LIST_32] {
            self.loss("… and a smaller list does not", smaller, CLASSIC, CLOSE..=ANY)?;
        }
        self.loss("A stack of 256 approaches Fano", STACK, CLASSIC, -ANY..=CLOSE)?;
        self.loss(
            "… and a smaller stack does not",
            (SEQUENTIAL, "Stack 128"),
            CLASSIC,
            CLOSE..=ANY,
        )?;
        self.loss("Viterbi comes close to Fano", VITERBI, CLASSIC, -ANY..=CLOSE)?;
        self.loss("Fano has a lower FER than the stack", STACK, ADAPTIVE, 0.0..=ANY)?;
        for measure in [("Steps", log_steps as Measure), ("Operations", log_operations)] {
            self.ratio(
                "The stack does less work than Fano",
                measure,
                [STACK, ADAPTIVE],
                2.5,
                -ANY..=1.0,
            )?;
        }
        for (rival, ebn0_db) in [(STACK, 2.5), (ADAPTIVE, 2.5), (CLASSIC, 2.5), (CLASSIC, 1.5)] {
            self.ratio(
                "The list needs the most operations",
                ("Operations", log_operations),
                [LIST_256, rival],
                ebn0_db,
                1.0..=ANY,
            )?;
        }
        let code = main_code()?;
        let [fano, _, list] = ARCHITECTURES.map(|(_, architecture)| {
            Resources::new(&code, architecture, WordLengths::default()).total_bits()
        });
        let memory = Some(Estimate::exact(list as f64 / fano as f64));
        self.add(
            "Fano needs far less memory than a list",
            "Memory of a list of 256 over Fano's",
            10.0..=ANY,
            TIMES,
            memory,
        );
        Ok(())
    }

    fn codes(&mut self) -> Result<()> {
        let fer = ("FER", log_fer as Measure);
        self.ratio(
            "PAC beats polar under list decoding",
            fer,
            [LIST_256, (LIST_128, "Polar, list 256")],
            3.0,
            -ANY..=1.0,
        )?;
        self.ratio("PAC beats polar under Fano decoding", fer, [ADAPTIVE, POLAR], 3.0, -ANY..=1.0)?;
        self.ratio(
            "… for about the same work",
            ("Steps", log_steps),
            [ADAPTIVE, POLAR],
            3.0,
            0.8..=1.25,
        )?;
        let long = [(LIST_512, "PAC + CRC, list 32"), (LIST_512, "PAC, list 32")];
        self.ratio("A CRC helps at (512,256)", fer, long, 2.5, -ANY..=1.0)?;
        let with_crc = (LIST_128, "PAC + CRC, list 256");
        for pair in [[(LIST_128, "PAC + CRC, list 32"), LIST_32], [with_crc, LIST_256]] {
            self.ratio("A CRC hurts at (128,64)", fer, pair, 3.0, 1.0..=ANY)?;
        }
        let distance = minimum_weight(&self.curve(with_crc)?.code()?, &Default::default())?.0;
        let ours = Some(Estimate::exact(distance as f64));
        self.add(
            "… where it lowers the minimum distance to 8",
            "Minimum distance with the CRC 0x14D",
            8.0..=8.0,
            COUNT,
            ours,
        );
        for generator in BY_GENERATOR.into_iter().filter(|&name| name != LIST_256) {
            self.loss(
                "The generators barely differ from 0o133",
                generator,
                LIST_256,
                -CLOSE..=CLOSE,
            )?;
        }
        let code = main_code()?;
        let differing = ModifiedPw
            .info_set(code.n(), code.k())?
            .into_iter()
            .filter(|&index| !code.is_info(index))
            .count();
        let ours = Some(Estimate::exact(differing as f64));
        self.add(
            "Modified PW is the RM profile at (128,64)",
            "Indices that differ",
            0.0..=0.0,
            COUNT,
            ours,
        );
        Ok(())
    }

    fn spectra(&mut self) -> Result<()> {
        for spectrum in &self.data.spectra()?.0 {
            for &(weight, printed) in &spectrum.printed {
                let claim = format!("{} has {printed} words of weight {weight}", spectrum.name);
                let exact = spectrum
                    .exact
                    .iter()
                    .find(|count| count.0 == weight)
                    .map_or(0, |count| count.1);
                let ours = (weight <= spectrum.max_weight).then_some(Estimate::exact(exact as f64));
                self.add(&claim, "Exact count", printed as f64..=printed as f64, COUNT, ours);
                if let (None, Some(claim)) = (ours, self.claims.last_mut()) {
                    claim.verdict = Verdict::NotCounted;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn check(data: &Data) -> Result<Vec<Claim>> {
    let mut checker = Checker { data, claims: Vec::new() };
    checker.strategies()?;
    checker.genie()?;
    checker.decoders()?;
    checker.codes()?;
    checker.spectra()?;
    Ok(checker.claims)
}
