//! Where to sample: around the likeliest concrete, and around the likeliest ways for it to fail.

use super::{Observed, SMALL_ROOM, Wanted, draw_scores};
use crate::features::HAS_SURVEYS;
use crate::math::least_squares::{LeastSquares, Residuals, STRANDED};
use crate::math::{Float, linear};
use crate::reliability::Age;
use crate::reliability::space::Space;
use crate::sampling::Sobol;

/// The efficiency is only estimated, so one round tempers by at most this factor.
const MOST_TEMPERING_STEP: f64 = 16.0;
/// In roundings; it keeps the covariance positive definite.
const JITTER: f64 = 32.0;
/// Centres closer than this, in sds, serve the same samples.
const SPACING: f64 = 0.8;
/// The sd, in scores, within which a design point lies on the limit state.
const TIGHTNESS: f64 = 0.15;
/// In scores: about where the deepest of a few hundred readings lies.
const BEYOND: f64 = 2.8;
const BEND_PROBES: usize = 24;
/// On a node, and on a host, whose many samples reach further along the ridge.
const BEND_ALLOWANCES: [f64; 2] = [1.5, 2.5];
/// Slopes at the mode are taken forwards, and those at other centres backwards by this many scores. So both sides of a kink get
/// samples, such as that where the convection zone reaches a sensor.
const BACKWARD_STEP: f64 = -0.25;
/// Under this many times the least efficiency, a node's readings pin no combination of the inputs to less than this many
/// scores times that efficiency's root. That widens the ridge only where it is narrowest, whereas tempering also loses
/// what the readings say faintly, such as the growth.
const BLUR: (f64, f64) = (2.5, 0.06);
const MOST_TEMPERINGS: usize = 5;

/// A mixture of normals, whose numbers stay in the storage.
///
/// `ROOM` is the most values, and the most residuals, that a point can have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan<F, const ROOM: usize> {
    /// Lowering it drops the design points that were added last.
    pub centres: usize,
    /// So many of them can have a covariance of their own. The others share the last.
    pub(super) factors: usize,
    /// Whether there are readings; without any, the covariance is the identity.
    pub(super) is_narrowed: bool,
    /// The determinant of the mode's factor.
    pub(super) volume: F,
    /// The factor on the variances of the readings' errors.
    pub(super) tempering: F,
    /// No weight counts for more than this.
    pub(super) heaviest: F,
    /// The misfit with that factor.
    pub(super) lowest: F,
    /// |u|² + |r|² at the mode, which follows χ² where the model is right.
    pub(super) misfit: F,
    pub(super) residuals: usize,
    /// The numbers of the factor that blurs the residuals; 0 if they stay sharp.
    pub(super) blur_len: usize,
}

/// Which design point to sample around.
#[derive(Clone, Copy)]
pub struct Aim<F> {
    pub age: Age<F>,
    /// The number of the way to fail.
    pub way: usize,
    /// The position of a cover that is integrated in closed form, and so needs no aiming.
    pub cover: Option<usize>,
    /// Whether to add a point further out on that course, where a few deep readings have left a second way that the
    /// search does not find.
    pub and_beyond: bool,
}

impl<F: Float> Aim<F> {
    pub fn at(age: Age<F>, state: &dyn Observed<F>) -> Self {
        Self { age, way: 0, cover: state.cover(), and_beyond: false }
    }
}

pub(super) struct Layout<S> {
    /// The mode, and then the design points.
    pub centres: S,
    /// The Cholesky factors of their covariances. The likely samples lie on a curved ridge, which has turned by
    /// the time it reaches a design point.
    pub factors: S,
    /// Added to the residuals under tempering, so that the mode stays where it was. Tempering alone
    /// would pull it towards the prior, which is unsafe where the readings are bad.
    pub offsets: S,
    pub blur: S,
}

impl<F: Float, const ROOM: usize> Plan<F, ROOM> {
    /// The mode, and the design points. A host has room for those of several ways to fail.
    pub(super) const MOST_CENTRES: usize = if ROOM > SMALL_ROOM { 16 } else { 8 };

