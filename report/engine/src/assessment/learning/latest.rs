//! The latest survey of the front, which many earlier readings must not outvote.

use std::collections::BTreeMap;

use betaline_core::distribution::Moments;
use betaline_core::reliability::Problem;
use betaline_core::updating::{Doubt, GiveBack, Reading, UpdateError, Updated};

use super::age_of;
use super::fronts::{Batch, CONTENT_RESOLUTION, batches, beyond_background};
use crate::project::Measurements;

/// Readings that are at most this share younger than the last one are of the same survey.
const SAME_SURVEY: f64 = 0.02;
/// In mm.
const DEPTH_RESOLUTION: f64 = 0.5;

/// The latest survey beside the forecast from all surveys.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Latest {
    #[default]
    Agrees,
    /// Perhaps by chance. It starts at this age.
    IsWorse(f64),
    /// Its depths are worse beyond chance.
    IsNotGivenBack(f64),
}

/// Contents that are less than `least_depth` deep are left out.
pub(super) fn latest_survey(
    sets: &[&Measurements],
    least_depth: f64,
    updated: &Updated<f64>,
    problem: &Problem<f64>,
    numbers: &mut [f64],
) -> Result<Latest, UpdateError> {
    let ages = || sets.iter().flat_map(|set| &set.readings.items).map(age_of);
    let last = ages().fold(0.0, f64::max);
    let since = (1.0 - SAME_SURVEY) * last;
    if ages().all(|age| age >= since) {
        return Ok(Latest::Agrees);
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
    let mut latest = Latest::Agrees;
    for ((depth, readings), forecast) in by_depth.into_iter().zip(forecasts) {
        let resolution = if depth.is_some() { CONTENT_RESOLUTION } else { DEPTH_RESOLUTION };
        let mut together = GiveBack::new(resolution);
        readings.iter().for_each(|&(reading, count)| together.add(reading, count, forecast));
        if depth.is_none() && together.falls_short() {
            return Ok(Latest::IsNotGivenBack(since));
        }
        if is_worse(&readings, forecast, resolution) {
            latest = Latest::IsWorse(since);
        }
    }
    Ok(latest)
}

fn is_worse(readings: &[(Reading<f64>, f64)], forecast: Moments<f64>, resolution: f64) -> bool {
    let values = || readings.iter().map(|&(reading, count)| (reading.nearest_to(forecast.mean), count));
    let count: f64 = values().map(|(_, count)| count).sum();
    let mean = values().map(|(value, count)| count * value).sum::<f64>() / count;
    Doubt::is_latest_worse((count, mean), |far| values().any(|(value, _)| value > far), forecast, resolution)
}
