//! Everything about one check.

use betaline_core::decision::{DesignCover, design_cover, inspection_interval, quality_rating, years_lost};
use betaline_core::reliability::{Analysis, Basis, Index, ServiceLife};
use betaline_core::updating::Doubt;

use super::acceptance::{Requirement, requirements};
use super::execution::Trials;
use super::learning::{Learnt, learn};
use super::outlook::{Outlook, as_number};
use super::sensitivity::Sensitivities;
use super::setup::{with_analysis, with_problem, with_study};
use super::sweeps::{self, Sweep};
use super::testing::{self, TestWorth};
use super::trust::Claim;
use super::{Forecast, Job, deciding, doubts};
use crate::diagnostic::{AnalysisCause, Place, Warning};
use crate::project::{Check, Component, Target};
use crate::{Error, Project, parallel};

/// The service life is bisected to well within this share.
const LIFE_RESOLUTION: f64 = 1e-3;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// There is nothing to meet.
    NoTarget,
    /// The target holds over the whole design life.
    Met,
    /// The index could not be resolved well enough to tell, or the forecast from readings is in doubt.
    Unknown,
    /// The index falls under the target within the design life, or is under it today.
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
    /// For a durability check with a target.
    pub outlook: Option<Outlook>,
    pub verdict: Verdict,
    /// Why the forecast from its readings cannot show that the target is met.
    pub doubt: Option<Doubt>,
    pub rating: Option<u8>,
    pub years_lost: Option<f64>,
    pub inspection_interval: Option<f64>,
    pub requirements: Vec<Requirement<'p>>,
    /// For a rate model.
    pub design_values: Option<DesignCover<f64>>,
    pub sweep: Sweep,
    pub sensitivities: Sensitivities<'p>,
    pub trials: Trials<'p>,
    pub test_worth: Option<TestWorth<'p>>,
    pub warnings: Vec<Warning>,
}

