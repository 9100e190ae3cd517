//! The error of the model itself, as a spot's readings show it.
//!
//! While a spot's readings are within the prior's range nothing is corrected, and Bayes' rule is plain.
//! Beyond it the model is moved to them, which is what a heavy-tailed error would do.

use super::informed::Informed;
use super::spot::{deepest_only, is_stuck, shortfall};
use super::sums::Exact;
use super::widening::{AHEAD_AT_SPOT, Widening};
use super::{Doubt, Update};
use crate::features::HAS_CHLORIDE;
use crate::math::least_squares::LeastSquares;
use crate::math::{Float, kernel, linear};
use crate::model::Ingress;
use crate::reliability::{Age, SMALL_ROOM, Space};

/// The sds of the logarithms of the factors on the depths and on the surface content, and of the exponent's
/// change. They are far wider than any model's error, so that the readings decide.
const CORRECTION_SDS: [f32; 3] = [1.5, 0.7, 0.3];
/// The correction starts where it would take this much off χ², and is whole from the second figure on.
const CORRECTION_RAMP: (f64, f64) = (6.0, 12.0);
/// χ² with one chance in a thousand at one degree of freedom, and what each further one adds to it.
pub const CONTRADICTION: (f64, f64) = (10.8, 2.5);
/// They give an sd to a tenth, which is enough for the scatter that is added.
const ROUGH_SAMPLES: usize = 32;
/// Readings that need the exponent lowered by more than this disagree with the model's growth.
const SLOWING: f64 = 0.05;

/// In errors of one reading. A latest reading that lies further than the first above the forecast is not given back,
/// and one that lies further than the second above any forecast disagrees with the earlier ones.
const SHORTFALLS: (f64, f64) = (2.8, 3.5);

/// How much of a correction is made, if it takes this much off χ².
pub fn corrected_share<F: Float>(gain: F) -> F {
    ((gain - F::of(CORRECTION_RAMP.0)) / F::of(CORRECTION_RAMP.1 - CORRECTION_RAMP.0))
        .max(F::ZERO)
        .min(F::ONE)
}

/// What readings have shown of a model's own error. See [`Updated::corrected`](super::Updated::corrected).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Correction<F> {
    /// The age at which a change of the exponent changes nothing.
    ln_age: F,
    pub(super) ln_stretch: F,
    pub(super) ln_surface: F,
    added_exponent: F,
    pub(super) widening: Widening<F>,
    /// Whether each sensor's deepest reading counts alone.
    pub(crate) deepest_only: bool,
}

impl<F: Float> Correction<F> {
    /// Those on all depths, and on the surface content.
    #[doc(hidden)]
    pub fn factors(&self) -> (F, F) {
        (self.ln_stretch.exp(), self.ln_surface.exp())
    }

    #[inline(always)]
    pub(super) fn moves(&self) -> bool {
        [self.ln_stretch, self.added_exponent, self.ln_surface] != [F::ZERO; 3]
    }

    #[cfg_attr(feature = "simd", inline(always))]
    pub(super) fn apply(&self, ingress: &mut Ingress<F>) {
        if self.moves() {
            ingress.correct(
                self.ln_age,
                kernel::exp(self.ln_stretch),
                self.added_exponent,
                kernel::exp(self.ln_surface),
            );
        }
    }

    fn moved(self, scores: &[F], share: F) -> Self {
        let step = |which: usize| share * F::widen(CORRECTION_SDS[which]) * scores[which];
        Self {
            ln_stretch: self.ln_stretch + step(0),
            ln_surface: self.ln_surface + step(1),
            added_exponent: self.added_exponent + step(2),
            ..self
        }
    }

    /// The numbers that [`Informed::correction`] needs, for a space with its latent variable.
    pub(crate) const fn storage_len(dimensions: usize, residuals: usize) -> usize {
        LeastSquares::<F>::storage_len(dimensions + CORRECTION_SDS.len(), residuals)
    }
}

