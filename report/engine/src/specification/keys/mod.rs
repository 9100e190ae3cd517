//! Every key of a project file. The readers and the JSON Schema both work from these lists.

mod check;
mod climate;
mod component;
pub(crate) mod eurocode;
mod measurements;
mod project;
pub(crate) mod remedy;
mod section;

pub use self::check::{
    APPARENT_COEFFICIENT, CHECK, CUSTOM_MODEL, FIRST_PASSAGE, INDEPENDENT_YEARS, INPUT, model_names,
};
pub use self::component::{ADDITIONS, COMPONENT};
pub use self::measurements::MEASUREMENTS;
pub use self::project::{PROJECT, ROOT};
pub use self::section::FACES;
use crate::preset::ExposureClass;

pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub help: &'static str,
    /// A line to show where the key is missing or of the wrong kind.
    pub example: &'static str,
    pub is_required: bool,
}

pub enum Kind {
    Text,
    Flag,
    Number(f64, f64),
    Whole(u64, u64),
    YearOrDate,
    /// A number, or text such as "2 in" or "> 80".
    Reading,
    NameOrNumber,
    /// One of these words.
    Word(fn() -> Vec<&'static str>),
    /// Text, such as these.
    Like(fn() -> Vec<&'static str>),
    /// One value, or a list of them.
    Several(&'static Kind),
    /// A list of exactly this many.
    Exactly(usize, &'static Kind),
    Table(&'static [Key]),
    Tables(&'static [Key]),
    Input,
    Inputs,
    Correlations,
}

pub const fn key(name: &'static str, kind: Kind, help: &'static str, example: &'static str) -> Key {
    Key { name, kind, help, example, is_required: false }
}

pub const fn required(name: &'static str, kind: Kind, help: &'static str, example: &'static str) -> Key {
    Key { name, kind, help, example, is_required: true }
}

const ANY_NUMBER: Kind = Kind::Number(f64::MIN, f64::MAX);
const NOT_NEGATIVE: Kind = Kind::Number(0.0, f64::MAX);
const TARGET: Kind = Kind::Number(-5.0, 8.0);
pub const MOST_MONEY: f64 = 1e15;
const MONEY: Kind = Kind::Number(0.0, MOST_MONEY);
const PROPAGATION: Key =
    key("propagation", Kind::Flag, "Allow 50 µm of corrosion after depassivation", "propagation = true");
const EXPOSURE: Kind = Kind::Like(|| ExposureClass::NAMES.to_vec());
