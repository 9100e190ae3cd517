//! One row of a table as a specification, so that it is checked by the rules of a project file.

use std::collections::BTreeMap;

use betaline_engine::diagnostic::Warning;
use betaline_engine::number::plain;
use betaline_engine::preset::{Binder, Cement, CementError, Reinforcement, Strength, Zone};
use betaline_engine::project::Stage;
use betaline_engine::readings::{Row, is_missing, parse_date, parse_value, parse_year};
use betaline_engine::specification::{Entries, Specification, Value};

use super::Defaults;
use super::headings;

const OF_PROJECT: [&str; 5] = ["age", "design_life", "built", "consequence_class", "max_inspection_interval"];
const OF_SURVEY: [&str; 6] =
    ["measured_cover", "cover_sd", "cover_count", "carbonation_depth", "chloride_front", "measured"];
/// Each column of a front, the exposure classes that take it, and the one that is added where a row has none of them.
const FRONTS: [(&str, &[&str], &str); 2] =
    [("carbonation_depth", &["XC"], "XC4"), ("chloride_front", &["XD", "XS"], "XD1")];
const NOT_KNOWN: [&str; 8] = ["?", "??", "unknown", "not known", "unk", "unbekannt", "nicht bekannt", "k.a."];

pub struct Cells<'a> {
    pub row: Row<'a>,
    /// The row that first names its structure, which may be this one.
    pub of_structure: Row<'a>,
    pub columns: &'a BTreeMap<&'static str, (usize, String)>,
}

impl Cells<'_> {
    fn get(&self, key: &str) -> String {
        let Some((column, _)) = self.columns.get(key) else {
            let is_under_name = key == "structure" && self.of_structure.line != self.row.line;
            return if is_under_name { self.of_structure.first().1.to_owned() } else { String::new() };
        };
        let is_shared =
            (key == "structure" || OF_PROJECT.contains(&key)) && self.row.shown(*column).is_empty();
        if is_shared { self.of_structure } else { self.row }.shown(*column).replace(char::is_control, " ")
    }

    /// `None` for a mark of something missing.
    fn stated(&self, key: &str) -> Option<String> {
        Some(self.get(key))
            .filter(|cell| !is_missing(cell) && !NOT_KNOWN.contains(&cell.to_lowercase().as_str()))
    }

    /// Or else the year that its age gives, at the stock's date. Empty if it has neither.
    fn built(&self, date: f64) -> String {
        let by_age = || Some(plain((date - parse_value(&self.stated("age")?)?.reading.number()).floor()));
        self.stated("built").or_else(by_age).unwrap_or_default()
    }

    /// With the heading's unit, unless it has its own.
    fn with_unit(&self, key: &str, text: &str) -> String {
        let unit =
            self.columns.get(key).filter(|_| !text.contains(char::is_alphabetic)).map_or("", |own| &own.1);
        format!("{text} {unit}")
    }
}

