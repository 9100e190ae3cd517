//! The chloride content against depth and age, by the error function.

use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::formula::{Formula, Sample, Values, padded, required};
use super::front::Front;
use super::{Ingress, Role};
use crate::math::{Float, Tails, kernel};
use crate::reliability::{Age, Response};

/// In mm²; it rounds the margin's corner at the convection zone over a tenth of a millimetre.
const BEND: f64 = 0.01;
/// Millimetres of margin for each e-fold by which the surface content falls short of the critical one.
/// Any positive number gives the same failures; this one keeps the margin's slopes alike.
const MARGIN_PER_SHORTFALL: f64 = 50.0;
/// The margin, in millimetres, where the mix itself already holds the critical content.
const MARGIN_IF_CONTAMINATED: f64 = -1e4;
/// Nearer to either end of a profile, the depth of a content says little of the diffusion length.
const REACH_SHARES: (f64, f64) = (0.05, 0.5);
/// A content that was found inside is taken to be at most this share of the way to the surface's. Nearer to it,
/// the profile would have to be level for several times its depth.
const HIGHEST_INNER_SHARE: f64 = 0.7;
/// The convection zone takes at most the first share of a profile's reach, so that some of it still grows. A young sample
/// keeps its own greater share, up to the second.
const MOST_CONVECTION: (f64, f64) = (0.7, 0.95);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile<F> {
    cover: F,
    pub delta_x: F,
    pub c_0: F,
    pub c_s: F,
    pub c_crit: F,
    /// 2·√(D·t) is `first_year`·t^`exponent` mm.
    pub first_year: F,
    pub exponent: F,
    /// The depth of the critical content over 2·√(D·t).
    pub critical_depth: F,
}

/// For a share from 0 to 1.
#[cfg_attr(feature = "simd", inline(always))]
fn erfc_inverse<F: Float>(share: F) -> F {
    -kernel::score(Tails::from_below(F::HALF * share)) * F::of(FRAC_1_SQRT_2)
}

#[cfg_attr(feature = "simd", inline(always))]
fn critical_depth<F: Float>(c_crit: F, c_0: F, c_s: F) -> F {
    erfc_inverse(((c_crit - c_0) / (c_s - c_0)).max(F::MIN_POSITIVE).min(F::ONE))
}

/// At a depth beyond the convection zone, for a diffusion length 2·√(D·t).
#[inline(always)]
fn content<F: Float>(depth: F, length: F, c_0: F, c_s: F) -> F {
    let inside = F::TWO * kernel::smaller_tail(F::of(SQRT_2) * depth / length);
    c_0 + (c_s - c_0) * if depth > F::ZERO { inside } else { F::ONE }
}

/// [`Profile::reach`] beyond the convection zone, over 2·√(D·t).
#[cfg_attr(feature = "simd", inline(always))]
pub(crate) fn reach_in_lengths<F: Float>(content: F, c_0: F, c_s: F) -> F {
    erfc_inverse(
        ((content - c_0) / (c_s - c_0).max(F::EPSILON)).within(F::of(REACH_SHARES.0), F::of(REACH_SHARES.1)),
    )
}

impl<F: Float> Profile<F> {
    /// From the inputs of the model `M`. D at one year is `diffusivity`·exp(`ln_factor`).
    #[cfg_attr(feature = "simd", inline(always))]
    pub(super) fn new<M: Formula<F>>(values: Values<F>, diffusivity: F, ln_factor: F) -> Self {
        let cover = values[const { required(M::DESCRIPTION, Role::Cover) }];
        let ageing = values[const { required(M::DESCRIPTION, Role::Ageing) }];
        let c_s = values[const { required(M::DESCRIPTION, Role::SurfaceContent) }];
        let delta_x = values[const { required(M::DESCRIPTION, Role::ConvectionDepth) }];
        let c_crit = values[const { required(M::DESCRIPTION, Role::CriticalContent) }];
        let c_0 = values[const { required(M::DESCRIPTION, Role::InitialContent) }];
        Self {
            cover,
            delta_x,
            c_0,
            c_s,
            c_crit,
            first_year: F::TWO * kernel::sqrt(diffusivity) * kernel::exp(F::HALF * ln_factor),
            exponent: F::HALF * (F::ONE - ageing),
            critical_depth: critical_depth(c_crit, c_0, c_s),
        }
    }

