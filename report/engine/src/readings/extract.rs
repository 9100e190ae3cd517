//! Takes the readings out of a sheet, and accounts for every number that is none.

use std::collections::{BTreeSet, HashMap};

use betaline_core::updating::Reading;

use super::cell::{is_missing, is_missing_code, is_remark, is_value, parse_value};
use super::column::{Column, number_of};
use super::columns::{self, Columns};
use super::depths::Depths;
use super::heading::{self, Role};
use super::layout;
use super::numbers::Numbers;
use super::rows::{SUMMARY, data_rows};
use super::sheet::{Formula, Row, Sheet};
use super::span::{self, Span};
use super::times::Times;
use super::title::Title;
use super::{
    Element, Item, Marks, Options, Quantity, Readings, Refusal, When, sideways, summaries, test_ages, traces,
};
use crate::diagnostic::{SheetCause, Warning, quoted};
use crate::number::list;
use crate::roles::is_of_wear;

const EMPTY: &str = "No reading";
const WORDS: &str = "Words in place of a reading";
/// A tally may stand for this many readings, which take some 200 MB.
const LARGEST_TALLY: f64 = 5e6;
const POSSIBLE_FAHRENHEIT_OR_KELVIN: std::ops::RangeInclusive<f64> = -95.0..=340.0;
const MOST_NAMED_COLUMNS: usize = 8;

/// Whether a heading, a title or the sheet's name says that it holds this quantity.
#[cfg_attr(not(feature = "workbooks"), allow(dead_code))]
pub fn names(sheet: &Sheet, quantity: &Quantity) -> bool {
    let layout = layout::find(sheet);
    let mut headings =
        [layout.groups, layout.headings].into_iter().flatten().flat_map(|row| sheet.row(row).cells());
    headings.any(|cell| heading::role(cell.1) == Role::Readings(quantity.clone()))
        || Title::read(sheet, layout).quantity.as_ref() == Some(quantity)
}

pub fn readings(sheet: &Sheet, options: &Options) -> Result<Readings, Refusal> {
    let (left, boxed) = summaries::without_box(sheet).unzip();
    let sheet = left.as_ref().unwrap_or(sheet);
    let turned = sideways::upright(sheet);
    let sheet = turned.as_ref().unwrap_or(sheet);
    let layout = layout::find(sheet);
    let columns = columns::find(sheet, layout, options)?;
    let mut readings =
        Readings { quantity: columns.quantity.clone(), how: sheet.how.clone(), ..Readings::default() };
    readings.marks = options.wants_marks.then(|| Marks::of(sheet));
    sheet.rows_from(0).take(layout.top()).for_each(|row| readings.leave_out("A title", row.line));
    boxed.into_iter().flatten().for_each(|line| readings.leave_out("A summary beside the table", line));
    if columns.has_ruler && columns.readings[0].depth.is_none() {
        readings.leave_out("The grid's coordinates", sheet.row(layout.first_data).line);
    }
    let mut rows = data_rows(sheet, layout, &columns, options, &mut readings)?;
    let mut used: BTreeSet<_> = columns.readings.iter().map(|column| column.number).collect();
    if test_ages::is_strength(columns.quantity.as_ref()) {
        used.extend(test_ages::keep_one_age(&mut rows, &columns, options, &mut readings));
    }
    let mut reader = Reader {
        numbers: Numbers::new(sheet, &rows, &columns, options)?,
        times: Times::new(&rows, &columns, options, &mut readings)?,
        depths: Depths::new(&rows, &columns).without_sample_numbers(&rows),
        classes: span::restored(
            rows.iter().filter(|_| columns.tally.is_some()).map(|row| row.get(columns.readings[0].number)),
        ),
        medians: columns.readings.iter().map(Column::median).collect(),
        columns: &columns,
    };
    let tally = columns.tally.iter().flat_map(|tally| [&tally.count].into_iter().chain(&tally.upper));
    let beside: Vec<_> = tally
        .chain(reader.depths.columns())
        .map(|column| column.number)
        .chain(reader.times.column())
        .collect();
    for &row in &rows {
        if beside.iter().any(|&column| row.is_uncalculated(column)) {
            return Err(Refusal::new(SheetCause::Uncalculated).at(row.line));
        }
        reader.row(row, &mut readings)?;
    }
    if columns.tally.is_none()
        && summaries::ends_in_summary(&readings.items)
        && let Some(last) = readings.items.pop()
    {
        readings.leave_out(SUMMARY, last.line);
        readings.marks.iter_mut().for_each(|marks| marks.give_back(last.line));
    }
    readings.marks.iter_mut().for_each(|marks| marks.beside.clone_from(&beside));
    used.extend(beside.iter().chain(&reader.times.unneeded));
    used.extend(traces::name_weak_echoes(&rows, &columns, &mut readings));
    leave_out_columns(&rows, &columns, &used, &mut readings);
    readings.how.push(describe(&columns, &reader.depths));
    reader.numbers.finish(&mut readings)?;
    readings.places = reader.depths.names;
    readings.column = Some(columns.readings[0].name()).filter(|name| {
        columns.readings.len() == 1
            && columns.tally.is_none()
            && !name.is_empty()
            && columns.all.iter().filter(|other| other.name() == *name).count() == 1
    });
    readings.sheet = sheet.name.clone();
    let above = sheet.rows_from(0).take(layout.first_data).flat_map(|row| row.cells());
    readings.electrode = above.map(|(_, cell)| cell).find_map(super::electrode_in);
    remark(sheet, &columns, options, &mut readings);
    traces::merge(&rows, &columns, &mut readings)?;
    if readings.items.is_empty() {
        return Err(Refusal::new(SheetCause::NoReadings));
    }
    Ok(readings)
}

