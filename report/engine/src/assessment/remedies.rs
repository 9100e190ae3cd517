//! What each remedy gains, and how it would keep the target up to the horizon.

use betaline_core::decision::{self, MOST_PATCHINGS, present_cost, share_after_patches};
use betaline_core::model::Role;
use betaline_core::reliability::ServiceLife;

use super::outlook::{Outlook, share_at};
use super::prescription::up_to_step;
use super::setup::with_study;
use super::{ComponentOutcome, Outcome, at_least, shortest};
use crate::project::{Check, Component, Measure, Origin, Redrawing, Remedy};
use crate::{Error, Project};

/// What readings have shown of these holds for new concrete too: where the bars lie, and what attacks them.
const OF_PLACE: [Role; 4] = [Role::Cover, Role::SurfaceContent, Role::Temperature, Role::Humidity];
/// In β, so that the error of the next analysis cannot undo a way to the horizon.
const MARGIN: f64 = 0.02;
/// They find an age to within a day.
const HALVINGS: usize = 17;

#[derive(Debug)]
pub struct RemedyOutcome<'p> {
    pub remedy: &'p Remedy,
    /// Of the checks with carbonation or chloride in them, without the remedy and with it.
    pub before: ServiceLife<f64>,
    pub after: ServiceLife<f64>,
    pub present_cost: Option<f64>,
    /// The mm by which new cover exceeds the old.
    pub added_cover: f64,
    /// `None` if it cannot keep the target up to the horizon, or if nothing is needed for that.
    pub way: Option<Way>,
}

#[derive(Debug)]
pub struct Way {
    /// Of each application.
    pub ages: Vec<f64>,
    pub present_cost: Option<f64>,
}

impl RemedyOutcome<'_> {
    /// From the end of the life as it is, or from the remedy if that is later. A lower bound where the new life is only
    /// known to be long.
    pub fn years_gained(&self) -> Option<f64> {
        Some((at_least(self.after)? - self.before.years()?.max(self.remedy.age)).max(0.0))
    }

    /// Whether the target is missed before it is applied.
    pub fn is_late(&self) -> bool {
        self.before.years().is_some_and(|years| years < self.remedy.age)
    }
}

impl<'p> ComponentOutcome<'p> {
    /// Of the remedies that have a cost and reach the horizon.
    pub fn cheapest_way(&self) -> Option<(&'p Remedy, &Way)> {
        let ways = self.remedies.iter().filter_map(|own| Some((own.remedy, own.way.as_ref()?)));
        let priced = ways.filter_map(|(remedy, way)| Some((way.present_cost?, remedy, way)));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, remedy, way)| (remedy, way))
    }
}

/// One durability check. No remedy brings lost steel back, so a corroding section is judged by that of its bars.
struct Attacked<'o> {
    check: &'o Check,
    /// The same in the remedy's concrete.
    renewed: Check,
    target: f64,
    life: ServiceLife<f64>,
    outlook: Option<&'o Outlook>,
}

struct Trial<'o> {
    remedy: &'o Remedy,
    checks: Vec<Attacked<'o>>,
    /// That of new cover, and the mm by which it exceeds the old.
    new_life: ServiceLife<f64>,
    added_cover: f64,
}

pub(super) fn assess<'p>(
    remedy: &'p Remedy,
    (component, checks): (&Component, &[Outcome]),
    project: &Project,
) -> Result<RemedyOutcome<'p>, Error> {
    let trial = Trial::new(remedy, (component, checks), project)?;
    let before = shortest(trial.checks.iter().map(|own| own.life)).unwrap_or(ServiceLife::Unresolved);
    let cost = |ages: &[f64]| {
        let of_one =
            |cost, age: &f64| present_cost(cost, age - project.now, project.discount_rate.unwrap_or(0.0));
        remedy.cost.map(|cost| ages.iter().map(|age| of_one(cost, age)).sum())
    };
    let rounds = trial.rounds(remedy.age, |rounds, _| rounds < remedy.applications);
    let way = match before.years().filter(|&years| years < project.horizon) {
        Some(years) => trial.way(years, project)?,
        None => None,
    };
    Ok(RemedyOutcome {
        remedy,
        before,
        after: trial.life(&rounds)?,
        present_cost: cost(&rounds),
        added_cover: trial.added_cover,
        way: way.map(|ages| Way { present_cost: cost(&ages), ages }),
    })
}

