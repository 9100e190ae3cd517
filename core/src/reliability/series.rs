//! A series system: it fails when any of its members does.

use super::grid::NODES;
use super::space::{BLOCK_LEN, BLOCK_POINTS};
use super::{Age, Evaluate, LimitState, MAX_INPUTS, ProblemError, Timing};
use crate::math::Float;

/// A limit state within a system, whose inputs it may share with other members.
#[derive(Clone, Copy)]
pub struct Member<'a, F> {
    state: &'a dyn Evaluate<F>,
    positions: &'a [usize],
    system_inputs: usize,
}

impl<'a, F: Float> Member<'a, F> {
    /// `positions` tells where each of the limit state's inputs stands among the `system_inputs`.
    pub fn new(
        limit_state: LimitState<'a, F>,
        positions: &'a [usize],
        system_inputs: usize,
    ) -> Result<Self, ProblemError> {
        let fits = positions.len() == limit_state.0.inputs()
            && positions.iter().all(|&position| position < system_inputs);
        if !fits || positions.len() > system_inputs || system_inputs > MAX_INPUTS {
            return Err(ProblemError::InputCount);
        }
        if limit_state.0.observed().is_some() {
            return Err(ProblemError::SpotInSeries);
        }
        Ok(Self { state: limit_state.0, positions, system_inputs })
    }

    /// Picks this member's inputs out of a block of the system's points.
    fn own<'b>(&self, points: &[F], count: usize, buffer: &'b mut [F; BLOCK_LEN]) -> &'b [F] {
        let values = (0..count)
            .flat_map(|point| self.positions.iter().map(move |at| points[point * self.system_inputs + at]));
        buffer.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        &buffer[..count * self.positions.len()]
    }
}

impl<F: Float> Evaluate<F> for Member<'_, F> {
    fn inputs(&self) -> usize {
        self.system_inputs
    }

    fn timing(&self) -> Timing {
        self.state.timing()
    }

    fn margins(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.state.margins(self.own(points, out.len() / ages.len(), &mut [F::ZERO; BLOCK_LEN]), ages, out);
    }

    fn barrier(&self) -> Option<usize> {
        self.state.barrier().map(|input| self.positions[input])
    }

    fn fronts(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.state.fronts(self.own(points, out.len() / ages.len(), &mut [F::ZERO; BLOCK_LEN]), ages, out);
    }
}

/// Several limit states of which none may fail.
#[derive(Clone, Copy)]
pub struct Series<'a, F> {
    first: &'a Member<'a, F>,
    members: &'a [Member<'a, F>],
}

impl<'a, F: Float> Series<'a, F> {
    /// The members must have the same period, and the same number of system inputs.
    pub fn new(members: &'a [Member<'a, F>]) -> Result<Self, ProblemError> {
        let first = members.first().ok_or(ProblemError::MixedSeries)?;
        if members.iter().any(|member| member.system_inputs != first.system_inputs) {
            return Err(ProblemError::InputCount);
        }
        if members.iter().any(|member| member.timing().period() != first.timing().period()) {
            return Err(ProblemError::MixedSeries);
        }
        Ok(Self { first, members })
    }

    /// The limit state of the whole system.
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }

    /// Folds the members' results; a NaN in any of them stays.
    fn combine(&self, out: &mut [F], evaluate: impl Fn(&Member<F>, &mut [F]), worse: fn(F, F) -> F) {
        evaluate(self.first, out);
        let mut results = [F::ZERO; BLOCK_POINTS * NODES];
        for member in &self.members[1..] {
            evaluate(member, &mut results[..out.len()]);
            for (slot, &result) in out.iter_mut().zip(&results) {
                *slot = if slot.is_nan() || result.is_nan() { F::NAN } else { worse(*slot, result) };
            }
        }
    }
}

impl<F: Float> Evaluate<F> for Series<'_, F> {
    fn inputs(&self) -> usize {
        self.first.system_inputs
    }

    fn timing(&self) -> Timing {
        let first = self.first.timing();
        if self.members.iter().all(|member| member.timing() == first) {
            first
        } else {
            Timing::Varying(first.period())
        }
    }

    fn margins(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.combine(out, |member, out| member.margins(points, ages, out), F::min);
    }

    fn barrier(&self) -> Option<usize> {
        self.first
            .barrier()
            .filter(|&shared| self.members.iter().all(|member| member.barrier() == Some(shared)))
    }

    fn fronts(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.combine(out, |member, out| member.fronts(points, ages, out), F::max);
    }

    fn branch(&self, number: usize) -> Option<&dyn Evaluate<F>> {
        self.members.get(number).map(|member| member as &dyn Evaluate<F>)
    }
}
