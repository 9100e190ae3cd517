//! From indices at a few ages to a status.

use super::Minute;
use crate::decision::next_inspection;
use crate::features::HAS_CHLORIDE;
use crate::math::{Float, root};
use crate::reliability::{Age, Index, ServiceLife, life_horizon};
use crate::updating::Doubt;

/// About a week, in years; the models are not defined at 0.
const YOUNGEST_AGE: f32 = 0.02;
/// They find the service life to a ten-thousandth.
const HALVINGS: usize = 14;
/// Now, the end of the design life, and a grid.
pub(super) const AGES: usize = 9;
pub(super) const NOW: usize = 0;
pub(super) const AT_DESIGN_LIFE: usize = 1;
/// With it, seven ages reach from the horizon back to the first year.
const GRID_RATIO: f32 = 2.5;
/// A level takes an index as lower by twice what its standard error has beyond this one.
const USUAL_ERROR: f32 = 0.03;

/// How urgent things are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Alarm {
    /// The target holds to the end of the design life.
    #[default]
    Normal,
    /// It will be missed within the design life, or the forecast is in [doubt](Status::doubt).
    Watch,
    /// It will be missed within the years of warning.
    Warning,
    /// It is missed now.
    Alarm,
}

/// What a monitor concludes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Status {
    /// The time that it is for.
    pub minute: Minute,
    /// β then.
    pub now: Index<f32>,
    /// β at the end of the design life.
    pub at_design_life: Index<f32>,
    /// The years from now until β falls below the target.
    pub remaining_life: ServiceLife<f32>,
    /// The years from now until the next inspection is due.
    pub next_inspection: f32,
    /// The alarm level.
    pub alarm: Alarm,
    /// Whether the readings contradict the model, so that a person should look at them.
    pub conflict: bool,
    /// Why the forecast cannot show that the target is met, if so. The level is then at least `Watch`.
    pub doubt: Option<Doubt>,
}

/// A configuration's numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Policy {
    pub design_life: f32,
    pub target: f32,
    pub max_inspection_interval: f32,
    pub warning_years: f32,
    pub hysteresis: f32,
}

impl Policy {
    pub fn horizon(&self) -> f32 {
        life_horizon(self.design_life)
    }

    pub fn ages(&self, now: f32) -> [Age<f32>; AGES] {
        let mut ages = [Age::new(now.max(YOUNGEST_AGE)); AGES];
        ages[AT_DESIGN_LIFE] = Age::new(self.design_life);
        let mut years = self.horizon();
        for age in ages[2..].iter_mut().rev() {
            (*age, years) = (Age::new(years), years / GRID_RATIO);
        }
        ages
    }

    pub fn conclude(
        &self,
        minute: Minute,
        indices: [Index<f32>; AGES],
        before: Alarm,
        (conflict, doubt): (bool, Option<Doubt>),
    ) -> Status {
        let (now, ages) = (minute.age(), self.ages(minute.age()));
        let life = life(&ages[2..], &indices[2..], self.target);
        // The indices that were computed directly overrule the interpolation.
        let life = [(now, indices[NOW]), (self.design_life, indices[AT_DESIGN_LIFE])].iter().fold(
            life,
            |life, &(age, index)| match (life, index.meets(self.target)) {
                (ServiceLife::Years(years), Some(true)) => ServiceLife::Years(years.max(age)),
                (ServiceLife::Years(years), Some(false)) => ServiceLife::Years(years.min(age)),
                (_, Some(false)) => ServiceLife::Years(age),
                _ => life,
            },
        );
        let soon = interpolate(
            &ages[2..],
            &indices[2..],
            Age::new((now + self.warning_years).min(self.horizon())).ln,
        );
        let levels =
            [(Alarm::Alarm, indices[NOW]), (Alarm::Warning, soon), (Alarm::Watch, indices[AT_DESIGN_LIFE])];
        let holds = |&(level, index): &(Alarm, Index<f32>)| {
            let is_raised = before >= level;
            // Sharp chloride contents can leave few samples that count.
            let error =
                index.error().filter(|_| HAS_CHLORIDE).map_or(0.0, |own| (own - USUAL_ERROR).max(0.0));
            // What is not known changes nothing.
            index
                .meets(self.target + 2.0 * error + if is_raised { self.hysteresis } else { 0.0 })
                .map_or(is_raised, |meets| !meets)
        };
        Status {
            minute,
            now: indices[NOW],
            at_design_life: indices[AT_DESIGN_LIFE],
            remaining_life: match life {
                ServiceLife::Years(years) => ServiceLife::Years((years - now).max(0.0)),
                ServiceLife::Beyond(years) => ServiceLife::Beyond(years - now),
                unknown => unknown,
            },
            next_inspection: next_inspection(now, life, self.max_inspection_interval) - now,
            alarm: levels.into_iter().find(holds).map_or(
                if Doubt::judge(doubt, Some(true)).is_some() { Alarm::Normal } else { Alarm::Watch },
                |(level, _)| level,
            ),
            conflict: conflict || doubt.is_some_and(|doubt| doubt != Doubt::OneSpot),
            doubt,
        }
    }
}

