//! Where to sample: around the likeliest concrete, and around the likeliest ways for it to fail.

use super::{Observed, SMALL_ROOM, Wanted, draw_scores};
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
const MOST_TEMPERINGS: usize = 5;

/// A mixture of normals with one covariance. Its numbers stay in the storage: the centres, which are
/// whitened by L⁻¹, then the mode itself, and then the Cholesky factor L of the covariance.
///
/// `ROOM` is the most values, and the most residuals, that a point can have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan<F, const ROOM: usize> {
    /// Lowering it drops the design points that were added last.
    pub centres: usize,
    /// Whether there are readings; without any, L is the identity.
    pub(super) is_narrowed: bool,
    /// The determinant of L.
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
}

pub(super) struct Layout<S> {
    pub centres: S,
    pub mode: S,
    pub lower: S,
    /// Added to the residuals under tempering, so that the mode stays where it was. Tempering alone
    /// would pull it towards the prior, which is unsafe where the readings are bad.
    pub offsets: S,
}

impl<F, const ROOM: usize> Plan<F, ROOM> {
    /// The mode, and the design points. A host has room for those of several ways to fail.
    pub(super) const MOST_CENTRES: usize = if ROOM > SMALL_ROOM { 16 } else { 8 };

    pub(super) fn layout<'a>(&self, storage: &'a [F], dimensions: usize) -> Layout<&'a [F]> {
        let (centres, rest) = storage.split_at(Self::MOST_CENTRES * dimensions);
        let (mode, rest) = rest.split_at(dimensions);
        let (lower, rest) = rest.split_at(dimensions * dimensions);
        Layout { centres, mode, lower, offsets: &rest[..self.residuals] }
    }

    fn split(storage: &mut [F], dimensions: usize, residuals: usize) -> (Layout<&mut [F]>, &mut [F]) {
        let (centres, rest) = storage.split_at_mut(Self::MOST_CENTRES * dimensions);
        let (mode, rest) = rest.split_at_mut(dimensions);
        let (lower, rest) = rest.split_at_mut(dimensions * dimensions);
        let (offsets, rest) = rest.split_at_mut(residuals);
        (Layout { centres, mode, lower, offsets }, rest)
    }
}

/// The residuals at some scores, and the margins at `ages`.
fn observe<F: Float, const ROOM: usize>(
    state: &dyn Observed<F>,
    space: &Space<F>,
    scores: &[F],
    residuals: &mut [F],
    (ages, way): (&[Age<F>], usize),
    margins: &mut [F],
) {
    let mut values = [F::ZERO; ROOM];
    space.place(scores, &mut values[..space.inputs()]);
    state.observe(&values[..space.inputs()], residuals, ages, Wanted::Margins(way), margins);
}

impl<F: Float, const ROOM: usize> Plan<F, ROOM> {
    pub const fn storage_len(dimensions: usize, residuals: usize) -> usize {
        (Self::MOST_CENTRES + 1 + dimensions) * dimensions
            + residuals
            + LeastSquares::<F>::storage_len(dimensions, residuals + 1)
    }

