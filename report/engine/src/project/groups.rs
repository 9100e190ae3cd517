//! Whether a survey is of one population, and if not, where it is bad.

use std::collections::BTreeMap;
use std::ops::Range;

use betaline_core::distribution::Moments;
use betaline_core::updating::{Reading, differing_locations, two_groups};

use super::Measurements;
use crate::diagnostic::Warning;
use crate::number::{distinct, with_unit};
use crate::readings::{Item, ONE_INSPECTION, Quantity, Readings, When, profiles, tallied};
use crate::roles::less_is_worse;

/// A warning names at most this many places.
const MOST_NAMED: usize = 8;
/// In % of binder. Less may be the chloride of the mix.
const BACKGROUND: f64 = 0.2;
/// In a survey of so many depths, a few stand apart if they are this many of the others' sds deeper, and this many times as deep.
const APART: (Range<usize>, f64, f64) = (4..30, 6.0, 2.0);
/// They are at most one in so many.
const FEW: usize = 4;
/// A location stands out where so many % of it are damaged, and this many times as much as of the others.
const DAMAGE_APART: (f64, f64) = (10.0, 3.0);
/// More distinct readings are averaged with their neighbours.
const MOST_DISTINCT: usize = 5000;

/// For each set, and for the sets of one quantity together where none has a warning of its own. `cover` is the designed one.
pub fn warnings(sets: &[Measurements], cover: Option<f64>) -> Vec<Warning> {
    let surveys: Vec<_> =
        sets.iter().filter(|set| set.sensor.is_none() && !set.quantity.is_of_climate()).collect();
    let mut warnings = Vec::new();
    for quantity in distinct(surveys.iter().map(|set| &set.quantity)) {
        let alike: Vec<_> = surveys.iter().copied().filter(|set| set.quantity == *quantity).collect();
        let mut has_any = false;
        for set in alike.iter().filter(|set| set.summary.is_none()) {
            let (source, own) = (set.file.as_deref().unwrap_or(quantity.name()), of_one(set, cover));
            has_any |= !own.is_empty();
            warnings.extend(mostly_bounds(set).iter().chain(&own).map(|warning| warning.of_readings(source)));
        }
        let together = match alike.iter().any(|set| set.summary.is_some()) {
            _ if alike.len() == 1 || has_any => Vec::new(),
            true => Vec::from_iter(of_summaries(&alike)),
            false => of_one(&joined(&alike), cover),
        };
        warnings.extend(together.iter().map(|warning| warning.of_readings(quantity.name())));
    }
    warnings
}

fn name_of(set: &Measurements) -> String {
    set.file.clone().unwrap_or_else(|| format!("the set on line {}", set.readings.items[0].line))
}

/// Each set of the last inspection counts as one location. Chloride contents may be of different depths.
fn of_summaries(sets: &[&Measurements]) -> Option<Warning> {
    let time = |set: &Measurements| set.readings.items.iter().filter_map(Item::time).reduce(f64::max);
    let last = sets.iter().filter_map(|set| time(set)).fold(f64::NEG_INFINITY, f64::max);
    let location = |set: &&Measurements| {
        let items = latest(set).0;
        (name_of(set), set.summary.unwrap_or_else(|| (items.len() as f64, moments(&items))))
    };
    let current = sets.iter().filter(|set| time(set).is_none_or(|time| time > last - ONE_INSPECTION));
    let survey = Survey { set: sets[0], items: Vec::new(), unit: &sets[0].readings.unit };
    survey.differing(current.filter(|set| set.quantity != Quantity::Chloride).map(location).collect())
}

/// The readings of the last inspection. A set that names no locations is one.
fn joined(sets: &[&Measurements]) -> Measurements {
    let mut all = Measurements::survey(sets[0].quantity.clone(), Vec::new());
    let Readings { items, places, unit, .. } = &mut all.readings;
    unit.clone_from(&sets[0].readings.unit);
    let mut numbers = BTreeMap::new();
    for set in sets {
        let own = name_of(set);
        for item in &set.readings.items {
            let place = *numbers
                .entry(set.readings.place_of(item).unwrap_or(&own).to_owned())
                .or_insert_with_key(|name| {
                    places.push(name.clone());
                    places.len() as u32
                });
            items.push(Item { place, ..*item });
        }
    }
    let last = items.iter().filter_map(Item::time).fold(f64::NEG_INFINITY, f64::max);
    items.retain(|item| item.time().is_none_or(|time| time > last - ONE_INSPECTION));
    if last.is_finite() {
        items.iter_mut().for_each(|item| item.when = When::Age(last));
    }
    all
}

/// Readings that change with age are compared at the latest one, which comes second.
fn latest(set: &Measurements) -> (Vec<&Item>, f64) {
    let age = |item: &Item| item.time().filter(|_| set.quantity.needs_age()).unwrap_or_default();
    let latest = set.readings.items.iter().map(age).fold(0.0, f64::max);
    (set.readings.items.iter().filter(|item| age(item) == latest).collect(), latest)
}

fn mostly_bounds(set: &Measurements) -> Option<Warning> {
    let (items, age) = latest(set);
    let count = items.iter().filter(|item| matches!(item.reading, Reading::Above(_))).count();
    let (of, age) = (items.len(), Some(age).filter(|&age| age > 0.0));
    (2 * count > of).then_some(Warning::MostlyLowerBounds { count, of, age })
}

