//! Rows from a spreadsheet, pasted into the table of components.

use betaline_engine::Error;
use betaline_engine::number::list;
use betaline_engine::readings::{is_missing, is_unit_cell};
use betaline_engine::specification::keys::ADDITIONS;
use csv::StringRecord as Row;

use super::edit::Editor;
use super::form::COLUMNS;
use super::place::Place;
use crate::stock::Heading;

const MOST_ROWS: usize = 10_000;

/// The key that a column goes to, and the unit in its heading.
type Column = Option<(&'static str, String)>;

/// From the cell `at` on, as a spreadsheet would; or by their headings if they have some. Says what was done.
pub fn paste(editor: &mut Editor, at: &Place, text: &str) -> Result<String, Error> {
    let mut rows = cells(text);
    let first = at.in_component().filter(|_| (1..=MOST_ROWS).contains(&rows.len())).ok_or_else(|| {
        Error::new(
            format!("{} rows were pasted", rows.len()),
            "paste from 1 to 10,000 rows into the table of components",
        )
    })?;
    let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
    let is_heading = |cell: &str| Heading::read(cell).meaning.is_some();
    let has_headings =
        rows.len() > 1 && rows[0].iter().filter(|cell| is_heading(cell)).count() >= width.min(2);
    let headings = has_headings.then(|| rows.remove(0));
    let is_of_units =
        |row: &Row| !is_blank(row) && row.iter().all(|cell| cell.trim().is_empty() || is_unit_cell(cell));
    let units = (has_headings && is_of_units(&rows[0])).then(|| rows.remove(0));
    // A blank row keeps the others in line with the components that are there, but makes no new one.
    let (mut position, known) = (first, editor.component_count());
    rows.retain(|row| {
        let is_kept = position < known || !is_blank(row);
        position += usize::from(is_kept);
        is_kept
    });
    let columns = match &headings {
        Some(headings) => by_headings(headings, units.as_ref()),
        None => COLUMNS
            .into_iter()
            .skip_while(|&key| Some(key) != at.last_key())
            .map(|key| Some((key, String::new())))
            .collect(),
    };
    for (offset, row) in rows.iter().enumerate() {
        for (cell, (key, unit)) in
            row.iter().zip(&columns).filter_map(|(cell, column)| Some((cell.trim(), column.as_ref()?)))
        {
            let takes_unit =
                ["cover", "binder_content"].contains(key) && !["", "mm"].contains(&unit.as_str());
            let cell = match cell {
                _ if *key != "name" && is_missing(cell) => String::new(),
                _ if takes_unit && !cell.contains(char::is_alphabetic) => format!("{cell} {unit}"),
                _ => cell.to_owned(),
            };
            editor.type_in(&place_of(key, first + offset), &cell)?;
        }
    }
    let is_filled =
        |column: &usize| rows.iter().any(|row| row.get(*column).is_some_and(|cell| !cell.trim().is_empty()));
    let title = |column: usize| match headings
        .as_ref()
        .and_then(|row| row.get(column))
        .filter(|cell| !cell.is_empty())
    {
        Some(heading) => format!("“{heading}”"),
        None => format!("column {}", column + 1),
    };
    let unused =
        (0..width).filter(|&column| columns.get(column).is_none_or(Option::is_none)).filter(is_filled);
    let unused = list(unused.map(title), "and");
    Ok(format!(
        "Pasted {} row{}{}.{}",
        rows.len(),
        if rows.len() == 1 { "" } else { "s" },
        if has_headings { " by their headings" } else { "" },
        if unused.is_empty() {
            unused
        } else {
            format!(" Left out, since a component has no field for it: {unused}.")
        },
    ))
}

/// Without the blank rows at its end.
fn cells(text: &str) -> Vec<Row> {
    // The reader would pass over an empty line, which is an empty cell of a single column.
    let text: String =
        text.lines().map(|line| format!("{}\n", if line.is_empty() { " " } else { line })).collect();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows: Vec<_> = reader.records().flatten().collect();
    while rows.pop_if(|last| is_blank(last)).is_some() {}
    rows
}

fn is_blank(row: &Row) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

fn place_of(key: &str, component: usize) -> Place {
    let component = Place::component(component);
    if ADDITIONS.iter().any(|addition| addition.name == key) { component.key("additions") } else { component }
        .key(key)
}

/// Of two headings for one key, the likelier wins.
fn by_headings(row: &Row, units: Option<&Row>) -> Vec<Column> {
    let headings: Vec<_> = row.iter().map(Heading::read).collect();
    let column = |(at, heading): (usize, &Heading)| {
        let (key, _) = heading.meaning?;
        let rivals = headings
            .iter()
            .enumerate()
            .filter_map(|(at, other)| Some((other.meaning.filter(|own| own.0 == key)?.1, at)));
        let has_field = key != "additions" && place_of(key, 0).kind().is_some();
        (has_field && rivals.min()?.1 == at).then(|| {
            let below = units
                .and_then(|units| units.get(at))
                .unwrap_or_default()
                .trim_matches([' ', '(', ')', '[', ']']);
            (key, if below.is_empty() { &heading.unit } else { below }.to_owned())
        })
    };
    headings.iter().enumerate().map(column).collect()
}

#[test]
fn a_blank_cell_shifts_nothing_and_a_row_of_units_is_no_component() {
    let pasted = |text: &str| {
        let mut editor = Editor::new(&"[[component]]\ncover = 1\n".repeat(3)).unwrap();
        paste(&mut editor, &place_of("cover", 0), text).unwrap();
        let count = editor.component_count();
        Vec::from_iter((0..count).map(|position| editor.shown(&place_of("cover", position))))
    };
    assert_eq!(pasted("60\r\n\r\n35\r\n\r\n30\r\n\r\n"), ["60", "", "35", "30"]);
    assert_eq!(pasted("Element\tCover\n\t[cm]\nPier\t4,5\n"), ["4,5 cm", "1", "1"]);
}
