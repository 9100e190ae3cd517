//! What a node starts from, where a project has surveys that the node itself cannot take.

use betaline_core::model::Role;
use betaline_core::reliability::Basis;

use super::Brief;
use super::check::index_of;
use super::learning::learn_only;
use super::outlook::as_number;
use super::search::greatest_that_holds;
use crate::Error;
use crate::project::{Check, Component, Measurements};

/// The index is matched to this, with a rate of ingress within e to this power of its own.
const CLOSE: f64 = 0.02;
const MOST_PACE: f64 = 6.0;
/// In β: what a node may differ by, and the highest target that it takes.
const NODE_ERROR: f64 = 0.1;
const HIGHEST_TARGET: f64 = 8.0;

/// The check with what some sets have taught, in distributions that a node's configuration can hold. What those cannot
/// carry, such as a front that signs of corrosion have stretched, goes into the rate of ingress. That then gives the
/// same index at `age`.
pub fn starting_check(
    sets: Vec<&Measurements>,
    (component, check): (&Component, &Check),
    age: f64,
) -> Result<Option<Check>, Error> {
    let Some(learnt) = learn_only(sets, component, check)? else { return Ok(None) };
    let mut start = check.clone();
    let (stretch, surface) =
        learnt.check.evidence.as_ref().map_or((1.0, 1.0), |own| own.correction.factors());
    for (input, updated) in start.inputs.iter_mut().zip(&learnt.check.inputs) {
        let Some(nearest) = input.variable.nearest_member(&updated.variable.distribution) else {
            return Ok(None);
        };
        input.variable.distribution = match input.role() {
            Some(Role::ConvectionDepth) => nearest.rescaled(stretch, 0.0).map_err(Error::internal)?,
            Some(Role::SurfaceContent) => nearest.rescaled(surface, 0.0).map_err(Error::internal)?,
            _ => nearest,
        };
    }
    for pair in &mut start.correlations {
        let same =
            learnt.check.correlations.iter().find(|own| (own.first, own.second) == (pair.first, pair.second));
        pair.pearson = same.map_or(0.0, |own| own.pearson);
    }
    let (Some(wanted), Some(rate)) =
        (index_of(&learnt.check, Basis::Probability, age)?, start.position_of(Role::IngressRate))
    else {
        return Ok(Some(start));
    };
    let paced = |ln_pace: f64| {
        let mut paced = start.clone();
        let rate = &mut paced.inputs[rate].variable.distribution;
        *rate = rate.rescaled(ln_pace.exp(), 0.0).map_err(Error::internal)?;
        Ok::<_, Error>(paced)
    };
    let excess = |ln_pace| {
        Ok(index_of(&paced(ln_pace)?, Basis::Probability, age)?
            .map_or(-1.0, |index| index - wanted + 0.5 * CLOSE))
    };
    greatest_that_holds(excess, (-MOST_PACE, MOST_PACE), CLOSE)?.map(paced).transpose()
}

/// The target with which a node's level follows the `whole` result, where the `taken` sets alone would leave it too
/// favourable. A survey of the front overrules the node's start, and no start carries a doubt.
pub fn raised_target(
    (component, start): (&Component, &Check),
    taken: Vec<&Measurements>,
    (whole, is_in_doubt): (&Brief, bool),
    target: f64,
    age: f64,
) -> Result<Option<f64>, Error> {
    let learnt = learn_only(taken, component, start)?;
    let on_node = index_of(learnt.as_ref().map_or(start, |own| &own.check), Basis::Probability, age)?;
    let Some(on_node) = on_node else { return Ok(None) };
    let comparable = as_number(whole.index).filter(|_| start.basis == Basis::Probability);
    let for_excess = comparable
        .map(|whole| on_node - whole)
        .filter(|&excess| excess > NODE_ERROR)
        .map(|excess| target + excess);
    let for_doubt = is_in_doubt.then_some(on_node + 2.0 * NODE_ERROR).filter(|&raised| raised > target);
    Ok(for_excess.into_iter().chain(for_doubt).reduce(f64::max).map(|raised| raised.min(HIGHEST_TARGET)))
}