    /// A host has the samples to do without.
    const CAN_BLUR: bool = ROOM <= SMALL_ROOM && HAS_SURVEYS;

    /// The numbers that it keeps, at the start of the storage.
    pub(super) const fn kept_len(dimensions: usize, residuals: usize, factors: usize) -> usize {
        (Self::MOST_CENTRES + factors * dimensions) * dimensions + residuals
    }

    /// With one factor.
    pub const fn storage_len(dimensions: usize, residuals: usize) -> usize {
        Self::kept_len(dimensions, residuals, 1) + LeastSquares::<F>::storage_len(dimensions, residuals + 1)
    }

    /// As many as a storage of this length has room for. A host's result does not depend on what it has to spare.
    pub(super) fn factors_in(len: usize, dimensions: usize, residuals: usize) -> usize {
        let len = if ROOM > SMALL_ROOM { len.min(Self::storage_len(dimensions, ROOM)) } else { len };
        let has_more = (ROOM > SMALL_ROOM || HAS_SURVEYS) && residuals * dimensions > 0;
        let spare = || len.saturating_sub(Self::storage_len(dimensions, residuals)) / dimensions.pow(2);
        if has_more { Self::MOST_CENTRES.min(1 + spare()) } else { 1 }
    }

    pub(super) fn offsets<'a>(&self, storage: &'a [F], dimensions: usize) -> &'a [F] {
        &storage[Self::kept_len(dimensions, 0, self.factors)..][..self.residuals]
    }

    /// Its point and its factor.
    pub(super) fn centre<'a>(
        &self,
        number: usize,
        storage: &'a [F],
        dimensions: usize,
    ) -> (&'a [F], &'a [F]) {
        let factor = Self::kept_len(dimensions, 0, number.min(self.factors - 1));
        (&storage[number * dimensions..][..dimensions], &storage[factor..][..dimensions * dimensions])
    }

    /// The square of a point's distance from a centre in that centre's sds, and the volume of those.
    #[inline(never)]
    pub(super) fn distance_from(&self, number: usize, point: &[F], storage: &[F]) -> (F, F) {
        let (centre, mut rows) = self.centre(number, storage, point.len());
        let (mut whitened, mut squares, mut volume) = (heapless::Vec::<F, ROOM>::new(), F::ZERO, F::ONE);
        for (&at, &middle) in point.iter().zip(centre) {
            let mut score = at - middle;
            if self.is_narrowed {
                for (&entry, &earlier) in rows.iter().zip(whitened.as_slice()) {
                    score -= entry * earlier;
                }
                let sd = rows[whitened.len()];
                (score, volume, rows) = (score / sd, volume * sd, rows.split_at(point.len()).1);
                _ = whitened.push(score);
            }
            squares += score * score;
        }
        (squares, volume)
    }

    /// As a constant where there can be none, so that such firmware has no code for it.
    #[inline(always)]
    fn blur_len(&self) -> usize {
        if Self::CAN_BLUR { self.blur_len } else { 0 }
    }

    #[inline(always)]
    pub(super) fn blur<'a>(&self, storage: &'a [F]) -> &'a [F] {
        storage.split_at(storage.len() - self.blur_len()).1
    }

    fn split<'a>(&self, storage: &'a mut [F], dimensions: usize) -> (Layout<&'a mut [F]>, &'a mut [F]) {
        let (centres, rest) = storage.split_at_mut(Self::MOST_CENTRES * dimensions);
        let (factors, rest) = rest.split_at_mut(self.factors * dimensions * dimensions);
        let (offsets, rest) = rest.split_at_mut(self.residuals);
        let (rest, blur) = rest.split_at_mut(rest.len() - self.blur_len());
        (Layout { centres, factors, offsets, blur }, rest)
    }
}

