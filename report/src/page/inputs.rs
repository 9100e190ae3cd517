//! A component's inputs: what each is taken as and why, with the fields that override it.

use betaline_core::model::Role;
use betaline_engine::number::{distinct, rounded, significant, with_unit};
use betaline_engine::project::{CheckInput, Component, Origin};
use betaline_engine::roles::input_named;
use betaline_engine::specification::keys::INPUT;
use betaline_engine::units::spellings;
use betaline_engine::{Error, Project};
use serde::Serialize;
use toml_edit::Value;

use super::edit::Editor;
use super::fields::{Field, Folded, Source};
use super::mistakes::Shown;
use super::place::Place;
use crate::plan::{amount, usual_unit};

const DIGITS: usize = 4;
const ALWAYS_SHOWN: [&str; 3] = ["mean", "sd", "unit"];

#[derive(Serialize)]
pub struct Inputs {
    id: String,
    place: String,
    assumed: usize,
    has_mistakes: bool,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    id: String,
    place: String,
    name: String,
    meaning: String,
    unit: String,
    units: Vec<&'static str>,
    /// Checks may differ in it.
    values: Vec<Taken>,
    fields: Vec<Field>,
    /// Only once the file states it.
    folded: Option<Folded>,
    mistakes: Vec<Shown>,
}

#[derive(PartialEq, Serialize)]
struct Taken {
    value: String,
    source: String,
}

/// Those that the file states at this place, and those of the `known` component.
pub fn table(source: Source, place: &Place, known: Option<&Component>) -> Inputs {
    let used: Vec<_> = known.iter().flat_map(|own| &own.checks).flat_map(|check| &check.inputs).collect();
    let stated = source
        .editor
        .get(place)
        .and_then(|item| item.as_table_like())
        .into_iter()
        .flat_map(|table| table.iter());
    let names = distinct(used.iter().map(|input| input.name.as_str()).chain(stated.map(|entry| entry.0)));
    let row = |name: &str| {
        row(source, place, name, &Vec::from_iter(used.iter().copied().filter(|input| input.name == name)))
    };
    let rows: Vec<_> = names.into_iter().map(row).collect();
    Inputs {
        id: place.id(),
        place: place.json(),
        assumed: distinct(
            used.iter().filter(|input| matches!(input.origin, Origin::Assumed(_))).map(|input| &input.name),
        )
        .len(),
        has_mistakes: rows
            .iter()
            .any(|row| !row.mistakes.is_empty() || row.fields.iter().any(|field| !field.mistakes.is_empty())),
        rows,
    }
}

fn row(source: Source, table: &Place, name: &str, used: &[&CheckInput]) -> Row {
    let (editor, owner) = (source.editor, table.parent());
    let declared = used.first().map_or(input_named(name), |input| input.declared);
    let is_of_drawing =
        declared.is_some_and(|input| input.has_role(Role::Cover)) && editor.get(&owner.key(name)).is_some();
    let place = if is_of_drawing && editor.get(&table.key(name)).is_none() {
        owner.key(name)
    } else {
        table.key(name)
    };
    let (checks, is_stated) = (owner.key("check"), editor.get(&place).is_some());
    let is_of_check =
        (0..editor.length(&checks)).any(|at| editor.get(&checks.at(at).key("inputs").key(name)).is_some());
    // What a check states beats the component, so a field here would do nothing for it.
    let mut fields =
        source.fields(&place, INPUT, |key| ALWAYS_SHOWN.contains(&key.name) && (is_stated || !is_of_check));
    let id = table.key(name).id();
    fields
        .iter_mut()
        .filter(|field| field.key == "unit")
        .for_each(|field| field.list = Some(format!("units-{id}")));
    let others = || source.fields(&place, INPUT, |key| !ALWAYS_SHOWN.contains(&key.name));
    Row {
        id,
        place: place.json(),
        name: name.to_owned(),
        meaning: used
            .first()
            .map(|input| input.meaning())
            .or(declared.map(|input| input.meaning))
            .unwrap_or(name)
            .to_owned(),
        unit: used
            .first()
            .map(|input| input.unit.as_str())
            .or(declared.map(|input| input.unit.symbol()))
            .unwrap_or_default()
            .to_owned(),
        units: declared.map(|input| spellings(input.unit)).unwrap_or_default(),
        values: distinct(used.iter().map(|input| taken(input, is_of_check))),
        fields,
        folded: is_stated.then(|| Folded::new(&place, "Distribution", others())),
        mistakes: source.mistakes.left_in(&place),
    }
}

/// An sd alone is no distribution, so the input gets the rest of the one that it was taken as.
pub fn complete(editor: &mut Editor, input: &Place, project: &Project) -> Result<(), Error> {
    let checks = input
        .in_component()
        .and_then(|position| project.components.get(position))
        .into_iter()
        .flat_map(|own| &own.checks);
    let Some(known) =
        checks.flat_map(|check| &check.inputs).find(|own| Some(own.name.as_str()) == input.last_key())
    else {
        return Ok(());
    };
    let (variable, number) = (&known.variable, |value: f64| Value::from(rounded(value, 6)));
    editor.set(&input.key("dist"), if variable.scatters() { variable.family } else { "normal" }.into())?;
    // The numbers below are in the model's unit.
    if editor.get(&input.key("unit")).is_some() {
        return Ok(());
    }
    if editor.get(&input.key("mean")).is_none_or(|mean| mean.is_str()) {
        editor.set(&input.key("mean"), number(variable.distribution.moments().mean))?;
    }
    let cut = variable.distribution.truncation().map(|(low, high)| Value::from_iter([low, high]));
    let shape = [("min", variable.min.map(number)), ("max", variable.max.map(number)), ("truncate", cut)];
    shape
        .into_iter()
        .try_for_each(|(key, value)| value.map_or(Ok(()), |value| editor.set(&input.key(key), value)))
}

/// In the unit that the fields beside it take.
fn taken(input: &CheckInput, is_of_check: bool) -> Taken {
    let (variable, moments) = (&input.variable, input.variable.distribution.moments());
    let mut value = with_unit(moments.mean, DIGITS, &input.unit);
    if usual_unit(&input.unit).1 != input.unit {
        value += &format!(" ({})", amount(moments.mean, &input.unit));
    }
    if variable.scatters() {
        value += &format!(", sd {}, {}", significant(moments.sd, 3), variable.family);
    }
    let source = match &input.origin {
        Origin::Assumed(source) => format!("Assumed: {source}"),
        Origin::Default => "The model's default".to_owned(),
        _ if is_of_check => "Given in its check".to_owned(),
        _ => "Given".to_owned(),
    };
    Taken { value, source }
}
