use super::{MonteCarlo, SamplingError, rows};
use crate::math::Float;

/// Where a Latin hypercube takes its value within each stratum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Strata {
    /// In the middle: the least scatter, but never beyond the outermost stratum's median.
    Median,
    /// Anywhere: unbiased, also for probabilities below one stratum.
    Random,
}

/// Fills `points`, row by row, so that each column has one value in each of as many equal strata as
/// there are rows.
pub fn latin_hypercube<F: Float>(
    points: &mut [F],
    dimensions: usize,
    strata: Strata,
    seed: u64,
) -> Result<(), SamplingError> {
    let count = rows(points, dimensions)?;
    let mut random = MonteCarlo::new(seed);
    // Keeps a value clear of its stratum's edges, which rounding could carry it across.
    let clearance = (F::TWO * F::EPSILON * F::count(count)).min(F::HALF);
    for column in 0..dimensions {
        for row in 0..count {
            let within = match strata {
                Strata::Median => F::HALF,
                Strata::Random => random.uniform::<F>().within(clearance, F::ONE - clearance),
            };
            let value = (F::count(row) + within) / F::count(count);
            points[row * dimensions + column] = value.min(F::ONE - F::HALF * F::EPSILON);
            points.swap(row * dimensions + column, random.below(row + 1) * dimensions + column);
        }
    }
    Ok(())
}
