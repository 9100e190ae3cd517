//! How the mean depths of a survey's campaigns change with age, by weighted least squares.

use super::campaigns::{Campaign, Outlier};
use super::correction::CONTRADICTION;
use super::doubt::GiveBack;
use super::estimate::{Estimate, TAIL_FREEDOM, imputed};
use super::front_prior::{FrontPrior, OFFSET};
use super::sums::Exact;
use super::widening::AHEAD_OF_SURVEY;
use crate::distribution::Moments;
use crate::math::Float;

/// A component's exponent may differ from the model's by about this, beyond what the inputs allow, before
/// its campaigns disagree.
const EXPONENT_SLACK: f64 = 0.05;
/// The error of a whole campaign, as a share: another crew, another season.
const CAMPAIGN_ERROR: f64 = 0.03;
/// First campaigns with a mean under this many mm, and younger than the latest by e to this power, found nothing
/// yet. A ratio to nothing says nothing of the growth, so they are left out.
const TOO_SHALLOW: (f64, f64) = (0.5, 1.0);
/// As a CoV: so much scatter is added to that which a campaign shows, which may be small by chance.
const LEAST_SCATTER: f64 = 0.1;

/// Slower growth than the model's gets its full credit down to this share of that, and none where the depths stand still.
const CREDIBLE_GROWTH: f64 = 0.5;
/// Depths that shrink by this many standard errors disagree, however slow a growth the model allows.
const SHRINKING: f64 = 2.5;
/// Of two campaigns that are equally deep but for this share, the earlier one is the worse.
const EQUALLY_DEEP: f64 = 1e-3;

/// The line is fitted so many times more, each with what the bounds tell of the last (Fisher's scoring).
const STEPS_WITH_BOUNDS: usize = 8;

/// What one campaign that is not pooled tells.
#[derive(Clone, Copy)]
pub struct Term<F> {
    ln_age: F,
    /// The prior's there, and the campaign's mean.
    median: F,
    depth: F,
    /// With each bound counted by what it tells.
    readings: Exact<F>,
    /// The square of its CoV.
    variance: F,
    /// Bounds do not show how far a front has come, so this is its age in years times its share of values.
    read_until: F,
}

impl<F: Float> Term<F> {
    #[inline(never)]
    fn alone<const BINS: usize>(prior: &FrontPrior<F>, campaign: &Campaign<F, BINS>) -> Self {
        let (ln_age, median) = (campaign.ln_age, prior.median(campaign.ln_age));
        let Estimate { mean, scatter, readings, .. } = prior.at(ln_age).estimate(&[campaign.part(median)]);
        // Bounds alone give no mean of their own.
        let depth = if campaign.has_only_bounds() { mean } else { readings.mean.max(F::of(OFFSET)) };
        let read_until = ln_age.exp() * campaign.sample.sums.exact.count / campaign.sample.sums.total();
        Self { ln_age, median, depth, readings, variance: (scatter / mean).squared(), read_until }
    }
}

/// The sums of the fit. A campaign's *level* is the logarithm of its mean over the prior's median.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Levels<F> {
    count: u8,
    weight: F,
    /// The means, and the sums of squares and of products about them.
    ln_age: F,
    level: F,
    age_squares: F,
    products: F,
    level_squares: F,
    /// The variance that the weights assume, and the one that the readings show.
    assumed: F,
    shown: F,
    /// The greatest [`Term::read_until`].
    read_until: F,
}

impl<F: Float> Levels<F> {
    pub const NONE: Self = Self {
        count: 0,
        weight: F::ZERO,
        ln_age: F::ZERO,
        level: F::ZERO,
        age_squares: F::ZERO,
        products: F::ZERO,
        level_squares: F::ZERO,
        assumed: F::ZERO,
        shown: F::ZERO,
        read_until: F::ZERO,
    };

