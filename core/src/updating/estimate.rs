//! The mean and the sd of a component's population, from a prior and readings.
//!
//! The sd comes from the readings' own scatter alone, and the mean from their mean alone. So a surprising
//! mean cannot widen the result, and better readings cannot give a worse one.

use super::Reading;
use super::sums::{Exact, Part};
use crate::distribution::Quantiles;
use crate::math::{Float, normal};

/// The share of a prior's variance that is taken to be within one component; the rest is between components.
const WITHIN_SHARE: f64 = 0.5;
/// That expectation is worth this many readings.
const PRIOR_FREEDOM: f64 = 4.0;
/// The degrees of freedom of the mean's heavy-tailed prior.
pub const TAIL_FREEDOM: f64 = 4.0;
/// The expected scatter falls with the mean, down to this share: a depth of 0 is not read exactly.
const LEAST_LEVEL: f64 = 1.0 / 3.0;
/// A mean of less than this share of the prior's counts as that, so that it has a logarithm.
const LEAST_MEAN: f64 = 0.01;
/// Where a constant proves wrong, its sd is at least this share of the error. Even six such sds do not
/// undo a change to the safe side.
pub const CONSTANT_DOUBT: f64 = 0.15;
/// A mean this many sds from the expected one contradicts the prior, and so does this many times its scatter.
const CONTRADICTION: (f64, f64) = (2.0, 1.35);
/// A constant is contradicted by a mean that is off by this share.
const CONSTANT_CONTRADICTION: f64 = 0.25;
/// A bound that is missed by this many sds counts as a value, since the formulas would lose their digits.
const FAR_BOUND: f64 = 6.0;
/// Each takes half a step, which settles also where most readings are bounds.
const STEPS_WITH_BOUNDS: usize = 40;
/// Gives a constant the shape of a lognormal variable; its size cancels.
const CONSTANT_SHAPE: f64 = 0.1;

/// What was expected before any reading.
pub struct Prior<F> {
    /// Its quantiles, or their logarithms if it `is_proportional`.
    pub shape: Quantiles<F>,
    pub mean: F,
    pub sd: F,
    /// Whether it is positive, with a scatter in proportion to its mean.
    pub is_proportional: bool,
    /// The most scatter to expect within one component, where that is known: a CoV, and an sd beside it.
    pub most_within: Option<(F, F)>,
}

/// A population, as far as it is known.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<F> {
    pub mean: F,
    /// Within the component.
    pub scatter: F,
    /// At a place that was not visited: the scatter and the error of the mean together.
    pub sd: F,
    /// The prior's sd at this mean.
    pub expected_sd: F,
    pub freedom: F,
    /// The readings, with each bound counted by what it tells.
    pub readings: Exact<F>,
    pub contradicts: bool,
}

/// The sd of the logarithm of a lognormal variable.
pub fn ln_sd<F: Float>(cov: F) -> F {
    cov.squared().ln_1p().sqrt()
}

impl<F: Float> Prior<F> {
    pub fn new(quantiles: &Quantiles<F>, is_proportional: bool) -> Self {
        let (mean, sd) = quantiles.moments();
        let mut node = quantiles.0.iter();
        let shape = Quantiles::from_fn(|score| {
            let value = node.next().copied().unwrap_or_default();
            match (sd > F::ZERO, is_proportional) {
                (true, true) => value.max(F::MIN_POSITIVE).ln(),
                (true, false) => value,
                (false, _) => F::of(CONSTANT_SHAPE) * score,
            }
        });
        Self { shape, mean, sd, is_proportional, most_within: None }
    }

    /// Bounds are replaced by what is expected of them, until that settles (Dempster et al. 1977).
    #[inline(never)]
    pub fn estimate(&self, parts: &[Part<F>]) -> Estimate<F> {
        let mut exact = Exact::default();
        parts.iter().for_each(|part| exact.absorb(part.exact()));
        let mut estimate = self.given(exact);
        let (mut mean, mut scatter) = (estimate.mean, estimate.scatter);
        let has_bounds = parts.iter().any(|part| part.bounds().next().is_some());
        for _ in 0..if has_bounds { STEPS_WITH_BOUNDS } else { 0 } {
            let mut all = exact;
            for part in parts {
                part.bounds()
                    .for_each(|bounds| all.absorb(imputed(bounds, self.is_proportional, mean, scatter)));
            }
            estimate = self.given(all);
            (mean, scatter) = (F::HALF * (mean + estimate.mean), F::HALF * (scatter + estimate.scatter));
        }
        estimate
    }

