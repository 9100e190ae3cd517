//! A sheet with what became of each of its cells, for showing to the person who brought it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::{Options, Readings, Sheet, extract, sideways, summaries, table};
use crate::Error;
use crate::diagnostic::{Cause, SheetCause};
use crate::files::Files;

/// Only the first rows are marked, since a file may have millions.
pub const MARKED_ROWS: usize = 300;

#[derive(Debug, Default)]
pub struct Marks {
    last_line: u32,
    /// By line and column.
    pub read: BTreeSet<(u32, usize)>,
    /// The columns that give the readings their depths, dates or counts.
    pub beside: Vec<usize>,
    /// Why a line, or a part of it, was left out.
    pub reasons: BTreeMap<u32, Vec<String>>,
}

impl Marks {
    pub(super) fn of(sheet: &Sheet) -> Self {
        let last_line = sheet.rows_from(0).take(MARKED_ROWS).last().map_or(0, |row| row.line);
        Self { last_line, ..Self::default() }
    }

    pub(super) fn take(&mut self, line: u32, column: usize) {
        self.read.extend((line <= self.last_line).then_some((line, column)));
    }

    pub(super) fn give_back(&mut self, line: u32) {
        self.read.retain(|cell| cell.0 != line);
    }

    pub(super) fn leave_out(&mut self, line: u32, reason: &str) {
        if line <= self.last_line {
            let reasons = self.reasons.entry(line).or_default();
            if reasons.iter().all(|known| known != reason) {
                reasons.push(reason.to_owned());
            }
        }
    }
}

pub struct Marked {
    /// Upright, as the marks count its lines and columns.
    pub sheet: Sheet,
    /// With [`Readings::marks`]. The cells are worth showing even if they cannot be read.
    pub readings: Result<Readings, Error>,
}

/// As [`read`](super::read) does it, but where the sheet is in doubt it takes the first.
pub fn marked(files: &dyn Files, path: &Path, options: &Options) -> Result<Marked, Error> {
    let mut options = Options { wants_marks: true, ..options.clone() };
    let sheet = table(files, path, &options).or_else(|error| {
        let cause = error.diagnostics().first().map(|first| &first.cause);
        let Some(Cause::Sheet(SheetCause::WhichSheet { sheets })) = cause else { return Err(error) };
        options.sheet = sheets.first().cloned();
        table(files, path, &options)
    })?;
    let readings = extract::readings(&sheet, &options).map_err(|refusal| refusal.in_file(path));
    let left = summaries::without_box(&sheet);
    let turned = sideways::upright(left.as_ref().map_or(&sheet, |left| &left.0));
    Ok(Marked { sheet: turned.unwrap_or(sheet), readings })
}
