//! The latest survey of the front, which many earlier readings must not outvote.

use std::collections::BTreeMap;

use betaline_core::distribution::Moments;
use betaline_core::reliability::Problem;
use betaline_core::updating::{Doubt, Reading, UpdateError, Updated};

use super::age_of;
use super::fronts::{Batch, CONTENT_RESOLUTION, batches, beyond_background};
use crate::project::Measurements;

/// Readings that are at most this share younger than the last one are of the same survey.
const SAME_SURVEY: f64 = 0.02;
/// In mm.
const DEPTH_RESOLUTION: f64 = 0.5;

/// The age at which the latest survey starts, if it is worse than the forecast from all surveys, perhaps by chance.
/// Contents that are less than `least_depth` deep are left out.
pub(super) fn worse_since(
    sets: &[&Measurements],
    least_depth: f64,
    updated: &Updated<f64>,
    problem: &Problem<f64>,
    numbers: &mut [f64],
) -> Result<Option<f64>, UpdateError> {
    let ages = || sets.iter().flat_map(|set| &set.readings.items).map(age_of);
    let last = ages().fold(0.0, f64::max);
    let since = (1.0 - SAME_SURVEY) * last;
    if ages().all(|age| age >= since) {
        return Ok(None);
    }
    let mut by_depth = BTreeMap::<_, Vec<_>>::new();
    for set in sets {
        for Batch { age, depth, readings } in batches(set, &set.readings.items)? {
            if age >= since && depth.is_none_or(|depth| depth >= least_depth) {
                by_depth.entry(depth.map(|depth| depth.round() as i32)).or_default().extend(
                    readings
                        .into_iter()
                        .map(|own| if depth.is_some() { beyond_background(own) } else { own }),
                );
            }
        }
    }
    let places: Vec<_> = by_depth.keys().map(|depth| (depth.map(f64::from), last)).collect();
    let mut forecasts = vec![Moments::with_sd(0.0, 0.0); places.len()];
    updated.expected(problem, &places, &mut forecasts, numbers)?;
    let is_worse = by_depth.into_iter().zip(forecasts).any(|((depth, readings), forecast)| {
        is_worse(&readings, forecast, if depth.is_some() { CONTENT_RESOLUTION } else { DEPTH_RESOLUTION })
    });
    Ok(is_worse.then_some(since))
}

fn is_worse(readings: &[(Reading<f64>, f64)], forecast: Moments<f64>, resolution: f64) -> bool {
    let values = || readings.iter().map(|&(reading, count)| (reading.nearest_to(forecast.mean), count));
    let count: f64 = values().map(|(_, count)| count).sum();
    let mean = values().map(|(value, count)| count * value).sum::<f64>() / count;
    Doubt::is_latest_worse((count, mean), |far| values().any(|(value, _)| value > far), forecast, resolution)
}
