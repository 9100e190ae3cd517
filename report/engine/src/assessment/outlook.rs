//! A durability check's index from today on, and when that calls for a survey.

use betaline_core::decision::Surveyed;
use betaline_core::distribution::Distribution;
use betaline_core::reliability::{Analysis, Index, ServiceLife, life_horizon};
use betaline_core::updating::Places;

use super::age_of;
use crate::number::distinct;
use crate::project::{Check, Component, Measurements};
use crate::readings::Quantity;

/// β is nearly straight in the logarithm of age.
const POINTS: u32 = 24;
/// Before the index falls to this, nothing calls for a survey. It is extrapolated there, since such rare failures take the
/// longest to compute.
const NO_RISK: f64 = 4.0;
/// In years.
const YOUNGEST: f64 = 0.5;
pub(super) const SAME_SURVEY: f64 = Places::<f64>::SAME_SURVEY;
/// In years. A younger concrete has no front to speak of.
pub const YOUNGEST_FRONT: f64 = 2.0;
/// Later surveys, and a cover that is yet to be measured, are taken to have so many readings.
const USUAL_READINGS: f64 = 20.0;
/// More surveys than this are never listed.
const MOST_SURVEYS: usize = 100;

#[derive(Clone, Debug)]
pub struct Outlook {
    /// ln(age) with the index from the failure probability.
    points: Vec<(f64, f64)>,
    /// For that index. With a Cornell index, it is the one that gives the same life.
    pub target: f64,
    pub surveyed: Surveyed<f64>,
}

/// A bound counts as the index itself.
pub fn as_number(index: Index<f64>) -> Option<f64> {
    match index {
        Index::Value { beta, .. } | Index::Above(beta) | Index::Below(beta) => Some(beta),
        _ => None,
    }
}

/// Φ(−β).
pub fn share_at(index: f64) -> f64 {
    Distribution::normal(0.0, 1.0).map_or(f64::NAN, |standard| standard.survival(index))
}

impl Outlook {
    /// `None` unless it is a durability check whose index is resolved. `judged_life` is at least today's age.
    pub(super) fn new(
        analysis: &mut Analysis<f64>,
        (component, check): (&Component, &Check),
        (target, life): (f64, ServiceLife<f64>),
        judged_life: f64,
    ) -> Option<Self> {
        check.formula.degrades().then_some(())?;
        let (first, last) = (YOUNGEST.ln(), life_horizon(judged_life).ln());
        let mut index = |age: f64| as_number(analysis.rough_index(age));
        let ln_ages = (0..=POINTS).map(|step| first + (last - first) * f64::from(step) / f64::from(POINTS));
        let mut points: Vec<(f64, f64)> = Vec::new();
        for ln_age in ln_ages.rev() {
            if points.len() > 1 && points[0].1 > NO_RISK {
                break;
            }
            index(ln_age.exp()).into_iter().for_each(|index| points.insert(0, (ln_age, index)));
        }
        let mut outlook = Self { points, target, surveyed: surveyed(component, check) };
        (outlook.points.len() > 1).then_some(())?;
        outlook.target =
            life.years().filter(|&years| years > YOUNGEST).map_or(target, |years| outlook.index(years));
        Some(outlook)
    }

    pub fn index(&self, age: f64) -> f64 {
        let ln_age = age.max(YOUNGEST).ln();
        let after = self.points.partition_point(|point| point.0 < ln_age).clamp(1, self.points.len() - 1);
        let (from, to) = (self.points[after - 1], self.points[after]);
        from.1 + (to.1 - from.1) * (ln_age - from.0) / (to.0 - from.0)
    }

    /// The last age that it reaches.
    pub fn end(&self) -> f64 {
        self.points[self.points.len() - 1].0.exp()
    }

    pub fn chance_of_miss(&self, age: f64) -> f64 {
        self.surveyed.chance_of_miss(self.index(age), self.target, age)
    }

    pub fn is_at_risk(&self, now: f64, routine: f64) -> bool {
        self.surveyed.is_at_risk(|age| self.index(age), self.target, now, routine)
    }

    /// The ages for surveys of the front, each of which counts on the one before having found what was forecast. They
    /// end with the first at which the target is missed, and there is always one.
    pub fn surveys(&self, now: f64, routine: f64, is_in_doubt: bool) -> impl Iterator<Item = f64> {
        let mut known = self.surveyed;
        known.covers = known.covers.max(if now < YOUNGEST_FRONT { USUAL_READINGS } else { 0.0 });
        let after =
            move |known: Surveyed<f64>| known.next_survey(|age| self.index(age), self.target, routine);
        let is_overdue = now >= YOUNGEST_FRONT && (known.fronts == 0.0 || is_in_doubt);
        let next = move |&age: &f64| {
            let known = Surveyed::new(age, USUAL_READINGS, known.covers.max(USUAL_READINGS));
            (self.index(age) >= self.target).then(|| after(known))
        };
        let latest =
            if known.fronts > 0.0 && self.is_at_risk(now, routine) { now + routine } else { f64::INFINITY };
        std::iter::successors(Some(if is_overdue { now } else { after(known).clamp(now, latest) }), next)
            .take(MOST_SURVEYS)
    }
}

fn surveyed(component: &Component, check: &Check) -> Surveyed<f64> {
    let sets = || component.measurements.iter().filter(|set| set.sensor.is_none() && set.informs(check));
    let fronts = || sets().filter(|set| set.quantity.grows_with_age());
    let age = fronts().flat_map(|set| &set.readings.items).map(age_of).fold(0.0, f64::max);
    let places = |set: &Measurements| {
        let latest = || set.readings.items.iter().filter(|item| age_of(item) >= (1.0 - SAME_SURVEY) * age);
        let slices = match set.quantity {
            Quantity::Chloride => distinct(latest().filter_map(|item| item.depth.map(f64::round))).len(),
            _ => 1,
        };
        latest().count() as f64 * set.summary.map_or(1.0, |(count, _)| count) / slices.max(1) as f64
    };
    let covers = sets().filter(|set| set.quantity.is_cover()).map(Measurements::count).sum();
    Surveyed::new(age, fronts().map(places).sum(), covers)
}
