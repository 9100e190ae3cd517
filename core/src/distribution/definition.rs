//! A distribution as the few numbers that define it, for storing and sending.

use super::shape::Shape;
use super::{Distribution, DistributionError, Family, Moments};
use crate::math::Float;

/// The most classes that a mixture in a definition can have.
const MOST_CLASSES: usize = 3;

/// What [`Distribution::definition`] gives. With serde its layout is stable, and new forms go at the end.
///
/// ```
/// use betaline_core::distribution::{Distribution, Family, Moments};
///
/// let cover = Distribution::<f64>::new(Family::Normal, Moments::with_sd(40.0, 8.0))?;
/// let stored = cover.definition().ok_or("it cannot be stored")?;
/// assert_eq!(stored.build()?.moments(), Moments::with_sd(40.0f32, 8.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Definition<F> {
    form: Form<F>,
    truncation: Option<(F, F)>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Form<F> {
    Constant(F),
    Member(Family<F>, Moments<F>),
    /// The lowest value, the mode and the highest.
    Triangular(F, F, F),
    Mixture(heapless::Vec<(F, Moments<F>), MOST_CLASSES>),
}

impl<F: Float> Distribution<F> {
    /// Its definition in single precision. `None` for what readings have made, for a mixture of more
    /// than three classes, and for a lognormal or a gamma variable that has been shifted.
    pub fn definition(&self) -> Option<Definition<f32>> {
        let single = |moments: Moments<F>| Moments::with_sd(moments.mean.single(), moments.sd.single());
        let value = |z| self.placed.value(z).single();
        let form = match (&self.placed.shape, self.family) {
            (Shape::Point, _) => Form::Constant(self.moments.mean.single()),
            (_, Some(family)) => Form::Member(family.single(), single(self.moments)),
            (&Shape::Triangular { mode }, _) => Form::Triangular(value(F::ZERO), value(mode), value(F::ONE)),
            (Shape::Mixture(mixture), _) if mixture.0.len() <= MOST_CLASSES => {
                let class = |&(weight, class): &(F, Moments<F>)| {
                    (
                        weight.single(),
                        Moments::with_sd(value(class.mean), (class.sd * self.moments.sd).single()),
                    )
                };
                Form::Mixture(mixture.0.iter().map(class).collect())
            }
            _ => return None,
        };
        Some(Definition {
            form,
            truncation: self.truncation().map(|(low, high)| (low.single(), high.single())),
        })
    }
}

impl<F: Float> Family<F> {
    fn single(self) -> Family<f32> {
        match self {
            Self::Normal => Family::Normal,
            Self::Lognormal => Family::Lognormal,
            Self::Beta { min, max } => Family::Beta { min: min.single(), max: max.single() },
            Self::Gamma => Family::Gamma,
            Self::Uniform => Family::Uniform,
            Self::Triangular => Family::Triangular,
            Self::Exponential => Family::Exponential,
            Self::Gumbel => Family::Gumbel,
            Self::Weibull { min } => Family::Weibull { min: min.single() },
            Self::WeibullMax { max } => Family::WeibullMax { max: max.single() },
        }
    }
}

impl<F: Float> Definition<F> {
    pub(crate) fn as_constant(&self) -> Option<F> {
        if let (Form::Constant(value), None) = (&self.form, self.truncation) {
            Some(*value).filter(|value| value.is_finite())
        } else {
            None
        }
    }

    /// Checks it, since it may have come from anywhere.
    #[inline(never)]
    pub fn build(&self) -> Result<Distribution<F>, DistributionError> {
        let whole = match self.form {
            Form::Constant(value) => Distribution::constant(value),
            Form::Member(family, moments) => Distribution::new(family, moments),
            Form::Triangular(min, mode, max) => Distribution::triangular(min, mode, max),
            Form::Mixture(ref classes) => Distribution::mixture(classes),
        };
        match self.truncation {
            Some((low, high)) => whole?.truncated(low, high),
            None => whole,
        }
    }
}
