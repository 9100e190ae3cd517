//! A file of readings that is being looked at, and is not yet part of the project.

use std::collections::BTreeMap;

use betaline_engine::Error;
use betaline_engine::readings::{DateOrder, Decimal, Options, Quantity};
use betaline_engine::specification::keys::MEASUREMENTS;
use serde::{Deserialize, Serialize};

use super::edit::Editor;
use super::place::Place;

#[derive(Clone, Serialize, Deserialize)]
pub struct Draft {
    /// Those of `[[component.measurements]]`, as they are typed.
    pub keys: BTreeMap<String, String>,
    /// The position of the set that it takes the place of.
    pub replaces: Option<usize>,
    /// Whether its quantity was taken from the file, and so follows the column.
    #[serde(default)]
    pub is_guessed: bool,
}

impl Draft {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.keys.get(key).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    pub fn file(&self) -> &str {
        self.get("file").unwrap_or_default()
    }

    /// `binder_content` is the component's.
    pub fn options(&self, binder_content: Option<f64>) -> Options {
        fn named<T: Copy>(choices: [(&str, T); 2], word: Option<&str>) -> Option<T> {
            choices.iter().find(|choice| Some(choice.0) == word).map(|choice| choice.1)
        }
        let (quantity, text) =
            (self.get("quantity").map(Quantity::parse), |key| self.get(key).map(str::to_owned));
        Options {
            wanted_unit: quantity.as_ref().and_then(Quantity::unit),
            quantity,
            binder_content: self.get("binder_content").and_then(|text| text.parse().ok()).or(binder_content),
            column: text("column"),
            sheet: text("sheet"),
            unit: text("unit"),
            decimal: named(Decimal::NAMED, self.get("decimal")),
            date_order: named(DateOrder::NAMED, self.get("date_order")),
            uses_hidden_rows: self.get("hidden_rows") == Some("true"),
            asks_for_unit: true,
            ..Options::default()
        }
    }

    /// Gives the place of its set.
    pub fn write(&self, editor: &mut Editor, component: usize) -> Result<Place, Error> {
        let sets = Place::component(component).key("measurements");
        let place = match self.replaces.filter(|&position| position < editor.length(&sets)) {
            Some(position) => sets.at(position),
            None => editor.append(&sets)?,
        };
        MEASUREMENTS.iter().try_for_each(|key| {
            editor.type_in(&place.key(key.name), self.get(key.name).unwrap_or_default())
        })?;
        Ok(place)
    }
}