/// The residuals at some scores, and the margins at `ages`.
fn observe<F: Float, const ROOM: usize>(
    (state, blur): (&dyn Observed<F>, &[F]),
    space: &Space<F>,
    scores: &[F],
    residuals: &mut [F],
    (ages, way): (&[Age<F>], usize),
    margins: &mut [F],
) {
    let mut values = [F::ZERO; ROOM];
    space.place(scores, &mut values[..space.inputs()]);
    state.observe(&values[..space.inputs()], residuals, ages, Wanted::Margins(way), margins);
    apply_blur::<F, ROOM>(blur, residuals);
}

#[inline(always)]
pub(super) fn apply_blur<F: Float, const ROOM: usize>(blur: &[F], residuals: &mut [F]) {
    if Plan::<F, ROOM>::CAN_BLUR && !blur.is_empty() {
        linear::solve_lower(blur, residuals);
    }
}

impl<F: Float, const ROOM: usize> Plan<F, ROOM> {
    /// Finds the mode, and how narrow the readings make it. Where that is too narrow for `least_efficiency`
    /// of the samples to count, it tempers the likelihood, which widens the result.
    #[inline(never)]
    pub fn new(state: &dyn Observed<F>, space: &Space<F>, least_efficiency: F, storage: &mut [F]) -> Self {
        let (dimensions, residuals) = (space.dimensions(), state.residual_count());
        let has_room =
            Self::CAN_BLUR && storage.len() >= Self::storage_len(dimensions, residuals) + residuals.pow(2);
        let blur_len = if has_room { residuals.pow(2) } else { 0 };
        let mut plan = Self {
            centres: 1,
            blur_len,
            factors: Self::factors_in(storage.len() - blur_len, dimensions, residuals),
            is_narrowed: residuals > 0 && dimensions > 0,
            volume: F::ONE,
            tempering: F::ONE,
            heaviest: F::INFINITY,
            lowest: F::ZERO,
            misfit: F::ZERO,
            residuals,
        };
        let (Layout { centres, factors, offsets, blur }, rest) = plan.split(storage, dimensions);
        let ((mode, centres), lower) =
            (centres.split_at_mut(dimensions), &mut factors[..dimensions * dimensions]);
        mode.fill(F::ZERO);
        offsets.fill(F::ZERO);
        linear::set_identity(lower, dimensions);
        if plan.is_narrowed {
            let mut fit = LeastSquares::new(dimensions, residuals, rest);
            let function = |scores: &[F], out: &mut [F]| {
                observe::<F, ROOM>((state, &[]), space, scores, out, (&[], 0), &mut [])
            };
            plan.misfit = fit.approach(&function, mode);
            // A survey's histogram has level stretches, on which the search stops short of a stray reading.
            let length = linear::norm(mode);
            if HAS_SURVEYS && plan.misfit > length * length + F::count(residuals) + F::of(STRANDED) {
                let further = &mut centres[..dimensions];
                further.iter_mut().zip(&*mode).for_each(|(slot, &at)| *slot = at + at / length);
                let misfit = fit.minimise(&function, further);
                if misfit < plan.misfit {
                    plan.misfit = misfit;
                    mode.copy_from_slice(further);
                } else {
                    fit.linearise(&function, mode);
                }
            }
            plan.blur_len = 0;
            let mut least = plan.misfit;
            for round in 0..MOST_TEMPERINGS {
                let applied = &blur[..plan.blur_len()];
                let function = |scores: &[F], out: &mut [F]| {
                    observe::<F, ROOM>((state, applied), space, scores, out, (&[], 0), &mut [])
                };
                if Self::CAN_BLUR && round == 1 && !applied.is_empty() {
                    least = fit.minimise(&function, mode);
                }
                plan.tempering = fit.factor(plan.tempering);
                plan.volume = Self::spread(plan.tempering, &mut fit, &function, mode, lower);
                let efficiency = F::ONE / (plan.volume * linear::determinant(fit.lower, dimensions));
                let is_narrow = has_room && round == 0 && efficiency < F::of(BLUR.0) * least_efficiency;
                if is_narrow && fit.blur(F::of(BLUR.1) * least_efficiency.sqrt(), blur) {
                    plan.blur_len = blur_len;
                } else if efficiency < least_efficiency && round + 1 < MOST_TEMPERINGS {
                    plan.tempering *=
                        (least_efficiency / efficiency).max(F::TWO).min(F::of(MOST_TEMPERING_STEP));
                } else {
                    break;
                }
            }
            plan.lowest = least + (plan.tempering - F::ONE) * linear::dot(fit.residuals, fit.residuals);
            offsets
                .iter_mut()
                .zip(&*fit.residuals)
                .for_each(|(offset, &residual)| *offset = (plan.tempering - F::ONE) * residual);
        }
        plan
    }

