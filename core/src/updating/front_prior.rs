//! The prior distribution of the front's depth at any age, from one pass over samples.

use super::UpdateError;
use crate::math::spline::Polyline;
use crate::math::statistics::Running;
use crate::math::{Float, kernel, normal};
use crate::model::{Block, Ingress, MAX_MODEL_INPUTS, Mechanism, Model, Prepare, Profile, Role};
use crate::reliability::stored::Effort;
use crate::reliability::{Age, BLOCK_LEN, BLOCK_POINTS, Space};
use crate::sampling::{Key, Shelf, Sobol};

/// Added to a depth in mm before its logarithm is taken, so that 0 has one.
pub const OFFSET: f64 = 0.2;
/// Within one component, carbonation depths are expected to have this CoV and, since aggregate makes the
/// front ragged, this sd in mm beside it. A wider prior tells our ignorance of the concrete, not its scatter.
const CARBONATION_SCATTER: (f64, f64) = (0.25, 1.5);
const AGES: usize = 7;
/// The ages run from 0.3 to 219 years, each three times the last.
const LN_AGES: (f64, f64) = (-1.204, 1.0986);
/// At each age, [`Ingress::reach`] and [`Ingress::rank_depth`].
const SERIES: usize = 2 * AGES;
const CLASSES: usize = 40;
/// The histogram starts this many sds below the mean, and its classes are this wide.
const HISTOGRAM: (f64, f64) = (5.0, 0.225);
/// These first samples frame the histogram.
const PILOT: usize = 128;
/// They are enough for an index up to 2, to about 0.02.
const ROUGH_DRAWS: usize = 2048;
/// A quantile needs this many samples beyond it.
const FEWEST_BEYOND: usize = 3;
/// Keeps quantiles apart and classes wide where nothing scatters; as a share of the depth.
const LEAST_SPREAD: f64 = 1e-4;

/// ln(depth + [`OFFSET`]) against the score.
pub type LnDepths<F> = Polyline<F>;

#[derive(Clone, Debug)]
pub struct FrontPrior<F> {
    /// The chloride content whose depth is meant: the median critical one.
    pub content: F,
    /// The sample at the median of every input, if it has a chloride profile.
    pub typical: Option<Profile<F>>,
    /// The sd of the power of age that the model's own inputs give.
    pub exponent_sd: F,
    /// See [`Prior::most_within`](super::estimate::Prior::most_within).
    pub most_within: Option<(F, F)>,
    reaches: [LnDepths<F>; AGES],
    rank_depths: [LnDepths<F>; AGES],
}

/// Builds a [`FrontPrior`] a sample at a time.
#[derive(Clone, Debug)]
pub struct PriorSample<F> {
    content: F,
    typical: Option<Profile<F>>,
    exponent: Running<F>,
    pilot: [Running<F>; SERIES],
    /// Each series' mean and class width, once the pilot is done.
    frames: [(F, F); SERIES],
    counts: [[u16; CLASSES]; SERIES],
    pub drawn: usize,
}

fn ln_age_of<F: Float>(series: usize) -> F {
    F::of(LN_AGES.0) + F::count(series % AGES) * F::of(LN_AGES.1)
}

fn sample<F: Float>(model: Prepare<F>, space: &Space<F>, scores: &[F]) -> Option<Ingress<F>> {
    let values = &mut [F::ZERO; MAX_MODEL_INPUTS][..space.inputs()];
    space.place(scores, values);
    model(values)
}

impl<F: Float> PriorSample<F> {
    /// The same on a host and on a node, whose tails would otherwise differ by 0.15 in β. A class counts
    /// up to 65,535.
    pub const DRAWS: usize = PILOT + 16_384;

    pub fn new(model: Prepare<F>, space: &Space<F>) -> Result<Self, UpdateError> {
        let median = sample(model, space, &[F::ZERO; MAX_MODEL_INPUTS][..space.dimensions()])
            .ok_or(UpdateError::WrongModel)?;
        Ok(Self {
            content: median.response(Age::new(F::ONE)).resistance,
            typical: if let Ingress::Profile(profile) = median { Some(profile) } else { None },
            exponent: Running::default(),
            pilot: Default::default(),
            frames: Default::default(),
            counts: [[0; CLASSES]; SERIES],
            drawn: 0,
        })
    }

