//! The samples of two courses as one set, for an age at which both ways of failing count.
//!
//! A sample of one course that strays onto the other is rare and so very heavy. Weighed by the density of both, it is
//! no heavier than those that the other course has there (Veach and Guibas 1995).

use super::course::{Course, NEAR};
use super::drawing::{ALONG, LEAST_WEIGHT, WIDENED_SD};
use super::{BATCH, Lanes, Store};
use crate::math::{Float, Real, kernel};
use crate::reliability::space::BLOCK_POINTS;

type Rows = [Lanes; BATCH];

impl<'a, F: Float> Store<'a, F> {
    /// For each block of a batch on the first course: its weights, where the second has as many samples.
    pub(super) fn blended_weights(&self, [own, other]: [Course<'a>; 2], batch: usize) -> &'a [Lanes] {
        self.fetch(self.key_of("blend", batch).and_key(own.key).and_key(other.key), 1, &mut |out| {
            let (turned, axis) = (self.turned(own, batch), other.axis());
            let widened = other.widened.filter(|&dimension| dimension != axis);
            let [mut along, mut aside]: [Rows; 2] = [[[0.0; BLOCK_POINTS]; BATCH]; 2];
            for dimension in 0..other.direction.len() {
                let scores = self.scores(&turned, dimension);
                for (sums, factors) in [(&mut along, other.direction), (&mut aside, other.bend)] {
                    let pairs = sums.as_flattened_mut().iter_mut().zip(scores.as_flattened());
                    pairs.for_each(|(sum, score)| *sum += factors[dimension] * score);
                }
            }
            let (on_axis, wide) = (self.scores(&turned, axis), self.scores(&turned, widened.unwrap_or(axis)));
            let (steepest, width) = (other.direction[axis], widened.map_or(1.0, |_| WIDENED_SD));
            let (wide_part, wide_bend) =
                widened.map_or((0.0, 0.0), |at| (other.direction[at], other.bend[at]));
            let bend_squared: f32 = other.bend.iter().map(|part| part * part).sum();
            for (block, out) in out.iter_mut().enumerate() {
                for (at, slot) in out.iter_mut().enumerate() {
                    // The steps that would have drawn this sample on the other course, undone.
                    let along = along[block][at];
                    let (score, bent) =
                        ((along - ALONG.0) / ALONG.1, along * (along - NEAR).within(0.0, f32::INFINITY));
                    let mirrored = along + steepest.signum() * (on_axis[block][at] - bent * other.bend[axis]);
                    let wide =
                        wide[block][at] - bent * wide_bend - wide_part * mirrored / (1.0 + steepest.abs());
                    let squares = along * along - score * score
                        + bent * (2.0 * aside[block][at] - bent * bend_squared)
                        + wide * wide * (1.0 - 1.0 / (width * width));
                    let density = kernel::exp(0.5 * squares) / (ALONG.1 * width);
                    let weight = 2.0 / (1.0 / turned.weights(block)[at] + density);
                    *slot = if weight < LEAST_WEIGHT { 0.0 } else { weight };
                }
            }
        })
    }
}
