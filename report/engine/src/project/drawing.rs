//! A component's short form: its exposure, concrete, steel and cover, as drawings write them.

use betaline_core::decision::ExecutionClass;
use betaline_core::model::Role;

use super::variant::Stated;
use super::{Project, Stage, climate, input};
use crate::diagnostic::{DrawingCause, Warning};
use crate::number::{distinct, plain};
use crate::preset::{
    Binder, Building, CONDITIONS, Cement, CementError, CementRemark, Climate, Constituent, Drawing,
    ExposureClass, Guess, MixLimits, Reinforcement, ResistanceClass, Strength, USES, USUAL_STAINLESS_CLASS,
    Variable, Zone,
};
use crate::roles::{inputs_with, role_of};
use crate::specification::field::{Field, Table, all};
use crate::specification::keys::{ADDITIONS, Key};
use crate::units;

/// In kg/m³.
const BINDER_CONTENTS: std::ops::RangeInclusive<f64> = 100.0..=900.0;
const RICHEST_USUAL_MIX: f64 = 520.0;
/// The German classes for the alkali-silica reaction, which drawings list with the exposure.
const MOISTURE_CLASSES: [&str; 4] = ["WO", "WF", "WA", "WS"];
const ACI_CLASSES: [&str; 14] =
    ["F0", "F1", "F2", "F3", "S0", "S1", "S2", "S3", "W0", "W1", "W2", "C0", "C1", "C2"];

/// A `cover` that is a distribution joins the inputs of `stated`, and remarks its warnings.
pub fn read(stated: &mut Stated, project: &Project) -> Drawing {
    let Stated { table, warnings, .. } = stated;
    let exposure = distinct(
        table.items("exposure").iter().filter_map(|field| exposure_classes(field, warnings)).flatten(),
    );
    let is_unknown =
        |field: &Field| field.raw_text().is_some_and(|text| text.trim().eq_ignore_ascii_case("unknown"));
    let known = |name| table.get(name).filter(|field| !is_unknown(field));
    let (w_c, strength) = (known("w_c").and_then(Field::number), known("concrete").and_then(strength));
    let words: Vec<_> = strength.iter().flat_map(|strength| strength.left_out.clone()).collect();
    warnings.extend((!words.is_empty()).then_some(Warning::LeftOutOfGrade { words }));
    let additions = stated.additions.as_ref().and_then(additions).unwrap_or_default();
    let named =
        table.read("cement", |field| cement(field, Cement::new(&field.text()?, &additions), warnings));
    // Where nothing says that the mix is lost or still open, a missing one is a slip.
    let may_guess = project.built.is_some()
        || project.stage == Stage::Service
        || table.get("concrete").is_some()
        || table.get("w_c").is_some_and(is_unknown)
        || named.as_ref().is_some_and(|cement| !cement.is_known);
    let unknown = || {
        let place = table.get("additions").unwrap_or(&table.field);
        (may_guess && !table.mentions("cement"))
            .then(|| cement(place, Cement::unknown(&additions), &mut Vec::new()))?
    };
    let cement = named.or_else(unknown);
    let limit = MixLimits::of(&exposure, &project.annex.mixes).max_w_c.map(|limit| limit.0);
    let is_to_be_ordered = project.stage == Stage::Design && (project.built.is_some() || strength.is_some());
    let guess = (w_c.is_none() && may_guess).then(|| {
        Guess::new(
            strength.as_ref(),
            limit.filter(|_| is_to_be_ordered),
            project.built.map(|built| built.year),
        )
    });
    let resistance_classes = resistance_classes(table);
    let is_specified = !resistance_classes.is_empty()
        || (guess.is_none() && cement.as_ref().is_none_or(|cement| cement.is_known));
    let own_climates = stated.climates.iter().filter_map(|field| climate::read(field, warnings));
    let climate =
        own_climates.fold(Climate::default(), |own, inherited| own.or(&inherited)).or(&project.climate);
    let class = table
        .read("execution_class", Field::whole)
        .and_then(|number| ExecutionClass::ALL.get(number as usize - 1));
    Drawing {
        is_in_tension: table.read("stress", Field::word).map(|stress| stress == "tension"),
        building: building(table),
        zone: table.read("zone", |field| field.parsed(Zone::parse)),
        binder_content: table.read("binder_content", |field| binder_content(field, warnings)),
        is_tested: table
            .read("concrete_tested", Field::flag)
            .unwrap_or(project.stage == Stage::Design && is_specified),
        min_cover: table.read("min_cover", |field| Some(length(field)?.mean())),
        execution_class: class.copied().unwrap_or(project.required_class()),
        reinforcement: reinforcement(table, stated.eurocode.as_ref(), warnings),
        nominal_cover: nominal_cover(stated),
        exposure,
        climate,
        cement,
        w_c,
        guess,
        strength,
        resistance_classes,
    }
}

