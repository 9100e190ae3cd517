//! What-if questions about a check.

use super::Workmanship;
use crate::distribution::Distribution;
use crate::math::Float;
use crate::model::{Lever, MOST_INPUTS, Model};
use crate::reliability::{
    Action, Analysis, Basis, Correlation, Index, Method, Problem, ProblemError, Settings,
};
use crate::updating::Updated;

const MOST_PAIRS: usize = MOST_INPUTS * (MOST_INPUTS - 1) / 2;
/// A lever is pulled until the index is this close to the target.
const CLOSE: f64 = 0.002;
const MOST_TRIALS: usize = 16;
/// The first and the strongest pull, as the logarithm of the factor on the mean.
const PULLS: (f64, f64) = (0.15, 4.0);

/// A check on a built-in model, whose inputs can be changed to see what that does.
#[derive(Clone, Debug)]
pub struct Study<'a, F> {
    model: Model,
    /// For a durability model.
    updated: Option<Updated<'a, F>>,
    distributions: heapless::Vec<Distribution<F>, MOST_INPUTS>,
    correlations: &'a [Correlation<F>],
    settings: Settings,
    basis: Basis,
}

/// `numbers` always needs the problem's [`Problem::workspace_len`].
impl<'a, F: Float> Study<'a, F> {
    /// `problem` must be on the limit state of `model`.
    ///
    /// FORM and SORM are kept, so that the answers fit their indices; all sampling is done by the
    /// default method.
    pub fn new(
        model: Model,
        problem: &Problem<'a, F>,
        settings: Settings,
        basis: Basis,
    ) -> Result<Self, ProblemError> {
        Problem::new(model.limit_state(), problem.distributions)?;
        let distributions = problem.distributions.iter().cloned().collect();
        let method = if matches!(settings.method, Method::Form | Method::Sorm) {
            settings.method
        } else {
            Method::Auto
        };
        let settings = Settings { method, samples: None, ..settings };
        Ok(Self {
            model,
            updated: Updated::new(model).ok(),
            distributions,
            correlations: problem.correlations,
            settings,
            basis,
        })
    }

    /// The same check with what readings have taught, which must be on the same model.
    pub fn with_readings(self, updated: Updated<'a, F>) -> Self {
        Self { updated: Some(updated), ..self }
    }

    /// The inputs as they now stand.
    pub fn distributions(&self) -> &[Distribution<F>] {
        &self.distributions
    }

    /// The same check, with the cover's scatter and the curing of this workmanship.
    pub fn built_with(&self, workmanship: Workmanship<F>) -> Option<Self> {
        let mut study = self.clone();
        if let Some(cover) = self.model.position("cover") {
            study.distributions[cover] = self.distributions[cover].with_sd(workmanship.cover_sd).ok()?;
        }
        if let Some(curing) = self.model.position("curing_days") {
            study.distributions[curing] = Distribution::constant(workmanship.curing_days).ok()?;
        }
        Some(study)
    }

    /// The deciding index at an age.
    pub fn index(&self, age: F, numbers: &mut [F]) -> Index<F> {
        self.ask(numbers, |analysis| Some(analysis.index(self.basis, age))).unwrap_or(Index::Unresolved)
    }

    /// The mean that the lever's input needs for the index to reach `target` at `age`; `None` if no
    /// mean within the input's range is enough.
    pub fn needed_mean(&self, lever: Lever, target: F, age: F, numbers: &mut [F]) -> Option<F> {
        let input = self.model.position(lever.input())?;
        let mean = self.meeting(&|pull| self.pulled(lever, pull), target, age, numbers)?.distributions[input]
            .moments()
            .mean;
        let (lowest, highest) = self.model.inputs()[input].range;
        Some(mean).filter(|&mean| mean >= F::of(lowest) && mean <= F::of(highest))
    }

    /// What an inspection at age `at` must find for the target to hold `until` a later age: the
    /// action if degradation were just slow enough. `None` for a model without degradation, or if no
    /// pace is slow enough.
    pub fn confirming_action(&self, target: F, at: F, until: F, numbers: &mut [F]) -> Option<Action<F>> {
        let slowed = |pull: F| {
            let mut updated = self.updated?;
            updated.pace = (-pull).exp();
            Some(self.clone().with_readings(updated))
        };
        let slower = self.meeting(&slowed, target, until, numbers)?;
        slower.ask(numbers, |analysis| analysis.action(at))
    }

    fn ask<T>(&self, numbers: &mut [F], question: impl FnOnce(&mut Analysis<F>) -> Option<T>) -> Option<T> {
        // A change can take an input's scatter away, and its correlations with it.
        let scatters =
            |input: usize| self.distributions.get(input).is_some_and(|input| input.as_constant().is_none());
        let live = self.correlations.iter().filter(|pair| scatters(pair.first) && scatters(pair.second));
        let correlations: heapless::Vec<_, MOST_PAIRS> = live.copied().take(MOST_PAIRS).collect();
        let limit_state = self.updated.as_ref().map_or(self.model.limit_state(), Updated::limit_state);
        let problem = Problem::new(limit_state, &self.distributions).ok()?.with_correlations(&correlations);
        question(&mut Analysis::forgetful(&problem, self.settings, numbers).ok()?)
    }

    fn pulled(&self, lever: Lever, pull: F) -> Option<Self> {
        let mut study = self.clone();
        let input = &mut study.distributions[self.model.position(lever.input())?];
        let (factor, offset) = match lever {
            Lever::Add(_) => (F::ONE, input.moments().mean * pull.exp_m1()),
            Lever::Raise(_) => (pull.exp(), F::ZERO),
            Lever::Lower(_) => ((-pull).exp(), F::ZERO),
        };
        *input = input.rescaled(factor, offset).ok()?;
        Some(study)
    }

    /// The weakest pull that meets the target, by secants kept within a bracket.
    fn meeting(
        &self,
        pulled: &dyn Fn(F) -> Option<Self>,
        target: F,
        age: F,
        numbers: &mut [F],
    ) -> Option<Self> {
        let mut excess = |pull| match pulled(pull)?.index(age, numbers) {
            Index::Value { beta, .. } | Index::Above(beta) | Index::Below(beta) => Some(beta - target),
            Index::Unresolved => None,
        };
        let mut previous = (F::ZERO, excess(F::ZERO)?);
        if previous.1 >= F::ZERO {
            return Some(self.clone());
        }
        let (mut weak, mut enough, mut pull) = (F::ZERO, None, F::of(PULLS.0));
        for _ in 0..MOST_TRIALS {
            let reached = excess(pull)?;
            if reached.abs() <= F::of(CLOSE) {
                return pulled(pull);
            }
            if reached > F::ZERO {
                enough = Some(pull);
            } else if pull >= F::of(PULLS.1) {
                return None;
            } else {
                weak = pull;
            }
            let secant = pull - reached * (pull - previous.0) / (reached - previous.1);
            previous = (pull, reached);
            pull = match enough {
                Some(enough) if secant > weak && secant < enough => secant,
                Some(enough) => F::HALF * (weak + enough),
                None if secant > weak => secant.min(F::of(5.0) * weak).min(F::of(PULLS.1)),
                None => (F::TWO * weak).min(F::of(PULLS.1)),
            };
        }
        pulled(enough?)
    }
}
