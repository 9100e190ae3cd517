//! The outputs. HTML, PDF and terminal text come from a document; JSON and CSV from the numbers.

mod csv;
mod decisions;
mod html;
mod json;
mod pdf;
mod svg;
mod terminal;

pub use json::optional;
pub(crate) use pdf::pdf;
pub use terminal::terminal;

pub(crate) use self::csv::{field as csv_field, with_mark};
pub use self::html::html;
pub(crate) use self::html::{TEMPLATE, Template};
use crate::{Assessment, Error, plan};
pub(crate) use decisions::tabulated as cover_json;
pub(crate) use json::assessment as result;

impl Assessment<'_> {
    /// The quality-control plan as one HTML file that needs no network.
    pub fn to_html(&self) -> Result<String, Error> {
        html(&plan::document(self))
    }

    /// The quality-control plan as an A4 PDF. A character that its font lacks is printed as �.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        pdf(&plan::document(self)).map(|pdf| pdf.bytes)
    }

    /// The results as JSON.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", json::assessment(self))
    }

    /// The curves as CSV, with a row for each check and year.
    pub fn to_csv(&self) -> Result<Vec<u8>, Error> {
        csv::curves(self)
    }
}
