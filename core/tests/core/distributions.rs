use betaline_core::distribution::{Distribution, DistributionError, Family, Moments};
use proptest::prelude::*;
use statrs::distribution::{self as reference, Continuous, ContinuousCDF};
use statrs::statistics::Distribution as _;

use crate::support::*;

const FAR: [f64; 6] = [1e-15, 1e-12, 1e-8, 1e-4, 0.05, 0.5];

fn agrees<R: Continuous<f64, f64> + ContinuousCDF<f64, f64>>(ours: &Distribution<f64>, theirs: &R) {
    for p in [1e-5, 0.01, 0.3, 0.5, 0.8, 0.999] {
        let x = ours.quantile(p);
        assert_relative(theirs.cdf(x), p, 1e-8);
        assert_relative(ours.cdf(x), theirs.cdf(x), 1e-8);
        assert_relative(ours.survival(x), theirs.sf(x), 1e-8);
        assert_relative(ours.pdf(x), theirs.pdf(x), 1e-8);
    }
}

#[test]
fn each_family_fitted_to_moments_is_that_of_statrs() {
    macro_rules! check {
        ($family:expr, $theirs:expr) => {
            let theirs = $theirs.unwrap();
            agrees(&member($family, theirs.mean().unwrap(), theirs.std_dev().unwrap()), &theirs);
        };
    }
    check!(Family::Normal, reference::Normal::new(-3.0, 2.0));
    check!(Family::Lognormal, reference::LogNormal::new(1.0, 0.7));
    check!(Family::Beta { min: 0.0, max: 1.0 }, reference::Beta::new(0.7, 12.0));
    check!(Family::Beta { min: 0.0, max: 1.0 }, reference::Beta::new(300.0, 45.0));
    check!(Family::Gamma, reference::Gamma::new(0.4, 3.0));
    check!(Family::Gamma, reference::Gamma::new(34.6, 1.1));
    check!(Family::Uniform, reference::Uniform::new(2.0, 5.0));
    check!(Family::Triangular, reference::Triangular::new(1.0, 3.0, 2.0));
    check!(Family::Exponential, reference::Exp::new(0.25));
    check!(Family::Weibull { min: 0.0 }, reference::Weibull::new(0.8, 2.0));
    check!(Family::Weibull { min: 0.0 }, reference::Weibull::new(140.0, 2.0));
    agrees(
        &Distribution::triangular(1.0, 1.5, 4.0).unwrap(),
        &reference::Triangular::new(1.0, 4.0, 1.5).unwrap(),
    );
    let gumbel =
        member(Family::Gumbel, 2.0 + 3.0 * 0.577_215_664_901_532_9, 3.0 * std::f64::consts::PI / 6f64.sqrt());
    agrees(&gumbel, &reference::Gumbel::new(2.0, 3.0).unwrap());
}

#[test]
fn weibull_of_maxima_mirrors_that_of_minima() {
    let (maxima, minima) =
        (member(Family::WeibullMax { max: 0.0 }, -5.0, 2.0), member(Family::Weibull { min: 0.0 }, 5.0, 2.0));
    for p in FAR {
        assert_relative(maxima.upper_quantile(p), -minima.quantile(p), 1e-14);
        assert_relative(maxima.cdf(-minima.upper_quantile(p)), p, 1e-12);
    }
}