    /// Factors the proposal's covariance, and gives its volume. `fit` must be factored for the tempering.
    ///
    /// The likely samples lie on a curved ridge, so the covariance at the mode is widened by how far that
    /// ridge strays from a straight one.
    fn spread(
        tempering: F,
        fit: &mut LeastSquares<F>,
        function: Residuals<F>,
        mode: &[F],
        lower: &mut [F],
    ) -> F {
        let size = mode.len();
        lower
            .chunks_exact_mut(size)
            .enumerate()
            .for_each(|(row, entries)| entries.copy_from_slice(fit.covariance(row)));
        // The smallest monitor has few dimensions, and little time.
        let probes = if ROOM <= SMALL_ROOM && !HAS_SURVEYS { BEND_PROBES / 2 } else { BEND_PROBES };
        for probe in 0..probes {
            let offset = &mut [F::ZERO; ROOM][..size];
            draw_scores::<F, ROOM>((Sobol::new(0), probe), 0, offset);
            linear::solve_transposed(fit.lower, offset);
            let bend = fit.bend(function, mode, offset, tempering);
            // No step back is longer than the prior is wide.
            let share = F::of(BEND_ALLOWANCES[usize::from(ROOM > SMALL_ROOM)])
                / F::count(probes)
                / linear::dot(bend, bend).max(F::ONE);
            for (entries, &first) in lower.chunks_exact_mut(size).zip(bend) {
                entries.iter_mut().zip(bend).for_each(|(entry, &second)| *entry += share * first * second);
            }
        }
        lower.iter_mut().step_by(size + 1).for_each(|entry| *entry += F::of(JITTER) * F::EPSILON);
        if linear::cholesky(lower, size).is_err() {
            linear::set_identity(lower, size);
        }
        linear::determinant(lower, size)
    }

    pub fn cut_at(self, heaviest: F) -> Self {
        Self { heaviest, ..self }
    }

    /// Writes the likeliest point at which one way of failing is reached at an age, if there is one. It lies
    /// within `closeness` scores of the limit state.
    pub(super) fn design_point(
        &self,
        (age, way): (Age<F>, usize),
        closeness: F,
        state: &dyn Observed<F>,
        space: &Space<F>,
        storage: &mut [F],
        point: &mut [F],
    ) -> Option<()> {
        let dimensions = Some(point.len()).filter(|&dimensions| dimensions > 0)?;
        let (Layout { centres, offsets, blur, .. }, rest) = self.split(storage, dimensions);
        let mut fit = LeastSquares::new(dimensions, self.residuals + 1, rest);
        let (sharpness, offsets, blur) = (F::ONE / self.tempering.sqrt(), &*offsets, &*blur);
        let with_margin = |scale: F| {
            move |scores: &[F], out: &mut [F]| {
                let (margin, residuals) = out.split_at_mut(1);
                observe::<F, ROOM>((state, blur), space, scores, residuals, (&[age], way), margin);
                margin[0] /= scale;
                residuals
                    .iter_mut()
                    .zip(offsets)
                    .for_each(|(residual, &offset)| *residual = (*residual + offset) * sharpness);
            }
        };
        point.copy_from_slice(&centres[..dimensions]);
        // The margin flattens on the way out, so its scale is taken twice.
        for tightness in [F::of(3.0 * TIGHTNESS), closeness] {
            fit.linearise(&with_margin(F::ONE), point);
            let slope = fit.gradient(0).map(F::squared).sum::<F>().sqrt();
            if slope == F::ZERO || !fit.minimise(&with_margin(tightness * slope), point).is_finite() {
                return None;
            }
        }
        Some(())
    }

