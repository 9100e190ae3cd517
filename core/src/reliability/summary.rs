//! Means, sds and quantiles of a limit state's two sides, and from them the Cornell index.

use super::grid::{FIRST_PLANNED_AGE, NODES, Stencil};
use super::method::Stream;
use super::space::{BLOCK_LEN, BLOCK_POINTS, Field, sobol_scores};
use super::{Age, Index, Response, Settings, weighted};
use crate::math::Float;
use crate::math::statistics::{Running, sample_quantile};
use crate::sampling::Sobol;

/// The points of one scramble.
const NET: usize = 2048;
const FEWEST_NETS: usize = 6;
const MOST_NETS: usize = 64;
/// The quantiles come from this many of the first points.
const KEPT: usize = 2 * NET;

pub(super) const SCRATCH_LEN: usize = KEPT * (NODES + 1);

/// The statistics of what attacks: the carbonation depth, the chloride content at the bar, or the
/// load effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Action<F> {
    /// The mean.
    pub mean: F,
    /// The standard deviation.
    pub sd: F,
    /// The 5 % quantile.
    pub low: F,
    /// The 95 % quantile.
    pub high: F,
    /// The mean of what resists it: the cover, the critical content, or the capacity.
    pub resistance_mean: F,
    /// The 5 % quantile of what resists it.
    pub resistance_low: F,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary<F> {
    pub cornell: Index<F>,
    pub action: Option<Action<F>>,
}

impl<F: Float> Summary<F> {
    pub fn interpolate(stencil: &Stencil<F>, nodes: [Self; 4]) -> Option<Self> {
        let cornell = stencil.index(nodes.map(|node| node.cornell))?;
        let [Some(a), Some(b), Some(c), Some(d)] = nodes.map(|node| node.action) else {
            return nodes.iter().all(|node| node.action.is_none()).then_some(Self { cornell, action: None });
        };
        let scale = a.resistance_mean.abs();
        let amount = |part: fn(&Action<F>) -> F| stencil.amount([a, b, c, d].each_ref().map(part), scale);
        // Quantiles rest on fewer points, so their own noise allows a rougher interpolation.
        let quantile = |part: fn(&Action<F>) -> F| {
            stencil.amount([a, b, c, d].each_ref().map(part), F::of(100.0) * scale)
        };
        let (mean, sd) = (amount(|node| node.mean)?, amount(|node| node.sd)?);
        let (low, high) = (quantile(|node| node.low)?, quantile(|node| node.high)?);
        Some(Self { cornell, action: Some(Action { mean, sd, low, high, ..a }) })
    }
}

#[derive(Clone, Copy, Default)]
struct Sums<F> {
    margin: Running<F>,
    action: Running<F>,
    /// One value for each net, so that their scatter gives the error.
    cornell_by_net: Running<F>,
    action_by_net: Running<F>,
}

impl<F: Float> Sums<F> {
    fn add_net(&mut self, net: &Self) {
        self.margin = self.margin.merged(net.margin);
        self.action = self.action.merged(net.action);
        self.cornell_by_net.add(net.margin.mean() / net.margin.sd());
        self.action_by_net.add(net.action.mean());
    }

    fn cornell_error_is_below(&self, error: f64) -> bool {
        let size = (self.cornell_by_net.mean().abs() / F::of(4.0)).max(F::ONE);
        self.cornell_by_net.standard_error() <= F::of(error) * size
    }

    fn is_settled(&self) -> bool {
        let allowed = (F::of(0.004) * self.action.mean().abs()).max(F::of(5e-4) * self.margin.mean().abs());
        !self.cornell_by_net.mean().is_finite()
            || (self.cornell_error_is_below(0.003) && self.action_by_net.standard_error() <= allowed)
    }

    fn cornell(&self) -> Index<F> {
        let (mean, sd) = (self.margin.mean(), self.margin.sd());
        if sd == F::ZERO {
            Index::certain(mean >= F::ZERO)
        } else if self.cornell_error_is_below(0.05) {
            Index::new(mean / sd, Some(self.cornell_by_net.standard_error()))
        } else {
            // The margin is undefined somewhere, or its tails are too heavy for it to have an sd.
            Index::Unresolved
        }
    }
}

