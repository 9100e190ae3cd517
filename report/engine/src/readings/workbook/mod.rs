//! Spreadsheets, as what their cells show.
//!
//! `xlsx`, `xls` and `ods` each walk their format and hand the cells to a `builder`. They are our own, since
//! calamine gives neither the number formats of xls and ods nor any hidden row, and holds those two as full
//! rectangles, which one far-off cell makes huge.

mod builder;
mod format;
mod formula;
mod ods;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::io::{self, Cursor, Read};
use std::panic;

use self::builder::Builder;
use super::cell::is_value;
use super::sheet::Sheet;
use super::{LARGEST_FILE, Options, Refusal, SPLIT_IT, ZIP, extract};
use crate::diagnostic::SheetCause;

/// A longer sheet is taken for a table even if it cannot be read, so that its mistake is not passed over.
const ROWS_OF_COVER_PAGE: usize = 12;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

fn damaged(error: impl std::fmt::Display) -> Refusal {
    Refusal::new(SheetCause::DamagedWorkbook { reason: error.to_string() })
}

fn too_large() -> Refusal {
    Refusal::new(SheetCause::WorkbookTooLarge { wanted: SPLIT_IT })
}

pub fn read(bytes: &[u8], options: &Options) -> Result<Sheet, Refusal> {
    let load = || {
        let mut builder = Builder::new(options.sheet.as_deref());
        if !bytes.starts_with(ZIP) {
            return xls::read(bytes, &mut builder).map(|()| builder);
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        check_size(&mut archive)?;
        let has = |part: &str| archive.index_for_name(part).is_some();
        match () {
            () if has("content.xml") => ods::read(&mut archive, &mut builder),
            () if has("xl/workbook.bin") => xlsb::read(bytes, &mut builder),
            () => xlsx::read(&mut archive, &mut builder),
        }
        .map(|()| builder)
    };
    // The libraries can panic on a damaged file.
    choose(panic::catch_unwind(load).unwrap_or_else(|_| Err(damaged("it is damaged")))?, options)
}

/// The sizes that an archive declares are checked first, which is quick, and then the true ones.
fn check_size(archive: &mut Archive) -> Result<(), Refusal> {
    if archive.decompressed_size().is_some_and(|size| size > LARGEST_FILE.into()) {
        return Err(too_large());
    }
    let mut left = LARGEST_FILE;
    for number in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(number).map_err(damaged)?.take(left + 1), &mut io::sink())
            .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn choose(builder: Builder, options: &Options) -> Result<Sheet, Refusal> {
    let (names, mut sheets) = builder.finish();
    sheets.iter_mut().for_each(|sheet| sheet.all_sheets.clone_from(&names));
    if let Some(wanted) = &options.sheet {
        // A sheet that is called "2" beats the second one.
        let by_name =
            sheets.iter().position(|sheet| sheet.name.iter().any(|name| builder::is_called(name, wanted)));
        let missing = Refusal::new(SheetCause::NoSuchSheet { wanted: wanted.clone(), sheets: names });
        return sheets.into_iter().nth(by_name.unwrap_or(0)).ok_or(missing);
    }
    sheets.retain(|sheet| sheet.rows_from(0).any(|row| row.cells().any(|(_, cell)| is_value(cell))));
    let names: Vec<_> = sheets.iter().filter_map(|sheet| sheet.name.clone()).collect();
    if sheets.len() > 1 {
        // A cover page has a number or two, but no table of readings.
        sheets.retain(|sheet| match extract::readings(sheet, options) {
            Ok(readings) => readings.items.len() > 2 || readings.quantity.is_some(),
            Err(refusal) => sheet.len() > ROWS_OF_COVER_PAGE || refusal.is_question(),
        });
        let is_named =
            |sheet: &Sheet| options.quantity.as_ref().is_some_and(|own| extract::names(sheet, own));
        if sheets.iter().filter(|sheet| is_named(sheet)).count() == 1 {
            sheets.retain(is_named);
        }
        if sheets.len() != 1 {
            return Err(Refusal::new(SheetCause::WhichSheet { sheets: names }));
        }
    }
    let mut sheet = sheets.pop().unwrap_or_default();
    sheet.other_sheets = names.into_iter().filter(|name| Some(name) != sheet.name.as_ref()).collect();
    Ok(sheet)
}
