//! The default method for degradation: one set of samples serves every age.
//!
//! They are drawn around the origin and around the design points of all ages, and the cover is
//! integrated in closed form. Subset simulation checks the youngest age, where failure is rarest.

use core::ops::Range;

use super::auto::{self, Finding, compare};
use super::importance::Sampler;
use super::modes::Modes;
use super::proposal::Proposal;
use super::{SCRAMBLES, Stream, form, subset};
use crate::math::Float;
use crate::math::linear::norm;
use crate::reliability::grid::{FIRST_PLANNED_AGE, NODES};
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Field, Probe};
use crate::reliability::{Age, Estimate, Index, Method, Settings, Timing};
use crate::sampling::Sobol;

/// Samples around the origin cover design points nearer than this.
const NEAR: f64 = 1.25;
/// Design points beyond this are not worth a share of the samples.
const FAR: f64 = 10.0;
/// The share of the promised error that the worst age is held to. Most ages come out far better.
const AIM: f64 = 0.75;
const FIRST_DRAW: usize = 4096;
const SPACING: f64 = 0.9;
const ORIGIN_SHARE: f64 = 0.3;
/// Deeper runs of subset simulation cost much and tell little.
pub const DEEPEST_CHECK: f64 = 5.5;

/// Leaves `None` where the samples did not give the promised error.
pub fn estimate<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    settings: Settings,
    scratch: &mut [F],
    out: &mut [Option<Estimate<F>>],
) {
    let unplanned =
        ages.iter().take_while(|age| age.years < F::of(FIRST_PLANNED_AGE) && ages.len() > 1).count();
    let (ages, out, dimensions) = (&ages[unplanned..], &mut out[unplanned..], field.space.dimensions());
    let (mode_storage, scratch) = scratch.split_at_mut(Modes::<F>::storage_len(dimensions));
    let (proposal_storage, scratch) = scratch.split_at_mut(Proposal::<F>::storage_len(dimensions));
    let mut modes = Modes::new(dimensions, mode_storage);
    // Weak concrete fails a member abruptly, and no slope at the origin leads there.
    if let (Timing::Accumulated, Some(&youngest)) = (field.state.timing(), ages.first()) {
        modes.explore(field.at(youngest), None, settings);
    }
    let covered = trace_design_points(field, ages, &mut modes);
    if !covered.contains(&true) {
        return;
    }
    let mut proposal = around(&modes, dimensions, proposal_storage);
    let method = if proposal.len() > 0 { Method::Importance } else { Method::Sobol };
    let served = || (0..ages.len()).filter(|&age| covered[age]);
    let mut sampler = Sampler::new(field, ages, &mut proposal, Stream::Importance, settings);
    sampler
        .refine_until(FIRST_DRAW, AIM, |sampler, share| served().all(|age| sampler.is_settled(age, share)));

    let precise = || served().filter(|&age| sampler.index(age).is_precise(1.0));
    let checkable = precise()
        .find(|&age| sampler.index(age).value().is_some_and(|beta| beta.abs() < F::of(DEEPEST_CHECK)));
    let Some(age) = checkable.or(precise().next_back()) else { return };
    let finding = Referee::OneSubsetRun.finding(field.at(ages[age]), sampler.index(age), settings, scratch);
    if finding != Finding::FoundMore {
        let confirmed_by = (finding == Finding::Agrees).then_some(Method::Subset);
        precise().for_each(|age| out[age] = Some(Estimate { confirmed_by, ..sampler.estimate(age, method) }));
    }
}

fn around<'p, F: Float>(modes: &Modes<F>, dimensions: usize, storage: &'p mut [F]) -> Proposal<'p, F> {
    let (mut proposal, centres) = (Proposal::new(dimensions, storage), modes.iter().count());
    if centres > 0 {
        proposal.add(F::of(ORIGIN_SHARE));
        for point in modes.iter() {
            proposal.add(F::of(1.0 - ORIGIN_SHARE) / F::count(centres)).means.copy_from_slice(point);
        }
    }
    proposal
}

/// Visits blocks of weighted points around the design points of some ages, with a column for each input. The blocks take
/// the scrambles in turn. One input is left to be integrated in closed form.
pub fn sample_around<F: Float>(
    field: Field<F>,
    (ages, integrated): (&[Age<F>], usize),
    settings: Settings,
    blocks: Range<usize>,
    scratch: &mut [F],
    visit: &mut dyn FnMut(&[F], &[F; BLOCK_POINTS]),
) {
    let (space, dimensions) = (field.space, field.space.dimensions());
    let (mode_storage, scratch) = scratch.split_at_mut(Modes::<F>::storage_len(dimensions));
    let mut modes = Modes::new(dimensions, mode_storage);
    if dimensions > 0 {
        trace_design_points(field, ages, &mut modes);
    }
    let mut proposal = around(&modes, dimensions, scratch);
    proposal.settle(space.independent(integrated).map(|(dimension, _)| dimension));
    let (mut values, mut weights) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]);
    let scores = &mut [F::ZERO; BLOCK_LEN][..dimensions * BLOCK_POINTS];
    for block in blocks {
        let sobol = Sobol::new(Stream::Importance.seed(settings, block % SCRAMBLES));
        proposal.draw(sobol, block / SCRAMBLES * BLOCK_POINTS, BLOCK_POINTS, scores);
        proposal.weigh(scores, &mut weights);
        visit(space.place_block(scores, BLOCK_POINTS, &mut values), &weights);
    }
}

/// Who checks an index.
#[derive(Clone, Copy)]
pub enum Referee {
    OneSubsetRun,
    /// The default method for one age.
    Auto,
}

impl Referee {
    /// Of the rarer side of the limit state.
    pub fn finding<F: Float>(
        self,
        probe: Probe<F>,
        index: Index<F>,
        settings: Settings,
        scratch: &mut [F],
    ) -> Finding {
        let flipped = index.meets(F::ZERO) == Some(false);
        let own = match self {
            Self::OneSubsetRun => subset::run(Probe { flipped, ..probe }, settings, 0, scratch).index,
            Self::Auto => auto::estimate(probe, settings, scratch).index.negated_if(flipped),
        };
        compare(index.negated_if(flipped), own)
    }
}

/// Collects the design points of all ages, and tells for which ages it has them.
fn trace_design_points<F: Float>(field: Field<F>, ages: &[Age<F>], modes: &mut Modes<F>) -> [bool; NODES] {
    let mut covered = [false; NODES];
    for branch in field.branches() {
        let mut previous = None;
        for (number, &age) in ages.iter().enumerate().rev() {
            // A second way to fail can take over with age, so the search also starts afresh each time.
            let probe = branch.at(age).away_from_origin();
            for start in [Some(probe.origin()), previous.take()].into_iter().flatten() {
                let Some(point) = form::search(probe, &start).filter(|point| norm(point) < F::of(FAR)) else {
                    continue;
                };
                covered[number] = true;
                if norm(&point) > F::of(NEAR) {
                    modes.add(&point, true, F::of(SPACING));
                }
                previous = Some(point);
            }
        }
    }
    covered
}
