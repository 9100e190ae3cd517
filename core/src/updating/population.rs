//! From the campaigns of a survey to the fronts of a component.
//!
//! The campaigns are brought to one age and give the distribution of the depth there. Each sample of the
//! model is then moved to the depth of its own rank in that distribution, and keeps its own way of growing.

use super::campaigns::{Campaign, Campaigns};
use super::estimate::Prior;
use super::front_prior::{FrontPrior, LnDepths, OFFSET, spread};
use super::sums::Part;
use super::trend::{Levels, Trend};
use super::widening::{AHEAD_OF_SURVEY, Widening};
use super::{Doubt, GiveBack, Update};
use crate::distribution::Quantiles;
use crate::math::{Float, kernel};
use crate::model::Ingress;
use crate::reliability::Age;

/// The prior says how fast a front grows only for ranks within this score.
const TRUSTED_SCORE: f64 = 2.5;
/// Ranks are kept within this score, beyond which the tables say nothing.
const FARTHEST_RANK: f64 = 12.0;
/// With a smaller sd of ln(depth), the model has no ranks of its own.
const LEAST_SPREAD: f64 = 1e-3;
/// A forecast widens by at least this share of the prior's CoV, however well the survey confirms that.
const LEAST_ROOM: f64 = 0.25;

/// The fronts of a component, as a survey found them. [`Updated`](super::Updated) forecasts from it.
#[derive(Clone, Debug)]
pub struct Population<F> {
    /// See [`Ingress::pin`].
    pub(super) content: (F, bool),
    age: Age<F>,
    /// `None` where the model's samples are all alike, and the latent variable ranks them.
    rank_depths: Option<LnDepths<F>>,
    /// Whether samples are ranked by the very depth that was read, so that readings which tell nothing move none.
    /// They cannot be once contents have changed the inputs that this depth rests on.
    ranks_by_reach: bool,
    reaches: LnDepths<F>,
    /// With [`OFFSET`] added.
    depths: Quantiles<F>,
    exponent_slope: F,
    added_exponent: F,
    pub(super) widening: Widening<F>,
}

impl<F: Float> FrontPrior<F> {
    #[inline(never)]
    pub(super) fn at(&self, ln_age: F) -> Prior<F> {
        let reaches = self.reaches(ln_age);
        let scatters = spread(&reaches) > F::of(LEAST_SPREAD);
        let prior = Prior::new(
            &Quantiles::from_fn(|score| reaches.at(if scatters { score } else { F::ZERO }).exp()),
            true,
        );
        Prior { most_within: self.most_within, ..prior }
    }

    /// The score that a depth has under the prior, as far as that tells its growth.
    #[inline(always)]
    pub(super) fn trusted(score: F) -> F {
        score.within(-F::of(TRUSTED_SCORE), F::of(TRUSTED_SCORE))
    }
}

impl<F: Float, const AGES: usize, const BINS: usize> Campaigns<F, AGES, BINS> {
    /// From all campaigns, or from the latest alone. `None` without readings.
    #[inline(never)]
    pub fn population<'a>(&'a self, prior: &FrontPrior<F>, of_latest: bool) -> Option<Update<Population<F>>> {
        let latest = self.all.last()?;
        let (all, levels) = if of_latest {
            (core::slice::from_ref(latest), Levels::default())
        } else {
            (&self.all[..], self.pooled)
        };
        let trend = Trend::new(prior, all, levels, 0);
        // Where no growth fits them all, the deepest counts alone, and slower growth gets no credit.
        let alone = |campaign: &'a Campaign<F, BINS>| {
            (core::slice::from_ref(campaign), campaign.ln_age, trend.line.added.max(F::ZERO))
        };
        let (mut used, mut ln_age, mut added) = if trend.line.fits {
            (all.get(trend.first..)?, trend.line.ln_age, trend.line.added)
        } else {
            alone(all.get(trend.deepest)?)
        };
        let in_pools: F =
            all.iter().filter(|own| own.pooled.is_some()).map(|own| own.sample.sums.total()).sum();
        let hidden = self.hidden.at(trend.line.slope()) / (in_pools * trend.cov.squared() + F::EPSILON);
        let (stretch, middle) =
            ((F::ONE + hidden).within(F::HALF, F::TWO).sqrt(), trend.line.depth(prior, ln_age));
        let mut fits = trend.line.fits;
        let (expected, parts, estimate) = loop {
            let (median, expected) = (prior.median(ln_age), prior.at(ln_age));
            let at_one_age = |campaign: &'a Campaign<F, BINS>| {
                let part = campaign
                    .part(median * ((trend.line.expected + added) * (ln_age - campaign.ln_age)).exp());
                let stretch = if fits && campaign.pooled.is_some() { stretch } else { F::ONE };
                Part {
                    origin: part.origin + (stretch - F::ONE) * (part.origin - middle),
                    unit: stretch * part.unit,
                    ..part
                }
            };
            let parts: heapless::Vec<_, AGES> = used.iter().map(at_one_age).collect();
            let estimate = expected.estimate(&parts);
            // The same goes for a deep latest survey that the earlier ones would outvote.
            match &parts[..] {
                [earlier @ .., last]
                    if !earlier.is_empty()
                        && GiveBack::falls_short_of(last, earlier, estimate.mean, estimate.sd) =>
                {
                    ((used, ln_age, added), fits) = (alone(latest), false)
                }
                _ => break (expected, parts, estimate),
            }
        };

        let cov = expected.sd / expected.mean;
        let room = (cov.squared() - (estimate.sd / estimate.mean).squared())
            .max((F::of(LEAST_ROOM) * cov).squared());
        let (reaches, ranks_by_reach) = (prior.reaches(ln_age), self.surface.total() == F::ZERO);
        let rank_depths = Some(if ranks_by_reach { reaches } else { prior.rank_depths(ln_age) })
            .filter(|depths| spread(depths) > F::of(LEAST_SPREAD));
        let last_read = if fits { trend.read_until.ln().max(ln_age) } else { ln_age };
        let population = Population {
            content: (prior.content, self.has_fronts),
            age: Age::from_ln(ln_age),
            rank_depths,
            ranks_by_reach,
            reaches,
            depths: expected.predictive(&estimate, &parts),
            exponent_slope: prior.exponent_slope(ln_age),
            added_exponent: added,
            widening: Widening::new(
                F::of(AHEAD_OF_SURVEY),
                prior.exponent_sd,
                rank_depths.map_or(F::ZERO, |_| room.sqrt()),
                last_read,
            ),
        };
        let doubt = (!fits).then_some(Doubt::ReadingsDisagree);
        Some(Update::new(population, estimate.contradicts, doubt))
    }
}

