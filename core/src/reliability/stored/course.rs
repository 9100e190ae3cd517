//! Where to sample: along the course on which the margin falls fastest, which does not depend on the cover.

use super::Store;
use crate::math::Float;
use crate::math::linear::{dot, norm};
use crate::reliability::space::{BLOCK_LEN, BLOCK_POINTS, Vector, vector};
use crate::reliability::{Age, Output};
use crate::sampling::Key;

/// In years. A younger front depends on other inputs than an older one, and gets samples of its own.
const OLD_FROM: f64 = 6.0;
/// The age and the cover in mm that the course is found for: of a young front, and of an old one.
const GUIDES: [(f64, f64); 2] = [(2.0, 35.0), (45.0, 55.0)];
/// In scores. The course runs straight to its point at the first distance, and then bends to that at the second.
pub(super) const NEAR: f32 = 2.0;
const FAR: f32 = 6.0;
/// The distances at which the search turns downhill, on the way to each of those points.
const STEPS: [&[f32]; 2] = [&[1.0, NEAR, NEAR, NEAR], &[3.0, 4.0, 5.0, FAR, FAR, FAR]];
/// The direction and the bend are rounded to these steps, so that like concretes get the same samples.
const ROUNDING: (f64, f64) = (0.0625, 0.5);
/// In scores; slopes are taken over this much on each side.
const SPAN: f64 = 0.5;
/// A margin counts as at most this far from 0, since one that is infinite has no slope.
const WIDEST_MARGIN: f64 = 1e4;

/// Which of a problem's sets of samples is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aim {
    is_old: bool,
    pub is_at_survival: bool,
}

impl Aim {
    pub fn at<F: Float>(age: Age<F>) -> Self {
        Self { is_old: age.ln >= F::of(OLD_FROM).ln(), is_at_survival: false }
    }

    pub(super) fn at_other_ages(self) -> Self {
        Self { is_old: !self.is_old, ..self }
    }
}

/// At a distance s along `direction`, the course lies s·(s − [`NEAR`]) times `bend` beside it.
#[derive(Clone, Copy)]
pub(super) struct Course<'a> {
    /// A unit vector, or zeros where nothing but the cover scatters.
    pub direction: &'a [f32],
    pub bend: &'a [f32],
    /// A dimension that is sampled more widely than the others.
    pub widened: Option<usize>,
    pub key: Key,
}

impl Course<'_> {
    /// The dimension nearest to it, whose score the distance along it replaces.
    pub fn axis(&self) -> usize {
        let size = |dimension: usize| self.direction[dimension].abs();
        (0..self.direction.len()).fold(0, |best, own| if size(own) > size(best) { own } else { best })
    }

    pub fn leads_anywhere(&self) -> bool {
        self.direction.iter().any(|&part| part != 0.0)
    }
}

