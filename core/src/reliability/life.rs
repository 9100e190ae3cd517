//! The service life: when the index first falls below its target.

use super::grid::NODES;
use super::{Analysis, Basis, Index, Period, Timing};
use crate::math::{Float, root};

/// In years: twice the design life of a bridge.
const SHORTEST_HORIZON: f64 = 200.0;
/// In years. Nodes that are closer than this are young ones.
const SHORT_SPAN: f64 = 2.0;
/// So many steps between them find a life to days, even where each can only halve the span.
const YOUNG_STEPS: usize = 8;
/// A step takes at least this share off the span, or else a curve that bends would stall the search.
const LEAST_STEP: f64 = 0.1;

/// The age at which an index first falls below its target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ServiceLife<F> {
    /// This many years; 0 if the index starts below the target.
    Years(F),
    /// More than this many years: the horizon of the analysis, or an age in its later half beyond which the index is not resolved.
    Beyond(F),
    /// The index could not be resolved well enough to tell.
    Unresolved,
}

impl<F: Float> ServiceLife<F> {
    /// The years, if the index does fall below the target.
    pub fn years(&self) -> Option<F> {
        match *self {
            Self::Years(years) => Some(years),
            _ => None,
        }
    }
}

/// How far to look for the end of the service life: 200 years, or twice the design life if that is more.
pub fn life_horizon<F: Float>(design_life: F) -> F {
    (F::TWO * design_life).max(F::of(SHORTEST_HORIZON))
}

impl<F: Float> Analysis<'_, F> {
    /// The age at which the deciding index first falls below `target`.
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
    /// let horizon = betaline_core::reliability::life_horizon(50.0);
    /// let slots = &mut vec![Slot::default(); problem.slots_len(horizon)];
    /// let mut analysis = Analysis::new(&problem, Settings::default(), horizon, numbers, slots)?;
    /// assert_eq!(analysis.service_life(Basis::Probability, 1.25).years().map(f64::round), Some(100.0));
    /// assert_eq!(analysis.service_life(Basis::Probability, -2.0), ServiceLife::Beyond(200.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(never)]
    pub fn service_life(&mut self, basis: Basis, target: F) -> ServiceLife<F> {
        self.find_life(basis, target).unwrap_or(ServiceLife::Unresolved)
    }

    fn find_life(&mut self, basis: Basis, target: F) -> Option<ServiceLife<F>> {
        let (first, horizon, grid, timing) =
            (self.first_age(), self.horizon, self.grid, self.subject.timing());
        // The crossing is bracketed among `steps` ages, and then bisected.
        let (steps, halvings) = match timing {
            Timing::Degrading | Timing::Accumulated | Timing::Weakening => (NODES, 16),
            Timing::Constant(_) => (2, 40),
            Timing::Varying(_) => (horizon.whole() + 2, 10),
        };
        let age = |step: usize| match timing {
            Timing::Degrading => grid.age(step).years,
            Timing::Accumulated | Timing::Weakening => grid.age(step).years.max(first),
            _ if step + 1 == steps => horizon,
            _ => F::count(step).max(first),
        };
        // Just after the years that were survived, too little has been added to resolve. That ends the life, if the
        // bound is under the target.
        let survived = self.subject.survived > F::ZERO;
        let meets = |index: Index<F>| {
            index.meets(target).or((survived && matches!(index, Index::Above(_))).then_some(false))
        };
        let mut dip = None;
        let first_missed = if timing.is_smooth()
            && (basis == Basis::Probability
                || (target > F::ZERO && self.subject.field().state.observed().is_none()))
        {
            // This index only falls, as does a positive Cornell index that no spot pinches. So most nodes need not be computed.
            let (mut met, mut missed, mut is_open) = (0, steps, false);
            while met < missed {
                // Most lives end at the later nodes, whose samples the design life has drawn already.
                let middle = match (met, missed == 3 * steps / 4) {
                    (0, true) => missed.saturating_sub(2),
                    (0, false) => 3 * missed / 4,
                    _ => (met + missed) / 2,
                };
                let index = match timing {
                    Timing::Degrading => self.node_index(basis, middle),
                    _ => self.index(basis, age(middle)),
                };
                match meets(index) {
                    Some(true) => met = middle + 1,
                    found => (missed, is_open) = (middle, found.is_none()),
                }
            }
            // The life reaches at least as far as the index is resolved. From half the horizon on, that is past the design life.
            if is_open {
                let resolved = age(met.checked_sub(1)?);
                return (resolved >= F::HALF * horizon).then_some(ServiceLife::Beyond(resolved));
            }
            missed
        } else {
            let mut step = 0;
            while step < steps {
                if step > 0 && timing == Timing::Varying(Period::Point) {
                    dip = self.dip_within(age(step - 1), age(step));
                    dip = dip.filter(|&worst| self.index(basis, worst).meets(target) == Some(false));
                }
                if dip.is_some() || !self.index(basis, age(step)).meets(target)? {
                    break;
                }
                step += 1;
            }
            step
        };
        Some(match first_missed {
            0 => ServiceLife::Years(F::ZERO),
            step if step == steps => ServiceLife::Beyond(horizon),
            step => {
                let (from, to) = (age(step - 1), dip.unwrap_or(age(step)));
                if timing.is_smooth() && to - from < F::of(SHORT_SPAN) {
                    return self.young_crossing((basis, target), [from, to], &meets).map(ServiceLife::Years);
                }
                let meets = |age| meets(self.index(basis, age));
                let (last_met, first_missed) = root::bisect(meets, (from, to), halvings)?;
                ServiceLife::Years(F::HALF * (last_met + first_missed))
            }
        })
    }

    /// Young ages are the slowest, so the crossing is sought by false position, and only as closely as the index is known.
    fn young_crossing(
        &mut self,
        (basis, target): (Basis, F),
        span: [F; 2],
        meets: &dyn Fn(Index<F>) -> Option<bool>,
    ) -> Option<F> {
        let mut ends = span.map(|age| (age, self.index(basis, age).value()));
        let crossing = |[(from, first), (to, last)]: [(F, Option<F>); 2]| {
            let share = first.zip(last).filter(|(first, last)| first > last);
            from + (to - from) * share.map_or(F::HALF, |(first, last)| (first - target) / (first - last))
        };
        for _ in 0..YOUNG_STEPS {
            let edge = F::of(LEAST_STEP) * (ends[1].0 - ends[0].0);
            let age = crossing(ends).within(ends[0].0 + edge, ends[1].0 - edge);
            let index = self.index(basis, age);
            ends[usize::from(!meets(index)?)] = (age, index.value());
            if index.value().zip(index.error()).is_some_and(|(beta, error)| (beta - target).abs() < error) {
                break;
            }
        }
        Some(crossing(ends))
    }
}