    #[inline(never)]
    fn given(&self, readings: Exact<F>) -> Estimate<F> {
        let (count, squares) = (readings.count, readings.squares.max(F::ZERO));
        let own_freedom = (count - F::ONE).max(F::ZERO);
        if self.sd == F::ZERO {
            let error = if count > F::ZERO { readings.mean - self.mean } else { F::ZERO };
            let freedom = own_freedom.max(F::ONE);
            let scatter = (squares / freedom).sqrt();
            let sd = (scatter * (F::ONE + F::ONE / count.max(F::ONE)).sqrt())
                .max(F::of(CONSTANT_DOUBT) * error.abs());
            let contradicts = error.abs() > F::of(CONSTANT_CONTRADICTION) * self.mean.abs();
            return Estimate {
                mean: self.mean + error,
                scatter,
                sd,
                expected_sd: F::ZERO,
                freedom,
                readings,
                contradicts,
            };
        }
        let within_at = |level: F| {
            let most = |(cov, sd): (F, F)| (cov * level * self.mean).squared() + sd * sd;
            (F::of(WITHIN_SHARE) * (level * self.sd).squared())
                .min(self.most_within.map_or(F::INFINITY, most))
        };
        let within = within_at(F::ONE);
        let between = self.sd.squared() - within;

        // The prior's pull on the mean fades as the readings contradict it (Tweedie's formula, for Student's t).
        let (miss, unit) = match self.is_proportional {
            true => (
                (readings.mean / self.mean).max(F::of(LEAST_MEAN)).ln(),
                ln_sd(self.sd / self.mean) / self.sd,
            ),
            false => (readings.mean - self.mean, F::ONE),
        };
        let pull = within / (within + count * between);
        let surprise = (miss / unit).squared() * (F::ONE - pull) / between;
        let shift = miss * (F::ONE - pull / (F::ONE + surprise / F::of(TAIL_FREEDOM)));
        let (mean, level) = match self.is_proportional {
            true => (self.mean * shift.exp(), shift.exp().max(F::of(LEAST_LEVEL))),
            false => (self.mean + shift, F::ONE),
        };

        let freedom = F::of(PRIOR_FREEDOM) + own_freedom;
        let variance = (F::of(PRIOR_FREEDOM) * within_at(level) + squares) / freedom;
        let of_mean = variance / count.max(within / between);
        let (scatter, expected_sd) = (variance.sqrt(), self.sd * level);
        let contradicts = surprise > F::of(CONTRADICTION.0).squared()
            || scatter > F::of(CONTRADICTION.1) * expected_sd.max(self.sd);
        Estimate {
            mean,
            scatter,
            sd: (variance + of_mean).sqrt(),
            expected_sd,
            freedom,
            readings,
            contradicts,
        }
    }
}

/// The exact readings that tell as much as these bounds do of a normal or a lognormal population.
#[inline(never)]
pub fn imputed<F: Float>((bound, count): (Reading<F>, F), is_proportional: bool, mean: F, sd: F) -> Exact<F> {
    let (side, limit) = (if matches!(bound, Reading::Above(_)) { F::ONE } else { -F::ONE }, bound.number());
    let is_lognormal = is_proportional && mean > F::ZERO;
    let spread = if is_lognormal { ln_sd(sd / mean) } else { sd };
    let beyond = if is_lognormal {
        (limit.max(F::MIN_POSITIVE) / mean).ln() + F::HALF * spread * spread
    } else {
        limit - mean
    };
    if (side * beyond).abs() >= F::of(FAR_BOUND) * spread {
        return Exact::of(limit, if side * beyond > F::ZERO { count } else { F::ZERO });
    }
    let score = side * beyond / spread;
    let (ln_chance, hazard) = normal::ln_cdf_and_slope(-score);
    let information = (hazard * (hazard - score)).within(F::EPSILON, F::ONE);
    let (shift, square) = if is_lognormal {
        let moment = |power: F| (normal::ln_cdf_and_slope(side * power * spread - score).0 - ln_chance).exp();
        let (first, second) = (moment(F::ONE), (spread * spread).exp() * moment(F::TWO));
        (mean * (first - F::ONE), mean * mean * (second - F::TWO * first + F::ONE))
    } else {
        (side * sd * hazard, sd * sd * (F::ONE + score * hazard))
    };
    // Pooling adds the square of the shift again, so it is taken off here.
    let squares = square - sd * sd * (F::ONE - information) - shift * shift / information;
    Exact { count: count * information, mean: mean + shift / information, squares: count * squares }
}
