//! When a forecast from readings cannot show that a target is met.

use core::fmt;

use super::Reading;
use super::sums::Part;
use crate::distribution::Moments;
use crate::math::Float;

/// The forecast may fall short of the readings by this many standard errors of their mean,
const STANDARD_ERRORS: f64 = 3.0;
/// and by this share besides, for what no smooth model follows.
const ALLOWED_SHARE: f64 = 0.1;
/// At most this share of a skewed forecast lies more than that many sds above its mean.
const TAIL_SHARE: f64 = 0.03;
/// In mm.
pub(super) const DEPTH_RESOLUTION: f64 = 0.5;
/// Fewer readings than this are judged one by one.
const FEWEST_FOR_MEAN: f64 = 3.0;
/// The forecast may have this much less of the surface depassivated than the contents at the bar show.
const ALLOWED_SHORTFALL: f64 = 0.02;

/// Why a forecast must not be taken to meet its target, from the gravest reason on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Doubt {
    /// At the readings' own age and depth, it is more favourable than they allow.
    NotGivenBack,
    /// No growth that the model allows fits the readings of all ages, or the sensors disagree.
    ReadingsDisagree,
    /// The readings at a spot are far from all that the model expects.
    SpotContradicts,
    /// The target is met at the spot that was read, but not by the component without that spot's readings.
    OneSpot,
    /// The latest survey is worse than the earlier ones foretold, and by itself it does not meet the target.
    LatestSurvey,
    /// Readings show that an input gets worse, which the model takes as constant. At that pace the target is missed.
    Deterioration,
}

impl Doubt {
    /// The rule that every verdict and every alarm follows: a forecast in doubt can miss a target, but not
    /// meet it. `None` is "not known".
    ///
    /// ```
    /// use betaline_core::updating::Doubt;
    ///
    /// let judge = |meets| Doubt::judge(Some(Doubt::NotGivenBack), Some(meets));
    /// assert_eq!([judge(true), judge(false), Doubt::judge(None, Some(true))], [None, Some(false), Some(true)]);
    /// ```
    pub fn judge(doubt: Option<Self>, meets: Option<bool>) -> Option<bool> {
        meets.filter(|&meets| !meets || doubt.is_none())
    }

    /// Whether the latest survey is worse than the forecast, perhaps by chance: by the mean of its `count`
    /// readings, or because `has_above` finds one far out. A difference of less than `resolution` cannot be measured.
    #[doc(hidden)]
    pub fn is_latest_worse<F: Float>(
        (count, mean): (F, F),
        has_above: impl FnOnce(F) -> bool,
        forecast: Moments<F>,
        resolution: F,
    ) -> bool {
        let errors = if count >= F::of(FEWEST_FOR_MEAN) { F::ONE } else { F::of(STANDARD_ERRORS) };
        mean - forecast.mean > (errors * forecast.sd / count.sqrt()).max(resolution)
            || has_above(forecast.mean + F::of(STANDARD_ERRORS) * forecast.sd + resolution)
    }

    /// Whether readings at the bar show more of the surface depassivated than the forecast allows for.
    #[doc(hidden)]
    pub fn is_worse_at_bar<F: Float>(measured_share: F, forecast_share: F) -> bool {
        measured_share > forecast_share + F::of(ALLOWED_SHORTFALL)
    }

    /// The graver of two.
    pub fn graver(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).min()
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotGivenBack => "the forecast is more favourable than the readings allow",
            Self::ReadingsDisagree => "the readings disagree with each other",
            Self::SpotContradicts => "the readings at the spot contradict the model",
            Self::OneSpot => "the target is met at one spot only",
            Self::LatestSurvey => "the latest survey by itself does not meet the target",
            Self::Deterioration => "the deterioration that was measured would miss the target if it went on",
        })
    }
}

/// Sets a survey's readings beside the forecast for their own age and depth. More is worse.
///
/// ```
/// use betaline_core::distribution::Moments;
/// use betaline_core::updating::{GiveBack, Reading};
///
/// let mut at_the_bar = GiveBack::<f64>::new(0.05);
/// at_the_bar.add(Reading::Exactly(0.40), 5.0, Moments::with_sd(0.06, 0.08));
/// assert!(at_the_bar.falls_short());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct GiveBack<F> {
    resolution: F,
    count: F,
    /// The sums of the readings' excess over the forecast, of the forecast's size and of its variance.
    excess: F,
    size: F,
    variance: F,
    in_tail: F,
}

impl<F: Float> GiveBack<F> {
    /// A difference of less than `resolution` cannot be measured.
    pub fn new(resolution: F) -> Self {
        Self { resolution, ..Self::default() }
    }

    /// For readings of which only the mean is at hand.
    pub(crate) fn of_mean(mean: F, count: F, forecast: Moments<F>) -> Self {
        let mut whole = Self::default();
        whole.add(Reading::Exactly(mean), count, forecast);
        Self { in_tail: F::ZERO, ..whole }
    }

    /// The same as [`Self::falls_short`], from a survey's sums and a forecast with this mean and sd. Where the `earlier`
    /// surveys found hardly any reading far out, fewer such readings are enough.
    pub(super) fn falls_short_of(part: &Part<F>, earlier: &[Part<F>], mean: F, sd: F) -> bool {
        let far = F::of(1.0 + ALLOWED_SHARE) * mean + F::of(STANDARD_ERRORS) * sd;
        let (all, before) = (part.nearest_to(mean), earlier.iter().map(|own| own.sums.total()).sum::<F>());
        let [share, share_before] =
            [core::slice::from_ref(part), earlier].map(|own| F::ONE - Part::share_below(own, far, mean));
        let usual = F::of(TAIL_SHARE).min(share_before + F::HALF / before);
        let whole = Self::of_mean(all.mean - F::of(DEPTH_RESOLUTION), all.count, Moments::with_sd(mean, sd));
        whole.falls_short() || are_too_many(share * all.count, usual * all.count)
    }

    /// Adds a reading that stands for `count` places. A bound counts as the nearest value to the forecast
    /// that it allows.
    pub fn add(&mut self, reading: Reading<F>, count: F, forecast: Moments<F>) {
        let excess = reading.nearest_to(forecast.mean) - forecast.mean;
        self.count += count;
        self.excess += count * excess;
        self.size += count * forecast.mean.abs();
        self.variance += count * forecast.sd.squared();
        if excess
            > F::of(STANDARD_ERRORS) * forecast.sd
                + F::of(ALLOWED_SHARE) * forecast.mean.abs()
                + self.resolution
        {
            self.in_tail += count;
        }
    }

    /// The sum of the readings' excess, less what chance and the model allow.
    pub(super) fn beyond_chance(&self) -> F {
        self.excess
            - F::of(STANDARD_ERRORS) * self.variance.sqrt()
            - F::of(ALLOWED_SHARE) * self.size
            - self.resolution * self.count
    }

    /// Whether the readings are worse than the forecast by more than chance: on average, or in a group.
    pub fn falls_short(&self) -> bool {
        self.beyond_chance() > F::ZERO || are_too_many(self.in_tail, F::of(TAIL_SHARE) * self.count)
    }
}

fn are_too_many<F: Float>(found: F, expected: F) -> bool {
    found > F::ONE + expected + F::of(STANDARD_ERRORS) * expected.sqrt()
}
