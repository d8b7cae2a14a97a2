//! A drawing surface that saves as SVG, PNG and PDF. Coordinates are pixels from the top left.

pub use kuva::render::render::TextAnchor as Anchor;
use kuva::{
    backend::{pdf::PdfBackend, png::PngBackend, svg::SvgBackend},
    render::render::{PathData, Primitive, Scene},
};

use crate::Error;

/// A place on the canvas.
pub type Xy = (f64, f64);

/// How a line is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    /// As `#rrggbb`.
    pub colour: &'static str,
    /// In pixels.
    pub width: f64,
    /// The lengths of dashes and gaps; empty for a solid line.
    pub dashes: &'static str,
}

impl Pen {
    /// A solid line.
    pub const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "" }
    }

    fn dash_array(self) -> Option<String> {
        (!self.dashes.is_empty()).then(|| self.dashes.to_owned())
    }
}

/// A figure in the making.
#[derive(Debug)]
pub struct Canvas(Scene);

impl Canvas {
    /// A white canvas.
    pub fn new(width: f64, height: f64) -> Self {
        let mut scene = Scene::new(width.ceil(), height.ceil());
        scene.font_family = Some("DejaVu Sans, Verdana, Helvetica, Arial, sans-serif".to_owned());
        Self(scene)
    }

    /// A line through the points.
    pub fn line(&mut self, points: &[Xy], pen: Pen) {
        if points.len() > 1 {
            let (stroke, stroke_dasharray) = (pen.colour.into(), pen.dash_array());
            self.0.add(Primitive::PolyLine {
                points: points.to_vec(),
                stroke,
                stroke_width: pen.width,
                stroke_dasharray,
            });
        }
    }

    /// A filled polygon with an outline.
    pub fn polygon(&mut self, corners: &[Xy], fill: &str, pen: Pen) {
        let corners: Vec<String> = corners.iter().map(|(x, y)| format!("{x:.2} {y:.2}")).collect();
        self.0.add(Primitive::Path(Box::new(PathData {
            d: format!("M {} Z", corners.join(" L ")),
            fill: Some(fill.into()),
            stroke: pen.colour.into(),
            stroke_width: pen.width,
            opacity: None,
            stroke_dasharray: pen.dash_array(),
        })));
    }

    /// A filled rectangle between two opposite corners.
    pub fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, fill: &str, pen: Pen) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], fill, pen);
    }

    /// Text whose baseline passes through `at`. It is never read as markup.
    pub fn text(&mut self, at: Xy, text: &str, size: u32, anchor: Anchor) {
        self.turned_text(at, text, size, anchor, None);
    }

    /// Centred text that reads upward.
    pub fn upright_text(&mut self, at: Xy, text: &str, size: u32) {
        self.turned_text(at, text, size, Anchor::Middle, Some(-90.0));
    }

    fn turned_text(
        &mut self,
        (x, y): Xy,
        text: &str,
        size: u32,
        anchor: Anchor,
        rotate: Option<f64>,
    ) {
        // XML cannot hold control characters, and kuva would typeset what lies between two `$`.
        let printable = text.replace(
            |character: char| {
                character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}')
            },
            " ",
        );
        let content = printable.replace("\\$", "\\ $").replace('$', "\\$");
        self.0.add(Primitive::Text {
            x,
            y,
            content,
            size,
            anchor,
            rotate,
            bold: false,
            color: None,
        });
    }

    /// The ending and the bytes of each file: SVG, PNG and PDF.
    ///
    /// # Errors
    /// If rendering fails.
    pub fn files(&self) -> Result<[(&'static str, Vec<u8>); 3], Error> {
        let mut raster = Self::new(self.0.width, self.0.height).0;
        raster.elements = self.0.elements.iter().flat_map(cut_dashes).collect();
        Ok([
            ("svg", SvgBackend::new().render_scene(&self.0).into_bytes()),
            ("png", PngBackend::new().with_scale(2.5).render_scene(&raster).map_err(Error)?),
            ("pdf", PdfBackend::new().render_scene(&self.0).map_err(Error)?),
        ])
    }
}

/// A dashed line as solid pieces. kuva's PNG backend neither scales dashes nor carries them round
/// a corner.
fn cut_dashes(primitive: &Primitive) -> Vec<Primitive> {
    let Primitive::PolyLine { points, stroke, stroke_width, stroke_dasharray: Some(pattern) } =
        primitive
    else {
        return vec![primitive.clone()];
    };
    // Its round caps lengthen each dash by the width of the line.
    let caps = [-stroke_width, *stroke_width].into_iter().cycle();
    let mut lengths = pattern
        .split(' ')
        .filter_map(|length| length.parse::<f64>().ok())
        .cycle()
        .zip(caps)
        .map(|(length, cap)| (length + cap).max(0.1));
    let (mut pieces, mut left) = (vec![vec![points[0]]], lengths.next().unwrap_or(f64::INFINITY));
    for &[from, to] in points.array_windows() {
        let (length, mut covered) = ((to.0 - from.0).hypot(to.1 - from.1), 0.0);
        while length - covered > left {
            covered += std::mem::replace(&mut left, lengths.next().unwrap_or(f64::INFINITY));
            let cut = (
                from.0 + (to.0 - from.0) * covered / length,
                from.1 + (to.1 - from.1) * covered / length,
            );
            pieces.last_mut().into_iter().for_each(|piece| piece.push(cut));
            pieces.push(vec![cut]);
        }
        left -= length - covered;
        pieces.last_mut().into_iter().for_each(|piece| piece.push(to));
    }
    let solid = |points| Primitive::PolyLine {
        points,
        stroke: stroke.clone(),
        stroke_width: *stroke_width,
        stroke_dasharray: None,
    };
    pieces.into_iter().step_by(2).map(solid).collect()
}

/// About how wide a text is in DejaVu Sans, erring on the wide side.
pub(crate) fn text_width(text: &str, size: u32) -> f64 {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ' ' | ':' | '\'' | '/' => 0.32,
        'f' | 't' | 'r' | '(' | ')' | '-' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.97,
        'a'..='z' | '0'..='9' | 'E' | 'F' | 'L' | 'P' | 'S' | 'T' => 0.63,
        'A'..='Z' => 0.75,
        '\u{2E80}'.. => 1.0,
        _ => 0.84,
    };
    text.chars().map(width).sum::<f64>() * f64::from(size)
}

/// The lines of a text that is broken between words to fit a width.
pub(crate) fn wrap(text: &str, size: u32, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // No letter is wider than the font's size, so a word that is cut to this length fits.
    let longest = (width / f64::from(size)).max(1.0) as usize;
    let words: Vec<Vec<char>> =
        text.split_whitespace().map(|word| word.chars().collect()).collect();
    for word in words.iter().flat_map(|word| word.chunks(longest)).map(String::from_iter) {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word),
        }
    }
    lines
}
