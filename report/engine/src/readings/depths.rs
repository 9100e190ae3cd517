//! The location that each reading is from, and the depth of each chloride content.

use std::collections::{HashMap, HashSet};

use betaline_core::model::Unit;

use super::cell::is_missing;
use super::column::Column;
use super::columns::Columns;
use super::heading::{self, Edge, Role};
use super::sheet::Row;
use super::span::{self, Span};
use super::{Quantity, Refusal};
use crate::diagnostic::SheetCause;
use crate::units;

/// Depths of chloride samples, in mm, beyond which the unit must be another.
const DEEPEST_SAMPLE: f64 = 1000.0;

pub struct Depths<'a> {
    /// For each column of readings: the column of its depths, or the two with the ends of its slices.
    by_reading: Vec<Vec<&'a Column>>,
    restored: HashMap<usize, HashMap<&'a str, Span<'a>>>,
    of_title: Option<&'a str>,
    locations: Vec<&'a Column>,
    /// Whether columns of readings side by side may be of different locations.
    are_columns_places: bool,
    /// The names of the cores, and the number of each from 1.
    pub names: Vec<String>,
    numbers: HashMap<String, u32>,
    /// Under a merged cell, a row has the location of the one above.
    last_location: Vec<&'a str>,
}

impl<'a> Depths<'a> {
    pub fn new(rows: &[Row<'a>], columns: &'a Columns) -> Self {
        let is_chloride = columns.quantity.as_ref().is_none_or(|quantity| *quantity == Quantity::Chloride)
            && columns.tally.is_none();
        let all: Vec<_> = columns.with_role(&Role::Depth).filter(|_| is_chloride).collect();
        let by_reading: Vec<_> =
            columns.readings.iter().map(|reading| of_reading(&all, reading, columns)).collect();
        let restored = all
            .iter()
            .map(|column| (column.number, span::restored(rows.iter().map(|row| row.get(column.number)))))
            .collect();
        let has_depths = !by_reading[0].is_empty() || columns.readings[0].depth.is_some();
        let is_name = |column: &&Column| {
            column.role == Role::Location
                || (column.role == Role::Unknown
                    && column.sample.is_empty()
                    && column.number < columns.readings[0].number
                    && columns.readings[0].depth.is_some())
        };
        let locations = if has_depths {
            columns.all.iter().filter(is_name).collect()
        } else {
            grouping(rows, columns).into_iter().collect()
        };
        Self {
            by_reading,
            restored,
            of_title: columns.title.length_unit(),
            are_columns_places: !is_chloride,
            locations,
            names: Vec::new(),
            numbers: HashMap::new(),
            last_location: Vec::new(),
        }
    }

    /// Without a column that numbers the samples, where another names the cores.
    pub fn without_sample_numbers(mut self, rows: &[Row]) -> Self {
        let differs_in_each_row = |column: &&Column| {
            rows.iter().map(|row| row.get(column.number)).collect::<std::collections::HashSet<_>>().len()
                == rows.len()
        };
        if !self.by_reading[0].is_empty() && !self.locations.iter().all(differs_in_each_row) {
            self.locations.retain(|column| !differs_in_each_row(column));
        }
        self
    }

    pub fn columns(&self) -> Vec<&'a Column> {
        let mut all = self.by_reading.concat();
        all.sort_by_key(|column| column.number);
        all.dedup_by_key(|column| column.number);
        all
    }

    pub fn has_restored(&self) -> bool {
        self.columns().iter().any(|column| !self.restored[&column.number].is_empty())
    }

    /// In mm, for the reading in this position: one depth, or the middle of a range or of two columns.
    pub fn depth(&self, row: Row<'a>, position: usize) -> Result<Option<f64>, Refusal> {
        let (columns, mut middles) = (&self.by_reading[position], Vec::new());
        for (column, cell) in columns.iter().map(|column| (column, row.shown(column.number))) {
            if is_missing(cell) {
                continue;
            }
            let refuse = |cause| Refusal::new(cause).at(row.line);
            let not_a_depth = || refuse(SheetCause::NotADepth { cell: cell.to_owned() });
            let span =
                Span::parse(cell).or(self.restored[&column.number].get(cell).copied()).ok_or_else(|| {
                    if span::may_be_range(cell) {
                        refuse(SheetCause::RangeAsDate { cell: cell.to_owned() })
                    } else {
                        not_a_depth()
                    }
                })?;
            let of_columns = [column].into_iter().chain(columns).map(|column| column.unit.as_str());
            let unit =
                [span.unit].into_iter().chain(of_columns).chain(self.of_title).find(|unit| !unit.is_empty());
            let to_mm = units::conversion(unit.unwrap_or("mm"), Unit::Millimetre).ok_or_else(not_a_depth)?;
            if span.from < 0.0 || to_mm.apply(span.to) > DEEPEST_SAMPLE {
                return Err(not_a_depth());
            }
            middles.push(to_mm.apply(span.middle()));
        }
        Ok((!middles.is_empty()).then(|| middles.iter().sum::<f64>() / middles.len() as f64))
    }

