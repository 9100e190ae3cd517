//! One `[[component.measurements]]`: its readings, each with its age.

use std::sync::OnceLock;

use betaline_core::distribution::Moments;
use betaline_core::model::{Mechanism, Role, Unit};
use betaline_core::updating::{Electrode, Hole, Reading, Sensor};

use super::{Check, Project, corrosion};
use crate::diagnostic::{MeasurementCause, Warning, WhichReading};
use crate::preset::Drawing;
use crate::readings::{self, DateOrder, Decimal, Item, Options, Quantity, Readings, When};
use crate::specification::field::{Field, Table, all};
use crate::spelling::nearest;
use crate::units::{self, Conversion};

/// In % of the binder: well beyond what salt can build up.
const POSSIBLE_CONTENTS: (f64, f64) = (0.0, 20.0);
/// In mm: up to the thickest cover that the models take.
const POSSIBLE_DEPTHS: (f64, f64) = (0.0, 500.0);
/// In years: some hours, before which concrete has not set.
const YOUNGEST: f64 = 0.001;
/// A single reading may pass the highest mean by this factor.
const SINGLE_EXCESS: f64 = 1.5;
const FILE_KEYS: [&str; 5] = ["column", "sheet", "decimal", "date_order", "hidden_rows"];
/// In years. A greater age is more likely a calendar year.
pub const OLDEST: f64 = 1000.0;
/// The sd of a sensor's error where the file gives none; our assumptions. In % of the binder, and in mm for a
/// carbonation depth and for a cover or a chloride front.
const USUAL_CONTENT_ERROR: f64 = 0.1;
const USUAL_CARBONATION_ERROR: f64 = 1.0;
const USUAL_DEPTH_ERROR: f64 = 2.0;

/// A count of readings, with their moments.
type Summary = (f64, Moments<f64>);
/// The assumed convection zone and content of the mix, and with them the curve of each hole that has one.
type Fits = ([f64; 2], Vec<Option<Hole<f64>>>);

#[derive(Debug)]
pub struct Measurements {
    pub quantity: Quantity,
    /// `None` for a survey.
    pub sensor: Option<Sensor<f64>>,
    /// A file's name as it was typed; `None` for readings in the project file.
    pub file: Option<String>,
    /// In the model's unit, and with their ages where those matter. For a summary, one item with its mean.
    pub readings: Readings,
    /// The count and the moments, where only those are known.
    pub summary: Option<Summary>,
    /// For half-cell potentials.
    pub electrode: Electrode,
    /// As they were first made, since every planned survey asks for them again.
    pub(crate) fits: OnceLock<Fits>,
}

impl Measurements {
    /// Of many places, and from no file.
    pub(crate) fn survey(quantity: Quantity, items: Vec<Item>) -> Self {
        Self {
            quantity,
            sensor: None,
            file: None,
            readings: Readings { items, ..Readings::default() },
            summary: None,
            electrode: Electrode::default(),
            fits: OnceLock::new(),
        }
    }

    pub fn informs(&self, check: &Check) -> bool {
        let ingress = check.formula.ingress();
        let attacks = |mechanism| ingress.is_some_and(|model| model.description().mechanism == mechanism);
        match &self.quantity {
            Quantity::CarbonationDepth => attacks(Mechanism::Carbonation),
            Quantity::ChlorideFront => attacks(Mechanism::Chloride),
            Quantity::Chloride => {
                attacks(Mechanism::Chloride) && check.input_with(Role::SurfaceContent).is_some()
            }
            Quantity::HalfCell | Quantity::Resistivity | Quantity::DamagedArea => ingress.is_some(),
            Quantity::Input(name) => {
                check.input(name).is_some()
                    || (self.quantity.is_cover() && check.input_with(Role::BarDepth).is_some())
                    || (matches!(self.quantity.role(), Some(Role::SteelLoss | Role::BarDiameter))
                        && ingress.is_some())
            }
        }
    }

    /// Whether both are the same cells of the same file. Two columns may happen to hold the same numbers.
    pub(super) fn is_repeated_by(&self, other: &Self) -> bool {
        (&self.file, &self.quantity, self.sensor) == (&other.file, &other.quantity, other.sensor)
            && (&self.readings.sheet, &self.readings.column)
                == (&other.readings.sheet, &other.readings.column)
            && self.readings.items == other.readings.items
    }

    pub fn may_hold_profiles(&self) -> bool {
        self.quantity == Quantity::Chloride && self.sensor.is_none() && self.summary.is_none()
    }

    /// The age of its last reading, where that is known.
    pub fn latest_age(&self, project: &Project) -> Option<f64> {
        let age = |item: &Item| match item.when {
            When::Age(age) => Some(age),
            When::Date(year) => Some(year - project.built?.year),
            When::Unknown => None,
        };
        self.readings.items.iter().filter_map(age).filter(|&age| age <= OLDEST).reduce(f64::max)
    }

