//! Turns a model's formulas for one sample into a limit state for blocks of them.

use super::{Description, Front, Ingress, Profile, Role, reinforced};
use crate::math::{Float, kernel};
use crate::reliability::stored::{Contents, Lanes, Storable};
use crate::reliability::{Age, BLOCK_POINTS, Evaluate, Output, Period, Recurring, Response, Timing};
use crate::sampling::Key;

/// In µm/a. As good as none, and it keeps the propagation period finite.
const LEAST_CORROSION_RATE: f64 = 1e-9;
/// The most inputs that a built-in model has.
pub(crate) const MAX_MODEL_INPUTS: usize = 20;

/// One sample of the inputs in their declared order, clamped, and padded with zeros.
pub(crate) type Values<F> = [F; MAX_MODEL_INPUTS];

/// One sample of a durability model from its inputs; `None` for any other model.
pub(crate) type Prepare<F> = fn(&[F]) -> Option<Ingress<F>>;

/// All of a sample that does not depend on age. Its functions must be inlined to become vector code.
pub(crate) trait Sample<F: Float>: Copy {
    /// The numbers that it is made of.
    const PARTS: usize;

    /// For a durability model, the sample as readings see it.
    const INGRESS: Option<fn(Self) -> Ingress<F>> = None;

    fn parts(self) -> Values<F>;

    fn from_parts(parts: Values<F>) -> Self;

    fn response(&self, age: Age<F>) -> Response<F>;

    #[inline(always)]
    fn margin(&self, age: Age<F>) -> F {
        self.response(age).reserve()
    }

    /// The greatest cover that fails, or the greatest recurring load that does not.
    #[inline(always)]
    fn front(&self, age: Age<F>) -> F {
        self.response(age).action
    }
}

#[inline(always)]
pub(super) fn padded<F: Float, const PARTS: usize>(parts: [F; PARTS]) -> Values<F> {
    let mut values = [F::ZERO; MAX_MODEL_INPUTS];
    values[..PARTS].copy_from_slice(&parts);
    values
}

impl<F: Float> Sample<F> for Response<F> {
    const PARTS: usize = 2;

    #[inline(always)]
    fn parts(self) -> Values<F> {
        padded([self.resistance, self.action])
    }

    #[inline(always)]
    fn from_parts([resistance, action, ..]: Values<F>) -> Self {
        Self { resistance, action }
    }

    #[inline(always)]
    fn response(&self, _: Age<F>) -> Self {
        *self
    }
}

/// A model's formulas, for one sample.
pub(super) trait Formula<F: Float>: Sync + Sized {
    const DESCRIPTION: &'static Description;

    type Sample: Sample<F>;

    fn prepare(values: Values<F>) -> Self::Sample;

    /// For a model whose bars can corrode: its two sides if only a share of the steel is left.
    fn with_steel(values: &Values<F>, share: F) -> Response<F> {
        reinforced::with_steel::<F, Self>(*values, share)
    }

    /// The share of the steel that just bears the action; above 1 if all of it does not.
    fn needed_steel(values: &Values<F>) -> F {
        reinforced::needed_steel(|share| Self::with_steel(values, share))
    }
}

/// The position of an input that the caller cannot do without. For constants, so that a model that lacks
/// it does not compile.
pub(crate) const fn required(description: &Description, role: Role) -> usize {
    description.position_of(role).expect("the model lacks an input with a role that it needs")
}

const fn recurring(description: &Description) -> Option<Recurring> {
    let Some(load) = description.position_of(Role::RecurringLoad) else { return None };
    Some(Recurring {
        load,
        rate: required(description, Role::LoadRate),
        widening: required(description, Role::LoadWidening),
    })
}

/// The positions of the corrosion rate and limit.
const fn propagation(description: &Description) -> Option<[usize; 2]> {
    let Some(rate) = description.position_of(Role::CorrosionRate) else { return None };
    Some([rate, required(description, Role::CorrosionLimit)])
}

/// Apart from the description, whose texts firmware has no room for.
const fn limits(description: &Description) -> [(f32, f32); MAX_MODEL_INPUTS] {
    let (mut limits, mut position) = ([(0.0, 0.0); MAX_MODEL_INPUTS], 0);
    while position < description.inputs.len() {
        limits[position] = description.inputs[position].limits;
        position += 1;
    }
    if let Some(cover) = description.position_of(Role::Cover) {
        // A negative cover fails as a zero cover does, and keeps the margin sloping.
        limits[cover].0 = f32::NEG_INFINITY;
    }
    limits
}

