use core::fmt;

use super::HAS_SURVEYS;
use crate::distribution::{Definition, Distribution};
use crate::math::Float;
use crate::model::{Model, Monitored};

/// In years: the usual interval between the main inspections of a bridge.
const DEFAULT_INSPECTION_INTERVAL: f32 = 6.0;
/// Our own choice: time to survey, to budget and to repair.
const DEFAULT_WARNING_YEARS: f32 = 15.0;
/// Above the noise of a monitor's index, so that an alarm does not flicker.
const DEFAULT_HYSTERESIS: f32 = 0.1;
pub(super) const MAX_NODE_INPUTS: usize = 18;
pub(super) const MOST_CORRELATIONS: usize = 6;

/// The positions of two inputs, and their Pearson correlation.
pub(super) type Pair = (u8, u8, f32);

/// The check that a monitor watches. With serde its layout is stable.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Config {
    pub(super) model: Model,
    pub(super) inputs: heapless::Vec<Definition<f32>, MAX_NODE_INPUTS>,
    pub(super) correlations: heapless::Vec<Pair, MOST_CORRELATIONS>,
    /// In years.
    pub design_life: f32,
    /// The index to stay above.
    pub target: f32,
    /// The owner's longest interval between inspections, in years; 6 by default.
    pub max_inspection_interval: f32,
    /// A warning comes this many years before the target is missed; 15 by default.
    pub warning_years: f32,
    /// An alarm level is left only when the index is this much above the target; 0.1 by default.
    pub hysteresis: f32,
}

/// Why a monitor cannot watch a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ConfigError {
    /// The model is not [one for monitors](crate::model::Description::is_monitored), or lacks inputs.
    Model,
    /// The input at this position has no definition, or an impossible one.
    Input(u8),
    /// There are more than six correlations, or they cannot exist.
    Correlations,
    /// A life, a target, an interval or the hysteresis is out of range.
    Setting,
    /// Its beta and gamma variables and its correlations need more memory than there is.
    TooLarge,
}

impl fmt::Display for ConfigError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Model => return write_models(formatter),
            Self::Input(_) => "an input's distribution cannot be sent to a monitor",
            Self::Correlations => "a monitor takes up to six correlations, which must be possible",
            Self::Setting => "the design life, the target, an interval or the hysteresis is out of range",
            Self::TooLarge => {
                "there are too many beta and gamma variables and correlations for a monitor's memory"
            }
        })
    }
}

fn write_models(formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    let served = || Model::ALL.iter().filter(|&&model| crate::features::is_served(model));
    for (number, model) in served().enumerate() {
        let joint = match number {
            0 => "a monitor serves ",
            _ if number + 1 == served().count() => " and ",
            _ => ", ",
        };
        write!(formatter, "{joint}{}", model.name())?;
    }
    formatter.write_str(", with one distribution for each input")
}

impl core::error::Error for ConfigError {}

impl Config {
    /// With one distribution for each of the model's inputs. A monitor watches depassivation where `corrosion_limit`
    /// is 0, and else the corrosion that follows too.
    pub fn new<F: Float>(
        model: Model,
        inputs: &[Distribution<F>],
        design_life: f32,
        target: f32,
    ) -> Result<Self, ConfigError> {
        let mut config = Self { model, design_life, target, ..Self::empty() };
        let model =
            model.monitored().filter(|model| model.inputs + 2 == inputs.len()).ok_or(ConfigError::Model)?;
        // Without propagation, its two inputs are left out, so that the first nodes still take the configuration.
        let propagates = inputs[model.inputs + 1].as_constant() != Some(F::ZERO);
        for (position, input) in (0..=u8::MAX).zip(if propagates { inputs } else { &inputs[..model.inputs] })
        {
            config
                .inputs
                .push(input.definition().ok_or(ConfigError::Input(position))?)
                .map_err(|_| ConfigError::Model)?;
        }
        config.check().map(|_| config)
    }

