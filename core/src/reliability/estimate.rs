//! How an index is to be computed, and how one was.

use super::Index;

/// A way to compute a failure probability.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// Chooses among the sampling methods, and checks one against another.
    #[default]
    Auto,
    /// Counts failures in Latin hypercubes.
    Lhs,
    /// Counts failures among scrambled Sobol points.
    Sobol,
    /// Counts failures among independent points.
    MonteCarlo,
    /// The first-order approximation at the nearest design point.
    Form,
    /// The second-order approximation there.
    Sorm,
    /// Samples around the design points.
    Importance,
    /// Subset simulation.
    Subset,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Lhs,
        Self::Sobol,
        Self::MonteCarlo,
        Self::Form,
        Self::Sorm,
        Self::Importance,
        Self::Subset,
    ];

    /// The name in a project file.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Lhs => "lhs",
            Self::Sobol => "sobol",
            Self::MonteCarlo => "monte-carlo",
            Self::Form => "form",
            Self::Sorm => "sorm",
            Self::Importance => "importance",
            Self::Subset => "subset",
        }
    }
}

/// How to compute β. The Cornell index and the action's statistics use only the seed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// The number of samples; for `Auto`, the least. `None` samples until the error is small.
    pub samples: Option<u32>,
    /// The same seed gives the same results.
    pub seed: u64,
}

/// A reason to read an estimate with care.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Caveat {
    /// The limit state is undefined for some samples. They were counted as failures.
    Undefined,
    /// Too few samples fell on the rarer side of the limit state to give a number.
    TooFewSamples,
    /// The search for a design point did not converge.
    NotConverged,
    /// The limit state has a kink, or bends too sharply, for SORM.
    Curvature,
    /// There are further design points, which FORM and SORM leave out.
    SeveralDesignPoints,
    /// The standard error is above 0.01, or above 0.02 beyond an index of 3.5.
    Imprecise,
    /// Two methods disagreed. The estimate is that of the one that found more failures.
    MethodsDisagree,
    /// The readings at a spot contradict the model, or each other.
    Conflict,
}

/// A reliability index, and how it was found.
///
/// ```
/// # use betaline_core::distribution::{Distribution, Family, Moments};
/// # use betaline_core::model::{Lever, Model};
/// # use betaline_core::reliability::{Analysis, Basis, Problem, ServiceLife, Settings, Slot};
/// // The front is at 4·√t, and the cover is 50 ± 8 mm.
/// # let model = Model::CarbonationRate;
/// # let mut inputs = [50.0, 4.0, 0.0, 1.0, 0.0, 0.0].map(|value| Distribution::<f64>::constant(value).unwrap());
/// # inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(50.0, 8.0))?;
/// # let problem = Problem::new(model.limit_state(), &inputs)?;
/// # let numbers = &mut vec![0.0; problem.workspace_len()];
/// use betaline_core::reliability::{Caveat, Estimate, Method};
///
/// let mut settings = Settings::default();
/// (settings.method, settings.samples) = (Method::MonteCarlo, Some(1000));
/// let slots = &mut vec![Slot::default(); problem.slots_len(100.0)];
/// let mut analysis = Analysis::new(&problem, settings, 100.0, numbers, slots)?;
/// let Estimate { index, caveat, .. } = analysis.point(1.0).beta;
/// assert_eq!((index.probability(), caveat), (None, Some(Caveat::TooFewSamples)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Estimate<F> {
    /// −Φ⁻¹(pf).
    pub index: Index<F>,
    /// The method that gave it; `Auto` only where no input scatters and none was needed.
    pub method: Method,
    /// A second method that agreed.
    pub confirmed_by: Option<Method>,
    /// A reason for care.
    pub caveat: Option<Caveat>,
}

impl<F> Estimate<F> {
    pub(crate) fn new(index: Index<F>, method: Method) -> Self {
        Self { index, method, confirmed_by: None, caveat: None }
    }

    pub(crate) fn unresolved(method: Method, caveat: Caveat) -> Self {
        Self::new(Index::Unresolved, method).with_caveat(Some(caveat))
    }

    /// An earlier caveat stays.
    pub(crate) fn with_caveat(self, caveat: Option<Caveat>) -> Self {
        Self { caveat: self.caveat.or(caveat), ..self }
    }
}