pub(super) fn clamped<F: Float, M: Formula<F>>(point: &[F]) -> Values<F> {
    let mut values = [F::ZERO; MAX_MODEL_INPUTS];
    let limits = &const { limits(M::DESCRIPTION) };
    for at in 0..point.len().min(M::DESCRIPTION.inputs.len()) {
        values[at] = point[at].within(F::widen(limits[at].0), F::widen(limits[at].1));
    }
    values
}

pub(super) fn ingress<F: Float, M: Formula<F>>(point: &[F]) -> Option<Ingress<F>> {
    const {
        let is_durability = M::DESCRIPTION.mechanism.is_durability();
        assert!(
            is_durability == M::Sample::INGRESS.is_some(),
            "a durability model's sample is a front or a profile"
        );
    }
    M::Sample::INGRESS.map(|wrap| wrap(M::prepare(clamped::<F, M>(point))))
}

/// The years that a bar takes to corrode to its limit (Andrade and Izquierdo 2023, Eq. 4).
#[inline(always)]
pub(crate) fn propagation_period<F: Float>(rate: F, limit: F) -> F {
    if limit > F::ZERO { limit / rate.max(F::of(LEAST_CORROSION_RATE)) } else { F::ZERO }
}

/// A block of samples, with a column for each input and later for each part.
pub(crate) struct Block<F> {
    columns: [[F; BLOCK_POINTS]; MAX_MODEL_INPUTS],
    count: usize,
    /// For a durability model: whether the parts are those of profiles, and not of fronts.
    has_profiles: bool,
}

impl<F: Float> Block<F> {
    #[inline(always)]
    pub fn new(count: usize) -> Self {
        Self { columns: [[F::ZERO; BLOCK_POINTS]; MAX_MODEL_INPUTS], count, has_profiles: false }
    }

    #[inline(always)]
    fn get(&self, sample: usize) -> Values<F> {
        // Written out, since a loop here would keep the loop around it from becoming vector code.
        macro_rules! gather {
            ($($column:literal)*) => { [$(self.columns[$column][sample]),*] };
        }
        gather!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19)
    }

    #[inline(always)]
    pub fn set<S: Sample<F>>(&mut self, number: usize, sample: S) {
        let parts = sample.parts();
        macro_rules! scatter {
            ($($part:literal)*) => {
                const { assert!(S::PARTS <= [$($part),*].len(), "a sample has more parts than are written out") };
                $(if $part < S::PARTS {
                    self.columns[$part][number] = parts[$part];
                })*
            };
        }
        scatter!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
    }

    /// Has `change` see each sample of a durability model, with its number. It becomes vector code if it is inlined.
    #[inline(always)]
    pub fn each(&mut self, mut change: impl FnMut(usize, &mut Ingress<F>)) {
        macro_rules! each {
            ($kind:ident) => {
                for number in 0..self.count.min(BLOCK_POINTS) {
                    let mut ingress = Ingress::$kind($kind::from_parts(self.get(number)));
                    change(number, &mut ingress);
                    if let Ingress::$kind(sample) = ingress {
                        self.set(number, sample);
                    }
                }
            };
        }
        kernel::wide(
            #[inline(always)]
            || if self.has_profiles { each!(Profile) } else { each!(Front) },
        );
    }

    /// One sample of a durability model.
    pub fn ingress(&self, number: usize) -> Ingress<F> {
        let parts = self.get(number);
        if self.has_profiles {
            Ingress::Profile(Sample::from_parts(parts))
        } else {
            Ingress::Front(Sample::from_parts(parts))
        }
    }

    /// [`Self::sweep`] for a durability model.
    pub fn sweep_ingress(&self, output: Output, ages: &[Age<F>], out: &mut [F]) {
        if self.has_profiles {
            self.sweep::<Profile<F>>(output, ages, out)
        } else {
            self.sweep::<Front<F>>(output, ages, out)
        }
    }

    pub fn sweep<S: Sample<F>>(&self, output: Output, ages: &[Age<F>], out: &mut [F]) {
        macro_rules! sweep {
            (|$sample:ident, $age:ident| $result:expr) => {
                kernel::wide(
                    #[inline(always)]
                    || {
                        for (&$age, column) in ages.iter().zip(out.chunks_exact_mut(self.count)) {
                            for number in 0..column.len().min(BLOCK_POINTS) {
                                let $sample = S::from_parts(self.get(number));
                                column[number] = $result;
                            }
                        }
                    },
                )
            };
        }
        match output {
            Output::Margin => sweep!(|sample, age| sample.margin(age)),
            Output::Front => sweep!(|sample, age| sample.front(age)),
            Output::Action => sweep!(|sample, age| sample.response(age).action),
            Output::Resistance => sweep!(|sample, age| sample.response(age).resistance),
            Output::Reserve => sweep!(|sample, age| sample.response(age).reserve()),
        }
    }
}

