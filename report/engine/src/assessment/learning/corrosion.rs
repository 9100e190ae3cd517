//! Signs of corrosion: half-cell potentials, damage and resistivity.

use std::collections::BTreeMap;

use betaline_core::distribution::Distribution;
use betaline_core::model::{Mechanism, Role};
use betaline_core::reliability::Problem;
use betaline_core::updating::{Condition, Reading, UpdateError, Updated, corrosion_rate_from_resistivity};

use super::Learnt;
use super::fronts::{Batch, age_step, batches};
use crate::assessment::condition::corrosion_at_damage;
use crate::diagnostic::Warning;
use crate::number::with_unit;
use crate::project::{Check, Component, Measurements};
use crate::readings::Quantity;

/// Readings that raise the corrosion rate by more than this factor contradict it.
const SURPRISING_RATE: f64 = 3.0;
/// With this share of the surface damaged, a high resistivity earns nothing. Our own choice.
const DECISIVE_DAMAGE: f64 = 0.1;

/// The share of the surface that has depassivated, as one inspection shows it and as it is forecast.
#[derive(Debug)]
pub struct Share {
    pub quantity: Quantity,
    pub condition: Condition<f64>,
    pub before: f64,
    pub after: f64,
}

impl Share {
    /// The share that was seen to be damaged, whatever the cause; 0 for potentials.
    pub(crate) fn seen_damage(&self) -> f64 {
        if self.quantity == Quantity::DamagedArea { self.condition.damaged_share() } else { 0.0 }
    }

    /// Whether the check was taken to be the cause, and so has followed it.
    pub(crate) fn is_followed(&self) -> bool {
        self.after >= 0.5 * self.condition.share
    }

    /// `None` where most potentials are in the range that tells nothing.
    pub fn measured(&self) -> Option<f64> {
        (self.quantity == Quantity::DamagedArea || self.condition.undecided_share <= 0.5)
            .then_some(self.condition.share)
    }
}

/// One for each inspection, however its readings are spread over sets. A spot is one of its own.
fn conditions<'m>(sets: &[&'m Measurements]) -> Result<Vec<(&'m Quantity, Condition<f64>)>, UpdateError> {
    let (mut rest, mut all) =
        (Vec::from_iter(sets.iter().copied().filter(|set| set.quantity.is_of_condition())), Vec::new());
    while let Some(&first) = rest.first() {
        let is_alike = |set: &mut &Measurements| {
            let are_surveys = set.sensor.or(first.sensor).is_none();
            std::ptr::eq(*set, first)
                || (are_surveys && (&set.quantity, set.electrode) == (&first.quantity, first.electrode))
        };
        let alike: Vec<_> = rest.extract_if(.., is_alike).collect();
        all.extend(inspections(&alike)?.into_iter().map(|condition| (&first.quantity, condition)));
    }
    Ok(all)
}

/// The sets are of one quantity, scope and electrode.
fn inspections(sets: &[&Measurements]) -> Result<Vec<Condition<f64>>, UpdateError> {
    let (set, mut inspections) = (sets[0], BTreeMap::<_, (f64, Vec<_>)>::new());
    for set in sets {
        for Batch { age, readings, .. } in batches(set, &set.readings.items)? {
            let inspection = inspections.entry(age_step(age)).or_default();
            inspection.0 = age.max(inspection.0);
            inspection.1.extend(readings);
        }
    }
    let condition = |(age, readings): (f64, Vec<(Reading<f64>, f64)>)| {
        if set.quantity == Quantity::HalfCell {
            let condition = Condition::from_potentials(age, set.electrode, readings)?;
            return Ok(if set.sensor.is_some() { condition.at_one_spot() } else { condition });
        }
        // "Under 5 %" may be none.
        let least = |(reading, count): &(Reading<f64>, f64)| {
            if matches!(reading, Reading::Below(_)) { 0.0 } else { count * reading.number() }
        };
        let percent =
            readings.iter().map(least).sum::<f64>() / readings.iter().map(|reading| reading.1).sum::<f64>();
        Condition::from_damage(age, (percent / 100.0).clamp(0.0, 1.0))
    };
    inspections.into_values().map(condition).collect()
}

/// Where a component has chloride as well as carbonation, what corrodes is put down to the chloride.
pub(super) fn is_cause_of_corrosion(component: &Component, check: &Check) -> bool {
    let pits = |check: &Check| check.formula.attack().is_some_and(Mechanism::causes_pitting);
    pits(check) || !component.checks.iter().any(pits)
}

/// What the resistivities among some sets leave of a corrosion rate.
pub struct MeasuredRate {
    pub rate: Distribution<f64>,
    count: f64,
    /// The damaged share, if it has taken credit away from them.
    outweighed_by: Option<f64>,
}

/// Damage shows what the bars have done over years, and a resistivity only one day. So a slower rate loses its credit
/// as more damage is seen.
pub fn measured_rate<'m>(
    prior: &Distribution<f64>,
    sets: impl Iterator<Item = &'m Measurements>,
) -> Result<Option<MeasuredRate>, UpdateError> {
    let (resistivities, others): (Vec<_>, Vec<_>) =
        sets.partition(|set| set.quantity == Quantity::Resistivity);
    let (mut readings, mut count) = (Vec::new(), 0.0);
    for set in resistivities {
        readings.extend(batches(set, &set.readings.items)?.into_iter().flat_map(|batch| batch.readings));
        count += set.count();
    }
    if count == 0.0 {
        return Ok(None);
    }
    let damages =
        conditions(&others)?.into_iter().filter(|(quantity, _)| **quantity == Quantity::DamagedArea);
    let damaged = damages.map(|(_, damage)| damage.damaged_share()).fold(0.0, f64::max);
    let rate = corrosion_rate_from_resistivity(prior, readings)?;
    let slowing = prior.moments().mean / rate.moments().mean;
    let outweighed_by = (slowing > 1.0 && damaged > 0.0).then_some(damaged);
    let rate = match outweighed_by.map(|share| share / DECISIVE_DAMAGE) {
        None => rate,
        Some(1.0..) => prior.clone(),
        Some(weight) => rate.rescaled(slowing.powf(weight), 0.0).map_err(|_| UpdateError::NotAReading)?,
    };
    Ok(Some(MeasuredRate { rate, count, outweighed_by }))
}

