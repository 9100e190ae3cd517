use betaline_core::distribution::{Distribution, Family};
use betaline_core::reliability::*;
use proptest::prelude::*;
use statrs::distribution::{ChiSquared, ContinuousCDF, Gamma};

use crate::support::*;

/// The mean of a function of a standard normal variable, by the trapezoid rule.
fn expectation(function: impl Fn(f64) -> f64) -> f64 {
    let term = |x: f64| (-x * x / 2.0).exp() * function(x);
    (-6000..6000).map(|step| term((f64::from(step) + 0.5) * 0.002)).sum::<f64>() * 0.002
        / std::f64::consts::TAU.sqrt()
}

/// Problems that defeat one method or another, with their exact indices.
pub fn hard_problems() -> Vec<(&'static str, Custom, f64)> {
    let chi_squared = |freedom: f64| ChiSquared::new(freedom).unwrap();
    let exponentials = vec![member(Family::Exponential, 1.0, 1.0); 15];
    let either = |a: f64, b: f64| phi(-a) + phi(-b) - phi(-a) * phi(-b);
    let (bowl, sphere) = (
        format!("0.1*({}) - 5 - x1", repeat("x#^2", 2..=100, "+")),
        format!("45 - ({})", repeat("x#^2", 1..=6, "+")),
    );
    let with_probability = [
        ("even odds", Custom::standard("x1 + x2", 2), 0.5),
        ("one in a billion", Custom::standard("6*sqrt(2) - x1 - x2", 2), phi(-6.0)),
        ("parabola", Custom::standard("3 - x1 + 0.3*x2^2", 2), expectation(|x| phi(-3.0 - 0.3 * x * x))),
        (
            "two design points",
            Custom::standard("6 - x1 - x2^2/2", 2),
            expectation(|x| phi(x * x / 2.0 - 6.0)),
        ),
        (
            "four design points",
            Custom::standard("16 - abs(x1*x2)", 2),
            expectation(|x| 2.0 * phi(-16.0 / x.abs())),
        ),
        ("a corner", Custom::standard("max(3 - x1, 3.5 - x2)", 2), phi(-3.0) * phi(-3.5)),
        ("a branch hidden by its scale", Custom::standard("min(5 - x1, 1000*(4 - x2))", 2), either(5.0, 4.0)),
        ("a cliff", Custom::standard("if(x2 > 4.2, -1, 5.5 - x1)", 2), either(5.5, 4.2)),
        ("flat until it fails", Custom::standard("if(x1 + x2 > 7, -1, 1)", 2), phi(-7.0 / 2f64.sqrt())),
        ("an island", Custom::standard("abs(x1 - 3.6) - 0.2", 1), phi(-3.4) - phi(-3.8)),
        ("outside a sphere", Custom::standard(&sphere, 6), chi_squared(6.0).sf(45.0)),
        (
            "a sum of exponentials",
            Custom::new(&format!("{} - 4", repeat("x#", 1..=15, "+")), &exponentials),
            Gamma::new(15.0, 1.0).unwrap().cdf(4.0),
        ),
        (
            "the weakest of forty",
            Custom::standard(&format!("min({}) + 4.5", repeat("x#", 1..=40, ",")), 40),
            1.0 - phi(4.5).powi(40),
        ),
        (
            "128 inputs",
            Custom::standard(&format!("5*sqrt(128) - ({})", repeat("x#", 1..=128, "+")), 128),
            phi(-5.0),
        ),
        (
            "a failed mean in 100 dimensions",
            Custom::standard(&bowl, 100),
            expectation(|x| chi_squared(99.0).cdf(10.0 * (5.0 + x))),
        ),
    ];
    let mut problems: Vec<_> =
        with_probability.into_iter().map(|(name, problem, pf)| (name, problem, beta_of(pf))).collect();
    problems.push(("almost certain failure", Custom::standard("x1 + x2 - 5*sqrt(2)", 2), -5.0));
    problems
}

#[test]
fn the_default_method_solves_hard_problems_without_tuning() {
    for (name, problem, truth) in hard_problems() {
        let estimate = problem.by(Method::Auto, None);
        println!("{name}: {estimate:?}, truth {truth}");
        assert_index(estimate.index, truth);
        assert_eq!(estimate.caveat, None);
    }
}

