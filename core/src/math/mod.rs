//! Numerics under everything else. Start with [`Float`], then `normal`.

mod float;
pub(crate) mod incomplete;
pub(crate) mod kernel;
pub(crate) mod least_squares;
pub(crate) mod linear;
pub(crate) mod normal;
pub(crate) mod root;
pub(crate) mod spline;
pub(crate) mod statistics;

pub use float::{Float, Real};

/// The probabilities on both sides of a point, each accurate even where the other rounds to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tails<F> {
    pub below: F,
    pub above: F,
}

impl<F: Float> Tails<F> {
    #[inline(always)]
    pub fn from_below(below: F) -> Self {
        Self { below, above: F::ONE - below }
    }

    pub fn from_above(above: F) -> Self {
        Self { below: F::ONE - above, above }
    }

    /// The tails of a variable whose upper tail is exp(−`hazard`).
    pub fn from_hazard(hazard: F) -> Self {
        Self { below: -(-hazard).exp_m1(), above: (-hazard).exp() }
    }

    /// −ln of the upper tail.
    pub fn hazard(self) -> F {
        if self.below < self.above { -(-self.below).ln_1p() } else { -self.above.ln() }
    }

    #[inline(always)]
    pub fn swapped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    pub fn smaller(self) -> F {
        self.below.min(self.above)
    }
}
