use super::proposal::{Layout, Plan};
use super::{Observed, SMALL_ROOM, Wanted, draw_scores};
use crate::distribution::Distribution;
use crate::math::{Float, Tails, linear};
use crate::reliability::Age;
use crate::reliability::grid::NODES;
use crate::reliability::method::{Tally, outcome};
use crate::reliability::space::Space;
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

/// Draws weighted samples by a [`Plan`], whose numbers are in `storage`.
pub struct Sampler<'a, F, const ROOM: usize> {
    /// The cover's distribution, where it can be integrated in closed form.
    cover: Option<&'a Distribution<F>>,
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
        let cover = state.cover().and_then(|cover| space.independent(cover)).map(|(_, cover)| cover);
        Self { cover, state, space, plan, storage }
    }

    /// Adds one sample to the tally of each age, with the cover in closed form where it can be.
    #[inline(never)]
    pub fn add(&self, sobol: Sobol, index: usize, group: usize, ages: &[Age<F>], tallies: &mut [Tally<F>]) {
        let (mut scores, mut results) = ([F::ZERO; ROOM], [F::ZERO; NODES]);
        let weight =
            self.draw(sobol, index, &mut scores[..self.space.dimensions()], ages, &mut results[..ages.len()]);
        if weight > F::of(LEAST_WEIGHT) {
            for (tally, &result) in tallies.iter_mut().zip(&results) {
                tally.add(
                    group,
                    weight,
                    self.cover.map_or_else(|| outcome(result), |cover| floored(cover.tails(result))),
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
        let Layout { centres, mode, lower, offsets } = plan.layout(self.storage, dimensions);
        let centre = |number: usize| &centres[number * dimensions..][..dimensions];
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
        let whitened = &mut [F::ZERO; ROOM][..dimensions];
        let origin = if pick < F::ZERO { mode } else { centre(chosen) };
        draw_scores::<F, ROOM>((sobol, index), 1, scores);
        #[allow(
            clippy::manual_memcpy,
            reason = "in an image built for size, a call costs more than these few copies"
        )]
        for at in 0..dimensions {
            scores[at] += origin[at];
            whitened[at] = scores[at];
        }
        if pick < F::ZERO {
            linear::solve_lower(lower, whitened);
        } else if plan.is_narrowed {
            linear::multiply_lower(lower, scores);
        }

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

        residuals.iter_mut().zip(offsets).for_each(|(residual, &offset)| *residual += offset);

        // Each density is taken over the posterior's, so that none underflows.
        let squares =
            linear::dot(scores, scores) + linear::dot(residuals, residuals) / plan.tempering - plan.lowest;
        let density = |point: &[F], centre: &[F]| {
            let own: F = point.iter().zip(centre).map(|(&at, &middle)| (at - middle).squared()).sum();
            (F::HALF * (squares - own)).exp()
        };
        let share = |number| if number == 0 { of_mode } else { of_each };
        let narrow: F =
            (0..plan.centres).map(|number| share(number) * density(whitened, centre(number))).sum();
        let wide = if plan.is_narrowed { defensive * density(scores, mode) * plan.volume } else { F::ZERO };
        Some(F::ONE / (narrow + wide))
            .filter(|weight| weight.is_finite())
            .map_or(F::ZERO, |weight| weight.min(plan.heaviest))
    }
}

/// A chance that has underflowed is still known to be tiny, which "no failure among the samples" is not.
fn floored<F: Float>(chance: Tails<F>) -> Tails<F> {
    let floor = |chance: F| if chance < F::of(LEAST_CHANCE) { F::of(LEAST_CHANCE) } else { chance };
    Tails { below: floor(chance.below), above: floor(chance.above) }
}
