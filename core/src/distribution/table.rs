//! Sampling: the value at a normal score, from a table where the quantile is slow.

use super::Distribution;
use super::shape::Shape;
use crate::math::{Float, Real, kernel, normal};

const REACH: f64 = 8.0;
/// In scores: a fiftieth of the promised error of β.
const MOST_MISS: f64 = 2e-4;
pub(super) const INTERVALS: usize = 64;
const FARTHEST_LINK: f64 = 35.0;
/// A shape that is too sharp for that many needs these.
pub(super) const FINE_INTERVALS: usize = 256;

/// The link and its slope at each node.
pub(crate) const TABLE_LEN: usize = 2 * (INTERVALS + 1);
pub(crate) const FINE_TABLE_LEN: usize = 2 * (FINE_INTERVALS + 1);

impl<F: Float> Distribution<F> {
    /// Whether [`Self::tabulate`] pays. With a shape below one half the link bends too sharply
    /// for the table.
    pub(crate) fn wants_table(&self) -> bool {
        match self.placed.shape {
            Shape::Beta { a, b } => a.min(b) >= F::HALF,
            Shape::Gamma { shape } => shape >= F::HALF,
            // A node has no room for it.
            Shape::Mixture(_) => !F::IS_SINGLE,
            _ => false,
        }
    }

    /// Whether its quantile is slow, and too sharp for the usual table.
    pub(crate) fn wants_fine_table(&self) -> bool {
        matches!(self.placed.shape, Shape::Beta { .. } | Shape::Gamma { .. }) && !self.wants_table()
    }

    pub(crate) fn tabulate(&self, table: &mut [F]) {
        self.tabulate_in::<INTERVALS>(table);
        if !F::IS_SINGLE && matches!(self.placed.shape, Shape::Mixture(_)) {
            self.leave_out_leaps(table);
        }
    }

    /// A mixture's quantile leaps from one class to the next. Without a slope there, it is solved for.
    fn leave_out_leaps(&self, table: &mut [F]) {
        let misses = |interval: usize, along: f64| {
            let score =
                (F::count(interval) + F::of(along)) * F::of(2.0 * REACH / INTERVALS as f64) - F::of(REACH);
            let reached = |link| normal::score(self.placed.shape.tails(link));
            interpolate::<F, INTERVALS>(table, score)
                .is_none_or(|link| (reached(link) - score).abs() > F::of(MOST_MISS))
        };
        let leaps: [_; INTERVALS] =
            core::array::from_fn(|interval| [0.2, 0.5, 0.8].into_iter().any(|along| misses(interval, along)));
        for (entry, _) in table.chunks_exact_mut(2).zip(leaps).filter(|&(_, leaps)| leaps) {
            entry[1] = F::NAN;
        }
    }

    /// For [`Self::at_scores`] alone.
    pub(crate) fn tabulate_finely(&self, table: &mut [F; FINE_TABLE_LEN]) {
        self.tabulate_in::<FINE_INTERVALS>(table);
        // Where the variable is as good as at its bound, the link and its slope are beyond the solver.
        for (node, [link, slope]) in table.as_chunks_mut().0.iter_mut().enumerate() {
            if !(link.abs() < F::of(FARTHEST_LINK) && slope.is_finite()) {
                let is_low = if link.is_nan() { 2 * node < FINE_INTERVALS } else { *link < F::ZERO };
                (*link, *slope) = (F::of(if is_low { -FARTHEST_LINK } else { FARTHEST_LINK }), F::ZERO);
            }
        }
    }

    fn tabulate_in<const STEPS: usize>(&self, table: &mut [F]) {
        let (shape, spacing) = (&self.placed.shape, F::of(2.0 * REACH / STEPS as f64));
        for (node, entry) in table.chunks_exact_mut(2).enumerate() {
            let score = F::count(node) * spacing - F::of(REACH);
            entry[0] = shape.link_at_score(score);
            entry[1] = spacing * normal::pdf(score) / shape.link_tails_and_density(entry[0]).1;
        }
    }

