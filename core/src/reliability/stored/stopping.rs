//! How many batches an index gets and on which courses, and when it is left to the general methods.

use core::mem::replace;

use super::course::{Aim, Course};
use super::{Effort, MOST_BATCHES, PERIOD, Store, is_stop};
use crate::math::Float;
use crate::reliability::method::flag_imprecise;
use crate::reliability::{Age, Caveat, Estimate, Index, Method, Tally, weighted};

/// An error is trusted from this many batches on.
pub(super) const FEWEST_BATCHES: usize = 2;
/// The share of the promised error that is enough from so many batches on.
pub(super) const AIMS: [(usize, f64); 3] = [(FEWEST_BATCHES, 0.4), (8, 0.6), (16, 1.0)];
/// The same for the index of a forecast itself, which a verdict rests on.
const FULL_AIMS: [(usize, f64); 4] = [(FEWEST_BATCHES, 0.25), (8, 0.35), (16, 0.5), (32, 1.0)];
/// A rough index may have this many times the promised error, and any beyond the second figure on either side.
const ROUGH: (f64, f64) = (6.0, 3.7);
/// An error that is this many times the promised one after so many batches is beyond them all.
const HOPELESS: (usize, f64) = (8, 4.0);
/// With the second figure times the promised error after so many batches, those of the other ages' course are added.
const BLENDED: (usize, f64) = (8, 1.5);
/// More than [`MOST_BATCHES`] are drawn at a spot, where no other method takes over, and where this many promise to be enough.
const VERY_MOST_BATCHES: usize = 256;
/// Beyond these batches the general methods are quicker for a correlated cover, whose samples serve no other what-if,
/// and for propagation.
const MOST_UNSHARED: usize = 24;
/// Under this index, survival is sampled for. A what-if may then have this many times the promised error.
const MOSTLY_FAILED: (f64, f64) = (-1.0, 3.0);
/// Under this index it may have any.
const LOST: f64 = -2.5;
/// Beyond this index on either side, slow convergence means that heavy samples are still to come, and the error is
/// then too small. So a forecast must reach the second figure of its promised error within so many batches.
const FAR_OUT: (f64, f64, usize) = (3.5, 0.35, 16);

impl<'a, F: Float> Store<'a, F> {
    /// `None` unless it has the error that the effort asks for.
    pub fn estimate(&self, age: Age<F>, effort: Effort, scratch: &mut [F]) -> Option<Estimate<F>> {
        let known = (self.cover_scores(), self.chance_at_once());
        let (mut aim, mut tally, mut batches) = (Aim::at(age), Tally::default(), 0);
        let mut courses = (self.course(aim)?, None);
        let (mut has_tried_other_ages, mut has_tried_threshold) = (false, false);
        loop {
            self.add_batch((courses, batches), age, known, &mut tally, scratch)?;
            batches += 1;
            if !is_stop(batches) {
                continue;
            }
            let progress = Progress { index: tally.weighted_index(), batches, effort };
            if self.is_at_spot() {
                if progress.is_enough_at_spot() {
                    return Some(self.concluded(progress.index, scratch));
                }
                continue;
            }
            // That no sample fails, or none survives, holds only on the courses that were taken.
            let is_unproven = effort == Effort::Full && progress.is_certain();
            if is_unproven && !progress.has_mostly_failed() && self.propagates(courses.0, scratch) {
                return None;
            }
            if progress.is_enough(true) && !is_unproven {
                return Some(self.concluded(progress.index, scratch));
            }
            let has_tied_cover = self.free_cover.is_none() && self.field.state.barrier().is_some();
            let is_hopeless = progress.is_hopeless()
                || (batches >= MOST_UNSHARED && (has_tied_cover || self.propagates(courses.0, scratch)));
            let turns = progress.has_mostly_failed() && !aim.is_at_survival && batches >= FEWEST_BATCHES;
            if turns {
                aim.is_at_survival = true;
                (courses, has_tried_other_ages) = ((self.course(aim)?, None), false);
            }
            let blends = |other: &Course| other.leads_anywhere() && courses.0.leads_anywhere();
            let mut other = None;
            if !turns && (progress.is_slow() || is_unproven) && !replace(&mut has_tried_other_ages, true) {
                other = self.course(aim.at_other_ages()).filter(blends);
            }
            let wants_threshold = !turns && (is_unproven || (is_hopeless && !progress.will_do()));
            if other.is_none() && wants_threshold && !replace(&mut has_tried_threshold, true) {
                other = self.course_to_threshold(aim).filter(blends);
            }
            if turns || other.is_some() {
                (courses.1, tally, batches) = (other, Tally::default(), 0);
            } else if is_unproven || is_hopeless {
                return (is_unproven || progress.will_do()).then(|| self.concluded(progress.index, scratch));
            }
        }
    }

