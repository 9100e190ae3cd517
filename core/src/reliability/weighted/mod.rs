//! Importance sampling with a likelihood: β given readings at one spot. Start with [`Sampler`].
//!
//! It needs little memory and can stop after any sample, so the monitor runs on it too.

mod blocks;
mod proposal;
mod sampler;
mod sensitivity;

pub(super) use blocks::{stored_plan_conflicts, with_stored_sampler};
pub(crate) use proposal::{Aim, Plan};
pub(crate) use sampler::Sampler;
pub(super) use sensitivity::{design_point, spearman};

use self::blocks::BlockSampler;
use super::grid::{FIRST_PLANNED_AGE, NODES};
use super::method::{AIM, SCRAMBLES, Stream, Tally, flag_imprecise};
use super::space::{BLOCK_LEN, BLOCK_POINTS, Field, Space};
use super::stored::OWN_ROWS;
use super::{Age, Caveat, Estimate, Evaluate, Index, MAX_INPUTS, Method, Output, Settings, sample_of};
use crate::math::{Float, normal};
use crate::sampling::Sobol;

/// The room of a plan on a microcontroller: a model's inputs and a latent variable.
pub(crate) const SMALL_ROOM: usize = 20;
/// The most residuals that a likelihood can have.
pub(crate) const MOST_RESIDUALS: usize = MAX_INPUTS;
const FIRST_DRAW: usize = 1024;
const LAST_DRAW: usize = 1 << 15;

type HostPlan<F> = Plan<F, MAX_INPUTS>;

pub(super) const fn scratch_len(dimensions: usize) -> usize {
    HostPlan::<f32>::storage_len(dimensions, MOST_RESIDUALS)
}

/// What to compute of a sample at each age.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// The greatest cover that fails.
    Fronts,
    /// Any number that is negative on failure.
    Outcomes,
    /// The margin of one way to fail, for a search.
    Margins(usize),
}

/// A limit state with readings that make some samples likelier than others.
pub(crate) trait Observed<F: Float> {
    fn residual_count(&self) -> usize;

    /// The position of the input that fails when the front reaches it, if there is one.
    fn cover(&self) -> Option<usize>;

    /// The number of its separate ways to fail.
    fn ways(&self) -> usize {
        1
    }

    /// Writes residuals whose squares add up to −2·ln(likelihood), and a result for each age.
    fn observe(&self, point: &[F], residuals: &mut [F], ages: &[Age<F>], wanted: Wanted, out: &mut [F]);
}

/// The results of [`Observed::observe`], for a limit state that has branches.
pub(crate) fn evaluate_one<F: Float>(
    state: &dyn Evaluate<F>,
    point: &[F],
    ages: &[Age<F>],
    wanted: Wanted,
    out: &mut [F],
) {
    match wanted {
        _ if ages.is_empty() => {}
        Wanted::Fronts => state.evaluate(Output::Front, point, ages, out),
        Wanted::Outcomes => state.evaluate(Output::Margin, point, ages, out),
        Wanted::Margins(way) => state.branch(way).unwrap_or(state).evaluate(Output::Margin, point, ages, out),
    }
}

/// Writes a point's normal scores from a coordinate on. A small plan has only the scramble of the seed 0.
#[inline(always)]
fn draw_scores<F: Float, const ROOM: usize>(
    (sobol, index): (Sobol, usize),
    skipped: usize,
    scores: &mut [F],
) {
    if const { ROOM <= SMALL_ROOM } {
        return Sobol::first_scores(index, skipped, scores);
    }
    let shares = sobol.coordinates(index as u32).skip(skipped);
    scores.iter_mut().zip(shares).for_each(|(score, share)| *score = normal::quantile(share));
}

