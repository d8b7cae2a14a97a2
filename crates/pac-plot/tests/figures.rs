//! Figures, read back from their files.

use std::io::Cursor;

use pac_plot::{
    Anchor, Canvas, Colour, Dashes, Format, Mark, Panel, Pen, Style, Tex, Xy, draw, draw_at_width,
    significant,
};

fn marks(points: &[Xy]) -> Vec<Mark> {
    points.iter().map(|&(x, y)| Mark { x, y, interval: None }).collect()
}

fn panel_of(points: &[Xy]) -> Panel {
    let mut panel = Panel::new("Title", "Eb/N0 (dB)", "FER");
    panel.add_curve("Curve", marks(points));
    panel
}

fn svg(panel: Panel) -> String {
    String::from_utf8(draw(&[panel]).render(Format::Svg).unwrap()).unwrap()
}

/// The points of each element that has this attribute.
fn paths(svg: &str, attribute: &str) -> Vec<Vec<Xy>> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    svg.lines()
        .filter(|line| line.contains(attribute))
        .map(|line| line.split('"').nth(1).unwrap().split(' ').map(point).collect())
        .collect()
}

/// A PNG, as another decoder reads it.
struct Image {
    width: usize,
    rgb: Vec<u8>,
}

impl Image {
    fn of(canvas: &Canvas) -> Self {
        let file = Cursor::new(canvas.render(Format::Png).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut rgb).unwrap().width as usize;
        Self { width, rgb }
    }

    fn at(&self, (x, y): Xy) -> &[u8] {
        let dot = (2.5 * y) as usize * self.width + (2.5 * x) as usize;
        &self.rgb[3 * dot..][..3]
    }

    /// The first and the last pixel across that is not white.
    fn inked_columns(&self) -> (f64, f64) {
        let inked = self.rgb.chunks(3).enumerate().filter(|(_, dot)| *dot != [255; 3]);
        let columns: Vec<usize> = inked.map(|(index, _)| index % self.width).collect();
        let pixel = |column: Option<&usize>| *column.unwrap() as f64 / 2.5;
        (pixel(columns.iter().min()), pixel(columns.iter().max()))
    }
}

fn with_text(text: &str, anchor: Anchor) -> Canvas {
    let mut canvas = Canvas::new(200.0, 30.0);
    canvas.text((100.0, 20.0), text, 14.0, anchor);
    canvas
}

#[test]
fn a_png_has_the_fills_and_dashes_that_were_drawn() {
    let mut canvas = Canvas::new(40.0, 20.0);
    let pen = Pen::solid(Colour::BLACK, 2.0);
    canvas.rectangle((2.0, 2.0), (12.0, 12.0), Colour::hex(0x123456), pen);
    canvas.line(&[(0.0, 17.0), (40.0, 17.0)], pen.dashed(Dashes::Long));
    let image = Image::of(&canvas);
    assert_eq!((image.width, image.rgb.len()), (100, 100 * 50 * 3));
    assert_eq!(image.at((7.0, 7.0)), [0x12, 0x34, 0x56]);
    assert_eq!(image.at((2.0, 7.0)), [0; 3]);
    assert_eq!([3.0, 8.5, 13.0].map(|x| image.at((x, 17.0))[0]), [0, 255, 0]);
}

#[test]
fn text_lies_at_its_anchor() {
    let columns = |anchor| Image::of(&with_text("Title", anchor)).inked_columns();
    let (left, right) = columns(Anchor::Middle);
    assert!((columns(Anchor::Start).0 - 100.0).abs() < 2.0);
    assert!(((left + right) / 2.0 - 100.0).abs() < 2.0 && right - left > 20.0);
    assert!((columns(Anchor::End).1 - 100.0).abs() < 2.0);
}

#[test]
fn a_pdf_embeds_its_glyphs_and_says_which_characters_they_are() {
    let file = with_text("Δ極", Anchor::Start).render(Format::Pdf).unwrap();
    let text = String::from_utf8_lossy(&file);
    for part in ["/FontFile2", "+DejaVuSans", "<0001> <0394>", "<0002> <6975>", "[0 0 150 22.5]"] {
        assert!(text.contains(part), "{part}");
    }
    assert!(file.len() < 20_000, "the whole font is in it");
}

#[test]
fn a_character_outside_the_font_shows_as_a_replacement() {
    let png = |text: &str| with_text(text, Anchor::Start).render(Format::Png).unwrap();
    for missing in ["極", "ק", "ق", "क", "🚀", "\u{10FFFF}"] {
        assert!(png(missing) == png("�"), "{missing}");
        let svg = with_text(missing, Anchor::Start).render(Format::Svg).unwrap();
        assert!(String::from_utf8(svg).unwrap().contains(missing));
    }
    for other in [" ", "ж", "λ", "ő", "≤", "₀"] {
        assert!(png(other) != png("�"), "{other}");
    }
}

