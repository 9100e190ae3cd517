//! Delimited text, with any separator.

use std::collections::BTreeMap;

use super::cell::is_value;
use super::sheet::Sheet;
use super::{Decimal, Options, Refusal};
use crate::diagnostic::SheetCause;
use crate::files;

/// Of each of those lines, which is enough to see its separators.
const SNIFFED_BYTES: usize = 4000;
/// The lines that the separator is told by.
const SNIFFED: usize = 400;
const SEPARATORS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b'|', "bars"), (b',', "commas"), (b' ', "spaces")];
/// Stands for no separator.
const NONE: u8 = 0x1f;

pub fn read(bytes: Vec<u8>, options: &Options) -> Result<Sheet, Refusal> {
    let decoded = files::decode(&bytes).ok_or_else(|| Refusal::new(SheetCause::NeitherTextNorWorkbook))?;
    drop(bytes);
    let text = decoded.text.as_str();
    let declared = text
        .lines()
        .next()
        .and_then(|line| line.trim_matches('"').strip_prefix("sep=")?.bytes().next())
        .filter(u8::is_ascii);
    let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).take(SNIFFED).collect();
    let separator = declared.map_or_else(|| sniff(&lines, options.decimal), Ok)?;

    let mut sheet = Sheet::default();
    (sheet.is_text, sheet.favours_comma) = (true, separator == b';');
    sheet.guessed_encoding = decoded.guessed;
    let name = SEPARATORS
        .iter()
        .find(|known| known.0 == separator)
        .map(|known| format!("with {} between the cells", known.1));
    sheet.how.push(format!(
        "Text in {}, {}.",
        decoded.guessed.unwrap_or("Unicode"),
        name.as_deref().unwrap_or("with one cell on each line")
    ));
    if separator == b' ' {
        for (line, content) in (1..).zip(text.lines()) {
            words(content).iter().enumerate().for_each(|(column, word)| sheet.push(line, column, word));
        }
        return Ok(sheet);
    }
    let (mut reader, mut record) = (reader(text, separator), csv::StringRecord::new());
    while reader
        .read_record(&mut record)
        .map_err(|error| Refusal::new(SheetCause::BadText { reason: error.to_string() }))?
    {
        // The reader stands after the record, and its own count misses the empty lines before one.
        let end = reader.position();
        let inner = record.as_slice().bytes().filter(|&byte| byte == b'\n').count() as u64;
        let is_closed = text.as_bytes().get(end.byte() as usize - 1) == Some(&b'\n')
            && !record.as_slice().ends_with('\n');
        let line = (end.line() - inner - u64::from(is_closed)) as u32;
        if let Some(cell) = record.iter().find(|cell| inner > 0 && swallows_rows(cell, separator)) {
            return Err(Refusal::new(SheetCause::OpenQuote { cell: cell.to_owned() }).at(line));
        }
        record.iter().enumerate().for_each(|(column, cell)| sheet.push(line, column, cell));
    }
    Ok(sheet)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// A remark may have several lines, but they do not look like rows of readings.
fn swallows_rows(cell: &str, separator: u8) -> bool {
    cell.lines().skip(1).any(|line| line.split(char::from(separator)).any(|part| is_value(part.trim())))
}

/// Split at spaces; a unit stays with the word before it, and "<" or ">" with the one after.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match words.last_mut() {
            Some(last)
                if word.starts_with(['(', '['])
                    || last.ends_with(['<', '>', '≤', '≥', '='])
                    || (is_value(last) && crate::units::is_unit(word)) =>
            {
                *last += &format!(" {word}")
            }
            _ => words.push(word.to_owned()),
        }
    }
    words
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    match separator {
        b' ' => words(line),
        // A reader takes far longer to build than a line to split.
        _ if !line.contains(['"', '\r']) => {
            line.split(char::from(separator)).map(|cell| cell.trim().to_owned()).collect()
        }
        _ => reader(line, separator)
            .records()
            .flatten()
            .flat_map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<_>>())
            .collect(),
    }
}

