//! What-if questions about a check. The other files here add theirs to [`Study`].

use crate::distribution::{Distribution, Moments};
use crate::math::Float;
use crate::model::{Input, Lever, Model, Role};
use crate::reliability::stored::Effort;
use crate::reliability::{
    Action, Analysis, Basis, Correlation, FirstPassage, Index, Method, NODES, Problem, ProblemError,
    ServiceLife, Settings, Slot, Timing, life_horizon,
};
use crate::sampling::Shelf;
use crate::updating::{Corroding, MAX_CHAIN_INPUTS, Updated};

/// More correlations than this leave a question unresolved.
const MOST_PAIRS: usize = 128;

/// A check on a built-in model, whose inputs can be changed to see what that does.
///
/// Every question takes `numbers` to work in, which needs the problem's [`Problem::workspace_len`].
///
/// ```
/// use betaline_core::decision::{Fault, Limit, Study};
/// use betaline_core::distribution::{Distribution, Family, Moments};
/// use betaline_core::model::{Lever, Model};
/// use betaline_core::reliability::{Basis, Problem, Settings};
///
/// // x = 4·√t, against a cover of 50 ± 8 mm.
/// let model = Model::CarbonationRate;
/// let mut inputs = [50.0, 4.0, 0.0, 1.0, 0.0, 0.0].map(|value| Distribution::<f64>::constant(value).unwrap());
/// inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(50.0, 8.0))?;
/// let problem = Problem::new(model.limit_state(), &inputs)?;
/// let numbers = &mut vec![0.0; problem.workspace_len()];
/// let study = Study::new(model, &problem, Settings::default(), Basis::Probability)?;
///
/// let Limit::At(cover) = study.limit(Lever::Add("cover"), 1.5, 100.0, numbers) else { panic!() };
/// assert!((cover - 52.0).abs() < 0.05);
/// let thin = study.with_fault(Fault::Misplaced).ok_or("no such fault")?;
/// assert_eq!(thin.forecast(1.5, 100.0, &mut [], numbers).1.years().map(f64::round), Some(49.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Study<'a, F> {
    pub(super) model: Model,
    /// For a durability model.
    pub(super) updated: Option<Updated<'a, F>>,
    /// The capacity model, where that one only starts the corrosion of its bars.
    pub(super) capacity: Option<Model>,
    distributions: heapless::Vec<Distribution<F>, MAX_CHAIN_INPUTS>,
    correlations: &'a [Correlation<F>],
    settings: Settings,
    pub(super) basis: Basis,
    is_first_passage: bool,
    survived: F,
    shelf: Option<&'a dyn Shelf>,
    effort: Effort,
}

impl<'a, F: Float> Study<'a, F> {
    /// `problem` must be on the limit state of `model`, or on its [`FirstPassage`].
    ///
    /// FORM and SORM are kept, so that the answers fit their indices; all sampling is done by the
    /// default method.
    #[inline(never)]
    pub fn new(
        model: Model,
        problem: &Problem<'a, F>,
        settings: Settings,
        basis: Basis,
    ) -> Result<Self, ProblemError> {
        Problem::new(model.limit_state(), problem.distributions)?;
        Self::of(model, problem, settings, basis)
    }

