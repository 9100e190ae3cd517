//! Importance sampling on independent scrambles of Sobol points, whose scatter gives the error.

use super::proposal::Proposal;
use super::{Stream, allow_for_undefined, flag_imprecise};
use crate::distribution::{Distribution, write_tails};
use crate::math::statistics::Running;
use crate::math::{Float, Tails, kernel};
use crate::reliability::grid::NODES;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Field};
use crate::reliability::{Age, Caveat, Estimate, Index, Method, Output, Settings};
use crate::sampling::Sobol;

/// The probability of an index of 8, the highest that is told.
const BEYOND_REACH: f64 = 6e-16;
/// The rarer side needs this share of the effective samples that the whole does.
const RARER_SIDE_SHARE: f64 = 0.2;
/// An estimate that a few samples carry is taken to be at most this many times too low.
const UNSEEN_FACTOR: f64 = 30.0;
pub const SCRAMBLES: usize = 16;
/// Sampling aims at this share of the promised error, and goes on longer if it misses the promise.
pub const AIM: f64 = 0.5;
const FIRST_DRAW: usize = 8192;
const FRUITLESS_DRAW: usize = 1 << 16;
/// With fewer effective samples, their scatter says too little about the error.
const FEWEST_EFFECTIVE: f64 = 30.0;

/// The sums for one side of the limit state at one age.
#[derive(Clone, Copy, Default)]
struct Side<F> {
    by_scramble: [F; SCRAMBLES],
    /// Σx²/Σx, kept in this form because squares of small probabilities underflow.
    typical: F,
    total: F,
}

impl<F: Float> Side<F> {
    fn add(&mut self, scramble: usize, value: F) {
        if value > F::ZERO {
            self.by_scramble[scramble] += value;
            self.total += value;
            self.typical += (value - self.typical) * (value / self.total);
        }
    }

    /// Multiplies chances by their weights, and adds them.
    #[inline(always)]
    fn add_block(&mut self, scramble: usize, chances: &mut [F], weights: &[F]) {
        for (chance, &weight) in chances.iter_mut().zip(weights) {
            *chance *= weight;
        }
        let sum = kernel::sum(chances, |value| value);
        if sum >= F::MIN_POSITIVE {
            let inverse = F::ONE / sum;
            self.add_sum(scramble, sum, kernel::sum(chances, |value| value * (value * inverse)));
        }
    }

    #[inline(always)]
    fn add_sum(&mut self, scramble: usize, sum: F, typical: F) {
        self.by_scramble[scramble] += sum;
        self.total += sum;
        self.typical += (typical - self.typical) * (sum / self.total);
    }

