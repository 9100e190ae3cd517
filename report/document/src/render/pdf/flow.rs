//! The look of each kind of block on the page.

use super::pages::{HEIGHT, Page, Pages, Strip, WIDTH};
use super::table;
use crate::{Anchor, Block, Chart, Colour, Document, Font, Pen, Shape};

const BODY: Font = Font::regular(9.0);
const SMALL: Font = Font::regular(7.5);
const INSET: f64 = 10.0;
/// The room for a logo.
const LOGO: (f64, f64) = (140.0, 40.0);
const FORMULA_GROUND: Colour = Colour(0xf4f6f8);
const HEAVY_RULE: Pen = Pen::solid(Colour::ACCENT, 1.2);

/// A chapter starts a new page only if this share of the one before is used.
const FULL_ENOUGH: f64 = 0.65;
/// Where the last page is emptier than this, the others are shortened by up to so many steps of 3 %.
const NEARLY_EMPTY: (f64, u32) = (0.25, 8);

pub fn lay_out(document: &Document) -> Vec<Page> {
    // The contents take the same room whatever their page numbers, so one trial finds those.
    let trial = |step: u32| {
        let height = HEIGHT * (1.0 - 0.03 * f64::from(step));
        (height, with_page_numbers(document, &[], height))
    };
    let is_balanced = |(_, pages): &(f64, Vec<Page>)| {
        pages.last().is_none_or(|last| last.filled >= NEARLY_EMPTY.0) || pages.len() == 1
    };
    let (height, pages) = (0..=NEARLY_EMPTY.1).map(trial).find(is_balanced).unwrap_or_else(|| trial(0));
    let starts = (1..).zip(pages).flat_map(|(number, page)| page.chapters.into_iter().map(move |_| number));
    with_page_numbers(document, &starts.collect::<Vec<_>>(), height)
}

fn with_page_numbers(document: &Document, starts: &[usize], height: f64) -> Vec<Page> {
    let mut pages = Pages::new(height);
    let mut head = Strip::stacked(lines(&document.subtitle, Font::regular(11.0), Colour::MUTED, 0.0));
    if let Some(logo) = &document.logo {
        let scale = (LOGO.0 / f64::from(logo.width)).min(LOGO.1 / f64::from(logo.height));
        let (width, height) = (scale * f64::from(logo.width), scale * f64::from(logo.height));
        head = Strip::stacked([Strip::gap((height - head.height).max(0.0)), head]);
        head.shapes.push(Shape::Logo([(WIDTH - width, 0.0), (WIDTH, height)]));
    }
    pages.add(head);
    pages.add_lines(
        [title(&document.title, 20.0), lines(&document.byline, SMALL, Colour::MUTED, 0.0)].concat(),
    );
    for block in &document.blocks {
        match block {
            Block::Contents => contents(&mut pages, document, starts),
            _ => add(&mut pages, block),
        }
    }
    pages.finish(&document.footer)
}

fn contents(pages: &mut Pages, document: &Document, starts: &[usize]) {
    add(pages, &Block::Section("Contents".to_owned()));
    for (number, (_, chapter)) in document.chapters().enumerate() {
        let wrapped = BODY.wrap(chapter, WIDTH - 40.0).into_iter();
        let mut entry: Vec<_> =
            wrapped.map(|line| Strip::line(line, 0.0, BODY, Colour::INK, Anchor::Start)).collect();
        let page = Strip::line(
            starts.get(number).map(usize::to_string).unwrap_or_default(),
            WIDTH,
            BODY,
            Colour::INK,
            Anchor::End,
        );
        entry.last_mut().into_iter().for_each(|line| line.shapes.extend(page.shapes.clone()));
        entry.extend([Strip::gap(2.0), Strip::rule(Pen::solid(Colour::RULE, 0.4))]);
        spaced(pages, 3.0, entry);
    }
}

