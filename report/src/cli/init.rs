//! `report init`: writes an example.

use std::path::Path;

use betaline_console::{tell, write_files};
use betaline_document::{Block, Cell, Document, Table};
use betaline_engine::Error;

use crate::examples::{self, EXAMPLES};

pub fn list() -> Document {
    let mut table = Table::new(["Example", "What it shows"]);
    EXAMPLES.iter().for_each(|example| table.row([example.name, example.subject()].map(Cell::from)));
    let mut document = Document::default();
    document.push(Block::Table(table));
    document.paragraph("`report init bridge` writes bridge.toml, which is the best one to start from.");
    document
}

pub fn write(name: &str, folder: &Path) -> Result<(), Error> {
    let example = examples::named(name)?;
    let paths: Vec<_> = example
        .files
        .iter()
        .map(|(file, _)| if folder == "." { file.into() } else { folder.join(file) })
        .collect();
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::new(
            format!("{} exists already, so nothing was written", taken.display()),
            "move it away, or choose a folder with -o",
        ));
    }
    write_files(
        folder,
        &example.files.iter().map(|(file, text)| (*file, text.as_bytes())).collect::<Vec<_>>(),
    )?;
    paths.iter().for_each(|path| tell(&format!("Wrote {}", path.display())));
    let command = match name {
        "stock" => "batch",
        "annex" => "cover --exposure XC4 --class XRC4 --annex",
        _ => "plan",
    };
    tell(&format!("Next: report {command} {}", paths[0].display()));
    Ok(())
}
