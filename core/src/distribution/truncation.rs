//! A distribution cut to an interval.

use super::DistributionError;
use super::placed::Placed;
use crate::math::{Float, Tails};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Cut<F> {
    x: F,
    tails: Tails<F>,
}

impl<F: Float> Cut<F> {
    fn at(parent: &Placed<F>, x: F) -> Self {
        Self { x, tails: parent.tails(x) }
    }

    /// Whether this probability, next to the cut, would drown in the rounding of its tails.
    fn drowns(&self, mass: F) -> bool {
        mass < self.tails.smaller() * F::EPSILON.power(F::of(0.3))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Truncation<F> {
    low: Cut<F>,
    high: Cut<F>,
    pub mass: F,
}

impl<F: Float> Truncation<F> {
    pub fn new(parent: &Placed<F>, low: F, high: F) -> Result<Self, DistributionError> {
        let (low, high) = (Cut::at(parent, low), Cut::at(parent, high));
        let mass = mass_between(parent, low, high);
        // A share as small as the float's precision must still be a normal number.
        if mass * F::EPSILON >= F::MIN_POSITIVE {
            Ok(Self { low, high, mass })
        } else {
            Err(DistributionError::NothingLeft)
        }
    }

    pub fn bounds(&self) -> (F, F) {
        (self.low.x, self.high.x)
    }

    pub fn pdf(&self, parent: &Placed<F>, x: F) -> F {
        if x < self.low.x || x > self.high.x { F::ZERO } else { parent.pdf(x) / self.mass }
    }

    pub fn tails(&self, parent: &Placed<F>, x: F) -> Tails<F> {
        let cut = Cut::at(parent, x.within(self.low.x, self.high.x));
        let below = mass_between(parent, self.low, cut) / self.mass;
        if below <= F::HALF {
            Tails::from_below(below)
        } else {
            Tails::from_above(mass_between(parent, cut, self.high) / self.mass)
        }
    }

    /// The parent's tails at the point that has these tails after truncation.
    #[inline]
    pub fn parent_tails(&self, tails: Tails<F>) -> Tails<F> {
        Tails {
            below: self.low.tails.below + tails.below * self.mass,
            above: self.high.tails.above + tails.above * self.mass,
        }
    }

    pub fn quantile(&self, parent: &Placed<F>, tails: Tails<F>) -> F {
        let (cut, direction) =
            if tails.below <= tails.above { (self.low, F::ONE) } else { (self.high, -F::ONE) };
        let mass = tails.smaller() * self.mass;
        let mut x = F::NAN;
        if cut.drowns(mass) {
            let width = direction * mass / parent.pdf(cut.x);
            if let Some(density) = flat_density(parent, cut.x, cut.x + width) {
                x = cut.x + direction * mass / density;
            }
        }
        if !x.is_finite() {
            x = parent.quantile(self.parent_tails(tails));
        }
        x.within(self.low.x, self.high.x)
    }
}

fn mass_between<F: Float>(parent: &Placed<F>, low: Cut<F>, high: Cut<F>) -> F {
    let difference = if low.tails.below < F::HALF {
        high.tails.below - low.tails.below
    } else {
        low.tails.above - high.tails.above
    };
    let integrated = low.drowns(difference).then(|| flat_density(parent, low.x, high.x)).flatten();
    integrated.map_or(difference.max(F::ZERO), |density| density * (high.x - low.x))
}

/// The mean density of an interval by Simpson's rule, if the density barely changes there.
fn flat_density<F: Float>(parent: &Placed<F>, from: F, to: F) -> Option<F> {
    let [first, middle, last] = [from, F::HALF * (from + to), to].map(|x| parent.pdf(x));
    let flat = (first - middle).abs() + (last - middle).abs() < F::of(0.05) * middle;
    flat.then(|| (first + F::of(4.0) * middle + last) / F::of(6.0))
}
