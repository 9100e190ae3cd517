//! One tree of headings, text, tables and charts, from which every readable output of Betaline is drawn.
//!
//! It knows nothing of concrete, and has three layers:
//!
//! 1. A [`Document`] is a list of [`Block`]s. A [`Chart`] among them holds [`Mark`]s in the units of its data.
//! 2. A chart is laid out once, as shapes, with the widths of a bundled font. So it looks the same in every output.
//! 3. [`html`], [`terminal`] and, with the feature `pdf`, `pdf` write the document. Its text always stays text.
//!
//! ```
//! use betaline_document::{Block, Cell, Chart, Document, Mark, Pen, Table, html, terminal};
//!
//! let mut document = Document::titled("Deck <north>");
//! let mut table = Table::new(["Check", ">β"]);
//! table.row(["Carbonation", "1.47"].map(Cell::from));
//! document.push(Block::Table(table));
//! let curve = Mark::Curve(vec![(10.0, 3.1), (50.0, 1.47)], Pen::MAIN).named("β");
//! document.push(Block::Charts(vec![Chart::new("Reliability index", "Age in years", vec![curve])]));
//!
//! assert!(terminal(&document).contains("Carbonation  1.47"));
//! let page = html(&document)?;
//! assert!(page.contains("Deck &lt;north&gt;") && page.contains("<svg"));
//! # Ok::<(), betaline_document::RenderError>(())
//! ```

mod axis;
mod block;
mod chart;
mod drawing;
mod font;
mod plot;
mod render;
mod table;

pub use block::{Block, Document, Picture, Tone};
pub use chart::{Chart, Format, Layer, Mark};
use drawing::{Anchor, Drawing, Shape};
pub use drawing::{Colour, Dash, Pen, Spot};
use font::{Font, Weight};
#[cfg(feature = "pdf")]
pub use render::{Pdf, pdf};
pub use render::{RenderError, TEMPLATE, Template, fragment, html, style, terminal};
pub use table::{Cell, Table};
