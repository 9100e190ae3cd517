//! How many samples a forecast gets, within a status's budget of instructions.

use core::ops::Range;

use super::status::{AGES, AT_DESIGN_LIFE, NOW};
use crate::features::{HAS_SURVEYS, if_surveys};
use crate::reliability::{Index, SCRAMBLES, Tally};

/// They keep a step under a million instructions.
pub(super) const SAMPLES_PER_STEP: usize = 64;
/// The error is looked at after each round of so many samples.
const ROUND: usize = if_surveys(1024, 256);
/// These first samples serve all of a status's ages. Later ones serve only today and the design life.
const AT_ALL_AGES: usize = if_surveys(512, ROUND);
const MAIN_AGES: usize = 2;
/// A sample's work is one for each input, group of readings and age, and this besides. One is about 400 instructions.
const OWN_WORK: usize = 10;
const WORK_OF_STATUS: usize = 62_000;
/// Each of these takes so much of that, and so much of each sample: a survey of the covers, one of the front,
/// a fit to a spot's readings within that, and correlations.
const WORK_OF_EXTRA: (usize, usize) = (7_500, 4);
/// The searches for the likeliest concrete and the design points may try so many points. Each further one takes a sample's place.
const USUAL_SEARCH: usize = 700;
/// No alarm waits for the answer to a question.
const SAMPLES_OF_QUESTION: usize = 16 * ROUND;
/// Sampling ends at this error, or beyond the second index.
const ENOUGH: (f32, f32) = (0.015, 3.8);
/// The likelihood is tempered until about so many samples count.
const EFFECTIVE_SAMPLES: usize = if_surveys(130, 77);

#[derive(Clone, Copy)]
pub(super) struct Budget {
    most_samples: usize,
    at_all_ages: usize,
}

impl Budget {
    /// `size` is the number of inputs that scatter, and of the groups of readings. For `extras`, see [`WORK_OF_EXTRA`].
    /// A correlated cover takes more work in each sample too, and twice as much at each age.
    pub fn new(
        size: usize,
        (extras, has_correlations): (usize, bool),
        searched: usize,
        is_question: bool,
    ) -> Self {
        let extras = extras + usize::from(has_correlations);
        let at_all_ages = if is_question { 0 } else { AT_ALL_AGES >> usize::from(has_correlations) };
        let work = OWN_WORK + size + MAIN_AGES + (extras + usize::from(has_correlations)) * WORK_OF_EXTRA.1;
        let of_status = (WORK_OF_STATUS - extras * WORK_OF_EXTRA.0 - AT_ALL_AGES * (AGES - MAIN_AGES)) / work;
        let of_status = of_status - searched.saturating_sub(USUAL_SEARCH).min(of_status / 2);
        let most_samples = match (HAS_SURVEYS, is_question) {
            (false, _) => ROUND,
            (true, true) => SAMPLES_OF_QUESTION,
            (true, false) => of_status / SAMPLES_PER_STEP * SAMPLES_PER_STEP,
        };
        Self { most_samples, at_all_ages }
    }

    pub fn least_efficiency(self) -> f32 {
        EFFECTIVE_SAMPLES as f32 / self.most_samples as f32
    }

    pub fn wants_more(self, drawn: usize, tallies: &[Tally<f32>; AGES]) -> bool {
        let is_in_round = !HAS_SURVEYS || drawn == 0 || !drawn.is_multiple_of(ROUND);
        drawn < self.most_samples && (is_in_round || tallies[..MAIN_AGES].iter().any(is_rough))
    }

    /// Of a status's ages, those that the next samples are for. A question stands in the place of the design life.
    pub fn ages_served(self, drawn: usize, tallies: &[Tally<f32>; AGES]) -> Range<usize> {
        if drawn < self.at_all_ages {
            return 0..AGES;
        }
        (if is_rough(&tallies[NOW]) { NOW } else { AT_DESIGN_LIFE })..MAIN_AGES
    }

    /// Each sixteenth of a round is a net too, so their scatter bounds the error.
    pub fn net_of(sample: usize) -> usize {
        sample * SCRAMBLES / ROUND % SCRAMBLES
    }
}

fn is_rough(tally: &Tally<f32>) -> bool {
    match tally.weighted_index() {
        Index::Value { beta, error } => error > Some(ENOUGH.0) && beta.abs() < ENOUGH.1,
        Index::Above(bound) => bound < ENOUGH.1,
        Index::Below(bound) => bound > -ENOUGH.1,
        Index::Unresolved => tally.hits() > 0.0,
    }
}
