//! Puts an assessment into words, tables and charts. Start with [`document`].

mod actions;
mod advice;
mod appendix;
mod assumptions;
mod catalogue;
mod changes;
mod charts;
mod check;
mod checklist;
mod classes;
mod codes;
mod comparisons;
mod component;
mod condition;
mod cover;
pub(crate) mod glance;
mod inputs;
mod overview;
mod profiles;
mod readings;
mod record;
mod remedies;
mod schedule;
mod scope;
mod section;
mod site;
mod specification;
mod summary;
mod timeline;
mod words;

pub(crate) use catalogue::{model_list, model_page};
pub(crate) use changes::Changes;
pub(crate) use classes::write as classes;
pub(crate) use cover::steps as cover_steps;
pub(crate) use record::record;
pub(crate) use summary::summary;
pub(crate) use words::{amount, capitalised, month, usual_unit, verdict};

use betaline_document::{Block, Cell, Document, Table};
use betaline_engine::project::Stage;
use betaline_engine::readings::day_of;
use betaline_engine::{Assessment, Project};

/// The quality-control plan of a new structure, or the condition report of one in service.
pub(crate) fn document(assessment: &Assessment, changes: Option<&Changes>) -> Document {
    let (project, is_new) = (assessment.project, assessment.project.stage == Stage::Design);
    let mut document = headed(project, if is_new { "Quality-control plan" } else { "Condition report" });
    overview::write(&mut document, assessment, changes);
    document.push(Block::Contents);
    for (outcome, action) in assessment.components.iter().zip(&assessment.actions) {
        component::write(&mut document, outcome, action, project);
    }
    comparisons::variants(&mut document, assessment);
    schedule::write(&mut document, assessment);
    if is_new {
        checklist::write(&mut document, assessment);
    }
    sign_off(
        &mut document,
        &[("Prepared", project.author.as_deref()), ("Checked", None), ("Approved", None)],
    );
    appendix::write(&mut document, assessment);
    document
}

/// With the project's name, author, revision, date and logo.
fn headed(project: &Project, kind: &str) -> Document {
    let revision = project.revision.as_ref().map(|revision| format!("Revision {revision}"));
    let joined = |parts: &[&Option<String>]| {
        parts.iter().filter_map(|part| part.as_deref()).collect::<Vec<_>>().join(" · ")
    };
    let mut document = Document::titled(&project.name);
    document.subtitle = kind.to_owned();
    document.byline = joined(&[&project.author, &revision, &project.date_text]);
    document.date = project.date.and_then(day_of).map(|day| (day.year(), day.month(), day.day()));
    document.logo = project
        .logo
        .as_ref()
        .and_then(|logo| betaline_document::Picture::new(logo.width, logo.height, logo.rgb.clone()));
    document.footer = joined(&[&revision, &Some(project.name.clone())]);
    document
}

/// Each role with its name, if that is known.
fn sign_off(document: &mut Document, roles: &[(&str, Option<&str>)]) {
    document.section("Sign-off");
    let mut table = Table::new(["", "Name", "Date", "Signature"]);
    for &(role, name) in roles {
        table.row([
            Cell::strong(role),
            name.map_or_else(Cell::blank, Cell::from),
            Cell::blank(),
            Cell::blank(),
        ]);
    }
    document.push(Block::Table(table));
}
