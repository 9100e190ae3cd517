//! Points in the unit cube: [`MonteCarlo`], [`Sobol`] and [`latin_hypercube`].
//!
//! All coordinates lie strictly between 0 and 1, so every quantile of them is finite. The same seed
//! gives the same points on every processor.
//!
//! ```
//! use betaline_core::sampling::{Strata, latin_hypercube};
//!
//! let mut points = [0.0f32; 4 * 2];
//! latin_hypercube(&mut points, 2, Strata::Median, 7)?;
//! let first_column: f32 = points.iter().step_by(2).sum();
//! assert_eq!(first_column, 0.125 + 0.375 + 0.625 + 0.875);
//! # Ok::<(), betaline_core::sampling::SamplingError>(())
//! ```

mod directions;
mod latin;
mod monte_carlo;
mod rank_control;
mod shelf;
mod sobol;

use core::fmt;

pub use latin::{Strata, latin_hypercube};
pub use monte_carlo::MonteCarlo;
pub use rank_control::{control_rank_correlation, rank_control_scratch_len};
pub(crate) use shelf::Key;
pub use shelf::Shelf;
pub use sobol::Sobol;

/// Why points cannot be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SamplingError {
    /// A buffer's length does not fit the number of dimensions.
    BufferShape,
    /// More dimensions than [`Sobol::MAX_DIMENSIONS`].
    TooManyDimensions,
    /// Correlations can be controlled only with more points than dimensions.
    TooFewPoints,
    /// The wanted correlation matrix is not positive definite.
    ImpossibleCorrelation,
}

impl fmt::Display for SamplingError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::BufferShape => "a buffer's length does not fit the number of dimensions",
            Self::TooManyDimensions => "Sobol points have at most 256 dimensions",
            Self::TooFewPoints => "controlling correlations needs more points than dimensions",
            Self::ImpossibleCorrelation => "the correlation matrix is not positive definite",
        })
    }
}

impl core::error::Error for SamplingError {}

/// The seed of an independent stream, by the SplitMix64 finaliser (Steele et al. 2014).
pub(crate) const fn substream(seed: u64, stream: u64) -> u64 {
    mix(mix(seed).wrapping_add(stream.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

const fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The number of rows in a non-empty buffer of whole points.
fn rows<F>(points: &[F], dimensions: usize) -> Result<usize, SamplingError> {
    let whole = !points.is_empty() && points.len().is_multiple_of(dimensions);
    if whole { Ok(points.len() / dimensions) } else { Err(SamplingError::BufferShape) }
}
