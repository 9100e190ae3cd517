//! How the mean depths of a survey's campaigns change with age, by weighted least squares.

use super::campaigns::{Campaign, Outlier};
use super::correction::CONTRADICTION;
use super::doubt::GiveBack;
use super::estimate::{Estimate, TAIL_FREEDOM};
use super::front_prior::{FrontPrior, OFFSET};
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
    };

    /// Adds a campaign that is not pooled, and gives its mean depth.
    #[inline(never)]
    pub fn add<const BINS: usize>(&mut self, prior: &FrontPrior<F>, campaign: &Campaign<F, BINS>) -> F {
        let (ln_age, median) = (campaign.ln_age, prior.median(campaign.ln_age));
        let Estimate { mean, scatter, readings, .. } = prior.at(ln_age).estimate(&[campaign.part(median)]);
        // Bounds alone give no mean of their own.
        let depth =
            if campaign.sample.sums.exact.count > F::ZERO { readings.mean.max(F::of(OFFSET)) } else { mean };
        let (count, variance) = (readings.count.max(F::EPSILON), (scatter / mean).squared());
        let weight = F::ONE / (variance / count + F::of(CAMPAIGN_ERROR).squared() / count.min(F::ONE));
        self.assumed += count * variance;
        self.shown += readings.squares / depth.squared()
            + variance * count.min(F::HALF)
            + count * F::of(LEAST_SCATTER).squared();
        let (later, higher) = (ln_age - self.ln_age, (depth / median).ln() - self.level);
        let share = weight / (self.weight + weight);
        self.age_squares += self.weight * share * later * later;
        self.products += self.weight * share * later * higher;
        self.level_squares += self.weight * share * higher * higher;
        (self.ln_age, self.level) = (self.ln_age + share * later, self.level + share * higher);
        (self.weight, self.count) = (self.weight + weight, self.count.saturating_add(1));
        // Less than half a reading decides nothing by itself.
        if count >= F::HALF { depth } else { -depth }
    }
}

#[derive(Clone, Copy)]
pub struct Trend<F> {
    /// The central one.
    pub ln_age: F,
    /// The level there, and the CoV within a campaign.
    level: F,
    cov: F,
    /// The slope that the prior expects of fronts this deep, and what the campaigns add to it.
    pub expected: F,
    pub added: F,
    pub fits: bool,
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
        for (position, campaign) in campaigns.iter().enumerate().filter(|(_, own)| own.pooled.is_none()) {
            let depth = levels.add(prior, campaign);
            if (position, levels.count) == (first, 1)
                && depth.abs() < F::of(OFFSET + TOO_SHALLOW.0)
                && campaign.ln_age < latest - F::of(TOO_SHALLOW.1)
            {
                (first, levels) = (first + 1, Levels::default());
            } else if depth >= deepest.0 && position + spared < campaigns.len() {
                deepest = (depth, position);
            }
        }
        let Levels { ln_age, age_squares: leverage, .. } = levels;
        let score = prior.reaches(ln_age).score(levels.level + prior.median(ln_age).ln());
        let expected = prior.exponent_slope(ln_age) * FrontPrior::trusted(score);
        let precision = F::ONE / (prior.exponent_sd.squared() + F::of(EXPONENT_SLACK).squared());
        let product = levels.products - expected * leverage;
        let added = product / (precision + leverage);
        let misfit = levels.level_squares - expected * (levels.products + product) - added * product;
        let further = F::count(usize::from(levels.count.saturating_sub(2)));
        let fits = misfit <= F::of(CONTRADICTION.0) + F::of(CONTRADICTION.1) * further;
        // Slower growth gets the credit that the assumed scatter allows, but faster growth all that the readings give it.
        let sharpness = (levels.assumed / levels.shown).max(F::ONE);
        // It may be as much faster as real series have grown.
        let precision = F::ONE / (prior.exponent_sd.squared() + F::of(AHEAD_OF_SURVEY).squared());
        // The prior's pull on it also fades as it is contradicted, as that on a mean does, until the campaigns disagree.
        let surprise = product.squared() * precision / (leverage * (precision + leverage)).max(F::EPSILON);
        let fading = F::ONE + surprise.min(F::of(CONTRADICTION.0)) / F::of(TAIL_FREEDOM);
        let added = added.max(product / (precision / (sharpness * fading) + leverage));
        let cov = (levels.assumed / campaigns.iter().map(|own| own.sample.sums.total()).sum()).sqrt();
        Self { ln_age, level: levels.level, cov, expected, added, fits, first, deepest: deepest.1 }
    }

    /// By what share a campaign lies further above the line than [`GiveBack`] allows.
    #[inline(never)]
    pub fn excess(&self, prior: &FrontPrior<F>, Outlier { ln_age, count, depth }: Outlier<F>) -> F {
        let line =
            prior.median(ln_age) * (self.level + (self.expected + self.added) * (ln_age - self.ln_age)).exp();
        GiveBack::of_mean(depth / line, count, Moments::with_sd(F::ONE, self.cov)).beyond_chance() / count
    }
}
