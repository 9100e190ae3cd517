//! Why a target that the forecast meets may be missed by a part of the readings.

use super::Monitor;
use super::forecast::State;
use super::machine::COVER;
use crate::features::{HAS_SURVEYS, if_surveys};
use crate::math::{kernel, normal};
use crate::model::{Ingress, propagation_period};
use crate::reliability::{Age, Space};
use crate::updating::{Doubt, InputScale, Part, Places};

/// They judge the component by a part of its readings, to about 0.1 in β near 1.3.
const SAMPLES: usize = if_surveys(128, 40);
/// So that part must meet the target by this much more.
const ALLOWANCE: f32 = 0.1;

impl Monitor {
    #[inline(never)]
    pub(super) fn find_reservation(&self) -> Option<Doubt> {
        let mut space = Space::reopened(&self.inputs, &self.correlations, &self.numbers);
        space.set_latent(true);
        let mut state = State::new(self.model.prepare, self.model.cover);
        (state.frame, state.population) = (Some(&self.frame), self.population.first());
        let median =
            |position: usize| self.inputs.get(position).map_or(0.0, |input| input.at_score(0.0, &[]));
        let period = propagation_period(median(self.model.inputs), median(self.model.inputs + 1));
        // The cover is set against the front as if they were independent. A correlation widens their difference by at most this.
        let ties = self
            .correlations
            .iter()
            .filter(|pair| pair.first == self.model.cover || pair.second == self.model.cover);
        let widening = ties.fold(1.0, |sum, pair| sum + pair.pearson.abs());
        let (end, allowed) = (
            Age::new(self.policy.design_life).earlier_by(period),
            normal::cdf(-self.policy.target * kernel::sqrt(widening) - ALLOWANCE),
        );
        let surveyed_cover = self
            .inputs
            .get(self.model.cover)
            .filter(|_| HAS_SURVEYS && self.memory.learnt.cover_spot.is_empty());
        let is_missed_by = |state: &State| {
            let cover = self.whole_cover;
            let fails = |ingress: &Ingress<f32>| match (surveyed_cover, ingress.front(end)) {
                (Some(cover), front) => cover.cdf(front),
                (None, front) => normal::cdf((front - cover.mean) / (cover.sd + f32::EPSILON)),
            };
            state.moments(&space, SAMPLES, &fails).mean > allowed
        };

        let (learnt, prior) = (&self.memory.learnt, self.prior.first().filter(|_| HAS_SURVEYS));
        if HAS_SURVEYS && self.is_latest_worse && self.is_missed_by_latest(state, &is_missed_by) {
            return Some(Doubt::LatestSurvey);
        }
        if !(learnt.front_spot.is_empty() && learnt.cover_spot.is_empty()) && is_missed_by(&state) {
            return Some(Doubt::OneSpot);
        }
        let (prior, fitted) = (prior?, self.inputs.get(self.model.cover)?);
        let surveyed = &learnt.cover_survey;
        let covers = InputScale::new(&self.designed(self.position_of(COVER)?).ok()?)
            .part(&surveyed.sums, surveyed.histogram.bins());
        let below = |cover| Part::share_below(&[covers], cover, self.whole_cover.mean);
        let covers = Places { fitted, as_read: covers.can_be_counted().then_some(&below) };
        state
            .fails_as_read(covers, (&learnt.front_survey, prior), (end, allowed), &space)
            .then_some(Doubt::NotGivenBack)
    }

    /// Not inlined, so that the second population is on the stack only while it is needed.
    #[inline(never)]
    fn is_missed_by_latest(&self, state: State<'_>, is_missed_by: &dyn Fn(&State) -> bool) -> bool {
        let alone =
            self.prior.first().and_then(|prior| self.memory.learnt.front_survey.population(prior, true));
        let mut state = state;
        state.population = alone.as_ref().map(|alone| &alone.result);
        is_missed_by(&state)
    }
}
