//! A rule for accepting a lot from readings of where its steel lies.

use super::{Limit, Study};
use crate::distribution::{Distribution, Family, Moments};
use crate::math::statistics::Running;
use crate::math::{Float, kernel, normal};
use crate::sampling::MonteCarlo;

/// Beyond it, a lot would pass or fail on the noise of its readings' sd.
const HIGHEST_FACTOR: f64 = 5.0;
/// Makes a threshold positive, so that it can be rounded down.
const ROUNDING_OFFSET: f64 = 1e5;
/// In half millimetres, they span more than any placement scatters.
const MOST_THRESHOLDS: usize = 4000;
/// Neither risk is ever greater than this,
const RISK: f64 = 0.1;
/// and readings are saved only while a good lot fails less often than this.
const SMALL_RISK: f64 = 0.05;
/// The readings of a lot, each with the most that may be under the minimum cover. With a quarter under it, so few
/// are found in 5.6, 9.1, 9.8 and 9.6 % of the lots, whatever their distribution.
const PLANS: [(usize, usize); 4] = [(10, 0), (20, 2), (30, 4), (MOST_READINGS, 6)];
const MOST_READINGS: usize = 40;
/// A quarter of a normal lot lies more than this many sds under its mean.
const QUARTILE: f64 = 0.6745;
/// Spacers come in steps of this many mm,
const STEP: f64 = 5.0;
/// and more of those steps than this would span any section.
const MOST_STEPS: usize = 100;
/// They give the chance that a good lot fails one of the further conditions alone to 0.2 %.
const SIMULATED_LOTS: usize = 4096;
/// Where that does not tell on which side of the allowed risk a rule is, up to this many.
const MOST_SIMULATED_LOTS: usize = 65_536;
/// So many are simulated side by side.
const LOTS_AT_ONCE: usize = 64;
/// The scatter is raised by this factor to see how much mean makes up for it.
const WIDER: f64 = 1.25;

/// A lot passes if mean − `factor`·sd of its readings is at least `threshold`, and it keeps the [`MinimumCover`] if
/// there is one. Where less is safer, mean + `factor`·sd must be at most the threshold. The risks take the readings
/// as independent and normal.
///
/// ```
/// use betaline_core::decision::PassRule;
///
/// // A mean cover of 45 mm with an sd of 8 just meets the target, and 55 is specified.
/// let rule = PassRule::<f64>::new(45.0, 55.0, 8.0, 1.0, true).ok_or("no rule")?;
/// assert_eq!((rule.readings, rule.threshold, rule.good_mean), (10, 41.5, 55.0));
/// assert!(rule.bad_lot_passes <= 0.1 && rule.passes(54.0, 9.0) && !rule.passes(48.0, 9.0));
/// # Ok::<(), &str>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PassRule<F> {
    /// The readings to take in each lot.
    pub readings: usize,
    /// The factor on their sd.
    pub factor: F,
    /// In mm.
    pub threshold: F,
    /// Whether more is safer.
    pub is_minimum: bool,
    /// The mean of a lot that only just meets the target, or has a quarter under the minimum cover if that is more.
    pub bad_mean: F,
    /// The mean to aim for: as specified, or as many steps of 5 mm better as a good lot needs to pass.
    pub good_mean: F,
    /// The sd of both.
    pub sd: F,
    /// The chance of accepting the first, at most.
    pub bad_lot_passes: F,
    /// The chance of rejecting the second.
    pub good_lot_fails: F,
    /// What guards the minimum cover.
    pub minimum: Option<MinimumCover<F>>,
}

/// At most `most_under` of a lot's readings, in whole mm, may be under `cover`, and mean − `factor`·sd must reach it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MinimumCover<F> {
    /// c_min in mm.
    pub cover: F,
    /// Of the rule's readings; more readings allow the same share.
    pub most_under: usize,
    /// The factor on their sd.
    pub factor: F,
}

