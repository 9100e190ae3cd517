//! The default method, for a limit state of which nothing is known.
//!
//! A pilot sample says which side of the limit state is rare. Subset simulation and searches for
//! design points then map that side, and adaptive importance sampling measures it. Both can err
//! only by missing a part of it, so the subset estimate checks the result.

use super::importance::Sampler;
use super::modes::Modes;
use super::proposal::Proposal;
use super::{Stream, adapt, subset};
use crate::math::{Float, normal};
use crate::reliability::space::Probe;
use crate::reliability::{Caveat, Estimate, Index, Method, Settings};

/// The shares of the first proposal. Design points get most, being the best guide where they exist.
const DESIGN_POINT_SHARE: f64 = 0.6;
/// That of the failures that subset simulation found: alone, and beside design points.
const CLOUD_SHARES: (f64, f64) = (0.9, 0.3);
const PILOT_SAMPLES: usize = 1024;
/// From this probability up, plain Sobol points do as well as weighted ones.
const COMMON: f64 = 0.1;
const CLOUD_POINTS_FOLLOWED: usize = 48;
/// Standard errors by which two estimates may differ.
const AGREEMENT: f64 = 4.0;
/// Beyond this index one run of subset simulation often strays, and each is long. A dozen then settle a dispute.
const REMOTE: f64 = 5.0;

/// Turns the probe to the less likely side, and gives a rough probability of that side.
pub fn towards_rarer_side<F: Float>(probe: Probe<F>, settings: Settings) -> (Probe<F>, F) {
    let (ages, mut plain) = ([probe.age], Proposal::new(probe.dimensions(), &mut []));
    let mut pilot = Sampler::new(probe.field, &ages, &mut plain, Stream::Pilot, settings);
    pilot.draw_up_to(PILOT_SAMPLES);
    let tally = pilot.tally(0);
    (Probe { flipped: tally.survival_is_rarer(), ..probe }, tally.hits() / F::count(PILOT_SAMPLES))
}

/// How a second estimate of the sought region's index compares with the first.
#[derive(Clone, Copy, PartialEq)]
pub enum Finding {
    Agrees,
    FoundLess,
    FoundMore,
}

pub fn compare<F: Float>(first: Index<F>, second: Index<F>) -> Finding {
    let variance = [first, second].iter().filter_map(Index::error).map(F::squared).sum::<F>();
    let room = F::of(AGREEMENT) * variance.sqrt();
    match (first.value(), second.value()) {
        (Some(first), Some(second)) if (first - second).abs() <= room => Finding::Agrees,
        (Some(first), Some(second)) if second > first => Finding::FoundLess,
        (_, Some(_)) => Finding::FoundMore,
        (_, None) => Finding::FoundLess,
    }
}

pub fn estimate<F: Float>(probe: Probe<F>, settings: Settings, scratch: &mut [F]) -> Estimate<F> {
    let (probe, rough_probability) = towards_rarer_side(probe, settings);
    let dimensions = probe.dimensions();
    let (mode_storage, scratch) = scratch.split_at_mut(Modes::<F>::storage_len(dimensions));
    let (proposal_storage, scratch) = scratch.split_at_mut(Proposal::<F>::storage_len(dimensions));
    let (mut modes, mut proposal) =
        (Modes::new(dimensions, mode_storage), Proposal::new(dimensions, proposal_storage));

    let subset::Run { index: scouted, cloud, .. } = subset::run(probe, settings, 0, scratch);
    let method = if rough_probability >= F::of(COMMON) { Method::Sobol } else { Method::Importance };
    if method == Method::Importance {
        modes.explore(probe, scouted.value(), settings);
        if probe.margin(&probe.origin()) >= F::ZERO {
            let stride = (cloud.len() / dimensions).div_ceil(CLOUD_POINTS_FOLLOWED).max(1);
            cloud.chunks_exact(dimensions).step_by(stride).for_each(|point| modes.follow(probe, point));
        }
        let Some(radius) = scouted.value().or(modes.nearest_distance()) else {
            let stalled = scouted != Index::certain(true);
            return Estimate::new(scouted.negated_if(probe.flipped), Method::Subset)
                .with_caveat(stalled.then_some(Caveat::TooFewSamples));
        };
        proposal.add_around(modes.iter(), F::of(DESIGN_POINT_SHARE));
        if !cloud.is_empty() {
            let share = if proposal.len() == 0 { CLOUD_SHARES.0 } else { CLOUD_SHARES.1 };
            adapt::add_cloud(&mut proposal, cloud, dimensions, F::of(share));
        }
        proposal.add_wide(radius, F::of(super::WIDE_SHARE));
        adapt::improve(&mut proposal, probe, normal::cdf(-radius), settings, scratch);
    }

    let ages = [probe.age];
    let mut sampler = Sampler::new(probe.field, &ages, &mut proposal, Stream::Importance, settings);
    sampler.refine(0);
    let (sampled, index) = (sampler.estimate(0, method), sampler.index(0).negated_if(probe.flipped));
    let confirmed = |estimate, finding, by| Estimate {
        confirmed_by: (finding == Finding::Agrees).then_some(by),
        ..estimate
    };
    let finding = compare(index, scouted);
    if sampled.caveat == Some(Caveat::Undefined)
        || (index.is_precise(1.0) && finding != Finding::FoundMore && !modes.is_crowded())
    {
        return confirmed(sampled, finding, Method::Subset);
    }

    let is_remote = index.is_precise(1.0) && index.meets(F::of(REMOTE)) == Some(true) && !modes.is_crowded();
    if is_remote {
        let finding =
            compare(index, subset::rough_estimate(probe, settings, scratch).index.negated_if(probe.flipped));
        if finding != Finding::FoundMore {
            return confirmed(sampled, finding, Method::Subset);
        }
    }
    let thorough = subset::estimate(probe, settings, scratch);
    match compare(index, thorough.index.negated_if(probe.flipped)) {
        Finding::Agrees if thorough.index.error() < index.error() => {
            confirmed(thorough, Finding::Agrees, method)
        }
        _ if index.value().is_none() => thorough,
        Finding::FoundMore => Estimate { caveat: Some(Caveat::MethodsDisagree), ..thorough },
        finding => confirmed(sampled, finding, Method::Subset),
    }
}
