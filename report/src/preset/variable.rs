use std::sync::Arc;

use betaline_core::distribution::{Distribution, DistributionError, Family, Moments};

use crate::readings::Archive;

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
