//! From indices to decisions: targets, the quality rating, the execution class and inspections.
//!
//! ```
//! use betaline_core::decision::{ConsequenceClass, capacity_target, quality_rating};
//! use betaline_core::reliability::{Index, convert_period};
//!
//! // Built to an annual index of 4.5, where 4.7 was intended, and meant to last a century.
//! let target: f64 = capacity_target(ConsequenceClass::Cc2, 100.0);
//! let index = Index::Value { beta: convert_period(4.5, 1.0, 100.0), error: None };
//! assert_eq!(quality_rating(index, target, 100.0), Some(2));
//! ```

mod execution;
mod inspection;
mod rating;
mod study;
mod target;

pub use execution::{ExecutionClass, Workmanship, recommended_class};
pub use inspection::{inspection_ages, inspection_interval, next_inspection, survey_age};
pub use rating::{quality_rating, years_lost};
pub use study::Study;
pub use target::{ConsequenceClass, capacity_target, depassivation_target};
