//! What half-cell potentials and visible damage say of the share of the surface that has depassivated.

use super::reading::checked_age;
use super::{Correction, Doubt, Reading, Update, UpdateError, Updated};
use crate::distribution::Distribution;
use crate::math::{Float, normal, root};
use crate::model::MAX_MODEL_INPUTS;
use crate::reliability::{Index, Problem};

/// In mV against copper sulphate (ASTM C876): steel corrodes below the first, and is passive above the second.
const POTENTIALS: (f64, f64) = (-350.0, -200.0);
/// By the same standard, at least this share of such readings is right. Those between the two tell nothing.
const HALF_CELL_RIGHT: f64 = 0.9;
/// Up to this share of a map says "corrodes" over passive steel too, at cracks, ties and wet spots. Our own choice.
const STRAY_SHARE: f64 = 0.01;
/// Neighbouring readings share the moisture that misleads them, so a map is worth at most this many.
const MOST_INDEPENDENT: f64 = 30.0;
/// This share of visible damage is taken to have other causes than corrosion. Our own choice.
const OTHER_DAMAGE: f64 = 0.2;
/// The passive share of a map is credited this many standard errors under the measured one.
const STANDARD_ERRORS: f64 = 2.0;
/// A share is kept this far from 0 and 1, where no stretch could give it.
const SHARES: (f64, f64) = (1e-12, 0.99);
/// The front is stretched or shrunk by at most e to this power.
const MOST_STRETCH: f64 = 3.0;
/// Signs that lie further beyond the forecast, in β, conflict with it. Against surveyed depths, a share that wrong
/// readings could make up moves it no further.
const CONFLICT: f64 = 1.0;
/// Cracks that come too early make corrosion at most e to this power faster.
const MOST_PACE: f64 = 3.0;
/// The front is then stretched by these powers of that factor: where it was surveyed, and where not.
const STRETCH_WITH_PACE: (f64, f64) = (0.05, 0.5);
/// The forecast's index is matched to this, and falls short of the least share beyond the second figure.
const TOLERANCE: (f64, f64) = (0.005, 0.1);

/// The reference electrode of a half cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Electrode {
    /// Cu/CuSO₄.
    #[default]
    CopperSulphate,
    /// Saturated calomel.
    Calomel,
    /// Saturated Ag/AgCl.
    SilverChloride,
}

impl Electrode {
    /// By how many mV its readings are higher than those of copper sulphate.
    const fn offset(self) -> f64 {
        match self {
            Self::CopperSulphate => 0.0,
            Self::Calomel => 73.0,
            Self::SilverChloride => 117.0,
        }
    }
}

/// What one inspection saw of corrosion.
///
/// ```
/// use betaline_core::updating::{Condition, Electrode, Reading};
///
/// let map = [(Reading::Exactly(-420.0f64), 26.0), (Reading::Exactly(-110.0), 74.0)];
/// let condition = Condition::from_potentials(30.0, Electrode::CopperSulphate, map)?;
/// // A tenth of the readings may be wrong, and a few may be strays.
/// let least = 0.9 * (0.26 - 0.01 * 0.01 / 0.26);
/// assert!((condition.least_share - least).abs() < 1e-9 && condition.most_share > 0.26 + 0.1 * 0.74);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition<F> {
    /// In years.
    pub age: F,
    /// The share of the surface that it shows to have depassivated.
    pub share: F,
    /// The least share that it allows.
    pub least_share: F,
    /// The largest.
    pub most_share: F,
    /// The share of its potentials that are in the range that tells nothing.
    pub undecided_share: F,
    passive_share: F,
    is_of_potentials: bool,
}

impl<F: Float> Condition<F> {
    /// From half-cell potentials in mV at many places, each with its count.
    pub fn from_potentials(
        age: F,
        electrode: Electrode,
        readings: impl IntoIterator<Item = (Reading<F>, F)>,
    ) -> Result<Self, UpdateError> {
        let (mut total, mut corroding, mut passive) = (F::ZERO, F::ZERO, F::ZERO);
        for (reading, count) in readings {
            total += count;
            match reading.checked(count)?.map(|potential| potential - F::of(electrode.offset())) {
                Reading::Exactly(value) | Reading::Below(value) if value <= F::of(POTENTIALS.0) => {
                    corroding += count
                }
                Reading::Exactly(value) | Reading::Above(value) if value >= F::of(POTENTIALS.1) => {
                    passive += count
                }
                _ => {}
            }
        }
        if total == F::ZERO {
            return Err(UpdateError::NotAReading);
        }
        let (independent, found, decided) =
            (total.min(F::of(MOST_INDEPENDENT)), passive / total, corroding + passive);
        // Wilson's lower limit.
        let slack = F::of(STANDARD_ERRORS).squared() / independent;
        let surely_passive = (found + F::HALF * slack
            - (slack * (found * (F::ONE - found) + slack / F::of(4.0))).sqrt())
            / (F::ONE + slack);
        Ok(Self {
            age: checked_age(age)?,
            share: if decided > F::ZERO { corroding / decided } else { F::ZERO },
            least_share: F::of(HALF_CELL_RIGHT) * beyond_strays(corroding / total),
            most_share: F::ONE - F::of(HALF_CELL_RIGHT) * surely_passive,
            undecided_share: (total - decided) / total,
            passive_share: found,
            is_of_potentials: true,
        })
    }

