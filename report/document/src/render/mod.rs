//! The outputs of a document.

mod html;
#[cfg(feature = "pdf")]
mod pdf;
mod svg;
mod terminal;

use std::fmt;

pub use html::{TEMPLATE, Template, fragment, html, style};
#[cfg(feature = "pdf")]
pub use pdf::{Pdf, pdf};
pub use terminal::terminal;

/// Why a document could not be written.
#[derive(Debug)]
#[non_exhaustive]
pub enum RenderError {
    /// A user's template has a mistake.
    Template {
        /// Counted from 1, where it is known.
        line: Option<usize>,
        /// What is wrong there.
        cause: String,
    },
    /// What no document should be able to cause.
    Internal(String),
}

impl RenderError {
    fn internal(cause: impl fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

impl fmt::Display for RenderError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Template { cause, .. } | Self::Internal(cause)) = self;
        formatter.write_str(cause)
    }
}

impl std::error::Error for RenderError {}
