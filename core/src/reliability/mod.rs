//! The reliability index over time. Start with [`Analysis`].
//!
//! A [`Problem`] joins a [`LimitState`] to the distributions of its inputs. An analysis of it gives
//! β = −Φ⁻¹(pf) with its numerical error at any age, the Cornell index beside it, the service life
//! and the sensitivities. All memory is the caller's.
//!
//! ```
//! use betaline_core::distribution::{Distribution, Family, Moments};
//! use betaline_core::model::Model;
//! use betaline_core::reliability::{Analysis, Basis, Problem, Settings, Slot};
//!
//! // The order is that of `Model::Anchor.inputs()`.
//! let inputs = [
//!     Distribution::constant(16.0)?,
//!     Distribution::constant(80.0)?,
//!     Distribution::constant(16.05)?,
//!     Distribution::new(Family::Normal, Moments::with_sd(40.0, 5.0))?,
//! ];
//! let problem = Problem::new(Model::Anchor.limit_state(), &inputs)?;
//! let mut numbers = vec![0.0f64; problem.workspace_len()];
//! let mut slots = vec![Slot::default(); problem.slots_len(200.0)];
//! let mut analysis = Analysis::new(&problem, Settings::default(), 200.0, &mut numbers, &mut slots)?;
//!
//! let beta = analysis.index(Basis::Probability, 1.0).value().ok_or("unresolved")?;
//! assert!((beta - 4.908).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accumulated;
mod analysis;
mod dips;
mod estimate;
mod first_passage;
mod function;
mod grid;
mod index;
mod interpolation;
mod life;
mod limit_state;
mod method;
mod nataf;
mod period;
mod problem;
mod sensitivity;
mod series;
mod space;
pub(crate) mod stored;
mod summary;
mod weighted;

pub use analysis::{Analysis, Basis, Point, Slot};
pub use estimate::{Caveat, Estimate, Method, Settings};
pub use first_passage::FirstPassage;
pub(crate) use first_passage::YearlyLoad;
pub use function::Function;
pub(crate) use grid::NODES;
pub use index::Index;
pub use life::{ServiceLife, life_horizon};
pub(crate) use limit_state::{Age, Evaluate, Output, Recurring, Response, Timing, sample_of};
pub use limit_state::{LimitState, Period};
pub(crate) use method::{SCRAMBLES, Tally, flag_imprecise, sample_around};
pub use period::convert_period;
pub use problem::{Correlation, MAX_INPUTS, Problem, ProblemError};
pub use sensitivity::{DesignValue, SobolIndex};
pub use series::{Member, Series};
pub(crate) use space::{BLOCK_LEN, BLOCK_POINTS, Field, Space};
pub use summary::Action;
pub(crate) use weighted::{Aim, MOST_RESIDUALS, Observed, Plan, SMALL_ROOM, Sampler, Wanted, evaluate_one};
