//! The charts of a check.

use betaline_core::decision::capacity_target;
use betaline_core::reliability::{Action, Basis, Index, Point};
use betaline_document::{Chart, Colour, Dash, Layer, Mark, Pen, Spot};
use betaline_engine::Project;
use betaline_engine::assessment::{Outcome, deciding};
use betaline_engine::number::{HIGHEST_SHOWN, fixed, years_with_unit};
use betaline_engine::project::Component;

use super::{readings, words};

pub const AGE: &str = "Age in years";
pub const INDEX: &str = "Reliability index";
const LOW_LIMIT: Pen = Pen { colour: Colour::LIMIT, width: 1.0, dash: Dash::Dotted };
const STANDARD: Pen = Pen { colour: Colour::LIMIT, width: 0.8, dash: Dash::Solid };
/// An index under this is a failure all but certain, and would only squeeze the rest of a chart.
const LOWEST_SHOWN: f64 = -3.0;
const BEFORE: Pen = Pen::solid(Colour(0x8793a0), 0.9);
pub const LANDMARK: Pen = Pen { colour: Colour::INK, width: 0.7, dash: Dash::Dotted };

pub fn of_check(component: &Component, outcome: &Outcome, project: &Project) -> Vec<Chart> {
    [index_chart(outcome, project), action_chart(component, outcome)].into_iter().flatten().collect()
}

/// An index that is only a bound leaves a gap.
pub fn shown(index: Index<f64>) -> f64 {
    index.value().filter(|beta| (LOWEST_SHOWN..HIGHEST_SHOWN).contains(beta)).unwrap_or(f64::NAN)
}

pub fn target(target: f64) -> Layer {
    Mark::Horizontal(target, Pen::LIMIT).named(format!("Target {}", fixed(target, 2)))
}

pub fn index_curve(points: &[Point<f64>], basis: Basis) -> Vec<Spot> {
    points.iter().map(|point| (point.age, shown(deciding(point, basis)))).collect()
}

fn index_chart(outcome: &Outcome, project: &Project) -> Option<Chart> {
    let (points, basis) = (&outcome.forecast.chart, outcome.check.basis);
    let curve = |basis, pen| {
        let spots = index_curve(points, basis);
        spots
            .iter()
            .any(|spot| spot.1.is_finite())
            .then(|| Mark::Curve(spots, pen).named(words::index_name(basis)))
    };
    let mut layers = vec![curve(basis, Pen::MAIN)?];
    if let Some(prior) = &outcome.prior {
        layers[0].name = Some(format!("{} with the readings", words::index_name(basis)));
        layers.insert(0, Mark::Curve(index_curve(&prior.chart, basis), BEFORE).named("Without the readings"));
    }
    if basis == Basis::Cornell {
        layers.extend(curve(Basis::Probability, Pen::SECOND));
    }
    if points
        .last()
        .into_iter()
        .chain(outcome.prior.iter().filter_map(|prior| prior.chart.last()))
        .any(|last| last.age > project.design_life)
    {
        layers.push(Mark::Vertical(project.design_life, LANDMARK).named("Design life"));
    }
    if outcome.check.formula.weakens() {
        let spots = points
            .iter()
            .map(|point| (point.age, capacity_target(project.consequence_class.value, point.age)));
        layers.push(
            Mark::Curve(spots.collect(), STANDARD).named(format!("EN 1990, {}", project.consequence_name())),
        );
    }
    if let Some(target) = outcome.target {
        layers.push(self::target(target));
        let crossing = outcome.forecast.life.and_then(|life| life.years()).filter(|&age| age > 0.0);
        layers.extend(crossing.map(|age| {
            Mark::Marker((age, target), Colour::LIMIT).named(format!("Crossing at {}", years_with_unit(age)))
        }));
    }
    Some(Chart::new(INDEX, AGE, layers))
}

fn action_chart(component: &Component, outcome: &Outcome) -> Option<Chart> {
    let description = outcome.check.formula.model()?.description();
    let actions: Vec<(f64, Action<f64>)> =
        outcome.forecast.chart.iter().filter_map(|point| Some((point.age, point.action?))).collect();
    let (end, last) = actions.last()?;
    let resistance = |part: fn(&Action<f64>) -> f64, pen| {
        Mark::Curve(actions.iter().map(|(age, action)| (*age, part(action))).collect(), pen)
    };
    let mut layers: Vec<Layer> = vec![
        Mark::Band(
            actions.iter().map(|(age, action)| (*age, action.low, action.high)).collect(),
            Colour::TINT,
        )
        .named("90 % band"),
        Mark::Curve(actions.iter().map(|(age, action)| (*age, action.mean)).collect(), Pen::MAIN)
            .named("Mean"),
        resistance(|action| action.resistance_mean, Pen::LIMIT)
            .named(format!("{}, mean", description.resistance)),
    ];
    if last.resistance_low < 0.999 * last.resistance_mean {
        layers.push(
            resistance(|action| action.resistance_low, LOW_LIMIT)
                .named(format!("{}, 5 % fractile", description.resistance)),
        );
    }
    if let Some(prior) = &outcome.prior {
        let means = prior
            .chart
            .iter()
            .filter(|point| point.age <= *end)
            .filter_map(|point| Some((point.age, point.action?.mean)));
        layers.insert(2, Mark::Curve(means.collect(), BEFORE).named("Mean without the readings"));
    }
    layers.extend(readings::depth_layers(component, outcome));
    Some(Chart::new(format!("{}, {}", description.action, description.unit.symbol()), AGE, layers))
}
