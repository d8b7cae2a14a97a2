//! The part of the font that a PDF needs.

use std::collections::BTreeMap;

use pdf_writer::{
    Filter, Finish, Name, Pdf, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use subsetter::GlyphRemapper;

use super::zlib;
use crate::{
    error::Error,
    font::{self, FACE, Glyph, in_ems},
};

/// A PDF measures glyphs in thousandths of the font's size.
pub(super) const UNITS_PER_EM: f64 = 1000.0;

const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The characters of a document, numbered from 1 as they first appear.
///
/// A code names a character and not a glyph, so one that shows as � can still be found and copied.
#[derive(Default)]
pub(super) struct Alphabet(BTreeMap<char, u16>);

impl Alphabet {
    /// Once the codes are used up, a new character gets 0, which shows as an empty box.
    pub(super) fn code(&mut self, character: char) -> u16 {
        match u16::try_from(self.0.len() + 1) {
            Ok(next) => *self.0.entry(character).or_insert(next),
            Err(_) => self.0.get(&character).copied().unwrap_or(0),
        }
    }

    /// Writes the font's objects, and returns the one that a page refers to.
    pub(super) fn embed(&self, pdf: &mut Pdf, next_id: &mut Ref) -> Result<Ref, Error> {
        let mut kept = GlyphRemapper::new();
        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        // Both are indexed by code.
        let mut glyph_ids = vec![[0; 2]; self.0.len() + 1];
        let mut widths = vec![UNITS_PER_EM as f32; self.0.len() + 1];
        for (&character, &code) in &self.0 {
            let glyph = Glyph::of(character);
            glyph_ids[usize::from(code)] = kept.remap(glyph.id.0).to_be_bytes();
            widths[usize::from(code)] = (UNITS_PER_EM * glyph.advance) as f32;
            characters.pair(code, character);
        }
        let file = subsetter::subset(font::FILE, 0, &kept)
            .map_err(|reason| Error(format!("cannot embed the font: {reason}")))?;
        let name = subset_name(&file);
        let name = Name(name.as_bytes());

        let [font_id, glyphs_id, descriptor_id, file_id, glyph_map_id, characters_id] =
            [(); 6].map(|()| next_id.bump());
        pdf.type0_font(font_id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs_id)
            .to_unicode(characters_id);
        let mut glyphs = pdf.cid_font(glyphs_id);
        glyphs.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
        glyphs.font_descriptor(descriptor_id).cid_to_gid_map_stream(glyph_map_id);
        glyphs.widths().consecutive(0, widths);
        glyphs.finish();
        describe(pdf, descriptor_id, name, file_id);
        pdf.stream(file_id, &zlib::compress(&file))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), file.len() as i32);
        pdf.stream(glyph_map_id, glyph_ids.as_flattened());
        pdf.stream(characters_id, &characters.finish());
        Ok(font_id)
    }
}

/// Six capitals set a subset apart from the others, when several figures meet in one document.
fn subset_name(file: &[u8]) -> String {
    let hash = crc32fast::hash(file);
    let letter = |place: u32| char::from(b'A' + (hash / 26_u32.pow(place) % 26) as u8);
    format!("{}+DejaVuSans", (0..6).map(letter).collect::<String>())
}

fn describe(pdf: &mut Pdf, id: Ref, name: Name<'_>, file_id: Ref) {
    /// The format demands these two, which the font's tables do not hold.
    const CAPITAL_HEIGHT: f32 = 729.0;
    const STEM_WIDTH: f32 = 95.0;
    let scaled = |units: i16| (UNITS_PER_EM * in_ems(units)) as f32;
    let ttf_parser::Rect { x_min, y_min, x_max, y_max } = FACE.global_bounding_box();
    pdf.font_descriptor(id)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(scaled(x_min), scaled(y_min), scaled(x_max), scaled(y_max)))
        .italic_angle(0.0)
        .ascent(scaled(FACE.ascender()))
        .descent(scaled(FACE.descender()))
        .cap_height(CAPITAL_HEIGHT)
        .stem_v(STEM_WIDTH)
        .font_file2(file_id);
}
