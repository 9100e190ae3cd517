//! The next thing that an owner must do for a component.

use betaline_core::reliability::ServiceLife;
use betaline_core::updating::Doubt;

use super::outlook::YOUNGEST_FRONT;
use super::{ComponentOutcome, Outcome, Verdict, Visit};
use crate::Project;
use crate::project::Stage;

/// From the most urgent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ActionKind {
    /// Have an engineer assess it: a check other than of durability misses its target by the next routine visit, or cannot be judged.
    Assess,
    /// Readings show that it is under its target.
    Repair,
    /// The target may be missed before a survey could tell.
    Protect,
    /// Take the readings of the schedule.
    Survey,
    /// Routine visits are enough.
    Routine,
}

#[derive(Clone, Copy, Debug)]
pub struct NextAction {
    pub kind: ActionKind,
    /// When it is due.
    pub age: f64,
    /// That of the next survey, and the years between it and the one before, or the one after if it is due now.
    pub survey: Option<f64>,
    pub interval: Option<f64>,
    /// That the component is under a durability target by the next survey, or by the next routine visit if it is at
    /// risk.
    pub chance_of_miss: Option<f64>,
}

impl Outcome<'_> {
    pub fn is_under_target(&self, now: f64) -> bool {
        matches!(self.forecast.life, Some(ServiceLife::Years(years)) if years <= now)
    }

    /// Whether its doubt is one that a survey of the front can settle.
    fn awaits_survey(&self) -> bool {
        self.check.formula.ingress().is_some()
            && self.doubt.is_some_and(|doubt| doubt != Doubt::Deterioration)
    }

    /// Whether a survey of its front is due before anything else can be said.
    fn needs_survey(&self) -> bool {
        self.doubt.is_some() || self.outlook.as_ref().is_some_and(|outlook| outlook.surveyed.fronts == 0.0)
    }
}

impl NextAction {
    pub(super) fn of(
        outcome: &ComponentOutcome,
        position: usize,
        visits: &[Visit],
        project: &Project,
    ) -> Self {
        let (now, routine) = (project.now, project.max_inspection_interval);
        let is_survey = |visit: &&Visit| {
            visit
                .tasks
                .iter()
                .any(|task| task.component == position && (now >= YOUNGEST_FRONT || !task.is_baseline))
        };
        let survey = visits.iter().find(is_survey).map(|visit| visit.age);
        let durability = || outcome.checks.iter().filter_map(|check| Some((check, check.outlook.as_ref()?)));
        let interval = durability().filter_map(|(check, outlook)| {
            let mut dues = outlook.surveys(now, routine, check.doubt.is_some());
            let first = dues.next()?;
            Some(if first > now {
                first - outlook.surveyed.age
            } else {
                dues.next().map_or(routine, |second| second - now)
            })
        });
        let is_service = project.stage == Stage::Service;
        let is_structural = |check: &Outcome| {
            check.outlook.is_none()
                && (check.is_under_target(now + if is_service { routine } else { 0.0 })
                    || (check.verdict == Verdict::Unknown && !check.awaits_survey()))
        };
        let has_shown = |check: &Outcome| {
            let has_signs = check
                .learnt
                .iter()
                .flat_map(|learnt| &learnt.shares)
                .any(|share| share.condition.least_share > 0.0);
            has_signs || check.outlook.as_ref().is_some_and(|outlook| outlook.surveyed.fronts > 0.0)
        };
        let at_risk = || {
            durability().filter(|(check, outlook)| !check.needs_survey() && outlook.is_at_risk(now, routine))
        };
        let (kind, age) = if outcome.checks.iter().any(is_structural) {
            (ActionKind::Assess, now)
        } else if durability().any(|(check, _)| check.is_under_target(now) && has_shown(check)) {
            (ActionKind::Repair, now)
        } else if at_risk().next().is_some() && survey.is_none_or(|age| age > now) {
            let end =
                at_risk().filter_map(|(check, _)| check.forecast.life?.years()).fold(now + routine, f64::min);
            (ActionKind::Protect, end.max(now))
        } else {
            survey.map_or(
                (ActionKind::Routine, visits.get(1).map_or(now + routine, |visit| visit.age)),
                |age| (ActionKind::Survey, age),
            )
        };
        let by = if kind == ActionKind::Protect { now + routine } else { survey.unwrap_or(project.horizon) };
        let chance_of_miss = durability().map(|(_, outlook)| outlook.chance_of_miss(by)).reduce(f64::max);
        Self { kind, age, survey, interval: interval.reduce(f64::min), chance_of_miss }
    }
}
