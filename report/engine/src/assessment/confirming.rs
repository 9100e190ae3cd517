//! The deepest front that a survey may find. It is sought by entering such readings, so that the promise holds.

use betaline_core::distribution::Moments;
use betaline_core::reliability::{Action, Basis, Problem};
use betaline_core::updating::{Reading, Updated};

use super::Outcome;
use super::learning::{learn_from_surveys, learn_with};
use super::outlook::as_number;
use super::search::greatest_that_holds;
use super::setup::{with_numbers, with_problem, with_rough_study};
use crate::Error;
use crate::project::{Check, Component, Measurements};
use crate::readings::{Item, Quantity, When};

/// The 95 % fractile of readings is taken as their mean plus this many sds.
const SCORE_95: f64 = 1.645;
/// The limits are for readings with the forecast's own CoV, within this range.
const COVS: (f64, f64) = (0.2, 0.4);
/// In β: for readings of another shape than the trials', and for the error of the next analysis.
const MARGIN: f64 = 0.08;
const CLOSE: f64 = 0.04;
/// In mm. A shallower mean cannot be read,
const LEAST_DEPTH: f64 = 1.0;
/// and no limit is deeper than this many times the forecast, where the model would be in doubt.
const MOST_EXCESS: f64 = 2.0;
const STEP: f64 = 0.5;

/// A survey that is yet to be made.
pub(super) struct Planned {
    pub quantity: Quantity,
    pub age: f64,
    pub readings: usize,
    pub expected: Moments<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Confirming {
    /// Of the depths.
    pub mean: f64,
    pub p95: f64,
    /// The check's action at the survey's age, after such readings.
    pub action: Option<Action<f64>>,
}

/// The depth of the front at an age.
pub(super) fn expected_depth(check: &Check, age: f64) -> Result<Option<Moments<f64>>, Error> {
    let Some(model) = check.formula.ingress() else { return Ok(None) };
    let updated = check.updated().or(Updated::new(model).ok());
    with_problem(check, |problem: &Problem<f64>| {
        let mut depth = [Moments::with_sd(0.0, 0.0)];
        let found = with_numbers(problem, |numbers| {
            updated?.expected(problem, &[(None, age)], &mut depth, numbers).ok()
        });
        Ok(found.map(|()| depth[0]))
    })
}

/// A survey of which only the count and the moments are known.
pub(super) fn summary(quantity: Quantity, age: f64, count: usize, moments: Moments<f64>) -> Measurements {
    let item = Item {
        reading: Reading::Exactly(moments.mean),
        when: When::Age(age),
        depth: None,
        place: 0,
        line: 0,
    };
    Measurements { summary: Some((count as f64, moments)), ..Measurements::survey(quantity, vec![item]) }
}

/// For the target to hold `until` an age. `others` are the readings that are to be taken by then. `None` if no
/// reading is shallow enough.
pub(super) fn limits(
    (component, outcome): (&Component, &Outcome),
    survey: &Planned,
    others: &[Measurements],
    until: f64,
) -> Result<Option<Confirming>, Error> {
    let start = survey.expected.mean.max(2.0 * LEAST_DEPTH);
    let cov = (survey.expected.sd / start).clamp(COVS.0, COVS.1);
    let depth = |ln_factor: f64| STEP * (start * ln_factor.exp() / STEP).floor();
    let found =
        |mean| summary(survey.quantity.clone(), survey.age, survey.readings, Moments::with_cov(mean, cov));
    let after = |mean: f64, since: f64| {
        let learnt = learn_with(others.iter().chain([&found(mean)]), since, component, outcome.check)?;
        learnt.ok_or_else(|| Error::internal("a planned survey informs no check"))
    };
    // A Cornell index has its own scale.
    let margin = if outcome.check.basis == Basis::Cornell { 0.5 * MARGIN } else { MARGIN };
    let excess_of = |check: &Check| {
        let index =
            with_rough_study(check, |study, numbers| study.index(until, numbers))?.and_then(as_number);
        Ok::<_, Error>(index.map_or(-1.0, |index| index - outcome.target.unwrap_or_default() - margin))
    };
    let excess = |ln_factor| {
        let learnt = after(depth(ln_factor), 0.0)?;
        // Neither may the readings put the forecast in doubt.
        let by_itself = match learnt.worse_since {
            _ if learnt.doubt.is_some() && outcome.doubt.is_none() && ln_factor > 0.0 => -CLOSE,
            Some(since) => excess_of(&after(depth(ln_factor), since)?.check)?,
            _ => f64::INFINITY,
        };
        // A survey is of the whole component, for which a good spot does not vouch.
        let own = found(depth(ln_factor));
        let whole = learnt
            .is_of_spot
            .then(|| learn_from_surveys(others.iter().chain([&own]), component, outcome.check));
        let of_whole =
            whole.transpose()?.flatten().map_or(Ok(f64::INFINITY), |whole| excess_of(&whole.check))?;
        Ok(excess_of(&learnt.check)?.min(by_itself).min(of_whole))
    };
    let bounds = ((LEAST_DEPTH / start).ln() + 1e-9, MOST_EXCESS.ln());
    let Some(mean) = greatest_that_holds(excess, bounds, CLOSE)?.map(depth) else { return Ok(None) };
    let p95 = STEP * (mean * (1.0 + SCORE_95 * cov) / STEP).floor();
    let action = match survey.quantity {
        Quantity::ChlorideFront => {
            with_rough_study(&after(mean, 0.0)?.check, |study, numbers| study.action(survey.age, numbers))?
        }
        _ => None,
    };
    Ok(Some(Confirming { mean, p95, action: action.flatten() }))
}
