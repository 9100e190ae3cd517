use core::fmt;

use super::stored::Effort;
use super::{
    Analysis, Basis, Index, LimitState, Settings, Slot, Timing, grid, method, sensitivity, space::Space,
    summary, weighted,
};
use crate::distribution::Distribution;
use crate::math::Float;
use crate::sampling::Shelf;

/// The most inputs that a limit state can have.
pub const MAX_INPUTS: usize = 128;

/// The Pearson correlation of two inputs, given by their positions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Correlation<F> {
    /// One input.
    pub first: usize,
    /// The other.
    pub second: usize,
    /// Strictly between −1 and 1.
    pub pearson: F,
}

/// Why a problem cannot be analysed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ProblemError {
    /// The number of distributions is not that of the inputs, or is above [`MAX_INPUTS`].
    InputCount,
    /// A buffer is shorter than [`Problem::workspace_len`] or [`Problem::slots_len`].
    BufferTooSmall,
    /// The horizon is not between 1 and 10,000 years.
    Horizon,
    /// The correlation at this position in the list does not join two different inputs that scatter.
    CorrelationInputs(usize),
    /// The two distributions of a correlation cannot be correlated so strongly.
    CorrelationOutOfReach {
        /// Its position in the list.
        position: usize,
        /// The lowest correlation that they can have.
        lowest: f32,
        /// The highest.
        highest: f32,
    },
    /// The correlations of this input contradict those among the inputs before it.
    CorrelationsContradict(usize),
    /// A series system has no member, or joins annual limit states with others.
    MixedSeries,
    /// The members of a series system have more than 128 groups of readings at spots.
    SpotInSeries,
    /// A load that recurs is a constant, or is correlated with another input.
    RecurringLoad,
    /// A limit state whose resistance falls with age cannot join a series system.
    WeakeningInSeries,
    /// First passage needs a model with a yearly load.
    NoYearlyLoad,
}

impl fmt::Display for ProblemError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::InputCount => "each input needs one distribution, and there can be at most 128",
            Self::BufferTooSmall => "a buffer is too small for the problem",
            Self::Horizon => "the horizon must be between 1 and 10,000 years",
            Self::CorrelationInputs(_) => "a correlation must join two different inputs that scatter",
            Self::CorrelationOutOfReach { .. } => "two distributions cannot be correlated so strongly",
            Self::CorrelationsContradict(_) => "the correlations contradict each other",
            Self::SpotInSeries => "a series system cannot carry so many readings at spots",
            Self::RecurringLoad => "a load that recurs must scatter, and cannot be correlated",
            Self::WeakeningInSeries => "a resistance that falls with age cannot join a series system",
            Self::NoYearlyLoad => "first passage needs a model with a yearly load",
            Self::MixedSeries => "a series system needs members, all annual or none",
        })
    }
}

impl core::error::Error for ProblemError {}

/// A limit state with the joint distribution of its inputs.
#[derive(Clone, Copy)]
pub struct Problem<'a, F> {
    pub(crate) limit_state: LimitState<'a, F>,
    pub(crate) distributions: &'a [Distribution<F>],
    pub(crate) correlations: &'a [Correlation<F>],
    pub(crate) survived: F,
    pub(crate) shelf: Option<&'a dyn Shelf>,
    pub(crate) effort: Effort,
}

impl<'a, F: Float> Problem<'a, F> {
    /// With independent inputs: one distribution for each, in the limit state's order and units.
    pub fn new(
        limit_state: LimitState<'a, F>,
        distributions: &'a [Distribution<F>],
    ) -> Result<Self, ProblemError> {
        if distributions.len() != limit_state.0.inputs()
            || distributions.len() + usize::from(limit_state.0.has_latent()) > MAX_INPUTS
        {
            return Err(ProblemError::InputCount);
        }
        Ok(Self {
            limit_state,
            distributions,
            correlations: &[],
            survived: F::ZERO,
            shelf: None,
            effort: Effort::Full,
        })
    }

