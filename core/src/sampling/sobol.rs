use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

use super::{SamplingError, directions, substream};
use crate::math::{Float, kernel, normal};

/// The direction numbers reach this far; later points start a new, independent scramble.
const INDEX_BITS: u32 = 16;

/// Sobol points with Owen's scrambling (Burley 2020; direction numbers by Joe and Kuo).
///
/// The first 2ᵐ points, up to 65,536, form a Latin hypercube that is also even across dimensions.
///
/// ```
/// let (sobol, mut point, mut quarters) = (betaline_core::sampling::Sobol::new(1), [0.0f64; 2], [0; 4]);
/// for index in 0..16 {
///     sobol.point(index, &mut point)?;
///     quarters[usize::from(point[0] > 0.5) + 2 * usize::from(point[1] > 0.5)] += 1;
/// }
/// assert_eq!(quarters, [4; 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        let seed = substream(self.seed, u64::from(index >> INDEX_BITS));
        (0..Self::MAX_DIMENSIONS as u32).map(move |dimension| {
            scramble(sobol_rev(index.reverse_bits(), dimension), substream(seed, dimension.into()))
        })
    }

    /// One coordinate of the points from `first` on. `first` must be a multiple of their number, rounded
    /// up to a power of two, which is at most 64.
    pub(crate) fn column<F: Float>(&self, first: usize, dimension: usize, out: &mut [F]) {
        let reversed = |index: usize| sobol_rev((index as u32).reverse_bits(), dimension as u32);
        let (mut bits, mut filled) = ([reversed(first); 64], 1);
        while filled < out.len() {
            let ((known, next), direction) = (bits.split_at_mut(filled), reversed(filled));
            next.iter_mut().zip(known).for_each(|(slot, known)| *slot = *known ^ direction);
            filled *= 2;
        }
        let key = substream(substream(self.seed, (first >> INDEX_BITS) as u64), dimension as u64);
        kernel::wide(
            #[inline(always)]
            || {
                for (slot, &bits) in out.iter_mut().zip(&bits) {
                    *slot = scramble(bits, key);
                }
            },
        );
    }

    /// The normal scores of `count` such points, a column for each dimension from `skipped` on.
    pub(crate) fn scores<F: Float>(&self, first: usize, count: usize, skipped: usize, out: &mut [F]) {
        let column = &mut [0.0; 64][..count];
        for (dimension, out) in (skipped..).zip(out.chunks_exact_mut(count)) {
            self.column(first, dimension, column);
            kernel::units_to_scores(column);
            out.iter_mut().zip(&*column).for_each(|(slot, &score)| *slot = F::widen(score));
        }
    }

    /// One of the first 21 coordinates for the seed 0, from tables that fit a microcontroller.
    #[inline(always)]
    pub(crate) fn first_coordinate<F: Float>(index: usize, dimension: usize) -> F {
        static KEYS: [u64; directions::DIMENSIONS] = {
            let (mut keys, mut dimension) = ([0; directions::DIMENSIONS], 0);
            while dimension < keys.len() {
                keys[dimension] = substream(substream(0, 0), dimension as u64);
                dimension += 1;
            }
            keys
        };
        scramble(directions::reversed_coordinate(index as u16, dimension), KEYS[dimension])
    }

    /// The normal scores of those coordinates, from `skipped` on.
    #[inline(never)]
    pub(crate) fn first_scores<F: Float>(index: usize, skipped: usize, scores: &mut [F]) {
        #[allow(clippy::needless_range_loop, reason = "an image built for size does not inline iterators")]
        for at in 0..scores.len() {
            scores[at] = normal::quantile(Self::first_coordinate(index, skipped + at));
        }
    }
}

/// The hash is only nearly uniform; a digital shift makes each point exactly so.
#[inline(always)]
fn scramble<F: Float>(reversed: u32, key: u64) -> F {
    F::unit(owen_scramble_rev(reversed, key as u32).reverse_bits() ^ (key >> 32) as u32)
}
