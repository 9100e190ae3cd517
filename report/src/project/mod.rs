//! The project file. Start with [`Project`]; `keys` lists what a file may hold.
//!
//! Each reader notes its mistakes and gives `None`, and its caller reads on, so that one run finds all.

mod check;
mod component;
mod correlation;
mod custom;
mod field;
mod input;
mod keys;
mod measurements;
mod resolve;
mod root;
mod schema;
mod syntax;

use std::path::Path;

use betaline_core::decision::{ConsequenceClass, ExecutionClass, Workmanship};
use betaline_core::distribution::Distribution;
use betaline_core::model::{Expression, Input, Instruction, Mechanism, Model};
use betaline_core::reliability::{Basis, Correlation, LimitState, Period, Settings};
use betaline_core::updating::{Population, Spot, Updated};

pub(crate) use keys::model_names;
pub(crate) use measurements::Measurements;
pub(crate) use schema::schema;

use crate::Error;
use crate::preset::{Cement, Exposure, ResistanceClass, Site, Variable};
use crate::source::{self, Mistakes};

/// The version of the project file that this program writes, and the newest that it reads.
pub(crate) const FORMAT: u32 = 1;
const LARGEST_FILE: u64 = 10_000_000;
const SPLIT_IT: &str = "a project file may have 10 MB and 10,000 components; split it into several";

/// A structure as its project file describes it, with presets filled in and everything checked.
#[derive(Debug)]
pub struct Project {
    pub(crate) file: String,
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    pub(crate) built: Option<Built>,
    pub(crate) design_life: f64,
    pub(crate) consequence_class: Given<ConsequenceClass>,
    pub(crate) max_inspection_interval: f64,
    pub(crate) workmanship: Given<[Workmanship<f64>; 3]>,
    pub(crate) components: Vec<Component>,
    pub(crate) warnings: Vec<String>,
}

/// A setting, and whether the file gave it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Given<T> {
    pub value: T,
    pub is_given: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Built {
    /// With the part of the year that had passed; a bare year counts from its middle.
    pub year: f64,
}

#[derive(Debug)]
pub(crate) struct Component {
    pub name: String,
    pub description: Option<String>,
    pub drawing: Drawing,
    pub checks: Vec<Check>,
    pub measurements: Vec<Measurements>,
    pub warnings: Vec<String>,
}

/// The short form of a component.
#[derive(Debug)]
pub(crate) struct Drawing {
    pub exposure: Vec<Exposure>,
    pub cement: Option<Cement>,
    pub w_c: Option<f64>,
    pub resistance_classes: Vec<ResistanceClass>,
    pub nominal_cover: Option<f64>,
    pub min_cover: Option<f64>,
    /// The class that it is built to.
    pub execution_class: ExecutionClass,
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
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
pub(crate) struct Evidence {
    pub population: Option<Population<f64>>,
    pub spot: Spot<f64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    BuiltIn(Model),
    Custom { text: String, period: Period },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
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
pub(crate) struct CheckInput {
    pub name: String,
    /// `None` for an input of a custom limit state.
    pub declared: Option<&'static Input>,
    pub unit: String,
    pub variable: Variable,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    Given,
    /// With its source.
    Assumed(String),
    Default,
    /// Updated by this many readings.
    Measured(f64),
}

impl Project {
    /// Reads a project file in any common encoding.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let not_text = || {
            Error::new(
                format!("{} is not a text file", path.display()),
                "give a project file; `report init` lists examples",
            )
        };
        let decoded =
            source::decode(&source::read_limited(path, LARGEST_FILE, SPLIT_IT)?).ok_or_else(not_text)?;
        let mut project = Self::parse(path, &decoded.text)?;
        project.warnings.extend(decoded.guessed.map(|encoding| {
            format!("The project file is not in UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8.")
        }));
        Ok(project)
    }

