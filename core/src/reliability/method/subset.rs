//! Subset simulation (Au and Beck 2001) with the conditional sampling of Papaioannou et al. (2015).

use super::importance::AIM;
use super::{Stream, allow_for_undefined, flag_imprecise, none_found};
use crate::math::statistics::{Running, sample_quantile};
use crate::math::{Float, kernel, normal};
use crate::reliability::index::SEARCH_LIMIT;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Probe};
use crate::reliability::{Caveat, Estimate, Index, Method, Settings};
use crate::sampling::MonteCarlo;

/// The usual start for adaptive conditional sampling; acceptance then tunes it.
const FIRST_STRIDE: f64 = 0.6;
/// The levels end at this share of the smallest probability that is sought.
const GIVING_UP: f64 = 0.1;
/// The stride changes by about this share with each move: slowly, so that the chains stay near stationary.
const ADAPTATION: f64 = 0.005;
/// Runs are dear, so they stop at this multiple of the error that other methods aim at.
const LENIENCY: f64 = 1.5;
const POPULATION: usize = 2000;
const LEVEL_SHARE: f64 = 0.1;
const MOST_LEVELS: usize = 20;
const BEST_ACCEPTANCE: f64 = 0.44;
/// A chain's samples have about this many times the variance of independent ones.
const CHAIN_INFLATION: f64 = 5.0;
const FEWEST_RUNS: usize = 12;

pub const fn scratch_len(dimensions: usize) -> usize {
    POPULATION * (dimensions + 2)
}

/// One run from the whole space down to the sought region.
pub struct Run<'a, F> {
    /// The index of the sought region, with a rough error, or a bound if the run found none of it.
    pub index: Index<F>,
    /// The points found in the region.
    pub cloud: &'a [F],
    undefined_share: F,
    evaluations: usize,
}

pub fn run<'a, F: Float>(
    probe: Probe<F>,
    settings: Settings,
    number: usize,
    scratch: &'a mut [F],
) -> Run<'a, F> {
    let dimensions = probe.dimensions();
    let (points, scratch) = scratch.split_at_mut(POPULATION * dimensions);
    let (margins, sorted) = scratch[..2 * POPULATION].split_at_mut(POPULATION);
    let mut random = MonteCarlo::new(Stream::Subset.seed(settings, number));
    random.fill(points);
    kernel::to_scores(points);
    probe.margins(points, margins);
    let mut population = Population { probe, points, margins, random, stride: F::of(FIRST_STRIDE) };

    let (mut probability, mut variance) = (F::ONE, F::ZERO);
    let mut level = 0;
    loop {
        sorted.copy_from_slice(population.margins);
        let threshold = sample_quantile(sorted, F::of(LEVEL_SHARE)).max(F::ZERO);
        let seeds = population.gather_below(threshold);
        let evaluations = (level + 1) * POPULATION;
        let inflation = if level == 0 { F::ONE } else { F::of(CHAIN_INFLATION) };
        let exhausted =
            level == MOST_LEVELS || probability < F::of(GIVING_UP) * normal::cdf(-F::of(SEARCH_LIMIT));
        if seeds == 0 || (exhausted && threshold > F::ZERO) {
            let trials = (F::count(POPULATION / (seeds + 1)) / inflation).whole();
            return Run {
                index: none_found(probability, trials),
                cloud: &[],
                undefined_share: F::ZERO,
                evaluations,
            };
        }
        let share = F::count(seeds) / F::count(POPULATION);
        probability *= share;
        variance += inflation * (F::ONE - share) / F::count(seeds);
        if threshold == F::ZERO {
            let undefined = population.count_undefined(seeds);
            return Run {
                index: Index::of_probability(probability, probability * variance.sqrt()),
                cloud: &population.points[..seeds * dimensions],
                undefined_share: F::count(undefined) / F::count(seeds),
                evaluations,
            };
        }
        population.regrow(seeds, threshold);
        level += 1;
    }
}

struct Population<'a, 'p, F> {
    probe: Probe<'p, F>,
    points: &'a mut [F],
    margins: &'a mut [F],
    random: MonteCarlo,
    /// The sd of the fresh part of a proposed move.
    stride: F,
}

impl<F: Float> Population<'_, '_, F> {
    /// Moves the points below the threshold to the front, and counts them.
    fn gather_below(&mut self, threshold: F) -> usize {
        let dimensions = self.probe.dimensions();
        let mut kept = 0;
        for point in 0..POPULATION {
            if self.margins[point] < threshold {
                self.margins.swap(kept, point);
                (0..dimensions)
                    .for_each(|axis| self.points.swap(kept * dimensions + axis, point * dimensions + axis));
                kept += 1;
            }
        }
        kept
    }