    fn effective_samples(&self) -> F {
        if self.total > F::ZERO { self.total / self.typical } else { F::ZERO }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tally<F> {
    failure: Side<F>,
    survival: Side<F>,
    undefined: F,
}

impl<F: Float> Tally<F> {
    /// `chance` has the probability of failure below; NaN counts as failure.
    pub fn add(&mut self, scramble: usize, weight: F, chance: Tails<F>) {
        if chance.below.is_nan() {
            self.undefined += weight;
            self.failure.add(scramble, weight);
        } else {
            self.failure.add(scramble, weight * chance.below);
            self.survival.add(scramble, weight * chance.above);
        }
    }

    /// The same for a block, whose chances it overwrites.
    fn add_block(&mut self, scramble: usize, weights: &[F], failures: &mut [F], survivals: &mut [F]) {
        kernel::wide(
            #[inline(always)]
            || {
                if kernel::sum(failures, |chance| chance).is_nan() {
                    for ((&weight, &below), &above) in weights.iter().zip(&*failures).zip(&*survivals) {
                        self.add(scramble, weight, Tails { below, above });
                    }
                } else {
                    self.failure.add_block(scramble, failures, weights);
                    self.survival.add_block(scramble, survivals, weights);
                }
            },
        );
    }

    /// For failure and for survival: the sum of some weighted chances, and a size that Σx²/Σx does not exceed.
    pub fn add_sums(&mut self, scramble: usize, sums: [(F, F); 2]) {
        for (side, (sum, typical)) in [&mut self.failure, &mut self.survival].into_iter().zip(sums) {
            if sum > F::ZERO {
                side.add_sum(scramble, sum, typical);
            }
        }
    }

    pub fn survival_is_rarer(&self) -> bool {
        self.survival.total < self.failure.total
    }

    fn rarer(&self) -> &Side<F> {
        if self.survival_is_rarer() { &self.survival } else { &self.failure }
    }

    pub fn effective_samples(&self) -> F {
        self.rarer().effective_samples()
    }

    /// The weight of the rarer side.
    pub fn hits(&self) -> F {
        self.rarer().total
    }

    /// That of all samples.
    pub fn weight(&self) -> F {
        self.failure.total + self.survival.total
    }

    pub fn undefined_share(&self) -> F {
        if self.undefined > F::ZERO { self.undefined / self.hits() } else { F::ZERO }
    }

    /// From `drawn` points, spread evenly over the scrambles.
    pub fn index(&self, drawn: usize) -> Index<F> {
        let side = self.rarer();
        let shares: Running<F> =
            side.by_scramble.iter().map(|&sum| sum / side.total * F::count(SCRAMBLES)).collect();
        // Where all scrambles happen to count alike, the result is still uncertain by one sample.
        let relative_error = shares.standard_error().max(F::ONE / side.effective_samples());
        let probability = side.total / F::count(drawn);
        Index::of_probability(probability, relative_error * probability).negated_if(self.survival_is_rarer())
    }

    /// Where the weights are known only up to a factor, so that pf is a ratio of two sums.
    pub fn weighted_index(&self) -> Index<F> {
        let (side, total) = (self.rarer(), self.weight());
        let (probability, is_safe) = (side.total / total, !self.survival_is_rarer());
        let everything = Side { typical: self.failure.typical.max(self.survival.typical), total, ..*side };
        if everything.effective_samples() < F::of(FEWEST_EFFECTIVE) {
            return Index::Unresolved;
        }
        if side.total > F::ZERO && probability < F::of(BEYOND_REACH) {
            return Index::certain(is_safe);
        }
        let of_group = |group: usize| {
            side.by_scramble[group] / side.total
                - (self.failure.by_scramble[group] + self.survival.by_scramble[group]) / total
        };
        let misses: Running<F> = (0..SCRAMBLES).map(|group| of_group(group) * F::count(SCRAMBLES)).collect();
        if side.effective_samples() >= F::of(RARER_SIDE_SHARE * FEWEST_EFFECTIVE) {
            let error = misses.standard_error().max(F::ONE / side.effective_samples());
            return Index::of_probability(probability, error * probability).negated_if(!is_safe);
        }
        // A few samples carry it all. Unless even they are negligible, only counting gives a bound.
        let ceiling = if side.total > F::ZERO {
            F::of(UNSEEN_FACTOR) * probability
        } else {
            F::of(super::RULE_OF_THREE) / everything.effective_samples()
        };
        Index::Above(
            (-crate::math::normal::quantile(ceiling.min(F::HALF)))
                .min(F::of(crate::reliability::index::SEARCH_LIMIT)),
        )
        .negated_if(!is_safe)
    }
}

/// The chance of failure that a margin means.
#[inline]
pub fn outcome<F: Float>(margin: F) -> Tails<F> {
    Tails::from_below(if margin.is_nan() {
        margin
    } else if margin < F::ZERO {
        F::ONE
    } else {
        F::ZERO
    })
}

pub struct Sampler<'a, 'p, F> {
    field: Field<'a, F>,
    ages: &'a [Age<F>],
    proposal: &'a Proposal<'p, F>,
    /// With its table.
    barrier: Option<(&'a Distribution<F>, &'a [F])>,
    stream: Stream,
    settings: Settings,
    per_scramble: usize,
    tallies: heapless::Vec<Tally<F>, NODES>,
}

impl<'a, 'p, F: Float> Sampler<'a, 'p, F> {
    pub fn new(
        field: Field<'a, F>,
        ages: &'a [Age<F>],
        proposal: &'a mut Proposal<'p, F>,
        stream: Stream,
        settings: Settings,
    ) -> Self {
        let (dimension, barrier) =
            field.state.barrier().and_then(|input| field.space.independent(input)).unzip();
        proposal.settle(dimension);
        let barrier = barrier.zip(dimension.map(|dimension| field.space.table(dimension)));
        let tallies = ages.iter().map(|_| Tally::default()).collect();
        Self { field, ages, proposal, barrier, stream, settings, per_scramble: 0, tallies }
    }

    pub fn drawn(&self) -> usize {
        SCRAMBLES * self.per_scramble
    }

    pub fn tally(&self, age: usize) -> &Tally<F> {
        &self.tallies[age]
    }

    pub fn draw_up_to(&mut self, samples: usize) {
        let Field { state, space } = self.field;
        let (dimensions, ages) = (space.dimensions(), self.ages.len());
        let (mut scores, mut values) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_LEN]);
        let mut results = [F::ZERO; BLOCK_POINTS * NODES];
        let (mut weights, mut survivals) = ([F::ZERO; BLOCK_POINTS], [F::ZERO; BLOCK_POINTS]);
        let output = if self.barrier.is_some() { Output::Front } else { Output::Margin };
        let end = samples.div_ceil(SCRAMBLES).max(self.per_scramble);
        for scramble in 0..SCRAMBLES {
            let sobol = Sobol::new(self.stream.seed(self.settings, scramble));
            let mut first = self.per_scramble;
            while first < end {
                let aligned = 1 << (first | space.block()).trailing_zeros();
                let count = (end - first).min(aligned);
                let (scores, results) = (&mut scores[..count * dimensions], &mut results[..count * ages]);
                let (weights, survivals) = (&mut weights[..count], &mut survivals[..count]);
                self.proposal.draw(sobol, first, count, scores);
                self.proposal.weigh(scores, weights);
                state.evaluate(output, space.place_block(scores, count, &mut values), self.ages, results);
                for (tally, column) in self.tallies.iter_mut().zip(results.chunks_exact_mut(count)) {
                    match self.barrier {
                        Some(barrier) => state.chances(barrier, column, survivals),
                        None => write_tails(column, survivals, outcome),
                    }
                    tally.add_block(scramble, weights, column, survivals);
                }
                first += count;
            }
        }
        self.per_scramble = end;
    }

