//! Covers by design values (Andrade and Izquierdo 2023, sections 2.2.4 and 3.2.4).

use crate::distribution::{Distribution, Moments};
use crate::math::Float;
use crate::model::{Model, propagation_period};

/// What the design-value method gives.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DesignCover<F> {
    /// The design corrosion rate, in µm/a.
    pub corrosion_rate: F,
    /// The propagation period at that rate, in years.
    pub propagation: F,
    /// The depth of the front with the design values, in mm.
    pub depth: F,
    /// The mean cover whose design value is that depth.
    pub nominal: F,
}

/// For `carbonation-rate` and `chloride-rate`, with one distribution for each input; otherwise `None`.
///
/// Each input is taken at mean·exp(−α·β·CoV), with the α of Tables 2.2.6 and 3.2.6. The corrosion rate
/// has −0.7, or −0.3 where the concrete `stays_wet` (XC2, and chloride grades 2 and 3). As in the
/// source, propagation shortens the design life for carbonation alone.
///
/// ```
/// use betaline_core::distribution::{Distribution, Family, Moments};
/// use betaline_core::{decision::design_cover, model::Model};
///
/// // XRC4 in XC3.
/// let inputs = [(30.0, 0.3), (2.89, 0.3), (0.0, 0.0), (1.0, 0.0), (2.0, 0.65), (50.0, 0.0)]
///     .map(|(mean, cov)| Distribution::<f64>::new(Family::Lognormal, Moments::with_cov(mean, cov)).unwrap());
/// let design = design_cover(Model::CarbonationRate, &inputs, false, 1.5, 50.0).ok_or("another model")?;
/// assert_eq!((design.propagation.round(), design.nominal.round()), (13.0, 29.0));
/// # Ok::<(), &str>(())
/// ```
pub fn design_cover<F: Float>(
    model: Model,
    inputs: &[Distribution<F>],
    stays_wet: bool,
    target: F,
    design_life: F,
) -> Option<DesignCover<F>> {
    let corrosion = if stays_wet { -0.3 } else { -0.7 };
    let alphas = match model {
        Model::CarbonationRate => [0.8, -0.32, 0.28, 0.0, corrosion, 0.0],
        Model::ChlorideRate => [0.4, -0.8, 0.6, 0.0, corrosion, 0.0],
        _ => return None,
    };
    let inputs: &[_; 6] = inputs.try_into().ok()?;
    let mut values: [F; 6] = core::array::from_fn(|at| {
        let Moments { mean, sd } = inputs[at].moments();
        if mean > F::ZERO { mean * (-F::of(alphas[at]) * target * sd / mean).exp() } else { F::ZERO }
    });
    let propagation = propagation_period(values[4], core::mem::take(&mut values[5]));
    let age =
        if model == Model::CarbonationRate { (design_life - propagation).max(F::ZERO) } else { design_life };
    let depth = model.limit_state().action(&values, age)?;
    let nominal = depth * inputs[0].moments().mean / values[0];
    nominal.is_finite().then_some(DesignCover { corrosion_rate: values[4], propagation, depth, nominal })
}