    /// The same readings, if they are all of one place, and so no sample of a surface.
    pub fn at_one_spot(self) -> Self {
        Self { most_share: F::ONE - F::of(HALF_CELL_RIGHT) * self.passive_share, ..self }
    }

    /// From the share of the surface that is cracked, delaminated or spalled. Damage comes years after
    /// depassivation, so this gives only a least share, and a sound surface says nothing.
    pub fn from_damage(age: F, damaged_share: F) -> Result<Self, UpdateError> {
        if !(damaged_share >= F::ZERO && damaged_share <= F::ONE) {
            return Err(UpdateError::NotAReading);
        }
        let share = F::of(1.0 - OTHER_DAMAGE) * damaged_share;
        Ok(Self {
            age: checked_age(age)?,
            share,
            least_share: share,
            most_share: F::ONE,
            undecided_share: F::ZERO,
            passive_share: F::ZERO,
            is_of_potentials: false,
        })
    }

    /// What [`Self::from_damage`] was given.
    #[doc(hidden)]
    pub fn damaged_share(&self) -> F {
        self.share / F::of(1.0 - OTHER_DAMAGE)
    }

    /// Whether it shows more corrosion than wrong readings could make up.
    #[doc(hidden)]
    pub fn is_beyond_error(&self) -> bool {
        self.least_share >= F::of(1.0 - HALF_CELL_RIGHT)
    }

    /// Whether any of its readings says "corroding" or "passive".
    pub fn has_potentials(&self) -> bool {
        self.is_of_potentials && self.undecided_share < F::ONE
    }
}

/// The allowance fades as the share outgrows it.
fn beyond_strays<F: Float>(share: F) -> F {
    if share > F::of(STRAY_SHARE) { share - F::of(STRAY_SHARE).squared() / share } else { F::ZERO }
}

fn index_of<F: Float>(share: F) -> F {
    -normal::quantile(share.within(F::of(SHARES.0), F::of(SHARES.1)))
}

/// Where a rising `miss` is zero, searched from 0, or else the end of the range.
fn rise_to_zero<F: Float>(miss: &dyn Fn(F) -> F, (low, high): (F, F)) -> F {
    // Beyond the range the miss goes on rising, which ends the search.
    let endless = |at: F| miss(at.within(low, high)) + F::of(100.0) * (at - at.within(low, high));
    let first = endless(F::ZERO);
    if first.abs() <= F::of(TOLERANCE.0) {
        return F::ZERO;
    }
    root::stride_and_close(&endless, F::ZERO, -F::of(0.1) * first / first.abs(), F::of(TOLERANCE.0))
        .within(low, high)
}

