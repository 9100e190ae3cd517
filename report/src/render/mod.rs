//! The outputs. HTML and PDF come from a document, JSON and CSV from the results, and the schema from the keys.

mod csv;
mod schema;
mod template;

use betaline_document::{Document, Pdf};
use betaline_engine::Error;
use betaline_engine::results::Figure;
use serde_json::{Value, json};

pub use self::csv::{curves, field as csv_field, with_mark};
pub use self::schema::schema;
pub use self::template::Template;

pub fn html(document: &Document) -> Result<String, Error> {
    betaline_document::html(document).map_err(Error::internal)
}

pub fn pdf(document: &Document) -> Result<Pdf, Error> {
    betaline_document::pdf(document).map_err(Error::internal)
}

/// A number as the results have it, or null.
pub fn optional(value: Option<f64>) -> Value {
    json!(value.map(Figure::from))
}
