//! One `[[component]]`: its short form, and the checks that it gives or implies.

use betaline_core::decision::ExecutionClass;
use betaline_core::model::{Mechanism, Model};

use super::field::{Field, Table, all};
use super::{Check, Component, Formula, Project, check, eurocode, input, measurements, section};
use crate::number::list;
use crate::preset::{Building, CONDITIONS, Cement, Drawing, Exposure, ResistanceClass, USES, Variable};
use crate::source::nearest;

const MOST_CHECKS: usize = 50;

/// A component, with the fields that only the whole file can settle.
pub struct Draft<'a> {
    pub component: Component,
    pub name_field: Option<Field<'a>>,
    /// Each `reference`, with the position of its check.
    pub references: Vec<(usize, Field<'a>)>,
    pub variant_of: Option<Field<'a>>,
    /// Their ages may depend on every component's readings.
    pub remedies: Vec<Field<'a>>,
    /// Whether all its checks could be read.
    pub is_whole: bool,
}

/// What a check can draw on.
pub struct Context<'t, 'a> {
    pub project: &'t Project,
    pub table: &'t Table<'a>,
    pub drawing: &'t Drawing,
    /// The component's `inputs`, and its `cover` where that is a distribution.
    pub shared_inputs: &'t [Field<'a>],
}

pub fn read<'a>(field: &Field<'a>, project: &Project) -> Option<Draft<'a>> {
    let table = field.table()?;
    let mistakes_before = field.mistakes.count();
    let mut shared_inputs = table.read("inputs", Field::entries).unwrap_or_default();
    let drawing = drawing(&table, project, &mut shared_inputs);
    let context = Context { project, table: &table, drawing: &drawing, shared_inputs: &shared_inputs };

    let written = table.items("check");
    if let Some(first_too_many) = written.get(MOST_CHECKS) {
        return first_too_many.refuse(
            format!("a component can have at most {MOST_CHECKS} checks"),
            "split it into several components",
        );
    }
    let (mut checks, mut references) = (Vec::new(), Vec::new());
    let tables: Vec<_> = written.iter().filter_map(Field::table).collect();
    let corrodes = |table: &Table| table.get("corrosion_from").is_some();
    let plain: Vec<_> = tables
        .iter()
        .map(|table| if corrodes(table) { None } else { check::read(table, &[], &context) })
        .collect();
    let others: Vec<_> = plain.iter().flatten().collect();
    let are_read = others.len() == tables.iter().filter(|table| !corrodes(table)).count();
    for (table, check) in tables.iter().zip(&plain) {
        if let Some(check) = check
            .clone()
            .or_else(|| (are_read && corrodes(table)).then(|| check::read(table, &others, &context))?)
        {
            references.extend(table.get("reference").map(|field| (checks.len(), field.clone())));
            checks.push(check);
        }
    }
    if written.is_empty() {
        checks.extend(drawing.exposure.iter().filter_map(|&exposure| check::derive(exposure, &context)));
    }
    let expected = if written.is_empty() {
        drawing.exposure.iter().filter_map(|&class| model_for(class)).count()
    } else {
        written.len()
    };
    let is_whole = field.mistakes.count() == mistakes_before && checks.len() == expected;
    if is_whole
        && checks.is_empty()
        && !table.mentions("check")
        && (table.get("exposure").is_some() || !table.mentions("exposure"))
    {
        let cure =
            "give an XC, XD or XS class, as in exposure = [\"XC4\", \"XD3\"], or add a [[component.check]]";
        table.get("exposure").unwrap_or(field).refuse::<()>("this component has nothing to check", cure);
    }
    refuse_unused(&shared_inputs, &checks, is_whole);
    number_namesakes(&mut checks);

    let mut warnings = unchecked_exposure(&drawing, &checks);
    let readable = Some(checks.as_slice()).filter(|checks| checks.len() == expected);
    let measurements: Vec<_> = table
        .items("measurements")
        .iter()
        .filter_map(|field| measurements::read(field, project, readable))
        .collect();
    for set in &measurements {
        let source = set.file.as_deref().unwrap_or(set.quantity.name());
        warnings.extend(set.readings.warnings.iter().map(|warning| format!("{source}: {warning}")));
    }
    let name = table.read("name", Field::text);
    let name_field = table.get("name").filter(|_| name.is_some()).cloned();
    let description = table.read("description", Field::text);
    let corrodes = checks.iter().any(|check| matches!(check.formula, Formula::Corroding(_)));
    if corrodes && measurements.iter().any(|set| set.sensor.is_some() && set.quantity.grows_with_age()) {
        warnings.push("The readings of the front at a spot are NOT used for bending with corrosion; those of a survey are.".to_owned());
    }
    let mut detailing = table.read("eurocode", Field::table).as_ref().map(eurocode::read).unwrap_or_default();
    if detailing.classes.is_empty() {
        detailing.classes.extend(drawing.resistance_classes.iter().map(ResistanceClass::of_eurocode));
    }
    let component = Component {
        name: name.unwrap_or_default(),
        description,
        value: table.read("value", Field::number),
        section: table.read("section", |field| section::read(field, project, readable)),
        variant_of: None,
        remedies: Vec::new(),
        detailing,
        drawing,
        checks,
        measurements,
        warnings,
    };
    let (variant_of, remedies) = (table.get("variant_of").cloned(), table.items("remedy"));
    Some(Draft { component, name_field, references, variant_of, remedies, is_whole })
}

