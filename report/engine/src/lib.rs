//! From a concrete structure's description and readings to its service life and reliability.
//!
//! The engine does not print, and has no command line. Data flows one way, and each layer knows only those above it:
//!
//! 1. [`diagnostic`] says what is wrong or in doubt, and [`files`] gets bytes from the disk or from memory.
//! 2. The presets hold the published values behind exposure classes and cements, and the readers turn sheets of
//!    measurements into readings.
//! 3. A [`Specification`] holds what a user states, whether in TOML or from a program.
//! 4. A [`Project`] is one that was checked, with every input known.
//! 5. An [`Assessment`] has `betaline-core` compute it, and [`node`] configures monitoring nodes from it.
//! 6. [`Results`] are its numbers as owned data, whose serde form is the JSON of `report assess`.
//!
//! ```
//! use betaline_engine::files::Memory;
//! use betaline_engine::results::Verdict;
//! use betaline_engine::{Assessment, Entries, Project, Results, Specification};
//!
//! let survey = Entries::new().with("quantity", "cover").with("file", "cover.csv");
//! let deck = Entries::new()
//!     .with("name", "Deck")
//!     .with("exposure", "XC4")
//!     .with("cement", "CEM I")
//!     .with("w_c", 0.5)
//!     .with("cover", "4 cm")
//!     .with("measurements", vec![survey]);
//! let bridge = Entries::new().with("name", "Footbridge").with("design_life", 50);
//! let files = Memory::default().with("cover.csv", "Cover (mm)\n38\n44\n41\n36\n45\n40");
//!
//! let project = Project::new(&Specification::new("footbridge", bridge, [deck]), &files)?;
//! let results = Results::of(&Assessment::at_ages(&project, &[50.0])?);
//! let check = &results.components[0].checks[0];
//! assert_eq!(check.verdict, Verdict::Met);
//! assert!(check.curve[0].estimate.beta > check.target_beta);
//! # Ok::<(), betaline_engine::Error>(())
//! ```
//!
//! A mistake comes as a place, a cause and a hint:
//!
//! ```
//! use betaline_engine::diagnostic::{Cause, Explained, KeyCause, Place};
//! use betaline_engine::files::Memory;
//! use betaline_engine::{Project, Specification};
//!
//! let text = "[project]\nname = 'Quay'\ndesign_life = 900";
//! let error = Project::new(&Specification::from_toml("quay.toml", text), &Memory::default()).unwrap_err();
//! let last = error.diagnostics().last().unwrap();
//! assert!(matches!(last.place, Place::Text { line: 3, .. }));
//! assert!(matches!(&last.cause, Cause::Key(KeyCause::WrongValue { key, .. }) if key == "design_life"));
//! assert_eq!(last.cause.hint(), "for example: design_life = 100");
//! ```
//!
//! # Features
//!
//! All are on by default: `disk` for the file system, `threads` for using every processor, `workbooks` for xlsx, xls
//! and ods, and `logo` for decoding a plan's picture. None changes a result.
//!
//! # What stays
//!
//! Everything in these pages keeps working in later versions. The hidden modules are the workings, from which
//! `betaline-report` of the same version writes its plans.

#[doc(hidden)]
pub mod archive;
#[doc(hidden)]
pub mod assessment;
pub mod diagnostic;
pub mod files;
pub mod node;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod preset;
#[doc(hidden)]
pub mod project;
#[doc(hidden)]
pub mod readings;
pub mod results;
#[doc(hidden)]
pub mod roles;
pub mod specification;
#[doc(hidden)]
pub mod spelling;
#[doc(hidden)]
pub mod units;

#[doc(inline)]
pub use assessment::Assessment;
pub use diagnostic::Error;
#[doc(inline)]
pub use project::Project;
pub use results::Results;
pub use specification::{Entries, Specification};
