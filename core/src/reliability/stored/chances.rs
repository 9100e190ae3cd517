//! The index at an age, from one pass over the stored fronts.

use super::course::{Aim, Course};
use super::stopping::FEWEST_BATCHES;
use super::{BATCH, COVER, EXPONENT, FIRST_YEAR, Lanes, OFFSET, PERIOD, Store, WEIGHT};
use crate::math::{Float, Real, kernel, normal};
use crate::reliability::space::BLOCK_POINTS;
use crate::reliability::{Age, Index, Tally};
use crate::sampling::Key;

/// No score counts as further out. Its tail is far beyond the highest index that is told, and still does not underflow.
const FARTHEST: f32 = 9.5;
/// A cover of another family has its scores in a table, at so many depths between those of this score.
const TABLE: (usize, f64) = (512, 8.2);
/// Where a straight line between two of those would miss by more, as near a bound, the score is worked out exactly.
const TABLE_ERROR: f32 = 1e-3;
/// The chance of failing at once is summed in so many steps, up to this score on each side.
const AT_ONCE: (usize, f64) = (256, 8.5);

/// How the score of a depth among the covers is found.
#[derive(Clone, Copy)]
pub(super) enum Covers<'a> {
    Normal {
        mean: f32,
        inverse_sd: f32,
    },
    Lognormal {
        location: f32,
        inverse_scale: f32,
        inverse_sigma: f32,
    },
    Table {
        least: f32,
        inverse_step: f32,
        scores: &'a [f32],
        /// From each score to the next; NaN where a straight line will not do.
        rises: &'a [f32],
    },
    Constant(f32),
    /// Each sample has its own.
    Sampled,
}

