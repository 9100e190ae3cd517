//! Puts an assessment into words, tables and charts. Start with [`document`].

mod advice;
mod appendix;
mod catalogue;
mod charts;
mod check;
mod component;
mod inputs;
mod overview;
mod readings;
mod summary;
mod words;

pub(crate) use catalogue::{model_list, model_page};
pub use charts::{LIMIT, MAIN, SECOND};
pub(crate) use summary::summary;

use crate::Assessment;
use crate::document::Document;

/// The quality-control plan.
pub(crate) fn document(assessment: &Assessment) -> Document {
    let project = assessment.project;
    let mut document = Document {
        title: project.name.clone(),
        subtitle: "Quality-control plan".to_owned(),
        footer: project.name.clone(),
        blocks: Vec::new(),
    };
    overview::write(&mut document, assessment);
    for outcome in &assessment.components {
        component::write(&mut document, outcome, project);
    }
    appendix::write(&mut document, assessment);
    document
}
