use std::sync::Arc;

use betaline_core::distribution::{Distribution, DistributionError, Family, Moments};
use betaline_core::model::{Input, Role};

use crate::archive::Archive;

/// A distribution, with what a reader needs to recognise it.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// The `dist` of a project file, or [`Self::CONSTANT`].
    pub family: &'static str,
    pub distribution: Distribution<f64>,
    /// The bounds that define it, if any; a truncation is part of the distribution.
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// The test results that it was fitted to.
    pub archive: Option<Arc<Archive>>,
}

impl Variable {
    pub const CONSTANT: &'static str = "constant";

    /// Stands for the family of what readings have made of a variable.
    pub const MEASURED: &'static str = "updated";

    pub fn constant(value: f64) -> Result<Self, DistributionError> {
        let distribution = Distribution::constant(value)?;
        Ok(Self { family: Self::CONSTANT, distribution, min: None, max: None, archive: None })
    }

    /// For what readings have made of it: the beta, lognormal or normal distribution with the same mean and sd.
    pub fn nearest_member(&self, updated: &Distribution<f64>) -> Option<Distribution<f64>> {
        if updated.definition().is_some() {
            return Some(updated.clone());
        }
        let moments = updated.moments();
        let bounded = self.min.zip(self.max).map(|(min, max)| Family::Beta { min, max });
        let skewed = (updated.quantile(0.001) > 0.0 && moments.mean > updated.quantile(0.5))
            .then_some(Family::Lognormal);
        [bounded, skewed, Some(Family::Normal)]
            .into_iter()
            .find_map(|family| Distribution::new(family?, moments).ok())
    }

    pub(super) fn new(family: Family<f64>, mean: f64, sd: f64) -> Result<Self, DistributionError> {
        Self::of_family(family, Moments::with_sd(mean, sd))
    }

    pub(super) fn with_cov(family: Family<f64>, mean: f64, cov: f64) -> Result<Self, DistributionError> {
        Self::of_family(family, Moments::with_cov(mean, cov))
    }

    /// A beta variable, whose sd is cut where it would pile up at a bound.
    pub(super) fn within((min, max): (f64, f64), mean: f64, sd: f64) -> Result<Self, DistributionError> {
        let share = (mean - min) / (max - min);
        let nearest = share.min(1.0 - share);
        if nearest <= 0.0 {
            return Self::constant(mean);
        }
        // At this sd, the smaller of its two shape parameters is 1.
        let widest = (max - min) * (share * (1.0 - share) * nearest / (1.0 + nearest)).sqrt();
        Self::new(Family::Beta { min, max }, mean, sd.min(widest))
    }

    /// With another mean, and the same family and CoV as far as the input's physical limits allow. A temperature
    /// and a cover keep their sd instead, which does not grow with them.
    pub fn with_mean(&self, mean: f64, input: &Input) -> Result<Self, DistributionError> {
        let Moments { mean: own, sd } = self.distribution.moments();
        let upper = self.distribution.truncation().map(|cut| cut.1).or(self.max);
        match upper.filter(|&upper| upper >= input.range.1) {
            _ if matches!(input.role, Some(Role::Temperature | Role::Cover)) => {
                self.rescaled(1.0, mean - own)
            }
            _ if mean == 0.0 => Self::constant(mean),
            Some(upper) => Self::within((0.0, upper), mean, sd * mean / own),
            None => self.rescaled(mean / own, 0.0),
        }
    }

    pub fn of_family(family: Family<f64>, moments: Moments<f64>) -> Result<Self, DistributionError> {
        let distribution = Distribution::new(family, moments)?;
        let (start, end) = (|| Some(distribution.quantile(0.0)), || Some(distribution.upper_quantile(0.0)));
        let (name, min, max) = match family {
            Family::Lognormal => ("lognormal", None, None),
            Family::Beta { min, max } => ("beta", Some(min), Some(max)),
            Family::Gamma => ("gamma", None, None),
            Family::Uniform => ("uniform", start(), end()),
            Family::Triangular => ("triangular", start(), end()),
            Family::Exponential => ("exponential", start(), None),
            Family::Gumbel => ("gumbel", None, None),
            Family::Weibull { min } => ("weibull", Some(min), None),
            Family::WeibullMax { max } => ("weibull-max", None, Some(max)),
            _ => ("normal", None, None),
        };
        Ok(Self { family: name, distribution, min, max, archive: None })
    }

    pub fn truncated(self, low: f64, high: f64) -> Result<Self, DistributionError> {
        Ok(Self { distribution: self.distribution.truncated(low, high)?, ..self })
    }

    pub fn rescaled(&self, factor: f64, offset: f64) -> Result<Self, DistributionError> {
        let [min, max] = [self.min, self.max].map(|bound| bound.map(|bound| factor * bound + offset));
        Ok(Self { distribution: self.distribution.rescaled(factor, offset)?, min, max, ..self.clone() })
    }

    pub fn mean(&self) -> f64 {
        self.distribution.moments().mean
    }

    pub fn scatters(&self) -> bool {
        self.distribution.as_constant().is_none()
    }
}
