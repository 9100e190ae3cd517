//! How a forecast widens beyond the last reading.
//!
//! Real fronts do not keep one exponent, so no reading tells the growth after it. The latent variable
//! carries that error.

use crate::math::Float;
use crate::model::Ingress;

/// The sd of the exponent among measured series of carbonation depths; see docs/updating.md.
const EXPONENT_SD: f64 = 0.19;
/// The sd of its error beyond the last reading, at one place and for a whole population, where a part of
/// that is already in the scatter between places. Both are set on the same series.
pub const AHEAD_AT_SPOT: f64 = 0.26;
pub const AHEAD_OF_SURVEY: f64 = 0.13;
/// Inputs that scatter the exponent by this much, as rain and ageing do, are left to do so alone.
const OWN_EXPONENT_SD: f64 = 0.05;
/// By this age, the widening may give back this share of the scatter that the readings took away. So
/// readings that confirm the prior do not lower the index.
const HORIZON: (f64, f64) = (100.0, 0.7);

fn lacking<F: Float>(own_sd: F) -> F {
    (F::ONE - own_sd / F::of(OWN_EXPONENT_SD)).max(F::ZERO)
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Widening<F> {
    /// That of the last reading.
    pub ln_age: F,
    /// Of the exponent.
    pub sd: F,
}

impl<F: Float> Widening<F> {
    /// What the exponent lacks of its real scatter, if the model's inputs give it this sd.
    pub fn exponent_sd(own_sd: F) -> F {
        F::of(EXPONENT_SD) * lacking(own_sd)
    }

    /// `room` is the CoV that the readings have taken away.
    pub fn new(ahead: F, own_sd: F, room: F, ln_age: F) -> Self {
        let span = (F::of(HORIZON.0).ln() - ln_age).max(F::ONE);
        Self { ln_age, sd: (F::of(HORIZON.1) * room / span).min(ahead * lacking(own_sd)) }
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub fn apply(&self, ingress: &mut Ingress<F>, latent: F) {
        if self.sd > F::ZERO {
            ingress.correct(self.ln_age, F::ONE, self.sd * latent, F::ONE);
        }
    }
}
