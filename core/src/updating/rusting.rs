//! A member whose bars have begun to corrode: its chance of failure after so many years of that.

use super::weakening::{LAST_YEAR_DECAY, Member, last_year_counts};
use crate::math::{Float, Tails, kernel};
use crate::model::{Model, Reinforced};
use crate::reliability::{
    Age, BLOCK_POINTS, Evaluate, Field, Output, SCRAMBLES, Settings, Timing, sample_around, sample_of,
};
use crate::sampling::{Key, Shelf};

/// The hazard is stored for no corrosion, and for 1 to 1,010 years of it, each this many times the last.
pub const DURATIONS: usize = 33;
pub const DURATION_RATIO: f64 = 1.25;
/// The years of corrosion whose design points are sampled around.
const AIMS: [f64; 9] = [0.0, 2.0, 4.0, 7.0, 12.0, 20.0, 35.0, 60.0, 100.0];
/// The blocks of a batch.
const BATCH: usize = 4 * SCRAMBLES;
/// A year's hazard is kept within these, far beyond any index that is told.
const HAZARDS: (f64, f64) = (1e-25, 1e4);
/// The rows of a block: the weights, the hazard of a sound year, and what each duration of corrosion adds.
const ROWS: usize = 1 + DURATIONS;

pub fn duration<F: Float>(node: usize) -> F {
    if node == 0 { F::ZERO } else { (F::count(node - 1) * F::of(DURATION_RATIO).ln()).exp() }
}

/// Its inputs are those of the capacity model, the bars' diameter, the pitting factor and the corrosion rate. Its age
/// counts from the start of corrosion.
pub struct Rusting<F> {
    pub capacity: Model,
    pub model: Reinforced<F>,
    /// The position of the yearly load.
    pub load: usize,
    /// Whether the hazards of the years add up, or one year counts alone.
    pub accumulates: bool,
}

impl<F: Float> Rusting<F> {
    fn member(&self, points: &[F], count: usize, sample: usize) -> Member<F> {
        let point: heapless::Vec<F, { super::MAX_CHAIN_INPUTS }> =
            sample_of(points, count, sample).take(self.inputs()).collect();
        let (capacity, bars) = point.split_at(self.capacity.inputs().len());
        Member::new(self.model, capacity, [bars[0], bars[1], bars[2]])
    }

    /// For each scramble, the chance of failure by an age after each duration, from so many batches.
    pub fn chances<'s>(
        &self,
        field: Field<F>,
        (shelf, settings): (&'s dyn Shelf, Settings),
        (age, batches): (F, usize),
        scratch: &mut [F],
    ) -> &'s [[f32; DURATIONS]] {
        let key = Key::new(self.capacity.name())
            .and(self.accumulates.into())
            .and_key(field.space.key(&[]))
            .and(settings.seed);
        let years = if self.accumulates { age.single() } else { 1.0 };
        let table =
            key.and_count(batches).and_numbers(&[years]).fetch(shelf, SCRAMBLES * DURATIONS, &mut |table| {
                let (table, mut totals) = (table.as_chunks_mut::<DURATIONS>().0, [0.0; SCRAMBLES]);
                for batch in 0..batches {
                    let rows = key.and_count(batch).fetch(shelf, BATCH * ROWS * BLOCK_POINTS, &mut |rows| {
                        self.draw(field, settings, batch, rows.as_chunks_mut().0, scratch)
                    });
                    for (scramble, block) in (0..SCRAMBLES).cycle().zip(rows.as_chunks().0.chunks_exact(ROWS))
                    {
                        totals[scramble] += add_chances(block, years, &mut table[scramble]);
                    }
                }
                table
                    .iter_mut()
                    .zip(totals)
                    .for_each(|(sums, total)| sums.iter_mut().for_each(|sum| *sum /= total));
            });
        table.as_chunks().0
    }

    fn draw(
        &self,
        field: Field<F>,
        settings: Settings,
        batch: usize,
        rows: &mut [[f32; BLOCK_POINTS]],
        scratch: &mut [F],
    ) {
        let (ages, load, mut blocks) =
            (AIMS.map(|age| Age::new(F::of(age))), field.space.input(self.load), rows.chunks_exact_mut(ROWS));
        sample_around(
            field,
            (&ages, self.load),
            settings,
            batch * BATCH..(batch + 1) * BATCH,
            scratch,
            &mut |points, weights| {
                let Some([own_weights, rows @ ..]) = blocks.next() else { return };
                *own_weights = weights.map(F::single);
                let members: [_; BLOCK_POINTS] =
                    core::array::from_fn(|at| self.member(points, BLOCK_POINTS, at).under(self.load, F::ONE));
                let [mut sound, mut before, mut integral, mut above] = [[F::ZERO; BLOCK_POINTS]; 4];
                for (node, row) in rows.iter_mut().enumerate() {
                    let (years, span) =
                        (duration::<F>(node), duration::<F>(node) - duration(node.max(1) - 1));
                    let mut hazards = members.each_ref().map(|member| member.load_borne(years));
                    load.tails_of(&mut hazards, &mut above);
                    kernel::wide(
                        #[inline(always)]
                        || {
                            for at in 0..BLOCK_POINTS {
                                let hazard = kernel::hazard(Tails { below: above[at], above: hazards[at] })
                                    .within(F::of(HAZARDS.0), F::of(HAZARDS.1));
                                (sound[at], before[at]) =
                                    if node == 0 { (hazard, hazard) } else { (sound[at], before[at]) };
                                // Between two durations the hazard is taken as exponential.
                                let rise = kernel::ln(hazard / before[at])
                                    .within(F::of(LAST_YEAR_DECAY).squared(), F::INFINITY);
                                integral[at] += span * hazard * kernel::of_hazard(rise).below / rise;
                                let added = (hazard - sound[at]).within(F::ZERO, F::INFINITY);
                                let all = integral[at] - years * sound[at]
                                    + added * last_year_counts(rise / span.max(F::EPSILON));
                                let added = if self.accumulates {
                                    all.within(added, added * (years + F::ONE))
                                } else {
                                    added
                                };
                                (row[at], before[at]) =
                                    (F::single(if node == 0 { hazard } else { added }), hazard);
                            }
                        },
                    );
                }
            },
        );
    }
}

/// Adds a block's weighted chances for each duration, and gives its weight.
#[inline(never)]
fn add_chances(block: &[[f32; BLOCK_POINTS]], years: f32, sums: &mut [f32; DURATIONS]) -> f32 {
    let (weights, sound) = (&block[0], &block[1]);
    kernel::wide(
        #[inline(always)]
        || {
            for (node, (sum, added)) in sums.iter_mut().zip(&block[1..]).enumerate() {
                let (mut chances, counts) = ([0.0; BLOCK_POINTS], f32::from(u8::from(node > 0)));
                for at in 0..BLOCK_POINTS {
                    chances[at] =
                        weights[at] * kernel::of_hazard(years * sound[at] + counts * added[at]).below;
                }
                *sum += kernel::sum(&chances, |chance| chance);
            }
            kernel::sum(weights, |weight| weight)
        },
    )
}

impl<F: Float> Evaluate<F> for Rusting<F> {
    fn inputs(&self) -> usize {
        self.capacity.inputs().len() + 3
    }

    fn timing(&self) -> Timing {
        Timing::Weakening
    }

    fn evaluate(&self, _: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let count = out.len() / ages.len();
        for sample in 0..count {
            let member = self.member(points, count, sample);
            let slots = out[sample..].iter_mut().step_by(count).zip(ages);
            slots.for_each(|(slot, age)| *slot = member.after(age.years).reserve());
        }
    }
}
