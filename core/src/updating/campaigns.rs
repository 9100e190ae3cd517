//! All that a survey of the front remembers: its readings by age, and what profiles showed of their shape.

use super::front_prior::{FrontPrior, OFFSET};
use super::input::InputScale;
use super::reading::checked_age;
use super::sums::{Bins, Exact, Part, Sample, Sums, scaled};
use super::trend::{HiddenSquares, Levels, Trend};
use super::{Hole, Reading, Update, UpdateError, in_order};
use crate::distribution::Distribution;
use crate::math::{Float, root};
use crate::model::reach_in_lengths;
use crate::reliability::Age;

/// Readings within one such step of ln(age) are one campaign; a front grows by 5 % in it.
const AGE_STEP: f64 = 0.1;
/// The latest survey is the readings in the last of these finer steps. It stays apart, so that an earlier and
/// larger one cannot hide it.
const LATEST_STEP: f64 = AGE_STEP / 5.0;
/// Makes ln(age) positive for every age that a reading can have.
const LN_AGE_OFFSET: f64 = 8.0;
/// A content that is less above that of the mix, in % of binder, cannot be told from it.
const LEAST_CONTENT: f64 = 0.15;
/// A single content is put down to a diffusion length within e to this power of the typical one,
const LENGTH_RANGE: f64 = 4.0;
/// and to a surface content that moves with this power of it, since real ones scatter less than lengths do.
const SURFACE_POWER: f64 = 0.5;
/// Pooling bounds alone with values fixes what they tell of the trend, so it counts as this many times the loss.
const MIXING: f64 = 100.0;
const HALVINGS: usize = 16;

fn step<F: Float>(ln_age: F, width: f64) -> usize {
    ((ln_age + F::of(LN_AGE_OFFSET)) / F::of(width)).whole()
}

/// The depths of one age, as deviations from the prior's median there.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Campaign<F, const BINS: usize> {
    pub ln_age: F,
    pub sample: Sample<F, BINS>,
    /// Where it holds several ages: the factor on its depths that brings them to their mean age.
    pub pooled: Option<F>,
}

impl<F: Float, const BINS: usize> Campaign<F, BINS> {
    /// `median` is the depth that a deviation of 0 stands for.
    pub(super) fn part(&self, median: F) -> Part<'_, F> {
        let unit = median * self.pooled.unwrap_or(F::ONE);
        Part { sums: &self.sample.sums, bins: self.sample.histogram.bins(), origin: unit, unit }
    }

    pub(super) fn has_only_bounds(&self) -> bool {
        self.sample.sums.exact.count == F::ZERO
    }

    /// Whether what it tells of the trend has gone into [`Campaigns::pooled`].
    pub(super) fn is_in_levels(&self) -> bool {
        self.pooled.is_some() && !self.has_only_bounds()
    }

    /// Both are moved to their mean age, along this slope of their levels against ln(age).
    #[inline(never)]
    fn absorb(&mut self, other: &Self, slope: F) {
        let (added, later) = (other.sample.sums.total(), other.ln_age - self.ln_age);
        let step = added / (added + self.sample.sums.total()) * later;
        let [own, others] = [self.pooled, other.pooled].map(|factor| factor.unwrap_or(F::ONE));
        self.ln_age += step;
        self.sample.absorb(&other.sample, self.pooled.map(|_| others / own * (-slope * later).exp()));
        self.pooled = self.pooled.map(|_| own * (slope * step).exp());
    }
}

/// A campaign's mean depth, with [`OFFSET`] added. With a count of 0 there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outlier<F> {
    pub ln_age: F,
    pub count: F,
    pub depth: F,
}

/// Beyond `AGES` campaigns, the two earlier ones that are closest in age become one. The deepest never does, since
/// it may have to count alone.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Campaigns<F, const AGES: usize, const BINS: usize> {
    /// In order of age.
    pub all: heapless::Vec<Campaign<F, BINS>, AGES>,
    /// Those of the campaigns that have been pooled, so that the trend is the same however few are kept.
    pub(super) pooled: Levels<F>,
    pub(super) hidden: HiddenSquares<F>,
    /// The one of them that lay furthest above the trend, since the forecast must give it back too.
    pub(super) outlier: Outlier<F>,
    /// Whether the critical content itself was found inside.
    pub has_fronts: bool,
    /// The profiles that hold more than that at the bar, as a monitor counts them.
    pub critical_at_bar: F,
    pub(super) surface: Sums<F>,
    pub(super) convection: Exact<F>,
    pub(super) initial: Exact<F>,
}

