//! Turns a model's formulas for one sample into a limit state for blocks of them.

use super::{Description, Ingress, Mechanism};
use crate::math::Float;
use crate::reliability::{Age, Evaluate, Period, Response, Timing, each_point};

/// The most inputs that a built-in model has.
pub(crate) const MOST_INPUTS: usize = 20;

/// One sample of the inputs in their declared order, clamped, and padded with zeros.
pub(super) type Values<F> = [F; MOST_INPUTS];

/// A durability model's first input is the cover, and its margin is the cover less a front.
pub(super) trait Formula<F: Float>: Sync {
    const DESCRIPTION: &'static Description;

    /// All that does not depend on age.
    type Sample;

    fn prepare(values: Values<F>) -> Self::Sample;

    fn response(sample: &Self::Sample, age: Age<F>) -> Response<F>;

    fn margin(sample: &Self::Sample, age: Age<F>) -> F {
        let Response { resistance, action } = Self::response(sample, age);
        resistance - action
    }

    /// The greatest cover that fails.
    fn front(sample: &Self::Sample, age: Age<F>) -> F {
        Self::response(sample, age).action
    }

    /// For a durability model, the sample as readings see it.
    const INGRESS: Option<fn(Self::Sample) -> Ingress<F>> = None;
}

/// Apart from the description, whose texts firmware has no room for.
const fn limits(description: &Description) -> [(f32, f32); MOST_INPUTS] {
    let (mut limits, mut position) = ([(0.0, 0.0); MOST_INPUTS], 0);
    while position < description.inputs.len() {
        limits[position] = description.inputs[position].limits;
        position += 1;
    }
    limits
}

fn prepare<F: Float, M: Formula<F>>(point: &[F]) -> M::Sample {
    let mut values = [F::ZERO; MOST_INPUTS];
    for ((slot, &value), limits) in values.iter_mut().zip(point).zip(&const { limits(M::DESCRIPTION) }) {
        *slot = value.within(F::widen(limits.0), F::widen(limits.1));
    }
    if let (Some(_), Some(&cover)) = (M::INGRESS, point.first()) {
        // A negative cover fails as a zero cover does, and keeps the margin sloping.
        values[0] = cover;
    }
    M::prepare(values)
}

pub(super) fn ingress<F: Float, M: Formula<F>>(point: &[F]) -> Option<Ingress<F>> {
    M::INGRESS.map(|wrap| wrap(prepare::<F, M>(point)))
}

pub(super) struct Declared<M>(pub M);

impl<M> Declared<M> {
    fn map<F: Float, T>(
        &self,
        points: &[F],
        ages: &[Age<F>],
        out: &mut [T],
        result: impl Fn(&M::Sample, Age<F>) -> T,
    ) where
        M: Formula<F>,
    {
        for (point, row) in each_point(points, self.inputs(), ages.len(), out) {
            let sample = prepare::<F, M>(point);
            row.iter_mut().zip(ages).for_each(|(slot, &age)| *slot = result(&sample, age));
        }
    }
}

impl<F: Float, M: Formula<F>> Evaluate<F> for Declared<M> {
    fn inputs(&self) -> usize {
        M::DESCRIPTION.inputs.len()
    }

    fn timing(&self) -> Timing {
        match M::DESCRIPTION.mechanism {
            Mechanism::Capacity => Timing::Constant(Period::Annual),
            Mechanism::Carbonation | Mechanism::Chloride => Timing::Degrading,
        }
    }

    fn margins(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.map(points, ages, out, M::margin);
    }

    fn barrier(&self) -> Option<usize> {
        (M::DESCRIPTION.mechanism != Mechanism::Capacity).then_some(0)
    }

    fn fronts(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        self.map(points, ages, out, M::front);
    }

    fn has_action(&self) -> bool {
        true
    }

    fn responses(&self, points: &[F], ages: &[Age<F>], out: &mut [Response<F>]) {
        self.map(points, ages, out, M::response);
    }
}
