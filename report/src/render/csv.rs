//! The curves as CSV, with the columns and the numbers of the JSON curves.

use serde_json::Value;

use super::json;
use crate::{Assessment, Error};

const OF_POINT: [&str; 10] = [
    "year",
    "beta",
    "beta_error",
    "pf",
    "beta_cornell",
    "action_mean",
    "action_sd",
    "action_p05",
    "action_p95",
    "note",
];

pub fn curves(assessment: &Assessment) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let heads = ["component", "check", "model", "target_beta", "action_unit"]
        .into_iter()
        .chain(OF_POINT)
        .chain(["prior_beta"]);
    writer.write_record(heads).map_err(Error::internal)?;
    for component in &assessment.components {
        for outcome in &component.checks {
            let formula = &outcome.check.formula;
            let unit = formula.model().map_or("", |model| model.description().unit.symbol());
            let of_check = [
                component.component.name.as_str().into(),
                outcome.check.name.as_str().into(),
                formula.name().into(),
                json::optional(outcome.target),
                unit.into(),
            ];
            for (number, point) in outcome.forecast.curve.iter().map(json::point).enumerate() {
                let prior = json::optional(
                    outcome.prior.as_ref().and_then(|prior| prior.curve[number].beta.index.value()),
                );
                let values = of_check.iter().chain(OF_POINT.iter().map(|key| &point[key])).chain([&prior]);
                writer.write_record(values.map(field)).map_err(Error::internal)?;
            }
        }
    }
    writer.into_inner().map(with_mark).map_err(Error::internal)
}

/// Without a byte-order mark, Excel reads UTF-8 in the local code page.
pub fn with_mark(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() }
}

/// A spreadsheet would run text that starts like a formula, also after a semicolon where that
/// separates the columns. An apostrophe keeps it text.
pub fn field(value: &Value) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.split(';').map(guarded).collect::<Vec<_>>().join(";"),
        number => number.to_string(),
    }
}
