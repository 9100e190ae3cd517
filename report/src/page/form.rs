//! The form: the project, the table of its components, and one of them in full.

use betaline_engine::Project;
use betaline_engine::specification::keys::{COMPONENT, Key, Kind, PROJECT};
use serde::Serialize;

use super::fields::{Field, Folded, Source, is_field, label};
use super::inputs::{self, Inputs};
use super::mistakes::Shown;
use super::place::Place;

/// What a drawing says of every component.
pub const COLUMNS: [&str; 6] = ["name", "exposure", "cement", "w_c", "cover", "concrete"];
/// Besides the required keys, these are not folded away.
const PROMINENT: [&str; 15] = [
    "built",
    "date",
    "consequence_class",
    "binder_content",
    "reinforcement",
    "zone",
    "values",
    "file",
    "sheet",
    "cost",
    "year",
    "lasts",
    "ingress_factor",
    "execution_class",
    "index",
];

#[derive(Serialize)]
pub struct Form {
    project: Group,
    headings: [String; COLUMNS.len()],
    /// The last is empty, for a new component.
    rows: Vec<Row>,
    component: Option<Group>,
    name: String,
    mistakes: Vec<Shown>,
}

#[derive(Serialize)]
struct Row {
    position: usize,
    place: String,
    is_selected: bool,
    cells: Vec<Field>,
    mistakes: Vec<Shown>,
}

#[derive(Serialize)]
struct Group {
    id: String,
    place: String,
    fields: Vec<Field>,
    folded: Vec<Folded>,
    inputs: Option<Inputs>,
    lists: Vec<List>,
    /// For a set of readings from a file: all its fields, to show the sheet with.
    draft: Option<String>,
    mistakes: Vec<Shown>,
}

#[derive(Serialize)]
struct List {
    key: &'static str,
    place: String,
    title: String,
    help: &'static str,
    items: Vec<Group>,
}

impl Form {
    /// `resolved` is the last project without mistakes, whose presets are shown.
    pub fn new(source: Source, selected: usize, resolved: Option<&Project>) -> Self {
        let count = source.editor.component_count();
        let (place, project) =
            (Place::component(selected), group(source, &Place::default().key("project"), PROJECT, None));
        let name = source.editor.shown(&place.key("name"));
        let components = resolved.map_or(&[][..], |project| &project.components);
        let known = components
            .iter()
            .find(|own| own.name == name)
            .or(components.get(selected).filter(|_| components.len() == count));
        // A row shows the mistakes that its cells do not, but leaves those of the selected component to its fields.
        let mut rows: Vec<_> =
            (0..=count).map(|position| row(source, position, position == selected)).collect();
        let component = (selected < count).then(|| group(source, &place, COMPONENT, known));
        rows.iter_mut()
            .for_each(|row| row.mistakes = source.mistakes.left_in(&Place::component(row.position)));
        Self {
            project,
            headings: COLUMNS.map(label),
            rows,
            component,
            name,
            mistakes: source.mistakes.left_in(&Place::default()),
        }
    }
}

fn row(source: Source, position: usize, is_selected: bool) -> Row {
    let place = Place::component(position);
    let keys = COLUMNS.iter().filter_map(|name| COMPONENT.iter().find(|key| key.name == *name));
    let cells = keys.map(|key| source.field(&place, key)).collect();
    Row { position, place: place.json(), is_selected, cells, mistakes: Vec::new() }
}

fn group(
    source: Source,
    place: &Place,
    keys: &'static [Key],
    known: Option<&betaline_engine::project::Component>,
) -> Group {
    let is_component = place.in_component().is_some_and(|position| *place == Place::component(position));
    let is_here = |key: &Key| is_field(key) && !(is_component && COLUMNS.contains(&key.name));
    let is_prominent = |key: &Key| {
        key.is_required || (PROMINENT.contains(&key.name) && (is_component || key.name != "binder_content"))
    };
    let fields = source.fields(place, keys, |key| is_here(key) && is_prominent(key));
    let others = source.fields(place, keys, |key| is_here(key) && !is_prominent(key));
    let stated = fields.iter().chain(&others).filter(|field| !field.value.is_empty());
    let draft = (place.parent().last_key() == Some("measurements")
        && source.editor.get(&place.key("file")).is_some())
    .then(|| serde_json::Value::from_iter(stated.map(|field| (field.key, field.value.as_str()))).to_string());
    let (mut folded, mut inputs, mut lists) = (vec![Folded::new(place, "More", others)], None, Vec::new());
    for key in keys {
        let own = place.key(key.name);
        match key.kind {
            Kind::Table(keys) => {
                folded.push(Folded::new(&own, &label(key.name), flattened(source, &own, keys)))
            }
            Kind::Inputs => inputs = Some(inputs::table(source, &own, known)),
            Kind::Tables(keys) => lists.push(List {
                key: key.name,
                place: own.json(),
                title: label(key.name),
                help: key.help,
                items: (0..source.editor.length(&own))
                    .map(|at| group(source, &own.at(at), keys, None))
                    .collect(),
            }),
            _ => {}
        }
    }
    Group {
        id: place.id(),
        place: place.json(),
        fields,
        folded,
        inputs,
        lists,
        draft,
        mistakes: source.mistakes.left_in(place),
    }
}

/// With the fields of the tables within it.
fn flattened(source: Source, place: &Place, keys: &'static [Key]) -> Vec<Field> {
    let mut fields = source.fields(place, keys, is_field);
    for key in keys {
        if let Kind::Table(inner) = key.kind {
            let named = |mut field: Field| {
                field.label = format!("{}: {}", label(key.name), field.label.to_lowercase());
                field
            };
            fields.extend(flattened(source, &place.key(key.name), inner).into_iter().map(named));
        }
    }
    fields
}
