//! What the methods need to know of a model.

use super::space::vector;
use super::stored::{Question, Storable};
use super::{Estimate, Observed};
use crate::distribution::Distribution;
use crate::math::Float;

/// What a failure probability at an age means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Period {
    /// The limit state is exceeded at that age.
    Point,
    /// The limit state describes one year, and independent years accumulate up to that age.
    Annual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Every sample's margin shrinks smoothly with age, so β can be interpolated.
    Degrading,
    /// The same for the margin of one year; independent years accumulate.
    Weakening,
    /// The limit state itself counts all failures so far, and β can be interpolated.
    Accumulated,
    /// Age does not enter the margin.
    Constant(Period),
    /// Age enters in any way, so every year is computed.
    Varying(Period),
}

impl Timing {
    /// Whether the index only falls, and is computed at the nodes of a grid.
    pub fn is_smooth(self) -> bool {
        matches!(self, Self::Degrading | Self::Weakening | Self::Accumulated)
    }

    pub fn period(self) -> Period {
        match self {
            Self::Degrading => Period::Point,
            Self::Weakening | Self::Accumulated => Period::Annual,
            Self::Constant(period) | Self::Varying(period) => period,
        }
    }
}

/// An age with its logarithm, which power laws would otherwise take for every sample.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Age<F> {
    pub years: F,
    pub ln: F,
}

impl<F: Float> Age<F> {
    pub(crate) fn earlier_by(self, years: F) -> Self {
        if years == F::ZERO {
            self
        } else {
            Self::by_ln_alone(crate::math::kernel::ln((self.years - years).max(F::MIN_POSITIVE)))
        }
    }

    pub fn new(years: F) -> Self {
        Self { years, ln: years.max(F::MIN_POSITIVE).ln() }
    }

    /// For power laws, which need no more; it saves an exponential.
    pub fn by_ln_alone(ln: F) -> Self {
        Self { years: F::NAN, ln }
    }

    pub fn from_ln(ln: F) -> Self {
        Self { years: ln.exp(), ln }
    }
}

/// The two sides of a limit state as engineers write it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Response<F> {
    pub resistance: F,
    pub action: F,
}

impl<F: Float> Response<F> {
    #[inline(always)]
    pub fn reserve(self) -> F {
        self.resistance - self.action
    }
}

/// What to compute of each sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    /// Negative on failure, NaN where undefined, and as free of plateaus as the model allows.
    Margin,
    /// Only where there is a barrier: the greatest value of it that fails.
    Front,
    /// Only where there is an action.
    Action,
    Resistance,
    /// The margin as engineers write it, which the Cornell index is of.
    Reserve,
}

/// A load that is drawn afresh for each event, by the positions of its inputs. The limit state's
/// front is then the greatest load that it bears.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recurring {
    pub load: usize,
    /// Events a year.
    pub rate: usize,
    /// The share by which the load's scale grows in a year.
    pub widening: usize,
}

pub(crate) trait Evaluate<F: Float>: Sync {
    fn inputs(&self) -> usize;

    /// Whether a standard normal variable follows the inputs in each point. It stands for an error of the
    /// model that none of them describes.
    fn has_latent(&self) -> bool {
        false
    }

    fn timing(&self) -> Timing;

    /// `points` has a column for each input, and `out` one for each age. A column has one number for
    /// each of at most [`BLOCK_POINTS`](super::BLOCK_POINTS) samples.
    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]);

    /// An input, such as the cover, that fails exactly when a *front* made of the other inputs
    /// reaches it. It can then be integrated in closed form.
    fn barrier(&self) -> Option<usize> {
        None
    }

    /// Replaces fronts by their chances of failure, and writes those of survival.
    fn chances(&self, (barrier, table): (&Distribution<F>, &[F]), fronts: &mut [F], survivals: &mut [F]) {
        barrier.tails_by_table(fronts, survivals, table);
    }

    fn has_action(&self) -> bool {
        false
    }

    fn recurring(&self) -> Option<Recurring> {
        None
    }

    /// The readings at a spot that weigh the samples, if there are any.
    fn observed(&self) -> Option<&dyn Observed<F>> {
        None
    }

    /// Where each sample's front is a power law of age.
    fn storable(&self) -> Option<&dyn Storable<F>> {
        None
    }

    /// Where it has a quicker way to its index than the general methods.
    fn estimate(&self, _question: &Question<F>, _scratch: &mut [F]) -> Option<Estimate<F>> {
        None
    }

    /// The separate ways to fail, where they are known; each is searched for design points.
    fn branch(&self, _number: usize) -> Option<&dyn Evaluate<F>> {
        None
    }
}

/// One sample out of a block of `count`.
pub(crate) fn sample_of<F: Float>(points: &[F], count: usize, sample: usize) -> impl Iterator<Item = F> {
    points.iter().skip(sample).step_by(count).copied()
}

/// A function of some inputs and of age that tells failure from survival.
///
/// It comes from a model, an expression, a [`Function`](super::Function) or a [`Series`](super::Series).
#[derive(Clone, Copy)]
pub struct LimitState<'a, F>(pub(crate) &'a dyn Evaluate<F>);

impl<F: Float> LimitState<'_, F> {
    /// What its failure probability at an age means.
    pub fn period(&self) -> Period {
        self.0.timing().period()
    }

    /// The margin for one value of each input: negative on failure. `None` if the number of values
    /// is wrong or the margin is undefined there.
    pub fn margin(&self, values: &[F], age: F) -> Option<F> {
        self.one(Output::Margin, values, age)
    }

    /// What attacks, for one value of each input: the carbonation depth, the chloride content at the
    /// bar, or the load effect. `None` for a custom limit state, or if the number of values is wrong.
    pub fn action(&self, values: &[F], age: F) -> Option<F> {
        self.one(Output::Action, values, age).filter(|_| self.0.has_action())
    }

    fn one(&self, output: Output, values: &[F], age: F) -> Option<F> {
        let mut result = [F::NAN];
        if values.len() == self.0.inputs() {
            let point = vector(values.iter().copied().chain(self.0.has_latent().then_some(F::ZERO)));
            self.0.evaluate(output, &point, &[Age::new(age)], &mut result);
        }
        Some(result[0]).filter(|result| !result.is_nan())
    }
}

impl<F: Float> core::fmt::Debug for LimitState<'_, F> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("LimitState").field("inputs", &self.0.inputs()).finish_non_exhaustive()
    }
}
