//! A durability model with what readings have taught: all that a monitor has room for.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::campaigns::{Campaigns, Outlier};
use super::doubt::DEPTH_RESOLUTION;
use super::front_prior::{FrontPrior, OFFSET};
use super::spot::{Group, residuals};
use super::sums::{Exact, Part};
use super::widening::Widening;
use super::{Correction, Doubt, GiveBack, Places, Population, Spot};
use crate::distribution::{Distribution, Moments};
use crate::math::Float;
use crate::math::statistics::Running;
use crate::model::{Ingress, MAX_MODEL_INPUTS, Prepare, Sample as _, Values, propagation_period};
use crate::reliability::{Age, Observed, SMALL_ROOM, Space, Wanted};
use crate::sampling::Sobol;

/// They give a mean to a few percent, which is within what [`GiveBack`] allows.
const CAMPAIGN_SAMPLES: usize = 64;
/// Pooling and so few samples can hide that a survey is worse, so it is set beside this share of the forecast's sd.
const CAUTION: f64 = 0.7;
/// The same for a campaign that is kept whole beside a pool, which only shifts the forecast a little.
const BESIDE_POOL: f64 = 0.9;
/// In readings.
const LEAST_IN_TAIL: f64 = 0.1;

/// Puts a point of only the inputs that scatter among the model's constants.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame<F> {
    pub constants: Values<F>,
    /// Among the model's inputs, of each value of a point but a latent one.
    pub positions: heapless::Vec<u8, MAX_MODEL_INPUTS, u8>,
}

/// Without `SURVEYS`, the code of a population is left out, and points may have a [`Frame`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Informed<'a, F, const SURVEYS: bool = true> {
    pub(super) prepare: Prepare<F>,
    /// The cover's position.
    pub cover: usize,
    /// That of the corrosion rate, which the corrosion limit follows, if it is observed up to that limit.
    pub propagation: Option<usize>,
    pub frame: Option<&'a Frame<F>>,
    pub population: Option<&'a Population<F>>,
    pub correction: Correction<F>,
    pub(super) spot: &'a [Group<F>],
    /// Counts the points at which the readings' misses are worked out. A cell would keep it from being `Sync`.
    pub meter: Option<&'a AtomicUsize>,
}

impl<'a, F: Float, const SURVEYS: bool> Informed<'a, F, SURVEYS> {
    pub fn new(prepare: Prepare<F>, cover: usize) -> Self {
        Self {
            prepare,
            cover,
            propagation: None,
            frame: None,
            population: None,
            correction: Correction::default(),
            spot: &[],
            meter: None,
        }
    }

    pub fn with_spot<const GROUPS: usize>(self, spot: &'a Spot<F, GROUPS>) -> Self {
        Self { spot: &spot.0, ..self }
    }

    /// Whether its points end with a latent variable.
    pub fn has_latent(&self) -> bool {
        self.population.is_some_and(Population::has_latent) || self.correction.widening.sd > F::ZERO
    }

    /// Also writes how far the sample misses the spot's readings, if there is room for that. The point's
    /// last value is the latent variable, wherever that has an effect.
    #[inline(never)]
    pub fn ingress(&self, point: &[F], misses: &mut [F]) -> Option<Ingress<F>> {
        let ingress = match self.frame.filter(|_| !SURVEYS) {
            Some(Frame { constants, positions }) => {
                let (mut values, positions) = (*constants, positions.as_slice());
                for at in 0..positions.len().min(point.len()) {
                    values[usize::from(positions[at])] = point[at];
                }
                (self.prepare)(&values)
            }
            None => (self.prepare)(point),
        };
        let (mut ingress, latent) = (ingress?, *point.last()?);
        self.population.filter(|_| SURVEYS).inspect(|population| population.adopt(&mut ingress, latent));
        self.correction.apply(&mut ingress);
        if !misses.is_empty() {
            self.meter.filter(|_| SURVEYS).inspect(|meter| meter.store(meter.load(Relaxed) + 1, Relaxed));
            for (miss, group) in misses.iter_mut().zip(self.spot) {
                *miss = ingress.reading(group.sensor.depth, Age::by_ln_alone(group.ln_age));
            }
            residuals::<F, 1>(self.spot, self.correction.deepest_only, misses.as_chunks_mut().0);
        }
        self.widening().apply(&mut ingress, latent);
        Some(ingress)
    }

    #[inline(always)]
    pub(super) fn widening(&self) -> Widening<F> {
        let of_survey = self.population.map(|population| population.widening);
        of_survey
            .filter(|widening| widening.sd > self.correction.widening.sd)
            .unwrap_or(self.correction.widening)
    }

    #[inline(never)]
    pub(super) fn sample(&self, space: &Space<F>, scores: &[F], misses: &mut [F]) -> Option<Ingress<F>> {
        let values = &mut [F::ZERO; SMALL_ROOM + 1][..space.inputs()];
        space.place(scores, values);
        self.ingress(values, misses)
    }

