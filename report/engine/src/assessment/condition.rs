//! How much of a component's surface has depassivated, cracked and spalled.

use betaline_core::decision::{Study, corrosion_at_cracking, corrosion_at_spalling};
use betaline_core::distribution::Distribution;
use betaline_core::model::Role;
use betaline_core::reliability::{Basis, Index};

use super::Outcome;
use super::learning::measured_rate;
use super::outlook::{as_number, share_at};
use super::search::greatest_that_holds;
use super::setup::with_rough_study;
use crate::project::{Check, Component};
use crate::readings::Quantity;
use crate::{Error, Project};

/// Owners are told of today, and of so many years on.
pub const YEARS_AHEAD: [f64; 3] = [0.0, 10.0, 25.0];
/// In mm and MPa, where the file gives none; our assumptions.
const USUAL_BAR: f64 = 16.0;
const USUAL_STRENGTH: f64 = 30.0;
/// Of the corrosion that cracks a cover; our assumption.
const LIMIT_COV: f64 = 0.3;
/// A surface that is reported sound may have this share damaged.
const LEAST_DAMAGE: f64 = 0.005;
/// Damage that was seen may make corrosion at most e to these powers slower and faster.
const PACES: (f64, f64) = (-7.0, 2.5);
const CHART_POINTS: u32 = 30;

/// Each from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    pub age: f64,
    pub depassivated: f64,
    pub cracked: f64,
    pub spalled: f64,
}

#[derive(Debug)]
pub struct Condition {
    /// One for each of [`YEARS_AHEAD`].
    pub ahead: Vec<Shares>,
    pub at_horizon: Shares,
    pub chart: Vec<Shares>,
    /// In mm and MPa.
    pub bar: f64,
    pub f_ck: f64,
    /// The age and the share of the last inspection of damage, to which the cracks are fitted.
    pub damage: Option<(f64, f64)>,
}

fn bar_and_strength(component: &Component) -> (f64, f64) {
    let of_checks = component.checks.iter().find_map(|check| check.input_with(Role::BarDiameter));
    let bar = component.detailing.bar.or(of_checks.map(|bar| bar.variable.mean())).unwrap_or(USUAL_BAR);
    (bar, component.detailing.f_ck.unwrap_or(USUAL_STRENGTH))
}

/// The corrosion in µm that visible damage shows. A check's own limit counts if it lies between cracking and spalling.
pub(super) fn corrosion_at_damage(component: &Component, check: &Check) -> Option<Distribution<f64>> {
    let (bar, f_ck) = bar_and_strength(component);
    let (cover, own) = (check.input_with(Role::Cover)?, &check.input_with(Role::CorrosionLimit)?.variable);
    let [cracking, spalling] =
        [corrosion_at_cracking, corrosion_at_spalling].map(|limit| limit(cover.variable.mean(), bar, f_ck));
    if (cracking..spalling).contains(&own.mean()) {
        return Some(own.distribution.clone());
    }
    Distribution::lognormal(cracking, LIMIT_COV * cracking).ok()
}

/// One attack: its check, its corrosion rate, and the mean corrosion that cracks and that spalls.
struct Attack {
    check: Check,
    rate: Distribution<f64>,
    limits: [f64; 2],
}

impl Attack {
    /// With a limit of 0 for depassivation.
    fn up_to<'a>(&self, study: &Study<'a, f64>, limit: f64) -> Option<Study<'a, f64>> {
        let limit = Distribution::lognormal(limit, LIMIT_COV * limit).or(Distribution::constant(0.0)).ok()?;
        let corroding = study.with_input(study.name_of(Role::CorrosionRate)?, self.rate.clone())?;
        corroding.with_input(study.name_of(Role::CorrosionLimit)?, limit)
    }

    fn shares(&self, limit: f64, ages: &[f64]) -> Result<Vec<f64>, Error> {
        let mut curve: Vec<_> = ages.iter().map(|&age| (age, Index::Unresolved)).collect();
        with_rough_study(&self.check, |study, numbers| match (self.up_to(study, limit), &mut curve[..]) {
            (Some(study), [(age, index)]) => *index = study.index(*age, numbers),
            (Some(study), curve) => {
                _ = study.forecast(0.0, ages.iter().copied().fold(1.0, f64::max), curve, numbers)
            }
            (None, _) => {}
        })?;
        // Only a share that is too small to sample is not resolved.
        Ok(curve.into_iter().map(|(_, index)| as_number(index).map_or(0.0, share_at)).collect())
    }
}

