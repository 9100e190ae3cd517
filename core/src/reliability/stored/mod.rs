//! One set of samples for every age and every what-if of a durability check. Start with [`Store`].
//!
//! pf(t) = E[F_cover(front(t))], and each sample's front is a power law. So the laws are stored, and any age or any
//! cover costs one pass over them. They are spread along the course on which the front grows fastest, whatever the
//! cover, so they do not thin out for another one. Another rate of ingress is a factor on the same fronts, and
//! any other change needs new values only for the inputs that it touches.
//!
//! The numbers are kept in `f32`, which halves the time of a pass and is a thousand times finer than the sampling.

mod blending;
mod chances;
mod course;
mod drawing;
mod moments;
mod stopping;

pub(crate) use self::course::Aim;
use self::course::Course;
use super::space::{BLOCK_POINTS, Field, Space};
use super::{Age, Method, SCRAMBLES, Settings};
use crate::distribution::Distribution;
use crate::math::Float;
use crate::sampling::{Key, Shelf};

/// One number for each sample of a block.
pub(crate) type Lanes = [f32; BLOCK_POINTS];

/// The rows of a block. A sample fails once OFFSET + FIRST_YEAR·(t − PERIOD)^EXPONENT has passed its COVER.
pub(crate) const OFFSET: usize = 0;
pub(crate) const FIRST_YEAR: usize = 1;
pub(crate) const EXPONENT: usize = 2;
pub(crate) const PERIOD: usize = 3;
pub(crate) const COVER: usize = 4;
const WEIGHT: usize = 5;
/// The rows of the [`Contents`] follow from here on, in a model that has them.
pub(crate) const OWN_ROWS: usize = 6;
pub(crate) const MOST_ROWS: usize = OWN_ROWS + 5;

/// Samples are drawn so many blocks at a time: one for each scramble.
const BATCH: usize = SCRAMBLES;
/// 65,536 samples. What they do not nearly resolve is left to the general methods.
const MOST_BATCHES: usize = 64;

/// Whether the error is looked at after so many batches: 1, 2, 4, 8, 12, 16, 24, 32 and so on, which keeps the points even.
fn is_stop(batches: usize) -> bool {
    batches.is_power_of_two()
        || (batches >= 12 && batches.is_multiple_of(3) && (batches / 3).is_power_of_two())
}

/// The rate is drawn as the nearest power of this, so that concretes that differ only in it share their samples.
const RATE_STEP: f64 = 4.0;

/// How many samples an answer is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// As a rule, those of the first batch.
    Rough,
    /// As many as the promised error needs, unless most of the surface has failed.
    WhatIf,
    Full,
}

/// What is asked of a limit state that has a way of its own to use a shelf.
pub(crate) struct Question<'a, F> {
    pub shelf: &'a dyn Shelf,
    pub space: &'a Space<'a, F>,
    pub settings: Settings,
    pub age: Age<F>,
    pub effort: Effort,
}

/// For a model whose action is not the front itself.
#[derive(Clone, Copy)]
pub(crate) struct Contents {
    /// The row of what resists it.
    pub resistance: usize,
    /// Writes the action from a block's rows, at a pace, at depths and at logarithms of ages.
    pub action: fn(&[Lanes], f32, &Lanes, &Lanes, &mut Lanes),
}

/// A limit state whose samples can be stored.
pub(crate) trait Storable<F: Float> {
    /// All that its samples depend on, other than its inputs.
    fn key(&self) -> Key;

    /// The position of an input, and the power of it that the growth of every front is proportional to.
    fn rate(&self) -> Option<(usize, f64)> {
        None
    }

    /// Whether readings have shaped its fronts.
    fn is_informed(&self) -> bool {
        false
    }

    /// That of an input with a way to fail of its own in its tail, where no course leads.
    fn widened(&self) -> Option<usize> {
        None
    }

    /// Whether readings leave the critical content independent of the action.
    fn has_free_resistance(&self) -> bool {
        true
    }

    /// Those of two inputs with which it fails at once, where the second exceeds the first.
    fn at_once(&self) -> Option<[usize; 2]>;

    /// Those of two inputs with which it never fails, unless the second exceeds the first.
    fn threshold(&self) -> Option<[usize; 2]>;

    fn contents(&self) -> Option<Contents>;

