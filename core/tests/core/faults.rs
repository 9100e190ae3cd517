//! Faults that users of other reliability tools have met. Stratification is tested in `sampling`.

use betaline_core::distribution::{Distribution, Family, Moments};
use betaline_core::reliability::{Basis, Caveat, Index, Method, ServiceLife};

use crate::support::*;

#[test]
fn a_search_that_did_not_converge_feeds_nothing() {
    // Flat on both sides of the step, so there is no gradient to follow.
    let step = Custom::standard("if(x1 + x2 > 4, -1, 1)", 2);
    for method in [Method::Form, Method::Sorm, Method::Importance] {
        let estimate = step.by(method, None);
        assert_eq!((estimate.index, estimate.caveat), (Index::Unresolved, Some(Caveat::NotConverged)));
    }
}

#[test]
fn a_far_design_point_is_not_passed_off_as_the_nearest() {
    let cliff = Custom::standard("if(x2 > 3, -1, 5 - x1)", 2);
    assert_eq!(cliff.by(Method::Form, None).index, Index::Unresolved);
}

#[test]
fn sorm_refuses_a_surface_without_a_usable_curvature() {
    let sphere = Custom::standard("16 - x1^2 - x2^2", 2).by(Method::Sorm, None);
    assert_eq!((sphere.index, sphere.caveat), (Index::Unresolved, Some(Caveat::Curvature)));
    assert_eq!(Custom::standard("3 - x1 + abs(x2)", 2).by(Method::Sorm, None).index, Index::Unresolved);
}

#[test]
fn an_undefined_margin_is_never_counted_as_safe() {
    // Never negative, but undefined with a probability of Φ(−2); `max` must not hide that.
    for text in ["sqrt(x1 + 2) + 1", "max(sqrt(x1 + 2), 1)", "if(ln(x1 + 2) < -50, -1, 1)"] {
        let problem = Custom::standard(text, 1);
        for &method in Method::ALL {
            let estimate = problem.by(method, None);
            match estimate.index {
                Index::Above(bound) => {
                    assert!((1.9..2.02).contains(&bound) && estimate.caveat == Some(Caveat::Undefined))
                }
                index => assert_eq!(index, Index::Unresolved, "{text} by {method:?}"),
            }
        }
        assert_eq!(problem.ask(|analysis| analysis.index(Basis::Cornell, 1.0)), Index::Unresolved);
        assert_eq!(
            problem.ask(|analysis| analysis.service_life(Basis::Probability, 3.0)),
            ServiceLife::Unresolved
        );
    }
}

#[test]
fn a_negligible_undefined_region_leaves_the_index_standing() {
    assert_index(Custom::standard("sqrt(x1 + 6) - 2", 1).index(0), 2.0);
}

#[test]
fn no_failure_among_the_samples_is_a_bound_and_not_zero() {
    for method in [Method::MonteCarlo, Method::Lhs, Method::Sobol] {
        let estimate = Custom::standard("6 - x1", 1).by(method, Some(1024));
        let Index::Above(bound) = estimate.index else { panic!("{estimate:?}") };
        assert_near(bound, beta_of(3.0 / 1024.0), 1e-6);
        assert_eq!((estimate.index.probability(), estimate.caveat), (None, Some(Caveat::TooFewSamples)));
        assert_eq!(Custom::standard("x1 - 6", 1).by(method, Some(1024)).index, Index::Below(-bound));
    }
}

#[test]
fn what_cannot_fail_is_above_eight() {
    let bounded = Custom::new("2 - x1", &[Distribution::uniform(0.0, 1.0).unwrap()]);
    for problem in [bounded, Custom::standard("1 + x1^2 + x2^2", 2), Custom::standard("5 - 2", 0)] {
        assert_eq!(problem.index(0), Index::Above(8.0));
    }
    assert_eq!(Custom::new("x1 - 3", &[constant(2.0)]).index(0), Index::Below(-8.0));
}

#[test]
fn a_margin_without_any_slope_is_bounded_only_as_far_as_it_was_sampled() {
    let estimate = Custom::standard("1", 1).by(Method::Auto, None);
    assert!(matches!(estimate.index, Index::Above(bound) if (2.9..3.0).contains(&bound)));
    assert_eq!(estimate.caveat, Some(Caveat::TooFewSamples));
}

#[test]
fn truncation_is_not_lost_at_tiny_values() {
    let tiny = normal(2e-12, 2e-12).truncated(0.0, 1.0).unwrap();
    assert!(tiny.quantile(1e-9) > 0.0);
    assert_index(Custom::new("x1 - 2e-13", &[tiny]).index(0), beta_of((phi(-0.9) - phi(-1.0)) / phi(1.0)));
}

#[test]
fn a_negative_mean_with_a_cov_has_a_positive_sd() {
    let exponent = Distribution::new(Family::Normal, Moments::with_cov(-10.0, 0.2)).unwrap();
    assert_eq!(exponent.moments().sd, 2.0);
    assert_relative(exponent.cdf(-8.0), phi(1.0), 1e-9);
}

#[test]
fn quantiles_return_from_the_far_tail() {
    let unit = Family::Beta { min: 0.0, max: 1.0 };
    for distribution in [
        member(Family::Gamma, 1.0, 30.0),
        member(Family::Gamma, 1.0, 1e-7),
        member(unit, 0.5, 0.4999),
        member(unit, 1e-6, 1e-7),
    ] {
        let quantiles = [0.0, 5e-324, 1e-300, 1e-15, 0.5]
            .map(|p| (distribution.quantile(p), distribution.upper_quantile(p)));
        assert!(quantiles.is_sorted_by(|far, near| far.0 <= near.0 && far.1 >= near.1), "{quantiles:?}");
    }
}