/// With notes on what was left out or assumed. `date` is a year with its fraction. With `adds_classes`, a front that was
/// measured gets an exposure class if it has none.
pub fn specification(
    place: &str,
    cells: &Cells,
    defaults: Defaults,
    date: f64,
    adds_classes: bool,
) -> (Specification, Vec<Warning>) {
    let ([mut whole, mut component, mut additions], mut notes) = (<[Entries; 3]>::default(), Vec::new());
    let exposure = if adds_classes { exposure(cells, &mut notes) } else { cells.get("exposure") };
    let added = cells.stated("additions").filter(|cell| is_understood("additions", cell));
    for key in headings::keys().filter(|&key| !OF_SURVEY.contains(&key) && key != "age") {
        let cell = match key {
            "built" => cells.built(date),
            "exposure" => exposure.clone(),
            _ => cells.get(key),
        };
        let value: Value = match (key, cell.to_lowercase().as_str(), &added, defaults.design_life) {
            ("structure", "", ..) => "-".into(),
            ("name", "", ..) if !cells.columns.contains_key(key) => cells.get("structure").into(),
            ("design_life", life, _, Some(years)) if is_missing(life) => plain(years).into(),
            ("cement", _, Some(added), _) => {
                format!("{} + {added}", cells.stated(key).unwrap_or("unknown".into())).into()
            }
            ("cover", ..) if cells.stated(key).is_none() => {
                let Some(measured) = readings(cells, "measured_cover").into_iter().next() else { continue };
                notes.push("It has no nominal cover, so a measured one stands in.".to_owned());
                measured.into()
            }
            (_, "", ..) | ("additions", _, Some(_), _) => continue,
            ("structure" | "name", ..) => cell.into(),
            ("propagation" | "concrete_tested", "yes" | "ja" | "true" | "1" | "x", ..) => true.into(),
            ("propagation" | "concrete_tested", "no" | "nein" | "false" | "0", ..) => false.into(),
            ("cement" | "w_c", ..) if cells.stated(key).is_none() => "unknown".into(),
            _ if key != "built" && cells.stated(key).is_none() => continue,
            (_, word, ..) if !is_understood(key, word) => {
                notes.push(format!(
                    "Its `{key}`, {cell:?}, is not one that the presets know, and is left out."
                ));
                continue;
            }
            ("additions", ..) => continue,
            ("resistance_class", ..) => resistance_classes(&cell).into(),
            ("cover" | "binder_content", ..) => cells.with_unit(key, &cell).into(),
            ("w_c", ..) => parse_value(&cell)
                .filter(|own| own.unit == "%")
                .map_or(cell.as_str().into(), |own| (own.reading.number() / 100.0).into()),
            ("design_life" | "max_inspection_interval", ..) => {
                cell.trim_end_matches(char::is_alphabetic).into()
            }
            ("value", ..) => money(&cell, false).into(),
            ("built", ..) => {
                let year = year_in(&cell).unwrap_or(cell);
                whole.set("stage", Stage::at(parse_year(&year), Some(date)).name());
                year.into()
            }
            _ => cell.into(),
        };
        match key {
            "structure" => whole.set("name", value),
            "slag" | "fly_ash" | "silica_fume" => additions.set(key, value),
            _ if OF_PROJECT.contains(&key) => whole.set(key, value),
            _ => component.set(key, value),
        }
    }
    if !additions.is_empty() {
        component.set("additions", additions);
    }
    let covers = covers(cells, &mut notes);
    let mut warnings = notes.into_iter().map(Warning::new).collect();
    let surveys: Vec<_> = covers.into_iter().chain(fronts(cells, &exposure, date, &mut warnings)).collect();
    (Specification::new(place, whole, [component.with("measurements", surveys)]), warnings)
}

fn has_class(exposure: &str, classes: &[&str]) -> bool {
    classes.iter().any(|class| exposure.to_uppercase().contains(class))
}

/// With a class for each front that was measured and has none.
fn exposure(cells: &Cells, notes: &mut Vec<String>) -> String {
    let mut exposure = cells.get("exposure");
    let has_any = FRONTS.iter().any(|(_, classes, _)| has_class(&exposure, classes));
    for (key, classes, added) in FRONTS {
        if has_any && !has_class(&exposure, classes) && has_front(cells, key) {
            notes.push(format!("Its exposure has no class for its `{key}`, so {added} is checked too."));
            exposure += &format!(" {added}");
        }
    }
    exposure
}

/// A register has a 0 where nothing was found.
fn has_front(cells: &Cells, key: &str) -> bool {
    readings(cells, key).iter().any(|own| parse_value(own).is_none_or(|value| value.reading.number() > 0.0))
}

/// A cell may hold several, as in "23; 25; 21".
fn readings(cells: &Cells, key: &str) -> Vec<String> {
    let cell = cells.stated(key).unwrap_or_default().replace(", ", ";");
    let mean = cell.split('±').next().unwrap_or_default();
    mean.split([';', '/', '|'])
        .map(str::trim)
        .filter(|own| !own.is_empty())
        .map(|own| cells.with_unit(key, own).trim().to_owned())
        .collect()
}

fn covers(cells: &Cells, notes: &mut Vec<String>) -> Option<Entries> {
    let values = Some(readings(cells, "measured_cover")).filter(|values| !values.is_empty())?;
    let survey = Entries::new().with("quantity", "cover");
    let sd = cells
        .stated("cover_sd")
        .or(cells.get("measured_cover").split_once('±').map(|(_, sd)| sd.trim().to_owned()));
    let mean = parse_value(&values[0]).filter(|_| values.len() == 1);
    match (mean, sd.as_deref().and_then(parse_value), cells.stated("cover_count")) {
        (Some(mean), Some(sd), Some(count)) => {
            let summary = survey
                .with("count", count)
                .with("mean", mean.reading.number())
                .with("sd", sd.reading.number());
            Some(summary.with("unit", [mean.unit, sd.unit, "mm"].into_iter().find(|unit| !unit.is_empty())?))
        }
        (Some(_), ..) => {
            notes.push(
                "Its measured cover counts as one reading, since it lacks `cover_sd` or `cover_count`."
                    .to_owned(),
            );
            Some(survey.with("values", values))
        }
        _ => Some(survey.with("values", values)),
    }
}