fn lines(text: &str, font: Font, colour: Colour, inset: f64) -> Vec<Strip> {
    font.wrap(text, WIDTH - 2.0 * inset)
        .into_iter()
        .map(|line| Strip::line(line, inset, font, colour, Anchor::Start))
        .collect()
}

fn title(text: &str, size: f64) -> Vec<Strip> {
    [
        lines(text, Font::bold(size), Colour::ACCENT, 0.0),
        vec![Strip::gap(3.0), Strip::rule(HEAVY_RULE), Strip::gap(3.0)],
    ]
    .concat()
}

fn add(pages: &mut Pages, block: &Block) {
    let heading = |text, size, colour, gap| {
        [vec![Strip::gap(gap)], lines(text, Font::bold(size), colour, 0.0)].concat()
    };
    let body = match block {
        Block::Chapter(text) => {
            if pages.filled() >= FULL_ENOUGH {
                pages.turn();
            }
            pages.add(Strip::gap(20.0));
            pages.start_chapter(text);
            return pages.add_lines(title(text, 15.0));
        }
        Block::Section(text) => return pages.keep_with_next(heading(text, 12.0, Colour::ACCENT, 14.0)),
        Block::Subsection(text) => return pages.keep_with_next(heading(text, 9.5, Colour::INK, 9.0)),
        Block::Contents => return,
        Block::Table(content) => return table::add(pages, content),
        Block::Bullets(items) => return items.iter().for_each(|item| spaced(pages, 3.0, bullet(item))),
        Block::Charts(charts) => {
            let rows = charts.chunk_by(|a, b| !a.is_wide() && !b.is_wide()).flat_map(|run| run.chunks(2));
            return rows.for_each(|row| spaced(pages, 7.0, vec![side_by_side(row)]));
        }
        Block::Paragraph(text) | Block::Preformatted(text) => lines(text, BODY, Colour::INK, 0.0),
        Block::Caption(text) => lines(text, SMALL, Colour::MUTED, 0.0),
        Block::Note(tone, text) => {
            let (edge, ground) = tone.colours();
            let with_edge = |mut strip: Strip| {
                strip.shapes.push(Shape::rectangle((0.0, 0.0), 3.0, strip.height + 0.3, edge));
                strip
            };
            boxed(lines(text, BODY, Colour::INK, INSET), ground).into_iter().map(with_edge).collect()
        }
        Block::Formulas(formulas) => boxed(
            formulas
                .iter()
                .flat_map(|formula| lines(formula, Font::regular(8.5), Colour::INK, INSET))
                .collect(),
            FORMULA_GROUND,
        ),
    };
    spaced(pages, 5.0, body);
}

fn spaced(pages: &mut Pages, gap: f64, lines: Vec<Strip>) {
    pages.keep_with_next([Strip::gap(gap)]);
    pages.add_lines(lines);
}

fn boxed(lines: Vec<Strip>, ground: Colour) -> Vec<Strip> {
    let last = lines.len().saturating_sub(1);
    let padded = |(number, line): (usize, Strip)| {
        let padding = |is_edge: bool| Strip::gap(if is_edge { 5.0 } else { 0.0 });
        Strip::stacked([padding(number == 0), line, padding(number == last)]).on_ground(WIDTH, ground)
    };
    lines.into_iter().enumerate().map(padded).collect()
}

fn bullet(text: &str) -> Vec<Strip> {
    let mut lines = lines(text, BODY, Colour::INK, INSET);
    lines.iter_mut().take(1).for_each(|line| line.shapes.push(Shape::disc((3.0, 6.2), 1.4, Colour::ACCENT)));
    lines
}

fn side_by_side(charts: &[Chart]) -> Strip {
    let mut strip = Strip::default();
    for (side, drawing) in [0.0, 1.0].into_iter().zip(charts.iter().map(Chart::drawing)) {
        strip.height = strip.height.max(drawing.height);
        strip.shapes.extend(
            drawing.shapes.into_iter().map(|shape| shape.moved((side * (WIDTH - drawing.width), 0.0))),
        );
    }
    strip
}
