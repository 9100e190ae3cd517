//! The likeliest point of standard normal space, given residuals that should be small.

use super::{Float, linear};

const MOST_STEPS: usize = 10;
/// The step for slopes, large enough for `f32`.
const NUDGE: f64 = 0.02;
/// The factor on the residuals in the first search from afar.
const FIRST_SHARPNESS: f64 = 0.15;
const CLOSE: f64 = 0.03;
/// A search is stranded where the residuals' χ² stays this far above their number.
pub const STRANDED: f64 = 3.0;
/// The steps along each axis by which it then looks for a slope.
const STRIDES: [f32; 8] = [-0.3, 0.3, -0.6, 0.6, -1.0, 1.0, -2.0, 2.0];

/// Writes the residuals at a point.
pub type Residuals<'a, F> = &'a dyn Fn(&[F], &mut [F]);

/// Minimises |u|² + |r(u)|² by the method of Gauss and Newton.
pub struct LeastSquares<'a, F> {
    /// At the point last linearised.
    pub residuals: &'a mut [F],
    /// A row of the residuals' slopes for each dimension.
    slopes: &'a mut [F],
    /// The Cholesky factor that [`Self::factor`] leaves.
    pub lower: &'a mut [F],
    step: &'a mut [F],
    trial: &'a mut [F],
    spare: &'a mut [F],
}

impl<'a, F: Float> LeastSquares<'a, F> {
    pub const fn storage_len(dimensions: usize, residuals: usize) -> usize {
        (dimensions + 2) * (dimensions + residuals)
    }

    /// The factor comes first in `storage`. There must be a dimension and a residual.
    pub fn new(dimensions: usize, residuals: usize, storage: &'a mut [F]) -> Self {
        let (lower, rest) = storage.split_at_mut(dimensions * dimensions);
        let (slopes, rest) = rest.split_at_mut(dimensions * residuals);
        let (step, rest) = rest.split_at_mut(dimensions);
        let (trial, rest) = rest.split_at_mut(dimensions);
        let (spare, rest) = rest.split_at_mut(residuals);
        Self { residuals: &mut rest[..residuals], slopes, lower, step, trial, spare }
    }

    /// One residual's slope in each dimension.
    pub fn gradient(&self, residual: usize) -> impl Iterator<Item = F> {
        self.slopes[residual..].iter().step_by(self.residuals.len()).copied()
    }

    pub fn linearise(&mut self, function: Residuals<F>, point: &[F]) {
        self.linearise_by(F::of(NUDGE), function, point);
    }

    /// With slopes over a step of this length.
    pub fn linearise_by(&mut self, nudge: F, function: Residuals<F>, point: &[F]) {
        function(point, self.residuals);
        for (dimension, row) in self.slopes.chunks_exact_mut(self.residuals.len()).enumerate() {
            self.trial.copy_from_slice(point);
            self.trial[dimension] += nudge;
            function(self.trial, row);
            for (slope, &here) in row.iter_mut().zip(&*self.residuals) {
                *slope = Some((*slope - here) / nudge).filter(|slope| slope.is_finite()).unwrap_or(F::ZERO);
            }
        }
    }

    /// Factors I + JᵀJ/`tempering`, the precision of a normal approximation. Where rounding defeats
    /// that, it loosens further.
    pub fn factor(&mut self, mut tempering: F) -> F {
        let (size, count) = (self.step.len(), self.residuals.len());
        loop {
            linear::set_identity(self.lower, size);
            let rows = || self.slopes.chunks_exact(count).enumerate();
            for (row, first) in rows() {
                for (column, second) in rows().take(row + 1) {
                    let term = linear::dot(first, second) / tempering;
                    self.lower[row * size + column] += if term.is_finite() { term } else { F::ZERO };
                }
            }
            if linear::cholesky(self.lower, size).is_ok() {
                return tempering;
            }
            // This ends at the latest when it overflows, and leaves the identity.
            tempering *= F::of(100.0);
        }
    }

    /// Factors I + `by`²·JJᵀ: the residuals' covariance if the point is known only to so many scores. Tells whether it could.
    pub fn blur(&self, by: F, lower: &mut [F]) -> bool {
        let count = self.residuals.len();
        linear::set_identity(lower, count);
        for slopes in self.slopes.chunks_exact(count) {
            for (at, entry) in lower.iter_mut().enumerate() {
                *entry += by * by * slopes[at / count] * slopes[at % count];
            }
        }
        linear::cholesky(lower, count).is_ok()
    }

