//! What the user does to the project, one step at a time.

use betaline_engine::Error;
use betaline_engine::specification::keys::Kind;
use serde::Deserialize;

use super::place::Place;
use super::request::{Call, State};
use super::{inputs, paste, what_if};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Change {
    Type { place: Place, text: String },
    Paste { place: Place, text: String },
    Append { place: Place },
    AddInput { place: Place, text: String },
    Remove { place: Place },
    KeepVariant,
    KeepReadings,
}

/// Gives a word for the user, or nothing.
pub fn apply(call: &Call, state: &mut State, change: Change) -> Result<String, Error> {
    let (mut editor, mut note) = (state.editor()?, String::new());
    match change {
        Change::Type { place, text } => {
            editor.type_in(&place, &text)?;
            let (input, is_scatter) = (place.parent(), matches!(place.last_key(), Some("sd" | "cov")));
            let lacks_family = is_scatter
                && matches!(input.kind(), Some(Kind::Input))
                && editor.get(&input.key("dist")).is_none();
            if lacks_family
                && editor.get(&place).is_some()
                && let Ok(project) = call.project(&state.file, &state.text)
            {
                inputs::complete(&mut editor, &input, &project)?;
            }
        }
        Change::Paste { place, text } => note = paste::paste(&mut editor, &place, &text)?,
        Change::Append { place } => drop(editor.append(&place)?),
        Change::AddInput { place, text }
            if editor.get(&place.key(text.trim())).is_none() && !text.trim().is_empty() =>
        {
            editor.set(&place.key(text.trim()), toml_edit::InlineTable::new().into())?
        }
        Change::AddInput { .. } => {}
        Change::Remove { place } => {
            let name = Some(editor.shown(&place.key("name"))).filter(|name| !name.is_empty());
            note = format!(
                "Removed{}. Undo brings it back.",
                name.map(|name| format!(" “{name}”")).unwrap_or_default()
            );
            editor.remove(&place);
            let count = editor.component_count();
            let is_earlier = (0..state.selected).any(|position| place == Place::component(position));
            state.selected = (state.selected - usize::from(is_earlier)).min(count.saturating_sub(1));
        }
        Change::KeepVariant => {
            let project = call.project(&state.file, &state.text)?;
            let position = state.position_in(&project);
            let sliders = what_if::sliders(&editor, &project, position, &state.sliders);
            if let Some(name) = what_if::add_variant(&mut editor, &project, position, &sliders)? {
                (note, state.selected) =
                    (format!("Kept as the component “{name}”."), project.components.len());
            }
        }
        Change::KeepReadings => {
            state.draft()?.write(&mut editor, state.selected)?;
            note = "The readings are now part of the project.".to_owned();
        }
    }
    state.text = editor.text();
    Ok(note)
}
