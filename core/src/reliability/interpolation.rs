//! Results between the ages at which they were computed.

use super::analysis::OUT_OF_REACH;
use super::grid::NODES;
use super::stored::{Aim, Store};
use super::summary::Summary;
use super::{Age, Analysis, Estimate, Index, Timing, method};
use crate::math::Float;

/// A pilot refutes an index that differs by more than this, and by so many of its own standard errors.
const PILOT_GAP: (f64, f64) = (0.004, 1.0);

/// The estimate of all later ages, if this one is below the lowest index that is told.
pub(super) fn after_failure<F: Float>(earlier: Estimate<F>) -> Option<Estimate<F>> {
    let has_failed = earlier.index.meets(-F::of(OUT_OF_REACH)) == Some(false);
    has_failed.then_some(Estimate { index: Index::certain(false), ..earlier })
}

impl<F: Float> Analysis<'_, F> {
    /// `leniency` multiplies the error that interpolation may add.
    pub(super) fn interpolated_estimate(&mut self, age: F, leniency: F) -> Option<Estimate<F>> {
        let (before, mut stencils) = self.grid.locate(age).filter(|_| !self.slots.is_empty())?;
        let later = self.node_estimate(before + 1);
        if matches!(later.index, Index::Above(_)) {
            return Some(later);
        }
        let earlier = self.node_estimate(before);
        if matches!(earlier.index, Index::Below(_)) {
            return Some(earlier);
        }
        if let Some(failed) = after_failure(earlier) {
            return Some(failed);
        }
        let index = stencils.find_map(|stencil| {
            stencil.index(
                core::array::from_fn(|offset| self.node_estimate(stencil.nodes().start + offset).index),
                leniency,
            )
        });
        match index {
            Some(index) if self.is_refuted(index, age, before) == Some(true) => None,
            Some(index) => Some(Estimate { index, ..earlier.with_caveat(later.caveat) }),
            None if later.index.meets(F::of(OUT_OF_REACH)) == Some(true) => {
                Some(Estimate { index: Index::certain(true), ..later })
            }
            None => None,
        }
    }

    /// Where accumulated failures rise too steeply for the nodes, one set of samples serves finer ones between the two.
    pub(super) fn finely_interpolated_estimate(&mut self, age: F) -> Option<Estimate<F>> {
        let is_plain =
            self.subject.timing() == Timing::Accumulated && self.subject.field().state.observed().is_none();
        let (interval, _) = self.grid.locate(age).filter(|_| is_plain && !self.slots.is_empty())?;
        let grid = self.grid.after(interval);
        if self.finer.is_none_or(|(known, _)| known != interval) {
            let (ages, mut estimates): ([_; NODES], _) =
                (core::array::from_fn(|node| grid.age(node)), [None; NODES]);
            method::estimate_together(
                self.subject.field(),
                &ages,
                self.settings,
                self.scratch,
                &mut estimates,
            );
            self.finer = Some((interval, estimates));
        }
        let (estimates, (before, mut stencils)) = (self.finer?.1, grid.locate(age)?);
        if let Some(failed) = estimates[..=before].iter().flatten().copied().find_map(after_failure) {
            return Some(failed);
        }
        let index_at = |node: usize| estimates[node].map_or(Index::Unresolved, |estimate| estimate.index);
        let index = stencils.find_map(|stencil| {
            stencil.index(core::array::from_fn(|offset| index_at(stencil.nodes().start + offset)), F::ONE)
        });
        Some(Estimate { index: index.filter(|index| index.value().is_some())?, ..estimates[before]? })
    }

    pub(super) fn interpolated_summary(&mut self, age: F) -> Option<Summary<F>> {
        let (_, mut stencils) = self.grid.locate(age).filter(|_| !self.slots.is_empty())?;
        stencils.find_map(|stencil| {
            let nodes = core::array::from_fn(|offset| self.node_summary(stencil.nodes().start + offset));
            Summary::interpolate(&stencil, nodes, self.leniency())
        })
    }

    /// Where β is uneven, a smooth curve through the nodes can miss it by 0.1. A few samples at the age itself show that,
    /// once their error at the two nodes is taken off.
    fn is_refuted(&mut self, interpolated: Index<F>, age: F, before: usize) -> Option<bool> {
        let nodes = [before, before + 1].map(|node| self.node_estimate(node).index);
        let store = self.subject.store(self.settings).filter(Store::is_uneven)?;
        let (age, ends) = (Age::new(age), [before, before + 1].map(|node| self.grid.age(node)));
        let aim = Aim::at(age);
        let mut miss_at = |end: usize| {
            let kept = &mut self.slots[before + end].pilot;
            if kept.is_none_or(|(known, _)| known != aim) {
                *kept = Some((aim, store.pilot(aim, ends[end], self.scratch)?));
            }
            Some(nodes[end].value()? - kept.as_ref()?.1.value()?)
        };
        let (first, last) = (miss_at(0)?, miss_at(1)?);
        let along = (age.ln - ends[0].ln) / (ends[1].ln - ends[0].ln);
        let pilot = store.pilot(aim, age, self.scratch)?;
        let gap = pilot.value()? + first + along * (last - first) - interpolated.value()?;
        Some(gap.abs() > F::of(PILOT_GAP.0) + F::of(PILOT_GAP.1) * pilot.error()?)
    }
}
