//! The first page: each component's verdict, and what to do about it.

use super::{advice, words};
use crate::assessment::{ComponentOutcome, Execution, Verdict};
use crate::document::{Block, Cell, Document, Table};
use crate::number::{plain, years_with_unit};
use crate::{Assessment, Project};

pub fn write(document: &mut Document, assessment: &Assessment) {
    let project = assessment.project;
    document.section("Verdict");
    document.push(headline(assessment));
    document.push(Block::Table(verdicts(assessment)));
    document.caption(
        "The reliability index β measures the chance of failure: 10 % at 1.28, 1 % at 2.33 and 0.01 % at 3.72. \
         The service life ends when the index falls below its target. For carbonation and chloride, failure \
         means that the bars can start to rust, not that the structure is unsafe.",
    );
    let actions: Vec<_> =
        assessment.components.iter().filter_map(|outcome| action(outcome, project)).collect();
    if !actions.is_empty() {
        document.section("What to do");
        document.push(Block::Bullets(actions));
    }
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
    let within = format!("the design life of {}", years_with_unit(assessment.project.design_life));
    let sentences = [
        share(
            Verdict::Missed,
            &format!("misses a target within {within}"),
            &format!("miss a target within {within}"),
        ),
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
    let index = format!(">β at {}", years_with_unit(project.design_life));
    let mut table = Table::new([
        "Component",
        "Verdict",
        "Governing check",
        &index,
        ">Target",
        ">Service life",
        ">Execution class",
    ]);
    for outcome in &assessment.components {
        let Some(governing) = outcome.governing() else { continue };
        let Execution { required, recommended } = outcome.execution;
        let required = if recommended == Some(required) {
            String::new()
        } else {
            format!("{}\u{a0}is required", required.number())
        };
        table.row([
            Cell::strong(&outcome.component.name),
            words::verdict(outcome.verdict()),
            governing.check.name.as_str().into(),
            words::index(governing),
            words::target(governing).into(),
            words::life(governing, project),
            Cell::from(words::recommended_class(outcome.execution)).with_detail(required),
        ]);
    }
    table.without_empty_columns()
}

fn action(outcome: &ComponentOutcome, project: &Project) -> Option<String> {
    let governing = outcome.governing().filter(|governing| governing.verdict > Verdict::Met)?;
    let steps = match outcome
        .execution
        .recommended
        .filter(|_| governing.as_designed().0 == Verdict::Missed && governing.learnt.is_none())
    {
        Some(class) => Some(advice::build_to(class, project)),
        None if governing.learnt.is_some() => super::readings::change(governing, project),
        None => advice::remedies(governing),
    };
    let steps: Vec<_> = steps.into_iter().chain(advice::first_inspection(governing, project)).collect();
    let text = if steps.is_empty() { "See the warnings of its checks.".to_owned() } else { steps.join(" ") };
    Some(format!("{}: {text}", outcome.component.name))
}

fn basis(project: &Project) -> String {
    let built = project.calendar_year(0.0).map(|year| format!("Built in {year}. ")).unwrap_or_default();
    let assumed = if project.consequence_class.is_given { "" } else { " (assumed)" };
    let class = project.required_class();
    format!(
        "{built}Design life {} years. Consequence class {}{assumed}, which requires execution class {number}, \
         inspection level {number} and design supervision level {number}: {}.",
        plain(project.design_life),
        project.consequence_name(),
        advice::checked_by(class),
        number = class.number(),
    )
}
