use crate::math::Float;
use crate::reliability::{Index, ServiceLife, convert_period};

/// The least excess of the annual index over the annual target for ratings 0, 1 and 2.
const LEAST_EXCESS: [f64; 3] = [0.3, 0.0, -0.2];
const ALLOWED_FOR_ERROR: f64 = 0.02;
const WORST: u8 = 3;

/// The quality rating, from 0 (best) to 3, of an index and its target at the design life (Strauss et
/// al. 2022, section 3). `None` if the index is not known well enough.
///
/// The source defines the ratings for annual indices. Applying them to durability is an extension.
pub fn quality_rating<F: Float>(index: Index<F>, target: F, design_life: F) -> Option<u8> {
    let annual = |beta| convert_period(beta, design_life, F::ONE);
    let rate = |beta| {
        let excess = annual(beta) - annual(target) + F::of(ALLOWED_FOR_ERROR);
        let missed = LEAST_EXCESS.iter().filter(|&&least| excess < F::of(least)).count();
        (!excess.is_nan()).then_some(missed as u8)
    };
    match index {
        Index::Value { beta, .. } => rate(beta),
        Index::Above(bound) => rate(bound).filter(|&rating| rating == 0),
        Index::Below(bound) => rate(bound).filter(|&rating| rating == WORST),
        Index::Unresolved => None,
    }
}

/// The years of the design life that are lost; `None` if the service life is not known.
///
/// ```
/// use betaline_core::{decision::years_lost, reliability::ServiceLife};
///
/// assert_eq!(years_lost(ServiceLife::Years(38.0), 100.0), Some(62.0));
/// ```
pub fn years_lost<F: Float>(life: ServiceLife<F>, design_life: F) -> Option<F> {
    match life {
        ServiceLife::Years(years) => Some((design_life - years).max(F::ZERO)),
        ServiceLife::Beyond(horizon) if horizon >= design_life => Some(F::ZERO),
        _ => None,
    }
}
