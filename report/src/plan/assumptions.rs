//! What the verdicts rest on that nobody gave: the climate, a guessed mix, and the test of the concrete.

use std::collections::BTreeMap;

use betaline_core::model::Role;
use betaline_document::{Block, Cell, Document, Table, Tone};
use betaline_engine::assessment::{ComponentOutcome, Outcome, Prospect, Sensitivity, TestWorth};
use betaline_engine::number::{self, list, with_unit, years_with_unit};
use betaline_engine::preset::Remark;
use betaline_engine::project::{CheckInput, Origin};
use betaline_engine::{Assessment, Project};

use super::words;

/// More components than this are counted, not named.
const MOST_NAMED: usize = 4;
/// So many assumptions are named for a verdict, if their α or their rank correlation is at least this.
const MOST_DECIDING: usize = 3;
const LEAST_WEIGHT: f64 = 0.15;

/// Those that readings have not replaced.
fn assumed_inputs<'o>(outcome: &'o ComponentOutcome) -> impl Iterator<Item = &'o CheckInput> {
    let inputs = outcome.checks.iter().flat_map(|outcome| &outcome.current().inputs);
    inputs.filter(|input| matches!(input.origin, Origin::Assumed(_)))
}

/// Each assumption once, with the components that it is about unless that is all of them.
pub fn sentences(assessment: &Assessment) -> Vec<String> {
    let (mut climate, mut all) = (BTreeMap::new(), Vec::<(String, Vec<&str>)>::new());
    let mut with_climate = Vec::new();
    for outcome in &assessment.components {
        let name = outcome.component.name.as_str();
        for remark in assumed_inputs(outcome).flat_map(|input| &input.remarks) {
            let names = match (remark, remark.assumption()) {
                (Remark::DefaultClimate(part, mean), _) => {
                    climate.insert(*part, part.with(*mean));
                    &mut with_climate
                }
                (_, Some(sentence)) => {
                    let known = all.iter().position(|entry| entry.0 == sentence).unwrap_or_else(|| {
                        all.push((sentence, Vec::new()));
                        all.len() - 1
                    });
                    &mut all[known].1
                }
                _ => continue,
            };
            names.extend((names.last() != Some(&name)).then_some(name));
        }
    }
    if !climate.is_empty() {
        let sentence = format!(
            "The default climate is assumed: {}. Give that of the site, since warmth speeds chloride up and dry air carbonation.",
            list(climate.values(), "and")
        );
        all.insert(0, (sentence, with_climate));
    }
    let with_names = |(sentence, names): (String, Vec<&str>)| match names.len() {
        count if count == assessment.components.len() => sentence,
        count if count > MOST_NAMED => format!("{count} components: {sentence}"),
        _ => format!("{}: {sentence}", list(names, "and")),
    };
    all.into_iter().map(with_names).collect()
}

/// For each component, the assumed inputs that its governing check depends on most.
pub fn deciding(assessment: &Assessment) -> Table {
    let mut table = Table::new(["Component", "The assumptions that decide its verdict, as mean ± sd"]);
    for outcome in &assessment.components {
        let Some(governing) = outcome.governing().filter(|check| check.target.is_some()) else { continue };
        let weight = |entry: &Sensitivity| entry.design.map_or(entry.strength(), |design| design.alpha.abs());
        let mut entries: Vec<_> =
            governing.sensitivities.inputs.iter().filter(|entry| weight(entry) >= LEAST_WEIGHT).collect();
        entries.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        let inputs = entries.into_iter().filter_map(|entry| governing.current().input(&entry.input.name));
        let phrase = |input: &CheckInput| {
            let (moments, (factor, unit)) =
                (input.variable.distribution.moments(), words::usual_unit(&input.unit));
            let (mean, sd) =
                (number::significant(factor * moments.mean, 2), with_unit(factor * moments.sd, 2, unit));
            match input.has_role(Role::Cover) {
                true => format!("scatter of the cover ±\u{a0}{sd}"),
                false => format!("{} {mean}\u{a0}±\u{a0}{sd}", words::in_sentence(input.meaning())),
            }
        };
        // A survey of the front has taken the place of the rate.
        let has_fronts =
            governing.current().evidence.as_ref().is_some_and(|evidence| evidence.population.is_some());
        let counts = |input: &&CheckInput| !has_fronts || !input.has_role(Role::IngressRate);
        let assumed = inputs.filter(|input| matches!(input.origin, Origin::Assumed(_))).filter(counts);
        let phrases: Vec<_> = assumed.take(MOST_DECIDING).map(phrase).collect();
        let text = if phrases.is_empty() {
            "None: what decides it is given or measured".to_owned()
        } else {
            phrases.join("; ")
        };
        table.row([Cell::strong(&outcome.component.name), words::capitalised(&text).into()]);
    }
    table
}

