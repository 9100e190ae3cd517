//! A component's readings: what they were, and what they changed.

use betaline_core::model::Mechanism;
use betaline_core::reliability::ServiceLife;
use betaline_core::updating::Reading;
use betaline_document::Pen;
use betaline_document::{Block, Cell, Chart, Colour, Document, Layer, Mark, Table};
use betaline_engine::Project;
use betaline_engine::archive::histogram;
use betaline_engine::assessment::{ComponentOutcome, Outcome, age_of, deciding, design_cover};
use betaline_engine::number::{self, floored_years, percent, plain, significant, with_unit, years_with_unit};
use betaline_engine::project::{Component, Measurements};
use betaline_engine::readings::{Quantity, Readings, Statistics, When};

use super::{profiles, words};

const MOST_DOTS: usize = 250;

pub fn write(document: &mut Document, outcome: &ComponentOutcome, project: &Project) {
    let component = outcome.component;
    if component.measurements.is_empty() {
        return;
    }
    document.section("Readings");
    let mut table = Table::new(["Quantity", "Scope", ">Age", ">Count", ">Mean", ">sd", ">Range", "From"]);
    component.measurements.iter().for_each(|set| table.row(row(set)));
    document.push(Block::Table(table.without_empty_columns()));
    let cored = outcome
        .checks
        .iter()
        .find_map(|check| check.learnt.as_ref().filter(|learnt| !learnt.profiles.is_empty()));
    let (cover_chart, cover_text) = cover(component, project).unzip();
    let profiles = cored.map(|learnt| profiles::chart(&learnt.profiles, &learnt.check));
    document.push(Block::Charts(cover_chart.into_iter().chain(profiles).collect()));
    cover_text.flatten().into_iter().for_each(|text| document.paragraph(text));
    cored.into_iter().for_each(|learnt| profiles::write_table(document, &learnt.profiles));
    depassivation(document, outcome);
}

/// What potentials and damage show, beside each durability check's forecast.
fn depassivation(document: &mut Document, outcome: &ComponentOutcome) {
    let mut table = Table::new([
        "Depassivated surface",
        ">Age",
        ">Measured",
        ">At least",
        ">Forecast without it",
        ">Forecast with it",
    ]);
    let durability = || outcome.checks.iter().filter(|check| check.check.formula.degrades());
    let is_salted = |check: &Outcome| check.check.formula.attack() == Some(Mechanism::Chloride);
    let checks = durability().filter(|check| is_salted(check) || !durability().any(is_salted));
    let shares: Vec<_> = checks
        .flat_map(|check| {
            check.learnt.iter().flat_map(|learnt| &learnt.shares).map(|share| (&check.check.name, share))
        })
        .collect();
    for (check, share) in &shares {
        table.row([
            Cell::from(words::quantity(&share.quantity)).with_detail(*check),
            significant(share.condition.age, 3).into(),
            share.measured().map_or("undecided".to_owned(), words::share).into(),
            words::share(share.condition.least_share).into(),
            words::share(share.before).into(),
            words::share(share.after).into(),
        ]);
    }
    if !shares.is_empty() {
        document.push(Block::Table(table));
        document.caption("Up to a tenth of the potentials may mislead, and a fifth of the damage is taken to have other causes. Where there is chloride, the corrosion is put down to that.");
    }
}

fn span(low: f64, high: f64) -> String {
    if low == high {
        significant(low, 3)
    } else {
        format!("{}{}{}", significant(low, 3), if low < 0.0 { " to " } else { "–" }, significant(high, 3))
    }
}

fn row(set: &Measurements) -> [Cell; 8] {
    let (items, statistics) = (&set.readings.items, Statistics::of(&set.readings.items));
    let ages = || items.iter().map(age_of);
    let is_dated = set.quantity.may_worsen() && items.iter().all(|item| matches!(item.when, When::Age(_)));
    let age = (set.quantity.needs_age() || is_dated)
        .then(|| span(ages().fold(f64::INFINITY, f64::min), ages().fold(0.0, f64::max)));
    let cell = |value: Option<f64>| Cell::from(value.map(|value| significant(value, 3)).unwrap_or_default());
    let bounds =
        if statistics.bounds > 0 { format!("bounds:\u{a0}{}", statistics.bounds) } else { String::new() };
    [
        Cell::from(words::quantity(&set.quantity)).with_detail(&set.readings.unit),
        if set.sensor.is_some() { "spot" } else { "survey" }.into(),
        age.unwrap_or_default().into(),
        Cell::from(plain(set.count())).with_detail(bounds),
        cell(statistics.mean),
        cell(set.summary.map(|(_, moments)| moments.sd).or(statistics.sd)),
        statistics
            .min
            .zip(statistics.max)
            .filter(|_| set.summary.is_none())
            .map(|(low, high)| span(low, high))
            .unwrap_or_default()
            .into(),
        set.file.as_deref().unwrap_or("the project file").into(),
    ]
}

