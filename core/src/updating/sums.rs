//! All that a survey remembers of its readings, in constant size and whatever their order.
//!
//! A reading is stored as its *deviation*: its distance from the prior's median, over a typical size.

use super::Reading;
use crate::math::Float;

/// Bounds between two of these deviations count as their mean, which is exact where they are equal.
const CLASS_EDGES: [f32; 5] = [-0.5, -0.2, 0.0, 0.25, 0.75];
const CLASSES: usize = CLASS_EDGES.len() + 1;
/// The narrowest bin is a thousandth of the typical size: finer than any instrument reads.
const FINEST_BIN: f64 = 1.0 / 1024.0;
/// Keeps the number of a bin positive, since ln(1 + |deviation|) is always less than this.
const BIN_OFFSET: f64 = 128.0;

/// Less than this is no reading.
const LEAST_COUNT: f64 = 0.25;

/// The same on a host and on a node, whose indices would otherwise differ by 0.2 where a few readings make a tail.
/// With more, a node's fullest memory would not fit a flash page of 2 KiB.
pub const BINS: usize = 60;
/// A bin counts in such parts of a reading, until one is full.
const PARTS: f64 = 16.0;

/// The count, the mean and the sum of squares about it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Exact<F> {
    pub count: F,
    pub mean: F,
    pub squares: F,
}

impl<F: Float> Exact<F> {
    pub const NONE: Self = Self { count: F::ZERO, mean: F::ZERO, squares: F::ZERO };

    /// Clears what rounding has left of readings that were taken out.
    #[inline(never)]
    pub fn tidy(&mut self) {
        self.squares = self.squares.max(F::ZERO);
        if self.count < F::of(LEAST_COUNT) {
            *self = Self::default();
        }
    }

    pub fn of(value: F, count: F) -> Self {
        Self { count, mean: value, squares: F::ZERO }
    }

