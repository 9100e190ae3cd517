//! A survey of a correlated input that falls into two groups. One correlation cannot tie the bad group to all that
//! goes with it, so each group is also taken by itself.

use betaline_core::updating::{Reading, two_groups};

use super::{Learnt, MOST_DISTINCT, learn_only};
use crate::Error;
use crate::project::{Check, Component, Measurements};
use crate::readings::{Item, tallied};

/// Each group's share of the readings, and what the surveys leave with that group alone. Empty without such a survey.
pub fn learn_by_groups(component: &Component, check: &Check) -> Result<Vec<(f64, Learnt)>, Error> {
    let surveys = || component.measurements.iter().filter(|set| set.sensor.is_none());
    for position in check.correlations.iter().flat_map(|pair| [pair.first, pair.second]) {
        let is_own =
            |set: &&Measurements| set.quantity.name() == check.inputs[position].name && set.summary.is_none();
        let (own, others): (Vec<_>, Vec<_>) = surveys().partition(is_own);
        let items: Vec<Item> = own.iter().flat_map(|set| &set.readings.items).copied().collect();
        let values = tallied(items.iter().map(|item| Reading::Exactly(item.reading.number())), MOST_DISTINCT);
        let values: Vec<_> = values.iter().map(|(reading, count)| (reading.number(), *count)).collect();
        let Some(border) = two_groups(&values) else { continue };
        let groups: (Vec<Item>, _) = items.iter().partition(|item| item.reading.number() < border);
        let mut all = Vec::new();
        for group in <[_; 2]>::from(groups) {
            let share = group.len() as f64 / items.len() as f64;
            let group = Measurements::survey(own[0].quantity.clone(), group);
            let learnt = learn_only(others.iter().copied().chain([&group]).collect(), component, check)?;
            all.extend(learnt.map(|learnt| (share, learnt)));
        }
        return Ok(all);
    }
    Ok(Vec::new())
}