    #[inline(never)]
    pub fn add(&mut self, Term { ln_age, median, depth, readings, variance, read_until }: Term<F>) {
        self.read_until = self.read_until.max(read_until);
        let count = readings.count.max(F::EPSILON);
        let weight = F::ONE / (variance / count + F::of(CAMPAIGN_ERROR).squared() / count.min(F::ONE));
        self.assumed += count * variance;
        self.shown += readings.squares.max(F::ZERO) / depth.squared()
            + variance * count.min(F::HALF)
            + count * F::of(LEAST_SCATTER).squared();
        let (later, higher) = (ln_age - self.ln_age, (depth / median).ln() - self.level);
        let share = weight / (self.weight + weight);
        self.age_squares += self.weight * share * later * later;
        self.products += self.weight * share * later * higher;
        self.level_squares += self.weight * share * higher * higher;
        (self.ln_age, self.level) = (self.ln_age + share * later, self.level + share * higher);
        (self.weight, self.count) = (self.weight + weight, self.count.saturating_add(1));
    }
}

/// What pooling has left out of the readings' sum of squares, as shares of their mean: a parabola in the slope that
/// holds in the end. Pooling had only the slope of its time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct HiddenSquares<F>(pub [F; 3]);

impl<F: Float> HiddenSquares<F> {
    /// For two campaigns that were brought to one age along this slope.
    pub fn add(&mut self, [first, second]: &[Term<F>; 2], slope: F) {
        let (one, other) = (first.readings.count, second.readings.count);
        let (later, higher) = (
            second.ln_age - first.ln_age,
            (second.depth * first.median / (first.depth * second.median)).ln(),
        );
        let weighted = later * one * other / (one + other + F::EPSILON);
        self.0[0] += weighted * slope * (F::TWO * higher - slope * later);
        self.0[1] -= weighted * F::TWO * higher;
        self.0[2] += weighted * later;
    }

    pub fn at(&self, slope: F) -> F {
        self.0[0] + slope * (self.0[1] + slope * self.0[2])
    }
}

/// The straight line of the levels against ln(age).
#[derive(Clone, Copy)]
pub struct Line<F> {
    /// The central one.
    pub ln_age: F,
    /// The level there.
    level: F,
    /// The slope that the prior expects of fronts this deep, and what the campaigns add to it.
    pub expected: F,
    pub added: F,
    pub fits: bool,
}

impl<F: Float> Line<F> {
    #[inline(never)]
    fn fit(prior: &FrontPrior<F>, levels: &Levels<F>) -> Self {
        let Levels { ln_age, level, age_squares: leverage, .. } = *levels;
        let score = prior.reaches(ln_age).score(level + prior.median(ln_age).ln());
        let expected = prior.exponent_slope(ln_age) * FrontPrior::trusted(score);
        let precision = F::ONE / (prior.exponent_sd.squared() + F::of(EXPONENT_SLACK).squared());
        let product = levels.products - expected * leverage;
        let added = product / (precision + leverage);
        let misfit = levels.level_squares - expected * (levels.products + product) - added * product;
        let further = F::count(usize::from(levels.count.saturating_sub(2)));
        // Slower growth gets the credit that the assumed scatter allows, but faster growth all that the readings give it.
        let sharpness = (levels.assumed / levels.shown).max(F::ONE);
        let of_median = prior.median_exponent(ln_age);
        let growth = of_median + levels.products / leverage.max(F::EPSILON);
        let fits = misfit <= F::of(CONTRADICTION.0) + F::of(CONTRADICTION.1) * further
            && growth * (sharpness * leverage).sqrt() > -F::of(SHRINKING);
        let credible = (F::of(CREDIBLE_GROWTH) * (of_median + expected)).max(F::EPSILON);
        let added = added * (growth / credible).within(F::ZERO, F::ONE);
        // It may be as much faster as real series have grown.
        let precision = F::ONE / (prior.exponent_sd.squared() + F::of(AHEAD_OF_SURVEY).squared());
        // The prior's pull on it also fades as it is contradicted, as that on a mean does, until the campaigns disagree.
        let surprise = product.squared() * precision / (leverage * (precision + leverage)).max(F::EPSILON);
        let fading = F::ONE + surprise.min(F::of(CONTRADICTION.0)) / F::of(TAIL_FREEDOM);
        let added = added.max(product / (precision / (sharpness * fading) + leverage));
        Self { ln_age, level, expected, added, fits }
    }

    pub fn slope(&self) -> F {
        self.expected + self.added
    }

    /// The mean depth on it.
    #[inline(never)]
    pub fn depth(&self, prior: &FrontPrior<F>, ln_age: F) -> F {
        prior.median(ln_age) * (self.level + self.slope() * (ln_age - self.ln_age)).exp()
    }
}

