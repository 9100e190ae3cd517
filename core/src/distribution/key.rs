//! What tells two distributions apart on a shelf.

use super::shape::Shape;
use super::{Distribution, Family, Moments};
use crate::math::Float;
use crate::sampling::Key;

impl<F: Float> Distribution<F> {
    /// Without its place and its scale, which its table does not depend on.
    pub(crate) fn key_of_shape(&self) -> Key {
        let of = |kind, numbers: &[F]| Key::default().and(kind).and_numbers(numbers);
        match self.placed.shape {
            Shape::Point => of(0, &[]),
            Shape::Normal => of(1, &[]),
            Shape::Lognormal { sigma } => of(2, &[sigma]),
            Shape::Beta { a, b } => of(3, &[a, b]),
            Shape::Gamma { shape } => of(4, &[shape]),
            Shape::Uniform => of(5, &[]),
            Shape::Triangular { mode } => of(6, &[mode]),
            Shape::Gumbel => of(7, &[]),
            Shape::Weibull { shape } => of(8, &[shape]),
            Shape::Mixture(ref mixture) => of(9, &[]).and_fields(mixture),
            Shape::Tabulated(ref quantiles) => of(10, &quantiles.0),
        }
    }

    pub(crate) fn key(&self) -> Key {
        let (low, high) = self.truncation().unwrap_or((F::NAN, F::NAN));
        self.key_of_shape().and_numbers(&[
            self.placed.location,
            self.placed.scale,
            self.moments.mean,
            low,
            high,
        ])
    }

    /// The same but for its scale, with this mean. Its CoV is rounded, so that all such distributions give the same one.
    pub(crate) fn scaled_to(&self, mean: F) -> Option<Self> {
        let cov = F::widen((self.moments.sd / self.moments.mean).single());
        let family = if cov == F::ZERO { Some(Family::Normal) } else { self.family };
        let family = family.filter(|family| matches!(family, Family::Normal | Family::Lognormal))?;
        let whole = Self::new(family, Moments::with_cov(mean, cov)).ok()?;
        match self.truncation() {
            Some((low, high)) if low == F::ZERO && high == F::INFINITY => whole.truncated(low, high).ok(),
            cut => cut.is_none().then_some(whole),
        }
    }

    /// The place and the scale of one that is normal, or with its sigma, of one that is lognormal.
    pub(crate) fn as_normal(&self) -> Option<(F, F, Option<F>)> {
        let sigma = match self.placed.shape {
            Shape::Normal => None,
            Shape::Lognormal { sigma } => Some(sigma),
            _ => return None,
        };
        self.truncation.is_none().then_some((self.placed.location, self.placed.scale, sigma))
    }
}
