//! β at any age, computed when first asked for and remembered.

use super::accumulated::Accumulated;
use super::grid::{FIRST_PLANNED_AGE, Grid, NODES, OLDEST_AGE, YOUNGEST_AGE};
use super::index::SEARCH_LIMIT;
use super::interpolation::after_failure;
use super::method::{Finding, Referee};
use super::period::Accumulation;
use super::space::{Field, Space};
use super::stored::{Aim, Effort, Label, Question, Store};
use super::summary::{self, Summary};
use super::{
    Action, Age, Estimate, Evaluate, Index, Method, Period, Problem, ProblemError, Settings, Timing, method,
};
use crate::math::Float;
use crate::sampling::Shelf;

/// Beyond the search limit by more than sampling could err.
pub(super) const OUT_OF_REACH: f64 = SEARCH_LIMIT + 0.1;

/// Which index decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Basis {
    /// −Φ⁻¹(pf).
    #[default]
    Probability,
    /// The margin's mean over its sd. It matches a probability only where the margin is normal.
    Cornell,
}

/// All results at one age.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Point<F> {
    /// The age in years.
    pub age: F,
    /// β = −Φ⁻¹(pf), and how it was found.
    pub beta: Estimate<F>,
    /// The Cornell index.
    pub cornell: Index<F>,
    /// The action, where the limit state has one.
    pub action: Option<Action<F>>,
}

/// Room for what an [`Analysis`] remembers of one age.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot<F> {
    estimate: Option<Estimate<F>>,
    summary: Option<Summary<F>>,
    /// Once the stored samples have been asked.
    stored: Option<Option<Estimate<F>>>,
    pub(super) pilot: Option<(Aim, Index<F>)>,
}

/// A problem, ready for sampling.
pub(super) struct Subject<'a, F> {
    state: &'a dyn Evaluate<F>,
    accumulated: Option<Accumulated<'a, F>>,
    /// The age up to which it is known not to have failed.
    pub survived: F,
    pub space: Space<'a, F>,
    shelf: Option<&'a dyn Shelf>,
    label: Option<Label<F>>,
}

impl<F: Float> Subject<'_, F> {
    pub fn field(&self) -> Field<'_, F> {
        let state = self.accumulated.as_ref().map_or(self.state, |accumulated| accumulated);
        Field { state, space: &self.space }
    }

    pub(super) fn store(&self, settings: Settings) -> Option<Store<'_, F>> {
        Store::labelled(self.shelf?, self.field(), settings, self.label.clone()?)
    }

    pub fn timing(&self) -> Timing {
        self.state.timing()
    }
}

/// The analysis of one problem. No result depends on what was asked before it.
pub struct Analysis<'a, F> {
    pub(super) subject: Subject<'a, F>,
    pub(super) settings: Settings,
    /// It can be turned off, before any question, where only indices are wanted.
    pub(crate) has_action: bool,
    pub(super) horizon: F,
    pub(super) grid: Grid<F>,
    pub(super) scratch: &'a mut [F],
    pub(super) slots: &'a mut [Slot<F>],
    /// Once the nodes have shared their samples: the last of them that is beyond the search limit.
    pooled: Option<Option<usize>>,
    /// The node after which finer ones were last needed, and their estimates.
    pub(super) finer: Option<(usize, [Option<Estimate<F>>; NODES])>,
    effort: Effort,
    /// The method that agreed with the stored samples.
    confirmed_by: Option<Method>,
}

impl<'a, F: Float> Analysis<'a, F> {
    /// Prepares an analysis that looks `horizon` years ahead. Later ages can be asked for, but take longer.
    ///
    /// The buffers need [`Problem::workspace_len`] and [`Problem::slots_len`] elements.
    #[inline(never)]
    pub fn new(
        problem: &Problem<'a, F>,
        settings: Settings,
        horizon: F,
        numbers: &'a mut [F],
        slots: &'a mut [Slot<F>],
    ) -> Result<Self, ProblemError> {
        if !(horizon >= F::ONE && horizon <= F::of(OLDEST_AGE)) {
            return Err(ProblemError::Horizon);
        }
        if slots.len() < problem.slots_len(horizon) {
            return Err(ProblemError::BufferTooSmall);
        }
        slots.fill(Slot::default());
        let grid = Grid::new(horizon, problem.limit_state.0.timing());
        Ok(Self { horizon, grid, slots, ..Self::forgetful(problem, settings, numbers)? })
    }

