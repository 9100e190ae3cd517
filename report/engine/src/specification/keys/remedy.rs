//! The keys of `[[component.remedy]]`.

use super::{Key, Kind, MONEY, key, required};
use crate::preset::Cement;

pub const KEYS: &[Key] = &[
    required(
        "kind",
        Kind::Word(|| vec!["coating", "added-cover", "replace-cover", "patch-repair", "cathodic-protection"]),
        "What is done",
        "kind = \"coating\"",
    ),
    key("name", Kind::Text, "Its name in the plan", "name = \"Silane\""),
    key(
        "age",
        Kind::Number(0.0, 1000.0),
        "The structure's age then; the plan's date if not given",
        "age = 30",
    ),
    key("year", Kind::YearOrDate, "The year, in place of the age", "year = 2030"),
    key("cost", MONEY, "What it costs each time, in today's money", "cost = 40000"),
    key(
        "lasts",
        Kind::Number(0.1, 200.0),
        "The years that a coating or a cathodic protection lasts, or that half of the patches do",
        "lasts = 15",
    ),
    key(
        "ingress_factor",
        Kind::Number(0.0, 1.0),
        "For a coating: the share of the ingress that it lets through",
        "ingress_factor = 0.2",
    ),
    key("applications", Kind::Whole(1, 50), "How often it is applied in a row", "applications = 2"),
    key(
        "thickness",
        Kind::Number(1.0, 300.0),
        "The mm by which added or new cover exceeds the old",
        "thickness = 20",
    ),
    key(
        "cement",
        Kind::Like(|| Cement::EXAMPLES.to_vec()),
        "For added or new cover: its cement",
        "cement = \"CEM III/B\"",
    ),
    key("w_c", Kind::Number(0.25, 0.8), "For added or new cover: its ratio of water to binder", "w_c = 0.40"),
];
