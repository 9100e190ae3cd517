//! A table with a component in each row: where its headings are, and which rows are components.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use betaline_engine::diagnostic::{Diagnostic, Place};
use betaline_engine::files::{Files, Memory};
use betaline_engine::number::list;
use betaline_engine::readings::{self, Options, Row, Sheet, is_missing, is_summary, is_unit_cell, words};
use betaline_engine::spelling::misspelt;
use betaline_engine::{Error, Project};

use super::headings::{self, Heading};
use super::row::{self, Cells};

/// A title and remarks may stand above the headings.
const MOST_ROWS_ABOVE: usize = 20;
/// A column is told to hold years by this many of its first rows.
const SNIFFED: usize = 200;
const MOST_NAMED_LINES: usize = 8;

/// For cells that are empty.
#[derive(Clone, Copy, Debug)]
pub struct Defaults {
    pub design_life: Option<f64>,
}

/// How to read a table.
pub struct Reading {
    pub sheet: Option<String>,
    pub defaults: Defaults,
    /// Keys, each with the heading of its column; an empty one says that there is none.
    pub columns: Vec<(&'static str, String)>,
}

pub struct Table {
    pub path: PathBuf,
    pub notes: Vec<String>,
    sheet: Sheet,
    reading: Reading,
    /// Each component's row, and the row that first named its structure.
    rows: Vec<[usize; 2]>,
    /// For each key, where its column is, and the unit in its heading.
    columns: BTreeMap<&'static str, (usize, String)>,
    width: usize,
}

impl Table {
    pub fn open(files: &dyn Files, path: &Path, reading: Reading) -> Result<Self, Error> {
        let sheet =
            readings::cells(files, path, &Options { sheet: reading.sheet.clone(), ..Options::default() })?;
        let (rows, columns, notes) = (Vec::new(), BTreeMap::new(), Vec::new());
        let mut table = Self { path: path.to_owned(), notes, sheet, reading, rows, columns, width: 0 };
        table.notes.extend(table.sheet.guessed_encoding.map(|encoding| {
            format!(
                "The table is not Unicode, and was read as {encoding}. If names look wrong, save it as UTF-8."
            )
        }));
        let (line, first, headings) = table.headings()?;
        table.width = headings.keys().next_back().map_or(0, |last| last + 1);
        table.choose_columns(line, &headings)?;
        table.find_rows(first);
        table.check(line, &headings)?;
        Ok(table)
    }

    fn refuse<T>(
        &self,
        line: u32,
        cause: impl std::fmt::Display,
        hint: impl std::fmt::Display,
    ) -> Result<T, Error> {
        Err(Error::new(format!("{}, line {line}: {cause}", self.path.display()), hint))
    }

