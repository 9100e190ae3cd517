//! One sample of a member whose bars thin at a steady pace, under a load that each year draws afresh.

use crate::math::{Float, kernel};
use crate::model::{Reinforced, Values};
use crate::reliability::{Response, YearlyLoad};

const MICROMETRES_PER_MM: f64 = 1000.0;
/// In mm. A sampled diameter is kept above it, since it divides.
const THINNEST_BAR: f64 = 0.1;
/// A hazard that changes by less in a year is as good as level.
pub(super) const LAST_YEAR_DECAY: f64 = 0.01;
/// A share a year that is as good as no corrosion, and keeps the years finite.
const LEAST_THINNING: f64 = 1e-12;
/// The hazard is taken at these shares of the time of corrosion, and as exponential between them. Most of it lies
/// in the last years.
const NODES: [f64; 5] = [0.97, 0.88, 0.7, 0.4, 0.0];
/// The years that count are sought to this share, in at most so many steps.
const SEARCH: (f64, usize) = (0.03, 5);

#[derive(Clone, Copy)]
pub(super) struct Member<F> {
    pub model: Reinforced<F>,
    pub values: Values<F>,
    /// The share of the bars' diameter that is lost in a year.
    pub thinning: F,
}

/// Each year is judged at its end, so the last counts from half to once more than in an integral of the hazard.
/// `decay` is the share by which the hazard falls for each year back.
#[inline(always)]
pub(super) fn last_year_counts<F: Float>(decay: F) -> F {
    let decay = decay.within(F::of(LAST_YEAR_DECAY), F::INFINITY);
    F::ONE / kernel::of_hazard(decay).below - F::ONE / decay
}

impl<F: Float> Member<F> {
    /// From the capacity model's inputs; and from the bars' diameter, the pitting factor and the corrosion rate.
    pub fn new(model: Reinforced<F>, inputs: &[F], [diameter, pitting_factor, rate]: [F; 3]) -> Self {
        let loss = pitting_factor.max(F::ZERO) * rate.max(F::ZERO) / F::of(MICROMETRES_PER_MM);
        Self { model, values: (model.clamp)(inputs), thinning: loss / diameter.max(F::of(THINNEST_BAR)) }
    }

    /// With another value for the load at a position.
    pub fn under(mut self, position: usize, load: F) -> Self {
        self.values[position] = load;
        self
    }

    /// The greatest load that it bears after so many years of corrosion. It must be under a load of 1.
    pub fn load_borne(&self, years: F) -> F {
        let Response { resistance, action } = self.after(years);
        resistance / action.max(F::EPSILON)
    }

    /// After so many years of corrosion.
    pub fn after(&self, years: F) -> Response<F> {
        let left = F::ONE - self.thinning * years.max(F::ZERO);
        (self.model.with_steel)(&self.values, left.max(F::ZERO).squared())
    }

    /// The years of corrosion that it bears; not positive if it fails without any.
    pub fn endurance(&self) -> F {
        (F::ONE - (self.model.needed_steel)(&self.values).sqrt()) / self.thinning.max(F::of(LEAST_THINNING))
    }
}

/// See [`FirstPassage`](crate::reliability::FirstPassage) for the hazard and the luck.
pub(super) struct Passage<'a, F> {
    load: YearlyLoad<'a, F>,
    /// Under a load of 1.
    member: Member<F>,
    luck: F,
    /// Of one year without corrosion.
    sound_hazard: F,
}

impl<'a, F: Float> Passage<'a, F> {
    pub fn new(member: Member<F>, load: YearlyLoad<'a, F>, drawn: F) -> Self {
        let member = member.under(load.position, F::ONE);
        let mut passage = Self { load, member, luck: load.hazard(drawn), sound_hazard: F::ZERO };
        passage.sound_hazard = passage.hazard_after(F::ZERO);
        passage
    }

    fn hazard_after(&self, years: F) -> F {
        self.load.hazard(self.member.load_borne(years)).within(F::MIN_POSITIVE, F::ONE / F::EPSILON)
    }

    fn under(&self, hazard: F) -> Member<F> {
        self.member.under(self.load.position, self.load.at_hazard(hazard).max(F::ZERO))
    }

    /// Under the greatest load of so many years.
    pub fn over(&self, years: F) -> Member<F> {
        self.under(self.luck / years)
    }

    /// What those years have left of the luck, if the bars were sound.
    pub fn luck_left(&self, years: F) -> F {
        self.luck - years * self.sound_hazard
    }

    /// The hazard that corrosion adds in the last of these years, and the number of years like that which would
    /// add as much as all of them do.
    fn added_hazard(&self, corroding: F) -> (F, F) {
        let last = self.hazard_after(corroding);
        if last <= self.sound_hazard || corroding <= F::ONE {
            return ((last - self.sound_hazard).max(F::ZERO), F::ONE);
        }
        let (mut later, mut integral, mut decay) = ((corroding, last), F::ZERO, None);
        for share in NODES {
            let years = F::of(share) * corroding;
            let hazard = if share > 0.0 { self.hazard_after(years) } else { self.sound_hazard };
            let (span, fall) = (later.0 - years, (later.1 / hazard).ln().max(F::EPSILON.sqrt()));
            integral += span * later.1 * -(-fall).exp_m1() / fall;
            (later, decay) = ((years, hazard), decay.or(Some(fall / span)));
        }
        let end = last_year_counts(decay.unwrap_or(F::ONE));
        let added = last - self.sound_hazard;
        (added, ((integral - corroding * self.sound_hazard) / added + end).within(F::ONE, corroding + F::ONE))
    }

    /// Under the load that it bears at an age if and only if it has borne all loads so far.
    pub fn at(&self, age: F, corroding: F) -> Response<F> {
        let (added, years) = self.added_hazard(corroding.min(age));
        let counted = (age * self.sound_hazard + years * added) / (self.sound_hazard + added);
        self.over(counted).after(corroding)
    }

    /// The years of corrosion that use up so much luck, which must be positive.
    pub fn endurance(&self, luck: F) -> F {
        let borne = |ln_years: F| self.under(self.sound_hazard + luck * (-ln_years).exp()).endurance();
        let (mut ln_years, mut before) = (F::ZERO, None::<(F, F)>);
        for _ in 0..SEARCH.1 {
            let miss = self.added_hazard(borne(ln_years)).1.ln() - ln_years;
            // Where the hazard rises steeply the slope is 1, and where it rises evenly, 2.
            let slope =
                before.map_or(F::ONE, |(at, was)| ((was - miss) / (ln_years - at)).within(F::ONE, F::TWO));
            (before, ln_years) = (Some((ln_years, miss)), ln_years + miss / slope);
            if miss.abs() < F::of(SEARCH.0) {
                break;
            }
        }
        borne(ln_years)
    }
}
