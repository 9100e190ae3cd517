use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

use super::{SamplingError, directions, substream};
use crate::math::{Float, normal};

/// The direction numbers reach this far; later points start a new, independent scramble.
const INDEX_BITS: u32 = 16;

/// Sobol points with Owen's scrambling (Burley 2020; direction numbers by Joe and Kuo).
///
/// The first 2ᵐ points, up to 65,536, form a Latin hypercube that is also even across dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Sobol {
    seed: u64,
}

impl Sobol {
    /// The most coordinates that a point can have.
    pub const MAX_DIMENSIONS: usize = 256;

    /// The scramble of this seed. Different seeds give independent estimates.
    pub fn new(seed: u64) -> Self {
        Self { seed }
    }

    /// Writes the point with this index.
    pub fn point<F: Float>(&self, index: u32, point: &mut [F]) -> Result<(), SamplingError> {
        if point.len() > Self::MAX_DIMENSIONS {
            return Err(SamplingError::TooManyDimensions);
        }
        point.iter_mut().zip(self.coordinates(index)).for_each(|(slot, coordinate)| *slot = coordinate);
        Ok(())
    }

    pub(crate) fn coordinates<F: Float>(&self, index: u32) -> impl Iterator<Item = F> + use<F> {
        self.scrambled(
            index,
            (0..Self::MAX_DIMENSIONS as u32).map(move |dimension| sobol_rev(index.reverse_bits(), dimension)),
        )
    }

    /// The first 21 of them, from a table that fits a microcontroller.
    pub(crate) fn first_coordinates<F: Float>(&self, index: u32) -> impl Iterator<Item = F> + use<F> {
        self.scrambled(
            index,
            (0..directions::DIMENSIONS)
                .map(move |dimension| directions::reversed_coordinate(index as u16, dimension)),
        )
    }

    /// The normal scores of at most 21 coordinates.
    pub(crate) fn first_scores<F: Float>(&self, index: usize, scores: &mut [F]) {
        scores
            .iter_mut()
            .zip(self.first_coordinates(index as u32))
            .for_each(|(score, share)| *score = normal::quantile(share));
    }

    fn scrambled<F: Float, I: Iterator<Item = u32>>(
        &self,
        index: u32,
        reversed: I,
    ) -> impl Iterator<Item = F> + use<F, I> {
        let seed = substream(self.seed, u64::from(index >> INDEX_BITS));
        (0..).zip(reversed).map(move |(dimension, bits)| {
            let key = substream(seed, dimension);
            // The hash is only nearly uniform; a digital shift makes each point exactly so.
            F::unit(owen_scramble_rev(bits, key as u32).reverse_bits() ^ (key >> 32) as u32)
        })
    }
}