struct Reader<'a> {
    columns: &'a Columns,
    numbers: Numbers<'a>,
    times: Times<'a>,
    depths: Depths<'a>,
    /// The classes of a tally that a spreadsheet turned into dates.
    classes: HashMap<&'a str, Span<'a>>,
    medians: Vec<f64>,
}

impl<'a> Reader<'a> {
    fn row(&mut self, row: Row<'a>, readings: &mut Readings) -> Result<(), Refusal> {
        let (when, all) = (self.times.of(row)?, &self.columns.readings);
        let own_columns = all.iter().fold(0, |bits, column| bits | Formula::bit(column.number));
        let count = self.count(row, readings.items.len())?;
        for (position, column) in all.iter().enumerate() {
            let class = self.class(row, column);
            let cell = class.as_deref().unwrap_or(row.get(column.number));
            let reason = match cell {
                // The values of a tally may well be worked out from each other.
                _ if self.columns.tally.is_none()
                    && row.formula(column.number).is_some_and(|own| own.columns & own_columns != 0) =>
                {
                    "A formula of other readings"
                }
                _ if row.is_uncalculated(column.number) => {
                    return Err(Refusal::new(SheetCause::Uncalculated).at(row.line));
                }
                "" if all.len() > 1 => continue,
                _ if is_missing(cell) || count == 0 => EMPTY,
                _ if number_of(cell).is_some_and(|value| {
                    is_missing_code(value, self.medians[position], &self.possible())
                }) =>
                {
                    "A code for a missing value"
                }
                _ if !is_value(cell) && is_remark(cell) => WORDS,
                _ => {
                    let unit = self
                        .columns
                        .with_role(&Role::Unit)
                        .next()
                        .and_then(|own| heading::unit_of_cell(row.shown(own.number)));
                    let reading = self
                        .numbers
                        .reading(cell, unit.as_deref().unwrap_or(&column.unit))
                        .map_err(|refusal| refusal.at(row.line))?;
                    // A heading of days is the age of a specimen.
                    let is_inspection = column.age.is_none_or(|years| years >= 1.0);
                    let changes = |own: &Quantity| {
                        own.grows_with_age()
                            || own.role().is_some_and(is_of_wear)
                            || (own.may_worsen() && is_inspection)
                    };
                    let grows = readings.quantity.as_ref().is_some_and(changes);
                    let item = Item {
                        reading,
                        when: column
                            .age
                            .map(When::Age)
                            .or(column.year.map(When::Date))
                            .filter(|_| grows)
                            .unwrap_or(when),
                        depth: column.depth.or(self.depths.depth(row, position)?),
                        place: self.depths.place(row, column, all.len() > 1, &readings.sections),
                        line: row.line,
                    };
                    readings.items.extend(std::iter::repeat_n(item, count));
                    readings.marks.iter_mut().for_each(|marks| marks.take(row.line, column.number));
                    continue;
                }
            };
            readings.leave_out(reason, row.line);
        }
        Ok(())
    }

