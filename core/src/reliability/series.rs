//! A series system: it fails when any of its members does.

use super::grid::NODES;
use super::space::{BLOCK_LEN, BLOCK_POINTS};
use super::{Age, Evaluate, LimitState, MAX_INPUTS, Output, ProblemError, Timing};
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
        if matches!(limit_state.0.timing(), Timing::Weakening | Timing::Accumulated) {
            return Err(ProblemError::WeakeningInSeries);
        }
        Ok(Self { state: limit_state.0, positions, system_inputs })
    }
}

impl<F: Float> Evaluate<F> for Member<'_, F> {
    fn inputs(&self) -> usize {
        self.system_inputs
    }

    fn timing(&self) -> Timing {
        self.state.timing()
    }

    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let (count, mut own) = (out.len() / ages.len(), [F::ZERO; BLOCK_LEN]);
        let own = &mut own[..count * self.positions.len()];
        for (column, position) in own.chunks_exact_mut(count).zip(self.positions) {
            column.copy_from_slice(&points[position * count..][..count]);
        }
        self.state.evaluate(output, own, ages, out);
    }

    fn barrier(&self) -> Option<usize> {
        self.state.barrier().map(|input| self.positions[input])
    }
}

/// Several limit states of which none may fail.
///
/// ```
/// # use betaline_core::model::{Expression, Instruction};
/// # use betaline_core::reliability::*;
/// let mut code = [Instruction::default(); 16];
/// let margin = Expression::compile("r - s", &["r", "s"], Period::Point, &mut code)?;
/// // Two resistances under one load.
/// let members = [Member::new(margin.limit_state(), &[0, 2], 3)?, Member::new(margin.limit_state(), &[1, 2], 3)?];
/// let system = Series::new(&members)?;
/// assert_eq!(system.limit_state().margin(&[9.0, 7.0, 5.0], 1.0), Some(2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// That of the worst member; a NaN in any of them stays.
    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let (output, sign) =
            if output == Output::Front { (output, -F::ONE) } else { (Output::Margin, F::ONE) };
        self.first.evaluate(output, points, ages, out);
        let results = &mut [F::ZERO; BLOCK_POINTS * NODES][..out.len()];
        for member in &self.members[1..] {
            member.evaluate(output, points, ages, results);
            for (slot, &result) in out.iter_mut().zip(&*results) {
                *slot = if result.is_nan() || sign * result < sign * *slot { result } else { *slot };
            }
        }
    }

    fn barrier(&self) -> Option<usize> {
        self.first
            .barrier()
            .filter(|&shared| self.members.iter().all(|member| member.barrier() == Some(shared)))
    }

    fn branch(&self, number: usize) -> Option<&dyn Evaluate<F>> {
        self.members.get(number).map(|member| member as &dyn Evaluate<F>)
    }
}
