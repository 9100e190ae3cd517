//! One component of a stock.

use std::cmp::Ordering;

use betaline_core::decision::survey_age;
use betaline_core::reliability::ServiceLife;
use betaline_engine::assessment::{Brief, Verdict, at_least, brief, shortest};
use betaline_engine::diagnostic::Warning;
use betaline_engine::number::{self, rounded};
use betaline_engine::project::Component;
use betaline_engine::{Error, Project};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Inspections are listed for this many years.
pub const YEARS_AHEAD: u32 = 30;

/// Numbers have six digits, so that they pass through a shard's file unchanged.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    /// Of its row or file, and then within that.
    position: (usize, usize),
    pub place: String,
    pub structure: String,
    pub component: String,
    pub verdict: Verdict,
    /// The check with the shortest life, or the one that leaves the verdict unknown.
    pub check: String,
    pub beta: Option<f64>,
    pub target: Option<f64>,
    pub age: f64,
    /// Where it `is_beyond`, only a lower bound.
    pub life: Option<f64>,
    pub is_beyond: bool,
    pub value: Option<f64>,
    pub next_inspection: i32,
    /// A bit for each year from the stock's date.
    pub surveys: u32,
    pub routine_visits: u32,
    pub notes: String,
}

impl Entry {
    pub fn remaining_life(&self) -> Option<f64> {
        self.life.map(|life| rounded((life - self.age).max(0.0), 6))
    }

    /// What could not be judged comes first, and what has no target last. Those that are past their life
    /// go by how long ago that ended, and those beyond the horizon by their reserve.
    pub fn by_urgency(&self, other: &Self) -> Ordering {
        let key = |entry: &Self| match (entry.verdict, entry.life) {
            (Verdict::NoTarget, _) => (3, 0.0),
            (Verdict::Unknown, _) | (_, None) => (0, 0.0),
            (_, Some(life)) if !entry.is_beyond => (1, life - entry.age),
            _ => (2, entry.beta.zip(entry.target).map_or(f64::MAX, |(beta, target)| beta - target)),
        };
        let (own, others) = (key(self), key(other));
        own.0.cmp(&others.0).then(own.1.total_cmp(&others.1)).then(self.position.cmp(&other.position))
    }
}

/// `date` is a year with its fraction.
pub fn of_project(project: &Project, place: &str, position: usize, date: f64) -> Vec<Result<Entry, String>> {
    let one = |(number, component)| {
        assess(component, project, place, (position, number), date)
            .map_err(|error| format!("{error}\n  = in: {place}"))
    };
    project.components.par_iter().enumerate().map(one).collect()
}

fn assess(
    component: &Component,
    project: &Project,
    place: &str,
    position: (usize, usize),
    date: f64,
) -> Result<Entry, Error> {
    let (start, longest) =
        (project.built.map_or(date - project.now, |built| built.year), project.max_inspection_interval);
    let now = (date - start).max(0.0);
    let briefs = component
        .checks
        .iter()
        .map(|check| brief(component, check, project, now))
        .collect::<Result<Vec<_>, _>>()?;
    let life = shortest(briefs.iter().filter_map(|brief| brief.life));
    let reserve =
        |brief: &Brief| brief.index.value().map_or(f64::MAX, |beta| beta - brief.target.unwrap_or(0.0));
    let verdict = briefs.iter().map(|brief| brief.verdict).max().unwrap_or(Verdict::NoTarget);
    let governs = |brief: &&Brief| {
        if verdict == Verdict::Unknown { brief.verdict == verdict } else { brief.life == life }
    };
    let governing = briefs.iter().filter(governs).min_by(|a, b| reserve(a).total_cmp(&reserve(b)));
    let governing = governing.ok_or_else(|| Error::internal("a component has no check"))?;
    let bits = |ages: &mut dyn Iterator<Item = f64>| {
        let years = ages
            .map(|age| ((start + age + 1e-9).floor() - date.floor()) as u32)
            .take_while(|&year| year < YEARS_AHEAD);
        years.fold(0, |bits, year| bits | 1 << year)
    };
    let due = |brief: &Brief| match &brief.outlook {
        Some(outlook) => bits(&mut outlook.surveys(now, longest, brief.doubt.is_some())),
        None => {
            let life = brief.life.and_then(|life| life.years()).filter(|_| brief.verdict == Verdict::Missed);
            bits(&mut life.map(|years| survey_age(years).max(now)).into_iter())
        }
    };
    let since = life.and_then(|life| life.years()).filter(|&years| years <= now && now >= 1.0);
    let surveys = briefs.iter().map(due).fold(u32::from(since.is_some()), |all, own| all | own);
    let routine = bits(&mut ((now / longest) as u32 + 1..).map(|visit| f64::from(visit) * longest));
    let since = since.map(|years| format!("It has been under its target since {}.", (start + years).floor()));
    let next_routine = (start + ((now / longest).floor() + 1.0) * longest + 1e-9).floor() as i32;
    let next_survey = (surveys > 0).then(|| date.floor() as i32 + surveys.trailing_zeros() as i32);
    let index = governing
        .index
        .value()
        .is_none()
        .then(|| format!("The index is {}.", number::index(governing.index)));
    let undated = project.built.is_none().then(|| "Its year of construction is not given.".to_owned());
    let of_checks = briefs.iter().flat_map(|brief| {
        brief.assumptions.iter().cloned().chain(brief.warnings.iter().map(ToString::to_string))
    });
    let warnings =
        number::distinct(component.all_warnings(project).iter().map(ToString::to_string).chain(of_checks));
    let doubts =
        number::distinct(briefs.iter().filter_map(|brief| Some(Warning::from(brief.doubt?).to_string())));
    let short = |value: f64| rounded(value, 6);
    Ok(Entry {
        position,
        place: place.to_owned(),
        structure: Some(project.name.clone()).filter(|name| name != "-").unwrap_or_default(),
        component: component.name.clone(),
        verdict,
        check: governing.check.name.clone(),
        beta: governing.index.value().map(short),
        target: governing.target.map(short),
        age: short(now),
        life: life.and_then(at_least).map(short),
        is_beyond: matches!(life, Some(ServiceLife::Beyond(_))),
        value: component.value.or(project.value).map(|value| rounded(value, 15)),
        next_inspection: next_survey.map_or(next_routine, |year| year.min(next_routine)),
        surveys,
        routine_visits: routine & !surveys,
        notes: doubts
            .into_iter()
            .chain(since)
            .chain(index)
            .chain(undated)
            .chain(warnings)
            .collect::<Vec<_>>()
            .join(" "),
    })
}
