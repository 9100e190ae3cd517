use super::proposal::{Plan, apply_blur};
use super::{HostPlan, Observed, SMALL_ROOM, Wanted, draw_scores};
use crate::features::HAS_SURVEYS;
use crate::math::{Float, Tails, linear, normal};
use crate::reliability::grid::NODES;
use crate::reliability::method::{Tally, outcome};
use crate::reliability::space::Space;
use crate::reliability::{Age, MAX_INPUTS};
use crate::sampling::Sobol;

/// A lighter sample counts for nothing, and its square would underflow in `f32`.
const LEAST_WEIGHT: f64 = 1e-25;
/// Far beyond the highest index that is told.
const LEAST_CHANCE: f64 = 1e-20;
/// The share of samples with the prior's own scatter, which bounds the weights where readings narrow the rest:
/// on a node, and on a host.
const DEFENSIVE_SHARES: [f64; 2] = [0.2, 0.1];
/// The mode's share of the rest, where there are design points too.
const MODE_SHARE: f64 = 0.4;
/// A host tempers the likelihood where less than this share of its samples would count.
const LEAST_EFFICIENCY: f64 = 0.005;
const TRIALS: usize = 8;
const TRIAL_SAMPLES: usize = 192;
/// Times the mean weight. A trial sample beyond the first shows a gap. All are cut at the second, about the root of the most samples (Ionides 2008).
const HEAVY: (f64, f64) = (16.0, 400.0);

impl<F: Float, const ROOM: usize> Plan<F, ROOM> {
    /// Of the samples: with the prior's scatter, around the mode, and around each design point.
    #[inline(always)]
    pub(super) fn shares(&self) -> [F; 3] {
        let defensive =
            F::of(if self.is_narrowed { DEFENSIVE_SHARES[usize::from(ROOM > SMALL_ROOM)] } else { 0.0 });
        let of_mode = (F::ONE - defensive) * if self.centres > 1 { F::of(MODE_SHARE) } else { F::ONE };
        [defensive, of_mode, (F::ONE - defensive - of_mode) / F::count(self.centres.max(2) - 1)]
    }
}

impl<F: Float> HostPlan<F> {
    /// Enough for moments and ranks, which the far ends of the ridge hardly move.
    pub(super) fn around_mode(state: &dyn Observed<F>, space: &Space<F>, storage: &mut [F]) -> Self {
        Self::new(state, space, F::of(LEAST_EFFICIENCY), storage)
    }

    /// With centres added where trial samples weigh most: the ridge goes on there, beyond what the mode's curvature tells.
    pub(super) fn tried(state: &dyn Observed<F>, space: &Space<F>, storage: &mut [F]) -> Self {
        let mut plan = Self::around_mode(state, space, storage);
        let size = space.dimensions();
        let (scores, heaviest) = (&mut [F::ZERO; MAX_INPUTS][..size], &mut [F::ZERO; MAX_INPUTS][..size]);
        let mut mean = F::INFINITY;
        for trial in (0..TRIALS).filter(|_| state.residual_count() * size > 0) {
            let (sampler, mut most, mut total) =
                (Sampler::new(state, space, &plan, storage), F::ZERO, F::ZERO);
            for index in trial * TRIAL_SAMPLES..(trial + 1) * TRIAL_SAMPLES {
                let weight = sampler.draw(Sobol::new(0), index, scores, &[], &mut []);
                total += weight;
                if weight > most {
                    most = weight;
                    heaviest.copy_from_slice(scores);
                }
            }
            mean = total / F::count(TRIAL_SAMPLES);
            if most <= F::of(HEAVY.0) * mean {
                break;
            }
            plan.add_centre(heaviest, state, space, storage);
        }
        plan.cut_at(if mean > F::ZERO { F::of(HEAVY.1) * mean } else { F::INFINITY })
    }
}

/// Draws weighted samples by a [`Plan`], whose numbers are in `storage`.
pub struct Sampler<'a, F, const ROOM: usize> {
    /// The cover's position, if it scatters and so can be integrated in closed form.
    cover: Option<usize>,
    state: &'a dyn Observed<F>,
    space: &'a Space<'a, F>,
    plan: &'a Plan<F, ROOM>,
    storage: &'a [F],
}

impl<'a, F: Float, const ROOM: usize> Sampler<'a, F, ROOM> {
    pub fn new(
        state: &'a dyn Observed<F>,
        space: &'a Space<'a, F>,
        plan: &'a Plan<F, ROOM>,
        storage: &'a [F],
    ) -> Self {
        let cover = state.cover().filter(|&cover| space.input(cover).as_constant().is_none());
        Self { cover, state, space, plan, storage }
    }