impl Learnt {
    pub(super) fn update_corrosion_rate(&mut self, sets: &[&Measurements]) -> Result<(), UpdateError> {
        let Some(position) =
            self.check.position_of(Role::CorrosionRate).filter(|_| self.check.uses_corrosion_rate())
        else {
            return Ok(());
        };
        let prior = &self.check.inputs[position].variable.distribution;
        if let Some(MeasuredRate { rate, count, outweighed_by }) = measured_rate(prior, sets.iter().copied())?
        {
            self.warnings.extend(outweighed_by.map(|share| Warning::DamageOutweighsResistivity { share }));
            self.replace_rate(position, rate, count);
        }
        Ok(())
    }

    fn replace_rate(&mut self, position: usize, rate: Distribution<f64>, count: f64) {
        let input = &self.check.inputs[position];
        let [is, was] = [rate.moments().mean, input.variable.mean()];
        if is > SURPRISING_RATE * was {
            let [is, was] = [is, was].map(|rate| with_unit(rate, 2, "µm/a"));
            self.warnings.push(Warning::ReadingsContradictInput { input: input.name.clone(), is, was });
        }
        self.replace_input(position, rate, Some(count));
    }

    /// For a check that goes on beyond depassivation: its bars corrode fast enough for the latest damage.
    fn heed_damage<'u>(
        &mut self,
        updated: Updated<'u, f64>,
        damage: Option<&Condition<f64>>,
        component: &Component,
        problem: &Problem<f64>,
        numbers: &mut [f64],
    ) -> Result<Updated<'u, f64>, UpdateError> {
        let position =
            self.check.position_of(Role::CorrosionRate).filter(|_| self.check.uses_corrosion_rate());
        let (Some(damage), Some(position)) = (damage, position) else { return Ok(updated) };
        let cracking = corrosion_at_damage(component, &self.check).ok_or(UpdateError::NotAReading)?;
        let update = updated.correction_for_damage((damage, &cracking), problem, numbers)?;
        let (correction, pace) = update.result;
        if pace > 1.0 {
            let faster = self.check.inputs[position].variable.distribution.rescaled(pace, 0.0);
            self.replace_rate(position, faster.map_err(|_| UpdateError::NotAReading)?, 1.0);
        }
        self.doubts(update.doubt);
        Ok(updated.corrected(correction))
    }

    pub(super) fn heed_conditions<'u>(
        &mut self,
        updated: Updated<'u, f64>,
        sets: &[&Measurements],
        component: &Component,
        problem: &Problem<f64>,
        numbers: &mut [f64],
    ) -> Result<Updated<'u, f64>, UpdateError> {
        let is_under_water = self.check.exposure.is_some_and(|class| component.drawing.is_under_water(class));
        let (mute, sets): (Vec<_>, Vec<_>) =
            sets.iter().partition(|set| is_under_water && set.quantity == Quantity::HalfCell);
        self.warnings.extend(mute.first().map(|_| Warning::PotentialsUnderWater));
        let (quantities, all): (Vec<_>, Vec<_>) =
            conditions(&sets)?.into_iter().map(|(quantity, condition)| (quantity.clone(), condition)).unzip();
        let is_cause = is_cause_of_corrosion(component, &self.check);
        let update = updated.correction_for_condition(if is_cause { &all } else { &[] }, problem, numbers)?;
        let damages = all.iter().zip(&quantities).filter(|(_, quantity)| **quantity == Quantity::DamagedArea);
        let damage = damages.map(|(damage, _)| damage).max_by(|a, b| a.age.total_cmp(&b.age));
        // A little damage that surveyed depths rule out has another cause, and leaves a doubt.
        let damage = damage.filter(|own| is_cause && (update.doubt.is_none() || own.is_beyond_error()));
        let corrected =
            self.heed_damage(updated.corrected(update.result), damage, component, problem, numbers)?;
        for (quantity, condition) in quantities.into_iter().zip(all) {
            let before = updated.depassivated_share(problem, condition.age, numbers)?;
            let after = corrected.depassivated_share(problem, condition.age, numbers)?;
            if update.conflicts && condition.least_share > before {
                self.warnings.push(Warning::MoreCorrosionThanForecast {
                    quantity: quantity.name().to_owned(),
                    share: if condition.undecided_share > 0.5 {
                        condition.least_share
                    } else {
                        condition.share
                    },
                    forecast: before,
                });
            }
            if condition.share > 0.0 && condition.least_share == 0.0 {
                self.warnings.push(Warning::StrayPotentials);
            }
            if condition.undecided_share > 0.5 {
                self.warnings.push(Warning::PotentialsUndecided { share: condition.undecided_share });
            }
            self.shares.push(Share { quantity, condition, before, after });
        }
        self.doubts(update.doubt);
        Ok(corrected)
    }
}
