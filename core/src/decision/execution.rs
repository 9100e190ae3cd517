use super::ConsequenceClass;
use crate::math::Float;

/// An execution class of EN 13670; 3 is the strictest.
///
/// The inspection level and the design supervision level of EN 1990, Annex B, have the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ExecutionClass {
    /// Checked by those who do the work.
    One = 1,
    /// Checked in-house.
    Two = 2,
    /// Checked by a third party.
    Three = 3,
}

impl ExecutionClass {
    /// From the most lenient to the strictest.
    pub const ALL: [Self; 3] = [Self::One, Self::Two, Self::Three];

    /// The class that a consequence class requires.
    pub const fn required(consequences: ConsequenceClass) -> Self {
        match consequences {
            ConsequenceClass::Cc1 => Self::One,
            ConsequenceClass::Cc2 => Self::Two,
            ConsequenceClass::Cc3 => Self::Three,
        }
    }

    /// 1, 2 or 3.
    pub const fn number(self) -> u8 {
        self as u8
    }

    /// The workmanship that Betaline assumes for the class. No standard fixes these figures.
    pub fn workmanship<F: Float>(self) -> Workmanship<F> {
        let (cover_sd, curing_days) = match self {
            Self::One => (10, 2),
            Self::Two => (8, 3),
            Self::Three => (6, 7),
        };
        Workmanship { cover_sd: F::count(cover_sd), curing_days: F::count(curing_days) }
    }
}

/// What a site achieves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Workmanship<F> {
    /// The standard deviation of the cover, in mm.
    pub cover_sd: F,
    /// The curing period, in days.
    pub curing_days: F,
}

impl<F: Float> Workmanship<F> {
    /// The `curing_factor` of `chloride-cracked` (Vořechovská et al. 2017, section 3.3), straight in the
    /// logarithm of the days between the values given there.
    pub fn curing_factor(&self) -> F {
        let known = [(1.0, 2.1), (3.0, 1.5), (7.0, 1.0), (28.0, 0.79)]
            .map(|(days, factor)| (F::of(days).ln(), F::of(factor)));
        let days = self.curing_days.ln().min(known[3].0);
        let before = known[1..3].iter().filter(|point| point.0 <= days).count();
        let (from, to) = (known[before], known[before + 1]);
        from.1 + (days - from.0) / (to.0 - from.0) * (to.1 - from.1)
    }
}

/// The lowest class, not below the required one, whose workmanship meets every target.
///
/// ```
/// use betaline_core::decision::{ConsequenceClass, ExecutionClass, Workmanship, recommended_class};
///
/// let is_enough = |site: Workmanship<f64>| site.cover_sd <= 6.0 && site.curing_factor() <= 1.0;
/// let class = recommended_class(ExecutionClass::required(ConsequenceClass::Cc2), |class| is_enough(class.workmanship()));
/// assert_eq!(class.map(ExecutionClass::number), Some(3));
/// ```
pub fn recommended_class(
    required: ExecutionClass,
    mut meets_every_target: impl FnMut(ExecutionClass) -> bool,
) -> Option<ExecutionClass> {
    ExecutionClass::ALL.into_iter().find(|&class| class >= required && meets_every_target(class))
}
