//! The chloride contents of one hole or core, in the terms of the models.

use super::UpdateError;
use crate::math::{Float, normal};
use crate::model::reach_in_lengths;

/// Two numbers are fitted, so this many depths from the peak inwards leave one to check them.
const FEWEST_DEPTHS: usize = 3;
/// A content's error is taken to be in proportion to it plus this, in % of binder. Unweighted, the high
/// contents near the surface would decide the curve at the bar.
const ERROR_FLOOR: f64 = 0.3;
/// The deepest content is that of the mix if it is under this, in % of binder,
const CLEAN: f64 = 0.1;
/// or within this share of the one before it and at most half of the peak.
const LEVEL: f64 = 0.15;
/// So are the last two if neither is above the first of these, and they fall by no more than a laboratory's error.
const BACKGROUND: (f64, f64) = (0.2, 0.05);
/// In a mild profile it may be this share of the peak, up to the content that EN 206 allows in a reinforced mix.
const MILD: (f64, f64) = (0.7, 0.4);
/// The assumed convection zone stays unless its misfit is this many times another's, and beyond rounding.
const ZONE_PREFERENCE: (f64, f64) = (2.0, 0.005);
/// The diffusion length is sought from this share of the deepest point's depth to this multiple of it.
const LENGTHS: (f64, f64) = (0.01, 4.0);
/// A content that is this many errors' scales above the curve starts to draw it up, and from twice that the curve
/// passes through it.
const SHORTFALL: f64 = 0.25;
/// A curve is not drawn up beyond this share of the way to the surface's content, where its length has no bound.
const HIGHEST_SHARE: f64 = 0.8;
/// The surface content is not read, so beyond this many times the highest content it adds to the misfit: this
/// much for the square of its logarithm, which is the noise of some seven slices.
const UNSEEN_SURFACE: (f64, f64) = (2.0, 0.05);
/// Contents that differ by no more than this, in % of binder, show no ingress.
const FLAT: f64 = 0.12;
/// In mm. A flat profile that starts deeper says nothing of the surface.
const NEAR_SURFACE: f64 = 15.0;
/// The steps of each closer look at the length. The last leaves it within 0.01 %.
const TRIALS: [u8; 7] = [24, 6, 6, 6, 6, 6, 20];
/// No content, in % of binder, and no depth, in mm, is greater.
const GREATEST: (f64, f64) = (100.0, 1e4);

/// C = `initial` + (`surface` − `initial`)·erfc(max(x − `convection_zone`, 0)/`length`), in mm and % of binder.
///
/// ```
/// use betaline_core::updating::Hole;
///
/// let points = [(5.0f64, 1.99), (15.0, 1.04), (25.0, 0.57), (35.0, 0.43), (45.0, 0.40), (55.0, 0.40)];
/// let hole = Hole::fit(&points, 0.0, 0.0)?;
/// assert!(hole.shows_mix && (hole.content(50.0) - 0.40).abs() < 0.01 && (hole.surface - 2.6).abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Hole<F> {
    /// The content down to the end of the convection zone.
    pub surface: F,
    /// The depth of that zone.
    pub convection_zone: F,
    /// The content of the mix.
    pub initial: F,
    /// 2·√(D·t).
    pub length: F,
    /// Whether the deep slices showed the content of the mix; if not, it is the assumed one.
    pub shows_mix: bool,
}

impl<F: Float> Hole<F> {
    /// Fits points of depth and content, in order of depth, from their peak inwards. The assumed convection
    /// zone and content of the mix stay where the points do not tell. The curve is not far under any deep point.
    #[inline(never)]
    pub fn fit(all: &[(F, F)], assumed_zone: F, assumed_initial: F) -> Result<Self, UpdateError> {
        let is_possible = |&(depth, content): &(F, F)| {
            depth >= F::ZERO && depth < F::of(GREATEST.1) && content >= F::ZERO && content < F::of(GREATEST.0)
        };
        if !all.iter().all(is_possible)
            || !all.is_sorted_by(|a, b| a.0 <= b.0)
            || !is_possible(&(assumed_zone, assumed_initial))
        {
            return Err(UpdateError::NotAReading);
        }
        let (lowest, highest) = all
            .iter()
            .fold((F::INFINITY, F::ZERO), |(low, high), point| (low.min(point.1), high.max(point.1)));
        if highest - lowest <= F::of(FLAT) {
            return Self::flat(all, assumed_zone);
        }
        let peak = (0..all.len()).fold(0, |peak, at| if all[at].1 > all[peak].1 { at } else { peak });
        let peak = all.partition_point(|point| point.0 < all[peak].0);
        let points = &all[peak..];
        let (&[(top, highest), .., (_, before), (_, last)], true) =
            (points, points.chunk_by(|a, b| a.0 == b.0).count() >= FEWEST_DEPTHS)
        else {
            return Err(UpdateError::NoProfile);
        };
        let error =
            (F::of(LEVEL) * before).max(if last > F::of(CLEAN) { F::of(BACKGROUND.1) } else { F::ZERO });
        let is_within_error = before - last <= error && last - before <= F::TWO * error;
        let is_background = before.max(last) <= F::of(BACKGROUND.0)
            && before - last <= F::of(BACKGROUND.1)
            && last > F::of(CLEAN);
        let is_level = is_background
            || (is_within_error
                && last <= (F::HALF * highest).max((F::of(MILD.0) * highest).min(F::of(MILD.1))));
        let shows_mix = is_level || last <= F::of(CLEAN).max(assumed_initial);
        let initial = if is_level {
            F::HALF * (before + last)
        } else if shows_mix {
            last
        } else {
            assumed_initial
        };
        let with_zone = |convection_zone| {
            Self { surface: highest, convection_zone, initial, length: F::ONE, shows_mix }.closest(points)
        };
        let (assumed, seen) = (with_zone(assumed_zone), with_zone(if peak > 0 { top } else { F::ZERO }));
        let hole = if assumed.1 <= F::of(ZONE_PREFERENCE.0) * seen.1 + F::of(ZONE_PREFERENCE.1) {
            assumed.0
        } else {
            seen.0
        };
        let inner = points.iter().filter(|point| point.0 > F::HALF * points[points.len() - 1].0);
        let length = inner.map(|&point| hole.length_that_gives_back(point)).fold(hole.length, F::max);
        Some(Self { length, ..hole }).filter(Self::is_valid).ok_or(UpdateError::NoProfile)
    }

