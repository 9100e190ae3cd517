//! Takes a reading into a monitor's memory, or out of it.

use super::machine::{CLIMATE, CORRECTION, COVER, OF_PROFILES, POPULATION};
use super::{Finding, Memory, Minute, Monitor, Observation, Quantity, Rejection};
use crate::distribution::{Distribution, Moments};
use crate::features::{HAS_CHLORIDE, HAS_SURVEYS};
use crate::model::Mechanism;
use crate::updating::{InputScale, Reading, Sensor, UpdateError};

/// What is done with a reading.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Add,
    TakeBack,
    /// With all others of its sensor.
    TakeBackSensor,
}

impl Entry {
    fn weight(self) -> f32 {
        if self == Self::Add { 1.0 } else { -1.0 }
    }
}

impl Monitor {
    /// Takes a reading in, and starts a new status. A rejected one changes nothing, but one that is
    /// [unconfirmed](Rejection::Unconfirmed) is kept in the memory.
    #[inline(never)]
    pub fn record(&mut self, observation: &Observation) -> Result<(), Rejection> {
        self.check(observation)?;
        if self.memory.is_echo(observation) {
            return Err(Rejection::Repeated);
        }
        if let Some(held) = self.memory.order.admit(observation, self.memory.accepted)? {
            // One that turns out to be of no use has shown the jump all the same.
            _ = self.take_in(&held);
        }
        self.take_in(observation)
    }

    pub(super) fn check(&self, observation: &Observation) -> Result<(), Rejection> {
        if self.is_ready() { observation.check(self.policy.horizon()) } else { Err(Rejection::NotReady) }
    }

