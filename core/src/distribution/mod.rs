//! Probability distributions. Start with [`Distribution`].
//!
//! Constructors validate, so a distribution that exists can be computed with. In `f64` both tails
//! keep their relative accuracy down to a probability of 1e-15, at any scale of the variable.
//!
//! ```
//! use betaline_core::distribution::{Distribution, Family, Moments};
//!
//! let cover = Distribution::<f64>::new(Family::Normal, Moments::with_cov(40.0, 0.2))?;
//! assert!((cover.cdf(24.0) - 0.02275).abs() < 1e-5);
//! assert!((cover.quantile(0.05) - 26.84).abs() < 0.01);
//! # Ok::<(), betaline_core::distribution::DistributionError>(())
//! ```

mod block;
mod definition;
mod error;
mod family;
mod key;
mod mixture;
mod placed;
mod shape;
mod table;
mod truncation;

pub(crate) use block::write_tails;
pub use definition::Definition;
pub use error::DistributionError;
pub use family::{Family, Moments};
pub(crate) use table::{FINE_TABLE_LEN, TABLE_LEN};

use crate::math::spline::Spline;
use crate::math::{Float, Tails};
use mixture::Mixture;
use placed::Placed;
use shape::Shape;
use truncation::Truncation;

/// A variable at the scores from about −8 to 8.
pub(crate) type Quantiles<F> = Spline<F>;

/// The distribution of one variable, which may be a constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution<F> {
    placed: Placed<F>,
    moments: Moments<F>,
    /// The family that gives this distribution from its moments, if one does.
    family: Option<Family<F>>,
    truncation: Option<Truncation<F>>,
}

impl<F: Float> Distribution<F> {
    /// The member of a family with this mean and sd. An sd of 0 gives a constant.
    pub fn new(family: Family<F>, moments: Moments<F>) -> Result<Self, DistributionError> {
        if !(moments.mean.is_finite() && moments.sd.is_finite()) {
            return Err(DistributionError::NotFinite);
        }
        if moments.sd < F::ZERO {
            return Err(DistributionError::NegativeSpread);
        }
        if moments.sd == F::ZERO {
            return Self::constant(moments.mean);
        }
        Ok(Self { placed: family.member(moments)?, moments, family: Some(family), truncation: None })
    }

    /// Normal, with this mean and sd.
    pub fn normal(mean: F, sd: F) -> Result<Self, DistributionError> {
        Self::new(Family::Normal, Moments::with_sd(mean, sd))
    }

    /// Lognormal, with this mean and sd of the variable itself, not of its logarithm.
    pub fn lognormal(mean: F, sd: F) -> Result<Self, DistributionError> {
        Self::new(Family::Lognormal, Moments::with_sd(mean, sd))
    }

    /// A value without scatter.
    pub fn constant(value: F) -> Result<Self, DistributionError> {
        Ok(Self::of(Placed::new(Shape::Point, value, F::ONE)?, Moments::with_sd(value, F::ZERO)))
    }

    /// Uniform between two bounds.
    pub fn uniform(min: F, max: F) -> Result<Self, DistributionError> {
        let moments = Moments::with_sd(F::HALF * min + F::HALF * max, (max - min) / F::of(12.0).sqrt());
        Ok(Self {
            family: Some(Family::Uniform),
            ..Self::of(Placed::between(Shape::Uniform, min, max)?, moments)
        })
    }

    /// Triangular between two bounds, with its peak at `mode`.
    pub fn triangular(min: F, mode: F, max: F) -> Result<Self, DistributionError> {
        if Shape::<F>::IS_LEAN {
            return Err(DistributionError::LeftOut);
        }
        let peak = (mode - min) / (max - min);
        let placed = Placed::between(Shape::Triangular { mode: peak }, min, max)?;
        if !(min <= mode && mode <= max) {
            return Err(DistributionError::OutsideSupport);
        }
        let sd = (max - min) * ((F::ONE - peak + peak * peak) / F::of(18.0)).sqrt();
        let moments = Moments::with_sd(placed.value((F::ONE + peak) / F::of(3.0)), sd);
        Ok(Self::of(placed, moments))
    }

    /// A mixture of up to ten normal classes, each with its weight. The weights need not sum to 1.
    pub fn mixture(classes: &[(F, Moments<F>)]) -> Result<Self, DistributionError> {
        if Shape::<F>::IS_LEAN {
            return Err(DistributionError::LeftOut);
        }
        let (mixture, moments) = Mixture::new(classes)?;
        Ok(Self::of(Placed::new(Shape::Mixture(mixture), moments.mean, moments.sd)?, moments))
    }

    #[inline(never)]
    pub(crate) fn tabulated(quantiles: Quantiles<F>) -> Result<Self, DistributionError> {
        let (mean, sd) = quantiles.moments();
        if sd == F::ZERO {
            return Self::constant(mean);
        }
        let shape = Shape::Tabulated(Spline(quantiles.0.map(|value| (value - mean) / sd)));
        Ok(Self::of(Placed::new(shape, mean, sd)?, Moments::with_sd(mean, sd)))
    }

    fn of(placed: Placed<F>, moments: Moments<F>) -> Self {
        Self { placed, moments, family: None, truncation: None }
    }