impl<F: Float> Population<F> {
    /// The central age of the readings.
    pub fn age(&self) -> F {
        self.age.years
    }

    /// The score that the prior gives to the depth of this rank.
    pub(super) fn prior_score(&self, rank: F) -> F {
        self.reaches.score(self.depths.at(rank).0.max(F::of(OFFSET)).ln())
    }

    pub(super) fn has_latent(&self) -> bool {
        self.rank_depths.is_none() || self.widening.sd > F::ZERO
    }

    pub(super) fn adopt(&self, ingress: &mut Ingress<F>, latent: F) {
        self.pin(ingress, self.lesson(self.ln_rank_depth(ingress), latent));
    }

    #[inline(always)]
    pub(super) fn ln_rank_depth(&self, ingress: &Ingress<F>) -> F {
        let depth = match self.ranks_by_reach {
            true => ingress.reach((self.content.0, false), self.age),
            false => ingress.rank_depth(self.age),
        };
        kernel::ln(depth + F::of(OFFSET))
    }

    /// The depth that a sample gets, and what is added to its exponent.
    #[inline(always)]
    fn lesson(&self, ln_rank_depth: F, latent: F) -> (F, F) {
        let rank = self.rank_depths.as_ref().map_or(latent, |depths| depths.score(ln_rank_depth));
        let rank = rank.within(-F::of(FARTHEST_RANK), F::of(FARTHEST_RANK));
        let depth = self.depths.at(rank).0.max(F::of(1.001 * OFFSET));
        (depth - F::of(OFFSET), self.added_exponent(self.reaches.score(kernel::ln(depth)), rank))
    }

    /// A deep front is usually one that also grows fast. `score` is that of its depth under the prior.
    #[inline(always)]
    fn added_exponent(&self, score: F, rank: F) -> F {
        self.exponent_slope * (FrontPrior::trusted(score) - FrontPrior::trusted(rank)) + self.added_exponent
    }

    /// The same for a block, in vector code. The depths replace the logarithms that rank them.
    #[inline(never)]
    pub(super) fn lessons<const N: usize>(&self, depths: &mut [F; N], latents: &[F; N], added: &mut [F; N]) {
        kernel::wide(
            #[inline(always)]
            || {
                let mut ranks = self.rank_depths.as_ref().map_or(*latents, |own| own.scores(depths));
                ranks
                    .iter_mut()
                    .for_each(|rank| *rank = rank.within(-F::of(FARTHEST_RANK), F::of(FARTHEST_RANK)));
                *depths = ranks;
                self.depths.at_scores(depths);
                for at in 0..N {
                    depths[at] = depths[at].within(F::of(1.001 * OFFSET), F::INFINITY);
                    added[at] = kernel::ln(depths[at]);
                }
                let scores = self.reaches.scores(added);
                for at in 0..N {
                    (depths[at], added[at]) =
                        (depths[at] - F::of(OFFSET), self.added_exponent(scores[at], ranks[at]));
                }
            },
        );
    }

    #[inline(always)]
    pub(super) fn pin(&self, ingress: &mut Ingress<F>, (depth, added_exponent): (F, F)) {
        ingress.pin(self.content, self.age, depth, added_exponent);
    }
}