    /// How many readings the row stands for.
    fn count(&self, row: Row, so_far: usize) -> Result<usize, Refusal> {
        let Some(cell) = self.columns.tally.as_ref().map(|tally| row.get(tally.count.number)) else {
            return Ok(1);
        };
        let count = if is_missing(cell) { Some(0.0) } else { number_of(cell) };
        let count = count
            .filter(|count| count.fract() == 0.0 && (0.0..=LARGEST_TALLY - so_far as f64).contains(count));
        count
            .map(|count| count as usize)
            .ok_or_else(|| Refusal::new(SheetCause::NotACount { cell: cell.to_owned() }).at(row.line))
    }

    /// The cell that a tally's class stands for: its middle, or a bound where it is open.
    fn class(&self, row: Row<'a>, column: &Column) -> Option<String> {
        let (cell, upper) = (row.get(column.number), self.columns.tally.as_ref()?.upper.as_ref());
        let span = match upper.map(|upper| (parse_value(cell), parse_value(row.get(upper.number)))) {
            None => Span::parse(cell).or(self.classes.get(cell).copied()).filter(Span::is_range)?,
            Some((Some(from), Some(to))) => {
                Span { from: from.reading.number(), to: to.reading.number(), unit: to.unit }
            }
            Some((Some(from), None)) => return Some(format!("> {:e} {}", from.reading.number(), from.unit)),
            Some((None, to)) => return to.map(|to| format!("< {:e} {}", to.reading.number(), to.unit)),
        };
        Some(format!("{:e} {}", span.middle(), span.unit))
    }

    /// In any of its usual units.
    fn possible(&self) -> std::ops::RangeInclusive<f64> {
        let quantity = self.columns.quantity.as_ref();
        let element = Element::ALL.into_iter().find(|element| {
            quantity.is_some_and(Quantity::is_of_climate) && element.quantity().as_ref() == quantity
        });
        let is_in_celsius = !self.columns.readings[0].unit.contains(['F', 'K']);
        match element {
            Some(element) if is_in_celsius => element.possible(),
            Some(_) => POSSIBLE_FAHRENHEIT_OR_KELVIN,
            _ if quantity.is_some_and(|own| own.grows_with_age() || own.is_cover())
                || test_ages::is_strength(quantity) =>
            {
                0.0..=f64::MAX
            }
            _ => f64::MIN..=f64::MAX,
        }
    }
}

