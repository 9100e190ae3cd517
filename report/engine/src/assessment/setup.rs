//! Gives the core its buffers.

use std::cell::RefCell;

use betaline_core::decision::Study;
use betaline_core::reliability::{Analysis, Problem, ProblemError, Settings, Slot, life_horizon};

use super::shelf::Loan;
use crate::Error;
use crate::project::Check;

pub fn with_problem<T>(
    check: &Check,
    work: impl FnOnce(&Problem<f64>) -> Result<T, ProblemError>,
) -> Result<T, Error> {
    let (mut code, distributions) = (Vec::new(), check.distributions());
    let loan = Loan::default();
    let compiled = check.compile(&mut code, &distributions)?;
    Problem::new(compiled.limit_state(), &distributions)
        .and_then(|problem| {
            work(
                &problem
                    .with_shelf(&loan)
                    .with_correlations(&check.correlations)
                    .having_survived(check.survived().unwrap_or(0.0)),
            )
        })
        .map_err(|error| Error::internal(format!("{}: {error}", check.name)))
}

pub fn with_analysis<T>(
    problem: &Problem<f64>,
    settings: Settings,
    design_life: f64,
    work: impl FnOnce(&mut Analysis<f64>) -> T,
) -> Result<T, ProblemError> {
    let horizon = life_horizon(design_life);
    let mut slots = vec![Slot::default(); problem.slots_len(horizon)];
    with_numbers(problem, |numbers| {
        Ok(work(&mut Analysis::new(problem, settings, horizon, numbers, &mut slots)?))
    })
}

/// A workspace takes longer to clear than many a question to answer, so each thread uses its own again.
pub fn with_numbers<T>(problem: &Problem<f64>, work: impl FnOnce(&mut [f64]) -> T) -> T {
    thread_local!(static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) });
    let spare = SPARE.with_borrow_mut(Vec::pop).filter(|spare| spare.len() >= problem.workspace_len());
    let mut numbers = spare.unwrap_or_else(|| vec![0.0; problem.workspace_len()]);
    let result = work(&mut numbers);
    SPARE.with_borrow_mut(|spare| spare.push(numbers));
    result
}

/// For what-if questions; `None` for a custom limit state.
pub fn with_study<T>(
    check: &Check,
    work: impl FnOnce(&Study<f64>, &mut [f64]) -> T,
) -> Result<Option<T>, Error> {
    with_study_of(check, |problem| problem, work)
}

/// The same where an error of some hundredths in β does no harm.
pub fn with_rough_study<T>(
    check: &Check,
    work: impl FnOnce(&Study<f64>, &mut [f64]) -> T,
) -> Result<Option<T>, Error> {
    with_study_of(check, |problem| problem.roughly(), work)
}

fn with_study_of<T>(
    check: &Check,
    adjust: fn(Problem<f64>) -> Problem<f64>,
    work: impl FnOnce(&Study<f64>, &mut [f64]) -> T,
) -> Result<Option<T>, Error> {
    let Some(model) = check.formula.model() else { return Ok(None) };
    with_problem(check, |problem| {
        let problem = &adjust(*problem);
        let study = match check.chain() {
            Some(chain) => Study::of_corroding(&chain, problem, check.settings)?,
            None => check
                .updated()
                .into_iter()
                .fold(Study::new(model, problem, check.settings, check.basis)?, Study::with_readings),
        };
        Ok(Some(with_numbers(problem, |numbers| work(&study, numbers))))
    })
}
