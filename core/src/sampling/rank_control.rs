//! Iman and Conover's (1982) reordering of a sample, repeated on the ranks themselves.

use super::{SamplingError, rows};
use crate::math::{Float, linear, statistics};

const PASSES: usize = 6;

/// The scratch numbers that [`control_rank_correlation`] needs.
pub const fn rank_control_scratch_len(points: usize, dimensions: usize) -> usize {
    points
        .saturating_mul(dimensions.saturating_add(2))
        .saturating_add(dimensions.saturating_mul(dimensions).saturating_mul(2))
}

/// Reorders each column of `points` so that their Spearman correlations come close to `target`, a
/// square matrix stored row by row. `None` removes the correlation that chance gives a small sample.
///
/// Every column keeps its values, so a Latin hypercube stays one.
///
/// ```
/// use betaline_core::sampling::{Strata, control_rank_correlation, latin_hypercube, rank_control_scratch_len};
///
/// let (mut points, mut scratch) = ([0.0f64; 100 * 2], [0.0; rank_control_scratch_len(100, 2)]);
/// latin_hypercube(&mut points, 2, Strata::Median, 1)?;
/// control_rank_correlation(&mut points, 2, Some(&[1.0, 0.6, 0.6, 1.0]), &mut scratch)?;
/// let spearman: f64 = points.chunks(2).map(|point| 0.12 * (point[0] - 0.5) * (point[1] - 0.5)).sum();
/// assert!((spearman - 0.6).abs() < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn control_rank_correlation<F: Float>(
    points: &mut [F],
    dimensions: usize,
    target: Option<&[F]>,
    scratch: &mut [F],
) -> Result<(), SamplingError> {
    let count = rows(points, dimensions)?;
    if count <= dimensions {
        return Err(SamplingError::TooFewPoints);
    }
    let square = dimensions * dimensions;
    if scratch.len() < rank_control_scratch_len(count, dimensions)
        || target.is_some_and(|t| t.len() != square)
    {
        return Err(SamplingError::BufferShape);
    }
    let (ranks, scratch) = scratch.split_at_mut(points.len());
    let (wanted, scratch) = scratch.split_at_mut(square);
    let (present, scratch) = scratch.split_at_mut(square);
    let (column, sorted) = scratch[..2 * count].split_at_mut(count);
    match target {
        Some(target) => wanted.copy_from_slice(target),
        None => linear::set_identity(wanted, dimensions),
    }
    linear::cholesky(wanted, dimensions).map_err(|_| SamplingError::ImpossibleCorrelation)?;

    ranks.copy_from_slice(points);
    rank_columns(ranks, dimensions, column, sorted);
    for _ in 0..PASSES {
        correlate(ranks, dimensions, present);
        // Two columns in the same order cannot be told apart; a ridge lets the others move on.
        present.iter_mut().step_by(dimensions + 1).for_each(|entry| *entry += F::of(1e-4));
        if linear::cholesky(present, dimensions).is_err() {
            break;
        }
        for row in ranks.chunks_exact_mut(dimensions) {
            linear::solve_lower(present, row);
            linear::multiply_lower(wanted, row);
        }
        rank_columns(ranks, dimensions, column, sorted);
    }
    for dimension in 0..dimensions {
        copy_column(points, dimensions, dimension, sorted);
        sorted.sort_unstable_by(F::order);
        for at in (dimension..points.len()).step_by(dimensions) {
            points[at] = sorted[(ranks[at] + F::HALF * F::count(count)).whole().min(count - 1)];
        }
    }
    Ok(())
}

fn copy_column<F: Float>(matrix: &[F], dimensions: usize, dimension: usize, column: &mut [F]) {
    column
        .iter_mut()
        .zip(matrix[dimension..].iter().step_by(dimensions))
        .for_each(|(slot, value)| *slot = *value);
}

/// Replaces each column by its centred ranks, with ties broken by row so that none repeats.
fn rank_columns<F: Float>(matrix: &mut [F], dimensions: usize, column: &mut [F], scratch: &mut [F]) {
    let half = F::HALF * F::count(column.len());
    for dimension in 0..dimensions {
        copy_column(matrix, dimensions, dimension, column);
        statistics::rank(column, scratch);
        // `scratch` now counts, for each mean rank, the values that share it.
        scratch.fill(F::ZERO);
        let last = column.len() - 1;
        let slot = |rank: F| (rank + half).whole().min(last);
        column.iter().for_each(|&rank| scratch[slot(rank)] += F::HALF);
        for (row, &rank) in column.iter().enumerate() {
            matrix[row * dimensions + dimension] = rank + scratch[slot(rank)] - F::HALF;
            scratch[slot(rank)] -= F::ONE;
        }
    }
}

/// The lower triangle of the correlation matrix of columns of centred ranks.
fn correlate<F: Float>(ranks: &[F], dimensions: usize, matrix: &mut [F]) {
    let count = F::count(ranks.len() / dimensions);
    let squares = count * (count * count - F::ONE) / F::of(12.0);
    matrix.fill(F::ZERO);
    for row in ranks.chunks_exact(dimensions) {
        for (first, sums) in matrix.chunks_exact_mut(dimensions).enumerate() {
            sums[..=first].iter_mut().zip(row).for_each(|(sum, &second)| *sum += row[first] * second);
        }
    }
    matrix.iter_mut().for_each(|sum| *sum /= squares);
}
