//! Readings at one place, and their likelihood.

use core::mem::discriminant;

use super::reading::checked_age;
use super::series::condense;
use super::{Reading, UpdateError};
use crate::features::HAS_CHLORIDE;
use crate::math::{Float, normal};
use crate::reliability::{Age, MOST_RESIDUALS};

/// A sensor's systematic error, unless it is given, as a share of the error of one reading.
const SYSTEMATIC_SHARE: f64 = 0.5;
/// A sensor's readings count as this many times more than bring their mean down to its systematic
/// error. Beyond that, their differences would be trusted more than a drifting sensor deserves.
const MOST_SURPLUS: f64 = 4.0;

/// Readings that differ by more than this many errors are averaged only where there is no room for both.
/// It is no round figure, so that readings to a tenth do not lie on it.
pub(super) const APART: f64 = 4.001;
/// Gaps in ln(age) that differ by less are equal, so that `f32` and `f64` choose the same.
pub(super) const TIE: f64 = 1e-5;
/// So many equal readings are of a stuck sensor, if a front would have grown by an error and so many mm meanwhile.
const STUCK: (f64, f64) = (5.0, 3.0);
/// Readings count as equal within this many mm, which is less than a step of whole millimetres.
const FLICKER: f64 = 0.451;
/// The groups that hold the values of up to six sensors, on a host as on a node. They tell the growth as well as more would.
pub const GROUPS_OF_VALUES: usize = 12;

/// What reads at a spot. Readings by equal sensors count as readings by one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Sensor<F> {
    pub(crate) depth: Option<F>,
    pub(crate) error_sd: F,
    #[cfg_attr(feature = "serde", serde(rename = "standing_sd"))]
    pub(crate) systematic_sd: F,
}

impl<F: Float> Sensor<F> {
    /// For the depth of the front, or for an input. `error_sd` is the whole error of one reading.
    pub fn new(error_sd: F) -> Self {
        Self { depth: None, error_sd, systematic_sd: F::of(SYSTEMATIC_SHARE) * error_sd }
    }

    /// For the chloride content at a depth in mm.
    ///
    /// ```
    /// use betaline_core::updating::{Reading, Sensor, Spot};
    ///
    /// let mut spot = Spot::<f32, 8>::default();
    /// spot.add(Sensor::new(0.05).at_depth(30.0), Reading::Below(0.1), 12.0, 1.0)?;
    /// assert!(!spot.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn at_depth(self, depth: F) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// The part of the error that no number of readings averages out; half of it by default.
    pub fn with_systematic_error(self, systematic_sd: F) -> Self {
        Self { systematic_sd, ..self }
    }

    /// The name under which [`Self::with_systematic_error`] was released.
    #[doc(hidden)]
    pub fn with_standing_error(self, systematic_sd: F) -> Self {
        self.with_systematic_error(systematic_sd)
    }

    /// The whole error of one reading, and the systematic error.
    pub fn errors(&self) -> (F, F) {
        (self.error_sd, self.systematic_sd)
    }

    pub(crate) fn is_valid(&self) -> bool {
        let is_size = |value: F| value >= F::of(1e-15) && value < F::of(1e15);
        is_size(self.error_sd)
            && is_size(self.systematic_sd)
            && self.systematic_sd <= self.error_sd
            && self.depth.is_none_or(is_size)
    }
}

/// Readings of one sensor at about one age.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Group<F> {
    pub sensor: Sensor<F>,
    /// Their mean.
    pub reading: Reading<F>,
    pub ln_age: F,
    pub count: F,
    /// One over the sd of the mean's random error.
    pub gain: F,
}

impl<F: Float> Group<F> {
    fn series(&self) -> (Sensor<F>, u8) {
        let kind = match self.reading {
            Reading::Exactly(_) => 0,
            Reading::Above(_) => 1,
            Reading::Below(_) => 2,
        };
        (self.sensor, kind)
    }

    /// Whether they are of one sensor, and are both values or both bounds on one side.
    #[cfg_attr(not(feature = "simd"), inline(never))]
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.sensor == other.sensor && discriminant(&self.reading) == discriminant(&other.reading)
    }

    /// Ages are averaged by their roots, in which a front grows about evenly.
    pub(super) fn root_of_age(&self) -> F {
        (F::HALF * self.ln_age).exp()
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        let share = other.count / (self.count + other.count);
        let roots = [self.root_of_age(), other.root_of_age()];
        if self.ln_age != other.ln_age {
            self.ln_age = F::TWO * (roots[0] + share * (roots[1] - roots[0])).ln();
        }
        self.reading = self.reading.map(|mean| mean + share * (other.reading.number() - mean));
        self.count += other.count;
    }
}