    /// By the formula of Chan, Golub and LeVeque. A negative count takes readings out.
    #[inline(never)]
    pub fn absorb(&mut self, other: Self) {
        if other.count != F::ZERO {
            let (share, step) = (other.count / (self.count + other.count), other.mean - self.mean);
            self.squares += other.squares + self.count * share * step * step;
            self.mean += share * step;
            self.count += other.count;
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sums<F> {
    pub exact: Exact<F>,
    /// The count and the mean of each class of lower bounds, and then of upper ones.
    bounds: [[(F, F); CLASSES]; 2],
}

impl<F: Float> From<Exact<F>> for Sums<F> {
    fn from(exact: Exact<F>) -> Self {
        Self { exact, ..Self::default() }
    }
}

impl<F: Float> Sums<F> {
    pub const NONE: Self = Self { exact: Exact::NONE, bounds: [[(F::ZERO, F::ZERO); CLASSES]; 2] };

    #[inline(never)]
    pub fn add(&mut self, deviation: Reading<F>, count: F) {
        let classes = match deviation {
            Reading::Exactly(value) => return self.exact.absorb(Exact::of(value, count)),
            Reading::Above(_) => &mut self.bounds[0],
            Reading::Below(_) => &mut self.bounds[1],
        };
        let bound = deviation.number();
        let (total, mean) = &mut classes[CLASS_EDGES.iter().filter(|&&edge| F::widen(edge) < bound).count()];
        *total += count;
        *mean += count / *total * (bound - *mean);
    }

    /// For a pool of many ages, whose bounds lie too close for fixed classes. A class is then wherever bounds are:
    /// the two that lose least by it become one (Ward 1963). A negative count is taken from the nearest.
    #[inline(never)]
    fn pool_bound(&mut self, bound: Reading<F>, count: F) {
        let classes = &mut self.bounds[usize::from(matches!(bound, Reading::Below(_)))];
        let mut all = [(count, bound.number()); CLASSES + 1];
        all[..CLASSES].copy_from_slice(classes);
        let mut closest = (F::INFINITY, 0, CLASSES);
        for second in if count < F::ZERO { CLASSES } else { 1 }..=CLASSES {
            for first in 0..second {
                let ((one, at), (other, beside)) = (all[first], all[second]);
                let loss = match count < F::ZERO {
                    true if one == F::ZERO => F::INFINITY,
                    true => (at - beside).abs(),
                    false => (at - beside).squared() * one * other / (one + other).max(F::EPSILON),
                };
                closest = if loss < closest.0 { (loss, first, second) } else { closest };
            }
        }
        let (_, first, second) = closest;
        let (added, (total, mean)) = (all[second], &mut all[first]);
        *total += added.0;
        *mean += added.0 / total.max(F::EPSILON) * (added.1 - *mean);
        all[second] = all[CLASSES];
        classes.copy_from_slice(&all[..CLASSES]);
    }

    #[inline(never)]
    pub fn tidy(&mut self) {
        self.exact.tidy();
        let emptied = self.bounds.as_flattened_mut().iter_mut().filter(|class| class.0 < F::of(LEAST_COUNT));
        emptied.for_each(|class| *class = Default::default());
    }

    /// Each class of bounds, with its count.
    pub fn bounds(&self) -> impl Iterator<Item = (Reading<F>, F)> {
        let classes = self.bounds.as_flattened().iter().enumerate().filter(|(_, class)| class.0 > F::ZERO);
        classes.map(|(number, &(count, mean))| {
            (if number < CLASSES { Reading::Above(mean) } else { Reading::Below(mean) }, count)
        })
    }

    #[inline(never)]
    pub fn total(&self) -> F {
        self.exact.count + self.bounds.as_flattened().iter().map(|class| class.0).sum()
    }
}

/// The exact readings, in bins of ln(1 + |deviation|), which keeps an outlier from widening them much.
///
/// The bins lie on one fixed grid, whose step is doubled until all readings fit.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram<const BINS: usize> {
    doublings: u8,
    first: u32,
    /// How often all counts have been halved to make room.
    halvings: u8,
    /// Each is a `u16`, with its lowest byte first. So it takes two bytes in any binary format.
    counts: heapless::Vec<[u8; 2], BINS, u8>,
}

/// In steps of the finest grid.
fn position<F: Float>(deviation: F) -> F {
    let warped = (F::ONE + deviation.abs()).ln().min(F::of(BIN_OFFSET - 1.0));
    (F::of(BIN_OFFSET) + if deviation < F::ZERO { -warped } else { warped }) / F::of(FINEST_BIN)
}

fn count_of(bin: [u8; 2]) -> u32 {
    u16::from_le_bytes(bin).into()
}

impl<const BINS: usize> Histogram<BINS> {
    /// `bin` is on the grid of so many `doublings`.
    #[inline(never)]
    fn add_to<F: Float>(&mut self, bin: u32, doublings: u8, count: F) {
        if self.counts.is_empty() {
            (self.first, self.doublings, self.halvings) = (bin, doublings, 0);
        }
        let at = loop {
            let own = bin >> self.doublings.saturating_sub(doublings).min(31);
            let (first, end) =
                (self.first.min(own), (self.first.saturating_add(self.counts.len() as u32)).max(own + 1));
            if self.doublings >= doublings && self.counts.resize((end - first) as usize, [0; 2]).is_ok() {
                let shift = (self.first - first) as usize;
                for at in (shift..self.counts.len()).rev().filter(|_| shift > 0) {
                    self.counts[at] = core::mem::take(&mut self.counts[at - shift]);
                }
                self.first = first;
                break (own - first) as usize;
            }
            let odd = (self.first % 2) as usize;
            for at in 0..self.counts.len() {
                let count = F::count(count_of(core::mem::take(&mut self.counts[at])) as usize);
                self.raise((at + odd) / 2, count);
            }
            self.counts.truncate((self.counts.len() + odd).div_ceil(2));
            (self.first, self.doublings) = (self.first / 2, self.doublings.saturating_add(1));
        };
        self.raise(at, count / self.bins().unit);
    }

    /// By so many of its units, which may be negative.
    #[inline(never)]
    fn raise<F: Float>(&mut self, at: usize, mut units: F) {
        loop {
            let sum = (F::count(count_of(self.counts[at]) as usize) + units + F::HALF).whole();
            if sum <= u16::MAX.into() || self.halvings == u8::MAX {
                return self.counts[at] = (sum as u16).to_le_bytes();
            }
            self.counts.iter_mut().for_each(|bin| *bin = u16::from_le_bytes(*bin).div_ceil(2).to_le_bytes());
            (self.halvings, units) = (self.halvings + 1, F::HALF * units);
        }
    }

    #[inline(never)]
    pub fn bins<F: Float>(&self) -> Bins<'_, F> {
        Bins {
            step: F::count(1 << self.doublings.min(31)),
            first: F::count(self.first as usize),
            unit: F::count(1 << self.halvings.min(31)) / F::of(PARTS),
            counts: &self.counts,
        }
    }
}

/// A histogram of any size.
#[derive(Clone, Copy, Default)]
pub struct Bins<'a, F> {
    step: F,
    first: F,
    /// The readings that a count of 1 stands for.
    unit: F,
    counts: &'a [[u8; 2]],
}