    /// Among the first `inside` points, or among the rest where it is survival that is sought.
    fn count_undefined(&self, inside: usize) -> usize {
        let rows = self.points.chunks_exact(self.probe.dimensions()).zip(&*self.margins);
        let failed = rows.enumerate().filter(|(number, _)| (*number < inside) != self.probe.flipped);
        failed.filter(|(_, (point, margin))| !margin.is_finite() && self.probe.is_undefined(point)).count()
    }

    /// Refills the population with a chain from each seed: point n follows point n − `seeds`.
    fn regrow(&mut self, seeds: usize, threshold: F) {
        let dimensions = self.probe.dimensions();
        let block = self.probe.field.space.block().min(seeds);
        let (mut moves, mut margins) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]);
        for start in (seeds..POPULATION).step_by(block) {
            let count = block.min(POPULATION - start);
            let kept = (F::ONE - self.stride * self.stride).sqrt();
            let moves = &mut moves[..count * dimensions];
            self.random.fill(moves);
            kernel::to_scores(moves);
            for (moved, &old) in moves.iter_mut().zip(&self.points[(start - seeds) * dimensions..]) {
                *moved = kept * old + self.stride * *moved;
            }
            self.probe.margins(moves, &mut margins[..count]);
            for (new, (&margin, moved)) in
                (start..).zip(margins[..count].iter().zip(moves.chunks_exact(dimensions)))
            {
                let accepted = margin < threshold;
                if accepted {
                    self.margins[new] = margin;
                    self.points[new * dimensions..][..dimensions].copy_from_slice(moved);
                } else {
                    self.margins[new] = self.margins[new - seeds];
                    self.points.copy_within(
                        (new - seeds) * dimensions..(new - seeds + 1) * dimensions,
                        new * dimensions,
                    );
                }
                let excess = if accepted { 1.0 - BEST_ACCEPTANCE } else { -BEST_ACCEPTANCE };
                self.stride = (self.stride * (F::ONE + F::of(ADAPTATION * excess))).min(F::ONE);
            }
        }
    }
}

/// The mean of independent runs, whose scatter gives the error.
pub fn estimate<F: Float>(probe: Probe<F>, settings: Settings, scratch: &mut [F]) -> Estimate<F> {
    let affordable = ((1 << 24) / (probe.dimensions() + 8)).min(1 << 20);
    estimate_within(probe, affordable, settings, scratch)
}

/// The same from the fewest runs that give an error.
pub fn rough_estimate<F: Float>(probe: Probe<F>, settings: Settings, scratch: &mut [F]) -> Estimate<F> {
    estimate_within(probe, 0, settings, scratch)
}

fn estimate_within<F: Float>(
    probe: Probe<F>,
    affordable: usize,
    settings: Settings,
    scratch: &mut [F],
) -> Estimate<F> {
    let budget =
        settings.samples.filter(|_| settings.method == Method::Subset).map(|samples| samples as usize);
    let (mut probabilities, mut undefined) = (Running::default(), Running::default());
    let (mut evaluations, mut unit, mut bound) = (0, None, Index::Unresolved);
    let index = loop {
        // Run 0 belongs to the exploration of `auto`, which these runs are to check.
        let run = run(probe, settings, 1 + probabilities.count(), scratch);
        evaluations += run.evaluations;
        // Probabilities are taken relative to the first, because their squares can underflow.
        unit = unit.or(run.index.probability());
        probabilities.add(run.index.probability().zip(unit).map_or(F::ZERO, |(found, unit)| found / unit));
        undefined.add(run.undefined_share);
        if run.cloud.is_empty() {
            bound = run.index;
        }
        let Some(unit) = unit else {
            if probabilities.count() == 2 {
                break bound;
            }
            continue;
        };
        let index = Index::of_probability(unit * probabilities.mean(), unit * probabilities.standard_error());
        let done = budget.map_or(evaluations >= affordable || index.is_precise(LENIENCY * AIM), |budget| {
            evaluations >= budget
        });
        if done && probabilities.count() >= FEWEST_RUNS {
            break index;
        }
    };
    let stalled = matches!(index, Index::Above(bound) if bound < F::of(SEARCH_LIMIT));
    let estimate = Estimate::new(index.negated_if(probe.flipped), Method::Subset);
    allow_for_undefined(
        flag_imprecise(estimate.with_caveat(stalled.then_some(Caveat::TooFewSamples))),
        undefined.mean(),
    )
}