impl<'a, F: Float> Store<'a, F> {
    pub(super) fn cover_scores(&self) -> Covers<'a> {
        let Some(cover) = self.free_cover.map(|cover| self.field.space.input(cover)) else {
            return Covers::Sampled;
        };
        let inverse = |size: F| (F::ONE / size).single();
        match (cover.as_constant(), cover.as_normal()) {
            (Some(constant), _) => Covers::Constant(constant.single()),
            (_, Some((mean, sd, None))) => Covers::Normal { mean: mean.single(), inverse_sd: inverse(sd) },
            (_, Some((location, scale, Some(sigma)))) => Covers::Lognormal {
                location: location.single(),
                inverse_scale: inverse(scale),
                inverse_sigma: inverse(sigma),
            },
            _ => {
                let table =
                    Key::new("cover").and_key(cover.key()).fetch(self.shelf, 2 * TABLE.0 + 2, &mut |table| {
                        let [least, most] =
                            [-TABLE.1, TABLE.1].map(|score| cover.at_score(F::of(score), &[]));
                        let step = (most - least) / F::count(TABLE.0 - 3);
                        let (frame, rest) = table.split_at_mut(2);
                        let (scores, rises) = rest.split_at_mut(TABLE.0);
                        frame.copy_from_slice(&[(least - step).single(), inverse(step)]);
                        for (node, score) in scores.iter_mut().enumerate() {
                            let tails = cover.tails(least + (F::count(node) - F::ONE) * step);
                            *score = normal::score(tails).single().within(-FARTHEST, FARTHEST);
                        }
                        (scores[0], scores[TABLE.0 - 1]) = (-FARTHEST, FARTHEST);
                        let bends = |node: usize| {
                            (scores[node - 1] - 2.0 * scores[node] + scores[node + 1]).abs()
                                > 8.0 * TABLE_ERROR
                        };
                        for (node, rise) in rises[..TABLE.0 - 1].iter_mut().enumerate() {
                            let is_rough =
                                (1..TABLE.0 - 2).contains(&node) && (bends(node) || bends(node + 1));
                            *rise = if is_rough { f32::NAN } else { scores[node + 1] - scores[node] };
                        }
                    });
                let (scores, rises) = table[2..].split_at(TABLE.0);
                Covers::Table { least: table[0], inverse_step: table[1], scores, rises }
            }
        }
    }

    /// The chance that it fails at once, where that does not depend on the rest. No course leads there, so it is not sampled.
    pub(super) fn chance_at_once(&self) -> Option<F> {
        let (space, [low, high]) = (self.field.space, self.state.at_once()?);
        (!(self.is_at_spot() || space.is_correlated(low) || space.is_correlated(high))).then_some(())?;
        let (low, high) = (space.input(low), space.input(high));
        let chance =
            Key::new("at once").and_key(low.key()).and_key(high.key()).fetch(self.shelf, 1, &mut |chance| {
                let step = F::of(2.0 * AT_ONCE.1) / F::count(AT_ONCE.0);
                let scores = (0..=AT_ONCE.0).map(|node| F::count(node) * step - F::of(AT_ONCE.1));
                chance[0] = F::single(match (low.as_constant(), high.as_constant()) {
                    (Some(low), _) if low <= F::ZERO => F::ONE,
                    (Some(low), _) => high.survival(low),
                    (_, Some(high)) => low.cdf(high.max(F::ZERO)),
                    _ => scores
                        .map(|score| {
                            step * normal::pdf(score) * low.cdf(high.at_score(score, &[]).max(F::ZERO))
                        })
                        .sum(),
                });
            });
        Some(F::widen(chance[0])).filter(|&chance| chance < F::HALF)
    }

    /// Adds a batch's chances at an age to a tally. `None` where one is undefined. With a second course, it adds a batch of each.
    pub(super) fn add_batch(
        &self,
        ((own, other), batch): ((Course<'a>, Option<Course<'a>>), usize),
        age: Age<F>,
        (covers, at_once): (Covers, Option<F>),
        tally: &mut Tally<F>,
        scratch: &mut [F],
    ) -> Option<()> {
        let exact_score = |front: f32| {
            let tails = self.free_cover.map(|cover| self.field.space.input(cover).tails(F::widen(front)));
            tails.map_or(front, |tails| normal::score(tails).single())
        };
        let own_blocks = self.blocks((own, batch), scratch);
        let other_blocks = other.map(|other| self.blocks((other, batch), scratch));
        let blended =
            other.map(|other| [[own, other], [other, own]].map(|pair| self.blended_weights(pair, batch)));
        for (number, (scramble, block)) in own_blocks.chain(other_blocks.into_iter().flatten()).enumerate() {
            let weights = blended.map_or(&block[WEIGHT], |both| &both[number / BATCH][scramble]);
            let (sides, is_left_out) = chances(
                (block, weights),
                (covers, &exact_score),
                at_once.is_some(),
                self.pace,
                (age.years.single(), age.ln.single()),
            );
            (!sides[0].0.is_nan()).then_some(())?;
            let [failure, survival] = sides.map(|(sum, greatest)| (F::widen(sum), F::widen(greatest)));
            let odds = at_once.filter(|_| is_left_out).map_or(F::ZERO, |chance| chance / (F::ONE - chance));
            let failure = (failure.0 + odds * (failure.0 + survival.0), failure.1.max(odds * survival.1));
            tally.add_sums(scramble, [failure, survival]);
        }
        Some(())
    }

    /// Whether β may bend sharply between two ages, as it does where readings have shaped the covers or the fronts.
    pub fn is_uneven(&self) -> bool {
        self.field.state.barrier().is_some()
            && (self.state.is_informed() || matches!(self.cover_scores(), Covers::Table { .. }))
    }

    /// β from a fixed, small number of samples, so that its error is nearly the same at neighbouring ages.
    pub fn pilot(&self, aim: Aim, age: Age<F>, scratch: &mut [F]) -> Option<Index<F>> {
        let (course, mut tally) = (self.course(aim)?, Tally::default());
        let known = (self.cover_scores(), self.chance_at_once());
        (0..FEWEST_BATCHES)
            .try_for_each(|batch| self.add_batch(((course, None), batch), age, known, &mut tally, scratch))?;
        Some(tally.weighted_index())
    }
}

/// Writes the logarithm of the age less each sample's period, and tells whether any has one.
#[inline(always)]
pub(super) fn ages_at_start(block: &[Lanes], years: f32, ln_age: f32, out: &mut Lanes) -> bool {
    let propagates = kernel::sum(&block[PERIOD], |period| period) > 0.0;
    *out = [ln_age; BLOCK_POINTS];
    if propagates {
        for (slot, &period) in out.iter_mut().zip(&block[PERIOD]) {
            *slot = kernel::ln((years - period).within(f32::MIN_POSITIVE, f32::INFINITY));
        }
    }
    propagates
}