impl<F: Float> MinimumCover<F> {
    /// Whether a reading is under it, once it is rounded to whole mm.
    pub fn is_missed_by(&self, reading: F) -> bool {
        reading < self.cover - F::HALF
    }
}

impl<F: Float> PassRule<F> {
    /// The fewest readings that tell a lot at `limit` from one as `specified`, or from a better one where 40 do not.
    /// `None` unless the sd is positive and the factor is not negative.
    #[inline(never)]
    pub fn new(limit: F, specified: F, sd: F, factor: F, is_minimum: bool) -> Option<Self> {
        Self::best(specified, is_minimum, |plan, aim| {
            Self::of_limit(plan.0, (limit, factor), aim, sd, is_minimum)
        })
    }

    /// The same for a cover that must also keep its `minimum`. `of_target` is the rule for the durability target, if
    /// that asks for any cover.
    ///
    /// ```
    /// use betaline_core::decision::PassRule;
    ///
    /// let aim = |sd| PassRule::<f64>::with_minimum(40.0, 50.0, sd, None).map(|rule| (rule.readings, rule.good_mean));
    /// assert_eq!([6.0, 8.0, 10.0].map(aim), [Some((20, 50.0)), Some((40, 50.0)), Some((30, 55.0))]);
    /// ```
    #[inline(never)]
    pub fn with_minimum(minimum: F, specified: F, sd: F, of_target: Option<Self>) -> Option<Self> {
        Self::best(specified, true, |(readings, most_under), aim| {
            let scatter = SampleSd::new(readings).filter(|_| sd > F::ZERO)?;
            let factors: [F; 132] = core::array::from_fn(|step| F::count(68 + step) / F::of(100.0));
            let is_lax = |&factor: &F| scatter.chance_of_passing(F::of(QUARTILE), factor) > F::of(RISK);
            let factor = *factors.get(factors.partition_point(is_lax))?;
            let passes = |excess: F| scatter.chance_of_passing(excess / sd, factor);
            let own = Self {
                readings,
                factor,
                threshold: minimum,
                is_minimum: true,
                bad_mean: minimum + F::of(QUARTILE) * sd,
                good_mean: aim,
                sd,
                bad_lot_passes: passes(F::of(QUARTILE) * sd),
                good_lot_fails: F::ONE - passes(aim - minimum),
                minimum: Some(MinimumCover { cover: minimum, most_under, factor }),
            };
            let Some(rule) = of_target else { return Some(own) };
            let other = Self::of_limit(readings, (rule.bad_mean, rule.factor), aim, sd, true)?;
            let needs = |rule: &Self, sds: f64| rule.threshold + rule.factor * F::of(sds) * sd;
            if [0.0, 3.0].into_iter().all(|sds| needs(&other, sds) <= needs(&own, sds)) {
                return Some(own);
            }
            Some(Self {
                bad_mean: own.bad_mean.max(other.bad_mean),
                bad_lot_passes: own.bad_lot_passes.max(other.bad_lot_passes),
                good_lot_fails: own.good_lot_fails.max(other.good_lot_fails),
                minimum: own.minimum,
                ..other
            })
        })
    }

    fn best(
        specified: F,
        is_minimum: bool,
        rule: impl Fn((usize, usize), F) -> Option<Self>,
    ) -> Option<Self> {
        for step in 0..MOST_STEPS {
            let aim = specified + F::count(step) * F::of(if is_minimum { STEP } else { -STEP });
            for plan in PLANS {
                let (mut rule, allowed) =
                    (rule(plan, aim)?, F::of(if plan.0 < MOST_READINGS { SMALL_RISK } else { RISK }));
                if rule.good_lot_fails <= allowed && rule.minimum.is_some() {
                    rule.good_lot_fails = rule.share_of_good_lots_failing(allowed)?;
                }
                if rule.good_lot_fails <= allowed {
                    return Some(rule);
                }
            }
        }
        None
    }

