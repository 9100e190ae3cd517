//! The methods that estimate a failure probability. Start with `auto`.

mod adapt;
mod auto;
mod counting;
mod form;
mod importance;
mod modes;
mod pooled;
mod proposal;
mod sorm;
mod subset;

use super::space::{Field, Probe, Vector};
use super::{Age, Caveat, Estimate, Index, Method, Settings};
use crate::math::{Float, linear};
use importance::Sampler;
use modes::Modes;
use proposal::Proposal;

pub(super) use auto::Finding;
pub(super) use form::normal_and_slope;
pub(crate) use importance::{AIM, SCRAMBLES, Tally, outcome};
pub(crate) use pooled::sample_around;
pub(super) use pooled::{DEEPEST_CHECK, Referee};

/// The share of samples that are drawn widely, which bounds the weights of failures that no search found.
const WIDE_SHARE: f64 = 0.1;
/// Undefined samples that are less than this share of the rarer side move no index visibly.
const NEGLIGIBLE_SHARE: f64 = 0.005;
/// No hit in n trials bounds a probability by this over n, at 95 % confidence.
const RULE_OF_THREE: f64 = 3.0;

/// Independent streams of random numbers, so that the methods that check each other share none.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Pilot = 1,
    Rays,
    Subset,
    Adaptation,
    Importance,
    Counting,
    Summary,
    Sensitivity,
    Stored,
}

impl Stream {
    pub fn seed(self, settings: Settings, number: usize) -> u64 {
        use crate::sampling::substream;
        substream(substream(settings.seed, self as u64), number as u64)
    }
}

pub(super) fn scratch_len(dimensions: usize) -> usize {
    let search = Modes::<f32>::storage_len(dimensions) + Proposal::<f32>::storage_len(dimensions);
    let rest = subset::scratch_len(dimensions).max(Proposal::<f32>::storage_len(dimensions));
    (search + rest).max(counting::scratch_len(dimensions))
}

/// Estimates for all `ages` from one set of samples, where the method and the limit state allow.
/// What it leaves as `None` needs [`estimate`].
pub(super) fn estimate_together<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    settings: Settings,
    scratch: &mut [F],
    out: &mut [Option<Estimate<F>>],
) {
    if let Some(state) = field.state.observed() {
        return super::weighted::estimate((state, field.space), ages, settings, scratch, out);
    }
    match settings.method {
        _ if field.space.dimensions() == 0 => {}
        Method::Auto if field.state.timing().is_smooth() => {
            pooled::estimate(field, ages, settings, scratch, out)
        }
        Method::Lhs | Method::Sobol | Method::MonteCarlo => {
            counting::estimate(field, ages, settings, scratch, out)
        }
        _ => {}
    }
}

pub(super) fn estimate<F: Float>(
    field: Field<F>,
    age: Age<F>,
    settings: Settings,
    scratch: &mut [F],
) -> Estimate<F> {
    let probe = field.at(age);
    if probe.dimensions() == 0 {
        return if probe.is_undefined(&[]) {
            Estimate::unresolved(settings.method, Caveat::Undefined)
        } else {
            Estimate::new(Index::certain(probe.margin(&[]) >= F::ZERO), settings.method)
        };
    }
    let mut together = [None];
    estimate_together(field, &[age], settings, scratch, &mut together);
    together[0].unwrap_or_else(|| match settings.method {
        Method::Form | Method::Sorm | Method::Importance => from_design_points(probe, settings, scratch),
        Method::Subset => subset::estimate(auto::towards_rarer_side(probe, settings).0, settings, scratch),
        _ => auto::estimate(probe, settings, scratch),
    })
}

/// The scores of the nearest design point, and its signed distance.
pub(super) fn design_point<F: Float>(
    probe: Probe<F>,
    settings: Settings,
    scratch: &mut [F],
) -> Option<(Vector<F>, F)> {
    let probe = probe.away_from_origin();
    let mut modes = Modes::new(probe.dimensions(), scratch);
    modes.explore(probe, None, settings);
    let nearest = modes.nearest_converged()?;
    let distance = linear::norm(nearest);
    Some((super::space::vector(nearest.iter().copied()), if probe.flipped { -distance } else { distance }))
}

/// FORM, SORM or importance sampling. None of them uses a search that did not converge.
fn from_design_points<F: Float>(probe: Probe<F>, settings: Settings, scratch: &mut [F]) -> Estimate<F> {
    let (probe, method) = (probe.away_from_origin(), settings.method);
    let (storage, scratch) = scratch.split_at_mut(Modes::<F>::storage_len(probe.dimensions()));
    let mut modes = Modes::new(probe.dimensions(), storage);
    modes.explore(probe, None, settings);
    let Some(nearest) = modes.nearest_converged() else {
        return Estimate::unresolved(method, Caveat::NotConverged);
    };
    let beta = linear::norm(nearest);
    let approximation = match method {
        Method::Form => Some(beta),
        Method::Sorm => sorm::index(probe, nearest, scratch),
        _ => {
            let mut proposal = Proposal::new(probe.dimensions(), scratch);
            proposal.add_around(modes.converged(), F::of(1.0 - WIDE_SHARE));
            proposal.add_wide(beta, F::of(WIDE_SHARE));
            let ages = [probe.age];
            let mut sampler = Sampler::new(probe.field, &ages, &mut proposal, Stream::Importance, settings);
            match settings.samples {
                Some(samples) => sampler.draw_up_to(samples as usize),
                None => sampler.refine(0),
            }
            return sampler.estimate(0, method);
        }
    };
    let rivals = modes.iter().filter(|&point| linear::norm(point) < beta + F::ONE).count();
    match approximation {
        None => Estimate::unresolved(method, Caveat::Curvature),
        Some(beta) => Estimate::new(Index::new(beta, None).negated_if(probe.flipped), method)
            .with_caveat((rivals > 1).then_some(Caveat::SeveralDesignPoints))
            .with_caveat(modes.met_undefined().then_some(Caveat::Undefined)),
    }
}

/// Allows for the part of a failure probability that comes from undefined margins.
///
/// Where that part moves the index visibly, only a bound is left: the index with all of it failing.
fn allow_for_undefined<F: Float>(estimate: Estimate<F>, share_of_rarer_side: F) -> Estimate<F> {
    if share_of_rarer_side == F::ZERO {
        return estimate;
    }
    let index = match estimate.index {
        index if share_of_rarer_side < F::of(NEGLIGIBLE_SHARE) => index,
        Index::Value { beta, error } => Index::Above(beta - F::TWO * error.unwrap_or(F::ZERO)),
        _ => Index::Unresolved,
    };
    Estimate { index, caveat: Some(Caveat::Undefined), ..estimate }
}

/// The bound that `trials` without a hit put on a probability of at most `ceiling`, at 95 % confidence.
fn none_found<F: Float>(ceiling: F, trials: usize) -> Index<F> {
    let probability = ceiling * (F::of(RULE_OF_THREE) / F::count(trials)).min(F::HALF);
    Index::Above((-crate::math::normal::quantile(probability)).min(F::of(super::index::SEARCH_LIMIT)))
}

pub(crate) fn flag_imprecise<F: Float>(estimate: Estimate<F>) -> Estimate<F> {
    let imprecise = estimate.index.value().is_some() && !estimate.index.is_precise(1.0);
    estimate.with_caveat(imprecise.then_some(Caveat::Imprecise))
}