    /// An analysis for one question: it computes each age by itself and remembers nothing.
    pub(crate) fn forgetful(
        problem: &Problem<'a, F>,
        settings: Settings,
        numbers: &'a mut [F],
    ) -> Result<Self, ProblemError> {
        if numbers.len() < problem.workspace_len() {
            return Err(ProblemError::BufferTooSmall);
        }
        let (storage, scratch) = numbers.split_at_mut(Space::<F>::storage_len(problem.distributions.len()));
        let mut subject = Subject {
            state: problem.limit_state.0,
            accumulated: Accumulated::new(problem)?,
            survived: problem.survived,
            shelf: problem.shelf,
            label: None,
            space: Space::shelved(problem.distributions, problem.correlations, problem.shelf, storage)?
                .with_latent(problem.limit_state.0.has_latent()),
        };
        subject.label = problem.shelf.and_then(|_| Label::new(subject.field(), settings));
        let grid = Grid::new(F::ONE, Timing::Degrading);
        let has_action = subject.state.has_action();
        Ok(Self {
            subject,
            settings,
            has_action,
            horizon: F::ONE,
            grid,
            scratch,
            slots: &mut [],
            pooled: None,
            finer: None,
            effort: problem.effort,
            confirmed_by: None,
        })
    }

    /// Checks the samples on a [shelf](Problem::with_shelf) by subset simulation, at the youngest age where that can
    /// tell. If it finds more failures, they are not used. Call it before any question.
    #[inline(never)]
    pub fn cross_check(&mut self) {
        let is_plain = self.subject.field().state.observed().is_none();
        let ages =
            self.node_ages().into_iter().filter(|age| is_plain && age.years >= F::of(FIRST_PLANNED_AGE));
        let mut found = ages.filter_map(|age| Some((age, self.stored_estimate(age, Effort::Rough)?.index)));
        let can_tell =
            |index: &Index<F>| index.value().is_some_and(|beta| beta.abs() < F::of(method::DEEPEST_CHECK));
        let Some((age, index)) = found.find(|(_, index)| can_tell(index)) else { return };
        match Referee::OneSubsetRun.finding(self.subject.field().at(age), index, self.settings, self.scratch)
        {
            Finding::Agrees => self.confirmed_by = Some(Method::Subset),
            Finding::FoundLess => {}
            // One run is noisy, and the general methods are slow, so the most thorough of them has the last word.
            Finding::FoundMore => {
                let probe = self.subject.field().at(age);
                let stored = self.subject.store(self.settings);
                let stored = stored.and_then(|store| store.estimate(age, Effort::Full, self.scratch));
                let stored = stored.map_or(index, |estimate| estimate.index);
                if Referee::Auto.finding(probe, stored, self.settings, self.scratch) != Finding::Agrees {
                    self.subject.shelf = None;
                }
            }
        }
    }

    /// Everything at an age in years. An age outside 0 to 10,000 gives unresolved indices.
    #[inline(never)]
    pub fn point(&mut self, age: F) -> Point<F> {
        let (beta, Summary { cornell, action }) = (self.estimate(age), self.summary(age));
        Point { age, beta, cornell, action }
    }

    /// The index of a durability model as [`Problem::roughly`] gives it.
    #[doc(hidden)]
    #[inline(never)]
    pub fn rough_index(&mut self, age: F) -> Index<F> {
        self.stored_estimate(Age::new(age), Effort::Rough).unwrap_or_else(|| self.estimate(age)).index
    }

    /// One index at an age, without the work for the other.
    #[inline(never)]
    pub fn index(&mut self, basis: Basis, age: F) -> Index<F> {
        match basis {
            Basis::Probability => self.estimate(age).index,
            Basis::Cornell => self.summary(age).cornell,
        }
    }

    fn estimate(&mut self, age: F) -> Estimate<F> {
        if !is_age(age) {
            return Estimate::new(Index::Unresolved, self.settings.method);
        }
        match self.subject.timing() {
            Timing::Accumulated if self.subject.survived > F::ZERO => {
                let survived = self.subject.survived;
                let (estimate, then) =
                    (self.lenient_estimate(age.max(survived)), self.lenient_estimate(survived));
                let index = if age > survived {
                    estimate.index.given_survival(then.index)
                } else {
                    Index::certain(true)
                };
                Estimate { index, ..estimate }
            }
            Timing::Degrading | Timing::Accumulated => self.smooth_estimate(age),
            Timing::Constant(period) => {
                let estimate = self.estimate_in(Some(0), F::ONE);
                Estimate { index: over(period, estimate.index, age), ..estimate }
            }
            Timing::Varying(Period::Point) => self.estimate_in(whole_year(age), age),
            timing @ (Timing::Varying(Period::Annual) | Timing::Weakening) => {
                let mut last = Estimate::new(Index::Unresolved, self.settings.method);
                let index = accumulate(age, |year| {
                    let annual = match timing {
                        Timing::Weakening => self.lenient_estimate(F::count(year)),
                        _ => self.estimate_of_year(year),
                    };
                    last = annual.with_caveat(last.caveat);
                    last.index
                });
                Estimate { index, ..last }
            }
        }
    }

