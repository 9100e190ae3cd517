//! The inputs of all built-in models, for what a file states before a model is chosen.

use betaline_core::model::{Input, Model, Rate, Role};
use betaline_core::updating::Corroding;

fn declared() -> impl Iterator<Item = &'static Input> {
    Model::ALL.iter().flat_map(|model| model.inputs()).chain(Corroding::<f64>::BAR_INPUTS)
}

/// Several models may have one, each under its own name.
pub fn inputs_with(role: Role) -> impl Iterator<Item = &'static Input> {
    declared().filter(move |input| input.has_role(role))
}

pub fn input_named(name: &str) -> Option<&'static Input> {
    declared().find(|input| input.name == name)
}

pub fn role_of(name: &str) -> Option<Role> {
    input_named(name)?.role
}

/// `None` where that depends on the limit state.
pub fn less_is_worse(role: Role) -> Option<bool> {
    use Role::*;
    match role {
        Cover | EffectiveDepth | Embedment | Bond | SteelArea | ConcreteStrength | SteelStrength
        | BarDiameter => Some(true),
        IngressRate | SurfaceContent | InitialContent | CrackWidth | CorrosionRate | SteelLoss | BarDepth
        | YearlyLoad => Some(false),
        _ => None,
    }
}

/// Not so an input that stays as it was built, or one that changes with the weather or from year to year.
pub fn may_worsen(role: Role) -> bool {
    use Role::*;
    !matches!(
        role,
        Cover
            | BarDepth
            | EffectiveDepth
            | Embedment
            | Span
            | Humidity
            | Temperature
            | YearlyLoad
            | RecurringLoad
    )
}

/// Whether it can only get worse.
pub fn is_of_wear(role: Role) -> bool {
    matches!(role, Role::SteelLoss | Role::SteelArea | Role::BarDiameter | Role::CrackWidth)
}

/// What a capacity check takes besides its model's inputs, once its bars corrode.
pub fn is_of_corroding_bars(name: &str) -> bool {
    corroding_bars().any(|input| input.name == name)
}

pub fn corroding_bars() -> impl Iterator<Item = &'static Input> {
    inputs_with(Role::CorrosionRate).take(1).chain(Corroding::<f64>::BAR_INPUTS)
}

/// The input that the coefficient of an immersion test may take the place of.
pub fn migration_coefficient(model: Model) -> Option<&'static Input> {
    model.input_with(Role::IngressRate).filter(|_| model.description().rate == Some(Rate::ChlorideMigration))
}

#[test]
fn a_name_has_one_role_in_every_model() {
    declared().for_each(|input| assert_eq!(role_of(input.name), input.role, "{}", input.name));
}