    pub fn count(&self) -> f64 {
        self.summary.map_or(self.readings.items.len() as f64, |(count, _)| count)
    }
}

/// `checks` is `None` where some could not be read.
pub fn read(
    field: &Field,
    project: &Project,
    drawing: &Drawing,
    checks: Option<&[Check]>,
) -> Option<Measurements> {
    let table = field.table()?;
    let name = table.read("quantity", Field::text)?;
    let quantity = match Quantity::parse(&name) {
        // A limit state of the user's may have an input of such a name.
        own if Quantity::OF_CORROSION.contains(&own)
            && checks?.iter().any(|check| check.input(&name).is_some()) =>
        {
            Quantity::Input(name)
        }
        quantity => quantity,
    };
    let is_spot = table.optional("scope", Field::word)? == Some("spot");
    let mut measurements = Measurements::survey(quantity, Vec::new());
    let informed: Vec<_> = checks?.iter().filter(|check| measurements.informs(check)).collect();
    // A diameter tells of corrosion only beside the designed one.
    let lacks_bars = measurements.quantity.role() == Some(Role::BarDiameter)
        && informed.iter().all(|check| check.input(measurements.quantity.name()).is_none());
    if informed.is_empty() || lacks_bars {
        return unknown_quantity(&table, &measurements.quantity, checks?);
    }
    let declared = informed.iter().find_map(|check| check.input(measurements.quantity.name())?.declared);
    let is_custom = informed.iter().all(|check| check.formula.model().is_none());
    let unit = declared.map(|input| input.unit).or(measurements.quantity.unit()).filter(|_| !is_custom);
    let wanted = Wanted {
        unit,
        binder_content: table.optional("binder_content", Field::number)?.or(drawing.binder_content),
    };

    match ["values", "file", "count"].map(|key| table.get(key)) {
        [Some(values), None, None] => measurements.readings = typed(values, &table, wanted)?,
        [None, Some(file), None] => {
            (measurements.file, measurements.readings) =
                from_file(file, &table, &measurements.quantity, wanted, is_spot)?
        }
        [None, None, Some(_)] => (measurements.summary, measurements.readings) = summary(&table, wanted)?,
        _ => {
            return field.refuse(MeasurementCause::NotOneSource);
        }
    }
    let strays = FILE_KEYS
        .iter()
        .filter(|_| measurements.file.is_none())
        .chain(["mean", "sd"].iter().filter(|_| measurements.summary.is_none()));
    all(strays
        .filter_map(|key| table.get(key))
        .map(|stray| stray.refuse::<()>(MeasurementCause::NotOfSource { key: stray.name.to_owned() })))?;
    complete(&mut measurements, &table, project)?;
    let range = declared
        .map(|input| input.range)
        .or((measurements.quantity == Quantity::Chloride).then_some(POSSIBLE_CONTENTS))
        .or(corrosion::possible(&measurements.quantity))
        .or(unit.map(|_| POSSIBLE_DEPTHS));
    plausible(&mut measurements, &table, declared, range)?;
    corrosion::complete(&mut measurements, &table)?;
    // One place has a new load each year, so no reading fixes it.
    let is_load =
        declared.is_some_and(|input| matches!(input.role, Some(Role::YearlyLoad | Role::RecurringLoad)));
    if is_spot && is_load {
        measurements.readings.warnings.push(Warning::LoadIsNoSpot);
    } else if is_spot {
        measurements.sensor = Some(sensor(&table, &measurements.quantity, wanted)?);
    }
    Some(measurements)
}

fn unknown_quantity<T>(table: &Table, quantity: &Quantity, checks: &[Check]) -> Option<T> {
    let fronts = [Quantity::OF_FRONTS, Quantity::OF_CORROSION].concat();
    let names = fronts
        .iter()
        .map(Quantity::name)
        .chain(checks.iter().flat_map(|check| &check.inputs).map(|input| input.name.as_str()));
    let cause = match quantity {
        Quantity::Input(name) => MeasurementCause::UnknownQuantity {
            quantity: name.clone(),
            nearest: nearest(name, names).unwrap_or_default().to_owned(),
            fronts: fronts.iter().map(|front| front.name().to_owned()).collect(),
        },
        front => MeasurementCause::UnusedQuantity { quantity: front.name().to_owned() },
    };
    table.get("quantity")?.refuse(cause)
}

/// What readings are converted to.
#[derive(Clone, Copy)]
struct Wanted {
    unit: Option<Unit>,
    binder_content: Option<f64>,
}

