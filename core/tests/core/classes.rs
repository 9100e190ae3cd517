//! Material classes in an archive.

use betaline_core::updating::ClassFit;

use crate::support::*;

/// Croce et al. 2020, Table 2: the share, the mean and the CoV.
const STEELS: [(f64, f64, f64); 3] = [(0.14, 323.0, 0.13), (0.27, 368.0, 0.06), (0.59, 434.0, 0.13)];

fn best(mut values: Vec<f64>) -> ClassFit<f64> {
    values.sort_by(f64::total_cmp);
    let results: Vec<_> = values.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect();
    (1..=5)
        .filter_map(|classes| ClassFit::new(&results, classes))
        .min_by(|a, b| a.bic.total_cmp(&b.bic))
        .unwrap()
}

#[test]
fn the_three_steels_are_recovered() {
    let mut dice = Dice::new(1);
    let values = STEELS
        .iter()
        .flat_map(|&(share, mean, cov)| std::iter::repeat_n((mean, cov), (share * 200_000.0) as usize));
    let fit = best(values.map(|(mean, cov)| (mean * (1.0 + cov * dice.score())).round()).collect());
    assert_eq!(fit.classes().len(), 3);
    for (&(weight, class), (share, mean, cov)) in fit.classes().iter().zip(STEELS) {
        assert_near(weight, share, 0.03);
        assert_relative(class.mean, mean, 0.02);
        assert_near(class.sd / class.mean, cov, 0.01);
    }
}

#[test]
fn one_class_has_the_closed_form() {
    let fit = best(even_scores(500).map(|score| 30.0 + 4.0 * score).collect());
    let [(weight, class)] = fit.classes() else { panic!("{fit:?}") };
    assert_near(*weight + class.mean, 31.0, 1e-6);
    assert_near(
        fit.bic,
        500.0 * ((std::f64::consts::TAU * class.sd * class.sd).ln() + 1.0) + 2.0 * 500f64.ln(),
        0.05,
    );
}

#[test]
fn rounded_and_repeated_values_make_no_class() {
    let sample = || even_scores(3000).map(|score| 30.0 + 4.0 * score);
    for step in [0.5, 2.0, 5.0] {
        assert_eq!(
            best(sample().map(|value| (value / step).round() * step).collect()).classes().len(),
            1,
            "{step}"
        );
    }
    let heaped = best(sample().chain([25.0; 300]).collect());
    assert!(heaped.classes().iter().all(|(_, class)| class.sd > 1.0), "{heaped:?}");
    assert!(ClassFit::new(&[(30.0, 100.0)], 1).is_none());
}
