//! A durability model that has learnt from readings of its front.

use super::informed::Informed;
use super::reading::checked_age;
use super::{Correction, Population, Spot, Update, UpdateError};
use crate::distribution::Moments;
use crate::math::Float;
use crate::model::{Block, Ingress, Mechanism, Model, Protection, Role, propagation_period};
use crate::reliability::stored::{Storable, Store};
use crate::reliability::{
    Age, Evaluate, Field, LimitState, Observed, Output, Problem, ProblemError, Settings, Space, Timing,
    Wanted,
};

/// They give the mean of a skewed content to a few percent.
const EXPECTED_SAMPLES: usize = 1024;

/// A durability model with a survey's population, the readings of a spot, or both. Its limit state
/// takes the model's own inputs.
///
/// With a spot, β is always found by importance sampling. Give it the model's own error too, with
/// [`Self::corrected`]; without that it takes the model's growth as exact.
///
/// ```
/// use betaline_core::distribution::{Distribution, Family, Moments};
/// use betaline_core::model::Model;
/// use betaline_core::reliability::{Analysis, Problem, Settings, Slot};
/// use betaline_core::updating::{Reading, Sensor, Spot, Updated};
///
/// let model = Model::Carbonation;
/// let typical = model.inputs().iter().map(|input| Distribution::constant(input.default.unwrap_or(input.typical)));
/// let mut inputs = typical.collect::<Result<Vec<_>, _>>()?;
/// inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(40.0, 8.0))?;
/// inputs[1] = Distribution::new(Family::Lognormal, Moments::with_cov(4.0, 0.4))?;
///
/// let mut spot = Spot::<f64>::default();
/// spot.add(Sensor::new(0.5), Reading::Exactly(14.0), 20.0, 1.0)?;
/// let prior = Problem::new(model.limit_state(), &inputs)?;
/// let mut numbers = vec![0.0; prior.workspace_len()];
/// let plain = Updated::new(model)?.with_spot(&spot);
/// let correction = plain.correction_for_spot(&prior, &mut numbers)?;
/// assert_eq!(correction.doubt, None);
///
/// let updated = plain.corrected(correction.result);
/// let problem = Problem::new(updated.limit_state(), &inputs)?;
/// let mut slots = vec![Slot::default(); problem.slots_len(100.0)];
/// let point = Analysis::new(&problem, Settings::default(), 100.0, &mut numbers, &mut slots)?.point(20.0);
/// assert!(point.action.is_some_and(|depth| (depth.mean - 14.0).abs() < 0.2 && depth.sd < 0.55));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Updated<'a, F> {
    pub(crate) model: Model,
    pub(super) informed: Informed<'a, F>,
    /// The positions of the corrosion rate and limit.
    pub(super) corrosion_rate: usize,
    pub(super) corrosion_limit: usize,
    /// A what-if factor on the front's advance, which the readings do not see.
    pub(crate) pace: F,
    /// A what-if remedy, which they do not see either.
    pub(crate) protection: Option<Protection<F>>,
}

impl<'a, F: Float> Updated<'a, F> {
    /// The model as it is, which must be one of carbonation or chloride.
    #[inline(never)]
    pub fn new(model: Model) -> Result<Self, UpdateError> {
        let position = |role| model.position_of(role).ok_or(UpdateError::WrongModel);
        let informed = Informed::new(model.preparer(), position(Role::Cover)?);
        let (corrosion_rate, corrosion_limit) =
            (position(Role::CorrosionRate)?, position(Role::CorrosionLimit)?);
        Ok(Self { model, informed, corrosion_rate, corrosion_limit, pace: F::ONE, protection: None })
    }

    /// The population must come from a survey with the same inputs.
    pub fn with_population(mut self, population: &'a Population<F>) -> Self {
        self.informed.population = Some(population);
        self
    }

    /// The result then holds for that place alone.
    pub fn with_spot<const GROUPS: usize>(self, spot: &'a Spot<F, GROUPS>) -> Self {
        Self { informed: self.informed.with_spot(spot), ..self }
    }

    /// With the model's own error, from [`Self::correction_for_spot`] or [`Self::correction_for_condition`].
    pub fn corrected(mut self, correction: Correction<F>) -> Self {
        self.informed.correction = correction;
        self
    }

    /// What the spot's readings show of the model's own error, on top of any correction that it has.
    /// `problem` has the model's inputs, and `numbers` needs its [`Problem::workspace_len`].
    #[inline(never)]
    pub fn correction_for_spot(
        &self,
        problem: &Problem<F>,
        numbers: &mut [F],
    ) -> Result<Update<Correction<F>>, UpdateError> {
        let (space, scratch) = self.space(problem, numbers)?;
        Ok(self.informed.correction(&space.with_latent(true), scratch))
    }

