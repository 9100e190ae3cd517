//! Finds each input of a built-in model: in the check, in the component, in a preset, or by default.

use betaline_core::model::{Input, Model};

use super::component::Context;
use super::field::{Field, all};
use super::{CheckInput, Origin, input, keys};
use crate::number::{list, plain};
use crate::preset::{Exposure, Gap, Site, Variable};
use crate::source::nearest;

/// `place` is where to say that an input is missing. Unless `propagation` says so, a corrosion rate or
/// limit turns it on.
pub fn inputs(
    model: Model,
    exposure: Option<Exposure>,
    own: &[Field],
    place: &Field,
    propagation: Option<bool>,
    context: &Context,
) -> Option<Vec<CheckInput>> {
    let misspelt = unknown_inputs(model, own);
    let is_wanted = |name: &str| propagation != Some(false) || !name.starts_with("corrosion_");
    let field_of = |name: &str| {
        own.iter().chain(context.shared_inputs).find(|field| field.name == name && is_wanted(name))
    };
    let given: Vec<_> = model
        .inputs()
        .iter()
        .map(|declared| field_of(declared.name).map(|field| input::read_declared(field, declared)))
        .collect();
    refuse_alternatives(model, &given, field_of);

    let mean = |(input, given): (&Input, &Option<Option<Variable>>)| {
        Some((input.name, given.as_ref()?.as_ref()?.mean()))
    };
    let means: Vec<_> = model.inputs().iter().zip(&given).filter_map(mean).collect();
    let is_implied = means.iter().any(|&(name, mean)| name.starts_with("corrosion_") && mean > 0.0)
        && !means.contains(&("corrosion_limit", 0.0));
    let site = Site {
        means: &means,
        propagates: propagation.unwrap_or(is_implied),
        ..context.project.site(context.drawing, model, exposure)
    };
    let mut gaps: Vec<(Gap, Vec<&Input>)> = Vec::new();
    let inputs = all(model.inputs().iter().zip(given).map(|(declared, given)| {
        let (variable, origin) = match (
            given,
            site.preset(declared.name),
            declared.default.filter(|_| !(site.propagates && declared.name == "corrosion_rate")),
        ) {
            (Some(variable), ..) => (variable?, Origin::Given),
            (None, Ok(preset), _) => (preset.variable, Origin::Assumed(preset.source)),
            (None, Err(_), Some(default)) => (Variable::constant(default).ok()?, Origin::Default),
            (None, Err(_), None)
                if misspelt.contains(&declared.name)
                    || place.mistakes.may_be_on_broken_line(declared.name) =>
            {
                return None;
            }
            (None, Err(gap), None) => {
                match gaps.iter_mut().find(|(known, _)| *known == gap && gap != Gap::NoPreset) {
                    Some((_, inputs)) => inputs.push(declared),
                    None => gaps.push((gap, vec![declared])),
                }
                return None;
            }
        };
        Some(CheckInput::new(declared, variable, origin))
    }));
    gaps.iter().for_each(|(gap, inputs)| report_gap(gap, inputs, model, place, context));
    inputs
}

/// Notes each, and gives the names that they were probably meant to be.
fn unknown_inputs(model: Model, own: &[Field]) -> Vec<&'static str> {
    let unknown = own.iter().filter(|field| model.position(field.name).is_none());
    let note = |field: &Field| {
        let closest = nearest(field.name, model.inputs().iter().map(|input| input.name))?;
        let cure = if keys::CHECK.iter().any(|key| key.name == field.name) {
            "it is a key of the check; move it above [component.check.inputs]".to_owned()
        } else {
            format!("did you mean `{closest}`? `report models {}` lists the inputs", model.name())
        };
        field.mistakes.note(
            &field.name_span,
            format!("unknown input `{}` for the model `{}`", field.name, model.name()),
            cure,
        );
        Some(closest)
    };
    unknown.filter_map(note).collect()
}

fn refuse_alternatives<'f, 'a: 'f>(
    model: Model,
    given: &[Option<Option<Variable>>],
    field_of: impl Fn(&str) -> Option<&'f Field<'a>>,
) {
    let in_use = |name: &&&str| {
        let position = model.position(name);
        position.is_some_and(|at| matches!(&given[at], Some(Some(variable)) if variable.distribution.as_constant() != model.inputs()[at].default))
    };
    if let [first, second, ..] =
        model.description().alternatives.iter().filter(in_use).collect::<Vec<_>>()[..]
    {
        field_of(second).and_then(|field| {
            field.refuse::<()>(format!("`{first}` and `{second}` are alternatives"), "keep one of them")
        });
    }
}

/// Starts the part of a cure that needs no inputs, which is all that a row of a stock can follow.
pub const BY_PRESET: &str = "; or give the component ";

fn report_gap(gap: &Gap, inputs: &[&Input], model: Model, place: &Field, context: &Context) {
    let names = list(inputs.iter().map(|input| format!("`{}`", input.name)), "and");
    let section = if place.name == "check" { "[component.check.inputs]" } else { "[component.inputs]" };
    let Input { name, typical, unit, meaning, .. } = inputs[0];
    let in_unit = if unit.symbol().is_empty() { String::new() } else { format!(" (in {})", unit.symbol()) };
    let supply = format!("give {names} under {section}, for example {name} = {}{in_unit}", plain(*typical));
    let component = context.table;
    match gap {
        Gap::NoPreset => place.refuse::<()>(format!("the input {names} is missing: {meaning}"), supply),
        // That key has a message of its own.
        Gap::Needs(key)
            if component.mentions(key)
                && (*key != "exposure"
                    || component.get(key).is_none()
                    || context.drawing.exposure.len() < component.items(key).len()) =>
        {
            None
        }
        Gap::Needs(key) => {
            let example =
                keys::COMPONENT.iter().find(|known| known.name == *key).map_or("", |known| known.example);
            let cure = format!("{supply}{BY_PRESET}a fitting `{key}` for the preset, as in {example}");
            place.refuse(format!("the model `{}` lacks {names}", model.name()), cure)
        }
        Gap::Outside { key, reason } => component
            .get(key)
            .unwrap_or(place)
            .refuse(format!("there is no preset for {names}: {reason}"), supply),
    };
}
