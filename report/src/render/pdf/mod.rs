//! A document as an A4 PDF: `flow` and `table` lay it out as pages of shapes, and `write` encodes them.

mod flow;
mod pages;
mod table;
mod write;

use crate::Error;
use crate::document::Document;

pub struct Pdf {
    pub bytes: Vec<u8>,
    /// The characters that the font lacks.
    pub missing: Vec<char>,
}

pub fn pdf(document: &Document) -> Result<Pdf, Error> {
    write::write(document, &flow::lay_out(document))
}
