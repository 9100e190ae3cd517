//! What readings have shown to be getting worse, carried on to the end of the design life.

use betaline_core::model::Role;
use betaline_core::updating::{Reading, update_correlated};

use super::Learnt;
use super::corrosion::is_cause_of_corrosion;
use super::history::History;
use crate::diagnostic::Warning;
use crate::project::{Check, CheckInput, Component, Measurements, OLDEST};
use crate::readings::{Item, ONE_INSPECTION, Quantity};

/// A smaller share of the steel cannot be seen to be lost. Our own choice.
const LEAST_LOSS: f64 = 0.01;
/// A sound bar may be so much lighter than its nominal size (EN 10080).
const ROLLING_TOLERANCE: f64 = 0.045;
/// In mm: what a caliper may read too little between the ribs. Our own choice.
const CALIPER_ERROR: f64 = 0.3;
const MICROMETRES_PER_MM: f64 = 1000.0;

/// One input.
#[derive(Debug)]
pub struct Deterioration {
    position: usize,
    /// Of the readings, where that is known.
    age: Option<f64>,
    course: Course,
}

#[derive(Debug)]
enum Course {
    /// By so much a year, at every place.
    Shift(f64),
    /// Steel goes on being lost where it has been, by at least this share of that loss a year.
    Loss(f64),
}

impl Deterioration {
    /// `items` are the readings that count.
    pub(super) fn of(check: &Check, position: usize, history: &History, items: &[Item]) -> Option<Self> {
        let age = history.decisive.map(|own| own.time).filter(|&time| time > 0.0 && time <= OLDEST);
        let input = &check.inputs[position];
        if !input.has_role(Role::SteelLoss) {
            let of_area = history.decisive.zip(age).filter(|_| input.has_role(Role::SteelArea));
            let since_built = of_area.filter(|&(own, age)| own.mean < least_sound(input) && age >= 1.0);
            let pace = since_built.map_or(history.pace, |(own, age)| {
                history.pace.min((own.mean - input.variable.mean()) / age)
            });
            return (pace != 0.0).then_some(Self { position, age, course: Course::Shift(pace) });
        }
        let losses = items.iter().map(|item| item.reading.nearest_to(0.0)).filter(|&loss| loss >= LEAST_LOSS);
        let (count, total) = losses.fold((0.0, 0.0), |(count, total), loss| (count + 1.0, total + loss));
        let measured = history.decisive.map_or(0.0, |own| history.pace / own.mean.max(f64::EPSILON));
        let course = Course::Loss(measured.max(yearly_loss(check) * count / total));
        (count > 0.0).then_some(Self { position, age, course })
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        matches!(self.course, Course::Loss(_))
            .then_some(Warning::LossTakenAsFinal { is_dated: self.age.is_some() })
    }
}

/// The least area of steel that may be as it was designed.
fn least_sound(area: &CheckInput) -> f64 {
    area.variable.distribution.quantile(0.05) * (1.0 - ROLLING_TOLERANCE)
}

/// The share of their area that a check's bars lose in a year once they corrode; 0 if it has no such bars.
fn yearly_loss(check: &Check) -> f64 {
    let mean = |role| Some(check.input_with(role)?.variable.mean());
    let thinning =
        || Some(mean(Role::PittingFactor)? * mean(Role::CorrosionRate)? / mean(Role::BarDiameter)?);
    thinning().map_or(0.0, |share| 2.0 * share / MICROMETRES_PER_MM)
}

/// Bars that are thinner than they were designed have lost steel, which their diameter alone does not take off the area.
pub(super) fn losses_from_diameters(check: &Check, sets: &[&Measurements]) -> Vec<Measurements> {
    let (Some(designed), Some(loss)) =
        (check.input_with(Role::BarDiameter), check.input_with(Role::SteelLoss))
    else {
        return Vec::new();
    };
    let thinnest_sound =
        designed.variable.distribution.quantile(0.05) * (1.0 - ROLLING_TOLERANCE).sqrt() - CALIPER_ERROR;
    let loss_at = |diameter: f64| {
        if diameter < thinnest_sound { 1.0 - (diameter / designed.variable.mean()).powi(2) } else { 0.0 }
    };
    let as_loss = |item: &Item| {
        let reading = match item.reading {
            Reading::Exactly(diameter) => Reading::Exactly(loss_at(diameter)),
            Reading::Above(diameter) => Reading::Below(loss_at(diameter)),
            Reading::Below(diameter) => Reading::Above(loss_at(diameter)),
        };
        Item { reading, ..*item }
    };
    let of_set = |set: &&Measurements| {
        let mut losses = Measurements::survey(
            Quantity::Input(loss.name.clone()),
            set.readings.items.iter().map(as_loss).collect(),
        );
        // The area changes by twice the share that the diameter does.
        let slope = 2.0 / designed.variable.mean();
        losses.summary = set.summary.map(|(count, mut moments)| {
            (moments.mean, moments.sd) = (loss_at(moments.mean), slope * moments.sd);
            (count, moments)
        });
        // Of many readings, one may fall a little short by chance.
        let diameters =
            || set.readings.items.iter().map(|item| item.reading.nearest_to(designed.variable.mean()));
        let is_thin = diameters().sum::<f64>() < thinnest_sound * diameters().count() as f64;
        (is_thin || diameters().any(|diameter| diameter < thinnest_sound - 2.0 * CALIPER_ERROR))
            .then_some(losses)
    };
    // Readings of the area itself know better.
    let has_areas = sets.iter().any(|set| set.quantity.role() == Some(Role::SteelArea));
    sets.iter()
        .filter(|set| set.quantity.role() == Some(Role::BarDiameter) && !has_areas)
        .filter_map(of_set)
        .collect()
}