fn drawing<'a>(table: &Table<'a>, project: &Project, shared_inputs: &mut Vec<Field<'a>>) -> Drawing {
    let mut exposure = Vec::new();
    for class in table.items("exposure").iter().filter_map(exposure_classes).flatten() {
        if !exposure.contains(&class) {
            exposure.push(class);
        }
    }
    let mut resistance_classes: Vec<ResistanceClass> = Vec::new();
    for field in table.items("resistance_class") {
        match field.parsed(ResistanceClass::parse) {
            Some(class) if resistance_classes.iter().any(|other| other.mechanism == class.mechanism) => {
                field.refuse::<()>("a concrete has at most one XRC and one XRDS class", "keep one of each");
            }
            class => resistance_classes.extend(class),
        }
    }
    let cover = table.read("cover", |field| input::read_declared(field, &Model::Carbonation.inputs()[0]));
    let nominal_cover = cover.as_ref().filter(|cover| cover.family == Variable::CONSTANT).map(Variable::mean);
    if let Some(field) = table.get("cover") {
        if let Some(second) = shared_inputs.iter().find(|input| input.name == "cover") {
            second.refuse::<()>(
                "the component has two covers",
                "keep the one under [[component]] or the one under [component.inputs]",
            );
        } else if cover.is_some() && nominal_cover.is_none() {
            shared_inputs.push(field.clone());
        }
    }
    let class = table
        .read("execution_class", Field::whole)
        .and_then(|number| ExecutionClass::ALL.get(number as usize - 1));
    let row = |name, words: &[&str]| {
        table.read(name, Field::word).and_then(|word| words.iter().position(|&known| known == word))
    };
    let [steel_class, concrete_class] = ["steel_class", "concrete_class"]
        .map(|name| table.read(name, Field::whole).map(|class| class as usize - 1));
    let (usage, degradation) =
        (row("use", &USES.map(|row| row.0)), row("degradation", &CONDITIONS.map(|row| row.0)));
    Drawing {
        is_in_tension: table.read("stress", Field::word).map(|stress| stress == "tension"),
        building: Building { usage, degradation, steel_class, concrete_class },
        exposure,
        cement: table.read("cement", |field| field.parsed(Cement::parse)),
        w_c: table.read("w_c", Field::number),
        resistance_classes,
        nominal_cover,
        min_cover: table.read("min_cover", Field::number),
        execution_class: class.copied().unwrap_or(project.required_class()),
    }
}

/// One class, or several as drawings write them: "XC4, XD3" or "XC4/XD3".
fn exposure_classes(field: &Field) -> Option<Vec<Exposure>> {
    let text = field.text()?;
    if let Some(class) = Exposure::parse(&text) {
        return Some(vec![class]);
    }
    let names = text.split([',', ';', '/', '+', ' ']).filter(|name| !name.is_empty());
    all(names.map(|name| Exposure::parse(name).or_else(|| field.unknown_word(name))))
}

/// An input that no check takes is a misspelling, and the preset would silently stand in for it.
fn refuse_unused(shared_inputs: &[Field], checks: &[Check], all_checks_are_read: bool) {
    let taken: Vec<_> =
        checks.iter().flat_map(|check| &check.inputs).map(|input| input.name.as_str()).collect();
    let known = || Model::ALL.iter().flat_map(|model| model.inputs()).map(|input| input.name);
    for field in shared_inputs.iter().filter(|field| !taken.contains(&field.name)) {
        let could_be_for_unread_check = known().any(|name| name == field.name)
            || checks.iter().all(|check| check.formula.model().is_none());
        let closest = if taken.is_empty() {
            nearest(field.name, known())
        } else {
            nearest(field.name, taken.iter().copied())
        };
        if all_checks_are_read || !could_be_for_unread_check {
            let cure =
                format!("did you mean `{}`? `report models` lists the inputs", closest.unwrap_or_default());
            field.mistakes.note(
                &field.name_span,
                format!("no check of this component has the input `{}`", field.name),
                cure,
            );
        }
    }
}

fn number_namesakes(checks: &mut [Check]) {
    let names: Vec<_> = checks.iter().map(|check| check.name.clone()).collect();
    for (position, check) in checks.iter_mut().enumerate() {
        let count = |names: &[String]| names.iter().filter(|name| **name == check.name).count();
        if count(&names) > 1 {
            check.name = format!("{} ({})", check.name, count(&names[..=position]));
        }
    }
}

fn unchecked_exposure(drawing: &Drawing, checks: &[Check]) -> Vec<String> {
    let names = |keep: &dyn Fn(Exposure) -> bool| {
        list(drawing.exposure.iter().filter(|&&class| keep(class)).map(|class| class.name()), "and")
    };
    let without_model = names(&|class| class.mechanism().is_none() && class.name() != "X0");
    let is_checked = |class| checks.iter().any(|check| check.exposure == Some(class));
    let without_check = names(&|class| class.mechanism().is_some() && !is_checked(class));
    let reasons = [
        (without_model, "Betaline has no model for frost, chemical attack or abrasion"),
        (without_check, "a component with a [[component.check]] gets no further checks from its exposure"),
    ];
    reasons
        .iter()
        .filter(|(classes, _)| !classes.is_empty())
        .map(|(classes, why)| format!("Exposure {classes} is not checked: {why}."))
        .collect()
}

/// The model that an exposure class implies.
pub fn model_for(exposure: Exposure) -> Option<Formula> {
    let model =
        if exposure.mechanism()? == Mechanism::Carbonation { Model::Carbonation } else { Model::Chloride };
    Some(Formula::BuiltIn(model))
}
