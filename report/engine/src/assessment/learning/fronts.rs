//! Readings of carbonation and chloride, and whether the forecast gives them back.

use std::collections::BTreeMap;

use betaline_core::distribution::{Distribution, Moments};
use betaline_core::model::{Model, Role};
use betaline_core::reliability::Problem;
use betaline_core::updating::{
    Correction, Doubt, FrontSurvey, GROUPS_OF_VALUES, GiveBack, Reading, Spot, UpdateError, Updated,
};

use super::latest::worse_since;
use super::{Learnt, age_of, counted};
use crate::assessment::profile::fit_holes;
use crate::assessment::setup::with_numbers;
use crate::assessment::shelf::Loan;
use crate::diagnostic::Warning;
use crate::project::{Component, Evidence, Measurements, Origin};
use crate::readings::{Item, Quantity, tallied};

/// Single contents of one age and depth are averaged down to this many, since each takes a search.
const MOST_CONTENTS: usize = 1000;
/// Contents are set beside the forecast from this share of the mean cover inwards. A skin that no smooth
/// profile follows says nothing of the bar.
const LEAST_DEPTH_SHARE: f64 = 0.4;
/// They are judged together within bands of this many mm.
pub(super) const BAND: f64 = 10.0;
/// Readings within one such step of ln(age) are one inspection.
const AGE_STEP: f64 = 0.1;
/// In % of binder: under the strictest chloride class of EN 206 for reinforced concrete.
const BACKGROUND: f64 = 0.2;
/// In % of binder. A single content counts as ingress from so much above the assumed mix, and a mix may hold up to the second.
const AMBIGUOUS_CONTENTS: (f64, f64) = (0.15, 0.3);
/// In % of binder: about what two laboratories differ by.
pub(super) const CONTENT_RESOLUTION: f64 = 0.05;

/// The most sensors that share the groups of values: with two each, and with a third for each one's latest reading.
const ON_A_NODE: usize = GROUPS_OF_VALUES / 2;
const WITH_LATEST: usize = GROUPS_OF_VALUES / 3;

/// A content that any mix may hold shows no ingress, so the forecast need not reach it.
pub(super) fn beyond_background((reading, count): (Reading<f64>, f64)) -> (Reading<f64>, f64) {
    match reading {
        Reading::Exactly(content) if content <= BACKGROUND => (Reading::Below(content), count),
        other => (other, count),
    }
}

pub(super) fn age_step(age: f64) -> i32 {
    (age.ln() / AGE_STEP).round() as i32
}

/// Readings of one age and depth, each with its count.
pub(super) struct Batch {
    pub age: f64,
    pub depth: Option<f64>,
    pub readings: Vec<(Reading<f64>, f64)>,
}

pub(super) fn batches(set: &Measurements, items: &[Item]) -> Result<Vec<Batch>, UpdateError> {
    let skewed = Distribution::lognormal(1.0, 1.0).map_err(|_| UpdateError::NotAReading)?;
    let key = |item: &Item| (age_of(item), item.depth.filter(|_| set.quantity == Quantity::Chloride));
    let mut items = items.to_vec();
    items.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    let batch = |alike: &[Item]| {
        let (age, depth) = key(&alike[0]);
        let readings = match (depth, set.summary) {
            (Some(_), None) => tallied(alike.iter().map(|item| item.reading), MOST_CONTENTS),
            _ => counted(set, alike, &skewed)?,
        };
        Ok(Batch { age, depth, readings })
    };
    items.chunk_by(|a, b| key(a) == key(b)).map(batch).collect()
}