    /// A young bar then fails only if it also corrodes very fast, where no course leads.
    fn propagates(&self, course: Course<'a>, scratch: &mut [F]) -> bool {
        self.blocks((course, 0), scratch).any(|(_, block)| block[PERIOD].iter().any(|&period| period > 0.0))
    }

    fn concluded(&self, index: Index<F>, scratch: &mut [F]) -> Estimate<F> {
        let estimate = Estimate::new(index, Method::Importance);
        if !self.is_at_spot() {
            return estimate;
        }
        let conflicts = weighted::stored_plan_conflicts(self.field, (self.shelf, self.key), scratch);
        let too_few = index.value().is_none() && index.meets(F::ZERO).is_none();
        flag_imprecise(
            estimate
                .with_caveat(conflicts.then_some(Caveat::Conflict))
                .with_caveat(too_few.then_some(Caveat::TooFewSamples)),
        )
    }
}

/// An index after so many batches.
struct Progress<F> {
    index: Index<F>,
    batches: usize,
    effort: Effort,
}

impl<F: Float> Progress<F> {
    fn has_mostly_failed(&self) -> bool {
        self.index.meets(F::of(MOSTLY_FAILED.0)) == Some(false)
    }

    fn is_beyond(&self, bound: f64) -> bool {
        self.index.meets(F::of(bound)) == Some(true) || self.index.meets(-F::of(bound)) == Some(false)
    }

    fn is_certain(&self) -> bool {
        self.batches >= FEWEST_BATCHES && [true, false].map(Index::certain).contains(&self.index)
    }

    /// Whether its error is within this share of the one that the effort asks for.
    fn is_within(&self, share: f64) -> bool {
        let is_lenient = self.has_mostly_failed() && self.effort < Effort::Full;
        self.index.is_precise(share * if is_lenient { MOSTLY_FAILED.1 } else { 1.0 })
    }

    fn is_far_forecast(&self) -> bool {
        self.effort == Effort::Full && self.is_beyond(FAR_OUT.0)
    }

    /// With `has_fallback`, another method takes over from one that is not.
    fn is_enough(&self, has_fallback: bool) -> bool {
        let aims = if self.effort == Effort::Full { &FULL_AIMS[..] } else { &AIMS };
        let most = if has_fallback && self.is_far_forecast() { FAR_OUT.1 } else { 1.0 };
        aims.iter().any(|&(least, share)| self.batches >= least && self.is_within(share.min(most)))
            || self.is_certain()
            || (self.effort == Effort::Rough && (self.index.is_precise(ROUGH.0) || self.is_beyond(ROUGH.1)))
    }

    fn is_enough_at_spot(&self) -> bool {
        let is_bound = self.index.value().is_none() && self.index != Index::Unresolved;
        self.is_enough(false) || self.batches == VERY_MOST_BATCHES || (is_bound && self.batches >= HOPELESS.0)
    }

    fn is_slow(&self) -> bool {
        self.batches >= BLENDED.0 && !self.is_within(BLENDED.1)
    }

    fn is_hopeless(&self) -> bool {
        let may_shrink_by = F::count(VERY_MOST_BATCHES / self.batches).sqrt().single().into();
        (self.batches >= MOST_BATCHES && !self.is_within(may_shrink_by))
            || (self.batches >= HOPELESS.0 && !self.is_within(HOPELESS.1))
            || (self.batches >= FAR_OUT.2 && self.is_far_forecast())
    }

    /// No decision turns on how nearly all of the surface fails in a what-if.
    fn will_do(&self) -> bool {
        (self.effort == Effort::Rough && self.index.value().is_some())
            || (self.effort < Effort::Full && self.index.meets(F::of(LOST)) == Some(false))
    }
}