/// A parabola in ln t through the three nearest nodes; where one is a bound, a line or the bound.
fn interpolate<F: Float>(ages: &[Age<F>], indices: &[Index<F>], ln_age: F) -> Index<F> {
    let position = ((ln_age - ages[0].ln) / (ages[1].ln - ages[0].ln)).max(F::ZERO);
    let before = position.whole().min(ages.len() - 2);
    let (along, value) =
        (position - F::count(before), |node: usize| indices.get(node).and_then(Index::value));
    let (earlier, later) = match (indices[before], indices[before + 1]) {
        (
            Index::Value { beta: earlier, .. } | Index::Above(earlier),
            Index::Value { beta: later, .. } | Index::Below(later),
        ) => (earlier, later),
        (_, bound @ Index::Above(_)) | (bound @ Index::Below(_), _) => return bound,
        _ => return Index::Unresolved,
    };
    let bends = [
        value(before.wrapping_sub(1)).map(|first| first - F::TWO * earlier + later),
        value(before + 2).map(|last| earlier - F::TWO * later + last),
    ];
    let bend = bends.iter().flatten().copied().sum::<F>() / F::count(bends.iter().flatten().count().max(1));
    Index::new(earlier + along * (later - earlier) + F::HALF * along * (along - F::ONE) * bend, None)
}

fn life<F: Float>(ages: &[Age<F>], indices: &[Index<F>], target: F) -> ServiceLife<F> {
    match indices.iter().position(|index| index.meets(target) == Some(false)) {
        None if indices[indices.len() - 1].meets(target) == Some(true) => {
            ServiceLife::Beyond(ages[ages.len() - 1].years)
        }
        None => ServiceLife::Unresolved,
        Some(0) => ServiceLife::Years(F::ZERO),
        Some(node) => {
            let crossing = root::bisect(
                |ln_age| interpolate(ages, indices, ln_age).meets(target),
                (ages[node - 1].ln, ages[node].ln),
                HALVINGS,
            );
            crossing.map_or(ServiceLife::Unresolved, |(last_met, _)| ServiceLife::Years(last_met.exp()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rough_index_must_clear_the_target_by_more() {
        let policy = Policy { design_life: 100.0, target: 1.3, warning_years: 15.0, ..Policy::default() };
        let level = |beta, error| {
            let mut indices = [Index::new(3.0, Some(0.02)); AGES];
            indices[AT_DESIGN_LIFE] = Index::new(beta, Some(error));
            policy.conclude(Minute::at_age(20.0), indices, Alarm::Normal, (false, None)).alarm
        };
        let levels = [level(1.31, 0.02), level(1.45, 0.12), level(1.5, 0.12)];
        assert_eq!(levels, [Alarm::Normal, Alarm::Watch, Alarm::Normal]);
    }
}
