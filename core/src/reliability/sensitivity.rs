//! Which inputs matter: Spearman's ranks, Sobol's indices and the design point.

use super::method::{self, Stream};
use super::space::{Field, sobol_scores, vector};
use super::{Age, Analysis, MAX_INPUTS};
use crate::math::statistics::{Running, rank};
use crate::math::{Float, linear};
use crate::sampling::Sobol;

const RANK_POINTS: usize = 4096;
const VARIANCE_POINTS: usize = 8192;

pub(super) const SCRATCH_LEN: usize = 2 * RANK_POINTS;

/// The shares of the margin's variance that one input causes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct SobolIndex<F> {
    /// By itself.
    pub first_order: F,
    /// By itself and together with others.
    pub total: F,
}

/// One input at the design point, the likeliest point of the limit surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct DesignValue<F> {
    /// The input's value there.
    pub value: F,
    /// Its sensitivity factor α as in EN 1990: positive for a resistance, negative for a load.
    pub alpha: F,
}

/// Each method writes one result for each input, in their order; constants get 0. It gives `None`
/// if `out` has another length, or if there is no such result.
impl<F: Float> Analysis<'_, F> {
    /// Spearman's rank correlation of each input with the margin: positive where more is safer.
    pub fn spearman(&mut self, age: F, out: &mut [F]) -> Option<()> {
        let (field, dimensions) = (Field { state: self.state, space: &self.space }, self.space.dimensions());
        clear(out, self.space.inputs())?;
        let (probe, sobol) =
            (field.at(Age::new(age)), Sobol::new(Stream::Sensitivity.seed(self.settings, 0)));
        let (margins, scratch) = self.scratch.split_at_mut(RANK_POINTS);
        let mut scores = probe.origin();
        for (index, margin) in margins.iter_mut().enumerate() {
            sobol_scores(sobol, index, &mut scores);
            *margin = probe.margin(&scores);
        }
        rank(margins, scratch);
        // An input's rank is the probability below its score, whatever its distribution.
        let mut sums = probe.origin();
        for (index, &margin_rank) in margins.iter().enumerate() {
            sobol_scores(sobol, index, &mut scores);
            if let Some(lower) = self.space.lower() {
                linear::multiply_lower(lower, &mut scores);
            }
            for (sum, &score) in sums.iter_mut().zip(&scores) {
                *sum += (crate::math::normal::cdf(score) - F::HALF) * margin_rank;
            }
        }
        let scale = linear::norm(margins) * (F::count(RANK_POINTS) / F::of(12.0)).sqrt();
        (scale > F::ZERO).then(|| {
            (0..dimensions).for_each(|axis| {
                out[self.space.input_of(axis)] = (sums[axis] / scale).within(-F::ONE, F::ONE)
            });
        })
    }

    /// Sobol's indices of the margin, by the estimators of Saltelli et al. (2010) and Jansen (1999).
    /// They are not defined for correlated inputs.
    pub fn sobol_indices(&mut self, age: F, out: &mut [SobolIndex<F>]) -> Option<()> {
        let (field, dimensions) = (Field { state: self.state, space: &self.space }, self.space.dimensions());
        clear(out, self.space.inputs()).filter(|()| self.space.lower().is_none())?;
        let (age, sobol) = (Age::new(age), Sobol::new(Stream::Sensitivity.seed(self.settings, 1)));
        let margin_at = |values: &[F]| {
            let (mut margin, mut response) = ([F::ZERO], [super::Response::default()]);
            if field.state.has_action() {
                field.state.responses(values, &[age], &mut response);
                return response[0].resistance - response[0].action;
            }
            field.state.margins(values, &[age], &mut margin);
            margin[0]
        };
        let mut scores = [F::ZERO; 2 * MAX_INPUTS];
        let mut first = vector(core::iter::repeat_n(F::ZERO, self.space.inputs()));
        let mut second = first.clone();
        self.space.place(&scores[..dimensions], &mut first);
        // Centring leaves the estimates' means alone and removes most of their scatter.
        let centre = margin_at(&first);
        let mut margins = Running::default();
        let points = if dimensions > 32 { VARIANCE_POINTS / 2 } else { VARIANCE_POINTS };
        for index in 0..points {
            sobol_scores(sobol, index, &mut scores[..2 * dimensions]);
            self.space.place(&scores[..dimensions], &mut first);
            self.space.place(&scores[dimensions..2 * dimensions], &mut second);
            let (at_first, at_second) = (margin_at(&first), margin_at(&second));
            margins.add(at_first);
            margins.add(at_second);
            for input in (0..dimensions).map(|axis| self.space.input_of(axis)) {
                let own = core::mem::replace(&mut first[input], second[input]);
                let change = margin_at(&first) - at_first;
                first[input] = own;
                out[input].first_order += (at_second - centre) * change;
                out[input].total += F::HALF * change * change;
            }
        }
        let scale = F::count(points) * margins.sd().squared();
        if !(scale > F::ZERO && out.iter().all(|index| (index.first_order + index.total).is_finite())) {
            return clear(out, self.space.inputs()).and(None);
        }
        for index in out {
            index.total = (index.total / scale).min(F::ONE);
            index.first_order = (index.first_order / scale).within(F::ZERO, index.total);
        }
        Some(())
    }

    /// The nearest design point at an age, and FORM's index for it. For an annual limit state, both
    /// are those of a single year.
    pub fn design_point(&mut self, age: F, out: &mut [DesignValue<F>]) -> Option<F> {
        clear(out, self.space.inputs()).filter(|()| self.space.dimensions() > 0)?;
        let probe = Field { state: self.state, space: &self.space }.at(Age::new(age));
        let (scores, beta) = method::design_point(probe, self.settings, self.scratch)?;
        let mut values = vector(out.iter().map(|_| F::ZERO));
        self.space.place(&scores, &mut values);
        out.iter_mut().zip(&values).for_each(|(slot, &value)| slot.value = value);
        // With respect to the inputs' own, correlated scores, so that their order does not matter.
        let (mut gradient, _) = method::normal_and_slope(probe, &scores)?;
        if let Some(lower) = self.space.lower() {
            linear::solve_transposed(lower, &mut gradient);
        }
        let length = linear::norm(&gradient);
        gradient
            .iter()
            .enumerate()
            .for_each(|(axis, &part)| out[self.space.input_of(axis)].alpha = part / length);
        Some(beta)
    }
}

/// Resets the results, and tells whether there is one for each input.
fn clear<T: Default>(out: &mut [T], inputs: usize) -> Option<()> {
    out.fill_with(T::default);
    (out.len() == inputs).then_some(())
}
