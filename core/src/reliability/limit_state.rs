//! What the methods need to know of a model.

use super::Observed;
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
    /// Age does not enter the margin.
    Constant(Period),
    /// Age enters in any way, so every year is computed.
    Varying(Period),
}

impl Timing {
    pub fn period(self) -> Period {
        match self {
            Self::Degrading => Period::Point,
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

/// The two sides of a limit state as engineers write it; the Cornell index is of their difference.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Response<F> {
    pub resistance: F,
    pub action: F,
}

/// Each method takes whole points, one after another, and writes a row of `ages.len()` results
/// for each; the length of `out` says how many points there are.
pub(crate) trait Evaluate<F: Float>: Sync {
    fn inputs(&self) -> usize;

    fn timing(&self) -> Timing;

    /// Negative on failure, NaN where undefined, and as free of plateaus as the model allows.
    fn margins(&self, points: &[F], ages: &[Age<F>], out: &mut [F]);

    /// An input, such as the cover, that fails exactly when a *front* made of the other inputs
    /// reaches it. It can then be integrated in closed form.
    fn barrier(&self) -> Option<usize> {
        None
    }

    /// Called only where there is a barrier.
    fn fronts(&self, _points: &[F], _ages: &[Age<F>], out: &mut [F]) {
        out.fill(F::NAN);
    }

    fn has_action(&self) -> bool {
        false
    }

    /// Called only where there is an action.
    fn responses(&self, _points: &[F], _ages: &[Age<F>], out: &mut [Response<F>]) {
        out.fill(Response { resistance: F::NAN, action: F::NAN });
    }

    /// The readings at a spot that weigh the samples, if there are any.
    fn observed(&self) -> Option<&dyn Observed<F>> {
        None
    }

    /// The separate ways to fail, where they are known; each is searched for design points.
    fn branch(&self, _number: usize) -> Option<&dyn Evaluate<F>> {
        None
    }
}

/// Pairs each point with its row of results.
pub(crate) fn each_point<'a, F, T>(
    points: &'a [F],
    inputs: usize,
    ages: usize,
    out: &'a mut [T],
) -> impl Iterator<Item = (&'a [F], &'a mut [T])> {
    out.chunks_exact_mut(ages)
        .enumerate()
        .map(move |(number, row)| (&points[number * inputs..][..inputs], row))
}

/// A function of some inputs and of age that tells failure from survival.
///
/// It comes from a model, an expression or a [`Series`](super::Series).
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
        let mut margin = [F::NAN];
        if values.len() == self.0.inputs() {
            self.0.margins(values, &[Age::new(age)], &mut margin);
        }
        Some(margin[0]).filter(|margin| !margin.is_nan())
    }

    /// What attacks, for one value of each input: the carbonation depth, the chloride content at the
    /// bar, or the load effect. `None` for a custom limit state, or if the number of values is wrong.
    pub fn action(&self, values: &[F], age: F) -> Option<F> {
        let mut response = [Response { resistance: F::NAN, action: F::NAN }];
        if values.len() == self.0.inputs() {
            self.0.responses(values, &[Age::new(age)], &mut response);
        }
        Some(response[0].action).filter(|action| !action.is_nan())
    }
}

impl<F: Float> core::fmt::Debug for LimitState<'_, F> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("LimitState").field("inputs", &self.0.inputs()).finish_non_exhaustive()
    }
}