    /// The quantile at Φ(`score`). `table` is empty or filled by [`Self::tabulate`].
    pub(crate) fn at_score(&self, score: F, table: &[F]) -> F {
        let shape = &self.placed.shape;
        // Most inputs, and a node places each some thousand times for a status.
        if matches!(shape, Shape::Normal) && self.truncation.is_none() {
            return self.placed.value(self.placed.oriented(score));
        }
        let parent_at = |score| {
            let z = interpolate::<F, INTERVALS>(table, score)
                .map_or_else(|| shape.at_score(score), |link| shape.unlink(link));
            self.placed.value(z)
        };
        match &self.truncation {
            None => parent_at(self.placed.oriented(score)),
            Some(truncation) => {
                let tails = truncation.parent_tails(normal::tails(score));
                let x = if table.is_empty() {
                    self.placed.quantile(tails)
                } else {
                    parent_at(normal::score(tails))
                };
                let (low, high) = truncation.bounds();
                x.within(low, high)
            }
        }
    }
}

/// Cubic Hermite interpolation.
#[inline]
fn interpolate<F: Float, const STEPS: usize>(table: &[F], score: F) -> Option<F> {
    if table.is_empty() || score.abs() >= F::of(REACH) {
        return None;
    }
    let position = (score + F::of(REACH)) / F::of(2.0 * REACH / STEPS as f64);
    let node = position.whole();
    let ends = *table.get(2 * node..)?.first_chunk()?;
    Some(between(ends, position - F::count(node))).filter(|link| link.is_finite())
}

#[inline(always)]
fn between<F: Float>([start, start_slope, end, end_slope]: [F; 4], along: F) -> F {
    let rise = end - start;
    let bend = (F::ONE - along) * (start_slope - rise) - along * (end_slope - rise);
    start + along * (rise + (F::ONE - along) * bend)
}

/// The inverse of [`interpolate`], from the same slopes. It goes on straight beyond the table, where no index is told.
pub(super) fn score_at_link<F: Float>(table: &[F], link: F) -> F {
    let nodes = table.as_chunks::<2>().0;
    let node = nodes.partition_point(|node| node[0] <= link).clamp(1, INTERVALS) - 1;
    let ([start, start_slope], [end, end_slope]) = (nodes[node], nodes[node + 1]);
    let (rise, mut along) = (end - start, (link - start) / (end - start));
    if along > F::ZERO && along < F::ONE {
        along = between([F::ZERO, rise / start_slope, F::ONE, rise / end_slope], along);
    }
    (F::count(node) + along) * F::of(2.0 * REACH / INTERVALS as f64) - F::of(REACH)
}

/// As an index below `STEPS`, and as a number. A plain conversion has no vector form.
#[inline(always)]
fn rounded_down<F: Float, const STEPS: usize>(position: F) -> (u32, F) {
    /// Adding it leaves the nearest whole number in the last bits.
    const SHIFT: f32 = 12_582_912.0;
    const { assert!(STEPS.is_power_of_two()) };
    let shifted = (position.single() - 0.5).within(0.0, (STEPS - 1) as f32) + SHIFT;
    (shifted.to_bits() % STEPS as u32, F::widen(shifted - SHIFT))
}