/// Turns numbers in `own` unit, or else in that of the `unit` key, into the model's.
fn converter(
    table: &Table,
    own: (&Field, &str),
    Wanted { unit: wanted, binder_content }: Wanted,
) -> Option<Conversion> {
    let given = table.optional("unit", Field::text)?;
    let (field, unit) = table.get("unit").zip(given.as_deref()).filter(|_| own.1.is_empty()).unwrap_or(own);
    let Some(wanted) = wanted.filter(|_| !unit.is_empty()) else { return Some(Conversion::NONE) };
    units::conversion_with(unit, wanted, binder_content)
        .or_else(|| field.refuse(MeasurementCause::UnknownUnit { unit: unit.to_owned(), wanted }))
}

fn item(reading: Reading<f64>, field: &Field) -> Item {
    Item {
        reading,
        when: When::Unknown,
        depth: None,
        place: 0,
        line: field.mistakes.line_number(&field.span()).unwrap_or_default() as u32,
    }
}

fn in_project(items: Vec<Item>, wanted: Wanted, needs_binder_content: bool) -> Readings {
    let is_assumed = needs_binder_content && wanted.binder_content.is_none();
    let warnings = is_assumed.then_some(Warning::UsualBinderContent { input: None }).into_iter().collect();
    Readings { items, unit: wanted.unit.map_or("", Unit::symbol).to_owned(), warnings, ..Readings::default() }
}

fn typed(values: &Field, table: &Table, wanted: Wanted) -> Option<Readings> {
    let mut needs_binder_content = false;
    let items = all(values.items().iter().map(|field| {
        let bound = field
            .raw_text()
            .and_then(|text| readings::parse_value(text.trim()))
            .filter(|value| !matches!(value.reading, Reading::Exactly(_)));
        let (reading, own) = match bound {
            Some(value) => (value.reading, value.unit.to_owned()),
            None => field.number_and_unit().map(|(number, own)| (Reading::Exactly(number), own))?,
        };
        let conversion = converter(table, (field, &own), wanted)?;
        needs_binder_content |= conversion.needs_binder_content;
        Some(item(reading.map(|number| conversion.apply(number)), field))
    }))?;
    if items.is_empty() {
        values.must_be("a list with at least one reading")
    } else {
        Some(in_project(items, wanted, needs_binder_content))
    }
}

fn summary(table: &Table, wanted: Wanted) -> Option<(Option<Summary>, Readings)> {
    let (count, [mean, sd]) = (
        table.read("count", Field::number),
        ["mean", "sd"].map(|key| table.need(key).and_then(Field::number)),
    );
    let conversion = converter(table, (&table.field, ""), wanted)?;
    let moments = Moments::with_sd(conversion.apply(mean?), conversion.factor * sd?);
    Some((
        Some((count?, moments)),
        in_project(
            vec![item(Reading::Exactly(moments.mean), table.get("mean")?)],
            wanted,
            conversion.needs_binder_content,
        ),
    ))
}

fn from_file(
    file: &Field,
    table: &Table,
    quantity: &Quantity,
    wanted: Wanted,
    is_spot: bool,
) -> Option<(Option<String>, Readings)> {
    let options = Options {
        quantity: Some(quantity.clone()),
        wanted_unit: wanted.unit,
        binder_content: wanted.binder_content,
        column: table.optional("column", Field::name_or_number)?,
        sheet: table.optional("sheet", Field::name_or_number)?,
        unit: table.optional("unit", Field::text)?,
        decimal: table
            .optional("decimal", Field::word)?
            .map(|word| if word == "comma" { Decimal::Comma } else { Decimal::Point }),
        date_order: table
            .optional("date_order", Field::word)?
            .map(|word| if word == "mdy" { DateOrder::Mdy } else { DateOrder::Dmy }),
        uses_hidden_rows: table.optional("hidden_rows", Field::flag)? == Some(true),
        // Projects have relied on the assumption, so they get a warning on page one.
        asks_for_unit: false,
        wants_marks: false,
        scope: Some(if is_spot { "spot" } else { "survey" }),
    };
    file.file(|files, path| readings::read(files, path, &options))
        .map(|(shown, readings)| (Some(shown), readings))
}

