//! `report readings`: what a file was read as.

use betaline_console::{print, tell};
use betaline_core::updating::Reading;
use betaline_document::terminal;
use betaline_document::{Block, Cell, Document, Table};
use betaline_engine::Error;
use betaline_engine::diagnostic::Warning;
use betaline_engine::files::Disk;
use betaline_engine::number::{plain, significant};
use betaline_engine::readings::{self, DateOrder, Decimal, Options, Quantity, Readings, Statistics, When};
use serde_json::{Value, json};

use super::arguments::Source;
use crate::render::optional;

/// The JSON lists the readings themselves up to this count.
const MOST_LISTED: usize = 1000;

/// A fit holds in any unit, so it need not ask for one.
pub fn load(source: &Source, asks_for_unit: bool) -> Result<Readings, Error> {
    let quantity = source.quantity.as_deref().map(Quantity::parse);
    let options = Options {
        wanted_unit: quantity.as_ref().and_then(Quantity::unit),
        quantity,
        binder_content: source.binder_content,
        column: source.column.clone(),
        sheet: source.sheet.clone(),
        unit: source.unit.clone(),
        decimal: source.decimal,
        date_order: source.date_order,
        uses_hidden_rows: source.hidden_rows,
        asks_for_unit,
        ..Options::default()
    };
    let readings = readings::read(&Disk, &source.file, &options)?;
    readings.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
    Ok(readings)
}

pub fn tell_left_out(readings: &Readings) {
    readings.left_out.iter().for_each(|entry| tell(&format!("note: left out: {}", entry.describe())));
}

pub fn show(source: &Source) -> Result<(), Error> {
    let readings = load(source, true)?;
    if source.json {
        tell_left_out(&readings);
    }
    print(&if source.json {
        format!("{:#}\n", as_json(&readings, source))
    } else {
        terminal(&as_document(&readings, source))
    })
}

/// The lowest and the highest age, year and depth.
fn spans(readings: &Readings) -> [(&'static str, Option<[f64; 2]>); 3] {
    let span = |part: fn(&readings::Item) -> Option<f64>| {
        readings
            .items
            .iter()
            .filter_map(part)
            .map(|value| [value; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    };
    [
        ("ages", span(|item| if let When::Age(age) = item.when { Some(age) } else { None })),
        ("years", span(|item| if let When::Date(year) = item.when { Some(year) } else { None })),
        ("depths", span(|item| item.depth)),
    ]
}

fn as_json(readings: &Readings, source: &Source) -> Value {
    let Statistics { count, bounds, mean, sd, min, max } = Statistics::of(&readings.items);
    let value = |item: &readings::Item| match item.reading {
        Reading::Exactly(value) => optional(Some(value)),
        Reading::Above(bound) => format!("> {}", plain(bound)).into(),
        Reading::Below(bound) => format!("< {}", plain(bound)).into(),
    };
    let mut json = json!({
        "format": 1,
        "quantity": readings.quantity.as_ref().map(Quantity::name),
        "count": count,
        "bounds": bounds,
        "mean": optional(mean),
        "sd": optional(sd),
        "min": optional(min),
        "max": optional(max),
        "unit": Some(&readings.unit).filter(|unit| !unit.is_empty()),
        "values": (count <= MOST_LISTED).then(|| readings.items.iter().map(value).collect::<Value>()),
    });
    spans(readings)
        .into_iter()
        .for_each(|(name, span)| json[name] = json!(span.map(|ends| ends.map(|end| optional(Some(end))))));
    let left_out = readings
        .left_out
        .iter()
        .map(|own| json!({ "reason": own.reason, "count": own.count, "lines": own.lines }));
    json["places"] = json!(readings.places);
    json["how"] = json!(readings.how);
    json["left_out"] = left_out.collect();
    json["warnings"] = json!(readings.warnings);
    json["block"] = block(readings, source, None).into();
    json
}

fn as_document(readings: &Readings, source: &Source) -> Document {
    let Statistics { count, bounds, mean, sd, min, max } = Statistics::of(&readings.items);
    let mut table = Table::new(["Quantity", ">Count", ">Mean", ">sd", ">Min", ">Max", "Unit"]);
    let numbers =
        [mean, sd, min, max].map(|value| value.map(|value| significant(value, 4)).unwrap_or_default());
    let quantity = readings.quantity.as_ref().map_or("", Quantity::name).to_owned();
    table.row(
        [quantity, count.to_string()]
            .into_iter()
            .chain(numbers)
            .chain([readings.unit.clone()])
            .map(Cell::from),
    );
    let mut document = Document::default();
    document.push(Block::Table(table.without_empty_columns()));
    let spans = spans(readings).into_iter().filter_map(|(name, span)| {
        span.map(|[low, high]| {
            format!("The {name} run from {} to {}.", significant(low, 5), significant(high, 5))
        })
    });
    let bounds = (bounds > 0).then(|| {
        format!("Bounds among them: {bounds}. They count in an update, but not in the figures above.")
    });
    document.paragraph("How it was read:");
    document.push(Block::Bullets(readings.how.iter().cloned().chain(spans).chain(bounds).collect()));
    document.paragraph(if readings.left_out.is_empty() { "Nothing was left out." } else { "Left out:" });
    document.push(Block::Bullets(readings.left_out.iter().map(|entry| entry.describe()).collect()));
    document.paragraph("For a project file in this folder:");
    document.push(Block::Preformatted(block(readings, source, None)));
    document
}

/// Reads the same file in the same way. What only the user knows is left as a comment, so that it is asked for.
pub fn block(readings: &Readings, source: &Source, age: Option<f64>) -> String {
    let text = |key: &str, value: Option<&str>| value.map(|value| format!("{key} = {}", Value::from(value)));
    let quantity = readings.quantity.as_ref();
    let has_depths = readings.items.iter().any(|item| item.depth.is_some());
    let name = quantity.map(Quantity::name).or(has_depths.then_some(Quantity::Chloride.name()));
    let is_chloride = name == Some(Quantity::Chloride.name());
    let lacks_age = (is_chloride || quantity.is_some_and(Quantity::needs_age))
        && readings.items.iter().any(|item| item.when == When::Unknown);
    let lacks_unit = is_chloride
        && source.unit.is_none()
        && (["", "%"].contains(&readings.unit.as_str())
            || readings.warnings.iter().any(|own| matches!(own, Warning::PercentOfWhat { .. })));
    // With a quantity, another column could be chosen than without one.
    let column =
        source.column.as_deref().or(readings.column.as_deref().filter(|_| source.quantity.is_none()));
    let lines = [
        Some("[[component.measurements]]".to_owned()),
        text("quantity", name).or(Some("# quantity = \"cover\"   # say what was measured".to_owned())),
        text("file", Some(&source.file.to_string_lossy())),
        text("sheet", readings.sheet.as_deref()),
        text("column", column),
        text("unit", source.unit.as_deref()),
        lacks_unit.then(|| "# unit = \"% of binder\"   # or \"% of concrete\": say which".to_owned()),
        source.binder_content.map(|content| format!("binder_content = {content}")),
        text("decimal", source.decimal.map(|mark| Decimal::NAMED[mark as usize].0)),
        text("date_order", source.date_order.map(|order| DateOrder::NAMED[order as usize].0)),
        source.hidden_rows.then(|| "hidden_rows = true".to_owned()),
        age.map(|age| format!("age = {age}"))
            .or(lacks_age.then(|| "# age = 20   # give the age in years, or `date`".to_owned())),
        (is_chloride && !has_depths).then(|| "# depth = 30   # give the depth in mm".to_owned()),
    ];
    lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
}