#[test]
fn text_is_never_markup() {
    let mut panel = Panel::new("<b>$x$ & \0\u{FFFF}y", "<Es/N0>", "");
    panel.add_note("A <note>");
    let svg = svg(panel);
    assert!(svg.contains("&lt;b&gt;$x$ &amp;   y") && svg.contains("A &lt;note&gt;"));
    assert!(svg.contains(">&lt;E<tspan") && svg.contains(">s</tspan>"));
}

#[test]
fn every_decade_down_to_1e_minus_12_has_a_label() {
    let svg = svg(panel_of(&[(0.0, 0.9), (7.0, 1e-12)]));
    assert_eq!(svg.matches(">10⁻").count(), 12);
    assert!(svg.contains(">10⁰<") && svg.contains(">10⁻¹²<"));
}

#[test]
fn a_reference_is_cut_at_the_frame_and_broken_at_a_gap() {
    let mut panel = panel_of(&[(1.0, 0.5), (5.0, 0.02)]);
    let line = [(-9.0, 0.2), (2.0, 0.2), (3.0, f64::NAN), (4.0, 0.1), (5.0, 1e-9)];
    panel.add_reference("Bound", marks(&line));
    panel.add_reference("Low", marks(&[(1.0, 1e-9), (5.0, 0.0)]));
    panel.add_reference("High", marks(&[(1.0, 9.0), (5.0, 8.0)]));
    let svg = svg(panel);
    let frame = &paths(&svg, "stroke=\"#000000\" stroke-width=\"1\"").pop().unwrap();
    let pieces = paths(&svg, "stroke=\"#000000\" stroke-width=\"1.2\"/>");
    assert_eq!(pieces.len(), 3, "two pieces, and the legend's");
    assert_eq!(pieces[0][0].0, frame[0].0);
    assert_eq!(pieces[1][1].1, frame[2].1);
    assert!(svg.contains(">Bound<") && !svg.contains("10⁻³"));
    assert!(svg.contains("Low, below the axes") && svg.contains("High, above the axes"));
}

#[test]
fn a_zero_is_an_arrow_at_the_top_of_its_interval() {
    let mut panel = panel_of(&[(1.0, 0.5)]);
    assert!(!svg(panel.clone()).contains("None seen"));
    panel.add_curve("Clean", vec![Mark { x: 2.0, y: 0.0, interval: Some((0.0, 3e-3)) }]);
    let svg = svg(panel);
    assert!(svg.contains("None seen") && svg.contains("10⁻³") && !svg.contains("10⁻⁴"));
}

#[test]
fn a_curve_can_go_on_hollow_and_dashed_without_a_second_entry() {
    let mut panel = panel_of(&[(1.0, 0.5), (2.0, 1e-3)]);
    *panel.add_curve("", marks(&[(3.0, 1e-6), (4.0, 1e-9)])) = Style::curve(0).twin();
    let svg = svg(panel);
    assert_eq!(paths(&svg, "fill=\"#ffffff\" stroke=\"#0072b2\"").len(), 2);
    assert_eq!(paths(&svg, "stroke-dasharray").len(), 1);
}

#[test]
fn no_curve_is_hollow_by_its_number() {
    let mut panel = panel_of(&[(1.0, 0.5)]);
    for number in 1..14 {
        panel.add_curve(&number.to_string(), marks(&[(1.0, 0.5), (2.0, 1e-3)]));
    }
    assert!(paths(&svg(panel), "fill=\"#ffffff\" stroke").is_empty());
}

#[test]
fn shares_end_at_100_percent_and_bars_carry_no_markers() {
    let mut panel = Panel::bars("", "Errors", "Share (%)").in_percent();
    let mut shares = marks(&[(1.0, 100.0), (2.0, 18.14), (3.0, 0.05)]);
    shares.push(Mark { x: 4.0, y: 0.0, interval: Some((0.0, 0.03)) });
    panel.add_curve("Frames", shares);
    let svg = svg(panel);
    let frame = &paths(&svg, "stroke=\"#000000\" stroke-width=\"1\"").pop().unwrap();
    let boxes = paths(&svg, "<polygon");
    assert_eq!(boxes.len(), 4, "three bars, and the legend's");
    assert_eq!(boxes[0][0].1, frame[0].1);
    assert!([">100<", ">0.1<", ">18.1<"].iter().all(|text| svg.contains(text)));
}

