//! What the concrete's resistivity says of the corrosion rate.

use super::estimate::{TAIL_FREEDOM, ln_sd};
use super::sums::Exact;
use super::{Reading, UpdateError};
use crate::distribution::{Distribution, Quantiles};
use crate::math::{Float, Tails, normal, root};

/// The rate in µm/a at 1 kΩ·cm: 10 µA/cm², each of which takes 11.6 µm of steel a year. The rate falls in
/// inverse proportion to the resistivity (Alonso, Andrade and González).
const RATE_AT_UNIT_RESISTIVITY: f64 = 116.0;
/// That law errs by a factor of 2.5 for a whole structure, which no number of readings mends. Our own choice.
const LAW_ERROR: f64 = 0.92;
/// The sd of ln(resistivity) from place to place and with the weather. Our own choice.
const READING_SD: f64 = 0.5;
/// The assumed rate is taken to err by at least this, as an sd of its logarithm, also if it is a constant.
const LEAST_PRIOR_ERROR: f64 = 0.5;
/// The readings are kept in classes of ln(rate), which start here and are this wide: from 5,000 to 0.1 kΩ·cm.
const CLASSES: usize = 44;
const LN_RATES: (f64, f64) = (-3.8, 0.25);
const HALVINGS: usize = 24;

/// The corrosion rate in µm/a, given resistivities in kΩ·cm with their counts; a bound counts as its value.
/// Each reading moves the prior towards itself, as far as the errors allow, for its own share of the surface. So a wet
/// group stays a fast one.
///
/// ```
/// use betaline_core::distribution::Distribution;
/// use betaline_core::updating::{Reading, corrosion_rate_from_resistivity};
///
/// let assumed = Distribution::<f64>::constant(5.8)?;
/// let after = |resistivity| corrosion_rate_from_resistivity(&assumed, [(Reading::Exactly(resistivity), 20.0)]);
/// assert!((after(20.0)?.moments().mean - 5.8).abs() < 1e-9 && after(2.0)?.moments().mean > 9.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn corrosion_rate_from_resistivity<F: Float>(
    prior: &Distribution<F>,
    readings: impl IntoIterator<Item = (Reading<F>, F)>,
) -> Result<Distribution<F>, UpdateError> {
    let mut classes = [Exact::default(); CLASSES];
    for (reading, count) in readings {
        let resistivity = Some(reading.checked(count)?.number()).filter(|&value| value > F::ZERO);
        let ln_rate = (F::of(RATE_AT_UNIT_RESISTIVITY) / resistivity.ok_or(UpdateError::NotAReading)?).ln();
        let class = ((ln_rate - F::of(LN_RATES.0)) / F::of(LN_RATES.1)).whole();
        classes[class.min(CLASSES - 1)].absorb(Exact::of(ln_rate, count));
    }
    let total: F = classes.iter().map(|class| class.count).sum();
    let (median, moments) = (prior.quantile(F::HALF), prior.moments());
    if total == F::ZERO || median <= F::ZERO {
        return Ok(prior.clone());
    }
    let variance = ln_sd(moments.sd / moments.mean).max(F::of(LEAST_PRIOR_ERROR)).squared();
    let error = F::of(LAW_ERROR).squared() + F::of(READING_SD).squared() / total;
    let of_class = |class: &Exact<F>| {
        let miss = class.mean - median.ln();
        // A faster rate is followed the more, the more it surprises, as any survey's mean is.
        let surprise = miss.max(F::ZERO).squared() / (variance + error);
        let followed = F::ONE - error / (variance + error) / (F::ONE + surprise / F::of(TAIL_FREEDOM));
        (class.count / total, (followed * miss).exp())
    };
    let places: heapless::Vec<_, CLASSES> =
        classes.iter().filter(|class| class.count > F::ZERO).map(of_class).collect();
    match places[..] {
        [(_, factor)] => prior.rescaled(factor, F::ZERO),
        _ => Distribution::tabulated(mixed(prior, &places)),
    }
    .map_err(|_| UpdateError::NotAReading)
}

/// Of a surface whose shares each have a rate times their own factor. The factors rise.
fn mixed<F: Float>(rate: &Distribution<F>, places: &[(F, F)]) -> Quantiles<F> {
    let score_of = |value: F| {
        let mut all = Tails { below: F::ZERO, above: F::ZERO };
        for &(share, factor) in places {
            let own = rate.tails(value / factor);
            all = Tails { below: all.below + share * own.below, above: all.above + share * own.above };
        }
        normal::score(all)
    };
    let mut last = F::ZERO;
    Quantiles::from_fn(|score| {
        let ends = [0, places.len() - 1].map(|at| places[at].1 * rate.at_score(score, &[]).max(F::ZERO));
        let found = root::bisect(|value| Some(score_of(value) < score), (ends[0], ends[1]), HALVINGS);
        last = found.map_or(last, |(_, value)| value.max(last));
        last
    })
}