    /// Finds the mode, and how narrow the readings make it. Where that is too narrow for `least_efficiency`
    /// of the samples to count, it tempers the likelihood, which widens the result.
    #[inline(never)]
    pub fn new(state: &dyn Observed<F>, space: &Space<F>, least_efficiency: F, storage: &mut [F]) -> Self {
        let (dimensions, residuals) = (space.dimensions(), state.residual_count());
        let (Layout { centres, mode, lower, offsets }, rest) =
            Self::split(storage, dimensions, state.residual_count());
        mode.fill(F::ZERO);
        offsets.fill(F::ZERO);
        linear::set_identity(lower, dimensions);
        let mut plan = Self {
            centres: 1,
            is_narrowed: residuals > 0 && dimensions > 0,
            volume: F::ONE,
            tempering: F::ONE,
            heaviest: F::INFINITY,
            lowest: F::ZERO,
            misfit: F::ZERO,
            residuals,
        };
        if plan.is_narrowed {
            let mut fit = LeastSquares::new(dimensions, residuals, rest);
            let function = |scores: &[F], out: &mut [F]| {
                observe::<F, ROOM>(state, space, scores, out, (&[], 0), &mut [])
            };
            plan.misfit = fit.approach(&function, mode);
            // A survey's histogram has level stretches, on which the search stops short of a stray reading.
            let length = linear::norm(mode);
            if crate::features::HAS_SURVEYS
                && plan.misfit > length * length + F::count(residuals) + F::of(STRANDED)
            {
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
            for _ in 0..MOST_TEMPERINGS {
                let efficiency = plan.spread(&mut fit, &function, mode, lower);
                if efficiency >= least_efficiency {
                    break;
                }
                plan.tempering *= (least_efficiency / efficiency).max(F::TWO).min(F::of(MOST_TEMPERING_STEP));
            }
            plan.lowest = plan.misfit + (plan.tempering - F::ONE) * linear::dot(fit.residuals, fit.residuals);
            offsets
                .iter_mut()
                .zip(&*fit.residuals)
                .for_each(|(offset, &residual)| *offset = (plan.tempering - F::ONE) * residual);
        }
        centres[..dimensions].copy_from_slice(mode);
        linear::solve_lower(lower, &mut centres[..dimensions]);
        plan
    }

    /// Factors the proposal's covariance, and gives the share of its samples that will count.
    ///
    /// The likely samples lie on a curved ridge, so the covariance at the mode is widened by how far that
    /// ridge strays from a straight one.
    fn spread(
        &mut self,
        fit: &mut LeastSquares<F>,
        function: Residuals<F>,
        mode: &[F],
        lower: &mut [F],
    ) -> F {
        let size = mode.len();
        self.tempering = fit.factor(self.tempering);
        lower
            .chunks_exact_mut(size)
            .enumerate()
            .for_each(|(row, entries)| entries.copy_from_slice(fit.covariance(row)));
        // The smallest monitor has few dimensions, and little time.
        let probes =
            if ROOM <= SMALL_ROOM && !crate::features::HAS_SURVEYS { BEND_PROBES / 2 } else { BEND_PROBES };
        for probe in 0..probes {
            let offset = &mut [F::ZERO; ROOM][..size];
            draw_scores::<F, ROOM>((Sobol::new(0), probe), 0, offset);
            linear::solve_transposed(fit.lower, offset);
            let bend = fit.bend(function, mode, offset, self.tempering);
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
        self.volume = linear::determinant(lower, size);
        F::ONE / (self.volume * linear::determinant(fit.lower, size))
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
        let (Layout { mode, offsets, .. }, rest) = Self::split(storage, dimensions, self.residuals);
        let mut fit = LeastSquares::new(dimensions, self.residuals + 1, rest);
        let (sharpness, offsets) = (F::ONE / self.tempering.sqrt(), &*offsets);
        let with_margin = |scale: F| {
            move |scores: &[F], out: &mut [F]| {
                let (margin, residuals) = out.split_at_mut(1);
                observe::<F, ROOM>(state, space, scores, residuals, (&[age], way), margin);
                margin[0] /= scale;
                residuals
                    .iter_mut()
                    .zip(offsets)
                    .for_each(|(residual, &offset)| *residual = (*residual + offset) * sharpness);
            }
        };
        point.copy_from_slice(mode);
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
        observe::<F, ROOM>(state, space, point, residuals, (&[], 0), &mut []);
        let offsets = self.layout(storage, point.len()).offsets;
        residuals.iter_mut().zip(offsets).for_each(|(residual, &offset)| *residual += offset);
        let misfit = linear::dot(point, point) + linear::dot(residuals, residuals) / self.tempering;
        (misfit - self.lowest).max(F::ZERO).sqrt()
    }

    /// Adds the design point of an age and a way to fail. With `and_beyond`, it also adds a point further out on that
    /// course, where a few deep readings have left a second way that the search does not find.
    #[inline(never)]
    pub fn aim_at(
        &mut self,
        aim: (Age<F>, usize),
        and_beyond: bool,
        state: &dyn Observed<F>,
        space: &Space<F>,
        storage: &mut [F],
    ) {
        let dimensions = space.dimensions();
        let point = &mut [F::ZERO; ROOM][..dimensions];
        if self.centres == Self::MOST_CENTRES
            || self.design_point(aim, F::of(TIGHTNESS), state, space, storage, point).is_none()
        {
            return;
        }
        let (Layout { centres, lower, .. }, _) = Self::split(storage, dimensions, self.residuals);
        if let Some((cover, _)) = state.cover().and_then(|cover| space.independent(cover)) {
            point[cover] = F::ZERO;
        }
        linear::solve_lower(lower, point);
        self.add_centre(centres, point);
        let stretch = F::of(BEYOND) / linear::norm(point);
        if and_beyond && stretch > F::ONE && stretch.is_finite() {
            point.iter_mut().for_each(|score| *score *= stretch);
            self.add_centre(centres, point);
        }
    }

    #[inline(never)]
    fn add_centre(&mut self, centres: &mut [F], point: &[F]) {
        let (known, free) = centres.split_at_mut(self.centres * point.len());
        let is_new =
            known.chunks_exact(point.len()).all(|centre| linear::distance(centre, point) > F::of(SPACING));
        if let Some(slot) = free.get_mut(..point.len()).filter(|_| is_new) {
            slot.copy_from_slice(point);
            self.centres += 1;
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