/// The readings at one place, in at most `GROUPS` groups, which is from 2 to 64. Beyond that number
/// of ages, the closest ones are averaged.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spot<F, const GROUPS: usize = 64>(pub(super) heapless::Vec<Group<F>, GROUPS>);

impl<F: Float, const GROUPS: usize> Spot<F, GROUPS> {
    /// Whether it has no readings.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds a reading that was made `count` times. For an input, any age will do. An error changes nothing.
    pub fn add(
        &mut self,
        sensor: Sensor<F>,
        reading: Reading<F>,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        const { assert!(GROUPS >= 2 && 2 * GROUPS <= MOST_RESIDUALS) };
        self.groups().add(sensor, reading, age, count)
    }

    /// Takes in the readings of other sensors, as they were averaged there. An error changes nothing.
    #[doc(hidden)]
    pub fn join<const OTHERS: usize>(&mut self, other: &Spot<F, OTHERS>) -> Result<(), UpdateError> {
        let mut joined = self.clone();
        for group in &other.0 {
            joined.groups().insert(*group)?;
        }
        joined.groups().weigh();
        *self = joined;
        Ok(())
    }

    pub(crate) fn groups(&mut self) -> Groups<'_, F> {
        Groups(&mut self.0)
    }
}

/// A spot of any size, so that firmware has its code only once.
pub(crate) struct Groups<'a, F>(&'a mut heapless::VecView<Group<F>>);

