//! Mixtures of normal distributions.

use super::{DistributionError, Moments};
use crate::math::{Float, Tails, normal};

const MOST_CLASSES: usize = 10;

/// Weighted classes, standardised so that the whole has mean 0 and sd 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mixture<F>(pub heapless::Vec<(F, Moments<F>), MOST_CLASSES>);

impl<F: Float> Mixture<F> {
    /// Gives the standardised mixture, and the mean and sd of the whole.
    pub fn new(classes: &[(F, Moments<F>)]) -> Result<(Self, Moments<F>), DistributionError> {
        let mut classes = heapless::Vec::from_slice(classes).map_err(|_| DistributionError::BadMixture)?;
        if classes.is_empty()
            || !classes.iter().all(|(weight, class)| *weight > F::ZERO && class.sd > F::ZERO)
        {
            return Err(DistributionError::BadMixture);
        }
        let total: F = classes.iter().map(|(weight, _)| *weight).sum();
        let mean = classes.iter().map(|&(weight, class)| weight / total * class.mean).sum();
        // Squares are taken relative to the widest class, so that no scale overflows.
        let unit = classes.iter().fold(F::ZERO, |widest, (_, class)| widest.max(class.sd));
        let square = |class: Moments<F>| (class.sd / unit).squared() + ((class.mean - mean) / unit).squared();
        let sd =
            unit * classes.iter().map(|&(weight, class)| weight / total * square(class)).sum::<F>().sqrt();
        for (weight, class) in &mut classes {
            *weight /= total;
            *class = Moments::with_sd((class.mean - mean) / sd, class.sd / sd);
        }
        Ok((Self(classes), Moments::with_sd(mean, sd)))
    }

    pub fn pdf(&self, z: F) -> F {
        self.0
            .iter()
            .map(|&(weight, class)| weight * normal::pdf((z - class.mean) / class.sd) / class.sd)
            .sum()
    }

    pub fn tails(&self, z: F) -> Tails<F> {
        let (mut below, mut above) = (F::ZERO, F::ZERO);
        for &(weight, class) in &self.0 {
            let tails = normal::tails((z - class.mean) / class.sd);
            below += weight * tails.below;
            above += weight * tails.above;
        }
        if below < above { Tails::from_below(below) } else { Tails::from_above(above) }
    }
}
