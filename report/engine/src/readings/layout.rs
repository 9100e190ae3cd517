//! Finds the table in a sheet: its titles, its headings, its row of units and its first row of data.

use super::Quantity;
use super::cell::{is_missing, is_summary, is_value};
use super::date::parse_date;
use super::heading::{self, Role};
use super::sheet::{Row, Sheet};
use super::span::Span;

/// The rows that the layout is told by.
pub const SNIFFED: usize = 300;

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The upper of two rows of headings. Each of its cells also stands over the empty ones to its right.
    pub groups: Option<usize>,
    pub headings: Option<usize>,
    pub units: Option<usize>,
    pub first_data: usize,
}

impl Layout {
    /// The first row that is no title.
    pub fn top(self) -> usize {
        self.groups.or(self.headings).unwrap_or(self.first_data)
    }
}

fn has_value(row: Row) -> bool {
    row.cells().any(|(_, cell)| is_value(cell))
}

/// Such as "Project: 4711", or a line of comment.
pub fn is_label(row: Row) -> bool {
    let first = row.first().1;
    first.ends_with(':')
        || (first.starts_with('#')
            && first.len() > 1
            && !first[1..].starts_with(|letter: char| letter.is_ascii_digit()))
        || first.starts_with("sep=")
}

fn is_data(row: Row) -> bool {
    (has_value(row) || row.cells().any(|(_, cell)| is_missing(cell) && cell != "x" && cell != "X"))
        && !is_label(row)
}

fn is_units(row: Row) -> bool {
    if has_value(row) {
        return false;
    }
    let units = row.cells().filter(|(_, cell)| heading::is_unit_cell(cell)).count();
    let has_letters = row.cells().any(|(_, cell)| heading::is_unit_cell(cell) && !is_missing(cell));
    // A is also a year, and C and D a degree and a day.
    let are_names = ["A", "B"].iter().all(|letter| row.cells().any(|cell| cell.1 == *letter));
    let has_slip = row.cells().any(|(_, cell)| {
        !heading::is_unit_cell(cell) && cell.starts_with(|letter: char| letter.is_ascii_digit())
    });
    !are_names && !has_slip && has_letters && 2 * units >= row.cells().count()
}

fn numbers<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Vec<f64> {
    cells.filter_map(|(_, cell)| Span::parse(cell)).map(|span| span.middle()).collect()
}

/// 1, 2, 3 and so on.
pub fn are_numbered(numbers: &[f64]) -> bool {
    numbers.len() > 1 && numbers.iter().zip(1..).all(|(&number, wanted)| number == f64::from(wanted))
}

/// Headings that are numbers, depths or ages, after a corner such as "Core".
fn has_numbers_as_headings(row: Row) -> bool {
    let (corner, numbers) = (row.first().1, numbers(row.cells()));
    let role = heading::role(corner);
    let is_corner = matches!(role, Role::Location | Role::Depth)
        || (role == Role::Unknown && are_numbered(&numbers) && numbers.len() > 2);
    is_corner
        && !corner.contains(char::is_numeric)
        && !is_label(row)
        && numbers.len() > 1
        && (numbers.is_sorted_by(|a, b| a < b) || has_only_ages(row))
}

/// Whether all of its numbers are such as "28 days".
fn has_only_ages(row: Row) -> bool {
    row.cells().all(|(_, cell)| !is_value(cell) || heading::age_in(cell).is_some())
}

/// Whether `lower` divides headings of `upper` into several columns each.
fn subdivides(upper: Row, lower: Row) -> bool {
    let starts: Vec<_> = upper.cells().collect();
    let under = |at: usize| {
        let columns = starts[at].0..starts.get(at + 1).map_or(usize::MAX, |next| next.0);
        lower.cells().filter(move |cell| columns.contains(&cell.0))
    };
    let is_divided = |at: usize| under(at).count() > 1;
    let fits = |at: usize| {
        let (numbers, role) = (numbers(under(at)), heading::role(starts[at].1));
        let may_be_depths = matches!(role, Role::Depth | Role::Readings(Quantity::Chloride));
        let has_ages = under(at).all(|cell| heading::age_in(cell.1).is_some());
        let is_left =
            lower.first().0 < starts[0].0 || (at > 0 && lower.first().0 == starts[0].0 && !is_divided(0));
        let has_label = is_left && lower.first().1.contains(char::is_numeric);
        under(at).all(|cell| !is_value(cell.1))
            || (!has_label
                && is_divided(at)
                && (are_numbered(&numbers)
                    || has_ages
                    || (may_be_depths && numbers.is_sorted_by(|a, b| a < b))))
    };
    // One cell at the table's left edge is its title.
    let is_title = starts.len() == 1 && starts[0].0 <= lower.first().0;
    let has_meaning = |at: usize| {
        heading::role(starts[at].1) != Role::Unknown || !heading::split_unit(starts[at].1).1.is_empty()
    };
    let fills_gap = starts.iter().any(|cell| lower.get(cell.0).is_empty());
    // As "K1" and "K2", each over a depth and a content.
    let repeats = starts.len() > 1 && under(0).map(|cell| cell.1).eq(under(1).map(|cell| cell.1));
    lower.line == upper.line + 1
        && !is_title
        && has_only_ages(upper)
        && starts.iter().all(|cell| !cell.1.contains(':'))
        && (0..starts.len()).all(fits)
        && (0..starts.len()).any(|at| is_divided(at) && (fills_gap || repeats || has_meaning(at)))
}

