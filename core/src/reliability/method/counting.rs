//! Counting failures among Monte Carlo, Latin hypercube or Sobol points.
//!
//! Nothing is integrated or weighted here, so these methods are an independent check on the others.

use super::importance::{AIM, SCRAMBLES, Tally, outcome};
use super::{Stream, allow_for_undefined, flag_imprecise, none_found};
use crate::math::{Float, kernel};
use crate::reliability::grid::NODES;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Field, transpose};
use crate::reliability::{Age, Caveat, Estimate, Index, Method, Output, Settings};
use crate::sampling::{self, MonteCarlo, Sobol, Strata};

/// Points are drawn this many at a time; for `Lhs`, each batch is one hypercube.
const BATCH: usize = 4096;
/// Larger hypercubes have too little chance correlation to be worth reordering.
const LARGEST_CONTROLLED: usize = 1024;
/// With fewer hits, the scatter between scrambles says less than the binomial formula.
const FEWEST_FOR_SCATTER: f64 = 100.0;

pub fn scratch_len(dimensions: usize) -> usize {
    BATCH * dimensions + sampling::rank_control_scratch_len(LARGEST_CONTROLLED, dimensions)
}

pub fn estimate<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    settings: Settings,
    scratch: &mut [F],
    out: &mut [Option<Estimate<F>>],
) {
    let Field { state, space } = field;
    let dimensions = space.dimensions();
    let most =
        settings.samples.map_or(((1 << 22) / dimensions).min(1 << 20) / BATCH * BATCH, |n| n.max(1) as usize);
    let most = if settings.method == Method::Sobol { most.next_multiple_of(SCRAMBLES) } else { most };
    let (batch, scratch) = scratch.split_at_mut(BATCH * dimensions);
    let mut tallies: heapless::Vec<Tally<F>, NODES> = ages.iter().map(|_| Tally::default()).collect();
    let (mut values, mut margins) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS * NODES]);
    let (mut scores, mut drawn) = ([F::ZERO; BLOCK_LEN], 0);
    while drawn < most {
        let points = &mut batch[..BATCH.min(most - drawn) * dimensions];
        fill(points, dimensions, drawn, settings, scratch);
        kernel::to_scores(points);
        for rows in points.chunks(space.block() * dimensions) {
            let count = rows.len() / dimensions;
            let margins = &mut margins[..count * ages.len()];
            transpose(rows, count, &mut scores);
            state.evaluate(Output::Margin, space.place_block(&scores, count, &mut values), ages, margins);
            for (tally, column) in tallies.iter_mut().zip(margins.chunks_exact(count)) {
                (drawn..)
                    .zip(column)
                    .for_each(|(number, &margin)| tally.add(number % SCRAMBLES, F::ONE, outcome(margin)));
            }
            drawn += count;
        }
        let precise = |tally: &Tally<F>| conclude(tally, drawn, settings.method).index.is_precise(AIM);
        if settings.samples.is_none() && drawn.is_power_of_two() && tallies.iter().all(precise) {
            break;
        }
    }
    out.iter_mut()
        .zip(&tallies)
        .for_each(|(slot, tally)| *slot = Some(conclude(tally, drawn, settings.method)));
}

/// Uniform points, continuing after `drawn` others.
fn fill<F: Float>(points: &mut [F], dimensions: usize, drawn: usize, settings: Settings, scratch: &mut [F]) {
    let seed = Stream::Counting.seed(settings, drawn);
    match settings.method {
        Method::Sobol => {
            for (number, point) in (drawn..).zip(points.chunks_exact_mut(dimensions)) {
                let sobol = Sobol::new(Stream::Counting.seed(settings, number % SCRAMBLES));
                point
                    .iter_mut()
                    .zip(sobol.coordinates((number / SCRAMBLES) as u32))
                    .for_each(|(slot, p)| *slot = p);
            }
        }
        Method::Lhs if sampling::latin_hypercube(points, dimensions, Strata::Random, seed).is_ok() => {
            if points.len() <= LARGEST_CONTROLLED * dimensions {
                // With no more points than dimensions this fails, and the hypercube stays as drawn.
                let _ = sampling::control_rank_correlation(points, dimensions, None, scratch);
            }
        }
        _ => MonteCarlo::new(seed).fill(points),
    }
}

fn conclude<F: Float>(tally: &Tally<F>, drawn: usize, method: Method) -> Estimate<F> {
    let share = tally.hits() / F::count(drawn);
    let estimate = if share == F::ZERO {
        Estimate::new(none_found(F::ONE, drawn).negated_if(tally.survival_is_rarer()), method)
            .with_caveat(Some(Caveat::TooFewSamples))
    } else if method == Method::Sobol && tally.hits() >= F::of(FEWEST_FOR_SCATTER) {
        Estimate::new(tally.index(drawn), method)
    } else {
        // Exact for Monte Carlo, and an upper bound for a Latin hypercube (Owen 1997).
        let error = (share * (F::ONE - share) / F::count(drawn - 1)).sqrt();
        Estimate::new(Index::of_probability(share, error).negated_if(tally.survival_is_rarer()), method)
    };
    allow_for_undefined(flag_imprecise(estimate), tally.undefined_share())
}
