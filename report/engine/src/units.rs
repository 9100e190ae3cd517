//! The units that an input may be given in.

use std::collections::HashMap;
use std::sync::LazyLock;

use betaline_core::model::{Input, Unit};

pub const DAYS_PER_YEAR: f64 = 365.25;
/// Turns m²/s into mm²/a.
pub const SI_DIFFUSIVITY: f64 = 1e6 * 86_400.0 * DAYS_PER_YEAR;
/// In kg/m³: normal concrete after EN 1991-1-1, and the binder in it where none is given.
pub const CONCRETE_DENSITY: f64 = 2400.0;
pub const USUAL_BINDER_CONTENT: f64 = 400.0;
const KILOGRAMS_PER_CUBIC_METRE: &[&str] = &["kg/m3"];
const POUNDS_PER_CUBIC_YARD: (f64, &[&str]) =
    (0.593_276_4, &["lb/yd3", "lbs/yd3", "lb/cy", "lbs/cy", "lb/cu yd", "pcy"]);
/// The density of CO₂ at 20 °C and 1 atm, in kg/m³.
const CO2_DENSITY: f64 = 1.83;

/// value in the model's unit = `factor` · value + `offset`.
#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    /// The first is the one to suggest.
    pub spellings: &'static [&'static str],
    pub factor: f64,
    pub offset: f64,
    /// Whether it turns a content of the concrete into one of its binder.
    pub needs_binder_content: bool,
}

impl Conversion {
    pub const NONE: Self = times(1.0, &[""]);

    pub fn apply(&self, value: f64) -> f64 {
        self.factor * value + self.offset
    }
}

const fn times(factor: f64, spellings: &'static [&'static str]) -> Conversion {
    Conversion { spellings, factor, offset: 0.0, needs_binder_content: false }
}

/// The mass of a concrete over that of its binder, whose content is in kg/m³.
pub fn concrete_per_binder(binder_content: Option<f64>) -> f64 {
    CONCRETE_DENSITY / binder_content.unwrap_or(USUAL_BINDER_CONTENT)
}

/// The factor that gives kg/m³.
pub fn mass_per_volume(unit: &str) -> Option<f64> {
    let is_among =
        |spellings: &[&str]| spellings.iter().any(|spelling| normalised(spelling) == normalised(unit));
    let pounds = is_among(POUNDS_PER_CUBIC_YARD.1).then_some(POUNDS_PER_CUBIC_YARD.0);
    pounds.or((unit.is_empty() || is_among(KILOGRAMS_PER_CUBIC_METRE)).then_some(1.0))
}

fn chloride_contents(binder_content: Option<f64>) -> Vec<Conversion> {
    let of_concrete = |percent: f64, spellings| Conversion {
        needs_binder_content: true,
        ..times(percent * concrete_per_binder(binder_content), spellings)
    };
    let per_cubic_metre = 100.0 / CONCRETE_DENSITY;
    vec![
        times(1.0, &["% of binder", "% of cement", "% binder", "% cement", "%"]),
        of_concrete(1.0, &["% of concrete", "% concrete"]),
        of_concrete(1e-4, &["ppm", "mg/kg", "ppm of concrete"]),
        times(1e-4, &["ppm of binder", "ppm of cement"]),
        of_concrete(per_cubic_metre, KILOGRAMS_PER_CUBIC_METRE),
        of_concrete(POUNDS_PER_CUBIC_YARD.0 * per_cubic_metre, POUNDS_PER_CUBIC_YARD.1),
    ]
}

