//! What a node starts from, where a project has surveys that the node itself cannot take.

use betaline_core::distribution::{Distribution, Family};
use betaline_core::model::Role;
use betaline_core::reliability::Basis;

use super::check::index_of;
use super::learning::learn_only;
use super::search::greatest_that_holds;
use crate::Error;
use crate::preset::Variable;
use crate::project::{Check, Component, Measurements};

/// The index is matched to this, with a rate of ingress within e to this power of its own.
const CLOSE: f64 = 0.02;
const MOST_PACE: f64 = 6.0;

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
        let Some(nearest) = nearest_member(&updated.variable.distribution, &input.variable) else {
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

/// Of the families that a node knows.
fn nearest_member(updated: &Distribution<f64>, designed: &Variable) -> Option<Distribution<f64>> {
    if updated.definition().is_some() {
        return Some(updated.clone());
    }
    let moments = updated.moments();
    let bounded = designed.min.zip(designed.max).map(|(min, max)| Family::Beta { min, max });
    let skewed =
        (updated.quantile(0.001) > 0.0 && moments.mean > updated.quantile(0.5)).then_some(Family::Lognormal);
    [bounded, skewed, Some(Family::Normal)]
        .into_iter()
        .find_map(|family| Distribution::new(family?, moments).ok())
}
