//! A component's `[component.eurocode]`, and the file of a national annex.

use std::path::Path;

use betaline_core::decision::eurocode::{Cell, Class, Exposure};

use super::field::{Field, Table, all};
use super::keys::{Key, Kind, key, required};
use super::syntax;
use crate::Error;
use crate::source::{self, Mistakes};

const FORMAT: u32 = 1;
const MILLIMETRES: Kind = Kind::Number(0.0, 200.0);

/// The parts of Δc, each with its sign.
pub const CHANGES: [(&str, f64); 7] = [
    ("safety", 1.0),
    ("prestressing", 1.0),
    ("abrasion", 1.0),
    ("soil", 1.0),
    ("short_life", -1.0),
    ("compaction", -1.0),
    ("protection", -1.0),
];

pub const KEYS: &[Key] = &[
    key(
        "structural_class",
        Kind::Word(|| vec!["S1", "S2", "S3", "S4", "S5", "S6"]),
        "The class of 2004; from Table 4.3N if not given",
        "structural_class = \"S4\"",
    ),
    key("f_ck", Kind::Number(8.0, 120.0), "For Table 4.3N: the cylinder strength in MPa", "f_ck = 35"),
    key("slab", Kind::Flag, "For Table 4.3N: it is a slab", "slab = true"),
    key(
        "quality_control",
        Kind::Flag,
        "For Table 4.3N: the concrete has special quality control",
        "quality_control = true",
    ),
    key("stainless", Kind::Whole(1, 4), "The resistance class SSRC of a stainless steel", "stainless = 2"),
    key("bar", MILLIMETRES, "c_min,b in mm: usually the bar's diameter", "bar = 20"),
    key("deviation", MILLIMETRES, "Δc_dev in mm; 10 if not given", "deviation = 10"),
    key("safety", MILLIMETRES, "Added: a safety element, in mm", "safety = 5"),
    key("prestressing", MILLIMETRES, "Added for tendons, in mm", "prestressing = 10"),
    key("abrasion", MILLIMETRES, "Added for abrasion, in mm", "abrasion = 5"),
    key("soil", MILLIMETRES, "Added for casting against soil, in mm", "soil = 5"),
    key("short_life", MILLIMETRES, "Taken off for a life of up to 30 years, in mm", "short_life = 5"),
    key("compaction", MILLIMETRES, "Taken off for better compaction or curing, in mm", "compaction = 5"),
    key("protection", MILLIMETRES, "Taken off for added protection, in mm", "protection = 10"),
];

const ANNEX: Kind = Kind::Table(&[
    required("format", Kind::Whole(1, u64::MAX), "The version of the file format", "format = 1"),
    required("name", Kind::Text, "The annex, as the plan names it", "name = \"National annex, 2026\""),
    key("deviation", MILLIMETRES, "Δc_dev in mm", "deviation = 15"),
    key("cover", Kind::Tables(CELL), "A cell that differs from the recommended tables", "[[cover]]"),
]);

const CELL: &[Key] = &[
    required(
        "exposure",
        Kind::Several(&Kind::Like(|| Exposure::NAMES.to_vec())),
        "Exposure classes",
        "exposure = \"XC4\"",
    ),
    required(
        "class",
        Kind::Like(|| vec!["S4", "XRC4", "XRDS2"]),
        "A class of the tables",
        "class = \"XRC4\"",
    ),
    key("life", Kind::Whole(50, 100), "50 or 100 years, for a resistance class", "life = 50"),
    key("stainless", Kind::Whole(1, 4), "The stainless steel's class", "stainless = 2"),
    key("c_min_dur", MILLIMETRES, "The cover in mm", "c_min_dur = 30"),
    key("allowed", Kind::Flag, "False to forbid the combination", "allowed = false"),
];

/// What the cover depends on, besides the exposure and the life.
#[derive(Clone, Debug, Default)]
pub struct Detailing {
    pub classes: Vec<Class>,
    pub f_ck: Option<f64>,
    pub is_slab: bool,
    pub is_controlled: bool,
    pub stainless: Option<u8>,
    pub bar: Option<f64>,
    pub deviation: Option<f64>,
    /// In mm, in the order of [`CHANGES`].
    pub changes: [f64; 7],
}

#[derive(Debug, Default)]
pub struct Annex {
    pub name: Option<String>,
    pub deviation: Option<f64>,
    pub cells: Vec<(Cell, Option<f64>)>,
}

