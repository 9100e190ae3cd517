//! The page's own files and templates, which are part of the binary. A template escapes all text.

use std::sync::LazyLock;

use betaline_document::Document;
use betaline_engine::Error;
use betaline_engine::number::distinct;
use betaline_engine::specification::keys::{Key, Kind, ROOT};
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::fields::suggestions;
use super::request::Answer;

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../page/", $name)))),*] };
}

const TEMPLATES: &[(&str, &str)] =
    files!["page.html", "start.html", "parts.html", "form.html", "see.html", "sheet.html"];
const SCRIPTS: &[(&str, &str)] =
    files!["page.js", "morph.js", "project.js", "readings.js", "server.js", "start.js", "table.js"];
const STYLE: &str = include_str!("../../page/page.css");

pub fn file(name: &str) -> Option<Answer> {
    match name {
        "" => {
            let page = render("page.html", context! { lists => Value::from(Serde(distinct(lists(ROOT)))) });
            page.ok().map(|page| Answer::new("text/html; charset=utf-8", page))
        }
        "page.css" => Some(Answer::new("text/css; charset=utf-8", betaline_document::style() + STYLE)),
        _ => SCRIPTS
            .iter()
            .find(|script| script.0 == name)
            .map(|script| Answer::new("text/javascript; charset=utf-8", script.1)),
    }
}

/// Each key that has suggestions, with them.
fn lists(keys: &[Key]) -> Vec<(&'static str, Vec<&'static str>)> {
    let of_key = |key: &Key| match key.kind {
        Kind::Table(inner) | Kind::Tables(inner) => lists(inner),
        _ => Vec::from_iter(suggestions(&key.kind).map(|words| (key.name, words))),
    };
    keys.iter().flat_map(of_key).collect()
}

pub fn render(name: &str, values: Value) -> Result<String, Error> {
    static PARSED: LazyLock<Result<Environment, minijinja::Error>> = LazyLock::new(|| {
        let mut environment = Environment::new();
        TEMPLATES
            .iter()
            .try_for_each(|(name, text)| environment.add_template(name, text))
            .map(|()| environment)
    });
    let template = PARSED.as_ref().map_err(Error::internal)?.get_template(name);
    template.and_then(|template| template.render(values)).map_err(Error::internal)
}

/// A part of the plan, as the plan itself writes it.
pub fn blocks(document: &Document) -> Result<Value, Error> {
    betaline_document::fragment(document).map(Value::from_safe_string).map_err(Error::internal)
}

pub fn data(value: &impl serde::Serialize) -> Value {
    Value::from(Serde(value))
}
