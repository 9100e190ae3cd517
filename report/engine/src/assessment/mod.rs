//! Has the core compute a project. Start with [`Assessment::new`]; `check` does most of the work.

mod acceptance;
mod action;
mod brief;
mod check;
mod condition;
mod confirming;
mod costs;
mod counting;
mod cover;
mod doubts;
mod execution;
mod forecast;
mod learning;
mod lot;
mod measurement;
mod mix;
mod outlook;
mod placement;
mod prescription;
mod profile;
mod remedies;
mod schedule;
mod search;
mod section;
mod sensitivity;
mod setup;
mod shelf;
mod starting;
mod sweeps;
mod system;
mod testing;
mod trust;

pub use acceptance::Requirement;
pub use action::{ActionKind, NextAction};
pub use brief::bare_curve;
pub use brief::{Brief, brief};
pub use check::{Outcome, Verdict, target_of};
pub use condition::{Condition, Shares, YEARS_AHEAD};
pub use costs::{Cause, Cost, at_least, shortest};
pub use cover::{SHORT_LIFE, Tabulated, tabulated};
pub use execution::{Execution, Fix, WhatIf};
pub use forecast::{Forecast, deciding};
pub use learning::{Share, age_of, design_cover};
pub use lot::{Inspection, Lot, LotVerdict, USUAL_COATING};
pub use measurement::Measurement;
pub use mix::{Compliance, MixCheck, MixRule, Property};
pub use placement::Placement;
pub use prescription::Prescription;
pub use profile::{Profile, fit_holes};
pub use remedies::{RemedyOutcome, Way};
pub use schedule::{Task, Visit};
pub use section::{SectionOutcome, Snapshot};
pub use sensitivity::Sensitivity;
pub(crate) use starting::{raised_target, starting_check};
pub use sweeps::Sweep;
pub use system::System;
pub use testing::{Prospect, TestWorth};

use crate::diagnostic::{AnalysisCause, Diagnostic, Place, Warning};
use crate::project::{Check, Component, Stage};
use crate::{Error, Project, parallel};

/// In years. A greater age is more likely a calendar year.
pub const OLDEST_AGE: f64 = 1000.0;

/// The indices, service lives and recommendations of a project.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assessment<'p> {
    #[doc(hidden)]
    pub project: &'p Project,
    #[doc(hidden)]
    pub components: Vec<ComponentOutcome<'p>>,
    #[doc(hidden)]
    pub visits: Vec<Visit>,
    /// One for each component.
    #[doc(hidden)]
    pub actions: Vec<NextAction>,
}

#[derive(Debug)]
pub struct ComponentOutcome<'p> {
    pub component: &'p Component,
    pub checks: Vec<Outcome<'p>>,
    pub systems: Vec<System>,
    pub execution: Execution,
    /// In design. The first is the one to build; there are several only where the drawn binder and bars are not enough.
    pub prescriptions: Vec<Prescription>,
    /// Those of the first prescription, or else as drawn.
    pub placements: Vec<Placement>,
    /// In service.
    pub condition: Option<Condition>,
    pub remedies: Vec<RemedyOutcome<'p>>,
    pub section: Option<SectionOutcome>,
    pub warnings: Vec<Warning>,
}

/// What is asked of every check.
#[derive(Clone, Copy)]
struct Job<'p, 'a> {
    project: &'p Project,
    /// The ages of the curves.
    ages: &'a [f64],
    wants_charts: bool,
    /// Limits, faults and the worth of tests, which no verdict rests on.
    wants_what_ifs: bool,
    step_done: &'a (dyn Fn() + Sync),
}

impl<'p> Assessment<'p> {
    /// Computes every check for each whole year of the design life.
    pub fn new(project: &'p Project) -> Result<Self, Error> {
        Self::watched(project, None, &|| {})
    }

    /// With curves at these ages alone, which is quicker, but too little to draw a plan from.
    pub fn at_ages(project: &'p Project, ages: &[f64]) -> Result<Self, Error> {
        Self::watched(project, Some(ages), &|| {})
    }

    /// [`Self::new`], or with ages [`Self::at_ages`]. It calls `step_done` as often as [`Self::steps`] says.
    pub fn watched(
        project: &'p Project,
        ages: Option<&[f64]>,
        step_done: &(dyn Fn() + Sync),
    ) -> Result<Self, Error> {
        if let Some(&age) = ages.into_iter().flatten().find(|&&age| !(age > 0.0 && age <= OLDEST_AGE)) {
            return Err(Error::at(Place::Whole, AnalysisCause::ImpossibleAge { age, oldest: OLDEST_AGE }));
        }
        Self::of(Job {
            project,
            ages: ages.unwrap_or(&project.whole_years()),
            wants_charts: ages.is_none(),
            wants_what_ifs: true,
            step_done,
        })
    }