#[test]
fn no_value_breaks_a_figure() {
    let odd = [0.0, -1.0, 5e-324, 1.0, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
    let empty = [Panel::new("", "", ""), Panel::bars("", "", "").in_percent()];
    for mut panel in empty.clone() {
        let all = odd.iter().flat_map(|&x| odd.map(|y| Mark { x, y, interval: Some((x, y)) }));
        panel.add_curve("All", all.collect());
        let canvas = draw(&[panel]);
        assert!(Format::ALL.iter().all(|&format| canvas.render(format).is_ok()));
    }
    for (x, y) in odd.iter().flat_map(|&x| odd.map(|y| (x, y))) {
        for mut panel in empty.clone() {
            panel.add_curve("One", vec![Mark { x, y, interval: Some((x, y)) }]);
            panel.add_reference("Two", marks(&[(x, y), (y, x)]));
            let svg = svg(panel);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{x}, {y}");
        }
    }
}

#[test]
fn a_canvas_without_area_is_an_error() {
    for canvas in [draw(&[]), Canvas::new(10.0, f64::NAN), Canvas::new(1e9, 10.0)] {
        for &format in Format::ALL {
            assert!(canvas.render(format).unwrap_err().to_string().contains("sides of a figure"));
        }
    }
}

#[test]
fn numbers_have_three_digits() {
    let written = [0.012345, 12.345, 12345.6, -1.2345, 0.0].map(significant);
    assert_eq!(written, ["0.0123", "12.3", "12346", "-1.23", "0"]);
}

#[test]
fn a_figure_for_print_has_its_width_and_keeps_its_text_inside() {
    let mut panel = panel_of(&[(1.0, 0.5), (2.0, 1e-3)]);
    panel.add_curve(&"A long label ".repeat(9), marks(&[(1.0, 0.1)]));
    panel.add_note(&"A long note. ".repeat(20));
    let canvas = draw_at_width(&[panel.clone(), panel], 3.5).unwrap();
    let pdf = canvas.render(Format::Pdf).unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 252 "));
    let image = Image::of(&canvas);
    assert!(2.5 * image.inked_columns().1 < image.width as f64 - 10.0);
    assert!([1.0, f64::NAN].iter().all(|&inches| draw_at_width(&[], inches).is_err()));
}

#[test]
fn ticks_fall_on_the_points_unless_those_are_long_numbers() {
    let has_tick = |first: f64, tick: &str| {
        svg(panel_of(&[0.0, 0.75, 1.5].map(|step| (first + step, 0.1))))
            .contains(&format!(">{tick}<"))
    };
    assert!(has_tick(0.25, "1.75") && !has_tick(0.25, "1.2"));
    assert!(has_tick(0.250001, "1.2"));
}

#[test]
fn a_curve_under_others_gets_larger_markers() {
    let points = [(1.0, 0.5), (2.0, 1e-3)];
    let mut panel = panel_of(&points);
    for other in [points, [(1.0, 0.1), (2.0, 1e-2)], points] {
        panel.add_curve("Other", marks(&other));
    }
    let panel = panel.with_overlaps_shown();
    let scales = Vec::from_iter(panel.series().iter().map(|series| series.style().marker_scale()));
    assert!(scales[0] > scales[1] && scales[1] > 1.0 && scales[2..] == [1.0; 2], "{scales:?}");
}

#[test]
fn a_linear_axis_shows_zero_and_negative_values() {
    let svg = svg(panel_of(&[(1.0, -2.0), (2.0, 0.0), (3.0, 2.0)]).linear());
    assert_eq!(paths(&svg, "fill=\"#0072b2\"").len(), 4, "three markers, and the legend's");
    assert!(svg.contains(">−2.0<") && !svg.contains("None seen"));
}

#[test]
fn tex_has_the_data_and_no_markup_from_a_label() {
    let mut panel = Panel::new("", "Eb/N0 (dB)", "FER");
    let label = r"\end{x} $_%Δ10⁻¹²極";
    panel.add_curve(label, vec![Mark { x: 2.0, y: 0.01, interval: Some((0.008, 0.013)) }]);
    let figure = Tex::figure(&[panel], None).unwrap();
    assert!(figure.to_string().contains("(2,1.0000e-2) += (0,3.0000e-3) -= (0,2.0000e-3)"));
    for tex in [figure, Tex::table(&[vec!["a".into(), "b".into()], vec![label.into()]])] {
        let escaped = r"\textbackslash{}end\{x\} \$\_\%${\Delta}$10$^{-12}${\ifdefined";
        assert!(tex.to_string().contains(escaped), "{tex}");
        assert!(tex.font_warning().unwrap().contains("\"極\""));
    }
}

#[test]
fn latex_gets_a_letter_and_its_accent_as_one_character() {
    let table = pac_plot::Tex::table(&[vec!["Be\u{301}zout".to_owned()]]);
    assert!(table.to_string().contains("B\u{e9}zout"), "{table}");
    assert_eq!(table.font_warning(), None);
}
