//! The monitor's state. `intake` takes readings into it, and `forecast` works a status out of it.

use core::sync::atomic::AtomicUsize;

use super::config::{MAX_NODE_INPUTS, MOST_CORRELATIONS, Pair};
use super::memory::SPOT_GROUPS;
use super::status::{AGES, Policy};
use super::{Alarm, Config, ConfigError, Memory, Minute, Status};
use crate::distribution::{Definition, Distribution, Moments};
use crate::features::{HAS_SURVEYS, OfSurveys, if_surveys};
use crate::model::Monitored;
use crate::reliability::{Correlation, Index, Plan, SMALL_ROOM, Space, Tally};
use crate::updating::{Correction, Doubt, Frame, FrontPrior, Population, PriorSample};

/// For tables of beta and gamma variables, correlations and the sampling plan.
const NUMBERS: usize = if_surveys(1408, 530);
/// A monitor without surveys keeps only the inputs that scatter or that it may learn of, and so many at most.
const KEPT_INPUTS: usize = if_surveys(MAX_NODE_INPUTS, 9);
/// In minutes. Where time goes back by more, the last status was for a wrong one, and its level is not kept.
const WRONG_TIME: u32 = 10 * Minute::PER_YEAR;
/// The inputs that readings replace: the cover, the climate, and the three of a chloride profile.
pub(super) const LEARNT_INPUTS: usize = 5;

/// The next piece of work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    Unconfigured,
    PriorSample,
    Designed,
    Input(usize),
    Population,
    Tables,
    Correction,
    Reservation,
    Mode,
    Aim(usize),
    Sample(usize),
    Idle,
}

/// Only one is needed at a time.
pub(super) enum Work {
    None,
    PriorSample(OfSurveys<PriorSample<f32>>),
    Tallies([Tally<f32>; AGES]),
}

/// What is known of one thing that readings teach.
#[derive(Clone, Copy, Default)]
pub(super) struct Lesson {
    /// Whether it has been worked out since the last reading that bears on it.
    pub is_fresh: bool,
    pub conflicts: bool,
    pub doubt: Option<Doubt>,
}

/// Where each stands in [`Monitor::lessons`]; the inputs come first.
pub(super) const COVER: usize = 0;
pub(super) const CLIMATE: usize = 1;
pub(super) const OF_PROFILES: core::ops::Range<usize> = 2..LEARNT_INPUTS;
pub(super) const POPULATION: usize = LEARNT_INPUTS;
pub(super) const CORRECTION: usize = LEARNT_INPUTS + 1;

/// Watches one durability check. It is about 16 kB, so keep it in one place rather than move it.
pub struct Monitor {
    pub(super) stage: Stage,
    pub(super) model: Monitored,
    pub(super) frame: Frame<f32>,
    pub(super) policy: Policy,
    /// The inputs and their correlations as designed,
    pub(super) definitions: heapless::Vec<Definition<f32>, KEPT_INPUTS>,
    pub(super) pairs: heapless::Vec<Pair, MOST_CORRELATIONS>,
    /// and as readings leave them.
    pub(super) inputs: heapless::Vec<Distribution<f32>, KEPT_INPUTS>,
    pub(super) correlations: heapless::Vec<Correlation<f32>, { if_surveys(MOST_CORRELATIONS, 0) }>,
    /// Whether `numbers` would still suffice if the inputs of a profile all scattered.
    pub(super) has_room_for_profiles: bool,
    pub(super) memory: Memory,
    pub(super) prior: OfSurveys<FrontPrior<f32>>,
    pub(super) population: OfSurveys<Population<f32>>,
    pub(super) correction: Correction<f32>,
    pub(super) lessons: [Lesson; CORRECTION + 1],
    /// The cover without the readings at the spot: its median, and the sd of its lower side.
    pub(super) whole_cover: Moments<f32>,
    /// Whether the latest survey is worse than the forecast from all.
    pub(super) is_latest_worse: bool,
    /// Why a target that the forecast meets is missed by a part of the readings, if it is.
    pub(super) reservation: Option<Doubt>,
    /// A bit for each input whose table is in `numbers`; `None` if those must be made anew.
    pub(super) tables: Option<u32>,
    pub(super) plan: Option<Plan<f32, SMALL_ROOM>>,
    /// The number of its centres after each aim.
    pub(super) aimed: [u8; 3],
    /// The points that the searches for this status have tried.
    pub(super) searched: AtomicUsize,
    pub(super) work: Work,
    pub(super) now: Minute,
    /// An age that was asked for in place of a status, and its index once it is known.
    pub(super) question: Option<(f32, Option<Index<f32>>)>,
    pub(super) status: Option<Status>,
    pub(super) numbers: [f32; NUMBERS],
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new()
    }
}