    /// Their line, the first row under them, and each column's heading, with any second row or unit joined to it.
    fn headings(&self) -> Result<(u32, usize, BTreeMap<usize, String>), Error> {
        let is_known = |text: &str| {
            Heading::read(text).meaning.is_some()
                || self.reading.columns.iter().any(|own| is_called(text, &own.1))
        };
        let known = |row: Row| row.cells().filter(|cell| is_known(cell.1)).count();
        let top =
            (0..self.sheet.len().min(MOST_ROWS_ABOVE)).rev().max_by_key(|&at| known(self.sheet.row(at)));
        let Some(mut at) = top.filter(|&at| known(self.sheet.row(at)) >= 2) else {
            let hint =
                "head the columns as `report init stock` does, or name yours, as in --column built=Opened";
            return self.refuse(1, "there is no row of headings", hint);
        };
        let has_words_alone =
            |row: &Row| row.cells().all(|(_, cell)| !cell.contains(char::is_numeric) || is_unit_cell(cell));
        let is_gap = |upper: Row, lower: Row| {
            upper.cells().any(|cell| lower.get(cell.0).is_empty() && is_known(cell.1))
        };
        if at > 0
            && has_words_alone(&self.sheet.row(at - 1))
            && self.sheet.row(at - 1).cells().count() > 1
            && is_gap(self.sheet.row(at - 1), self.sheet.row(at))
        {
            at -= 1;
        }
        let head = self.sheet.row(at);
        let mut headings: BTreeMap<_, _> =
            head.cells().map(|(column, text)| (column, text.to_owned())).collect();
        let is_part = |row: &Row| {
            has_words_alone(row)
                && row.cells().any(|(column, cell)| is_unit_cell(cell) || head.get(column).is_empty())
        };
        let parts: Vec<_> = self.sheet.rows_from(at + 1).take(2).take_while(is_part).collect();
        for (column, text) in parts.iter().flat_map(|row| row.cells()) {
            let group = head.cells().take_while(|cell| cell.0 <= column).last().map_or("", |cell| cell.1);
            let above = headings.get(&column).map_or(group, String::as_str);
            let joined = match Heading::read(above).unit.as_str() {
                // "Year" under "Carbonation" is no unit.
                _ if is_unit_cell(text) && !text.eq_ignore_ascii_case("year") => {
                    format!("{above} ({})", text.trim_matches(['(', ')', '[', ']']))
                }
                "" => format!("{above} {text}"),
                unit => format!("{} {text} ({unit})", Heading::read(above).name),
            };
            let is_divided = parts[0]
                .cells()
                .any(|cell| cell.0 >= column && cell.0 <= column + 1 && head.get(cell.0).is_empty());
            let own = if is_known(&joined) {
                joined
            } else if is_divided && !is_unit_cell(text) {
                text.to_owned()
            } else {
                above.to_owned()
            };
            headings.insert(column, own);
        }
        Ok((head.line, at + 1 + parts.len(), headings))
    }

    fn choose_columns(&mut self, line: u32, headings: &BTreeMap<usize, String>) -> Result<(), Error> {
        for (key, wanted) in self.reading.columns.iter().filter(|own| !own.1.is_empty()) {
            let exact = headings.iter().find(|(_, text)| text.eq_ignore_ascii_case(wanted));
            let Some((&column, text)) = exact.or(headings.iter().find(|(_, text)| is_called(text, wanted)))
            else {
                let all = list(headings.values().map(|text| format!("{text:?}")), "or");
                return self.refuse(
                    line,
                    format!("there is no column {wanted:?}"),
                    format!("give --column {key}= with {all}"),
                );
            };
            self.columns.insert(key, (column, Heading::read(text).unit));
        }
        let open = headings.iter().filter(|(column, _)| self.columns.values().all(|own| own.0 != **column));
        let mut open: Vec<_> = open.map(|(&column, text)| (column, text, Heading::read(text))).collect();
        open.sort_by_key(|own| (own.2.meaning.map(|meaning| meaning.1), own.0));
        let mut unused = BTreeMap::new();
        for (column, text, Heading { name, unit, meaning }) in open {
            let key =
                meaning.map(|own| own.0).filter(|key| self.reading.columns.iter().all(|own| own.0 != *key));
            match key.map(|key| (key, self.columns.get(key).and_then(|first| headings.get(&first.0)))) {
                Some((key, None)) => drop(self.columns.insert(key, (column, unit))),
                Some((key, Some(first))) if Heading::read(first).meaning == meaning => {
                    return self.refuse(line, format!("two columns are `{key}`"), "keep one of them");
                }
                // The key itself settles it, and so does a name for what has several.
                Some((key, Some(first)))
                    if Heading::read(first).meaning != Some((key, 0))
                        && !["structure", "name", "measured", "built"].contains(&key) =>
                {
                    let hint = format!("say which, as in --column \"{key}={first}\"");
                    return self.refuse(
                        line,
                        format!("the columns {first:?} and {text:?} could each be `{key}`"),
                        hint,
                    );
                }
                _ => {
                    let guess =
                        misspelt(&name, headings::keys().filter(|key| !self.columns.contains_key(key)));
                    let guess = guess.map_or(".".to_owned(), |known| format!("; did you mean `{known}`?"));
                    unused.insert(column, format!("The column {text:?} is not used{guess}"));
                }
            }
        }
        self.notes.extend(unused.into_values());
        let renamed = self
            .columns
            .iter()
            .map(|(key, own)| (key, &headings[&own.0]))
            .filter(|(key, text)| Heading::read(text).meaning != Some((key, 0)));
        let renamed = list(renamed.map(|(key, text)| format!("{text:?} as `{key}`")), "and");
        self.notes.extend((!renamed.is_empty()).then(|| format!("The table is read with {renamed}.")));
        Ok(())
    }

