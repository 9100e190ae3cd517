//! The monitoring node's application, for any board. Start with [`Node`].
//!
//! It reads [`message`]s in [`frame`]s from an `embedded-io` link, has the core's monitor work out a
//! status, and keeps what it has learnt in `embedded-storage` flash. [`RamFlash`] stands in for flash
//! in simulations. The feature `defmt` turns logging on.

#![no_std]

/// Logs with defmt where that is on.
macro_rules! log {
    ($level:ident, $format:literal $(, $value:expr)*) => {{
        #[cfg(feature = "defmt")]
        defmt::$level!($format $(, $value)*);
        #[cfg(not(feature = "defmt"))]
        let _ = ($(&$value),*);
    }};
}

pub mod frame;
pub mod message;
mod node;
mod ram_flash;
mod store;

pub use node::{Board, Node};
pub use ram_flash::{PowerCut, RamFlash};
