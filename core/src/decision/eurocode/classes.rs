//! The classes that the tables are entered with.

use core::fmt;

use super::tables::{AGEING, CARBONATION, CHLORIDE, DIFFUSIVITIES, RATES};
use crate::math::Float;
use crate::model::Mechanism;

/// An exposure class for the corrosion of steel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exposure(&'static str);

impl Exposure {
    /// Every one's name.
    pub const NAMES: &[&str] = &["X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3"];

    /// The class with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|&&known| known == name).map(|name| Self(name))
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0
    }

    /// What attacks; `None` for X0.
    pub fn mechanism(self) -> Option<Mechanism> {
        match self.0.as_bytes() {
            [_, b'C', _] => Some(Mechanism::Carbonation),
            [_, _, _] => Some(Mechanism::Chloride),
            _ => None,
        }
    }

    pub(super) fn grade(self) -> usize {
        self.0.bytes().last().map_or(0, |digit| usize::from(digit - b'0'))
    }
}

/// A class of one of the two editions, which must never be mixed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Class {
    /// S1 to S6, of EN 1992-1-1:2004.
    Structural(u8),
    /// A resistance to carbonation, of FprEN 1992-1-1:2023.
    Xrc(f32),
    /// A resistance to chloride, of the same.
    Xrds(f32),
}

impl Class {
    /// The edition that it belongs to.
    pub fn edition(self) -> &'static str {
        if matches!(self, Self::Structural(_)) { "EN 1992-1-1:2004" } else { "FprEN 1992-1-1:2023" }
    }

    /// The structural class by Table 4.3N: S4, two more above 50 years, and one less for each of a
    /// cylinder strength `f_ck` that is high enough for the exposure, a slab, and special quality control.
    ///
    /// ```
    /// use betaline_core::decision::eurocode::{Class, Exposure};
    ///
    /// let exposure = Exposure::from_name("XD3").ok_or("unknown")?;
    /// assert_eq!(Class::structural(exposure, 100.0, Some(45.0), true, false), Class::Structural(4));
    /// # Ok::<(), &str>(())
    /// ```
    pub fn structural<F: Float>(
        exposure: Exposure,
        life: F,
        f_ck: Option<F>,
        is_slab: bool,
        is_controlled: bool,
    ) -> Self {
        let needed = match exposure.name() {
            "X0" | "XC1" => 30,
            "XC2" | "XC3" => 35,
            "XC4" | "XD1" | "XD2" | "XS1" => 40,
            _ => 45,
        };
        let is_strong = f_ck.is_some_and(|strength| strength >= F::count(needed));
        let start = if life > F::of(50.0) { 6 } else { 4 };
        Self::Structural(start - u8::from(is_strong) - u8::from(is_slab) - u8::from(is_controlled))
    }

    /// The best class that a mean carbonation rate in mm/√a earns (EN 12390-10), if any.
    ///
    /// ```
    /// use betaline_core::decision::eurocode::Class;
    ///
    /// assert_eq!(Class::earned_by_rate(2.5), Some(Class::Xrc(4.0)));
    /// assert_eq!(Class::earned_by_diffusivity(3.0, 0.4), Some(Class::Xrds(6.0)));
    /// assert!(Class::Xrds(6.0).diffusivity(0.4) >= Some(3.0) && Class::Xrds(6.0).edition().contains("2023"));
    /// ```
    pub fn earned_by_rate<F: Float>(rate: F) -> Option<Self> {
        let row = RATES.iter().position(|&highest| rate <= F::of(highest * (1.0 + 1e-6)))?;
        Some(Self::Xrc(CARBONATION[row].0))
    }

    /// The best class that a mean diffusion coefficient in 10⁻¹² m²/s earns (EN 12390-11), if any.
    pub fn earned_by_diffusivity<F: Float>(diffusivity: F, ageing: F) -> Option<Self> {
        let allows = |class: &Self| {
            class.diffusivity(ageing).is_some_and(|highest| diffusivity <= highest * F::of(1.0 + 1e-6))
        };
        CHLORIDE.iter().map(|row| Self::Xrds(row.0)).find(allows)
    }

    /// The highest mean diffusion coefficient of an XRDS class, in 10⁻¹² m²/s at an age of 0.3 years.
    /// `None` for other classes, and for an ageing exponent under 0.3.
    pub fn diffusivity<F: Float>(self, ageing: F) -> Option<F> {
        let row = CHLORIDE.iter().position(|row| Self::Xrds(row.0) == self)?;
        let column = AGEING.iter().rposition(|&least| ageing >= F::of(least - 1e-6))?;
        Some(F::of(DIFFUSIVITIES[row][column]))
    }

    /// The best class of the tables that is no better than this one.
    pub(super) fn tabulated(self) -> Option<Self> {
        match self {
            Self::Structural(number) => (1..=6).contains(&number).then_some(self),
            Self::Xrc(grade) => CARBONATION.iter().find(|row| row.0 >= grade).map(|row| Self::Xrc(row.0)),
            Self::Xrds(grade) => CHLORIDE.iter().find(|row| row.0 >= grade).map(|row| Self::Xrds(row.0)),
        }
    }

    pub(super) fn serves(self, exposure: Exposure) -> bool {
        match (self, exposure.mechanism()) {
            (Self::Structural(_), _) | (_, None) => true,
            (Self::Xrc(_), attack) => attack == Some(Mechanism::Carbonation),
            (Self::Xrds(_), attack) => attack == Some(Mechanism::Chloride),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Structural(number) => write!(formatter, "S{number}"),
            Self::Xrc(grade) => write!(formatter, "XRC{grade}"),
            Self::Xrds(grade) => write!(formatter, "XRDS{grade}"),
        }
    }
}
