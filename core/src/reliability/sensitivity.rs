//! Which inputs matter: Spearman's ranks, Sobol's indices and the design point.

use super::method::{self, Stream};
use super::space::{BLOCK_LEN, BLOCK_POINTS, Probe, Vector, sobol_scores, vector};
use super::{Age, Analysis, MAX_INPUTS, Output, weighted};
use crate::math::statistics::{Running, rank};
use crate::math::{Float, kernel, linear};
use crate::sampling::Sobol;

pub(super) const RANK_POINTS: usize = 4096;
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
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::model::{Expression, Instruction};
    /// # use betaline_core::reliability::*;
    /// let mut code = [Instruction::default(); 16];
    /// let margin = Expression::compile("r - s", &["r", "s"], Period::Point, &mut code)?;
    /// let normal = |mean, sd| Distribution::<f64>::new(Family::Normal, Moments::with_sd(mean, sd));
    /// let inputs = [normal(25.0, 4.0)?, normal(10.0, 3.0)?];
    /// let problem = Problem::new(margin.limit_state(), &inputs)?;
    /// # let numbers = &mut vec![0.0; problem.workspace_len()];
    /// # let slots = &mut vec![Slot::default(); problem.slots_len(1.0)];
    /// let mut analysis = Analysis::new(&problem, Settings::default(), 1.0, numbers, slots)?;
    /// let (mut ranks, mut shares, mut design) = ([0.0; 2], [SobolIndex::default(); 2], [DesignValue::default(); 2]);
    /// analysis.spearman(1.0, &mut ranks).and(analysis.sobol_indices(1.0, &mut shares)).ok_or("no result")?;
    /// let beta = analysis.design_point(1.0, &mut design).ok_or("no design point")?;
    /// assert!(ranks[1] < -0.5 && (shares[0].total - 0.64).abs() < 0.02);
    /// assert!((beta - 3.0).abs() < 1e-3 && (design[0].alpha - 0.8).abs() < 1e-3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(never)]
    pub fn spearman(&mut self, age: F, out: &mut [F]) -> Option<()> {
        let (field, dimensions) = (self.subject.field(), self.subject.space.dimensions());
        clear(out, self.subject.space.own_inputs())?;
        if let Some(state) = field.state.observed() {
            let ranks = weighted::spearman(field, state, Age::new(age), self.settings, self.scratch)?;
            self.by_input(&ranks, out, |slot, rank| *slot = rank);
            return Some(());
        }
        let (probe, sobol) =
            (field.at(Age::new(age)), Sobol::new(Stream::Sensitivity.seed(self.settings, 0)));
        let (margins, scratch) = self.scratch.split_at_mut(RANK_POINTS);
        let (count, mut values) = (field.space.block(), [F::ZERO; BLOCK_LEN]);
        let scores = &mut [F::ZERO; BLOCK_LEN][..count * dimensions];
        for (block, margins) in margins.chunks_mut(count).enumerate() {
            sobol.scores(block * count, count, 0, scores);
            probe.block_margins(scores, &mut values, margins);
        }
        rank(margins, scratch);

        // An input's rank is the probability below its score, whatever its distribution.
        let (mut sums, own) = (probe.origin(), &mut [F::ZERO; BLOCK_POINTS][..count]);
        for (block, margin_ranks) in margins.chunks(count).enumerate() {
            sobol.scores(block * count, count, 0, scores);
            for (dimension, sum) in sums.iter_mut().enumerate() {
                field.space.correlated(scores, dimension, own);
                kernel::each(own, |score| kernel::tails(score).below - F::HALF);
                *sum += linear::dot(own, margin_ranks);
            }
        }
        let scale = linear::norm(margins) * (F::count(RANK_POINTS) / F::of(12.0)).sqrt();
        (scale > F::ZERO)
            .then(|| self.by_input(&sums, out, |slot, sum| *slot = (sum / scale).within(-F::ONE, F::ONE)))
    }

    /// Writes each dimension's result to its input's place. A latent variable has none.
    fn by_input<T>(&self, results: &[F], out: &mut [T], write: impl Fn(&mut T, F)) {
        let space = &self.subject.space;
        (0..space.own_dimensions()).for_each(|axis| write(&mut out[space.input_of(axis)], results[axis]));
    }

    /// Sobol's indices of the margin, by the estimators of Saltelli et al. (2010) and Jansen (1999).
    /// They are not defined for correlated inputs, and readings at a spot correlate them.
    #[inline(never)]
    pub fn sobol_indices(&mut self, age: F, out: &mut [SobolIndex<F>]) -> Option<()> {
        let (field, dimensions) = (self.subject.field(), self.subject.space.dimensions());
        clear(out, self.subject.space.own_inputs())
            .filter(|()| self.subject.space.lower().is_none() && field.state.observed().is_none())?;
        let (age, sobol) = (Age::new(age), Sobol::new(Stream::Sensitivity.seed(self.settings, 1)));
        let margin_at = |values: &[F]| {
            let mut margin = [F::ZERO];
            field.state.evaluate(Output::Reserve, values, &[age], &mut margin);
            margin[0]
        };
        let mut scores = [F::ZERO; 2 * MAX_INPUTS];
        let mut first = vector(core::iter::repeat_n(F::ZERO, self.subject.space.inputs()));
        let mut second = first.clone();
        self.subject.space.place(&scores[..dimensions], &mut first);
        // Centring leaves the estimates' means alone and removes most of their scatter.
        let centre = margin_at(&first);
        let mut margins = Running::default();
        let points = if dimensions > 32 { VARIANCE_POINTS / 2 } else { VARIANCE_POINTS };
        for index in 0..points {
            sobol_scores(sobol, index, &mut scores[..2 * dimensions]);
            self.subject.space.place(&scores[..dimensions], &mut first);
            self.subject.space.place(&scores[dimensions..2 * dimensions], &mut second);
            let (at_first, at_second) = (margin_at(&first), margin_at(&second));
            margins.add(at_first);
            margins.add(at_second);
            for input in
                (0..self.subject.space.own_dimensions()).map(|axis| self.subject.space.input_of(axis))
            {
                let own = core::mem::replace(&mut first[input], second[input]);
                let change = margin_at(&first) - at_first;
                first[input] = own;
                out[input].first_order += (at_second - centre) * change;
                out[input].total += F::HALF * change * change;
            }
        }
        let scale = F::count(points) * margins.sd().squared();
        if !(scale > F::ZERO && out.iter().all(|index| (index.first_order + index.total).is_finite())) {
            return clear(out, self.subject.space.own_inputs()).and(None);
        }
        for index in out {
            index.total = (index.total / scale).min(F::ONE);
            index.first_order = (index.first_order / scale).within(F::ZERO, index.total);
        }
        Some(())
    }

    /// The nearest design point at an age, and FORM's index for it. For an annual limit state, both
    /// are those of a single year.
    #[inline(never)]
    pub fn design_point(&mut self, age: F, out: &mut [DesignValue<F>]) -> Option<F> {
        clear(out, self.subject.space.own_inputs()).filter(|()| self.subject.space.dimensions() > 0)?;
        let probe = self.subject.field().at(Age::new(age));
        let (scores, beta, alphas) = match probe.field.state.observed() {
            Some(state) => weighted::design_point(probe.field, state, probe.age, self.scratch)?,
            None => {
                let (scores, beta) = method::design_point(probe, self.settings, self.scratch)?;
                let alphas = alphas(probe, &scores)?;
                (scores, beta, alphas)
            }
        };
        let mut values = vector(core::iter::repeat_n(F::ZERO, self.subject.space.inputs()));
        self.subject.space.place(&scores, &mut values);
        out.iter_mut().zip(&values).for_each(|(slot, &value)| slot.value = value);
        self.by_input(&alphas, out, |slot, alpha| slot.alpha = alpha);
        Some(beta)
    }
}

/// With respect to the inputs' own, correlated scores, so that their order does not matter.
fn alphas<F: Float>(probe: Probe<F>, design_point: &[F]) -> Option<Vector<F>> {
    let (mut gradient, _) = method::normal_and_slope(probe, design_point)?;
    if let Some(lower) = probe.field.space.lower() {
        linear::solve_transposed(lower, &mut gradient[..probe.field.space.own_dimensions()]);
    }
    let length = linear::norm(&gradient);
    Some(vector(gradient.iter().map(|&part| part / length)))
}

/// Resets the results, and tells whether there is one for each input.
fn clear<T: Default>(out: &mut [T], inputs: usize) -> Option<()> {
    out.fill_with(T::default);
    (out.len() == inputs).then_some(())
}
