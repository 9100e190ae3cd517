//! From a specification to checks whose every input is known. Start with [`Project`].
//!
//! Each reader notes its mistakes and gives `None`, and its caller reads on, so that one run finds all.

mod chain;
mod check;
mod checked;
mod climate;
mod component;
mod correlation;
mod corrosion;
mod custom;
mod drawing;
mod eurocode;
mod groups;
mod input;
mod logo;
mod measurements;
#[cfg(feature = "logo")]
mod picture;
mod redraw;
mod remedy;
mod resolve;
mod root;
mod section;
mod unused;
mod variant;

use betaline_core::decision::{ConsequenceClass, ExecutionClass, Workmanship};
use betaline_core::model::Model;

use crate::diagnostic::Warning;

pub use checked::{
    Accumulation, Check, CheckInput, Evidence, Formula, Origin, Target, is_of_propagation, propagates,
};
pub use eurocode::{Annex, Changes, Detailing, parse_class};
pub use logo::Logo;
pub use measurements::{Measurements, OLDEST};
pub use redraw::Redrawing;
pub use remedy::{Measure, Remedy};
pub use section::Section;

use crate::Error;
use crate::files::Files;
use crate::number::distinct;
use crate::preset::{Cement, Climate, Drawing, ExposureClass, MixLimits, Preset, Site, Variable};
use crate::specification::Specification;
use crate::specification::keys::{self, Kind};

/// The version of the project file that this program writes, and the newest that it reads.
pub const FORMAT: u32 = 1;

/// A structure as its project file describes it, with presets filled in and everything checked.
#[derive(Debug)]
#[non_exhaustive]
pub struct Project {
    #[doc(hidden)]
    pub file: String,
    /// The structure's name.
    pub name: String,
    #[doc(hidden)]
    pub description: Option<String>,
    #[doc(hidden)]
    pub built: Option<Built>,
    #[doc(hidden)]
    pub stage: Stage,
    #[doc(hidden)]
    pub climate: Climate,
    /// The plan's date as a year with its fraction, and as it was typed.
    #[doc(hidden)]
    pub date: Option<f64>,
    #[doc(hidden)]
    pub date_text: Option<String>,
    /// The structure's age at that date, or else at its last reading.
    #[doc(hidden)]
    pub now: f64,
    #[doc(hidden)]
    pub author: Option<String>,
    #[doc(hidden)]
    pub revision: Option<String>,
    #[doc(hidden)]
    pub logo: Option<Logo>,
    #[doc(hidden)]
    pub value: Option<f64>,
    #[doc(hidden)]
    pub currency: Option<String>,
    #[doc(hidden)]
    pub discount_rate: Option<f64>,
    #[doc(hidden)]
    pub annex: Annex,
    /// Every file that was read, with its hash; the project file comes first.
    #[doc(hidden)]
    pub files: Vec<(String, String)>,
    #[doc(hidden)]
    pub design_life: f64,
    /// The age up to which repairs and inspections are planned.
    #[doc(hidden)]
    pub horizon: f64,
    #[doc(hidden)]
    pub consequence_class: Given<ConsequenceClass>,
    #[doc(hidden)]
    pub max_inspection_interval: f64,
    #[doc(hidden)]
    pub workmanship: Given<[Workmanship<f64>; 3]>,
    #[doc(hidden)]
    pub components: Vec<Component>,
    #[doc(hidden)]
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Design,
    Service,
}

impl Stage {
    /// Years with their fractions. Without a date, that of this version stands in, so that a file always gives the
    /// same result.
    pub fn at(built: Option<f64>, date: Option<f64>) -> Self {
        const YEARS_AS_NEW: f64 = 2.0;
        const DATE_OF_VERSION: f64 = 2026.9;
        let is_old = built.is_some_and(|built| date.unwrap_or(DATE_OF_VERSION) - built >= YEARS_AS_NEW);
        if is_old { Self::Service } else { Self::Design }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Service { "service" } else { "design" }
    }
}

/// A setting, and whether the file gave it.
#[derive(Clone, Copy, Debug)]
pub struct Given<T> {
    pub value: T,
    pub is_given: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Built {
    /// With the part of the year that had passed; a bare year counts from its middle.
    pub year: f64,
}

#[derive(Debug)]
pub struct Component {
    pub name: String,
    pub description: Option<String>,
    pub drawing: Drawing,
    pub detailing: Detailing,
    pub value: Option<f64>,
    /// The position of the component that it is compared with.
    pub variant_of: Option<usize>,
    pub remedies: Vec<Remedy>,
    pub section: Option<Section>,
    pub checks: Vec<Check>,
    pub measurements: Vec<Measurements>,
    pub warnings: Vec<Warning>,
}

impl Project {
    /// Checks a specification, reads the files that it names, and fills in the presets.
    pub fn new(specification: &Specification, files: &dyn Files) -> Result<Self, Error> {
        let mut project = specification.checked(&Kind::Table(keys::ROOT), files, root::read)?;
        project.files.splice(..0, specification.hash.clone().map(|hash| (project.file.clone(), hash)));
        project
            .warnings
            .extend(specification.guessed_encoding.map(|encoding| Warning::NotUnicode { encoding }));
        Ok(project)
    }