    /// Of a quantity over the component, which the spot's readings do not weigh.
    #[inline(never)]
    pub fn moments(
        &self,
        space: &Space<F>,
        samples: usize,
        quantity: &dyn Fn(&Ingress<F>) -> F,
    ) -> Moments<F> {
        let (scores, mut running) = (&mut [F::ZERO; SMALL_ROOM][..space.dimensions()], Running::default());
        for index in 0..samples {
            Sobol::first_scores(index, 0, scores);
            self.sample(space, scores, &mut []).inspect(|ingress| running.add(quantity(ingress)));
        }
        Moments::with_sd(running.mean(), running.sd())
    }

    /// Sets the forecast beside each campaign, at its own age. Also tells whether the latest of several is worse.
    #[inline(never)]
    pub fn doubt<const AGES: usize, const BINS: usize>(
        &self,
        campaigns: &Campaigns<F, AGES, BINS>,
        prior: &FrontPrior<F>,
        space: &Space<F>,
    ) -> (Option<Doubt>, bool) {
        let (mut doubt, mut is_worse) = (None, false);
        let cautious = |own: Moments<F>| Moments::with_sd(own.mean, F::of(CAUTION) * own.sd);
        let leeway = if campaigns.outlier.count > F::ZERO { F::of(BESIDE_POOL) } else { F::ONE };
        for campaign in &campaigns.all {
            let (part, forecast) =
                (campaign.part(prior.median(campaign.ln_age)), self.expected(campaign.ln_age, prior, space));
            let Exact { count, mean, .. } = part.exact();
            // Where some readings are bounds, the others' mean is not that of the population.
            if count == part.sums.total()
                && GiveBack::of_mean(mean, count, Moments::with_sd(forecast.mean, leeway * forecast.sd))
                    .falls_short()
            {
                doubt = Some(Doubt::NotGivenBack);
            }
            let all = part.nearest_to(forecast.mean);
            // A bin may hold the reading anywhere, so a part of one counts.
            let has_above = |far| part.split(far)[1] > F::of(LEAST_IN_TAIL);
            is_worse = Doubt::is_latest_worse(
                (all.count, all.mean),
                has_above,
                cautious(forecast),
                F::of(DEPTH_RESOLUTION),
            );
        }
        let Outlier { ln_age, count, depth } = campaigns.outlier;
        if count > F::ZERO
            && GiveBack::of_mean(depth, count, cautious(self.expected(ln_age, prior, space))).falls_short()
        {
            doubt = Some(Doubt::NotGivenBack);
        }
        (doubt, is_worse && campaigns.all.len() > 1)
    }

    /// The forecast's depth at an age, with [`OFFSET`] added.
    #[inline(never)]
    fn expected(&self, ln_age: F, prior: &FrontPrior<F>, space: &Space<F>) -> Moments<F> {
        let content = self.population.map_or((prior.content, false), |population| population.content);
        let depth = |ingress: &Ingress<F>| ingress.reach(content, Age::by_ln_alone(ln_age)) + F::of(OFFSET);
        self.moments(space, CAMPAIGN_SAMPLES, &depth)
    }

    /// Whether more than the `allowed` share of the covers and the latest depths fail at an age, as they were read.
    pub fn fails_as_read<const AGES: usize, const BINS: usize>(
        &self,
        covers: Places<F>,
        (campaigns, prior): (&Campaigns<F, AGES, BINS>, &FrontPrior<F>),
        (age, allowed): (Age<F>, F),
        space: &Space<F>,
    ) -> bool {
        let front = |age| self.moments(space, CAMPAIGN_SAMPLES, &|ingress| ingress.reading(None, age));
        let at_end = front(age);
        let Ok(fitted) = &Distribution::lognormal(at_end.mean, at_end.sd) else { return false };
        let mut parts = heapless::Vec::<_, AGES>::new();
        if let Some(latest) = campaigns.all.last().filter(|_| campaigns.has_depths()) {
            let growth = at_end.mean / (front(Age::from_ln(latest.ln_age)).mean + F::of(OFFSET));
            let since = latest.ln_age + F::of(1.0 - Places::<F>::SAME_SURVEY).ln();
            for campaign in campaigns.all.iter().filter(|campaign| campaign.ln_age >= since) {
                parts.extend(
                    Some(campaign.part(growth * prior.median(campaign.ln_age))).filter(Part::can_be_counted),
                );
            }
        }
        let below = |depth| Part::share_below(&parts, depth, at_end.mean);
        Places::fail_as_read(
            covers,
            Places { fitted, as_read: (!parts.is_empty()).then_some(&below) },
            allowed,
        )
    }
}

impl<F: Float, const SURVEYS: bool> Observed<F> for Informed<'_, F, SURVEYS> {
    fn residual_count(&self) -> usize {
        self.spot.len()
    }

    fn cover(&self) -> Option<usize> {
        Some(self.cover)
    }

    fn observe(&self, point: &[F], misses: &mut [F], ages: &[Age<F>], wanted: Wanted, out: &mut [F]) {
        let Some(ingress) = self.ingress(point, misses) else { return };
        let period =
            self.propagation.map_or(F::ZERO, |rate| propagation_period(point[rate], point[rate + 1]));
        let front = ingress.critical_front();
        for (slot, &age) in out.iter_mut().zip(ages) {
            *slot = match wanted {
                Wanted::Fronts if period > age.years => -F::INFINITY,
                Wanted::Fronts => front.front(age.earlier_by(period)),
                _ => ingress.margin_after(age, period),
            };
        }
    }
}
