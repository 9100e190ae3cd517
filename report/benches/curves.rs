//! Times β at every whole year for each component of some project files, and prints that as JSON.
//! `bench/run` sets it beside other tools.

use std::time::Instant;

use betaline_engine::assessment::bare_curve;
use betaline_engine::{Error, Project};
use serde_json::json;

const RUNS: usize = 9;

/// The arguments are pairs of a file and its last year.
fn main() -> Result<(), Error> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let mut results = Vec::new();
    for [file, years] in arguments.as_chunks().0 {
        let project = Project::load(file.as_ref())?;
        let ages: Vec<_> = (1..=years.parse().unwrap_or(1)).map(f64::from).collect();
        for (component, (name, curve)) in (0..).map_while(|at| Some((at, bare_curve(&project, at, &ages)?))) {
            let time = |run: usize| {
                // With a seed of its own, no run finds the samples of another.
                let mut project = Project::load(file.as_ref())?;
                project.components[component].checks[0].settings.seed += (1 + run + RUNS * component) as u64;
                let start = Instant::now();
                std::hint::black_box(bare_curve(&project, component, &ages));
                Ok(start.elapsed().as_secs_f64())
            };
            let mut seconds = (0..RUNS).map(time).collect::<Result<Vec<_>, Error>>()?;
            seconds.sort_by(f64::total_cmp);
            let (beta, error): (Vec<_>, Vec<_>) =
                curve.iter().map(|index| (index.value(), index.error())).unzip();
            results.push(json!({ "file": file, "name": name, "seconds": seconds[RUNS / 2], "beta": beta, "error": error }));
        }
    }
    println!("{}", json!(results));
    Ok(())
}
