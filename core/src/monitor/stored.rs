//! A [`Memory`] in serde, and the way from its first layout to today's.
//!
//! The first layout had no version. Its third field is the alarm level, so a fifth variant of that now
//! marks the second layout, and a sixth the same without surveys.

use core::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::memory::{BINS, CAMPAIGNS, Climate, Learnt, SPOT_GROUPS};
use super::order::Order;
use super::{Alarm, Memory, Observation};
use crate::features::HAS_SURVEYS;
use crate::updating::in_place::{InPlace, present, read};
use crate::updating::{Campaign, Campaigns, Exact, Reading, Sample, Spot};

const FIELDS: &[&str] = &[
    "accepted",
    "last",
    "alarm",
    "level",
    "covers",
    "cover_spot",
    "fronts",
    "front_spot",
    "climate",
    "order",
];
/// The first layout kept each reading on three scales. This one is today's deviation.
const LINEAR: usize = 2;

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Marker {
    Normal,
    Watch,
    Warning,
    Alarm,
    Layout2,
    SpotsOnly,
}

impl Marker {
    fn alarm(self) -> Option<Alarm> {
        [Alarm::Normal, Alarm::Watch, Alarm::Warning, Alarm::Alarm].get(self as usize).copied()
    }
}

/// A survey in the first layout.
#[derive(Default, Deserialize)]
struct FirstSurvey {
    count: f32,
    ln_age: f32,
    ln_age_squares: f32,
    sums: [FirstSums; 3],
    above: [FirstBounds; 6],
    below: [FirstBounds; 6],
    #[serde(rename = "lacks_logarithm")]
    _lacks_logarithm: bool,
}

#[derive(Default, Deserialize)]
struct FirstSums {
    mean: f32,
    squares: f32,
    products: f32,
    #[serde(rename = "mean_ln_slope")]
    _mean_ln_slope: f32,
}

#[derive(Default, Deserialize)]
struct FirstBounds {
    count: f32,
    ln_age: f32,
    places: [f32; 3],
}

impl FirstSurvey {
    /// Its values become two campaigns, which have the same count, mean, scatter and trend with age.
    #[inline(never)]
    fn campaigns(&self, take: &mut dyn FnMut(Campaign<f32, BINS>)) {
        let mut take = |ln_age, exact: Exact<f32>, bound: Reading<f32>, bounds: f32| {
            if exact.count + bounds > 0.0 {
                let mut sample = Sample::default();
                sample.sums.exact = exact;
                if bounds > 0.0 {
                    sample.add(bound, bounds);
                }
                take(Campaign { ln_age, sample, pooled: None });
            }
        };
        let FirstSums { mean, squares, products, .. } = self.sums[LINEAR];
        let span = crate::math::kernel::sqrt(self.ln_age_squares / self.count);
        let (span, rise) = if span > 0.0 { (span, products / (self.count * span)) } else { (0.0, 0.0) };
        let (count, squares) = (0.5 * self.count, 0.5 * (squares - self.count * rise * rise).max(0.0));
        for side in [-1.0, 1.0] {
            take(
                self.ln_age + side * span,
                Exact { count, mean: mean + side * rise, squares },
                Reading::Above(0.0),
                0.0,
            );
        }
        for (number, bounds) in self.above.iter().chain(&self.below).enumerate() {
            let bound = bounds.places[LINEAR];
            let bound = if number < self.above.len() { Reading::Above(bound) } else { Reading::Below(bound) };
            take(bounds.ln_age, Exact::default(), bound, bounds.count);
        }
    }

    fn to_cover(&self, learnt: &mut Learnt) {
        learnt.cover_survey = Sample::default();
        self.campaigns(&mut |campaign| learnt.cover_survey.absorb(&campaign.sample, None));
    }

    fn to_front(&self, learnt: &mut Learnt) {
        learnt.front_survey.clear();
        self.campaigns(&mut |campaign| learnt.front_survey.insert(campaign, None));
        learnt.front_survey.has_fronts = self.count > 0.0;
    }
}