impl<F: Float> Groups<'_, F> {
    #[inline(never)]
    pub fn add(
        &mut self,
        sensor: Sensor<F>,
        reading: Reading<F>,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        if !sensor.is_valid() {
            return Err(UpdateError::NotAReading);
        }
        let new = Group {
            sensor,
            reading: reading.checked(count)?,
            ln_age: checked_age(age)?.ln(),
            count,
            gain: F::ZERO,
        };
        if !self.tightens_bound(&new) {
            self.insert(new)?;
        }
        self.weigh();
        Ok(())
    }

    /// Takes one reading of a sensor back, or all. Where it is not known which mean holds it, both neighbours go.
    #[inline(never)]
    pub fn take_back(&mut self, sensor: Sensor<F>, one: Option<(Reading<F>, F)>) {
        let (reading, age) = one.unwrap_or((Reading::Exactly(F::ZERO), F::ONE));
        let wrong = Group { sensor, reading, ln_age: age.ln(), count: -F::ONE, gain: F::ZERO };
        let is_alike = |group: &Group<F>| group.is_like(&wrong);
        let (mut known, mut least_miss) = (None, F::INFINITY);
        for (at, group) in self.0.iter().enumerate() {
            let miss = (group.reading.number() - reading.number()).abs();
            let is_it = if matches!(reading, Reading::Exactly(_)) {
                group.ln_age == wrong.ln_age
            } else {
                miss == F::ZERO
            };
            if is_alike(group) && is_it && miss < least_miss {
                (known, least_miss) = (Some(at), miss);
            }
        }
        let after = self.place_of(&wrong);
        for at in (0..self.0.len()).rev() {
            let group = &mut self.0[at];
            let goes = match known {
                _ if one.is_none() => group.sensor == sensor,
                Some(known) if known == at && group.count > F::ONE => {
                    group.absorb(&wrong);
                    false
                }
                Some(known) => known == at,
                // Condensing has spread a content over all that are not single readings.
                None if HAS_CHLORIDE && sensor.depth.is_some() => is_alike(group) && group.count != F::ONE,
                None => (at == after || at + 1 == after) && is_alike(group) && group.count > F::ONE,
            };
            if goes {
                super::in_order::remove(self.0, at);
            }
        }
        self.weigh();
    }

    #[inline(never)]
    fn place_of(&self, new: &Group<F>) -> usize {
        self.0.iter().take_while(|group| (group.series(), group.ln_age) < (new.series(), new.ln_age)).count()
    }

    #[inline(never)]
    fn weigh(&mut self) {
        for series in self.0.chunk_by_mut(Group::is_like) {
            let variance = random_variance(series[0].sensor, series.iter().map(|group| group.count).sum());
            series.iter_mut().for_each(|group| group.gain = (group.count / variance).sqrt());
        }
    }

    /// A front only advances, so the first "has reached" and the last "not yet" say all.
    fn tightens_bound(&mut self, new: &Group<F>) -> bool {
        let known =
            self.0.iter_mut().find(|group| (group.sensor, group.reading) == (new.sensor, new.reading));
        match (known, new.reading) {
            (Some(known), Reading::Above(_)) => known.ln_age = known.ln_age.min(new.ln_age),
            (Some(known), Reading::Below(_)) => known.ln_age = known.ln_age.max(new.ln_age),
            _ => return false,
        }
        true
    }

    fn insert(&mut self, new: Group<F>) -> Result<(), UpdateError> {
        if HAS_CHLORIDE && self.0.is_full() && condense(self.0, &new) {
            return Ok(());
        }
        let is_exact = matches!(new.reading, Reading::Exactly(_));
        // The last to be averaged are values far apart, then a jump in another sensor's latest, then bounds of different depths.
        let gap = |a: &Group<F>, b: &Group<F>, hides_latest: bool| {
            let penalty = match a.reading {
                Reading::Exactly(value)
                    if (value - b.reading.number()).abs() <= F::of(APART) * a.sensor.error_sd =>
                {
                    F::ZERO
                }
                Reading::Exactly(_) if hides_latest => F::of(10.0),
                Reading::Exactly(_) => F::ONE,
                _ => F::of(100.0),
            };
            if a.is_like(b) { (a.ln_age - b.ln_age).abs() + penalty } else { F::INFINITY }
        };
        let least = |gaps: &mut dyn Iterator<Item = F>| {
            let closer =
                |best: (usize, F), next: (usize, F)| if next.1 + F::of(TIE) < best.1 { next } else { best };
            gaps.enumerate().fold((0, F::INFINITY), closer)
        };
        let (nearest, own_gap) = least(&mut self.0.iter().map(|group| gap(group, &new, false)));
        let gap_after = |at: usize| {
            let second = &self.0[at + 1];
            let has_later =
                new.is_like(second) || self.0.get(at + 2).is_some_and(|next| next.is_like(second));
            gap(&self.0[at], second, !has_later)
        };
        let (pair, pair_gap) = least(&mut (0..self.0.len().saturating_sub(1)).map(gap_after));
        // The latest reading stays by itself, so that earlier ones cannot hide a change.
        let is_latest = is_exact && pair_gap.is_finite() && self.0[nearest].ln_age < new.ln_age;
        if (is_exact && own_gap == F::ZERO)
            || (self.0.is_full() && own_gap.is_finite() && own_gap <= pair_gap && !is_latest)
        {
            self.0[nearest].absorb(&new);
            return Ok(());
        }
        if self.0.is_full() && pair_gap.is_finite() {
            let second = super::in_order::remove(self.0, pair + 1).ok_or(UpdateError::TooManySensors)?;
            self.0[pair].absorb(&second);
        }
        let place = self.place_of(&new);
        super::in_order::insert(self.0, place, new).ok_or(UpdateError::TooManySensors)
    }
}

/// The variance of a sensor's mean is that of independent readings, but never below its systematic
/// error's. Gives the part of it that all readings share.
fn shared_variance<F: Float>(sensor: Sensor<F>, count: F) -> F {
    let (single, systematic) = (sensor.error_sd.squared(), sensor.systematic_sd.squared());
    let count = count.min(F::of(MOST_SURPLUS) * single / systematic);
    if count * systematic > single && count > F::ONE {
        ((count * systematic - single) / (count - F::ONE)).min(F::of(0.99) * single)
    } else {
        F::ZERO
    }
}

/// The rest, for each of `count` readings.
fn random_variance<F: Float>(sensor: Sensor<F>, count: F) -> F {
    let single = sensor.error_sd.squared();
    (single - shared_variance(sensor, count))
        * (count * sensor.systematic_sd.squared() / (F::of(MOST_SURPLUS) * single)).max(F::ONE)
}

/// Whether a group still counts where the readings disagree. A lower bound always does. Any other gives way
/// to a greater value at the same depth, or a clearly greater one further in, unless it is an upper bound from before that.
pub(super) fn deepest_only<F: Float>(groups: &[Group<F>], group: &Group<F>) -> bool {
    let overrules = |other: &Group<F>| {
        let is_deeper = HAS_CHLORIDE
            && other.sensor.depth.zip(group.sensor.depth).is_some_and(|(own, known)| own > known);
        let margin = if is_deeper { F::TWO * other.sensor.error_sd } else { F::ZERO };
        (is_deeper || other.sensor.depth == group.sensor.depth)
            && other.reading.number() > group.reading.number() + margin
            && match (other.reading, group.reading) {
                (Reading::Below(_), _) | (_, Reading::Above(_)) => false,
                (Reading::Exactly(_), Reading::Exactly(_)) => true,
                _ => other.ln_age <= group.ln_age,
            }
    };
    !groups.iter().any(overrules)
}

