//! The service life and reliability of concrete structures, without `std`, an allocator or `unsafe`.
//!
//! Each layer knows only those before it:
//!
//! 1. [`distribution`]: the scatter of one input.
//! 2. [`sampling`]: Monte Carlo, Latin hypercube and Sobol points.
//! 3. [`reliability`]: the index β over time, the service life and sensitivities, for any limit state.
//! 4. [`model`]: carbonation, chloride ingress, corrosion, capacity, and limit states typed as text.
//! 5. [`updating`]: what readings from the structure teach.
//! 6. [`decision`]: targets, acceptance limits, inspections, remedies and covers.
//! 7. [`monitor`]: all of that for one check on a microcontroller.
//!
//! Everything is generic over [`Float`], works in buffers that the caller owns, and gives the same
//! bits for the same seed on any processor. [`reliability`] opens with a whole example.
//!
//! The features `serde` and `defmt` derive those crates' traits for settings, results and errors.
//! `simd` is for a host: it uses AVX2 where the processor has it, with the same results.

#![no_std]

pub mod decision;
pub mod distribution;
mod math;
pub mod model;
pub mod monitor;
pub mod reliability;
pub mod sampling;
pub mod updating;

pub use math::Float;