/// The numbers in a column of names, or of what a scan or a log says of each row, are labels.
fn leave_out_columns(rows: &[Row], columns: &Columns, used: &BTreeSet<usize>, readings: &mut Readings) {
    let is_label = |column: &&Column| match column.role {
        // "Core length (mm)" is no name, and in a scan X is used.
        Role::Location => {
            (column.unit.is_empty() && column.stem().iter().all(|word| heading::role(word) == Role::Location))
                || columns.with_role(&Role::Trace).next().is_some()
        }
        Role::Trace | Role::Kind | Role::Scope => true,
        _ => false,
    };
    let known: BTreeSet<_> =
        columns.all.iter().filter(is_label).map(|column| column.number).chain(used.iter().copied()).collect();
    let dated: Vec<_> = columns
        .with_role(&Role::Built)
        .chain(columns.with_role(&Role::Date))
        .map(|column| column.number)
        .collect();
    let (mut unused, mut lines) = (BTreeSet::new(), Vec::new());
    for row in rows {
        let mut numbers = row
            .cells()
            .filter(|cell| {
                !known.contains(&cell.0) && (Span::parse(cell.1).is_some() || dated.contains(&cell.0))
            })
            .peekable();
        lines.extend(numbers.peek().map(|_| row.line));
        unused.extend(numbers.map(|cell| cell.0));
    }
    let title = |number: &usize| match columns.all.iter().find(|column| column.number == *number) {
        Some(column) if column.is_hidden => format!("{} (hidden)", column.title()),
        Some(column) => column.title(),
        None => (number + 1).to_string(),
    };
    let more = unused
        .len()
        .checked_sub(MOST_NAMED_COLUMNS)
        .filter(|&more| more > 0)
        .map(|more| format!("{more} more"));
    let titles = list(unused.iter().take(MOST_NAMED_COLUMNS).map(title).chain(more), "and");
    let reason = format!("The numbers in column{} {titles}", if unused.len() > 1 { "s" } else { "" });
    lines.into_iter().for_each(|line| readings.leave_out(&reason, line));
}

fn remark(sheet: &Sheet, columns: &Columns, options: &Options, readings: &mut Readings) {
    // "Too deep" or "spalled" may be the very readings that matter.
    let words = readings.left_out.iter().find(|entry| entry.reason == WORDS);
    readings.warnings.extend(words.map(|entry| Warning::WordsForReadings { lines: entry.describe() }));
    readings.warnings.extend(sheet.lacks_formats.then_some(Warning::FormatsNotSeen));
    let stated = match &columns.readings[0].role {
        Role::Readings(own) => Some(own),
        _ => columns.title.quantity.as_ref(),
    };
    // The depth of a chloride front is headed like any other.
    let differs = |(given, stated): &(&Quantity, &Quantity)| {
        given != stated
            && (*given, *stated) != (&Quantity::ChlorideFront, &Quantity::Chloride)
            && heading::bare_name(&columns.readings[0].heading) != heading::bare_name(given.name())
    };
    readings.warnings.extend(options.quantity.as_ref().zip(stated).filter(differs).map(|(given, stated)| {
        Warning::KeyBeatsFile {
            key: "quantity",
            given: given.name().to_owned(),
            stated: stated.name().to_owned(),
        }
    }));
    if !sheet.other_sheets.is_empty() {
        readings.how.push(format!(
            "Other sheets with numbers are not read: {}.",
            list(sheet.other_sheets.iter().map(|name| quoted(name)), "and")
        ));
    }
    let bounds = readings.items.iter().any(|item| !matches!(item.reading, Reading::Exactly(_)));
    if let Some(tally) = &columns.tally {
        let classes = if tally.upper.is_some() || columns.readings[0].has_classes {
            " A class counts at its middle."
        } else {
            ""
        };
        let open = if bounds && !classes.is_empty() { " An open one counts as a bound." } else { "" };
        readings
            .how
            .push(format!("A tally, with the counts in column {}.{classes}{open}", tally.count.title()));
    }
}

fn describe(columns: &Columns, depths: &Depths) -> String {
    let of_depths = list(depths.columns().iter().map(|column| column.title()), "and");
    let readings = match columns.readings.as_slice() {
        [only] if only.heading.is_empty() && columns.all.len() == 1 => "The readings are a list".to_owned(),
        [only] => format!("The readings are in column {}", only.title()),
        several @ [first, .., last] => {
            let what = match first.depth {
                Some(_) => "of one core in each row, at the depths that head",
                None if of_depths.is_empty() => "a grid of",
                None => "of one core in each of",
            };
            format!(
                "The readings are {what} {} columns, from {} to {}",
                several.len(),
                first.title(),
                last.title()
            )
        }
        [] => String::new(),
    };
    let restored = if depths.has_restored() {
        " Dates among those are taken for the ranges that a spreadsheet made them of."
    } else {
        ""
    };
    if of_depths.is_empty() {
        format!("{readings}.")
    } else {
        format!("{readings}, and their depths in {of_depths}.{restored}")
    }
}
