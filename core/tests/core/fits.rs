//! Fits of distributions and of chloride profiles.

use betaline_core::distribution::Family;
use betaline_core::updating::Reading::{Above, Exactly};
use betaline_core::updating::{UpdateError, fit_family, fit_profile};
use statrs::function::erf::erfc;

use crate::support::*;

#[test]
fn a_lognormal_fit_has_the_moments_of_the_logarithms() {
    let values = [3.0f64, 4.5, 5.0, 8.0, 13.0, 21.0];
    let mean = values.iter().map(|value| value.ln()).sum::<f64>() / 6.0;
    let variance = values.iter().map(|value| (value.ln() - mean).powi(2)).sum::<f64>() / 6.0;
    let fit = fit_family(Family::Lognormal, &values.map(|value| (Exactly(value), 1.0))).unwrap();
    assert_relative(fit.distribution.quantile(phi(1.0)), (mean + variance.sqrt()).exp(), 1e-4);
    assert_near(fit.aic, 4.0 + 6.0 * (1.0 + (std::f64::consts::TAU * variance).ln() + 2.0 * mean), 1e-6);
    assert!(fit_family(Family::Lognormal, &[0.0, 1.0, 2.0].map(|value| (Exactly(value), 1.0))).is_none());
    assert!(fit_family(Family::Normal, &[(Exactly(2.0), 9.0), (Above(3.0), 1.0)]).is_none());
}

#[test]
fn the_true_family_ranks_first_though_its_top_is_cut_off() {
    let families = [Family::Normal, Family::Lognormal, Family::Gamma, Family::Weibull { min: 0.0 }];
    for family in families {
        let truth = member(family, 40.0, 9.0);
        let values = even_scores(400).map(|score| truth.quantile(phi(score)));
        let readings: Vec<_> =
            values.map(|value| (if value > 50.0 { Above(50.0) } else { Exactly(value) }, 1.0)).collect();
        let fits = families.map(|family| fit_family(family, &readings).unwrap());
        let (best, fit) = fits.iter().enumerate().min_by(|a, b| a.1.aic.total_cmp(&b.1.aic)).unwrap();
        assert_eq!(families[best], family);
        assert_near(fit.distribution.moments().sd, 9.0, 0.1);
    }
}

#[test]
fn a_profile_gives_its_parameters_back_with_honest_errors() {
    let (mut dice, mut misses) = (Dice::new(5), [0.0; 3]);
    for _ in 0..4000 {
        let content =
            |depth: f64| if depth < 5.0 { 0.9 } else { 0.15 + 2.85 * erfc(depth / (2.0 * 200f64.sqrt())) };
        let points = [2.0, 6.0, 10.0, 14.0, 18.0, 22.0, 26.0, 30.0, 36.0, 42.0, 50.0, 60.0, 70.0]
            .map(|depth| (depth, content(depth) + 0.03 * dice.score()));
        let fit = fit_profile(&points, 20.0, None).unwrap();
        assert_eq!((fit.left_out, fit.convection_zone.unwrap().mean), (1, 6.0));
        assert_near(fit.content(fit.depth_of(0.6).unwrap()), 0.6, 1e-9);
        let found = [(fit.surface, 3.0), (fit.diffusivity, 10.0), (fit.initial, 0.15)];
        misses
            .iter_mut()
            .zip(found)
            .for_each(|(sum, (found, truth))| *sum += ((found.mean - truth) / found.sd).powi(2) / 4000.0);
    }
    // Student's t with 9 degrees of freedom has a variance of 9/7.
    misses.into_iter().for_each(|variance| assert_near(variance, 9.0 / 7.0, 0.15));
}

#[test]
fn what_is_no_profile_is_refused() {
    for contents in [[0.5, 0.5, 0.5, 0.5], [0.1, 0.2, 0.3, 0.4]] {
        let points: Vec<_> = [5.0, 10.0, 15.0, 20.0].into_iter().zip(contents).collect();
        assert_eq!(fit_profile(&points, 10.0, Some(0.0)), Err(UpdateError::NoProfile));
    }
    assert_eq!(fit_profile::<f64>(&[], 10.0, None), Err(UpdateError::NoProfile));
}

#[test]
fn the_peak_is_known_to_the_spacing_of_its_points() {
    let mut points = [2.0, 6.0, 14.0, 20.0, 30.0, 40.0, 50.0].map(|depth| (depth, erfc(depth / 40.0)));
    points[0].1 = 0.3;
    let zone = fit_profile(&points, 10.0, Some(0.0)).unwrap().convection_zone.unwrap();
    // Anywhere from 4 to 10 mm.
    assert_near(zone.mean, 6.0, 0.0);
    assert_near(zone.sd, 6.0 / 12f64.sqrt(), 1e-12);
}