#[test]
fn far_tails_match_closed_forms() {
    // Abramowitz and Stegun, Table 26.2.
    assert_relative(normal(0.0, 1.0).survival(8.0), 6.220_960_574_271_78e-16, 1e-13);
    // Whole shapes make these finite sums: Q(4, x) and I(2, 3).
    let gamma = member(Family::Gamma, 4.0, 2.0);
    assert_relative(
        gamma.survival(45.0),
        (-45f64).exp() * (1.0 + 45.0 + 45f64.powi(2) / 2.0 + 45f64.powi(3) / 6.0),
        1e-12,
    );
    assert_relative(gamma.cdf(4e-4), 4e-4f64.powi(4) / 24.0 * (1.0 - 0.8 * 4e-4 + 4e-4 * 4e-4 / 3.0), 1e-10);
    let beta = member(Family::Beta { min: 0.0, max: 1.0 }, 0.4, 0.2);
    let (x, y) = (1e-8, 2f64.powi(-17));
    assert_relative(beta.cdf(x), 6.0 * x * x - 8.0 * x * x * x, 1e-12);
    assert_relative(beta.survival(1.0 - y), 4.0 * y.powi(3) - 3.0 * y.powi(4), 1e-12);
    assert_relative(Distribution::uniform(-1.0, 0.0).unwrap().survival(-1e-15), 1e-15, 1e-14);
}

#[test]
fn a_narrow_gamma_or_beta_is_the_normal_with_its_skewness() {
    for family in [Family::Gamma, Family::Beta { min: 0.0, max: 1e3 }] {
        for cov in [2e-3, 1e-3, 1e-5] {
            let skewness = if family == Family::Gamma { 2.0 * cov } else { 2.0 * cov * 998.0 / 999.0 };
            let score = 7.0;
            let expansion = score + skewness / 6.0 * (score * score - 1.0);
            let reached = (member(family, 1.0, cov).upper_quantile(phi(-score)) - 1.0) / cov;
            assert_near(reached, expansion, 10.0 * cov * cov + 1e-8);
        }
    }
}

#[test]
fn truncation_holds_far_out_and_next_to_its_bounds() {
    let far = normal(0.0, 1.0).truncated(10.0, 39.0).unwrap();
    assert_relative(far.survival(10.3), phi(-10.3) / phi(-10.0), 1e-9);
    // Next to a bound in the bulk, the probability is the density times the distance.
    let cut = normal(1.0, 1.0).truncated(0.0, f64::INFINITY).unwrap();
    let density = 0.241_970_724_519_143_37 / 0.841_344_746_068_542_9;
    assert_relative(cut.cdf(1e-15), density * 1e-15, 1e-12);
    assert_relative(cut.quantile(1e-15), 1e-15 / density, 1e-12);
    assert_eq!((cut.cdf(-1.0), cut.pdf(-1.0), cut.quantile(0.0)), (0.0, 0.0, 0.0));
}

#[test]
fn a_mixture_is_the_weighted_sum_of_its_classes() {
    let mixture =
        Distribution::mixture(&[(3.0, Moments::with_sd(30.0, 4.0)), (1.0, Moments::with_sd(90.0, 2.0))])
            .unwrap();
    assert_relative(mixture.moments().mean, 45.0, 1e-14);
    assert_relative(mixture.moments().sd, (0.75f64 * (16.0 + 225.0) + 0.25 * (4.0 + 2025.0)).sqrt(), 1e-14);
    assert_relative(mixture.cdf(34.0), 0.75 * phi(1.0), 1e-9);
    assert_relative(mixture.survival(104.0), 0.25 * phi(-7.0), 1e-9);
    assert_near(mixture.quantile(0.875), 90.0, 1e-9);
}

#[test]
fn impossible_parameters_are_refused() {
    let refused = |family, mean, sd| Distribution::new(family, Moments::with_sd(mean, sd)).unwrap_err();
    assert_eq!(refused(Family::Normal, f64::NAN, 1.0), DistributionError::NotFinite);
    assert_eq!(refused(Family::Normal, 0.0, -1.0), DistributionError::NegativeSpread);
    assert_eq!(refused(Family::Lognormal, -1.0, 1.0), DistributionError::OutsideSupport);
    assert_eq!(refused(Family::Beta { min: 0.0, max: 1.0 }, 0.5, 0.5), DistributionError::SpreadTooLarge);
    assert_eq!(refused(Family::Beta { min: 1.0, max: 0.0 }, 0.5, 0.1), DistributionError::BoundsReversed);
    assert_eq!(refused(Family::WeibullMax { max: 1.0 }, 2.0, 0.1), DistributionError::OutsideSupport);
    assert_eq!(normal(0.0, 1.0).truncated(50.0, 60.0), Err(DistributionError::NothingLeft));
    assert_eq!(constant(3.0).truncated(4.0, 5.0), Err(DistributionError::NothingLeft));
    assert_eq!(Distribution::<f64>::mixture(&[]), Err(DistributionError::BadMixture));
    assert_eq!(Distribution::triangular(0.0, 2.0, 1.0), Err(DistributionError::OutsideSupport));
}

