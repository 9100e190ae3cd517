//! Everything about one check.

use betaline_core::decision::{Study, inspection_interval, quality_rating, years_lost};
use betaline_core::reliability::{Action, Index, Problem, ProblemError, ServiceLife};

use super::execution::Trials;
use super::sensitivity::Sensitivities;
use super::setup::{with_analysis, with_problem};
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
    pub check: &'p Check,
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
    let (project, target) = (job.project, target(component, check, job.project)?);
    let design_life = project.design_life;
    with_problem(check, |problem| {
        let (forecast, sensitivities) = with_analysis(problem, check.settings, design_life, |analysis| {
            (
                Forecast::new(analysis, check.basis, target, check.formula.degrades(), job),
                Sensitivities::new(check, analysis, design_life),
            )
        })?;
        let (index, life) = (deciding(&forecast.at_design_life, check.basis), forecast.life);
        let mut outcome = Outcome {
            check,
            target,
            verdict: target
                .zip(life)
                .map_or(Verdict::NoTarget, |(target, life)| verdict(index, target, life, design_life)),
            rating: target.and_then(|target| quality_rating(index, target, design_life)),
            years_lost: life.and_then(|life| years_lost(life, design_life)),
            inspection_interval: life.and_then(inspection_interval),
            confirmation: None,
            trials: Trials::default(),
            warnings: check.warnings.clone(),
            forecast,
            sensitivities,
        };
        study(&mut outcome, problem, component, project)?;
        outcome.warnings.extend(doubts::about(&outcome, problem, design_life)?);
        Ok(outcome)
    })
}

/// The what-if questions, which need a built-in model and a target.
fn study<'p>(
    outcome: &mut Outcome<'p>,
    problem: &Problem<f64>,
    component: &'p Component,
    project: &Project,
) -> Result<(), ProblemError> {
    let check = outcome.check;
    let Some((model, target)) = check.formula.model().zip(outcome.target) else { return Ok(()) };
    let (study, numbers) =
        (Study::new(model, problem, check.settings, check.basis)?, &mut vec![0.0; problem.workspace_len()]);
    outcome.trials = Trials::new(outcome, target, &study, component, project, numbers);
    let due = outcome.inspection_interval.filter(|&age| age > 0.0 && outcome.verdict == Verdict::Missed);
    outcome.confirmation = due.and_then(|age| {
        let until = (2.0 * age).min(project.design_life);
        Some(Confirmation { until, at_most: study.confirming_action(target, age, until, numbers)? })
    });
    Ok(())
}

/// An index that dips below its target and recovers has still missed it.
fn verdict(index: Index<f64>, target: f64, life: ServiceLife<f64>, design_life: f64) -> Verdict {
    match (index.meets(target), life) {
        (Some(false), _) => Verdict::Missed,
        (_, ServiceLife::Years(years)) if years < (1.0 - LIFE_RESOLUTION) * design_life => Verdict::Missed,
        (None, _) | (_, ServiceLife::Unresolved) => Verdict::Unknown,
        _ => Verdict::Met,
    }
}

fn target(component: &Component, check: &Check, project: &Project) -> Result<Option<f64>, Error> {
    let (other, reference) = match check.target {
        Target::None => return Ok(None),
        Target::Given(target) | Target::Standard(target) => return Ok(Some(target)),
        Target::Reference { component, check } => (&project.components[component], check),
    };
    let (reference, age) = (&other.checks[reference], project.design_life);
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
