//! Users' files: `decode` turns one into text, and `mistakes` points at what is wrong in it.

mod decode;
mod mistakes;

pub use decode::{decode, read_limited};
pub use mistakes::{Mistakes, Span, nearest};
