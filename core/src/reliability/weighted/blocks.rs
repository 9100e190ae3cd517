//! The samples of [`Sampler`](super::Sampler) a block at a time, in vector code, by a plan that is kept on a shelf.

use super::proposal::Layout;
use super::{HostPlan, LEAST_EFFICIENCY, MOST_RESIDUALS};
use crate::math::{Float, kernel};
use crate::reliability::Age;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Field, Space};
use crate::sampling::{Key, Shelf, Sobol};

/// The ages whose design points are sampled around, each about three times the next.
const AIMS: [f64; 5] = [130.0, 45.0, 15.0, 5.0, 1.5];
/// The numbers of a plan that are not in its storage.
const HEAD: usize = 5;

type Column<F> = [F; BLOCK_POINTS];
/// Takes a block's scores, and writes its residuals.
type Observer<'a, F> = dyn FnMut(&[F], &mut [Column<F>]) + 'a;

pub struct BlockSampler<'a, F> {
    space: &'a Space<'a, F>,
    plan: HostPlan<F>,
    layout: Layout<&'a [F]>,
}

/// Its numbers are written to the start of `scratch`.
fn stored_plan<F: Float>(
    field: Field<F>,
    (shelf, key): (&dyn Shelf, Key),
    scratch: &mut [F],
) -> Option<HostPlan<F>> {
    let (state, space) = (field.state.observed()?, field.space);
    let (dimensions, residuals) = (space.dimensions(), state.residual_count());
    let len = (HostPlan::<F>::MOST_CENTRES + 1 + dimensions) * dimensions + residuals;
    let kept = Key::new("plan").and_key(key).fetch(shelf, HEAD + len, &mut |kept| {
        let mut plan = HostPlan::new(state, space, F::of(LEAST_EFFICIENCY), scratch);
        AIMS.into_iter().for_each(|age| plan.aim_at((Age::new(F::of(age)), 0), false, state, space, scratch));
        let head = [F::count(plan.centres), plan.volume.ln(), plan.tempering, plan.lowest, plan.misfit];
        kept.iter_mut().zip(head.iter().chain(&*scratch)).for_each(|(slot, number)| *slot = number.single());
    });
    let (head, numbers) = kept.split_first_chunk::<HEAD>()?;
    scratch.iter_mut().zip(numbers).for_each(|(slot, &number)| *slot = F::widen(number));
    let [centres, ln_volume, tempering, lowest, misfit] = head.map(F::widen);
    let (centres, volume) = (centres.whole(), ln_volume.exp());
    Some(HostPlan {
        centres,
        is_narrowed: true,
        volume,
        tempering,
        heaviest: F::INFINITY,
        lowest,
        misfit,
        residuals,
    })
}

pub fn stored_plan_conflicts<F: Float>(field: Field<F>, place: (&dyn Shelf, Key), scratch: &mut [F]) -> bool {
    stored_plan(field, place, scratch).is_some_and(|plan| plan.conflicts())
}

pub fn with_stored_sampler<F: Float>(
    field: Field<F>,
    place: (&dyn Shelf, Key),
    scratch: &mut [F],
    work: &mut dyn FnMut(&BlockSampler<F>),
) {
    if let Some(plan) = stored_plan(field, place, scratch) {
        work(&BlockSampler::new(field.space, plan, scratch));
    }
}

impl<'a, F: Float> BlockSampler<'a, F> {
    pub(super) fn new(space: &'a Space<'a, F>, plan: HostPlan<F>, storage: &'a [F]) -> Self {
        Self { space, plan, layout: plan.layout(storage, space.dimensions()) }
    }

