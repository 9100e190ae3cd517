//! The short form of a component, which presets are chosen by.

use betaline_core::decision::ExecutionClass;

use super::{Building, Cement, Exposure, ResistanceClass};

#[derive(Clone, Debug)]
pub struct Drawing {
    pub exposure: Vec<Exposure>,
    pub cement: Option<Cement>,
    pub w_c: Option<f64>,
    pub resistance_classes: Vec<ResistanceClass>,
    pub nominal_cover: Option<f64>,
    pub min_cover: Option<f64>,
    /// The class that it is built to.
    pub execution_class: ExecutionClass,
    /// Whether the exposed face is in tension, where that is said.
    pub is_in_tension: Option<bool>,
    pub building: Building,
}
