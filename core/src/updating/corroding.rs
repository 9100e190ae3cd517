//! A member whose bars corrode once a durability model's front has reached them.

use core::cell::Cell;

use super::weakening::{Member, Passage};
use super::{UpdateError, Updated};
use crate::distribution::Distribution;
use crate::math::Float;
use crate::model::{BAR_INPUTS, Ingress, Input, MAX_MODEL_INPUTS, Model, Role};
use crate::reliability::stored::Question;
use crate::reliability::{
    Age, Estimate, Evaluate, LimitState, Observed, Output, ProblemError, Response, Timing, Wanted,
    YearlyLoad, evaluate_one, sample_of,
};

/// A sample's endurance is worked out anew once its luck has changed by this share.
const LUCK_TOLERANCE: f64 = 0.02;
/// Those of two models and of the bars.
pub(crate) const MAX_CHAIN_INPUTS: usize = 2 * MAX_MODEL_INPUTS + BAR_INPUTS.len();

/// A capacity model, with a steel loss that follows sample by sample from carbonation or chloride.
///
/// From initiation, the bars' diameter falls by `pitting_factor` times `corrosion_rate` a year
/// (Rodríguez et al. 1996). The years count as independent, unless it is made [`Self::by_first_passage`]. It
/// takes along all that readings have taught the durability model.
///
/// ```
/// use betaline_core::model::{Model, Role};
/// use betaline_core::updating::{Corroding, Updated};
///
/// let chain = Corroding::new(Model::Flexure, Updated::<f64>::new(Model::Chloride)?)?;
/// let mut values: Vec<_> = chain.inputs().map(|input| input.typical).collect();
/// values[chain.position_of(Role::Cover).ok_or("no cover")?] = 15.0;
/// let margin = |age| chain.limit_state().margin(&values, age);
/// assert!(margin(80.0) < margin(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Corroding<'a, F> {
    /// By the load alone, and by corrosion too.
    ways: [Way<'a, F>; 2],
}

/// One way to fail.
#[derive(Clone, Copy, Debug)]
struct Way<'a, F> {
    source: Updated<'a, F>,
    capacity: Model,
    corrodes: bool,
    /// For first passage.
    load: Option<YearlyLoad<'a, F>>,
}

/// One sample.
struct Chain<'a, F> {
    ingress: Ingress<F>,
    member: Member<F>,
    passage: Option<Passage<'a, F>>,
    /// The last that was worked out, with the luck that it is for.
    endurance: Cell<Option<(F, F)>>,
}

impl<'a, F: Float> Corroding<'a, F> {
    /// Its formulas, after those of its two models. F is the capacity model's term for its steel.
    pub const FORMULAS: &'static [&'static str] = &[
        "Corrosion starts at the age ti at which the durability check's front reaches the cover.",
        "F is multiplied by (1 − pitting_factor · corrosion_rate · max(t − ti, 0)/(1000 · bar_diameter))².",
    ];

    /// The inputs that neither of its models has.
    pub const BAR_INPUTS: &'static [Input] = &BAR_INPUTS;

    /// With a model whose [bars can corrode](crate::model::Description::bars_can_corrode), and the
    /// durability model that starts the corrosion.
    pub fn new(capacity: Model, source: Updated<'a, F>) -> Result<Self, UpdateError> {
        let can_corrode = capacity.description().bars_can_corrode();
        can_corrode.then(|| Self::unchecked(capacity, source)).ok_or(UpdateError::WrongModel)
    }

    pub(crate) fn unchecked(capacity: Model, source: Updated<'a, F>) -> Self {
        Self { ways: [false, true].map(|corrodes| Way { source, capacity, corrodes, load: None }) }
    }

    /// The member keeps its strength and its corrosion from year to year, and only the load is drawn afresh. The
    /// problem must have the same `inputs`, and no correlation with the load.
    pub fn by_first_passage(self, inputs: &'a [Distribution<F>]) -> Result<Self, ProblemError> {
        let of_capacity = inputs.get(self.source().model.inputs().len()..).ok_or(ProblemError::InputCount)?;
        let load = Some(YearlyLoad::of(self.capacity(), of_capacity)?);
        Ok(Self { ways: self.ways.map(|way| Way { load, ..way }) })
    }

    /// The durability model's inputs, whose corrosion limit is not used; then those of the capacity
    /// model; and then the bars' diameter and the pitting factor.
    pub fn inputs(&self) -> impl Iterator<Item = &'static Input> + use<F> {
        self.source().model.inputs().iter().chain(self.capacity().inputs()).chain(&BAR_INPUTS)
    }

    /// Where the input with a role stands in [`Self::inputs`].
    pub fn position_of(&self, role: Role) -> Option<usize> {
        self.inputs().position(|input| input.has_role(role))
    }

    /// For a [`Problem`](crate::reliability::Problem).
    #[inline(never)]
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }

    pub(crate) fn source(&self) -> Updated<'a, F> {
        self.ways[0].source
    }

    pub(crate) fn capacity(&self) -> Model {
        self.ways[0].capacity
    }
}