    fn of_limit(readings: usize, (limit, factor): (F, F), aim: F, sd: F, is_minimum: bool) -> Option<Self> {
        (sd > F::ZERO && factor >= F::ZERO && (limit + aim + sd + factor).is_finite()).then_some(())?;
        let (sign, scatter) = (if is_minimum { F::ONE } else { -F::ONE }, SampleSd::new(readings)?);
        let passes = |excess: F| scatter.chance_of_passing(excess / sd, factor);
        // In whole half millimetres, from where half of the bad lots would pass.
        let start = F::count((F::TWO * (sign * limit - factor * sd) + F::of(ROUNDING_OFFSET)).whole())
            - F::of(ROUNDING_OFFSET);
        let mut thresholds = (0..MOST_THRESHOLDS).map(|step| F::HALF * (start + F::count(step)));
        let threshold = thresholds.find(|&threshold| passes(sign * limit - threshold) <= F::of(RISK))?;
        Some(Self {
            readings,
            factor,
            threshold: sign * threshold,
            is_minimum,
            bad_mean: limit,
            good_mean: aim,
            sd,
            bad_lot_passes: passes(sign * limit - threshold),
            good_lot_fails: F::ONE - passes(sign * aim - threshold),
            minimum: None,
        })
    }

    /// For a cover. The chance of failing the threshold is known, so only that of the other conditions is simulated.
    fn share_of_good_lots_failing(&self, allowed: F) -> Option<F> {
        let (minimum, count) = (self.minimum?, F::count(self.readings));
        let (mut dice, mut scores, mut others) = (MonteCarlo::new(0), [0f32; LOTS_AT_ONCE], 0);
        let least = (minimum.cover - F::HALF - self.good_mean) / self.sd;
        let excess = (self.good_mean - self.threshold) / self.sd;
        let known = F::ONE - SampleSd::new(self.readings)?.chance_of_passing(excess, self.factor);
        let mut lots = 0;
        loop {
            let [mut sums, mut squares, mut under] = [[F::ZERO; LOTS_AT_ONCE]; 3];
            for _ in 0..self.readings {
                dice.fill(&mut scores);
                kernel::units_to_scores(&mut scores);
                for (lot, score) in scores.map(F::widen).into_iter().enumerate() {
                    (sums[lot], squares[lot]) = (sums[lot] + score, squares[lot] + score * score);
                    under[lot] += if score < least { F::ONE } else { F::ZERO };
                }
            }
            let fails_another = |&lot: &usize| {
                let mean = self.good_mean + self.sd * sums[lot] / count;
                let sd = self.sd * ((squares[lot] - sums[lot].squared() / count) / (count - F::ONE)).sqrt();
                mean - self.factor * sd >= self.threshold
                    && (!self.passes(mean, sd) || under[lot] > F::count(minimum.most_under))
            };
            (others, lots) = (others + (0..LOTS_AT_ONCE).filter(fails_another).count(), lots + LOTS_AT_ONCE);
            // With two standard errors to either side, so that no promise rests on luck.
            let [low, high] = [-F::TWO, F::TWO]
                .map(|errors| known + (F::count(others) + errors * F::count(others).sqrt()) / F::count(lots));
            if lots % SIMULATED_LOTS == 0 && (high <= allowed || low > allowed || lots == MOST_SIMULATED_LOTS)
            {
                return Some(high);
            }
        }
    }

    /// Whether readings with this mean and sd pass. [`Self::accepts`] also counts those under the minimum cover.
    pub fn passes(&self, mean: F, sd: F) -> bool {
        if self.is_minimum {
            mean - self.factor * sd >= self.threshold
                && self.minimum.is_none_or(|minimum| mean - minimum.factor * sd >= minimum.cover)
        } else {
            mean + self.factor * sd <= self.threshold
        }
    }

    /// The most of so many readings that may be under the minimum cover.
    pub fn most_under(&self, readings: usize) -> Option<usize> {
        self.minimum.map(|minimum| minimum.most_under * readings.max(self.readings) / self.readings)
    }

