//! What the crate's features leave of a monitor.

use crate::model::Model;

const SELECTED: [(Model, bool); 3] = [
    (Model::Carbonation, cfg!(feature = "monitor-carbonation")),
    (Model::CarbonationAcc, cfg!(feature = "monitor-carbonation-acc")),
    (Model::Chloride, cfg!(feature = "monitor-chloride")),
];
const HAS_ALL_MODELS: bool = !(SELECTED[0].1 || SELECTED[1].1 || SELECTED[2].1);

/// Whether a monitor takes surveys. It does unless the crate's features select its models, and leave `monitor-surveys` out.
pub const HAS_SURVEYS: bool = HAS_ALL_MODELS || cfg!(feature = "monitor-surveys");
pub(crate) const HAS_CHLORIDE: bool = is_served(Model::Chloride);

/// An `Option` that takes no room in a monitor without surveys.
pub(crate) type OfSurveys<T> = heapless::Vec<T, { HAS_SURVEYS as usize }, u8>;

pub(crate) const fn is_served(model: Model) -> bool {
    let mut at = 0;
    while at < SELECTED.len() && !(SELECTED[at].1 && SELECTED[at].0 as u8 == model as u8) {
        at += 1;
    }
    model.description().is_monitored && (HAS_ALL_MODELS || at < SELECTED.len())
}

pub(crate) const fn if_surveys(with: usize, without: usize) -> usize {
    if HAS_SURVEYS { with } else { without }
}