    pub fn draw(&mut self, model: Prepare<F>, space: &Space<F>) {
        let scores = &mut [F::ZERO; MAX_MODEL_INPUTS][..space.dimensions()];
        Sobol::first_scores(self.drawn.checked_sub(PILOT).unwrap_or(self.drawn), 0, scores);
        if self.drawn == PILOT {
            self.frame();
        }
        self.drawn += 1;
        let Some(ingress) = sample(model, space, scores) else { return };
        self.exponent.add(ingress.exponent());
        for series in 0..SERIES {
            let age = Age::by_ln_alone(ln_age_of(series));
            let depth = if series < AGES {
                ingress.reach((self.content, false), age)
            } else {
                ingress.rank_depth(age)
            };
            let ln_depth = (depth + F::of(OFFSET)).ln();
            if self.drawn <= PILOT {
                self.pilot[series].add(ln_depth);
            } else {
                let (mean, width) = self.frames[series];
                let class = (ln_depth - mean) / width + F::of(HISTOGRAM.0 / HISTOGRAM.1);
                self.counts[series][class.whole().min(CLASSES - 1)] += 1;
            }
        }
    }

    fn frame(&mut self) {
        for (frame, pilot) in self.frames.iter_mut().zip(&self.pilot) {
            *frame = (pilot.mean(), pilot.sd().max(F::of(LEAST_SPREAD)) * F::of(HISTOGRAM.1));
        }
    }

    /// All the draws at once, in vector code, or from a shelf. `space` must have no latent variable.
    pub fn draw_all(&mut self, model: Model, space: &Space<F>, shelf: Option<&dyn Shelf>, effort: Effort) {
        let draws = if effort == Effort::Rough { PILOT + ROUGH_DRAWS } else { Self::DRAWS };
        let Some(shelf) = shelf else { return self.draw_blocks(model, space, draws) };
        let cover = model.position_of(Role::Cover).filter(|&cover| !space.is_correlated(cover));
        let key = Key::new("prior").and_text(model.name()).and_key(space.key(&[cover])).and_count(draws);
        let kept = key.fetch(shelf, 1 + SERIES * (2 + CLASSES), &mut |kept| {
            self.draw_blocks(model, space, draws);
            let frames = self.frames.iter().flat_map(|frame| [frame.0, frame.1]).map(F::single);
            let counts = self.counts.as_flattened().iter().copied().map(f32::from);
            let numbers = [self.exponent.sd().single()].into_iter().chain(frames).chain(counts);
            kept.iter_mut().zip(numbers).for_each(|(slot, number)| *slot = number);
        });
        let (frames, counts) = kept[1..].split_at(2 * SERIES);
        self.exponent = [-kept[0], kept[0]].into_iter().map(F::widen).collect();
        self.frames =
            core::array::from_fn(|series| (F::widen(frames[2 * series]), F::widen(frames[2 * series + 1])));
        self.counts.as_flattened_mut().iter_mut().zip(counts).for_each(|(slot, &count)| *slot = count as u16);
        self.drawn = draws;
    }

