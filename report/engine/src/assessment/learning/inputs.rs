//! Readings of a check's inputs, and what they say of those that are correlated with them.

use betaline_core::distribution::Distribution;
use betaline_core::model::{Model, Role};
use betaline_core::reliability::Correlation;
use betaline_core::updating::{
    InputSurvey, Population, Reading, Spot, Update, UpdateError, update_correlated,
};

use super::deterioration::{Deterioration, losses_from_diameters};
use super::history::{BUILDING_YEARS, History, PERHAPS};
use super::{Learnt, age_of, counted, design_cover};
use crate::assessment::setup::{with_analysis, with_problem};
use crate::diagnostic::Warning;
use crate::number::with_unit;
use crate::preset::Variable;
use crate::project::{Component, Measurements, Origin};
use crate::readings::{Item, ONE_INSPECTION, Quantity};
use crate::roles::{may_worsen, role_of};

/// The share of a normal variable that is more than one sd under its mean.
const ONE_SD_TAIL: f64 = 0.1587;
/// Correlations that the new distributions cannot have are weakened by this factor, at most this often.
const WEAKENING: (f64, usize) = (0.8, 30);
/// A reading stands alone if the prior gives it less than this chance, in a survey of this many readings.
const LONE_READING: (f64, std::ops::Range<usize>) = (0.005, 2..30);

/// From so many readings on, a survey has a shape of its own.
const OWN_SHAPE: f64 = 30.0;

/// The sets of readings of one input.
struct Source<'m> {
    position: usize,
    sets: Vec<&'m Measurements>,
    /// What to add to those that are covers.
    offset: f64,
}

/// A reading of a set as one of its source's input.
fn shifted(reading: Reading<f64>, set: &Measurements, offset: f64) -> Reading<f64> {
    reading.map(|value| if set.quantity.is_cover() { value + offset } else { value })
}

impl Learnt {
    /// Surveys come first, so that a spot starts from the population.
    pub(super) fn update_inputs(
        &mut self,
        sets: &[&Measurements],
        leeway: f64,
        component: &Component,
    ) -> Result<(), UpdateError> {
        let losses = losses_from_diameters(&self.check, sets);
        let sets: &[_] = &sets.iter().copied().chain(&losses).collect::<Vec<_>>();
        let mut sources: Vec<_> = (0..self.check.inputs.len())
            .filter_map(|position| self.source(position, sets, component))
            .collect();
        let outdated = self.outdated(&sources);
        self.has_worse_inputs |= !outdated.is_empty();
        sources.retain(|source| leeway > PERHAPS || !outdated.contains(&source.position));
        let (mut inputs, mut pairs) = (self.check.distributions(), closed(&self.check.correlations));
        // A survey of the front has the effect of every input behind it in it, and knows better than a cover does.
        let fronts = sets.iter().filter(|set| set.quantity.grows_with_age() && set.sensor.is_none());
        let last_front = fronts.flat_map(|set| &set.readings.items).map(age_of).reduce(f64::max);
        let cover = last_front.and(self.check.position_of(Role::Cover));
        let mut surveyed = Vec::new();
        for Source { position, sets, offset } in &sources {
            let mut survey = match self.check.inputs[*position].role() {
                Some(Role::ConcreteStrength | Role::SteelStrength | Role::Bond) => InputSurvey::of_strength,
                _ => InputSurvey::new,
            }(&inputs[*position]);
            let own = self.current(*position, sets.iter().filter(|set| set.sensor.is_none()), leeway);
            for (set, items) in &own {
                for (reading, count) in counted(set, items, &inputs[*position])? {
                    survey.add(shifted(reading, set, *offset), count)?;
                }
            }
            let update = survey.update()?;
            if !update.conflicts {
                self.name_lone_reading(*position, &inputs[*position], &own, *offset);
            }
            self.note(*position, &inputs[*position], &update);
            if update.conflicts {
                self.note_change_since_fronts(*position, &own, last_front);
            }
            update_correlated(&mut inputs, &mut pairs, *position, update.result, &|input| {
                surveyed.contains(&input) || Some(*position) == cover
            });
            surveyed.extend((!own.is_empty()).then_some(*position));
        }
        for Source { position, sets, offset } in &sources {
            let mut spot = Spot::<f64>::default();
            for (set, items) in
                self.current(*position, sets.iter().filter(|set| set.sensor.is_some()), leeway)
            {
                let Some(sensor) = set.sensor else { continue };
                for (reading, count) in counted(set, &items, &inputs[*position])? {
                    spot.add(sensor, shifted(reading, set, *offset), 1.0, count)?;
                }
            }
            let update = spot.update_input(&inputs[*position])?;
            self.note(*position, &inputs[*position], &update);
            update_correlated(&mut inputs, &mut pairs, *position, update.result, &|_| {
                Some(*position) == cover
            });
        }
        for (position, distribution) in inputs.into_iter().enumerate() {
            let own = sources.iter().find(|source| source.position == position);
            let count = own.map(|source| source.sets.iter().map(|set| set.count()).sum());
            // A survey of the front gets the tails of its own few readings, and must not inherit those of others too.
            let is_plain = last_front.is_some()
                && self.is_behind_front(position)
                && count.is_some_and(|count| count < OWN_SHAPE);
            let plain = is_plain
                .then(|| self.check.inputs[position].variable.nearest_member(&distribution))
                .flatten();
            self.replace_input(position, plain.unwrap_or(distribution), count);
        }
        pairs.retain(|pair| pair.pearson != 0.0);
        self.check.correlations = pairs;
        self.make_correlations_possible();
        Ok(())
    }