impl<F: Float> Bins<'_, F> {
    /// At so many bins from the lower edge of the first.
    fn deviation(&self, bins: F) -> F {
        let warped = (self.first + bins) * self.step * F::of(FINEST_BIN) - F::of(BIN_OFFSET);
        let size = warped.abs().exp() - F::ONE;
        if warped < F::ZERO { -size } else { size }
    }

    /// The readings below and above a deviation, each spread evenly over its bin.
    pub fn split(&self, deviation: F) -> [F; 2] {
        let place = (position(deviation) / self.step - self.first).max(F::ZERO);
        let (own, mut sums, mut within) = (place.whole(), [0; 2], 0);
        for (at, &bin) in self.counts.iter().enumerate() {
            *(if at == own { &mut within } else { &mut sums[usize::from(at > own)] }) +=
                count_of(bin) as usize;
        }
        let below = F::count(within) * (place - F::count(own)).min(F::ONE);
        [self.unit * (F::count(sums[0]) + below), self.unit * (F::count(sums[1] + within) - below)]
    }
}

/// The readings of one quantity at one age.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sample<F, const BINS: usize> {
    pub sums: Sums<F>,
    /// It lacks the readings that a node stored before it kept one.
    pub histogram: Histogram<BINS>,
}

impl<F: Default, const BINS: usize> Default for Sample<F, BINS> {
    /// Inlined, or else a node is built from copies that stay on the stack of its `main`.
    #[inline(always)]
    fn default() -> Self {
        let histogram =
            Histogram { doublings: 0, first: 0, halvings: 0, counts: const { heapless::Vec::new() } };
        Self { sums: Sums::default(), histogram }
    }
}

impl<F: Float, const BINS: usize> Sample<F, BINS> {
    #[inline(never)]
    pub fn add(&mut self, deviation: Reading<F>, count: F) {
        self.sums.add(deviation, count);
        if let Reading::Exactly(value) = deviation {
            self.histogram.add_to(position(value).whole() as u32, 0, count);
        }
    }

    /// The same for a pool of many ages.
    pub fn add_to_pool(&mut self, deviation: Reading<F>, count: F) {
        match deviation {
            Reading::Exactly(_) => self.add(deviation, count),
            bound => self.sums.pool_bound(bound, count),
        }
    }

    /// The lowest deviation that the readings allow, to a bin, or else 0.
    pub fn lowest(&self) -> F {
        let bins = self.histogram.bins::<F>();
        let [below, above] = bins.split(F::ZERO);
        // Readings from before there was a histogram may be anywhere.
        let mut lowest = match below + above > self.sums.exact.count - F::HALF {
            true if below == F::ZERO => F::ZERO,
            true => bins.deviation(F::ZERO),
            false => -F::INFINITY,
        };
        for (bound, _) in self.sums.bounds() {
            lowest = if let Reading::Above(bound) = bound { lowest.min(bound) } else { -F::INFINITY };
        }
        lowest
    }

    /// After readings were taken out.
    #[inline(never)]
    pub fn tidy(&mut self) {
        self.sums.tidy();
        if self.sums.exact.count == F::ZERO {
            self.histogram.counts.clear();
        }
    }