    fn draw_blocks(&mut self, model: Model, space: &Space<F>, draws: usize) {
        (0..PILOT).for_each(|_| self.draw(model.preparer(), space));
        self.frame();
        let (mut scores, mut values) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_LEN]);
        for first in (0..draws - PILOT).step_by(BLOCK_POINTS) {
            Sobol::new(0).scores(first, BLOCK_POINTS, 0, &mut scores[..space.dimensions() * BLOCK_POINTS]);
            let (mut exponents, mut laws) = ([0.0; BLOCK_POINTS], [[[0.0; BLOCK_POINTS]; 2]; 2]);
            let (mut block, content) = (Block::new(BLOCK_POINTS), self.content);
            model.ingresses(space.place_block(&scores, BLOCK_POINTS, &mut values), &mut block);
            block.each(
                #[inline(always)]
                |at, ingress| {
                    let [reach, rank] = ingress.laws(content);
                    exponents[at] = ingress.exponent().single();
                    (laws[0][0][at], laws[0][1][at]) = (reach.0.single(), reach.1.single());
                    (laws[1][0][at], laws[1][1][at]) = (rank.0.single(), rank.1.single());
                },
            );
            self.exponent = self.exponent.merged(Running::of(&exponents.map(F::widen)));
            for (series, counts) in self.counts.iter_mut().enumerate() {
                let ([offsets, first_years], (mean, width)) = (&laws[series / AGES], self.frames[series]);
                let (ln_age, mean, inverse) = (ln_age_of::<f32>(series), mean.single(), 1.0 / width.single());
                let mut classes = [0.0; BLOCK_POINTS];
                kernel::wide(
                    #[inline(always)]
                    || {
                        for at in 0..BLOCK_POINTS {
                            let depth = offsets[at] + first_years[at] * kernel::exp(exponents[at] * ln_age);
                            classes[at] = (kernel::ln(depth + OFFSET as f32) - mean) * inverse
                                + (HISTOGRAM.0 / HISTOGRAM.1) as f32;
                        }
                    },
                );
                classes.iter().for_each(|&class| counts[usize::from(class as u8).min(CLASSES - 1)] += 1);
            }
        }
        self.drawn = draws;
    }

    pub fn finish(&self, mechanism: Mechanism) -> FrontPrior<F> {
        let tables = |first: usize| core::array::from_fn(|age| self.quantiles(first + age));
        FrontPrior {
            content: self.content,
            typical: self.typical,
            exponent_sd: self.exponent.sd(),
            most_within: match mechanism {
                Mechanism::Carbonation => Some((F::of(CARBONATION_SCATTER.0), F::of(CARBONATION_SCATTER.1))),
                Mechanism::Chloride | Mechanism::Capacity => None,
            },
            reaches: tables(0),
            rank_depths: tables(AGES),
        }
    }

    /// Straight between the histogram's edges, in scores, and onwards from the outermost ones.
    #[inline(never)]
    fn quantiles(&self, series: usize) -> LnDepths<F> {
        let ((mean, width), total) = (self.frames[series], self.drawn - PILOT);
        let mut edges = heapless::Vec::<(F, F), CLASSES>::new();
        let mut below = 0;
        for (class, &count) in self.counts[series].iter().enumerate() {
            below += usize::from(count);
            if count > 0 && below >= FEWEST_BEYOND && below + FEWEST_BEYOND <= total {
                let edge = mean + width * (F::count(class + 1) - F::of(HISTOGRAM.0 / HISTOGRAM.1));
                edges.extend([(normal::quantile(F::count(below) / F::count(total)), edge)]);
            }
        }
        let floor = F::of(OFFSET).ln();
        LnDepths::from_fn(|score| {
            let after = edges.partition_point(|edge| edge.0 < score);
            let (from, to) = match edges.len() {
                0 | 1 => return (mean + score * width / F::of(HISTOGRAM.1)).max(floor),
                count if after == 0 => (edges[0], edges[3.min(count - 1)]),
                count if after == count => (edges[count.saturating_sub(4)], edges[count - 1]),
                _ => (edges[after - 1], edges[after]),
            };
            (from.1 + (score - from.0) * (to.1 - from.1) / (to.0 - from.0)).max(floor)
        })
    }
}

/// Straight in the logarithm of age.
#[inline(never)]
fn interpolated<F: Float>(tables: &[LnDepths<F>; AGES], ln_age: F) -> LnDepths<F> {
    let position = (ln_age - F::of(LN_AGES.0)) / F::of(LN_AGES.1);
    let before = position.whole().min(AGES - 2);
    let (along, mut least, mut table) = (position - F::count(before), -F::INFINITY, tables[before]);
    for (earlier, &later) in table.0.iter_mut().zip(&tables[before + 1].0) {
        // Extrapolation in age must not put the quantiles out of order.
        least = (*earlier + along * (later - *earlier)).max(least + F::of(0.1 * LEAST_SPREAD));
        *earlier = least;
    }
    table
}

impl<F: Float> FrontPrior<F> {
    /// The quantiles of [`Ingress::reach`] at an age.
    pub fn reaches(&self, ln_age: F) -> LnDepths<F> {
        interpolated(&self.reaches, ln_age)
    }

    /// Those of [`Ingress::rank_depth`].
    pub fn rank_depths(&self, ln_age: F) -> LnDepths<F> {
        interpolated(&self.rank_depths, ln_age)
    }

    /// The median reach, with [`OFFSET`] added. Readings are stored as shares of it.
    #[inline(never)]
    pub fn median(&self, ln_age: F) -> F {
        self.reaches(ln_age).at(F::ZERO).exp()
    }

    /// The power of age that it grows with.
    pub fn median_exponent(&self, ln_age: F) -> F {
        F::TWO * (self.median(ln_age + F::of(0.25)) / self.median(ln_age - F::of(0.25))).ln()
    }

    /// By how much the exponent is higher for each score that a front is deeper.
    pub fn exponent_slope(&self, ln_age: F) -> F {
        F::TWO
            * (spread(&self.rank_depths(ln_age + F::of(0.25)))
                - spread(&self.rank_depths(ln_age - F::of(0.25))))
    }
}

/// The sd of the logarithm, from the middle of its distribution.
#[inline(never)]
pub fn spread<F: Float>(depths: &LnDepths<F>) -> F {
    F::HALF * (depths.at(F::ONE) - depths.at(-F::ONE))
}
