//! Fields and groups of them, as the keys of a project file declare them.

use betaline_engine::specification::keys::{Key, Kind};
use serde::Serialize;

use super::edit::Editor;
use super::mistakes::{Mistakes, Shown};
use super::place::Place;
use crate::plan::capitalised;

/// The keys whose names are not their labels.
const LABELS: [(&str, &str); 12] = [
    ("w_c", "w/c"),
    ("cover", "Cover, mm"),
    ("design_life", "Design life, years"),
    ("target_beta", "Target β"),
    ("rh", "Relative humidity"),
    ("dist", "Distribution"),
    ("sd", "sd"),
    ("cov", "CoV"),
    ("f_ck", "f_ck"),
    ("error_sd", "Error of a reading"),
    ("standing_sd", "Systematic error"),
    ("measurements", "Readings"),
];

#[derive(Serialize)]
pub struct Field {
    pub id: String,
    place: String,
    pub key: &'static str,
    pub label: String,
    help: &'static str,
    pub value: String,
    /// If nothing else is valid.
    options: Option<Vec<String>>,
    /// The id of a list of suggestions.
    pub list: Option<String>,
    pub mistakes: Vec<Shown>,
}

/// A text, with its mistakes.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub editor: &'a Editor,
    pub mistakes: &'a Mistakes,
}

pub fn label(key: &str) -> String {
    LABELS
        .iter()
        .find(|row| row.0 == key)
        .map_or_else(|| capitalised(&key.replace('_', " ")), |row| row.1.to_owned())
}

/// Whether a key is one field, and not a group of them.
pub fn is_field(key: &Key) -> bool {
    !matches!(key.kind, Kind::Table(_) | Kind::Tables(_) | Kind::Inputs)
}

/// What may be typed, where other text may be valid too.
pub fn suggestions(kind: &Kind) -> Option<Vec<&'static str>> {
    match kind {
        Kind::Like(words) | Kind::Several(Kind::Like(words) | Kind::Word(words)) => Some(words()),
        _ => None,
    }
}

impl Source<'_> {
    pub fn field(&self, table: &Place, key: &'static Key) -> Field {
        let place = table.key(key.name);
        let value = self.editor.shown(&place);
        let words = match key.kind {
            Kind::Word(words) => Some(words()),
            Kind::Flag => Some(vec!["true", "false"]),
            _ => None,
        };
        // The file may spell a word in its own way.
        let options = words.map(|words| {
            let own = (!value.is_empty() && !words.contains(&value.as_str())).then_some(value.as_str());
            [""].into_iter().chain(words).chain(own).map(str::to_owned).collect()
        });
        let names_file = ["file", "logo", "mask", "national_annex"].contains(&key.name);
        let list = match key.name {
            _ if names_file => Some("files".to_owned()),
            "variant_of" | "reference" => Some("names".to_owned()),
            name => suggestions(&key.kind).map(|_| format!("like-{name}")),
        };
        Field {
            id: place.id(),
            place: place.json(),
            key: key.name,
            label: label(key.name),
            help: key.help,
            value,
            options,
            list,
            mistakes: self.mistakes.at(&place),
        }
    }

    /// Those that are `wanted`, in the order in which they are declared.
    pub fn fields(&self, table: &Place, keys: &'static [Key], wanted: impl Fn(&Key) -> bool) -> Vec<Field> {
        keys.iter().filter(|key| wanted(key)).map(|key| self.field(table, key)).collect()
    }
}

/// Fields that are folded away, with what they hold in brief.
#[derive(Serialize)]
pub struct Folded {
    id: String,
    title: String,
    brief: String,
    has_mistakes: bool,
    fields: Vec<Field>,
}

impl Folded {
    pub fn new(table: &Place, title: &str, fields: Vec<Field>) -> Self {
        let stated = fields.iter().filter(|field| !field.value.is_empty());
        Self {
            id: format!("folded-{}", table.id()),
            title: title.to_owned(),
            brief: stated
                .map(|field| format!("{}: {}", field.label, field.value))
                .collect::<Vec<_>>()
                .join(" · "),
            has_mistakes: fields.iter().any(|field| !field.mistakes.is_empty()),
            fields,
        }
    }
}
