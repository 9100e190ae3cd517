//! What a model says about itself.

use super::Unit;
use crate::distribution::Distribution;
use crate::math::Float;

/// How an input is found out (Strauss et al. 2022, Tables 2 and 7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum SurveyLevel {
    /// From documents.
    Documents = 1,
    /// On site.
    Site = 2,
    /// In a laboratory.
    Laboratory = 3,
}

/// What a model checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Mechanism {
    /// Durability against carbonation.
    Carbonation,
    /// Durability against chlorides.
    Chloride,
    /// Load-bearing capacity.
    Capacity,
}

/// An input that a designer can change to meet a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Lever {
    /// Add to the named input; its sd stays.
    Add(&'static str),
    /// Take from it; its sd stays.
    Subtract(&'static str),
    /// Multiply it up; its CoV stays.
    Raise(&'static str),
    /// Multiply it down; its CoV stays.
    Lower(&'static str),
}

impl Lever {
    /// The input's name.
    pub const fn input(self) -> &'static str {
        match self {
            Self::Add(name) | Self::Subtract(name) | Self::Raise(name) | Self::Lower(name) => name,
        }
    }

    /// Whether more of the input is safer.
    pub const fn is_increase(self) -> bool {
        matches!(self, Self::Add(_) | Self::Raise(_))
    }
}

/// A model, in words and data.
///
/// ```
/// use betaline_core::distribution::{Distribution, Family, Moments};
/// use betaline_core::model::{Input, Mechanism, Model, SurveyLevel, Unit};
///
/// let description = Model::Chloride.description();
/// assert_eq!(description.mechanism, Mechanism::Chloride);
/// let cover: &Input = &description.inputs[0];
/// assert_eq!((Unit::symbol(cover.unit), cover.survey_level), ("mm", SurveyLevel::Site));
/// let thin = Distribution::<f64>::new(Family::Normal, Moments::with_sd(20.0, 10.0))?;
/// assert!((cover.impossible_share(&thin) - 0.02275).abs() < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Description {
    /// Its name in a project file.
    pub name: &'static str,
    /// Its name in a report.
    pub title: &'static str,
    /// What it checks.
    pub mechanism: Mechanism,
    /// When it fails, and its formulas, a line each, in the names of the inputs.
    pub formulas: &'static [&'static str],
    /// Where it is published.
    pub source: &'static str,
    /// What attacks.
    pub action: &'static str,
    /// What resists.
    pub resistance: &'static str,
    /// The unit of both.
    pub unit: Unit,
    /// Its inputs.
    pub inputs: &'static [Input],
    /// Inputs of which at most one may differ from its default.
    pub alternatives: &'static [&'static str],
    /// What a designer would change first.
    pub levers: &'static [Lever],
    /// What the site controls, each in its safe direction. The first is where the steel is placed.
    pub controls: &'static [Lever],
}

/// One input of a model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its name in a project file.
    pub name: &'static str,
    /// What it is.
    pub meaning: &'static str,
    /// Its unit.
    pub unit: Unit,
    /// The lowest and highest mean that a real structure can have.
    pub range: (f64, f64),
    /// An ordinary value, for examples and for telling which unit was meant.
    pub typical: f64,
    /// Its value where none is given.
    pub default: Option<f64>,
    /// How it is found out.
    pub survey_level: SurveyLevel,
    /// The test or document that gives it; empty for a constant of the model, which cannot be surveyed.
    pub test: &'static str,
    /// Samples are clamped to these physical limits.
    pub(crate) limits: (f32, f32),
}

impl Input {
    /// `values` are the lowest, a typical and the highest mean. The input cannot be negative unless
    /// [`Self::limited`] says so.
    pub(super) const fn new(name: &'static str, meaning: &'static str, unit: Unit, values: [f64; 3]) -> Self {
        let ([lowest, typical, highest], limits) = (values, (0.0, f32::INFINITY));
        let survey_level = SurveyLevel::Laboratory;
        Self {
            name,
            meaning,
            unit,
            range: (lowest, highest),
            typical,
            default: None,
            survey_level,
            test: "",
            limits,
        }
    }

    pub(super) const fn found(self, survey_level: SurveyLevel, test: &'static str) -> Self {
        Self { survey_level, test, ..self }
    }

    pub(super) const fn or(self, default: f64) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(super) const fn limited(self, low: f32, high: f32) -> Self {
        Self { limits: (low, high), ..self }
    }

    /// For a divisor, which must stay clear of zero.
    pub(super) const fn positive(self) -> Self {
        self.limited(0.01 * self.range.0 as f32, f32::INFINITY)
    }

    /// The share of a distribution that is physically impossible, and is clamped.
    pub fn impossible_share<F: Float>(&self, distribution: &Distribution<F>) -> F {
        let (low, high) = (F::widen(self.limits.0), F::widen(self.limits.1));
        match distribution.as_constant() {
            Some(value) if value >= low && value <= high => F::ZERO,
            _ => distribution.cdf(low) + distribution.survival(high),
        }
    }
}

pub(super) const COVER: Input = Input::new("cover", "Concrete cover", Unit::Millimetre, [1.0, 40.0, 500.0])
    .found(SurveyLevel::Site, "cover meter survey");

/// ln t₀, for t₀ = 0.0767 years.
pub(super) const LN_REFERENCE_AGE: f64 = -2.567_853_570_608_926_3;

pub(super) const CORROSION_RATE: Input =
    Input::new("corrosion_rate", "Corrosion rate of the bars", Unit::MicrometrePerYear, [0.0, 5.0, 1000.0])
        .found(SurveyLevel::Site, "polarisation resistance")
        .or(0.0);
pub(super) const CORROSION_LIMIT: Input = Input::new(
    "corrosion_limit",
    "Corrosion allowed; 0 for depassivation",
    Unit::Micrometre,
    [0.0, 50.0, 5000.0],
)
.or(0.0);
pub(super) const PROPAGATION_FORMULA: &str =
    "With propagation, failure comes corrosion_limit/corrosion_rate years later.";
