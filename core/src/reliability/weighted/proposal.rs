//! Where to sample: around the likeliest concrete, and around the likeliest ways for it to fail.

use super::Observed;
use crate::math::least_squares::LeastSquares;
use crate::math::{Float, linear};
use crate::reliability::Age;
use crate::reliability::space::Space;

pub const MOST_DIMENSIONS: usize = 20;
/// The mode, and the design points.
const MOST_CENTRES: usize = 8;
/// Centres closer than this, in sds, serve the same samples.
const SPACING: f64 = 0.8;
/// The sd, in scores, within which a design point lies on the limit state.
const TIGHTNESS: f64 = 0.15;
const BEND_PROBES: usize = 16;

/// A mixture of normals with one covariance. Its numbers stay in the storage: the centres, which are
/// whitened by Lᵀ, then the mode itself, and then the Cholesky factor L of the precision.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan<F> {
    pub(super) centres: usize,
    /// Whether there are readings; without any, L is the identity.
    pub(super) is_narrowed: bool,
    /// The determinant of L.
    pub(super) peak: F,
    /// |u|² + |r|² at the mode, which follows χ² where the model is right.
    pub(super) misfit: F,
    residuals: usize,
}

pub(super) struct Layout<S> {
    pub centres: S,
    pub mode: S,
    pub lower: S,
}

impl<'a, F> Layout<&'a [F]> {
    pub fn of(storage: &'a [F], dimensions: usize) -> Self {
        let (centres, rest) = storage.split_at(MOST_CENTRES * dimensions);
        let (mode, rest) = rest.split_at(dimensions);
        Self { centres, mode, lower: &rest[..dimensions * dimensions] }
    }
}

fn split<F>(storage: &mut [F], dimensions: usize) -> (Layout<&mut [F]>, &mut [F]) {
    let (centres, rest) = storage.split_at_mut(MOST_CENTRES * dimensions);
    let (mode, rest) = rest.split_at_mut(dimensions);
    let (lower, rest) = rest.split_at_mut(dimensions * dimensions);
    (Layout { centres, mode, lower }, rest)
}

/// The residuals at some scores, and the margins at `ages`.
fn observe<F: Float>(
    state: &dyn Observed<F>,
    space: &Space<F>,
    scores: &[F],
    residuals: &mut [F],
    ages: &[Age<F>],
    margins: &mut [F],
) {
    let mut values = [F::ZERO; MOST_DIMENSIONS];
    space.place(scores, &mut values[..space.inputs()]);
    state.observe(&values[..space.inputs()], residuals, ages, false, margins);
}

impl<F: Float> Plan<F> {
    pub const fn storage_len(dimensions: usize, residuals: usize) -> usize {
        (MOST_CENTRES + 1 + dimensions) * dimensions
            + LeastSquares::<F>::storage_len(dimensions, residuals + 1)
    }

    /// Finds the mode, and how narrow the readings make it.
    pub fn new(state: &dyn Observed<F>, space: &Space<F>, storage: &mut [F]) -> Self {
        let (dimensions, residuals) = (space.dimensions(), state.residual_count());
        let (Layout { centres, mode, lower }, rest) = split(storage, dimensions);
        mode.fill(F::ZERO);
        linear::set_identity(lower, dimensions);
        let mut plan = Self {
            centres: 1,
            is_narrowed: residuals > 0 && dimensions > 0,
            peak: F::ONE,
            misfit: F::ZERO,
            residuals,
        };
        if plan.is_narrowed {
            let mut fit = LeastSquares::new(dimensions, residuals, rest);
            let function = |scores: &[F], out: &mut [F]| observe(state, space, scores, out, &[], &mut []);
            plan.misfit = fit.minimise(&function, mode);
            // The likely samples lie on a curved ridge, which a normal must be wide enough to hold.
            fit.factor(F::ONE);
            let bends = (0..BEND_PROBES).map(|probe| {
                let offset = &mut [F::ZERO; MOST_DIMENSIONS][..dimensions];
                crate::reliability::space::sobol_scores(crate::sampling::Sobol::new(0), probe, offset);
                linear::solve_transposed(fit.lower, offset);
                fit.bend(&function, mode, offset).min(F::of(1e6))
            });
            let bend = bends.sum::<F>() / F::count(BEND_PROBES);
            fit.factor(F::of(1.5) * (F::ONE + bend));
            lower.copy_from_slice(fit.lower);
            plan.peak = lower.iter().step_by(dimensions + 1).fold(F::ONE, |product, &entry| product * entry);
        }
        centres[..dimensions].copy_from_slice(mode);
        linear::multiply_transposed(lower, &mut centres[..dimensions]);
        plan
    }

    /// Adds the design point of an age.
    pub fn aim_at(&mut self, age: Age<F>, state: &dyn Observed<F>, space: &Space<F>, storage: &mut [F]) {
        let dimensions = space.dimensions();
        if self.centres == MOST_CENTRES || dimensions == 0 {
            return;
        }
        let (Layout { centres, mode, lower }, rest) = split(storage, dimensions);
        let mut fit = LeastSquares::new(dimensions, self.residuals + 1, rest);
        let with_margin = |scale: F| {
            move |scores: &[F], out: &mut [F]| {
                let (margin, residuals) = out.split_at_mut(1);
                observe(state, space, scores, residuals, &[age], margin);
                margin[0] /= scale;
            }
        };
        let point = &mut [F::ZERO; MOST_DIMENSIONS][..dimensions];
        point.copy_from_slice(mode);
        // The margin flattens on the way out, so its scale is taken twice.
        for tightness in [3.0 * TIGHTNESS, TIGHTNESS] {
            fit.linearise(&with_margin(F::ONE), point);
            let slope = fit.gradient(0).map(F::squared).sum::<F>().sqrt();
            if slope == F::ZERO || !fit.minimise(&with_margin(F::of(tightness) * slope), point).is_finite() {
                return;
            }
        }
        if let Some((cover, _)) = space.independent(0) {
            point[cover] = F::ZERO;
        }
        linear::multiply_transposed(lower, point);
        let (known, free) = centres.split_at_mut(self.centres * dimensions);
        if known.chunks_exact(dimensions).all(|centre| linear::distance(centre, point) > F::of(SPACING)) {
            free[..dimensions].copy_from_slice(point);
            self.centres += 1;
        }
    }

    /// Whether the model gives such readings less than about one chance in a thousand.
    pub fn conflicts(&self) -> bool {
        let freedom = F::count(self.residuals.min(16));
        self.is_narrowed
            && (self.misfit.is_nan()
                || self.misfit > freedom + F::of(3.0) * (F::TWO * freedom).sqrt() + F::of(5.5))
    }
}
