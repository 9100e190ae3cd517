//! The values that just meet a target.

use super::Study;
use crate::math::Float;
use crate::model::Lever;
use crate::reliability::{Action, Index};

/// A change of 0.02 % is finer than any limit is printed.
const NARROWEST_BRACKET: f64 = 2e-4;
/// Until the target is bracketed, a change grows by this factor where the secant is no guide.
const BLIND_GROWTH: f64 = 4.0;
/// A flat index must not throw the search to the end of its range.
const MOST_GROWTH: f64 = 6.0;
/// A search ends when the index is this close to the target.
const CLOSE: f64 = 0.002;
const LAST_STEP: f64 = 0.01;
const MOST_TRIALS: usize = 24;
/// The first and the strongest change, as the logarithm of a factor.
pub(super) const PULLS: (f64, f64) = (0.15, 4.0);
/// A placement's sd is sought between this in mm, and this share of its mean.
const SD_RANGE: (f64, f64) = (0.2, 0.6);

/// How far one input may go while all others stay as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit<F> {
    /// This value gives the target.
    At(F),
    /// Every value that a structure can have meets the target.
    Any,
    /// None does.
    Unreachable,
    /// The index could not be resolved well enough to tell.
    Unresolved,
}

impl<F> Limit<F> {
    /// The value, if there is one.
    pub fn value(self) -> Option<F> {
        if let Self::At(value) = self { Some(value) } else { None }
    }

    pub(super) fn map(self, function: impl FnOnce(F) -> F) -> Self {
        if let Self::At(value) = self { Self::At(function(value)) } else { self }
    }
}

impl<F: Float> Study<'_, F> {
    /// The mean of the lever's input at which the index is `target` at `age`.
    pub fn limit(&self, lever: Lever, target: F, age: F, numbers: &mut [F]) -> Limit<F> {
        let Some(((_, declared), input)) = self.find(lever.input()).zip(self.input(lever.input())) else {
            return Limit::Unresolved;
        };
        let start =
            Some(input.moments().mean).filter(|&mean| mean > F::ZERO).unwrap_or(F::of(declared.typical));
        let sign = if lever.is_increase() { F::ONE } else { -F::ONE };
        let mean = |pull: F| start * (sign * pull).exp();
        let [first, second] =
            [declared.range.0, declared.range.1].map(|end| sign * (F::of(end) / start).ln());
        let index = |pull| Some(self.with_mean(lever, mean(pull))?.index(age, numbers));
        solve(index, target, (first.min(second), first.max(second))).map(mean)
    }

    /// The greatest sd of the placement, the first of [`Self::controls`], that meets `target` at `age`.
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
    /// # let study = betaline_core::decision::Study::new(model, &problem, Settings::default(), Basis::Probability)?;
    /// let sd = study.scatter_limit(2.0, 100.0, numbers).value().ok_or("no limit")?;
    /// assert!((sd - 5.0).abs() < 0.02);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scatter_limit(&self, target: F, age: F, numbers: &mut [F]) -> Limit<F> {
        let name = self.controls()[0].input();
        let Some(moments) = self.input(name).map(|input| input.moments()) else { return Limit::Unresolved };
        let (least, most) = (F::of(SD_RANGE.0), (F::of(SD_RANGE.1) * moments.mean).max(moments.sd));
        let start = moments.sd.max(F::TWO).min(most);
        let sd = |pull: F| start * (-pull).exp();
        let index = |pull| Some(self.with_sd(name, sd(pull))?.index(age, numbers));
        solve(index, target, ((start / most).ln(), (start / least).ln())).map(sd)
    }

    /// What an inspection at age `at` may find for the target to hold `until` a later age: the action if
    /// degradation were just slow enough. `None` for a model without degradation, or if no pace decides it.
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
    /// # let study = betaline_core::decision::Study::new(model, &problem, Settings::default(), Basis::Probability)?;
    /// let depth = study.confirming_action(1.5, 25.0, 100.0, numbers).ok_or("no pace decides it")?;
    /// assert!((depth.mean - 19.0).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn confirming_action(&self, target: F, at: F, until: F, numbers: &mut [F]) -> Option<Action<F>> {
        let slowed = |pull: F| {
            let mut updated = self.updated?;
            updated.pace = (-pull).exp();
            Some(self.clone().with_readings(updated))
        };
        let pull = solve(|pull| Some(slowed(pull)?.index(until, numbers)), target, (-F::ONE, F::INFINITY))
            .value()?;
        slowed(pull)?.action(at, numbers)
    }
}

