//! The report: the findings, and then each figure with its claims.

use anyhow::Result;
use pac_files::csv::{csv_text, spreadsheet_text};

use super::{
    check::{Cause, Claim, Verdict},
    claims::readings::{CLOSE, EBN0_DB, FER, SIGNIFICANT, SMALL},
    data::Data,
    experiments::{BOTTOM_UP, CLASSIC, FOUR_DIVERSIONS, LIST_256, POLAR_LIST_256},
    figures::{FIGURES, Figure},
    page::{Block, Page, Row},
};

const CLAIMS: [&str; 5] =
    ["Section", "The paper", "Our test", "Our figure (95% interval)", "Verdict"];
const TESTS: [&str; 3] = ["If that is the cause", "Our figure (95% interval)", "Verdict"];

struct Section {
    figure: &'static Figure,
    claims: Vec<Claim>,
}

pub(super) struct Report {
    /// The command that made it.
    command: String,
    headline: String,
    sections: Vec<Section>,
}

/// The paper's main results, with our figures.
fn headline(data: &Data) -> Result<String> {
    Ok(format!(
        "At a frame error rate of {FER:e}, Fano decoding brings PAC(128,64) within {} of the normal \
         approximation, and a list of 256 within {}. Under that list the polar code is {} behind. \
         The paper's search strategies, with four diversions, save {} of the time steps of its \
         plain Fano search, and cost {}.",
        data.loss_to_bound(CLASSIC)?,
        data.loss_to_bound(LIST_256)?,
        data.loss(POLAR_LIST_256, LIST_256)?,
        data.saving(FOUR_DIVERSIONS, BOTTOM_UP, EBN0_DB)?,
        data.loss(FOUR_DIVERSIONS, BOTTOM_UP)?,
    ))
}

fn method() -> Vec<String> {
    vec![
        "Each sentence is read as a range for figures that can be measured. A test holds if our \
         whole 95% interval lies in its range, and differs if none of it does. A sentence differs \
         if one of its tests does."
            .to_owned(),
        "A saving that is greater than the paper's, or a loss that is smaller, holds.".to_owned(),
        format!(
            "“Negligible”, “similar” and “close” mean within {CLOSE} dB. “Small” and “near” mean \
             within {SMALL} dB, which section VII calls small. “Significant” means over {CLOSE} dB, \
             or a factor of {SIGNIFICANT}."
        ),
        format!(
            "A loss is in Eb/N0, at a frame error rate (FER) of {FER:e} unless the test names \
             another. Curves are interpolated on a log scale, and extended by half a step at most."
        ),
    ]
}

/// A claim that differs, with its cause and what the tests make of that.
fn finding(claim: &Claim) -> String {
    let Some(Cause { difference, suspect, tests, .. }) = &claim.cause else {
        return format!("{} (section {}). No cause was tested.", claim.quote, claim.section);
    };
    let outcome = match Verdict::of_all(tests) {
        Verdict::Holds => format!("Our tests point to {suspect}"),
        Verdict::Differs => format!("Our tests speak against {suspect} as the cause"),
        Verdict::Undecided => format!("We suspect {suspect}, but our tests do not settle it"),
    };
    format!("{difference} (section {}). {outcome}.", claim.section)
}

fn claim_rows(claim: &Claim) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut source = [claim.section.to_owned(), claim.quote.clone()];
    for check in &claim.checks {
        // Only the first row names the claim.
        let mut cells = std::mem::take(&mut source).to_vec();
        cells.extend(check.cells());
        rows.push(Row { cells, flagged: check.verdict() == Verdict::Differs });
    }
    rows
}

fn cause_blocks(cause: &Cause) -> [Block; 2] {
    let rows = cause.tests.iter().map(|test| Row {
        cells: test.cells().to_vec(),
        flagged: test.verdict() == Verdict::Differs,
    });
    [
        Block::Lead {
            bold: format!("{}.", cause.difference),
            text: format!("We suspect {}. {}", cause.suspect, cause.reasoning),
        },
        Block::Table { header: &TESTS, rows: rows.collect() },
    ]
}

impl Section {
    fn blocks(&self) -> Vec<Block> {
        let Self { figure, claims } = self;
        let mut blocks = vec![
            Block::Heading(figure.heading.to_owned()),
            Block::Figure(figure.name),
            Block::Paragraph(figure.caption.to_owned()),
            Block::Table { header: &CLAIMS, rows: claims.iter().flat_map(claim_rows).collect() },
        ];
        blocks.extend(claims.iter().filter_map(|claim| claim.remark.clone()).map(Block::Paragraph));
        let differing = claims.iter().filter(|claim| claim.verdict() == Verdict::Differs);
        blocks.extend(differing.filter_map(|claim| claim.cause.as_ref()).flat_map(cause_blocks));
        blocks
    }
}

impl Report {
    pub(super) fn new(data: &Data, command: String) -> Result<Self> {
        let mut sections = Vec::new();
        for figure in &FIGURES {
            sections.push(Section { figure, claims: (figure.claims)(data)? });
        }
        Ok(Self { command, headline: headline(data)?, sections })
    }

    fn claims(&self, verdict: Verdict) -> impl Iterator<Item = &Claim> {
        let all = self.sections.iter().flat_map(|section| &section.claims);
        all.filter(move |claim| claim.verdict() == verdict)
    }

    pub(super) fn tally(&self) -> String {
        let [hold, differ, open] = [Verdict::Holds, Verdict::Differs, Verdict::Undecided]
            .map(|verdict| self.claims(verdict).count());
        format!(
            "Of {} statements of the paper, we confirm {hold}, differ on {differ}, and cannot tell \
             on {open} at this effort.",
            hold + differ + open
        )
    }

    pub(super) fn page(&self) -> Page {
        let mut blocks = vec![
            Block::Heading("Findings".to_owned()),
            Block::Paragraph(self.headline.clone()),
            Block::Paragraph(self.tally()),
            Block::List(self.claims(Verdict::Differs).map(finding).collect()),
        ];
        blocks.extend(self.sections.iter().flat_map(Section::blocks));
        blocks.extend([
            Block::Heading("How the paper is read".to_owned()),
            Block::List(method()),
            Block::Paragraph(format!(
                "Sections and quotations are those of Rowshan, Burg and Viterbo, arXiv 2002.06805. \
                 The figures come from “{}”, and are the same on every machine.",
                self.command
            )),
        ]);
        Page { title: "PAC codes: sequential against list decoding, reproduced", blocks }
    }

    /// A row for each check.
    pub(super) fn csv(&self) -> Result<String> {
        let header = [&CLAIMS[1..], &["Section", "Figure"]].concat();
        let mut rows = vec![header.into_iter().map(str::to_owned).collect()];
        for Section { figure, claims } in &self.sections {
            for claim in claims {
                for check in &claim.checks {
                    let [test, ours, verdict] = check.cells();
                    let cells = [&claim.quote, &test, &ours, &verdict, claim.section, figure.name];
                    rows.push(cells.map(spreadsheet_text).to_vec());
                }
            }
        }
        Ok(csv_text(rows)?)
    }
}
