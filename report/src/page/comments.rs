//! Keeps the comments of a part of a project file that is removed or replaced.

use toml_edit::{Decor, Item, KeyMut, RawString, Table, Value};

use super::place::Step;

/// A table that this leaves empty goes too, unless it is an item of a list. Gives the comments that found no place.
pub fn remove(item: &mut Item, steps: &[Step]) -> String {
    match steps {
        [] => String::new(),
        [Step::Position(position)] => remove_from_list(item, *position),
        [Step::Position(position), rest @ ..] => {
            item.get_mut(*position).map(|own| remove(own, rest)).unwrap_or_default()
        }
        [Step::Key(key), rest @ ..] => remove_key(item, key, rest).unwrap_or_default(),
    }
}

fn remove_key(item: &mut Item, key: &str, rest: &[Step]) -> Option<String> {
    let table = item.as_table_like_mut()?;
    let position = table.iter().position(|entry| entry.0 == key)?;
    let (own_key, own) = table.get_key_value_mut(key)?;
    let mut comments = remove(own, rest);
    let is_empty = own.as_table_like().is_some_and(|own| own.is_empty())
        || own.as_array_of_tables().is_some_and(|own| own.is_empty())
        || own.as_array().is_some_and(|own| own.is_empty());
    if rest.is_empty() || is_empty {
        let decors = [
            Some(own_key.leaf_decor()),
            own.as_value().map(|own| own.decor()),
            own.as_table().map(Table::decor),
        ];
        comments.insert_str(0, &decors.into_iter().flatten().map(comments_of).collect::<String>());
        comments += &own.as_value().map(within).unwrap_or_default();
        table.remove(key);
        tidy(item);
    }
    match item.as_table_mut().filter(|table| !table.is_dotted() && !table.is_implicit()) {
        Some(table) => Some(put(table, position, comments)),
        None => Some(comments),
    }
}

/// The comments right above its heading are its own, and go with it.
fn remove_from_list(list: &mut Item, position: usize) -> String {
    if let Some(items) = list.as_array_mut().filter(|items| position < items.len()) {
        items.remove(position);
    }
    let Some(tables) = list.as_array_of_tables_mut().filter(|tables| position < tables.len()) else {
        return String::new();
    };
    let above = tables.get(position).map(|table| text(table.decor().prefix())).unwrap_or_default();
    let earlier = comment_lines(above.rsplit_once("\n\n").unwrap_or_default().0);
    tables.remove(position);
    let Some(next) = tables.get_mut(position).filter(|_| !earlier.is_empty()) else { return earlier };
    let own = text(next.decor().prefix()).to_owned();
    next.decor_mut().set_prefix(format!("\n{earlier}{own}"));
    String::new()
}

/// Above the key that now has this position, or else below the one before it. Gives them back if there is neither.
fn put(table: &mut Table, position: usize, comments: String) -> String {
    if comments.is_empty() {
        return comments;
    }
    if let Some((mut key, _)) = table.iter_mut().skip(position).find(|entry| entry.1.is_value()) {
        put_above(&mut key, &comments);
        return String::new();
    }
    let Some(last) = table.iter_mut().filter_map(|entry| entry.1.as_value_mut()).last() else {
        return comments;
    };
    let own = text(last.decor().suffix()).to_owned();
    last.decor_mut().set_suffix(format!("{own}\n{}", comments.trim_end()));
    String::new()
}

/// Gives a new value the layout and the comments of the old. Gives those back that it has no place for.
pub fn carry_over(old: &Value, new: &mut Value) -> String {
    *new.decor_mut() = old.decor().clone();
    let (Some(old), Some(new)) = (old.as_array().filter(|items| !items.is_empty()), new.as_array_mut())
    else {
        return within(old);
    };
    let mut left = String::new();
    for (position, item) in old.iter().enumerate() {
        left += &match new.get_mut(position) {
            Some(own) => carry_over(item, own),
            None => comments_of(item.decor()) + &within(item),
        };
    }
    let end = text(Some(old.trailing()));
    match new.get_mut(old.len()).filter(|_| end.contains('#')) {
        // A comment after the last item stays on its line.
        Some(added) => {
            let indent = old
                .iter()
                .last()
                .map(|last| text(last.decor().prefix()))
                .and_then(|prefix| prefix.rsplit('\n').next());
            added.decor_mut().set_prefix(format!("{}\n{}", end.trim_end(), indent.unwrap_or_default()));
            new.set_trailing("\n");
        }
        None => new.set_trailing(end),
    }
    new.set_trailing_comma(old.trailing_comma());
    left
}

/// Those between the brackets of a list or a table.
fn within(value: &Value) -> String {
    let of_item = |item: &Value| comments_of(item.decor()) + &within(item);
    match value {
        Value::Array(items) => {
            items.iter().map(of_item).chain([comment_lines(text(Some(items.trailing())))]).collect()
        }
        Value::InlineTable(table) => {
            let of_key = |name| table.key(name).map(|key| comments_of(key.leaf_decor())).unwrap_or_default();
            table
                .iter()
                .map(|(name, item)| of_key(name) + &of_item(item))
                .chain([comment_lines(text(Some(table.trailing())))])
                .collect()
        }
        _ => String::new(),
    }
}

pub fn put_above(key: &mut KeyMut, comments: &str) {
    if !comments.is_empty() {
        let own = text(key.leaf_decor().prefix()).to_owned();
        key.leaf_decor_mut().set_prefix(format!("{comments}{own}"));
    }
}

/// Evens out the spaces of a table in braces that stands on one line.
pub fn tidy(item: &mut Item) {
    if let Some(table) = item.as_inline_table_mut() {
        let is_on_one_line =
            |decor: &Decor| !text(decor.prefix()).contains('\n') && !text(decor.suffix()).contains('\n');
        if table
            .iter_mut()
            .all(|(key, value)| is_on_one_line(key.leaf_decor()) && is_on_one_line(value.decor()))
        {
            table.fmt();
        }
    }
}

fn text(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}

fn comments_of(decor: &Decor) -> String {
    comment_lines(text(decor.prefix())) + &comment_lines(text(decor.suffix()))
}

fn comment_lines(text: &str) -> String {
    text.lines().map(str::trim).filter(|line| line.starts_with('#')).map(|line| format!("{line}\n")).collect()
}
