//! Charts that set a check beside something else: faults, inspections, variants, depth and steel loss.

use betaline_core::model::Role;
use betaline_core::reliability::{Index, convert_period};
use betaline_document::{Block, Cell, Chart, Colour, Dash, Document, Layer, Mark, Pen, Table};
use betaline_engine::assessment::{Outcome, Sweep};
use betaline_engine::number::{fixed, years_with_unit};
use betaline_engine::project::Stage;
use betaline_engine::{Assessment, Project};

use super::charts::{self, AGE, index_curve, shown};
use super::{site, words};

/// Each differs in its dashes or its width too, for greyscale. The colours are those of Okabe and Ito.
pub const PENS: [Pen; 10] = {
    const fn pen(colour: u32, width: f64, dash: Dash) -> Pen {
        Pen { colour: Colour(colour), width, dash }
    }
    [
        Pen::MAIN,
        pen(0x1c2530, 1.0, Dash::Long),
        pen(0x009e73, 1.2, Dash::Chain),
        pen(0xb0588a, 1.5, Dash::Dotted),
        pen(0xc98700, 0.8, Dash::Solid),
        pen(0x56b4e9, 2.2, Dash::Long),
        pen(0x1c2530, 2.2, Dash::Chain),
        pen(0x009e73, 2.6, Dash::Dotted),
        pen(0xe69f00, 2.8, Dash::Solid),
        pen(0xb0588a, 2.2, Dash::Dashed),
    ]
};

pub fn of_check(outcome: &Outcome, project: &Project) -> Vec<Chart> {
    faults(outcome)
        .filter(|_| project.stage == Stage::Design)
        .into_iter()
        .chain(sweep(outcome, project))
        .collect()
}

fn with_target(mut layers: Vec<Layer>, target: Option<f64>) -> Option<Vec<Layer>> {
    let is_drawn = |layer: &Layer| matches!(&layer.mark, Mark::Curve(spots, _) if spots.iter().any(|spot| spot.1.is_finite()));
    layers.iter().any(is_drawn).then_some(())?;
    layers.extend(target.map(charts::target));
    Some(layers)
}

fn faults(outcome: &Outcome) -> Option<Chart> {
    let designed = Mark::Curve(index_curve(&outcome.designed().chart, outcome.check.basis), Pen::MAIN)
        .named("Without a fault");
    let faulty = outcome.trials.faults.iter().zip(&PENS[1..]).map(|((fault, trial), &pen)| {
        Mark::Curve(trial.curve.iter().map(|&(age, index)| (age, shown(index))).collect(), pen)
            .named(site::fault_name(*fault, [outcome.check]))
    });
    let layers = with_target([designed].into_iter().chain(faulty).collect(), outcome.target)?;
    (!outcome.trials.faults.is_empty()).then(|| Chart::new("Reliability index with each fault", AGE, layers))
}

fn sweep(outcome: &Outcome, project: &Project) -> Option<Chart> {
    match &outcome.sweep {
        Sweep::None => None,
        Sweep::Depth { age, points } => {
            let mut layers = vec![
                Mark::Band(
                    points.iter().map(|(depth, content, _)| (*depth, content.low, content.high)).collect(),
                    Colour::TINT,
                )
                .named("90 % band"),
                Mark::Curve(
                    points.iter().map(|(depth, content, _)| (*depth, content.mean)).collect(),
                    Pen::MAIN,
                )
                .named("Mean"),
                Mark::Horizontal(points.first()?.1.resistance_mean, Pen::LIMIT).named("Critical content"),
                Mark::Vertical(outcome.current().input_with(Role::Cover)?.variable.mean(), charts::LANDMARK)
                    .named("Cover"),
            ];
            let sound: Vec<_> = points
                .iter()
                .map(|&(depth, _, sound)| (depth, sound))
                .filter(|spot| spot.1.is_finite())
                .collect();
            layers.extend(
                (!sound.is_empty())
                    .then(|| Mark::Curve(sound, Pen::SECOND).named("Mean without cracks and load")),
            );
            Some(Chart::new(
                format!("Chloride at {}, % of binder", years_with_unit(*age)),
                "Depth in mm",
                layers,
            ))
        }
        Sweep::Loss(points) => {
            let over = |years: f64| {
                let converted = |index: Index<f64>| Index::Value {
                    beta: convert_period(index.value().unwrap_or(f64::NAN), 1.0, years),
                    error: None,
                };
                points.iter().map(|&(loss, index)| (100.0 * loss, shown(converted(index)))).collect()
            };
            let layers = vec![
                Mark::Curve(over(1.0), Pen::SECOND).named("In one year"),
                Mark::Curve(over(project.design_life), Pen::MAIN)
                    .named(format!("Over {}", years_with_unit(project.design_life))),
            ];
            Some(Chart::new(
                "Reliability index against steel loss",
                "Steel lost in %",
                with_target(layers, outcome.target)?,
            ))
        }
    }
}

/// For each component that others are variants of, a chart for each of its checks.
pub fn variants(document: &mut Document, assessment: &Assessment) {
    let (project, mut has_chapter) = (assessment.project, false);
    for (position, original) in assessment.components.iter().enumerate() {
        let family =
            || assessment.components.iter().filter(|outcome| outcome.component.variant_of == Some(position));
        for (number, own) in original.checks.iter().enumerate() {
            let kind =
                |outcome: &Outcome| outcome.check.formula.model().map(|model| model.description().mechanism);
            let rank = original.checks[..number].iter().filter(|earlier| kind(earlier) == kind(own)).count();
            let others = family().filter_map(|other| {
                Some((
                    &other.component.name,
                    other.checks.iter().filter(|check| kind(check) == kind(own)).nth(rank)?,
                ))
            });
            let all: Vec<_> = [(&original.component.name, own)].into_iter().chain(others).collect();
            if all.len() < 2 {
                continue;
            }
            if !std::mem::replace(&mut has_chapter, true) {
                document.chapter("Variants");
            }
            document.section(format!("{}: {}", original.component.name, own.check.name));
            let chart = |group: &[(&String, &Outcome)]| {
                let curve = |(&(name, outcome), &pen): (&(&String, &Outcome), &Pen)| {
                    Mark::Curve(index_curve(&outcome.forecast.chart, outcome.check.basis), pen).named(name)
                };
                let layers = with_target(
                    all[..1].iter().chain(group).zip(&PENS).map(curve).collect(),
                    own.target.or(group[0].1.target),
                )?;
                Some(Chart::new("Reliability index", AGE, layers).wide())
            };
            document.push(Block::Charts(all[1..].chunks(PENS.len() - 1).filter_map(chart).collect()));
            let mut table = Table::new([
                "Variant",
                "Verdict",
                &format!(">β at {}", years_with_unit(project.design_life)),
                ">Target",
                ">Service life",
            ]);
            for &(name, outcome) in &all {
                let target = outcome.target.map(|target| fixed(target, 2)).unwrap_or_default();
                table.row([
                    Cell::from(name),
                    words::verdict(outcome.verdict),
                    words::index(outcome),
                    target.into(),
                    words::life(outcome, project),
                ]);
            }
            document.push(Block::Table(table.without_empty_columns()));
        }
    }
}
