//! A durability model that has learnt from readings of its front.

use super::spot::{Group, residuals};
use super::{Population, Spot, UpdateError};
use crate::math::Float;
use crate::model::{Ingress, Model};
use crate::reliability::{Age, Evaluate, LimitState, Observed, Response, Timing, each_point};

/// A durability model with a survey's population, the readings of a spot, or both. Its limit state
/// takes the model's own inputs.
///
/// With a spot, β is always found by importance sampling; the sensitivities leave its readings out,
/// and it cannot join a series system.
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
/// let updated = Updated::new(model)?.with_spot(&spot);
/// let problem = Problem::new(updated.limit_state(), &inputs)?;
/// let mut numbers = vec![0.0; problem.workspace_len()];
/// let mut slots = vec![Slot::default(); problem.slots_len(100.0)];
/// let point = Analysis::new(&problem, Settings::default(), 100.0, &mut numbers, &mut slots)?.point(20.0);
/// assert!(point.action.is_some_and(|depth| (depth.mean - 14.0).abs() < 0.2 && depth.sd < 0.55));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Updated<'a, F> {
    model: Model,
    population: Option<&'a Population<F>>,
    spot: &'a [Group<F>],
    /// A what-if factor on the front's advance, which the readings do not see.
    pub(crate) pace: F,
}

impl<'a, F: Float> Updated<'a, F> {
    /// The model as it is, which must be one of carbonation or chloride.
    pub fn new(model: Model) -> Result<Self, UpdateError> {
        let updated = Self { model, population: None, spot: &[], pace: F::ONE };
        model.ingress::<F>(&[]).map(|_| updated).ok_or(UpdateError::WrongModel)
    }

    /// The population must come from a survey with the same inputs.
    pub fn with_population(self, population: &'a Population<F>) -> Self {
        Self { population: Some(population), ..self }
    }

    /// The result then holds for that place alone.
    pub fn with_spot<const GROUPS: usize>(self, spot: &'a Spot<F, GROUPS>) -> Self {
        Self { spot: &spot.0, ..self }
    }

    /// For a [`Problem`](crate::reliability::Problem).
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }

    fn ingress(&self, point: &[F]) -> Option<Ingress<F>> {
        let mut ingress = self.model.ingress(point)?;
        self.population.inspect(|population| population.adopt(&mut ingress));
        Some(ingress)
    }

    fn map<T>(
        &self,
        points: &[F],
        ages: &[Age<F>],
        out: &mut [T],
        result: impl Fn(&Ingress<F>, Age<F>) -> T,
    ) {
        for (point, row) in each_point(points, self.inputs(), ages.len(), out) {
            if let Some(ingress) = self.ingress(point).map(|ingress| ingress.paced(self.pace)) {
                row.iter_mut().zip(ages).for_each(|(slot, &age)| *slot = result(&ingress, age));
            }
        }
    }
}

impl<F: Float> Observed<F> for Updated<'_, F> {
    fn residual_count(&self) -> usize {
        self.spot.len()
    }

    fn observe(&self, point: &[F], misses: &mut [F], ages: &[Age<F>], as_fronts: bool, out: &mut [F]) {
        let Some(ingress) = self.ingress(point) else { return };
        residuals(self.spot, |depth, age| ingress.reading(depth, age), misses);
        let ingress = ingress.paced(self.pace);
        out.iter_mut().zip(ages).for_each(|(slot, &age)| {
            *slot = if as_fronts { ingress.front(age) } else { ingress.margin(age) }
        });
    }
}

impl<F: Float> Evaluate<F> for Updated<'_, F> {
    fn inputs(&self) -> usize {
        self.model.inputs().len()
    }

    fn timing(&self) -> Timing {
        Timing::Degrading
    }

    fn margins(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.map(points, ages, out, Ingress::margin);
    }

    fn barrier(&self) -> Option<usize> {
        Some(0)
    }

    fn fronts(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.map(points, ages, out, Ingress::front);
    }

    fn has_action(&self) -> bool {
        true
    }

    fn responses(&self, points: &[F], ages: &[Age<F>], out: &mut [Response<F>]) {
        self.map(points, ages, out, Ingress::response);
    }

    fn observed(&self) -> Option<&dyn Observed<F>> {
        (!self.spot.is_empty()).then_some(self)
    }
}
