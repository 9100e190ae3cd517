//! The index of a member with corroding bars, in two steps.
//!
//! When corrosion starts depends on the concrete and the cover, and how long the member then holds on its section and
//! its load. With F the distribution of the start and G the chance of failure after τ years of corrosion,
//! pf(t) = ∫ G(t, t − s) dF(s). Both are kept, so another cover or concrete costs only that sum.

use super::Corroding;
use super::rusting::{DURATION_RATIO, DURATIONS, Rusting, duration};
use crate::distribution::Distribution;
use crate::math::statistics::Running;
use crate::math::{Float, normal};
use crate::model::{MAX_MODEL_INPUTS, Role};
use crate::reliability::stored::{Effort, Question, Store};
use crate::reliability::{
    Age, Correlation, Estimate, Field, Index, Method, SCRAMBLES, Space, flag_imprecise,
};
use crate::sampling::Key;

/// The start is known at ages from this one on, each this many times the last. An earlier one counts as at once.
const STARTS: (f64, f64) = (0.2, 1.35);
const MOST_STARTS: usize = 27;
/// The sum has this many steps, which are shorter at early starts.
const STEPS: usize = 96;
/// No index counts as further out; its chance is far beyond any that is told.
const FARTHEST: f64 = 9.5;
/// The batches of a what-if; and of a forecast, at first and where those miss the promised error.
const BATCHES: (&[usize], &[usize]) = (&[2], &[4, 16]);
/// Starts that are rarer than this index count for little, and are found roughly.
const RARE_START: f64 = 3.5;
/// With more correlations than this, the general method takes over.
const MOST_PAIRS: usize = 32;

/// Some of a problem's inputs, as a problem of their own.
struct Part<F> {
    inputs: heapless::Vec<Distribution<F>, { MAX_MODEL_INPUTS + 3 }>,
    pairs: heapless::Vec<Correlation<F>, MOST_PAIRS>,
}

impl<F: Float> Part<F> {
    /// A position of `None` stands for a constant 0. `None` if an input is correlated with one outside.
    fn of(space: &Space<F>, positions: impl Iterator<Item = Option<usize>> + Clone) -> Option<Self> {
        let none = Distribution::constant(F::ZERO).ok()?;
        let inputs =
            positions.clone().map(|position| position.map_or(&none, |at| space.input(at)).clone()).collect();
        let mut pairs = heapless::Vec::new();
        for pair in space.correlations() {
            match [pair.first, pair.second].map(|input| positions.clone().position(|own| own == Some(input)))
            {
                [Some(first), Some(second)] => pairs.push(Correlation { first, second, ..*pair }).ok()?,
                [None, None] => {}
                _ => return None,
            }
        }
        Some(Self { inputs, pairs })
    }

    fn with_space<T>(
        &self,
        question: &Question<F>,
        scratch: &mut [F],
        work: impl FnOnce(Space<F>, &mut [F]) -> Option<T>,
    ) -> Option<T> {
        let (storage, scratch) = scratch.split_at_mut(Space::<F>::storage_len(self.inputs.len()));
        work(Space::shelved(&self.inputs, &self.pairs, Some(question.shelf), storage).ok()?, scratch)
    }
}