    /// Without inputs, and so of no use until it is filled.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn empty() -> Self {
        Self {
            model: Model::Carbonation,
            inputs: heapless::Vec::new(),
            correlations: heapless::Vec::new(),
            design_life: 0.0,
            target: 0.0,
            max_inspection_interval: DEFAULT_INSPECTION_INTERVAL,
            warning_years: DEFAULT_WARNING_YEARS,
            hysteresis: DEFAULT_HYSTERESIS,
        }
    }

    /// Correlates two inputs, given by their positions.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::model::Model;
    /// # use betaline_core::monitor::{Config, Finding, Minute, Monitor, Observation, Quantity, Rejection, ConfigError};
    /// # use betaline_core::updating::Reading;
    /// # let model = Model::Carbonation;
    /// # let typical = model.inputs().iter().map(|input| Distribution::constant(input.default.unwrap_or(input.typical)));
    /// # let mut inputs = typical.collect::<Result<Vec<_>, _>>()?;
    /// # inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(40.0, 8.0))?;
    /// # inputs[1] = Distribution::new(Family::Lognormal, Moments::with_cov(4.0, 0.4))?;
    /// let mut config = Config::new(model, &inputs, 100.0, 1.3)?;
    /// config.correlate(0, 1, -0.3)?;
    /// assert_eq!(config.prior().2.len(), 1);
    /// assert_eq!(Config::new(Model::Anchor, &inputs[..4], 100.0, 1.3).err(), Some(ConfigError::Model));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn correlate(&mut self, first: u8, second: u8, pearson: f32) -> Result<(), ConfigError> {
        self.correlations.push((first, second, pearson)).map_err(|_| ConfigError::Correlations)
    }

    /// Its model.
    pub fn model(&self) -> Model {
        self.model
    }

    /// What a [`Memory`](super::Memory) rests on. It can be kept under any configuration with the same.
    pub fn prior(&self) -> (Model, &[Definition<f32>], &[Pair]) {
        (self.model, &self.inputs, &self.correlations)
    }

    /// Gives what a monitor needs of the model.
    pub(super) fn check(&self) -> Result<Monitored, ConfigError> {
        let model = self
            .model
            .monitored()
            .filter(|model| [model.inputs, model.inputs + 2].contains(&self.inputs.len()))
            .ok_or(ConfigError::Model)?;
        if !HAS_SURVEYS && !self.correlations.is_empty() {
            return Err(ConfigError::Correlations);
        }
        let ranges = [
            (self.design_life, 1.0, 500.0),
            (self.target, -5.0, 8.0),
            (self.max_inspection_interval, 0.1, 500.0),
            (self.warning_years, 0.0, 500.0),
            (self.hysteresis, 0.0, 2.0),
        ];
        if ranges.iter().all(|(value, low, high)| (*low..=*high).contains(value)) {
            Ok(model)
        } else {
            Err(ConfigError::Setting)
        }
    }
}

#[cfg(feature = "serde")]
impl Config {
    /// Reads over an [empty](Self::empty) one, without the copies that a node's stack has no room for. The format must be
    /// one like postcard, which puts nothing between values.
    #[doc(hidden)]
    #[inline(never)]
    pub fn read_in_place<'de, D>(&mut self, source: &mut D) -> Option<()>
    where
        for<'s> &'s mut D: serde::Deserializer<'de>,
    {
        use serde::Deserialize;
        self.model = Model::deserialize(&mut *source).ok()?;
        for _ in 0..u8::deserialize(&mut *source).ok()? {
            self.inputs.push(Deserialize::deserialize(&mut *source).ok()?).ok()?;
        }
        self.correlations = Deserialize::deserialize(&mut *source).ok()?;
        let Self { design_life, target, max_inspection_interval, warning_years, hysteresis, .. } = self;
        for number in [design_life, target, max_inspection_interval, warning_years, hysteresis] {
            *number = f32::deserialize(&mut *source).ok()?;
        }
        Some(())
    }
}
