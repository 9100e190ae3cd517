//! What the page can ask for, with the routes that open and store files. All but `upload` take JSON.

use betaline_engine::Error;
use betaline_engine::files::Memory;
use betaline_engine::readings::{self, Options};
use minijinja::context;
use serde_json::json;

use super::folder::LARGEST_PROJECT;
use super::request::{Answer, Call, State};
use super::views::{data, render};
use super::{outputs, panes};
use crate::examples::{self, EXAMPLES};
use crate::stock::has_toml_ending;

const EMPTY_PROJECT: &str = "format = 1\n\n[project]\nname = \"New project\"\ndesign_life = 50\n";

type Handler = fn(&Call) -> Result<Answer, Error>;

/// With the most bytes that it takes.
pub fn named(route: &str) -> Option<(Handler, u64)> {
    let handler: Handler = match route {
        "upload" => return Some((upload, readings::LARGEST_FILE)),
        "start" => start,
        "begin" => begin,
        "open" => open,
        "save" => save,
        "form" => panes::form,
        "see" => panes::see,
        "sheet" => panes::look_at_sheet,
        "overview" => outputs::overview,
        "plan" => outputs::plan,
        "record" => outputs::record,
        "stock" => outputs::stock,
        _ => return None,
    };
    // Two texts, and room for their escapes.
    Some((handler, 4 * LARGEST_PROJECT))
}

fn start(call: &Call) -> Result<Answer, Error> {
    let projects: Vec<_> =
        call.folder.names().into_iter().filter(|name| has_toml_ending(name.as_ref())).collect();
    let examples: Vec<_> =
        EXAMPLES.iter().filter(|own| own.is_project()).map(|own| (own.name, own.subject())).collect();
    let first = call.folder.first.as_ref().filter(|name| !matches!(call.folder.project(name), Ok(None)));
    let html = render("start.html", context! { projects => data(&projects), examples => data(&examples) })?;
    Ok(Answer::json(&json!({ "html": html, "first": first })))
}

/// A project that is not saved yet. An example's other files are copied in at once, since it cannot be read without.
fn begin(call: &Call) -> Result<Answer, Error> {
    let example = call.state()?.example.map(|name| examples::named(&name)).transpose()?;
    let files = example.map_or(&[("project.toml", EMPTY_PROJECT)][..], |example| example.files);
    let mut text = files[0].1.to_owned();
    for (name, content) in &files[1..] {
        text =
            text.replace(&format!("{name:?}"), &format!("{:?}", call.folder.keep(name, content.as_bytes())?));
    }
    let named = call.folder.first.as_deref().filter(|name| call.folder.free_name(name) == *name);
    Ok(Answer::json(
        &json!({ "file": call.folder.free_name(named.unwrap_or(files[0].0)), "text": text, "version": null }),
    ))
}

fn open(call: &Call) -> Result<Answer, Error> {
    let file = call.state()?.file;
    let missing = || Error::io("read", file.as_ref(), &std::io::ErrorKind::NotFound.into());
    let stored = call.folder.project(&file)?.ok_or_else(missing)?;
    let note = stored.guessed_encoding.map(|encoding| {
        format!("{file} is not in UTF-8 and was read as {encoding}. Check its names, since saving keeps them as they are shown.")
    });
    Ok(Answer::json(&json!({ "file": file, "text": stored.text, "version": stored.version, "note": note })))
}

/// Gives no version if the file has changed meanwhile, but a name that is free.
fn save(call: &Call) -> Result<Answer, Error> {
    let State { file, text, version, .. } = call.state()?;
    let version = call.folder.save(&file, &text, version.as_deref())?;
    Ok(Answer::json(&json!({ "version": version, "free": call.folder.free_name(&file) })))
}

/// Only what can be read as cells is kept.
fn upload(call: &Call) -> Result<Answer, Error> {
    let name = percent_encoding::percent_decode_str(call.query).decode_utf8_lossy();
    readings::marked(&Memory::default().with(&*name, call.body), (*name).as_ref(), &Options::default())?;
    Ok(Answer::json(&json!({ "file": call.folder.keep(&name, call.body)? })))
}
