//! When each row was read: its age or its date.

use std::collections::HashMap;

use betaline_core::model::Role as InputRole;

use super::cell::{is_missing, parse_value};
use super::column::Column;
use super::columns::Columns;
use super::date::parse_date;
use super::heading::Role;
use super::sheet::Row;
use super::{DateOrder, ONE_INSPECTION, Options, Quantity, Readings, Refusal, When};
use crate::diagnostic::SheetCause;
use crate::roles::is_of_wear;
use crate::units;

/// A larger number of years is a calendar year.
pub const FIRST_YEAR: f64 = 1800.0;

const MOST_REMEMBERED: usize = 50_000;

pub struct Times<'a> {
    column: Option<&'a Column>,
    /// Those with dates or ages that these readings do not depend on.
    pub unneeded: Vec<usize>,
    /// Whether the readings do without a time that cannot be read.
    is_lenient: bool,
    order: DateOrder,
    /// The last cell that was not empty. It also stands for the rows under it, as a merged cell does.
    last: (&'a str, When),
    /// Dates are slow to read, and seldom all different.
    known: HashMap<&'a str, When>,
}

impl<'a> Times<'a> {
    pub fn new(
        rows: &[Row<'a>],
        columns: &'a Columns,
        options: &Options,
        readings: &mut Readings,
    ) -> Result<Self, Refusal> {
        let quantity = readings.quantity.as_ref();
        let matters = quantity.is_none_or(|quantity| quantity.needs_age() || quantity.is_of_climate());
        let mut times = Self {
            column: None,
            unneeded: Vec::new(),
            is_lenient: !matters,
            order: options.date_order.unwrap_or(DateOrder::Dmy),
            last: ("", When::Unknown),
            known: HashMap::new(),
        };
        // A date says more than a calendar year.
        let has_ages = columns.with_role(&Role::Age).any(|column| column.median() < FIRST_YEAR);
        let found = if has_ages { [Role::Age, Role::Date] } else { [Role::Date, Role::Age] }
            .iter()
            .map(|role| columns.with_role(role).collect::<Vec<_>>())
            .find(|found| !found.is_empty());
        let Some(mut found) = found else { return Ok(times) };
        if !matters && !quantity.is_some_and(|quantity| times.tell_history(quantity, &found, rows)) {
            if !super::test_ages::is_strength(quantity) {
                readings.how.push(format!(
                    "Column {} is not needed, since these readings count as of one age.",
                    found[0].title()
                ));
                times.unneeded = found.iter().map(|column| column.number).collect();
            }
            return Ok(times);
        }
        // Of "Age" and "Year", the first is the age.
        if found.len() > 1 {
            let is_age = |column: &&Column| {
                column.heading.to_lowercase().contains("age")
                    || column.heading.to_lowercase().contains("alter")
            };
            let columns = found.iter().map(|column| column.title()).collect();
            found.retain(is_age);
            if found.len() != 1 {
                return Err(Refusal::new(SheetCause::WhichTime { columns }));
            }
        }
        times.column = Some(found[0]);
        let mut how = format!(
            "Their {} are in column {}",
            if found[0].role == Role::Age { "ages" } else { "dates" },
            found[0].title()
        );
        if found[0].role == Role::Date
            && options.date_order.is_none()
            && let Some(order) = order_in(&found[0].heading)
                .map_or_else(|| order_of(rows, found[0]), |order| Ok(Some(order)))
                // Months hardly matter between inspections.
                .or_else(|doubt| if times.is_lenient { Ok(Some(DateOrder::Dmy)) } else { Err(doubt) })?
        {
            times.order = order;
            how += if order == DateOrder::Dmy { ", with the day first" } else { ", with the month first" };
        }
        if rows.iter().any(|row| row.get(found[0].number).is_empty()) {
            how += "; an empty cell has that of the row above";
        }
        readings.how.push(how + ".");
        Ok(times)
    }

    /// Whether the only column of times may show that an input has worsened. The age of a specimen at its test does not.
    fn tell_history(&self, quantity: &Quantity, found: &[&Column], rows: &[Row]) -> bool {
        let [column] = found else { return false };
        let is_in_days =
            column.unit.is_empty() && column.sample.iter().any(|days| [7.0, 28.0].contains(days));
        let is_of_wear = quantity.role().is_some_and(is_of_wear);
        let is_of_specimens = column.role == Role::Age
            && !is_of_wear
            && (is_in_days || quantity.role() == Some(InputRole::IngressRate));
        let time = |row: &Row| match self.read(row.get(column.number), column)? {
            When::Age(time) | When::Date(time) => Some(time),
            When::Unknown => None,
        };
        let span = || {
            let (first, last) = rows
                .iter()
                .filter_map(time)
                .fold((f64::INFINITY, 0.0), |(low, high), time| (time.min(low), time.max(high)));
            last - first
        };
        quantity.may_worsen() && !is_of_specimens && span() >= if is_of_wear { 0.0 } else { ONE_INSPECTION }
    }

    fn read(&self, cell: &str, column: &Column) -> Option<When> {
        match column.role {
            _ if is_missing(cell) => Some(When::Unknown),
            Role::Age => age(cell, &column.unit),
            _ => {
                let dates = parse_date(cell);
                dates[self.order as usize].or(dates[1].filter(|_| self.is_lenient)).map(When::Date)
            }
        }
    }

    pub fn column(&self) -> Option<usize> {
        self.column.map(|column| column.number)
    }

    pub fn of(&mut self, row: Row<'a>) -> Result<When, Refusal> {
        let Some(column) = self.column else { return Ok(When::Unknown) };
        let cell = row.get(column.number);
        if cell.is_empty() || cell == self.last.0 {
            return Ok(self.last.1);
        }
        if let Some(&when) = self.known.get(cell) {
            self.last = (cell, when);
            return Ok(when);
        }
        let when = self.read(cell, column).or(self.is_lenient.then_some(When::Unknown));
        self.last = (
            cell,
            when.ok_or_else(|| {
                Refusal::new(if column.role == Role::Age {
                    SheetCause::NotAnAge { cell: cell.to_owned() }
                } else {
                    SheetCause::NotADate { cell: cell.to_owned() }
                })
                .at(row.line)
            })?,
        );
        if self.known.len() < MOST_REMEMBERED {
            self.known.insert(cell, self.last.1);
        }
        Ok(self.last.1)
    }
}

fn age(cell: &str, column_unit: &str) -> Option<When> {
    let value = parse_value(cell)?;
    let unit = [value.unit, column_unit, "years"].into_iter().find(|unit| !unit.is_empty())?;
    match (value.reading.number(), units::years_in(unit)?) {
        (year, 1.0) if year >= FIRST_YEAR => parse_date(cell)[0].map(When::Date),
        (count, years) => (count >= 0.0).then_some(When::Age(count * years)),
    }
}

/// As in "Date (MM/DD/YYYY)".
fn order_in(heading: &str) -> Option<DateOrder> {
    let lower = heading.to_lowercase();
    let (day, month) =
        lower.find("dd").zip(lower.find("mm")).filter(|_| lower.find("yy") > lower.find("dd"))?;
    Some(if day < month { DateOrder::Dmy } else { DateOrder::Mdy })
}

/// `None` where it makes no difference.
fn order_of(rows: &[Row], column: &Column) -> Result<Option<DateOrder>, Refusal> {
    let (mut doubt, mut previous) = (None, "");
    for row in rows {
        let cell = row.get(column.number);
        let can_be_in_doubt = !cell.contains('.') && cell.bytes().take(4).any(|byte| !byte.is_ascii_digit());
        match (std::mem::replace(&mut previous, cell) != cell && can_be_in_doubt).then(|| parse_date(cell)) {
            Some([Some(_), None]) => return Ok(Some(DateOrder::Dmy)),
            Some([None, Some(_)]) => return Ok(Some(DateOrder::Mdy)),
            Some([first, second]) if first != second => doubt = doubt.or(Some((row.line, cell))),
            _ => {}
        }
    }
    doubt.map_or(Ok(None), |(line, cell)| {
        Err(Refusal::new(SheetCause::DoubtfulDate { cell: cell.to_owned() }).at(line))
    })
}