fn cover(component: &Component, project: &Project) -> Option<(Chart, Option<String>)> {
    let sets = component
        .measurements
        .iter()
        .filter(|set| set.quantity == Quantity::cover() && set.sensor.is_none() && set.summary.is_none());
    let readings: Vec<_> = sets.flat_map(|set| &set.readings.items).map(|item| item.reading).collect();
    let classes = histogram(&readings.iter().map(|reading| reading.number()).collect::<Vec<_>>());
    let mut layers = vec![
        Mark::Bars(Some(classes).filter(|classes| !classes.is_empty())?, Colour::TINT).named("Readings"),
    ];
    layers.extend(design_cover(component).map(|cover| {
        Mark::Vertical(cover, Pen::SECOND).named(format!("Designed, {}", with_unit(cover, 3, "mm")))
    }));
    let text = component.minimum_cover(project).map(|least| {
        layers
            .push(Mark::Vertical(least, Pen::LIMIT).named(format!("Minimum, {}", with_unit(least, 3, "mm"))));
        let is_below = |reading: &&Reading<f64>| {
            matches!(**reading, Reading::Exactly(cover) if cover < least)
                || matches!(**reading, Reading::Below(cover) if cover <= least)
        };
        let (below, origin) = (
            readings.iter().filter(is_below).count(),
            if component.drawing.min_cover.is_some() {
                ""
            } else {
                ", which is the nominal cover less the allowance for deviation"
            },
        );
        let share = percent(below as f64 / readings.len() as f64);
        format!(
            "Below the minimum cover of {}{origin}: {below} of {} readings, or {share}.",
            with_unit(least, 3, "mm"),
            readings.len()
        )
    });
    Some((Chart::new("Number of cover readings", "Cover in mm", layers), text))
}

/// The depths for a check's chart of the front, thinned evenly where there are many.
pub fn depth_layers(component: &Component, outcome: &Outcome) -> Vec<Layer> {
    let sets = || {
        component.measurements.iter().filter(|set| {
            set.quantity == Quantity::CarbonationDepth
                && outcome.check.formula.degrades()
                && set.informs(outcome.check)
        })
    };
    let items = || sets().filter(|set| set.summary.is_none()).flat_map(|set| &set.readings.items);
    let exact = items()
        .filter(|item| matches!(item.reading, Reading::Exactly(_)))
        .step_by(items().count().div_ceil(MOST_DOTS).max(1));
    let dots: Vec<_> = exact.map(|item| (age_of(item), item.reading.number())).collect();
    let whisker = |set: &Measurements| {
        set.summary.map(|(_, moments)| {
            [-1.0, 1.0, f64::NAN].map(|side| {
                (age_of(&set.readings.items[0]), (moments.mean + side * moments.sd).clamp(0.0, f64::MAX))
            })
        })
    };
    let whiskers: Vec<_> = sets().filter_map(whisker).flatten().collect();
    let dots = (!dots.is_empty()).then(|| Mark::Dots(dots, Colour::INK).named("Readings"));
    let pen = betaline_document::Pen::solid(Colour::INK, 1.6);
    dots.into_iter()
        .chain((!whiskers.is_empty()).then(|| Mark::Curve(whiskers, pen).named("Readings, mean ± sd")))
        .collect()
}

/// What the readings changed, in years.
pub fn change(outcome: &Outcome, project: &Project) -> Option<String> {
    let (prior, learnt) = outcome.prior.as_ref().zip(outcome.learnt.as_ref())?;
    let [was, is] =
        [deciding(&prior.at_design_life, outcome.check.basis), outcome.index()].map(number::index);
    let index = format!("the index at {} from {was} to {is}", years_with_unit(project.design_life));
    let scope = if learnt.is_of_spot {
        " This holds for the measured spot alone, not for the whole component."
    } else {
        ""
    };
    Some(match prior.life.zip(outcome.forecast.life) {
        Some((ServiceLife::Years(before), ServiceLife::Years(after)))
            if floored_years(before) != floored_years(after) =>
        {
            let (gain, verb) = (
                floored_years(after) - floored_years(before),
                if after > before { "lengthen" } else { "shorten" },
            );
            format!(
                "The readings {verb} the service life by {}, from {} to {}, and change {index}.{scope}",
                years_with_unit(gain.abs()),
                number::years(before),
                years_with_unit(after)
            )
        }
        Some((before, after)) if number::life(before) != number::life(after) => {
            format!(
                "The readings change the service life from {} to {}, and {index}.{scope}",
                number::life(before),
                number::life(after)
            )
        }
        _ => format!("The readings change {index}.{scope}"),
    })
}

/// For the appendix.
pub fn how_read(document: &mut Document, project: &Project) {
    let of_component = |component: &Component| {
        let files = component.measurements.iter().filter_map(|set| Some((set, set.file.as_ref()?)));
        let note = |(set, file): (&Measurements, &String)| {
            format!(
                "{}, {}, from {file}: {}",
                component.name,
                words::in_sentence(&words::quantity(&set.quantity)),
                notes(&set.readings)
            )
        };
        files.map(note).collect::<Vec<_>>()
    };
    let all: Vec<_> = project.components.iter().flat_map(of_component).collect();
    if !all.is_empty() {
        document.section("How the files were read");
        document.push(Block::Bullets(all));
    }
}

/// How a file was read, and what was left out.
pub fn notes(readings: &Readings) -> String {
    let left_out =
        readings.left_out.iter().map(|entry| format!("Left out: {}.", words::in_sentence(&entry.describe())));
    readings.how.iter().cloned().chain(left_out).collect::<Vec<_>>().join(" ")
}
