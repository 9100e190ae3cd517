//! Everything about one check.

use betaline_core::decision::{inspection_interval, quality_rating, years_lost};
use betaline_core::reliability::{Action, Analysis, Index, ServiceLife};

use super::execution::Trials;
use super::learning::{Learnt, learn};
use super::sensitivity::Sensitivities;
use super::setup::{with_analysis, with_problem, with_study};
use super::{Forecast, Job, deciding, doubts};
use crate::project::{Check, Component, Target};
use crate::{Error, Project, number};

/// The service life is bisected to well within this share.
const LIFE_RESOLUTION: f64 = 1e-3;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    NoTarget,
    Met,
    /// The index could not be resolved well enough to tell.
    Unknown,
    Missed,
}

#[derive(Debug)]
pub struct Outcome<'p> {
    /// As designed.
    pub check: &'p Check,
    /// With readings: the check that they leave, and the forecast before them.
    pub learnt: Option<Learnt>,
    pub prior: Option<Forecast>,
    pub target: Option<f64>,
    pub forecast: Forecast,
    pub verdict: Verdict,
    pub rating: Option<u8>,
    pub years_lost: Option<f64>,
    pub inspection_interval: Option<f64>,
    pub confirmation: Option<Confirmation>,
    pub sensitivities: Sensitivities<'p>,
    pub trials: Trials<'p>,
    pub warnings: Vec<String>,
}

/// What the first inspection must find for the interval to be repeated.
#[derive(Debug)]
pub struct Confirmation {
    pub until: f64,
    pub at_most: Action<f64>,
}

impl Outcome<'_> {
    pub fn current(&self) -> &Check {
        self.learnt.as_ref().map_or(self.check, |learnt| &learnt.check)
    }

    /// The verdict and the deciding index as designed, which is what workmanship is judged on.
    pub fn as_designed(&self) -> (Verdict, Index<f64>) {
        let forecast = self.prior.as_ref().unwrap_or(&self.forecast);
        (
            verdict(forecast, self.check, self.target, forecast.at_design_life.age),
            deciding(&forecast.at_design_life, self.check.basis),
        )
    }

    /// The deciding index at the design life.
    pub fn index(&self) -> Index<f64> {
        deciding(&self.forecast.at_design_life, self.check.basis)
    }
}

pub fn assess<'p>(
    component: &'p Component,
    check: &'p Check,
    job: Job<'p, '_>,
) -> Result<Outcome<'p>, Error> {
    let (project, target) = (job.project, target_of(component, check, job.project)?);
    let (design_life, learnt) = (project.design_life, learn(component, check)?);
    let current = learnt.as_ref().map_or(check, |learnt| &learnt.check);
    let forecast_of = |analysis: &mut Analysis<f64>| {
        Forecast::new(analysis, check.basis, target, check.formula.degrades(), job)
    };
    let prior = learnt.as_ref().map(|_| {
        with_problem(check, |problem| with_analysis(problem, check.settings, design_life, forecast_of))
    });
    let mut outcome = with_problem(current, |problem| {
        let (forecast, sensitivities) = with_analysis(problem, check.settings, design_life, |analysis| {
            (forecast_of(analysis), Sensitivities::new(check, current, analysis, design_life))
        })?;
        let (index, life) = (deciding(&forecast.at_design_life, check.basis), forecast.life);
        let mut outcome = Outcome {
            check,
            learnt: None,
            prior: None,
            target,
            verdict: verdict(&forecast, check, target, design_life),
            rating: target.and_then(|target| quality_rating(index, target, design_life)),
            years_lost: life.and_then(|life| years_lost(life, design_life)),
            inspection_interval: life.and_then(inspection_interval),
            confirmation: None,
            trials: Trials::default(),
            warnings: check
                .warnings
                .iter()
                .chain(learnt.iter().flat_map(|learnt| &learnt.warnings))
                .cloned()
                .collect(),
            forecast,
            sensitivities,
        };
        outcome.warnings.extend(doubts::about(&outcome, problem, design_life)?);
        Ok(outcome)
    })?;
    outcome.confirmation = confirmation(&outcome, current, design_life)?;
    (outcome.prior, outcome.learnt) = (prior.transpose()?, learnt);
    if let Some(target) = target {
        outcome.trials = with_study(check, |study, numbers| {
            Trials::new(&outcome, target, study, component, project, numbers)
        })?
        .unwrap_or_default();
    }
    Ok(outcome)
}

fn confirmation(outcome: &Outcome, current: &Check, design_life: f64) -> Result<Option<Confirmation>, Error> {
    let due = outcome.inspection_interval.filter(|&age| age > 0.0 && outcome.verdict == Verdict::Missed);
    let Some((age, target)) = due.zip(outcome.target) else { return Ok(None) };
    let until = (2.0 * age).min(design_life);
    let action = with_study(current, |study, numbers| study.confirming_action(target, age, until, numbers))?;
    Ok(action.flatten().map(|at_most| Confirmation { until, at_most }))
}

/// An index that dips below its target and recovers has still missed it.
fn verdict(forecast: &Forecast, check: &Check, target: Option<f64>, design_life: f64) -> Verdict {
    let Some((target, life)) = target.zip(forecast.life) else { return Verdict::NoTarget };
    match (deciding(&forecast.at_design_life, check.basis).meets(target), life) {
        (Some(false), _) => Verdict::Missed,
        (_, ServiceLife::Years(years)) if years < (1.0 - LIFE_RESOLUTION) * design_life => Verdict::Missed,
        (None, _) | (_, ServiceLife::Unresolved) => Verdict::Unknown,
        _ => Verdict::Met,
    }
}

pub fn target_of(component: &Component, check: &Check, project: &Project) -> Result<Option<f64>, Error> {
    let (other, reference) = match check.target {
        Target::None => return Ok(None),
        Target::Given(target) | Target::Standard(target) => return Ok(Some(target)),
        Target::Reference { component, check } => (&project.components[component], check),
    };
    let (learnt, age) = (learn(other, &other.checks[reference])?, project.design_life);
    let reference = learnt.as_ref().map_or(&other.checks[reference], |learnt| &learnt.check);
    let index = with_problem(reference, |problem| {
        with_analysis(problem, reference.settings, age, |analysis| analysis.index(check.basis, age))
    })?;
    index.value().map(Some).ok_or_else(|| {
        let cause = format!(
            "{}: \"{}\" has the `reference` \"{}\", whose index is {}",
            project.file,
            component.name,
            other.name,
            number::index(index)
        );
        Error::new(cause, "a target must be a number; give `target_beta` instead")
    })
}