impl Learnt {
    /// Surveys from before the age `since` are left out.
    pub(super) fn update_front(
        &mut self,
        sets: &[&Measurements],
        since: f64,
        component: &Component,
    ) -> Result<(), UpdateError> {
        let has_any = sets.iter().any(|set| set.quantity.needs_age());
        let Some(model) = self.check.formula.ingress().filter(|_| has_any) else { return Ok(()) };
        let fronts = sets.iter().copied().filter(|set| set.quantity.grows_with_age());
        let (spots, surveys): (Vec<_>, Vec<_>) = fronts.partition(|set| set.sensor.is_some());
        let mut evidence = Evidence {
            population: None,
            spot: spot_of(&spots, ON_A_NODE)?,
            correction: Correction::default(),
        };
        if !surveys.is_empty() {
            self.survey_front(model, &surveys, since, &mut evidence)?;
        }
        let updated = Updated::new(model)?;
        let updated =
            evidence.population.as_ref().map_or(updated, |population| updated.with_population(population));
        let correction = self.with_ingress(model, |learnt, problem, numbers| {
            let updated = learnt.heed_conditions(updated, sets, component, problem, numbers)?;
            learnt.give_back(updated, &surveys, problem, numbers)?;
            learnt.is_worse_at_bar = learnt.is_worse_at_bar(&surveys, &updated, problem, numbers)?;
            if since == 0.0 && learnt.worse_since.is_none() {
                let least_depth = LEAST_DEPTH_SHARE * learnt.mean_cover();
                learnt.worse_since = worse_since(&surveys, least_depth, &updated, problem, numbers)?;
            }
            let with_latest = spot_of(&spots, WITH_LATEST)?;
            if with_latest != evidence.spot {
                learnt.doubts(updated.with_spot(&with_latest).correction_for_spot(problem, numbers)?.doubt);
            }
            updated.with_spot(&evidence.spot).correction_for_spot(problem, numbers)
        })?;
        self.doubts(correction.doubt);
        evidence.correction = correction.result;
        self.check.evidence = Some(Box::new(evidence));
        Ok(())
    }

    /// With the durability model's inputs as they now stand.
    fn with_ingress<T>(
        &mut self,
        model: Model,
        work: impl FnOnce(&mut Self, &Problem<f64>, &mut [f64]) -> Result<T, UpdateError>,
    ) -> Result<T, UpdateError> {
        let check = self.check.of_ingress().ok_or(UpdateError::WrongModel)?;
        let (inputs, loan) = (check.distributions(), Loan::default());
        let problem = Problem::new(model.limit_state(), &inputs)?.with_correlations(&check.correlations);
        let problem = if self.is_planned { problem.roughly() } else { problem };
        with_numbers(&problem, |numbers| work(self, &problem.with_shelf(&loan), numbers))
    }

    fn survey_front(
        &mut self,
        model: Model,
        sets: &[&Measurements],
        since: f64,
        evidence: &mut Evidence,
    ) -> Result<(), UpdateError> {
        let zone = self
            .check
            .input_with(Role::ConvectionDepth)
            .map_or(0.0, |input| input.variable.distribution.quantile(0.5));
        let (update, inputs) = self.with_ingress(model, |learnt, problem, numbers| {
            let mut survey = FrontSurvey::new(model, problem, numbers)?;
            for set in sets {
                let holes = set.may_hold_profiles().then(|| fit_holes(set, &learnt.check));
                let single = holes.as_ref().map_or(&set.readings.items, |(_, others)| others);
                if single.iter().any(|item| item.depth.is_some_and(|depth| depth <= zone))
                    && set.quantity == Quantity::Chloride
                {
                    learnt.warnings.push(Warning::ReadingsInConvectionZone { depth: zone });
                }
                if set.quantity == Quantity::Chloride {
                    learnt.name_low_contents(single);
                }
                for Batch { age, depth, readings } in
                    batches(set, single)?.into_iter().filter(|batch| batch.age >= since)
                {
                    for (reading, count) in readings {
                        let reading = reading.map(|value| value.max(0.0));
                        match depth {
                            Some(depth) => survey.add_content(reading, depth, age, count)?,
                            None => survey.add_depth(reading, age, count)?,
                        }
                    }
                }
                learnt.profiles.extend(holes.into_iter().flat_map(|(profiles, _)| profiles));
            }
            learnt.profiles.retain(|profile| profile.age >= since);
            learnt.profiles.iter().try_for_each(|profile| survey.add_hole(&profile.hole, profile.age))?;
            Ok((survey.update(), survey.updated_inputs().collect::<Vec<_>>()))
        })?;
        for (position, input) in inputs {
            let is_read =
                matches!(self.check.inputs[position].origin, Origin::Measured(count) if count > 0.0);
            let lowers = input.result.moments().mean < self.check.inputs[position].variable.mean();
            self.doubts((is_read && lowers && input.conflicts).then_some(Doubt::ReadingsDisagree));
            let profiles = Some(self.profiles.len() as f64).filter(|&count| count > 0.0);
            self.replace_input(position, input.result, profiles);
        }
        update.iter().for_each(|update| self.cover_follows(model, &update.result));
        self.make_correlations_possible();
        if let Some(update) = update {
            let attack = model.description().title.split(' ').next().unwrap_or_default().to_lowercase();
            self.warnings.extend(update.conflicts.then_some(Warning::ReadingsContradictModel { attack }));
            self.doubts(update.doubt);
            evidence.population = Some(update.result);
        }
        Ok(())
    }

