//! The ages at which a degrading limit state is computed, and interpolation between them.

use core::ops::Range;

use super::{Age, Index, Timing};
use crate::math::{Float, root};

/// Steel is lost at an even pace, so there the horizon counts as this many more e-folds of age.
const EVENNESS: f64 = 8.0;
/// A start for the logarithm of a node's age whose exponential is safe.
const HIGHEST_GUESS: f64 = 8.0;
/// In nodes; rounding must not put the first or the last age off the grid.
const END_SLACK: f64 = 1e-4;
/// Beyond this index the promised error is greater, and so is the tolerance.
const TOLERANCE_GROWS_FROM: f64 = 3.5;
/// The cubic errs by about this share of its last term.
const CUBIC_ERROR: f64 = 0.3;
/// The share by which an interpolated amount may be off: less than is printed.
const AMOUNT_TOLERANCE: f64 = 0.01;
/// An error of this share of the resistance changes no decision.
const NEGLIGIBLE: f64 = 1e-4;
pub(crate) const NODES: usize = 20;
/// 28 days, when the concrete is first put to the test.
pub(super) const YOUNGEST_AGE: f64 = 0.0767;
pub(super) const OLDEST_AGE: f64 = 10_000.0;
/// Younger nodes are seldom asked for, so shared samples are not spent on them.
pub(super) const FIRST_PLANNED_AGE: f64 = 0.5;
/// Interpolation may add this to the error of β; where it would add more, the age is computed itself.
const TOLERANCE: f64 = 0.003;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid<F> {
    youngest: F,
    /// The nodes are this far apart in ln t + `evenness`·t.
    step: F,
    evenness: F,
}

/// Four neighbouring nodes, and a position counted from the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stencil<F> {
    first: usize,
    position: F,
}

impl<F: Float> Grid<F> {
    pub fn new(horizon: F, timing: Timing) -> Self {
        let evenness = if timing == Timing::Degrading { F::ZERO } else { F::of(EVENNESS) / horizon };
        let unit = Self { youngest: F::of(YOUNGEST_AGE), step: F::ONE, evenness };
        Self { step: unit.position(horizon) / F::count(NODES - 1), ..unit }
    }

    /// As many nodes again, from this one to the next.
    pub fn after(&self, node: usize) -> Self {
        let (from, to) = (self.age(node), self.age(node + 1));
        Self { youngest: from.years, step: (to.ln - from.ln) / F::count(NODES - 1), evenness: F::ZERO }
    }

    fn position(&self, years: F) -> F {
        ((years / self.youngest).ln() + self.evenness * (years - self.youngest)) / self.step
    }

    pub fn age(&self, node: usize) -> Age<F> {
        let years = |ln: F| self.youngest * ln.exp();
        let miss = |ln| {
            (self.position(years(ln)) - F::count(node), (F::ONE + self.evenness * years(ln)) / self.step)
        };
        let plain = F::count(node) * self.step;
        Age::new(years(if self.evenness == F::ZERO {
            plain
        } else {
            root::newton(miss, plain.min(F::of(HIGHEST_GUESS)), F::ONE)
        }))
    }

    /// The node before this age, and the stencils that span it, the centred one first.
    pub fn locate(&self, years: F) -> Option<(usize, impl Iterator<Item = Stencil<F>> + use<F>)> {
        let position = self.position(years);
        let slack = F::of(END_SLACK);
        if !(position >= -slack && position <= F::count(NODES - 1) + slack) {
            return None;
        }
        let before = position.whole().min(NODES - 2);
        let firsts = [1, 0, 2].into_iter().filter_map(move |back| before.checked_sub(back));
        let stencil = move |first| Stencil { first, position: position - F::count(first) };
        Some((before, firsts.filter(|first| first + 4 <= NODES).map(stencil)))
    }
}

impl<F: Float> Stencil<F> {
    pub fn nodes(&self) -> Range<usize> {
        self.first..self.first + 4
    }

    /// The cubic through four values, and the size of its cubic term, which bounds its error.
    fn cubic(&self, [a, b, c, d]: [F; 4]) -> (F, F) {
        let x = self.position;
        let third_difference = d - a + F::of(3.0) * (b - c);
        let term = |x: F| x * (x - F::ONE) * (x - F::TWO) / F::of(6.0) * third_difference;
        let value = a + x * (b - a) + F::HALF * x * (x - F::ONE) * (c - b - b + a) + term(x);
        (value, if x < F::of(1.5) { term(x) } else { term(x - F::ONE) }.abs())
    }

    /// Whether the age lies next to the node with the least value.
    pub fn is_beside_least(&self, values: [F; 4]) -> bool {
        let least = (1..4).fold(0, |least, node| if values[node] < values[least] { node } else { least });
        (self.position - F::count(least)).abs() < F::ONE
    }

    pub fn linear(&self, values: [F; 4]) -> F {
        let before = self.position.whole().min(2);
        values[before] + (self.position - F::count(before)) * (values[before + 1] - values[before])
    }

    /// `None` unless all four are numbers that lie on a smooth enough curve.
    pub fn index(&self, indices: [Index<F>; 4], leniency: F) -> Option<Index<F>> {
        let (beta, doubt) = self.cubic(indices.map(|index| index.value().unwrap_or(F::NAN)));
        let sampling = self.linear(indices.map(|index| index.error().unwrap_or(F::NAN)));
        let allowed = (F::of(TOLERANCE) * (beta.abs() / F::of(TOLERANCE_GROWS_FROM)).max(F::ONE))
            .max(F::HALF * sampling);
        let error = sampling
            .is_finite()
            .then(|| (sampling.squared() + (F::of(CUBIC_ERROR) * doubt).squared()).sqrt());
        (doubt <= leniency * allowed).then(|| Index::new(beta, error))
    }

    /// For a quantity that grows like a power of age. `None` if that misses by over a hundredth of
    /// the value, unless the value is negligible beside `scale`.
    pub fn amount(&self, values: [F; 4], scale: F) -> Option<F> {
        let (ln_value, doubt) = self.cubic(values.map(F::ln));
        if doubt <= F::of(AMOUNT_TOLERANCE) {
            return Some(ln_value.exp());
        }
        let (value, doubt) = self.cubic(values);
        (doubt <= F::of(NEGLIGIBLE) * scale)
            .then(|| if value > F::ZERO { value } else { self.linear(values) })
    }
}
