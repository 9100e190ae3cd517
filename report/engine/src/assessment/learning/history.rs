//! Readings of one input at several ages. The models take an input as constant, so where it has worsened, the earlier
//! readings are of a state that no longer holds.

use std::ops::RangeInclusive;

use betaline_core::model::Role;

use crate::project::Measurements;
use crate::readings::{Item, ONE_INSPECTION};
use crate::roles::{is_of_wear, less_is_worse, may_worsen};

/// The error of a whole inspection, as a share: another crew, another season. The second is for the size of bars. Our own choice.
const INSPECTION_ERRORS: (f64, f64) = (0.03, 0.01);
/// Tests within so many years may all be of the building work, whose batches differ without ageing. They show no pace.
pub const BUILDING_YEARS: f64 = 3.0;
/// In standard errors. An inspection that is worse by the first may be so by chance, and by the second hardly.
pub const PERHAPS: f64 = 1.0;
pub const SURELY: f64 = 2.0;

/// Readings of one time or of several.
#[derive(Clone, Copy, Debug)]
pub struct Readings {
    count: f64,
    pub mean: f64,
    squares: f64,
    /// Their mean one, and the first and the last.
    pub time: f64,
    span: (f64, f64),
}

impl Readings {
    /// `all` are in order of time, and not none.
    fn of(all: &[Self]) -> Self {
        let count: f64 = all.iter().map(|own| own.count).sum();
        let average =
            |value: fn(&Self) -> f64| all.iter().map(|own| own.count * value(own)).sum::<f64>() / count;
        let (mean, time) = (average(|own| own.mean), average(|own| own.time));
        let squares = all.iter().map(|own| own.squares + own.count * (own.mean - mean).powi(2)).sum();
        Self { count, mean, squares, time, span: (all[0].span.0, all[all.len() - 1].span.1) }
    }
}

#[derive(Clone, Debug)]
pub struct History {
    /// The times of the readings that count.
    span: RangeInclusive<f64>,
    /// The latest inspection, or for wear the worst. `None` for an input that does not worsen.
    pub decisive: Option<Readings>,
    /// The mean of the readings that do not count, if there are any.
    pub left_out: Option<f64>,
    /// By how much a year it has worsened, where that is beyond chance.
    pub pace: f64,
    /// Whether the decisive inspection is worse than the earlier ones that count with it.
    pub may_be_worse: bool,
}

impl History {
    /// An inspection counts without the earlier ones if it is worse than they by `leeway` standard errors, or ends a trend
    /// that is. A bound counts as the nearest value to the `assumed` one.
    pub fn of(role: Option<Role>, sets: &[&Measurements], assumed: f64, leeway: f64) -> Self {
        let is_wear = role.is_some_and(is_of_wear);
        let all = if role.is_none_or(may_worsen) { inspections(dated(sets, assumed)) } else { Vec::new() };
        let is_length = matches!(role, Some(Role::SteelArea | Role::BarDiameter));
        let error = if is_length { INSPECTION_ERRORS.1 } else { INSPECTION_ERRORS.0 };
        // Where it is not known which side is the safe one, any change counts.
        let worsening = |change: f64| match role.and_then(less_is_worse) {
            Some(true) => -change,
            Some(false) => change,
            None => change.abs(),
        };
        let leeway = if is_wear { PERHAPS } else { leeway };
        let certain = if is_wear && !is_length { PERHAPS } else { SURELY };
        let rank = |&at: &usize| if is_wear { worsening(all[at].mean) } else { 0.0 };
        let mut history = Self {
            span: f64::NEG_INFINITY..=f64::INFINITY,
            decisive: None,
            left_out: None,
            pace: 0.0,
            may_be_worse: false,
        };
        let Some(at) = (0..all.len()).max_by(|a, b| rank(a).total_cmp(&rank(b))) else { return history };
        let (decisive, variance) = (all[at], variance_within(&all));
        let change = |inspections: &[Readings]| {
            let (slope, of_slope) = trend(inspections, (variance, error));
            (slope, worsening(slope) / of_slope)
        };
        let (mut first, mut last, mut left_out) = (f64::NEG_INFINITY, f64::INFINITY, Vec::new());
        if at > 0 {
            let changes = [change(&[Readings::of(&all[..at]), decisive]), change(&all[..=at])];
            let errors = changes[0].1.max(changes[1].1);
            let has_aged = is_wear || decisive.time - all[0].time >= BUILDING_YEARS;
            let paces = changes.iter().filter(|own| has_aged && own.1 > certain).map(|own| own.0);
            history.pace = paces.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or_default();
            history.may_be_worse = errors > PERHAPS && errors <= leeway;
            if errors > leeway {
                first = decisive.span.0;
                left_out.extend(&all[..at]);
            }
        }
        if at + 1 < all.len() && change(&[decisive, Readings::of(&all[at + 1..])]).1 < -SURELY {
            last = decisive.span.1;
            left_out.extend(&all[at + 1..]);
        }
        let left_out = (!left_out.is_empty()).then(|| Readings::of(&left_out).mean);
        Self { span: first..=last, decisive: Some(decisive), left_out, ..history }
    }

