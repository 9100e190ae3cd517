//! The sliders. What they ask is a variant of the component, so one that is kept gives the same numbers.

use std::collections::BTreeMap;

use betaline_core::model::Role;
use betaline_engine::number::{fixed, rounded};
use betaline_engine::project::{CheckInput, Component};
use betaline_engine::{Error, Project};
use serde::Serialize;
use toml_edit::{Item, Value};

use super::edit::Editor;
use super::place::Place;

/// Where the sliders stand that have been moved, by their keys.
pub type Positions = BTreeMap<String, f64>;

#[derive(Serialize)]
pub struct Slider {
    key: &'static str,
    label: &'static str,
    /// The lowest value, the highest and the step.
    range: [f64; 3],
    drawn: f64,
    value: f64,
    shown: String,
    /// Why it cannot be moved.
    hindrance: Option<&'static str>,
    /// Its key in the variant, after `inputs` where it is one of those.
    #[serde(skip)]
    keys: Vec<String>,
    /// The distribution that the file gives it, whose mean is to move.
    #[serde(skip)]
    stated: Option<Value>,
}

impl Slider {
    fn new(
        key: &'static str,
        label: &'static str,
        range: [f64; 3],
        drawn: Result<f64, &'static str>,
    ) -> Self {
        let (hindrance, drawn) = (drawn.err(), rounded(drawn.unwrap_or(range[0]), 6));
        let range = [range[0].min(drawn), range[1].max(drawn), range[2]];
        Self {
            key,
            label,
            range,
            drawn,
            value: drawn,
            shown: String::new(),
            hindrance,
            keys: vec![key.to_owned()],
            stated: None,
        }
    }

    fn of_input(mut self, input: Option<&CheckInput>, line: &[Place], editor: &Editor) -> Self {
        let Some(input) = input else { return self };
        let places = line.iter().flat_map(|component| {
            let checks = component.key("check");
            let of_checks = (0..editor.length(&checks)).map(move |at| checks.at(at).key("inputs"));
            of_checks.chain([component.key("inputs"), component.clone()]).map(|table| table.key(&input.name))
        });
        let found = places.into_iter().find_map(|place| Some((editor.get(&place)?, place)));
        if self.key != input.name
            || found.as_ref().is_some_and(|(_, place)| place.parent().last_key() == Some("inputs"))
        {
            self.keys = vec!["inputs".to_owned(), input.name.clone()];
        }
        if let Some((table, _)) = found.filter(|(item, _)| item.is_table_like()) {
            match table.get("mean").and_then(Item::as_value).and_then(number_of) {
                Some(mean) if table.get("unit").is_none() => (self.drawn, self.value) = (mean, mean),
                Some(_) => {}
                None => self.hindrance = Some("Its distribution has no mean to move."),
            }
            self.stated = table.clone().into_value().ok();
        }
        self
    }

    fn is_moved(&self) -> bool {
        self.value != self.drawn
    }

    fn value_in_file(&self) -> Value {
        let number = |value: f64| if value.fract() == 0.0 { Value::from(value as i64) } else { value.into() };
        let Some(mut table) = self.stated.as_ref().and_then(Value::as_inline_table).cloned() else {
            return number(self.value);
        };
        let mean = table.get("mean").and_then(number_of).unwrap_or(self.drawn);
        table.insert("mean", number(rounded(mean * self.value / self.drawn, 6)));
        table.fmt();
        table.decor_mut().clear();
        table.into()
    }
}

fn number_of(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

pub fn sliders(editor: &Editor, project: &Project, position: usize, moved: &Positions) -> [Slider; 3] {
    let component: &Component = &project.components[position];
    let originals = std::iter::successors(Some(position), |&at| project.components[at].variant_of);
    let line: Vec<_> = originals.take(project.components.len()).map(Place::component).collect();
    let input = |role| component.checks.iter().find_map(|check| check.input_with(role));
    let (cover, curing) = (input(Role::Cover), input(Role::CuringPeriod));
    let nominal = cover.map(|input| component.drawing.nominal_cover.unwrap_or(input.variable.mean()));
    let follows_mix = component.checks.iter().flat_map(|check| &check.inputs).any(|input| input.follows_mix);
    let w_c = component.drawing.w_c.filter(|_| follows_mix);
    let days = curing.map(|input| input.variable.mean());
    let all = [
        Slider::new("cover", "Cover", [10.0, 120.0, 1.0], nominal.ok_or("No check uses the cover."))
            .of_input(cover, &line, editor),
        Slider::new("w_c", "w/c", [0.3, 0.7, 0.01], w_c.ok_or("No input is taken from a stated w/c.")),
        Slider::new("curing", "Curing", [1.0, 28.0, 1.0], days.ok_or("Only a carbonation check counts it."))
            .of_input(curing, &line, editor),
    ];
    all.map(|mut slider| {
        slider.value =
            moved.get(slider.key).copied().filter(|_| slider.hindrance.is_none()).unwrap_or(slider.drawn);
        slider.shown = match slider.key {
            "w_c" => fixed(slider.value, 2),
            "cover" => format!("{} mm", rounded(slider.value, 4)),
            _ => format!("{} day{}", rounded(slider.value, 3), if slider.value == 1.0 { "" } else { "s" }),
        };
        slider
    })
}

/// Adds the variant at the end of the project and gives its name; `None` if no slider is moved.
pub fn add_variant(
    editor: &mut Editor,
    project: &Project,
    position: usize,
    sliders: &[Slider],
) -> Result<Option<String>, Error> {
    let moved: Vec<_> = sliders.iter().filter(|slider| slider.is_moved()).collect();
    if moved.is_empty() {
        return Ok(None);
    }
    let original = &project.components[position].name;
    let changes: Vec<_> =
        moved.iter().map(|slider| format!("{} {}", slider.label.to_lowercase(), slider.shown)).collect();
    let wanted = format!("{original}, {}", changes.join(", "));
    let mut names =
        std::iter::once(wanted.clone()).chain((2..).map(|number: u32| format!("{wanted} ({number})")));
    let name =
        names.find(|name| project.components.iter().all(|other| other.name != *name)).unwrap_or_default();
    let variant = editor.append(&Place::components())?;
    editor.set(&variant.key("name"), name.as_str().into())?;
    editor.set(&variant.key("variant_of"), original.into())?;
    for slider in moved {
        editor.set(
            &slider.keys.iter().fold(variant.clone(), |place, key| place.key(key)),
            slider.value_in_file(),
        )?;
    }
    Ok(Some(name))
}