fn families<F: From<f32>>() -> [Family<F>; 10] {
    let (min, max) = (|| F::from(0.0), || F::from(4.0));
    [
        Family::Normal,
        Family::Lognormal,
        Family::Beta { min: min(), max: max() },
        Family::Gamma,
        Family::Uniform,
        Family::Triangular,
        Family::Exponential,
        Family::Gumbel,
        Family::Weibull { min: min() },
        Family::WeibullMax { max: max() },
    ]
}

#[test]
fn single_precision_follows_double() {
    for (single, double) in families::<f32>().into_iter().zip(families::<f64>()) {
        let (single, double) =
            (Distribution::new(single, Moments::with_sd(1.0, 0.3)).unwrap(), member(double, 1.0, 0.3));
        for p in [1e-7, 1e-3, 0.4] {
            assert_near(single.quantile(p as f32).into(), double.quantile(p), 2e-5);
            assert_near(single.upper_quantile(p as f32).into(), double.upper_quantile(p), 2e-5);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    /// The quantile is right to within the spacing of floats, or to nine digits of the probability.
    #[test]
    fn quantiles_invert_both_tails_at_any_scale(
        family in 0..11usize, ln_cov in -7.0..0.3f64, power in -200..200i32, cut in proptest::option::of((0.0..0.6f64, 0.01..0.4f64)),
    ) {
        let sd = ln_cov.exp();
        let mut unit = match families().get(family) {
            Some(&family) => member(family, 1.0, sd),
            None => Distribution::mixture(&[(0.7, Moments::with_sd(1.0, sd)), (0.3, Moments::with_sd(2.0, 0.1))]).unwrap(),
        };
        if let Some((below, mass)) = cut {
            unit = unit.clone().truncated(unit.quantile(below), unit.quantile(below + mass)).unwrap();
        }
        let scale = 10f64.powi(power);
        let scaled = unit.rescaled(scale, 0.0).unwrap();
        let slack = |x: f64| 16.0 * f64::EPSILON * x.abs().max(if family == 9 { 4.0 * scale } else if matches!(family, 1..=3 | 8) { 0.0 } else { scale }) + 1e-300;
        for p in FAR {
            let (low, high) = (scaled.quantile(p), scaled.upper_quantile(p));
            prop_assert!(scaled.cdf(low - slack(low)) <= p * (1.0 + 1e-9) && scaled.cdf(low + slack(low)) >= p * (1.0 - 1e-9), "cdf({low:e}) = {:e}, not {p:e}", scaled.cdf(low));
            prop_assert!(scaled.survival(high + slack(high)) <= p * (1.0 + 1e-9) && scaled.survival(high - slack(high)) >= p * (1.0 - 1e-9), "survival({high:e}) = {:e}, not {p:e}", scaled.survival(high));
        }
    }

    #[test]
    fn any_parameters_give_an_error_or_numbers(family in 0..10usize, mean in any::<f64>(), sd in any::<f64>(), x in any::<f64>(), p in 0.0..=1.0f64) {
        if let Ok(distribution) = Distribution::new(families()[family], Moments::with_sd(mean, sd.abs())) {
            prop_assert!((0.0..=1.0).contains(&distribution.cdf(x)));
            prop_assert!(distribution.pdf(x) >= 0.0);
            prop_assert!(!distribution.quantile(p).is_nan());
        }
    }
}
