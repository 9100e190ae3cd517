//! What each execution class would achieve, and what to change where none is enough.

use betaline_core::decision::{ExecutionClass, Study, recommended_class};
use betaline_core::model::Lever;
use betaline_core::reliability::Index;

use super::{Outcome, Verdict};
use crate::Project;
use crate::number::{Towards, rounded_towards};
use crate::project::{CheckInput, Component};

#[derive(Clone, Copy, Debug)]
pub struct Execution {
    pub required: ExecutionClass,
    /// `None` if no class is enough.
    pub recommended: Option<ExecutionClass>,
}

impl Execution {
    pub(super) fn of(project: &Project, checks: &[Outcome]) -> Self {
        let required = project.required_class();
        let recommended =
            recommended_class(required, |class| checks.iter().all(|outcome| outcome.is_met_in(class)));
        Self { required, recommended }
    }
}

impl Outcome<'_> {
    /// The deciding index at the design life with a class's workmanship; `None` if that has no effect.
    pub fn index_in(&self, class: ExecutionClass) -> Option<Index<f64>> {
        self.trials.by_class.map(|indices| indices[usize::from(class.number()) - 1])
    }

    pub fn is_met_in(&self, class: ExecutionClass) -> bool {
        match self.index_in(class).zip(self.target) {
            Some((index, target)) => index.meets(target) == Some(true),
            None => self.as_designed().0 <= Verdict::Met,
        }
    }
}

#[derive(Debug, Default)]
pub struct Trials<'p> {
    by_class: Option<[Index<f64>; 3]>,
    /// Any one of them meets the target. Sought only where no class does.
    pub remedies: Vec<Remedy<'p>>,
    /// Whether the remedies count on the workmanship of class 3.
    pub needs_strictest_class: bool,
}

#[derive(Debug)]
pub struct Remedy<'p> {
    pub input: &'p CheckInput,
    pub is_increase: bool,
    /// Rounded to the safe side.
    pub mean: f64,
    /// The highest ratio whose preset gives that mean, where the input came from the mix.
    pub w_c: Option<f64>,
}

impl<'p> Trials<'p> {
    pub(super) fn new(
        outcome: &Outcome<'p>,
        target: f64,
        study: &Study<f64>,
        component: &Component,
        project: &Project,
        numbers: &mut [f64],
    ) -> Self {
        let (check, age, (verdict, index)) = (outcome.check, project.design_life, outcome.as_designed());
        let built_in =
            |class| study.built_with(project.workmanship_of(class)).filter(|_| check.formula.degrades());
        let mut index_in = |class| match built_in(class) {
            Some(built) if built.distributions() == study.distributions() => index,
            Some(built) => built.index(age, numbers),
            None => Index::Unresolved,
        };
        let by_class = check.formula.degrades().then(|| ExecutionClass::ALL.map(&mut index_in));
        let strictest = by_class.map_or(Index::Unresolved, |indices| indices[2]);
        if verdict != Verdict::Missed || strictest.meets(target) == Some(true) {
            return Self { by_class, ..Self::default() };
        }
        // The file may already ask for more than class 3 does.
        let stricter = built_in(ExecutionClass::Three).filter(|_| strictest.value() >= index.value());
        let levers = check.formula.model().map_or(&[][..], |model| model.description().levers);
        let remedy = |&lever: &Lever| {
            let (input, is_increase) = (check.input(lever.input())?, !matches!(lever, Lever::Lower(_)));
            let needed = stricter.as_ref().unwrap_or(study).needed_mean(lever, target, age, numbers)?;
            let digits = if needed < 100.0 { 2 } else { 3 };
            let mean = rounded_towards(needed, digits, if is_increase { Towards::Up } else { Towards::Down });
            Some(Remedy {
                input,
                is_increase,
                mean,
                w_c: component.highest_w_c(check, input, needed, project),
            })
        };
        Self {
            by_class,
            remedies: levers.iter().filter_map(remedy).collect(),
            needs_strictest_class: stricter.is_some(),
        }
    }
}
