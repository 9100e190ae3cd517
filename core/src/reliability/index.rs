use crate::math::{Float, normal};

/// The promised error steps up here: late, so that an index a little under 3.5 is not taken for one above.
const PROMISE_STEP: f64 = 3.55;
/// Before and beyond that step.
const PROMISED_ERRORS: (f64, f64) = (0.01, 0.02);
/// A search that finds no failure reaches down to a probability of 6e-16, which is this index.
pub(crate) const SEARCH_LIMIT: f64 = 8.0;

/// A reliability index, or what is known of one that could not be resolved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Index<F> {
    /// A finite index.
    Value {
        /// The index.
        beta: F,
        /// Its standard error; `None` for FORM and SORM, which cannot tell their own.
        error: Option<F>,
    },
    /// Only a lower bound is known.
    Above(F),
    /// Only an upper bound is known.
    Below(F),
    /// Nothing is known.
    Unresolved,
}

impl<F: Float> Index<F> {
    /// Turns what is not finite into a bound, so that no NaN or infinity goes further.
    pub(crate) fn new(beta: F, error: Option<F>) -> Self {
        match beta {
            _ if beta == F::INFINITY => Self::certain(true),
            _ if beta == -F::INFINITY => Self::certain(false),
            _ if beta.is_nan() || error.is_some_and(|error| !error.is_finite()) => Self::Unresolved,
            _ => Self::Value { beta, error },
        }
    }

    pub(crate) fn certain(safe: bool) -> Self {
        if safe { Self::Above(F::of(SEARCH_LIMIT)) } else { Self::Below(-F::of(SEARCH_LIMIT)) }
    }

    /// From an estimate of pf and its standard error.
    pub(crate) fn of_probability(probability: F, error: F) -> Self {
        let beta = -normal::quantile(probability);
        Self::new(beta, Some(error / normal::pdf(beta)))
    }

    /// A bound, where it is beyond the highest index that is told.
    pub(crate) fn told(self) -> Self {
        self.value()
            .filter(|beta| beta.abs() > F::of(SEARCH_LIMIT))
            .map_or(self, |beta| Self::certain(beta > F::ZERO))
    }

    /// The index of the opposite event.
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        match self {
            Self::Value { beta, error } if negate => Self::Value { beta: -beta, error },
            Self::Above(bound) if negate => Self::Below(-bound),
            Self::Below(bound) if negate => Self::Above(-bound),
            same => same,
        }
    }

    /// The index, if it was resolved.
    pub fn value(&self) -> Option<F> {
        match *self {
            Self::Value { beta, .. } => Some(beta),
            _ => None,
        }
    }

    /// The standard error, if there is one.
    pub fn error(&self) -> Option<F> {
        match *self {
            Self::Value { error, .. } => error,
            _ => None,
        }
    }

    /// The failure probability Φ(−β), if the index was resolved.
    pub fn probability(&self) -> Option<F> {
        self.value().map(|beta| normal::cdf(-beta))
    }

    /// Whether the index is at least `target`; `None` if what is known does not tell.
    pub fn meets(&self, target: F) -> Option<bool> {
        match *self {
            Self::Value { beta, .. } => Some(beta >= target),
            Self::Above(bound) if bound >= target => Some(true),
            Self::Below(bound) if bound <= target => Some(false),
            _ => None,
        }
    }

    /// Whether the standard error is at most `share` of what the default method promises: 0.01 up
    /// to an index of 3.5, and 0.02 beyond.
    pub(crate) fn is_precise(&self, share: f64) -> bool {
        let promised = |beta: F| {
            F::of(share)
                * if beta.abs() <= F::of(PROMISE_STEP) {
                    F::of(PROMISED_ERRORS.0)
                } else {
                    F::of(PROMISED_ERRORS.1)
                }
        };
        self.value().zip(self.error()).is_some_and(|(beta, error)| error <= promised(beta))
    }
}
