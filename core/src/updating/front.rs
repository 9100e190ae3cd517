//! A survey of carbonation depths or chloride contents.

use super::campaigns::Campaigns;
use super::front_prior::{FrontPrior, PriorSample};
use super::informed::Informed;
use super::input::InputScale;
use super::sums::BINS;
use super::{Hole, Population, Reading, Update, UpdateError};
use crate::distribution::Distribution;
use crate::math::Float;
use crate::model::{Model, Role};
use crate::reliability::{Problem, ProblemError, Space};

/// Campaigns at different ages; beyond this number, the closest ones are pooled.
const HOST_CAMPAIGNS: usize = 24;

/// Readings of the front from many places, at any ages. Their order does not matter.
///
/// ```
/// # use betaline_core::distribution::{Distribution, Family, Moments};
/// # use betaline_core::model::Model;
/// # use betaline_core::reliability::{Analysis, Problem, Settings, Slot};
/// use betaline_core::updating::{FrontSurvey, Reading, Updated};
///
/// // The front is expected at 4·√t, give or take 30 %.
/// let model = Model::CarbonationRate;
/// let mut inputs = [50.0, 4.0, 0.0, 1.0, 0.0, 0.0].map(|value| Distribution::<f64>::constant(value).unwrap());
/// inputs[1] = Distribution::new(Family::Lognormal, Moments::with_cov(4.0, 0.3))?;
/// let prior = Problem::new(model.limit_state(), &inputs)?;
/// let numbers = &mut vec![0.0; prior.workspace_len()];
/// let mut survey = FrontSurvey::new(model, &prior, numbers)?;
/// for (depth, count) in Reading::from_summary(60.0, Moments::with_sd(15.0, 4.0), &inputs[1])? {
///     survey.add_depth(depth, 25.0, count)?;
/// }
/// let population = survey.update().ok_or("no readings")?.result;
///
/// let updated = Updated::new(model)?.with_population(&population);
/// let problem = Problem::new(updated.limit_state(), &inputs)?;
/// let slots = &mut vec![Slot::default(); problem.slots_len(100.0)];
/// let point = Analysis::new(&problem, Settings::default(), 100.0, numbers, slots)?.point(100.0);
/// assert!(point.action.is_some_and(|depth| (depth.mean - 30.0).abs() < 1.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FrontSurvey<'a, F> {
    model: Model,
    inputs: &'a [Distribution<F>],
    space: Space<'a, F>,
    prior: FrontPrior<F>,
    /// Those of the inputs that a chloride profile teaches, from the surface content on.
    scales: [Option<InputScale<'a, F>>; 3],
    campaigns: Campaigns<F, HOST_CAMPAIGNS, BINS>,
}

impl<'a, F: Float> FrontSurvey<'a, F> {
    /// `problem` is the prior, on `model`. `numbers` needs its [`Problem::workspace_len`].
    #[inline(never)]
    pub fn new(model: Model, problem: &Problem<'a, F>, numbers: &'a mut [F]) -> Result<Self, UpdateError> {
        Problem::new(model.limit_state(), problem.distributions)?;
        if numbers.len() < problem.workspace_len() {
            return Err(ProblemError::BufferTooSmall.into());
        }
        let space = Space::shelved(problem.distributions, problem.correlations, problem.shelf, numbers)?;
        let mut sample = PriorSample::new(model.preparer(), &space)?;
        sample.draw_all(model, &space, problem.shelf, problem.effort);
        let (inputs, space) = (problem.distributions, space.with_latent(true));
        let scales =
            model.description().of_profiles().map(|position| Some(InputScale::new(&inputs[position?])));
        Ok(Self {
            model,
            inputs,
            space,
            prior: sample.finish(model.description().mechanism),
            scales,
            campaigns: Campaigns::default(),
        })
    }

    /// For chloride, the content whose depth counts as the front: the median critical one.
    pub fn front_content(&self) -> F {
        self.prior.content
    }

    /// Adds a depth of the front in mm, which stands for `count` places.
    #[inline(never)]
    pub fn add_depth(&mut self, reading: Reading<F>, age: F, count: F) -> Result<(), UpdateError> {
        self.campaigns.add_depth(&self.prior, reading.checked(count)?, age, count)
    }

    /// Adds a single chloride content, in % of binder, at a depth in mm. A whole [`Hole`] tells more.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::{model::Model, reliability::Problem, updating::{FrontSurvey, Reading}};
    /// # let typical = Model::Chloride.inputs().iter().map(|input| Distribution::<f64>::constant(input.default.unwrap_or(input.typical)));
    /// # let mut inputs = typical.collect::<Result<Vec<_>, _>>()?;
    /// # inputs[1] = Distribution::new(Family::Lognormal, Moments::with_cov(100.0, 0.4))?;
    /// # let prior = Problem::new(Model::Chloride.limit_state(), &inputs)?;
    /// # let numbers = &mut vec![0.0; prior.workspace_len()];
    /// let mut survey = FrontSurvey::new(Model::Chloride, &prior, numbers)?;
    /// survey.add_content(Reading::Exactly(survey.front_content() / 2.0), 30.0, 20.0, 1.0)?;
    /// assert!(survey.update().is_some_and(|update| (update.result.age() - 20.0).abs() < 1e-6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(never)]
    pub fn add_content(
        &mut self,
        reading: Reading<F>,
        depth: F,
        age: F,
        count: F,
    ) -> Result<(), UpdateError> {
        let surface = self.scales[0].as_ref().ok_or(UpdateError::WrongModel)?;
        self.campaigns.add_content((&self.prior, surface), reading.checked(count)?, depth, age, count)
    }

    /// Adds the chloride profile of one place.
    #[inline(never)]
    pub fn add_hole(&mut self, hole: &Hole<F>, age: F) -> Result<(), UpdateError> {
        let [Some(surface), Some(zone), Some(initial)] = &self.scales else {
            return Err(UpdateError::WrongModel);
        };
        self.campaigns.add_hole(&self.prior, [surface, zone, initial], hole, age, F::ONE)
    }

    /// What chloride contents have taught of the surface content, the convection zone and the content of the
    /// mix, each with its position. Put them in place of those inputs, to forecast from [`Self::update`].
    pub fn updated_inputs(&self) -> impl Iterator<Item = (usize, Update<Distribution<F>>)> {
        let positions = self.model.description().of_profiles().into_iter().enumerate();
        positions.filter_map(|(which, position)| {
            Some((position?, self.campaigns.profile_input(which, &self.inputs[position?])?))
        })
    }

    /// `None` without readings of the front.
    #[inline(never)]
    pub fn update(&self) -> Option<Update<Population<F>>> {
        let update = self.campaigns.population(&self.prior, false)?;
        let mut state = Informed::<F>::new(self.model.preparer(), self.model.position_of(Role::Cover)?);
        state.population = Some(&update.result);
        let doubt = update.doubt.or_else(|| state.doubt(&self.campaigns, &self.prior, &self.space).0);
        Some(Update { doubt, ..update })
    }
}
