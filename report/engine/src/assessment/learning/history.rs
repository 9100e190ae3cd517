//! Readings of one input at several ages. The models take an input as constant, so where it has worsened, the earlier
//! readings are of a state that no longer holds.

use std::ops::RangeInclusive;

use betaline_core::model::Role;

use crate::project::Measurements;
use crate::readings::{Item, ONE_INSPECTION};
use crate::roles::less_is_worse;

/// The error of a whole inspection, as a share: another crew, another season. Our own choice.
const INSPECTION_ERROR: f64 = 0.03;
/// In standard errors. An inspection that is worse by the first may be so by chance, and by the second it is not.
pub const PERHAPS: f64 = 1.0;
pub const SURELY: f64 = 3.0;
/// Inputs that stay as they were built, and those that change with the weather or from year to year.
const WITHOUT_HISTORY: [Role; 9] = [
    Role::Cover,
    Role::BarDepth,
    Role::EffectiveDepth,
    Role::Embedment,
    Role::Span,
    Role::Humidity,
    Role::Temperature,
    Role::YearlyLoad,
    Role::RecurringLoad,
];
/// Inputs that can only get worse.
const OF_WEAR: [Role; 4] = [Role::SteelLoss, Role::SteelArea, Role::BarDiameter, Role::CrackWidth];

/// Readings of one time or of several.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readings {
    count: f64,
    pub mean: f64,
    squares: f64,
    /// Their mean one.
    pub time: f64,
}

impl Readings {
    fn of(all: &[Self]) -> Self {
        let count: f64 = all.iter().map(|own| own.count).sum();
        let average =
            |value: fn(&Self) -> f64| all.iter().map(|own| own.count * value(own)).sum::<f64>() / count;
        let (mean, time) = (average(|own| own.mean), average(|own| own.time));
        let squares = all.iter().map(|own| own.squares + own.count * (own.mean - mean).powi(2)).sum();
        Self { count, mean, squares, time }
    }

    /// That of the difference between two means.
    fn standard_error(&self, other: &Self) -> f64 {
        let variance = (self.squares + other.squares) / (self.count + other.count - 2.0).max(1.0);
        let of_inspections = INSPECTION_ERROR * self.mean.hypot(other.mean);
        (variance / self.count + variance / other.count).sqrt().hypot(of_inspections).max(f64::MIN_POSITIVE)
    }
}

#[derive(Clone, Debug)]
pub struct History {
    /// The times of the readings that count. Those without a time always do.
    span: RangeInclusive<f64>,
    /// The latest inspection, or for wear the worst. `None` without dated readings.
    pub decisive: Option<Readings>,
    /// The mean of the readings that do not count, if there are any.
    pub left_out: Option<f64>,
    /// By how much a year it has worsened, where that is beyond chance.
    pub pace: f64,
    /// Whether the decisive inspection is worse than the earlier ones that count with it.
    pub may_be_worse: bool,
}

impl History {
    /// An inspection counts without the earlier ones if it is worse than they by `leeway` standard errors. A bound counts
    /// as the nearest value to the `assumed` one.
    pub fn of(role: Option<Role>, sets: &[&Measurements], assumed: f64, leeway: f64) -> Self {
        let is_among = |roles: &[Role]| role.is_some_and(|role| roles.contains(&role));
        let mut dated = if is_among(&WITHOUT_HISTORY) { Vec::new() } else { dated(sets, assumed) };
        dated.sort_by(|a, b| a.time.total_cmp(&b.time));
        // Where it is not known which side is the safe one, any change counts.
        let worsening = |from: f64, to: f64| match role.and_then(less_is_worse) {
            Some(true) => from - to,
            Some(false) => to - from,
            None => (to - from).abs(),
        };
        let mut inspections = inspections(&dated);
        let is_wear = is_among(&OF_WEAR);
        let badness = |own: &std::ops::Range<usize>| worsening(0.0, Readings::of(&dated[own.clone()]).mean);
        if is_wear {
            inspections.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
        }
        let whole = f64::NEG_INFINITY..=f64::INFINITY;
        let Some(own) = inspections.first() else {
            return Self { span: whole, decisive: None, left_out: None, pace: 0.0, may_be_worse: false };
        };
        let (decisive, sides) = (Readings::of(&dated[own.clone()]), [&dated[..own.start], &dated[own.end..]]);
        let [since, until] = sides.map(|side| {
            let others = Readings::of(side);
            if side.is_empty() {
                0.0
            } else {
                worsening(others.mean, decisive.mean) / decisive.standard_error(&others)
            }
        });
        let drops = [since > if is_wear { PERHAPS } else { leeway }, until > SURELY];
        let left_out: Vec<_> =
            (0..2).filter(|&side| drops[side]).flat_map(|side| sides[side]).copied().collect();
        let first = if drops[0] { dated[own.start].time } else { *whole.start() };
        let last = if drops[1] { dated[own.end - 1].time } else { *whole.end() };
        let earlier = Readings::of(sides[0]);
        Self {
            span: first..=last,
            decisive: Some(decisive),
            left_out: (!left_out.is_empty()).then(|| Readings::of(&left_out).mean),
            pace: if since > SURELY {
                (decisive.mean - earlier.mean) / (decisive.time - earlier.time)
            } else {
                0.0
            },
            may_be_worse: since > PERHAPS && !drops[0],
        }
    }

    pub fn counted(&self, set: &Measurements) -> Vec<Item> {
        let counts = |item: &&Item| item.time().is_none_or(|time| self.span.contains(&time));
        set.readings.items.iter().filter(counts).copied().collect()
    }
}

fn dated(sets: &[&Measurements], assumed: f64) -> Vec<Readings> {
    let of_set = |set: &&Measurements| {
        let (count, sd) = set.summary.map_or((1.0, 0.0), |(count, moments)| (count, moments.sd));
        let readings = |item: &Item| {
            let (mean, squares) = (item.reading.nearest_to(assumed), (count - 1.0) * sd * sd);
            Some(Readings { count, mean, squares, time: item.time()? })
        };
        set.readings.items.iter().filter_map(readings).collect::<Vec<_>>()
    };
    sets.iter().flat_map(of_set).collect()
}

/// Their positions among readings that are in order of time, from the latest inspection back.
fn inspections(dated: &[Readings]) -> Vec<std::ops::Range<usize>> {
    let ending_at = |end: usize| {
        let since = dated[..end].last()?.time - ONE_INSPECTION;
        Some(dated.partition_point(|own| own.time < since)..end)
    };
    std::iter::successors(ending_at(dated.len()), |later| ending_at(later.start)).collect()
}
