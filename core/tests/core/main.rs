//! The core's public API against closed forms, published figures and statrs.

mod coverage;
mod decisions;
mod distributions;
mod expressions;
mod faults;
mod fits;
mod methods;
mod models;
mod sampling;
mod sensitivity;
mod spots;
mod support;
mod surveys;
mod systems;