impl Outcome<'_> {
    pub fn current(&self) -> &Check {
        self.learnt.as_ref().map_or(self.check, |learnt| &learnt.check)
    }

    /// The forecast without readings.
    pub fn designed(&self) -> &Forecast {
        self.prior.as_ref().unwrap_or(&self.forecast)
    }

    /// The verdict and the deciding index as designed, which is what workmanship is judged on.
    pub fn as_designed(&self) -> (Verdict, Index<f64>) {
        let Forecast { at_design_life, life, .. } = self.designed();
        let index = deciding(at_design_life, self.check.basis);
        (verdict(index, *life, self.target, at_design_life.age), index)
    }

    /// By the verdict, then by the life, and then by the reserve over the target.
    pub fn worse_first(&self, other: &Self) -> std::cmp::Ordering {
        let years = |own: &Self| own.forecast.life.and_then(|life| life.years()).unwrap_or(f64::INFINITY);
        let reserve =
            |own: &Self| own.index().value().map_or(f64::INFINITY, |beta| beta - own.target.unwrap_or(0.0));
        (other.verdict.cmp(&self.verdict))
            .then(years(self).total_cmp(&years(other)))
            .then(reserve(self).total_cmp(&reserve(other)))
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
    let judged_life = project.judged_life();
    let current = learnt.as_ref().map_or(check, |learnt| &learnt.check);
    let forecast_of = |analysis: &mut Analysis<f64>| {
        analysis.cross_check();
        Forecast::new(analysis, check.basis, target, check.formula.model().is_some(), job)
    };
    let prior = learnt.as_ref().map(|_| {
        with_problem(check, |problem| with_analysis(problem, check.settings, design_life, forecast_of))
    });
    let mut outcome = with_problem(current, |problem| {
        let (forecast, outlook, sensitivities) =
            with_analysis(problem, check.settings, judged_life, |analysis| {
                let forecast = forecast_of(analysis);
                let outlook = target
                    .zip(forecast.life)
                    .and_then(|life| Outlook::new(analysis, (component, check), life, judged_life));
                (forecast, outlook, Sensitivities::new(check, current, analysis, design_life))
            })?;
        let (index, life) = (deciding(&forecast.at_design_life, check.basis), forecast.life);
        let mut outcome = Outcome {
            check,
            learnt: None,
            prior: None,
            target,
            verdict: verdict(index, life, target, judged_life),
            doubt: None,
            rating: target.and_then(|target| quality_rating(index, target, design_life)),
            years_lost: life.and_then(|life| years_lost(life, design_life)),
            inspection_interval: life.and_then(inspection_interval),
            requirements: Vec::new(),
            design_values: check.formula.model().zip(target).and_then(|(model, target)| {
                design_cover(
                    model,
                    &check.distributions(),
                    check.exposure.is_some_and(|class| class.stays_wet()),
                    target,
                    design_life,
                )
            }),
            sweep: Sweep::None,
            trials: Trials::default(),
            test_worth: None,
            warnings: check
                .warnings
                .iter()
                .chain(learnt.iter().flat_map(|learnt| &learnt.warnings))
                .cloned()
                .collect(),
            forecast,
            outlook,
            sensitivities,
        };
        let has_spot = current.evidence.as_ref().is_some_and(|evidence| !evidence.spot.is_empty());
        outcome.warnings.extend(doubts::about(&outcome, problem, design_life, has_spot)?);
        Ok(outcome)
    })?;
    let (caveat, claimed) = (outcome.forecast.at_design_life.beta.caveat, outcome.verdict);
    let claim = Claim {
        component,
        check,
        learnt: learnt.as_ref(),
        target,
        now: project.now,
        design_life,
        judged_life,
        caveat,
        verdict: claimed,
    };
    (outcome.verdict, outcome.doubt) = claim.judged()?;
    outcome.warnings.extend(claim.is_overrated().then_some(Warning::OverReinforced));
    let dip = outcome.forecast.life.and_then(|life| life.years()).filter(|&years| {
        years < (1.0 - LIFE_RESOLUTION) * design_life
            && !current.formula.degrades()
            && target.and_then(|target| outcome.index().meets(target)) == Some(true)
    });
    outcome.warnings.extend(dip.map(|age| Warning::DipsUnderTarget { age }));
    outcome.rating = outcome.rating.filter(|_| outcome.verdict == claimed && dip.is_none());
    outcome.warnings.extend(outcome.doubt.map(|doubt| Warning::InDoubt { doubt }));
    if job.wants_charts && job.wants_what_ifs {
        outcome.sweep = with_study(current, |study, numbers| sweeps::of(current, study, project, numbers))?
            .unwrap_or_default();
    }
    (outcome.prior, outcome.learnt) = (prior.transpose()?, learnt);
    if !job.wants_what_ifs {
        return Ok(outcome);
    }
    outcome.test_worth = testing::worth(&outcome, component, project)?;
    if let Some(target) = target {
        let (trials, limits) = parallel::join(
            || {
                with_study(check, |study, numbers| {
                    Trials::new(&outcome, target, study, component, project, numbers)
                })
            },
            || {
                with_study(check, |study, numbers| {
                    requirements(check, target, study, component, project, numbers)
                })
            },
        );
        (outcome.trials, outcome.requirements) = (trials?.unwrap_or_default(), limits?.unwrap_or_default());
    }
    Ok(outcome)
}

/// An index that dips below its target and recovers has still missed it.
pub(super) fn verdict(
    index: Index<f64>,
    life: Option<ServiceLife<f64>>,
    target: Option<f64>,
    design_life: f64,
) -> Verdict {
    let Some((target, life)) = target.zip(life) else { return Verdict::NoTarget };
    match (index.meets(target), life) {
        (Some(false), _) => Verdict::Missed,
        (_, ServiceLife::Years(years)) if years < (1.0 - LIFE_RESOLUTION) * design_life => Verdict::Missed,
        (None, _) | (_, ServiceLife::Unresolved) => Verdict::Unknown,
        _ => Verdict::Met,
    }
}

/// Of a check as it stands. `judged_life` is at least the design life.
pub(super) fn verdict_of(
    check: &Check,
    target: Option<f64>,
    design_life: f64,
    judged_life: f64,
) -> Result<Verdict, Error> {
    with_problem(check, |problem| {
        with_analysis(problem, check.settings, judged_life, |analysis| {
            let life = target.map(|target| analysis.service_life(check.basis, target));
            verdict(analysis.index(check.basis, design_life), life, target, judged_life)
        })
    })
}

/// Of a check as it stands, or the bound on it. `None` where it is not resolved.
pub(super) fn index_of(check: &Check, basis: Basis, age: f64) -> Result<Option<f64>, Error> {
    with_problem(check, |problem| {
        with_analysis(problem, check.settings, age, |analysis| as_number(analysis.index(basis, age)))
    })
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
        let cause = AnalysisCause::ReferenceWithoutIndex {
            file: project.file.clone(),
            component: component.name.clone(),
            reference: other.name.clone(),
            index,
        };
        Error::at(Place::component(&component.name, Some(&check.name)), cause)
    })
}