    fn find_rows(&mut self, first: usize) {
        let (mut skipped, mut hidden, mut named) = (BTreeMap::<_, Vec<_>>::new(), Vec::new(), first);
        let (mut undated, mut is_under_name) = (Vec::new(), false);
        let top = (0..first).map(|at| self.sheet.row(at)).collect::<Vec<_>>();
        for (at, row) in (first..).zip(self.sheet.rows_from(first)) {
            let cell = |key| self.columns.get(key).map_or("", |own| row.shown(own.0));
            let is_total = is_summary(row.first().1)
                || words(row.first().1).first().is_some_and(|word| {
                    ["total", "subtotal", "summe", "zwischensumme"].contains(&word.as_str())
                });
            let reason = match () {
                () if top.iter().any(|heading| heading.cells().eq(row.cells())) => "the headings again",
                () if !is_missing(cell("exposure")) && cell("exposure").contains(char::is_alphabetic) => "",
                () if is_total
                    || row.cells().all(|own| !own.1.contains(char::is_alphabetic))
                        && cell("name").is_empty()
                        && cell("structure").is_empty() =>
                {
                    "a total"
                }
                () if row.cells().count() == 1
                    && row.first().0 <= self.columns.values().map(|own| own.0).min().unwrap_or(0) =>
                {
                    "a remark"
                }
                () => "",
            };
            if reason.is_empty() {
                let is_same = match self.columns.get("structure") {
                    Some(own) => ["", self.sheet.row(named).shown(own.0)].contains(&cell("structure")),
                    None => is_under_name,
                };
                named = if is_same { named } else { at };
                let year = |key| {
                    self.columns
                        .get(key)
                        .into_iter()
                        .flat_map(|own| [row, self.sheet.row(named)].map(|row| row.shown(own.0)))
                };
                undated.extend(
                    (self.columns.contains_key("built") && year("built").chain(year("age")).all(is_missing))
                        .then_some(row.line),
                );
                self.rows.push([at, named]);
                hidden.extend(row.is_hidden().then_some(row.line));
            } else if reason == "a remark" && !self.columns.contains_key("structure") {
                (named, is_under_name) = (at, true);
                skipped.entry("the name of a structure").or_default().push(row.line);
            } else {
                skipped.entry(reason).or_default().push(row.line);
            }
        }
        self.notes
            .extend(skipped.iter().map(|(reason, all)| format!("Left out as {reason}: {}.", lines(all))));
        self.notes.extend(
            (!undated.is_empty())
                .then(|| format!("Without a year, these count as NEW: {}.", lines(&undated))),
        );
        self.notes
            .extend((!hidden.is_empty()).then(|| format!("Hidden rows are ranked too: {}.", lines(&hidden))));
    }

