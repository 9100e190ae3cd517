//! First passage: strength and geometry are drawn once, and the load each year.
//!
//! pf(t) = 1 − E[∏ P(load ≤ resistance in that year)] = 1 − E[exp(−H)], where each year adds its hazard
//! −ln P(load ≤ resistance) to H. The hazard of the sampled load is exponential, so it stands for the luck of all the
//! draws, and a sample fails once H exceeds it.

use super::{Age, BLOCK_POINTS, Evaluate, Index, LimitState, Output, ProblemError, Timing};
use crate::distribution::{Distribution, write_tails};
use crate::math::{Float, Tails, kernel, normal};
use crate::model::{MAX_MODEL_INPUTS, Model, Role};

/// A hazard that no sample survives.
const CERTAIN: f64 = 80.0;
/// A difference of less than this share of a hazard is lost in its error.
const LEAST_SHARE: f64 = 0.002;

/// The greatest load of a year, and its position among a model's inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct YearlyLoad<'a, F> {
    distribution: &'a Distribution<F>,
    pub position: usize,
}

impl<'a, F: Float> YearlyLoad<'a, F> {
    /// `inputs` are those of `model`.
    pub fn of(model: Model, inputs: &'a [Distribution<F>]) -> Result<Self, ProblemError> {
        let position = model.position_of(Role::YearlyLoad).ok_or(ProblemError::NoYearlyLoad)?;
        Ok(Self { distribution: inputs.get(position).ok_or(ProblemError::InputCount)?, position })
    }

    /// What a year adds to H, for a member that bears this load.
    pub fn hazard(&self, load: F) -> F {
        self.distribution.tails(load).swapped().hazard()
    }

    pub fn at_hazard(&self, hazard: F) -> F {
        self.distribution.at_tails(Tails::from_hazard(hazard.max(F::MIN_POSITIVE)).swapped())
    }
}

/// A capacity model whose resistance stays as it is from year to year. Its own limit state takes the years as
/// independent instead, which is on the safe side.
///
/// ```
/// use betaline_core::distribution::Distribution;
/// use betaline_core::model::Model;
/// use betaline_core::reliability::{FirstPassage, Problem};
///
/// // The bond scatters and the load does not, so an anchor that holds in its first year holds for good.
/// let [diameter, embedment, load] = [16.0, 80.0, 40.0].map(|value| Distribution::<f64>::constant(value).unwrap());
/// let inputs = [diameter, embedment, Distribution::normal(16.0, 2.0)?, load];
/// let passage = FirstPassage::new(Model::Anchor, &inputs)?;
/// let problem = Problem::new(passage.limit_state(), &inputs)?;
/// let beta = problem.index(50.0, &mut vec![0.0; problem.workspace_len()])?;
/// assert!(beta.value().is_some_and(|beta| (beta - 3.03).abs() < 0.02));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FirstPassage<'a, F> {
    model: Model,
    load: YearlyLoad<'a, F>,
}

impl<'a, F: Float> FirstPassage<'a, F> {
    /// The problem must have the same `inputs`, and no correlation with the model's [`Role::YearlyLoad`].
    pub fn new(model: Model, inputs: &'a [Distribution<F>]) -> Result<Self, ProblemError> {
        Ok(Self { model, load: YearlyLoad::of(model, inputs)? })
    }

    /// For a [`Problem`](super::Problem).
    #[inline(never)]
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }
}

impl<F: Float> Evaluate<F> for FirstPassage<'_, F> {
    fn inputs(&self) -> usize {
        self.model.inputs().len()
    }

    fn timing(&self) -> Timing {
        Timing::Accumulated
    }

    /// Its margin is that under the greatest load so far, and its front is H.
    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let state = self.model.limit_state::<F>().0;
        if matches!(output, Output::Action | Output::Resistance) {
            return state.evaluate(output, points, ages, out);
        }
        let count = out.len() / ages.len();
        let loads = self.load.position * count..(self.load.position + 1) * count;
        let changed = &mut [F::ZERO; MAX_MODEL_INPUTS * BLOCK_POINTS][..points.len()];
        changed.copy_from_slice(points);
        let columns = ages.iter().zip(out.chunks_exact_mut(count));
        if output != Output::Front {
            for (age, column) in columns {
                for (slot, &load) in changed[loads.clone()].iter_mut().zip(&points[loads.clone()]) {
                    *slot = self.load.at_hazard(self.load.hazard(load) / age.years);
                }
                state.evaluate(output, changed, &[*age], column);
            }
            return;
        }
        changed[loads].fill(F::ONE);
        let [resistances, unit_actions] = [Output::Resistance, Output::Action].map(|side| {
            let mut values = [F::ZERO; BLOCK_POINTS];
            state.evaluate(side, changed, &ages[..1], &mut values[..count]);
            values
        });
        let hazards: [F; BLOCK_POINTS] = core::array::from_fn(|sample| match sample < count {
            true => self.load.hazard(resistances[sample] / unit_actions[sample].max(F::EPSILON)),
            false => F::ZERO,
        });
        for (age, column) in columns {
            column
                .iter_mut()
                .zip(hazards)
                .for_each(|(slot, hazard)| *slot = (age.years * hazard).min(F::of(CERTAIN)));
        }
    }

    fn barrier(&self) -> Option<usize> {
        Some(self.load.position)
    }

    fn chances(&self, _: (&Distribution<F>, &[F]), hazards: &mut [F], survivals: &mut [F]) {
        write_tails(hazards, survivals, kernel::of_hazard);
    }

    fn has_action(&self) -> bool {
        true
    }
}

impl<F: Float> Index<F> {
    /// Of failing by this age, given survival to an earlier one that has the index `then`.
    pub(super) fn given_survival(self, then: Self) -> Self {
        let (Self::Value { beta, error }, Some(earlier)) = (self, then.value()) else { return self };
        let [now, before] = [beta, earlier].map(|beta| normal::tails(-beta).hazard());
        // The two share their samples, so the difference has about the relative error of each.
        let least = now * F::of(LEAST_SHARE);
        match -normal::score(Tails::from_hazard((now - before).max(least))) {
            bound if now - before < least => Self::Above(bound),
            since => Self::new(since, error),
        }
    }
}
