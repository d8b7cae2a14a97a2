//! Text for LaTeX, in which a label is never read as markup.

use std::{collections::BTreeSet, fmt};

use unicode_normalization::UnicodeNormalization;

/// The signs that are set in mathematics, each followed by its command.
const MATH: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda \
    μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta \
    Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ± pm × times · cdot ≤ leq ≥ geq ≈ approx ≠ neq \
    ∞ infty → rightarrow ↓ downarrow ⊕ oplus ⊗ otimes √ surd ℓ ell";

/// Letters between À and ž that LaTeX's default font encoding lacks.
const RARE_LETTERS: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₋₊";
const SCRIPT_SIGNS: &str = "0123456789-+";

/// A figure or a table, as text for a LaTeX document. `Display` gives that text.
#[derive(Clone, Debug)]
pub struct Tex {
    text: String,
    /// The characters that pdflatex cannot set.
    missing: BTreeSet<char>,
}

impl Tex {
    pub(crate) fn new(first_line: &str) -> Self {
        Self { text: format!("{first_line}\n"), missing: BTreeSet::new() }
    }

    pub(crate) fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    /// A `tabular` that needs `\usepackage{booktabs}`. The first row names the columns. A later row of
    /// one cell is a heading over the rows below it, and the other cells are set to the right.
    pub fn table(rows: &[Vec<String>]) -> Self {
        /// A longer heading is broken, so that it does not widen the table.
        const HEADING_WIDTH: &str = "17em";
        let columns = rows.first().map_or(1, Vec::len);
        let mut tex =
            Self::new(r"% Needs \usepackage{booktabs}. Use it with \input inside a table.");
        tex.line(&format!("\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule", "r".repeat(columns)));
        for (index, row) in rows.iter().enumerate() {
            if index == 1 || index > 0 && row.len() == 1 {
                tex.line(r"\midrule");
            }
            if let [heading] = &row[..] {
                let heading = format!(
                    r"\parbox[t]{{{HEADING_WIDTH}}}{{\raggedright {}\strut}}",
                    tex.escaped(heading)
                );
                tex.line(&format!(r"\multicolumn{{{columns}}}{{@{{}}l}}{{{heading}}} \\"));
                continue;
            }
            let cell =
                |cell: &String| if index == 0 { tex.axis_label(cell) } else { tex.escaped(cell) };
            // The braces keep a `[` or a `*` from being read as a part of the `\\` before it.
            let cells = Vec::from_iter(row.iter().map(cell)).join(" & ");
            tex.line(&format!(r"{{}}{cells} \\"));
        }
        tex.line("\\bottomrule\n\\end{tabular}");
        tex
    }

    /// A warning if a text has characters that pdflatex cannot set.
    pub fn font_warning(&self) -> Option<String> {
        (!self.missing.is_empty()).then(|| {
            format!(
                "pdflatex lacks the characters \"{}\", so it shows their numbers. XeLaTeX and LuaLaTeX show \
                 them if the document's font has them",
                String::from_iter(&self.missing)
            )
        })
    }

    /// Like [`Self::escaped`], with the subscripts of Eb/N0 and Es/N0.
    pub(crate) fn axis_label(&mut self, label: &str) -> String {
        self.escaped(label).replace("Eb/N0", "$E_b/N_0$").replace("Es/N0", "$E_s/N_0$")
    }

    /// What makes LaTeX show exactly this text.
    pub(crate) fn escaped(&mut self, text: &str) -> String {
        let mut escaped = String::new();
        let mut previous = ' ';
        // macOS may give a letter and its accent as two characters, which pdflatex cannot join.
        for character in text.nfc() {
            let script = |signs: &str| {
                signs
                    .chars()
                    .zip(SCRIPT_SIGNS.chars())
                    .find(|(sign, _)| *sign == character)
                    .map(|(_, plain)| plain)
            };
            let mut words = MATH.split_whitespace().skip_while(|word| !word.starts_with(character));
            let piece = match (character, script(SUPERSCRIPTS), script(SUBSCRIPTS)) {
                // The signs of one exponent, as in 10⁻³, share its braces.
                (_, Some(plain), _) if SUPERSCRIPTS.contains(previous) => {
                    escaped.truncate(escaped.len() - "}$".len());
                    format!("{plain}}}$")
                }
                (_, Some(plain), _) => format!("$^{{{plain}}}$"),
                (_, _, Some(plain)) => format!("$_{{{plain}}}$"),
                ('#' | '$' | '%' | '&' | '_' | '{' | '}', ..) => format!(r"\{character}"),
                ('\\', ..) => r"\textbackslash{}".to_owned(),
                ('~', ..) => r"\textasciitilde{}".to_owned(),
                ('^', ..) => r"\textasciicircum{}".to_owned(),
                ('<' | '>' | '|', ..) => format!("${{{character}}}$"),
                ('"', ..) => r"\texttt{\char34}".to_owned(),
                ('`', ..) => r"\textasciigrave{}".to_owned(),
                ('−', ..) => "$-$".to_owned(),
                // Two of these would join into another sign.
                ('-' | '\'' | ',', ..) if previous == character => format!("{{}}{character}"),
                (' '..='~' | '–' | '—' | '‘' | '’' | '“' | '”' | '°' | '½' | '…', ..) => {
                    character.to_string()
                }
                _ if character.is_whitespace() || character.is_control() => " ".to_owned(),
                _ if let Some(command) = words.nth(1) => format!(r"${{\{command}}}$"),
                ('À'..='ž', ..) if !RARE_LETTERS.contains(character) => character.to_string(),
                _ => {
                    self.missing.insert(character);
                    format!(
                        r"{{\ifdefined\Umathchar {character}\else[U+{:04X}]\fi}}",
                        u32::from(character)
                    )
                }
            };
            escaped += &piece;
            previous = character;
        }
        escaped
    }
}

impl fmt::Display for Tex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
