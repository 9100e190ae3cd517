//! Cubes of several ages. A strength class is defined at 28 days, so they are never pooled.

use betaline_core::model::Role as InputRole;

use super::cell::parse_value;
use super::column::Column;
use super::columns::Columns;
use super::date::parse_date;
use super::heading::Role;
use super::sheet::Row;
use super::{Options, Quantity, Readings};
use crate::diagnostic::Warning;
use crate::number::distinct;
use crate::roles::is_of_wear;
use crate::units::{self, DAYS_PER_YEAR};

/// In days: a test that was due at 28, with a weekend or a holiday.
const STANDARD: std::ops::RangeInclusive<f64> = 26.0..=35.0;
/// From this age in days, concrete gains so little that cores of any age are alike.
const MATURE: f64 = DAYS_PER_YEAR;

pub fn is_strength(quantity: Option<&Quantity>) -> bool {
    quantity.and_then(Quantity::role) == Some(InputRole::ConcreteStrength)
}

/// In whole days, with those that count as one age made equal.
fn class(days: f64) -> f64 {
    if STANDARD.contains(&days) { 28.0 } else { days.min(MATURE).round() }
}

/// 28 days, or else the greatest.
fn preferred(ages: &[f64]) -> Option<f64> {
    ages.iter().copied().find(|&age| age == 28.0).or(ages.iter().copied().reduce(f64::max))
}

fn age_of(column: &Column) -> Option<f64> {
    column.age.map(|years| class(years * DAYS_PER_YEAR))
}

/// Of columns that are headed by their ages, those of one age, unless the readings grow with it.
pub fn columns_of_one_age<'a>(mut found: Vec<&'a Column>, quantity: Option<&Quantity>) -> Vec<&'a Column> {
    let named = if let Role::Readings(own) = &found[0].role { Some(own) } else { None };
    let ages = found.iter().map(|column| age_of(column)).collect::<Option<Vec<_>>>();
    let changes = |own: &Quantity| own.needs_age() || own.role().is_some_and(is_of_wear);
    if let Some(ages) = ages.filter(|_| !quantity.or(named).is_some_and(changes)) {
        found.retain(|column| age_of(column) == preferred(&ages));
    }
    found
}

/// Keeps the rows of one age, and gives the columns that tell it.
pub fn keep_one_age(
    rows: &mut Vec<Row>,
    columns: &Columns,
    options: &Options,
    readings: &mut Readings,
) -> Vec<usize> {
    let (ages, dates): (Vec<_>, Vec<_>) = (
        columns.with_role(&Role::Age).collect(),
        columns.with_role(&Role::Built).chain(columns.with_role(&Role::Date)).collect(),
    );
    let age_column = ages.into_iter().find(|column| column.median() < super::times::FIRST_YEAR);
    let days = |row: &Row| match (age_column, &dates[..]) {
        (Some(column), _) => {
            let value = parse_value(row.shown(column.number))?;
            let is_usual = column.sample.iter().any(|days| [7.0, 28.0].contains(days));
            let named = [value.unit, &column.unit].into_iter().find_map(units::years_in);
            Some(
                value.reading.number()
                    * named.map_or(if is_usual { 1.0 } else { DAYS_PER_YEAR }, |years| years * DAYS_PER_YEAR),
            )
        }
        // Those of casting and of testing.
        (None, [first, second]) => {
            let order = options.date_order.map_or(0, |order| order as usize);
            let [first, second] = [first, second].map(|column| parse_date(row.shown(column.number)));
            let between = |order: usize| Some((second[order]? - first[order]?).abs() * DAYS_PER_YEAR);
            let is_standard = |days: &f64| STANDARD.contains(days) || days.round() == 7.0;
            between(order)
                .filter(is_standard)
                .or(between(1 - order).filter(is_standard))
                .or(between(order))
                .or(between(1 - order))
        }
        _ => None,
    };
    // An age may be written only in the first row of its set.
    let mut last = None;
    let by_row: Vec<_> = rows
        .iter()
        .map(|row| {
            last = days(row).map(class).or(last);
            last
        })
        .collect();
    let mut of_rows: Vec<_> = by_row.iter().flatten().copied().collect();
    of_rows.sort_by(f64::total_cmp);
    of_rows.dedup();
    let of_columns =
        || distinct(columns.all.iter().filter(|column| !column.sample.is_empty()).filter_map(age_of));
    let (used, all) = age_of(&columns.readings[0])
        .map_or((preferred(&of_rows), of_rows.clone()), |own| (Some(own), of_columns()));
    let Some(used) = used else { return Vec::new() };
    if columns.readings[0].age.is_none() {
        let mut by_row = by_row.iter();
        rows.retain(|row| {
            let is_kept = by_row.next().copied().flatten().is_none_or(|days| days == used);
            if !is_kept {
                readings.leave_out("Another age", row.line);
            }
            is_kept
        });
    }
    let others: Vec<_> = all.into_iter().filter(|&age| age != used).collect();
    match others.is_empty() {
        false => readings.warnings.push(Warning::OtherTestAges { used, others }),
        true if used != 28.0 && used < MATURE.round() => {
            readings.warnings.push(Warning::NotAt28Days { days: used })
        }
        true => readings.how.push("The strengths are of one age, or of mature concrete.".to_owned()),
    }
    age_column.map_or(dates.iter().map(|column| column.number).collect(), |column| vec![column.number])
}