/// The model's own unit comes first, and then the others, the likeliest first.
fn conversions(unit: Unit) -> Vec<Conversion> {
    match unit {
        Unit::Fraction => vec![times(1.0, &["fraction", "-", "1"]), times(0.01, &["%", "percent"])],
        Unit::Percent => vec![times(1.0, &["%", "percent", "%RH"]), times(100.0, &["fraction", "-", "1"])],
        Unit::VolumePercent => vec![
            times(1.0, &["vol.%", "vol%", "%"]),
            times(1e-4, &["ppm"]),
            times(100.0, &["fraction"]),
            times(100.0 / CO2_DENSITY, &["kg/m3"]),
            times(1e-4 / CO2_DENSITY, &["mg/m3"]),
        ],
        Unit::KilogramPerCubicMetre => vec![
            times(1.0, &["kg/m3"]),
            times(1e-6, &["mg/m3"]),
            times(1e-6 * CO2_DENSITY, &["ppm"]),
            times(1e-3, &["g/m3"]),
            times(0.01 * CO2_DENSITY, &["vol.%", "vol%", "%"]),
        ],
        Unit::PercentOfBinder => chloride_contents(None),
        Unit::Millimetre => vec![
            times(1.0, &["mm", "millimetre", "millimetres", "millimeter", "millimeters"]),
            times(1e3, &["m"]),
            times(10.0, &["cm"]),
            times(25.4, &["in", "inch", "inches", "in.", "\"", "″"]),
        ],
        Unit::SquareMillimetre => {
            vec![times(1.0, &["mm2"]), times(100.0, &["cm2"]), times(1e6, &["m2"]), times(645.16, &["in2"])]
        }
        Unit::Day => vec![
            times(1.0, &["days", "day", "d"]),
            times(1.0 / 24.0, &["hours", "h"]),
            times(7.0, &["weeks", "week"]),
        ],
        Unit::Year => vec![
            times(1.0, &["years", "a"]),
            times(1.0 / DAYS_PER_YEAR, &["days", "day", "d"]),
            times(7.0 / DAYS_PER_YEAR, &["weeks"]),
        ],
        Unit::Celsius => vec![
            times(1.0, &["°C", "C", "degC"]),
            Conversion { offset: -273.15, ..times(1.0, &["K"]) },
            Conversion { offset: -160.0 / 9.0, ..times(5.0 / 9.0, &["°F", "F", "degF"]) },
        ],
        Unit::Micrometre => vec![times(1.0, &["µm", "μm", "um"]), times(1e3, &["mm"])],
        // Faraday's law for iron turns a current density into a rate.
        Unit::MicrometrePerYear => vec![
            times(1.0, &["µm/a", "μm/a", "um/a"]),
            times(1e3, &["mm/a"]),
            times(11.6, &["µA/cm2", "μA/cm2", "uA/cm2"]),
        ],
        Unit::Metre => {
            vec![times(1.0, &["m"]), times(1e-3, &["mm"]), times(0.01, &["cm"]), times(0.3048, &["ft"])]
        }
        Unit::SquareMillimetrePerMetre => vec![times(1.0, &["mm2/m"]), times(100.0, &["cm2/m"])],
        Unit::KilonewtonPerSquareMetre => {
            vec![times(1.0, &["kN/m2", "kPa"]), times(1e-3, &["N/m2", "Pa"]), times(0.047_880_26, &["psf"])]
        }
        Unit::PerYear => vec![times(1.0, &["1/a"])],
        // A heading often names the electrode beside the unit.
        Unit::Millivolt => vec![
            times(
                1.0,
                &[
                    "mV",
                    "mV CSE",
                    "mV vs CSE",
                    "mV Cu/CuSO4",
                    "mV SCE",
                    "mV vs SCE",
                    "mV Ag/AgCl",
                    "mV vs Ag/AgCl",
                ],
            ),
            times(1e3, &["V", "V CSE", "V vs CSE", "V SCE", "V vs SCE"]),
        ],
        Unit::KiloohmCentimetre => vec![
            times(1.0, &["kΩ·cm", "kohm cm", "kohm-cm", "kΩ-cm", "kΩ.cm", "kohm.cm"]),
            times(0.1, &["Ω·m", "ohm m", "ohm-m", "Ω-m", "Ω.m", "ohm.m"]),
            times(1e-3, &["Ω·cm", "ohm cm", "ohm-cm", "Ω-cm", "Ω.cm", "ohm.cm"]),
            times(100.0, &["kΩ·m", "kohm m"]),
        ],
        Unit::Kelvin => vec![times(1.0, &["K"])],
        Unit::Megapascal => vec![
            times(1.0, &["MPa", "N/mm2"]),
            times(1e-6, &["Pa", "N/m2"]),
            times(1e-3, &["kPa", "kN/m2"]),
            times(10.0, &["kN/cm2"]),
            times(1e3, &["GPa"]),
            times(0.006_894_757, &["psi"]),
            times(6.894_757, &["ksi"]),
        ],
        Unit::Kilonewton => {
            vec![times(1.0, &["kN"]), times(1e-3, &["N"]), times(1e3, &["MN"]), times(4.448_222, &["kip"])]
        }
        Unit::KilonewtonMetre => {
            vec![times(1.0, &["kNm"]), times(1e3, &["MNm"]), times(1e-3, &["Nm"]), times(1e-6, &["Nmm"])]
        }
        Unit::CarbonationRate => vec![
            times(1.0, &["mm/sqrt(a)", "mm/√a", "mm/a^0.5"]),
            times(DAYS_PER_YEAR.sqrt(), &["mm/sqrt(d)", "mm/√d", "mm/d^0.5"]),
            times(1e3, &["m/sqrt(a)", "m/√a", "m/a^0.5"]),
        ],
        Unit::Diffusivity => vec![
            times(1.0, &["mm2/a"]),
            times(SI_DIFFUSIVITY, &["m2/s"]),
            times(1e-12 * SI_DIFFUSIVITY, &["1e-12 m2/s"]),
            times(1e-4 * SI_DIFFUSIVITY, &["cm2/s"]),
            times(100.0, &["cm2/a"]),
            times(1e6, &["m2/a"]),
            times(645.16, &["in2/a"]),
            times(645.16e-6 * SI_DIFFUSIVITY, &["in2/s"]),
        ],
        Unit::InverseResistance => vec![
            times(1.0, &["(mm2/a)/(kg/m3)"]),
            times(SI_DIFFUSIVITY, &["(m2/s)/(kg/m3)"]),
            times(1e-11 * SI_DIFFUSIVITY, &["1e-11 (m2/s)/(kg/m3)"]),
        ],
        _ => vec![times(1.0, &["-", "1"])],
    }
}

