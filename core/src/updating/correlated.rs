//! What readings of one input say of those that are correlated with it.

use super::Population;
use crate::distribution::{Distribution, Quantiles};
use crate::math::{Float, Tails, normal};
use crate::model::{MAX_MODEL_INPUTS, Model, Prepare, Role};
use crate::reliability::Correlation;

/// A correlation is followed this far from the prior's median, in scores. The tails lose their digits beyond.
const FARTHEST: f64 = 8.0;
/// The updated input's sd, in the prior's scores, is at least this for the same reason.
const LEAST_SD: f64 = 0.01;
/// A follower is summed over so many steps of its leader's score, each this wide.
const NODES: (usize, f64) = (56, 0.25);
/// Readings do not raise a correlation of scores beyond this, which any two distributions can have.
const CLOSEST: f64 = 0.95;

fn partner_of<F>(position: usize, pair: &Correlation<F>) -> Option<usize> {
    let ends = [(pair.first, pair.second), (pair.second, pair.first)];
    ends.into_iter().find(|ends| ends.0 == position).map(|ends| ends.1)
}

pub(crate) fn has_partner<F>(position: usize, correlations: &[Correlation<F>]) -> bool {
    correlations.iter().any(|pair| partner_of(position, pair).is_some())
}

/// The sd of a score that follows, with this slope, one whose sd has become `sd`.
fn sd_after<F: Float>(slope: F, sd: F) -> F {
    (F::ONE + slope * slope * (sd * sd - F::ONE)).sqrt()
}

/// An updated quantity in its prior's scores.
struct Moved<F> {
    scores: Quantiles<F>,
    mean: F,
    sd: F,
}

impl<F: Float> Moved<F> {
    /// From the prior's score at each of its own.
    #[inline(never)]
    fn new(prior_score: &dyn Fn(F) -> F) -> Self {
        let scores = Quantiles::from_fn(|score| prior_score(score).within(-F::of(FARTHEST), F::of(FARTHEST)));
        let (mean, sd) = scores.moments();
        Self { scores, mean, sd: sd.max(F::of(LEAST_SD)) }
    }

    /// A score that follows it with this slope, and scatters normally about that. So a bad group has one there too.
    fn follower(&self, slope: F) -> Self {
        let (middle, spread) = (slope * self.mean, sd_after(slope, self.sd));
        // No narrower than the sum below can resolve.
        let rest = (F::ONE - slope * slope).sqrt().max(F::of(0.6 * NODES.1) * spread);
        let mut nodes = [(F::ZERO, F::ZERO); NODES.0 + 1];
        for (number, node) in nodes.iter_mut().enumerate() {
            let score = F::of(NODES.1) * (F::count(number) - F::count(NODES.0 / 2));
            *node = (F::of(NODES.1) * normal::pdf(score), slope * self.scores.at(score).0);
        }
        // The follower's own score at each number of sds from its mean.
        let ranks = Quantiles::from_fn(|sds| {
            let mut all = Tails { below: F::ZERO, above: F::ZERO };
            for &(weight, centre) in &nodes {
                let own = normal::tails((middle + spread * sds - centre) / rest);
                all = Tails { below: all.below + weight * own.below, above: all.above + weight * own.above };
            }
            normal::score(all).within(-F::of(1.5 * FARTHEST), F::of(1.5 * FARTHEST))
        });
        Self::new(&|score| middle + spread * ranks.score(score))
    }

    fn straightness(&self) -> F {
        straightness(&|score| self.scores.at(score).0, self.sd)
    }
}

/// The correlation of a variable with its own score. A Pearson correlation is about that of the scores times both of these.
#[inline(never)]
fn straightness<F: Float>(value: &dyn Fn(F) -> F, sd: F) -> F {
    let scores = (1..=12).map(|node| F::HALF * F::count(node));
    let term = |score: F| score * normal::pdf(score) * (value(score) - value(-score));
    (F::HALF * scores.map(term).sum() / sd.max(F::MIN_POSITIVE)).within(F::HALF, F::ONE)
}

#[inline(never)]
fn straightness_of<F: Float>(input: &Distribution<F>) -> F {
    straightness(&|score| input.at_score(score, &[]), input.moments().sd)
}

/// Moves an input after such a quantity, and gives the factor on their correlation.
#[inline(never)]
fn follow<F: Float>(input: &mut Distribution<F>, pearson: F, leader: &Moved<F>) -> F {
    let own = leader.follower(pearson);
    let quantiles = Quantiles::from_fn(|score| input.at_score(own.scores.at(score).0, &[]));
    Distribution::tabulated(quantiles).map_or(F::ONE, |moved| {
        let bent = straightness_of(&moved) / straightness_of(input);
        *input = moved;
        // The prior's scores are linear in each other. Where groups bend them, their own scores must be the closer for it.
        let closer = leader.sd / sd_after(pearson, leader.sd) / (leader.straightness() * own.straightness());
        bent * closer.min((F::of(CLOSEST) / pearson.abs()).max(F::ONE))
    })
}