impl<'a, F: Float> Store<'a, F> {
    /// `None` where a margin is undefined on the way. At a spot, the readings decide where to sample.
    pub(super) fn course(&self, aim: Aim) -> Option<Course<'a>> {
        if self.is_at_spot() {
            return Some(Course { direction: &[], bend: &[], widened: None, key: Key::default() });
        }
        let key = Key::new("course").and(aim.is_old.into()).and(aim.is_at_survival.into());
        self.kept_course(key, &|| self.find_course(aim))
    }

    /// Straight to where the surface content passes the critical one. That decides by itself where the bar is near and
    /// the steel noble, or where little else survives, and no slope of the margin leads there.
    pub(super) fn course_to_threshold(&self, aim: Aim) -> Option<Course<'a>> {
        let (space, [critical, surface]) = (self.field.space, self.state.threshold()?);
        let sign = if aim.is_at_survival { -F::ONE } else { F::ONE };
        self.kept_course(Key::new("threshold").and(aim.is_at_survival.into()), &|| {
            let level = self.field.at(Age::default()).origin();
            let mut slopes = level.clone();
            for (input, side) in [(critical, -sign), (surface, sign)] {
                if let Some((dimension, own)) = space.independent(input) {
                    let [near, far] = [F::ZERO, side * F::widen(NEAR)].map(|score| own.at_score(score, &[]));
                    slopes[dimension] = side * (far - near).abs() / (far + near);
                }
            }
            Some([unit(vector(unit(slopes)?.iter().map(|&part| rounded(part, ROUNDING.0))))?, level])
        })
    }

    fn kept_course(&self, key: Key, find: &dyn Fn() -> Option<[Vector<F>; 2]>) -> Option<Course<'a>> {
        let numbers =
            key.and_key(self.key).fetch(self.shelf, 2 * self.field.space.dimensions(), &mut |numbers| {
                match find() {
                    // Adding 0 leaves no −0, which would have a key of its own.
                    Some(found) => numbers
                        .iter_mut()
                        .zip(found.iter().flatten())
                        .for_each(|(slot, own)| *slot = own.single() + 0.0),
                    None => numbers[0] = f32::NAN,
                }
            });
        let (direction, bend) = numbers.split_at(numbers.len() / 2);
        let widened = self.state.widened().and_then(|input| Some(self.field.space.independent(input)?.0));
        let key = Key::default().and_numbers(numbers).and_count(widened.unwrap_or(numbers.len()));
        (!numbers[0].is_nan()).then_some(Course { direction, bend, widened, key })
    }

    fn find_course(&self, aim: Aim) -> Option<[Vector<F>; 2]> {
        let sign = if aim.is_at_survival { F::ONE } else { -F::ONE };
        let mut heading = self.field.at(Age::default()).origin();
        let (mut distance, mut ends) = (F::ZERO, [heading.clone(), heading.clone()]);
        for (end, steps) in ends.iter_mut().zip(STEPS) {
            for &step in steps {
                let slopes = unit(self.slopes(aim, &vector(heading.iter().map(|&part| distance * part))))?;
                // Turning only halfway keeps it from swinging across a valley.
                heading =
                    unit(vector(heading.iter().zip(&slopes).map(|(&part, &slope)| part + sign * slope)))?;
                distance = F::widen(step);
            }
            end.clone_from(&heading);
        }
        let direction = unit(vector(ends[0].iter().map(|&part| rounded(part, ROUNDING.0))))?;
        let far = vector(ends[1].iter().map(|&part| rounded(distance * part, ROUNDING.1)));
        let along = dot(&far, &direction);
        let span = along.max(F::widen(NEAR.midpoint(FAR)));
        let beside = |(&far, &part): (&F, &F)| (far - along * part) / (span * (span - F::widen(NEAR)));
        let bend = vector(far.iter().zip(&direction).map(beside));
        Some([direction, bend])
    }

    fn slopes(&self, aim: Aim, point: &[F]) -> Vector<F> {
        let (space, count, (age, cover)) =
            (self.field.space, (2 * point.len()).next_multiple_of(8), GUIDES[usize::from(aim.is_old)]);
        let (mut scores, mut values, mut margins) =
            ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_POINTS]);
        for (axis, (column, &score)) in scores.chunks_exact_mut(count).zip(point).enumerate() {
            column.fill(score);
            column[2 * axis..][..2].copy_from_slice(&[score + F::of(SPAN), score - F::of(SPAN)]);
        }
        space.place_block(&scores, count, &mut values);
        self.free_cover.inspect(|&at| values[at * count..][..count].fill(F::of(cover)));
        if let Some((at, rate)) = &self.rate {
            let column = &mut values[at * count..][..count];
            match space.independent(*at) {
                Some((dimension, _)) => column.copy_from_slice(&scores[dimension * count..][..count]),
                None => column.fill(F::ZERO),
            }
            rate.at_scores(column, &[]);
        }
        let (values, margins) = (&values[..count * space.inputs()], &mut margins[..count]);
        self.field.state.evaluate(Output::Margin, values, &[Age::new(F::of(age))], margins);
        margins
            .iter_mut()
            .for_each(|margin| *margin = margin.within(-F::of(WIDEST_MARGIN), F::of(WIDEST_MARGIN)));
        vector(margins.chunks_exact(2).take(point.len()).map(|pair| pair[0] - pair[1]))
    }
}

/// Zeros stay as they are.
fn unit<F: Float>(mut parts: Vector<F>) -> Option<Vector<F>> {
    let length = Some(norm(&parts)).filter(|length| length.is_finite())?;
    parts.iter_mut().filter(|_| length > F::ZERO).for_each(|part| *part /= length);
    Some(parts)
}

fn rounded<F: Float>(value: F, step: f64) -> F {
    F::of(step) * (value / F::of(step)).rounded_with_power_of_two().0
}