fn sniff(lines: &[&str], decimal: Option<Decimal>) -> Result<u8, Refusal> {
    let lines: Vec<_> = lines.iter().map(|line| &line[..line.floor_char_boundary(SNIFFED_BYTES)]).collect();
    let has_value = |cells: &[String]| cells.iter().any(|cell| is_value(cell));
    // Headings that only commas part, over rows of the same width, settle it whatever the cells hold.
    let widths = || lines.iter().map(|line| (line, cells(line, b',')));
    let heading = widths()
        .find(|(_, cells)| cells.len() > 2)
        .filter(|(line, cells)| !line.contains([';', '\t', '|']) && !has_value(cells));
    if heading.is_some_and(|(_, heading)| {
        widths().filter(|(_, cells)| has_value(cells) && cells.len() == heading.len()).count() * 2
            >= lines.len()
    }) {
        return Ok(b',');
    }
    // A form that was never filled in: the 2 of "Core 2" is no reading.
    if let [line] = lines[..]
        && let Some(separator) = [b';', b',', b'\t'].into_iter().find(|&own| cells(line, own).len() > 1)
        && !has_value(&cells(line, separator))
        && cells(line, separator).iter().all(|cell| cell.starts_with(char::is_alphabetic))
    {
        return Ok(separator);
    }
    let alone = lines.iter().filter(|line| has_value(&cells(line, NONE))).count();
    let rows_split_by = |separator: u8| {
        let mut by_width = BTreeMap::<usize, usize>::new();
        let rows = lines
            .iter()
            .map(|line| cells(line, separator))
            .filter(|cells| cells.len() > 1 && has_value(cells));
        rows.for_each(|cells| *by_width.entry(cells.len()).or_default() += 1);
        by_width.values().sum::<usize>()
    };
    let counts = SEPARATORS.map(|(separator, _)| (separator, rows_split_by(separator)));
    let most = counts.iter().map(|count| count.1).max().unwrap_or(0);
    // The titles of a short table may have more numbers among their words than it has rows.
    let starts_table_of_commas = |pair: &[&str]| {
        let [headings, row] = [pair[0], pair[1]].map(|line| cells(line, b','));
        headings.len() == row.len()
            && !has_value(&headings)
            && has_value(&row)
            && !has_value(&cells(pair[1], b' '))
    };
    // Commas and spaces also turn up inside cells, so the others come first.
    match counts.into_iter().find(|&(_, count)| count > 0 && 2 * count > most && 2 * count >= alone) {
        Some((b',', split)) if 2 * alone > split => one_column_or_two(&lines, decimal),
        Some((b' ', _)) if lines.windows(2).any(starts_table_of_commas) => Ok(b','),
        Some((b' ', split)) if alone >= split => Ok(NONE),
        Some((separator, _)) => Ok(separator),
        None if lines.iter().any(|line| line.contains(',') && is_value(line.trim())) => Ok(NONE),
        None => Ok(if lines.iter().any(|line| line.contains(';')) { b';' } else { b',' }),
    }
}

/// Lines such as "41,5" are one number or two.
fn one_column_or_two(lines: &[&str], decimal: Option<Decimal>) -> Result<u8, Refusal> {
    let first = lines.iter().position(|line| is_value(line.trim())).unwrap_or(0);
    let pairs =
        || lines[first..].iter().filter(|line| is_value(line.trim())).map(|line| line.trim().split_once(','));
    let heading = lines[..first]
        .iter()
        .rev()
        .find(|line| !super::heading::is_unit_cell(line.trim()))
        .map(|line| cells(line, b','));
    let is_numbered = pairs().count() > 2
        && pairs().zip(1..).all(|(pair, number)| pair.is_some_and(|pair| pair.0 == number.to_string()));
    match (decimal, heading) {
        (Some(Decimal::Comma), _) => Ok(NONE),
        (Some(Decimal::Point), _) => Ok(b','),
        (_, Some(heading))
            if heading.len() == 2
                && (!super::heading::is_unit_cell(&heading[1]) || heading[1].eq_ignore_ascii_case("n")) =>
        {
            Ok(b',')
        }
        _ if is_numbered => Ok(b','),
        (_, Some(_)) => Ok(NONE),
        _ if pairs().any(|pair| pair.is_none_or(|pair| pair.0 == "0" || pair.1.starts_with('0')))
            || pairs().flatten().all(|pair| pair.1.len() == 1) =>
        {
            Ok(NONE)
        }
        _ => Err(Refusal::new(SheetCause::OneColumnOrTwo { line: lines[first].trim().to_owned() })),
    }
}
