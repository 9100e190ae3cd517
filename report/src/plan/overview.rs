//! The first page: each component's verdict, and what to do about it.

use betaline_core::reliability::ServiceLife;
use betaline_document::{Block, Cell, Document, Table};
use betaline_engine::assessment::{ComponentOutcome, Outcome, Shares, Verdict, YEARS_AHEAD};
use betaline_engine::number::{self, fixed, plain, years_with_unit};
use betaline_engine::project::Stage;
use betaline_engine::{Assessment, Project};

use super::{Changes, actions, advice, assumptions, codes, scope, specification, timeline, words};

pub fn write(document: &mut Document, assessment: &Assessment, changes: Option<&Changes>) {
    let project = assessment.project;
    document.push(headline(assessment));
    document.push(Block::Table(verdicts(assessment)));
    let shares = assessment.components.iter().any(|outcome| outcome.condition.is_some());
    document.caption(format!(
        "{}A life ends when the reliability index β falls below its target. The chance of failure is 10\u{a0}% at β = 1.28, 1\u{a0}% at \
         2.33 and 0.01\u{a0}% at 3.72. For carbonation and chloride, failure means that the bars can start to rust, not that the \
         structure is unsafe. This document supports an engineer's judgement and does not replace it.",
        if shares { "Shares are of the surface. Depassivated bars can rust, and their rust later cracks the cover. " } else { "" }
    ));
    document.warnings(&Vec::from_iter(assessment.warnings().into_iter().filter(|own| own.cause.is_grave())));
    document.push(Block::Charts(timeline::chart(assessment).into_iter().collect()));
    document.section("What the verdicts rest on");
    let rest = [vec![scope::not_checked(project)], assumptions::sentences(assessment)].concat();
    document.push(Block::Bullets(rest));
    document.push(Block::Table(assumptions::deciding(assessment)));
    changes.into_iter().for_each(|changes| changes.write(document));
    assumptions::of_tests(document, assessment);
    codes::overview(document, assessment);
    document.section("The project");
    project.description.iter().for_each(|description| document.paragraph(description));
    document.paragraph(basis(project));
    document.warnings(&project.warnings);
    match assessment.warnings().len() - project.warnings.len() {
        0 => {}
        1 => {
            document.paragraph("One warning stands with its component. Read it before you rely on a verdict.")
        }
        count => document.paragraph(format!(
            "{count} warnings stand with their components. Read them before you rely on a verdict."
        )),
    }
}

