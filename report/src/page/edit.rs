//! Changes the text of a project file, and keeps its comments, its order and whatever is not changed.

use betaline_engine::Error;
use betaline_engine::specification::keys::Kind;
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, Value};

use super::place::{Place, Step, length};
use super::{comments, typed};

pub struct Editor(DocumentMut);

impl Editor {
    /// `None` if the text is not TOML.
    pub fn new(text: &str) -> Option<Self> {
        // The engine takes the spaces of a word processor too.
        text.parse().or_else(|_| text.replace('\u{a0}', " ").parse()).ok().map(Self)
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    pub fn get(&self, place: &Place) -> Option<&Item> {
        place.find(self.0.as_item())
    }

    pub fn length(&self, list: &Place) -> usize {
        length(self.get(list))
    }

    pub fn component_count(&self) -> usize {
        self.length(&Place::components())
    }

    /// As a field shows it. A bare number stands for an input's mean.
    pub fn shown(&self, place: &Place) -> String {
        self.get(&self.meant(place)).map(typed::text).unwrap_or_default()
    }

    fn meant(&self, place: &Place) -> Place {
        let input = place.parent();
        let is_bare = matches!(input.kind(), Some(Kind::Input))
            && self.get(&input).is_some_and(|own| !own.is_table_like());
        if is_bare && place.last_key() == Some("mean") { input } else { place.clone() }
    }

    /// As it was typed; nothing removes the key.
    pub fn type_in(&mut self, place: &Place, text: &str) -> Result<(), Error> {
        let (place, old) = (self.meant(place), self.shown(place));
        let kind = place.kind().ok_or_else(|| not_there(&place))?;
        if text.trim().is_empty() {
            self.remove(&place);
        } else if text.trim() != old {
            self.set(&place, typed::value(text, kind))?;
            if place.in_component().is_some_and(|position| place == Place::component(position).key("name")) {
                self.follow_name(&old, text.trim())?;
            }
        }
        Ok(())
    }

    /// Variants and references keep to a component that is renamed.
    fn follow_name(&mut self, old: &str, new: &str) -> Result<(), Error> {
        let components: Vec<_> = (0..self.component_count()).map(Place::component).collect();
        if old.is_empty() || components.iter().any(|component| self.shown(&component.key("name")) == old) {
            return Ok(());
        }
        for component in components {
            let checks = component.key("check");
            let references = (0..self.length(&checks)).map(|check| checks.at(check).key("reference"));
            for place in references.chain([component.key("variant_of")]) {
                if self.shown(&place) == old {
                    self.set(&place, new.into())?;
                }
            }
        }
        Ok(())
    }

    pub fn set(&mut self, place: &Place, mut value: Value) -> Result<(), Error> {
        let key = place.last_key().ok_or_else(|| not_there(place))?;
        let parent = self.reach(&place.parent())?;
        let table = parent.as_table_like_mut().ok_or_else(|| not_there(place))?;
        match table.get_key_value_mut(key).and_then(|(key, old)| Some((key, old.as_value_mut()?))) {
            Some((mut key, old)) => {
                comments::put_above(&mut key, &comments::carry_over(old, &mut value));
                *old = value;
            }
            None => {
                table.remove(key);
                table.insert(key, Item::Value(value));
                comments::tidy(parent);
            }
        }
        Ok(())
    }

    /// An empty item at the end of a list, and its place.
    pub fn append(&mut self, list: &Place) -> Result<Place, Error> {
        let place = list.at(self.length(list));
        self.reach(&place).map(|_| place)
    }

    pub fn remove(&mut self, place: &Place) {
        let comments = comments::remove(self.0.as_item_mut(), &place.0);
        let trailing = format!("{}{comments}", self.0.trailing().as_str().unwrap_or_default());
        self.0.set_trailing(trailing);
    }

    /// A table, which is made with all that leads to it if it is not there.
    fn reach(&mut self, place: &Place) -> Result<&mut Item, Error> {
        let (mut item, mut so_far, mut last_heading) = (self.0.as_item_mut(), Place::default(), 0);
        for step in &place.0 {
            so_far.0.push(step.clone());
            let kind = so_far.kind().ok_or_else(|| not_there(place))?;
            let next = match step {
                Step::Key(key) => {
                    last_heading = last_heading_in(item);
                    let new = empty(kind, item.is_table(), so_far.0.len() == 1);
                    let table = item.as_table_like_mut().ok_or_else(|| not_there(place))?;
                    if !table.contains_key(key) {
                        table.insert(key, new);
                        comments::tidy(item);
                    }
                    item.get_mut(key)
                }
                Step::Position(position) => {
                    if *position == length(Some(item)) {
                        push(item, last_heading);
                    }
                    item.get_mut(*position)
                }
            };
            item = next.ok_or_else(|| not_there(place))?;
            if matches!(kind, Kind::Input)
                && let Some(number) = item.as_value_mut().filter(|own| !own.is_inline_table())
            {
                let mut table =
                    Value::from(InlineTable::from_iter([("mean", number.clone().decorated(" ", " "))]));
                *table.decor_mut() = number.decor().clone();
                *number = table;
            }
        }
        Ok(item)
    }
}

fn empty(kind: &Kind, is_under_heading: bool, is_at_top: bool) -> Item {
    let mut table = Table::new();
    match kind {
        Kind::Tables(_) if is_under_heading => Item::ArrayOfTables(ArrayOfTables::new()),
        Kind::Tables(_) => toml_edit::value(toml_edit::Array::new()),
        Kind::Inputs if is_under_heading => {
            table.set_dotted(true);
            Item::Table(table)
        }
        _ if is_at_top => {
            table.set_position(Some(0));
            Item::Table(table)
        }
        _ => toml_edit::value(InlineTable::new()),
    }
}

/// A new heading must come after all those of its parent, or it would take some of them for its own.
fn push(list: &mut Item, last_heading: isize) {
    if let Some(tables) = list.as_array_of_tables_mut() {
        let mut table = Table::new();
        table.set_position(Some(last_heading));
        tables.push(table);
    } else if let Some(items) = list.as_array_mut() {
        items.push(InlineTable::new());
    }
}

fn last_heading_in(item: &Item) -> isize {
    fn of_table(table: &Table) -> isize {
        table.iter().map(|entry| last_heading_in(entry.1)).chain(table.position()).max().unwrap_or(0)
    }
    match item {
        Item::Table(table) => of_table(table),
        Item::ArrayOfTables(tables) => tables.iter().map(of_table).max().unwrap_or(0),
        _ => 0,
    }
}

fn not_there(place: &Place) -> Error {
    Error::new(
        format!("the project file has no place for `{}`", place.id()),
        "correct it in the text of the project file",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Head\n[project]\nname = 'P'   # kept\n\n[[component]]\nname = 'A'\n# Drawing 7\ncover = 40 # mm\nw_c = 0.5\n\n\
        [[component.measurements]]\nvalues = [1]\n\n[[component.remedy]]\nkind = 'coating'\n\n[[component.measurements]]\nvalues = [2]\n";

    fn edited(changes: &[(&str, &str)]) -> String {
        let mut editor = Editor::new(TEXT).unwrap();
        changes
            .iter()
            .for_each(|(place, text)| editor.type_in(&serde_json::from_str(place).unwrap(), text).unwrap());
        editor.text()
    }

    #[test]
    fn only_the_value_changes() {
        assert_eq!(edited(&[]), TEXT);
        assert_eq!(edited(&[(r#"["component",0,"cover"]"#, "45")]), TEXT.replace("40", "45"));
        assert_eq!(
            edited(&[(r#"["component",0,"cover","sd"]"#, "6")]),
            TEXT.replace("40", "{ mean = 40, sd = 6 }")
        );
    }

    #[test]
    fn a_removed_key_leaves_its_comments() {
        let cover = (r#"["component",0,"cover"]"#, "");
        assert_eq!(edited(&[cover]), TEXT.replace("cover = 40 ", ""));
        assert_eq!(
            edited(&[cover, (r#"["component",0,"w_c"]"#, "")]),
            TEXT.replace("cover = 40 ", "").replace("w_c = 0.5\n", "")
        );
    }

    #[test]
    fn the_comments_in_a_list_stay() {
        let typed = |text| {
            let mut editor =
                Editor::new("[[component]]\nname = 'A'\nexposure = [\n  'XC4', # rain\n  'XD3', # salt\n]\n")
                    .unwrap();
            editor.type_in(&Place::component(0).key("exposure"), text).unwrap();
            editor.text().replace("[[component]]\nname = 'A'\n", "").replace('"', "'")
        };
        assert_eq!(typed("XC4, XD3, XF4"), "exposure = [\n  'XC4', # rain\n  'XD3', # salt\n  'XF4',\n]\n");
        assert_eq!(typed("XC3"), "# rain\n# salt\nexposure = 'XC3'\n");
        assert_eq!(typed(""), "# rain\n# salt\n");
    }

    #[test]
    fn an_override_that_is_taken_back_leaves_no_trace() {
        let mean = r#"["component",0,"inputs","c_s","mean"]"#;
        assert_eq!(edited(&[(mean, "3")]), TEXT.replace("0.5\n", "0.5\ninputs.c_s = { mean = 3 }\n"));
        assert_eq!(edited(&[(mean, "3"), (mean, "")]), TEXT);
    }

    #[test]
    fn a_new_component_takes_nothing_from_the_last_and_follows_its_name() {
        let changes = [(r#"["component",1,"variant_of"]"#, "A"), (r#"["component",0,"name"]"#, "B")];
        assert_eq!(edited(&changes), TEXT.replace("'A'", "\"B\"") + "\n[[component]]\nvariant_of = \"B\"\n");
    }
}
