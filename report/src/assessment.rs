//! The engine's assessment, with its outputs.

use betaline_engine::results::Results;
use betaline_engine::{Error, Project};

use crate::{plan, render};

/// The indices, service lives and recommendations of a project.
#[derive(Debug)]
pub struct Assessment<'p>(betaline_engine::Assessment<'p>);

impl<'p> Assessment<'p> {
    /// Computes every check for each whole year of the design life.
    pub fn new(project: &'p Project) -> Result<Self, Error> {
        betaline_engine::Assessment::new(project).map(Self)
    }

    /// Whether every check that has a target is known to meet it over the whole design life.
    pub fn meets_every_target(&self) -> bool {
        self.0.meets_every_target()
    }

    /// Its numbers, as types.
    pub fn results(&self) -> Results {
        Results::of(&self.0)
    }

    /// The quality-control plan, or in service the condition report, as one HTML file that needs no network.
    pub fn to_html(&self) -> Result<String, Error> {
        render::html(&plan::document(&self.0, None))
    }

    /// The same as an A4 PDF. A character that its font lacks is printed as �.
    pub fn to_pdf(&self) -> Result<Vec<u8>, Error> {
        render::pdf(&plan::document(&self.0, None)).map(|pdf| pdf.bytes)
    }

    /// The results as JSON.
    pub fn to_json(&self) -> String {
        self.results().to_json()
    }

    /// The curves as CSV, with a row for each check and year.
    pub fn to_csv(&self) -> Result<Vec<u8>, Error> {
        render::curves(&self.results())
    }
}