    /// The step back from `point` + `offset` to where the residuals are as the linearisation has them.
    /// It needs the factor of this tempering.
    pub fn bend(&mut self, function: Residuals<F>, point: &[F], offset: &[F], tempering: F) -> &[F] {
        self.trial.iter_mut().zip(point.iter().zip(offset)).for_each(|(trial, (&at, &by))| *trial = at + by);
        function(self.trial, self.spare);
        let count = self.residuals.len();
        self.spare.iter_mut().zip(&*self.residuals).for_each(|(miss, &here)| *miss -= here);
        for (row, &by) in self.slopes.chunks_exact(count).zip(offset) {
            self.spare.iter_mut().zip(row).for_each(|(miss, &slope)| *miss -= slope * by);
        }
        self.step
            .iter_mut()
            .zip(self.slopes.chunks_exact(count))
            .for_each(|(step, row)| *step = -linear::dot(row, self.spare) / tempering);
        self.solve();
        self.step
    }

    /// A column of the covariance, which is the inverse of what was factored.
    pub fn covariance(&mut self, column: usize) -> &[F] {
        self.step.fill(F::ZERO);
        self.step[column] = F::ONE;
        self.solve();
        self.step
    }

    fn solve(&mut self) {
        linear::solve_lower(self.lower, self.step);
        linear::solve_transposed(self.lower, self.step);
    }

    /// [`Self::minimise`] from afar. A tempered likelihood leads into the narrow valley, which the sharp one
    /// is slow to follow.
    pub fn approach(&mut self, function: Residuals<F>, point: &mut [F]) -> F {
        let tempered = |scores: &[F], out: &mut [F]| {
            function(scores, out);
            out.iter_mut().for_each(|residual| *residual *= F::of(FIRST_SHARPNESS));
        };
        self.minimise(&tempered, point);
        self.settle(function, point)
    }

    /// [`Self::minimise`], also from level ground near the origin: where the likeliest concrete has no chloride
    /// at a sensor, no small step changes what that would read.
    pub fn settle(&mut self, function: Residuals<F>, point: &mut [F]) -> F {
        let found = self.minimise(function, point);
        let usual = F::count(self.residuals.len()) + F::of(STRANDED);
        if !crate::features::HAS_CHLORIDE || found < usual || linear::norm(point) > F::ONE {
            return found;
        }
        let mut least = found;
        for at in 0..point.len() {
            let (start, mut best) = (point[at], point[at]);
            for stride in STRIDES {
                point[at] = start + F::widen(stride);
                function(point, self.spare);
                let own = squares(point, self.spare);
                if own < least {
                    (least, best) = (own, point[at]);
                }
            }
            point[at] = best;
        }
        if least < found { self.minimise(function, point) } else { found }
    }

    /// Moves `point` to the minimum, linearises there, and gives the sum of squares.
    pub fn minimise(&mut self, function: Residuals<F>, point: &mut [F]) -> F {
        let mut has_arrived = false;
        for steps_left in (0..=MOST_STEPS).rev() {
            self.linearise(function, point);
            if has_arrived || steps_left == 0 {
                break;
            }
            let (tempering, before) = (self.factor(F::ONE), squares(point, self.residuals));
            for ((step, row), &at) in
                self.step.iter_mut().zip(self.slopes.chunks_exact(self.residuals.len())).zip(&*point)
            {
                *step = -at - linear::dot(row, self.residuals) / tempering;
            }
            self.solve();
            let length = linear::norm(self.step);
            let mut share = (F::of(3.0) / length).min(F::ONE);
            let improves = (0..7).any(|halvings| {
                share *= if halvings == 0 { F::ONE } else { F::HALF };
                self.trial
                    .iter_mut()
                    .zip(point.iter().zip(&*self.step))
                    .for_each(|(trial, (&at, &by))| *trial = at + share * by);
                function(self.trial, self.spare);
                squares(self.trial, self.spare) < before
            });
            if !improves {
                break;
            }
            point.copy_from_slice(self.trial);
            has_arrived = length < F::of(CLOSE) || before - squares(point, self.spare) < F::of(0.02);
        }
        squares(point, self.residuals)
    }
}

fn squares<F: Float>(point: &[F], residuals: &[F]) -> F {
    linear::dot(point, point) + linear::dot(residuals, residuals)
}