impl<'o> Trial<'o> {
    fn new(
        remedy: &'o Remedy,
        (component, outcomes): (&Component, &'o [Outcome]),
        project: &Project,
    ) -> Result<Self, Error> {
        let cover = |check: &Check| check.input_with(Role::Cover).map(|cover| cover.variable.mean());
        let lacking =
            outcomes.iter().filter_map(|outcome| Some(cover(outcome.check)? - cover(outcome.current())?));
        let added_cover = match remedy.measure {
            Measure::Replacement(thickness) => thickness.unwrap_or(up_to_step(lacking.fold(0.0, f64::max))),
            _ => 0.0,
        };
        let renewed =
            component.redrawn(&Redrawing { added_cover, ..remedy.concrete.clone() }, project).checks;
        let attacked = |(outcome, mut renewed): (&'o Outcome, Check)| {
            let (check, (target, life)) = (outcome.current(), outcome.target.zip(outcome.forecast.life)?);
            for (new, old) in renewed.inputs.iter_mut().zip(&check.inputs) {
                if matches!(old.origin, Origin::Measured(_))
                    && old.role().is_some_and(|role| OF_PLACE.contains(&role))
                {
                    new.variable = old
                        .variable
                        .rescaled(1.0, if old.has_role(Role::Cover) { added_cover } else { 0.0 })
                        .ok()?;
                    renewed.correlations.clear();
                }
            }
            check.formula.degrades().then_some(Attacked {
                check,
                renewed,
                target,
                life,
                outlook: outcome.outlook.as_ref(),
            })
        };
        let checks: Vec<_> = outcomes.iter().zip(renewed).filter_map(attacked).collect();
        let mut new_lives = Vec::new();
        for own in checks.iter().filter(|_| matches!(remedy.measure, Measure::Replacement(_))) {
            new_lives.extend(with_study(&own.renewed, |study, numbers| {
                study.forecast(own.target, project.design_life, &mut [], numbers).1
            })?);
        }
        Ok(Self {
            remedy,
            checks,
            added_cover,
            new_life: shortest(new_lives).unwrap_or(ServiceLife::Unresolved),
        })
    }

    /// The ages of its applications from the first on, for as long as their count and the next age ask for more.
    fn rounds(&self, first: f64, wants_more: impl Fn(usize, f64) -> bool) -> Vec<f64> {
        let mut rounds = vec![first];
        loop {
            let last = rounds[rounds.len() - 1];
            let next = match self.remedy.measure {
                Measure::Coating { lasts, .. } | Measure::CathodicProtection { lasts } => Some(last + lasts),
                Measure::Replacement(_) => at_least(self.new_life).map(|years| last + years),
                Measure::Patches { lasts } => self.patched_life(&rounds, lasts).years(),
                Measure::AddedCover(_) => None,
            };
            match next.filter(|&next| rounds.len() < MOST_PATCHINGS && wants_more(rounds.len(), next)) {
                Some(next) => rounds.push(next),
                None => return rounds,
            }
        }
    }

    fn patched_life(&self, rounds: &[f64], lasts: f64) -> ServiceLife<f64> {
        let of_check = |own: &Attacked| {
            let Some(outlook) = own.outlook else { return ServiceLife::Unresolved };
            let bare = |age| share_at(outlook.index(age));
            let holds = |age| share_after_patches(bare, rounds, lasts, age) <= share_at(outlook.target);
            let (mut met, mut missed) = (rounds[rounds.len() - 1], outlook.end());
            if met >= missed || holds(missed) {
                return ServiceLife::Beyond(missed.max(met));
            }
            for _ in 0..HALVINGS {
                let middle = met.midpoint(missed);
                *(if holds(middle) { &mut met } else { &mut missed }) = middle;
            }
            ServiceLife::Years(met)
        };
        shortest(self.checks.iter().map(of_check)).unwrap_or(ServiceLife::Unresolved)
    }

    /// As the core takes it; `None` for patches.
    fn measure(&self, own: &Attacked, rounds: &[f64]) -> Result<Option<decision::Remedy<f64>>, Error> {
        let times = rounds.len() as f64;
        Ok(match self.remedy.measure {
            Measure::Coating { lasts, ingress_factor } => {
                Some(decision::Remedy::Coating { lasts: times * lasts, ingress_factor })
            }
            Measure::CathodicProtection { lasts } => {
                Some(decision::Remedy::CathodicProtection(times * lasts))
            }
            Measure::AddedCover(thickness) => {
                let like_old = with_study(own.check, |old, _| {
                    with_study(&own.renewed, |new, _| old.equivalent_thickness(new, thickness, rounds[0]))
                })?;
                Some(decision::Remedy::AddedCover(like_old.transpose()?.flatten().flatten().unwrap_or(0.0)))
            }
            Measure::Replacement(_) => Some(decision::Remedy::Replacement(self.new_life)),
            Measure::Patches { .. } => None,
        })
    }

    fn life(&self, rounds: &[f64]) -> Result<ServiceLife<f64>, Error> {
        let since = match self.remedy.measure {
            Measure::Patches { lasts } => return Ok(self.patched_life(rounds, lasts)),
            Measure::Replacement(_) => rounds[rounds.len() - 1],
            _ => rounds[0],
        };
        let mut lives = Vec::new();
        for own in &self.checks {
            let Some(measure) = self.measure(own, rounds)? else { continue };
            lives.extend(with_study(own.check, |study, numbers| {
                study.life_after(measure, since, own.life, own.target, numbers)
            })?);
        }
        Ok(shortest(lives).unwrap_or(ServiceLife::Unresolved))
    }

    fn reaches(&self, rounds: &[f64], horizon: f64) -> Result<bool, Error> {
        if !matches!(self.remedy.measure, Measure::Coating { .. } | Measure::AddedCover(_)) {
            return Ok(at_least(self.life(rounds)?).is_some_and(|years| years >= horizon));
        }
        for own in self.checks.iter().filter(|own| at_least(own.life).is_none_or(|years| years < horizon)) {
            let (measure, target) =
                (self.measure(own, rounds)?, own.outlook.map_or(own.target, |outlook| outlook.target));
            let holds = with_study(own.check, |study, numbers| {
                study.protected(measure?, rounds[0])?.index(horizon, numbers).meets(target + MARGIN)
            })?;
            if holds.flatten() != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// It starts in its own year if that is enough, and else in the last one in which it is enough. `life` is that without it.
    fn way(&self, life: f64, project: &Project) -> Result<Option<Vec<f64>>, Error> {
        let (now, horizon) = (project.now, project.horizon);
        let from = |age: f64| {
            let rounds = self.rounds(age, |_, next| next < horizon);
            Ok::<_, Error>(self.reaches(&rounds, horizon)?.then_some(rounds))
        };
        if self.remedy.is_dated
            && self.remedy.age <= life.max(now + 1.0)
            && let Some(rounds) = from(self.remedy.age)?
        {
            return Ok(Some(rounds));
        }
        let latest = (life - now).max(0.0).floor();
        if let Some(rounds) = from(now + latest)? {
            return Ok(Some(rounds));
        }
        let Some(mut best) = from(now)?.filter(|_| latest > 0.0) else { return Ok(None) };
        let (mut enough, mut too_late) = (0.0, latest);
        while too_late - enough > 1.0 {
            let middle = f64::midpoint(enough, too_late).floor();
            match from(now + middle)? {
                Some(rounds) => (best, enough) = (rounds, middle),
                None => too_late = middle,
            }
        }
        Ok(Some(best))
    }
}