pub(super) fn estimate<F: Float>(
    (state, space): (&dyn Observed<F>, &Space<F>),
    ages: &[Age<F>],
    settings: Settings,
    scratch: &mut [F],
    out: &mut [Option<Estimate<F>>],
) {
    let is_planned = |age: &Age<F>| age.years >= F::of(FIRST_PLANNED_AGE) || ages.len() == 1;
    let mut plan = HostPlan::tried(state, space, scratch);
    ages.iter()
        .rev()
        .step_by(2)
        .filter(|age| is_planned(age))
        .flat_map(|&age| (0..state.ways()).map(move |way| Aim { way, ..Aim::at(age, state) }))
        .for_each(|aim| plan.aim_at(aim, state, space, scratch));
    let sampler = Sampler::new(state, space, &plan, scratch);
    let mut tallies = [Tally::default(); NODES];
    let (tallies, mut drawn) =
        (&mut tallies[..ages.len()], 0..FIRST_DRAW.max(settings.samples.unwrap_or(0) as usize / SCRAMBLES));
    loop {
        for scramble in 0..SCRAMBLES {
            let sobol = Sobol::new(Stream::Importance.seed(settings, scramble));
            drawn.clone().for_each(|index| sampler.add(sobol, index, scramble, ages, tallies));
        }
        let share = if drawn.end < LAST_DRAW / 4 { AIM } else { 1.0 };
        let is_done = |(tally, age): (&Tally<F>, &Age<F>)| {
            let index = tally.weighted_index();
            !is_planned(age) || index.is_precise(share) || matches!(index, Index::Above(_) | Index::Below(_))
        };
        if drawn.end >= LAST_DRAW || tallies.iter().zip(ages).all(is_done) {
            break;
        }
        drawn = drawn.end..2 * drawn.end;
    }
    for (out, tally) in out.iter_mut().zip(tallies) {
        let estimate = Estimate::new(tally.weighted_index(), Method::Importance);
        let too_few = estimate.index.value().is_none() && estimate.index.meets(F::ZERO).is_none();
        let estimate = estimate.with_caveat(plan.conflicts().then_some(Caveat::Conflict));
        *out = Some(flag_imprecise(estimate.with_caveat(too_few.then_some(Caveat::TooFewSamples))));
    }
}

/// Gives a source of equally likely scores, by systematic resampling of a stream of weighted ones.
pub(super) fn with_resampling<F: Float, T>(
    field: Field<F>,
    state: &dyn Observed<F>,
    settings: Settings,
    scratch: &mut [F],
    work: impl FnOnce(&mut dyn FnMut(&mut [F])) -> T,
) -> T {
    const PILOT: usize = 2048;
    /// Draws for each sample given, on average and at most. A whole number would keep step with the digits of
    /// the Sobol points, and pick from one part of the space.
    const THINNING: (f64, usize) = (3.618, 4096);
    let plan = HostPlan::around_mode(state, field.space, scratch);
    let (single, sobol) =
        (Sampler::new(state, field.space, &plan, scratch), Sobol::new(Stream::Summary.seed(settings, 0)));
    let (sampler, mut block) = (
        BlockSampler::new(field.space, plan, scratch),
        (None, [F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]),
    );
    let mut draw = |index: usize, scores: &mut [F]| {
        let Some(storable) = field.state.storable() else {
            return single.draw(sobol, index, scores, &[], &mut []);
        };
        let ((first, columns, weights), at) = (&mut block, index % BLOCK_POINTS);
        if first.replace(index - at) != Some(index - at) {
            let rows = &mut [[0.0; BLOCK_POINTS]; OWN_ROWS];
            *weights = sampler.draw((sobol, index - at), columns, &mut |points, misses| {
                storable.store_observed(points, rows, misses)
            });
        }
        scores.iter_mut().zip(sample_of(columns, BLOCK_POINTS, at)).for_each(|(slot, score)| *slot = score);
        weights[at]
    };
    let mut current = [F::ZERO; MAX_INPUTS];
    let current = &mut current[..field.space.dimensions()];
    let total: F = (0..PILOT).map(|index| draw(index, current)).sum();
    let (stride, mut index, mut credit) = (F::of(THINNING.0) * total / F::count(PILOT), 0, F::ZERO);
    work(&mut |scores| {
        for _ in 0..THINNING.1 {
            if credit >= stride {
                break;
            }
            credit += draw(index, current);
            index += 1;
        }
        credit = (credit - stride).max(F::ZERO);
        scores.copy_from_slice(current);
    })
}