#[test]
fn the_default_method_says_what_it_used_and_what_confirmed_it() {
    let used = |text| {
        let estimate = Custom::standard(text, 1).by(Method::Auto, None);
        (estimate.method, estimate.confirmed_by)
    };
    assert_eq!(used("0.5 - x1"), (Method::Sobol, Some(Method::Subset)));
    assert_eq!(used("4 - x1"), (Method::Importance, Some(Method::Subset)));
}

#[test]
fn every_method_finds_the_index_of_two_lognormals() {
    let problem = Custom::new("x1 - x2", &[lognormal(150.0, 15.0), lognormal(100.0, 15.0)]);
    let (r, s) = (log_moments(150.0, 15.0), log_moments(100.0, 15.0));
    let truth = (r.0 - s.0) / (r.1 + s.1).sqrt();
    for &method in Method::ALL {
        let estimate = problem.by(method, None);
        assert!(method == Method::Auto || estimate.method == method);
        match method {
            Method::Form | Method::Sorm => assert_near(estimate.index.value().unwrap(), truth, 1e-4),
            _ => assert_index(estimate.index, truth),
        }
    }
}

#[test]
fn sorm_applies_the_curvature_that_form_ignores() {
    for sign in ["", "-"] {
        let parabola = Custom::standard(&format!("{sign}(3 - x1 + 0.1*x2^2 + 0.05*x3^2)"), 3);
        let direction = if sign.is_empty() { 1.0 } else { -1.0 };
        let rate = (-4.5f64).exp() / std::f64::consts::TAU.sqrt() / phi(-3.0);
        let hohenbichler = beta_of(phi(-3.0) / ((1.0 + 0.2 * rate) * (1.0 + 0.1 * rate)).sqrt());
        assert_near(parabola.by(Method::Form, None).index.value().unwrap(), 3.0 * direction, 1e-4);
        assert_near(parabola.by(Method::Sorm, None).index.value().unwrap(), hohenbichler * direction, 1e-3);
    }
}

#[test]
fn form_says_when_it_leaves_out_design_points_and_importance_sampling_uses_them() {
    let both_tails = Custom::standard("3.5 - abs(x1)", 1);
    assert_eq!(both_tails.by(Method::Form, None).caveat, Some(Caveat::SeveralDesignPoints));
    assert_index(both_tails.by(Method::Importance, None).index, beta_of(2.0 * phi(-3.5)));
}

#[test]
fn a_given_sample_size_gives_the_binomial_error() {
    let Index::Value { beta, error } = Custom::standard("1 - x1", 1).by(Method::MonteCarlo, Some(1000)).index
    else {
        panic!()
    };
    let pf = phi(-beta);
    assert_near(pf * 1000.0, (pf * 1000.0).round(), 1e-6);
    let density = (-beta * beta / 2.0).exp() / std::f64::consts::TAU.sqrt();
    assert_relative(error.unwrap(), (pf * (1.0 - pf) / 999.0).sqrt() / density, 1e-6);
}

#[test]
fn correlated_lognormals_have_their_closed_form() {
    for pearson in [-0.6, 0.5, 0.995] {
        let problem = Custom::new("x1 - x2", &[lognormal(120.0, 12.0), lognormal(100.0, 15.0)])
            .correlated(0, 1, pearson);
        let (r, s) = (log_moments(120.0, 12.0), log_moments(100.0, 15.0));
        let truth = (r.0 - s.0) / (r.1 + s.1 - 2.0 * (pearson * 0.1 * 0.15f64).ln_1p()).sqrt();
        assert_index(problem.index(0), truth);
        assert_near(problem.by(Method::Form, None).index.value().unwrap(), truth, 1e-4);
    }
}

#[test]
fn the_pearson_correlation_of_skewed_inputs_is_the_one_asked_for() {
    let inputs = [member(Family::Exponential, 2.0, 2.0), Distribution::uniform(0.0, 12f64.sqrt()).unwrap()];
    let cornell = Custom::new("x1 + x2", &inputs)
        .correlated(0, 1, -0.7)
        .ask(|analysis| analysis.index(Basis::Cornell, 1.0));
    assert_index(cornell, (2.0 + 3f64.sqrt()) / (4.0f64 + 1.0 - 2.0 * 0.7 * 2.0).sqrt());
}