    /// Readings at a spot pinch the curve at their age, and make each age that is computed by itself slow.
    /// So the indices take a rougher interpolation, whose error is added to theirs.
    pub(super) fn leniency(&self) -> F {
        const AT_SPOT: f64 = 5.0;
        if self.subject.field().state.observed().is_some() { F::of(AT_SPOT) } else { F::ONE }
    }

    fn smooth_estimate(&mut self, age: F) -> Estimate<F> {
        self.interpolated_estimate(age, self.leniency())
            .or_else(|| self.stored_estimate(Age::new(age), self.effort))
            .or_else(|| self.finely_interpolated_estimate(age))
            .unwrap_or_else(|| self.estimate_in(None, age))
    }

    fn stored_estimate(&mut self, age: Age<F>, effort: Effort) -> Option<Estimate<F>> {
        let (subject, settings) = (&self.subject, self.settings);
        let estimate = match subject.store(settings) {
            Some(store) => store.estimate(age, effort, self.scratch)?,
            None => {
                let question =
                    Question { shelf: subject.shelf?, space: &subject.space, settings, age, effort };
                subject.state.estimate(&question, self.scratch)?
            }
        };
        Some(Estimate { confirmed_by: self.confirmed_by, ..estimate })
    }

    /// A year is judged at its end, or at a dip within it.
    fn estimate_of_year(&mut self, year: usize) -> Estimate<F> {
        let is_known = self.slots.get(year).is_some_and(|slot| slot.estimate.is_some());
        let dip = if is_known { None } else { self.dip_within(F::count(year - 1), F::count(year)) };
        self.estimate_in(Some(year), dip.unwrap_or(F::count(year)))
    }

    /// For estimates that are added up or subtracted, and so must share their samples. It interpolates however
    /// the curve bends, and adds that to the error. Failing that, the next node is on the safe side.
    fn lenient_estimate(&mut self, age: F) -> Estimate<F> {
        match (self.interpolated_estimate(age, F::INFINITY), self.grid.locate(age)) {
            (Some(estimate), _) => estimate,
            (None, Some((before, _))) if !self.slots.is_empty() => self.node_estimate(before + 1),
            _ => self
                .stored_estimate(Age::new(age), self.effort)
                .unwrap_or_else(|| self.estimate_in(None, age)),
        }
    }

    fn smooth_summary(&mut self, age: F) -> Summary<F> {
        self.interpolated_summary(age).unwrap_or_else(|| self.summary_in(None, age))
    }

    pub(crate) fn action(&mut self, age: F) -> Option<Action<F>> {
        self.summary(age).action
    }

    fn summary(&mut self, age: F) -> Summary<F> {
        if !is_age(age) {
            return Summary { cornell: Index::Unresolved, action: None };
        }
        match self.subject.timing() {
            Timing::Degrading => self.smooth_summary(age),
            // The margin of one event at one age says nothing of all events so far.
            Timing::Weakening | Timing::Accumulated => {
                Summary { cornell: Index::Unresolved, ..self.smooth_summary(age) }
            }
            Timing::Constant(period) => {
                let summary = self.summary_in(Some(0), F::ONE);
                Summary { cornell: over(period, summary.cornell, age), ..summary }
            }
            Timing::Varying(Period::Point) => self.summary_in(whole_year(age), age),
            Timing::Varying(Period::Annual) => Summary {
                cornell: accumulate(age, |year| self.summary_in(Some(year), F::count(year)).cornell),
                action: None,
            },
        }
    }

    /// The estimate that a slot remembers, or else a new one.
    fn estimate_in(&mut self, slot: Option<usize>, age: F) -> Estimate<F> {
        let field = self.subject.field();
        let mut compute = || method::estimate(field, Age::new(age), self.settings, self.scratch);
        match slot.and_then(|slot| self.slots.get_mut(slot)) {
            Some(slot) => *slot.estimate.get_or_insert_with(compute),
            None => compute(),
        }
    }