    pub fn counted(&self, set: &Measurements) -> Vec<Item> {
        let counts = |item: &&Item| self.span.contains(&time_of(item));
        set.readings.items.iter().filter(counts).copied().collect()
    }
}

/// A reading without one must not outvote later ones, so it counts as from the start.
fn time_of(item: &Item) -> f64 {
    item.time().unwrap_or(0.0)
}

fn dated(sets: &[&Measurements], assumed: f64) -> Vec<Readings> {
    let of_set = |set: &&Measurements| {
        let (count, sd) = set.summary.map_or((1.0, 0.0), |(count, moments)| (count, moments.sd));
        let readings = |item: &Item| {
            let (mean, squares) = (item.reading.nearest_to(assumed), (count - 1.0) * sd * sd);
            let time = time_of(item);
            Readings { count, mean, squares, time, span: (time, time) }
        };
        set.readings.items.iter().map(readings).collect::<Vec<_>>()
    };
    sets.iter().flat_map(of_set).collect()
}

/// In order of time. They are told apart from the latest back.
fn inspections(mut dated: Vec<Readings>) -> Vec<Readings> {
    dated.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut all = Vec::new();
    while let Some(since) = dated.last().map(|last| last.time - ONE_INSPECTION) {
        all.push(Readings::of(&dated.split_off(dated.partition_point(|own| own.time < since))));
    }
    all.reverse();
    all
}

fn variance_within(inspections: &[Readings]) -> f64 {
    let sum = |part: fn(&Readings) -> f64| inspections.iter().map(part).sum::<f64>();
    sum(|own| own.squares) / sum(|own| own.count - 1.0).max(1.0)
}

/// The slope of their means against time by weighted least squares, and its standard error. `error` is that of a
/// whole inspection, as a share.
fn trend(inspections: &[Readings], (variance, error): (f64, f64)) -> (f64, f64) {
    let level = inspections.iter().map(|own| own.mean.abs()).sum::<f64>() / inspections.len() as f64;
    let weight = |own: &Readings| 1.0 / (variance / own.count + (error * level).powi(2)).max(1e-100);
    let sum =
        |term: &dyn Fn(&Readings) -> f64| inspections.iter().map(|own| weight(own) * term(own)).sum::<f64>();
    let (middle, mean) = (sum(&|own| own.time) / sum(&|_| 1.0), sum(&|own| own.mean) / sum(&|_| 1.0));
    let leverage = sum(&|own| (own.time - middle).powi(2));
    (sum(&|own| (own.time - middle) * (own.mean - mean)) / leverage, leverage.sqrt().recip())
}
