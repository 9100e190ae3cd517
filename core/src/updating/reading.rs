use core::fmt;

use super::Doubt;
use crate::distribution::{Distribution, Moments};
use crate::math::{Float, normal};
use crate::reliability::ProblemError;

/// One reading, in the model's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Reading<F> {
    /// A value.
    Exactly(F),
    /// More than this: "> 80", or "the front has reached 20 mm".
    Above(F),
    /// Less than this: "< 5", or "the front is not yet at 30 mm".
    Below(F),
}

impl<F: Copy> Reading<F> {
    /// The value or the bound.
    pub fn number(self) -> F {
        match self {
            Self::Exactly(number) | Self::Above(number) | Self::Below(number) => number,
        }
    }

    /// The same kind of reading, of a number that grows with this one.
    pub fn map<T>(self, function: impl FnOnce(F) -> T) -> Reading<T> {
        match self {
            Self::Exactly(number) => Reading::Exactly(function(number)),
            Self::Above(number) => Reading::Above(function(number)),
            Self::Below(number) => Reading::Below(function(number)),
        }
    }
}

impl<F: Float> Reading<F> {
    /// Readings, each with its count, that stand for a survey of which only the count, the mean and
    /// the sd are known. `shape` lends them its family.
    #[inline(never)]
    pub fn from_summary(
        count: F,
        moments: Moments<F>,
        shape: &Distribution<F>,
    ) -> Result<impl Iterator<Item = (Self, F)> + use<F>, UpdateError> {
        // Out to four sds on each side.
        const REACH: usize = 32;
        const STEP: f64 = 0.125;
        if count.is_nan() || count < F::ONE {
            return Err(UpdateError::NotAReading);
        }
        let sd = moments.sd * (F::ONE - F::ONE / count).sqrt();
        let population =
            shape.with_moments(Moments::with_sd(moments.mean, sd)).map_err(|_| UpdateError::NotAReading)?;
        Ok((0..=2 * REACH).map(move |node| {
            let score = F::of(STEP) * (F::count(node) - F::count(REACH));
            (Self::Exactly(population.at_score(score, &[])), F::of(STEP) * count * normal::pdf(score))
        }))
    }

    pub(super) fn checked(self, count: F) -> Result<Self, UpdateError> {
        let is_usable = self.number().abs() < F::of(1e15) && count > F::ZERO && count.is_finite();
        if is_usable { Ok(self) } else { Err(UpdateError::NotAReading) }
    }
}

/// What readings have taught.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update<T> {
    /// The new knowledge.
    pub result: T,
    /// Whether the readings contradict what was assumed.
    pub conflicts: bool,
    /// Why it cannot show that a target is met, if so.
    pub doubt: Option<Doubt>,
}

impl<T> Update<T> {
    pub(crate) fn new(result: T, conflicts: bool, doubt: Option<Doubt>) -> Self {
        Self { result, conflicts, doubt }
    }
}

/// Why readings cannot be used.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum UpdateError {
    /// A value, an age, a depth, an error or a count is not finite, or is out of range.
    NotAReading,
    /// The model has no such quantity.
    WrongModel,
    /// No longer given: readings correct a front without scatter too.
    #[doc(hidden)]
    NoScatter,
    /// A spot has no room for another sensor.
    TooManySensors,
    /// A profile needs more points that fall with depth.
    NoProfile,
    /// The problem itself is at fault.
    Problem(ProblemError),
}

impl From<ProblemError> for UpdateError {
    fn from(error: ProblemError) -> Self {
        Self::Problem(error)
    }
}

impl fmt::Display for UpdateError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotAReading => "a reading, its age, its depth or its error is out of range",
            Self::WrongModel => "the model has no such quantity",
            Self::NoScatter => "no input behind the front scatters, so the readings have nothing to correct",
            Self::TooManySensors => "there are too many different sensors at one spot",
            Self::NoProfile => {
                "a profile needs, from its peak inwards, at least four depths with a content that falls"
            }
            Self::Problem(error) => return error.fmt(formatter),
        })
    }
}

impl core::error::Error for UpdateError {}

pub(super) fn checked_age<F: Float>(age: F) -> Result<F, UpdateError> {
    if age >= F::of(0.001) && age <= F::of(1000.0) { Ok(age) } else { Err(UpdateError::NotAReading) }
}