    /// Reads the text of a project file. Messages name `path`, and other files are sought beside it.
    pub fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        // Text pasted from a web page or a word processor has spaces that TOML does not know.
        let text = &text.replace('\u{a0}', " ");
        let mistakes = Mistakes::new(path, text);
        let document = syntax::parse(text, &mistakes);
        mistakes.finish(document.and_then(|document| root::read(&field::Field::root(&document, &mistakes))))
    }

    pub(crate) fn consequence_name(&self) -> String {
        format!("CC{}", self.required_class().number())
    }

    pub(crate) fn whole_years(&self) -> Vec<f64> {
        (1..=self.design_life as u32).map(f64::from).collect()
    }

    pub(crate) fn required_class(&self) -> ExecutionClass {
        ExecutionClass::required(self.consequence_class.value)
    }

    pub(crate) fn workmanship_of(&self, class: ExecutionClass) -> Workmanship<f64> {
        self.workmanship.value[usize::from(class.number()) - 1]
    }

    /// The calendar year in which the structure reaches an age.
    pub(crate) fn calendar_year(&self, age: f64) -> Option<i32> {
        self.built.map(|built| (built.year + age).floor() as i32)
    }
}

impl Drawing {
    fn site(&self, mechanism: Mechanism, exposure: Option<Exposure>, project: &Project) -> Site<'_> {
        Site {
            mechanism,
            exposure,
            cement: self.cement.as_ref(),
            w_c: self.w_c,
            resistance_classes: &self.resistance_classes,
            nominal_cover: self.nominal_cover,
            execution_class: self.execution_class,
            workmanship: project.workmanship_of(self.execution_class),
            ageing: None,
        }
    }
}

impl Component {
    /// The preset of an input at another w/c ratio; `None` unless its value now comes from the mix.
    pub fn preset_at(
        &self,
        w_c: f64,
        check: &Check,
        input: &CheckInput,
        project: &Project,
    ) -> Option<Variable> {
        let site = self.drawing.site(check.formula.mechanism()?, check.exposure, project);
        let preset = |w_c| Site { w_c, ..site }.preset(&input.name).ok().map(|preset| preset.variable);
        let is_from_mix = input.origin != Origin::Given && preset(None).is_none();
        preset(Some(w_c)).filter(|_| is_from_mix)
    }

    /// The highest tabulated ratio whose preset has at most this mean.
    pub fn highest_w_c(
        &self,
        check: &Check,
        input: &CheckInput,
        mean: f64,
        project: &Project,
    ) -> Option<f64> {
        let is_enough = |&w_c: &f64| {
            self.preset_at(w_c, check, input, project).is_some_and(|preset| preset.mean() <= mean)
        };
        [0.65, 0.60, 0.55, 0.50, 0.45, 0.40].into_iter().find(is_enough)
    }
}

impl Formula {
    pub const CUSTOM: &'static str = "custom";

    pub fn name(&self) -> &'static str {
        self.model().map_or(Self::CUSTOM, Model::name)
    }

    pub fn model(&self) -> Option<Model> {
        match *self {
            Self::BuiltIn(model) => Some(model),
            Self::Custom { .. } => None,
        }
    }

    pub fn mechanism(&self) -> Option<Mechanism> {
        self.model().map(|model| model.description().mechanism)
    }

    pub fn period(&self) -> Period {
        match *self {
            Self::BuiltIn(model) => model.limit_state::<f64>().period(),
            Self::Custom { period, .. } => period,
        }
    }

    /// Whether it is a built-in model of carbonation or chloride ingress.
    pub fn degrades(&self) -> bool {
        self.model().is_some() && self.period() == Period::Point
    }
}

/// A check's limit state, which an expression has to be compiled for.
pub(crate) enum Compiled<'a> {
    BuiltIn(Model),
    Updated(Updated<'a, f64>),
    Custom(Expression<'a, f64>),
}

impl Compiled<'_> {
    pub fn limit_state(&self) -> LimitState<'_, f64> {
        match self {
            Self::BuiltIn(model) => model.limit_state(),
            Self::Updated(updated) => updated.limit_state(),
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

    /// The model with its readings of the front, if it has any.
    pub fn updated(&self) -> Option<Updated<'_, f64>> {
        let Evidence { population, spot } = self.evidence.as_deref()?;
        let updated = Updated::new(self.formula.model()?).ok()?.with_spot(spot);
        Some(population.as_ref().map_or(updated, |population| updated.with_population(population)))
    }

    pub fn compile<'a>(&'a self, code: &'a mut Vec<Instruction<f64>>) -> Result<Compiled<'a>, Error> {
        match &self.formula {
            Formula::BuiltIn(model) => {
                Ok(self.updated().map_or(Compiled::BuiltIn(*model), Compiled::Updated))
            }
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
