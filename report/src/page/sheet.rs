//! A file of readings as a grid, with the cells that were read marked and why the others were not.

use betaline_engine::Error;
use betaline_engine::number::{significant, with_unit};
use betaline_engine::readings::{self, MARKED_ROWS, Marked, Quantity, Readings, Sheet, Statistics, words};
use betaline_engine::units::spellings;
use serde::Serialize;

use super::draft::Draft;
use super::folder::Folder;
use super::mistakes::in_words;

const MOST_COLUMNS: usize = 60;
/// In characters.
const LONGEST_CELL: usize = 120;
/// Headings are no further down.
const HEADING_ROWS: usize = 30;

#[derive(Serialize)]
pub struct Grid {
    sheets: Vec<String>,
    sheet: Option<String>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// What does not fit.
    beyond: Option<String>,
    units: Vec<&'static str>,
    pub refusal: Option<String>,
    summary: Option<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Column {
    letter: String,
    /// What chooses it.
    choice: String,
    is_read: bool,
}

#[derive(Serialize)]
struct Row {
    line: u32,
    /// Each with its class: "read", "beside" or nothing.
    cells: Vec<(String, &'static str)>,
    reasons: String,
}

/// Fills in the draft's sheet and quantity where the file tells them.
pub fn read(
    folder: &Folder,
    draft: &mut Draft,
    binder_content: Option<f64>,
) -> Result<(Grid, Option<Readings>), Error> {
    let marked =
        |draft: &Draft| readings::marked(folder, draft.file().as_ref(), &draft.options(binder_content));
    let guess = if draft.is_guessed { draft.keys.remove("quantity") } else { None };
    let mut found = marked(draft)?;
    if found.sheet.all_sheets.len() > 1 && draft.get("sheet").is_none() {
        draft.keys.extend(found.sheet.name.clone().map(|name| ("sheet".to_owned(), name)));
    }
    let told = found.readings.as_ref().ok().and_then(quantity_of).map(|quantity| quantity.name().to_owned());
    if let (None, Some(quantity)) = (draft.get("quantity"), told.or(guess)) {
        draft.keys.insert("quantity".to_owned(), quantity);
        draft.is_guessed = true;
        found = marked(draft)?;
    }
    let Marked { sheet, readings } = found;
    let refusal = readings.as_ref().err().map(in_words);
    let readings = readings.ok();
    // A heading still finds its column once another is put before it.
    if let Some((column, heading)) = draft
        .keys
        .get_mut("column")
        .filter(|own| !own.trim().is_empty())
        .zip(readings.as_ref().and_then(|own| own.column.as_ref()))
    {
        column.clone_from(heading);
    }
    let unit = draft.get("quantity").and_then(|name| Quantity::parse(name).unit());
    Ok((
        Grid { refusal, units: unit.map(spellings).unwrap_or_default(), ..grid(&sheet, readings.as_ref()) },
        readings,
    ))
}

fn quantity_of(readings: &Readings) -> Option<Quantity> {
    let has_depths = readings.items.iter().any(|item| item.depth.is_some());
    readings.quantity.clone().or(has_depths.then_some(Quantity::Chloride))
}

fn grid(sheet: &Sheet, readings: Option<&Readings>) -> Grid {
    let (rows, marks) = (sheet.rows_from(0).take(MARKED_ROWS), readings.and_then(|own| own.marks.as_ref()));
    let full_width = rows.clone().flat_map(|row| row.cells()).map(|cell| cell.0 + 1).max().unwrap_or(0);
    let width = full_width.min(MOST_COLUMNS);
    let row = |row: readings::Row| {
        let is_read = |column| marks.is_some_and(|marks| marks.read.contains(&(row.line, column)));
        let has_readings = (0..full_width).any(is_read);
        let class = |column| match () {
            () if is_read(column) => "read",
            () if has_readings && marks.is_some_and(|marks| marks.beside.contains(&column)) => "beside",
            () => "",
        };
        let cells =
            (0..width).map(|column| (row.get(column).chars().take(LONGEST_CELL).collect(), class(column)));
        let reasons = marks.and_then(|marks| marks.reasons.get(&row.line)).map(|reasons| reasons.join("; "));
        Row { line: row.line, cells: cells.collect(), reasons: reasons.unwrap_or_default() }
    };
    let is_read = |column| marks.is_some_and(|marks| marks.read.iter().any(|cell| cell.1 == column));
    let first_words: Vec<_> = sheet
        .rows_from(0)
        .take(HEADING_ROWS)
        .flat_map(|row| row.cells())
        .filter_map(|cell| words(cell.1).into_iter().next())
        .collect();
    let column = |number: usize| {
        // A heading beats a letter or a number, so take a name that no heading has.
        let (letter, names) = (letter(number), [(number + 1).to_string(), format!("0{}", number + 1)]);
        let mut names = Some(letter.clone()).filter(|letter| letter.len() == 1).into_iter().chain(names);
        let choice = names
            .find(|name| !first_words.contains(&name.to_lowercase()))
            .unwrap_or(format!("000{}", number + 1));
        Column { letter, choice, is_read: is_read(number) }
    };
    let left_out =
        readings.iter().flat_map(|own| &own.left_out).map(|entry| format!("Left out: {}.", entry.describe()));
    Grid {
        sheets: sheet.all_sheets.clone(),
        sheet: sheet.name.clone(),
        columns: (0..width).map(column).collect(),
        rows: rows.map(row).collect(),
        beyond: (sheet.len() > MARKED_ROWS || full_width > width).then(|| {
            format!(
                "Only the first {MARKED_ROWS} rows and {MOST_COLUMNS} columns are shown. All {} rows count.",
                sheet.len()
            )
        }),
        units: Vec::new(),
        refusal: None,
        summary: readings.map(summary),
        notes: readings.iter().flat_map(|own| own.how.clone()).chain(left_out).collect(),
        warnings: readings.iter().flat_map(|own| &own.warnings).map(ToString::to_string).collect(),
    }
}

/// As a spreadsheet heads it.
fn letter(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(letter).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

fn summary(readings: &Readings) -> String {
    let Statistics { count, bounds, mean, sd, min, max } = Statistics::of(&readings.items);
    let figures = [
        (bounds > 0).then(|| format!(", {bounds} of them bounds")),
        min.zip(max).map(|(min, max)| {
            format!(", from {} to {}", significant(min, 4), with_unit(max, 4, &readings.unit))
        }),
        mean.map(|mean| format!(", with a mean of {}", significant(mean, 4))),
        sd.map(|sd| format!(" and an sd of {}", significant(sd, 3))),
    ];
    format!(
        "{count} reading{}{}.",
        if count == 1 { "" } else { "s" },
        figures.into_iter().flatten().collect::<String>()
    )
}