/// "S4", "XRC 3,5" or "xrds2", whether the tables have it or not.
pub fn parse_class(text: &str) -> Option<Class> {
    let text = text.split_whitespace().collect::<String>().to_uppercase().replace(',', ".");
    let (kind, number) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
    let grade = number.parse().ok().filter(|grade: &f32| *grade > 0.0 && grade.is_finite());
    match kind {
        "S" => number.parse().ok().map(Class::Structural),
        "XRC" => grade.map(Class::Xrc),
        "XRDS" => grade.map(Class::Xrds),
        _ => None,
    }
}

pub fn parse_exposure(text: &str) -> Option<Exposure> {
    Exposure::from_name(crate::preset::Exposure::parse(text)?.name())
}

pub(super) fn read(table: &Table) -> Detailing {
    let flag = |name| table.read(name, Field::flag) == Some(true);
    Detailing {
        classes: table.read("structural_class", Field::word).and_then(parse_class).into_iter().collect(),
        f_ck: table.read("f_ck", Field::number),
        is_slab: flag("slab"),
        is_controlled: flag("quality_control"),
        stainless: table.read("stainless", Field::whole).map(|class| class as u8),
        bar: table.read("bar", Field::number),
        deviation: table.read("deviation", Field::number),
        changes: CHANGES.map(|(name, _)| table.read(name, Field::number).unwrap_or(0.0)),
    }
}

impl Annex {
    pub fn load(path: &Path) -> Result<Self, Error> {
        let text =
            source::read_text(path, "give a TOML file with the annex's cells")?.text.replace('\u{a0}', " ");
        let mistakes = Mistakes::new(path, &text);
        let document = syntax::parse(&text, &mistakes);
        mistakes
            .finish(document.and_then(|document| Self::read(&Field::root(&document, &mistakes).like(&ANNEX))))
    }

    fn read(root: &Field) -> Option<Self> {
        root.refuse_newer_format(FORMAT)?;
        let table = root.table()?;
        table.read("format", Field::whole);
        let mut annex = Self {
            name: table.read("name", Field::text),
            deviation: table.read("deviation", Field::number),
            cells: Vec::new(),
        };
        for field in table.items("cover") {
            for entry in cells(&field).unwrap_or_default() {
                if annex.cells.iter().any(|known| known.0 == entry.0) {
                    field.refuse::<()>(
                        format!("{} in {} is given twice", entry.0.class, entry.0.exposure.name()),
                        "keep one of them",
                    );
                }
                annex.cells.push(entry);
            }
        }
        Some(annex)
    }
}

fn cells(field: &Field) -> Option<Vec<(Cell, Option<f64>)>> {
    let table = field.table()?;
    let exposures = all(table.items("exposure").iter().map(|field| field.parsed(parse_exposure)));
    let class = table.read("class", |field| field.parsed(parse_class))?;
    let stainless = table.optional("stainless", Field::whole)?.map(|class| class as u8);
    let lives = match (class, table.get("life")) {
        (Class::Structural(_), None) => vec![50.0, 100.0],
        (Class::Structural(_), Some(life)) => {
            return life.refuse("a structural class allows for the life itself", "remove `life`");
        }
        _ => vec![table.need("life")?.number()?],
    };
    let cover = match (table.optional("allowed", Field::flag)?, table.get("c_min_dur")) {
        (Some(false), None) => None,
        (Some(false), Some(cover)) => {
            return cover
                .refuse("a combination that is not allowed has no cover", "keep `c_min_dur` or `allowed`");
        }
        _ => Some(table.need("c_min_dur")?.number()?),
    };
    let cell = |exposure, life: f64| match Cell::new(exposure, class, life, stainless) {
        Ok(cell) if cell.class == class && f64::from(cell.life) == life => Some((cell, cover)),
        Ok(_) => field.refuse(
            format!("the tables have no cell for {class} at {life} years"),
            "give a class that they have, and a life of 50 or 100",
        ),
        Err(error) => field.refuse(error.to_string(), "correct `class`, `exposure` or `stainless`"),
    };
    all(exposures?
        .into_iter()
        .flat_map(|exposure| lives.iter().map(move |&life| (exposure, life)))
        .map(|(exposure, life)| cell(exposure, life)))
}