    /// Adds one sample to the tally of each age, with the cover in closed form where it can be.
    #[inline(never)]
    pub fn add(&self, sobol: Sobol, index: usize, group: usize, ages: &[Age<F>], tallies: &mut [Tally<F>]) {
        let (mut scores, mut results) = ([F::ZERO; ROOM], [F::ZERO; NODES]);
        let scores = &mut scores[..self.space.dimensions()];
        let weight = self.draw(sobol, index, scores, ages, &mut results[..ages.len()]);
        if weight > F::of(LEAST_WEIGHT) {
            let is_tied =
                |&cover: &usize| (ROOM > SMALL_ROOM || HAS_SURVEYS) && self.space.is_correlated(cover);
            let given_others = self
                .cover
                .filter(is_tied)
                .and_then(|cover| Plan::<F, ROOM>::centre_cover(cover, self.space, scores));
            let fails = |cover: usize, front: F| {
                let chance = self.space.input(cover).tails(front);
                floored(
                    given_others
                        .map_or(chance, |(mean, sd)| normal::tails((normal::score(chance) - mean) / sd)),
                )
            };
            for (tally, &result) in tallies.iter_mut().zip(&results) {
                tally.add(
                    group,
                    weight,
                    self.cover.map_or_else(|| outcome(result), |cover| fails(cover, result)),
                );
            }
        }
    }

    /// Writes a sample's scores and its fronts or margins, and gives its weight.
    pub(super) fn draw(
        &self,
        sobol: Sobol,
        index: usize,
        scores: &mut [F],
        ages: &[Age<F>],
        results: &mut [F],
    ) -> F {
        let (plan, dimensions) = (self.plan, scores.len());
        let centre = |number| plan.centre(number, self.storage, dimensions);
        let [defensive, of_mode, of_each] = plan.shares();

        let pick = if const { ROOM <= SMALL_ROOM } {
            Sobol::first_coordinate(index, 0)
        } else {
            sobol.coordinates(index as u32).next().unwrap_or(F::HALF)
        } - defensive;
        let chosen = if pick < of_mode {
            0
        } else {
            (1 + ((pick - of_mode) / of_each).whole().min(NODES)).min(plan.centres - 1)
        };
        let (origin, lower) = centre(chosen);
        draw_scores::<F, ROOM>((sobol, index), 1, scores);
        if pick >= F::ZERO && plan.is_narrowed {
            linear::multiply_lower(lower, scores);
        }
        (0..dimensions).for_each(|at| scores[at] += origin[at]);

        let (mut values, mut residuals) = ([F::ZERO; ROOM], [F::ZERO; ROOM]);
        let (values, residuals) =
            (&mut values[..self.space.inputs()], &mut residuals[..self.state.residual_count()]);
        self.space.place(scores, values);
        self.state.observe(
            values,
            residuals,
            ages,
            if self.cover.is_some() { Wanted::Fronts } else { Wanted::Outcomes },
            results,
        );
        apply_blur::<F, ROOM>(plan.blur(self.storage), residuals);
        residuals
            .iter_mut()
            .zip(plan.offsets(self.storage, dimensions))
            .for_each(|(residual, &offset)| *residual += offset);

        // Each density is taken over the posterior's, so that none underflows.
        let squares =
            linear::dot(scores, scores) + linear::dot(residuals, residuals) / plan.tempering - plan.lowest;
        let mut total = F::ZERO;
        if plan.is_narrowed {
            let (mode, mut own) = (centre(0).0, F::ZERO);
            (0..dimensions).for_each(|at| own += (scores[at] - mode[at]).squared());
            total = defensive * (F::HALF * (squares - own)).exp();
        }
        for number in 0..plan.centres {
            let (own, volume) = plan.distance_from(number, scores, self.storage);
            total += if number == 0 { of_mode } else { of_each } / volume * (F::HALF * (squares - own)).exp();
        }
        Some(F::ONE / (total * plan.volume))
            .filter(|weight| weight.is_finite())
            .map_or(F::ZERO, |weight| weight.min(plan.heaviest))
    }
}

/// A chance that has underflowed is still known to be tiny, which "no failure among the samples" is not.
fn floored<F: Float>(chance: Tails<F>) -> Tails<F> {
    let floor = |chance: F| if chance < F::of(LEAST_CHANCE) { F::of(LEAST_CHANCE) } else { chance };
    Tails { below: floor(chance.below), above: floor(chance.above) }
}