pub(super) fn summarise<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    settings: Settings,
    scratch: &mut [F],
) -> heapless::Vec<Summary<F>, NODES> {
    let (scratch, rest) = scratch.split_at_mut(SCRATCH_LEN);
    match field.state.observed() {
        Some(state) => weighted::with_resampling(field, state, settings, rest, |next| {
            summarise_from(field, ages, &mut |_, _, scores| next(scores), scratch)
        }),
        None => summarise_from(
            field,
            ages,
            &mut |net, index, scores| {
                sobol_scores(Sobol::new(Stream::Summary.seed(settings, net)), index, scores)
            },
            scratch,
        ),
    }
}

/// `source` writes the scores of a point of a net.
fn summarise_from<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    source: &mut dyn FnMut(usize, usize, &mut [F]),
    scratch: &mut [F],
) -> heapless::Vec<Summary<F>, NODES> {
    let mut totals = [Sums::default(); NODES];
    // What resists does not change with age, so the first age's values stand for all.
    let (resistances, actions) = scratch.split_at_mut(KEPT);
    let most_nets = (640 / field.space.dimensions().max(1)).clamp(FEWEST_NETS, MOST_NETS);
    for net in 0..most_nets {
        let mut sums = [Sums::default(); NODES];
        each_response(
            field,
            ages,
            |index, scores| source(net, index, scores),
            |index, age, response| {
                sums[age].margin.add(response.resistance - response.action);
                sums[age].action.add(response.action);
                let kept = net * NET + index;
                if kept < KEPT {
                    (resistances[kept], actions[age * KEPT + kept]) = (response.resistance, response.action);
                }
            },
        );
        totals.iter_mut().zip(&sums).take(ages.len()).for_each(|(total, net)| total.add_net(net));
        let settled = |(total, age): (&Sums<F>, &Age<F>)| {
            total.is_settled() || (age.years < F::of(FIRST_PLANNED_AGE) && ages.len() > 1)
        };
        if net + 1 >= FEWEST_NETS && totals.iter().zip(ages).all(settled) {
            break;
        }
    }
    let resistance_low = sample_quantile(resistances, F::of(0.05));
    let summary = |(total, kept): (&Sums<F>, &mut [F])| {
        let action = field.state.has_action().then(|| Action {
            mean: total.action.mean(),
            sd: total.action.sd(),
            low: sample_quantile(kept, F::of(0.05)),
            high: sample_quantile(kept, F::of(0.95)),
            resistance_mean: total.action.mean() + total.margin.mean(),
            resistance_low,
        });
        Summary {
            cornell: total.cornell(),
            action: action.filter(|action| (action.sd + action.resistance_mean).is_finite()),
        }
    };
    totals.iter().zip(actions.chunks_exact_mut(KEPT)).take(ages.len()).map(summary).collect()
}

/// Visits the response of each point of one net at each age.
fn each_response<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    mut source: impl FnMut(usize, &mut [F]),
    mut visit: impl FnMut(usize, usize, Response<F>),
) {
    let Field { state, space } = field;
    let dimensions = space.dimensions();
    let (mut scores, mut values) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_LEN]);
    let (mut margins, mut responses) =
        ([F::ZERO; BLOCK_POINTS * NODES], [Response::default(); BLOCK_POINTS * NODES]);
    for start in (0..NET).step_by(space.block()) {
        let count = space.block().min(NET - start);
        (0..count).for_each(|point| source(start + point, &mut scores[point * dimensions..][..dimensions]));
        let (points, responses) =
            (space.place_block(&scores, count, &mut values), &mut responses[..count * ages.len()]);
        if state.has_action() {
            state.responses(points, ages, responses);
        } else {
            state.margins(points, ages, &mut margins[..responses.len()]);
            responses.iter_mut().zip(&margins).for_each(|(response, &margin)| response.resistance = margin);
        }
        for (index, row) in (start..).zip(responses.chunks_exact(ages.len())) {
            row.iter().enumerate().for_each(|(age, &response)| visit(index, age, response));
        }
    }
}