/// Attacks are taken to pick their places independently, which is on the safe side.
fn together(attacks: &[Attack], limit: impl Fn(&Attack) -> f64, ages: &[f64]) -> Result<Vec<f64>, Error> {
    attacks.iter().try_fold(vec![0.0; ages.len()], |all, attack| {
        let own = attack.shares(limit(attack), ages)?;
        Ok(all.iter().zip(own).map(|(all, own)| all + own - all * own).collect())
    })
}

impl Condition {
    /// `None` if its bars cannot rust by any check.
    pub(super) fn of(
        component: &Component,
        checks: &[Outcome],
        project: &Project,
    ) -> Result<Option<Self>, Error> {
        let (bar, f_ck) = bar_and_strength(component);
        let attack = |outcome: &Outcome| {
            let check = Check { basis: Basis::Probability, ..outcome.current().clone() };
            let cover = check.input_with(Role::Cover)?.variable.mean();
            let prior = component.corrosion_rate(&check, project)?.distribution;
            let unused = component.measurements.iter().filter(|_| !check.uses_corrosion_rate());
            let rate = measured_rate(&prior, unused).ok()?.map_or(prior, |measured| measured.rate);
            let limits = [corrosion_at_cracking, corrosion_at_spalling].map(|limit| limit(cover, bar, f_ck));
            Some(Attack { check, rate, limits })
        };
        let rusting =
            checks.iter().filter(|outcome| outcome.check.formula.degrades() && outcome.target.is_some());
        let attacks: Vec<_> = rusting.filter_map(attack).collect();
        if attacks.is_empty() {
            return Ok(None);
        }

        let seen = checks.iter().flat_map(|outcome| &outcome.learnt).flat_map(|learnt| &learnt.shares);
        let seen = seen.filter(|share| share.quantity == Quantity::DamagedArea).map(|share| share.condition);
        let damage = seen.max_by(|a, b| a.age.total_cmp(&b.age)).map(|seen| (seen.age, seen.share));
        let slowing = damage.map_or(Ok(1.0), |damage| slowing(&attacks, damage))?;

        let end = project.horizon.max(project.now + YEARS_AHEAD[2]);
        let chart = (1..=CHART_POINTS).map(|step| end * f64::from(step) / f64::from(CHART_POINTS));
        let told =
            YEARS_AHEAD.map(|years| (project.now + years).max(1.0)).into_iter().chain([project.horizon]);
        let ages: Vec<_> = told.chain(chart).collect();
        let depassivated = together(&attacks, |_| 0.0, &ages)?;
        let [cracked, spalled] =
            [0, 1].map(|stage| together(&attacks, |attack| slowing * attack.limits[stage], &ages));
        let (cracked, spalled) = (cracked?, spalled?);
        let mut all = (0..ages.len()).map(|at| {
            let seen = damage.filter(|&(age, _)| age <= ages[at] + 1.0).map_or(0.0, |(_, share)| share);
            let cracked = cracked[at].min(depassivated[at]).max(seen);
            Shares {
                age: ages[at],
                depassivated: depassivated[at].max(cracked),
                cracked,
                spalled: spalled[at].min(cracked),
            }
        });
        let ahead = all.by_ref().take(YEARS_AHEAD.len()).collect();
        Ok(all.next().map(|at_horizon| Self { ahead, at_horizon, chart: all.collect(), bar, f_ck, damage }))
    }
}

/// The factor on the time of corrosion that gives the damage back which was seen.
fn slowing(attacks: &[Attack], (age, share): (f64, f64)) -> Result<f64, Error> {
    let excess = |ln_pace: f64| {
        let cracked = together(attacks, |attack| attack.limits[0] / ln_pace.exp(), &[age])?[0];
        Ok((share.max(LEAST_DAMAGE) / cracked.max(f64::EPSILON)).ln())
    };
    let fastest = if share < LEAST_DAMAGE { 0.0 } else { PACES.1 };
    Ok(1.0 / greatest_that_holds(excess, (PACES.0, fastest), 0.05)?.unwrap_or(PACES.0).exp())
}