    /// Judges a lot. `None` if it needs more readings, unless those that it has reject it already.
    pub fn accepts(&self, readings: &[F]) -> Option<bool> {
        let is_under = |reading: &&F| self.minimum.is_some_and(|minimum| minimum.is_missed_by(**reading));
        if self.most_under(readings.len()).is_some_and(|most| readings.iter().filter(is_under).count() > most)
        {
            return Some(false);
        }
        let mut running = Running::default();
        readings.iter().for_each(|&reading| running.add(reading));
        (readings.len() >= self.readings).then(|| {
            self.passes(
                running.mean(),
                running.sd() * (F::count(readings.len()) / F::count(readings.len() - 1)).sqrt(),
            )
        })
    }
}

/// The χ distribution of the readings' sd over that of their lot, as weighted nodes.
struct SampleSd<F> {
    nodes: [(F, F); 21],
    root_of_readings: F,
}

impl<F: Float> SampleSd<F> {
    fn new(readings: usize) -> Option<Self> {
        let moments = Moments::with_sd(F::ONE, (F::TWO / F::count(readings - 1)).sqrt());
        let variance = Distribution::new(Family::Gamma, moments).ok()?;
        let nodes = core::array::from_fn(|node| {
            let score = F::HALF * F::count(node) - F::of(5.0);
            (F::HALF * normal::pdf(score), variance.at_score(score, &[]).sqrt())
        });
        Some(Self { nodes, root_of_readings: F::count(readings).sqrt() })
    }

    /// Of a lot whose mean is so many of its sds above the threshold.
    fn chance_of_passing(&self, excess: F, factor: F) -> F {
        let term = |&(weight, ratio): &(F, F)| {
            weight * normal::cdf((excess - factor * ratio) * self.root_of_readings)
        };
        self.nodes.iter().map(term).sum::<F>().min(F::ONE)
    }
}

impl<F: Float> Study<'_, F> {
    /// The rule for the placement, the first of [`Self::controls`], given its `limit`. The factor is the
    /// mean that makes up for each mm of sd, so that a lot with more scatter is judged by the same target.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::model::{Lever, Model};
    /// # use betaline_core::reliability::{Analysis, Basis, Problem, ServiceLife, Settings, Slot};
    /// // The front is at 4·√t, and the cover is 50 ± 8 mm.
    /// # let model = Model::CarbonationRate;
    /// # let mut inputs = [50.0, 4.0, 0.0, 1.0, 0.0, 0.0].map(|value| Distribution::<f64>::constant(value).unwrap());
    /// # inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(50.0, 8.0))?;
    /// # let problem = Problem::new(model.limit_state(), &inputs)?;
    /// # let numbers = &mut vec![0.0; problem.workspace_len()];
    /// # let study = betaline_core::decision::Study::new(model, &problem, Settings::default(), Basis::Probability)?;
    /// let rule = study.pass_rule(52.0, 1.5, 100.0, numbers).ok_or("no rule")?;
    /// assert_eq!(rule.factor, 1.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pass_rule(&self, limit: F, target: F, age: F, numbers: &mut [F]) -> Option<PassRule<F>> {
        let lever = self.controls()[0];
        let Moments { mean, sd } = self.input(lever.input())?.moments();
        // On the same few samples, two limits differ without noise.
        let rough = self.on_common_samples();
        let study = rough.as_ref().unwrap_or(self).with_mean(lever, limit)?;
        let own = rough.and_then(|_| study.limit(lever, target, age, numbers).value()).unwrap_or(limit);
        let wider = study.with_sd(lever.input(), F::of(WIDER) * sd).filter(|_| sd > F::ZERO)?;
        let slope = match wider.limit(lever, target, age, numbers) {
            Limit::At(other) => (other - own).abs() / (F::of(WIDER - 1.0) * sd),
            _ => target.max(F::ZERO),
        };
        let factor =
            F::count((F::of(10.0) * slope.min(F::of(HIGHEST_FACTOR)) + F::HALF).whole()) / F::of(10.0);
        PassRule::new(limit, mean, sd, factor, lever.is_increase())
    }
}
