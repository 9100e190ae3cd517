//! The results of an assessment, as plain owned data. Start with [`Results`].
//!
//! Their serde form is the JSON of `report assess --json`, field for field. Users script against those keys, so
//! fields are added and never changed. Ages and lives are in years.

mod advice;
mod check;
mod codes;
mod component;
mod curve;
mod schedule;

use serde::{Serialize, Serializer};

use crate::diagnostic::Warning;

pub use self::advice::{Lot, NextAction, PassRule, Resized, Shares, Specified, Way};
pub use self::check::{
    Check, ConcreteTest, ConfirmingReading, Depassivated, DesignValues, Fix, Input, Prospect, Sensitivity,
    Updating,
};
pub use self::codes::{Eurocode, EurocodeTables, Mix, MixLimit, TableCell, TabulatedCover};
pub use self::component::{
    Acceptance, Bar, Component, Cost, ExecutionClasses, Life, Profile, Remedy, Section, System,
};
pub use self::curve::{Estimate, Point};
pub use self::schedule::{Limit, Measurement, Task, Visit};
use crate::Assessment;
#[doc(inline)]
pub use crate::assessment::{ActionKind, Compliance, LotVerdict, Property, Verdict};
use crate::number::rounded;

const FORMAT: u32 = 1;
/// More than any input is known to, and few enough to be the same on every machine.
const DIGITS: usize = 6;

/// A number to six significant digits. A whole one is written without a fraction.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Figure(f64);

impl Figure {
    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl From<f64> for Figure {
    fn from(value: f64) -> Self {
        Self(rounded(value, DIGITS))
    }
}

impl std::fmt::Display for Figure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// Up to here, an f64 holds every whole number.
        const EXACT: f64 = 1e15;
        if self.0.fract() == 0.0 && self.0.abs() < EXACT {
            serializer.serialize_i64(self.0 as i64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

fn optional(value: Option<f64>) -> Option<Figure> {
    value.map(Figure::from)
}

/// Everything that an assessment found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this form.
    pub format: u32,
    /// What was assessed.
    pub project: Structure,
    /// In the order of the project.
    pub components: Vec<Component>,
    /// The inspections, in order of time.
    pub schedule: Vec<Visit>,
    /// Those about the project as a whole.
    pub warnings: Vec<Warning>,
}

/// The structure as a whole.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Structure {
    /// As the project has it.
    pub name: String,
    /// The age up to which the targets must hold.
    pub design_life: Figure,
    /// "CC1", "CC2" or "CC3".
    pub consequence_class: String,
    /// At the plan's date, or else at the last reading.
    pub age: Figure,
    /// Of values and costs.
    pub currency: Option<String>,
    /// "design" or "service".
    pub stage: &'static str,
    /// The age up to which repairs and inspections are planned.
    pub horizon: Figure,
    /// As the project has it.
    pub revision: Option<String>,
    /// The plan's date, as the project has it.
    pub date: Option<String>,
}

impl Results {
    /// As `report assess --json` prints them.
    pub fn to_json(&self) -> String {
        // Nothing in them can fail to be written.
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// They no longer borrow the project.
    pub fn of(assessment: &Assessment) -> Self {
        let project = assessment.project;
        Self {
            format: FORMAT,
            project: Structure {
                name: project.name.clone(),
                design_life: project.design_life.into(),
                consequence_class: project.consequence_name(),
                age: project.now.into(),
                currency: project.currency.clone(),
                stage: project.stage.name(),
                horizon: project.horizon.into(),
                revision: project.revision.clone(),
                date: project.date_text.clone(),
            },
            components: (0..assessment.components.len()).map(|at| Component::of(assessment, at)).collect(),
            schedule: assessment.visits.iter().map(|visit| Visit::of(visit, project)).collect(),
            warnings: project.warnings.clone(),
        }
    }
}