fn length(field: &Field) -> Option<Variable> {
    input::read_declared(field, inputs_with(Role::Cover).next()?, None)
}

fn nominal_cover(stated: &mut Stated) -> Option<f64> {
    let field = stated.table.get("cover")?;
    let cover = length(field);
    // A scatter of 0 that is written out is meant, and leaves no room for that of the execution class.
    let has_scatter =
        || field.is_table() && field.table().is_some_and(|own| own.mentions("sd") || own.mentions("cov"));
    let nominal = cover
        .as_ref()
        .filter(|cover| cover.family == Variable::CONSTANT && !has_scatter())
        .map(Variable::mean);
    if let Some(second) = stated.inputs.iter().find(|input| role_of(input.name) == Some(Role::Cover)) {
        second.refuse::<()>(DrawingCause::TwoCovers);
    } else if cover.is_some() && nominal.is_none() {
        stated.inputs.insert(0, field.clone());
        stated.own_inputs += 1;
    }
    nominal
}

fn building(table: &Table) -> Building {
    let row = |name, words: &[&str]| {
        table.read(name, Field::word).and_then(|word| words.iter().position(|&known| known == word))
    };
    let [steel_class, concrete_class] = ["steel_class", "concrete_class"]
        .map(|name| table.read(name, Field::whole).map(|class| class as usize - 1));
    let (usage, degradation) =
        (row("use", &USES.map(|row| row.0)), row("degradation", &CONDITIONS.map(|row| row.0)));
    Building { usage, degradation, steel_class, concrete_class }
}

/// One class, or several as drawings write them: "XC4, XD3", "XC4/XD3", "XC3/4" or "XC4 (CH)".
fn exposure_classes(field: &Field, warnings: &mut Vec<Warning>) -> Option<Vec<ExposureClass>> {
    let (names, countries) = ExposureClass::names_in(&field.text()?);
    let (moisture, names): (Vec<_>, Vec<_>) =
        names.into_iter().partition(|name| MOISTURE_CLASSES.contains(&name.to_uppercase().as_str()));
    warnings.extend(moisture.iter().map(|class| Warning::MoistureClass { class: class.clone() }));
    warnings.extend(countries.iter().map(|country| Warning::CountryMark { country: country.clone() }));
    if names.is_empty() && moisture.is_empty() {
        return field.must_be("an exposure class");
    }
    all(names.iter().map(|name| ExposureClass::parse(name).or_else(|| unknown_exposure(field, name))))
}

/// Classes differ by one letter, so the nearest one is no likelier to be meant than any other.
pub fn unknown_exposure<T>(field: &Field, name: &str) -> Option<T> {
    if ACI_CLASSES.contains(&name.to_uppercase().as_str()) {
        return field.refuse(DrawingCause::ExposureOfAci { class: name.to_owned() });
    }
    field.refuse(DrawingCause::UnknownExposure { class: name.to_owned() })
}

fn resistance_classes(table: &Table) -> Vec<ResistanceClass> {
    let mut classes: Vec<ResistanceClass> = Vec::new();
    for field in table.items("resistance_class") {
        match field.parsed(ResistanceClass::parse) {
            Some(class) if classes.iter().any(|other| other.mechanism == class.mechanism) => {
                field.refuse::<()>(DrawingCause::TwoResistanceClasses);
            }
            class => classes.extend(class),
        }
    }
    classes
}

fn strength(field: &Field) -> Option<Strength> {
    let text = field.text()?;
    Strength::parse(&text)
        .or_else(|| field.refuse(DrawingCause::UnknownStrength { text, examples: &Strength::EXAMPLES }))
}