    /// From the mode to a point, in the posterior's sds: the root of what it adds to the misfit.
    pub(super) fn distance(
        &self,
        point: &[F],
        state: &dyn Observed<F>,
        space: &Space<F>,
        storage: &[F],
    ) -> F {
        let residuals = &mut [F::ZERO; ROOM][..self.residuals];
        observe::<F, ROOM>((state, self.blur(storage)), space, point, residuals, (&[], 0), &mut []);
        let offsets = self.offsets(storage, point.len());
        residuals.iter_mut().zip(offsets).for_each(|(residual, &offset)| *residual += offset);
        let misfit = linear::dot(point, point) + linear::dot(residuals, residuals) / self.tempering;
        (misfit - self.lowest).max(F::ZERO).sqrt()
    }

    /// Adds a design point.
    #[inline(never)]
    pub fn aim_at(
        &mut self,
        Aim { age, way, cover, and_beyond }: Aim<F>,
        state: &dyn Observed<F>,
        space: &Space<F>,
        storage: &mut [F],
    ) {
        let dimensions = space.dimensions();
        let point = &mut [F::ZERO; ROOM][..dimensions];
        if self.centres == Self::MOST_CENTRES
            || self.design_point((age, way), F::of(TIGHTNESS), state, space, storage, point).is_none()
        {
            return;
        }
        if let Some(cover) = cover {
            Self::centre_cover(cover, space, point);
        }
        self.add_centre(point, state, space, storage);
        let stretch = F::of(BEYOND) / linear::norm(point);
        if and_beyond && stretch > F::ONE && stretch.is_finite() {
            point.iter_mut().for_each(|score| *score *= stretch);
            self.add_centre(point, state, space, storage);
        }
    }

    /// See [`Space::centre_on_others`]. The smallest monitor has no correlations, and so no code for them.
    #[inline(never)]
    pub(super) fn centre_cover(cover: usize, space: &Space<F>, point: &mut [F]) -> Option<(F, F)> {
        if ROOM > SMALL_ROOM || HAS_SURVEYS {
            return space.centre_on_others(cover, point, &mut [F::ZERO; ROOM]);
        }
        point[space.independent(cover)?.0] = F::ZERO;
        None
    }

    #[inline(never)]
    pub(super) fn add_centre(
        &mut self,
        point: &[F],
        state: &dyn Observed<F>,
        space: &Space<F>,
        storage: &mut [F],
    ) {
        let (size, number) = (point.len(), self.centres);
        let is_near = |known| self.distance_from(known, point, storage).0 <= F::of(SPACING * SPACING);
        if number == Self::MOST_CENTRES || (0..number).any(is_near) {
            return;
        }
        let (Layout { centres, factors, blur, .. }, rest) = self.split(storage, size);
        centres[number * size..][..size].copy_from_slice(point);
        self.centres += 1;
        if (ROOM > SMALL_ROOM || HAS_SURVEYS) && number < self.factors {
            let mut fit = LeastSquares::new(size, self.residuals, rest);
            let function = |scores: &[F], out: &mut [F]| {
                observe::<F, ROOM>((state, blur), space, scores, out, (&[], 0), &mut [])
            };
            fit.linearise_by(F::of(BACKWARD_STEP), &function, point);
            let lower = &mut factors[number * size * size..][..size * size];
            Self::spread(fit.factor(self.tempering), &mut fit, &function, point, lower);
        }
    }

    /// Whether the model gives such readings less than about one chance in a thousand.
    pub fn conflicts(&self) -> bool {
        let freedom = F::count(self.residuals);
        self.is_narrowed
            && (self.misfit.is_nan()
                || self.misfit > freedom + F::of(3.0) * (F::TWO * freedom).sqrt() + F::of(5.5))
    }
}
