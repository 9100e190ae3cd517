//! Fits a family of distributions to readings by maximum likelihood.

use super::Reading;
use crate::distribution::{Distribution, Family, Moments};
use crate::math::Float;

const MOST_STEPS: usize = 400;
const DIRECTIONS: [(f64, f64); 8] =
    [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0)];

/// The member of a family under which some readings are likeliest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FamilyFit<F> {
    /// That member.
    pub distribution: Distribution<F>,
    /// Akaike's criterion, for two parameters. The family with the lowest fits best.
    pub aic: F,
}

/// Each reading comes with its count. `None` if the family cannot give them, or fewer than two values differ.
///
/// ```
/// use betaline_core::distribution::Family;
/// use betaline_core::updating::{Reading, fit_family};
///
/// let cores = [31.0f64, 35.0, 39.0].map(|strength| (Reading::Exactly(strength), 1.0));
/// let fit = fit_family(Family::Normal, &cores).ok_or("no fit")?;
/// assert!((fit.distribution.moments().mean - 35.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn fit_family<F: Float>(family: Family<F>, readings: &[(Reading<F>, F)]) -> Option<FamilyFit<F>> {
    let mut exact = readings
        .iter()
        .filter(|(reading, _)| matches!(reading, Reading::Exactly(_)))
        .map(|(reading, _)| reading.number());
    exact.next().filter(|&first| exact.any(|other| other != first))?;
    let sum = |term: &dyn Fn(Reading<F>) -> F| {
        readings.iter().map(|&(reading, count)| count * term(reading)).sum::<F>()
    };
    let mean = sum(&Reading::number) / sum(&|_| F::ONE);
    let sd = (sum(&|reading| (reading.number() - mean).squared()) / sum(&|_| F::ONE)).sqrt();
    let fit = |moments| {
        let distribution = Distribution::new(family, moments).ok()?;
        let chance = |reading| match reading {
            Reading::Exactly(value) => distribution.pdf(value),
            Reading::Above(bound) => distribution.survival(bound),
            Reading::Below(bound) => distribution.cdf(bound),
        };
        let aic = F::of(4.0) - F::TWO * sum(&|reading| chance(reading).ln());
        aic.is_finite().then_some(FamilyFit { distribution, aic })
    };
    // An outlier can be out of reach of the member that has the sample's moments.
    let mut best = [1.0, 2.0, 4.0, 8.0]
        .into_iter()
        .find_map(|widening| fit(Moments::with_sd(mean, F::of(widening) * sd)))?;
    let mut stride = F::of(0.25);
    for _ in 0..MOST_STEPS {
        let Moments { mean, sd } = best.distribution.moments();
        let trial = |(right, up): (f64, f64)| {
            fit(Moments::with_sd(mean + stride * F::of(right) * sd, sd * (stride * F::of(up)).exp()))
        };
        match DIRECTIONS.into_iter().filter_map(trial).find(|trial| trial.aic < best.aic) {
            Some(better) => best = better,
            None if stride < F::of(1e-5) => break,
            None => stride *= F::of(0.3),
        }
    }
    Some(best)
}
