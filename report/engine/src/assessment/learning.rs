//! Turns a check as designed into the check that its component's readings leave.
//!
//! Readings of inputs come first. Readings of the front are then set against the model with those inputs: surveys,
//! then signs of corrosion, then spots.

mod at_bar;
mod corrosion;
mod deterioration;
mod fronts;
mod grouped;
mod history;
mod inputs;
mod latest;

use betaline_core::distribution::Distribution;
use betaline_core::model::Role;
use betaline_core::updating::{Doubt, Reading, UpdateError};

pub use corrosion::{Share, measured_rate};
pub use deterioration::rusted_share;
pub use grouped::learn_by_groups;

use self::deterioration::Deterioration;
use super::profile::Profile;
use crate::Error;
use crate::diagnostic::{AnalysisCause, Place, Warning};
use crate::project::{Check, Component, Measurements};
use crate::readings::{Item, When, tallied};

/// More distinct readings than this are averaged with their neighbours, which moves no result.
const MOST_DISTINCT: usize = 20_000;

#[derive(Debug)]
pub struct Learnt {
    pub check: Check,
    /// Of its readings.
    pub count: f64,
    pub profiles: Vec<Profile>,
    /// What potentials and damage show, beside the forecast.
    pub shares: Vec<Share>,
    pub warnings: Vec<Warning>,
    /// Why its forecast cannot show that a target is met.
    pub doubt: Option<Doubt>,
    /// Whether it holds for one place alone.
    pub is_of_spot: bool,
    /// The age at which the latest survey starts, if it is worse than the forecast, or has found an input changed.
    pub worse_since: Option<f64>,
    /// Whether the latest readings of an input are worse than the earlier ones, perhaps by chance.
    pub has_worse_inputs: bool,
    deteriorations: Vec<Deterioration>,
    /// Whether contents at the bar show more depassivation than its forecast has.
    pub is_worse_at_bar: bool,
    /// Whether its only readings of the front are yet to be taken, and so are worth fewer samples.
    is_planned: bool,
}

pub fn age_of(item: &Item) -> f64 {
    if let When::Age(age) = item.when { age } else { 1.0 }
}

/// `None` if no readings are about this check.
pub fn learn(component: &Component, check: &Check) -> Result<Option<Learnt>, Error> {
    learn_with([].iter(), 0.0, component, check)
}

/// The same with further readings, and without the surveys of the front from before the age `since`.
pub fn learn_with<'m>(
    more: impl Iterator<Item = &'m Measurements>,
    since: f64,
    component: &'m Component,
    check: &Check,
) -> Result<Option<Learnt>, Error> {
    learn_from(
        component.measurements.iter().chain(more).collect(),
        (since, history::SURELY),
        component,
        check,
    )
}

/// The same without the earlier readings of whatever was worse in the latest ones; `None` if nothing was.
pub fn learn_from_latest(
    all: &Learnt,
    component: &Component,
    check: &Check,
) -> Result<Option<Learnt>, Error> {
    if all.worse_since.is_none() && !all.has_worse_inputs {
        return Ok(None);
    }
    let latest = (all.worse_since.unwrap_or(0.0), history::PERHAPS);
    learn_from(component.measurements.iter().collect(), latest, component, check)
}

/// The same without the readings at spots: what is known of the component as a whole.
pub fn learn_from_surveys<'m>(
    more: impl Iterator<Item = &'m Measurements>,
    component: &'m Component,
    check: &Check,
) -> Result<Option<Learnt>, Error> {
    learn_only(
        component.measurements.iter().chain(more).filter(|set| set.sensor.is_none()).collect(),
        component,
        check,
    )
}

/// The same with these sets in place of the component's.
pub fn learn_only(
    sets: Vec<&Measurements>,
    component: &Component,
    check: &Check,
) -> Result<Option<Learnt>, Error> {
    learn_from(sets, (0.0, history::SURELY), component, check)
}

/// For `leeway`, see [`history::History::of`].
fn learn_from(
    sets: Vec<&Measurements>,
    (since, leeway): (f64, f64),
    component: &Component,
    check: &Check,
) -> Result<Option<Learnt>, Error> {
    let sets: Vec<_> = sets.into_iter().filter(|set| set.informs(check)).collect();
    if sets.is_empty() {
        return Ok(None);
    }
    let mut learnt = Learnt {
        count: sets.iter().map(|set| set.count()).sum(),
        is_of_spot: sets.iter().any(|set| set.sensor.is_some()),
        is_planned: !component.measurements.iter().any(|set| set.quantity.needs_age() && set.informs(check)),
        ..Learnt::without_readings(check.clone())
    };
    let refuse = |error: UpdateError| {
        let cause = AnalysisCause::CannotUpdate {
            component: component.name.clone(),
            check: check.name.clone(),
            error,
        };
        Error::at(Place::component(&component.name, Some(&check.name)), cause)
    };
    learnt.update_corrosion_rate(&sets).map_err(refuse)?;
    learnt.update_inputs(&sets, leeway, component).map_err(refuse)?;
    learnt.update_front(&sets, since, component).map_err(refuse)?;
    Ok(Some(learnt))
}

/// Each reading with the number of places that it stands for. A summary takes the family of `shape`.
fn counted(
    set: &Measurements,
    items: &[Item],
    shape: &Distribution<f64>,
) -> Result<Vec<(Reading<f64>, f64)>, UpdateError> {
    match set.summary {
        Some((count, moments)) if set.sensor.is_some() => Ok(vec![(Reading::Exactly(moments.mean), count)]),
        Some((count, moments)) => Ok(Reading::from_summary(count, moments, shape)?.collect()),
        None => Ok(tallied(items.iter().map(|item| item.reading), MOST_DISTINCT)),
    }
}

/// The cover as it was designed.
pub fn design_cover(component: &Component) -> Option<f64> {
    component.drawing.nominal_cover.or_else(|| {
        component.checks.iter().find_map(|check| Some(check.input_with(Role::Cover)?.variable.mean()))
    })
}

impl Learnt {
    fn without_readings(check: Check) -> Self {
        Self {
            check,
            count: 0.0,
            profiles: Vec::new(),
            shares: Vec::new(),
            warnings: Vec::new(),
            doubt: None,
            is_of_spot: false,
            worse_since: None,
            has_worse_inputs: false,
            deteriorations: Vec::new(),
            is_worse_at_bar: false,
            is_planned: false,
        }
    }

    fn doubts(&mut self, doubt: Option<Doubt>) {
        self.doubt = Doubt::graver(self.doubt, doubt);
    }
}
