//! Between what is typed into a field and a value of the file. What makes no sense stays text, for the engine to refuse.

use betaline_engine::number::{parse_with_unit, rounded};
use betaline_engine::specification::keys::{Kind, MOST_MONEY};
use toml_edit::{Item, Value};

use crate::stock::money;

pub fn value(text: &str, kind: &Kind) -> Value {
    let text = text.trim();
    let literal = || text.parse::<Value>().ok().filter(|_| !text.contains('#'));
    let number =
        || literal().filter(|value| value.is_integer() || value.as_float().is_some_and(f64::is_finite));
    let is_number = |value: &Value| value.is_integer() || value.is_float();
    let parsed = match kind {
        Kind::Text | Kind::Word(_) | Kind::Like(_) => None,
        Kind::Flag => match text.to_lowercase().as_str() {
            "true" | "yes" | "ja" => Some(true.into()),
            "false" | "no" | "nein" => Some(false.into()),
            _ => None,
        },
        Kind::Whole(..) | Kind::NameOrNumber => literal().filter(Value::is_integer),
        Kind::YearOrDate => literal().filter(Value::is_datetime).or_else(number),
        // No price has three decimals, so 20.000 is twenty thousand.
        Kind::Number(_, most) if *most == MOST_MONEY => {
            money(text, true).parse::<Value>().ok().filter(is_number)
        }
        Kind::Number(_, most) if *most < 2.0 && text.ends_with('%') => {
            parse_with_unit(text).ok().map(|(percent, _)| rounded(percent / 100.0, 12).into())
        }
        Kind::Number(..) | Kind::Reading => literal().filter(is_number),
        _ if text.starts_with(['[', '{']) => literal(),
        Kind::Several(each) | Kind::Exactly(_, each) => Some(match &items(text, each)[..] {
            [only] if !matches!(each, Kind::Reading) => value(only, each),
            several => Value::Array(several.iter().map(|item| value(item, each)).collect()),
        }),
        _ => number(),
    };
    let mut value = parsed.unwrap_or_else(|| text.into());
    value.decor_mut().clear();
    value
}

/// A single comma between digits is a decimal one. A column from a spreadsheet arrives with spaces between its cells.
fn items<'a>(text: &'a str, kind: &Kind) -> Vec<&'a str> {
    let is_numeric = !matches!(kind, Kind::Word(_) | Kind::Like(_));
    let is_bare = |part: &str| {
        part.contains(|letter: char| letter.is_ascii_digit()) && !part.contains(char::is_alphabetic)
    };
    let parts: Vec<_> = match () {
        () if text.contains([';', '\t', '\n']) => text.split([';', '\t', '\n']).collect(),
        () if text.contains(", ") => text.split(", ").collect(),
        () if is_numeric && text.contains(' ') && text.split_whitespace().all(is_bare) => {
            text.split_whitespace().collect()
        }
        () if is_numeric && text.matches(',').count() > 1 => text.split(',').collect(),
        () => vec![text],
    };
    parts.into_iter().map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// What [`value`] turns back into the same.
pub fn text(item: &Item) -> String {
    item.clone().into_value().map(|value| text_of(&value)).unwrap_or_default()
}

fn text_of(value: &Value) -> String {
    let is_single = |item: &Value| !item.is_array() && !item.is_inline_table();
    match value {
        Value::String(text) => text.value().replace('\n', " "),
        Value::Array(items) if !items.is_empty() && items.iter().all(is_single) => {
            let texts: Vec<_> = items.iter().map(text_of).collect();
            texts.join(if texts.iter().any(|text| text.contains(',')) { "; " } else { ", " })
        }
        _ => bare(value).to_string(),
    }
}

/// On one line, without comments.
fn bare(value: &Value) -> Value {
    let mut value = match value {
        Value::Array(items) => Value::Array(items.iter().map(bare).collect()),
        Value::InlineTable(table) => {
            Value::InlineTable(table.iter().map(|(key, own)| (key, bare(own))).collect())
        }
        other => other.clone(),
    };
    value.decor_mut().clear();
    value
}

#[test]
fn typed_text_becomes_the_value_that_was_meant_and_comes_back() {
    const READINGS: Kind = Kind::Several(&Kind::Reading);
    let rows = [
        ("55", Kind::Input, "55"),
        ("2.5 in", Kind::Input, r#""2.5 in""#),
        ("55 # 60", Kind::Input, r#""55 # 60""#),
        ("{ mean = 40, sd = 8 }", Kind::Input, "{ mean = 40, sd = 8 }"),
        ("0,45", Kind::Number(0.0, 1.0), r#""0,45""#),
        ("2026-09-14", Kind::YearOrDate, "2026-09-14"),
        ("3 %", Kind::Number(0.0, 0.25), "0.03"),
        ("20.000", Kind::Number(0.0, MOST_MONEY), "20000"),
        ("20,500", Kind::Number(0.0, MOST_MONEY), "20500"),
        ("40 000 EUR", Kind::Number(0.0, MOST_MONEY), "40000"),
        ("12", Kind::Text, r#""12""#),
        ("5", READINGS, "[5]"),
        ("41 38 >80", READINGS, r#"[41, 38, ">80"]"#),
        ("41, 38.5, > 80", READINGS, r#"[41, 38.5, "> 80"]"#),
        ("41,5 38,5", READINGS, r#"["41,5", "38,5"]"#),
        ("41,5", READINGS, r#"["41,5"]"#),
        ("41,38,40", READINGS, "[41, 38, 40]"),
    ];
    for (typed, kind, wanted) in rows {
        let item = Item::Value(value(typed, &kind));
        assert_eq!(item.to_string(), wanted);
        assert_eq!(value(&text(&item), &kind).to_string(), wanted);
    }
}