#[derive(Clone, Copy)]
pub struct Trend<F> {
    pub line: Line<F>,
    /// The CoV within a campaign, and the square of the one that bounds are weighed with.
    pub cov: F,
    variance: F,
    /// In years; see [`Term::read_until`].
    pub read_until: F,
    /// The positions of the first campaign that counts, and of the deepest.
    pub first: usize,
    pub deepest: usize,
}

impl<F: Float> Trend<F> {
    /// `levels` has those of the campaigns that are pooled. The last `spared` are not taken as the deepest.
    #[inline(never)]
    pub fn new<const BINS: usize>(
        prior: &FrontPrior<F>,
        campaigns: &[Campaign<F, BINS>],
        mut levels: Levels<F>,
        spared: usize,
    ) -> Self {
        let latest = campaigns.last().map_or(F::ZERO, |latest| latest.ln_age);
        let (mut first, mut deepest) = (0, (F::ZERO, campaigns.len().saturating_sub(1)));
        let mut of_values = levels;
        for (position, campaign) in campaigns.iter().enumerate().filter(|(_, own)| !own.is_in_levels()) {
            let term = Term::alone(prior, campaign);
            if (position, levels.count) == (first, 0)
                && term.depth < F::of(OFFSET + TOO_SHALLOW.0)
                && campaign.ln_age < latest - F::of(TOO_SHALLOW.1)
            {
                first += 1;
                continue;
            }
            levels.add(term);
            if !campaign.has_only_bounds() {
                of_values.add(term);
            }
            // Less than half a reading decides nothing by itself.
            if term.readings.count >= F::HALF
                && term.depth >= F::of(1.0 + EQUALLY_DEEP) * deepest.0
                && position + spared < campaigns.len()
            {
                deepest = (term.depth, position);
            }
        }
        let with_values = campaigns.iter().filter(|own| !own.has_only_bounds());
        let variance = match with_values.map(|own| own.sample.sums.total()).sum::<F>() {
            count if count > F::ZERO => of_values.assumed / count,
            _ => campaigns.last().map_or(F::ZERO, |latest| Term::alone(prior, latest).variance),
        };
        let variance = variance.max(F::of(LEAST_SCATTER).squared());
        let mut trend = Self {
            line: Line::fit(prior, &levels),
            cov: F::ZERO,
            variance,
            read_until: levels.read_until,
            first,
            deepest: deepest.1,
        };
        // By itself, a campaign of bounds would lie where the prior has it, and bend the line towards that.
        let has_line = levels.count > of_values.count && levels.count > 1;
        for _ in 0..if has_line { STEPS_WITH_BOUNDS } else { 0 } {
            levels = of_values;
            let bounded = campaigns.iter().skip(first).filter(|own| own.has_only_bounds());
            bounded.for_each(|campaign| levels.add(trend.term(prior, campaign)));
            trend.line = Line::fit(prior, &levels);
        }
        let total: F = campaigns.iter().map(|own| own.sample.sums.total()).sum();
        Self { cov: (levels.assumed / total).sqrt(), ..trend }
    }

    /// Its bounds count by what they tell of this line.
    #[inline(never)]
    pub fn term<const BINS: usize>(&self, prior: &FrontPrior<F>, campaign: &Campaign<F, BINS>) -> Term<F> {
        if !campaign.has_only_bounds() {
            return Term::alone(prior, campaign);
        }
        let (ln_age, median) = (campaign.ln_age, prior.median(campaign.ln_age));
        let (part, line) = (campaign.part(median), self.line.depth(prior, ln_age));
        let mut readings = part.exact();
        part.bounds()
            .for_each(|bounds| readings.absorb(imputed(bounds, true, line, line * self.variance.sqrt())));
        let depth = if readings.count > F::ZERO { readings.mean.max(F::HALF * line) } else { line };
        Term { ln_age, median, depth, readings, variance: self.variance, read_until: F::ZERO }
    }

    /// By what share a campaign lies further above the line than [`GiveBack`] allows.
    #[inline(never)]
    pub fn excess(&self, prior: &FrontPrior<F>, Outlier { ln_age, count, depth }: Outlier<F>) -> F {
        let line = self.line.depth(prior, ln_age);
        GiveBack::of_mean(depth / line, count, Moments::with_sd(F::ONE, self.cov)).beyond_chance() / count
    }
}
