//! Gives the core the covers and the latest depths as they were read, to count the places that fail.

use betaline_core::distribution::Distribution;
use betaline_core::model::Role;
use betaline_core::updating::{Places, Reading};

use super::confirming::expected_depth;
use super::learning::{Learnt, age_of};
use super::outlook::{SAME_SURVEY, share_at};
use crate::Error;
use crate::project::{Component, propagates};
use crate::readings::{Quantity, tallied};

/// The readings are reduced to this many values, which resolves a share to a quarter of a percent.
const VALUES: usize = 400;

/// Whether the readings themselves miss the target by an age, where the forecast from them may not.
pub fn readings_miss(component: &Component, learnt: &Learnt, target: f64, age: f64) -> Result<bool, Error> {
    let (check, allowed) = (&learnt.check, share_at(target));
    let Some(cover) = check.input_with(Role::Cover).filter(|_| check.formula.degrades()) else {
        return Ok(false);
    };
    // Only the check that the damage was put down to has followed it.
    let is_damaged =
        learnt.shares.iter().any(|own| own.seen_damage() > allowed && own.after >= 0.5 * own.condition.share);
    let median = |role| check.input_with(role).map_or(0.0, |input| input.variable.distribution.quantile(0.5));
    let period = if propagates(&check.inputs) {
        median(Role::CorrosionLimit) / median(Role::CorrosionRate)
    } else {
        0.0
    };
    let items = |is_of: fn(&Quantity) -> bool| {
        let sets = component.measurements.iter().filter(|set| set.sensor.is_none() && set.summary.is_none());
        let items =
            sets.filter(|set| is_of(&set.quantity) && set.informs(check)).flat_map(|set| &set.readings.items);
        Vec::from_iter(items.map(|item| (age_of(item), item.reading)))
    };
    let covers = items(Quantity::is_cover);
    let mut depths =
        items(|quantity| matches!(quantity, Quantity::CarbonationDepth | Quantity::ChlorideFront));
    let profiles = learnt.profiles.iter().filter(|profile| profile.hole.shows_ingress());
    let critical = median(Role::CriticalContent);
    depths.extend(profiles.map(|profile| (profile.age, Reading::Exactly(profile.hole.reach(critical)))));
    if is_damaged || period.is_nan() || period >= age || covers.len() + depths.len() == 0 {
        return Ok(is_damaged);
    }
    let read_at = depths.iter().map(|&(age, _)| age).fold(0.0, f64::max);
    depths.retain(|&(age, _)| age >= (1.0 - SAME_SURVEY) * read_at);
    let Some(at_end) = expected_depth(check, age - period)? else { return Ok(false) };
    let then = if depths.is_empty() { at_end } else { expected_depth(check, read_at)?.unwrap_or(at_end) };
    let Ok(front) = Distribution::lognormal(at_end.mean, at_end.sd) else { return Ok(false) };
    let read = [
        share_below(&covers, cover.variable.mean(), 1.0),
        share_below(&depths, then.mean, at_end.mean / then.mean),
    ];
    let [covers, depths] =
        [(&cover.variable.distribution, &read[0]), (&front, &read[1])].map(|(fitted, read)| Places {
            fitted,
            as_read: read.as_ref().map(|below| below as &dyn Fn(_) -> _),
        });
    Ok(Places::fail_as_read(covers, depths, allowed))
}

fn share_below(items: &[(f64, Reading<f64>)], mean: f64, growth: f64) -> Option<impl Fn(f64) -> f64 + use<>> {
    let (all, total) = (tallied(items.iter().map(|item| item.1), VALUES), items.len() as f64);
    (total > 0.0).then_some(move |value| {
        let below = all.iter().filter(|(reading, _)| growth * reading.nearest_to(mean) < value);
        below.map(|(_, count)| count).sum::<f64>() / total
    })
}