impl<F: Float> Chain<'_, F> {
    /// Without corrosion.
    fn sound(&self, age: Age<F>) -> Response<F> {
        self.passage.as_ref().map_or(self.member, |passage| passage.over(age.years)).after(F::ZERO)
    }

    fn corroding(&self, age: Age<F>) -> F {
        age.years - self.ingress.initiation()
    }

    fn reserve(&self, age: Age<F>) -> F {
        match &self.passage {
            Some(passage) => passage.at(age.years, self.corroding(age)).reserve(),
            None => self.member.after(self.corroding(age)).reserve(),
        }
    }

    /// The years of corrosion that the member bears by an age; not positive if it fails without any.
    fn endurance(&self, age: Age<F>) -> F {
        let luck = self.passage.as_ref().map_or(F::ONE, |passage| passage.luck_left(age.years));
        let years = match (&self.passage, self.endurance.get()) {
            (Some(passage), _) if luck <= F::ZERO => return passage.over(age.years).endurance(),
            (_, Some((years, then))) if (luck - then).abs() <= F::of(LUCK_TOLERANCE) * luck => return years,
            (Some(passage), _) => passage.endurance(luck),
            (None, _) => self.member.endurance(),
        };
        self.endurance.set(Some((years, luck)));
        years
    }

    /// The greatest cover that fails.
    fn front(&self, age: Age<F>) -> F {
        let has_luck = self.passage.as_ref().is_some_and(|passage| passage.luck_left(age.years) > F::ZERO);
        if !has_luck && self.sound(age).reserve() < F::ZERO {
            return F::INFINITY;
        }
        self.ingress.with_propagation(Output::Front, age, self.endurance(age).max(F::ZERO))
    }
}

impl<'a, F: Float> Way<'a, F> {
    /// The durability model's values, and the latent variable if there is one.
    fn durability(&self, point: &[F]) -> heapless::Vec<F, { MAX_MODEL_INPUTS + 1 }> {
        point[..self.source.model.inputs().len()].iter().chain(point.get(self.inputs())).copied().collect()
    }

    fn chain(&self, point: &[F]) -> Option<Chain<'a, F>> {
        let durability = self.durability(point);
        let rest = &point[self.source.model.inputs().len()..self.inputs()];
        let (capacity, &[diameter, pitting_factor]) = rest.split_last_chunk()?;
        let bars = [diameter, pitting_factor, durability[self.source.corrosion_rate]];
        let member = Member::new(self.capacity.reinforced()?, capacity, bars);
        Some(Chain {
            ingress: self.source.what_if(&durability)?,
            member,
            passage: self.load.map(|load| Passage::new(member, load, capacity[load.position])),
            endurance: Cell::new(None),
        })
    }

    fn each(&self, points: &[F], ages: &[Age<F>], out: &mut [F], result: impl Fn(&Chain<F>, Age<F>) -> F) {
        let count = out.len() / ages.len();
        for number in 0..count {
            let point: heapless::Vec<F, { MAX_CHAIN_INPUTS + 1 }> = sample_of(points, count, number)
                .take(self.inputs() + usize::from(self.source.has_latent()))
                .collect();
            let Some(chain) = self.chain(&point) else { return out.fill(F::NAN) };
            out[number..]
                .iter_mut()
                .step_by(count)
                .zip(ages)
                .for_each(|(slot, &age)| *slot = result(&chain, age));
        }
    }
}

impl<F: Float> Evaluate<F> for Corroding<'_, F> {
    fn inputs(&self) -> usize {
        self.ways[0].inputs()
    }

    fn has_latent(&self) -> bool {
        self.source().has_latent()
    }

    fn observed(&self) -> Option<&dyn Observed<F>> {
        (self.residual_count() > 0).then_some(self)
    }

    fn timing(&self) -> Timing {
        self.ways[0].timing()
    }

    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.ways[0].each(points, ages, out, |chain, age| match output {
            Output::Action => chain.member.after(F::ZERO).action,
            Output::Resistance => chain.member.after(chain.corroding(age)).resistance,
            Output::Reserve => chain.member.after(chain.corroding(age)).reserve(),
            Output::Margin => chain.reserve(age),
            Output::Front => chain.front(age),
        });
    }

    fn barrier(&self) -> Option<usize> {
        self.source().barrier()
    }

    fn has_action(&self) -> bool {
        true
    }

    fn estimate(&self, question: &Question<F>, scratch: &mut [F]) -> Option<Estimate<F>> {
        self.convolved(question, self.ways[0].load.is_some(), scratch)
    }

    fn branch(&self, number: usize) -> Option<&dyn Evaluate<F>> {
        self.ways.get(number).map(|way| way as &dyn Evaluate<F>)
    }
}

impl<F: Float> Observed<F> for Corroding<'_, F> {
    fn residual_count(&self) -> usize {
        self.ways[0].source.residual_count()
    }

    fn cover(&self) -> Option<usize> {
        self.barrier()
    }

    fn ways(&self) -> usize {
        self.ways.len()
    }

    fn observe(&self, point: &[F], misses: &mut [F], ages: &[Age<F>], wanted: Wanted, out: &mut [F]) {
        self.ways[0].source.observe(&self.ways[0].durability(point), misses, &[], wanted, &mut []);
        evaluate_one(self, point, ages, wanted, out);
    }
}

impl<F: Float> Evaluate<F> for Way<'_, F> {
    fn inputs(&self) -> usize {
        self.source.model.inputs().len() + self.capacity.inputs().len() + BAR_INPUTS.len()
    }

    fn timing(&self) -> Timing {
        if self.load.is_some() { Timing::Accumulated } else { Timing::Weakening }
    }

    /// In years, the margin slopes even where corrosion has not yet started.
    fn evaluate(&self, _: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.each(points, ages, out, |chain, age| match self.corrodes {
            false => chain.sound(age).reserve(),
            true => {
                let share = (chain.ingress.initiation() + chain.endurance(age)) / age.years;
                if share > F::ONE { share.ln() } else { share - F::ONE }
            }
        });
    }
}
