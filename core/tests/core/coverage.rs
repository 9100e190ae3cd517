//! The stated error must hold the truth as often as a standard error does.

use betaline_core::model::Model;
use betaline_core::reliability::{Basis, Index, Method, Problem};

use crate::methods::hard_problems;
use crate::support::*;

const SEEDS: u64 = 200;

/// The limits lie three binomial sds from 68.3 % and 95.4 %.
fn assert_covers(name: &str, truth: f64, only_an_upper_bound: bool, index: impl Fn(u64) -> Index<f64>) {
    let misses: Vec<f64> = (0..SEEDS)
        .map(index)
        .map(|index| (index.value().unwrap() - truth) / index.error().unwrap())
        .collect();
    let within =
        |errors: f64| misses.iter().filter(|miss| miss.abs() <= errors).count() as f64 / SEEDS as f64;
    println!(
        "{name}: {:.1} % within one error, {:.1} % within two",
        100.0 * within(1.0),
        100.0 * within(2.0)
    );
    assert!(within(1.0) >= 0.584 && within(2.0) >= 0.91, "{name}");
    assert!(only_an_upper_bound || within(1.0) <= 0.782, "{name}");
}

fn hard_problem(name: &str) -> (Custom, f64) {
    hard_problems()
        .into_iter()
        .find(|problem| problem.0 == name)
        .map(|(_, problem, truth)| (problem, truth))
        .unwrap()
}

#[test]
fn the_default_method_covers_the_truth() {
    for name in
        ["one in a billion", "parabola", "four design points", "a corner", "a cliff", "a sum of exponentials"]
    {
        let (problem, truth) = hard_problem(name);
        assert_covers(name, truth, false, |seed| problem.index(seed));
    }
}

#[test]
fn an_interpolated_durability_curve_covers_the_truth() {
    let inputs = square_root_law(lognormal(40.0, 6.0), lognormal(4.0, 1.2));
    let problem = Problem::new(Model::Carbonation.limit_state(), &inputs).unwrap();
    let (cover, rate) = (log_moments(40.0, 6.0), log_moments(4.0, 1.2));
    let truth = (cover.0 - rate.0 - 0.5 * 10f64.ln()) / (cover.1 + rate.1).sqrt();
    // Between nodes the error is that of the nodes, though interpolation averages some of it away.
    assert_covers("carbonation at 10 years", truth, true, |seed| {
        analyse(&problem, settings(Method::Auto, None, seed), |analysis| {
            analysis.index(Basis::Probability, 10.0)
        })
        .unwrap()
    });
}

#[test]
fn the_other_sampling_methods_cover_the_truth() {
    let plane = Custom::standard("2*sqrt(3) - x1 - x2 - x3", 3);
    for method in [Method::MonteCarlo, Method::Lhs, Method::Sobol, Method::Importance, Method::Subset] {
        assert_covers(method.name(), 2.0, method == Method::Lhs, |seed| {
            let settings = settings(method, Some(16_384), seed);
            analyse(&plane.problem(), settings, |analysis| analysis.index(Basis::Probability, 1.0)).unwrap()
        });
    }
}
