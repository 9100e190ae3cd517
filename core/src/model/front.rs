//! A front that advances with a power of age.

use super::Ingress;
use super::formula::{Sample, Values, padded};
use crate::math::{Float, kernel};
use crate::reliability::{Age, Response};

/// As good as no growth, and it keeps the age of initiation defined.
const LEAST_EXPONENT: f64 = 1e-6;

/// A front at `offset` + `first_year`·t^`exponent` mm, and the cover that it must cross.
#[derive(Clone, Copy)]
pub(crate) struct Front<F> {
    pub cover: F,
    pub offset: F,
    pub first_year: F,
    pub exponent: F,
}

impl<F: Float> Front<F> {
    /// The logarithm of the age at which it reaches the cover; infinite if that is never, or at once.
    pub fn ln_initiation(&self) -> F {
        let way = (self.cover - self.offset).max(F::ZERO) / self.first_year.max(F::MIN_POSITIVE);
        kernel::ln(way) / self.exponent.max(F::of(LEAST_EXPONENT))
    }

    /// Makes it this deep at an age, and adds `added_exponent` to its exponent.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn pin(&mut self, age: Age<F>, depth: F, added_exponent: F) {
        if self.offset > F::ZERO {
            self.offset *= depth / self.front(age);
        }
        self.exponent = (self.exponent + added_exponent).within(F::ZERO, F::ONE);
        self.first_year = (depth - self.offset) * kernel::exp(-self.exponent * age.ln);
    }
}

impl<F: Float> Sample<F> for Front<F> {
    const PARTS: usize = 4;
    const INGRESS: Option<fn(Self) -> Ingress<F>> = Some(Ingress::Front);

    #[inline(always)]
    fn parts(self) -> Values<F> {
        padded([self.cover, self.offset, self.first_year, self.exponent])
    }

    #[inline(always)]
    fn from_parts([cover, offset, first_year, exponent, ..]: Values<F>) -> Self {
        Self { cover, offset, first_year, exponent }
    }

    #[inline(always)]
    fn response(&self, age: Age<F>) -> Response<F> {
        Response {
            resistance: self.cover,
            action: self.offset + self.first_year * kernel::exp(self.exponent * age.ln),
        }
    }
}
