//! A document that is written once, and comes out as Markdown and as HTML.

use std::path::Path;

use anyhow::Result;

use crate::support::{markdown_table, read};

const STYLE: &str = "body{font:16px/1.5 sans-serif;max-width:1200px;margin:2em auto;padding:0 1em}\
    p,li{max-width:50em}li{margin:.3em 0}h2{margin-top:2em}\
    figure{margin:1em 0}svg{max-width:100%;height:auto}figcaption{font-size:14px}\
    div{overflow-x:auto}table{border-collapse:collapse;font-size:14px;width:100%}\
    td,th{border-top:1px solid #ccc;padding:.3em .6em;text-align:left;vertical-align:top}\
    td:empty{border:0}td:nth-last-child(-n+2){white-space:nowrap}.flagged{background:#fde6d8}";

pub(super) struct Row {
    pub(super) cells: Vec<String>,
    /// Whether its last cell should catch the eye.
    pub(super) flagged: bool,
}

pub(super) enum Block {
    Heading(String),
    Paragraph(String),
    /// A paragraph that opens with a few bold words.
    Lead {
        bold: String,
        text: String,
    },
    List(Vec<String>),
    Table {
        header: &'static [&'static str],
        rows: Vec<Row>,
    },
    /// By the stem of its files.
    Figure(&'static str),
}

pub(super) struct Page {
    pub(super) title: &'static str,
    pub(super) blocks: Vec<Block>,
}

impl Page {
    /// All but the title. `images` is the path from the page to the figures.
    pub(super) fn markdown(&self, images: &str) -> String {
        let blocks: Vec<String> = self.blocks.iter().map(|block| block.markdown(images)).collect();
        blocks.join("\n")
    }

    /// One file with the figures of `folder` in it.
    pub(super) fn html(&self, folder: &Path) -> Result<String> {
        let title = escape(self.title);
        let mut html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        for block in &self.blocks {
            html += &block.html(folder)?;
        }
        Ok(html + "</html>\n")
    }
}

impl Block {
    fn markdown(&self, images: &str) -> String {
        match self {
            Self::Heading(text) => format!("## {text}\n"),
            Self::Paragraph(text) => format!("{text}\n"),
            Self::Lead { bold, text } => format!("**{bold}** {text}\n"),
            Self::List(items) => items.iter().map(|item| format!("- {item}\n")).collect(),
            Self::Table { header, rows } => {
                let mut table = vec![header.iter().map(|&name| name.to_owned()).collect()];
                table.extend(rows.iter().map(Row::markdown));
                markdown_table(&table)
            }
            Self::Figure(name) => format!("![{name}]({images}{name}.svg)\n"),
        }
    }

    fn html(&self, folder: &Path) -> Result<String> {
        Ok(match self {
            Self::Heading(text) => element("h2", text),
            Self::Paragraph(text) => element("p", text),
            Self::Lead { bold, text } => {
                format!("<p>{} {}</p>\n", element("b", bold), escape(text))
            }
            Self::List(items) => {
                let items: String = items.iter().map(|item| element("li", item)).collect();
                format!("<ul>{items}</ul>\n")
            }
            Self::Table { header, rows } => {
                let header: String = header.iter().map(|name| element("th", name)).collect();
                let rows: String = rows.iter().map(Row::html).collect();
                format!("<div><table><tr>{header}</tr>\n{rows}</table></div>\n")
            }
            Self::Figure(name) => {
                let svg = read(&folder.join(name).with_extension("svg"))?;
                let links = ["svg", "png", "pdf", "csv"]
                    .map(|form| format!("<a href=\"{name}.{form}\">{name}.{form}</a>"));
                format!("<figure>{svg}<figcaption>{}</figcaption></figure>\n", links.join(" "))
            }
        })
    }
}

impl Row {
    fn markdown(&self) -> Vec<String> {
        let mut cells = self.cells.clone();
        if let Some(last) = cells.last_mut().filter(|_| self.flagged) {
            *last = format!("**{last}**");
        }
        cells
    }

    fn html(&self) -> String {
        let class = if self.flagged { " class=\"flagged\"" } else { "" };
        let cells: String = self.cells.iter().map(|cell| element("td", cell)).collect();
        format!("<tr{class}>{cells}</tr>\n")
    }
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