    /// The number of the core that a reading is from; 0 where the file names none.
    pub fn place(
        &mut self,
        row: Row<'a>,
        reading: &Column,
        is_one_of_several: bool,
        sections: &[(u32, String)],
    ) -> u32 {
        let location: Vec<_> = self.locations.iter().map(|column| row.get(column.number)).collect();
        if location.iter().any(|name| !name.is_empty()) {
            // Of "Pier 1, Core 2", only the core may be written anew.
            let first = location
                .iter()
                .position(|name| !name.is_empty())
                .unwrap_or_default()
                .min(self.last_location.len());
            self.last_location = [&self.last_location[..first], &location[first..]].concat();
        }
        let mut parts: Vec<_> =
            self.last_location.iter().filter(|name| !name.is_empty()).map(|&name| name.to_owned()).collect();
        if reading.depth.is_some() && location.iter().all(|name| name.is_empty()) {
            parts = vec![format!("Line {}", row.line)];
        } else if reading.depth.is_none() && is_one_of_several && !self.by_reading[0].is_empty() {
            let is_core = match heading::role(&reading.group) {
                Role::Location => true,
                // As "K1" over "Chloride", but not over "Chloride B".
                Role::Unknown if !reading.group.is_empty() => {
                    let name = heading::split_unit(&reading.heading).0;
                    name.is_empty()
                        || (heading::words(name).len() == 1
                            && matches!(heading::role(name), Role::Readings(_)))
                }
                _ => reading.heading.is_empty(),
            };
            let own = heading::split_unit(if is_core { &reading.group } else { &reading.heading }).0.trim();
            parts.push(if own.contains(char::is_alphanumeric) {
                own.to_owned()
            } else {
                format!("Column {}", reading.number + 1)
            });
        } else if is_one_of_several && self.are_columns_places && parts.is_empty() {
            let own = heading::split_unit(&reading.heading).0.trim();
            let is_of_time = reading.age.or(reading.year).is_some();
            parts.extend((own.contains(char::is_alphabetic) && !is_of_time).then(|| own.to_owned()));
        }
        let section = sections[..sections.partition_point(|own| own.0 < row.line)].last();
        parts.splice(
            ..0,
            section
                .filter(|_| self.locations.is_empty() && !self.by_reading[0].is_empty())
                .map(|own| own.1.clone()),
        );
        if parts.is_empty() {
            return 0;
        }
        // Columns with one heading, and rows of depths with one name, are still different cores.
        let own = match reading.depth {
            Some(_) => row.line as usize,
            None if self.by_reading[0].is_empty() => 0,
            None => reading.number,
        };
        let name = parts.join(", ");
        *self.numbers.entry(format!("{own} {name}")).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32
        })
    }
}

/// Without cores, the locations are in whichever column of names groups the most readings.
fn grouping<'a>(rows: &[Row], columns: &'a Columns) -> Option<&'a Column> {
    let names =
        |column: &&Column| rows.iter().map(|row| row.get(column.number)).collect::<HashSet<_>>().len();
    let texts = columns.with_role(&Role::Unknown).filter(|column| column.sample.is_empty());
    columns.with_role(&Role::Location).chain(texts).filter(|column| names(column) > 1).min_by_key(names)
}

/// With depths of its own beside each core, they are those nearest on its left.
fn of_reading<'a>(all: &[&'a Column], reading: &Column, columns: &Columns) -> Vec<&'a Column> {
    let before = columns.readings.iter().map(|other| other.number).filter(|&other| other < reading.number);
    let last_left = all.iter().map(|column| column.number).filter(|&own| own < reading.number).max();
    let start = before.filter(|&other| Some(other) < last_left).max();
    let left: Vec<_> = all
        .iter()
        .copied()
        .filter(|column| Some(column.number) > start && column.number < reading.number)
        .collect();
    let own = if reading.depth.is_some() {
        Vec::new()
    } else if left.is_empty() {
        all.to_vec()
    } else {
        left
    };
    let is_slice = |pair: &&[&Column]| {
        let is_named = pair[0].edge == Some(Edge::From) && pair[1].edge == Some(Edge::To);
        let adjoins = pair[0].sample.get(1).is_some_and(|next| Some(next) == pair[1].sample.first());
        let is_deeper = pair[0].sample.iter().zip(&pair[1].sample).all(|(from, to)| from < to);
        // "From" and "To" in metres, beside a depth, are chainages.
        (is_named || adjoins || (is_deeper && pair[0].unit == pair[1].unit && own.len() == 2))
            && (pair[0].unit != "m" || own.len() == 2)
    };
    match own.windows(2).find(is_slice) {
        Some(pair) => pair.to_vec(),
        None => {
            own.iter().find(|column| column.edge.is_none()).or(own.first()).copied().into_iter().collect()
        }
    }
}