impl<F: Float, const AGES: usize, const BINS: usize> Campaigns<F, AGES, BINS> {
    /// As a constant, it is written in place and not copied from the stack.
    pub const EMPTY: Self = Self {
        all: heapless::Vec::new(),
        pooled: Levels::NONE,
        hidden: HiddenSquares([F::ZERO; 3]),
        outlier: Outlier { ln_age: F::ZERO, count: F::ZERO, depth: F::ZERO },
        has_fronts: false,
        critical_at_bar: F::ZERO,
        surface: Sums::NONE,
        convection: Exact::NONE,
        initial: Exact::NONE,
    };
}

impl<F: Float, const AGES: usize, const BINS: usize> Default for Campaigns<F, AGES, BINS> {
    #[inline(always)]
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The priors of the surface content, the convection depth and the content of the mix.
pub type ProfilePriors<'a, F> = [&'a InputScale<'a, F>; 3];

impl<F: Float, const AGES: usize, const BINS: usize> Campaigns<F, AGES, BINS> {
    pub fn clear(&mut self) {
        self.all.clear();
        (self.pooled, self.hidden, self.outlier) = Default::default();
        (self.has_fronts, self.critical_at_bar, self.surface, self.convection, self.initial) =
            Default::default();
    }

    /// After readings were taken out, by adding them with a negative count.
    #[inline(never)]
    pub fn tidy(&mut self) {
        for at in (0..self.all.len()).rev() {
            self.all[at].sample.tidy();
            if self.all[at].sample.sums.total() == F::ZERO {
                in_order::remove(&mut self.all, at);
            }
        }
        self.has_fronts &= !self.all.is_empty();
        if self.all.iter().all(|campaign| campaign.pooled.is_none()) {
            (self.pooled, self.hidden, self.outlier) = Default::default();
        }
        self.surface.tidy();
        self.convection.tidy();
        self.initial.tidy();
    }

    /// Whether any depth was read, or fitted to a profile. Single contents only hint at one.
    pub fn has_depths(&self) -> bool {
        self.has_fronts || self.convection.count > F::ZERO
    }

    /// The share of the profiles that show depassivation.
    pub fn share_critical_at_bar(&self) -> F {
        self.critical_at_bar / self.convection.count.max(F::ONE)
    }

    /// Without a prior, campaigns that have no room are joined as if they were of one age.
    #[inline(never)]
    pub fn insert(&mut self, mut new: Campaign<F, BINS>, prior: Option<&FrontPrior<F>>) {
        let is_alike = |known: &Campaign<F, BINS>, ln_age, width| {
            known.pooled.is_none() && step(known.ln_age, width) == step(ln_age, width)
        };
        let is_latest = self.all.last().is_none_or(|latest| latest.ln_age < new.ln_age);
        if let Some((latest, earlier)) = self.all.split_last_mut() {
            if is_alike(latest, new.ln_age, LATEST_STEP) {
                return latest.absorb(&new, F::ZERO);
            }
            let Campaign { ln_age, pooled, .. } = *if is_latest { &*latest } else { &new };
            let alike = earlier.iter_mut().find(|known| is_alike(known, ln_age, AGE_STEP));
            if let Some(known) = alike.filter(|_| pooled.is_none()) {
                if is_latest {
                    core::mem::swap(latest, &mut new);
                }
                return known.absorb(&new, F::ZERO);
            }
        }
        if self.all.is_full() {
            // The last one is complete once a later step of age has begun.
            let is_open =
                !is_latest || self.all.last().is_some_and(|last| is_alike(last, new.ln_age, AGE_STEP));
            self.make_room(prior, is_open.into());
        }
        let place = self.all.iter().filter(|known| known.ln_age < new.ln_age).count();
        in_order::insert(&mut self.all, place, new);
    }