impl<F: Float> Updated<'_, F> {
    /// The share of the surface that has depassivated at an age. `problem` has the model's inputs, and
    /// `numbers` needs its [`Problem::workspace_len`].
    #[inline(never)]
    pub fn depassivated_share(
        &self,
        problem: &Problem<F>,
        age: F,
        numbers: &mut [F],
    ) -> Result<F, UpdateError> {
        self.depassivation_index(problem, age, numbers).map(|beta| normal::cdf(-beta))
    }

    fn depassivation_index(&self, problem: &Problem<F>, age: F, numbers: &mut [F]) -> Result<F, UpdateError> {
        let limit = problem.distributions.get(self.corrosion_limit).ok_or(UpdateError::WrongModel)?;
        // A limit that is correlated must go on scattering, so it is moved below zero, which is none too.
        let none = match limit.as_constant() {
            None if !problem.correlations.is_empty() => {
                limit.rescaled(F::ONE, -F::of(10.0) * limit.at_score(F::of(8.0), &[]).abs())
            }
            _ => Distribution::constant(F::ZERO),
        };
        self.index_up_to(none.map_err(|_| UpdateError::NotAReading)?, problem, age, numbers)
    }

    /// Against a depth of corrosion in place of the problem's own.
    fn index_up_to(
        &self,
        limit: Distribution<F>,
        problem: &Problem<F>,
        age: F,
        numbers: &mut [F],
    ) -> Result<F, UpdateError> {
        Problem::new(self.limit_state(), problem.distributions)?;
        let mut inputs: heapless::Vec<_, MAX_MODEL_INPUTS> = problem.distributions.iter().cloned().collect();
        inputs[self.corrosion_limit] = limit;
        let problem = problem.for_other(self.limit_state(), &inputs)?;
        match problem.index(checked_age(age)?, numbers)? {
            Index::Value { beta, .. } | Index::Above(beta) | Index::Below(beta) => Ok(beta),
            Index::Unresolved => Err(UpdateError::NotAReading),
        }
    }

    fn stretched(&self, ln_stretch: F) -> Correction<F> {
        let mut correction = self.informed.correction;
        // A chloride front cannot pass the bar while the surface holds too little.
        (correction.ln_stretch, correction.ln_surface) = (ln_stretch, F::HALF * ln_stretch.max(F::ZERO));
        correction
    }

    /// Damage shows bars that have already corroded by `cracking`. Gives the correction, and the factor on the corrosion
    /// rate, with which the forecast has cracked as much. Less damage than forecast earns nothing.
    #[doc(hidden)]
    #[inline(never)]
    pub fn correction_for_damage(
        &self,
        (damage, cracking): (&Condition<F>, &Distribution<F>),
        problem: &Problem<F>,
        numbers: &mut [F],
    ) -> Result<Update<(Correction<F>, F)>, UpdateError> {
        let numbers = core::cell::RefCell::new(numbers);
        let power =
            if self.informed.population.is_some() { STRETCH_WITH_PACE.0 } else { STRETCH_WITH_PACE.1 };
        let correction =
            |ln_pace: F| self.stretched(self.informed.correction.ln_stretch + F::of(power) * ln_pace);
        let excess = |ln_pace: F| {
            let limit = cracking.rescaled((-ln_pace).exp(), F::ZERO).map_err(|_| UpdateError::NotAReading)?;
            let cracked = self.corrected(correction(ln_pace));
            let index = cracked.index_up_to(limit, problem, damage.age, &mut numbers.borrow_mut())?;
            Ok::<_, UpdateError>(index - index_of(damage.least_share))
        };
        if damage.least_share == F::ZERO || excess(F::ZERO)? <= F::of(TOLERANCE.0) {
            return Ok(Update::new((self.informed.correction, F::ONE), false, None));
        }
        let ln_pace =
            rise_to_zero(&|ln_pace| -excess(ln_pace).unwrap_or_default(), (F::ZERO, F::of(MOST_PACE)));
        let doubt = (excess(ln_pace)? > F::of(TOLERANCE.1)).then_some(Doubt::NotGivenBack);
        Ok(Update::new((correction(ln_pace), ln_pace.exp()), false, doubt))
    }

    /// Stretches the front until the forecast has at most the share that the latest potentials allow, and at least
    /// the share that any inspection shows. Depths that were surveyed are not made shallower.
    #[inline(never)]
    pub fn correction_for_condition(
        &self,
        conditions: &[Condition<F>],
        problem: &Problem<F>,
        numbers: &mut [F],
    ) -> Result<Update<Correction<F>>, UpdateError> {
        let numbers = core::cell::RefCell::new(numbers);
        let index = |ln_stretch, age| {
            self.corrected(self.stretched(ln_stretch)).depassivation_index(
                problem,
                age,
                &mut numbers.borrow_mut(),
            )
        };
        let solve = |age, wanted: F| {
            let miss = |ln_stretch| wanted - index(ln_stretch, age).unwrap_or(wanted);
            rise_to_zero(&miss, (-F::of(MOST_STRETCH), F::of(MOST_STRETCH)))
        };
        let latest = conditions
            .iter()
            .filter(|condition| condition.has_potentials())
            .max_by(|a, b| a.age.order(&b.age).then(a.share.order(&b.share)));
        let mut ln_stretch = F::ZERO;
        if let Some(condition) = latest.filter(|_| self.informed.population.is_none()) {
            let lowest = index_of(condition.most_share);
            if condition.most_share < F::of(SHARES.1) && index(F::ZERO, condition.age)? < lowest {
                ln_stretch = solve(condition.age, lowest);
            }
        }
        let (mut conflicts, mut doubt) = (false, None);
        for condition in conditions.iter().filter(|condition| condition.least_share > F::ZERO) {
            let (mut highest, nearest) =
                (index_of(condition.least_share), index(F::ZERO, condition.age)? - F::of(CONFLICT));
            conflicts |= nearest > highest;
            if self.informed.population.is_some() && !condition.is_beyond_error() {
                highest = highest.max(nearest);
            }
            if index(ln_stretch, condition.age)? > highest + F::of(TOLERANCE.0) {
                ln_stretch = ln_stretch.max(solve(condition.age, highest));
                if index(ln_stretch, condition.age)? > highest + F::of(TOLERANCE.1) {
                    doubt = Some(Doubt::NotGivenBack);
                }
            }
        }
        // Fronts that were measured cannot be stretched so far, so something else has let the bars rust.
        let disagree = (conflicts && self.informed.population.is_some()).then_some(Doubt::ReadingsDisagree);
        Ok(Update::new(self.stretched(ln_stretch), conflicts, Doubt::graver(doubt, disagree)))
    }
}
