//! A series system: it fails when any of its members does.

use super::grid::NODES;
use super::space::{BLOCK_LEN, BLOCK_POINTS, vector};
use super::{
    Age, Evaluate, LimitState, MAX_INPUTS, MOST_RESIDUALS, Observed, Output, ProblemError, Timing, Wanted,
    evaluate_one,
};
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
        if matches!(limit_state.0.timing(), Timing::Weakening | Timing::Accumulated) {
            return Err(ProblemError::WeakeningInSeries);
        }
        Ok(Self { state: limit_state.0, positions, system_inputs })
    }

    /// The positions of its own values. The members share one latent variable, after the system's inputs.
    fn columns(&self) -> impl Iterator<Item = usize> {
        self.positions.iter().copied().chain(self.state.has_latent().then_some(self.system_inputs))
    }

    fn residual_count(&self) -> usize {
        self.state.observed().map_or(0, Observed::residual_count)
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
        let own = &mut own[..count * self.columns().count()];
        for (column, position) in own.chunks_exact_mut(count).zip(self.columns()) {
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
        if members.iter().map(Member::residual_count).sum::<usize>() > MOST_RESIDUALS {
            return Err(ProblemError::SpotInSeries);
        }
        Ok(Self { first, members })
    }

    /// The limit state of the whole system.
    #[inline(never)]
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }
}

impl<F: Float> Evaluate<F> for Series<'_, F> {
    fn inputs(&self) -> usize {
        self.first.system_inputs
    }

    fn has_latent(&self) -> bool {
        self.members.iter().any(|member| member.state.has_latent())
    }

    fn observed(&self) -> Option<&dyn Observed<F>> {
        (self.residual_count() > 0).then_some(self)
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

impl<F: Float> Observed<F> for Series<'_, F> {
    fn residual_count(&self) -> usize {
        self.members.iter().map(Member::residual_count).sum()
    }

    fn cover(&self) -> Option<usize> {
        self.barrier()
    }

    fn ways(&self) -> usize {
        self.members.len()
    }

    fn observe(&self, point: &[F], mut residuals: &mut [F], ages: &[Age<F>], wanted: Wanted, out: &mut [F]) {
        for (member, state) in
            self.members.iter().filter_map(|member| Some((member, member.state.observed()?)))
        {
            let own;
            (own, residuals) = residuals.split_at_mut(state.residual_count());
            state.observe(&vector(member.columns().map(|column| point[column])), own, &[], wanted, &mut []);
        }
        evaluate_one(self, point, ages, wanted, out);
    }
}