impl<F: Float, const SURVEYS: bool> Informed<'_, F, SURVEYS> {
    /// For the spot's readings. `space` must have the latent variable.
    #[inline(never)]
    pub fn correction(&self, space: &Space<F>, scratch: &mut [F]) -> Update<Correction<F>> {
        if self.spot.is_empty() {
            return Update::new(self.correction, false, None);
        }
        let all = self.correction_from(false, space, scratch);
        if all.doubt != Some(Doubt::ReadingsDisagree) {
            return all;
        }
        // Growth that is faster than the model's stays, as the safe side.
        let mut start = *self;
        start.correction.added_exponent = all.result.added_exponent.max(F::ZERO);
        Update { result: start.correction_from(true, space, scratch).result, ..all }
    }

    #[inline(never)]
    fn correction_from(
        &self,
        only_deepest: bool,
        space: &Space<F>,
        scratch: &mut [F],
    ) -> Update<Correction<F>> {
        let mut ages = Exact::default();
        let mut latest = self.population.map_or(-F::INFINITY, |population| population.widening.ln_age);
        for group in self.spot.iter().filter(|group| !only_deepest || deepest_only(self.spot, group)) {
            ages.absorb(Exact::of(group.ln_age, group.count));
            latest = latest.max(group.ln_age);
        }
        let start = Correction { ln_age: ages.mean, deepest_only: only_deepest, ..self.correction };
        let samples = if SURVEYS { ROUGH_SAMPLES } else { ROUGH_SAMPLES / 2 };
        let depth = self.moments(space, samples, &|ingress| ingress.rank_depth(Age::by_ln_alone(ages.mean)));
        let cov = depth.sd / depth.mean.max(F::EPSILON);
        let own_sd = Self { frame: self.frame, ..Self::new(self.prepare, self.cover) }
            .moments(space, samples, &Ingress::exponent)
            .sd;
        // The latent variable has no part in the readings, so here its score is the exponent's error so far.
        let (past_sd, dimensions, groups) =
            (Widening::exponent_sd(own_sd), space.dimensions(), self.spot.len());
        let grown = |scores: &[F]| Correction {
            added_exponent: start.added_exponent + past_sd * scores[dimensions - 1],
            ..start
        };
        let misses = |correction, scores: &[F], out: &mut [F]| {
            Self { correction, ..*self }.sample(space, scores, out);
        };

        // The likeliest concrete, with the correction free and then without it.
        let point = &mut [F::ZERO; SMALL_ROOM + CORRECTION_SDS.len()][..dimensions + CORRECTION_SDS.len()];
        let mut fit = LeastSquares::new(point.len(), groups, scratch);
        let free = |scores: &[F], out: &mut [F]| {
            misses(grown(scores).moved(&scores[dimensions..], F::ONE), &scores[..dimensions], out)
        };
        let falls_short = |correction, scores: &[F]| {
            let ingress = Self { correction, ..*self }.sample(space, &scores[..dimensions], &mut []);
            ingress.map_or(F::ZERO, |ingress| shortfall(self.spot, &|depth, age| ingress.reading(depth, age)))
        };
        let corrected = |point: &[F]| grown(point).moved(&point[dimensions..], F::ONE);
        let with_correction = fit.approach(&free, point);
        let left = falls_short(corrected(point), point);
        let (of_readings, whole) = (linear::dot(fit.residuals, fit.residuals), corrected(point));
        let slope =
            |group| fit.gradient(group).nth(dimensions).unwrap_or_default() / F::widen(CORRECTION_SDS[0]);
        let information = cov.squared() * (0..groups).map(|group| slope(group).squared()).sum::<F>();
        let (scores, found) = point.split_at_mut(dimensions);
        let (mut fit, least) =
            (LeastSquares::new(dimensions, groups, scratch), with_correction - linear::dot(found, found));
        let uncorrected = |scores: &[F], out: &mut [F]| misses(grown(scores), scores, out);
        let mut gain = fit.settle(&uncorrected, scores) - least;
        // A search can end at a kink, such as where the convection zone reaches a sensor. That is no error of the model.
        if HAS_CHLORIDE && gain > F::of(CORRECTION_RAMP.0) {
            let afresh = &mut [F::ZERO; SMALL_ROOM][..dimensions];
            let other = fit.approach(&uncorrected, afresh) - least;
            if other < gain {
                gain = other;
                scores.copy_from_slice(afresh);
            }
        }
        let (share, plain) = (corrected_share(gain), grown(scores));
        let result = Correction {
            added_exponent: plain.added_exponent + share * (whole.added_exponent - plain.added_exponent),
            widening: Widening::new(
                F::of(AHEAD_AT_SPOT),
                own_sd,
                cov * (information / (F::ONE + information)).sqrt(),
                latest,
            ),
            ..plain.moved(found, share)
        };
        let allowed = F::of(CONTRADICTION.0) + F::of(CONTRADICTION.1) * F::count(groups - 1);
        let contradicts = gain.is_nan() || gain > F::of(CONTRADICTION.0);
        let is_short = share < F::ONE && falls_short(plain, scores) > F::of(SHORTFALLS.0);
        let disagree = of_readings > allowed
            || left > F::of(SHORTFALLS.1)
            || (contradicts && F::widen(CORRECTION_SDS[2]) * found[2] < -F::of(SLOWING));
        let doubt = if disagree {
            Some(Doubt::ReadingsDisagree)
        } else {
            (contradicts || is_short || is_stuck(self.spot) || left > F::of(SHORTFALLS.0))
                .then_some(Doubt::SpotContradicts)
        };
        Update::new(result, doubt.is_some(), doubt)
    }
}
