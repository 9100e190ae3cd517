//! What a survey predicts for a place that it did not visit.
//!
//! The prior's shape is given the estimated mean and sd. The more readings there are, the more that gives
//! way to their own distribution, so that a small bad group stays one.

use super::Reading;
use super::estimate::{Estimate, Prior, ln_sd};
use super::sums::Part;
use crate::distribution::Quantiles;
use crate::math::{Float, Tails, normal, root};

/// A proportional variable grows more skewed with its CoV up to this one, or the prior's. Beyond it, a lower
/// mean with the same sd would give a higher upper tail.
const MOST_SKEWED_COV: f64 = 0.5;
/// A proportional variable stays above the first share of its mean. Where its sd outgrows that mean, most of it lies on this
/// floor, which then rises towards the second share.
const FLOORS: (f64, f64) = (0.01, 0.7);
/// With this many readings, their own distribution counts half. Fewer say little of a shape.
const SHAPE_READINGS: f64 = 30.0;
/// In a tail, the fitted share is worth this many readings.
const TAIL_READINGS: f64 = 0.5;
/// With less weight it would change no index, and is left out.
const LEAST_WEIGHT: f64 = 0.02;
/// The quantiles are solved to this, in scores.
const TOLERANCE: f64 = 0.002;

impl<F: Float> Prior<F> {
    pub fn predictive(&self, estimate: &Estimate<F>, parts: &[Part<F>]) -> Quantiles<F> {
        let fitted = self.fitted(estimate);
        let binned: F = parts.iter().flat_map(|part| part.bins.split(F::ZERO)).sum();
        let weight = binned.squared() / (binned.squared() + F::of(SHAPE_READINGS).squared());
        if weight < F::of(LEAST_WEIGHT) || estimate.sd == F::ZERO {
            return fitted;
        }
        let (mut last, mut node) = (-F::INFINITY, fitted.0.iter());
        Quantiles::from_fn(|wanted| {
            let miss = |value| normal::score(blended(&fitted, parts, weight, value)) - wanted;
            let start = node.next().map_or(last, |&start| start.max(last));
            let step = estimate.sd / F::of(8.0);
            let found = root::stride_and_close(
                &miss,
                start,
                if miss(start) > F::ZERO { -step } else { step },
                F::of(TOLERANCE),
            );
            last = found.max(last);
            last
        })
    }

    fn fitted(&self, estimate: &Estimate<F>) -> Quantiles<F> {
        let Estimate { mean, sd, expected_sd, freedom, .. } = *estimate;
        let is_proportional = self.is_proportional && mean > F::ZERO;
        let shape = if is_proportional {
            // A power keeps a lognormal variable lognormal.
            let [low, middle, high] = [-F::ONE, F::ZERO, F::ONE].map(|score| self.shape.at(score).0);
            let own = if self.sd > F::ZERO { ln_sd(self.sd / self.mean) } else { F::HALF * (high - low) };
            let power = ln_sd(sd / mean).min(ln_sd(F::of(MOST_SKEWED_COV)).max(own)) / own;
            let mut node = self.shape.0.iter();
            Quantiles::from_fn(|_| (power * (node.next().copied().unwrap_or(middle) - middle)).exp())
        } else {
            self.shape
        };
        let (centre, size) = shape.moments();
        // The tails of Student's t, by Fisher's expansion. That the scatter is not known never makes it
        // wider than was assumed, so readings that confirm a high index leave it high.
        let widest = (expected_sd / sd).max(F::ONE);
        let floor = (F::of(FLOORS.1) * (F::ONE - mean / sd)).max(F::of(FLOORS.0)) * mean;
        Quantiles::from_fn(|score| {
            let widening = (F::ONE + (F::ONE + score * score) / (F::of(4.0) * freedom)).min(widest);
            let value = mean
                + if size > F::ZERO { sd * (shape.at(widening * score).0 - centre) / size } else { F::ZERO };
            if is_proportional { value.max(floor) } else { value }
        })
    }
}

/// The measured shares count by `weight`, as far as a tail holds readings or is expected to. Beyond all
/// readings the fitted tail stays.
fn blended<F: Float>(fitted: &Quantiles<F>, parts: &[Part<F>], weight: F, value: F) -> Tails<F> {
    let expected = normal::tails(fitted.score(value));
    let mut found = [F::ZERO; 2];
    let mut add = |count: F, below: F, above: F| found = [found[0] + count * below, found[1] + count * above];
    for part in parts {
        let [below, above] = part.split(value);
        add(F::ONE, below, above);
        let unbinned = part.sums.exact.count - below - above;
        add(if unbinned > F::HALF { unbinned } else { F::ZERO }, expected.below, expected.above);
        // A bound stands for the fitted population beyond it.
        for (bound, count) in part.bounds() {
            let beyond = || normal::tails(fitted.score(bound.number()));
            let share = |part: F, whole: F| part / whole.max(F::MIN_POSITIVE);
            match bound {
                Reading::Above(limit) if value > limit => {
                    let above = share(expected.above, beyond().above);
                    add(count, F::ONE - above, above)
                }
                Reading::Above(_) => add(count, F::ZERO, F::ONE),
                _ if value < bound.number() => {
                    let below = share(expected.below, beyond().below);
                    add(count, below, F::ONE - below)
                }
                _ => add(count, F::ONE, F::ZERO),
            }
        }
    }
    let total = found[0] + found[1];
    let in_tail = (found[0] + total * expected.below).min(found[1] + total * expected.above);
    let credibility = weight * in_tail / (in_tail + F::of(TAIL_READINGS));
    let blend = |found: F, expected: F| credibility * found / total + (F::ONE - credibility) * expected;
    Tails { below: blend(found[0], expected.below), above: blend(found[1], expected.above) }
}