    /// Writes the scores of the block that starts at a point, and gives their weights. `observe` gets their values,
    /// and writes the residuals.
    #[inline(never)]
    pub fn draw(
        &self,
        (sobol, first): (Sobol, usize),
        scores: &mut [F; BLOCK_LEN],
        observe: &mut Observer<F>,
    ) -> Column<F> {
        let (plan, size, Layout { centres, mode, lower, offsets }) =
            (&self.plan, self.space.dimensions(), &self.layout);
        let [defensive, of_mode, of_each] = plan.shares();
        let (mut whitened, mut picks) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]);
        sobol.column(first, 0, &mut picks);
        sobol.scores(first, BLOCK_POINTS, 1, &mut whitened[..size * BLOCK_POINTS]);
        let (whitened, own) =
            (&mut whitened.as_chunks_mut::<BLOCK_POINTS>().0[..size], &mut scores.as_chunks_mut().0[..size]);
        for (sample, pick) in picks.iter().map(|&pick| pick - defensive).enumerate() {
            let chosen = if pick < of_mode {
                0
            } else {
                (1 + ((pick - of_mode) / of_each).whole()).min(plan.centres - 1)
            };
            let origin = if pick < F::ZERO { mode } else { &centres[chosen * size..][..size] };
            whitened.iter_mut().zip(origin).for_each(|(column, &at)| column[sample] += at);
        }
        // A wide sample was drawn in scores and a narrow one whitened, so each lacks the other.
        kernel::wide(
            #[inline(always)]
            || {
                for row in 0..size {
                    let (mut earlier, diagonal) = ([F::ZERO; BLOCK_POINTS], lower[row * size + row]);
                    for (column, &factor) in whitened[..row].iter().zip(&lower[row * size..]) {
                        (0..BLOCK_POINTS).for_each(|at| earlier[at] += factor * column[at]);
                    }
                    let (inverse, whitened, own): (_, _, &mut Column<F>) =
                        (F::ONE / diagonal, &mut whitened[row], &mut own[row]);
                    for at in 0..BLOCK_POINTS {
                        let (drawn, is_wide) = (whitened[at], picks[at] < defensive);
                        own[at] = if is_wide { drawn } else { earlier[at] + diagonal * drawn };
                        whitened[at] = if is_wide { (drawn - earlier[at]) * inverse } else { drawn };
                    }
                }
            },
        );
        let (mut values, mut residuals) = ([F::ZERO; BLOCK_LEN], heapless::Vec::<_, MOST_RESIDUALS>::new());
        residuals.extend(offsets.iter().map(|_| [F::ZERO; BLOCK_POINTS]));
        observe(self.space.place_block(own.as_flattened(), BLOCK_POINTS, &mut values), &mut residuals);
        kernel::wide(
            #[inline(always)]
            || {
                // Each density is taken over the posterior's, so that none underflows.
                let (mut squares, mut density) = ([-plan.lowest; BLOCK_POINTS], [F::ZERO; BLOCK_POINTS]);
                for column in &*own {
                    (0..BLOCK_POINTS).for_each(|at| squares[at] += column[at].squared());
                }
                let softness = F::ONE / plan.tempering;
                for (column, &offset) in residuals.iter().zip(*offsets) {
                    (0..BLOCK_POINTS)
                        .for_each(|at| squares[at] += softness * (column[at] + offset).squared());
                }
                for number in 0..=plan.centres {
                    let (columns, centre, share) = match number.checked_sub(1) {
                        None => (&*own, *mode, defensive * plan.volume),
                        Some(number) => (
                            &*whitened,
                            &centres[number * size..],
                            if number == 0 { of_mode } else { of_each },
                        ),
                    };
                    let mut excess = squares;
                    for (column, &middle) in columns.iter().zip(centre) {
                        (0..BLOCK_POINTS).for_each(|at| excess[at] -= (column[at] - middle).squared());
                    }
                    for at in 0..BLOCK_POINTS {
                        density[at] += share * kernel::exp(F::HALF * excess[at]);
                    }
                }
                density.map(|density| if density > F::ZERO { F::ONE / density } else { F::ZERO })
            },
        )
    }
}
