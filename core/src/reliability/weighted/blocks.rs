//! The samples of [`Sampler`](super::Sampler) a block at a time, in vector code, by a plan that is kept on a shelf.

use super::{Aim, HostPlan, MOST_RESIDUALS};
use crate::math::{Float, kernel, linear};
use crate::reliability::Age;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Field, Space};
use crate::sampling::{Key, Shelf, Sobol};

/// The ages whose design points are sampled around, each about three times the next.
const AIMS: [f64; 5] = [130.0, 45.0, 15.0, 5.0, 1.5];
/// The numbers of a plan that are not in its storage.
const HEAD: usize = 6;

type Column<F> = [F; BLOCK_POINTS];
/// Takes a block's scores, and writes its residuals.
type Observer<'a, F> = dyn FnMut(&[F], &mut [Column<F>]) + 'a;

pub struct BlockSampler<'a, F> {
    space: &'a Space<'a, F>,
    plan: HostPlan<F>,
    storage: &'a [F],
}

/// Its numbers are written to the start of `scratch`.
fn stored_plan<F: Float>(
    field: Field<F>,
    (shelf, key): (&dyn Shelf, Key),
    scratch: &mut [F],
) -> Option<HostPlan<F>> {
    let (state, space) = (field.state.observed()?, field.space);
    let (dimensions, residuals) = (space.dimensions(), state.residual_count());
    let factors = HostPlan::<F>::factors_in(scratch.len(), dimensions, residuals);
    let len = HostPlan::<F>::kept_len(dimensions, residuals, factors);
    let kept = Key::new("plan").and_key(key).fetch(shelf, HEAD + len, &mut |kept| {
        let mut plan = HostPlan::tried(state, space, scratch);
        // Stored fronts integrate only a cover that is independent.
        let cover = state.cover().filter(|&cover| !space.is_correlated(cover));
        for age in AIMS {
            plan.aim_at(Aim { cover, ..Aim::at(Age::new(F::of(age)), state) }, state, space, scratch);
        }
        let head = [
            F::count(plan.centres),
            plan.volume.ln(),
            plan.heaviest.ln(),
            plan.tempering,
            plan.lowest,
            plan.misfit,
        ];
        kept.iter_mut().zip(head.iter().chain(&*scratch)).for_each(|(slot, number)| *slot = number.single());
    });
    let (head, numbers) = kept.split_first_chunk::<HEAD>()?;
    scratch.iter_mut().zip(numbers).for_each(|(slot, &number)| *slot = F::widen(number));
    let [centres, ln_volume, ln_heaviest, tempering, lowest, misfit] = head.map(F::widen);
    let (centres, volume) = (centres.whole(), ln_volume.exp());
    Some(HostPlan {
        centres,
        factors,
        is_narrowed: true,
        volume,
        tempering,
        heaviest: ln_heaviest.exp(),
        lowest,
        misfit,
        residuals,
        blur_len: 0,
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
        Self { space, plan, storage }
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
        let (plan, size) = (&self.plan, self.space.dimensions());
        let (centre, [defensive, of_mode, of_each]) =
            (|number| plan.centre(number, self.storage, size), plan.shares());
        let (mut spare, mut picks) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]);
        sobol.column(first, 0, &mut picks);
        sobol.scores(first, BLOCK_POINTS, 1, &mut spare[..size * BLOCK_POINTS]);
        let (spare, own) =
            (&mut spare.as_chunks_mut::<BLOCK_POINTS>().0[..size], &mut scores.as_chunks_mut().0[..size]);
        kernel::wide(
            #[inline(always)]
            || {
                for (row, &middle) in centre(0).0.iter().enumerate() {
                    own[row] = spare[row].map(|drawn| middle + drawn);
                }
                // Each centre takes the samples from its share on, until a later one takes them over.
                for number in 0..plan.centres {
                    let start = if number == 0 {
                        defensive
                    } else {
                        defensive + of_mode + F::count(number - 1) * of_each
                    };
                    let (middle, lower) = centre(number);
                    for row in 0..size {
                        let drawn = combined(middle[row], &lower[row * size..], &spare[..=row]);
                        let own: &mut Column<F> = &mut own[row];
                        (0..BLOCK_POINTS)
                            .for_each(|at| own[at] = if picks[at] < start { own[at] } else { drawn[at] });
                    }
                }
            },
        );
        let (mut values, mut residuals) = ([F::ZERO; BLOCK_LEN], heapless::Vec::<_, MOST_RESIDUALS>::new());
        residuals.extend(plan.offsets(self.storage, size).iter().map(|_| [F::ZERO; BLOCK_POINTS]));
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
                for (column, &offset) in residuals.iter().zip(plan.offsets(self.storage, size)) {
                    (0..BLOCK_POINTS)
                        .for_each(|at| squares[at] += softness * (column[at] + offset).squared());
                }
                for number in 0..=plan.centres {
                    let ((middle, lower), mut excess) = (centre(number.saturating_sub(1)), squares);
                    for row in 0..size {
                        // The first are the samples with the prior's scatter.
                        let (earlier, sd) =
                            if number == 0 { (0, F::ONE) } else { (row, lower[row * size + row]) };
                        let (known, inverse) =
                            (combined(middle[row], &lower[row * size..], &spare[..earlier]), F::ONE / sd);
                        for at in 0..BLOCK_POINTS {
                            spare[row][at] = (own[row][at] - known[at]) * inverse;
                            excess[at] -= spare[row][at].squared();
                        }
                    }
                    let share = plan.volume
                        * match number {
                            0 => defensive,
                            1 => of_mode / plan.volume,
                            _ => of_each / linear::determinant(lower, size),
                        };
                    for at in 0..BLOCK_POINTS {
                        density[at] += share * kernel::exp(F::HALF * excess[at]);
                    }
                }
                density.map(
                    |density| if density > F::ZERO { (F::ONE / density).min(plan.heaviest) } else { F::ZERO },
                )
            },
        )
    }
}

/// `start`, and each column times its factor.
#[inline(always)]
fn combined<F: Float>(start: F, factors: &[F], columns: &[Column<F>]) -> Column<F> {
    let mut sums = [start; BLOCK_POINTS];
    for (column, &factor) in columns.iter().zip(factors) {
        (0..BLOCK_POINTS).for_each(|at| sums[at] += factor * column[at]);
    }
    sums
}
