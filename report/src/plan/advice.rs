//! Recommendations, as sentences.

use betaline_core::decision::{ExecutionClass, inspection_ages};
use betaline_core::model::SurveyLevel;

use super::words;
use crate::Project;
use crate::assessment::{Outcome, Remedy, Verdict};
use crate::number::{
    Towards, fixed, list, percent, plain, rounded_towards, with_unit, years, years_with_unit,
};

/// More visits than this are not listed.
const MOST_LISTED_VISITS: usize = 8;
/// An input with a weaker rank correlation is not worth a survey.
const LEAST_NOTABLE_RANK: f64 = 0.2;

pub fn checked_by(class: ExecutionClass) -> &'static str {
    match class {
        ExecutionClass::One => "self-checks",
        ExecutionClass::Two => "in-house checks",
        ExecutionClass::Three => "checks by a third party",
    }
}

pub fn survey_level(level: SurveyLevel) -> &'static str {
    match level {
        SurveyLevel::Documents => "1\u{a0}documents",
        SurveyLevel::Site => "2\u{a0}on\u{a0}site",
        SurveyLevel::Laboratory => "3\u{a0}laboratory",
    }
}

pub fn build_to(class: ExecutionClass, project: &Project) -> String {
    let workmanship = project.workmanship_of(class);
    format!(
        "The workmanship of execution class {} meets every target: a cover sd of at most {} and at least {} days of curing.",
        class.number(),
        with_unit(workmanship.cover_sd, 3, "mm"),
        plain(workmanship.curing_days),
    )
}

/// For a missed target that no execution class meets.
pub fn remedies(outcome: &Outcome) -> Option<String> {
    if outcome.as_designed().0 != Verdict::Missed
        || outcome.check.formula.model().is_none()
        || outcome.is_met_in(ExecutionClass::Three)
    {
        return None;
    }
    let trials = &outcome.trials;
    if trials.remedies.is_empty() {
        return Some(
            "No single change within the usual ranges meets the target; the design needs another look."
                .to_owned(),
        );
    }
    let start = if trials.needs_strictest_class { "With execution class 3, the" } else { "The" };
    let start = if outcome.learnt.is_some() {
        format!("As designed, {}", words::in_sentence(start))
    } else {
        start.to_owned()
    };
    Some(format!(
        "{start} target needs {}.",
        trials.remedies.iter().map(remedy).collect::<Vec<_>>().join(", or ")
    ))
}

fn remedy(remedy: &Remedy) -> String {
    let input = remedy.input;
    let meaning = input.declared.map_or(input.name.clone(), |declared| words::in_sentence(declared.meaning));
    let bound = if remedy.is_increase { "at least" } else { "at most" };
    let mix = remedy.w_c.map(|w_c| format!(", which w/c {} gives", fixed(w_c, 2))).unwrap_or_default();
    let [needed, now] = [remedy.mean, input.variable.mean()]
        .map(|mean| with_unit(mean, if mean < 1000.0 { 3 } else { 4 }, &input.unit));
    format!("a mean {meaning} of {bound} {needed} (now {now}){mix}")
}

pub fn first_inspection(outcome: &Outcome, project: &Project) -> Option<String> {
    let age = outcome.inspection_interval.filter(|&age| age > 0.0 && outcome.verdict == Verdict::Missed)?;
    Some(format!("As it stands, survey it by an age of {}.", words::age(age, project)))
}

pub fn for_check(outcome: &Outcome, project: &Project) -> Vec<String> {
    let all = [
        remedies(outcome),
        inspection(outcome, project),
        confirmation(outcome),
        measure_first(outcome),
        rating(outcome, project),
    ];
    all.into_iter().flatten().collect()
}

fn inspection(outcome: &Outcome, project: &Project) -> Option<String> {
    let routine =
        format!("routine inspections, at most {} apart,", years_with_unit(project.max_inspection_interval));
    let Some(interval) = outcome.inspection_interval else {
        return (outcome.verdict == Verdict::Met)
            .then(|| format!("The index stays above its target, so {routine} are enough."));
    };
    if interval == 0.0 {
        return Some("The index starts below its target, which no inspection interval can mend.".to_owned());
    }
    let start = format!(
        "The inspection interval is {}, the time that the index takes to fall to its target",
        years_with_unit(interval)
    );
    if outcome.verdict == Verdict::Met {
        return Some(format!("{start}. That is beyond the design life, so {routine} are enough."));
    }
    let ages: Vec<_> =
        inspection_ages(interval, project.design_life).take(MOST_LISTED_VISITS + 1).map(years).collect();
    Some(match ages.len() {
        1 => format!("{start}. Survey it by then."),
        2..=MOST_LISTED_VISITS => format!("{start}. Survey it at ages of {} years.", list(ages, "and")),
        _ => format!("{start}."),
    })
}

fn confirmation(outcome: &Outcome) -> Option<String> {
    let interval =
        outcome.inspection_interval.filter(|&age| age > 0.0 && outcome.verdict == Verdict::Missed)?;
    let start = "An inspection restores nothing by itself";
    let (Some(confirmation), Some(model)) = (&outcome.confirmation, outcome.check.formula.model()) else {
        return Some(format!(
            "{start}: the interval may be repeated only if it finds the component as sound as was assumed when new."
        ));
    };
    let description = model.description();
    let amount = |value| with_unit(rounded_towards(value, 2, Towards::Down), 2, description.unit.symbol());
    Some(format!(
        "{start}. The target holds until an age of {} only if the survey at {} finds a mean {} of at most {}, with 95 % of \
         the readings under {}. Otherwise protect or repair.",
        years_with_unit(confirmation.until),
        years_with_unit(interval),
        words::in_sentence(description.action),
        amount(confirmation.at_most.mean),
        amount(confirmation.at_most.high),
    ))
}

fn measure_first(outcome: &Outcome) -> Option<String> {
    let notable = outcome.sensitivities.inputs.iter().filter(|entry| entry.strength() >= LEAST_NOTABLE_RANK);
    let surveyable = notable.filter_map(|entry| entry.input.declared).filter(|input| !input.test.is_empty());
    let inputs: Vec<_> = surveyable
        .take(2)
        .map(|input| {
            format!(
                "the {} ({}; survey level {})",
                words::in_sentence(input.meaning),
                input.test,
                input.survey_level as u8
            )
        })
        .collect();
    (!inputs.is_empty())
        .then(|| format!("To narrow the forecast, first find out {}.", inputs.join(", then ")))
}

fn rating(outcome: &Outcome, project: &Project) -> Option<String> {
    let rating = format!("The quality rating is {}, on a scale from 0 (best) to 3.", outcome.rating?);
    Some(match outcome.years_lost.filter(|_| outcome.verdict == Verdict::Missed) {
        Some(lost) => {
            // The service life is shown rounded down, and the two must add up.
            let lost = project.design_life - crate::number::floored_years(project.design_life - lost);
            format!(
                "{rating} Of the design life, {} years are lost, or {}.",
                plain(lost),
                percent(lost / project.design_life)
            )
        }
        None => rating,
    })
}
