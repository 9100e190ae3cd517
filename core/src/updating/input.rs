//! A survey of one input, such as the cover or the strength of cores.

use super::estimate::Prior;
use super::sums::{BINS, Bins, Part, Sample, Sums};
use super::{Doubt, GiveBack, Reading, Update, UpdateError};
use crate::distribution::{Distribution, Moments, Quantiles};
use crate::math::Float;

/// On each side of a constant, the result reaches at most this many times as far as the readings do.
const REACH_OF_TAIL: f64 = 8.0;

/// Readings of one input from many places. Their order does not matter.
#[derive(Clone, Debug)]
pub struct InputSurvey<'a, F> {
    scale: InputScale<'a, F>,
    sample: Sample<F, BINS>,
    /// See [`InputScale::update`].
    extent: (F, F),
}

impl<'a, F: Float> InputSurvey<'a, F> {
    /// `prior` is what was assumed before any reading.
    pub fn new(prior: &'a Distribution<F>) -> Self {
        Self { scale: InputScale::new(prior), sample: Sample::default(), extent: (F::ZERO, F::ZERO) }
    }

    /// For a strength, whose scatter falls with its mean even if it was given as a normal variable. Weak cores would
    /// otherwise give it a chance to be zero.
    pub fn of_strength(prior: &'a Distribution<F>) -> Self {
        let mut survey = Self::new(prior);
        survey.scale.is_strength = true;
        survey
    }

    /// Adds a reading that stands for `count` places.
    #[inline(never)]
    pub fn add(&mut self, reading: Reading<F>, count: F) -> Result<(), UpdateError> {
        let deviation = self.scale.deviation(reading.checked(count)?);
        self.sample.add(deviation, count);
        let (low, high) = match deviation {
            Reading::Exactly(value) => (value, value),
            Reading::Above(bound) => (bound, F::INFINITY),
            Reading::Below(bound) => (-F::INFINITY, bound),
        };
        self.extent = (self.extent.0.min(low), self.extent.1.max(high));
        Ok(())
    }

    /// The distribution at a place that was not visited; the prior itself without readings.
    #[inline(never)]
    pub fn update(&self) -> Result<Update<Distribution<F>>, UpdateError> {
        self.scale.update(&self.sample.sums, self.sample.histogram.bins(), self.extent)
    }
}

/// Between an input's values and the deviations that are stored. Nodes hold those, so it must not change.
#[derive(Clone, Debug)]
pub(crate) struct InputScale<'a, F> {
    prior: &'a Distribution<F>,
    median: F,
    size: F,
    is_strength: bool,
}

impl<'a, F: Float> InputScale<'a, F> {
    #[inline(never)]
    pub fn new(prior: &'a Distribution<F>) -> Self {
        let [low, median, high] = [-F::ONE, F::ZERO, F::ONE].map(|score| prior.at_score(score, &[]));
        let size = median.abs().max(F::of(1.5) * (high - low));
        Self { prior, median, size: if size > F::ZERO { size } else { F::of(3.0) }, is_strength: false }
    }

    pub fn deviation(&self, reading: Reading<F>) -> Reading<F> {
        reading.map(|value| (value - self.median) / self.size)
    }

    pub fn part<'s>(&self, sums: &'s Sums<F>, bins: Bins<'s, F>) -> Part<'s, F> {
        Part { sums, bins, origin: self.median, unit: self.size }
    }

    /// `extent` is the lowest and the highest deviation that the readings allow, with 0 between them.
    #[inline(never)]
    pub fn update(
        &self,
        sums: &Sums<F>,
        bins: Bins<F>,
        extent: (F, F),
    ) -> Result<Update<Distribution<F>>, UpdateError> {
        if sums.total() == F::ZERO {
            return Ok(Update::new(self.prior.clone(), false, None));
        }
        let quantiles = Quantiles::from_fn(|score| self.prior.at_score(score, &[]));
        let [low, high] = [-F::TWO, F::TWO].map(|score| quantiles.at(score).0 - self.median);
        // A positive constant, or a positive variable that is skewed to the right by more than rounding.
        let is_skewed = quantiles.0[0] >= F::ZERO && high >= -F::of(1.01) * low;
        let is_proportional = self.median > F::ZERO && (is_skewed || self.is_strength);
        let prior = Prior::new(&quantiles, is_proportional);
        let parts = [self.part(sums, bins)];
        let estimate = prior.estimate(&parts);
        let mut predicted = prior.predictive(&estimate, &parts);
        if prior.sd == F::ZERO {
            // Readings that are all better than a constant must not give it a worse tail.
            let reach = |end: F| self.median + F::of(REACH_OF_TAIL) * end * self.size;
            predicted.0.iter_mut().for_each(|value| *value = value.within(reach(extent.0), reach(extent.1)));
        }
        let result = Distribution::tabulated(predicted).map_err(|_| UpdateError::NotAReading)?;

        // Which side is the safe one is not known here, so both are checked.
        let (Moments { mean, sd }, exact) = (result.moments(), parts[0].exact());
        let falls_short = |sign: F| {
            GiveBack::of_mean(sign * exact.mean, exact.count, Moments::with_sd(sign * mean, sd)).falls_short()
        };
        let is_off = sums.total() == exact.count && (falls_short(F::ONE) || falls_short(-F::ONE));
        Ok(Update::new(result, estimate.contradicts, is_off.then_some(Doubt::NotGivenBack)))
    }
}