    /// What a survey should find at each of these depths in mm and ages: the chloride content, or without a
    /// depth that of the front. It is rough, for a [`GiveBack`](super::GiveBack), and leaves the spot out.
    #[inline(never)]
    pub fn expected(
        &self,
        problem: &Problem<F>,
        places: &[(Option<F>, F)],
        out: &mut [Moments<F>],
        numbers: &mut [F],
    ) -> Result<(), UpdateError> {
        let whole = Self {
            informed: Informed { spot: &[], ..self.informed },
            pace: F::ONE,
            protection: None,
            ..*self
        };
        let (state, (space, scratch)) = (whole.limit_state().0, self.space(problem, numbers)?);
        // The same space as an analysis has, so that they share their samples.
        let space = space.with_latent(state.has_latent());
        let store = problem
            .shelf
            .and_then(|shelf| Store::new(shelf, Field { state, space: &space }, Settings::default()));
        for (slot, &(depth, age)) in out.iter_mut().zip(places) {
            let age = Age::new(checked_age(age)?);
            *slot =
                store.as_ref().and_then(|store| store.expected(depth, age, scratch)).unwrap_or_else(|| {
                    self.informed.moments(&space, EXPECTED_SAMPLES, &|ingress| ingress.reading(depth, age))
                });
        }
        Ok(())
    }

    fn space<'p>(
        &self,
        problem: &Problem<'p, F>,
        numbers: &'p mut [F],
    ) -> Result<(Space<'p, F>, &'p mut [F]), ProblemError> {
        Problem::new(self.model.limit_state(), problem.distributions)?;
        if numbers.len() < problem.workspace_len() {
            return Err(ProblemError::BufferTooSmall);
        }
        let (storage, scratch) = numbers.split_at_mut(Space::<F>::storage_len(problem.distributions.len()));
        Ok((Space::shelved(problem.distributions, problem.correlations, problem.shelf, storage)?, scratch))
    }

    /// For a [`Problem`](crate::reliability::Problem).
    #[inline(never)]
    pub fn limit_state(&self) -> LimitState<'_, F> {
        let is_plain = self.informed.population.is_none()
            && self.informed.spot.is_empty()
            && self.informed.correction == Correction::default();
        if is_plain && self.pace == F::ONE && self.protection.is_none() {
            self.model.limit_state()
        } else {
            LimitState(self)
        }
    }

    pub(crate) fn what_if(&self, point: &[F]) -> Option<Ingress<F>> {
        self.informed.ingress(point, &mut []).map(|ingress| ingress.paced(self.pace))
    }

    /// Under its remedy, if it has one: the age at which a sample fails.
    pub(super) fn protected_end(&self, ingress: &Ingress<F>, period: F) -> Option<F> {
        let is_chloride = self.model.description().mechanism == Mechanism::Chloride;
        self.protection.map(|protection| protection.initiation(ingress, is_chloride) + period)
    }

    /// Writes a result for each age to the slots.
    fn results<'o>(
        &self,
        ingress: Ingress<F>,
        period: F,
        output: Output,
        slots: impl Iterator<Item = (&'o mut F, &'o Age<F>)>,
    ) {
        match (output == Output::Margin).then(|| self.protected_end(&ingress, period)).flatten().map(F::ln) {
            Some(ln_end) => slots.for_each(|(slot, age)| *slot = ln_end - age.ln),
            None => slots.for_each(|(slot, &age)| *slot = ingress.with_propagation(output, age, period)),
        }
    }
}

impl<F: Float> Observed<F> for Updated<'_, F> {
    fn residual_count(&self) -> usize {
        self.informed.residual_count()
    }

    fn cover(&self) -> Option<usize> {
        self.barrier()
    }

    fn observe(&self, point: &[F], misses: &mut [F], ages: &[Age<F>], wanted: Wanted, out: &mut [F]) {
        let Some(ingress) = self.informed.ingress(point, misses) else { return };
        let (ingress, output) =
            (ingress.paced(self.pace), if wanted == Wanted::Fronts { Output::Front } else { Output::Margin });
        let period = propagation_period(point[self.corrosion_rate], point[self.corrosion_limit]);
        self.results(ingress, period, output, out.iter_mut().zip(ages));
    }
}

impl<F: Float> Evaluate<F> for Updated<'_, F> {
    fn inputs(&self) -> usize {
        self.model.inputs().len()
    }

    fn has_latent(&self) -> bool {
        self.informed.has_latent()
    }

    fn timing(&self) -> Timing {
        Timing::Degrading
    }

    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let count = out.len() / ages.len();
        let mut block = Block::new(count);
        let periods = self.fill(points, count, &mut block, &mut []);
        if self.protection.is_none() && periods.iter().all(|&period| period == F::ZERO) {
            return block.sweep_ingress(output, ages, out);
        }
        for (number, &period) in periods[..count].iter().enumerate() {
            self.results(
                block.ingress(number),
                period,
                output,
                out[number..].iter_mut().step_by(count).zip(ages),
            );
        }
    }

    fn barrier(&self) -> Option<usize> {
        self.protection.is_none().then_some(self.informed.cover)
    }

    fn has_action(&self) -> bool {
        true
    }

    fn storable(&self) -> Option<&dyn Storable<F>> {
        Some(self)
    }

    fn observed(&self) -> Option<&dyn Observed<F>> {
        (!self.informed.spot.is_empty()).then_some(self)
    }
}