    /// Into how many pieces the work on a project falls.
    pub fn steps(project: &Project) -> usize {
        1 + project.components.iter().map(|component| 1 + component.checks.len()).sum::<usize>()
    }

    fn of(job: Job<'p, '_>) -> Result<Self, Error> {
        let components = parallel::try_map(&job.project.components, |component| {
            assess_component(component, job).inspect(|_| (job.step_done)())
        })?;
        let visits = schedule::visits(&components, job.project)?;
        (job.step_done)();
        let action = |(position, outcome)| NextAction::of(outcome, position, &visits, job.project);
        Ok(Self {
            project: job.project,
            actions: components.iter().enumerate().map(action).collect(),
            visits,
            components,
        })
    }

    /// Whether every check that has a target is known to meet it over the whole design life.
    pub fn meets_every_target(&self) -> bool {
        self.components.iter().all(|component| component.verdict() <= Verdict::Met)
    }

    /// Every warning, with the component and the check that it is about.
    pub fn warnings(&self) -> Vec<Diagnostic<Warning>> {
        let mut all = Vec::new();
        let mut add = |place: Place, warnings: &[Warning]| {
            all.extend(warnings.iter().map(|own| Diagnostic { place: place.clone(), cause: own.clone() }));
        };
        add(Place::Whole, &self.project.warnings);
        for ComponentOutcome { component, checks, warnings, .. } in &self.components {
            add(Place::component(&component.name, None), warnings);
            for Outcome { check, warnings, .. } in checks {
                add(Place::component(&component.name, Some(&check.name)), warnings);
            }
        }
        all
    }
}

impl ComponentOutcome<'_> {
    /// That of its worst check.
    pub fn verdict(&self) -> Verdict {
        self.checks.iter().map(|outcome| outcome.verdict).max().unwrap_or(Verdict::NoTarget)
    }

    /// The first in the order of [`Outcome::worse_first`].
    pub fn governing(&self) -> Option<&Outcome<'_>> {
        self.checks.iter().min_by(|a, b| a.worse_first(b))
    }
}

/// A component's verdicts and charts, as an [`Assessment`] has them, but without its advice. With its warnings.
pub fn outline<'p>(
    project: &'p Project,
    component: &'p Component,
) -> Result<(Vec<Outcome<'p>>, Vec<Warning>), Error> {
    let job = Job { project, ages: &[], wants_charts: true, wants_what_ifs: false, step_done: &|| {} };
    let checks = parallel::try_map(&component.checks, |check: &Check| check::assess(component, check, job))?;
    Ok((checks, component.all_warnings(project)))
}

fn assess_component<'p>(component: &'p Component, job: Job<'p, '_>) -> Result<ComponentOutcome<'p>, Error> {
    let checks = parallel::try_map(&component.checks, |check: &Check| {
        check::assess(component, check, job).inspect(|_| (job.step_done)())
    })?;
    let mut warnings = component.all_warnings(job.project);
    let systems = system::assess(&checks, job, &mut warnings);
    let execution = Execution::of(job.project, &checks);
    let (project, targets) = (job.project, checks.iter().map(|outcome| outcome.target).collect());
    let design = prescription::Design { component, targets, known: &checks, project };
    let (prescriptions, condition) = match project.stage {
        Stage::Design => (design.prescriptions()?, None),
        Stage::Service => (Vec::new(), Condition::of(component, &checks, project)?),
    };
    let placements = prescriptions
        .first()
        .map_or_else(|| design.placements_as_drawn(), |own| Ok(own.placements.clone()))?;
    let remedies = parallel::try_map(&component.remedies, |remedy| {
        remedies::assess(remedy, (component, &checks), project)
    })?;
    let section = component
        .section
        .as_ref()
        .map(|own| section::run(own, checks[own.check].current(), &component.name, job.project))
        .transpose()?;
    warnings.extend(section.iter().flat_map(|section| section.warnings.clone()));
    Ok(ComponentOutcome {
        component,
        checks,
        systems,
        execution,
        prescriptions,
        placements,
        condition,
        remedies,
        section,
        warnings,
    })
}