impl Serialize for Memory {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields =
            serializer.serialize_struct("Memory", FIELDS.len() - if HAS_SURVEYS { 0 } else { 2 })?;
        fields.serialize_field(FIELDS[0], &self.accepted)?;
        fields.serialize_field(FIELDS[1], &self.last)?;
        fields.serialize_field(FIELDS[2], &if HAS_SURVEYS { Marker::Layout2 } else { Marker::SpotsOnly })?;
        fields.serialize_field(FIELDS[3], &self.learnt.alarm)?;
        if HAS_SURVEYS {
            fields.serialize_field(FIELDS[4], &self.learnt.cover_survey)?;
        }
        fields.serialize_field(FIELDS[5], &self.learnt.cover_spot)?;
        if HAS_SURVEYS {
            fields.serialize_field(FIELDS[6], &self.learnt.front_survey)?;
        }
        fields.serialize_field(FIELDS[7], &self.learnt.front_spot)?;
        fields.serialize_field(FIELDS[8], &self.learnt.climate)?;
        fields.serialize_field(FIELDS[9], &self.order)?;
        fields.end()
    }
}

/// The first layout kept only the last reading.
fn order_after(last: &Option<Observation>) -> Order {
    let mut order = Order::default();
    last.iter().for_each(|last| order.pass(last));
    order
}

/// Either layout, in a format that names its fields.
#[derive(Deserialize)]
struct Named {
    accepted: u32,
    last: Option<Observation>,
    alarm: Marker,
    level: Option<Alarm>,
    covers: Option<Sample<f32, BINS>>,
    fronts: Option<Campaigns<f32, CAMPAIGNS, BINS>>,
    cover_survey: Option<FirstSurvey>,
    front_survey: Option<FirstSurvey>,
    cover_spot: Spot<f32, 2>,
    front_spot: Spot<f32, SPOT_GROUPS>,
    climate: Climate,
    order: Option<Order>,
}

impl Named {
    fn memory(self) -> Option<Memory> {
        let Self { accepted, last, cover_spot, front_spot, climate, .. } = self;
        let mut learnt = Learnt {
            alarm: self.alarm.alarm().or(self.level)?,
            cover_spot,
            front_spot,
            climate,
            ..Learnt::default()
        };
        if self.alarm.alarm().is_some() {
            self.cover_survey?.to_cover(&mut learnt);
            self.front_survey?.to_front(&mut learnt);
        } else if matches!(self.alarm, Marker::Layout2) {
            (learnt.cover_survey, learnt.front_survey) = (self.covers?, self.fronts?);
        }
        Some(Memory { accepted, last, order: self.order.unwrap_or(order_after(&last)), learnt })
    }
}

impl<'de> Deserialize<'de> for Memory {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut memory = Self::default();
        Self::deserialize_in_place(deserializer, &mut memory).map(|()| memory)
    }

    fn deserialize_in_place<D: Deserializer<'de>>(deserializer: D, place: &mut Self) -> Result<(), D::Error> {
        deserializer.deserialize_struct("Memory", FIELDS, EitherLayout(place))
    }
}

/// It writes in place, since a node's stack has no room for copies.
struct EitherLayout<'a>(&'a mut Memory);

impl<'de> Visitor<'de> for EitherLayout<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a monitor's memory")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let (Memory { accepted, last, order, learnt }, fields, mut marker) =
            (self.0, &mut fields, Marker::Layout2);
        read(fields, accepted)?;
        read(fields, last)?;
        read(fields, &mut marker)?;
        if matches!(marker, Marker::SpotsOnly) {
            learnt.cover_survey = Sample::default();
            learnt.front_survey.clear();
            read(fields, &mut learnt.alarm)?;
            read(fields, &mut learnt.cover_spot)?;
        } else if !HAS_SURVEYS {
            return Err(A::Error::custom("the memory is of a monitor with surveys"));
        } else if let Some(alarm) = marker.alarm() {
            let mut survey = FirstSurvey::default();
            learnt.alarm = alarm;
            read(fields, &mut survey)?;
            survey.to_cover(learnt);
            read(fields, &mut learnt.cover_spot)?;
            read(fields, &mut survey)?;
            survey.to_front(learnt);
        } else {
            read(fields, &mut learnt.alarm)?;
            read(fields, &mut learnt.cover_survey)?;
            read(fields, &mut learnt.cover_spot)?;
            present(fields.next_element_seed(InPlace(&mut learnt.front_survey))?)?;
        }
        read(fields, &mut learnt.front_spot)?;
        read(fields, &mut learnt.climate)?;
        if marker.alarm().is_some() {
            *order = order_after(last);
            return Ok(());
        }
        read(fields, order)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<(), A::Error> {
        *self.0 = Named::deserialize(MapAccessDeserializer::new(fields))?
            .memory()
            .ok_or_else(|| A::Error::custom("a memory lacks a field"))?;
        Ok(())
    }
}
