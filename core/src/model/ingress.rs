//! One sample of any durability model, as readings and what-if questions see it.

use super::formula::Sample;
use super::front::Front;
use super::profile::{Profile, reach_in_lengths};
use crate::math::{Float, kernel};
use crate::reliability::{Age, Output, Response};

/// Where corrosion never starts, the logarithm still rises by this for each mm of margin, to guide a search.
const NEVER_SLOPE: f64 = 0.1;
/// No cover is this deep, in mm.
const DEEPEST: f64 = 1000.0;
/// Beyond this logarithm of an age in years, initiation is as good as never.
const LN_NEVER: f64 = 12.0;

#[derive(Clone, Copy)]
pub(crate) enum Ingress<F> {
    Front(Front<F>),
    Profile(Profile<F>),
}

impl<F: Float> Ingress<F> {
    pub fn response(&self, age: Age<F>) -> Response<F> {
        match self {
            Self::Front(front) => front.response(age),
            Self::Profile(profile) => profile.response(age),
        }
    }

    pub fn margin(&self, age: Age<F>) -> F {
        match self {
            Self::Front(front) => front.margin(age),
            Self::Profile(profile) => profile.margin(age),
        }
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub fn critical_front(&self) -> Front<F> {
        match self {
            Self::Front(front) => *front,
            Self::Profile(profile) => profile.critical_front(),
        }
    }

    /// The greatest cover that fails.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn front(&self, age: Age<F>) -> F {
        self.critical_front().front(age)
    }

    /// The age at which corrosion starts. Where that is never, it is large and still slopes for a search.
    pub fn initiation(&self) -> F {
        let ln = self.critical_front().ln_initiation();
        let never = F::of(LN_NEVER);
        kernel::exp(match ln {
            _ if ln == F::INFINITY => {
                F::TWO * never
                    + F::of(NEVER_SLOPE) * self.margin(Age::by_ln_alone(F::ZERO)).min(F::of(0.5 * DEEPEST))
            }
            _ if ln > never => F::TWO * never - never * never / ln,
            _ => ln,
        })
    }

    /// For a limit state that is reached `period` years after corrosion starts.
    pub fn with_propagation(&self, output: Output, age: Age<F>, period: F) -> F {
        let started = || age.earlier_by(period);
        match output {
            Output::Action => self.response(age).action,
            Output::Resistance => self.response(age).resistance,
            Output::Reserve => self.response(started()).reserve(),
            Output::Front if period > age.years => -F::INFINITY,
            Output::Front => self.front(started()),
            Output::Margin => self.margin_after(age, period),
        }
    }

    pub fn margin_after(&self, age: Age<F>, period: F) -> F {
        // In depths, the margin would be flat while the period outlasts the age.
        if period > F::ZERO { kernel::ln(self.initiation() + period) - age.ln } else { self.margin(age) }
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub fn paced(mut self, factor: F) -> Self {
        match &mut self {
            Self::Front(front) => front.first_year *= factor,
            Self::Profile(profile) => profile.first_year *= factor,
        }
        self
    }

    /// What a sensor shows: the chloride content at its depth, or without one the depth of the front.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn reading(&self, depth: Option<F>, age: Age<F>) -> F {
        match (self, depth) {
            (Self::Profile(profile), Some(depth)) => profile.content(depth, age),
            _ => self.front(age).within(F::ZERO, F::of(DEEPEST)),
        }
    }

    /// The depth that a survey is about: that of the front, or the [`Profile::reach`] of this chloride content.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn reach(&self, content: (F, bool), age: Age<F>) -> F {
        match self {
            Self::Front(front) => front.front(age),
            Self::Profile(profile) => profile.reach(content, age),
        }
    }

    /// The depth by which samples are ranked: that of the front, or the diffusion length, which stays as it
    /// is when profiles teach other contents.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn rank_depth(&self, age: Age<F>) -> F {
        match self {
            Self::Front(front) => front.front(age),
            Self::Profile(profile) => profile.diffusion_length(age),
        }
    }

    /// The offset and the first year's growth of [`Self::reach`], and those of [`Self::rank_depth`].
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn laws(&self, content: F) -> [(F, F); 2] {
        match self {
            Self::Front(front) => [(front.offset, front.first_year); 2],
            Self::Profile(profile) => [
                (profile.delta_x, reach_in_lengths(content, profile.c_0, profile.c_s) * profile.first_year),
                (F::ZERO, profile.first_year),
            ],
        }
    }

    /// The power of age that it grows with.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn exponent(&self) -> F {
        match self {
            Self::Front(front) => front.exponent,
            Self::Profile(profile) => profile.exponent,
        }
    }

    /// Makes [`Self::reach`] this deep at an age, and adds to its exponent. See [`Profile::pin`].
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn pin(&mut self, content: (F, bool), age: Age<F>, depth: F, added_exponent: F) {
        match self {
            Self::Front(front) => front.pin(age, depth, added_exponent),
            Self::Profile(profile) => profile.pin(content, age, depth, added_exponent),
        }
    }

    /// Multiplies all its depths at an age by `stretch` and its surface content by `surface`, and adds to its exponent.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn correct(&mut self, ln_age: F, stretch: F, added_exponent: F, surface: F) {
        let (offset, first_year, exponent) = match self {
            Self::Front(front) => (&mut front.offset, &mut front.first_year, &mut front.exponent),
            Self::Profile(profile) => {
                profile.set_surface(surface * profile.c_s);
                (&mut profile.delta_x, &mut profile.first_year, &mut profile.exponent)
            }
        };
        let corrected = (*exponent + added_exponent).within(F::ZERO, F::ONE);
        *offset *= stretch;
        *first_year *= stretch * kernel::exp((*exponent - corrected) * ln_age);
        *exponent = corrected;
    }
}