/// What the tests of the concretes are worth.
pub fn of_tests(document: &mut Document, assessment: &Assessment) {
    let project = assessment.project;
    let at = years_with_unit(project.design_life);
    let mut table =
        Table::new(["Component", "Test of the concrete", &format!(">β at {at} with it"), ">Without it"]);
    for outcome in &assessment.components {
        let Some((check, worth)) = deciding_test(outcome) else { continue };
        let cell = |(index, life): Prospect| {
            let tone = match check.target.and_then(|target| index.meets(target)) {
                Some(true) => Tone::Good,
                Some(false) => Tone::Bad,
                None => Tone::Neutral,
            };
            Cell::toned(number::index(index), tone).with_detail(life.map(number::life).unwrap_or_default())
        };
        table.row([
            Cell::strong(&outcome.component.name),
            Cell::from(worth.input.meaning()).with_detail(format!("mean at most {}", confirmed(&worth))),
            cell(worth.with_test),
            cell(worth.without_test),
        ]);
    }
    if !table.rows.is_empty() {
        document.section("What a test of the concrete is worth");
        document.push(Block::Table(table));
        let is_negative = |outcome| {
            deciding_test(outcome)
                .and_then(|(_, worth)| worth.with_test.0.value())
                .is_some_and(|beta| beta < 0.0)
        };
        let negative = assessment
            .components
            .iter()
            .any(is_negative)
            .then_some(" Under 0, failure is expected, and a wider scatter only blurs that.");
        document.caption(format!(
            "A cement and a w/c ratio say far less than a test of the mix does. The difference between the two indices, and the \
             lives under them, is what that test is worth.{}",
            negative.unwrap_or_default()
        ));
    }
}

/// That of the check with the least reserve without its test.
fn deciding_test<'o, 'p>(outcome: &'o ComponentOutcome<'p>) -> Option<(&'o Outcome<'p>, TestWorth<'p>)> {
    let reserve = |(check, worth): &(&Outcome, TestWorth)| {
        let index = worth.without_test.0;
        index.value().unwrap_or(if check.target.and_then(|target| index.meets(target)) == Some(false) {
            f64::MIN
        } else {
            f64::MAX
        }) - check.target.unwrap_or_default()
    };
    let with_target = outcome.checks.iter().filter(|check| check.target.is_some());
    with_target
        .filter_map(|check| Some((check, check.test_worth?)))
        .min_by(|a, b| reserve(a).total_cmp(&reserve(b)))
}

fn confirmed(worth: &TestWorth) -> String {
    words::amount(worth.confirmed_mean, &worth.input.unit)
}

/// For a check's section and for the terminal.
pub fn of_test(outcome: &Outcome, project: &Project) -> Option<String> {
    let worth = outcome.test_worth.filter(|_| outcome.target.is_some())?;
    if [worth.with_test, worth.without_test]
        .iter()
        .all(|(index, _)| index.value().is_some_and(|beta| beta < 0.0))
    {
        return Some(
            "As designed, the target is missed by far, whether the concrete is tested or not.".to_owned(),
        );
    }
    let [with, without] = [worth.with_test, worth.without_test].map(|(index, life)| {
        let life = life.map(|life| format!(" (a life of {})", number::life(life))).unwrap_or_default();
        number::index(index) + &life
    });
    Some(format!(
        "If a test confirms a mean {} of at most {}, the index at {} is {with}; without a test it is {without}.",
        words::in_sentence(worth.input.meaning()),
        confirmed(&worth),
        with_unit(project.design_life, 4, "years"),
    ))
}
