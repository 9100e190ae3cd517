//! A whole stock of structures, ranked. `table`, `headings` and `row` read rows as projects, `entry` assesses them, `shard`
//! splits the work, and `sheets` and `overview` write the result.

mod entry;
mod headings;
mod overview;
mod row;
mod shard;
mod sheets;
mod table;

use std::path::{Path, PathBuf};

use betaline_engine::files::Disk;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::entry::Entry;
pub use self::headings::{Heading, parse_choice};
pub use self::overview::overview;
pub use self::row::money;
pub use self::shard::{Shard, merge};
pub use self::sheets::{csv, xlsx};
use self::table::Table;
pub use self::table::{Defaults, Reading};
use betaline_engine::{Error, Project, files, readings};

/// Where the components come from.
pub enum Source {
    Files(Vec<PathBuf>),
    Table(Box<Table>),
}

/// The components that could be assessed, worst first, and those that could not.
#[derive(Debug, Serialize, Deserialize)]
pub struct Stock {
    /// As a year with its fraction.
    date: f64,
    entries: Vec<Entry>,
    /// Each with the position of its row or file.
    pub failures: Vec<(usize, String)>,
}

impl Source {
    /// Project files and folders of them, or one table.
    pub fn open(paths: &[PathBuf], reading: Reading) -> Result<Self, Error> {
        let is_project = |path: &PathBuf| path.is_dir() || has_toml_ending(path);
        match (paths, paths.iter().find(|path| !is_project(path))) {
            ([table], Some(_)) => Self::table(&Disk, table, reading),
            (_, Some(other)) => Err(Error::new(
                format!("{} is neither a folder nor a .toml file", other.display()),
                "give project files and folders, or one table alone",
            )),
            (_, None) => {
                let mut files = Vec::new();
                paths.iter().try_for_each(|path| collect(path, &mut files))?;
                let mut seen = std::collections::HashSet::new();
                files.retain(|file| seen.insert(file.canonicalize().unwrap_or(file.clone())));
                let none = || {
                    Error::new(
                        format!("there is no project file in {}", paths[0].display()),
                        "a project file ends in .toml; `report init` writes one",
                    )
                };
                if files.is_empty() { Err(none()) } else { Ok(Self::Files(files)) }
            }
        }
    }

    pub fn table(files: &dyn files::Files, path: &Path, reading: Reading) -> Result<Self, Error> {
        Table::open(files, path, reading).map(Box::new).map(Self::Table)
    }

    /// The rows or the files.
    pub fn len(&self) -> usize {
        match self {
            Self::Files(files) => files.len(),
            Self::Table(table) => table.len(),
        }
    }

    pub fn notes(&self) -> &[String] {
        if let Self::Table(table) = self { &table.notes } else { &[] }
    }

    /// The same for the same input, so that shards of different stocks are told apart.
    pub fn fingerprint(&self) -> String {
        let hash = |path: &Path| std::fs::File::open(path).and_then(files::sha256).unwrap_or_default();
        let all = match self {
            Self::Files(files) => files.iter().map(|file| hash(file)).collect(),
            Self::Table(table) => hash(&table.path) + &table.settings(),
        };
        files::sha256(all.as_bytes()).unwrap_or_default()
    }

    /// `done` is called after each row or file.
    pub fn assess(&self, shard: Shard, date: f64, done: impl Fn() + Sync) -> Stock {
        let one = |position: usize| {
            let (place, project) = match self {
                Self::Files(files) => (
                    files[position].display().to_string(),
                    Project::load(&files[position]).map_err(|error| error.to_string()),
                ),
                Self::Table(table) => table.project(position, date),
            };
            let results = project.map_or_else(
                |error| vec![Err(error)],
                |project| entry::of_project(&project, &place, position, date),
            );
            done();
            results.into_iter().map(move |result| result.map_err(|error| (position, error)))
        };
        let results = shard.positions(self.len()).collect::<Vec<_>>().into_par_iter().flat_map_iter(one);
        let (entries, failures) = results.partition_map(|result| {
            result.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left)
        });
        Stock { date, entries, failures }.ranked()
    }
}

impl Stock {
    fn ranked(mut self) -> Self {
        self.entries.sort_unstable_by(Entry::by_urgency);
        self.failures.sort_by_key(|failure| failure.0);
        self
    }

    pub fn meets_every_target(&self) -> bool {
        self.entries.iter().all(|entry| entry.verdict <= betaline_engine::assessment::Verdict::Met)
    }
}

/// In UTC.
pub fn today() -> Result<f64, Error> {
    let now = jiff::Timestamp::try_from(std::time::SystemTime::now())
        .map_err(|error| Error::new(format!("the clock cannot be read: {error}"), "give --date"))?;
    Ok(betaline_engine::number::rounded(
        readings::decimal_year(jiff::tz::Offset::UTC.to_datetime(now).date()),
        9,
    ))
}

pub fn has_toml_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

/// In the order of their names. Links to folders and hidden entries are not followed, and a national annex is no project.
fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let entries =
        std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| Error::io("read", path, &error))?;
    entries.sort();
    let is_annex = |file: &Path| {
        files::read_text(&Disk, file, "").is_ok_and(|file| {
            ["[[cover]]", "[[mix]]"].iter().any(|table| file.text.contains(table))
                && !file.text.contains("[project]")
        })
    };
    let is_hidden =
        |entry: &Path| entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let is_wanted = |entry: &&PathBuf| {
        !is_hidden(entry)
            && if entry.is_dir() { !entry.is_symlink() } else { has_toml_ending(entry) && !is_annex(entry) }
    };
    entries.iter().filter(is_wanted).try_for_each(|entry| collect(entry, files))
}