/// Replaces scores by their links: in vector code where the table has them.
#[inline(never)]
pub(super) fn links<F: Float, const STEPS: usize>(shape: &Shape<F>, table: &[F], scores: &mut [F]) {
    const AT_ONCE: usize = 64;
    let table = &table[..2 * (STEPS + 1)];
    for scores in scores.chunks_mut(AT_ONCE) {
        let mut links = [F::ZERO; AT_ONCE];
        let has_all = kernel::wide(
            #[inline(always)]
            || {
                let (mut nodes, mut alongs, mut ends) =
                    ([0; AT_ONCE], [F::ZERO; AT_ONCE], [[F::ZERO; 4]; AT_ONCE]);
                for ((node, along), &score) in nodes.iter_mut().zip(&mut alongs).zip(&*scores) {
                    let position = (score + F::of(REACH)) * F::of(STEPS as f64 / (2.0 * REACH));
                    let (index, start) = rounded_down::<F, STEPS>(position);
                    (*node, *along) =
                        (index, if score.abs() < F::of(REACH) { position - start } else { F::NAN });
                }
                for (ends, node) in ends.iter_mut().zip(nodes) {
                    ends.copy_from_slice(&table[2 * (node as usize % STEPS)..][..4]);
                }
                (0..AT_ONCE).for_each(|at| links[at] = between(ends[at], alongs[at]));
                kernel::sum(&links, |link| link).is_finite()
            },
        );
        for (link, &score) in links.iter_mut().zip(&*scores).filter(|(link, _)| !has_all && !link.is_finite())
        {
            *link = shape.link_at_score(score);
        }
        scores.copy_from_slice(&links[..scores.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::{Family, Moments};

    #[test]
    fn the_table_gives_a_gamma_variable_s_tails_back() {
        for cov in [0.05, 0.2, 0.6, 1.3] {
            let shape = Distribution::new(Family::Gamma, Moments::with_cov(40.0, cov)).unwrap();
            let (mut table, scores) =
                ([0.0; TABLE_LEN], core::array::from_fn::<f64, 61, _>(|at| 0.26 * at as f64 - 7.81));
            shape.tabulate(&mut table);
            let (mut below, mut above) = (scores.map(|score| shape.at_score(score, &[])), scores);
            shape.tails_by_table(&mut below, &mut above, &table);
            for ((score, below), above) in scores.into_iter().zip(below).zip(above) {
                let found = normal::score(crate::math::Tails { below, above });
                assert!((found - score).abs() < MOST_MISS, "{cov} at {score}: {found}");
            }
        }
    }

    #[test]
    fn the_fine_table_follows_the_sharpest_shapes() {
        for (mean, sd) in [(0.1, 0.2), (0.02, 0.12), (0.98, 0.12), (0.5, 0.48)] {
            let shape =
                Distribution::new(Family::Beta { min: 0.0, max: 1.0 }, Moments::with_sd(mean, sd)).unwrap();
            let (mut table, scores) =
                ([0.0; FINE_TABLE_LEN], core::array::from_fn::<f64, 201, _>(|at| 0.05 * at as f64 - 5.0));
            shape.tabulate_finely(&mut table);
            let mut values = scores;
            shape.at_scores(&mut values, &table);
            for (score, value) in scores.into_iter().zip(values) {
                let [low, high] = [-0.03, 0.03].map(|step| shape.at_score(score + step, &[]));
                assert!((low - 1e-6..=high + 1e-6).contains(&value), "{mean} ± {sd} at {score}: {value}");
            }
        }
    }

    #[test]
    fn the_table_errs_by_less_than_a_thousandth_of_a_score() {
        let unit_beta = Family::Beta { min: 0.0, max: 1.0 };
        let members = [
            (unit_beta, 0.45, 0.2),
            (unit_beta, 0.1, 0.115),
            (unit_beta, 0.5, 0.35),
            (Family::Gamma, 1.0, 1.4),
        ];
        for (family, mean, sd) in members {
            let whole = Distribution::new(family, Moments::with_sd(mean, sd)).unwrap();
            for distribution in [whole.clone(), whole.truncated(0.0, 0.6).unwrap()] {
                assert!(distribution.wants_table());
                let mut table = [0.0; TABLE_LEN];
                distribution.tabulate(&mut table);
                for step in -300..=100 {
                    let score = f64::from(step) * 0.031;
                    let reached = normal::score(distribution.tails(distribution.at_score(score, &table)));
                    assert!((reached - score).abs() < 1e-3, "{family:?} at {score}: {reached}");
                }
            }
        }
    }
}