/// One spelling of each unit that converts to this one.
pub fn spellings(unit: Unit) -> Vec<&'static str> {
    conversions(unit).iter().map(|conversion| conversion.spellings[0]).collect()
}

fn normalised(spelling: &str) -> String {
    let bare = spelling.to_lowercase().replace([' ', '\u{a0}', '^', '*', '·', '(', ')'], "");
    bare.replace('²', "2")
        .replace('³', "3")
        .replace('º', "°")
        .replace("years", "a")
        .replace("year", "a")
        .replace("yr", "a")
}

pub fn conversion(from: &str, to: Unit) -> Option<Conversion> {
    conversion_with(from, to, None)
}

/// `binder_content` is in kg/m³.
pub fn conversion_with(from: &str, to: Unit, binder_content: Option<f64>) -> Option<Conversion> {
    let from = normalised(from);
    let all = if to == Unit::PercentOfBinder { chloride_contents(binder_content) } else { conversions(to) };
    all.into_iter()
        .find(|conversion| conversion.spellings.iter().any(|spelling| normalised(spelling) == from))
}

/// The unit in which an impossible value would be an ordinary one.
pub fn likely_unit(value: f64, input: &Input) -> Option<Conversion> {
    let is_ordinary = |converted: f64| {
        let is_possible = (input.range.0..=input.range.1).contains(&converted);
        is_possible && (input.unit == Unit::Celsius || (0.12..8.0).contains(&(converted / input.typical)))
    };
    conversions(input.unit).into_iter().find(|conversion| is_ordinary(conversion.apply(value)))
}

/// Those that a file of readings may name.
const UNITS: [Unit; 16] = [
    Unit::Millimetre,
    Unit::PercentOfBinder,
    Unit::Megapascal,
    Unit::Celsius,
    Unit::Percent,
    Unit::VolumePercent,
    Unit::KilogramPerCubicMetre,
    Unit::SquareMillimetre,
    Unit::Kilonewton,
    Unit::KilonewtonMetre,
    Unit::CarbonationRate,
    Unit::Diffusivity,
    Unit::InverseResistance,
    Unit::KiloohmCentimetre,
    Unit::Day,
    Unit::Year,
];

/// Each spelling, normalised, with its usual form.
static KNOWN: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let all = UNITS.into_iter().rev().flat_map(conversions);
    all.flat_map(|conversion| {
        conversion.spellings.iter().map(move |spelling| (normalised(spelling), conversion.spellings[0]))
    })
    .collect()
});

pub fn is_unit(text: &str) -> bool {
    matches!(text, "mm" | "cm")
        || (text != "1"
            && text.len() < 40
            && (KNOWN.contains_key(&normalised(text)) || years_in(text).is_some()))
}

pub fn tidy(spelling: &str) -> &str {
    if spelling == "%" { spelling } else { KNOWN.get(&normalised(spelling)).copied().unwrap_or(spelling) }
}

/// The years in a unit of time.
pub fn years_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "a" | "y" | "yr" | "yrs" | "year" | "years" | "jahre" | "ans" => Some(1.0),
        "month" | "months" | "monate" => Some(1.0 / 12.0),
        "week" | "weeks" | "wochen" => Some(7.0 / DAYS_PER_YEAR),
        "d" | "day" | "days" | "tage" => Some(1.0 / DAYS_PER_YEAR),
        _ => None,
    }
}