/// Whether a sensor of the front has shown the same depth for longer than any rounding explains.
pub(super) fn is_stuck<F: Float>(groups: &[Group<F>]) -> bool {
    let (mut latest, mut count, mut is_level) = (None::<&Group<F>>, F::ZERO, false);
    for group in groups.iter().rev() {
        if !latest.is_some_and(|latest| latest.is_like(group)) {
            let is_front = group.sensor.depth.is_none() && matches!(group.reading, Reading::Exactly(_));
            (latest, count, is_level) = (Some(group), F::ZERO, is_front);
        }
        let Group { reading, ln_age, sensor, .. } = latest.unwrap_or(group);
        is_level &= (group.reading.number() - reading.number()).abs() < F::of(FLICKER);
        count += group.count;
        let growth = F::HALF * reading.number() * (*ln_age - group.ln_age);
        if is_level && count >= F::of(STUCK.0) && growth > F::of(STUCK.1) && growth > sensor.error_sd {
            return true;
        }
    }
    false
}

/// The most, in errors of one reading, by which any sensor's latest reading lies above what is predicted.
pub(super) fn shortfall<F: Float>(groups: &[Group<F>], predict: &dyn Fn(Option<F>, Age<F>) -> F) -> F {
    let is_latest = |at: usize| groups.get(at + 1).is_none_or(|next| !next.is_like(&groups[at]));
    let of_group = |(at, group): (usize, &Group<F>)| match group.reading {
        Reading::Exactly(value) if is_latest(at) => {
            let Sensor { depth, error_sd, systematic_sd } = group.sensor;
            // Contents may have been condensed with the latest, whose rise then shows only in their mean.
            let is_mean = HAS_CHLORIDE && depth.is_some();
            let error = if is_mean {
                systematic_sd.max(error_sd / group.count.within(F::ONE, F::of(4.0)).sqrt())
            } else {
                error_sd
            };
            (value - predict(depth, Age::by_ln_alone(group.ln_age))) / error
        }
        _ => F::ZERO,
    };
    groups.iter().enumerate().map(of_group).fold(F::ZERO, F::max)
}

/// Turns what each group would show into its residual, for `N` samples side by side. The squares of a sample's
/// residuals add up to −2·ln(likelihood).
#[cfg_attr(feature = "simd", inline(always))]
pub(super) fn residuals<F: Float, const N: usize>(
    groups: &[Group<F>],
    only_deepest: bool,
    mut rows: &mut [[F; N]],
) {
    for series in groups.chunk_by(Group::is_like) {
        let (own, sensor);
        ((own, rows), sensor) = (rows.split_at_mut(series.len()), series[0].sensor);
        let (mut precision, mut weighted, mut count) = (F::ZERO, [F::ZERO; N], F::ZERO);
        for (misses, group) in own.iter_mut().zip(series) {
            for at in 0..N {
                misses[at] -= group.reading.number();
                weighted[at] += group.gain.squared() * misses[at];
            }
            precision += group.gain.squared();
            count += group.count;
        }
        // Taking this share of the mean miss off each one makes them independent.
        let shared = shared_variance(sensor, count);
        let common = if shared > F::ZERO {
            (F::ONE - F::ONE / (F::ONE + shared * precision).sqrt()) / precision
        } else {
            F::ZERO
        };
        let of_bound = |score: F| (-F::TWO * normal::ln_cdf_and_slope(score).0).max(F::ZERO).sqrt();
        for (misses, group) in own.iter_mut().zip(series) {
            let is_overruled = only_deepest && !deepest_only(groups, group);
            for at in 0..N {
                misses[at] = match group.reading {
                    _ if is_overruled => F::ZERO,
                    Reading::Exactly(_) if only_deepest => misses[at] / sensor.error_sd,
                    Reading::Exactly(_) => group.gain * (misses[at] - common * weighted[at]),
                    Reading::Above(_) => of_bound(misses[at] / sensor.error_sd),
                    Reading::Below(_) => of_bound(-misses[at] / sensor.error_sd),
                };
            }
        }
    }
}