/// The pull within `bounds` at which an index that rises with it is the target: by secants from 0, kept
/// within a bracket.
pub(super) fn solve<F: Float>(
    mut index: impl FnMut(F) -> Option<Index<F>>,
    target: F,
    bounds: (F, F),
) -> Limit<F> {
    let (lowest, highest) =
        (bounds.0.within(-F::of(PULLS.1), F::ZERO), bounds.1.within(F::ZERO, F::of(PULLS.1)));
    let (mut weak, mut enough, mut pull, mut previous) = (None, None, F::ZERO, None::<(F, F)>);
    for _ in 0..MOST_TRIALS {
        let excess = match index(pull) {
            Some(Index::Value { beta, .. }) if (beta - target).abs() <= F::of(CLOSE) => {
                // A last secant costs no trial, and is good for a small step.
                let step =
                    previous.map(|(before, was)| (beta - target) * (pull - before) / (was - (beta - target)));
                return Limit::At(
                    pull + step.filter(|step| step.abs() < F::of(LAST_STEP)).unwrap_or(F::ZERO),
                );
            }
            Some(Index::Value { beta, .. }) => beta - target,
            Some(Index::Above(bound)) if bound >= target => bound - target + F::of(CLOSE),
            Some(Index::Below(bound)) if bound <= target => bound - target - F::of(CLOSE),
            _ => return Limit::Unresolved,
        };
        *(if excess > F::ZERO { &mut enough } else { &mut weak }) = Some(pull);
        let secant =
            previous.map_or(F::NAN, |(before, was)| pull - excess * (pull - before) / (excess - was));
        previous = Some((pull, excess));
        pull = match (weak, enough) {
            // Sampling noise can step over the target.
            (Some(weak), Some(enough)) if enough - weak < F::of(NARROWEST_BRACKET) => break,
            (Some(weak), Some(enough)) if secant > weak && secant < enough => secant,
            (Some(weak), Some(enough)) => F::HALF * (weak + enough),
            (Some(_), None) if pull >= highest => return Limit::Unreachable,
            (None, _) if pull <= lowest => return Limit::Any,
            _ if pull == F::ZERO => {
                F::of(if excess > F::ZERO { -PULLS.0 } else { PULLS.0 }).within(lowest, highest)
            }
            _ => {
                let growth =
                    Some(secant / pull).filter(|&growth| growth > F::ONE).unwrap_or(F::of(BLIND_GROWTH));
                (pull * growth.min(F::of(MOST_GROWTH))).within(lowest, highest)
            }
        };
    }
    weak.and(enough).map_or(Limit::Unresolved, Limit::At)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pull at which `beta` is 1.5, and the trials that it took. Beyond ±`known` there is only a bound.
    fn solved(beta: fn(f64) -> f64, known: f64) -> (Limit<f64>, usize) {
        let mut trials = 0;
        let index = |pull| {
            trials += 1;
            Some(match beta(pull) {
                beta if beta > known => Index::Above(known),
                beta if beta < -known => Index::Below(-known),
                beta => Index::Value { beta, error: None },
            })
        };
        (solve(index, 1.5, (-4.0, 4.0)), trials)
    }

    #[test]
    fn a_straight_index_takes_three_trials() {
        assert_eq!([solved(|pull| 1.0 + 4.0 * pull, 8.0).1, solved(|pull| 2.0 + pull, 8.0).1], [3, 3]);
    }

    #[test]
    fn bounds_and_steps_are_closed_in_on() {
        let shapes: [fn(f64) -> f64; 3] = [
            |pull| 1.5 + 200.0 * (pull - 0.7),
            |pull| 1.5 + 200.0 * (pull + 0.7),
            |pull| if pull < 0.7 { 1.4 } else { 1.7 },
        ];
        for (limit, trials) in shapes.map(|beta| solved(beta, 3.0)) {
            assert!(
                limit.value().is_some_and(|pull| (pull.abs() - 0.7).abs() < 2e-4) && trials < MOST_TRIALS
            );
        }
    }

    #[test]
    fn a_bound_that_does_not_tell_gives_no_limit() {
        assert_eq!(solved(|pull| 2.0 + pull, 1.0).0, Limit::Unresolved);
        assert_eq!(solve(|_| Some(Index::Below(2.0)), 1.5, (-4.0, 4.0)), Limit::Unresolved);
    }
}
