//! Files of readings, as instruments and people write them. Start with [`read`].
//!
//! `text` and `workbook` turn a file into a `sheet` of cells. `layout` finds the table in it, `column` says what each
//! column is, and `columns` and `choice` which hold the readings. `extract` then takes them out, row by row.

mod cell;
mod choice;
mod column;
mod columns;
mod date;
mod depths;
mod electrode;
mod element;
mod extract;
mod heading;
mod layout;
mod marks;
mod node_log;
mod numbers;
mod quantity;
mod rows;
mod sheet;
mod sideways;
mod span;
mod statistics;
mod summaries;
mod test_ages;
mod text;
mod times;
mod title;
mod traces;
mod vocabulary;
pub mod weather;
#[cfg(feature = "workbooks")]
mod workbook;

use std::path::Path;

use betaline_core::model::Unit;
use betaline_core::updating::{Electrode, Reading};

use crate::diagnostic::{Place, SheetCause, Warning, quoted};

pub use cell::{Decimal, is_missing, is_summary, parse_value};
pub use date::{DateOrder, day_of, decimal_year, parse_date, parse_year};
pub use electrode::{ELECTRODES, electrode_in};
pub use element::Element;
pub use heading::{is_unit_cell, words};
pub use marks::{MARKED_ROWS, Marked, Marks, marked};
pub use node_log::standing_readings;
pub use quantity::Quantity;
pub use sheet::{Row, Sheet};
pub use statistics::{Statistics, profiles, tallied};

use crate::Error;
use crate::files::{self, Files};

/// How xlsx and ods begin, and how xls does.
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
/// In bytes.
pub const LARGEST_FILE: u64 = 200_000_000;
const SPLIT_IT: &str = "a file of readings may have 200 MB, also when unpacked; split it into several";

/// What settles a file that could be read in several ways.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub quantity: Option<Quantity>,
    /// The unit to convert to, where it is known.
    pub wanted_unit: Option<Unit>,
    /// In kg/m³, for converting chloride contents.
    pub binder_content: Option<f64>,
    pub column: Option<String>,
    pub sheet: Option<String>,
    pub unit: Option<String>,
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
    pub uses_hidden_rows: bool,
    /// Whether chloride contents in a unit that cannot be told are refused, and not taken as of the binder.
    pub asks_for_unit: bool,
    /// In a node's log, the rows to take.
    pub scope: Option<&'static str>,
    pub wants_marks: bool,
}

/// In years. Readings that are less before the last of them are one inspection.
pub const ONE_INSPECTION: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Unknown,
    Age(f64),
    /// A year with its fraction.
    Date(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    pub reading: Reading<f64>,
    pub when: When,
    /// In mm, for chloride.
    pub depth: Option<f64>,
    /// Equal for readings of one location; 0 where the file names none.
    pub place: u32,
    pub line: u32,
}

#[derive(Debug, Default)]
pub struct Readings {
    pub items: Vec<Item>,
    pub quantity: Option<Quantity>,
    /// Of the items; empty if the file names none.
    pub unit: String,
    /// How the file was read, a sentence each.
    pub how: Vec<String>,
    /// The name of each item's `place`, from place 1 on.
    pub places: Vec<String>,
    /// The lines of words between the rows, such as "Core 2", each with its number.
    pub(crate) sections: Vec<(u32, String)>,
    /// The sheet and the one column that they are from, by names that find them again.
    pub sheet: Option<String>,
    pub column: Option<String>,
    /// The one that the file's titles or headings name.
    pub electrode: Option<Electrode>,
    pub left_out: Vec<LeftOut>,
    /// Only where they were asked for.
    pub marks: Option<Marks>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug)]
pub struct LeftOut {
    pub reason: String,
    /// Of lines.
    pub count: usize,
    /// The first few.
    pub lines: Vec<u32>,
    last_line: u32,
}

/// Why a file cannot be read.
#[derive(Debug)]
pub struct Refusal {
    line: Option<u32>,
    cause: SheetCause,
}

impl Refusal {
    fn new(cause: SheetCause) -> Self {
        Self { line: None, cause }
    }

    fn at(self, line: u32) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Whether the sheet has readings, and something about them is in doubt.
    #[cfg(feature = "workbooks")]
    fn is_question(&self) -> bool {
        matches!(self.cause, SheetCause::UnitOfContent | SheetCause::Uncalculated)
    }

    fn in_file(self, path: &Path) -> Error {
        Error::at(Place::file(path, self.line), self.cause)
    }
}

impl LeftOut {
    const MOST_LINES: usize = 8;

    pub fn describe(&self) -> String {
        let more = self.count - self.lines.len();
        let lines = self.lines.iter().map(u32::to_string).chain((more > 0).then(|| format!("{more} more")));
        format!(
            "{}: line{} {}",
            self.reason,
            if self.count == 1 { "" } else { "s" },
            crate::number::list(lines, "and")
        )
    }
}

impl Item {
    /// An age, or a calendar year where the structure's is not known.
    pub fn time(&self) -> Option<f64> {
        match self.when {
            When::Age(time) | When::Date(time) => Some(time),
            When::Unknown => None,
        }
    }
}

impl Readings {
    /// The name of the core or the hole that an item is from.
    pub fn place_of(&self, item: &Item) -> Option<&str> {
        self.places.get((item.place as usize).checked_sub(1)?).map(String::as_str)
    }

    /// Without those that are only bounds.
    pub fn exact_values(&self) -> Vec<f64> {
        let exact = self.items.iter().filter(|item| matches!(item.reading, Reading::Exactly(_)));
        exact.map(|item| item.reading.number() + 0.0).collect()
    }

    fn leave_out(&mut self, reason: &str, line: u32) {
        self.marks.iter_mut().for_each(|marks| marks.leave_out(line, reason));
        let known = self.left_out.iter().position(|entry| entry.reason == reason).unwrap_or_else(|| {
            self.left_out.push(LeftOut {
                reason: reason.to_owned(),
                count: 0,
                lines: Vec::new(),
                last_line: 0,
            });
            self.left_out.len() - 1
        });
        let entry = &mut self.left_out[known];
        if entry.count == 0 || entry.last_line != line {
            (entry.count, entry.last_line) = (entry.count + 1, line);
            entry.lines.extend((entry.lines.len() < LeftOut::MOST_LINES).then_some(line));
        }
    }
}

/// Reads CSV, TSV, xlsx, xls or ods, whatever the file is called.
pub fn read(files: &dyn Files, path: &Path, options: &Options) -> Result<Readings, Error> {
    extract::readings(&table(files, path, options)?, options).map_err(|refusal| refusal.in_file(path))
}

fn table(files: &dyn Files, path: &Path, options: &Options) -> Result<Sheet, Error> {
    let sheet = cells(files, path, options)?;
    Ok(if weather::is_epw(&sheet) { weather::epw_as_table(&sheet) } else { sheet })
}

/// The same file as bare cells.
pub fn cells(files: &dyn Files, path: &Path, options: &Options) -> Result<Sheet, Error> {
    let bytes = files::read_limited(files, path, LARGEST_FILE, SPLIT_IT)?;
    let sheet = if bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE) {
        #[cfg(feature = "workbooks")]
        let sheet = workbook::read(&bytes, options);
        #[cfg(not(feature = "workbooks"))]
        let sheet = Err(Refusal::new(SheetCause::WorkbooksNotBuiltIn));
        sheet
    } else if node_log::is_log(&bytes) {
        Ok(node_log::read(&bytes))
    } else {
        text::read(bytes, options)
    };
    sheet.map_err(|refusal| refusal.in_file(path))
}
