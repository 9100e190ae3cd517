//! Each family in its standard form, with location 0 and scale 1.

use super::Quantiles;
use super::mixture::Mixture;
use crate::math::{Float, Tails, incomplete, normal, root};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape<F> {
    /// All probability at 0.
    Point,
    Normal,
    /// Median 1.
    Lognormal {
        sigma: F,
    },
    Beta {
        a: F,
        b: F,
    },
    Gamma {
        shape: F,
    },
    Uniform,
    /// On [0, 1].
    Triangular {
        mode: F,
    },
    Gumbel,
    Weibull {
        shape: F,
    },
    Mixture(Mixture<F>),
    /// What readings have made of a distribution.
    Tabulated(Quantiles<F>),
}

impl<F: Float> Shape<F> {
    /// Whether the rarer shapes are left out, as they are in `f32` beside a monitor without surveys.
    pub const IS_LEAN: bool = F::IS_SINGLE && !crate::features::HAS_SURVEYS;

    /// No such shape is ever built. Asking first lets the compiler drop their code.
    #[inline(always)]
    pub fn is_left_out(&self) -> bool {
        Self::IS_LEAN
            && matches!(self, Self::Gamma { .. } | Self::Triangular { .. } | Self::Gumbel | Self::Mixture(_))
    }

    /// For a shape on [0, 1], that of 1 − z.
    pub fn mirrored(&self) -> Option<Self> {
        match *self {
            Self::Beta { a, b } => Some(Self::Beta { a: b, b: a }),
            Self::Uniform => Some(Self::Uniform),
            Self::Triangular { mode } => Some(Self::Triangular { mode: F::ONE - mode }),
            _ => None,
        }
    }

    fn contains(&self, z: F) -> bool {
        match self {
            Self::Point => z == F::ZERO,
            Self::Normal | Self::Gumbel | Self::Mixture(_) | Self::Tabulated(_) => z.is_finite(),
            Self::Lognormal { .. } => z > F::ZERO && z.is_finite(),
            Self::Gamma { .. } | Self::Weibull { .. } => z >= F::ZERO && z.is_finite(),
            Self::Beta { .. } | Self::Uniform | Self::Triangular { .. } => z >= F::ZERO && z <= F::ONE,
        }
    }

    pub fn pdf(&self, z: F) -> F {
        if !self.contains(z) {
            return F::ZERO;
        }
        // A density that starts as z^(shape − 1).
        let at_zero =
            |shape: F, factor: F| if shape == F::ONE { factor } else { F::ZERO.power(shape - F::ONE) };
        match *self {
            _ if self.is_left_out() => F::NAN,
            Self::Point => F::INFINITY,
            Self::Normal => normal::pdf(z),
            Self::Lognormal { sigma } => normal::pdf(z.ln() / sigma) / z / sigma,
            Self::Beta { a, b } if z == F::ZERO => at_zero(a, b),
            Self::Beta { a, b } => incomplete::beta_kernel(a, b, z, F::ONE - z) / (z * (F::ONE - z)),
            Self::Gamma { shape } | Self::Weibull { shape } if z == F::ZERO => at_zero(shape, F::ONE),
            Self::Gamma { shape } => incomplete::gamma_kernel(shape, z) / z,
            Self::Uniform => F::ONE,
            Self::Triangular { mode } if z < mode => F::TWO * z / mode,
            Self::Triangular { mode } => F::TWO * (F::ONE - z) / (F::ONE - mode),
            Self::Gumbel => (-z - (-z).exp()).exp(),
            Self::Weibull { shape } => shape * ((shape - F::ONE) * z.ln() - z.power(shape)).exp(),
            Self::Mixture(ref mixture) => mixture.pdf(z),
            Self::Tabulated(ref quantiles) => {
                let score = quantiles.score(z);
                normal::pdf(score) / quantiles.at(score).1.max(F::MIN_POSITIVE)
            }
        }
    }