/// Chloride contents are compared at the depth that is nearest to the cover, of those that chloride has reached, and
/// then by how far it has come in each core.
fn of_one(set: &Measurements, cover: Option<f64>) -> Vec<Warning> {
    let all = latest(set).0;
    let distance = |depth: &f64| (depth - cover.unwrap_or(0.0)).abs();
    let reached = all.iter().filter(|item| item.reading.number() > BACKGROUND);
    let depth = reached.filter_map(|item| item.depth).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let items = without_idle_bounds(all.iter().copied().filter(|item| item.depth == depth).collect());
    let survey = Survey { set, items, unit: &set.readings.unit };
    let apart = || match set.quantity {
        Quantity::CarbonationDepth | Quantity::ChlorideFront => survey.few_deep_ones(),
        Quantity::Chloride => {
            let cores = profiles(&Vec::from_iter(all.iter().copied().copied()));
            let reaches: Vec<_> = cores.iter().filter_map(|core| reach(core)).collect();
            Survey { set, items: reaches.iter().collect(), unit: "mm of ingress" }.few_deep_ones()
        }
        _ => None,
    };
    let locations = survey.locations().or_else(|| survey.damaged_locations());
    survey.two_groups().or_else(apart).into_iter().chain(locations).collect()
}

/// The depth at which a profile falls to the [`BACKGROUND`], or its last one.
fn reach(core: &[Item]) -> Option<Item> {
    let point = |item: &Item| Some((item.depth?, item.reading.number()));
    let last = core.iter().rposition(|item| item.reading.number() > BACKGROUND).filter(|_| core.len() > 2)?;
    let (depth, content) = point(&core[last])?;
    let beyond = core.get(last + 1).and_then(point);
    let further =
        beyond.map_or(0.0, |(next, less)| (next - depth) * (content - BACKGROUND) / (content - less));
    Some(Item { reading: Reading::Exactly(depth + further), ..core[last] })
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
    unit: &'a str,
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
        with_unit(value, 3, self.unit)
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
        Some(self.groups(&bad, &rest))
    }

    fn groups(&self, bad: &[&Item], rest: &[&Item]) -> Warning {
        let place = |item: &&Item| {
            self.name(item.place).or_else(|| self.set.file.as_ref().map(|_| format!("line {}", item.line)))
        };
        Warning::TwoGroups {
            count: bad.len(),
            of: self.items.len(),
            near: self.shown(moments(bad).mean),
            others_near: self.shown(moments(rest).mean),
            places: first_few(distinct(bad.iter().filter_map(place))),
        }
    }

    /// Readings of inputs are set against their prior instead.
    fn few_deep_ones(&self) -> Option<Warning> {
        let mut items = Some(&self.items).filter(|items| APART.0.contains(&items.len()))?.clone();
        items.sort_by(|a, b| a.reading.number().total_cmp(&b.reading.number()));
        let stand_apart = |(rest, few): &(&[&Item], &[&Item])| {
            let others = moments(rest);
            // Depths are read to about a millimetre.
            few[0].reading.number() > (others.mean + APART.1 * others.sd.max(1.0)).max(APART.2 * others.mean)
        };
        let mut splits = (1..=items.len() / FEW).rev().map(|count| items.split_at(items.len() - count));
        Some(match splits.find(stand_apart)? {
            (_, [one]) => {
                let place = self.name(one.place).map(|name| format!(" at {name}")).unwrap_or_default();
                let input = self.set.quantity.name().to_owned();
                Warning::LoneReading { input, value: self.shown(one.reading.number()) + &place }
            }
            (rest, few) => self.groups(few, rest),
        })
    }

    /// A location has one share, and so no scatter to judge it by.
    fn damaged_locations(&self) -> Option<Warning> {
        let (count, mean) = (self.items.len() as f64, moments(&self.items).mean);
        let named = |item: &&Item| {
            let share = item.reading.nearest_to(0.0);
            let others = (count * mean - share) / (count - 1.0);
            (share >= DAMAGE_APART.0 && share > DAMAGE_APART.1 * others).then_some(())?;
            Some(format!("{} ({})", self.name(item.place)?, self.shown(share)))
        };
        let damages = self.items.iter().filter(|_| self.set.quantity == Quantity::DamagedArea);
        let places = first_few(damages.filter_map(named).collect());
        (!places.is_empty()).then(|| Warning::LocationsDiffer { places, mean: self.shown(mean) })
    }

    fn locations(&self) -> Option<Warning> {
        let mut by_place = BTreeMap::<_, Vec<_>>::new();
        self.items
            .iter()
            .filter(|item| item.place > 0)
            .for_each(|&item| by_place.entry(item.place).or_default().push(item));
        let location = |(&place, items): (&u32, &Vec<&Item>)| {
            Some((self.name(place)?, (items.len() as f64, moments(items))))
        };
        self.differing(by_place.iter().filter_map(location).collect())
    }

    /// Each location has its name, and the count and the moments of its readings.
    fn differing(&self, locations: Vec<(String, (f64, Moments<f64>))>) -> Option<Warning> {
        let (names, locations): (Vec<_>, Vec<_>) = locations.into_iter().unzip();
        let mut bad: Vec<_> = differing_locations(&locations)
            .filter(|(_, by)| self.less_is_worse().is_none_or(|less| less == (*by < 0.0)))
            .collect();
        bad.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let named = |&(at, _): &(usize, f64)| format!("{} ({})", names[at], self.shown(locations[at].1.mean));
        let count: f64 = locations.iter().map(|(count, _)| count).sum();
        (!bad.is_empty()).then(|| Warning::LocationsDiffer {
            places: first_few(bad.iter().map(named).collect()),
            mean: self.shown(locations.iter().map(|(own, moments)| own / count * moments.mean).sum()),
        })
    }
}
