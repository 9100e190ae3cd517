//! One tree of headings, text, tables and charts, from which every readable output is drawn.

mod axis;
mod chart;
mod drawing;
mod font;
mod plot;
mod table;

use serde::Serialize;

pub use chart::{Chart, Format, Layer, Mark};
pub use drawing::{Anchor, Colour, Dash, Drawing, Pen, Shape, Spot};
pub use font::{Font, Weight};
pub use table::{Cell, Table};

#[derive(Debug, Default)]
pub struct Document {
    pub title: String,
    pub subtitle: String,
    /// A line under the title.
    pub byline: String,
    pub logo: Option<image::RgbImage>,
    pub footer: String,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "content")]
pub enum Block {
    /// A heading that starts a page.
    Chapter(String),
    /// A list of the chapters that follow it.
    Contents,
    Section(String),
    Subsection(String),
    Paragraph(String),
    /// Small print under a table or a chart.
    Caption(String),
    /// A paragraph in a coloured box.
    Note(Tone, String),
    Bullets(Vec<String>),
    Formulas(Vec<String>),
    /// A terminal does not wrap it.
    Preformatted(String),
    Table(Table),
    /// Side by side where there is room.
    Charts(#[serde(skip)] Vec<Chart>),
}

/// Colour only ever repeats what the words say.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Tone {
    Neutral,
    Good,
    Warning,
    Bad,
}

impl Tone {
    /// The colours of text and of the ground behind it.
    pub fn colours(self) -> (Colour, Colour) {
        match self {
            Self::Neutral => (Colour::ACCENT, Colour(0xeef3f8)),
            Self::Good => (Colour(0x14633a), Colour(0xe8f5ed)),
            Self::Warning => (Colour(0x7d4e00), Colour(0xfff5dd)),
            Self::Bad => (Colour(0xa31f1f), Colour(0xfdecea)),
        }
    }
}

impl Document {
    /// Each chapter's position among the blocks, and its title.
    pub fn chapters(&self) -> impl Iterator<Item = (usize, &str)> {
        let blocks = self.blocks.iter().enumerate();
        blocks.filter_map(
            |(at, block)| if let Block::Chapter(title) = block { Some((at, title.as_str())) } else { None },
        )
    }

    pub fn chapter(&mut self, title: impl Into<String>) {
        self.push(Block::Chapter(title.into()));
    }

    pub fn push(&mut self, block: Block) {
        let is_empty = match &block {
            Block::Bullets(items) | Block::Formulas(items) => items.is_empty(),
            Block::Table(table) => table.rows.is_empty(),
            Block::Charts(charts) => charts.is_empty(),
            _ => false,
        };
        if !is_empty {
            self.blocks.push(block);
        }
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.push(Block::Paragraph(text.into()));
    }

    pub fn caption(&mut self, text: impl Into<String>) {
        self.push(Block::Caption(text.into()));
    }

    pub fn section(&mut self, title: impl Into<String>) {
        self.push(Block::Section(title.into()));
    }

    pub fn subsection(&mut self, title: impl Into<String>) {
        self.push(Block::Subsection(title.into()));
    }

    pub fn warnings(&mut self, warnings: &[String]) {
        self.blocks
            .extend(warnings.iter().map(|warning| Block::Note(Tone::Warning, format!("Warning: {warning}"))));
    }
}
