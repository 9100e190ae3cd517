//! One `[[component]]`: its short form, and the checks that it gives or implies.

use super::variant::Stated;
use super::{Check, Component, Project, check, drawing, eurocode, measurements, section, unused};
use crate::diagnostic::{CheckCause, Warning};
use crate::preset::Drawing;
use crate::specification::field::{Field, Table};
use betaline_core::model::Role;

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
    /// The inputs of its checks that do not count, since they are inherited and it states others.
    pub superseded: &'t [&'a str],
}

pub fn read<'a>(mut stated: Stated<'a>, project: &Project) -> Option<Draft<'a>> {
    let mistakes_before = stated.table.field.mistakes.count();
    let drawing = drawing::read(&mut stated, project);
    let Stated { table, inputs: shared_inputs, superseded, mut warnings, .. } = stated;
    let field = &table.field;
    let context = Context {
        project,
        table: &table,
        drawing: &drawing,
        shared_inputs: &shared_inputs,
        superseded: &superseded,
    };

    let written = table.items("check");
    if let Some(first_too_many) = written.get(MOST_CHECKS) {
        return first_too_many.refuse(CheckCause::TooMany { most: MOST_CHECKS });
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
        drawing.exposure.iter().filter_map(|class| class.model()).count()
    } else {
        written.len()
    };
    let is_whole = stated.is_whole && field.mistakes.count() == mistakes_before && checks.len() == expected;
    if is_whole
        && checks.is_empty()
        && !table.mentions("check")
        && (table.get("exposure").is_some() || !table.mentions("exposure"))
    {
        table.get("exposure").unwrap_or(field).refuse::<()>(CheckCause::NothingToCheck);
    }
    unused::refuse_inputs(&shared_inputs[..stated.own_inputs], &checks, is_whole);
    number_namesakes(&mut checks);

    warnings.extend(unused::warnings(&table, &drawing, &checks));
    let readable = Some(checks.as_slice()).filter(|checks| checks.len() == expected);
    let mut measurements = Vec::<measurements::Measurements>::new();
    for set in table
        .items("measurements")
        .iter()
        .filter_map(|field| measurements::read(field, project, &drawing, readable))
    {
        match set.file.clone().filter(|_| measurements.iter().any(|known| known.is_repeated_by(&set))) {
            Some(file) => {
                warnings.push(Warning::RepeatedReadings { file, quantity: set.quantity.name().to_owned() })
            }
            None => measurements.push(set),
        }
    }
    let cover = checks.iter().find_map(|check| Some(check.input_with(Role::Cover)?.variable.mean()));
    for set in &measurements {
        let source = set.file.as_deref().unwrap_or(set.quantity.name());
        warnings.extend(set.readings.warnings.iter().map(|warning| warning.of_readings(source)));
    }
    warnings.extend(super::groups::warnings(&measurements, cover));
    let name = table.read("name", Field::text);
    let name_field = table.get("name").filter(|_| name.is_some()).cloned();
    let description = table.read("description", Field::text);
    // A condition report forecasts cracks.
    let uses_rate = project.stage == super::Stage::Service || checks.iter().any(Check::uses_corrosion_rate);
    if !uses_rate && measurements.iter().any(|set| set.quantity == crate::readings::Quantity::Resistivity) {
        warnings.push(Warning::ResistivityNotUsed);
    }
    let detailing = eurocode::read(stated.eurocode.as_ref(), &drawing, &mut warnings);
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

fn number_namesakes(checks: &mut [Check]) {
    let names: Vec<_> = checks.iter().map(|check| check.name.clone()).collect();
    for (position, check) in checks.iter_mut().enumerate() {
        let count = |names: &[String]| names.iter().filter(|name| **name == check.name).count();
        if count(&names) > 1 {
            check.name = format!("{} ({})", check.name, count(&names[..=position]));
        }
    }
}
