//! The Nataf model: the correlation of normal scores that gives two inputs a Pearson correlation.
//!
//! With each input expanded in Hermite polynomials of its score, Mehler's formula makes the Pearson
//! correlation a power series in that of the scores.

use crate::math::{Float, normal, root};

const TERMS: usize = 40;
/// The terms that are worked out, the nodes, and the farthest score.
const RULE: (usize, usize, f64) = (TERMS, 257, 10.0);
/// Single precision needs no more, and a node has no time for more.
const SHORT_RULE: (usize, usize, f64) = (12, 57, 7.0);

/// The coefficients of degree 1 to [`TERMS`] of the standardised input.
pub(super) struct Expansion<F>([F; TERMS]);

impl<F: Float> Expansion<F> {
    /// By the trapezoid rule, which converges exponentially under a normal weight.
    pub fn new(value_at_score: impl Fn(F) -> F, sd: F) -> Self {
        let median = value_at_score(F::ZERO);
        let mut coefficients = [F::ZERO; TERMS];
        let (terms, nodes, reach) = if F::IS_SINGLE { SHORT_RULE } else { RULE };
        for node in 0..nodes {
            let score = F::count(node) * F::of(2.0 * reach / (nodes - 1) as f64) - F::of(reach);
            let weighted = normal::pdf(score) * ((value_at_score(score) - median) / sd);
            let (mut previous, mut hermite) = (F::ONE, score);
            for (degree, coefficient) in (1..=terms).zip(&mut coefficients) {
                *coefficient += weighted * hermite;
                let next =
                    (score * hermite - F::count(degree).sqrt() * previous) / F::count(degree + 1).sqrt();
                (previous, hermite) = (hermite, next);
            }
        }
        let size = crate::math::linear::norm(&coefficients);
        Self(coefficients.map(|coefficient| coefficient / size))
    }

    fn pearson(&self, other: &Self, of_scores: F) -> F {
        self.0.iter().zip(&other.0).rev().fold(F::ZERO, |sum, (&a, &b)| (sum + a * b) * of_scores)
    }

    /// The correlation of the scores, or else the range of Pearson correlations within reach.
    pub fn score_correlation(&self, other: &Self, pearson: F) -> Result<F, (F, F)> {
        let range = (self.pearson(other, -F::ONE).max(-F::ONE), self.pearson(other, F::ONE).min(F::ONE));
        if !(range.0 < pearson && pearson < range.1) {
            return Err(range);
        }
        let found = root::bisect(|r| Some(self.pearson(other, r) < pearson), (-F::ONE, F::ONE), 50);
        found.map(|(correlation, _)| correlation).ok_or(range)
    }
}
