//! The parts of a plan that the page shows while a project is typed.

use betaline_document::{Block, Document, Mark, Tone};
use betaline_engine::assessment::Outcome;
use betaline_engine::diagnostic::Warning;
use betaline_engine::project::Component;
use betaline_engine::{Assessment, Project, number};

use super::{charts, comparisons, overview, readings, remedies, words};

/// Each check's verdict and charts. The checks of an `original` are drawn beside those of its variant.
pub fn of_component(
    (component, checks, warnings): (&Component, &[Outcome], &[Warning]),
    original: Option<(&Component, &[Outcome])>,
    project: &Project,
) -> Document {
    let mut document = Document::default();
    let mut worst_first: Vec<_> = checks.iter().collect();
    worst_first.sort_by(|a, b| a.worse_first(b));
    for outcome in worst_first {
        document.subsection(&outcome.check.name);
        let twin = original.and_then(|(original, checks)| {
            Some((&original.name, checks.iter().find(|other| other.check.name == outcome.check.name)?))
        });
        let unmeasured = twin.filter(|(_, twin)| twin.prior.is_some() && outcome.prior.is_none());
        if let Some((name, twin)) = unmeasured {
            let index = number::index(twin.as_designed().1);
            document.push(Block::Note(
                Tone::Warning,
                format!("This is without the readings, which are of “{name}” as it stands. Compare it with “{name}” without them, whose index is {index}."),
            ));
        }
        document.push(Block::Note(words::tone(outcome.verdict), words::finding(outcome, project)));
        let mut charts = charts::of_check(component, outcome, project);
        if let Some((name, twin)) = twin {
            let (forecast, name) = match unmeasured {
                Some(_) => (twin.designed(), format!("{name} without its readings")),
                None => {
                    document.caption(format!("“{name}”: {}", words::finding(twin, project)));
                    (&twin.forecast, name.clone())
                }
            };
            let curve = charts::index_curve(&forecast.chart, twin.check.basis);
            if let Some(chart) = charts.first_mut().filter(|chart| chart.title == charts::INDEX) {
                chart.layers.insert(0, Mark::Curve(curve, comparisons::PENS[1]).named(name));
            }
        }
        document.push(Block::Charts(charts));
        readings::change(outcome, project).into_iter().for_each(|change| document.paragraph(change));
        document.warnings(&outcome.warnings);
    }
    document.warnings(warnings);
    document
}

/// The plan's first page, with the remedies and the variants.
pub fn of_project(assessment: &Assessment) -> Document {
    let mut document = Document::default();
    overview::write(&mut document, assessment, None);
    for outcome in assessment.components.iter().filter(|outcome| !outcome.remedies.is_empty()) {
        document.section(format!("Remedies for {}", outcome.component.name));
        document.push(Block::Table(remedies::table(outcome, assessment.project)));
    }
    comparisons::variants(&mut document, assessment);
    document
}
