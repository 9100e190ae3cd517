//! Vectors and small square matrices, stored row by row in slices.

use super::Float;

pub fn dot<F: Float>(left: &[F], right: &[F]) -> F {
    left.iter().zip(right).map(|(&a, &b)| a * b).sum()
}

pub fn norm<F: Float>(vector: &[F]) -> F {
    dot(vector, vector).sqrt()
}

pub fn distance<F: Float>(left: &[F], right: &[F]) -> F {
    left.iter().zip(right).map(|(&a, &b)| (a - b).squared()).sum::<F>().sqrt()
}

pub fn set_identity<F: Float>(matrix: &mut [F], size: usize) {
    matrix.fill(F::ZERO);
    matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = F::ONE);
}

/// Overwrites the lower triangle with its Cholesky factor L, or gives the first row at which the
/// matrix stops being positive definite.
pub fn cholesky<F: Float>(matrix: &mut [F], size: usize) -> Result<(), usize> {
    for row in 0..size {
        for column in 0..=row {
            let known = dot(&matrix[row * size..][..column], &matrix[column * size..][..column]);
            let rest = matrix[row * size + column] - known;
            matrix[row * size + column] = if column < row {
                rest / matrix[column * size + column]
            } else if rest > F::of(16.0) * F::EPSILON {
                rest.sqrt()
            } else {
                return Err(row);
            };
        }
    }
    Ok(())
}

/// Replaces `vector` by L·`vector`.
pub fn multiply_lower<F: Float>(lower: &[F], vector: &mut [F]) {
    let size = vector.len();
    for row in (0..size).rev() {
        vector[row] = dot(&lower[row * size..][..row + 1], vector);
    }
}

/// The determinant of L.
pub fn determinant<F: Float>(lower: &[F], size: usize) -> F {
    lower.iter().step_by(size + 1).fold(F::ONE, |product, &entry| product * entry)
}

/// Replaces `vector` by L⁻¹·`vector`.
pub fn solve_lower<F: Float>(lower: &[F], vector: &mut [F]) {
    let size = vector.len();
    for row in 0..size {
        vector[row] = (vector[row] - dot(&lower[row * size..][..row], vector)) / lower[row * size + row];
    }
}

/// Replaces `vector` by L⁻ᵀ·`vector`.
pub fn solve_transposed<F: Float>(lower: &[F], vector: &mut [F]) {
    let size = vector.len();
    for row in (0..size).rev() {
        let known: F = (row + 1..size).map(|later| lower[later * size + row] * vector[later]).sum();
        vector[row] = (vector[row] - known) / lower[row * size + row];
    }
}
