//! The keys of `[[component.measurements]]`.

use super::{ANY_NUMBER, Key, Kind, NOT_NEGATIVE, key, required};
use crate::readings::Quantity;

pub const MEASUREMENTS: &[Key] = &[
    required("quantity", Kind::Like(usual_quantities), "What was measured", "quantity = \"cover\""),
    key("values", Kind::Several(&Kind::Reading), "The readings", "values = [41, 38, \"> 80\"]"),
    key("file", Kind::Text, "A file of readings, relative to the project file", "file = \"cover.csv\""),
    key("column", Kind::NameOrNumber, "The column of the file", "column = \"Cover\""),
    key("sheet", Kind::NameOrNumber, "The sheet of the file", "sheet = \"North\""),
    key("hidden_rows", Kind::Flag, "Use the rows that the sheet hides or filters out", "hidden_rows = true"),
    key(
        "binder_content",
        Kind::Number(100.0, 900.0),
        "In kg/m³, if not the component's or the file's",
        "binder_content = 320",
    ),
    key("count", Kind::Whole(1, u64::MAX), "The number of readings", "count = 75"),
    key("mean", ANY_NUMBER, "Their mean", "mean = 14.9"),
    key("sd", NOT_NEGATIVE, "Their standard deviation", "sd = 8.3"),
    key("age", NOT_NEGATIVE, "The structure's age in years", "age = 20"),
    key("date", Kind::YearOrDate, "The date of the readings", "date = 2021-04-03"),
    key("scope", Kind::Word(|| vec!["survey", "spot"]), "Many places, or one", "scope = \"survey\""),
    key("error_sd", NOT_NEGATIVE, "The sd of a reading's error", "error_sd = 1"),
    key(
        "standing_sd",
        NOT_NEGATIVE,
        "The part of it that repeating does not average out; half if not given",
        "standing_sd = 0.5",
    ),
    key(
        "depth",
        Kind::Several(&Kind::Number(0.0, 1000.0)),
        "For chloride, in mm: one depth, or one for each value",
        "depth = 30",
    ),
    key(
        "unit",
        Kind::Text,
        "The unit of the readings, if not the model's or the file's",
        "unit = \"% of concrete\"",
    ),
    key(
        "electrode",
        Kind::Word(|| crate::readings::ELECTRODES.iter().map(|electrode| electrode.0).collect()),
        "The reference electrode of half-cell potentials",
        "electrode = \"copper-sulphate\"",
    ),
    key(
        "decimal",
        Kind::Word(|| vec!["point", "comma"]),
        "The file's decimal mark, where it is in doubt",
        "decimal = \"comma\"",
    ),
    key(
        "date_order",
        Kind::Word(|| vec!["dmy", "mdy"]),
        "The order of the file's dates, where it is in doubt",
        "date_order = \"dmy\"",
    ),
];

/// Any input of a check can be measured too.
fn usual_quantities() -> Vec<&'static str> {
    static OF_AGEING: [[Quantity; 3]; 2] = [Quantity::OF_FRONTS, Quantity::OF_CORROSION];
    ["cover"].into_iter().chain(OF_AGEING.iter().flatten().map(Quantity::name)).collect()
}
