//! Statistics of samples.

use super::{Float, kernel};

/// A running mean and variance (Welford's method).
#[derive(Clone, Copy, Debug, Default)]
pub struct Running<F> {
    count: usize,
    mean: F,
    squares: F,
}

impl<F: Float> Running<F> {
    pub fn add(&mut self, value: F) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / F::count(self.count);
        self.squares += step * (value - self.mean);
    }

    /// Of values that are not empty.
    #[inline(always)]
    pub fn of(values: &[F]) -> Self {
        // Equal values must give an sd of exactly 0.
        let first = values[0];
        let mean = first + kernel::sum(values, |value| value - first) / F::count(values.len());
        Self { count: values.len(), mean, squares: kernel::sum(values, |value| (value - mean).squared()) }
    }

    pub fn merged(self, other: Self) -> Self {
        let count = self.count + other.count;
        let (step, share) = (other.mean - self.mean, F::count(other.count) / F::count(count.max(1)));
        let squares = self.squares + other.squares + step * step * share * F::count(self.count);
        Self { count, mean: self.mean + step * share, squares }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn mean(&self) -> F {
        self.mean
    }

    /// With divisor n: right for stratified samples, whose mean has next to no error.
    pub fn sd(&self) -> F {
        (self.squares / F::count(self.count)).sqrt()
    }

    /// The standard error of the mean, widened to the sd of Student's t, so that it stays honest
    /// when it rests on few values.
    pub fn standard_error(&self) -> F {
        self.sd() / F::count(self.count.saturating_sub(3)).sqrt()
    }
}

impl<F: Float> FromIterator<F> for Running<F> {
    fn from_iter<I: IntoIterator<Item = F>>(values: I) -> Self {
        let mut running = Self::default();
        values.into_iter().for_each(|value| running.add(value));
        running
    }
}

/// Replaces values by their ranks, centred on zero; ties share their mean rank.
pub fn rank<F: Float>(values: &mut [F], scratch: &mut [F]) {
    let sorted = &mut scratch[..values.len()];
    sorted.copy_from_slice(values);
    sorted.sort_unstable_by(F::order);
    for value in values {
        let below = sorted.partition_point(|other| *other < *value);
        let above = sorted.len() - sorted.partition_point(|other| *other <= *value);
        *value = F::HALF * (F::count(below) - F::count(above));
    }
}

/// The value with this share of a non-empty sample below it. Reorders the sample.
pub fn sample_quantile<F: Float>(values: &mut [F], share: F) -> F {
    let position = (share * F::count(values.len())).whole().min(values.len() - 1);
    *values.select_nth_unstable_by(position, F::order).1
}
