//! Encodes pages of shapes with printpdf, and embeds only the glyphs that they use.

use std::collections::BTreeSet;

use printpdf::date::parse_pdf_date;
use printpdf::{
    Color, FontId, FontMetrics, Line, LineDashPattern, LinePoint, Op, PaintMode, ParsedFont, PdfDocument,
    PdfFont, PdfFontHandle, PdfPage, PdfSaveOptions, Point, Polygon, PolygonRing, Pt, RawImage, RawImageData,
    RawImageFormat, Rgb, TextItem, TextMatrix, WindingOrder, XObject, XObjectId, XObjectTransform,
};
use subsetter::GlyphRemapper;

use super::Pdf;
use super::pages::{PAGE, Page};
use crate::RenderError;
use crate::{Anchor, Colour, Document, Shape, Spot, Weight};

pub fn write(document: &Document, pages: &[Page]) -> Result<Pdf, RenderError> {
    let (mut pdf, mut missing) =
        (PdfDocument::new(&format!("{}: {}", document.title, document.subtitle)), BTreeSet::new());
    if let Some(logo) = &document.logo {
        let (width, height) = (logo.width as usize, logo.height as usize);
        let image = RawImage {
            pixels: RawImageData::U8(logo.rgb.clone()),
            width,
            height,
            data_format: RawImageFormat::RGB8,
            tag: Vec::new(),
        };
        pdf.resources.xobjects.map.insert(logo_id(), XObject::Image(image));
    }
    for weight in Weight::ALL {
        let texts = pages.iter().flat_map(|page| &page.shapes).filter_map(|shape| match shape {
            Shape::Text { text, font, .. } if font.weight == weight => Some(text),
            _ => None,
        });
        let letters: BTreeSet<_> = texts.flat_map(|text| text.chars()).collect();
        missing.extend(letters.iter().filter(|&&letter| weight.printable(letter) != letter));
        pdf.resources.fonts.map.insert(font_id(weight), PdfFont::new(subset(weight, &letters)?));
    }
    for (number, page) in (1..).zip(pages) {
        let operations = without_repeats(page.shapes.iter().flat_map(operations));
        pdf.pages.push(PdfPage::new(points(PAGE.0).into(), points(PAGE.1).into(), operations));
        let first = (number == 1).then_some(&document.subtitle);
        first.into_iter().chain(&page.chapters).for_each(|title| drop(pdf.add_bookmark(title, number)));
    }
    let date = document.date.and_then(|(year, month, day)| {
        parse_pdf_date(&format!("D:{year:04}{month:02}{day:02}120000+00'00'")).ok()
    });
    let info = &mut pdf.metadata.info;
    date.inspect(|&date| (info.creation_date, info.modification_date) = (date, date));
    let mut bytes = pdf.save(&PdfSaveOptions::default(), &mut Vec::new());
    blank_out(&mut bytes, "/GTS_PDFXVersion(", b')');
    blank_out(&mut bytes, "/ID[", b']');
    ["/CreationDate(", "/ModDate("]
        .iter()
        .filter(|_| date.is_none())
        .for_each(|key| blank_out(&mut bytes, key, b')'));
    Ok(Pdf { bytes, missing: missing.into_iter().collect() })
}

/// printpdf always claims PDF/X, a date, and an identifier that counts the process's documents. Spaces take the place
/// of such an entry, so that no offset moves. They all stand after the pages and the fonts.
fn blank_out(bytes: &mut [u8], start: &str, end: u8) {
    let Some(from) = bytes.windows(start.len()).rposition(|window| window == start.as_bytes()) else {
        return;
    };
    if let Some(length) = bytes[from..].iter().position(|&byte| byte == end) {
        bytes[from..=from + length].fill(b' ');
    }
}

fn font_name(weight: Weight) -> &'static str {
    if weight == Weight::Bold { "DejaVuSansCondensed-Bold" } else { "DejaVuSansCondensed" }
}

fn logo_id() -> XObjectId {
    XObjectId("Logo".to_owned())
}

fn font_id(weight: Weight) -> FontId {
    FontId(font_name(weight).to_owned())
}

