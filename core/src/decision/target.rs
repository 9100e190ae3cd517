use crate::math::Float;
use crate::reliability::convert_period;

/// The consequences of a failure (EN 1990, Annex B).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "UPPERCASE"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ConsequenceClass {
    /// Low.
    Cc1,
    /// Medium.
    Cc2,
    /// High.
    Cc3,
}

/// The target for depassivation of the reinforcement (fib Bulletin 34).
pub fn depassivation_target<F: Float>() -> F {
    F::of(1.3)
}

/// The target for depassivation and then 50 µm of corrosion (Andrade and Izquierdo 2023, section 5.2).
///
/// ```
/// use betaline_core::decision::{depassivation_target, propagation_target};
///
/// assert_eq!([depassivation_target::<f64>(), propagation_target()], [1.3, 1.5]);
/// ```
pub fn propagation_target<F: Float>() -> F {
    F::of(1.5)
}

/// The annual target of EN 1990 for an ultimate limit state, carried to the design life.
pub fn capacity_target<F: Float>(class: ConsequenceClass, design_life: F) -> F {
    let annual = match class {
        ConsequenceClass::Cc1 => F::of(4.2),
        ConsequenceClass::Cc2 => F::of(4.7),
        ConsequenceClass::Cc3 => F::of(5.2),
    };
    convert_period(annual, F::ONE, design_life)
}
