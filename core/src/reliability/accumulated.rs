//! Failure under a load that recurs: pf(t) = 1 − E[exp(−H)], H = ∫ rate · P(load > capacity(τ)) dτ
//! (Croce et al. 2020, Eqs. 2 to 5).
//!
//! The load's own score stands for the luck of the draw: −ln F(load) is exponential, and a sample fails
//! once H exceeds it. That makes an ordinary limit state, with the load as its barrier.

use super::grid::NODES;
use super::{Age, BLOCK_POINTS, Evaluate, Output, ProblemError, Recurring, Timing};
use crate::distribution::{Distribution, write_tails};
use crate::math::{Float, Tails, kernel};

/// A load that narrows keeps this share of its scale, since that divides.
const LEAST_SCALE: f64 = 0.01;
/// Simpson's panels are at most this share of the age long, and at most this many years.
const LONGEST_PANEL: (f64, f64) = (0.15, 8.0);
/// No age needs more of them, since what takes centuries also changes more slowly.
const MOST_PANELS: f64 = 30.0;

pub(super) struct Accumulated<'a, F> {
    state: &'a dyn Evaluate<F>,
    inputs: Recurring,
    load: &'a Distribution<F>,
    /// The value that a widening leaves in place: the mode, for a Gumbel load.
    location: F,
}

impl<'a, F: Float> Accumulated<'a, F> {
    /// `None` if the limit state has no such load.
    pub fn new(problem: &super::Problem<'a, F>) -> Result<Option<Self>, ProblemError> {
        let state = problem.limit_state.0;
        let Some(inputs) = state.recurring() else { return Ok(None) };
        let load = &problem.distributions[inputs.load];
        let is_correlated =
            problem.correlations.iter().any(|pair| [pair.first, pair.second].contains(&inputs.load));
        if load.as_constant().is_some() || is_correlated {
            return Err(ProblemError::RecurringLoad);
        }
        Ok(Some(Self { state, inputs, load, location: load.quantile((-F::ONE).exp()) }))
    }

    /// Adds the hazard between two ages.
    fn integrate(&self, points: &[F], (from, to): (F, F), hazards: &mut [F]) {
        let count = hazards.len();
        let column = |input: usize| &points[input * count..][..count];
        let panel = (F::of(LONGEST_PANEL.0) * to)
            .within(F::HALF, F::of(LONGEST_PANEL.1))
            .max(to / F::of(MOST_PANELS));
        let steps = 2 * (((to - from) / panel).whole() + 1);
        let step = (to - from) / F::count(steps);
        let (mut capacities, mut chances) = ([F::ZERO; NODES * BLOCK_POINTS], [F::ZERO; BLOCK_POINTS]);
        for first in (0..=steps).step_by(NODES) {
            let ages: heapless::Vec<_, NODES> =
                (first..=steps).take(NODES).map(|node| Age::new(from + F::count(node) * step)).collect();
            let capacities = &mut capacities[..ages.len() * count];
            self.state.evaluate(Output::Front, points, &ages, capacities);
            for ((node, age), capacities) in (first..).zip(&ages).zip(capacities.chunks_exact_mut(count)) {
                for (capacity, &widening) in capacities.iter_mut().zip(column(self.inputs.widening)) {
                    let scale = (F::ONE + widening * age.years).max(F::of(LEAST_SCALE));
                    *capacity = self.location + (*capacity - self.location) / scale;
                }
                self.load.tails_of(capacities, &mut chances[..count]);
                let thirds = if node == 0 || node == steps { 1 } else { 2 + 2 * (node % 2) };
                let weight = F::count(thirds) * step / F::of(3.0);
                for ((hazard, &chance), &rate) in
                    hazards.iter_mut().zip(&chances).zip(column(self.inputs.rate))
                {
                    *hazard += weight * rate.max(F::ZERO) * chance;
                }
            }
        }
    }
}

impl<F: Float> Evaluate<F> for Accumulated<'_, F> {
    fn inputs(&self) -> usize {
        self.state.inputs()
    }

    fn timing(&self) -> Timing {
        Timing::Accumulated
    }

    /// Its front is the hazard H.
    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        if !matches!(output, Output::Margin | Output::Front) {
            return self.state.evaluate(output, points, ages, out);
        }
        let count = out.len() / ages.len();
        let (mut reached, hazards) = (F::ZERO, &mut [F::ZERO; BLOCK_POINTS][..count]);
        for (age, out) in ages.iter().zip(out.chunks_exact_mut(count)) {
            if age.years < reached {
                reached = F::ZERO;
                hazards.fill(F::ZERO);
            }
            self.integrate(points, (reached, age.years), hazards);
            reached = age.years;
            out.copy_from_slice(hazards);
        }
        if output == Output::Margin {
            let (below, above) =
                (&mut [F::ZERO; BLOCK_POINTS][..count], &mut [F::ZERO; BLOCK_POINTS][..count]);
            below.copy_from_slice(&points[self.inputs.load * count..][..count]);
            self.load.tails_of(below, above);
            for (slot, (&below, &above)) in out.iter_mut().zip(below.iter().zip(&*above).cycle()) {
                let luck = kernel::hazard(Tails { below, above }.swapped());
                let [luck, hazard] = [luck, *slot].map(|amount| amount.within(F::MIN_POSITIVE, F::of(1e30)));
                *slot = kernel::ln(luck) - kernel::ln(hazard);
            }
        }
    }

    fn barrier(&self) -> Option<usize> {
        Some(self.inputs.load)
    }

    fn chances(&self, _: (&Distribution<F>, &[F]), hazards: &mut [F], survivals: &mut [F]) {
        write_tails(hazards, survivals, kernel::of_hazard);
    }

    fn has_action(&self) -> bool {
        self.state.has_action()
    }
}