    /// Writes as many rows as there are for one block of points, other than the weights.
    fn store(&self, points: &[F], rows: &mut [Lanes]);

    /// The same with readings at a spot. It also writes a row for each of their residuals.
    fn store_observed(&self, points: &[F], rows: &mut [Lanes], _residuals: &mut [[F; BLOCK_POINTS]]) {
        self.store(points, rows);
    }
}

/// What tells a problem's samples from others. It takes longer to work out than many a question to answer.
#[derive(Clone)]
pub(crate) struct Label<F> {
    /// The position of the cover, where the samples serve any.
    free_cover: Option<usize>,
    /// The rate that the samples are drawn with, by its position, and the factor on their growth that makes up for that.
    rate: Option<(usize, Distribution<F>)>,
    pace: f32,
    key: Key,
}

impl<F: Float> Label<F> {
    /// `None` unless the limit state can be stored, and the settings leave the method open.
    pub fn new(field: Field<F>, settings: Settings) -> Option<Self> {
        let (state, space) = (field.state.storable()?, field.space);
        let is_open = settings.method == Method::Auto || field.state.observed().is_some();
        (is_open && settings.samples.is_none() && (1..=BLOCK_POINTS / 2).contains(&space.dimensions()))
            .then_some(())?;
        let free_cover = field.state.barrier().filter(|&cover| !space.is_correlated(cover));
        let drawn_rate = |(position, power): (usize, f64)| {
            let (mean, step) = (space.input(position).moments().mean, F::of(RATE_STEP).ln());
            let drawn = ((mean.ln() / step).rounded_with_power_of_two().0 * step).exp();
            let rate = space.input(position).scaled_to(drawn).filter(|_| !space.is_correlated(position))?;
            Some(((position, rate), (mean / drawn).power(F::of(power)).single()))
        };
        let (rate, pace) = state.rate().and_then(drawn_rate).unzip();
        // At a spot, the samples are aimed by the cover.
        let left_out = free_cover.filter(|_| field.state.observed().is_none());
        let key =
            space.key(&[left_out, rate.as_ref().map(|rate| rate.0)]).and_key(state.key()).and(settings.seed);
        let key = rate.as_ref().map_or(key, |(_, rate)| key.and_key(rate.key()));
        Some(Self { free_cover, rate, pace: pace.unwrap_or(1.0), key })
    }
}

/// The samples of one problem. They are drawn when they are first needed.
pub(crate) struct Store<'a, F> {
    shelf: &'a dyn Shelf,
    field: Field<'a, F>,
    state: &'a dyn Storable<F>,
    settings: Settings,
    /// These are its [`Label`].
    free_cover: Option<usize>,
    rate: Option<(usize, Distribution<F>)>,
    pace: f32,
    key: Key,
}

impl<'a, F: Float> Store<'a, F> {
    pub fn new(shelf: &'a dyn Shelf, field: Field<'a, F>, settings: Settings) -> Option<Self> {
        Self::labelled(shelf, field, settings, Label::new(field, settings)?)
    }

    pub fn labelled(
        shelf: &'a dyn Shelf,
        field: Field<'a, F>,
        settings: Settings,
        label: Label<F>,
    ) -> Option<Self> {
        let Label { free_cover, rate, pace, key } = label;
        Some(Self { shelf, field, state: field.state.storable()?, settings, free_cover, rate, pace, key })
    }

    /// Of its samples, whatever the cover and the rate.
    pub fn key(&self) -> Key {
        self.key
    }

    /// As it is drawn.
    fn input(&self, position: usize) -> &Distribution<F> {
        self.rate
            .as_ref()
            .filter(|rate| rate.0 == position)
            .map_or(self.field.space.input(position), |rate| &rate.1)
    }

    /// The blocks of a batch, each with its scramble.
    fn blocks(
        &self,
        (course, batch): (Course<'a>, usize),
        scratch: &mut [F],
    ) -> impl Iterator<Item = (usize, &'a [Lanes])> + use<'a, F> {
        let rows = if self.state.contents().is_some() { MOST_ROWS } else { OWN_ROWS };
        self.batch(course, batch, rows, scratch).chunks_exact(rows).enumerate()
    }

    fn is_at_spot(&self) -> bool {
        self.field.state.observed().is_some()
    }
}
