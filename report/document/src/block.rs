//! A document and its blocks.

use serde::Serialize;

use crate::{Chart, Colour, Table};

/// What a reader gets, whatever the output.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// At the head of the first page.
    pub title: String,
    /// What kind of document it is.
    pub subtitle: String,
    /// A line under the title.
    pub byline: String,
    /// Beside the title.
    pub logo: Option<Picture>,
    /// At the foot of each page.
    pub footer: String,
    /// Its year, month and day, which a PDF carries as its own.
    pub date: Option<(i16, i8, i8)>,
    /// From the top down.
    pub blocks: Vec<Block>,
}

/// A picture without transparency.
#[derive(Debug)]
pub struct Picture {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) rgb: Vec<u8>,
}

impl Picture {
    /// From three bytes for each pixel, row by row. `None` if that is not their number, or there are none.
    pub fn new(width: u32, height: u32, rgb: Vec<u8>) -> Option<Self> {
        let fits = !rgb.is_empty() && u128::from(width) * u128::from(height) * 3 == rgb.len() as u128;
        fits.then_some(Self { width, height, rgb })
    }
}

/// One piece of a document.
#[derive(Debug, Serialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "content")]
#[non_exhaustive]
pub enum Block {
    /// A heading that starts a page, unless that would leave much of one empty.
    Chapter(String),
    /// A list of the chapters that follow it.
    Contents,
    /// A heading.
    Section(String),
    /// A heading within a section.
    Subsection(String),
    /// Running text.
    Paragraph(String),
    /// Small print under a table or a chart.
    Caption(String),
    /// A paragraph in a coloured box.
    Note(Tone, String),
    /// A list.
    Bullets(Vec<String>),
    /// Lines that are set off from the text.
    Formulas(Vec<String>),
    /// A terminal does not wrap it.
    Preformatted(String),
    /// Its head is repeated on each page.
    Table(Table),
    /// Side by side where there is room.
    Charts(#[serde(skip)] Vec<Chart>),
}

/// Colour only ever repeats what the words say.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tone {
    /// No judgement.
    Neutral,
    /// All is well.
    Good,
    /// It needs a look.
    Warning,
    /// It needs action.
    Bad,
}

impl Tone {
    /// The colours of text and of the ground behind it.
    pub(crate) fn colours(self) -> (Colour, Colour) {
        match self {
            Self::Neutral => (Colour::ACCENT, Colour(0xeef3f8)),
            Self::Good => (Colour(0x14633a), Colour(0xe8f5ed)),
            Self::Warning => (Colour(0x7d4e00), Colour(0xfff5dd)),
            Self::Bad => (Colour(0xa31f1f), Colour(0xfdecea)),
        }
    }
}

impl Document {
    /// Without any blocks yet.
    pub fn titled(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Each chapter's position among the blocks, and its title.
    pub(crate) fn chapters(&self) -> impl Iterator<Item = (usize, &str)> {
        let blocks = self.blocks.iter().enumerate();
        blocks.filter_map(
            |(at, block)| if let Block::Chapter(title) = block { Some((at, title.as_str())) } else { None },
        )
    }

    /// Adds a [`Block::Chapter`].
    pub fn chapter(&mut self, title: impl Into<String>) {
        self.push(Block::Chapter(title.into()));
    }

    /// Adds a block, unless it is empty.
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

    /// Adds a [`Block::Paragraph`].
    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.push(Block::Paragraph(text.into()));
    }

    /// Adds a [`Block::Caption`].
    pub fn caption(&mut self, text: impl Into<String>) {
        self.push(Block::Caption(text.into()));
    }

    /// Adds a [`Block::Section`].
    pub fn section(&mut self, title: impl Into<String>) {
        self.push(Block::Section(title.into()));
    }

    /// Adds a [`Block::Subsection`].
    pub fn subsection(&mut self, title: impl Into<String>) {
        self.push(Block::Subsection(title.into()));
    }

    /// Adds a [`Block::Note`] for each.
    pub fn warnings(&mut self, warnings: &[impl std::fmt::Display]) {
        self.blocks
            .extend(warnings.iter().map(|warning| Block::Note(Tone::Warning, format!("Warning: {warning}"))));
    }
}