pub fn headline(assessment: &Assessment) -> Block {
    let verdicts: Vec<_> = assessment.components.iter().map(ComponentOutcome::verdict).collect();
    let count = |verdict| verdicts.iter().filter(|&&own| own == verdict).count();
    let share = |verdict, one: &str, several: &str| match (count(verdict), verdicts.len()) {
        (0, _) => None,
        (1, 1) => Some(format!("The component {one}.")),
        (1, all) => Some(format!("1 of {all} components {one}.")),
        (count, all) if count == all => Some(format!("Every component {one}.")),
        (count, all) => Some(format!("{count} of {all} components {several}.")),
    };
    let project = assessment.project;
    let within = match project.now > project.design_life {
        true => format!("the {} so far", years_with_unit(project.now)),
        false => format!("the design life of {}", years_with_unit(project.design_life)),
    };
    let is_under =
        |outcome: &&ComponentOutcome| outcome.checks.iter().any(|check| check.is_under_target(project.now));
    let today = match assessment.components.iter().filter(is_under).count() {
        0 => None,
        _ if project.stage == Stage::Design => None,
        1 if verdicts.len() == 1 => Some("It is under its target today.".to_owned()),
        1 => Some("One is under its target today.".to_owned()),
        count => Some(format!("{count} are under their targets today.")),
    };
    let sentences = [
        share(
            Verdict::Missed,
            &format!("misses a target within {within}"),
            &format!("miss a target within {within}"),
        ),
        today,
        share(Verdict::Unknown, "could not be judged", "could not be judged"),
        share(
            Verdict::Met,
            &format!("meets its targets over {within}"),
            &format!("meet their targets over {within}"),
        )
        .filter(|_| count(Verdict::Missed) == 0),
        share(Verdict::NoTarget, "has no target", "have no target"),
    ];
    let worst = verdicts.iter().copied().max().unwrap_or(Verdict::NoTarget);
    Block::Note(words::tone(worst), sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
}

fn verdicts(assessment: &Assessment) -> Table {
    let project = assessment.project;
    let is_new = project.stage == Stage::Design;
    let (verdict, last) = match is_new {
        true => ("As drawn", "What to do, and the specification"),
        false => ("Verdict", "Next action"),
    };
    let life = if is_new && project.now < 1.0 { ">Service life" } else { ">Remaining life" };
    let ahead = format!("Depassivated today, in {} and in {} years", YEARS_AHEAD[1], YEARS_AHEAD[2]);
    let mut table = Table::new(["Component", verdict, &ahead, life, last]);
    for (position, outcome) in assessment.components.iter().enumerate() {
        let Some(governing) = outcome.governing() else { continue };
        let shares = outcome.condition.as_ref().map_or_else(Cell::default, |condition| {
            let line = |share: fn(&Shares) -> f64| {
                condition
                    .ahead
                    .iter()
                    .map(|own| words::share(share(own)).replace("under", "<"))
                    .collect::<Vec<_>>()
                    .join("\u{a0}·\u{a0}")
            };
            Cell::from(line(|own| own.depassivated))
                .with_detail(format!("cracked {}", line(|own| own.cracked)))
        });
        let specified =
            outcome.prescriptions.first().map(|own| specification::line(own, outcome.component, project));
        let life = outcome.life().map(|life| remaining(life, project)).unwrap_or_default();
        table.row([
            Cell::strong(&outcome.component.name).with_detail(&governing.check.name),
            words::verdict(outcome.verdict()).with_detail(index(governing)),
            shares,
            if outcome.verdict() == Verdict::Unknown { Cell::from("not known") } else { life },
            Cell::from(actions::next(assessment, position)).with_detail(specified.unwrap_or_default()),
        ]);
    }
    table.without_empty_columns()
}

fn index(governing: &Outcome) -> String {
    let target =
        governing.target.map(|target| format!(", target\u{a0}{}", fixed(target, 2))).unwrap_or_default();
    match governing.target {
        None if governing.check.formula.degrades() => "the bars do not rust".to_owned(),
        _ => format!(
            "{}\u{a0}{}{target}",
            words::index_name(governing.check.basis),
            number::index(governing.index())
        ),
    }
}

fn remaining(life: ServiceLife<f64>, project: &Project) -> Cell {
    let year = |word: &str, age: f64| {
        project
            .calendar_year(age)
            .filter(|_| age > 0.0)
            .map(|year| format!("{word}\u{a0}{year}"))
            .unwrap_or_default()
    };
    match life {
        ServiceLife::Years(years) if years <= project.now => {
            Cell::from("none").with_detail(year("since", years))
        }
        ServiceLife::Years(years) => {
            Cell::from(years_with_unit(years - project.now)).with_detail(year("until", years))
        }
        ServiceLife::Beyond(years) if years > project.now => {
            number::life(ServiceLife::Beyond(years - project.now)).into()
        }
        _ => "not known".into(),
    }
}

fn basis(project: &Project) -> String {
    let built = project.calendar_year(0.0).map(|year| format!("Built in {year}. ")).unwrap_or_default();
    let built = if project.now >= 1.0 {
        format!("{built}Remaining lives count from its age of {}. ", years_with_unit(project.now))
    } else {
        built
    };
    let assumed = if project.consequence_class.is_given { "" } else { " (assumed)" };
    let class = project.required_class();
    if project.stage == Stage::Service {
        return format!(
            "{built}Design life {} years, at whose end β is given. Consequence class {}{assumed}. Repairs and surveys are planned up to {}.",
            plain(project.design_life),
            project.consequence_name(),
            words::year(project.horizon, project),
        );
    }
    format!(
        "{built}Design life {} years. Consequence class {}{assumed}, which requires execution class {number}, \
         inspection level {number} and design supervision level {number}: {}.",
        plain(project.design_life),
        project.consequence_name(),
        advice::checked_by(class),
        number = class.number(),
    )
}