    /// Correlates inputs by the Nataf model. [`Analysis::new`] checks that
    /// the correlations can exist.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::model::{Expression, Instruction};
    /// # use betaline_core::reliability::*;
    /// let mut code = [Instruction::default(); 16];
    /// let margin = Expression::compile("r - s", &["r", "s"], Period::Point, &mut code)?;
    /// let normal = |mean, sd| Distribution::<f64>::new(Family::Normal, Moments::with_sd(mean, sd));
    /// let inputs = [normal(16.0, 3.0)?, normal(10.0, 3.0)?];
    /// let pairs = [Correlation { first: 0, second: 1, pearson: 0.5 }];
    /// let problem = Problem::new(margin.limit_state(), &inputs)?.with_correlations(&pairs);
    /// # let numbers = &mut vec![0.0; problem.workspace_len()];
    /// # let slots = &mut vec![Slot::default(); problem.slots_len(1.0)];
    /// let mut analysis = Analysis::new(&problem, Settings::default(), 1.0, numbers, slots)?;
    /// assert!(analysis.index(Basis::Probability, 1.0).value().is_some_and(|beta| (beta - 2.0).abs() < 0.02));
    /// assert_eq!(Problem::new(margin.limit_state(), &inputs[..1]).err(), Some(ProblemError::InputCount));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_correlations(self, correlations: &'a [Correlation<F>]) -> Self {
        Self { correlations, ..self }
    }

    /// Given that the member has borne its loads up to this age: pf becomes (pf(t) − pf(a))/(1 − pf(a)). It has an
    /// effect only on a limit state of first passage, such as [`FirstPassage`](super::FirstPassage).
    pub fn having_survived(self, age: F) -> Self {
        Self { survived: age.max(F::ZERO), ..self }
    }

    /// Keeps the samples of a durability model on a shelf, where they serve every age, every cover and every problem
    /// that has some of the same inputs. Its indices then differ from those without one, within their errors.
    pub fn with_shelf(self, shelf: &'a dyn Shelf) -> Self {
        Self { shelf: Some(shelf), ..self }
    }

    /// With a shelf, its indices then may err by some hundredths, and take a tenth of the samples.
    #[doc(hidden)]
    pub fn roughly(self) -> Self {
        Self { effort: Effort::Rough, ..self }
    }

    /// Another limit state or other inputs, with the same shelf.
    pub(crate) fn for_other<'o>(
        &self,
        limit_state: LimitState<'o, F>,
        distributions: &'o [Distribution<F>],
    ) -> Result<Problem<'o, F>, ProblemError>
    where
        'a: 'o,
    {
        let problem = Problem::new(limit_state, distributions)?.with_correlations(self.correlations);
        Ok(Problem { shelf: self.shelf, effort: self.effort, ..problem })
    }

    /// Whether the index at one age needs those of others.
    pub(crate) fn needs_grid(&self) -> bool {
        self.limit_state.0.timing() == Timing::Weakening
            || (self.limit_state.0.timing() == Timing::Accumulated && self.survived > F::ZERO)
    }

    /// β at one age in years, by the default method. `numbers` needs [`Self::workspace_len`] elements. For
    /// many ages, the service life or the sensitivities, use an [`Analysis`].
    #[inline(never)]
    pub fn index(&self, age: F, numbers: &mut [F]) -> Result<Index<F>, ProblemError> {
        let slots = &mut [Slot::default(); grid::NODES];
        let mut analysis = match self.needs_grid() {
            true => {
                let horizon = age.max(F::TWO).min(F::of(grid::OLDEST_AGE));
                Analysis::new(self, Settings::default(), horizon, numbers, slots)?
            }
            false => Analysis::forgetful(self, Settings::default(), numbers)?,
        };
        Ok(analysis.index(Basis::Probability, age))
    }

    /// The numbers that an analysis needs to work in, whatever the inputs' distributions.
    pub fn workspace_len(&self) -> usize {
        // A what-if question may add a latent variable, and corroding bars a second space.
        let inputs = self.distributions.len() + 1;
        let scratch = method::scratch_len(inputs)
            .max(summary::SCRATCH_LEN)
            .max(sensitivity::SCRATCH_LEN + sensitivity::RANK_POINTS * inputs);
        2 * Space::<F>::storage_len(inputs) + scratch + weighted::scratch_len(inputs)
    }

    /// The slots in which an analysis up to `horizon` years remembers its results.
    pub fn slots_len(&self, horizon: F) -> usize {
        match self.limit_state.0.timing() {
            Timing::Degrading | Timing::Weakening | Timing::Accumulated => grid::NODES,
            Timing::Constant(_) => 1,
            Timing::Varying(_) => horizon.min(F::of(grid::OLDEST_AGE)).whole() + 2,
        }
    }
}
