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
    /// The lowest and the highest deviation that the readings allow, with 0 between them.
    extent: (F, F),
}

impl<'a, F: Float> InputSurvey<'a, F> {
    /// `prior` is what was assumed before any reading.
    pub fn new(prior: &'a Distribution<F>) -> Self {
        Self { scale: InputScale::new(prior), sample: Sample::default(), extent: (F::ZERO, F::ZERO) }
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
        let mut update = self.scale.update(&self.sample.sums, self.sample.histogram.bins())?;
        if let (Some(constant), None) = (self.scale.prior.as_constant(), update.result.as_constant()) {
            // Readings that are all better than a constant must not give it a worse tail.
            let [low, high] = [self.extent.0, self.extent.1]
                .map(|end| constant + F::of(REACH_OF_TAIL) * end * self.scale.size);
            let cut = Quantiles::from_fn(|score| update.result.at_score(score, &[]).within(low, high));
            update.result = Distribution::tabulated(cut).map_err(|_| UpdateError::NotAReading)?;
        }
        Ok(update)
    }
}

/// Between an input's values and the deviations that are stored. Nodes hold those, so it must not change.
#[derive(Clone, Debug)]
pub(crate) struct InputScale<'a, F> {
    prior: &'a Distribution<F>,
    median: F,
    size: F,
}

impl<'a, F: Float> InputScale<'a, F> {
    #[inline(never)]
    pub fn new(prior: &'a Distribution<F>) -> Self {
        let [low, median, high] = [-F::ONE, F::ZERO, F::ONE].map(|score| prior.at_score(score, &[]));
        let size = median.abs().max(F::of(1.5) * (high - low));
        Self { prior, median, size: if size > F::ZERO { size } else { F::of(3.0) } }
    }

    pub fn deviation(&self, reading: Reading<F>) -> Reading<F> {
        reading.map(|value| (value - self.median) / self.size)
    }

    pub fn part<'s>(&self, sums: &'s Sums<F>, bins: Bins<'s, F>) -> Part<'s, F> {
        Part { sums, bins, origin: self.median, unit: self.size }
    }

    #[inline(never)]
    pub fn update(&self, sums: &Sums<F>, bins: Bins<F>) -> Result<Update<Distribution<F>>, UpdateError> {
        if sums.total() == F::ZERO {
            return Ok(Update::new(self.prior.clone(), false, None));
        }
        let quantiles = Quantiles::from_fn(|score| self.prior.at_score(score, &[]));
        let [low, high] = [-F::TWO, F::TWO].map(|score| quantiles.at(score).0 - self.median);
        // A positive constant, or a positive variable that is skewed to the right by more than rounding.
        let is_proportional =
            quantiles.0[0] >= F::ZERO && self.median > F::ZERO && high >= -F::of(1.01) * low;
        let prior = Prior::new(&quantiles, is_proportional);
        let parts = [self.part(sums, bins)];
        let estimate = prior.estimate(&parts);
        let result = Distribution::tabulated(prior.predictive(&estimate, &parts))
            .map_err(|_| UpdateError::NotAReading)?;

        // Which side is the safe one is not known here, so both are checked.
        let (Moments { mean, sd }, exact) = (result.moments(), parts[0].exact());
        let falls_short = |sign: F| {
            GiveBack::of_mean(sign * exact.mean, exact.count, Moments::with_sd(sign * mean, sd)).falls_short()
        };
        let is_off = sums.total() == exact.count && (falls_short(F::ONE) || falls_short(-F::ONE));
        Ok(Update::new(result, estimate.contradicts, is_off.then_some(Doubt::NotGivenBack)))
    }
}
