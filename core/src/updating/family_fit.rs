//! Fits a family of distributions to readings by maximum likelihood.

use super::Reading;
use crate::distribution::{Distribution, Family, Moments};
use crate::math::Float;

/// Some five times what a search takes where most readings are bounds.
const MOST_STEPS: usize = 1000;
/// A simplex can collapse on a ridge, so the search starts anew from its best point.
const STARTS: usize = 3;
/// The edge of the first simplex, in sds and in the logarithm of the sd.
const FIRST_EDGE: f64 = 0.3;
/// A search ends once the criterion differs by less than this share over the simplex.
const TOLERANCE: f64 = 1e-13;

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
#[inline(never)]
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
    // Where most readings are bounds, the best member may be thousands of times as wide as they are. In
    // logarithms, the ridge that leads there is nearly straight.
    let is_positive =
        matches!(family, Family::Lognormal | Family::Gamma | Family::Weibull { .. }) && mean > F::ZERO;
    let member = |[right, up]: [F; 2]| {
        let moved = if is_positive { mean * (right * sd / mean).exp() } else { mean + right * sd };
        fit(Moments::with_sd(moved, sd * up.exp() * if is_positive { moved / mean } else { F::ONE }))
    };
    // An outlier can be out of reach of the member that has the sample's moments.
    let start = [1.0, 2.0, 4.0, 8.0]
        .map(|widening| [F::ZERO, F::of(widening).ln()])
        .into_iter()
        .find(|&at| member(at).is_some())?;
    let criterion = |at| member(at).map_or(F::INFINITY, |fit| fit.aic);
    member((0..STARTS).fold(start, |from, _| lowest(&criterion, from)))
}

/// The simplex search of Nelder and Mead (1965), in two dimensions.
fn lowest<F: Float>(height: &impl Fn([F; 2]) -> F, [x, y]: [F; 2]) -> [F; 2] {
    let (vertex, edge) = (|at: [F; 2]| (height(at), at), F::of(FIRST_EDGE));
    let between = |from: [F; 2], to: [F; 2], share: f64| {
        [0, 1].map(|axis| from[axis] + F::of(share) * (to[axis] - from[axis]))
    };
    let mut simplex = [[x, y], [x + edge, y], [x, y + edge]].map(vertex);
    for step in 0..=MOST_STEPS {
        simplex.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(core::cmp::Ordering::Equal));
        let [best, middle, worst] = simplex;
        if step == MOST_STEPS || worst.0 - best.0 <= F::of(TOLERANCE).max(F::EPSILON) * best.0.abs() {
            break;
        }
        let towards = |share| vertex(between(worst.1, between(best.1, middle.1, 0.5), share));
        let reflected = towards(2.0);
        let other = if reflected.0 < best.0 {
            towards(3.0)
        } else if reflected.0 < middle.0 {
            reflected
        } else {
            towards(0.5)
        };
        let next = if other.0 < reflected.0 { other } else { reflected };
        simplex = if next.0 < worst.0 {
            [best, middle, next]
        } else {
            [best, vertex(between(best.1, middle.1, 0.5)), vertex(between(best.1, worst.1, 0.5))]
        };
    }
    simplex[0].1
}