    #[inline(always)]
    pub fn diffusion_length(&self, age: Age<F>) -> F {
        self.first_year * kernel::exp(self.exponent * age.ln)
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub fn content(&self, depth: F, age: Age<F>) -> F {
        content(depth - self.delta_x, self.diffusion_length(age), self.c_0, self.c_s)
    }

    /// The critical content's front. Its offset is infinite if that content is everywhere, or nowhere.
    #[inline(always)]
    pub fn critical_front(&self) -> Front<F> {
        let offset = if self.c_s <= self.c_crit { -F::INFINITY } else { self.delta_x };
        // Some of the surface's chloride is at every depth from the start.
        let is_everywhere = self.c_0 > self.c_crit || (self.c_crit <= F::ZERO && self.c_s > F::ZERO);
        Front {
            cover: self.cover,
            offset: if is_everywhere { F::INFINITY } else { offset },
            first_year: self.critical_depth * self.first_year,
            exponent: self.exponent,
        }
    }

    /// The depth of a chloride content, as far as that is within [`REACH_SHARES`] of the way from the mix's
    /// content to the surface's. So every profile has one, also if it is nowhere that high.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn reach(&self, content: (F, bool), age: Age<F>) -> F {
        self.delta_x + self.reach_in_lengths(content) * self.diffusion_length(age)
    }

    /// A content that was itself found inside may be a greater share of the surface's.
    #[cfg_attr(feature = "simd", inline(always))]
    fn reach_in_lengths(&self, (content, is_inside): (F, bool)) -> F {
        let highest = if is_inside && content > self.c_0 { HIGHEST_INNER_SHARE } else { REACH_SHARES.1 };
        let share = (content - self.c_0) / (self.c_s - self.c_0).max(F::EPSILON);
        erfc_inverse(share.within(F::of(REACH_SHARES.0), F::of(highest)))
    }

    /// Makes [`Self::reach`] this deep at an age, and adds to the exponent that it grows with. If the
    /// content `is_inside`, the surface content is first raised as far as that needs.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn pin(&mut self, (content, is_inside): (F, bool), age: Age<F>, depth: F, added_exponent: F) {
        if is_inside && content > self.c_0 {
            self.set_surface(self.c_s.max(self.c_0 + (content - self.c_0) / F::of(HIGHEST_INNER_SHARE)));
        }
        let lengths = self.reach_in_lengths((content, is_inside));
        let inverse = F::ONE / (self.delta_x + lengths * self.diffusion_length(age) + F::EPSILON);
        let own_share = self.delta_x * inverse;
        // A front alone does not tell whether it is shallow for a thin convection zone, so the zone takes most of that.
        let share =
            if is_inside { own_share * depth * inverse } else { own_share.max(F::of(MOST_CONVECTION.0)) };
        self.delta_x = self.delta_x.min(share.min(F::of(MOST_CONVECTION.1)) * depth);
        // The convection zone does not grow, so the rest must grow the faster. Slower growth gets no such credit.
        let growing =
            if added_exponent > F::ZERO { (F::ONE - self.delta_x / depth).max(F::HALF) } else { F::ONE };
        self.exponent = (self.exponent + added_exponent / growing).within(F::ZERO, F::ONE);
        self.first_year = (depth - self.delta_x) / lengths * kernel::exp(-self.exponent * age.ln);
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub fn set_surface(&mut self, c_s: F) {
        if c_s != self.c_s {
            (self.c_s, self.critical_depth) = (c_s, critical_depth(self.c_crit, self.c_0, c_s));
        }
    }
}

impl<F: Float> Sample<F> for Profile<F> {
    const PARTS: usize = 8;
    const INGRESS: Option<fn(Self) -> Ingress<F>> = Some(Ingress::Profile);

    #[inline(always)]
    fn parts(self) -> Values<F> {
        let Self { cover, delta_x, c_0, c_s, c_crit, first_year, exponent, critical_depth } = self;
        padded([cover, delta_x, c_0, c_s, c_crit, first_year, exponent, critical_depth])
    }

    #[inline(always)]
    fn from_parts(
        [cover, delta_x, c_0, c_s, c_crit, first_year, exponent, critical_depth, ..]: Values<F>,
    ) -> Self {
        Self { cover, delta_x, c_0, c_s, c_crit, first_year, exponent, critical_depth }
    }

    #[inline(always)]
    fn response(&self, age: Age<F>) -> Response<F> {
        Response { resistance: self.c_crit, action: self.content(self.cover, age) }
    }

    /// The content at a sound bar is flat at c_0, so the search follows the front instead.
    #[cfg_attr(feature = "simd", inline(always))]
    fn margin(&self, age: Age<F>) -> F {
        let front = self.front(age);
        let shortfall = kernel::ln(self.c_crit.max(F::EPSILON) / self.c_s.max(F::EPSILON));
        // The depth below the convection zone, bent so that it stays positive and keeps sloping.
        let depth = self.cover - self.delta_x;
        let without_front = F::HALF * (depth + kernel::sqrt(depth * depth + F::of(BEND)))
            + F::of(MARGIN_PER_SHORTFALL) * shortfall;
        let margin = if front == -F::INFINITY { without_front } else { self.cover - front };
        if front == F::INFINITY { F::of(MARGIN_IF_CONTAMINATED) } else { margin }
    }

    #[cfg_attr(feature = "simd", inline(always))]
    fn front(&self, age: Age<F>) -> F {
        self.critical_front().front(age)
    }
}
