//! Whether a survey is of one population, and if not, where it is bad.

use std::collections::BTreeMap;
use std::ops::Range;

use betaline_core::distribution::Moments;
use betaline_core::updating::{Reading, differing_locations, two_groups};

use super::Measurements;
use crate::diagnostic::Warning;
use crate::number::{distinct, with_unit};
use crate::readings::{Item, Quantity, When, tallied};
use crate::roles::less_is_worse;

/// A warning names at most this many places.
const MOST_NAMED: usize = 8;
/// In % of binder. Less may be the chloride of the mix.
const BACKGROUND: f64 = 0.2;
/// In a survey of so many depths, one stands alone if it is this many of the others' sds deeper, and this many times as deep.
const LONE_DEPTH: (Range<usize>, f64, f64) = (4..30, 6.0, 2.0);
/// More distinct readings are averaged with their neighbours.
const MOST_DISTINCT: usize = 5000;

/// `cover` is the designed one: chloride contents are compared at the depth that is nearest to it, of those that chloride has reached.
pub fn warnings(set: &Measurements, cover: Option<f64>) -> Vec<Warning> {
    if set.sensor.is_some() || set.summary.is_some() || set.quantity.is_of_climate() {
        return Vec::new();
    }
    // Readings that change with age are compared at the latest one.
    let age = |item: &Item| {
        if let (When::Age(age), true) = (item.when, set.quantity.needs_age()) { age } else { 0.0 }
    };
    let latest = set.readings.items.iter().map(age).fold(0.0, f64::max);
    let mut items: Vec<_> = set.readings.items.iter().filter(|item| age(item) == latest).collect();
    let distance = |depth: &f64| (depth - cover.unwrap_or(0.0)).abs();
    let reached = items.iter().filter(|item| item.reading.number() > BACKGROUND);
    let depth = reached.filter_map(|item| item.depth).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    items.retain(|item| item.depth == depth);
    let (count, of) =
        (items.iter().filter(|item| matches!(item.reading, Reading::Above(_))).count(), items.len());
    let open_ended = (2 * count > of).then_some(Warning::MostlyLowerBounds {
        count,
        of,
        age: Some(latest).filter(|&age| age > 0.0),
    });
    let survey = Survey { set, items: without_idle_bounds(items) };
    [open_ended, survey.two_groups().or_else(|| survey.lone_depth()), survey.locations()]
        .into_iter()
        .flatten()
        .collect()
}

/// A bound that points away from the middle lies at least as far out as its figure. One that points towards it tells no group.
fn without_idle_bounds(mut items: Vec<&Item>) -> Vec<&Item> {
    let mut figures: Vec<_> = items.iter().map(|item| item.reading.number()).collect();
    figures.sort_unstable_by(f64::total_cmp);
    let median = figures.get(figures.len() / 2).copied().unwrap_or_default();
    items.retain(|item| match item.reading {
        Reading::Above(bound) => bound >= median,
        Reading::Below(bound) => bound <= median,
        Reading::Exactly(_) => true,
    });
    items
}

struct Survey<'a> {
    set: &'a Measurements,
    items: Vec<&'a Item>,
}

fn moments(items: &[&Item]) -> Moments<f64> {
    let count = items.len() as f64;
    let mean = items.iter().map(|item| item.reading.number()).sum::<f64>() / count;
    let squares: f64 = items.iter().map(|item| (item.reading.number() - mean).powi(2)).sum();
    Moments::with_sd(mean, (squares / (count - 1.0).max(1.0)).sqrt())
}

fn first_few(mut names: Vec<String>) -> Vec<String> {
    let more = names.len().saturating_sub(MOST_NAMED);
    names.truncate(MOST_NAMED);
    names.extend((more > 0).then(|| format!("{more} more")));
    names
}

impl Survey<'_> {
    /// `None` where that depends on the limit state.
    fn less_is_worse(&self) -> Option<bool> {
        match &self.set.quantity {
            Quantity::HalfCell | Quantity::Resistivity => Some(true),
            quantity @ Quantity::Input(_) => quantity.role().and_then(less_is_worse),
            _ => Some(false),
        }
    }

    fn shown(&self, value: f64) -> String {
        with_unit(value, 3, &self.set.readings.unit)
    }

    /// Without commas, since it goes into a list.
    fn name(&self, place: u32) -> Option<String> {
        Some(self.set.readings.places.get(place.checked_sub(1)? as usize)?.replace(", ", " "))
    }

    fn two_groups(&self) -> Option<Warning> {
        let values =
            tallied(self.items.iter().map(|item| Reading::Exactly(item.reading.number())), MOST_DISTINCT);
        let border = two_groups(
            &values.iter().map(|(reading, count)| (reading.number(), *count)).collect::<Vec<_>>(),
        )?;
        let (low, high): (Vec<&Item>, Vec<_>) =
            self.items.iter().partition(|item| item.reading.number() < border);
        let (bad, rest) =
            if self.less_is_worse().unwrap_or(low.len() < high.len()) { (low, high) } else { (high, low) };
        let place = |item: &&Item| {
            self.name(item.place).or_else(|| self.set.file.as_ref().map(|_| format!("line {}", item.line)))
        };
        Some(Warning::TwoGroups {
            count: bad.len(),
            of: self.items.len(),
            near: self.shown(moments(&bad).mean),
            others_near: self.shown(moments(&rest).mean),
            places: first_few(distinct(bad.iter().filter_map(place))),
        })
    }

    /// Readings of inputs are set against their prior instead.
    fn lone_depth(&self) -> Option<Warning> {
        let is_depth = matches!(self.set.quantity, Quantity::CarbonationDepth | Quantity::ChlorideFront);
        let mut items =
            Some(&self.items).filter(|items| is_depth && LONE_DEPTH.0.contains(&items.len()))?.clone();
        items.sort_by(|a, b| a.reading.number().total_cmp(&b.reading.number()));
        let (deepest, others) = (items.pop()?.reading.number(), moments(&items));
        // Depths are read to about a millimetre.
        let least = (others.mean + LONE_DEPTH.1 * others.sd.max(1.0)).max(LONE_DEPTH.2 * others.mean);
        let input = self.set.quantity.name().to_owned();
        (deepest > least).then(|| Warning::LoneReading { input, value: self.shown(deepest) })
    }

    fn locations(&self) -> Option<Warning> {
        let mut by_place = BTreeMap::<_, Vec<_>>::new();
        self.items
            .iter()
            .filter(|item| item.place > 0)
            .for_each(|&item| by_place.entry(item.place).or_default().push(item));
        let (places, locations): (Vec<_>, Vec<_>) =
            by_place.iter().map(|(&place, items)| (place, (items.len() as f64, moments(items)))).unzip();
        let mut bad: Vec<_> = differing_locations(&locations)
            .filter(|(_, by)| self.less_is_worse().is_none_or(|less| less == (*by < 0.0)))
            .collect();
        bad.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let named = |&(at, _): &(usize, f64)| {
            Some(format!("{} ({})", self.name(places[at])?, self.shown(locations[at].1.mean)))
        };
        (!bad.is_empty()).then(|| Warning::LocationsDiffer {
            places: first_few(bad.iter().filter_map(named).collect()),
            mean: self.shown(moments(&self.items).mean),
        })
    }
}