/// The share of the opened bars that have lost steel, where a check's attack is taken to be the cause.
pub fn rusted_share(component: &Component, check: &Check) -> f64 {
    let surveys: Vec<_> = component.measurements.iter().filter(|set| set.sensor.is_none()).collect();
    let of_diameters = component.checks.iter().map(|own| losses_from_diameters(own, &surveys));
    let of_diameters = of_diameters.into_iter().find(|losses| !losses.is_empty()).unwrap_or_default();
    let losses = surveys.iter().copied().filter(|set| set.quantity.role() == Some(Role::SteelLoss));
    let share = |set: &Measurements| {
        let items = &set.readings.items;
        items.iter().filter(|item| item.reading.nearest_to(0.0) >= LEAST_LOSS).count() as f64
            / items.len() as f64
    };
    let is_cause = is_cause_of_corrosion(component, check);
    losses.chain(&of_diameters).filter(|_| is_cause).map(share).fold(0.0, f64::max)
}

impl Learnt {
    /// Its check at the age `until`, if each input that was seen to worsen goes on so. Readings without an age count as
    /// taken `now`. `None` if nothing worsens.
    pub fn deteriorated(&self, now: f64, until: f64) -> Option<Check> {
        let mut check = self.deteriorations.first().map(|_| self.check.clone())?;
        let (mut inputs, mut pairs) = (check.distributions(), check.correlations.clone());
        let has_own_course = |input| self.deteriorations.iter().any(|own| own.position == input);
        for Deterioration { position, age, course } in &self.deteriorations {
            let age = age.unwrap_or(now);
            let years = (until - age).max(0.0);
            let (factor, shift) = match *course {
                Course::Shift(pace) => (1.0, pace * years),
                // It cannot have been slower than if it had begun on the first day.
                Course::Loss(growth) => {
                    (1.0 + years * growth.max(if age >= 1.0 { 1.0 / age } else { 0.0 }), 0.0)
                }
            };
            if let Ok(later) = inputs[*position].rescaled(factor, shift) {
                update_correlated(&mut inputs, &mut pairs, *position, later, &has_own_course);
            }
        }
        check.inputs.iter_mut().zip(inputs).for_each(|(input, later)| input.variable.distribution = later);
        let mut later = Self::without_readings(check);
        later.make_correlations_possible();
        Some(later.check)
    }

    /// The share of the surface that corrodes at an age, if the signs go on spreading as they did between the last two
    /// inspections. 0 where they do not spread, or were not put down to this check.
    pub fn spread_by(&self, until: f64) -> f64 {
        let of = |quantity: Quantity| {
            let mut own: Vec<_> = self.shares.iter().filter(|share| share.quantity == quantity).collect();
            own.sort_by(|a, b| a.condition.age.total_cmp(&b.condition.age));
            let [.., before, last] = own[..] else { return None };
            let (from, to) = (before.condition, last.condition);
            let pace = (to.least_share - from.least_share) / (to.age - from.age);
            let counts = last.is_followed() && to.age - from.age >= ONE_INSPECTION && pace > 0.0;
            counts.then(|| to.least_share + pace * (until - to.age).max(0.0))
        };
        // Bars that have only just begun to corrode have not passed a limit of corrosion.
        let potentials = of(Quantity::HalfCell).filter(|_| !self.check.uses_corrosion_rate());
        let shares = potentials.into_iter().chain(of(Quantity::DamagedArea));
        shares.filter(|_| self.check.formula.degrades()).fold(0.0, f64::max)
    }
}