    /// Reads a project file in any common encoding.
    #[cfg(feature = "disk")]
    pub fn load(path: &std::path::Path) -> Result<Self, Error> {
        Self::new(&Specification::read(path, &crate::files::Disk)?, &crate::files::Disk)
    }

    /// Reads the text of a project file. Messages name `path`, and other files are sought beside it.
    #[cfg(feature = "disk")]
    pub fn parse(path: &std::path::Path, text: &str) -> Result<Self, Error> {
        Self::new(&Specification::from_toml(path, text), &crate::files::Disk)
    }
}

#[doc(hidden)]
impl Project {
    fn site<'a>(&self, drawing: &'a Drawing, model: Model, exposure: Option<ExposureClass>) -> Site<'a> {
        let workmanship = self.workmanship_of(drawing.execution_class);
        let (w_c, is_tested) = (drawing.w_c, drawing.is_tested);
        Site {
            model,
            exposure,
            drawing,
            w_c,
            is_tested,
            workmanship,
            means: &[],
            has_own_rate: false,
            propagates: false,
        }
    }

    pub fn consequence_name(&self) -> String {
        format!("CC{}", self.required_class().number())
    }

    /// The age up to which a target must hold: a structure that has outlived its design life is still in use.
    pub fn judged_life(&self) -> f64 {
        self.design_life.max(self.now)
    }

    /// The usual horizon of a plan that is made at this age.
    pub fn horizon_at(&self, age: f64) -> f64 {
        const YEARS_AHEAD: f64 = 25.0;
        if self.stage == Stage::Service { self.design_life.max(age + YEARS_AHEAD) } else { self.design_life }
    }

    pub fn whole_years(&self) -> Vec<f64> {
        (1..=self.design_life as u32).map(f64::from).collect()
    }

    pub fn required_class(&self) -> ExecutionClass {
        ExecutionClass::required(self.consequence_class.value)
    }

    pub fn workmanship_of(&self, class: ExecutionClass) -> Workmanship<f64> {
        self.workmanship.value[usize::from(class.number()) - 1]
    }

    /// The calendar year in which the structure reaches an age.
    pub fn calendar_year(&self, age: f64) -> Option<i32> {
        self.built.map(|built| (built.year + age).floor() as i32)
    }
}

impl Component {
    /// Those of its drawing and of its checks.
    pub fn exposures(&self) -> Vec<ExposureClass> {
        distinct(
            self.drawing
                .exposure
                .iter()
                .copied()
                .chain(self.checks.iter().filter_map(|check| check.exposure)),
        )
    }

    pub fn mix_limits(&self, project: &Project) -> MixLimits {
        MixLimits::of(&self.exposures(), &project.annex.mixes)
    }

    /// The highest ratio of water to binder that EN 206 allows it, also by the k-value concept.
    pub fn allowed_w_c(&self, project: &Project) -> Option<f64> {
        let counted = self.drawing.cement.as_ref().map_or(1.0, Cement::counted_share);
        self.mix_limits(project).max_w_c.map(|limit| counted * limit.0)
    }

    /// The preset of an assumed input, with one thing of the site changed.
    pub fn preset_if(
        &self,
        change: impl FnOnce(&mut Site),
        check: &Check,
        input: &CheckInput,
        project: &Project,
    ) -> Option<Preset> {
        let given = check.inputs.iter().filter(|input| input.origin == Origin::Given);
        let means: Vec<_> = given.filter_map(|input| Some((input.role()?, input.variable.mean()))).collect();
        let mut site =
            Site { means: &means, ..project.site(&self.drawing, check.formula.ingress()?, check.exposure) };
        change(&mut site);
        site.preset(input.declared?).ok().filter(|_| matches!(input.origin, Origin::Assumed(_)))
    }

    /// The preset of an input at another w/c ratio; `None` unless its value now comes from the mix.
    pub fn preset_at(
        &self,
        w_c: f64,
        check: &Check,
        input: &CheckInput,
        project: &Project,
    ) -> Option<Variable> {
        let preset =
            input.follows_mix.then(|| self.preset_if(|site| site.w_c = Some(w_c), check, input, project))?;
        preset.map(|preset| preset.variable)
    }

    /// The highest ratio that can be ordered and that EN 206 allows, whose preset has at most this mean and
    /// scatters no more than the input does.
    pub fn highest_w_c(
        &self,
        check: &Check,
        input: &CheckInput,
        mean: f64,
        project: &Project,
    ) -> Option<f64> {
        const ORDERABLE: [f64; 7] = [0.65, 0.60, 0.55, 0.50, 0.45, 0.40, 0.35];
        let allowed = self.allowed_w_c(project).unwrap_or(f64::INFINITY);
        let cov = |variable: &Variable| variable.distribution.moments().sd / variable.mean();
        let is_enough = |&w_c: &f64| {
            let preset = self.preset_at(w_c, check, input, project).filter(|_| w_c <= allowed + 1e-9);
            preset.is_some_and(|preset| preset.mean() <= mean && cov(&preset) <= cov(&input.variable) + 1e-9)
        };
        ORDERABLE.into_iter().find(is_enough)
    }
}