    /// Without a profile around them, they cannot be told from the chloride of the mix.
    fn name_low_contents(&mut self, single: &[Item]) {
        let initial = self.check.input_with(Role::InitialContent).map_or(0.0, |input| input.variable.mean());
        let content = single.iter().map(|item| item.reading.nearest_to(0.0)).fold(0.0, f64::max);
        if content >= initial + AMBIGUOUS_CONTENTS.0 && content <= AMBIGUOUS_CONTENTS.1 {
            self.warnings.push(Warning::ContentsMayBeOfMix { content });
        }
    }

    pub(super) fn mean_cover(&self) -> f64 {
        self.check.input_with(Role::Cover).map_or(0.0, |cover| cover.variable.mean())
    }

    /// The survey has checked its depths. Contents are checked here, each as it was read.
    fn give_back(
        &mut self,
        updated: Updated<f64>,
        sets: &[&Measurements],
        problem: &Problem<f64>,
        numbers: &mut [f64],
    ) -> Result<(), UpdateError> {
        let cover = self.mean_cover();
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for set in sets.iter().filter(|set| set.quantity == Quantity::Chloride) {
            for Batch { age, depth, readings } in batches(set, &set.readings.items)? {
                let Some(depth) = depth.filter(|&depth| depth >= LEAST_DEPTH_SHARE * cover) else { continue };
                cells
                    .entry((age_step(age), depth.round() as i32))
                    .or_default()
                    .extend(readings.into_iter().map(beyond_background));
            }
        }
        let age_at = |step: i32| (f64::from(step) * AGE_STEP).exp().clamp(0.001, 1000.0);
        let places: Vec<_> =
            cells.keys().map(|&(step, depth)| (Some(f64::from(depth)), age_at(step))).collect();
        let mut forecasts = vec![Moments::with_sd(0.0, 0.0); places.len()];
        updated.expected(problem, &places, &mut forecasts, numbers)?;
        let mut bands = BTreeMap::new();
        for (((step, depth), readings), forecast) in cells.into_iter().zip(forecasts) {
            let band = bands
                .entry((step, (f64::from(depth) / BAND) as i32))
                .or_insert(GiveBack::new(CONTENT_RESOLUTION));
            readings.into_iter().for_each(|(reading, count)| band.add(reading, count, forecast));
        }
        self.doubts(bands.values().any(GiveBack::falls_short).then_some(Doubt::NotGivenBack));
        Ok(())
    }
}

/// Values are condensed in the order of time, as a node does, so that both judge the same series. More than the `most`
/// sensors are taken a few at a time.
fn spot_of(sets: &[&Measurements], most: usize) -> Result<Spot<f64>, UpdateError> {
    /// In mm; a sensor cannot be at the very surface.
    const LEAST_DEPTH: f64 = 0.1;
    let (mut spot, mut values) = (Spot::default(), Vec::new());
    for (set, sensor) in sets.iter().filter_map(|set| Some((set, set.sensor?))) {
        for Batch { age, depth, readings } in batches(set, &set.readings.items)? {
            let sensor = depth.map_or(sensor, |depth| sensor.at_depth(depth.max(LEAST_DEPTH)));
            for (reading, count) in readings {
                match reading {
                    Reading::Exactly(value) => values.push((sensor, age, value, count)),
                    bound => spot.add(sensor, bound, age, count)?,
                }
            }
        }
    }
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let sensors: Vec<_> = values.chunk_by(|a, b| a.0 == b.0).collect();
    for together in sensors.chunks(if sensors.len() <= most { most } else { WITH_LATEST }) {
        let (mut values, mut series) = (together.concat(), Spot::<f64, GROUPS_OF_VALUES>::default());
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (sensor, age, value, count) in values {
            series.add(sensor, Reading::Exactly(value), age, count)?;
        }
        spot.join(&series)?;
    }
    Ok(spot)
}