impl<F: Float> Corroding<'_, F> {
    /// `None` where the two steps share a correlation, or the age is beyond their tables.
    #[inline(never)]
    pub(super) fn convolved(
        &self,
        question: &Question<F>,
        accumulates: bool,
        scratch: &mut [F],
    ) -> Option<Estimate<F>> {
        let (source, capacity, space, age) =
            (self.source(), self.capacity(), question.space, question.age.years);
        let (first, load) = (source.model.inputs().len(), capacity.position_of(Role::YearlyLoad)?);
        (age > F::ZERO && age <= duration(DURATIONS - 1) && !space.is_correlated(first + load))
            .then_some(())?;
        let of_member =
            Part::of(space, (first..space.own_inputs()).chain([source.corrosion_rate]).map(Some))?;
        let (starts, errors) = self.starts(question, scratch)?;
        // The share that starts by each step's end, and the same one standard error earlier.
        let step_end = |step: usize| age * (F::count(step) / F::count(STEPS)).squared();
        let started = |shift: F| -> [F; STEPS + 1] {
            let indices: heapless::Vec<F, MOST_STARTS> =
                starts.iter().zip(&errors).map(|(&beta, &error)| beta - shift * error).collect();
            core::array::from_fn(|step| {
                normal::cdf(-cubic(&indices, (step_end(step) / F::of(STARTS.0)).ln() / F::of(STARTS.1).ln()))
            })
        };
        let positions: [F; STEPS + 1] = core::array::from_fn(|step| {
            let start = if step == 0 { F::ZERO } else { F::HALF * (step_end(step - 1) + step_end(step)) };
            (age - start).ln() / F::of(DURATION_RATIO).ln()
        });
        let (as_found, earlier) = (started(F::ZERO), started(F::ONE));
        let failure = |started: &[F; STEPS + 1], chances: [F; DURATIONS]| {
            let indices =
                chances.map(|chance| (-normal::quantile(chance)).within(-F::of(FARTHEST), F::of(FARTHEST)));
            let share = |step: usize| started[step] - if step == 0 { F::ZERO } else { started[step - 1] };
            let of_corroding: F = (0..=STEPS)
                .map(|step| share(step) * normal::cdf(-cubic(&indices[1..], positions[step])))
                .sum();
            of_corroding + (F::ONE - started[STEPS]) * normal::cdf(-indices[0])
        };

        let rusting = Rusting { capacity, model: capacity.reinforced()?, load, accumulates };
        of_member.with_space(question, scratch, |space, scratch| {
            let mut index = Index::Unresolved;
            for &batches in if question.effort == Effort::Full { BATCHES.1 } else { BATCHES.0 } {
                let field = Field { state: &rusting, space: &space };
                let table =
                    rusting.chances(field, (question.shelf, question.settings), (age, batches), scratch);
                let mean = core::array::from_fn(|node| {
                    table.iter().map(|own| F::widen(own[node])).sum::<F>() / F::count(SCRAMBLES)
                });
                let (chance, by_scramble) =
                    (failure(&as_found, mean), table.iter().map(|own| failure(&as_found, own.map(F::widen))));
                let variance = by_scramble.collect::<Running<F>>().standard_error().squared()
                    + (failure(&earlier, mean) - chance).squared();
                index = Index::of_probability(chance.within(F::ZERO, F::ONE), variance.sqrt()).told();
                if index.value().is_none() || index.is_precise(1.0) {
                    break;
                }
            }
            (index != Index::Unresolved).then(|| flag_imprecise(Estimate::new(index, Method::Importance)))
        })
    }

    /// The indices of depassivation at the [`STARTS`] up to the age, and their errors.
    fn starts(&self, question: &Question<F>, scratch: &mut [F]) -> Option<(Starts<F>, Starts<F>)> {
        let source = self.source();
        let is_earlier = |&input: &usize| input != source.corrosion_rate && input != source.corrosion_limit;
        let part = Part::of(
            question.space,
            (0..source.model.inputs().len()).map(|input| Some(input).filter(is_earlier)),
        )?;
        part.with_space(question, scratch, |space, scratch| {
            let state = source.limit_state().0;
            let space = space.with_latent(state.has_latent());
            let store = Store::new(question.shelf, Field { state, space: &space }, question.settings)?;
            let key =
                Key::new("start").and_key(store.key()).and_key(space.key(&[])).and(question.effort as u64);
            // Two more than the age needs, for the cubic.
            let count = (((question.age.years / F::of(STARTS.0)).ln() / F::of(STARTS.1).ln()).whole() + 3)
                .clamp(4, MOST_STARTS);
            let mut found = (Starts::new(), Starts::new());
            for node in 0..count {
                let age = Age::from_ln(F::of(STARTS.0).ln() + F::count(node) * F::of(STARTS.1).ln());
                let numbers = key.and_count(node).fetch(question.shelf, 2, &mut |numbers| {
                    let rough = store.estimate(age, Effort::Rough, scratch);
                    let is_rare =
                        rough.is_some_and(|rough| rough.index.meets(F::of(RARE_START)) == Some(true));
                    let is_enough = is_rare && question.effort < Effort::Full;
                    let estimate = (!is_enough)
                        .then(|| store.estimate(age, question.effort, scratch))
                        .flatten()
                        .or(rough);
                    numbers.copy_from_slice(&match estimate.map(|estimate| estimate.index) {
                        Some(Index::Value { beta, error }) => {
                            [beta, error.unwrap_or_default()].map(F::single)
                        }
                        Some(Index::Above(bound) | Index::Below(bound)) => [bound.single(), 0.0],
                        _ => [f32::NEG_INFINITY, 0.0],
                    });
                });
                // A start that is too rare to resolve takes the index of the next.
                (node + 1 < count || numbers[0].is_finite()).then_some(())?;
                found.0.extend([F::widen(numbers[0])]);
                found.1.extend([F::widen(numbers[1])]);
            }
            // A bound may lie under the index of a later age, which is a better one.
            (1..count).rev().for_each(|node| found.0[node - 1] = found.0[node - 1].max(found.0[node]));
            Some(found)
        })
    }
}

type Starts<F> = heapless::Vec<F, MOST_STARTS>;

/// Catmull and Rom's spline through values at whole positions, kept between its neighbours, and level beyond its ends.
fn cubic<F: Float>(values: &[F], position: F) -> F {
    let last = values.len() - 1;
    let position = position.within(F::ZERO, F::count(last));
    let node = position.whole().min(last - 1);
    let [a, b, c, d] = [node.max(1) - 1, node, node + 1, (node + 2).min(last)].map(|at| values[at]);
    let (along, rise) = (position - F::count(node), c - b);
    let bend = (F::ONE - along) * (F::HALF * (c - a) - rise) - along * (F::HALF * (d - b) - rise);
    (b + along * (rise + (F::ONE - along) * bend)).within(b.min(c), b.max(c))
}