    /// The same for a problem on the limit state of `chain`.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::{decision::Study, model::Model, reliability::{Problem, Settings}};
    /// use betaline_core::updating::{Corroding, Updated};
    ///
    /// let chain = Corroding::new(Model::Flexure, Updated::<f64>::new(Model::Chloride)?)?;
    /// let inputs = chain.inputs().map(|input| Distribution::constant(input.typical)).collect::<Result<Vec<_>, _>>()?;
    /// let study = Study::of_corroding(&chain, &Problem::new(chain.limit_state(), &inputs)?, Settings::default())?;
    /// assert!(study.input("cover").is_some() && study.input("bar_diameter").is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_corroding(
        chain: &Corroding<'a, F>,
        problem: &Problem<'a, F>,
        settings: Settings,
    ) -> Result<Self, ProblemError> {
        Problem::new(chain.limit_state(), problem.distributions)?;
        let study = Self::of(chain.source().model, problem, settings, Basis::Probability)?;
        Ok(Self { capacity: Some(chain.capacity()), ..study.with_readings(chain.source()) })
    }

    fn of(
        model: Model,
        problem: &Problem<'a, F>,
        settings: Settings,
        basis: Basis,
    ) -> Result<Self, ProblemError> {
        let state = problem.limit_state.0;
        let method = Some(settings.method).filter(|method| matches!(method, Method::Form | Method::Sorm));
        Ok(Self {
            model,
            updated: Updated::new(model).ok(),
            capacity: None,
            distributions: heapless::Vec::from_slice(problem.distributions)
                .map_err(|_| ProblemError::InputCount)?,
            correlations: problem.correlations,
            settings: Settings { method: method.unwrap_or_default(), samples: None, ..settings },
            basis,
            is_first_passage: state.timing() == Timing::Accumulated && state.recurring().is_none(),
            survived: problem.survived,
            shelf: problem.shelf,
            effort: problem.effort.min(Effort::WhatIf),
        })
    }

    /// The same check with what readings have taught, which must be on the same model.
    pub fn with_readings(self, updated: Updated<'a, F>) -> Self {
        Self { updated: Some(updated), ..self }
    }

    /// The inputs as they now stand.
    pub fn distributions(&self) -> &[Distribution<F>] {
        &self.distributions
    }

    /// What the site controls. The first is where the steel is placed.
    pub fn controls(&self) -> &'static [Lever] {
        self.model.description().controls
    }

    /// `None` unless the cover is integrated over stored fronts.
    pub(super) fn on_common_samples(&self) -> Option<Self> {
        let is_stored = self.shelf.is_some() && self.updated.is_some() && self.capacity.is_none();
        (is_stored && self.basis == Basis::Probability && self.correlations.is_empty())
            .then(|| Self { effort: Effort::Rough, ..self.clone() })
    }

    fn chain(&self) -> Option<Corroding<'_, F>> {
        let chain = Corroding::unchecked(self.capacity?, self.updated?);
        if self.is_first_passage { chain.by_first_passage(&self.distributions).ok() } else { Some(chain) }
    }

    fn find_by(&self, is_wanted: impl Fn(&Input) -> bool) -> Option<(usize, &'static Input)> {
        let is_wanted = |(_, input): &(usize, &Input)| is_wanted(input);
        match self.chain() {
            Some(chain) => chain.inputs().enumerate().find(is_wanted),
            None => self.model.inputs().iter().enumerate().find(is_wanted),
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<(usize, &'static Input)> {
        self.find_by(|input| input.name == name)
    }

    /// The name of the input with a role, for the questions that take a name or a [`Lever`].
    pub fn name_of(&self, role: Role) -> Option<&'static str> {
        self.find_by(|input| input.has_role(role)).map(|(_, input)| input.name)
    }

    /// The distribution of the input with this name.
    pub fn input(&self, name: &str) -> Option<&Distribution<F>> {
        self.distributions.get(self.find(name)?.0)
    }

    /// The same check with another distribution for one input; `None` if it has no such input.
    pub fn with_input(&self, name: &str, distribution: Distribution<F>) -> Option<Self> {
        let mut study = self.clone();
        study.distributions[self.find(name)?.0] = distribution;
        Some(study)
    }

    /// With another mean for the lever's input.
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
    /// let placement = study.controls()[0];
    /// assert!(placement.is_increase());
    /// let thicker = study.with_mean(placement, 56.0).and_then(|study| study.with_input("v_co2", Distribution::constant(3.2).ok()?));
    /// let beta = thicker.and_then(|study| study.index(100.0, numbers).value()).ok_or("unresolved")?;
    /// assert!((beta - 3.0).abs() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_mean(&self, lever: Lever, mean: F) -> Option<Self> {
        let input = self.input(lever.input())?;
        let changed = match lever {
            Lever::Raise(_) | Lever::Lower(_) if input.moments().mean > F::ZERO => {
                input.rescaled(mean / input.moments().mean, F::ZERO)
            }
            _ => input.remade(Moments::with_sd(mean, input.moments().sd)),
        };
        self.with_input(lever.input(), changed.ok()?)
    }

    /// With another sd for an input.
    pub fn with_sd(&self, name: &str, sd: F) -> Option<Self> {
        let input = self.input(name)?;
        self.with_input(name, input.remade(Moments::with_sd(input.moments().mean, sd)).ok()?)
    }

    /// The deciding index at an age.
    #[inline(never)]
    pub fn index(&self, age: F, numbers: &mut [F]) -> Index<F> {
        let needs_grid = (self.capacity.is_some() && !self.is_first_passage) || self.survived > F::ZERO;
        let horizon = needs_grid.then(|| age.max(F::TWO));
        let index = |analysis: &mut Analysis<F>| {
            analysis.has_action = false;
            analysis.index(self.basis, age)
        };
        self.ask(horizon, numbers, index).unwrap_or(Index::Unresolved)
    }

    /// The action at an age.
    #[inline(never)]
    pub fn action(&self, age: F, numbers: &mut [F]) -> Option<Action<F>> {
        self.ask(None, numbers, |analysis| analysis.action(age))?
    }

    /// The deciding index at the design life, and the service life. It also writes the index beside each
    /// age of `curve`.
    #[inline(never)]
    pub fn forecast(
        &self,
        target: F,
        design_life: F,
        curve: &mut [(F, Index<F>)],
        numbers: &mut [F],
    ) -> (Index<F>, ServiceLife<F>) {
        let answer = self.ask(Some(life_horizon(design_life)), numbers, |analysis| {
            analysis.has_action = false;
            curve.iter_mut().for_each(|(age, index)| *index = analysis.index(self.basis, *age));
            (analysis.index(self.basis, design_life), analysis.service_life(self.basis, target))
        });
        answer.unwrap_or((Index::Unresolved, ServiceLife::Unresolved))
    }

    /// Without a horizon, each age is computed by itself.
    fn ask<T>(
        &self,
        horizon: Option<F>,
        numbers: &mut [F],
        question: impl FnOnce(&mut Analysis<F>) -> T,
    ) -> Option<T> {
        // A change can take an input's scatter away, and its correlations with it.
        let scatters =
            |input: usize| self.distributions.get(input).is_some_and(|input| input.as_constant().is_none());
        let mut correlations = heapless::Vec::<_, MOST_PAIRS>::new();
        for pair in self.correlations.iter().filter(|pair| scatters(pair.first) && scatters(pair.second)) {
            correlations.push(*pair).ok()?;
        }
        let chain = self.chain();
        let own = self.updated.as_ref().map_or(self.model.limit_state(), Updated::limit_state);
        let passage =
            FirstPassage::new(self.model, &self.distributions).ok().filter(|_| self.is_first_passage);
        let own = passage.as_ref().map_or(own, FirstPassage::limit_state);
        let limit_state = chain.as_ref().map_or(own, Corroding::limit_state);
        let problem = Problem::new(limit_state, &self.distributions).ok()?;
        let problem = problem.with_correlations(&correlations).having_survived(self.survived);
        let problem = Problem { shelf: self.shelf, effort: self.effort, ..problem };
        let slots = &mut [Slot::default(); NODES];
        let analysis = match horizon {
            Some(horizon) => Analysis::new(&problem, self.settings, horizon, numbers, slots),
            None => Analysis::forgetful(&problem, self.settings, numbers),
        };
        Some(question(&mut analysis.ok()?))
    }
}