    pub fn tails(&self, z: F) -> Tails<F> {
        if !self.contains(z) {
            return Tails::from_below(if z > F::ZERO { F::ONE } else { F::ZERO });
        }
        match *self {
            _ if self.is_left_out() => Tails::from_below(F::NAN),
            Self::Point => Tails::from_below(F::ONE),
            Self::Normal => normal::tails(z),
            Self::Lognormal { sigma } => normal::tails(z.ln() / sigma),
            Self::Beta { a, b } => incomplete::beta(a, b, z, F::ONE - z),
            Self::Gamma { shape } => incomplete::gamma(shape, z),
            Self::Uniform => Tails::from_below(z),
            Self::Triangular { mode } if z < mode => Tails::from_below(z * z / mode),
            Self::Triangular { mode } => Tails::from_below((z * (F::TWO - z) - mode) / (F::ONE - mode)),
            Self::Gumbel => Tails::from_hazard((-z).exp()).swapped(),
            Self::Weibull { shape } => Tails::from_hazard(z.power(shape)),
            Self::Mixture(ref mixture) => mixture.tails(z),
            Self::Tabulated(ref quantiles) => normal::tails(quantiles.score(z)),
        }
    }

    pub fn quantile(&self, tails: Tails<F>) -> F {
        match *self {
            _ if self.is_left_out() => F::NAN,
            Self::Point => F::ZERO,
            Self::Uniform => tails.below,
            Self::Triangular { mode } if tails.below <= mode => (tails.below * mode).sqrt(),
            Self::Triangular { mode } => {
                // 1 − √((1 − p)(1 − mode)), rearranged to stay accurate for a small p and mode.
                (tails.below + mode * tails.above) / (F::ONE + (tails.above * (F::ONE - mode)).sqrt())
            }
            Self::Gumbel => -tails.swapped().hazard().ln(),
            Self::Weibull { shape } => (tails.hazard().ln() / shape).exp(),
            _ => self.at_score(normal::score(tails)),
        }
    }

    /// The quantile at Φ(`score`).
    pub fn at_score(&self, score: F) -> F {
        match *self {
            _ if self.is_left_out() => F::NAN,
            Self::Normal => score,
            Self::Lognormal { sigma } => (sigma * score).exp(),
            Self::Tabulated(ref quantiles) => quantiles.at(score).0,
            Self::Beta { .. } | Self::Gamma { .. } => {
                // The solver cannot place a root among the subnormal numbers.
                let z = self.unlink(self.link_at_score(score));
                if z < F::MIN_POSITIVE { F::ZERO } else { z }
            }
            Self::Mixture(ref mixture) => {
                solve_for_score(score, score, F::ONE, |z| (mixture.tails(z), mixture.pdf(z)))
            }
            _ => self.quantile(normal::tails(score)),
        }
    }

    /// Beta and gamma quantiles are solved for and tabulated as logit z and ln z, their *link*,
    /// which is nearly linear in the normal score.
    pub fn link_at_score(&self, score: F) -> F {
        let (centre, spread) = match *self {
            _ if self.is_left_out() => return F::NAN,
            Self::Beta { a, b } => ((a / b).ln(), (F::ONE / a + F::ONE / b).sqrt()),
            Self::Gamma { shape } => (shape.ln(), (F::ONE / shape).sqrt()),
            Self::Mixture(_) if !F::IS_SINGLE => return self.at_score(score),
            _ => return score,
        };
        let guess = centre + spread.min(F::ONE) * score;
        solve_for_score(score, guess, spread, |link| self.link_tails_and_density(link))
    }

    pub fn link_tails_and_density(&self, link: F) -> (Tails<F>, F) {
        let z = self.unlink(link);
        match *self {
            Self::Beta { a, b } => {
                let rest = self.unlink(-link);
                (incomplete::beta(a, b, z, rest), incomplete::beta_kernel(a, b, z, rest))
            }
            Self::Gamma { shape } if !Self::IS_LEAN => {
                (incomplete::gamma(shape, z), incomplete::gamma_kernel(shape, z))
            }
            _ => (self.tails(z), self.pdf(z)),
        }
    }

    pub fn unlink(&self, link: F) -> F {
        match self {
            Self::Beta { .. } => F::ONE / (F::ONE + (-link).exp()),
            Self::Gamma { .. } => link.exp(),
            _ => link,
        }
    }
}

fn solve_for_score<F: Float>(
    score: F,
    guess: F,
    step: F,
    tails_and_density: impl Fn(F) -> (Tails<F>, F),
) -> F {
    if !score.is_finite() {
        return score;
    }
    let miss_and_slope = |x| {
        let (tails, density) = tails_and_density(x);
        let reached = normal::score(tails);
        (reached - score, density / normal::pdf(reached))
    };
    root::newton(miss_and_slope, guess, step)
}