    /// All of its chloride is that of the mix.
    fn flat(points: &[(F, F)], convection_zone: F) -> Result<Self, UpdateError> {
        if points.chunk_by(|a, b| a.0 == b.0).count() < FEWEST_DEPTHS || points[0].0 > F::of(NEAR_SURFACE) {
            return Err(UpdateError::NoProfile);
        }
        let initial = points.iter().map(|point| point.1).sum::<F>() / F::count(points.len());
        let surface = initial + F::of(0.25 * FLAT);
        Ok(Self { surface, convection_zone, initial, length: points[0].0.max(F::ONE), shows_mix: true })
    }

    /// Whether its length tells how far chloride has come.
    pub fn shows_ingress(&self) -> bool {
        self.surface - self.initial > F::of(0.5 * FLAT)
    }

    /// Chloride that came in by a crack or a void is at the bar all the same, so it is not smoothed away.
    fn length_that_gives_back(&self, (depth, content): (F, F)) -> F {
        let (fitted, allowed) = (self.content(depth), F::of(SHORTFALL) * (content + F::of(ERROR_FLOOR)));
        let wanted = fitted + (F::TWO * (content - fitted - allowed)).min(content - fitted);
        if wanted <= fitted {
            return self.length;
        }
        let share = ((wanted - self.initial) / (self.surface - self.initial)).min(F::of(HIGHEST_SHARE));
        (depth - self.convection_zone) / normal::erfc_inverse(share)
    }

    /// The curve at a depth.
    pub fn content(&self, depth: F) -> F {
        self.initial + (self.surface - self.initial) * self.share(depth)
    }

    /// The depth at which it counts as having this content, where it [shows ingress](Self::shows_ingress).
    #[doc(hidden)]
    pub fn reach(&self, content: F) -> F {
        self.convection_zone + self.length * reach_in_lengths(content, self.initial, self.surface)
    }

    /// In single precision, for a [monitor](crate::monitor).
    pub fn single(&self) -> Hole<f32> {
        let [surface, convection_zone, initial, length] =
            [self.surface, self.convection_zone, self.initial, self.length].map(F::single);
        Hole { surface, convection_zone, initial, length, shows_mix: self.shows_mix }
    }

    fn share(&self, depth: F) -> F {
        ((depth - self.convection_zone).max(F::ZERO) / self.length).erfc()
    }

    pub(crate) fn is_valid(&self) -> bool {
        let is_depth = |depth: F| depth >= F::ZERO && depth < F::of(LENGTHS.1 * GREATEST.1);
        self.initial >= F::ZERO
            && self.surface > self.initial
            && self.surface < F::of(GREATEST.0)
            && is_depth(self.convection_zone)
            && is_depth(self.length)
            && self.length > F::ZERO
    }

    /// With the length and the surface content that fit best, and their misfit.
    fn closest(self, points: &[(F, F)]) -> (Self, F) {
        let weighted = || {
            points
                .iter()
                .map(|&(depth, content)| (depth, content, F::ONE / (content + F::of(ERROR_FLOOR)).squared()))
        };
        let with_length = |ln_length: F| {
            let (shape, mut products, mut squares) =
                (Self { length: ln_length.exp(), ..self }, F::ZERO, F::ZERO);
            for (depth, content, weight) in weighted() {
                let share = shape.share(depth);
                products += weight * share * (content - self.initial);
                squares += weight * share * share;
            }
            let rise = products / squares;
            let hole = Self { surface: self.initial + rise, ..shape };
            (
                hole,
                if hole.is_valid() {
                    let unseen = (hole.surface / (F::of(UNSEEN_SURFACE.0) * self.surface)).ln().max(F::ZERO);
                    weighted()
                        .map(|(depth, content, weight)| weight * (hole.content(depth) - content).squared())
                        .sum::<F>()
                        + F::of(UNSEEN_SURFACE.1) * unseen.squared()
                } else {
                    F::INFINITY
                },
            )
        };
        let deepest = points[points.len() - 1].0;
        let (mut low, mut high) = ((F::of(LENGTHS.0) * deepest).ln(), (F::of(LENGTHS.1) * deepest).ln());
        for count in TRIALS.map(usize::from) {
            let step = (high - low) / F::count(count);
            let trials =
                (0..=count).map(|node| low + F::count(node) * step).map(|at| (at, with_length(at).1));
            // Of equal fits the longest counts, which is the safe side.
            let best =
                trials.fold((low, F::INFINITY), |best, next| if next.1 <= best.1 { next } else { best }).0;
            (low, high) = ((best - step).max(low), (best + step).min(high));
        }
        with_length(F::HALF * (low + high))
    }
}
