//! A check whose every input is known.

use betaline_core::distribution::Distribution;
use betaline_core::model::{Expression, Input, Instruction, Model};
use betaline_core::reliability::{Basis, Correlation, LimitState, Period, Settings};
use betaline_core::updating::{CorrodingFlexure, Population, Spot, Updated};

use crate::Error;
use crate::preset::{Exposure, Variable};

#[derive(Clone, Debug)]
pub struct Check {
    pub name: String,
    pub formula: Formula,
    pub exposure: Option<Exposure>,
    pub inputs: Vec<CheckInput>,
    pub correlations: Vec<Correlation<f64>>,
    /// Only an assessment fills this in.
    pub evidence: Option<Box<Evidence>>,
    pub target: Target,
    pub basis: Basis,
    pub settings: Settings,
    pub wants_sobol_indices: bool,
    pub warnings: Vec<String>,
}

/// What readings of the front have taught.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub population: Option<Population<f64>>,
    pub spot: Spot<f64>,
}

#[derive(Clone, Debug)]
pub enum Formula {
    BuiltIn(Model),
    /// Bending, with the corrosion that this model starts. Its inputs come first.
    Corroding(Model),
    Custom {
        text: String,
        period: Period,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    None,
    Given(f64),
    /// From the standards.
    Standard(f64),
    /// The index of another component's check at the design life.
    Reference {
        component: usize,
        check: usize,
    },
}

#[derive(Clone, Debug)]
pub struct CheckInput {
    pub name: String,
    /// `None` for an input of a custom limit state.
    pub declared: Option<&'static Input>,
    pub unit: String,
    pub variable: Variable,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Given,
    /// With its source.
    Assumed(String),
    Default,
    /// Updated by this many readings.
    Measured(f64),
}

impl Formula {
    pub const CUSTOM: &'static str = "custom";

    pub fn name(&self) -> &'static str {
        self.model().map_or(Self::CUSTOM, Model::name)
    }

    pub fn model(&self) -> Option<Model> {
        match *self {
            Self::BuiltIn(model) => Some(model),
            Self::Corroding(_) => Some(Model::Flexure),
            Self::Custom { .. } => None,
        }
    }

    /// The model of carbonation or chloride ingress in it, if there is one.
    pub fn ingress(&self) -> Option<Model> {
        match *self {
            Self::BuiltIn(model) if self.degrades() => Some(model),
            Self::Corroding(model) => Some(model),
            _ => None,
        }
    }

    /// Whether it is a built-in model of a resistance that falls with age.
    pub fn weakens(&self) -> bool {
        matches!(self, Self::Corroding(_) | Self::BuiltIn(Model::AgeingSlab))
    }

    pub fn period(&self) -> Period {
        match *self {
            Self::BuiltIn(model) => model.limit_state::<f64>().period(),
            Self::Corroding(_) => Period::Annual,
            Self::Custom { period, .. } => period,
        }
    }

    /// Whether it is a built-in model of carbonation or chloride ingress.
    pub fn degrades(&self) -> bool {
        self.model().is_some() && self.period() == Period::Point
    }
}

/// A check's limit state, which an expression has to be compiled for.
pub enum Compiled<'a> {
    BuiltIn(Model),
    Updated(Updated<'a, f64>),
    Corroding(Box<CorrodingFlexure<'a, f64>>),
    Custom(Expression<'a, f64>),
}

impl Compiled<'_> {
    pub fn limit_state(&self) -> LimitState<'_, f64> {
        match self {
            Self::BuiltIn(model) => model.limit_state(),
            Self::Updated(updated) => updated.limit_state(),
            Self::Corroding(chain) => chain.limit_state(),
            Self::Custom(expression) => expression.limit_state(),
        }
    }
}

impl Check {
    pub fn distributions(&self) -> Vec<Distribution<f64>> {
        self.inputs.iter().map(|input| input.variable.distribution.clone()).collect()
    }

    pub fn input(&self, name: &str) -> Option<&CheckInput> {
        self.inputs.iter().find(|input| input.name == name)
    }

    /// The durability check within it.
    pub fn of_ingress(&self) -> Option<Self> {
        let model = self.formula.ingress()?;
        let count = model.inputs().len();
        let correlations =
            self.correlations.iter().filter(|pair| pair.first.max(pair.second) < count).copied().collect();
        Some(Self {
            formula: Formula::BuiltIn(model),
            inputs: self.inputs[..count].to_vec(),
            correlations,
            ..self.clone()
        })
    }

    /// The model with its readings of the front, if it has any.
    pub fn updated(&self) -> Option<Updated<'_, f64>> {
        let Evidence { population, spot } = self.evidence.as_deref()?;
        let updated = Updated::new(self.formula.ingress()?).ok()?.with_spot(spot);
        Some(population.as_ref().map_or(updated, |population| updated.with_population(population)))
    }

    /// For bending with corrosion.
    pub fn chain(&self) -> Option<CorrodingFlexure<'_, f64>> {
        let Formula::Corroding(model) = self.formula else { return None };
        self.updated().or_else(|| Updated::new(model).ok()).map(CorrodingFlexure::new)
    }

    pub fn compile<'a>(&'a self, code: &'a mut Vec<Instruction<f64>>) -> Result<Compiled<'a>, Error> {
        match &self.formula {
            Formula::BuiltIn(model) => {
                Ok(self.updated().map_or(Compiled::BuiltIn(*model), Compiled::Updated))
            }
            Formula::Corroding(_) => self
                .chain()
                .map(|chain| Compiled::Corroding(chain.into()))
                .ok_or_else(|| Error::internal("no durability model")),
            Formula::Custom { text, period } => {
                code.resize(text.len(), Instruction::default());
                let names: Vec<_> = self.inputs.iter().map(|input| input.name.as_str()).collect();
                Expression::compile(text, &names, *period, code)
                    .map(Compiled::Custom)
                    .map_err(Error::internal)
            }
        }
    }
}

impl CheckInput {
    pub fn new(declared: &'static Input, variable: Variable, origin: Origin) -> Self {
        Self {
            name: declared.name.to_owned(),
            declared: Some(declared),
            unit: declared.unit.symbol().to_owned(),
            variable,
            origin,
        }
    }

    pub fn meaning(&self) -> &str {
        self.declared.map_or(&self.name, |declared| declared.meaning)
    }
}

/// Whether a durability check with these inputs goes on beyond depassivation.
pub fn propagates(inputs: &[CheckInput]) -> bool {
    inputs.iter().any(|input| {
        input.declared.is_some() && input.name == "corrosion_limit" && input.variable.mean() > 0.0
    })
}
