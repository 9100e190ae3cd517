//! Means, sds and quantiles of a limit state's two sides, and from them the Cornell index.

use super::grid::{FIRST_PLANNED_AGE, NODES, Stencil};
use super::method::Stream;
use super::space::{BLOCK_LEN, BLOCK_POINTS, Field, transpose};
use super::{Age, Index, Output, Settings, Timing, weighted};
use crate::distribution::Moments;
use crate::math::statistics::{Running, sample_quantile};
use crate::math::{Float, kernel};
use crate::sampling::Sobol;

/// Quantiles rest on fewer points, so their own noise allows a rougher interpolation.
const QUANTILE_LENIENCY: f64 = 100.0;
/// Beyond this Cornell index, its error is judged as a share of it.
const ERROR_GROWS_FROM: f64 = 4.0;
/// The share by which the mean action may be off: less than is printed.
const ACTION_ERROR: f64 = 0.004;
/// An error of this share of the margin changes no decision.
const NEGLIGIBLE_ACTION: f64 = 5e-4;
/// The promised error of the Cornell index. Sampling aims at the first share of it, and from twice the fewest nets on at the second.
const CORNELL_ERROR: f64 = 0.01;
const FIRST_SHARE: f64 = 0.4;
const SECOND_SHARE: f64 = 0.8;
/// With a greater error, the margin is taken to have no sd.
const CORNELL_LIMIT: f64 = 0.05;
/// The points of one scramble.
const NET: usize = 2048;
const FEWEST_NETS: usize = 6;
const MOST_NETS: usize = 64;
/// A resampled point costs some twenty plain ones.
const MOST_RESAMPLED_NETS: usize = 24;
/// The quantiles come from this many of the first points.
const KEPT: usize = 2 * NET;

pub(super) const SCRATCH_LEN: usize = 2 * KEPT * NODES;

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
    pub fn interpolate(stencil: &Stencil<F>, nodes: [Self; 4], leniency: F) -> Option<Self> {
        // Where readings pinch the scatter, the nodes miss its least value.
        let covs = nodes.map(|node| node.action.map_or(F::ZERO, |action| action.sd / action.mean));
        if leniency > F::ONE && stencil.is_beside_least(covs) {
            return None;
        }
        let cornell = match nodes.map(|node| node.cornell) {
            [Index::Unresolved, Index::Unresolved, Index::Unresolved, Index::Unresolved] => Index::Unresolved,
            indices => stencil.index(indices, leniency)?,
        };
        let [Some(a), Some(b), Some(c), Some(d)] = nodes.map(|node| node.action) else {
            return nodes.iter().all(|node| node.action.is_none()).then_some(Self { cornell, action: None });
        };
        let scale = a.resistance_mean.abs();
        let amount = |part: fn(&Action<F>) -> F| stencil.amount([a, b, c, d].each_ref().map(part), scale);
        let quantile = |part: fn(&Action<F>) -> F| {
            stencil.amount([a, b, c, d].each_ref().map(part), F::of(QUANTILE_LENIENCY) * scale)
        };
        let (mean, sd) = (amount(|node| node.mean)?, amount(|node| node.sd)?);
        let (low, high) = (quantile(|node| node.low)?, quantile(|node| node.high)?);
        let [resistance_mean, resistance_low] =
            [|node: &Action<F>| node.resistance_mean, |node: &Action<F>| node.resistance_low]
                .map(|part| stencil.linear([a, b, c, d].each_ref().map(part)));
        Some(Self { cornell, action: Some(Action { mean, sd, low, high, resistance_mean, resistance_low }) })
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

    fn nets(&self) -> Nets<F> {
        let [margin, action] = [self.margin, self.action].map(|own| Moments::with_sd(own.mean(), own.sd()));
        Nets { margin, action, cornell_by_net: self.cornell_by_net, action_by_net: self.action_by_net }
    }
}

/// The moments from all nets, and the figures of each, whose scatter gives the error.
pub(super) struct Nets<F> {
    pub margin: Moments<F>,
    pub action: Moments<F>,
    pub cornell_by_net: Running<F>,
    pub action_by_net: Running<F>,
}

impl<F: Float> Nets<F> {
    fn cornell_error_is_below(&self, error: f64) -> bool {
        let size = (self.cornell_by_net.mean().abs() / F::of(ERROR_GROWS_FROM)).max(F::ONE);
        self.cornell_by_net.standard_error() <= F::of(error) * size
    }

    /// `share` is that of the promised error which the Cornell index may have.
    pub fn is_settled(&self, has_action: bool, share: f64) -> bool {
        let allowed = (F::of(ACTION_ERROR) * self.action.mean.abs())
            .max(F::of(NEGLIGIBLE_ACTION) * self.margin.mean.abs());
        !self.cornell_by_net.mean().is_finite()
            || (self.cornell_error_is_below(share * CORNELL_ERROR)
                && (!has_action
                    || self.action_by_net.standard_error()
                        <= F::of((share / FIRST_SHARE).max(1.0)) * allowed))
    }

