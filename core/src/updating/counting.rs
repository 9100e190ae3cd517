//! The share of places that fail by the readings as they are, which a smooth fit must not thin out.

use super::Reading;
use super::sums::{Exact, Part};
use crate::distribution::Distribution;
use crate::math::Float;

/// The covers are summed in this many steps,
const STEPS: usize = 160;
/// up to this score of their fit. A front that is deeper fails them all.
const HIGHEST_SCORE: f64 = 3.0;
/// A share that is no more than this above that of the fit agrees with it.
const LEAST_EXCESS: f64 = 0.01;

/// The covers of a component, or the depths of its front.
#[derive(Clone, Copy)]
pub struct Places<'a, F> {
    /// As the forecast has them.
    pub fitted: &'a Distribution<F>,
    /// The share of the readings that lie below a value, if there are any.
    pub as_read: Option<&'a dyn Fn(F) -> F>,
}

impl<F: Float> Places<'_, F> {
    /// Readings that are at most this share younger than the last are of the same survey.
    pub const SAME_SURVEY: f64 = 0.1;

    /// By the fit, and as read.
    #[inline(never)]
    fn below(&self, value: F) -> [F; 2] {
        let fitted = self.fitted.cdf(value);
        [fitted, self.as_read.map_or(fitted, |below| below(value))]
    }

    /// Whether more than the `allowed` share of all pairs of a cover and a depth fail as they were read, and
    /// more than by the fit.
    pub fn fail_as_read(covers: Self, depths: Self, allowed: F) -> bool {
        let step = covers.fitted.at_score(F::of(HIGHEST_SCORE), &[]) / F::count(STEPS);
        let (mut failing, mut before) = ([F::ZERO; 2], [F::ZERO; 2]);
        for value in (0..=STEPS).map(|number| F::count(number) * step) {
            let (thinner, shallower) = (covers.below(value + step), depths.below(value));
            for way in 0..2 {
                failing[way] += (thinner[way] - before[way]) * (F::ONE - shallower[way]);
            }
            before = thinner;
        }
        failing[1] > allowed && failing[1] > failing[0] + F::of(LEAST_EXCESS)
    }
}

impl<F: Float> Reading<F> {
    /// A bound counts as the nearest value to the mean that it allows.
    #[doc(hidden)]
    pub fn nearest_to(self, mean: F) -> F {
        match self {
            Self::Exactly(value) => value,
            Self::Above(bound) => mean.max(bound),
            Self::Below(bound) => mean.min(bound),
        }
    }
}

impl<F: Float> Part<'_, F> {
    /// Not without readings, nor if a node stored them before it kept a histogram.
    pub fn can_be_counted(&self) -> bool {
        let [below, above] = self.split(self.origin);
        self.sums.total() > F::ZERO && below + above > self.sums.exact.count - F::HALF
    }

    /// The count and the mean of all readings, with each bound at the nearest value to a forecast that it allows.
    #[inline(never)]
    pub fn nearest_to(&self, forecast: F) -> Exact<F> {
        let mut all = self.exact();
        self.bounds().for_each(|(bound, count)| all.absorb(Exact::of(bound.nearest_to(forecast), count)));
        all
    }

    /// Of several together, for [`Places::as_read`]. `mean` is that of the forecast.
    #[inline(never)]
    pub fn share_below(parts: &[Self], value: F, mean: F) -> F {
        let (mut above, mut total) = (F::ZERO, F::ZERO);
        for part in parts {
            let bounds = part.bounds().filter(|(bound, _)| bound.nearest_to(mean) >= value);
            above += part.split(value)[1] + bounds.map(|(_, count)| count).sum();
            total += part.sums.total();
        }
        F::ONE - above / total
    }
}