fn subset(weight: Weight, letters: &BTreeSet<char>) -> Result<ParsedFont, RenderError> {
    let (face, mut remapper) = (weight.face(), GlyphRemapper::new());
    let glyphs: Vec<_> = letters
        .iter()
        .map(|&letter| (weight.printable(letter), remapper.remap(weight.glyph(letter).0)))
        .collect();
    Ok(ParsedFont::with_glyph_data(
        subsetter::subset(weight.file(), 0, &remapper).map_err(RenderError::internal)?,
        0,
        Some(font_name(weight).to_owned()),
        glyphs.iter().map(|&(letter, glyph)| (letter.into(), glyph)).collect(),
        glyphs.iter().map(|&(letter, glyph)| (glyph, weight.advance(letter))).collect(),
        face.units_per_em(),
        FontMetrics { ascent: face.ascender(), descent: face.descender() },
    ))
}

fn points(length: f64) -> Pt {
    Pt(((100.0 * length).round() / 100.0) as f32)
}

/// PDF measures upwards from the bottom of the page.
fn place((x, y): Spot) -> Point {
    Point { x: points(x), y: points(PAGE.1 - y) }
}

fn path(spots: &[Spot]) -> Vec<LinePoint> {
    spots.iter().map(|&spot| LinePoint { p: place(spot), bezier: false }).collect()
}

fn rgb(colour: Colour) -> Color {
    let [_, red, green, blue] = colour.0.to_be_bytes().map(|byte| (f32::from(byte) / 0.255).round() / 1000.0);
    Color::Rgb(Rgb::new(red, green, blue, None))
}

/// A setting lasts until the next of its kind, and texts in a row can share a section.
fn without_repeats(all: impl Iterator<Item = Op>) -> Vec<Op> {
    let (mut kept, mut settings) = (Vec::new(), [const { None::<usize> }; 5]);
    for operation in all {
        let kind = match operation {
            Op::SetFillColor { .. } => 0,
            Op::SetOutlineColor { .. } => 1,
            Op::SetOutlineThickness { .. } => 2,
            Op::SetLineDashPattern { .. } => 3,
            Op::SetFont { .. } => 4,
            Op::StartTextSection if matches!(kept.last(), Some(Op::EndTextSection)) => {
                kept.pop();
                continue;
            }
            _ => {
                // printpdf forgets the font at the end of a section.
                settings[4].take_if(|_| matches!(operation, Op::StartTextSection));
                kept.push(operation);
                continue;
            }
        };
        if settings[kind].is_none_or(|last| kept[last] != operation) {
            settings[kind] = Some(kept.len());
            kept.push(operation);
        }
    }
    kept
}

fn operations(shape: &Shape) -> Vec<Op> {
    match shape {
        Shape::Line(spots, pen) => vec![
            Op::SetOutlineColor { col: rgb(pen.colour) },
            Op::SetOutlineThickness { pt: points(pen.width) },
            Op::SetLineDashPattern { dash: LineDashPattern::new(0.0, pen.dash.pattern()) },
            Op::DrawLine { line: Line { points: path(spots), is_closed: false } },
        ],
        Shape::Area(spots, colour) => {
            let polygon = Polygon {
                rings: vec![PolygonRing { points: path(spots) }],
                mode: PaintMode::Fill,
                winding_order: WindingOrder::NonZero,
            };
            vec![Op::SetFillColor { col: rgb(*colour) }, Op::DrawPolygon { polygon }]
        }
        &Shape::Logo([(left, top), (right, bottom)]) => {
            let corner = place((left, bottom));
            let transform = XObjectTransform {
                translate_x: Some(corner.x),
                translate_y: Some(corner.y),
                scale_x: Some(points(right - left).0),
                scale_y: Some(points(bottom - top).0),
                no_auto_scale: true,
                ..XObjectTransform::default()
            };
            vec![Op::UseXobject { id: logo_id(), transform }]
        }
        Shape::Text { at, text, font, colour, anchor } => {
            let share_before = match anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => 0.5,
                Anchor::End => 1.0,
            };
            let start = place((at.0 - share_before * font.width(text), at.1));
            vec![
                Op::StartTextSection,
                Op::SetFillColor { col: rgb(*colour) },
                Op::SetFont { font: PdfFontHandle::External(font_id(font.weight)), size: points(font.size) },
                Op::SetTextMatrix { matrix: TextMatrix::Translate(start.x, start.y) },
                Op::ShowText {
                    items: vec![TextItem::Text(
                        text.chars().map(|letter| font.weight.printable(letter)).collect(),
                    )],
                },
                Op::EndTextSection,
            ]
        }
    }
}