/// Gives each reading its age and its depth.
fn complete(measurements: &mut Measurements, table: &Table, project: &Project) -> Option<()> {
    let given = match (table.optional("age", Field::number)?, table.optional("date", Field::year_or_date)?) {
        (Some(_), Some(_)) => {
            return table.get("date")?.refuse(MeasurementCause::AgeAndDate);
        }
        (age, date) => age.map(When::Age).or(date.map(When::Date)).unwrap_or(When::Unknown),
    };
    let depths = all(table.items("depth").iter().map(Field::number))?;
    let Measurements { quantity, readings, file, .. } = measurements;
    if let Some(depth) = table.get("depth").filter(|_| {
        *quantity != Quantity::Chloride || (depths.len() != 1 && depths.len() != readings.items.len())
    }) {
        return depth.refuse(MeasurementCause::StrayDepth);
    }
    if !depths.is_empty() && readings.items.iter().all(|item| item.depth.is_some()) {
        readings.warnings.push(Warning::FileHasDepths);
    }
    if !quantity.needs_age() {
        for item in &mut readings.items {
            item.when = match (if item.when == When::Unknown { given } else { item.when }, project.built) {
                (When::Date(year), Some(built)) => When::Age((year - built.year).max(0.0)),
                (when, _) => when,
            };
        }
        return Some(());
    }
    if given != When::Unknown && readings.items.iter().all(|item| item.when != When::Unknown) {
        readings.warnings.push(Warning::FileHasDates);
    }
    for (number, item) in readings.items.iter_mut().enumerate() {
        let which = || WhichReading { file: file.clone(), line: item.line };
        let age = match (if item.when == When::Unknown { given } else { item.when }, project.built) {
            (When::Age(age), _) => age,
            (When::Date(year), Some(built)) => year - built.year,
            (When::Date(_), None) => {
                return table.field.refuse(MeasurementCause::DateWithoutBuilt { which: which() });
            }
            (When::Unknown, _) => {
                return table.field.refuse(MeasurementCause::NoAge { which: which() });
            }
        };
        if !(YOUNGEST..=OLDEST).contains(&age) {
            return table.field.refuse(MeasurementCause::ImpossibleAge { which: which(), age });
        }
        let depth = item.depth.or(depths.get(number).or(depths.first()).copied());
        if *quantity == Quantity::Chloride && depth.is_none() {
            return table.field.refuse(MeasurementCause::NoDepth { which: which() });
        }
        (item.when, item.depth) = (When::Age(age), depth);
    }
    Some(())
}

/// The median tells a wrong unit; single readings out of range are slips.
fn plausible(
    measurements: &mut Measurements,
    table: &Table,
    declared: Option<&betaline_core::model::Input>,
    range: Option<(f64, f64)>,
) -> Option<()> {
    let Measurements { quantity, readings, file, .. } = measurements;
    let Some((lowest, highest)) = range else { return Some(()) };
    let mut numbers: Vec<_> = readings.items.iter().map(|item| item.reading.number()).collect();
    let middle = numbers.len() / 2;
    let median = *numbers.select_nth_unstable_by(middle, f64::total_cmp).1;
    if !(lowest..=highest).contains(&median) {
        let likely = declared.and_then(|input| units::likely_unit(median, input));
        return table.field.refuse(MeasurementCause::OutOfRange {
            median,
            range: (lowest, highest),
            unit: readings.unit.clone(),
            likely: likely.map(|likely| likely.spellings[0]),
        });
    }
    if let Some(slip) = readings
        .items
        .iter()
        .find(|item| !(lowest.min(0.0)..=SINGLE_EXCESS * highest).contains(&item.reading.number()))
    {
        return table.field.refuse(MeasurementCause::Impossible {
            which: WhichReading { file: file.clone(), line: slip.line },
            reading: slip.reading.number(),
            unit: readings.unit.clone(),
        });
    }
    if quantity.is_cover() && median < super::check::LEAST_USUAL_COVER {
        readings.warnings.push(Warning::ThinCoverReadings { median, unit: readings.unit.clone() });
    }
    Some(())
}

fn sensor(table: &Table, quantity: &Quantity, wanted: Wanted) -> Option<Sensor<f64>> {
    let factor = converter(table, (&table.field, ""), wanted)?.factor;
    let [error_sd, standing_sd] = ["error_sd", "standing_sd"]
        .map(|key| table.optional(key, Field::number).map(|sd| sd.map(|sd| factor * sd)));
    let error_sd = match (error_sd?, quantity) {
        (Some(given), _) => given,
        (None, Quantity::Chloride) => USUAL_CONTENT_ERROR,
        (None, Quantity::CarbonationDepth) => USUAL_CARBONATION_ERROR,
        (None, Quantity::Input(_)) if !quantity.is_cover() => return table.need("error_sd").and(None),
        (None, _) => USUAL_DEPTH_ERROR,
    };
    match standing_sd? {
        _ if error_sd == 0.0 => {
            table.get("error_sd")?.must_be("above 0 for a spot, since no reading is exact")
        }
        Some(standing) if standing == 0.0 || standing > error_sd => {
            table.get("standing_sd")?.must_be("above 0 and at most `error_sd`, which is the whole error")
        }
        Some(standing) => Some(Sensor::new(error_sd).with_systematic_error(standing)),
        None => Some(Sensor::new(error_sd)),
    }
}