pub(super) struct Declared<M>(pub M);

impl<M> Declared<M> {
    #[inline(never)]
    fn prepare<F: Float>(points: &[F], block: &mut Block<F>)
    where
        M: Formula<F>,
    {
        let count = block.count;
        kernel::wide(
            #[inline(always)]
            || {
                let columns = block.columns.iter_mut().zip(points.chunks_exact(count));
                for ((column, values), &(low, high)) in columns.zip(&const { limits(M::DESCRIPTION) }) {
                    for (slot, value) in column.iter_mut().zip(values) {
                        *slot = value.within(F::widen(low), F::widen(high));
                    }
                }
                for number in 0..count.min(BLOCK_POINTS) {
                    block.set(number, M::prepare(block.get(number)));
                }
            },
        );
    }
}

impl<F: Float, M: Formula<F>> Storable<F> for Declared<M> {
    fn key(&self) -> Key {
        Key::new(M::DESCRIPTION.name)
    }

    fn rate(&self) -> Option<(usize, f64)> {
        M::DESCRIPTION.position_of(Role::IngressRate).zip(M::DESCRIPTION.rate?.power())
    }

    fn at_once(&self) -> Option<[usize; 2]> {
        M::DESCRIPTION.at_once()
    }

    fn threshold(&self) -> Option<[usize; 2]> {
        M::DESCRIPTION.threshold()
    }

    fn contents(&self) -> Option<Contents> {
        M::DESCRIPTION.contents()
    }

    fn store(&self, points: &[F], rows: &mut [Lanes]) {
        let Some(propagation) = (const { propagation(M::DESCRIPTION) }) else { return };
        let mut block = Block::new(BLOCK_POINTS);
        ingresses::<F, M>(points, &mut block);
        block.store(&periods(points, propagation, BLOCK_POINTS), rows);
    }
}

/// Each sample's period of propagation, from the columns of the corrosion rate and limit.
pub(crate) fn periods<F: Float>(points: &[F], [rate, limit]: [usize; 2], count: usize) -> [F; BLOCK_POINTS] {
    let (mut periods, pairs) =
        ([F::ZERO; BLOCK_POINTS], points[rate * count..].iter().zip(&points[limit * count..][..count]));
    periods
        .iter_mut()
        .zip(pairs)
        .for_each(|(period, (&rate, &limit))| *period = propagation_period(rate, limit));
    periods
}

/// Fills a block with a durability model's samples; `points` has a column for each input.
pub(super) fn ingresses<F: Float, M: Formula<F>>(points: &[F], block: &mut Block<F>) {
    if M::Sample::INGRESS.is_some() {
        Declared::<M>::prepare(points, block);
        block.has_profiles = M::Sample::PARTS == Profile::<F>::PARTS;
    }
}

impl<F: Float, M: Formula<F>> Evaluate<F> for Declared<M> {
    fn inputs(&self) -> usize {
        M::DESCRIPTION.inputs.len()
    }

    fn timing(&self) -> Timing {
        match M::DESCRIPTION.mechanism.is_durability() {
            true => Timing::Degrading,
            false if self.recurring().is_some() => Timing::Accumulated,
            false => Timing::Constant(Period::Annual),
        }
    }

    fn evaluate(&self, output: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let count = out.len() / ages.len();
        let mut block = Block::new(count);
        Self::prepare(points, &mut block);
        let columns = |positions: [usize; 2]| positions.map(|position| &points[position * count..][..count]);
        let [rates, limits] = const { propagation(M::DESCRIPTION) }.map(columns).unwrap_or_default();
        match M::Sample::INGRESS.filter(|_| limits.iter().any(|&limit| limit > F::ZERO)) {
            None => block.sweep::<M::Sample>(output, ages, out),
            Some(wrap) => {
                for number in 0..count {
                    let ingress = wrap(M::Sample::from_parts(block.get(number)));
                    let period = propagation_period(rates[number], limits[number]);
                    for (slot, &age) in out[number..].iter_mut().step_by(count).zip(ages) {
                        *slot = ingress.with_propagation(output, age, period);
                    }
                }
            }
        }
    }

    fn barrier(&self) -> Option<usize> {
        const { M::DESCRIPTION.position_of(Role::Cover) }
    }

    fn has_action(&self) -> bool {
        true
    }

    fn storable(&self) -> Option<&dyn Storable<F>> {
        M::Sample::INGRESS.map(|_| self as _)
    }

    fn recurring(&self) -> Option<Recurring> {
        const { recurring(M::DESCRIPTION) }
    }
}