fn additions(table: &Table) -> Option<Binder> {
    let share = |(key, constituent): (&Key, Constituent)| {
        let Some(field) = table.get(key.name) else { return Some((constituent, 0.0)) };
        match field.number_in("%")? {
            share if share > 0.0 && share < 1.0 => {
                field.refuse(DrawingCause::AdditionAsFraction { key: key.name, share })
            }
            share => Some((constituent, share)),
        }
    };
    all(ADDITIONS.iter().zip(Constituent::ALL).map(share)).map(Binder::of)
}

pub fn cement(
    field: &Field,
    read: Result<Cement, CementError>,
    warnings: &mut Vec<Warning>,
) -> Option<Cement> {
    let text = field.raw_text().unwrap_or_default().to_owned();
    let cement = read.map_err(|error| match error {
        CementError::NoCement => DrawingCause::UnknownCement { text, examples: &Cement::EXAMPLES },
        CementError::UnknownAddition(word) => DrawingCause::UnknownAddition { text, word },
        CementError::TwoShares(constituent, named, added) => {
            DrawingCause::TwoShares { constituent: constituent.name(), named, added }
        }
        CementError::Fraction(share) => DrawingCause::ShareAsFraction { text, share },
        CementError::Sum(sum) => DrawingCause::SharesDoNotAddUp { text, sum },
        CementError::NoClinker(additions) => DrawingCause::NoClinker { additions },
    });
    let cement = cement.map_or_else(|cause| field.refuse(cause), Some)?;
    warnings.extend(cement.remarks.iter().map(|remark| match remark {
        CementRemark::LeftOut(words) => Warning::LeftOutOfCement { words: words.clone() },
        CementRemark::OpenShare(constituent, least, most) => {
            Warning::OpenShare { constituent: constituent.name(), least: *least, most: *most }
        }
        CementRemark::OnTop(constituent, share) => {
            Warning::AddedOnTop { constituent: constituent.name(), share: *share }
        }
        CementRemark::OutsideClass(share, (least, most)) => {
            Warning::ShareOutsideClass { share: *share, least: *least, most: *most }
        }
    }));
    Some(cement)
}

fn binder_content(field: &Field, warnings: &mut Vec<Warning>) -> Option<f64> {
    let (number, unit) = field.number_and_unit()?;
    let Some(content) = units::mass_per_volume(&unit).map(|factor| factor * number) else {
        return field.refuse(DrawingCause::UnitOfBinderContent { unit });
    };
    if unit.is_empty() && content > RICHEST_USUAL_MIX {
        warnings.push(Warning::RichMix { content });
    }
    let (least, most) = BINDER_CONTENTS.into_inner();
    let range = format!("between {} and {} kg/m³, not {}", plain(least), plain(most), plain(content));
    BINDER_CONTENTS.contains(&content).then_some(content).or_else(|| field.must_be(&range))
}

/// `eurocode.stainless` and `eurocode.prestressing` imply it.
fn reinforcement(table: &Table, eurocode: Option<&Table>, warnings: &mut Vec<Warning>) -> Reinforcement {
    let named = table.read("reinforcement", |field| {
        let text = field.text()?;
        Reinforcement::parse(&text)
            .or_else(|| field.refuse(DrawingCause::UnknownSteel { text, examples: &Reinforcement::EXAMPLES }))
    });
    let stainless = eurocode.and_then(|table| table.get("stainless"));
    let class = stainless.and_then(Field::whole).map(|class| class as u8);
    let has_tendons =
        eurocode.and_then(|table| table.read("prestressing", Field::number)).is_some_and(|more| more > 0.0);
    match (named, class) {
        (None | Some(Reinforcement::Stainless(None)), Some(_)) => Reinforcement::Stainless(class),
        (Some(Reinforcement::Stainless(own)), Some(_)) => Reinforcement::Stainless(own.min(class)),
        (Some(other), Some(_)) => stainless
            .and_then(|field| field.refuse(DrawingCause::NotStainless { steel: other.name() }))
            .unwrap_or(other),
        (Some(steel @ Reinforcement::Stainless(None)), None) => {
            warnings.push(Warning::StainlessWithoutGrade { class: USUAL_STAINLESS_CLASS });
            steel
        }
        (None, None) if has_tendons => Reinforcement::Prestressing,
        (named, None) => named.unwrap_or_default(),
    }
}