    /// The last `spared` stay as they are.
    #[inline(never)]
    fn make_room(&mut self, prior: Option<&FrontPrior<F>>, spared: usize) {
        let trend = prior.map(|prior| Trend::new(prior, &self.all, self.pooled, spared));
        if trend.is_some_and(|trend| trend.first > 0) {
            in_order::remove(&mut self.all, 0);
            return;
        }
        let (mut closest, mut before) = ((F::INFINITY, 0, 0), None::<usize>);
        for at in (0..self.all.len() - spared).filter(|&at| trend.is_none_or(|own| own.deepest != at)) {
            if let Some(before) = before.replace(at) {
                // Ward's criterion: what a wrong slope would add to their sum of squares.
                let [first, second] = [before, at].map(|own| self.all[own].sample.sums.total());
                let gap = (self.all[at].ln_age - self.all[before].ln_age).squared() * first * second
                    / (first + second);
                let is_mixed = self.all[before].has_only_bounds() != self.all[at].has_only_bounds();
                let gap = if is_mixed { F::of(MIXING) * gap } else { gap };
                closest = if gap < closest.0 { (gap, before, at) } else { closest };
            }
        }
        let (_, mut kept, mut other) = closest;
        // Each change of scale blurs a histogram, so a pool keeps its own.
        if self.all[other].pooled.is_some() {
            (kept, other) = (other, kept);
        }
        // A pool of bounds alone goes on counting by what it tells of the latest line.
        let has_values = !(self.all[kept].has_only_bounds() && self.all[other].has_only_bounds());
        if let Some((prior, trend)) = prior.zip(trend.as_ref()) {
            let terms = [trend.term(prior, &self.all[kept]), trend.term(prior, &self.all[other])];
            self.hidden.add(&terms, trend.line.slope());
            for (at, term) in [kept, other].iter().zip(&terms) {
                if has_values && !self.all[*at].is_in_levels() {
                    self.note_outlier(*at, prior, trend);
                    self.pooled.add(*term);
                }
                self.all[*at].pooled.get_or_insert(F::ONE);
            }
        }
        let Some(second) = in_order::remove(&mut self.all, other) else { return };
        self.all[kept - usize::from(other < kept)]
            .absorb(&second, trend.map_or(F::ZERO, |trend| trend.line.slope()));
        // Its mean age may have passed that of the deepest.
        let at = kept.min(other);
        if self.all.get(at + 1).is_some_and(|next| next.ln_age < self.all[at].ln_age) {
            self.all.swap(at, at + 1);
        }
    }

    fn note_outlier(&mut self, position: usize, prior: &FrontPrior<F>, trend: &Trend<F>) {
        let Campaign { ln_age, ref sample, .. } = self.all[position];
        let Exact { count, mean, .. } = sample.sums.exact;
        let new = Outlier { ln_age, count, depth: prior.median(ln_age) * (F::ONE + mean) };
        let excess = |own: Outlier<F>| trend.excess(prior, own);
        // Where some readings are bounds, the others' mean is not that of the population.
        if count == sample.sums.total()
            && (self.outlier.count == F::ZERO || excess(self.outlier) < excess(new))
        {
            self.outlier = new;
        }
    }

    #[inline(never)]
    fn add_reach(
        &mut self,
        prior: &FrontPrior<F>,
        reach: Reading<F>,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        let ln_age = checked_age(age)?.ln();
        if reach.checked(count.abs())?.number() < F::ZERO {
            return Err(UpdateError::NotAReading);
        }
        let (mut new, median) = (Campaign { ln_age, ..Campaign::default() }, prior.median(ln_age));
        let deviation = reach.map(|depth| (depth + F::of(OFFSET)) / median - F::ONE);
        if count > F::ZERO {
            new.sample.add(deviation, count);
            self.insert(new, Some(prior));
        } else {
            if step(self.outlier.ln_age, AGE_STEP) == step(ln_age, AGE_STEP) {
                self.outlier = Outlier::default();
            }
            let distance = |campaign: &Campaign<F, BINS>| (campaign.ln_age - ln_age).abs();
            let nearest = self
                .all
                .iter_mut()
                .reduce(|best, next| if distance(next) < distance(best) { next } else { best });
            match nearest {
                Some(Campaign { sample, pooled: Some(factor), .. }) => {
                    sample.add_to_pool(deviation.map(|own| scaled(own, F::ONE / *factor)), count)
                }
                Some(Campaign { sample, .. }) => sample.add(deviation, count),
                None => {}
            }
        }
        Ok(())
    }