#[test]
fn correlations_that_cannot_exist_are_refused() {
    let refusal = |problem: Custom| analyse(&problem.problem(), Settings::default(), |_| ()).unwrap_err();
    let triangle = Custom::standard("x1 + x2 + x3", 3)
        .correlated(0, 1, 0.9)
        .correlated(1, 2, 0.9)
        .correlated(0, 2, -0.9);
    assert_eq!(refusal(triangle), ProblemError::CorrelationsContradict(2));
    assert_eq!(refusal(Custom::standard("x1", 1).correlated(0, 0, 0.5)), ProblemError::CorrelationInputs(0));
    let exponentials =
        Custom::new("x1 + x2", &vec![member(Family::Exponential, 1.0, 1.0); 2]).correlated(0, 1, -0.8);
    let ProblemError::CorrelationOutOfReach { lowest, .. } = refusal(exponentials) else { panic!() };
    assert_near(lowest.into(), 1.0 - std::f64::consts::PI.powi(2) / 6.0, 1e-5);
}

#[test]
fn a_limit_state_that_changes_with_age_has_its_crossing_found() {
    let shrinking = Custom::new("x1*(1 - 0.004*t) - x2", &[normal(13.0, 1.0), normal(5.0, 1.0)]);
    let truth = |age: f64| (13.0 * (1.0 - 0.004 * age) - 5.0) / (1.0 - 0.004 * age).hypot(1.0);
    shrinking.ask(|analysis| {
        assert_index(analysis.index(Basis::Probability, 50.0), truth(50.0));
        assert_index(analysis.index(Basis::Cornell, 19.1), truth(19.1));
        assert_near(analysis.service_life(Basis::Probability, truth(33.3)).years().unwrap(), 33.3, 0.5);
    });
    // The first crossing counts, though the index recovers.
    let dip = Custom::standard("if(abs(t - 12) < 1.5, 1, 3) - x1", 1);
    assert_near(
        dip.ask(|analysis| analysis.service_life(Basis::Probability, 2.0)).years().unwrap(),
        10.5,
        0.01,
    );
}

#[test]
fn annual_indices_that_change_accumulate_year_by_year() {
    let annual =
        Custom { limit_state: compile("4.5 - 0.05*t - x1", 1, Period::Annual), ..Custom::standard("x1", 1) };
    let survival: f64 = (1..=20).map(|year| phi(4.5 - 0.05 * f64::from(year))).product();
    annual.ask(|analysis| {
        assert_index(analysis.index(Basis::Probability, 20.0), beta_of(1.0 - survival));
        assert_index(analysis.index(Basis::Probability, 20.5), beta_of(1.0 - survival * phi(3.45).sqrt()));
        assert_near(
            analysis.service_life(Basis::Cornell, beta_of(1.0 - survival)).years().unwrap(),
            20.0,
            0.1,
        );
    });
}

#[test]
fn buffers_and_horizons_that_do_not_fit_are_refused() {
    let custom = Custom::standard("3 - x1", 1);
    let problem = custom.problem();
    let attempt = |horizon, numbers, slots| {
        Analysis::new(
            &problem,
            Settings::default(),
            horizon,
            &mut vec![0.0; numbers],
            &mut vec![Slot::default(); slots],
        )
        .err()
    };
    assert_eq!(attempt(200.0, problem.workspace_len() - 1, 1), Some(ProblemError::BufferTooSmall));
    assert_eq!(attempt(200.0, problem.workspace_len(), 0), Some(ProblemError::BufferTooSmall));
    assert_eq!(attempt(f64::NAN, problem.workspace_len(), 1), Some(ProblemError::Horizon));
    assert_eq!(Problem::new(custom.limit_state, &[]).err(), Some(ProblemError::InputCount));
    assert_eq!(custom.ask(|analysis| analysis.index(Basis::Probability, -1.0)), Index::Unresolved);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_plane_at_any_scale_has_its_distance_as_index(
        weights in proptest::collection::vec(-1.0..1.0f64, 1..8), beta in -6.0..7.0f64, power in -100..100i32, seed in any::<u64>(),
    ) {
        let length = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        let terms: String = (1..).zip(&weights).map(|(number, weight)| format!(" + {weight}*x{number}")).collect();
        let plane = Custom::standard(&format!("1e{power}*({}{terms})", beta * length), weights.len());
        assert_index(plane.index(seed), beta);
    }
}
