use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use crate::math::Float;

/// Independent uniform numbers.
///
/// ```
/// let mut numbers = [0.0f64; 1000];
/// betaline_core::sampling::MonteCarlo::new(1).fill(&mut numbers);
/// assert!((numbers.iter().sum::<f64>() - 500.0).abs() < 30.0);
/// ```
#[derive(Clone, Debug)]
pub struct MonteCarlo(XorShiftRng);

impl MonteCarlo {
    /// The stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    /// Fills a point, or any number of them.
    pub fn fill<F: Float>(&mut self, coordinates: &mut [F]) {
        coordinates.fill_with(|| self.uniform());
    }

    #[inline]
    pub(crate) fn uniform<F: Float>(&mut self) -> F {
        F::unit(self.0.next_u32())
    }

    /// A whole number below `bound`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }
}