    /// With a factor it is a pool of many ages. The other's values are multiplied by that, for which a deviation
    /// of −1 must stand for 0.
    #[inline(never)]
    pub fn absorb(&mut self, other: &Self, factor: Option<F>) {
        let (is_pool, factor) = (factor.is_some(), factor.unwrap_or(F::ONE));
        let Exact { count, mean, squares } = other.sums.exact;
        self.sums.exact.absorb(Exact {
            count,
            mean: scaled(mean, factor),
            squares: factor.squared() * squares,
        });
        for (bound, count) in other.sums.bounds() {
            let bound = bound.map(|bound| scaled(bound, factor));
            if is_pool { self.sums.pool_bound(bound, count) } else { self.sums.add(bound, count) }
        }
        let bins @ Bins { step, unit, counts, .. } = other.histogram.bins::<F>();
        for (number, &bin) in counts.iter().enumerate().filter(|(_, bin)| **bin != [0; 2]) {
            let count = unit * F::count(count_of(bin) as usize);
            let middle = scaled(bins.deviation(F::count(number) + F::HALF), factor);
            self.histogram.add_to((position(middle) / step).whole() as u32, other.histogram.doublings, count);
        }
    }
}

/// The deviation of a value that is `factor` times as great, where −1 stands for 0.
pub fn scaled<F: Float>(deviation: F, factor: F) -> F {
    deviation + (factor - F::ONE) * (F::ONE + deviation)
}

/// Readings with their scale: a value is `origin` + `unit` · deviation.
#[derive(Clone, Copy)]
pub struct Part<'a, F> {
    pub sums: &'a Sums<F>,
    pub bins: Bins<'a, F>,
    pub origin: F,
    pub unit: F,
}

impl<F: Float> Part<'_, F> {
    pub fn exact(&self) -> Exact<F> {
        let Exact { count, mean, squares } = self.sums.exact;
        Exact { count, mean: self.origin + self.unit * mean, squares: self.unit.squared() * squares }
    }

    /// The readings below and above a value, without the bounds.
    pub fn split(&self, value: F) -> [F; 2] {
        self.bins.split((value - self.origin) / self.unit)
    }

    pub fn bounds(&self) -> impl Iterator<Item = (Reading<F>, F)> {
        self.sums.bounds().map(|(bound, count)| (bound.map(|bound| self.origin + self.unit * bound), count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_bin_makes_room_and_keeps_the_rare_ones() {
        let mut sample = Sample::<f64, 8>::default();
        sample.add(Reading::Exactly(3.0), 5.0);
        (0..100).for_each(|_| sample.add(Reading::Exactly(0.0), 1000.0));
        let [below, above] = sample.histogram.bins().split(1.5f64);
        assert!((below / 1e5 - 1.0).abs() < 1e-3 && (4.0..=6.0).contains(&above), "{below}, {above}");
    }

    #[test]
    fn a_pool_keeps_six_close_bounds_apart_and_gives_one_back() {
        let mut pool = Sample::<f64, 8>::default();
        for bound in [0.30, 0.35, 0.40, 0.45, 0.50, 0.55, 0.56] {
            pool.add_to_pool(Reading::Above(bound), 2.0);
        }
        pool.add_to_pool(Reading::Above(0.35), -1.0);
        let mut kept = [(0, 0.0); CLASSES];
        for (slot, (bound, count)) in kept.iter_mut().zip(pool.sums.bounds()) {
            *slot = ((1000.0 * bound.number() + 0.5) as u32, count);
        }
        kept.sort_unstable_by_key(|class| class.0);
        assert_eq!(kept, [(300, 2.0), (350, 1.0), (400, 2.0), (450, 2.0), (500, 2.0), (555, 4.0)]);
    }

    #[test]
    fn a_histogram_is_the_same_in_any_order_and_any_batches() {
        let values = [0.0, 0.013, -0.4, 0.02, 7.0, -0.9, 0.3, 0.3];
        let of = |values: &mut dyn Iterator<Item = &f64>| {
            let mut sample = Sample::<f64, 8>::default();
            values.for_each(|&value| sample.add(Reading::Exactly(value), 1.0));
            sample
        };
        let whole = of(&mut values.iter());
        assert_eq!(whole.histogram, of(&mut values.iter().rev()).histogram);
        for split in 0..values.len() {
            let mut joined = of(&mut values[..split].iter());
            joined.absorb(&of(&mut values[split..].iter()), None);
            assert_eq!(joined.histogram, whole.histogram);
        }
        assert_eq!(whole.histogram.bins().split(3.0), [7.0, 1.0]);
    }
}
