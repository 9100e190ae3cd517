//! What the concrete's resistivity says of the corrosion rate.

use super::estimate::{TAIL_FREEDOM, ln_sd};
use super::sums::Exact;
use super::{Reading, UpdateError};
use crate::distribution::Distribution;
use crate::math::Float;

/// The rate in µm/a at 1 kΩ·cm: 10 µA/cm², each of which takes 11.6 µm of steel a year. The rate falls in
/// inverse proportion to the resistivity (Alonso, Andrade and González).
const RATE_AT_UNIT_RESISTIVITY: f64 = 116.0;
/// That law errs by a factor of 2.5 for a whole structure, which no number of readings mends. Our own choice.
const LAW_ERROR: f64 = 0.92;
/// The sd of ln(resistivity) from place to place and with the weather. Our own choice.
const READING_SD: f64 = 0.5;
/// The assumed rate is taken to err by at least this, as an sd of its logarithm, also if it is a constant.
const LEAST_PRIOR_ERROR: f64 = 0.5;

/// The corrosion rate in µm/a, given resistivities in kΩ·cm with their counts; a bound counts as its value.
/// It keeps the prior's CoV, and its median moves towards the readings' as far as their errors allow.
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
    let mut ln_rates = Exact::default();
    for (reading, count) in readings {
        let resistivity = Some(reading.checked(count)?.number()).filter(|&value| value > F::ZERO);
        ln_rates.absorb(Exact::of(
            (F::of(RATE_AT_UNIT_RESISTIVITY) / resistivity.ok_or(UpdateError::NotAReading)?).ln(),
            count,
        ));
    }
    let (median, moments) = (prior.quantile(F::HALF), prior.moments());
    if ln_rates.count == F::ZERO || median <= F::ZERO {
        return Ok(prior.clone());
    }
    let variance = ln_sd(moments.sd / moments.mean).max(F::of(LEAST_PRIOR_ERROR)).squared();
    let error = F::of(LAW_ERROR).squared() + F::of(READING_SD).squared() / ln_rates.count;
    // A faster rate is followed the more, the more it surprises, as any survey's mean is.
    let surprise = (ln_rates.mean - median.ln()).max(F::ZERO).squared() / (variance + error);
    let share = F::ONE - error / (variance + error) / (F::ONE + surprise / F::of(TAIL_FREEDOM));
    prior
        .rescaled((share * (ln_rates.mean - median.ln())).exp(), F::ZERO)
        .map_err(|_| UpdateError::NotAReading)
}
