//! Quality-control plans for concrete structures: the library behind the `report` command.
//!
//! `betaline-engine` reads and assesses a project, and `betaline-document` draws pages. This crate has the words
//! between them, in five layers:
//!
//! 1. `plan` puts an assessment into words, tables and charts: a document.
//! 2. `stock` ranks the components of many projects.
//! 3. `render` writes a document as HTML or PDF, and the results as JSON or CSV.
//! 4. `page` serves a form for the project file, beside parts of the plan.
//! 5. `cli` has a module for each command.
//!
//! A program that needs only numbers should use the engine alone, which builds much faster.
//!
//! ```
//! use betaline_report::{Assessment, Project};
//!
//! let text = r#"
//!     [project]
//!     name = "Footbridge"
//!     design_life = 50
//!
//!     [[component]]
//!     name = "Deck"
//!     exposure = "XC4"
//!     cement = "CEM I"
//!     w_c = 0.5
//!     cover = 40
//! "#;
//! let project = Project::parse("footbridge.toml".as_ref(), text)?;
//! let assessment = Assessment::new(&project)?;
//! assert!(assessment.meets_every_target());
//! assert!(assessment.to_html()?.contains("Footbridge"));
//! # Ok::<(), betaline_report::Error>(())
//! ```

mod assessment;
mod cli;
mod examples;
mod page;
mod plan;
mod render;
mod stock;

pub use assessment::Assessment;
pub use betaline_engine::{Error, Project};
pub use cli::run_command_line;

#[doc(hidden)]
pub use mimalloc::MiMalloc as Allocator;
