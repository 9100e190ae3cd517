//! Whether a survey is of one population: two groups among its readings, or locations that differ.

use super::sums::Exact;
use crate::distribution::Moments;
use crate::math::{Float, normal};

/// A group has at least this many readings, and this share of all.
const SMALLEST_GROUP: (f64, f64) = (2.0, 0.01);
/// Two readings lie close together by chance more often, so they must be this many times as far from the rest.
const OF_PAIR: f64 = 2.0;
/// Two groups are this many of their sds apart, and the second figure over the root of the count more. The
/// best split of a normal or a lognormal sample reaches that less than once in a hundred times.
const SEPARATION: (f64, f64) = (4.0, 14.0);
/// The chance that any location of a uniform component is named.
const FALSE_ALARM: f64 = 0.005;

/// The value that parts two clearly separate groups, if there are such. `readings` are different values in
/// rising order, each with its count.
///
/// ```
/// use betaline_core::updating::two_groups;
///
/// let covers = [(11.0f64, 2.0), (13.0, 3.0), (40.0, 10.0), (45.0, 20.0), (50.0, 10.0)];
/// assert_eq!((two_groups(&covers), two_groups(&covers[2..])), (Some(26.5), None));
/// ```
pub fn two_groups<F: Float>(readings: &[(F, F)]) -> Option<F> {
    let total: F = readings.iter().map(|reading| reading.1).sum();
    let (lowest, highest) = (readings.first()?.0, readings.last()?.0);
    // Values that are rounded alike still scatter within the step that they are rounded to.
    let step = readings.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(highest - lowest, F::min);
    // No rounding gives a step of which the values are no multiples.
    let rest = (lowest.abs() - step * F::count((lowest.abs() / step + F::HALF).whole())).abs();
    let step = if rest > F::of(0.01) * step { rest } else { step };
    // A skewed sample has a gap on one scale only, so both must show it.
    let origin = lowest.min(F::ZERO) - F::of(0.05) * (highest - lowest);
    let scales = |value: F| [value, (value - origin).ln()];
    let add = |sums: &mut [[F; 2]; 2], &(value, count): &(F, F)| {
        for ((sums, place), base) in sums.iter_mut().zip(scales(value)).zip(scales(lowest)) {
            *sums = [sums[0] + count * (place - base), sums[1] + count * (place - base).squared()];
        }
    };
    let (mut whole, mut lower, mut below) = ([[F::ZERO; 2]; 2], [[F::ZERO; 2]; 2], F::ZERO);
    readings.iter().for_each(|reading| add(&mut whole, reading));
    let smallest = F::of(SMALLEST_GROUP.0).max(F::of(SMALLEST_GROUP.1) * total);
    let (needed, mut widest) = (F::of(SEPARATION.0) + F::of(SEPARATION.1) / total.sqrt(), (F::ZERO, None));
    for pair in readings.windows(2) {
        add(&mut lower, &pair[0]);
        below += pair[0].1;
        let (above, border) = (total - below, F::HALF * (pair[0].0 + pair[1].0));
        let separation = |scale: usize| {
            let moments = |[first, second]: [F; 2], count: F| {
                (first / count, (second / count - (first / count).squared()).max(F::ZERO))
            };
            let low = moments(lower[scale], below);
            let high = moments([0, 1].map(|power| whole[scale][power] - lower[scale][power]), above);
            let rounding = (scales(border + step)[scale] - scales(border)[scale]).squared() / F::of(12.0);
            // Ashman's D. A small group's own sd is uncertain, so it is at least half of the pooled one.
            let least = (below * low.1 + above * high.1) / (F::of(4.0) * total);
            (high.0 - low.0) / (F::HALF * (low.1.max(least) + high.1.max(least)) + rounding).sqrt()
        };
        let gap = pair[1].0 - pair[0].0;
        let needed = if below.min(above) > F::TWO { needed } else { F::of(OF_PAIR) * needed };
        if below.min(above) >= smallest && gap > widest.0 && separation(0).min(separation(1)) > needed {
            widest = (gap, Some(border));
        }
    }
    widest.1
}

/// The positions of the locations whose mean differs from that of all others, by more than chance and by
/// more than the scatter within a location. Each comes with that difference. A location is its count of
/// readings and their moments.
///
/// ```
/// use betaline_core::{distribution::Moments, updating::differing_locations};
///
/// let piers = [44.0f64, 46.0, 45.0, 43.0, 27.0].map(|mean| (12.0, Moments::with_sd(mean, 5.0)));
/// let low = differing_locations(&piers).filter(|(_, difference)| *difference < 0.0);
/// assert_eq!(low.map(|(pier, _)| pier).collect::<Vec<_>>(), [4]);
/// ```
pub fn differing_locations<F: Float>(locations: &[(F, Moments<F>)]) -> impl Iterator<Item = (usize, F)> {
    let mut all = Exact::default();
    locations.iter().for_each(|&(count, moments)| all.absorb(Exact::of(moments.mean, count)));
    let freedom = all.count - F::count(locations.len());
    let squares: F = locations.iter().map(|&(count, moments)| (count - F::ONE) * moments.sd.squared()).sum();
    let within = (squares / freedom).sqrt();
    // Student's t by Fisher's expansion, with Bonferroni's allowance for the number of locations.
    let score = -normal::quantile(F::of(0.5 * FALSE_ALARM) / F::count(locations.len()));
    let critical = score * (F::ONE + (F::ONE + score * score) / (F::of(4.0) * freedom)).squared();
    locations.iter().enumerate().filter_map(move |(position, &(count, moments))| {
        let others = all.count - count;
        let difference = (moments.mean - all.mean) * all.count / others;
        let error = within * (F::ONE / count + F::ONE / others).sqrt();
        (freedom >= F::TWO && others > F::ZERO && difference.abs() > (critical * error).max(within))
            .then_some((position, difference))
    })
}
