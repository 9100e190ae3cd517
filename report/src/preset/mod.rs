//! Published values for the inputs that a drawing does not give. Start with [`Site::preset`].

mod carbonation;
mod cement;
mod chloride;
mod classes;
mod drawing;
mod simplified;
mod slab;
mod variable;

use betaline_core::decision::Workmanship;
use betaline_core::distribution::{Distribution, DistributionError, Family, Moments};
use betaline_core::model::{Mechanism, Model};

pub use cement::Cement;
pub use classes::{Exposure, ResistanceClass};
pub use drawing::Drawing;
pub use slab::{Building, CONDITIONS, USES};
pub use variable::Variable;

use crate::number::plain;

/// Seconds in a year of 365.25 days.
pub const SECONDS_PER_YEAR: f64 = 31_557_600.0;
/// Turns m²/s into mm²/a.
pub const SI_DIFFUSIVITY: f64 = 1e6 * SECONDS_PER_YEAR;

/// The w/c ratios at which the tables for `r_acc` and `d_rcm` have values.
const TABLE_RATIOS: [f64; 5] = [0.40, 0.45, 0.50, 0.55, 0.60];

/// A resistance class's number is the 90 % fractile of a quantity whose CoV is 0.3.
const XRC_FRACTILE_OVER_MEAN: f64 = 1.385;

/// What the drawings say about one face of a component, for one model.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub model: Model,
    pub exposure: Option<Exposure>,
    pub drawing: &'a Drawing,
    /// In place of the drawing's, for asking what another ratio would give.
    pub w_c: Option<f64>,
    pub workmanship: Workmanship<f64>,
    /// The means of the inputs that the file gives.
    pub means: &'a [(&'static str, f64)],
    /// Whether the check goes on beyond depassivation.
    pub propagates: bool,
}

pub struct Preset {
    pub variable: Variable,
    pub source: String,
}

/// Why there is no preset.
#[derive(Clone, Debug, PartialEq)]
pub enum Gap {
    /// There never is one for this input.
    NoPreset,
    /// It needs this key of the component.
    Needs(&'static str),
    /// The tables do not reach this value of this key.
    Outside { key: &'static str, reason: String },
}

type Lookup = Result<Preset, Gap>;

impl Site<'_> {
    pub fn propagating(self) -> Self {
        Self { propagates: true, ..self }
    }

    pub fn preset(&self, input: &str) -> Lookup {
        let class = self.drawing.execution_class.number();
        match (input, self.mechanism()) {
            ("cover", _) => {
                let nominal = self.drawing.nominal_cover.ok_or(Gap::Needs("cover"))?;
                let variable = Variable::new(Family::Normal, nominal, self.workmanship.cover_sd);
                found(variable, format!("nominal cover given; sd of execution class {class}"))
            }
            ("curing_days", _) => {
                found(Variable::constant(self.workmanship.curing_days), format!("execution class {class}"))
            }
            ("curing_factor", _) => found(
                Variable::constant(self.workmanship.curing_factor()),
                format!("Vořechovská et al., section 3.3, for execution class {class}"),
            ),
            ("corrosion_rate" | "corrosion_limit", _) if self.propagates => {
                simplified::corrosion(self, input)
            }
            _ if matches!(self.model, Model::CarbonationRate | Model::ChlorideRate) => {
                simplified::preset(self, input)
            }
            (_, Mechanism::Carbonation) => carbonation::preset(self, input),
            (_, Mechanism::Chloride) => chloride::preset(self, input),
            _ => slab::preset(self, input),
        }
    }

    fn mechanism(&self) -> Mechanism {
        self.model.description().mechanism
    }

    fn given(&self, input: &str) -> Option<f64> {
        self.means.iter().find(|given| given.0 == input).map(|given| given.1)
    }

    fn resistance_class(&self) -> Option<&ResistanceClass> {
        self.drawing.resistance_classes.iter().find(|class| class.mechanism == self.mechanism())
    }

    fn exposure(&self) -> Result<Exposure, Gap> {
        self.exposure.ok_or(Gap::Needs("exposure"))
    }

    fn cement(&self) -> Result<&Cement, Gap> {
        self.drawing.cement.as_ref().ok_or(Gap::Needs("cement"))
    }

    fn w_c(&self, lowest: f64, highest: f64) -> Result<f64, Gap> {
        let w_c = self.w_c.ok_or(Gap::Needs("w_c"))?;
        let reason = format!("the table covers w/c {lowest:.2} to {highest:.2}, not {}", plain(w_c));
        if (lowest - 1e-9..=highest + 1e-9).contains(&w_c) {
            Ok(w_c)
        } else {
            Err(Gap::Outside { key: "w_c", reason })
        }
    }

    /// Linear between the values at [`TABLE_RATIOS`].
    fn by_w_c(&self, values: [f64; 5]) -> Result<f64, Gap> {
        let position = (self.w_c(TABLE_RATIOS[0], TABLE_RATIOS[4])? - TABLE_RATIOS[0]) / 0.05;
        let before = (position as usize).min(3);
        Ok(values[before] + (position - before as f64) * (values[before + 1] - values[before]))
    }
}

fn found(variable: Result<Variable, DistributionError>, source: impl Into<String>) -> Lookup {
    variable.map(|variable| Preset { variable, source: source.into() }).map_err(|_| Gap::NoPreset)
}

fn not_tabulated(cement: &Cement, covered: &str) -> Gap {
    Gap::Outside { key: "cement", reason: format!("the table covers {covered}, not {}", cement.name) }
}

impl Variable {
    fn new(family: Family<f64>, mean: f64, sd: f64) -> Result<Self, DistributionError> {
        Self::of_family(family, Moments::with_sd(mean, sd))
    }

    fn with_cov(family: Family<f64>, mean: f64, cov: f64) -> Result<Self, DistributionError> {
        Self::of_family(family, Moments::with_cov(mean, cov))
    }

    pub fn constant(value: f64) -> Result<Self, DistributionError> {
        Ok(Self {
            family: Self::CONSTANT,
            distribution: Distribution::constant(value)?,
            min: None,
            max: None,
            archive: None,
        })
    }
}
