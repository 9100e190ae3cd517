//! Draws a batch in steps, each of which is kept: Sobol's scores, their turn to a course, each input's values, and
//! the fronts.
//!
//! A reflection puts the first Sobol coordinate along the course, where it is spread widely. Nearly all of a chance
//! then depends on that one coordinate, and smoothly, which is where Sobol points gain most.

use super::course::{Course, NEAR};
use super::{BATCH, Lanes, Store, WEIGHT};
use crate::distribution::FINE_TABLE_LEN;
use crate::math::{Float, Real, kernel};
use crate::reliability::method::Stream;
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS};
use crate::reliability::weighted;
use crate::sampling::{Key, Sobol};

/// The mean and the sd of the distance along the course, in scores. One sample in 200 lies beyond 7.
pub(super) const ALONG: (f32, f32) = (0.9, 2.4);
/// The same for a cover that is sampled.
const OF_COVER: (f32, f32) = (-0.6, 1.4);
pub(super) const WIDENED_SD: f32 = 1.8;
/// A lighter sample changes no index up to 8, and its products would underflow.
pub(super) const LEAST_WEIGHT: f32 = 1e-16;

/// A batch on a course.
pub(super) struct Turned<'a> {
    course: Course<'a>,
    batch: usize,
    axis: usize,
    /// For each block: that score, the multiples of the mirror and of the bend that are added, and the weights.
    rows: &'a [[Lanes; 4]],
}

impl Turned<'_> {
    pub fn weights(&self, block: usize) -> &Lanes {
        &self.rows[block][3]
    }

    /// The factor on a dimension's Sobol scores.
    fn width(&self, dimension: usize) -> f32 {
        if Some(dimension) == self.course.widened && dimension != self.axis { WIDENED_SD } else { 1.0 }
    }

    /// The normal of the reflection that turns the axis to the course, or against it.
    fn mirror(&self, dimension: usize) -> f32 {
        let own = self.course.direction[dimension];
        if dimension == self.axis && own != 0.0 { own + own.signum() } else { own }
    }
}

fn narrow<F: Float>(numbers: &[F], out: &mut [f32]) {
    out.iter_mut().zip(numbers).for_each(|(slot, number)| *slot = number.single());
}

fn widen<F: Float>(numbers: &[f32], out: &mut [F]) {
    out.iter_mut().zip(numbers).for_each(|(slot, &number)| *slot = F::widen(number));
}

