//! The short form of a component, which presets are chosen by.

use betaline_core::decision::ExecutionClass;

use super::{
    Building, Cement, Climate, ExposureClass, Guess, Reinforcement, ResistanceClass, Strength, Zone,
};

#[derive(Clone, Debug)]
pub struct Drawing {
    pub exposure: Vec<ExposureClass>,
    pub zone: Option<Zone>,
    pub climate: Climate,
    /// One that is not known, where the file names none but the mix may be guessed.
    pub cement: Option<Cement>,
    /// Water over all of the binder.
    pub w_c: Option<f64>,
    /// In its place, where the mix may be guessed.
    pub guess: Option<Guess>,
    pub strength: Option<Strength>,
    /// In kg/m³.
    pub binder_content: Option<f64>,
    /// Whether a test confirms the concrete's resistance to carbonation and chloride, or will.
    pub is_tested: bool,
    pub resistance_classes: Vec<ResistanceClass>,
    pub reinforcement: Reinforcement,
    pub nominal_cover: Option<f64>,
    pub min_cover: Option<f64>,
    /// The class that it is built to.
    pub execution_class: ExecutionClass,
    /// Whether the exposed face is in tension, where that is said.
    pub is_in_tension: Option<bool>,
    pub building: Building,
}

impl Drawing {
    /// The zone that decides for one class. Among several classes, it is for those that it fits.
    pub fn zone_in(&self, class: ExposureClass) -> Option<Zone> {
        let fits_any =
            |zone: Zone| self.exposure.iter().any(|&other| other.brings_chloride() && zone.fits(other));
        self.zone.filter(|&zone| {
            class.brings_chloride() && (zone.fits(class) || (!fits_any(zone) && zone.outweighs(class)))
        })
    }

    /// Whether the part of the component that has this class is.
    pub fn is_under_water(&self, class: ExposureClass) -> bool {
        self.zone == Some(Zone::Submerged) || (class.is_marine() && class.grade() == ExposureClass::SUBMERGED)
    }

    /// The cement, unless it is only a guess.
    pub fn specified_cement(&self) -> Option<&Cement> {
        self.cement.as_ref().filter(|cement| cement.is_known || cement.added.additions() > 0.0)
    }
}