    pub fn cornell(&self) -> Index<F> {
        let Moments { mean, sd } = self.margin;
        if sd == F::ZERO {
            Index::certain(mean >= F::ZERO)
        } else if self.cornell_error_is_below(CORNELL_LIMIT) {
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
    has_action: bool,
    scratch: &mut [F],
) -> heapless::Vec<Summary<F>, NODES> {
    let (scratch, rest) = scratch.split_at_mut(SCRATCH_LEN);
    match field.state.observed() {
        Some(state) => weighted::with_resampling(field, state, settings, rest, |next| {
            let mut rows = [F::ZERO; BLOCK_LEN];
            let source = &mut |_, _, scores: &mut [F]| {
                rows[..scores.len()].chunks_mut(field.space.dimensions().max(1)).for_each(&mut *next);
                transpose(&rows[..scores.len()], field.space.block(), scores);
            };
            summarise_from(field, ages, has_action, source, scratch)
        }),
        None => {
            let source = &mut |net, first, scores: &mut [F]| {
                Sobol::new(Stream::Summary.seed(settings, net)).scores(first, field.space.block(), 0, scores);
            };
            summarise_from(field, ages, has_action, source, scratch)
        }
    }
}

/// `source` writes the scores of the block that starts at a point of a net.
fn summarise_from<F: Float>(
    field: Field<F>,
    ages: &[Age<F>],
    has_action: bool,
    source: &mut dyn FnMut(usize, usize, &mut [F]),
    scratch: &mut [F],
) -> heapless::Vec<Summary<F>, NODES> {
    let Field { state, space } = field;
    let (count, has_cornell) =
        (space.block(), !matches!(state.timing(), Timing::Weakening | Timing::Accumulated));
    let mut totals = [Sums::default(); NODES];
    let (resistances, actions) = scratch.split_at_mut(KEPT * NODES);
    let (scores, mut values) =
        (&mut [F::ZERO; BLOCK_LEN][..count * space.dimensions()], [F::ZERO; BLOCK_LEN]);
    let (mut results, mut unsettled) = ([F::ZERO; BLOCK_POINTS * NODES], 0..ages.len());
    let most_nets = match state.observed() {
        Some(_) if ages.len() == 1 => FEWEST_NETS,
        Some(_) => MOST_RESAMPLED_NETS,
        None => (640 / space.dimensions().max(1)).clamp(FEWEST_NETS, MOST_NETS),
    };
    for net in 0..most_nets {
        // The first nets, which hold the kept points, serve all ages.
        let (mut sums, served) = ([Sums::default(); NODES], &ages[unsettled.clone()]);
        let results = &mut results[..count * served.len()];
        for first in (0..NET).step_by(count) {
            source(net, first, scores);
            let (points, position) = (space.place_block(scores, count, &mut values), net * NET + first);
            let keep = |results: &[F], kept: &mut [F]| {
                for (column, kept) in
                    results.chunks(count).zip(kept.chunks_mut(KEPT)).filter(|_| position < KEPT)
                {
                    kept[position..][..count].copy_from_slice(column);
                }
            };
            if has_cornell {
                state.evaluate(Output::Reserve, points, served, results);
                add_columns(results, count, sums.iter_mut().map(|sums| &mut sums.margin));
            }
            if has_action {
                state.evaluate(Output::Action, points, served, results);
                add_columns(results, count, sums.iter_mut().map(|sums| &mut sums.action));
                keep(results, actions);
            }
            if has_action && position < KEPT {
                state.evaluate(Output::Resistance, points, served, results);
                keep(results, resistances);
            }
        }
        totals[unsettled.clone()].iter_mut().zip(&sums).for_each(|(total, net)| total.add_net(net));
        let settled = |(total, age): (&Sums<F>, &Age<F>)| {
            total
                .nets()
                .is_settled(has_action, if net + 1 < 2 * FEWEST_NETS { FIRST_SHARE } else { SECOND_SHARE })
                || (age.years < F::of(FIRST_PLANNED_AGE) && ages.len() > 1)
        };
        if net + 1 >= FEWEST_NETS {
            let mut open = unsettled.filter(|&at| !settled((&totals[at], &ages[at])));
            let Some(first) = open.next() else { break };
            unsettled = first..open.next_back().unwrap_or(first) + 1;
        }
    }
    let summary = |((total, actions), resistances): ((&Sums<F>, &mut [F]), &mut [F])| {
        let action = has_action.then(|| Action {
            mean: total.action.mean(),
            sd: total.action.sd(),
            low: sample_quantile(actions, F::of(0.05)),
            high: sample_quantile(actions, F::of(0.95)),
            resistance_mean: Running::of(resistances).mean(),
            resistance_low: sample_quantile(resistances, F::of(0.05)),
        });
        Summary {
            cornell: if has_cornell { total.nets().cornell() } else { Index::Unresolved },
            action: action.filter(|action| (action.sd + action.resistance_mean).is_finite()),
        }
    };
    totals
        .iter()
        .zip(actions.chunks_mut(KEPT))
        .zip(resistances.chunks_mut(KEPT))
        .take(ages.len())
        .map(summary)
        .collect()
}

fn add_columns<'a, F: Float>(results: &[F], count: usize, totals: impl Iterator<Item = &'a mut Running<F>>) {
    kernel::wide(
        #[inline(always)]
        || {
            for (column, total) in results.chunks_exact(count).zip(totals) {
                *total = total.merged(Running::of(column));
            }
        },
    );
}
