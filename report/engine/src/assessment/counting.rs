//! Gives the core the covers and the latest depths as they were read, to count the places that fail.

use std::collections::BTreeMap;

use betaline_core::distribution::Distribution;
use betaline_core::model::Role;
use betaline_core::updating::{Places, Reading};

use super::confirming::expected_depth;
use super::learning::{Learnt, age_of, rusted_share};
use super::outlook::{SAME_SURVEY, share_at};
use crate::Error;
use crate::project::{Component, Measurements, propagates};
use crate::readings::{Quantity, tallied};

/// The readings are reduced to this many values, which resolves a share to a quarter of a percent.
const VALUES: usize = 400;

/// The positions in [`Place::spots`].
const BY_ROW: usize = 0;
const BY_LOCATION: usize = 1;

/// One cover or depth.
struct Place<'c> {
    age: f64,
    reading: Reading<f64>,
    /// Its file with its line, and the name of its location.
    spots: [Option<(&'c str, u32)>; 2],
}

/// Whether the readings themselves miss the target by an age, where the forecast from them may not.
pub fn readings_miss(component: &Component, learnt: &Learnt, target: f64, age: f64) -> Result<bool, Error> {
    let (check, allowed) = (&learnt.check, share_at(target));
    let Some(cover) = check.input_with(Role::Cover).filter(|_| check.formula.degrades()) else {
        return Ok(false);
    };
    let is_damaged = learnt.shares.iter().any(|own| own.seen_damage() > allowed && own.is_followed())
        || rusted_share(component, check) > allowed;
    let median = |role| check.input_with(role).map_or(0.0, |input| input.variable.distribution.quantile(0.5));
    let period = if propagates(&check.inputs) {
        median(Role::CorrosionLimit) / median(Role::CorrosionRate)
    } else {
        0.0
    };
    let covers = places_of(component, learnt, Quantity::is_cover);
    let is_depth =
        |quantity: &Quantity| matches!(quantity, Quantity::CarbonationDepth | Quantity::ChlorideFront);
    let mut depths = places_of(component, learnt, is_depth);
    let critical = median(Role::CriticalContent);
    depths.extend(learnt.profiles.iter().filter(|profile| profile.hole.shows_ingress()).map(|profile| {
        Place {
            age: profile.age,
            reading: Reading::Exactly(profile.hole.reach(critical)),
            spots: [None, profile.name.as_deref().map(|name| (name, 0))],
        }
    }));
    if is_damaged || period.is_nan() || period >= age || covers.len() + depths.len() == 0 {
        return Ok(is_damaged);
    }
    let read_at = depths.iter().map(|place| place.age).fold(0.0, f64::max);
    depths.retain(|place| place.age >= (1.0 - SAME_SURVEY) * read_at);
    let Some(at_end) = expected_depth(check, age - period)? else { return Ok(false) };
    let then = if depths.is_empty() { at_end } else { expected_depth(check, read_at)?.unwrap_or(at_end) };
    let Ok(front) = Distribution::lognormal(at_end.mean, at_end.sd) else { return Ok(false) };
    let growth = at_end.mean / then.mean;
    let failing = |by| paired_share(by, (&covers, cover.variable.mean()), (&depths, then.mean), growth);
    if [BY_ROW, BY_LOCATION].into_iter().any(|by| failing(by) > allowed) {
        return Ok(true);
    }
    let read = [share_below(&covers, cover.variable.mean(), 1.0), share_below(&depths, then.mean, growth)];
    let [covers, depths] =
        [(&cover.variable.distribution, &read[0]), (&front, &read[1])].map(|(fitted, read)| Places {
            fitted,
            as_read: read.as_ref().map(|below| below as &dyn Fn(_) -> _),
        });
    Ok(Places::fail_as_read(covers, depths, allowed))
}

fn places_of<'c>(component: &'c Component, learnt: &Learnt, is_of: fn(&Quantity) -> bool) -> Vec<Place<'c>> {
    let sets = component.measurements.iter().filter(|set| set.sensor.is_none() && set.summary.is_none());
    let of_set = |set: &'c Measurements| {
        set.readings.items.iter().map(move |item| Place {
            age: age_of(item),
            reading: item.reading,
            spots: [
                set.file.as_deref().map(|file| (file, item.line)),
                set.readings.place_of(item).map(|name| (name, 0)),
            ],
        })
    };
    sets.filter(|set| is_of(&set.quantity) && set.informs(&learnt.check)).flat_map(of_set).collect()
}

/// The share of the depths that pass the covers of their own row or location. Thin cover and porous concrete often
/// go together, as on a soffit, which counting each against each would hide. Each comes with its forecast mean.
fn paired_share(by: usize, covers: (&[Place], f64), depths: (&[Place], f64), growth: f64) -> f64 {
    let mut at_spots = BTreeMap::<_, Vec<_>>::new();
    for cover in covers.0 {
        if let Some(spot) = cover.spots[by] {
            at_spots.entry(spot).or_default().push(cover.reading.nearest_to(covers.1));
        }
    }
    at_spots.values_mut().for_each(|own| own.sort_unstable_by(f64::total_cmp));
    let failing = |depth: &Place| {
        let (own, reach) = (at_spots.get(&depth.spots[by]?)?, growth * depth.reading.nearest_to(depths.1));
        Some(own.partition_point(|&cover| cover < reach) as f64 / own.len() as f64)
    };
    depths.0.iter().filter_map(failing).sum::<f64>() / depths.0.len().max(1) as f64
}

fn share_below(items: &[Place], mean: f64, growth: f64) -> Option<impl Fn(f64) -> f64 + use<>> {
    let (all, total) = (tallied(items.iter().map(|item| item.reading), VALUES), items.len() as f64);
    (total > 0.0).then_some(move |value| {
        let below = all.iter().filter(|(reading, _)| growth * reading.nearest_to(mean) < value);
        below.map(|(_, count)| count).sum::<f64>() / total
    })
}
