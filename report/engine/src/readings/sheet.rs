//! Cells as trimmed text, stored compactly. Empty rows and empty cells take no room.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Sheet {
    text: String,
    /// Each cell's column, and where its text ends.
    cells: Vec<(u32, u32)>,
    /// Each row's line number, and its first cell.
    rows: Vec<(u32, u32)>,
    /// How it was read, a sentence each.
    pub how: Vec<String>,
    /// Whether a comma in a number must be a decimal one, as in a file with semicolons.
    pub favours_comma: bool,
    /// Whether its numbers were typed as text, so that a point could group thousands.
    pub is_text: bool,
    /// The code page, where the file does not mark its encoding and is not Unicode.
    pub guessed_encoding: Option<&'static str>,
    /// In a workbook, the sheet's name.
    pub name: Option<String>,
    /// The names of all of its workbook's sheets.
    pub all_sheets: Vec<String>,
    /// Those with numbers that were passed over without being asked about.
    pub other_sheets: Vec<String>,
    /// Whether it is from a workbook whose formats, formulas and hidden rows could not be seen.
    pub lacks_formats: bool,
    /// By line and column.
    pub(super) formulas: HashMap<(u32, usize), Formula>,
    /// Each run of hidden lines, from its first to its last.
    pub(super) hidden_lines: BTreeMap<u32, u32>,
    pub(super) hidden_columns: Vec<RangeInclusive<usize>>,
    /// The last line of each cell that is merged downwards, by its column and its first line.
    pub(super) merged: BTreeMap<(usize, u32), u32>,
}

/// What matters of a cell's formula.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Formula {
    /// A bit for each column of its own sheet that it refers to. The last bit stands for all further ones.
    pub columns: u128,
    /// Whether the file holds no result for it.
    pub is_uncalculated: bool,
}

impl Formula {
    pub fn bit(column: usize) -> u128 {
        1 << column.min(u128::BITS as usize - 1)
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    pub line: u32,
    first: usize,
    end: usize,
}

impl Sheet {
    /// Without cells, but from the same file.
    pub(super) fn like(other: &Self) -> Self {
        let &Self { favours_comma, is_text, guessed_encoding, lacks_formats, .. } = other;
        let (how, name, other_sheets) = (other.how.clone(), other.name.clone(), other.other_sheets.clone());
        Self {
            how,
            favours_comma,
            is_text,
            guessed_encoding,
            name,
            all_sheets: other.all_sheets.clone(),
            other_sheets,
            lacks_formats,
            ..Self::default()
        }
    }

    pub(super) fn left_of(&self, edge: usize) -> Self {
        let (formulas, merged) = (self.formulas.clone(), self.merged.clone());
        let (hidden_lines, hidden_columns) = (self.hidden_lines.clone(), self.hidden_columns.clone());
        let mut left = Self { formulas, merged, hidden_lines, hidden_columns, ..Self::like(self) };
        for row in self.rows_from(0) {
            row.cells()
                .take_while(|cell| cell.0 < edge)
                .for_each(|(column, text)| left.push(row.line, column, text));
        }
        left
    }

    /// Cells come row by row, from left to right.
    pub fn push(&mut self, line: u32, column: usize, text: &str) {
        let text = text.trim_matches(|letter: char| {
            letter.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&letter)
        });
        if text.is_empty() {
            return;
        }
        if self.rows.last().is_none_or(|row| row.0 != line || column == 0) {
            self.rows.push((line, self.cells.len() as u32));
        }
        if text.is_ascii() {
            self.text += text;
        } else {
            // East Asian keyboards type full-width forms of ASCII.
            let narrow = |letter: char| {
                if ('！'..='～').contains(&letter) {
                    char::from((letter as u32 - 0xfee0) as u8)
                } else {
                    letter
                }
            };
            self.text.extend(text.chars().map(narrow));
        }
        self.cells.push((column as u32, self.text.len() as u32));
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.cells[..]) + size_of_val(&self.rows[..])
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn hides_column(&self, column: usize) -> bool {
        self.hidden_columns.iter().any(|columns| columns.contains(&column))
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, number: usize) -> Row<'_> {
        let (line, first) = self.rows[number];
        let end = self.rows.get(number + 1).map_or(self.cells.len(), |next| next.1 as usize);
        Row { sheet: self, line, first: first as usize, end }
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.len()).map(|number| self.row(number))
    }

    fn cell(&self, number: usize) -> (usize, &str) {
        let start = number.checked_sub(1).map_or(0, |before| self.cells[before].1);
        (self.cells[number].0 as usize, &self.text[start as usize..self.cells[number].1 as usize])
    }
}

impl<'a> Row<'a> {
    /// Those that are not empty, each with its column.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (self.first..self.end).map(move |number| self.sheet.cell(number))
    }

    pub fn get(self, column: usize) -> &'a str {
        let found =
            self.sheet.cells[self.first..self.end].binary_search_by_key(&column, |cell| cell.0 as usize);
        found.map_or("", |offset| self.sheet.cell(self.first + offset).1)
    }

    /// The same, or what a cell above holds that is merged with it.
    pub fn shown(self, column: usize) -> &'a str {
        let above = self.sheet.merged.range((column, 0)..(column, self.line)).next_back();
        let top = above.filter(|(_, last)| **last >= self.line).map(|((_, first), _)| *first);
        match top.and_then(|line| self.sheet.rows.binary_search_by_key(&line, |row| row.0).ok()) {
            Some(top) => self.sheet.row(top).get(column),
            None => self.get(column),
        }
    }

    pub fn formula(self, column: usize) -> Option<Formula> {
        self.sheet.formulas.get(&(self.line, column)).copied()
    }

    pub fn is_uncalculated(self, column: usize) -> bool {
        self.formula(column).is_some_and(|formula| formula.is_uncalculated)
    }

    /// By hand or by a filter.
    pub fn is_hidden(self) -> bool {
        self.sheet.hidden_lines.range(..=self.line).next_back().is_some_and(|(_, &last)| last >= self.line)
    }

    pub fn first(self) -> (usize, &'a str) {
        self.sheet.cell(self.first)
    }
}