    /// The same variable, given that it lies between `low` and `high`; either may be infinite.
    ///
    /// ```
    /// use betaline_core::distribution::Distribution;
    ///
    /// let upper_half = Distribution::<f64>::triangular(0.0, 1.0, 2.0)?.truncated(1.0, 2.0)?;
    /// assert_eq!(upper_half.truncation(), Some((1.0, 2.0)));
    /// assert!((upper_half.pdf(1.5) - 1.0).abs() < 1e-9 && (upper_half.survival(1.5) - 0.25).abs() < 1e-9);
    /// assert!((upper_half.upper_quantile(0.25) - 1.5).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn truncated(self, low: F, high: F) -> Result<Self, DistributionError> {
        if low.is_nan() || high.is_nan() {
            return Err(DistributionError::NotFinite);
        }
        if low >= high {
            return Err(DistributionError::BoundsReversed);
        }
        if let Some(value) = self.as_constant() {
            return if low <= value && value <= high {
                Ok(self)
            } else {
                Err(DistributionError::NothingLeft)
            };
        }
        let (old_low, old_high) = self.truncation().unwrap_or((low, high));
        let truncation = Truncation::new(&self.placed, low.max(old_low), high.min(old_high))?;
        Ok(Self { truncation: Some(truncation), ..self })
    }

    /// The distribution of `factor`·x + `offset`, for a positive factor: a change of unit.
    ///
    /// ```
    /// use betaline_core::distribution::Distribution;
    ///
    /// let millimetres = Distribution::<f64>::uniform(3.0, 5.0)?.rescaled(10.0, 0.0)?;
    /// assert_eq!((millimetres.moments().mean, millimetres.as_constant()), (40.0, None));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rescaled(&self, factor: F, offset: F) -> Result<Self, DistributionError> {
        if factor <= F::ZERO {
            return Err(DistributionError::NegativeSpread);
        }
        let moved = |x: F| factor * x + offset;
        let family = match self.family {
            Some(Family::Lognormal | Family::Gamma) if offset != F::ZERO => None,
            Some(Family::Beta { min, max }) => Some(Family::Beta { min: moved(min), max: moved(max) }),
            Some(Family::Weibull { min }) => Some(Family::Weibull { min: moved(min) }),
            Some(Family::WeibullMax { max }) => Some(Family::WeibullMax { max: moved(max) }),
            other => other,
        };
        let moments = Moments::with_sd(moved(self.moments.mean), factor * self.moments.sd);
        if self.as_constant().is_some() {
            return Self::constant(moments.mean);
        }
        let whole = Self { family, ..Self::of(self.placed.rescaled(factor, offset)?, moments) };
        match self.truncation() {
            Some((low, high)) => whole.truncated(moved(low), moved(high)),
            None => Ok(whole),
        }
    }

    /// The same family, not truncated, with other moments; normal where the family has no such member.
    pub(crate) fn with_moments(&self, moments: Moments<F>) -> Result<Self, DistributionError> {
        Self::new(self.family.unwrap_or(Family::Normal), moments)
            .or_else(|_| Self::new(Family::Normal, moments))
    }

    /// The same family, or else the same shape, and the same truncation, with other moments.
    pub(crate) fn remade(&self, moments: Moments<F>) -> Result<Self, DistributionError> {
        let whole = if self.family.is_none() && self.moments.sd > F::ZERO && moments.sd > F::ZERO {
            let factor = moments.sd / self.moments.sd;
            Self::of(self.placed.rescaled(factor, moments.mean - factor * self.moments.mean)?, moments)
        } else {
            self.with_moments(moments)?
        };
        match self.truncation() {
            Some((low, high)) => whole.truncated(low, high),
            None => Ok(whole),
        }
    }

    /// The mean and sd before any truncation.
    pub fn moments(&self) -> Moments<F> {
        self.moments
    }

    /// The bounds of the truncation, if there is one.
    pub fn truncation(&self) -> Option<(F, F)> {
        self.truncation.as_ref().map(Truncation::bounds)
    }

    /// The value, if there is no scatter.
    pub fn as_constant(&self) -> Option<F> {
        matches!(self.placed.shape, Shape::Point).then_some(self.moments.mean)
    }

    /// The probability density.
    pub fn pdf(&self, x: F) -> F {
        match &self.truncation {
            _ if x.is_nan() => x,
            Some(truncation) => truncation.pdf(&self.placed, x),
            None => self.placed.pdf(x),
        }
    }

    /// P(X ≤ x).
    pub fn cdf(&self, x: F) -> F {
        self.tails(x).below
    }

    /// P(X > x), computed directly, so that it is accurate where the cdf rounds to 1.
    pub fn survival(&self, x: F) -> F {
        self.tails(x).above
    }

    /// The value with this probability below it. Probabilities are clamped to [0, 1].
    pub fn quantile(&self, probability: F) -> F {
        self.at_tails(Tails::from_below(probability.within(F::ZERO, F::ONE)))
    }

    /// The value with this probability above it: the inverse of [`Self::survival`].
    pub fn upper_quantile(&self, probability: F) -> F {
        self.at_tails(Tails::from_above(probability.within(F::ZERO, F::ONE)))
    }

    pub(crate) fn tails(&self, x: F) -> Tails<F> {
        match &self.truncation {
            _ if x.is_nan() => Tails::from_below(x),
            Some(truncation) => truncation.tails(&self.placed, x),
            None => self.placed.tails(x),
        }
    }

    pub(crate) fn at_tails(&self, tails: Tails<F>) -> F {
        match &self.truncation {
            _ if tails.below.is_nan() => F::NAN,
            Some(truncation) => truncation.quantile(&self.placed, tails),
            None => self.placed.quantile(tails),
        }
    }
}
