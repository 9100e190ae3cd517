//! Bayes' rule for one input at one place, such as the cover over a sensor.

use super::correction::{CONTRADICTION, corrected_share};
use super::estimate::CONSTANT_DOUBT;
use super::spot::residuals;
use super::sums::Exact;
use super::{Doubt, Reading, Spot, Update, UpdateError};
use crate::distribution::{Distribution, Quantiles};
use crate::math::{Float, Tails, linear, normal, root};

const STEPS: usize = 96;
/// The posterior is followed until its density has fallen by e to this power.
const DEPTH: f64 = 38.0;
const FARTHEST: f64 = 40.0;
/// In scores: less than the narrowest posterior is wide.
const FIRST_STEP: f64 = 1e-3;

impl<F: Float, const GROUPS: usize> Spot<F, GROUPS> {
    /// The distribution of an input here, where these are readings of that input. One that was given
    /// as a constant, or that they contradict, follows the readings.
    ///
    /// ```
    /// use betaline_core::distribution::{Distribution, Family, Moments};
    /// use betaline_core::updating::{Reading, Sensor, Spot, UpdateError};
    ///
    /// let (meter, mut spot) = (Sensor::new(2.0).with_systematic_error(1.0), Spot::<f64>::default());
    /// assert_eq!(spot.add(meter, Reading::Exactly(f64::NAN), 1.0, 1.0), Err(UpdateError::NotAReading));
    /// assert!(spot.is_empty() && meter.errors() == (2.0, 1.0));
    /// spot.add(meter, Reading::Exactly(23.0), 1.0, 1.0)?;
    /// let here = spot.update_input(&Distribution::new(Family::Normal, Moments::with_sd(40.0, 8.0))?)?.result;
    /// assert!((here.moments().mean - 24.0).abs() < 0.02);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn update_input(&self, prior: &Distribution<F>) -> Result<Update<Distribution<F>>, UpdateError> {
        if self.is_empty() {
            return Ok(Update::new(prior.clone(), false, None));
        }
        let of_readings = |value: F| {
            let out = &mut [F::ZERO; GROUPS][..self.0.len()];
            out.fill(value);
            residuals::<F, 1>(&self.0, false, out.as_chunks_mut().0);
            linear::dot(out, out)
        };
        let values = Quantiles::from_fn(|score| prior.at_score(score, &[]));
        let (median, is_constant) = (values.at(F::ZERO).0, prior.as_constant().is_some());
        let suggested = self.suggested(median);
        let (miss, least_misfit) = (suggested - median, of_readings(suggested));
        let lowest = |misfit: &dyn Fn(F) -> F| misfit(least(misfit));
        let gain = lowest(&|score| score * score + of_readings(values.at(score).0)) - least_misfit;

        // A prior that the readings contradict is moved to them, and a constant always is.
        let shift = if is_constant { miss } else { corrected_share(gain) * miss };
        let spread = if is_constant { F::of(CONSTANT_DOUBT) * miss.abs() } else { F::ZERO };
        let value = |score: F| values.at(score).0 + shift + spread * score;
        let misfit = |score: F| score * score + of_readings(value(score));
        let mode = least(&misfit);
        let (lowest, step) = (misfit(mode), F::of(FIRST_STEP));
        let end = |step: F| {
            let beyond = |score| (misfit(score) - lowest - F::of(2.0 * DEPTH)) * step / step.abs();
            root::stride_and_close(&beyond, mode, step, F::ONE)
        };
        let scores = quantiles(&|score| F::HALF * (lowest - misfit(score)), [end(-step), mode, end(step)]);
        let result = Distribution::tabulated(Quantiles::from_fn(|score| value(scores.at(score).0)));
        let disagree = least_misfit
            > F::of(CONTRADICTION.0) + F::of(CONTRADICTION.1) * F::count(self.0.len().saturating_sub(2));
        Ok(Update::new(
            result.map_err(|_| UpdateError::NotAReading)?,
            disagree || gain > F::of(CONTRADICTION.0),
            disagree.then_some(Doubt::ReadingsDisagree),
        ))
    }

    /// The weighted mean of the values, or else the prior's median within the bounds.
    fn suggested(&self, median: F) -> F {
        let mut values = Exact::default();
        for group in self.0.iter().filter(|group| matches!(group.reading, Reading::Exactly(_))) {
            values.absorb(Exact::of(group.reading.number(), group.gain.squared()));
        }
        if values.count > F::ZERO {
            return values.mean;
        }
        self.0.iter().fold(median, |value, group| match group.reading {
            Reading::Above(bound) => value.max(bound),
            reading => value.min(reading.number()),
        })
    }
}

/// A coarse scan, and then thirds of its best interval.
fn least<F: Float>(function: &dyn Fn(F) -> F) -> F {
    let scan =
        (0..=40).map(|step| F::TWO * F::count(step) - F::of(FARTHEST)).map(|score| (score, function(score)));
    let best = scan.fold((F::ZERO, F::INFINITY), |best, next| if next.1 < best.1 { next } else { best }).0;
    let (mut low, mut high) = (best - F::TWO, best + F::TWO);
    for _ in 0..28 {
        let third = (high - low) / F::of(3.0);
        if function(low + third) < function(high - third) { high -= third } else { low += third }
    }
    F::HALF * (low + high)
}

/// Of a density given by its logarithm, between two ends with the mode between them. Each tail is
/// summed from its own end, in pieces that are exact for an exponential.
#[inline(never)]
fn quantiles<F: Float>(ln_density: &dyn Fn(F) -> F, [low, mode, high]: [F; 3]) -> Quantiles<F> {
    let place = |step: usize| {
        let along = F::count(2 * step) / F::count(STEPS) - F::ONE;
        mode + along * if along < F::ZERO { mode - low } else { high - mode }
    };
    let mut masses = [F::ZERO; STEPS];
    let mut before = ln_density(low);
    for (step, mass) in masses.iter_mut().enumerate() {
        let after = ln_density(place(step + 1));
        let mean = if (after - before).abs() < F::of(0.01) {
            (F::HALF * (before + after)).exp()
        } else {
            (after.exp() - before.exp()) / (after - before)
        };
        (*mass, before) = (mean * (place(step + 1) - place(step)), after);
    }
    let total: F = masses.iter().copied().sum();
    let score = |step: usize| {
        let [below, above] =
            [&masses[..step], &masses[step..]].map(|side| side.iter().copied().sum::<F>() / total);
        normal::score(Tails { below, above }).within(-F::of(9.0), F::of(9.0))
    };
    let (mut step, mut edges) = (1, (score(0), score(1)));
    Quantiles::from_fn(|wanted| {
        while edges.1 < wanted && step < STEPS {
            step += 1;
            edges = (edges.1, score(step));
        }
        place(step - 1)
            + (place(step) - place(step - 1))
                * ((wanted - edges.0) / (edges.1 - edges.0)).max(F::ZERO).min(F::ONE)
    })
}