    /// The inputs that were last read years before one that is correlated with them, and so may overrule a change in that.
    fn outdated(&self, sources: &[Source]) -> Vec<usize> {
        let last = |position: usize| {
            let source = sources.iter().find(|source| source.position == position)?;
            self.check.inputs[position].role().is_none_or(may_worsen).then_some(())?;
            source.sets.iter().flat_map(|set| &set.readings.items).filter_map(Item::time).reduce(f64::max)
        };
        let pairs = self
            .check
            .correlations
            .iter()
            .flat_map(|pair| [(pair.first, pair.second), (pair.second, pair.first)]);
        let is_older = |&(own, other): &_| {
            last(own).zip(last(other)).is_some_and(|(own, other)| own + BUILDING_YEARS < other)
        };
        pairs.filter(is_older).map(|(own, _)| own).collect()
    }

    /// Of each set, the readings that still hold. It notes what they show to be getting worse.
    fn current<'s, 'm: 's>(
        &mut self,
        position: usize,
        sets: impl Iterator<Item = &'s &'m Measurements>,
        leeway: f64,
    ) -> Vec<(&'m Measurements, Vec<Item>)> {
        let (input, sets) = (&self.check.inputs[position], Vec::from_iter(sets.copied()));
        let history =
            History::of(input.role().or(role_of(&input.name)), &sets, input.variable.mean(), leeway);
        if let Some((decisive, others)) = history.decisive.zip(history.left_out) {
            let [is, others] = [decisive.mean, others].map(|mean| with_unit(mean, 3, &input.unit));
            self.warnings.push(Warning::InspectionsDiffer { input: input.name.clone(), is, others });
        }
        self.has_worse_inputs |= history.may_be_worse;
        let mut current: Vec<_> = sets.into_iter().map(|set| (set, history.counted(set))).collect();
        current.retain(|(_, items)| !items.is_empty());
        let items: Vec<_> = current.iter().flat_map(|(_, items)| items).copied().collect();
        if let Some(deterioration) = Deterioration::of(&self.check, position, &history, &items) {
            self.warnings.extend(deterioration.warning());
            self.deteriorations.push(deterioration);
        }
        current
    }

    fn is_behind_front(&self, position: usize) -> bool {
        self.check.formula.ingress().is_some_and(|model| position < model.inputs().len())
            && !self.check.inputs[position].role().is_some_and(Role::is_of_bar)
    }

    /// A survey of the front overrules the inputs behind it, but knows nothing of cracks that have opened since. So the
    /// target must then also be met without it.
    fn note_change_since_fronts(
        &mut self,
        position: usize,
        own: &[(&Measurements, Vec<Item>)],
        last_front: Option<f64>,
    ) {
        let has_changed =
            self.is_behind_front(position) && self.check.inputs[position].role().is_some_and(may_worsen);
        let last = own.iter().flat_map(|(_, items)| items).filter_map(Item::time).reduce(f64::max);
        if let Some((last, front)) = last.zip(last_front).filter(|_| has_changed)
            && last > front + ONE_INSPECTION
        {
            self.worse_since = Some(front + ONE_INSPECTION);
        }
    }

    /// A cover with readings of its own stays, since they know better.
    pub(super) fn cover_follows(&mut self, model: Model, fronts: &Population<f64>) {
        let is_unread = |&cover: &usize| !matches!(self.check.inputs[cover].origin, Origin::Measured(1.0..));
        if let Some(cover) = self.check.position_of(Role::Cover).filter(is_unread)
            && !self.check.correlations.is_empty()
        {
            let mut inputs = self.check.distributions();
            fronts.update_cover(model, &mut inputs, &mut self.check.correlations);
            self.replace_input(cover, inputs.swap_remove(cover), None);
        }
    }

    fn source<'m>(
        &mut self,
        position: usize,
        sets: &[&'m Measurements],
        component: &Component,
    ) -> Option<Source<'m>> {
        let of = |is_it: &dyn Fn(&Quantity) -> bool| -> Vec<_> {
            sets.iter().copied().filter(|set| is_it(&set.quantity)).collect()
        };
        let input = &self.check.inputs[position];
        let (own, covers) = (
            of(&|quantity| matches!(quantity, Quantity::Input(name) if *name == input.name)),
            of(&Quantity::is_cover),
        );
        if covers.is_empty() || self.check.position_of(Role::BarDepth) != Some(position) {
            return (!own.is_empty()).then_some(Source { position, sets: own, offset: 0.0 });
        }
        // The bars' axis lies as far under the cover as it was designed to.
        let offset = design_cover(component)
            .map(|cover| input.variable.mean() - cover)
            .filter(|&offset| offset >= 0.0);
        if offset.is_none() && self.check.position_of(Role::Cover).is_none() {
            self.warnings.push(Warning::CoverReadingsNotUsed);
        }
        let sets = if offset.is_some() { [own, covers].concat() } else { own };
        (!sets.is_empty()).then_some(Source { position, sets, offset: offset.unwrap_or_default() })
    }

    /// A few readings have no shape of their own, so one that stands far out only widens the fitted one.
    fn name_lone_reading(
        &mut self,
        position: usize,
        prior: &Distribution<f64>,
        sets: &[(&Measurements, Vec<Item>)],
        offset: f64,
    ) {
        let values: Vec<_> = sets
            .iter()
            .flat_map(|(set, items)| items.iter().map(move |item| shifted(item.reading, set, offset)))
            .filter_map(|reading| if let Reading::Exactly(value) = reading { Some(value) } else { None })
            .collect();
        let chance = |value: f64| values.len() as f64 * prior.cdf(value).min(prior.survival(value));
        let mut far = values.iter().filter(|&&value| chance(value) < LONE_READING.0);
        if let (true, Some(&value), None) = (LONE_READING.1.contains(&values.len()), far.next(), far.next())
            && prior.as_constant().is_none()
        {
            let input = &self.check.inputs[position];
            self.warnings.push(Warning::LoneReading {
                input: input.name.clone(),
                value: with_unit(value, 3, &input.unit),
            });
        }
    }

    fn note(&mut self, position: usize, prior: &Distribution<f64>, update: &Update<Distribution<f64>>) {
        self.doubts(update.doubt);
        if update.conflicts {
            let input = &self.check.inputs[position];
            let central =
                |own: &Distribution<f64>| 0.5 * (own.upper_quantile(ONE_SD_TAIL) - own.quantile(ONE_SD_TAIL));
            // A small group far out contradicts the prior without moving its middle.
            let is_in_tail = (update.result.quantile(0.5) - prior.quantile(0.5)).abs() < central(prior);
            let [was, is] = [prior, &update.result].map(|distribution| {
                let sd = if is_in_tail { distribution.moments().sd } else { central(distribution) };
                format!(
                    "{} ± {}",
                    with_unit(distribution.quantile(0.5), 3, ""),
                    with_unit(sd, 2, &input.unit)
                )
            });
            self.warnings.push(Warning::ReadingsContradictInput { input: input.name.clone(), is, was });
        }
    }

    /// `readings` is the number of its own; an input without any has followed another.
    pub(super) fn replace_input(
        &mut self,
        position: usize,
        distribution: Distribution<f64>,
        readings: Option<f64>,
    ) {
        let input = &mut self.check.inputs[position];
        let has_changed = input.variable.distribution != distribution;
        if has_changed {
            input.variable =
                Variable { family: Variable::MEASURED, distribution, min: None, max: None, archive: None };
        }
        if has_changed || readings.is_some() {
            let before = if let Origin::Measured(count) = input.origin { count } else { 0.0 };
            input.origin = Origin::Measured(before + readings.unwrap_or(0.0));
        }
    }

    pub(super) fn make_correlations_possible(&mut self) {
        for round in 0..WEAKENING.1 {
            let check = &self.check;
            if check.correlations.is_empty()
                || with_problem(check, |problem| with_analysis(problem, check.settings, 1.0, |_| ())).is_ok()
            {
                return self.warnings.extend((round > 0).then_some(Warning::CorrelationsWeakened));
            }
            self.check.correlations.iter_mut().for_each(|pair| pair.pearson *= WEAKENING.0);
        }
    }
}

/// With a pair of 0 for every two correlated inputs that have none, since readings may correlate them.
fn closed(pairs: &[Correlation<f64>]) -> Vec<Correlation<f64>> {
    let mut inputs: Vec<_> = pairs.iter().flat_map(|pair| [pair.first, pair.second]).collect();
    inputs.sort_unstable();
    inputs.dedup();
    let is_listed = |first, second| {
        pairs.iter().any(|pair| (pair.first.min(pair.second), pair.first.max(pair.second)) == (first, second))
    };
    let all = inputs
        .iter()
        .flat_map(|&first| inputs.iter().map(move |&second| Correlation { first, second, pearson: 0.0 }));
    pairs
        .iter()
        .copied()
        .chain(all.filter(|pair| pair.first < pair.second && !is_listed(pair.first, pair.second)))
        .collect()
}