pub fn find(sheet: &Sheet) -> Layout {
    let rows: Vec<_> = sheet.rows_from(0).take(SNIFFED).collect();
    // Words further down are remarks, and not the start of the table.
    let starts_with_number =
        |row: &Row| is_value(row.first().1) || parse_date(row.first().1)[0].is_some() && has_value(*row);
    let last_title =
        rows.windows(2).position(|pair| pair.iter().all(starts_with_number)).unwrap_or(rows.len());
    let candidate = |number: usize| {
        let row = rows[number];
        let groups = number.checked_sub(1).filter(|&upper| !is_units(row) && subdivides(rows[upper], row));
        let is_under_headings = number > 0
            && is_units(row)
            && !has_value(rows[number - 1])
            && row.cells().all(|(column, _)| {
                column == 0 || [column - 1, column].iter().any(|&own| !rows[number - 1].get(own).is_empty())
            });
        let is_empty = |cell: &str| {
            (is_missing(cell) && !cell.eq_ignore_ascii_case("x"))
                || (is_summary(cell) && heading::role(cell) == Role::Other)
        };
        if (has_value(row) && groups.is_none() && !has_numbers_as_headings(row))
            || is_under_headings
            || (groups.is_none() && row.cells().all(|(_, cell)| is_empty(cell)))
        {
            return None;
        }
        let upper = || groups.into_iter().flat_map(|upper| rows[upper].cells());
        let count = row.cells().count() + upper().filter(|cell| row.get(cell.0).is_empty()).count();
        let units = rows.get(number + 1).is_some_and(|&next| is_units(next)).then_some(number + 1);
        let first_data = units.unwrap_or(number) + 1;
        // A line that names a group, or is drawn under the headings, may come before the data.
        let roles_in =
            |row: Row| row.cells().filter(|(_, cell)| heading::role(cell) != Role::Unknown).count();
        let (roles, is_narrower) = (roles_in(row), |next: Row| next.cells().count() < row.cells().count());
        let is_between =
            |next: Row| !has_value(next) && (is_narrower(next) || is_data(next) || roles_in(next) < roles);
        let gap = rows[first_data..].iter().take(2).take_while(|&&next| is_between(next)).count();
        let run = rows[first_data + gap..].iter().take_while(|&&next| is_data(next)).count();
        let width = rows.get(first_data + gap).filter(|_| run > 0)?.cells().count();
        let fits = 2 * count > width;
        let rank = (
            fits,
            count.min(width + 1),
            groups.is_some(),
            roles.min(3),
            std::cmp::Reverse(if roles > 0 && run > 2 { number } else { usize::MAX - run }),
        );
        Some((rank, Layout { groups, headings: Some(number), units, first_data }))
    };
    // The lower of two rows of headings may itself start with a number.
    let lower =
        Some(last_title).filter(|&at| at > 0 && at < rows.len() && subdivides(rows[at - 1], rows[at]));
    match (0..last_title).chain(lower).filter_map(candidate).max_by_key(|candidate| candidate.0) {
        Some(((true, ..), layout)) => layout,
        // A line of words over a wider block is its title.
        _ => Layout { groups: None, headings: None, units: None, first_data: first_of_block(&rows) },
    }
}

/// Without headings, the data start at the first row that is at least half as full as most.
fn first_of_block(rows: &[Row]) -> usize {
    let values = |row: &Row| row.cells().filter(|(_, cell)| is_value(cell)).count();
    let mut counts: Vec<_> = rows.iter().map(values).filter(|&count| count > 0).collect();
    counts.sort_unstable();
    let usual = counts.get(counts.len() / 2).copied().unwrap_or(0);
    let labelled = rows.iter().filter(|row| values(row) > 0 && !is_value(row.first().1)).count();
    let is_start = |row: &Row| {
        values(row) > 0
            && !is_label(*row)
            && (is_value(row.first().1)
                || (2 * values(row) > usual && (usual > 1 || 2 * labelled >= counts.len())))
    };
    rows.iter().position(is_start).unwrap_or(rows.len())
}
