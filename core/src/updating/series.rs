//! How the contents that chloride sensors have read are kept in a few groups.
//!
//! A content follows an S-shaped curve in time, so the mean of two distant ages would lie off it. Three groups become
//! two instead, at the nodes of Gauss's quadrature for their ages. There their straight line meets any parabola.

use heapless::VecView;

use super::spot::{APART, Group, TIE};
use super::{Reading, in_order};
use crate::math::Float;

/// A curve may bend upwards by this share of its straight line's rise, and a reading on it is no jump.
const CURVING: f64 = 0.5;
/// In errors: a series is level with a mean under the first, or with groups closer than the second. They are no round
/// figures, so that rounded readings do not lie on them.
const LEVEL: (f64, f64) = (1.0026, 0.5013);

/// Makes two of three groups, if the sensor with the most of them reads contents. Tells whether `new` is one of the
/// three, as it must be where that sensor has only two. Otherwise it is still to be added.
#[inline(never)]
pub(super) fn condense<F: Float>(groups: &mut VecView<Group<F>>, new: &Group<F>) -> bool {
    let (mut richest, mut start) = ((0, 0, 0), 0);
    for series in groups.chunk_by(Group::is_like) {
        let is_own = series[0].is_like(new);
        if is_own && series.iter().any(|group| group.ln_age == new.ln_age) {
            return false;
        }
        // Of equal ones the shallowest gives way, in whatever order they are read.
        let with_new = series.len() + usize::from(is_own);
        if with_new > richest.0 && matches!(series[0].reading, Reading::Exactly(_)) {
            richest = (with_new, start, series.len());
        }
        start += series.len();
    }
    let (with_new, start, len) = richest;
    let series = &mut groups[start..][..len];
    if with_new < 3 || series[0].sensor.depth.is_none() {
        return false;
    }
    // The latest stays by itself where there is room for that.
    let span = |first: usize| series[first + 2].ln_age - series[first].ln_age;
    let closer = |best, next| if span(next) + F::of(TIE) < span(best) { next } else { best };
    let first = (1..with_new - 3).fold(0, closer);
    let three = [&series[first], &series[first + 1], series.get(first + 2).unwrap_or(new)];
    [series[first], series[first + 1]] = if with_new == 3 && stays_alone(three) {
        let mut earlier = *three[0];
        earlier.absorb(three[1]);
        [earlier, *three[2]]
    } else {
        paired(three)
    };
    len == 2 || in_order::remove(groups, start + first + 2).is_none()
}

/// With the count of these three, the first three moments of the roots of their ages, and their straight line.
fn paired<F: Float>(three: [&Group<F>; 3]) -> [Group<F>; 2] {
    let count = three[0].count + three[1].count + three[2].count;
    let (mut root, mut level) = (F::ZERO, F::ZERO);
    for group in three {
        root += group.count / count * group.root_of_age();
        level += group.count / count * group.reading.number();
    }
    let (mut variance, mut third, mut product) = (F::ZERO, F::ZERO, F::ZERO);
    for group in three {
        let later = group.root_of_age() - root;
        let weighted = group.count / count * later;
        variance += weighted * later;
        third += weighted * later * later;
        product += weighted * (group.reading.number() - level);
    }
    // Ages a minute apart can be equal in `f32`.
    let variance = variance + F::EPSILON.squared();
    let middle = F::HALF * third / variance;
    let (mut pair, mut side) = ([*three[0]; 2], (middle * middle + variance).sqrt());
    for group in &mut pair {
        side = -side;
        group.ln_age = F::TWO * (root + middle + side).ln();
        group.reading = Reading::Exactly(level + product / variance * (middle + side));
        group.count = F::HALF * count * (F::ONE - middle / side).max(F::EPSILON);
    }
    pair
}

/// Whether the latest of a sensor with only two groups keeps one to itself. It does if it jumps. So it does after a level
/// series, or one with hardly any chloride, whose mean loses little. A rise there then shows at once.
fn stays_alone<F: Float>([first, second, latest]: [&Group<F>; 3]) -> bool {
    let (before, last, error) = (first.reading.number(), second.reading.number(), latest.sensor.error_sd);
    let rise =
        (last - before).max(F::ZERO) * (latest.ln_age - second.ln_age) / (second.ln_age - first.ln_age);
    let jumps = latest.reading.number() - last > F::of(1.0 + CURVING) * rise + F::of(APART) * error;
    let is_level = before < F::of(LEVEL.0) * error || (last - before).abs() < F::of(LEVEL.1) * error;
    latest.ln_age > second.ln_age && (jumps || is_level)
}

#[cfg(test)]
mod tests {
    use super::super::{Sensor, Spot};
    use super::*;

    /// Of so many sensors, each with this content at the root of each age.
    fn spot(sensors: u8, ages: impl Iterator<Item = f32>, content: impl Fn(f32) -> f32) -> Spot<f32, 12> {
        let mut spot = Spot::default();
        for age in ages {
            for depth in 1..=sensors {
                let reading = Reading::Exactly(content(libm::sqrtf(age)));
                spot.add(Sensor::new(0.05).at_depth(depth.into()), reading, age, 1.0).unwrap();
            }
        }
        spot
    }

    #[test]
    fn the_groups_of_a_long_series_stay_on_its_parabola() {
        let parabola = |root: f32| 0.6 * root - 0.04 * root * root;
        for sensors in 1..=6 {
            let spot = spot(sensors, (52..2600).map(|week| week as f32 / 52.0), parabola);
            for series in spot.0.chunk_by(|a, b| a.sensor == b.sensor) {
                assert!(series.len() >= 2 && series.is_sorted_by_key(|group| group.ln_age));
                assert!((series.iter().map(|group| group.count).sum::<f32>() - 2548.0).abs() < 0.5);
                let miss =
                    |group: &Group<f32>| (group.reading.number() - parabola(group.root_of_age())).abs();
                assert!(series.iter().all(|group| miss(group) < 0.002), "{series:?}");
            }
        }
    }

    #[test]
    fn readings_a_minute_apart_stay_finite() {
        let spot = spot(6, (0..500).map(|minute| 90.0 + minute as f32 / 525_960.0), |_| 0.5);
        let is_sound = |group: &Group<f32>| group.count > 0.0 && (group.reading.number() - 0.5).abs() < 1e-3;
        assert!(spot.0.iter().all(is_sound), "{spot:?}");
    }

    #[test]
    fn a_wrong_content_leaves_no_trace_once_it_is_taken_back() {
        let is_wrong = |root: f32| root == 3.0;
        let mut spot = spot(3, (1..40).map(|age| age as f32), |root| if is_wrong(root) { 0.65 } else { 0.5 });
        let sensor = Sensor::new(0.05).at_depth(2.0);
        spot.groups().take_back(sensor, Some((Reading::Exactly(0.65), 9.0)));
        let mut left = spot.0.iter().filter(|group| group.sensor == sensor).peekable();
        assert!(left.peek().is_some() && left.all(|group| group.reading == Reading::Exactly(0.5)));
    }
}