fn fronts(cells: &Cells, exposure: &str, today: f64, warnings: &mut Vec<Warning>) -> Vec<Entries> {
    let mut surveys = Vec::new();
    for (key, classes, _) in FRONTS {
        let left_out = |reason: String| match has_front(cells, key) {
            true => Warning::front_left_out(key, reason),
            false => Warning::new(format!("Its `{key}` of 0 is left out, since {reason}.")),
        };
        let (values, survey) = (readings(cells, key), Entries::new().with("quantity", key));
        let built = year_in(&cells.built(today)).and_then(|year| parse_year(&year));
        match (cells.stated("measured"), built) {
            _ if values.is_empty() => {}
            _ if !has_class(exposure, classes) => {
                warnings.push(left_out(format!("its exposure has no {} class", classes.join(" or "))))
            }
            (_, None) => warnings.push(left_out("its age is not known without `built`".to_owned())),
            (Some(date), _) => {
                surveys.push(survey.with("values", values).with("date", year_in(&date).unwrap_or(date)))
            }
            // A front only advances, so whenever it was measured, it is at least as deep today.
            (None, Some(built)) => {
                warnings.push(Warning::new(format!("Its `{key}` has no date, so it only counts as the least that the depth is today. Add a column `measured`.")));
                let bounds: Vec<_> = values
                    .iter()
                    .filter(|own| !own.starts_with('<'))
                    .map(|own| format!("> {}", own.trim_start_matches(['>', ' '])))
                    .collect();
                surveys.extend(
                    (!bounds.is_empty()).then(|| survey.with("values", bounds).with("age", today - built)),
                );
            }
        }
    }
    surveys
}

/// As a project file takes it: a date as it is, and the first year of "ca. 1962" or "1962/63".
pub fn year_in(cell: &str) -> Option<String> {
    let is_number = parse_value(cell).is_some();
    let mut years = cell
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(|part| part.len() == 4 && parse_year(part).is_some());
    let in_words = years.next().filter(|_| {
        !is_number
            && cell.len() < 25
            && (!cell.contains(|letter: char| letter.is_uppercase())
                || parse_date(cell) != [None; 2]
                || cell.contains(' '))
    });
    parse_year(cell).map(|_| cell).or(in_words).map(str::to_owned)
}

/// Without its currency, and without the marks that plainly group thousands.
pub fn money(cell: &str, is_surely_money: bool) -> String {
    let has_currency = is_surely_money
        || cell.contains(['€', '$', '£'])
        || ["EUR", "USD", "GBP", "CHF"].iter().any(|code| cell.contains(code));
    let bare = ["€", "$", "£", "EUR", "USD", "GBP", "CHF", " ", "\u{a0}", "'"]
        .iter()
        .fold(cell.to_owned(), |text, mark| text.replace(mark, ""));
    let groups: Vec<_> = bare.split([',', '.']).collect();
    let is_one_mark = !(bare.contains(',') && bare.contains('.'));
    let is_grouped = groups.len() > 1
        && groups[1..].iter().all(|group| group.len() == 3)
        && (groups.len() > 2 || has_currency || groups[1] == "000");
    match parse_value(&bare) {
        _ if is_one_mark && is_grouped => groups.concat(),
        Some(value) if !is_one_mark => value.reading.number().to_string(),
        _ => bare,
    }
}

/// An owner's table may use these headings for something else, such as a zone of the town or a later extension.
fn is_understood(column: &str, word: &str) -> bool {
    match column {
        "concrete" => word == "unknown" || Strength::parse(word).is_some(),
        "reinforcement" => Reinforcement::parse(word).is_some(),
        "zone" => Zone::parse(word).is_some(),
        "additions" => !matches!(
            Cement::new(&format!("CEM I + {word}"), &Binder::default()),
            Err(CementError::UnknownAddition(_))
        ),
        "slag" | "fly_ash" | "silica_fume" | "binder_content" | "target_beta" | "value" => {
            word.contains(char::is_numeric)
        }
        "concrete_tested" => false,
        _ => true,
    }
}

/// "XRC4, XRDS1,5" holds two: each starts with its X.
fn resistance_classes(cell: &str) -> Vec<String> {
    let text = cell.to_uppercase().replace('X', "\nX");
    text.lines()
        .map(|class| class.trim_matches([' ', ',', ';', '/', '+']))
        .filter(|class| !class.is_empty())
        .map(str::to_owned)
        .collect()
}
