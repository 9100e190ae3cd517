//! The three parts of the page that follow each edit: the form, the results and the sheet.

use betaline_engine::assessment::outline;
use betaline_engine::specification::keys::MEASUREMENTS;
use betaline_engine::{Error, Project};
use minijinja::context;
use serde_json::json;

use super::change::apply;
use super::edit::Editor;
use super::fields::{Folded, Source};
use super::form::Form;
use super::mistakes::{Mistakes, in_words};
use super::place::Place;
use super::request::{Answer, Call};
use super::views::{blocks, data, render};
use super::{outputs, sheet, what_if};
use crate::plan::glance;

pub fn form(call: &Call) -> Result<Answer, Error> {
    let mut state = call.state()?;
    let note = state.change.take().map(|change| apply(call, &mut state, change)).transpose()?;
    let (project, editor) = (call.project(&state.file, &state.text), Editor::new(&state.text));
    let (mistakes, is_sound) = (Mistakes::new(&state.text, project.as_ref().err()), project.is_ok());
    let resolved = project.ok().or_else(|| call.project(&state.file, state.sound.as_ref()?).ok());
    let form = editor
        .as_ref()
        .map(|editor| Form::new(Source { editor, mistakes: &mistakes }, state.selected, resolved.as_ref()));
    let files: Vec<_> = call.folder.names().into_iter().filter(|name| *name != state.file).collect();
    let values = context! { form => data(&form), text => state.text.as_str(), files => data(&files), mistakes => data(&mistakes.all()) };
    let html = render("form.html", values)?;
    Ok(Answer::json(
        &json!({ "html": html, "text": state.text, "selected": state.selected, "is_sound": is_sound, "note": note }),
    ))
}

/// The selected component, or what the sliders or the open readings make of it.
pub fn see(call: &Call) -> Result<Answer, Error> {
    let state = call.state()?;
    let drawn = match call.project(&state.file, &state.text) {
        Ok(project) => project,
        Err(error) => {
            let mistakes = Mistakes::new(&state.text, Some(&error)).all();
            return Ok(Answer::json(
                &json!({ "html": render("see.html", context! { mistakes => data(&mistakes) })? }),
            ));
        }
    };
    let (mut editor, mut position) = (state.editor()?, state.position_in(&drawn));
    let sliders = what_if::sliders(&editor, &drawn, position, &state.sliders);
    let is_what_if = what_if::add_variant(&mut editor, &drawn, position, &sliders)?.is_some();
    let draft = state.draft.as_ref().filter(|_| !is_what_if);
    draft.map(|draft| draft.write(&mut editor, position)).transpose()?;
    let trial =
        (is_what_if || draft.is_some()).then(|| call.project(&state.file, &editor.text())).transpose();
    let (trial, refusal) = match trial {
        Ok(trial) => (trial, None),
        // The sheet shows what is wrong with its readings.
        Err(error) => (None, is_what_if.then(|| in_words(&error))),
    };
    if is_what_if && trial.is_some() {
        position = drawn.components.len();
    }
    let project = trial.as_ref().unwrap_or(&drawn);
    let component = &project.components[position];
    let original = component.variant_of.map(|at| &project.components[at]);
    let (own, of_original) =
        rayon::join(|| outline(project, component), || original.map(|own| outline(project, own)).transpose());
    let ((checks, warnings), of_original) = (own?, of_original?);
    let original = original.zip(of_original.as_ref().map(|outline| &outline.0[..]));
    let values = context! {
        name => component.name.as_str(),
        sliders => data(&sliders),
        is_what_if,
        has_draft => draft.is_some() && trial.is_some() && editor.text() != state.text,
        refusal,
        results => blocks(&glance::of_component((component, &checks, &warnings), original, project))?,
    };
    Ok(Answer::json(&json!({ "html": render("see.html", values)? })))
}

pub fn look_at_sheet(call: &Call) -> Result<Answer, Error> {
    const PROMINENT: [&str; 4] = ["quantity", "date", "column", "unit"];
    const NOT_OF_FILE: [&str; 6] = ["values", "file", "sheet", "count", "mean", "sd"];
    let state = call.state()?;
    let (mut editor, mut draft) = (state.editor()?, state.draft()?.clone());
    let project = call.project(&state.file, &state.text).ok();
    let component = project.as_ref().and_then(|project| project.components.get(state.selected));
    let (grid, readings) =
        sheet::read(call.folder, &mut draft, component.and_then(|own| own.drawing.binder_content))?;
    let place = draft.write(&mut editor, state.selected)?;
    let text = editor.text();
    let trial = call.project(&state.file, &text);
    // Until the sheet can be read, whatever else is wrong follows from that.
    let mistakes = Mistakes::new(&text, trial.as_ref().err().filter(|_| grid.refusal.is_none()));
    let sets = |project: &Project| project.components.get(state.selected).map(|own| own.measurements.len());
    let is_known = text == state.text
        || (draft.replaces.is_none()
            && trial.as_ref().ok().map(sets).is_some_and(|count| Some(count) == project.as_ref().map(sets)));
    let source = Source { editor: &editor, mistakes: &mistakes };
    let fields = |is_prominent: bool| {
        let mut fields = source.fields(&place, MEASUREMENTS, |key| {
            PROMINENT.contains(&key.name) == is_prominent && !NOT_OF_FILE.contains(&key.name)
        });
        fields.iter_mut().for_each(|field| field.id = format!("draft-{}", field.key));
        fields
    };
    let (fields, folded) = (fields(true), Folded::new(&Place::default().key("draft"), "More", fields(false)));
    let others = mistakes.left_in(&place);
    let lot = project
        .as_ref()
        .zip(readings.as_ref())
        .and_then(|(project, readings)| outputs::lot(project, &state, &draft, readings, false));
    let values = context! {
        file => draft.file(),
        unit => draft.get("unit"),
        name => editor.shown(&Place::component(state.selected).key("name")),
        grid => data(&grid),
        fields => data(&fields),
        folded => data(&folded),
        mistakes => data(&others),
        is_usable => readings.is_some() && mistakes.at(&place).is_empty() && !is_known,
        is_known,
        replaces => draft.replaces.is_some(),
        lot => lot.as_ref().and_then(|lot| lot.as_ref().ok()).map(blocks).transpose()?,
        no_lot => lot.as_ref().and_then(|lot| lot.as_ref().err()).map(in_words),
    };
    Ok(Answer::json(&json!({ "html": render("sheet.html", values)?, "draft": draft })))
}