/// Puts `updated` in place of the input at `position`. The inputs that are correlated with it follow by
/// regression in normal scores, and the correlations change with them. An input for which `is_surveyed`
/// holds stays, since its own readings know better.
///
/// Two partners of that input become correlated with each other. That shows only if `correlations` has
/// their pair, so list it with a `pearson` of 0.
///
/// ```
/// use betaline_core::distribution::Distribution;
/// use betaline_core::reliability::Correlation;
/// use betaline_core::updating::update_correlated;
///
/// let mut inputs = [Distribution::<f64>::normal(35.0, 8.0)?, Distribution::normal(3.0, 0.8)?];
/// let mut pairs = [Correlation { first: 0, second: 1, pearson: -0.6 }];
/// update_correlated(&mut inputs, &mut pairs, 0, Distribution::normal(27.0, 2.0)?, &|_| false);
/// assert!((inputs[1].moments().mean - 3.48).abs() < 1e-3 && (pairs[0].pearson + 0.184).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[inline(never)]
pub fn update_correlated<F: Float>(
    inputs: &mut [Distribution<F>],
    correlations: &mut [Correlation<F>],
    position: usize,
    updated: Distribution<F>,
    is_surveyed: &dyn Fn(usize) -> bool,
) {
    let Some(prior) = inputs.get(position) else { return };
    let partner = |pair: &Correlation<F>| partner_of(position, pair);
    if *prior != updated && has_partner(position, correlations) {
        let leader = Moved::new(&|score| normal::score(prior.tails(updated.at_score(score, &[]))));
        let (sd, bent) = (leader.sd, straightness_of(&updated) / straightness_of(prior));
        let slope = |correlations: &[Correlation<F>], input: usize| {
            let pair = correlations.iter().find(|pair| partner(pair) == Some(input) && !is_surveyed(input));
            pair.map_or(F::ZERO, |pair| pair.pearson)
        };
        for number in 0..correlations.len() {
            let pair = correlations[number];
            if partner(&pair).is_none() {
                let (first, second) = (slope(correlations, pair.first), slope(correlations, pair.second));
                correlations[number].pearson = (pair.pearson + first * second * (sd * sd - F::ONE))
                    / (sd_after(first, sd) * sd_after(second, sd));
            }
        }
        for pair in correlations {
            let Some(input) = partner(pair)
                .filter(|&input| !is_surveyed(input) && pair.pearson != F::ZERO)
                .and_then(|input| inputs.get_mut(input))
            else {
                continue;
            };
            pair.pearson *= bent * follow(input, pair.pearson, &leader);
        }
    }
    inputs[position] = updated;
}

impl<F: Float> Population<F> {
    /// Fronts tell of the inputs behind them, and so of a cover that is correlated with those. This moves the cover
    /// among a `model`'s inputs, as [`update_correlated`] would.
    #[doc(hidden)]
    pub fn update_cover(
        &self,
        model: Model,
        inputs: &mut [Distribution<F>],
        correlations: &mut [Correlation<F>],
    ) {
        if let Some(cover) = model.position_of(Role::Cover).filter(|&cover| has_partner(cover, correlations))
        {
            self.move_cover((model.preparer(), cover), inputs, correlations);
        }
    }

    #[inline(never)]
    pub(crate) fn move_cover(
        &self,
        (model, cover): (Prepare<F>, usize),
        inputs: &mut [Distribution<F>],
        correlations: &mut [Correlation<F>],
    ) {
        let (mut values, mut slopes) = ([F::ZERO; MAX_MODEL_INPUTS], [F::ZERO; MAX_MODEL_INPUTS]);
        values.iter_mut().zip(&*inputs).for_each(|(value, input)| *value = input.at_score(F::ZERO, &[]));
        // The front's logarithm is taken as linear in the inputs' scores.
        for (position, (slope, input)) in slopes.iter_mut().zip(&*inputs).enumerate() {
            for score in [F::ONE, -F::ONE] {
                let mut moved = values;
                moved[position] = input.at_score(score, &[]);
                *slope += score * model(&moved).map_or(F::ZERO, |ingress| self.ln_rank_depth(&ingress));
            }
        }
        let slope = |input: usize| slopes.get(input).copied().unwrap_or_default();
        let (mut covariance, mut variance) = (F::ZERO, F::ZERO);
        for pair in &*correlations {
            covariance += partner_of(cover, pair).map_or(F::ZERO, |input| pair.pearson * slope(input));
            variance += F::TWO * pair.pearson * slope(pair.first) * slope(pair.second);
        }
        if covariance == F::ZERO {
            return;
        }
        variance += slopes.iter().map(|slope| slope.squared()).sum();
        let found = Moved::new(&|score| self.prior_score(score));
        let Some(input) = inputs.get_mut(cover) else { return };
        let factor = follow(input, covariance / variance.sqrt(), &found).min(F::ONE);
        let own = correlations.iter_mut().filter(|pair| partner_of(cover, pair).is_some());
        own.for_each(|pair| pair.pearson *= factor);
    }
}