impl Monitor {
    /// Without a configuration.
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            stage: Stage::Unconfigured,
            model: Monitored::NONE,
            frame: Frame::default(),
            policy: Policy::default(),
            definitions: const { heapless::Vec::new() },
            pairs: const { heapless::Vec::new() },
            inputs: const { heapless::Vec::new() },
            correlations: const { heapless::Vec::new() },
            has_room_for_profiles: false,
            memory: Memory::default(),
            prior: const { heapless::Vec::new() },
            population: const { heapless::Vec::new() },
            correction: Correction::default(),
            lessons: Default::default(),
            whole_cover: Moments::with_sd(0.0, 0.0),
            is_latest_worse: false,
            reservation: None,
            tables: None,
            plan: None,
            aimed: [0; 3],
            searched: AtomicUsize::new(0),
            work: Work::None,
            now: Minute(0),
            question: None,
            status: None,
            // As constants, they are written in place and not copied from the stack.
            numbers: const { [0.0; NUMBERS] },
        }
    }

    /// Starts afresh, with no readings. After an error it has no configuration.
    #[inline(never)]
    pub fn configure(&mut self, config: &Config) -> Result<(), ConfigError> {
        (self.stage, self.status) = (Stage::Unconfigured, None);
        self.model = config.check()?;
        self.keep(&config.inputs)?;
        if HAS_SURVEYS {
            self.pairs.clone_from(&config.correlations);
        }
        self.reset_inputs()?;
        let has_room = |learnt: usize| {
            // Readings can give scatter to inputs that had none.
            let is_learnt = |position| (0..learnt).any(|lesson| self.position_of(lesson) == Some(position));
            let own = self
                .inputs
                .iter()
                .enumerate()
                .filter(|&(position, input)| input.as_constant().is_none() || is_learnt(position))
                .count();
            let matrix = if self.pairs.is_empty() { 0 } else { own * own };
            let work = Plan::<f32, SMALL_ROOM>::storage_len(own + 1, SPOT_GROUPS)
                .max(Correction::<f32>::storage_len(own + 1, SPOT_GROUPS));
            Space::needs(&self.inputs, &[]).0 + matrix + work <= NUMBERS
        };
        self.has_room_for_profiles = has_room(OF_PROFILES.start)
            .then(|| HAS_SURVEYS && has_room(OF_PROFILES.end))
            .ok_or(ConfigError::TooLarge)?;
        self.make_space().ok_or(ConfigError::Correlations)?;
        // A reading may come before the first status.
        (self.work, self.whole_cover) = (Work::None, self.inputs[self.model.cover].moments());
        let Config { design_life, target, max_inspection_interval, warning_years, hysteresis, .. } = *config;
        self.policy = Policy { design_life, target, max_inspection_interval, warning_years, hysteresis };
        (self.stage, self.tables) =
            (if HAS_SURVEYS { Stage::PriorSample } else { Stage::Designed }, Some(self.wanted_tables()));
        self.memory.clear();
        self.start_from_memory();
        Ok(())
    }

    /// The positions in `model` are those among the kept inputs from then on.
    fn keep(&mut self, definitions: &[Definition<f32>]) -> Result<(), ConfigError> {
        let whole = self.model;
        self.definitions.clear();
        self.frame.positions.clear();
        for (position, definition) in definitions.iter().enumerate() {
            let kept = self.definitions.len();
            let (is_cover, is_climate) = (position == whole.cover, position == whole.climate);
            match definition.as_constant() {
                Some(value) if !(HAS_SURVEYS || is_cover || is_climate || position >= whole.inputs) => {
                    self.frame.constants[position] = value;
                    self.model.inputs -= 1;
                    continue;
                }
                _ if is_cover => self.model.cover = kept,
                _ if is_climate => self.model.climate = kept,
                _ => {}
            }
            self.definitions.push(definition.clone()).map_err(|_| ConfigError::TooLarge)?;
            _ = self.frame.positions.push(position as u8);
        }
        Ok(())
    }

    /// Fills `numbers` with the tables and the correlations; `None` if those are impossible.
    #[inline(never)]
    pub(super) fn make_space(&mut self) -> Option<()> {
        if HAS_SURVEYS {
            return Space::new(&self.inputs, &self.correlations, &mut self.numbers).ok().map(drop);
        }
        Space::tabulate(&self.inputs, &mut self.numbers);
        Some(())
    }

    /// The position of the input that one of the first lessons is about.
    pub(super) fn position_of(&self, lesson: usize) -> Option<usize> {
        let Monitored { cover, climate, of_profiles: [surface, zone, initial], .. } = self.model;
        [Some(cover), Some(climate), surface, zone, initial][lesson]
            .filter(|_| HAS_SURVEYS || lesson < OF_PROFILES.start)
    }

    #[inline(never)]
    pub(super) fn designed(&self, position: usize) -> Result<Distribution<f32>, ConfigError> {
        self.definitions[position].build().map_err(|_| ConfigError::Input(self.frame.positions[position]))
    }

    #[inline(never)]
    pub(super) fn reset_inputs(&mut self) -> Result<(), ConfigError> {
        self.inputs.clear();
        for position in 0..self.definitions.len() {
            self.inputs.extend([self.designed(position)?]);
        }
        let correlation = |&(first, second, pearson): &Pair| Correlation {
            first: first.into(),
            second: second.into(),
            pearson,
        };
        if HAS_SURVEYS {
            self.correlations = self.pairs.iter().map(correlation).collect();
        }
        Ok(())
    }

    pub(super) fn wanted_tables(&self) -> u32 {
        self.inputs.iter().fold(0, |bits, input| 2 * bits + u32::from(input.wants_table()))
    }

    /// What to store after each reading.
    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    /// Takes up a stored memory, which must be from a configuration with the same [`Config::prior`].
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
    /// let config = Config::new(model, &inputs, 100.0, 1.3)?;
    /// let start = || {
    ///     let mut monitor = Monitor::new();
    ///     monitor.configure(&config).map(|()| {
    ///         while !monitor.is_ready() && monitor.step() {}
    ///         monitor
    ///     })
    /// };
    /// let cover = Observation::new(7, Minute::at_age(1.0), Quantity::Cover, Finding::Survey(Reading::Exactly(33.0)));
    /// let mut monitor = start()?;
    /// monitor.record(&cover)?;
    ///
    /// let mut after_a_reset = start()?;
    /// after_a_reset.restore(monitor.memory());
    /// assert_eq!((after_a_reset.memory().accepted(), after_a_reset.memory().last_sequence()), (1, 7));
    /// assert_eq!(after_a_reset.record(&cover), Err(Rejection::Repeated));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn restore(&mut self, memory: &Memory) {
        self.memory.clone_from(memory);
        self.start_from_memory();
    }

    /// The same as [`Self::restore`] without a second memory on the stack: `read` writes into the monitor's
    /// own, as `serde::Deserialize::deserialize_in_place` does. If it gives `false`, there are no readings.
    pub fn restore_with(&mut self, read: impl FnOnce(&mut Memory) -> bool) {
        if !read(&mut self.memory) {
            self.memory.clear();
        }
        self.start_from_memory();
    }

    pub(super) fn start_from_memory(&mut self) {
        (self.lessons, self.now) = (Default::default(), self.memory.order.clock);
        self.restart(None);
    }

    /// Whether it has been configured, and has done the steps that must come before any reading.
    pub fn is_ready(&self) -> bool {
        !matches!(self.stage, Stage::Unconfigured | Stage::PriorSample)
    }

    fn restart(&mut self, question: Option<f32>) {
        self.question = question.map(|age| (age, None));
        if self.is_ready() {
            self.stage = Stage::Designed;
        }
    }

    /// Starts a new status for a later time, without a reading. A time before the last reading counts as that.
    pub fn advance(&mut self, minute: Minute) {
        if self.now.0.saturating_sub(minute.0.max(self.memory.order.clock.0)) > WRONG_TIME {
            self.memory.learnt.alarm = Alarm::Normal;
        }
        self.now = minute.min(Minute::at_age(self.policy.horizon())).max(self.memory.order.clock);
        self.restart(None);
    }

    /// Starts to work out β at an age in years, for [`Self::answer`], in place of a status.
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
    /// # let mut monitor = Monitor::new();
    /// # monitor.configure(&Config::new(model, &inputs, 100.0, 1.3)?)?;
    /// monitor.ask(30.0);
    /// while monitor.step() {}
    /// let asked = monitor.answer().and_then(|index| index.value()).ok_or("unresolved")?;
    ///
    /// monitor.advance(Minute::at_age(30.0));
    /// while monitor.step() {}
    /// let now = monitor.status().and_then(|status| status.now.value()).ok_or("unresolved")?;
    /// assert!((asked - now).abs() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ask(&mut self, age: f32) {
        self.restart(Some(age));
    }

    /// The index that was asked for, once the steps are done.
    pub fn answer(&self) -> Option<Index<f32>> {
        self.question?.1
    }

    /// The last status that was finished.
    pub fn status(&self) -> Option<&Status> {
        self.status.as_ref()
    }
}
