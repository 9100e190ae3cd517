//! Values and tails for a block of samples, in vector code for the common shapes.

use super::Distribution;
use super::shape::Shape;
use super::table::{FINE_INTERVALS, FINE_TABLE_LEN, INTERVALS, TABLE_LEN, links, score_at_link};
use crate::math::kernel::{self, each, wide};
use crate::math::{Float, Tails};

/// A truncation that leaves less than this needs the care of the exact route.
const LEAST_PLAIN_MASS: f64 = 1e-3;

impl<F: Float> Distribution<F> {
    /// Replaces normal scores by values, as [`Self::at_score`] would.
    pub(crate) fn at_scores(&self, scores: &mut [F], table: &[F]) {
        let is_plain = self.truncation.is_none_or(|cut| cut.mass >= F::of(LEAST_PLAIN_MASS));
        let has_kernel = !table.is_empty()
            || matches!(
                self.placed.shape,
                Shape::Normal
                    | Shape::Lognormal { .. }
                    | Shape::Gumbel
                    | Shape::Weibull { .. }
                    | Shape::Uniform
                    | Shape::Tabulated(_)
            );
        if !(is_plain && has_kernel) {
            let table = if table.len() == FINE_TABLE_LEN { &[] } else { table };
            return scores.iter_mut().for_each(|score| *score = self.at_score(*score, table));
        }
        if let Some(cut) = self.truncation {
            each(
                scores,
                #[inline(always)]
                move |score| kernel::score(cut.parent_tails(kernel::tails(score))),
            );
        }
        let (sign, location, scale) = (self.placed.oriented(F::ONE), self.placed.location, self.placed.scale);
        let (low, high) = self.truncation().unwrap_or((-F::INFINITY, F::INFINITY));
        macro_rules! place {
            (|$score:ident| $standard:expr) => {
                each(
                    scores,
                    #[inline(always)]
                    move |score| {
                        let $score = sign * score;
                        (location + scale * $standard).within(low, high)
                    },
                )
            };
        }
        match self.placed.shape {
            Shape::Normal => place!(|score| score),
            Shape::Lognormal { sigma } => place!(|score| kernel::exp(sigma * score)),
            Shape::Gumbel => place!(|score| -kernel::ln(kernel::hazard(kernel::tails(-score)))),
            Shape::Weibull { shape } => {
                place!(|score| kernel::exp(kernel::ln(kernel::hazard(kernel::tails(score))) / shape))
            }
            Shape::Uniform => place!(|score| kernel::tails(score).below),
            Shape::Tabulated(ref quantiles) => {
                scores.iter_mut().for_each(|score| *score *= sign);
                quantiles.at_scores(scores);
                place!(|value| sign * value)
            }
            ref shape => {
                match table.len() {
                    FINE_TABLE_LEN => links::<F, FINE_INTERVALS>(shape, table, scores),
                    _ => links::<F, INTERVALS>(shape, table, scores),
                }
                match shape {
                    Shape::Beta { .. } => place!(|link| F::ONE / (F::ONE + kernel::exp(-link))),
                    Shape::Mixture(_) => place!(|link| link),
                    _ => place!(|link| kernel::exp(link)),
                }
            }
        }
    }

    /// [`Self::tails_of`], for a gamma variable from the table that it is sampled by, which is several times as fast.
    pub(crate) fn tails_by_table(&self, values: &mut [F], above: &mut [F], table: &[F]) {
        let (location, scale) = (self.placed.location, self.placed.scale);
        let is_plain_gamma = matches!(self.placed.shape, Shape::Gamma { .. }) && self.truncation.is_none();
        if !(is_plain_gamma && scale > F::ZERO && table.len() == TABLE_LEN) {
            return self.tails_of(values, above);
        }
        // Each step is a loop of its own, so that all but the search become vector code.
        each(
            values,
            #[inline(always)]
            |value| kernel::ln(((value - location) / scale).within(F::ZERO, F::INFINITY)),
        );
        values.iter_mut().for_each(|value| *value = score_at_link(table, *value));
        write_tails(
            values,
            above,
            #[inline(always)]
            |score| kernel::tails(score),
        );
    }

    /// Replaces values by the probabilities below them, and writes those above.
    pub(crate) fn tails_of(&self, values: &mut [F], above: &mut [F]) {
        let (location, inverse) = (self.placed.location, F::ONE / self.placed.scale);
        macro_rules! by {
            (|$standard:ident| $tails:expr) => {
                write_tails(
                    values,
                    above,
                    #[inline(always)]
                    move |value| {
                        let $standard = (value - location) * inverse;
                        $tails
                    },
                )
            };
        }
        match (&self.placed.shape, self.truncation) {
            (Shape::Normal, None) => by!(|z| kernel::tails(z)),
            (&Shape::Lognormal { sigma }, None) => {
                by!(|z| kernel::tails(kernel::ln(z.within(F::ZERO, F::INFINITY)) / sigma))
            }
            (Shape::Gumbel, None) => by!(|z| kernel::of_hazard(kernel::exp(-z)).swapped()),
            _ => write_tails(values, above, |value| self.tails(value)),
        }
    }
}

#[inline(always)]
pub(crate) fn write_tails<F: Float>(values: &mut [F], above: &mut [F], tails: impl Fn(F) -> Tails<F>) {
    wide(
        #[inline(always)]
        || {
            for (value, above) in values.iter_mut().zip(above) {
                Tails { below: *value, above: *above } = tails(*value);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::{Family, Moments, TABLE_LEN};

    #[test]
    fn a_block_agrees_with_single_values() {
        use Family::*;
        let bounded = [Beta { min: 0.0, max: 30.0 }, Weibull { min: 1.0 }, WeibullMax { max: 25.0 }];
        for family in
            [Normal, Lognormal, Gamma, Uniform, Triangular, Exponential, Gumbel].into_iter().chain(bounded)
        {
            let whole = Distribution::new(family, Moments::with_sd(10.0, 3.0)).unwrap();
            for distribution in [whole.clone(), whole.truncated(8.0, 14.0).unwrap()] {
                let table = &mut [0.0; TABLE_LEN][..if distribution.wants_table() { TABLE_LEN } else { 0 }];
                distribution.tabulate(table);
                let scores: [f64; 61] = core::array::from_fn(|at| 0.3 * (at as f64 - 30.0));
                let (mut values, mut above) = (scores, [0.0; 61]);
                distribution.at_scores(&mut values, table);
                let mut below = values;
                distribution.tails_of(&mut below, &mut above);
                for at in 0..61 {
                    let (value, tails) =
                        (distribution.at_score(scores[at], table), distribution.tails(values[at]));
                    assert!((values[at] - value).abs() < 1e-7 * value.abs().max(1.0), "{family:?} at {at}");
                    assert!(
                        (below[at].min(above[at]) - tails.smaller()).abs() <= 1e-8 * tails.smaller(),
                        "{family:?}"
                    );
                }
            }
        }
    }
}