impl<'a, F: Float> Store<'a, F> {
    pub(super) fn fetch(&self, key: Key, rows: usize, fill: &mut dyn FnMut(&mut [Lanes])) -> &'a [Lanes] {
        key.fetch(self.shelf, BATCH * rows * BLOCK_POINTS, &mut |numbers| fill(numbers.as_chunks_mut().0))
            .as_chunks()
            .0
    }

    fn sobol(&self, scramble: usize) -> Sobol {
        Sobol::new(Stream::Stored.seed(self.settings, scramble))
    }

    pub(super) fn batch(
        &self,
        course: Course<'a>,
        batch: usize,
        rows: usize,
        scratch: &mut [F],
    ) -> &'a [Lanes] {
        self.fetch(
            Key::new("fronts").and_key(self.key).and_key(course.key).and_count(batch),
            rows,
            &mut |all| {
                match self.is_at_spot() {
                    true => self.draw_at_spot(batch, all, scratch),
                    false => self.draw(&self.turned(course, batch), all),
                }
                for weight in all.chunks_exact_mut(rows).flat_map(|block| &mut block[WEIGHT]) {
                    *weight = if *weight < LEAST_WEIGHT { 0.0 } else { *weight };
                }
            },
        )
    }

    /// Where the cover scatters and the fronts were drawn without it: for each block, covers and their weights. Thin
    /// ones are drawn more often, since they hold most of the scatter of a content.
    /// With `as_scores`, they are left as normal scores, which serve every normal cover.
    pub(super) fn covers(&self, batch: usize, as_scores: bool) -> Option<&'a [[Lanes; 2]]> {
        let space = self.field.space;
        let (dimension, cover) = space.independent(self.free_cover.filter(|_| !self.is_at_spot())?)?;
        let rows = self.fetch(
            self.key_of("covers", batch).and_count(dimension).and_key(if as_scores {
                Key::default()
            } else {
                cover.key()
            }),
            2,
            &mut |rows| {
                let mut values = [F::ZERO; BLOCK_POINTS];
                for (scores, [covers, weights]) in
                    self.sobol_scores(batch, 1 + dimension).iter().zip(rows.as_chunks_mut().0)
                {
                    kernel::wide(
                        #[inline(always)]
                        || {
                            for at in 0..BLOCK_POINTS {
                                let spread = OF_COVER.0 + OF_COVER.1 * scores[at];
                                weights[at] = OF_COVER.1
                                    * kernel::rough_exp(0.5 * (scores[at] * scores[at] - spread * spread));
                                values[at] = F::widen(spread);
                            }
                        },
                    );
                    if !as_scores {
                        self.place(dimension, &mut values);
                    }
                    narrow(&values, covers);
                }
            },
        );
        Some(rows.as_chunks().0)
    }

    /// Replaces an input's own scores by its values.
    fn place(&self, dimension: usize, scores: &mut [F]) {
        let (input, mut table) =
            (self.input(self.field.space.input_of(dimension)), [F::ZERO; FINE_TABLE_LEN]);
        if !input.wants_fine_table() {
            return input.at_scores(scores, self.field.space.table(dimension));
        }
        let kept = Key::new("fine table").and_key(input.key_of_shape()).fetch(
            self.shelf,
            table.len(),
            &mut |kept| {
                input.tabulate_finely(&mut table);
                narrow(&table, kept);
            },
        );
        widen(kept, &mut table);
        input.at_scores(scores, &table);
    }

    pub(super) fn key_of(&self, kind: &str, batch: usize) -> Key {
        Key::new(kind).and(self.settings.seed).and_count(batch)
    }

    /// A row for each block.
    fn sobol_scores(&self, batch: usize, coordinate: usize) -> &'a [Lanes] {
        self.fetch(self.key_of("scores", batch).and_count(coordinate), 1, &mut |rows| {
            for (scramble, row) in rows.iter_mut().enumerate() {
                self.sobol(scramble).scores(batch * BLOCK_POINTS, BLOCK_POINTS, coordinate, row);
            }
        })
    }

    pub(super) fn turned(&self, course: Course<'a>, batch: usize) -> Turned<'a> {
        let Course { direction, bend, .. } = course;
        let axis = course.axis();
        let plan = Turned { course, batch, axis, rows: &[] };
        let rows = self.fetch(self.key_of("turn", batch).and_key(course.key), 4, &mut |rows| {
            let rows: &mut [[Lanes; 4]] = rows.as_chunks_mut().0;
            let (steepest, sign) = (direction[axis].abs(), -direction[axis].signum());
            let [mut mirrored, mut aside, mut widening] = [[[0.0; BLOCK_POINTS]; BATCH]; 3];
            // The bend, reflected back, has no part along the axis.
            let turn = bend[axis] * direction[axis].signum() / (1.0 + steepest);
            for dimension in (0..direction.len()).filter(|&own| own != axis) {
                let (mirror, scores) =
                    (plan.mirror(dimension), self.sobol_scores(batch, 1 + dimension).as_flattened());
                let width = plan.width(dimension);
                for (squares, score) in
                    widening.as_flattened_mut().iter_mut().zip(scores).filter(|_| width > 1.0)
                {
                    *squares = (width * width - 1.0) * score * score - 2.0 * kernel::ln(width);
                }
                for (sums, factor) in [(&mut mirrored, mirror), (&mut aside, bend[dimension] - turn * mirror)]
                {
                    sums.as_flattened_mut()
                        .iter_mut()
                        .zip(scores)
                        .for_each(|(sum, score)| *sum += width * factor * score);
                }
            }
            let (spread, bend_squared) = (
                if steepest > 0.0 { ALONG } else { (0.0, 1.0) },
                bend.iter().map(|part| part * part).sum::<f32>(),
            );
            let (firsts, mirror) = (self.sobol_scores(batch, 0), plan.mirror(axis));
            kernel::wide(
                #[inline(always)]
                || {
                    for (block, [own, reflection, bent, weights]) in rows.iter_mut().enumerate() {
                        for at in 0..BLOCK_POINTS {
                            let (score, along) = (firsts[block][at], spread.0 + spread.1 * firsts[block][at]);
                            own[at] = sign * along;
                            reflection[at] = -(mirrored[block][at] + mirror * own[at]) / (1.0 + steepest);
                            bent[at] = along * (along - NEAR).within(0.0, f32::INFINITY);
                            let squares = along * along - score * score
                                + bent[at] * (2.0 * aside[block][at] + bent[at] * bend_squared);
                            weights[at] = spread.1 * kernel::exp(-0.5 * (squares + widening[block][at]));
                        }
                    }
                },
            );
        });
        Turned { rows: rows.as_chunks().0, ..plan }
    }

    /// The independent scores of one dimension: a row for each block.
    pub(super) fn scores(&self, turned: &Turned, dimension: usize) -> [Lanes; BATCH] {
        let (drawn, mirror, bend) = (
            self.sobol_scores(turned.batch, 1 + dimension),
            turned.mirror(dimension),
            turned.course.bend[dimension],
        );
        let width = turned.width(dimension);
        core::array::from_fn(|block| {
            let [along, reflection, bent, _] = &turned.rows[block];
            let own = if dimension == turned.axis { along } else { &drawn[block] };
            core::array::from_fn(|at| width * own[at] + mirror * reflection[at] + bend * bent[at])
        })
    }

    /// Of one dimension's input: a row for each block.
    fn values(&self, turned: &Turned, dimension: usize) -> &'a [Lanes] {
        let (space, course) = (self.field.space, turned.course);
        let (input, own) = (space.input_of(dimension), space.own_dimensions());
        let lower = space.lower().filter(|_| space.is_correlated(input));
        let is_turned = lower.is_some()
            || dimension == turned.axis
            || Some(dimension) == course.widened
            || [course.direction[dimension], course.bend[dimension]] != [0.0; 2];
        let key = self.key_of("values", turned.batch).and_count(dimension);
        let key = key.and_key(if lower.is_some() { space.key(&[]) } else { self.input(input).key() });
        self.fetch(if is_turned { key.and_key(course.key) } else { key }, 1, &mut |out| {
            let mut numbers = [F::ZERO; BATCH * BLOCK_POINTS];
            for part in if lower.is_some() { 0..=dimension } else { dimension..=dimension } {
                let (factor, scores) =
                    (lower.map_or(F::ONE, |lower| lower[dimension * own + part]), self.scores(turned, part));
                numbers
                    .iter_mut()
                    .zip(scores.as_flattened())
                    .for_each(|(sum, &score)| *sum += factor * F::widen(score));
            }
            self.place(dimension, &mut numbers);
            narrow(&numbers, out.as_flattened_mut());
        })
    }

    fn draw(&self, turned: &Turned, all: &mut [Lanes]) {
        let space = self.field.space;
        let latent =
            (space.inputs() > space.own_inputs()).then(|| self.scores(turned, space.own_dimensions()));
        let (mut points, mut columns) = ([F::ZERO; BLOCK_LEN], heapless::Vec::<_, BLOCK_POINTS>::new());
        for (input, column) in points.chunks_exact_mut(BLOCK_POINTS).take(space.own_inputs()).enumerate() {
            column.fill(if Some(input) == self.free_cover {
                F::ZERO
            } else {
                self.input(input).moments().mean
            });
        }

        for dimension in
            (0..space.own_dimensions()).filter(|&own| Some(space.input_of(own)) != self.free_cover)
        {
            columns.extend([(space.input_of(dimension), self.values(turned, dimension))]);
        }
        columns.extend(latent.as_ref().map(|latent| (space.own_inputs(), &latent[..])));
        for (block, rows) in all.chunks_exact_mut(all.len() / BATCH).enumerate() {
            columns
                .iter()
                .for_each(|&(input, values)| widen(&values[block], &mut points[input * BLOCK_POINTS..]));
            self.state.store(&points[..space.inputs() * BLOCK_POINTS], rows);
            rows[WEIGHT] = *turned.weights(block);
        }
    }

    fn draw_at_spot(&self, batch: usize, rows: &mut [Lanes], scratch: &mut [F]) {
        weighted::with_stored_sampler(self.field, (self.shelf, self.key), scratch, &mut |sampler| {
            let mut scores = [F::ZERO; BLOCK_LEN];
            for (block, rows) in rows.chunks_exact_mut(rows.len() / BATCH).enumerate() {
                let observe =
                    &mut |points: &[F], misses: &mut [_]| self.state.store_observed(points, rows, misses);
                let weights = sampler.draw((self.sobol(block), batch * BLOCK_POINTS), &mut scores, observe);
                narrow(&weights, &mut rows[WEIGHT]);
            }
        });
    }
}
