//! `report batch`: a whole stock.

use std::path::PathBuf;
use std::process::ExitCode;

use betaline_console::{print, progress, tell, write_files};
use betaline_document::terminal;
use betaline_engine::Error;
use betaline_engine::readings::parse_year;
use clap::Args;

use crate::render::html;
use crate::stock::{self, Defaults, Reading, Shard, Source, Stock};

#[derive(Args)]
pub struct Batch {
    /// Project files and folders of them, or one table (CSV or a workbook) with a row for each component
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "stock")]
    output: PathBuf,
    /// The date to count remaining lives from, in place of today
    #[arg(long, value_parser = |text: &str| parse_year(text).ok_or("give a year or a date, as in 2026-12-31"))]
    date: Option<f64>,
    /// For rows without one, in years
    #[arg(long, value_parser = betaline_console::parse_age)]
    design_life: Option<f64>,
    /// The table's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// The table's column for a key, as in built=Opened; an empty heading says that it has none
    #[arg(long, value_name = "KEY=HEADING", value_parser = stock::parse_choice)]
    column: Vec<(&'static str, String)>,
    /// Do only part I of N, and write it as shard-I-of-N.json
    #[arg(long, value_name = "I/N", value_parser = Shard::parse)]
    shard: Option<Shard>,
    /// Join the shards in these files or folders
    #[arg(long, conflicts_with_all = ["shard", "date", "design_life", "sheet", "column"])]
    merge: bool,
    /// Exit with status 3 unless every target is met
    #[arg(long)]
    strict: bool,
}

pub fn run(arguments: &Batch) -> Result<ExitCode, Error> {
    let stock = if arguments.merge { stock::merge(&arguments.paths)? } else { assess(arguments)? };
    stock.failures.iter().for_each(|failure| tell(&failure.1));
    if arguments.shard.is_none() {
        let (csv, xlsx, page) =
            (stock::csv(&stock)?, stock::xlsx(&stock)?, html(&stock::overview(&stock, false))?);
        write_files(
            &arguments.output,
            &[("stock.csv", &csv), ("stock.xlsx", &xlsx), ("stock.html", page.as_bytes())],
        )?;
        print(&terminal(&stock::overview(&stock, true)))?;
        tell(&format!("Wrote stock.csv, stock.xlsx and stock.html in {}", arguments.output.display()));
    }
    Ok(if stock.failures.is_empty() {
        super::status(arguments.strict && !stock.meets_every_target())
    } else {
        ExitCode::FAILURE
    })
}

fn assess(arguments: &Batch) -> Result<Stock, Error> {
    let (sheet, columns) = (arguments.sheet.clone(), arguments.column.clone());
    let source = Source::open(
        &arguments.paths,
        Reading { sheet, columns, defaults: Defaults { design_life: arguments.design_life } },
    )?;
    // Better to hear of it now than after the work.
    std::fs::create_dir_all(&arguments.output)
        .map_err(|error| Error::io("write", &arguments.output, &error))?;
    source.notes().iter().for_each(|note| tell(&format!("note: {note}")));
    let (shard, date) =
        (arguments.shard.unwrap_or(Shard::WHOLE), arguments.date.map_or_else(stock::today, Ok)?);
    progress::counting("Assessing", shard.positions(source.len()).len());
    let stock = source.assess(shard, betaline_engine::number::rounded(date, 9), progress::one_done);
    progress::doing("Writing");
    if arguments.shard.is_some() {
        let (name, bytes) = shard.file(&stock, source.fingerprint())?;
        write_files(&arguments.output, &[(&name, &bytes)])?;
        tell(&format!(
            "Wrote {}; `report batch --merge` joins the shards",
            arguments.output.join(name).display()
        ));
    }
    Ok(stock)
}
