//! What a monitor must keep through a power cut.

use super::order::Order;
use super::{Alarm, Finding, Minute, Observation, Quantity};
use crate::distribution::{Distribution, Moments};
use crate::features::{HAS_SURVEYS, if_surveys};
use crate::updating::{
    Campaigns, Doubt, GROUPS_OF_VALUES, InputScale, Reading, Sample, Sensor, Spot, Update, UpdateError,
};

/// One year's weather is not the climate, however good the sensor. Our own choice, in % and in K.
const YEARLY_HUMIDITY_SD: f32 = 2.0;
const YEARLY_TEMPERATURE_SD: f32 = 1.0;
/// With these, a full memory still fits a flash page of 2 KiB.
pub(super) const SPOT_GROUPS: usize = if_surveys(GROUPS_OF_VALUES, 6);
pub(super) const CAMPAIGNS: usize = if_surveys(4, 0);
pub(super) const BINS: usize = if_surveys(crate::updating::BINS, 0);
/// About where the covers lie that decide a durability target.
const LOWER_SCORE: f32 = 1.5;
const SEASONS: usize = 4;

/// All that a monitor has learnt, in constant size. With serde, it reads every layout that it has ever written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Memory {
    pub(super) accepted: u32,
    pub(super) last: Option<Observation>,
    pub(super) order: Order,
    pub(super) learnt: Learnt,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Learnt {
    pub alarm: Alarm,
    pub cover_survey: Sample<f32, BINS>,
    pub cover_spot: Spot<f32, 2>,
    pub front_survey: Campaigns<f32, CAMPAIGNS, BINS>,
    pub front_spot: Spot<f32, SPOT_GROUPS>,
    pub climate: Climate,
}

/// Logged humidity or temperature, by quarter of the year, so that a gap in winter does not warm the mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Climate {
    /// Each quarter's count and mean.
    seasons: [(f32, f32); SEASONS],
    #[cfg_attr(feature = "serde", serde(rename = "standing_sd"))]
    systematic_sd: f32,
}

impl Memory {
    /// The number of readings taken in.
    pub fn accepted(&self) -> u32 {
        self.accepted
    }

    /// The sequence number of the last of them, or the one that was set since, or 0.
    pub fn last_sequence(&self) -> u32 {
        self.order.sequence
    }

    /// Whether this is one of the last eight readings that were taken in, and has not been taken back.
    pub fn has_just_accepted(&self, observation: &Observation) -> bool {
        self.order.taken_in.has(observation) && !self.order.taken_back.has(observation)
    }

    /// Only the latest are known for sure.
    pub(super) fn may_have_accepted(&self, observation: &Observation) -> bool {
        self.order.taken_in.has(observation)
            || (self.accepted > self.order.taken_in.count() && observation.sequence <= self.order.highest)
    }

    /// The reading that waits for a second one to [confirm](super::Rejection::Unconfirmed) it.
    pub fn held(&self) -> Option<&Observation> {
        self.order.held.as_ref()
    }

    /// In place, since a node's stack has no room for another.
    pub(super) fn clear(&mut self) {
        let learnt = &mut self.learnt;
        (self.accepted, self.last, self.order, learnt.alarm, learnt.climate) = Default::default();
        learnt.cover_survey = Sample::default();
        learnt.cover_spot.clear();
        learnt.front_survey.clear();
        learnt.front_spot.clear();
    }

    /// Whether it is a sensor's last reading again, under a new number.
    pub(super) fn is_echo(&self, new: &Observation) -> bool {
        let renumbered = |last: Observation| Observation { sequence: last.sequence, ..*new };
        matches!(new.finding, Finding::Spot { .. })
            && self.last.is_some_and(|last| last.minute == new.minute && last == renumbered(last))
    }
}

impl Learnt {
    /// Writes the cover without the spot's readings to `whole`, as a normal variable with the same lower side.
    #[inline(never)]
    pub fn cover(
        &self,
        designed: &Distribution<f32>,
        whole: &mut Moments<f32>,
    ) -> Result<Update<Distribution<f32>>, UpdateError> {
        let mut at_spot = |cover: &Distribution<f32>| {
            whole.mean = cover.at_score(0.0, &[]);
            whole.sd = (whole.mean - cover.at_score(-LOWER_SCORE, &[])) / LOWER_SCORE;
            self.cover_spot.update_input(cover)
        };
        if !HAS_SURVEYS {
            return at_spot(designed);
        }
        let (covers, extent) = (&self.cover_survey, (self.cover_survey.lowest(), f32::INFINITY));
        let surveyed = InputScale::new(designed).update(&covers.sums, covers.histogram.bins(), extent)?;
        let here = at_spot(&surveyed.result)?;
        Ok(Update::new(
            here.result,
            surveyed.conflicts || here.conflicts,
            Doubt::graver(surveyed.doubt, here.doubt),
        ))
    }
}

impl Climate {
    /// A `weight` of −1 takes the reading back.
    pub fn add(
        &mut self,
        quantity: Quantity,
        minute: Minute,
        (value, systematic_sd): (f32, f32),
        weight: f32,
    ) {
        let (count, mean) =
            &mut self.seasons[(minute.0 / (Minute::PER_YEAR / SEASONS as u32)) as usize % SEASONS];
        *count = (*count + weight).max(0.0);
        *mean += weight * (value - *mean) / count.max(1.0);
        self.systematic_sd = systematic_sd.max(if quantity == Quantity::Humidity {
            YEARLY_HUMIDITY_SD
        } else {
            YEARLY_TEMPERATURE_SD
        });
    }

    /// `None` until every season has been seen.
    pub fn input(&self, designed: &Distribution<f32>) -> Option<Update<Distribution<f32>>> {
        self.seasons.iter().all(|season| season.0 > 0.0).then_some(())?;
        let mean = self.seasons.iter().map(|season| season.1).sum::<f32>() / SEASONS as f32;
        let mut spot = Spot::<f32, 2>::default();
        spot.add(Sensor::new(self.systematic_sd), Reading::Exactly(mean), 1.0, 1.0).ok()?;
        spot.update_input(designed).ok()
    }
}