    fn summary_in(&mut self, slot: Option<usize>, age: F) -> Summary<F> {
        let field = self.subject.field();
        let mut compute = || {
            let (age, store) = (Age::new(age), self.subject.store(self.settings));
            let stored =
                store.and_then(|store| store.summary(age, self.has_action, self.effort, self.scratch));
            stored.unwrap_or_else(|| {
                summary::summarise(field, &[age], self.settings, self.has_action, self.scratch)[0]
            })
        };
        match slot.and_then(|slot| self.slots.get_mut(slot)) {
            Some(slot) => *slot.summary.get_or_insert_with(compute),
            None => compute(),
        }
    }

    fn node_ages(&self) -> [Age<F>; NODES] {
        core::array::from_fn(|node| self.grid.age(node))
    }

    pub(super) fn node_index(&mut self, basis: Basis, node: usize) -> Index<F> {
        match basis {
            Basis::Probability => self.node_estimate(node).index,
            Basis::Cornell => self.node_summary(node).cornell,
        }
    }

    pub(super) fn node_summary(&mut self, node: usize) -> Summary<F> {
        // Stored samples cost no more for one age than for each of many.
        if self.slots[node].summary.is_none() && self.subject.store(self.settings).is_none() {
            let field = self.subject.field();
            let summaries =
                summary::summarise(field, &self.node_ages(), self.settings, self.has_action, self.scratch);
            self.slots.iter_mut().zip(summaries).for_each(|(slot, summary)| slot.summary = Some(summary));
        }
        self.slots[node].summary.unwrap_or_else(|| self.summary_in(Some(node), self.grid.age(node).years))
    }

    fn stored_at_node(&mut self, node: usize) -> Option<Estimate<F>> {
        if self.slots[node].stored.is_none() {
            self.slots[node].stored = Some(self.stored_estimate(self.grid.age(node), self.effort));
        }
        self.slots[node].stored.flatten()
    }

    pub(super) fn node_estimate(&mut self, node: usize) -> Estimate<F> {
        if let Some(estimate) = self.stored_at_node(node) {
            return estimate;
        }
        if self.pooled.is_none() {
            // The general methods serve only the span of ages that the stored samples leave.
            let mut left = (0..NODES).filter(|&own| self.stored_at_node(own).is_none());
            let first = left.next().unwrap_or(node);
            let span = first..=left.next_back().unwrap_or(first);
            let (field, ages, mut estimates) = (self.subject.field(), self.node_ages(), [None; NODES]);
            method::estimate_together(
                field,
                &ages[span.clone()],
                self.settings,
                self.scratch,
                &mut estimates[span],
            );
            self.slots.iter_mut().zip(estimates).for_each(|(slot, estimate)| slot.estimate = estimate);
            let beyond = |estimate: &Estimate<F>| estimate.index.meets(F::of(OUT_OF_REACH)) == Some(true);
            self.pooled = Some(estimates.iter().rposition(|estimate| estimate.as_ref().is_some_and(beyond)));
        }
        // The index only falls with age, so a node before one that is out of reach needs no search.
        let later =
            self.pooled.flatten().filter(|&later| later > node && self.slots[node].estimate.is_none());
        if let Some(estimate) = later.and_then(|later| self.slots[later].estimate) {
            return Estimate { index: Index::certain(true), ..estimate };
        }
        // Nor does one after a node that has failed for certain, where a hazard would take long to add up.
        if self.slots[node].estimate.is_none()
            && self.subject.timing() == Timing::Accumulated
            && node > 0
            && self.grid.age(node - 1).years >= F::ONE
        {
            self.slots[node].estimate = after_failure(self.node_estimate(node - 1));
        }
        self.estimate_in(Some(node), self.grid.age(node).years)
    }

    /// The age at which the curve starts: the first year of an annual index, and otherwise 28 days.
    pub(super) fn first_age(&self) -> F {
        if self.subject.timing().period() == Period::Annual { F::ONE } else { F::of(YOUNGEST_AGE) }
    }
}

fn is_age<F: Float>(age: F) -> bool {
    age >= F::ZERO && age <= F::of(OLDEST_AGE)
}

fn whole_year<F: Float>(age: F) -> Option<usize> {
    Some(age.whole()).filter(|&year| F::count(year) == age)
}

fn over<F: Float>(period: Period, index: Index<F>, years: F) -> Index<F> {
    if period == Period::Annual { index.over_period(F::ONE, years) } else { index }
}

/// A year that has begun counts in part.
fn accumulate<F: Float>(age: F, mut annual: impl FnMut(usize) -> Index<F>) -> Index<F> {
    let mut total = Accumulation::default();
    for year in (1..).take_while(|&year| F::count(year - 1) < age) {
        total.add(annual(year), (age - F::count(year - 1)).min(F::ONE));
    }
    total.index()
}