    /// The index, with undefined margins as failures, if enough samples stand behind it.
    pub fn index(&self, age: usize) -> Index<F> {
        let tally = &self.tallies[age];
        if tally.effective_samples() >= F::of(FEWEST_EFFECTIVE) {
            tally.index(self.drawn())
        } else {
            Index::Unresolved
        }
    }

    /// Doubles the samples from `first` until `reached` holds for `aim`, or the work allowed is used up.
    /// `reached` is given the share of the promised error to compare with.
    pub fn refine_until(&mut self, first: usize, aim: f64, reached: impl Fn(&Self, f64) -> bool) {
        // Drawing a coordinate costs about as much as sixteen terms of a weight.
        let cost = self.field.space.dimensions() * (16 + self.proposal.len()) / 16 + 2 * self.ages.len();
        let affordable = ((1 << 22) / cost).min(1 << 18);
        self.draw_up_to(first.max(self.settings.samples.unwrap_or(0) as usize));
        for (share, most) in [(aim, affordable), (1.0, 4 * affordable)] {
            while !reached(self, share) && 2 * self.drawn() <= most {
                self.draw_up_to(2 * self.drawn());
            }
        }
    }

    /// Whether an age has this share of the promised error, or so few samples that count that more would not bring it.
    pub fn is_settled(&self, age: usize, share: f64) -> bool {
        let index = self.index(age);
        index.is_precise(share) || (index == Index::Unresolved && self.drawn() >= FRUITLESS_DRAW)
    }

    pub fn refine(&mut self, age: usize) {
        self.refine_until(FIRST_DRAW, AIM, |sampler, share| sampler.is_settled(age, share));
    }

    pub fn estimate(&self, age: usize, method: Method) -> Estimate<F> {
        let estimate = match self.index(age) {
            Index::Unresolved => Estimate::unresolved(method, Caveat::TooFewSamples),
            index => flag_imprecise(Estimate::new(index, method)),
        };
        allow_for_undefined(estimate, self.tallies[age].undefined_share())
    }
}