#[inline(always)]
pub(super) fn fronts(block: &[Lanes], pace: f32, ln_ages: &Lanes, out: &mut Lanes) {
    let (offsets, first_years, exponents) = (&block[OFFSET], &block[FIRST_YEAR], &block[EXPONENT]);
    for at in 0..BLOCK_POINTS {
        out[at] = offsets[at]
            + pace * first_years[at] * kernel::rough_exp((exponents[at] * ln_ages[at]).within(-80.0, 80.0));
    }
}

/// For failure and for survival: the sum of a block's weighted chances, and the greatest of them. It also tells
/// whether the samples that fail at once are left out, which they are not before they have corroded.
#[inline(never)]
fn chances(
    (block, weights): (&[Lanes], &Lanes),
    (covers, exact_score): (Covers, &dyn Fn(f32) -> f32),
    leaves_out: bool,
    pace: f32,
    (years, ln_age): (f32, f32),
) -> ([(f32, f32); 2], bool) {
    kernel::wide(
        #[inline(always)]
        || {
            let [mut ln_ages, mut scores, mut failures, mut survivals] = [[0.0; BLOCK_POINTS]; 4];
            let propagates = ages_at_start(block, years, ln_age, &mut ln_ages);
            fronts(block, pace, &ln_ages, &mut scores);
            if propagates {
                for (front, &period) in scores.iter_mut().zip(&block[PERIOD]) {
                    *front = if period > years { f32::NEG_INFINITY } else { *front };
                }
            }
            let depths = scores;
            to_scores(&mut scores, covers, &block[COVER]);
            if matches!(covers, Covers::Table { .. }) {
                let rough =
                    scores.iter_mut().zip(depths).filter(|(score, depth)| score.is_nan() && !depth.is_nan());
                rough.for_each(|(score, depth)| *score = exact_score(depth));
            }
            let (offsets, is_left_out) = (&block[OFFSET], leaves_out && !propagates);
            let endless = if is_left_out { f32::INFINITY } else { f32::NAN };
            for at in 0..BLOCK_POINTS {
                let tails = kernel::rough_tails(scores[at].within(-FARTHEST, FARTHEST));
                let weight = if offsets[at] == endless { 0.0 } else { weights[at] };
                (failures[at], survivals[at]) = (weight * tails.below, weight * tails.above);
            }
            let sides = [
                (kernel::sum(&failures, |chance| chance), kernel::greatest(&failures)),
                (kernel::sum(&survivals, |chance| chance), kernel::greatest(&survivals)),
            ];
            (sides, is_left_out)
        },
    )
}

#[inline(always)]
fn to_scores(fronts: &mut Lanes, covers: Covers, sampled: &Lanes) {
    let step = |excess: f32| {
        if excess > 0.0 {
            FARTHEST
        } else if excess <= 0.0 {
            -FARTHEST
        } else {
            excess
        }
    };
    // A loop for each case, so that each becomes vector code.
    macro_rules! each {
        (|$front:ident, $cover:pat_param| $score:expr) => {
            for (slot, &$cover) in fronts.iter_mut().zip(sampled) {
                let $front = *slot;
                *slot = $score;
            }
        };
    }
    match covers {
        Covers::Normal { mean, inverse_sd } => each!(|front, _| (front - mean) * inverse_sd),
        Covers::Lognormal { location, inverse_scale, inverse_sigma } => {
            each!(|front, _| kernel::ln(((front - location) * inverse_scale).within(0.0, f32::INFINITY))
                * inverse_sigma)
        }
        Covers::Table { least, inverse_step, scores, rises } => each!(|front, _| {
            let position = ((front - least) * inverse_step).within(0.0, (TABLE.0 - 1) as f32);
            let node = (position as u32 as usize).min(TABLE.0 - 2);
            scores[node] + (position - node as f32) * rises[node]
        }),
        Covers::Constant(cover) => each!(|front, _| step(front - cover)),
        Covers::Sampled => each!(|front, cover| step(front - cover)),
    }
}