    fn check(&self, line: u32, headings: &BTreeMap<usize, String>) -> Result<(), Error> {
        let needed: [&[&str]; 4] =
            [&["name", "structure"], &["exposure"], &["cover", "measured_cover"], &["design_life"]];
        let is_lacking = |keys: &&&[&str]| !keys.iter().any(|key| self.columns.contains_key(key));
        match needed.iter().find(is_lacking).map(|keys| keys[0]) {
            Some("design_life") if self.reading.defaults.design_life.is_some() => {}
            Some("design_life") => {
                return self.refuse(
                    line,
                    "there is no column `design_life`",
                    "add it, or give a design life for all rows: --design-life, or its field on the page",
                );
            }
            Some(key) => {
                return self.refuse(
                    line,
                    format!("there is no column `{key}`"),
                    format!("add it, or name yours with --column {key}=HEADING"),
                );
            }
            None => {}
        }
        if self.rows.is_empty() {
            return self.refuse(line, "there is no row under the headings", "add a row for each component");
        }
        let holds_years = |column: usize| {
            let cells = self
                .rows
                .iter()
                .take(SNIFFED)
                .map(|row| self.sheet.row(row[0]).get(column))
                .filter(|cell| !is_missing(cell));
            self.columns.values().all(|own| own.0 != column)
                && 2 * cells.clone().filter(|cell| row::year_in(cell).is_some()).count() > cells.count()
        };
        let is_settled = self.columns.contains_key("built")
            || self.columns.contains_key("age")
            || self.reading.columns.iter().any(|own| own.0 == "built");
        match headings.iter().find(|(column, _)| !is_settled && holds_years(**column)) {
            Some((_, text)) => self.refuse(
                line,
                format!("the column {text:?} holds years, and no column says when each was built"),
                format!("give --column \"built={text}\" if it does, or --column built= if all are new"),
            ),
            None => Ok(()),
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn settings(&self) -> String {
        let Reading { sheet, defaults, columns } = &self.reading;
        format!("{sheet:?} {defaults:?}")
            + &columns.iter().map(|(key, heading)| format!(" {key}={heading}")).collect::<String>()
    }

    /// A row's place, and its project or its mistakes.
    pub fn project(&self, position: usize, date: f64) -> (String, Result<Project, String>) {
        let [row, of_structure] = self.rows[position].map(|at| self.sheet.row(at));
        let place =
            format!("{}, line {}", self.path.file_name().unwrap_or_default().to_string_lossy(), row.line);
        let refuse = |cause: &str, hint| {
            (place.clone(), Err(Error::new(format!("{place}: {cause}"), hint).to_string()))
        };
        if self.sheet.is_text && row.cells().any(|cell| cell.0 >= self.width) {
            return refuse(
                "it has more cells than there are headings",
                "put a cell with a comma in it in quotes",
            );
        }
        if self.columns.values().any(|own| row.is_uncalculated(own.0)) {
            return refuse(
                "the file holds no result for a formula here",
                "open it in a spreadsheet program, and save it again",
            );
        }
        let cells = Cells { row, of_structure, columns: &self.columns };
        let read = |adds_classes| {
            let (specification, notes) =
                row::specification(&place, &cells, self.reading.defaults, date, adds_classes);
            Project::new(&specification, &Memory::default()).map(|mut project| {
                project.components[0].warnings.extend(notes);
                project
            })
        };
        let in_row = |mistake: &Diagnostic| {
            let column = match &mistake.place {
                Place::Key { key: Some(key), .. } => format!(", column `{key}`"),
                _ => String::new(),
            };
            let [cause, hint] = mistake.for_row();
            Error::new(format!("{place}{column}: {cause}"), hint).to_string()
        };
        // The row may lack what the presets of an added class need.
        let project = read(true)
            .or_else(|_| read(false))
            .map_err(|error| error.diagnostics().iter().map(in_row).collect::<Vec<_>>().join("\n"));
        (place, project)
    }
}

fn is_called(heading: &str, wanted: &str) -> bool {
    !wanted.is_empty()
        && (words(heading) == words(wanted) || Heading::read(heading).name == words(wanted).join("_"))
}

fn lines(all: &[u32]) -> String {
    let more = (all.len() > MOST_NAMED_LINES).then(|| format!("{} more", all.len() - MOST_NAMED_LINES));
    let named = list(all.iter().take(MOST_NAMED_LINES).map(u32::to_string).chain(more), "and");
    format!("line{} {named}", if all.len() > 1 { "s" } else { "" })
}