    /// A depth of carbonation, or of the critical chloride content. An error changes nothing.
    pub fn add_depth(
        &mut self,
        prior: &FrontPrior<F>,
        reading: Reading<F>,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        self.add_reach(prior, reading, age, count)?;
        self.has_fronts |= !matches!(reading, Reading::Below(_)) && reading.number() > F::ZERO;
        Ok(())
    }

    /// A single content counts as the reach of the typical profile, once that is raised or lowered to pass
    /// through it. It also shows that the surface holds at least as much, which is all that one within the
    /// convection zone shows.
    pub fn add_content(
        &mut self,
        (prior, surface): (&FrontPrior<F>, &InputScale<F>),
        reading: Reading<F>,
        depth: F,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        let typical = prior.typical.ok_or(UpdateError::WrongModel)?;
        let (length, least) =
            (typical.diffusion_length(Age::new(checked_age(age)?)), typical.c_0 + F::of(LEAST_CONTENT));
        let counted = match reading.checked(count.abs())? {
            _ if !(depth >= F::ZERO && depth.is_finite()) => return Err(UpdateError::NotAReading),
            Reading::Exactly(content) | Reading::Below(content) if content < least => Reading::Below(least),
            reading => reading.map(|content| content.max(least)),
        };
        if depth > typical.delta_x {
            let rise = (typical.c_s - typical.c_0).max(F::of(LEAST_CONTENT));
            let profile =
                |ln_factor: F| (rise * (F::of(SURFACE_POWER) * ln_factor).exp(), length * ln_factor.exp());
            let is_lower = |ln_factor| {
                let (rise, length) = profile(ln_factor);
                Some(typical.c_0 + rise * ((depth - typical.delta_x) / length).erfc() < counted.number())
            };
            let range = (-F::of(LENGTH_RANGE), F::of(LENGTH_RANGE));
            let (rise, length) = profile(root::bisect(is_lower, range, HALVINGS).unwrap_or_default().0);
            let reach =
                typical.delta_x + length * reach_in_lengths(prior.content, typical.c_0, typical.c_0 + rise);
            self.add_reach(prior, counted.map(|_| reach), age, count)?;
        }
        if !matches!(counted, Reading::Below(_)) {
            self.surface.add(surface.deviation(Reading::Above(reading.number())), count);
        }
        Ok(())
    }

    pub fn add_hole(
        &mut self,
        prior: &FrontPrior<F>,
        inputs: ProfilePriors<F>,
        hole: &Hole<F>,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        if !hole.is_valid() || checked_age(age).is_err() {
            return Err(UpdateError::NotAReading);
        }
        if hole.shows_ingress() {
            self.add_reach(prior, Reading::Exactly(hole.reach(prior.content)), age, count)?;
        }
        let exact = |which: usize, value, count| {
            Exact::of(inputs[which].deviation(Reading::Exactly(value)).number(), count)
        };
        self.surface.exact.absorb(exact(0, hole.surface, count));
        self.convection.absorb(exact(1, hole.convection_zone, count));
        self.initial.absorb(exact(2, hole.initial, count * F::count(hole.shows_mix.into())));
        Ok(())
    }

    /// What the readings say of one of the [`ProfilePriors`]; `None` if they say nothing.
    pub fn profile_input(&self, which: usize, prior: &Distribution<F>) -> Option<Update<Distribution<F>>> {
        let sums = match which {
            0 => self.surface,
            1 => self.convection.into(),
            _ => self.initial.into(),
        };
        let unbounded = (-F::INFINITY, F::INFINITY);
        (sums.total() > F::ZERO)
            .then(|| InputScale::new(prior).update(&sums, Bins::default(), unbounded).ok())?
    }
}
