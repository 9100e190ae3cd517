//! The service life and reliability of concrete structures, without `std`, an allocator or `unsafe`.
//!
//! # A first index
//!
//! How safe is a cover of 50 ± 8 mm after 100 years of carbonation at 4 mm/√a?
//!
//! ```
//! use betaline_core::{distribution::Distribution, model::Model, reliability::Problem};
//!
//! let model = Model::CarbonationRate;
//! let inputs = model.distributions(&[
//!     ("cover", Distribution::<f64>::normal(50.0, 8.0)?),
//!     ("v_co2", Distribution::normal(4.0, 0.6)?),
//!     ("w", Distribution::constant(0.0)?),
//!     ("k_e", Distribution::constant(1.0)?),
//! ])?;
//! let problem = Problem::new(model.limit_state(), &inputs)?;
//! let beta = problem.index(100.0, &mut vec![0.0; problem.workspace_len()])?;
//! assert!(beta.value().is_some_and(|beta| (beta - 1.0).abs() < 0.01)); // (50 − 40)/√(8² + 6²)
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For a limit state of your own, wrap a closure in a [`Function`](reliability::Function). For a whole
//! curve, the service life and the sensitivities, use an [`Analysis`](reliability::Analysis).
//!
//! # The layers
//!
//! Each knows only those before it:
//!
//! 1. [`distribution`]: the scatter of one input.
//! 2. [`sampling`]: Monte Carlo, Latin hypercube and Sobol points.
//! 3. [`reliability`]: the index β over time, the service life and sensitivities, for any limit state.
//! 4. [`model`]: carbonation, chloride ingress, corrosion, capacity, and limit states typed as text. A model's
//!    inputs declare their [roles](model::Role), and the later layers ask for those, never for a name.
//! 5. [`updating`]: what readings from the structure teach.
//! 6. [`decision`]: targets, acceptance limits, inspections, remedies and covers.
//! 7. [`monitor`]: all of that for one check on a microcontroller.
//!
//! Everything is generic over [`Float`], works in buffers that the caller owns, and gives the same
//! bits for the same seed on any processor.
//!
//! # Features
//!
//! The feature `precompiled` compiles the analyses for `f64` here, so that a crate which calls them needs no optimisation.
//!
//! The features `serde` and `defmt` derive those crates' traits for settings, results and errors.
//! `simd` is for a host: it uses AVX2 where the processor has it, with the same results. `exhaustive` lets
//! a `match` cover every mechanism, rate and fault, and so stop compiling when a later version adds one.

#![no_std]

pub mod decision;
pub mod distribution;
mod features;
mod math;
pub mod model;
pub mod monitor;
#[cfg(feature = "precompiled")]
#[doc(hidden)]
pub mod precompiled;
pub mod reliability;
pub mod sampling;
pub mod updating;

pub use math::Float;