    #[inline(never)]
    fn take_in(&mut self, observation: &Observation) -> Result<(), Rejection> {
        self.enter(observation, Entry::Add)?;
        (self.memory.accepted, self.memory.last) =
            (self.memory.accepted.saturating_add(1), Some(*observation));
        self.memory.order.pass(observation);
        self.advance(observation.minute);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn enter(&mut self, observation: &Observation, entry: Entry) -> Result<(), Rejection> {
        let Observation { minute, quantity, finding, .. } = *observation;
        let (lesson, depth) = match (quantity, self.model.mechanism) {
            (Quantity::Cover, _) => (COVER, None),
            (Quantity::CarbonationDepth, Mechanism::Carbonation)
            | (Quantity::ChlorideFront, Mechanism::Chloride) => (CORRECTION, None),
            (Quantity::Chloride { depth }, Mechanism::Chloride) if HAS_CHLORIDE => (CORRECTION, Some(depth)),
            (Quantity::Humidity, Mechanism::Carbonation) | (Quantity::Temperature, Mechanism::Chloride) => {
                (CLIMATE, None)
            }
            _ => return Err(Rejection::NotUsable),
        };
        let Memory { learnt, order, .. } = &mut self.memory;
        match (finding, lesson) {
            (Finding::Spot { .. }, CLIMATE) if entry == Entry::TakeBackSensor => {
                (learnt.climate, order.climate_since) = (Default::default(), Minute(order.clock.0 + 1))
            }
            (Finding::Spot { .. }, CLIMATE) if entry == Entry::TakeBack && minute < order.climate_since => {}
            (Finding::Spot { reading: Reading::Exactly(value), standing_sd, .. }, CLIMATE) => {
                learnt.climate.add(quantity, minute, (value, standing_sd), entry.weight())
            }
            (Finding::Spot { reading, error_sd, standing_sd }, COVER | CORRECTION) => {
                let sensor = Sensor { depth, error_sd, systematic_sd: standing_sd };
                let (mut spot, age) = if lesson == COVER {
                    (learnt.cover_spot.groups(), 1.0)
                } else {
                    (learnt.front_spot.groups(), minute.age())
                };
                match entry {
                    Entry::Add => spot.add(sensor, reading, age, 1.0)?,
                    _ => spot.take_back(sensor, (entry == Entry::TakeBack).then_some((reading, age))),
                }
            }
            _ if !HAS_SURVEYS || lesson == CLIMATE || entry == Entry::TakeBackSensor => {
                return Err(Rejection::NotUsable);
            }
            (_, COVER) => self.enter_covers(finding, entry.weight())?,
            _ => self.enter_fronts(finding, depth, minute.age(), entry.weight())?,
        }
        self.lessons[lesson].is_fresh = false;
        self.lessons[CORRECTION].is_fresh = false;
        Ok(())
    }

    #[inline(never)]
    fn designed_for(&self, lesson: usize) -> Result<Distribution<f32>, Rejection> {
        self.position_of(lesson).and_then(|position| self.designed(position).ok()).ok_or(Rejection::NotUsable)
    }

    fn enter_covers(&mut self, finding: Finding, weight: f32) -> Result<(), Rejection> {
        let (designed, survey) = (self.designed_for(COVER)?, &mut self.memory.learnt.cover_survey);
        let scale = InputScale::new(&designed);
        each_place(finding, &designed, &mut |reading, count| {
            survey.add(scale.deviation(reading), weight * count);
            Ok(())
        })?;
        if weight < 0.0 {
            survey.tidy();
        }
        Ok(())
    }

    #[inline(never)]
    fn enter_fronts(
        &mut self,
        finding: Finding,
        depth: Option<f32>,
        age: f32,
        weight: f32,
    ) -> Result<(), Rejection> {
        let is_first = self.memory.learnt.front_survey.all.is_empty();
        let of_contents = HAS_CHLORIDE && (depth.is_some() || matches!(finding, Finding::Profile(_)));
        let skewed = Distribution::lognormal(1.0, 1.0).map_err(|_| Rejection::NotUsable)?;
        let surface = if of_contents { self.designed_for(OF_PROFILES.start)? } else { skewed.clone() };
        let prior = self.prior.first().ok_or(Rejection::NotUsable)?;
        if let (Finding::Profile(hole), None, true) =
            (finding, depth, HAS_CHLORIDE && self.has_room_for_profiles)
        {
            let (zone, initial) =
                (self.designed_for(OF_PROFILES.start + 1)?, self.designed_for(OF_PROFILES.start + 2)?);
            let survey = &mut self.memory.learnt.front_survey;
            let scales = [&surface, &zone, &initial].map(InputScale::new);
            survey.add_hole(prior, scales.each_ref(), &hole, age, weight)?;
            if hole.content(self.whole_cover.mean) > prior.content {
                survey.critical_at_bar = (survey.critical_at_bar + weight).max(0.0);
            }
        } else {
            let (survey, surface) = (&mut self.memory.learnt.front_survey, InputScale::new(&surface));
            each_place(finding, &skewed, &mut |reading, count| {
                let reading = reading.map(|value| value.max(0.0));
                match depth.filter(|_| HAS_CHLORIDE) {
                    Some(depth) => survey.add_content((prior, &surface), reading, depth, age, weight * count),
                    None => survey.add_depth(prior, reading, age, weight * count),
                }
            })?;
        }
        if weight < 0.0 {
            self.memory.learnt.front_survey.tidy();
        }
        self.lessons[POPULATION].is_fresh = false;
        // The first survey of the front overrules the climate.
        self.lessons[CLIMATE].is_fresh &= !is_first;
        self.lessons[OF_PROFILES].iter_mut().for_each(|lesson| lesson.is_fresh &= !of_contents);
        Ok(())
    }
}

type Visit<'a> = &'a mut dyn FnMut(Reading<f32>, f32) -> Result<(), UpdateError>;

/// Visits a survey's readings, each with its count. A summary takes the family of `shape`. What is refused
/// is refused at the first reading, since all are of one age and within the range that has been checked.
#[inline(never)]
fn each_place(finding: Finding, shape: &Distribution<f32>, visit: Visit) -> Result<(), UpdateError> {
    match finding {
        Finding::Summary { count, mean, sd } => {
            Reading::from_summary(count as f32, Moments::with_sd(mean, sd), shape)?
                .try_for_each(|(reading, count)| visit(reading, count))
        }
        Finding::Survey(reading) | Finding::Spot { reading, .. } => visit(reading, 1.0),
        Finding::Profile(_) => Err(UpdateError::WrongModel),
    }
}
