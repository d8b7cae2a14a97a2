//! The report: the claims, and then each figure.

use std::path::Path;

use anyhow::Result;
use pac_files::csv::{csv_text, spreadsheet_text};

use super::{claims::Claim, estimate::Verdict, figures::FIGURES};
use crate::support::{markdown_table, read};

const METHOD: &str = "Each claim is read as a range for a figure that can be measured. It holds if our whole 95% interval lies in \
    that range, and differs if none of it does, whichever way. Where the paper uses words, the range is our reading: close or \
    small is within 0.1 dB, and about 0.05 dB is within a factor of two. Curves are interpolated on a log scale, and \
    extended by half a step at most.";

const STYLE: &str = "body{font:15px/1.45 sans-serif;max-width:1220px;margin:2em auto;padding:0 1em}\
    table{border-collapse:collapse}td,th{border-bottom:1px solid #ccc;padding:.3em .6em;text-align:left;vertical-align:top}\
    .differs{background:#fde6d8}figure{margin:1em 0;overflow-x:auto}";

pub(super) struct Report {
    /// The command, its time and the hardware.
    pub(super) origin: String,
    pub(super) claims: Vec<Claim>,
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Report {
    pub(super) fn tally(&self) -> String {
        let count =
            |verdict: Verdict| self.claims.iter().filter(|claim| claim.verdict == verdict).count();
        let (total, hold, differ) =
            (self.claims.len(), count(Verdict::Holds), count(Verdict::Differs));
        format!(
            "Of {total} checks, {hold} hold, {differ} differ, and {} cannot be told at this effort.",
            total - hold - differ
        )
    }

    fn rows(&self, cell: impl Fn(&str) -> String) -> Vec<Vec<String>> {
        let header = ["The paper", "Our test", "Our figure (95% interval)", "Verdict"];
        let rows = self
            .claims
            .iter()
            .map(|claim| [&*claim.claim, &claim.test, &claim.ours, claim.verdict.name()]);
        [header].into_iter().chain(rows).map(|row| row.map(&cell).to_vec()).collect()
    }

    pub(super) fn csv(&self) -> Result<String> {
        Ok(csv_text(self.rows(spreadsheet_text))?)
    }

    /// `images` is the path from the page to the figures.
    pub(super) fn markdown(&self, images: &str) -> String {
        let table = markdown_table(&self.rows(|text| {
            if text == Verdict::Differs.name() { format!("**{text}**") } else { text.to_owned() }
        }));
        let figures = FIGURES.map(|figure| {
            format!("\n### `{0}`\n\n{1}\n\n![{0}]({images}{0}.svg)\n", figure.name, figure.caption)
        });
        format!(
            "{}\n\n## Claims\n\n{METHOD}\n\n{}\n\n{table}\n## Figures\n{}",
            self.origin,
            self.tally(),
            figures.concat()
        )
    }

    /// One file with the figures of `folder` in it.
    pub(super) fn html(&self, folder: &Path) -> Result<String> {
        let title = "PAC codes: sequential against list decoding, reproduced";
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n\
             <p>After Rowshan, Burg and Viterbo, arXiv 2002.06805. {}</p>\n<h2>Claims</h2>\n<p>{METHOD}</p>\n<p>{}</p>\n<table>\n",
            escape(&self.origin.replace('`', "")),
            self.tally(),
        );
        for (index, row) in self.rows(escape).iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let class = if row[3] == Verdict::Differs.name() { " class=\"differs\"" } else { "" };
            page += &format!("<tr{class}><{tag}>{}</tr>\n", row.join(&format!("<{tag}>")));
        }
        page += "</table>\n<h2>Figures</h2>\n";
        for figure in &FIGURES {
            let (name, svg) = (figure.name, read(&folder.join(figure.name).with_extension("svg"))?);
            let links = ["svg", "png", "pdf", "csv"]
                .map(|form| format!("<a href=\"{name}.{form}\">{form}</a>"))
                .join(" ");
            page += &format!(
                "<h3>{name}</h3>\n<p>{} {links}</p>\n<figure>{svg}</figure>\n",
                escape(figure.caption)
            );
        }
        Ok(page + "</html>\n")
    }
}
