//! A place in a project file: the keys and positions that lead to it.

use betaline_engine::specification::keys::{INPUT, Key, Kind, ROOT};
use serde::{Deserialize, Serialize};
use toml_edit::Item;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Step {
    Position(usize),
    Key(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place(pub Vec<Step>);

impl Place {
    pub fn components() -> Self {
        Self::default().key("component")
    }

    pub fn component(position: usize) -> Self {
        Self::components().at(position)
    }

    pub fn key(&self, name: &str) -> Self {
        Self([&self.0[..], &[Step::Key(name.to_owned())]].concat())
    }

    pub fn at(&self, position: usize) -> Self {
        Self([&self.0[..], &[Step::Position(position)]].concat())
    }

    pub fn parent(&self) -> Self {
        Self(self.0[..self.0.len().saturating_sub(1)].to_vec())
    }

    pub fn last_key(&self) -> Option<&str> {
        if let Step::Key(name) = self.0.last()? { Some(name) } else { None }
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.starts_with(&other.0)
    }

    /// The position of the component that it is in.
    pub fn in_component(&self) -> Option<usize> {
        match &self.0[..] {
            [Step::Key(key), Step::Position(position), ..] if key == "component" => Some(*position),
            _ => None,
        }
    }

    /// For an element of the page.
    pub fn id(&self) -> String {
        let step = |step: &Step| match step {
            Step::Position(position) => position.to_string(),
            Step::Key(name) => name.replace(char::is_whitespace, "_"),
        };
        self.0.iter().map(step).collect::<Vec<_>>().join("-")
    }

    /// As the page sends it back.
    pub fn json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn find<'a>(&self, root: &'a Item) -> Option<&'a Item> {
        self.0.iter().try_fold(root, |item, step| match step {
            Step::Position(position) => item.get(*position),
            Step::Key(name) => item.get(name),
        })
    }

    /// What is declared for it; `None` for an item of a list, and for what is unknown.
    pub fn kind(&self) -> Option<&'static Kind> {
        let of =
            |keys: &'static [Key], name: &str| keys.iter().find(|key| key.name == name).map(|key| &key.kind);
        self.0.iter().try_fold(&Kind::Table(ROOT), |kind, step| match (kind, step) {
            (Kind::Tables(_), Step::Position(_)) => Some(kind),
            (Kind::Table(keys) | Kind::Tables(keys), Step::Key(name)) => of(keys, name),
            (Kind::Inputs, Step::Key(_)) => Some(&Kind::Input),
            (Kind::Input, Step::Key(name)) => of(INPUT, name),
            _ => None,
        })
    }
}

/// The number of items in a list of either spelling.
pub fn length(list: Option<&Item>) -> usize {
    let of = |list: &Item| {
        list.as_array_of_tables().map(|tables| tables.len()).or(list.as_array().map(|items| items.len()))
    };
    list.and_then(of).unwrap_or(0)
}
